"""Tie the Volve well 15/9-19 A to its real gather, with Thomsen logs from `shale`. Needs MUDROCK_TEST_DATA."""

import os
from pathlib import Path

import mudrock as mr

DATA = Path(os.environ["MUDROCK_TEST_DATA"])
SEISMIC = DATA / "seismic"

well = mr.read_well(
    DATA / "wells" / "15_9-19.csv",
    survey=SEISMIC / "volve_path_15_9-19_A.txt",
    checkshots=SEISMIC / "volve_checkshot_15_9_19A.txt",
)
for recipe in ("shear-log", "shale"):
    well = mr.Recipe.load(recipe).run(well)
for wavelet in (None, "ricker:25"):
    result = mr.avo(well, seismic=SEISMIC / "volve_15_9_19A_gather.sgy", wavelet=wavelet)
    print(result)
    for kind, tie in result.ties.items():
        ways = ("given", "estimated", "estimated on the lower half", "estimated on the upper half")
        print(f"{kind}, over {tie.window[1] - tie.window[0]:.0f} ms")
        for way, match in zip(ways, (tie.plain, tie.estimated, *tie.held_out), strict=True):
            print(f"  {way:28}{match.shift:+6.1f} ms{match.phase:+6.0f}°{match.correlation:6.2f}")
