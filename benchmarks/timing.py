"""Timing and reporting, shared by the benchmarks."""

import os
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np

_ROOT = Path(__file__).parents[1]


class Row(NamedTuple):
    work: str
    against: str
    ours: float  # seconds for each item of work
    theirs: float
    our_error: float | None
    their_error: float | None
    target: str


def best(function, budget=1.5, clock=time.process_time):
    """The shortest time of calls repeated for `budget` seconds, and the result. By default it is processor time."""
    times = []
    while len(times) < 4 or sum(times[1:]) < budget:
        start = clock()
        result = function()
        times.append(clock() - start)
        if len(times) == 2 and times[1] > budget:
            break
    return min(times), result


def in_turns(*functions, rounds=7):
    """As `best` for each function. They take turns, so that a busy spell does not fall on one alone."""
    runs = [[best(function, 0.3) for function in functions] for _ in range(rounds)]
    return [min(each, key=lambda run: run[0]) for each in zip(*runs, strict=True)]


def in_new_process(*arguments, **environment):
    """What a script prints."""
    environment = {**os.environ, **environment, "PYTHONPATH": os.pathsep.join(str(_ROOT / f) for f in ("src", "tests"))}
    return subprocess.run([sys.executable, *arguments], env=environment, stdout=subprocess.PIPE, check=True).stdout


def instruction_set():
    """The widest vector instructions that Numba compiles for, and the processor that it tunes for."""
    from numba.core.registry import cpu_target

    _, processor, features = cpu_target.target_context.codegen().magic_tuple()
    names = {"+avx512f": "AVX-512", "+avx2": "AVX2", "+avx": "AVX", "+neon": "NEON"}
    return next((f"{name} ({processor})" for flag, name in names.items() if flag in features.split(",")), processor)


def relative_error(values, exact):
    return float(np.nanmax(np.abs(np.asarray(values) / exact - 1)))


def matrix_error(values, exact):
    """The worst entry, as a share of its matrix's largest."""
    return float(np.max(np.abs(values - exact).max(axis=(-1, -2)) / np.abs(exact).max(axis=(-1, -2))))


def duration(seconds):
    unit, scale = ("s", 1) if seconds >= 1 else ("ms", 1e3) if seconds >= 1e-3 else ("µs", 1e6)
    return f"{seconds * scale:.3g} {unit}"


def print_rows(rows):
    print(f"Instruction set: {instruction_set()}\n")
    print("| Work | Against | mudrock | Its error | The other | Its error | Ratio | Aim |")
    print("|---|---|---|---|---|---|---|---|")
    for row in rows:
        errors = ["" if error is None else f"{error:.0e}" for error in (row.our_error, row.their_error)]
        ratio = row.theirs / row.ours
        ratio = f"{ratio:,.{0 if ratio >= 20 else 2}f}×" if ratio > 0.2 else f"1/{1 / ratio:.0f}"
        cells = [row.work, row.against, duration(row.ours), errors[0], duration(row.theirs), errors[1]]
        print("|", " | ".join([*cells, ratio, row.target]), "|", flush=True)
