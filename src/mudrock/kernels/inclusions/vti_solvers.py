"""DEM and the self-consistent scheme for any VTI rock, given how its inclusions scatter. Lanes hold samples.

A VTI tensor is held as five numbers (a, b, c, f, g) of its Kelvin matrix: the symmetric block [[a, b], [b, c]] on
the strains (e11 + e22)/√2 and e33, and the eigenvalues f and g of shear along and across the axis. For a stiffness
they are 2 (c11 - c66), √2 c13, c33, 2 c44 and 2 c66. Tables hold c11, c33, c44, c66 and c13.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from mudrock.checks import Array
from mudrock.kernels.compiling import inline, leaf, template
from mudrock.kernels.inclusions.limits import FLUID, SOFTEST, VANISHED
from mudrock.kernels.inclusions.stepping import SCRATCH, integrator
from mudrock.kernels.lanes import WIDTH, Lanes, fill, load, magnitude, rows_loader, some, sqrt, store, store_rows, where

Five = tuple[Lanes, Lanes, Lanes, Lanes, Lanes]
Scattering = Callable[[Five, Any], Five]
"""Σ x (I + ΔC P)⁻¹ ΔC, from the host and the inclusions."""
ROOT2 = math.sqrt(2)
_SIZE = 5 * WIDTH
WORK = (2 + SCRATCH) * _SIZE
"""Numbers of scratch that a solver needs."""
_NUDGE = 1e-6
_SETTLED = 1e-7  # the length of the last step
load_five = rows_loader(WIDTH, 5)


@inline
def from_voigt(voigt: Five) -> Five:
    c11, c33, c44, c66, c13 = voigt
    return 2.0 * (c11 - c66), ROOT2 * c13, c33, 2.0 * c44, 2.0 * c66


@inline
def to_voigt(tensor: Five) -> Five:
    a, b, c, f, g = tensor
    return 0.5 * (a + g), c, 0.5 * f, 0.5 * g, b * (1 / ROOT2)


@inline
def trace(tensor: Five) -> Lanes:
    return tensor[0] + tensor[2] + 2.0 * (tensor[3] + tensor[4])


@leaf
def _relative(host: Five, change: Five) -> Five:
    """L⁻¹ ΔC L⁻ᵀ, for C = L Lᵀ."""
    a, b, c, f, g = host
    da, db, dc, df, dg = change
    root = sqrt(a * c - b * b)
    slope = b / a
    second = (dc - slope * (2.0 * db - slope * da)) * a / (root * root)
    return da / a, (db - slope * da) / root, second, df / f, dg / g


@inline
def shifted_by(tensor: Five, shift: Lanes) -> Five:
    a, b, c, f, g = tensor
    return a + shift, b, c + shift, f + shift, g + shift


@inline
def inverted(tensor: Five) -> Five:
    a, b, c, f, g = tensor
    determinant, shears = a * c - b * b, f * g
    over = 1.0 / (determinant * shears)
    block, rest = shears * over, determinant * over
    return c * block, -1.0 * b * block, a * block, g * rest, f * rest


@inline
def sandwich(outer: Five, inner: Five) -> Five:
    """-S X S: how the inverse S of a tensor changes when that changes by X."""
    a, b, c, f, g = outer
    da, db, dc, df, dg = inner
    x11, x12, x21, x22 = 0.0 - a * da - b * db, 0.0 - a * db - b * dc, 0.0 - b * da - c * db, 0.0 - b * db - c * dc
    # Near a fluid, rounding error would swamp the bulk modulus if one side of the diagonal stood for both.
    coupling = 0.5 * ((x11 * b + x12 * c) + (x21 * a + x22 * b))
    return x11 * a + x12 * b, coupling, x21 * b + x22 * c, 0.0 - f * f * df, 0.0 - g * g * dg


# The state of DEM is the inverse of C + shift I: the slight shift keeps it finite in a host that lacks a stiffness.
# Its data are the shift and the inclusions.


@inline
def _stiffness(state: Array, shift: Lanes) -> Five:
    return shifted_by(inverted(load_five(state, 0, WIDTH)), -1.0 * shift)


@leaf
def _norm(state: Array, change: Array, offset: int, data: Any) -> Lanes:
    """The root of the summed squares of the eigenvalues of C⁻¹ ΔC: the relative change in every strain's energy."""
    shifted = inverted(load_five(state, 0, WIDTH))
    a, _, _, f, g = floored = shifted_by(shifted, SOFTEST * trace(shifted) - (1 + 6 * SOFTEST) * data[0])
    da, db, dc, df, dg = _relative(floored, sandwich(shifted, load_five(change, offset, WIDTH)))
    return where((a > 0.0) & (f > 0.0) & (g > 0.0), sqrt(da * da + 2.0 * db * db + dc * dc + df * df + dg * dg), np.inf)


@leaf
def _rigidity(state: Array, data: Any) -> Lanes:
    a, b, c, _, _ = host = _stiffness(state, data[0])
    return (1 - FLUID) * trace(host) - (2.0 * a + 2 * ROOT2 * b + c) * (1 / 3) - VANISHED / SOFTEST * data[0]


def dem_solver(scattering: Scattering, most_steps: int) -> Callable[[Array, Array, int, Lanes, Array, Any], int]:
    """Build `grow(table, results, column, span, work, inclusions)`, which returns the steps that it took.

    The host is read from rows 1 to 5 of the table. The results are the span left, and the rock.
    """

    @template
    def rate(state: Array, out: Array, offset: int, data: Any) -> None:
        change = scattering(_stiffness(state, data[0]), data[1])
        store_rows(out, offset, WIDTH, sandwich(load_five(state, 0, WIDTH), change))

    integrate = integrator(_SIZE, rate, _norm, _rigidity, most_steps)

    @template
    def grow(table: Array, results: Array, column: int, span: Lanes, work: Array, inclusions: Any) -> int:
        width, state = table.shape[1], work[:_SIZE]
        given = load_five(table, width + column, width)
        host = from_voigt(given)
        shift = SOFTEST * trace(host)
        store_rows(state, 0, WIDTH, inverted(shifted_by(host, shift)))
        trial, slopes = work[_SIZE : 2 * _SIZE], work[2 * _SIZE :]
        left, _, steps = integrate(state, span, fill(0.0), 0, trial, slopes, (shift, inclusions))
        rock = to_voigt(_stiffness(state, shift))
        store(results, column, left)
        for row in range(5):  # A rock that has not moved keeps every digit.
            store(results, (row + 1) * width + column, where(left < span, rock[row], given[row] + 0.0 * span))
        return steps

    return grow


@leaf
def _moved(state: Array, change: Array, out: Array) -> None:
    """Apply relative changes through the block's Cholesky factor, so that the stiffness stays positive."""
    a, b, c, f, g = load_five(state, 0, WIDTH)
    da, db, dc, df, dg = load_five(change, 0, WIDTH)
    first, last = sqrt(a), sqrt(c - b * b / a)
    below = b / first * (1.0 + 0.5 * da) + last * db
    first, last = first * (1.0 + 0.5 * da), last * (1.0 + 0.5 * dc)
    store_rows(out, 0, WIDTH, (first * first, first * below, below * below + last * last, f + f * df, g + g * dg))


@leaf
def _implicit_step(system: Array, slowness: float, step: Array) -> Lanes:
    """Solve (slowness I - J) step = r, from the residuals r at five nudged states and then at the state itself.

    Returns the step's length; NaN if a pivot is not positive, for then the step may run against the flow.
    """
    for row in range(5):
        residual = load(system, (25 + row) * WIDTH)
        for column in range(5):
            at = (5 * column + row) * WIDTH
            store(system, at, (residual - load(system, at)) * (1 / _NUDGE) + (slowness if row == column else 0.0))
    for k in range(5):
        pivot = load(system, 6 * k * WIDTH)
        over = where(pivot > 0.0, 1.0 / pivot, np.nan)
        for column in range(k + 1, 6):
            top = load(system, (5 * column + k) * WIDTH) * over
            for row in range(5):
                at = (5 * column + row) * WIDTH
                store(system, at, top if row == k else load(system, at) - top * load(system, (5 * k + row) * WIDTH))
    length = fill(0.0)
    for row in range(5):
        store(step, row * WIDTH, load(system, (25 + row) * WIDTH))
        length += magnitude(load(step, row * WIDTH))
    return length


def consistent_solver(scattering: Scattering) -> Callable[[Five, Array, int, Array, Any], None]:
    """Build `settle(start, results, column, work, inclusions)`, which finds the rock in which nothing scatters.

    It takes implicit steps that lengthen into Newton's method. A sample that does not settle as a solid within a few
    steps, as near and past percolation, is left NaN.
    """

    @template
    def settle(start: Five, results: Array, column: int, work: Array, inclusions: Any) -> None:
        state, trial = work[:_SIZE], work[_SIZE : 2 * _SIZE]
        step, system = work[2 * _SIZE : 3 * _SIZE], work[3 * _SIZE :]
        store_rows(state, 0, WIDTH, start)
        floor, slowness = SOFTEST * trace(start), 0.1
        length = 1.0 + 0.0 * floor
        for _ in range(24):
            active = length > _SETTLED
            if not some(active):
                break
            for nudged in range(6):  # The last is the state itself.
                for row in range(5):
                    store(step, row * WIDTH, where(active, _NUDGE if row == nudged else 0.0, np.nan))
                _moved(state, step, trial)
                host = load_five(trial, 0, WIDTH)
                store_rows(system, nudged * _SIZE, WIDTH, _relative(host, scattering(host, inclusions)))
            length = where(active, _implicit_step(system, slowness, step), length)
            for row in range(0, _SIZE, WIDTH):
                change = load(step, row)  # Damped to below 1 in size, so that no stiffness changes sign.
                store(step, row, change / (1.0 + 0.6 * where(length > 1.0, length - 1.0, 0.0) + 0.3 * change * change))
            _moved(state, step, trial)
            for row in range(0, _SIZE, WIDTH):
                store(state, row, where(active, load(trial, row), load(state, row)))
            slowness *= 0.1
        a, b, c, f, g = rock = load_five(state, 0, WIDTH)
        solid = (length <= _SETTLED) & (f > floor) & (g > floor) & (a * c - b * b > floor * (a + c))
        for row in range(5):
            store(results, row * results.shape[1] + column, where(solid, to_voigt(rock)[row], np.nan))

    return settle
