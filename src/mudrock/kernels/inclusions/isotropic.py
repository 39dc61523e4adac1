"""Randomly oriented spheroids in an isotropic host: strain concentration, DEM and the self-consistent scheme.

A table has four rows for each family: volume fraction, bulk modulus, shear modulus and aspect ratio.
"""

from typing import Any

import numpy as np

from mudrock.checks import Array
from mudrock.kernels.compiling import inline, kernel, leaf
from mudrock.kernels.inclusions.spheroid import sine_moments
from mudrock.kernels.inclusions.stepping import PAUSE, SCRATCH, integrator
from mudrock.kernels.lanes import WIDEST, Lanes, magnitude, rows_loader, some, store, store_rows, vectors, where

WIDTH = (
    WIDEST  # The formulas are short chains of slow operations, so even on AVX2 more lanes gain more than they spill.
)
load, fill = vectors(WIDTH)
_load_four, _load_family = rows_loader(WIDTH, 4), rows_loader(WIDTH, 12)
FAMILY = 12 * WIDTH  # fraction, bulk, shear, aspect ratio, and eight numbers that depend on that alone
NO_SHEAR = 1e-30
"""The share of the host's shear modulus below which DEM calls it zero."""
_SETTLED = 2e-4
"""The last of Newton's relative steps, whose square is about the error left."""
_PERCOLATED = 1e-10
"""The share of the Voigt shear modulus below which the self-consistent one is past percolation."""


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
            shape = (spread, 3.0 * m1, m0 + spread, 0.5 * theta, 2.0 * m1, theta, 0.5 * m0, bias * bias * (1 / 3))
            store_rows(families, at + 4 * WIDTH, WIDTH, shape)
        store_rows(families, at, WIDTH, given)
        missing += 0.0 * (share + bulk + shear + ratio)
    return missing


@inline
def factors(over_p: Lanes, over_shear: Lanes, r: Lanes, families: Array, at: int) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """A family's Kᵢ/M and Gᵢ/G, and its fraction times Berryman's (1980) P and Q, from the host's 1/M, 1/G and G/M.

    The factors are written as sums of like-signed terms, so that nothing cancels for dry cracks or a host that has
    almost no shear. Q averages the five deviatoric modes: one uniaxial, two across the axis and two along it.
    """
    fraction, bulk, shear, _, k1, k2, k3, k4, k5, k6, k7, k8 = _load_family(families, at, WIDTH)
    kappa, gamma = bulk * over_p, shear * over_shear
    contrast, spread, rest = gamma - 1.0, r * k1, 1.0 - r
    uniaxial = 1.0 + contrast * (spread + k2)
    determinant = kappa * uniaxial + r * (4 / 3 * gamma - contrast * (k3 - 4 / 3 * spread))
    along = gamma - contrast * (k4 + k5 * rest)
    across = 1.0 + contrast * (k6 - k7 * rest)

    both = along * across
    share = fraction / (determinant * both)
    p = (uniaxial + contrast * r * k8) * both
    q = 0.2 * (kappa + 4 / 3 * r) * both + 0.4 * (along + across) * determinant
    return kappa, gamma, share * p, share * q


@leaf
def _sums(bulk: Lanes, shear: Lanes, families: Array) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """Σ x P, Σ x K P, Σ x Q and Σ x G Q."""
    p_modulus = bulk + 4 / 3 * shear
    inverse = 1.0 / (shear * p_modulus)
    over_p, over_shear = shear * inverse, p_modulus * inverse
    p_sum = bulk_sum = q_sum = shear_sum = fill(0.0)
    for at in range(0, families.size, FAMILY):
        kappa, gamma, p, q = factors(over_p, over_shear, shear * over_p, families, at)
        p_sum, bulk_sum, q_sum, shear_sum = p_sum + p, bulk_sum + kappa * p, q_sum + q, shear_sum + gamma * q
    return p_sum, bulk_sum * p_modulus, q_sum, shear_sum * shear


@kernel
def isotropic_concentration(table: Array, results: Array) -> None:
    """Host bulk and shear, then families → Σ x P, Σ x K P, Σ x Q and Σ x G Q."""
    width = table.shape[1]
    families = np.empty((table.shape[0] - 2) // 4 * FAMILY)
    for column in range(0, width, WIDTH):
        missing = gather(table, 2, column, families)
        sums = _sums(load(table, column), load(table, width + column), families)
        for row in range(4):
            store(results, row * width + column, sums[row] + missing)


@inline
def _rate(state: Array, out: Array, offset: int, data: Any) -> None:
    """The state is 1/M and 1/G, for the P-wave modulus M."""
    families = data[0]
    over_p, over_shear = load(state, 0), load(state, WIDTH)
    r = over_p / over_shear
    bulk_loss = shear_loss = fill(0.0)
    for at in range(0, families.size, FAMILY):
        kappa, gamma, p, q = factors(over_p, over_shear, r, families, at)
        bulk_loss, shear_loss = bulk_loss + (1.0 - 4 / 3 * r - kappa) * p, shear_loss + (1.0 - gamma) * q
    store(out, offset, over_p * (bulk_loss + 4 / 3 * r * shear_loss))
    store(out, offset + WIDTH, over_shear * shear_loss)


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


_integrate = integrator(2 * WIDTH, _rate, _norm, _rigidity, most_steps=1_000_000)


@kernel
def isotropic_dem(table: Array, results: Array) -> int:
    """The span s = -ln(1 - y), host bulk and shear, then families → the span left, bulk and shear.

    Integrates dK/ds = Σ w (Kᵢ - K) P and dG/ds = Σ w (Gᵢ - G) Q, where the fractions w sum to 1.
    """
    width, steps = table.shape[1], 0
    families = np.empty((table.shape[0] - 3) // 4 * FAMILY)
    state, trial, slopes = np.empty(2 * WIDTH), np.empty(2 * WIDTH), np.empty(SCRATCH * 2 * WIDTH)
    for column in range(0, width, WIDTH):
        if steps > PAUSE:
            return column
        span, bulk, shear = load(table, column), load(table, width + column), load(table, 2 * width + column)
        missing = gather(table, 3, column, families) + 0.0 * (span + bulk + shear)
        store(state, 0, 1.0 / (bulk + 4 / 3 * shear))
        store(state, WIDTH, 1.0 / shear)
        left, taken = _integrate(state, span + missing, trial, slopes, (families, NO_SHEAR * shear))
        steps += taken
        shear = where(left < span, 1.0 / load(state, WIDTH), shear)
        bulk = where(left < span, magnitude(1.0 / load(state, 0) - 4 / 3 * shear), bulk)
        store(results, column, left)
        store(results, width + column, bulk + missing)
        store(results, 2 * width + column, shear + missing)
    return 0


@inline
def _imbalance(bulk: Lanes, shear: Lanes, families: Array) -> tuple[Lanes, Lanes]:
    """Each modulus over its next fixed-point iterate. Unlike their difference, this is nearly linear at percolation."""
    p_sum, bulk_sum, q_sum, shear_sum = _sums(bulk, shear, families)
    inverse = 1.0 / (bulk_sum * shear_sum)
    return bulk * p_sum * shear_sum * inverse, shear * q_sum * bulk_sum * inverse


@inline
def _clip(change: Lanes) -> Lanes:
    return where(change < -0.9, -0.9, where(change > 4.0, 4.0, change))


@kernel
def isotropic_self_consistent(table: Array, results: Array) -> None:
    """Families → bulk and shear that solve Σ x (Kᵢ - K) P = Σ x (Gᵢ - G) Q = 0, by Newton's method from Voigt.

    The shear modulus is 0 past percolation, where the bulk modulus is left to the caller, and infinite if the
    iteration fails.
    """
    width = table.shape[1]
    families = np.empty(table.shape[0] // 4 * FAMILY)
    nudge = 1e-5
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
            f, g = _imbalance(bulk, shear, families)
            if count == 0:  # One fixed-point step saves most samples one of Newton's.
                bulk, shear = where(active, bulk / f, bulk), where(active, shear / g, shear)
                continue
            # One derivative changes the bulk modulus alone; the other scales both, as they fall in a dry rock.
            f_bulk, g_bulk = _imbalance(bulk * (1 + nudge), shear, families)
            f_both, g_both = _imbalance(bulk * (1 + nudge), shear * (1 + nudge), families)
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
