"""The differential effective medium (DEM)."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from mudrock import checks
from mudrock.checks import Array, Mask
from mudrock.elastic.algebra import tensor
from mudrock.elastic.material import (
    Material,
    assemble,
    checked,
    constants_of,
    from_kelvin,
    is_lossy,
    kelvin_of,
    vti_constants,
)
from mudrock.elastic.part import Part, checked_parts, filled_density, included_fraction, revised
from mudrock.errors import InputError
from mudrock.models.averages.bounds import harmonic, reuss
from mudrock.models.inclusions import lossy, spread
from mudrock.models.inclusions.consistent import self_consistent
from mudrock.models.inclusions.families import Inclusions, Picker, effort, fluid, replaced, without
from mudrock.models.inclusions.members import Members, is_liquid, slips, solve_over_members
from mudrock.models.inclusions.paths import along_paths

_FAILURE = "DEM found no solution: the host is not a stable solid, or the rock grew too anisotropic to resolve"
_FALLS = 14  # times that a stiffness falls by e on its way to a millionth


def dem(
    host: Material,
    parts: Sequence[Part],
    critical_porosity: ArrayLike | None = None,
    critical_phase: Material | None = None,
) -> Material:
    """Add inclusions to a host a little at a time, each time into the rock made so far.

    `(1 - y) dC/dy = Σ w (Cᵢ - C) Tᵢ`, for the strain concentration T of each part and its share w of all that is
    added (Berryman 1992; McLaughlin 1977 for any symmetry). Parts go in together, so their order is of no account.
    The host stays connected, and a fluid host gives the Reuss average. Fluid inclusions are isolated, as at
    ultrasonic frequency: for low frequency, add `VOID` and then use `gassmann`. Materials may be lossy if the
    parts are spheroids, all random in an isotropic rock or all aligned in a VTI one.

    Parameters
    ----------
    parts
        Their fractions are of the finished rock; the host fills the rest.
    critical_porosity
        The porosity φc at which the rock falls apart (Moyano et al. 2012). The parts are then the pores: they keep
        their shapes but are filled with the critical phase, up to the fraction φ/φc. Above φc the rock is the
        critical phase diluted with more pore fluid, by the Reuss average. Density follows from the real parts.
    critical_phase
        The rock at critical porosity. By default, the Reuss suspension of the host in the pore fluid.
    """
    checked("host", host, lossy=True)
    parts = checked_parts(parts, lossy=True)
    added = included_fraction(parts)
    density = filled_density(host, parts, added)
    if critical_porosity is None and critical_phase is not None:
        raise InputError("critical_phase needs critical_porosity, the porosity at which the rock is that phase.")
    if not parts:
        return host
    shares = _shares(parts, added)
    if critical_porosity is None:
        return _grown(host, parts, shares, added, density)

    critical = checks.positive("critical_porosity", checks.fraction("critical_porosity", critical_porosity))
    checks.common_shape("The arguments", critical.shape, density.shape)
    filling = reuss([revised(part, fraction=share) for part, share in zip(parts, shares, strict=True)])
    if critical_phase is None:
        critical_phase = reuss([Part(host, 1 - critical), Part(filling, critical)])
    pores = [revised(part, material=checked("critical_phase", critical_phase, lossy=True)) for part in parts]
    rock = _grown(host, pores, shares, np.minimum(added / critical, 1), density)
    loose = added > critical
    if not loose.any():
        return rock
    excess = np.where(loose, added - critical, 0) / np.where(loose, 1 - critical, 1)
    # Where it is loose, `rock` is the critical phase, turned as the pores turn it.
    diluted = reuss([Part(rock, 1 - excess), Part(filling, excess)])
    return replaced(rock, loose, diluted)


def _shares(parts: Sequence[Part], added: Array) -> list[Array]:
    if len(parts) == 1:
        return [np.ones(())]
    nothing = added == 0  # Then any shares will do.
    whole = sum(part.fraction for part in parts) + nothing * len(parts) + 0 * added
    return [(part.fraction + nothing) / whole for part in parts]


def _grown(host: Material, parts: Sequence[Part], shares: Sequence[Array], added: Array, density: Array) -> Material:
    inclusions = Inclusions(parts, shares, host)
    no_host = checks.extremes(added)[1] == 1
    partial = np.where(added == 1, 0, added) if no_host else added
    if is_lossy(host, *(part.material for part in parts)):
        rock = lossy.grown(host, inclusions, -np.log1p(-partial), density, _FAILURE)
    else:
        rock = along_paths(_one_by_one, inclusions, partial, density)
    if not no_host:
        return rock
    # With no host left, DEM has reached its fixed point: the self-consistent mixture of the parts.
    filled = (added == 1) & ~np.isnan(rock.bulk)
    if all(part.material is parts[0].material for part in parts) and parts[0].material.symmetry == "isotropic":
        return replaced(rock, filled, parts[0].material)
    only = np.where(filled, 1, np.nan)
    mixture = self_consistent([revised(part, fraction=only * share) for part, share in zip(parts, shares, strict=True)])
    return replaced(rock, filled, mixture)


def _one_by_one(inclusions: Inclusions, added: Array, density: Array) -> Material:
    host, span = cast(Material, inclusions.host), -np.log1p(-added)
    if inclusions.kernel in ("isotropic", "vti"):
        return _along_lanes(host, inclusions, span, density)
    inclusions.shares[0] = inclusions.shares[0] + 0 * span  # The samples, and the missing ones, include span's.
    return (_spread if inclusions.kernel == "spread" else _general)(host, inclusions, span, density)


def _liquid_bulk(bulk: Array, left: Array, inclusions_bulk: Array) -> Array:
    """Once a rock has no shear, the rest of the path is a Reuss average."""
    return harmonic([bulk, inclusions_bulk], [np.exp(-left), -np.expm1(-left)])


def _along_lanes(host: Material, inclusions: Inclusions, span: Array, density: Array) -> Material:
    from mudrock.kernels.feeding import over_samples

    start = constants_of(host, inclusions.symmetry)
    rows = [span, *start, *inclusions.rows()]
    if inclusions.kernel == "isotropic":
        from mudrock.kernels.inclusions.isotropic_dem import isotropic_dem

        left, *constants = over_samples(isotropic_dem, rows, 3)
    else:
        from mudrock.kernels.inclusions.vti import vti_dem

        left, *constants = over_samples(
            vti_dem, rows, 6, chunk=4096, effort=lambda rows: effort(rows[0], rows[6::7], rows[7::7])
        )
    rock = assemble(inclusions.symmetry, tuple(constants), density)
    if not checks.extremes(left)[1] > 0:
        return rock
    bulk = constants[0] if inclusions.kernel == "isotropic" else tensor.vti_moduli(*constants)[0][0]
    rock = replaced(rock, left > 0, fluid(_liquid_bulk(bulk, left, inclusions.suspension_bulk())))
    return without(rock, np.isinf(left), _FAILURE)


def _spread(host: Material, inclusions: Inclusions, span: Array, density: Array) -> Material:
    """A level is checked on the host, and again on the result."""
    from mudrock.kernels.inclusions.spread import spread_dem

    start, inclusions_bulk = vti_constants(host), cache(inclusions.suspension_bulk)

    def solve(coarse: spread.Level, fine: spread.Level, pick: Picker) -> tuple[Array, Mask]:
        def resolved(rocks: Array) -> Mask:
            rate, error = spread.rate_and_error(rocks, coarse, fine)
            # An error in the rate adds up along the path, until the stiffness is gone.
            return error * spans <= spread.AGREEMENT * np.maximum(1, rate * spans / _FALLS)

        spans, hosts = pick(span), np.array([pick(values) for values in start])
        results = spread.solved(spread_dem, [np.where(resolved(hosts), spans, np.nan), *hosts], coarse)
        left, rocks = results[0], results[1:]
        rocks[:, np.isinf(left)] = np.nan
        confirmed = resolved(np.where(left == 0, rocks, np.nan))
        if (liquid := left > 0).any():
            bulk = _liquid_bulk(tensor.vti_moduli(*rocks)[0][0], left, pick(inclusions_bulk()))
            rocks[:, liquid] = np.outer([1, 1, 0, 0, 1], bulk[liquid])
        return rocks, confirmed

    rock, left = spread.solve_spread(inclusions, solve, density)
    return inclusions.completed(rock, left, lambda: _general(host, inclusions, span, density))


def _general(host: Material, inclusions: Inclusions, span: Array, density: Array) -> Material:
    from mudrock.kernels.inclusions.general import general_dem
    from mudrock.kernels.threads import interruptibly

    hosts, inclusions_bulk = kelvin_of(host), inclusions.suspension_bulk()

    def solve(members: Members, pick: Picker) -> Array:
        left, rocks = pick(span), np.ascontiguousarray(pick(hosts, 2))
        left[slips(rocks) & (left > 0)] = np.nan
        solid = ~is_liquid(rocks) & (left > 0)
        spans, grown = left[solid], rocks[solid]
        interruptibly(general_dem, spans, grown, tuple(members.select(solid)))
        left[solid], rocks[solid] = spans, grown
        bulk = _liquid_bulk(tensor.isotropic_part(rocks)[0], left, pick(inclusions_bulk))
        rocks[left > 0] = tensor.isotropic_kelvin(bulk, 0 * bulk)[left > 0]
        rocks[~np.isfinite(left)] = np.nan
        return rocks

    kelvin, failed = solve_over_members(inclusions, solve)
    return without(from_kelvin(kelvin, density, inclusions.symmetry), failed, _FAILURE)
