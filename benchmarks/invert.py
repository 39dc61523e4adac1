"""The accuracy, the cost and the memory of `mudrock invert`.

    python benchmarks/invert.py [wells] [sensitivity] [cost] [memory] [--cells 1e8] [--folder DIR]

`wells` and `sensitivity` need the real files in MUDROCK_TEST_DATA. Each calibrates on one well and scores another,
beside two baselines: the mean porosity of the nearest 100 rows, and two Gaussian classes for pay. A row that is marked
as unexplained is left out of the inversion's figures, and counted. `cost` and `memory` use synthetic data; 1e8 cells
need 7 GB of disk, which is freed afterwards.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.spatial import KDTree
from scipy.stats import multivariate_normal, rankdata

import mudrock as mr
from mudrock.inversion.facies import calibrating
from mudrock.inversion.facies.logs import read_logs
from mudrock.inversion.facies.prior import PROPERTIES
from mudrock.notes import Notes

PARTS = ("wells", "sensitivity", "cost", "memory")
MOST_COST, MOST_MEMORY = 5, 2e9
NORNE = (("C-3H", "E-3H"), ("E-3H", "C-3H"))
FILES = {
    "C-3H": "660810-C-3H.las",
    "E-3H": "660810-E-3H.las",
    "16/2-16": "field/force_16_2-16.las",
    "16/5-3": "field/force_16_5-3.las",
}
HEADER = (
    "| Calibrated on | Scored on | Case | Unexplained | Porosity error | Nearest rows | In band: porosity, clay, Sw "
    "| Brier score | Gaussian classes | Area under ROC |\n" + "|---" * 10 + "|"
)


def real_wells():
    folder = Path(os.environ["MUDROCK_TEST_DATA"], "wells")
    wells = {name: mr.read_well(folder / file) for name, file in FILES.items()}
    wells["Volve"] = mr.read_well(folder / "15_9-19.csv", join=folder / "15_9-19_A_CPI.las")
    shear_log = mr.Recipe.load("shear-log").run
    return {name: read_logs(well, np.ones(len(well), bool), shear_log, Notes()) for name, well in wells.items()}


def baselines(known, logs, seen, resolution):
    """Porosity and the probability of pay."""
    attributes, seen, pay = np.exp(known.attributes(resolution)), np.exp(seen), known.properties[:, 2] < 0.5
    nearest = KDTree(attributes / attributes.std(axis=0)).query(seen / attributes.std(axis=0), 100)[1]
    porosity = np.abs(known.properties[nearest, 0].mean(axis=1) - logs.properties[:, 0]).mean()
    if pay.sum() < 10:
        return porosity, np.nan
    odds = [
        np.log(rows.mean())
        + multivariate_normal(attributes[rows].mean(axis=0), np.cov(attributes[rows].T)).logpdf(seen)
        for rows in (pay, ~pay)
    ]
    return porosity, np.mean((np.exp(odds[0] - np.logaddexp(*odds)) - (logs.properties[:, 2] < 0.5)) ** 2)


def line(wells, first, second, case, *, depth=False, no_pay=False, noise=0.0, resolution=0.0):
    known, logs = wells[first], wells[second]
    seen = logs.attributes(resolution) + noise * np.random.default_rng(1).normal(size=(len(logs.depth), 2))
    table = pd.DataFrame(np.exp(seen), columns=["p_impedance", "vp_vs"]).assign(
        **{"TVDSS": logs.depth} if depth else {}
    )
    well = known.well.table[~(known.well.rock("water_saturation").values < 0.5)] if no_pay else known.well
    result = mr.invert(table, well, noise=noise, resolution=resolution).to_frame()
    explained = (result["status"] == "ok").to_numpy()
    result, truth = result[explained], logs.properties[explained]
    in_band = [
        np.mean((values >= result[f"{name}_model_p10"]) & (values <= result[f"{name}_model_p90"]))
        for name, values in zip(PROPERTIES, truth.T, strict=True)
    ]
    pay, chance = truth[:, 2] < 0.5, result["p_pay"].to_numpy()
    area = (rankdata(chance)[pay].mean() - (pay.sum() + 1) / 2) / np.sum(~pay) if pay.sum() >= 10 else np.nan
    nearest, classes = (np.nan, np.nan) if no_pay else baselines(known, logs, seen, resolution)
    print(
        f"| {first} | {second} | {case} | {1 - explained.mean():.1%} "
        f"| {np.abs(result['porosity_model'] - truth[:, 0]).mean():.4f} | {nearest:.4f} "
        f"| {', '.join(f'{share:.1%}' for share in in_band)} | {np.mean((chance - pay) ** 2):.3f} | {classes:.3f} "
        f"| {area:.3f} |".replace("nan", "–"),
        flush=True,
    )


def accuracy(wells):
    print(HEADER)
    for pair in NORNE:
        line(wells, *pair, "No depth")
        line(wells, *pair, "With depth", depth=True)
        line(wells, *pair, "No pay in the calibration", no_pay=True)
        line(wells, *pair, "Averaged over 15 m, with 4% noise", noise=0.04, resolution=15)
    for pair in (("16/2-16", "16/5-3"), ("16/5-3", "16/2-16")):
        line(wells, *pair, "Raw curves, with depth", depth=True)
    for pair in (("C-3H", "Volve"), ("Volve", "E-3H")):
        line(wells, *pair, "Another field, with depth", depth=True)


def sensitivity(wells):
    print(HEADER)
    for name in ("BETWEEN_WELLS", "OTHER_FLUID"):
        usual = getattr(calibrating, name)
        for factor in (0.5, 2):
            setattr(calibrating, name, usual * factor)
            for pair in NORNE:
                line(wells, *pair, f"{name} × {factor}")
        setattr(calibrating, name, usual)


def attributes(random, shape):
    return {"p_impedance": random.uniform(6.5, 10, shape), "vp_vs": random.uniform(1.6, 2, shape)}


def cost():
    """CPU time of a cell, through the code that runs each chunk of a cube, without the reading and writing."""
    import xarray as xr

    from mudrock.inversion.facies.attributes import Inverter
    from mudrock.recipe.running.binding import Options
    from mudrock.volumes.datasets import CellModel

    random, cells = np.random.default_rng(0), 250_000
    calibration = mr.invert(pd.DataFrame(attributes(random, 20)), mr.example("well"))._calibration
    rock = {"porosity": random.uniform(0.03, 0.3, cells), "clay": random.uniform(0, 0.6, cells)}
    depth = {"tvd": np.tile(np.linspace(2000, 3000, 250), cells // 250)}
    jobs = {
        "xu-white, forward": (mr.Recipe.load("xu-white")._model, rock),
        "invert": (Inverter(calibration), attributes(random, cells)),
        "invert, with depth": (Inverter(calibration), attributes(random, cells) | depth),
    }
    times = {}
    for name, (work, values) in jobs.items():
        model = CellModel(work, xr.Dataset({k: ("cell", v) for k, v in values.items()}), name, Options({}, {}, {}))
        runs = []
        for _ in range(5):
            start = time.process_time()
            model.evaluate([values[each] for each in model.inputs])
            runs.append(time.process_time() - start)
        times[name] = min(runs)
        print(f"{name}: {min(runs) / cells * 1e6:.2f} µs a cell, {min(runs) / times['xu-white, forward']:.1f} rows")
    return max(times.values()) > MOST_COST * times["xu-white, forward"]


def memory(cells, parent):
    import dask.array
    import xarray as xr

    side, random = round((cells / 400) ** 0.5), dask.array.random.default_rng(0)
    ranges = {"p_impedance": (6.5, 10), "vp_vs": (1.6, 2)}
    cubes = {k: random.uniform(*ends, (side, side, 400), chunks=(25, 25, 400)) for k, ends in ranges.items()}
    cube = xr.Dataset({name: (("x", "y", "tvd"), values.astype("f4")) for name, values in cubes.items()})
    with tempfile.TemporaryDirectory(dir=parent) as folder:
        cube.assign_coords(tvd=np.linspace(2000, 3000, 400)).to_zarr(Path(folder, "in.zarr"), consolidated=False)
        mr.read_well(mr.example("well")).save(Path(folder, "well.las"))
        command = [sys.executable, "-m", "mudrock", "invert", "in.zarr", "--well", "well.las", "-o", "out.zarr"]
        with subprocess.Popen(command, cwd=folder) as run:
            _, status, usage = os.wait4(run.pid, 0)
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print(f"{side**2 * 400:.1e} cells: {peak / 1e9:.2f} GB at the peak, {usage.ru_utime + usage.ru_stime:.0f} CPU s")
    return bool(status) or peak > MOST_MEMORY


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}; by default all")
    parser.add_argument("--cells", type=float, default=1e8)
    parser.add_argument("--folder", help="where the cubes are written; by default the temporary folder")
    arguments = parser.parse_args()
    if unknown := set(parts := arguments.parts or PARTS) - set(PARTS):
        parser.error(f"no part {unknown.pop()}")
    # Memory comes first: a child's peak starts from the memory of its parent.
    failed = "memory" in parts and memory(arguments.cells, arguments.folder)
    failed |= "cost" in parts and cost()
    for name, part in (("wells", accuracy), ("sensitivity", sensitivity)):
        if name in parts and "MUDROCK_TEST_DATA" not in os.environ:
            print(f"{name} is skipped: MUDROCK_TEST_DATA does not name the folder of real files.")
        elif name in parts:
            part(real_wells())
    return failed


if __name__ == "__main__":
    sys.exit(int(main()))
