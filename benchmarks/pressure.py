"""`mudrock pressure`, with its defaults and no points, on synthetic wells and on seven from the North Sea.

MUDROCK_TEST_DATA names the folder of real files. The wells were in view while the method was chosen, and mud is only a
ceiling on pore pressure, so this shows plausibility and not accuracy. Further arguments are passed to the command.
"""

import contextlib
import io
import os
import runpy
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import mudrock as mr
from mudrock.cli.main import main
from mudrock.logs.site import GRAVITY

EXAMPLE = runpy.run_path(str(Path(__file__).parents[1] / "examples" / "synthetic_pressure.py"))
HEAVY_MUD = 1.5  # g/cm³
CHANGES = {
    "whole": None,
    "from 1,500 m": lambda table: table[table.DEPT >= 1500],
    "density from 1,800 m": lambda table: table.assign(RHOB=table.RHOB.where(table.DEPT >= 1800)),
    "sonic 4% slower": lambda table: table.assign(DTC=1.04 * table.DTC),
    "no density": lambda table: table.drop(columns="RHOB"),
    "no sonic": lambda table: table.drop(columns="DTC"),
}
# Air gap and water depth in m. Those of 16/2-16 and 16/5-3, and the water depths of Eos and Volve, are unconfirmed.
FIELD = {"force_16_2-16": (26, 115), "force_16_5-3": (22, 112), "eos": (31, 307), "volve_19A": (25, 84)}
# Drill-stem test 2A of 15/9-19 A: m below the rotary table, vertically, and MPa. Second-hand, from its final report.
VOLVE_TEST = 3101.2, 33.65


def run(well, air_gap, water_depth, flags=(), change=None):
    """The command's result."""
    with tempfile.TemporaryDirectory() as scratch, contextlib.redirect_stdout(io.StringIO()):
        output = Path(scratch, "out.csv")
        if change:
            table, well = mr.read_table(well), Path(scratch, "changed.las")
            mr.write_table(change(table), well)
        arguments = ["pressure", well, "--air-gap", air_gap, "--water-depth", water_depth, "-o", output, *flags]
        if main([str(argument) for argument in arguments]):
            raise SystemExit(1)
        return mr.read_table(output)


def score(folder, name, air_gap, water_depth, flags=(), change=None):
    """One well's line of the table. Between its reports, the mud's weight is interpolated."""
    rows = run(folder / f"{name.replace('/', '_')}.las", air_gap, water_depth, flags, change)
    points = pd.read_csv(folder / "points.csv").query("well == @name").rename(columns={"depth (m)": "depth"})
    mud, test, leak = (points[points.kind == kind] for kind in ("mud weight", "drill-stem test", "leak-off"))
    shale = rows[rows.is_shale == 1]
    weight, ceiling = shale.pore_pressure / (GRAVITY * shale.DEPT), np.interp(shale.DEPT, mud.depth, mud.value)
    plausible = (shale.pore_pressure >= 0.95 * shale.hydrostatic) & (weight <= 1.05 * ceiling)
    heavy = ceiling >= HEAVY_MUD
    fracture = np.interp(leak.depth, rows.DEPT, rows.fracture_pressure, left=np.nan) / (GRAVITY * leak.depth)
    return {
        "shale rows": len(shale),
        "plausible (%)": 100 * plausible.mean(),
        "error at test (%)": 100 * (np.interp(test.depth, rows.DEPT, rows.pore_pressure) / test.value - 1).mean(),
        "heavy mud": pd.Series(ceiling[heavy]).median(),
        "pore there": weight[heavy].median(),
        "p90 there": (shale.pore_pressure_p90 / (GRAVITY * shale.DEPT))[heavy].median(),
        "error at leak-offs (%)": 100 * (fracture / leak.value - 1).mean(),
    }


def field_score(data, name):
    """Pore pressure over hydrostatic in a well whose logs begin deep, and which is thought to be near hydrostatic."""
    volve, flags = name == "volve_19A", ("--survey", data / "seismic" / "volve_path_15_9-19_A.txt")
    rows = run(data / "wells" / "field" / f"{name}.las", *FIELD[name], flags if volve else ())
    line = {f"most {each}": (rows[each] / rows.hydrostatic).max() for each in ("pore_pressure", "pore_pressure_p90")}
    if volve:
        at = mr.logs.hydrostatic_pressure(VOLVE_TEST[0], *FIELD[name])
        line["error at test (%)"] = 100 * (np.interp(at, rows.hydrostatic, rows.pore_pressure) / VOLVE_TEST[1] - 1)
    return line


def steadiness(well, air_gap, water_depth):
    """The greatest change of pore pressure in a shale row, in per cent, under small changes of the input."""
    whole = run(well, air_gap, water_depth)
    others = {"water 2 m deeper": run(well, air_gap, water_depth + 2)} | {
        f"third rows from {first}": run(well, air_gap, water_depth, change=lambda table, first=first: table[first::3])
        for first in range(3)
    }
    line = {}
    for name, rows in others.items():
        shale = rows[rows.is_shale == 1]
        line[name] = (
            100 * np.abs(shale.pore_pressure / np.interp(shale.DEPT, whole.DEPT, whole.pore_pressure) - 1).max()
        )
    return line


def synthetic_errors(cause):
    """The mean and the greatest error of pore pressure, in per cent, over five synthetic wells."""
    errors = []
    for seed in range(5):
        depth, gamma_ray, slowness, density, _, truth = EXAMPLE["synthetic_well"](cause, seed).T.values
        shale = mr.logs.pick_shales(depth, mr.logs.clay_from_gamma_ray(gamma_ray))
        heights = EXAMPLE["AIR_GAP"], EXAMPLE["WATER_DEPTH"]
        found = mr.logs.well_pressure(depth, *heights, shale, vp=304.8 / slowness, density=density)
        errors.append(100 * np.abs(found.pore_pressure / truth - 1))
    return {
        "mean (%)": np.mean(errors),
        "rows within 5% (%)": 100 * np.mean(np.less(errors, 5)),
        "most (%)": np.max(errors),
    }


if __name__ == "__main__":
    errors = {f"synthetic {cause}": synthetic_errors(cause) for cause in EXAMPLE["CAUSES"]}
    print(pd.DataFrame(errors).T.round(1).to_string(), end="\n\n")
    data = Path(os.environ["MUDROCK_TEST_DATA"], "pressure")
    wells = pd.read_csv(data / "wells.csv", index_col="well").iloc[:, :2]
    lines = {
        (logs, name): score(data, name, *heights, sys.argv[1:], change)
        for logs, change in CHANGES.items()
        for name, *heights in wells.itertuples()
    }
    steady = {
        name: steadiness(data / f"{name.replace('/', '_')}.las", *heights) for name, *heights in wells.itertuples()
    }
    for table in lines, steady, {name: field_score(data.parent, name) for name in FIELD}:
        print(pd.DataFrame(table).T.round(2).to_string(na_rep=""), end="\n\n")
