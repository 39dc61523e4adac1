"""Whole commands with their reports: time against the imports that they cannot avoid, and peak memory.

The well is synthetic. Each figure is the least processor time of a new process, on one thread, with the kernels
compiled already. `python benchmarks/commands.py profile` also says where the time goes.
"""

import compileall
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import mudrock as mr

ROUNDS = 5  # The commands take turns, so that a busy spell does not fall on one alone.
IMPORTS = ["-c", "import numba, pandas, matplotlib.pyplot"]
AIMS = {"shale": 2.5, "shear-log": 1.8}
MOST_GIGABYTES = 0.7
ONE_THREAD = dict.fromkeys(("NUMBA_NUM_THREADS", "OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"), "1")
PROFILE = """
import sys, time
from mudrock.cli.main import script
from mudrock.cli.options.tables import Reading
from mudrock.wells.well import Well
import mudrock.workflow, mudrock.io.tables.las.reader
spent = {"imports": time.process_time()}

def timed(owner, name, label):
    function = getattr(owner, name)
    def call(*arguments, **keywords):
        start = time.process_time()
        result = function(*arguments, **keywords)
        spent[label] = time.process_time() - start
        return result
    setattr(owner, name, call)

timed(Reading, "well", "reading"), timed(mudrock.workflow, "run_table", "computing")
timed(Well, "save", "writing"), timed(Well, "report", "the report")
script()
spent["the rest"] = time.process_time() - sum(spent.values())
print(", ".join(f"{label} {seconds:.2f} s" for label, seconds in spent.items()))
"""


def write_well(path, rows):
    """Beds of sand and shale from 500 to 4,500 m, with a logging tool's noise and four decimals."""
    random, depth = np.random.default_rng(0), np.linspace(500, 4500, rows)
    clay = np.interp(depth, np.linspace(500, 4500, 800), random.uniform(0.05, 0.8, 800))
    porosity = 0.42 * np.exp(-depth / 3000) * (1 - 0.3 * clay)
    vp = (5.59 - 6.93 * porosity - 1.5 * clay) * random.normal(1, 0.01, rows)
    vs = (0.79 * vp - 0.85) * random.normal(1, 0.02, rows)
    curves = {
        ("DEPT", "m"): depth,
        ("GR", "gAPI"): 20 + 130 * clay + random.normal(0, 3, rows),
        ("RHOB", "g/cm3"): 2.66 - 1.63 * porosity + random.normal(0, 0.01, rows),
        ("NPHI", "v/v"): porosity + 0.2 * clay + random.normal(0, 0.005, rows),
        ("RT", "ohm.m"): 0.05 / porosity**2 * random.normal(1, 0.03, rows),
        ("DT", "us/ft"): 304.8 / vp,
        ("DTS", "us/ft"): 304.8 / vs,
        ("PHIT", "v/v"): porosity,
        ("VSH", "v/v"): clay,
    }
    table = pd.DataFrame({name: values for (name, _), values in curves.items()}).round(4)
    table.attrs["units"] = dict(curves.keys())
    mr.write_table(table, path)


def cost(arguments):
    """The processor time in seconds of a new Python, and its peak memory in GB."""
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    process = subprocess.Popen([sys.executable, *arguments], env=os.environ | ONE_THREAD, **quiet)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise SystemExit(f"{' '.join(arguments)} failed.")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e9


def run(recipe, well):
    return ["run", recipe, str(well), "-o", str(well.with_name("out.las")), "--report", str(well.with_name("out.html"))]


def main(folder):
    write_well(short := folder / "short.las", 30_000)
    write_well(long := folder / "long.las", 300_000)
    commands = [IMPORTS, *(["-m", "mudrock", *run(recipe, short)] for recipe in AIMS)]
    imports, *times = np.min([[cost(command)[0] for command in commands] for _ in range(ROUNDS)], axis=0)
    print("| Work | Against | mudrock | The other | Ratio | Aim |\n|---|---|---|---|---|---|")
    for (recipe, aim), seconds in zip(AIMS.items(), times, strict=True):
        print(
            f"| `mudrock run {recipe} --report`, 30,000 rows of LAS | Importing numba, pandas and pyplot | "
            f"{seconds:.2f} s | {imports:.2f} s | {seconds / imports:.2f}× | {aim}× at most |",
            flush=True,
        )
    peak = cost(["-m", "mudrock", *run("shale", long)])[1]
    work = "Memory of `mudrock run shale --report`, 300,000 rows"
    print(f"| {work} | | {peak:.2f} GB | | | {MOST_GIGABYTES} GB at most |")
    for recipe in AIMS if "profile" in sys.argv else ():
        command = [sys.executable, "-c", PROFILE, *run(recipe, short)]
        printed = subprocess.run(command, env=os.environ | ONE_THREAD, capture_output=True, text=True, check=True)
        print(f"{recipe}: {printed.stdout.splitlines()[-1]}")


if __name__ == "__main__":
    # pip compiles what it installs to bytecode, but not an editable package such as this one.
    compileall.compile_dir(Path(mr.__file__).parent, quiet=1)
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
