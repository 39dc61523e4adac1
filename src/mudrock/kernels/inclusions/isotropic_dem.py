"""DEM with randomly oriented spheroids in an isotropic host. The families' rows are those of `isotropic`."""

from typing import Any

import numpy as np

from mudrock.checks import Array
from mudrock.kernels.compiling import inline, kernel
from mudrock.kernels.inclusions.isotropic import FAMILY, FLUID, NO_SHEAR, WIDTH, factors, fill, gather, kind_of, load
from mudrock.kernels.inclusions.stepping import PAUSE, SCRATCH, integrator
from mudrock.kernels.lanes import Lanes, magnitude, store, store_rows, where

# The record of a vector of samples starts with the state: 1/M and 1/G, for the P-wave modulus M. These follow.
_SPAN, _STEP, _FLOOR, _COLUMN, _FAMILIES = range(2 * WIDTH, 7 * WIDTH, WIDTH)
_LANES = np.arange(float(WIDTH))
_FEW = 3 * WIDTH // 4  # lanes still going, at which it is quicker to set them aside
_FIRST_STEP = 1.3  # Of six from 0.85 to 2, it took the fewest steps on the samples of benchmarks/kernels.py.


@inline
def _rate_of(state: Array, out: Array, offset: int, families: Array, solid: bool) -> None:
    over_p, over_shear = load(state, 0), load(state, WIDTH)
    r = over_p / over_shear
    in_p = in_shear = fill(0.0)
    for at in range(0, families.size, FAMILY):
        kappa, gamma, p, q = factors(over_p, over_shear, r, families, at, solid)
        loss = q - gamma * q if solid else q
        in_p, in_shear = in_p + (p - kappa * p) + 4 / 3 * r * (loss - p), in_shear + loss
    store(out, offset, over_p * in_p)
    store(out, offset + WIDTH, over_shear * in_shear)


@inline
def _rate(state: Array, out: Array, offset: int, data: Any) -> None:
    if data[2]:  # Two copies, because a branch inside the formula would spill its registers.
        _rate_of(state, out, offset, data[0], True)
    else:
        _rate_of(state, out, offset, data[0], False)


@inline
def _norm(state: Array, change: Array, offset: int, _: Any) -> Lanes:
    """The relative changes of K and G, added."""
    over_p, over_shear = load(state, 0), load(state, WIDTH)
    shear = 1.0 / over_shear
    r, in_shear = over_p * shear, load(change, offset + WIDTH) * shear
    bulk = (1.0 - (4 / 3 - 1e-7) * r) * over_p
    size = magnitude(load(change, offset) - 4 / 3 * r * over_p * in_shear) / bulk + magnitude(in_shear)
    return where((bulk > 0.0) & (shear > 0.0), size, np.inf)


@inline
def _rigidity(state: Array, data: Any) -> Lanes:
    return 1.0 - data[1] * load(state, WIDTH)


_integrate = integrator(2 * WIDTH, _rate, _norm, _rigidity, most_steps=1_000_000, first_step=_FIRST_STEP)


@inline
def _set_aside(record: Array, lanes: Any, queue: Array, waiting: int) -> int:
    """Add the lanes that have a step to take to those that are waiting, and return how many now are."""
    count = 0
    for lane in range(WIDTH):
        lanes[count] = lane
        count += record[_STEP + lane] > 0
    for index in range(count):
        for at in range(0, record.size, WIDTH):
            queue[np.uint64(2 * at + waiting + index)] = record[np.uint64(at) + lanes[index]]
    return waiting + count


@kernel
def isotropic_dem(table: Array, results: Array) -> int:
    """The span s = -ln(1 - y), host bulk and shear, then families → the span left, bulk and shear.

    Integrates dK/ds = Σ w (Kᵢ - K) P and dG/ds = Σ w (Gᵢ - G) Q, where the fractions w sum to 1.

    Most samples need one step. So that a vector does not wait for the others, they are set aside until they fill one.
    """
    width, column, steps, waiting, solid = table.shape[1], 0, 0, 0, False
    for row in range(3, table.shape[0], 4):
        solid |= kind_of(table, row) != FLUID
    record = np.empty(_FAMILIES + (table.shape[0] - 3) // 4 * FAMILY)
    state, families, queue = record[: 2 * WIDTH], record[_FAMILIES:], np.zeros(2 * record.size)
    trial, slopes, lanes = np.empty(2 * WIDTH), np.empty(SCRATCH * 2 * WIDTH), np.empty(WIDTH, np.uint64)
    while waiting or (column < width and steps <= PAUSE):
        more = column < width and steps <= PAUSE
        resumed = min(waiting, WIDTH) if waiting >= WIDTH or not more else 0
        if resumed:
            waiting -= resumed
            for at in range(0, record.size, WIDTH):
                store(record, at, load(queue, 2 * at + waiting))
            store(record, _SPAN, where(load(_LANES, 0) < resumed, load(record, _SPAN), np.nan))
        else:
            span, bulk, shear = load(table, column), load(table, width + column), load(table, 2 * width + column)
            missing = gather(table, 3, column, families) + 0.0 * (span + bulk + shear)
            start = (1.0 / (bulk + 4 / 3 * shear), 1.0 / shear, span + missing, fill(0.0))
            store_rows(record, 0, WIDTH, start)
            store_rows(record, _FLOOR, WIDTH, (NO_SHEAR * shear, load(_LANES, 0) + column))
            store_rows(results, width + column, width, (bulk + missing, shear + missing))
        span, data = load(record, _SPAN), (families, load(record, _FLOOR), solid)
        left, step, taken = _integrate(state, span, load(record, _STEP), _FEW if more else 0, trial, slopes, data)
        steps += taken
        store_rows(record, _SPAN, WIDTH, (left, step))
        shear = 1.0 / load(state, WIDTH)
        bulk = magnitude(1.0 / load(state, 0) - 4 / 3 * shear)
        if resumed:
            store_rows(slopes, 0, WIDTH, (left, bulk, shear))
            for lane in range(resumed):
                for row in range(3):
                    results[row, np.uint64(record[_COLUMN + lane])] = slopes[row * WIDTH + lane]
        else:  # A rock that has not moved keeps every digit.
            bulk = where(left < span, bulk, load(results, width + column))
            shear = where(left < span, shear, load(results, 2 * width + column))
            store_rows(results, column, width, (left, bulk, shear))
            column += WIDTH
        waiting = _set_aside(record, lanes, queue, waiting)
    return column if column < width else 0
