"""`full_field` on Ketton limestone, as calcite with empty pores. MUDROCK_TEST_DATA names the folder of real files.

    python benchmarks/voxels.py              the command on the whole volume: its time, peak memory and moduli
    python benchmarks/voxels.py against SRC  the same, and then with the sources of another version, such as a release
    python benchmarks/voxels.py peer         against muSpectre on a sub-volume, at equal accuracy
    python benchmarks/voxels.py scaling      the time of an iteration from 64³ to 256³

MUSPECTRE_PYTHON names an interpreter that can run muspectre_peer.py. Times are processor times, on one thread.
The exit code is 1 if an aim is missed.
"""

import json
import math
import os
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from muspectre_peer import at_equal_accuracy, timed
from timing import matrix_error

import mudrock as mr
from mudrock.kernels import threads
from mudrock.models.voxels.field import prepared, solve

KETTON = Path(os.environ.get("MUDROCK_TEST_DATA", ""), "images", "ketton.zip")
CALCITE = mr.mineral("calcite")
MOST_GIGABYTES = 2
ONE_THREAD = dict.fromkeys(("NUMBA_NUM_THREADS", "OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"), "1")
PEER_SIDE = 45  # An odd side spares muSpectre the frequency at which its stencil vanishes.


def ketton(side):
    """The middle cube: 0 is pore."""
    values = mr.read_image(KETTON).values
    return values[(slice((len(values) - side) // 2, (len(values) + side) // 2),) * 3] > 0


def peer():
    solid = ketton(PEER_SIDE)

    def ours(tolerance, cases=range(6)):
        return mr.full_field(solid, [mr.VOID, CALCITE], tolerance=tolerance).stiffness.diagonal()[list(cases)]

    found = {"mudrock": at_equal_accuracy(ours, 1e-6)}
    with tempfile.TemporaryDirectory() as folder:
        np.save(path := Path(folder, "solid.npy"), solid)
        python, script = (
            os.environ.get("MUSPECTRE_PYTHON", sys.executable),
            Path(__file__).with_name("muspectre_peer.py"),
        )
        moduli = str(2 * CALCITE.shear * (1 + CALCITE.poisson)), str(CALCITE.poisson)
        for stencil in ("one point", "five tetrahedra"):
            found[f"muSpectre, {stencil}"] = json.loads(
                subprocess.check_output([python, script, path, *moduli, stencil])
            )
    print(f"Ketton {PEER_SIDE}³, porosity {1 - solid.mean():.4f}\n")
    print("| Solver | Tolerance | Error | Time | Ratio | c11 to c66 (GPa) | Off ours |\n" + "|---" * 7 + "|")
    *_, our_seconds, our_diagonal = found["mudrock"]
    for name, (tolerance, error, seconds, diagonal) in found.items():
        apart = np.divide(diagonal, our_diagonal) - 1
        cells = [name, f"{tolerance:.1e}", f"{error:.0e}", f"{seconds:.2f} s", f"{seconds / our_seconds:.1f}×"]
        cells += [", ".join(f"{value:.2f}" for value in diagonal), f"{apart.min():+.1%} to {apart.max():+.1%}"]
        print("|", " | ".join(cells), "|")
    return all(seconds >= 3 * our_seconds for name, (_, _, seconds, _) in found.items() if name != "mudrock")


def scaling():
    """Setting up counts too: every size takes the same few iterations."""
    costs = []
    warnings.simplefilter("ignore", mr.ConvergenceWarning)
    for side in (8, 64, 128, 256):
        labels = prepared(ketton(max(side, 64))[:side, :side, :side], 2)
        repeats = 5 if side == 64 else 1
        seconds = min(timed(solve, labels, [mr.VOID, CALCITE], max_iterations=3)[0] for _ in range(repeats))
        if side > 8:
            costs.append(seconds / labels.size / math.log(labels.size))
            print(f"{side}³: {seconds:.2f} s, {costs[-1] / costs[0]:.2f} times N log N", flush=True)
    return costs[-1] <= costs[0]


def command(sources, *options):
    """The seconds and the gigabytes that `mudrock voxels` takes, and its result."""
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder, "stiffness.csv")
        arguments = ["voxels", KETTON, "--phase", "0=void", "--phase", "1=calcite", "-o", table, *options]
        environment = os.environ | ONE_THREAD | {"PYTHONPATH": str(sources)}
        process = subprocess.Popen(
            [sys.executable, "-m", "mudrock", *arguments], env=environment, stdout=subprocess.DEVNULL
        )
        _, status, used = os.wait4(process.pid, 0)
        if status:
            sys.exit(f"The command failed with the sources in {sources}.")
        peak = used.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        return (
            used.ru_utime + used.ru_stime,
            peak / 1e9,
            pd.read_csv(table).rename(columns=lambda name: name.split()[0]),
        )


def whole(*others):
    print("| Work | Sources | Time | Memory | Iterations | Bulk | Shear | Off ours |\n" + "|---" * 8 + "|")
    runs = []
    for name, sources in {"these": Path(mr.__file__).parents[1], **{other: other for other in others}}.items():
        command(sources, "--coarsen", "16")  # compiles the kernels
        runs.append(command(sources))
        (seconds, peak, table), ours = runs[-1], runs[0][2]
        off = matrix_error(*(each.filter(regex=r"^c\d\d").to_numpy() for each in (table, ours)))
        cells = ["`mudrock voxels`, Ketton at 256³", name, f"{seconds:.0f} s", f"{peak:.2f} GB", table.iterations[0]]
        cells += [f"{table.bulk[0]:.4f}", f"{table.shear[0]:.4f}", f"{off:.0e}"]
        print("|", " | ".join(map(str, cells)), "|", flush=True)
    return runs[0][1] < MOST_GIGABYTES


if __name__ == "__main__":
    name, *arguments = sys.argv[1:] or ["against"]
    job = {"peer": peer, "scaling": scaling, "against": whole}.get(name) or sys.exit(__doc__)
    if not KETTON.exists():
        print("`mudrock voxels` is not timed: MUDROCK_TEST_DATA must name a folder that holds images/ketton.zip.")
        sys.exit()
    with threads.limit(1):
        sys.exit(not job(*arguments))
