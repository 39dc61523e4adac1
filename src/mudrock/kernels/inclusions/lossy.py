"""DEM and scattering with complex moduli, by the formulas of `isotropic` and `vti` compiled for complex lanes.

A complex number takes two rows of a table: its real part, then its imaginary part.
"""

from typing import Any

import numpy as np

from mudrock.checks import Array
from mudrock.kernels.compiling import inline, kernel, leaf
from mudrock.kernels.complex_lanes import paired, parts, squared_size
from mudrock.kernels.inclusions import isotropic
from mudrock.kernels.inclusions.limits import FLUID, SOFTEST, VANISHED
from mudrock.kernels.inclusions.stepping import PAUSE, SCRATCH, integrator
from mudrock.kernels.inclusions.vti import scattered
from mudrock.kernels.inclusions.vti_solvers import Five, from_voigt, inverted, sandwich, shifted_by, to_voigt, trace
from mudrock.kernels.lanes import WIDTH, Lanes, fill, load, rows_loader, sqrt, store, store_rows

_load_ten = rows_loader(WIDTH, 10)
_FIRST_STEP = 1.2  # Of 0.5, 0.8, 1.2 and 2, it wasted the fewest steps in benchmarks/frequency.py.
_SIZE = 10 * WIDTH
_FAMILY = 12 * WIDTH  # fraction, aspect ratio, and the complex a, b, c, f, g


@inline
def _load_five(array: Array, offset: int, step: int) -> Five:
    x = _load_ten(array, offset, step)
    return paired(x[0], x[1]), paired(x[2], x[3]), paired(x[4], x[5]), paired(x[6], x[7]), paired(x[8], x[9])


@inline
def _store_five(array: Array, offset: int, step: int, five: Five) -> None:
    a, b, c, f, g = five
    store_rows(array, offset, step, parts(a) + parts(b) + parts(c) + parts(f) + parts(g))


@leaf
def _gather(table: Array, first_row: int, column: int, families: Array) -> Lanes:
    """Fill `families` for one vector of samples. Returns 0, or NaN where anything in the table is missing."""
    width = table.shape[1]
    missing = fill(0.0)
    for row in range(table.shape[0]):
        missing += 0.0 * load(table, row * width + column)
    for family in range(families.size // _FAMILY):
        source, target = (first_row + 12 * family) * width + column, family * _FAMILY
        store(families, target, load(table, source))
        store(families, target + WIDTH, load(table, source + width))
        _store_five(families, target + 2 * WIDTH, WIDTH, from_voigt(_load_five(table, source + 2 * width, width)))
    return missing


@inline
def _scattering(host: Five, families: Array) -> Five:
    zero = paired(fill(0.0), fill(0.0))
    total = zero, zero, zero, zero, zero
    for at in range(0, families.size, _FAMILY):
        own = _load_five(families, at + 2 * WIDTH, WIDTH)
        total = scattered(total, host, load(families, at), load(families, at + WIDTH), own)
    return total


@kernel
def lossy_vti_scattering(table: Array, results: Array) -> None:
    """The host's five stiffnesses, then each family's share, aspect ratio and stiffnesses → Σ x (Cᵢ - C) Tᵢ."""
    width, families = table.shape[1], np.empty((table.shape[0] - 10) // 12 * _FAMILY)
    for column in range(0, width, WIDTH):
        _gather(table, 10, column, families)
        _store_five(
            results, column, width, to_voigt(_scattering(from_voigt(_load_five(table, column, width)), families))
        )


# As in the elastic kernel, the state of DEM is the inverse of C + shift I, and its data are the shift and the families.


@leaf
def _rate(state: Array, out: Array, offset: int, data: Any) -> None:
    compliance = _load_five(state, 0, WIDTH)
    change = _scattering(shifted_by(inverted(compliance), -1.0 * data[0]), data[1])
    _store_five(out, offset, WIDTH, sandwich(compliance, change))


@leaf
def _norm(state: Array, change: Array, offset: int, data: Any) -> Lanes:
    """The size of the relative change in stiffness, in which one that is all but gone counts for less."""
    shifted = inverted(_load_five(state, 0, WIDTH))
    a, b, c, f, g = shifted_by(shifted, SOFTEST * trace(shifted) - (1 + 6 * SOFTEST) * data[0])
    da, db, dc, df, dg = sandwich(shifted, _load_five(change, offset, WIDTH))
    slope = b / a
    first, last = squared_size(a), squared_size(c - slope * b)
    block = squared_size(da) / first + squared_size(dc - slope * (2.0 * db - slope * da)) / last
    coupling = 2.0 * squared_size(db - slope * da) / sqrt(first * last)
    return sqrt(block + coupling + squared_size(df) / squared_size(f) + squared_size(dg) / squared_size(g))


@leaf
def _rigidity(state: Array, data: Any) -> Lanes:
    a, b, c, _, _ = host = shifted_by(inverted(_load_five(state, 0, WIDTH)), -1.0 * data[0])
    whole = trace(host)
    deviatoric = sqrt(squared_size(whole - (2.0 * a + 8**0.5 * b + c) * (1 / 3)))
    return deviatoric - FLUID * sqrt(squared_size(whole)) - VANISHED / SOFTEST * data[0]


_integrate = integrator(_SIZE, _rate, _norm, _rigidity, most_steps=200_000, first_step=_FIRST_STEP)


@kernel
def lossy_vti_dem(table: Array, results: Array) -> int:
    """The span, the host, then each family's share, aspect ratio and stiffnesses → the span left, and stiffnesses."""
    width, steps = table.shape[1], 0
    families = np.empty((table.shape[0] - 11) // 12 * _FAMILY)
    state, trial, slopes = np.empty(_SIZE), np.empty(_SIZE), np.empty(SCRATCH * _SIZE)
    for column in range(0, width, WIDTH):
        if steps > PAUSE:
            return column
        span = load(table, column) + _gather(table, 11, column, families)
        host = from_voigt(_load_five(table, width + column, width))
        shift = SOFTEST * sqrt(squared_size(trace(host)))
        _store_five(state, 0, WIDTH, inverted(shifted_by(host, shift)))
        left, _, taken = _integrate(state, span, fill(0.0), 0, trial, slopes, (shift, families))
        steps += taken
        store(results, column, left)
        rock = shifted_by(inverted(_load_five(state, 0, WIDTH)), -1.0 * shift)
        _store_five(results, width + column, width, to_voigt(rock))
    return 0


# The isotropic tables end with the families as the elastic kernel reads them, but with moduli of 1. Its formula takes a
# family's moduli only as ratios to the host's, so the complex ones are passed in the place of the host's inverses.

_WIDE = isotropic.WIDTH
_load_four = rows_loader(_WIDE, 4)


@inline
def _load_two(array: Array, offset: int, step: int) -> tuple[Lanes, Lanes]:
    x = _load_four(array, offset, step)
    return paired(x[0], x[1]), paired(x[2], x[3])


@leaf
def _isotropic_scattering(bulk: Lanes, shear: Lanes, data: Any) -> tuple[Lanes, Lanes]:
    """Σ x (Kᵢ - K) P and Σ x (Gᵢ - G) Q."""
    families, table, first = data[0], data[1], data[2]
    over_p, over_shear, width = 1.0 / (bulk + 4 / 3 * shear), 1.0 / shear, table.shape[1]
    bulk_sum = shear_sum = 0.0 * bulk
    for family in range(families.size // isotropic.FAMILY):
        own_bulk, own_shear = _load_two(table, first + 4 * family * width, width)
        at = family * isotropic.FAMILY
        _, _, p, q = isotropic.factors(own_bulk * over_p, own_shear * over_shear, shear * over_p, families, at, True)
        bulk_sum, shear_sum = bulk_sum + (own_bulk - bulk) * p, shear_sum + (own_shear - shear) * q
    return bulk_sum, shear_sum


@kernel
def lossy_isotropic_scattering(table: Array, results: Array) -> None:
    """The host's bulk and shear, each family's, then the families' shapes → Σ x (Kᵢ - K) P and Σ x (Gᵢ - G) Q."""
    width, count = table.shape[1], (table.shape[0] - 4) // 8
    families = np.empty(count * isotropic.FAMILY)
    for column in range(0, width, _WIDE):
        isotropic.gather(table, 4 + 4 * count, column, families)
        bulk, shear = _load_two(table, column, width)
        bulk, shear = _isotropic_scattering(bulk, shear, (families, table, 4 * width + column))
        store_rows(results, column, width, parts(bulk) + parts(shear))


@inline
def _moduli(state: Array) -> tuple[Lanes, Lanes]:
    """The state is 1/M and 1/G, for the P-wave modulus M."""
    over_p, over_shear = _load_two(state, 0, _WIDE)
    shear = 1.0 / over_shear
    return 1.0 / over_p - 4 / 3 * shear, shear


@leaf
def _isotropic_rate(state: Array, out: Array, offset: int, data: Any) -> None:
    over_p, over_shear = _load_two(state, 0, _WIDE)
    bulk, shear = _moduli(state)
    bulk, shear = _isotropic_scattering(bulk, shear, data)
    in_p, in_shear = -1.0 * over_p * over_p * (bulk + 4 / 3 * shear), -1.0 * over_shear * over_shear * shear
    store_rows(out, offset, _WIDE, parts(in_p) + parts(in_shear))


@leaf
def _isotropic_norm(state: Array, change: Array, offset: int, _: Any) -> Lanes:
    """The sizes of the relative changes of K and G, added."""
    bulk, shear = _moduli(state)
    in_p, in_shear = _load_two(change, offset, _WIDE)
    p_modulus, in_shear = bulk + 4 / 3 * shear, in_shear * shear
    in_bulk = (in_p * p_modulus * p_modulus - 4 / 3 * shear * in_shear) / (bulk + 1e-7 * shear)
    return sqrt(squared_size(in_bulk)) + sqrt(squared_size(in_shear))


@inline
def _isotropic_rigidity(state: Array, data: Any) -> Lanes:
    return 1.0 - data[3] * sqrt(squared_size(_load_two(state, 0, _WIDE)[1]))


_integrate_isotropic = integrator(
    4 * _WIDE, _isotropic_rate, _isotropic_norm, _isotropic_rigidity, most_steps=1_000_000
)


@kernel
def lossy_isotropic_dem(table: Array, results: Array) -> int:
    """The span, then the rows of `lossy_isotropic_scattering` → the span left, bulk and shear."""
    width, count, steps = table.shape[1], (table.shape[0] - 5) // 8, 0
    families = np.empty(count * isotropic.FAMILY)
    state, trial, slopes = np.empty(4 * _WIDE), np.empty(4 * _WIDE), np.empty(SCRATCH * 4 * _WIDE)
    for column in range(0, width, _WIDE):
        if steps > PAUSE:
            return column
        span = isotropic.load(table, column) + isotropic.gather(table, 5 + 4 * count, column, families)
        bulk, shear = _load_two(table, width + column, width)
        store_rows(state, 0, _WIDE, parts(1.0 / (bulk + 4 / 3 * shear)) + parts(1.0 / shear))
        data = families, table, 5 * width + column, isotropic.NO_SHEAR * sqrt(squared_size(shear))
        left, _, taken = _integrate_isotropic(state, span, isotropic.fill(0.0), 0, trial, slopes, data)
        steps += taken
        bulk, shear = _moduli(state)
        store_rows(results, column, width, (left,) + parts(bulk) + parts(shear))  # noqa: RUF005
    return 0
