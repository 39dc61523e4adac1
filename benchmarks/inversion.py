"""What inversion costs, in forward runs of the same recipe on the same table; and what a learned correction gains.

    MUDROCK_TEST_DATA=FOLDER python benchmarks/inversion.py [costs] [correction] [sampling]

Each cost is given twice: as a ratio of CPU times, and as the rows for which the rock was computed over the table's
rows. Without the folder of real wells, only the synthetic case runs.
"""

import os
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest import mock

import numpy as np
import pandas as pd

import mudrock as mr
from mudrock.inversion.fit.validation import Contest
from mudrock.recipe.compiling.graph import ROCK, Graph

# The recipe as release 0.2 had it, so that these figures move with the solvers alone.
SHEAR_LOG = Path(__file__).parents[1] / "tests/released/d1c088f/shear_log.toml"
PORE_SHAPE = """
[inputs]
porosity = "porosity"
clay = "clay"
[measured]
vp = { column = "vp", unit = "km/s" }
[parameters]
shape = { range = [0.005, 1], scale = "log", solve_from = ["vp"] }
[materials.grains]
model = "hill"
parts = [{ material = "quartz", fraction = "1 - clay" }, { material = "clay", fraction = "clay" }]
[materials.rock]
model = "dem"
host = "grains"
parts = [{ material = { bulk = 2.25, shear = 0, density = 1.025 }, fraction = "porosity", aspect_ratio = "shape" }]
"""
# Next to no physics, so that the correction has all the work.
ONE_RATIO = """
[inputs]
vp = { quantity = "vp" }
gamma_ray = { quantity = "gamma_ray", default = nan }
density = { quantity = "bulk_density", default = nan }
neutron = { quantity = "neutron", default = nan }
resistivity = { quantity = "deep_resistivity", default = nan }
photoelectric = { quantity = "photoelectric", default = nan }
[measured]
vs = { quantity = "vs", error = "3%" }
[parameters]
ratio = { value = 0.5, range = [0.3, 0.7] }
[materials.rock]
vp = "vp"
vs = "ratio * vp"
density = 2.3
"""


def loaded(text):
    with TemporaryDirectory() as folder:
        (path := Path(folder) / "recipe.toml").write_text(text)
        return mr.Recipe.load(path)


@contextmanager
def counted():
    """A list that gains the number of rows each time that a recipe's rock is computed."""
    rows, compute = [], Graph._compute

    def counting(graph, key, results):
        found = compute(graph, key, results)
        if key == ROCK:
            rows.append(np.prod(found[0].shape))
        return found

    Graph._compute = counting
    try:
        yield rows
    finally:
        Graph._compute = compute


def seconds(work, repeats):
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def compare(title, table, forward, inverse, repeats, aim):
    with counted() as rows:
        inverse()
    one, all_ = seconds(forward, 10), seconds(inverse, repeats)
    cells = f"{len(table):,}", f"{one * 1e3:.1f} ms", f"{all_ / one:,.1f}", f"{sum(rows) / len(table):,.1f}", f"{aim:,}"
    print("|", " | ".join([title, *cells]), "|", flush=True)


def pore_shapes(size):
    """Synthetic rocks, each with a pore shape of its own."""
    random = np.random.default_rng(0)
    rocks = pd.DataFrame({"porosity": random.uniform(0.03, 0.35, size), "clay": random.uniform(0, 1, size)})
    rocks["truth"] = np.exp(random.uniform(np.log(0.02), np.log(0.6), size))
    recipe = loaded(PORE_SHAPE)

    def forward():
        return recipe.run(rocks, columns={"shape": "truth"})

    rocks["vp"] = forward()["vp_model"]
    compare("Pore shape from Vp, synthetic", rocks, forward, lambda: recipe.run(rocks), 3, 15)
    return recipe


def one_well(table, pore_shape):
    recipe = mr.Recipe.load("shaly-sand")
    logs = pd.DataFrame({"porosity": table["PHIT"], "clay": table["VSH"], "vp": 304.8 / table["DT"]})
    cases = [
        (
            "Pore shape from Vp",
            lambda: pore_shape.run(logs, values={"shape": 0.1}),
            lambda: pore_shape.run(logs),
            5,
            15,
        ),
        ("`fit shaly-sand`", lambda: recipe.run(table, values={"softness": 1}), lambda: recipe.fit(table), 1, 3000),
    ]
    for title, *case in cases:
        compare(f"{title}, Eos", table, *case)


def field(wells):
    recipe = mr.Recipe.load(SHEAR_LOG)
    rows = range(sum(map(len, wells)))
    compare(
        "`fit shear-log`, eight wells", rows, lambda: [recipe.run(w) for w in wells], lambda: recipe.fit(wells), 1, 5000
    )


def correction(wells, eos):
    print("\n| Recipe | Physics | With a correction | Wells in which it wins | Kept |\n" + "|---" * 5 + "|")
    for title, recipe in (("Vs in one ratio to Vp", loaded(ONE_RATIO)), ("`shear-log`", mr.Recipe.load(SHEAR_LOG))):
        result = recipe.fit(wells)._fit.held_out.contests["vs_model"]
        print(f"| {title} | {result.physics:.2%} | {result.corrected:.2%} | {result.wins} | {result.won} |", flush=True)
    with mock.patch.object(Contest, "won", True):
        corrected = mr.Recipe.load(SHEAR_LOG).fit(wells[:2], starts=1)
    long = pd.concat([eos] * 5, ignore_index=True).head(30_000).assign(DEPTH=2000 + 0.05 * np.arange(30_000))
    long = long.drop(columns="TVDMSL")
    ours, theirs = (seconds(lambda r=r: r.run(long), 5) for r in (corrected, mr.Recipe.load("shaly-sand")))
    print(f"\nOn 30,000 rows, `shear-log` with a correction takes {ours / theirs:.2f} times as long as `shaly-sand`.")


def sampling(cases):
    print("\n| Sample | Steps | Largest R-hat | Fewest effective draws | CPU seconds |\n" + "|---" * 5 + "|")
    for title, name, tables in cases:
        start, sample = time.process_time(), mr.Recipe.load(name).sample(tables)
        steps, summary = 2 * len(sample._sample.chains.positions), sample.summary
        checks = f"{summary['r_hat'].max():.3f} | {summary['effective_draws'].min():,}"
        print(
            f"| `{Path(name).stem}`, {title} | {steps:,} | {checks} | {time.process_time() - start:.0f} |", flush=True
        )


if __name__ == "__main__":
    wanted, folder = sys.argv[1:] or ["costs", "correction", "sampling"], os.environ.get("MUDROCK_TEST_DATA")
    if "costs" in wanted:
        print("| Work | Rows | One forward run | Cost by time | Cost by rows | At most |\n" + "|---" * 6 + "|")
        solver = pore_shapes(100_000)
    if folder:
        eos = mr.read_table(Path(folder, "wells", "Eos_31_5_7_Combined.csv"))
        wells = [mr.read_table(path) for path in sorted(Path(folder, "wells", "field").glob("*.las"))]
        if "costs" in wanted:
            one_well(eos, solver)
            field(wells)
        if "correction" in wanted:
            correction(wells, eos)
        if "sampling" in wanted:
            sampling([("Eos", "shaly-sand", eos), ("Eos", SHEAR_LOG, eos), ("eight wells", SHEAR_LOG, wells)])
