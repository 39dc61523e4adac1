"""Aligned spheroids in a VTI host, where Hill's tensor has a closed form."""

import numpy as np

from mudrock.checks import Array
from mudrock.kernels.compiling import inline, kernel, leaf
from mudrock.kernels.inclusions.spheroid import depolarisation, moments
from mudrock.kernels.inclusions.stepping import PAUSE
from mudrock.kernels.inclusions.vti_solvers import (
    ROOT2,
    WORK,
    Five,
    consistent_solver,
    dem_solver,
    from_voigt,
    load_five,
    to_voigt,
)
from mudrock.kernels.lanes import WIDTH, Lanes, fill, load, sqrt, store, store_rows

_FAMILY = 7 * WIDTH  # fraction, aspect ratio, a, b, c, f, g


@inline
def _hill(host: Five, aspect_ratio: Lanes) -> Five:
    """The average over wave normals n of n K⁻¹ n, where K is the Christoffel matrix (Mura 1987)."""
    c11, c33, c44, c66, c13 = to_voigt(host)
    mean = sqrt(c11 * c33)
    squared = aspect_ratio * aspect_ratio
    over = 1.0 / (c11 * c33 * c44 * c66)
    over_c33_c44 = over * c11 * c66
    root_sum = aspect_ratio * sqrt((mean - c13) * (mean + c13 + 2.0 * c44) * over_c33_c44)
    m0, m1, m2 = moments(root_sum, squared * mean * c44 * over_c33_c44)
    i0, i1, i2 = m0 * over * c33 * c66, m1 * squared * over_c33_c44, m2 * over_c33_c44
    over_c44, over_c66 = c33 * over_c33_c44, over * c11 * c33 * c44
    horizontal = depolarisation(aspect_ratio * sqrt(c66 * over_c44))  # The SH wave separates from the other two.
    radial = c44 * i0 + c33 * i1
    return (
        0.5 * radial,
        (c13 + c44) * i1 * (-1 / ROOT2),
        c11 * i1 + c44 * i2,
        0.25 * (c11 * i0 - 2.0 * c13 * i1 + c33 * i2 + (1.0 - horizontal) * over_c44),
        0.25 * (radial + horizontal * over_c66),
    )


@kernel
def vti_hill_tensor(table: Array, results: Array) -> None:
    """The host's five stiffnesses and the aspect ratio → P1111, P3333, P2323, P1212 and P1133."""
    width = table.shape[1]
    for column in range(0, width, WIDTH):
        hill = _hill(from_voigt(load_five(table, column, width)), load(table, 5 * width + column))
        store_rows(results, column, width, to_voigt(hill))


@inline
def scattered(total: Five, host: Five, fraction: Lanes, aspect_ratio: Lanes, own: Five) -> Five:
    """`total`, and x (I + ΔC P)⁻¹ ΔC of one more family."""
    pa, pb, pc, pf, pg = _hill(host, aspect_ratio)
    da, db, dc, df, dg = own[0] - host[0], own[1] - host[1], own[2] - host[2], own[3] - host[3], own[4] - host[4]
    contrast = da * dc - db * db
    block = 1.0 + da * pa + 2.0 * db * pb + dc * pc + contrast * (pa * pc - pb * pb)
    along, across = 1.0 + df * pf, 1.0 + dg * pg
    share = fraction / (block * along * across)
    in_block = share * along * across
    return (
        total[0] + in_block * (da + contrast * pc),
        total[1] + in_block * (db - contrast * pb),
        total[2] + in_block * (dc + contrast * pa),
        total[3] + share * block * across * df,
        total[4] + share * block * along * dg,
    )


@inline
def _scattering(host: Five, families: Array) -> Five:
    zero = fill(0.0)
    total = zero, zero, zero, zero, zero
    for at in range(0, families.size, _FAMILY):
        own = load_five(families, at + 2 * WIDTH, WIDTH)
        total = scattered(total, host, load(families, at), load(families, at + WIDTH), own)
    return total


_grow = dem_solver(_scattering, most_steps=200_000)
_settle = consistent_solver(_scattering)


@leaf
def _gather(table: Array, first_row: int, column: int, families: Array) -> Lanes:
    """Fill `families` for one vector of samples. Returns 0, or NaN where anything in the table is missing."""
    width = table.shape[1]
    missing = fill(0.0)
    for row in range(table.shape[0]):
        missing += 0.0 * load(table, row * width + column)
    for family in range(families.size // _FAMILY):
        source, target = (first_row + 7 * family) * width + column, family * _FAMILY
        store(families, target, load(table, source))
        store(families, target + WIDTH, load(table, source + width))
        store_rows(families, target + 2 * WIDTH, WIDTH, from_voigt(load_five(table, source + 2 * width, width)))
    return missing


@kernel
def vti_dem(table: Array, results: Array) -> int:
    """The span, the host, then each family's share, aspect ratio and stiffnesses → the span left, and stiffnesses."""
    families, work, steps = np.empty((table.shape[0] - 6) // 7 * _FAMILY), np.empty(WORK), 0
    for column in range(0, table.shape[1], WIDTH):
        if steps > PAUSE:
            return column
        span = load(table, column) + _gather(table, 6, column, families)
        steps += _grow(table, results, column, span, work, families)
    return 0


@kernel
def vti_self_consistent(table: Array, results: Array) -> None:
    """Families → the stiffnesses at which Σ x (Cᵢ - C) Tᵢ = 0, starting from Voigt's average."""
    families, work = np.empty(table.shape[0] // 7 * _FAMILY), np.empty(WORK)
    for column in range(0, table.shape[1], WIDTH):
        missing = _gather(table, 0, column, families)
        for row in range(0, 5 * WIDTH, WIDTH):
            voigt = missing
            for at in range(0, families.size, _FAMILY):
                voigt += load(families, at) * load(families, at + 2 * WIDTH + row)
            store(work, row, voigt)
        _settle(load_five(work, 0, WIDTH), results, column, work, families)
