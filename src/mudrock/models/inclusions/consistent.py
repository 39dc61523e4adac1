"""The self-consistent scheme."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np

from mudrock import checks
from mudrock.checks import Array, Mask
from mudrock.elastic.algebra import tensor
from mudrock.elastic.algebra.tensor import Symmetry
from mudrock.elastic.material import Material, assemble, from_kelvin, is_lossy, kelvin_of
from mudrock.elastic.part import Part, checked_parts, mean_density, whole_fractions
from mudrock.elastic.texture import Fibre
from mudrock.kernels.inclusions.limits import FLUID, SOFTEST
from mudrock.models.inclusions import lossy, spread
from mudrock.models.inclusions.families import Inclusions, Picker, fluid, replaced, without
from mudrock.models.inclusions.members import Members, response, slips, solve_over_members

_FAILURE = "the self-consistent iteration did not converge"
_NUDGE = 1e-5
_AMPLE = 24  # polar nodes with which a failure to settle is no longer put down to too few
_NEWTON = 1e10  # a pseudo-time step so long that the iteration is Newton's


def self_consistent(parts: Sequence[Part]) -> Material:
    """The medium in which the parts, each embedded alone, scatter nothing on average (Berryman 1980).

    `Σ x (Cᵢ - C) Tᵢ = 0`, for the strain concentration T of each part in the medium C itself. No part is the host,
    and the fractions sum to 1. Past the percolation threshold (for spheres, 50% voids or 60% fluid; far less for
    cracks) the shear modulus is 0 and the bulk modulus is the Reuss average. Materials may be lossy, as in `dem`.
    """
    parts = checked_parts(parts, lossy=True)
    shares = whole_fractions(parts)
    density = mean_density([part.material for part in parts], shares)
    inclusions = Inclusions(parts, shares)
    if is_lossy(*(part.material for part in parts)):
        return lossy.settled(inclusions, lambda: self_consistent([*map(lossy.elastic_twin, parts)]), density, _FAILURE)
    solvers = {"isotropic": _isotropic, "vti": _aligned, "spread": _spread, "general": _general}
    return solvers[inclusions.kernel](inclusions, density)


def _isotropic(inclusions: Inclusions, density: Array) -> Material:
    from mudrock.kernels.feeding import over_samples
    from mudrock.kernels.inclusions.isotropic import isotropic_self_consistent

    bulk, shear = over_samples(isotropic_self_consistent, inclusions.rows(), 2)
    rock = assemble("isotropic", (bulk, shear), density)
    least, most = checks.extremes(shear)
    if least == 0:
        rock = replaced(rock, shear == 0, fluid(inclusions.suspension_bulk()))
    return without(rock, np.isinf(shear), _FAILURE) if most == np.inf else rock


def _aligned(inclusions: Inclusions, density: Array) -> Material:
    """The vector kernel takes the samples that are plainly solid, and leaves the rest to the careful iteration."""
    from mudrock.kernels.feeding import over_samples
    from mudrock.kernels.inclusions.vti import vti_self_consistent

    rows = inclusions.rows()
    constants = over_samples(vti_self_consistent, rows, 5, chunk=4096)
    rock, left = assemble("vti", tuple(constants), density), np.isnan(constants[0])
    if left.any():
        left &= ~np.isnan(sum(rows))  # A missing sample has nothing to solve.
    return inclusions.completed(rock, left, lambda: _general(inclusions, density))


def _spread(inclusions: Inclusions, density: Array) -> Material:
    from mudrock.kernels.inclusions.spread import spread_self_consistent

    own = [(family.orientation, kelvin_of(family.material)) for family in inclusions.families]
    means = [tensor.vti_part(texture.average(c) if isinstance(texture, Fibre) else c) for texture, c in own]
    upper = [sum(x * c for x, c in zip(inclusions.shares, row, strict=True)) for row in zip(*means, strict=True)]

    def solve(coarse: spread.Level, fine: spread.Level, pick: Picker) -> tuple[Array, Mask]:
        voigt = np.array([pick(values) for values in upper])
        hopeful = spread.rate_and_error(voigt, coarse, fine)[1] <= 10 * spread.AGREEMENT
        rocks = spread.solved(spread_self_consistent, np.where(hopeful, voigt, np.nan), coarse)
        # Towards percolation, the same imbalance moves the rock ever further.
        error = spread.rate_and_error(rocks, coarse, fine)[1] * voigt[2:4]
        percolating = hopeful & np.isnan(rocks[0]) & (coarse.nodes.shape[1] >= _AMPLE)
        return rocks, (error <= spread.AGREEMENT * rocks[2:4]).all(axis=0) | percolating

    return inclusions.completed(*spread.solve_spread(inclusions, solve, density), lambda: _general(inclusions, density))


def _general(inclusions: Inclusions, density: Array) -> Material:
    suspension = cache(inclusions.suspension_bulk)  # Only samples past percolation need it.

    def solve(members: Members, pick: Picker) -> Array:
        turned = members.turns @ members.stiffness[:, members.owners] @ members.turns.mT
        voigt = tensor.project(np.einsum("nm,nmij->nij", members.shares, turned), inclusions.symmetry)
        voigt[slips(voigt)] = np.nan
        rocks, percolated = _settle(
            voigt, inclusions.symmetry, lambda hosts, rows: response(inclusions, hosts, members.select(rows))[0]
        )
        if percolated.any():
            bulk = pick(suspension())[percolated]
            rocks[percolated] = tensor.isotropic_kelvin(bulk, 0 * bulk)
        return rocks

    kelvin, failed = solve_over_members(inclusions, solve)
    return without(from_kelvin(kelvin, density, inclusions.symmetry), failed, _FAILURE)


@cache
def _nudges(symmetry: Symmetry) -> tuple[Array, Array]:
    """The identity, then a small factor along each matrix of the symmetry's basis; and their inverses."""
    nudges = tensor.apply(np.exp, np.concatenate([np.zeros((1, 6, 6)), _NUDGE / 2 * tensor.basis(symmetry)]))
    return nudges, np.asarray(np.linalg.inv(nudges), dtype=float)


def _settle(start: Array, symmetry: Symmetry, scattering: Callable[[Array, Any], Array]) -> tuple[Array, Any]:
    """Follow dC/dt = scattering(C) to rest by implicit steps that lengthen into Newton's method.

    Each step is C → √C exp(X) √C, so C stays positive, and the residual is taken relative to C, so that C = 0 is
    not a root that attracts. Returns the matrices (NaN where this fails) and the samples that lost all shear.
    """
    rocks = start.copy()
    scale = np.trace(start, axis1=1, axis2=2)
    percolated = np.zeros(len(start), dtype=bool)
    pace = np.full(len(start), _NEWTON)
    nudges, unnudges = _nudges(symmetry)
    basis = tensor.basis(symmetry).reshape(-1, 36)
    rows = np.arange(len(start))
    for _ in range(200):
        values, vectors = tensor.eigen(rocks[rows])
        # Among needles the softest shear sinks into rounding error long before the stiffest is gone.
        limit = np.where(values[:, 0] < 1e-10 * scale[rows], SOFTEST, FLUID)
        lost = 10 * tensor.isotropic_part(rocks[rows])[1] <= limit * scale[rows]
        percolated[rows[lost]] = True
        going = ~lost & ~np.isnan(values[:, 0])
        rows, values, vectors = rows[going], values[going], vectors[going]
        if not rows.size:
            break
        values = np.sqrt(np.maximum(values, 1e-16 * values[:, -1:]))
        root = tensor.compose(values, vectors)
        factors = root[:, None] @ nudges
        inverses = unnudges @ tensor.compose(1 / values, vectors)[:, None]
        relative = inverses @ scattering(factors @ factors.mT, rows) @ inverses.mT
        residuals = basis @ relative.reshape(len(rows), -1, 36).mT
        residual, jacobian = residuals[..., :1], (residuals[..., 1:] - residuals[..., :1]) / _NUDGE
        step, pace[rows] = _implicit_step(residual, jacobian, np.minimum(100 * pace[rows], _NEWTON))
        moved = root @ tensor.apply(np.exp, (step[:, None] @ basis).reshape(-1, 6, 6)) @ root
        change = np.abs(moved - rocks[rows]).max(axis=(1, 2))
        settled = (pace[rows] >= 1e4) & ((np.linalg.norm(step, axis=1) < 1e-6) | (change < 1e-10 * scale[rows]))
        rocks[rows] = moved
        rows = rows[~settled]
    rocks[rows] = np.nan
    return rocks, percolated


def _implicit_step(residual: Array, jacobian: Array, pace: Array) -> tuple[Array, Array]:
    """The longest step, up to `pace`, that runs with the flow and changes no stiffness more than a few times."""
    step = np.full(residual.shape[:2], np.nan)
    rows = np.flatnonzero(np.isfinite(jacobian).all(axis=(1, 2)))
    for _ in range(80):
        system = np.eye(residual.shape[1]) / pace[rows, None, None] - jacobian[rows]
        trial = tensor.solve(system, residual[rows])[..., 0]
        good = (np.linalg.norm(trial, axis=1) <= 2.5) & (np.linalg.slogdet(system)[0] > 0)
        step[rows[good]] = trial[good]
        rows = rows[~good]
        if not rows.size:
            break
        pace[rows] /= 3
    return step, pace
