"""The adaptive Runge-Kutta integrator of every DEM kernel. Each lane takes its own steps.

The kernels give it compliances, not stiffnesses. Pores make those grow almost linearly, so half the steps will do.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from mudrock.checks import Array
from mudrock.kernels.compiling import template
from mudrock.kernels.lanes import Lanes, sqrt, store, total, vectors, where

# Fehlberg's pair of orders 7 and 8. Row i gives stage i + 1; the last two rows give the step and its error.
TABLEAU: tuple[dict[int, float], ...] = (
    {0: 2 / 27},
    {0: 1 / 36, 1: 1 / 12},
    {0: 1 / 24, 2: 1 / 8},
    {0: 5 / 12, 2: -25 / 16, 3: 25 / 16},
    {0: 1 / 20, 3: 1 / 4, 4: 1 / 5},
    {0: -25 / 108, 3: 125 / 108, 4: -65 / 27, 5: 125 / 54},
    {0: 31 / 300, 4: 61 / 225, 5: -2 / 9, 6: 13 / 900},
    {0: 2, 3: -53 / 6, 4: 704 / 45, 5: -107 / 9, 6: 67 / 90, 7: 3},
    {0: -91 / 108, 3: 23 / 108, 4: -976 / 135, 5: 311 / 54, 6: -19 / 60, 7: 17 / 6, 8: -1 / 12},
    {0: 2383 / 4100, 3: -341 / 164, 4: 4496 / 1025, 5: -301 / 82, 6: 2133 / 4100, 7: 45 / 82, 8: 45 / 164, 9: 18 / 41},
    {0: 3 / 205, 5: -6 / 41, 6: -3 / 205, 7: -3 / 41, 8: 3 / 41, 9: 6 / 41},
    {0: -1777 / 4100, 3: -341 / 164, 4: 4496 / 1025, 5: -289 / 82, 6: 2193 / 4100, 7: 51 / 82, 8: 33 / 164,
     9: 12 / 41, 11: 1},
    {5: 34 / 105, 6: 9 / 35, 7: 9 / 35, 8: 9 / 280, 9: 9 / 280, 11: 41 / 840, 12: 41 / 840},
    {0: 41 / 840, 10: 41 / 840, 11: -41 / 840, 12: -41 / 840},
)  # fmt: skip
_STAGES = 13
_STARTS = np.cumsum([0, *map(len, TABLEAU)])
_COLUMNS = np.array([column for row in TABLEAU for column in row])
_ENTRIES = np.array([entry for row in TABLEAU for entry in row.values()])

TOLERANCE = 1e-7
"""Estimated relative error of a step of order 7. The step taken is of order 8, and a whole path ends about as close."""
SCRATCH = _STAGES + 1
"""Copies of the state that `integrate` needs as scratch."""
PAUSE = 20_000
"""Steps after which a kernel that runs along the lanes returns, so that Ctrl-C is heard."""


def integrator(
    size: int,
    rate: Callable[[Array, Array, int, Any], None],
    norm: Callable[[Array, Array, int, Any], Lanes],
    rigidity: Callable[[Array, Any], Lanes],
    most_steps: int,
    first_step: float = 2.0,
) -> Callable[[Array, Lanes, Lanes, int, Array, Array, Any], tuple[Lanes, Lanes, int]]:
    """Build `integrate(state, span, step, few, trial, slopes, data)` for autonomous equations in `size` numbers.

    `rate(state, out, offset, data)` writes the derivative, and `norm(state, change, offset, data)` sizes a change
    against the state. A lane stops early when `rigidity(state, data)` is no longer positive. Lanes that have stopped
    are NaN in the state that `rate` is given. `first_step` is the relative change that the first step may make.

    `integrate` advances `state` in place and returns the span left (0 when done, positive where rigidity was lost,
    infinite where no step would do, and NaN where the span was NaN), the next step, and the number of steps taken.
    It chooses the first step where `step` is 0. It returns early once only `few` lanes are still going: their next
    step is positive, and that of the others is 0.
    """
    load_all, fill_all = vectors(size)

    @template
    def integrate(
        state: Array, span: Lanes, step: Lanes, few: int, trial: Array, slopes: Array, data: Any
    ) -> tuple[Lanes, Lanes, int]:
        for count in range(most_steps + 1):
            active = (span > 0.0) & (span < np.inf) & (rigidity(state, data) > 0.0)
            if count == most_steps or total(where(active, 1.0, 0.0)) <= (few if count else 0):
                break
            store(trial, 0, load_all(state, 0) + fill_all(where(active, 0.0, np.nan)))
            for stage in range(_STAGES + 1):
                if stage < _STAGES:
                    rate(trial, slopes, stage * size, data)
                if stage == 0:
                    if count == 0:
                        step = where(step > 0.0, step, first_step / norm(state, slopes, 0, data))
                    step = where(step < span, step, span)
                slope = fill_all(0.0)
                for index in range(_STARTS[stage], _STARTS[stage + 1]):
                    slope += _ENTRIES[index] * load_all(slopes, _COLUMNS[index] * size)
                if stage < _STAGES:
                    store(trial, 0, load_all(state, 0) + fill_all(step) * slope)
                else:  # The table's last row gives the error.
                    store(slopes, _STAGES * size, slope)
            error = norm(trial, slopes, _STAGES * size, data) * step * (1 / TOLERANCE)
            taken = where(active & (error <= 1.0), step, 0.0)
            store(state, 0, where(fill_all(taken) > 0.0, load_all(trial, 0), load_all(state, 0)))
            span -= taken
            growth = 0.9 / sqrt(sqrt(sqrt(error)))
            step *= where(growth > 5.0, 5.0, where(growth > 0.2, growth, 0.2))  # A NaN error shrinks the step.
            span = where(active & (step < 1e-60) & (step < span), np.inf, span)
        if count == most_steps:
            return where(active, np.inf, span), 0.0 * span, count
        return span, where(active, step, 0.0), count

    return integrate
