"""Randomly oriented spheroids in an isotropic host: strain concentration and the self-consistent scheme.

A table has four rows for each family: volume fraction, bulk modulus, shear modulus and aspect ratio.
"""

import numpy as np

from mudrock.checks import Array
from mudrock.kernels.compiling import inline, kernel, leaf, template
from mudrock.kernels.inclusions.spheroid import sine_moments
from mudrock.kernels.lanes import WIDEST, Lanes, magnitude, rows_loader, some, store, store_rows, vectors, where

WIDTH = (
    WIDEST  # The formulas are short chains of slow operations, so even on AVX2 more lanes gain more than they spill.
)
load, fill = vectors(WIDTH)
Four = tuple[Lanes, Lanes, Lanes, Lanes]
_load_four, _load_family = rows_loader(WIDTH, 4), rows_loader(WIDTH, 12)
FAMILY = 12 * WIDTH  # fraction, bulk, shear, aspect ratio, and eight numbers that depend on that alone
SPHERES, FLUID, SOLID = range(3)
NO_SHEAR = 1e-30
"""The share of the host's shear modulus below which DEM calls it zero."""
_SETTLED = 2e-4
"""The last of Newton's relative steps, whose square is about the error left."""
_PERCOLATED = 1e-10
"""The share of the Voigt shear modulus below which the self-consistent one is past percolation."""


@leaf
def kind_of(table: Array, first_row: int) -> int:
    """The shortest formula that serves all the samples of one family."""
    width = table.shape[1]
    shear = flattening = fill(0.0)
    for column in range(0, width, WIDTH):
        _, _, own, ratio = _load_four(table, first_row * width + column, width)
        shear, flattening = where(own > 0.0, own, shear), where(magnitude(ratio - 1.0) > 0.0, 1.0, flattening)
    return SPHERES if not some(flattening > 0.0) else SOLID if some(shear > 0.0) else FLUID


@leaf
def gather(table: Array, first_row: int, column: int, families: Array) -> Lanes:
    """Fill `families` for one vector of samples. Returns 0, or NaN where anything is missing."""
    width = table.shape[1]
    missing = fill(0.0)
    for family in range(families.size // FAMILY):
        at = family * FAMILY
        share, bulk, shear, ratio = given = _load_four(table, (first_row + 4 * family) * width + column, width)
        if column == 0 or some(ratio != load(families, at + 3 * WIDTH)):
            m0, m1 = sine_moments(ratio)
            theta = m0 + m1
            spread, bias = 3.0 * (m0 - theta * theta), 2.0 - 3.0 * theta
            along, across = 0.5 * theta + 2.0 * m1, 0.5 * m0 + m1
            shape = (spread, 3.0 * m1, m0 + spread, along, 2.0 * m1, across, 0.5 * m0, bias * bias * (1 / 3))
            store_rows(families, at + 4 * WIDTH, WIDTH, shape)
        store_rows(families, at, WIDTH, given)
        missing += 0.0 * (share + bulk + shear + ratio)
    return missing


@inline
def factors(over_p: Lanes, over_shear: Lanes, r: Lanes, families: Array, at: int, solid: bool) -> Four:
    """A family's Kᵢ/M and Gᵢ/G, and its fraction times Berryman's (1980) P and Q, from the host's 1/M, 1/G and G/M.

    The factors are written as sums of like-signed terms, so that nothing cancels for dry cracks or a host that has
    almost no shear. Q averages the five deviatoric modes: one uniaxial, two across the axis and two along it.
    Unless the family is `solid`, the terms in its shear modulus are left out.
    """
    fraction, bulk, shear, _, k1, k2, k3, k4, k5, k6, k7, k8 = _load_family(families, at, WIDTH)
    kappa, gamma, third = bulk * over_p, shear * over_shear, 4 / 3 * r
    axial, along, in_plane, coupling, bias = k2 + r * k1, k4 - r * k5, k6 + r * k7, k3 - third * k1, r * k8
    uniaxial, across = 1.0 - axial, 1.0 - in_plane
    if solid:
        uniaxial, across, bias = uniaxial + gamma * axial, across + gamma * in_plane, bias - gamma * bias
        along, coupling = along + gamma * (1.0 - along), coupling + gamma * (4 / 3 - coupling)
    determinant, both = kappa * uniaxial + r * coupling, along * across
    share = fraction / (determinant * both)
    q = 0.2 * ((kappa + third) * both + (along + across) * (determinant + determinant))
    return kappa, gamma, share * ((uniaxial - bias) * both), share * q


@inline
def _sphere_factors(over_p: Lanes, over_shear: Lanes, r: Lanes, families: Array, at: int) -> Four:
    """As `factors`, in half the operations: P = 1 / (Kᵢ/M + 4r/3) and Q = 15 / ((6 + 4r) Gᵢ/G + 9 - 4r)."""
    fraction, bulk, shear, _ = _load_four(families, at, WIDTH)
    kappa, gamma = bulk * over_p, shear * over_shear
    in_bulk, in_shear = kappa + 4 / 3 * r, gamma * (0.4 + 4 / 15 * r) + (0.6 - 4 / 15 * r)
    share = fraction / (in_bulk * in_shear)
    return kappa, gamma, share * in_shear, share * in_bulk


@inline
def _added(sums: Four, family: Four) -> Four:
    kappa, gamma, p, q = family
    return sums[0] + p, sums[1] + kappa * p, sums[2] + q, sums[3] + gamma * q


@leaf
def _sums(over_p: Lanes, over_shear: Lanes, r: Lanes, families: Array, kinds: Array) -> Four:
    """Σ x P, Σ x P Kᵢ/M, Σ x Q and Σ x Q Gᵢ/G."""
    sums = fill(0.0), fill(0.0), fill(0.0), fill(0.0)
    for index in range(len(kinds)):
        if kinds[index] == SPHERES:
            sums = _added(sums, _sphere_factors(over_p, over_shear, r, families, index * FAMILY))
        elif kinds[index] == FLUID:
            kappa, _, p, q = factors(over_p, over_shear, r, families, index * FAMILY, False)
            sums = sums[0] + p, sums[1] + kappa * p, sums[2] + q, sums[3]
        else:
            sums = _added(sums, factors(over_p, over_shear, r, families, index * FAMILY, True))
    return sums


@inline
def _inverses(bulk: Lanes, shear: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """1/M, 1/G and G/M."""
    p_modulus = bulk + 4 / 3 * shear
    inverse = 1.0 / (shear * p_modulus)
    return shear * inverse, p_modulus * inverse, shear * (shear * inverse)


@template
def _kinds(table: Array, first_row: int) -> Array:
    kinds = np.empty((table.shape[0] - first_row) // 4)
    for family in range(len(kinds)):
        kinds[family] = kind_of(table, first_row + 4 * family)
    return kinds


@kernel
def isotropic_concentration(table: Array, results: Array) -> None:
    """Host bulk and shear, then families → Σ x P, Σ x K P, Σ x Q and Σ x G Q."""
    width, kinds = table.shape[1], _kinds(table, 2)
    families = np.empty(len(kinds) * FAMILY)
    for column in range(0, width, WIDTH):
        missing = gather(table, 2, column, families)
        over_p, over_shear, r = _inverses(load(table, column) + missing, load(table, width + column))
        p, with_bulk, q, with_shear = _sums(over_p, over_shear, r, families, kinds)
        store_rows(results, column, width, (p, with_bulk / over_p, q, with_shear / over_shear))


@inline
def _imbalance(bulk: Lanes, host: tuple[Lanes, Lanes, Lanes], families: Array, kinds: Array) -> tuple[Lanes, Lanes]:
    """Each modulus over its next fixed-point iterate. Unlike their difference, this is nearly linear at percolation."""
    over_p, over_shear, r = host
    p_sum, bulk_sum, q_sum, shear_sum = _sums(over_p, over_shear, r, families, kinds)
    inverse = 1.0 / (bulk_sum * shear_sum)
    return bulk * over_p * p_sum * shear_sum * inverse, q_sum * bulk_sum * inverse


@inline
def _clip(change: Lanes) -> Lanes:
    return where(change < -0.9, -0.9, where(change > 4.0, 4.0, change))


@kernel
def isotropic_self_consistent(table: Array, results: Array) -> None:
    """Families → bulk and shear that solve Σ x (Kᵢ - K) P = Σ x (Gᵢ - G) Q = 0, by Newton's method from Voigt.

    The shear modulus is 0 past percolation, where the bulk modulus is left to the caller, and infinite if the
    iteration fails.
    """
    width, kinds = table.shape[1], _kinds(table, 0)
    families = np.empty(len(kinds) * FAMILY)
    nudge = 1e-5
    shrink = 1 / (1 + nudge)
    for column in range(0, width, WIDTH):
        bulk = shear = gather(table, 0, column, families)
        for at in range(0, families.size, FAMILY):
            bulk += load(families, at) * load(families, at + WIDTH)
            shear += load(families, at) * load(families, at + 2 * WIDTH)
        floor = _PERCOLATED * shear
        unsettled = fill(1.0) + 0.0 * bulk
        for count in range(100):
            active = (unsettled > 0.0) & (shear > floor)
            if not some(active):
                break
            over_p, over_shear, r = host = _inverses(bulk, shear)
            f, g = _imbalance(bulk, host, families, kinds)
            if count == 0:  # One fixed-point step saves most samples one of Newton's.
                bulk, shear = where(active, bulk / f, bulk), where(active, shear / g, shear)
                continue
            # One derivative changes the bulk modulus alone; the other scales both, as they fall in a dry rock.
            nudged, rise = bulk * (1 + nudge), nudge * bulk * over_p
            fall = 1.0 - rise + rise * rise  # 1 / (1 + rise), without the wait for a division
            f_bulk, g_bulk = _imbalance(nudged, (over_p * fall, over_shear, r * fall), families, kinds)
            f_both, g_both = _imbalance(nudged, (over_p * shrink, over_shear * shrink, r), families, kinds)
            over = 1.0 / (f_bulk - f)
            coupling = (g_bulk - g) * over
            excess, slope = g - 1.0 - coupling * (f - 1.0), g_both - g - coupling * (f_both - f)
            both = _clip(-nudge * excess / where(slope > 1e-300, slope, 1e-300))
            alone = -1.0 * (nudge * (f - 1.0) + (f_both - f) * both) * over
            bulk = where(active, bulk * (1.0 + _clip(both + alone)), bulk)
            shear = where(active, shear * (1.0 + both), shear)
            unsettled = where(active & (magnitude(both) + magnitude(alone) < _SETTLED), 0.0, unsettled)
        shear = where(shear <= floor, 0.0, where(unsettled <= 0.0, shear, np.inf))
        store(results, column, bulk + 0.0 * unsettled)
        store(results, width + column, shear + 0.0 * unsettled)
