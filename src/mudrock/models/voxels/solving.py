"""The six load cases of a volume, by preconditioned conjugate gradients."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mudrock.checks import Array

if TYPE_CHECKING:
    from mudrock.kernels.voxels.packs import Reals
    from mudrock.models.voxels.grid import Grid

Progress = Callable[[int, int], object]

NEGLIGIBLE = 1e-3  # of the unrelaxed stiffness: below it, the tolerance is an absolute one
_SHORTEST_WINDOW = 3


class Case(NamedTuple):
    """How far one load case was solved.

    `error` estimates the relative error of its diagonal stiffness. `residual` is the norm of the unbalanced forces,
    as the preconditioner weighs them, over that at the start.
    """

    iterations: int
    error: float
    residual: float


def load_cases(
    grid: Grid, tolerance: float, most: int, progress: Progress, magnitudes: Reals
) -> tuple[Array, list[Case]]:
    """The Voigt stiffness, and how each column fared. `magnitudes` gets the stress under a unit strain along x3.

    Each entry is the mixed energy of two solutions: the mean stress of one, plus the work of its unbalanced forces on
    the other. Its error is then the product of theirs, where the mean stress alone has an error of the first order.
    That work is a small correction, so earlier solutions are kept as scaled integers of half the size.
    """
    stiffness, cases = np.zeros((6, 6)), []
    earlier: list[tuple[float, NDArray[Any]]] = []
    integer = np.dtype(f"i{grid.precision.itemsize // 2}")
    displacement, forces, *scratch = (grid.field() for _ in range(4))
    for index, load in enumerate(np.eye(6)):

        def advance(share: float, done: int = index) -> None:
            progress(int(100 * (done + share)), 600)

        cases.append(_relax(grid, load, (displacement, forces, *scratch), tolerance, most, advance))
        stress = grid.stress(displacement, load, forces, magnitudes if index == 2 else None)
        work = [scale * grid.dot(field, forces) for scale, field in earlier] + [grid.dot(displacement, forces)]
        stiffness[index, : index + 1] = stiffness[: index + 1, index] = stress[: index + 1] + work
        if index < 5:
            scale = (float(max(displacement.max(), -displacement.min())) or 1.0) / np.iinfo(integer).max
            displacement /= scale
            earlier.append((scale, np.rint(displacement, out=displacement).astype(integer)))
    return stiffness, cases


def _relax(
    grid: Grid, load: Array, fields: tuple[Reals, ...], tolerance: float, most: int, advance: Callable[[float], None]
) -> Case:
    """Minimise the energy under one mean strain, leaving the displacement in the first of four fields.

    Every step lowers the energy, which is the stiffness sought, by a known amount. The fall over the last third of the
    steps is a lower bound on the error before them (Hestenes and Stiefel 1952), and is taken for the error after.
    """
    displacement, forces, direction, response = fields
    displacement.fill(0)
    unrelaxed = float(grid.stress(displacement, load, forces) @ load)
    first = norm = grid.precondition(forces, response, 0)
    grid.step_and_turn(displacement, direction, 0, 0)
    # Past this the forces are rounding error, which an empty pore would let grow without bound.
    noise = (10 * float(np.finfo(grid.precision).eps)) ** 2 * unrelaxed
    falls: list[float] = []
    error = 1.0
    while norm > noise and error > tolerance and len(falls) < most:
        if (curvature := grid.forces(direction, response)) <= 0:
            break
        step = norm / curvature
        falls.append(step * norm)
        norm, before = grid.precondition(forces, response, step), norm
        grid.step_and_turn(displacement, direction, step, norm / before)
        energy = max(unrelaxed - sum(falls), NEGLIGIBLE * unrelaxed)
        if len(falls) >= _SHORTEST_WINDOW:
            error = sum(falls[-max(len(falls) // 3, _SHORTEST_WINDOW) :]) / energy
        advance(min(max(math.log(error) / math.log(tolerance), 0), 1) ** 2)
    if norm <= noise:
        return Case(len(falls), 0.0, math.sqrt(max(norm, 0) / first) if falls else 0.0)
    return Case(len(falls), error, math.sqrt(norm / first))
