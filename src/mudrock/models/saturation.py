"""Fluid substitution on logs: several fluids, mixed finely or in patches, in rows that may not all allow it."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mudrock import checks
from mudrock.checks import Array
from mudrock.elastic.algebra import tensor
from mudrock.elastic.material import Material, assemble, checked, constants_of, density_of, entry, reuss_bulk
from mudrock.elastic.part import Part, checked_parts
from mudrock.errors import InputError
from mudrock.models.averages.fluid_mixing import fluid_bulk, wood
from mudrock.models.averages.layers import backus
from mudrock.models.substitution import gassmann, gassmann_dry

_SAME = 1e-12  # Saturations this close differ by rounding alone, as 1 - 0.9 and 0.1 do.


class Substitution(NamedTuple):
    """The rock with its new fluids, and the `share` of the change that was made in each sample: 0 if none was.

    `too_soft` and `too_stiff` are 1 where a sample was left as it is because no dry frame could give it.
    """

    rock: Material
    share: Array
    too_soft: Array
    too_stiff: Array


def rock_from_logs(
    vp: ArrayLike,
    vs: ArrayLike,
    density: ArrayLike,
    epsilon: ArrayLike = np.nan,
    gamma: ArrayLike = np.nan,
    delta: ArrayLike = np.nan,
) -> Material:
    """The material of a vertical well's logs: VTI if there is any Thomsen log, whose gaps count as 0."""
    logs = [checks.numbers(*named) for named in (("epsilon", epsilon), ("gamma", gamma), ("delta", delta))]
    if all(log.ndim == 0 and np.isnan(log) for log in logs):
        return Material.from_velocities(vp, vs, density)
    epsilon, gamma, delta = (np.where(np.isnan(log), 0, log) for log in logs)
    return Material.from_thomsen(vp, vs, epsilon, gamma, delta, density)


def substitute_fluids(
    rock: Material,
    mineral: Material,
    porosity: ArrayLike,
    brine: Material,
    fluids: Sequence[Part],
    new_saturations: Sequence[ArrayLike],
    *,
    patchy: ArrayLike = 0,
    share: ArrayLike = 1,
) -> Substitution:
    """A measured rock at other saturations, by Gassmann's equation, or Brown and Korringa's if it is anisotropic.

    A sample is returned as it is if its saturations do not change, or if it lies outside the Reuss and Voigt bounds of
    its mineral and fluid, so that its dry frame would be impossible.

    Parameters
    ----------
    fluids
        The fluids beside brine, each with its share of the pores as measured. Brine fills the rest, and all are mixed
        finely. A fluid may be NaN in a sample that holds none of it, before or after.
    new_saturations
        The new share of the pores of each of `fluids`.
    patchy
        At 0 the new fluids are mixed finely, by Wood's equation. At 1 as much of the rock as can keeps its fluid, and
        the rest is in patches of one fluid each, too large to share a pressure. The P-wave modulus is then the harmonic
        mean of the patches', for any shape of them; in an anisotropic rock they are horizontal layers. Between 0 and 1
        the stiffness is interpolated: `patchiness` gives the value for a frequency.
    share
        How much of the change in stiffness and density is made. At 0 a sample needs nothing but `rock`.
    """
    porosity, pure, old, new = checked_change(rock, mineral, porosity, brine, fluids, new_saturations)
    patchy, share = checks.fraction("patchy", patchy), checks.fraction("share", share)
    given: tuple[Material | Array, ...] = (rock, mineral, porosity, patchy, share, *pure, *old, *new)
    checks.common_shape("The arguments", *(each.shape for each in given))

    in_place = wood(list(map(Part, pure, old)))
    with checks.collect_faults():  # The samples that have no frame are returned as such, and need no warning.
        dry = gassmann_dry(rock, mineral, in_place, porosity)
    excess = reuss_bulk(rock) - (1 - porosity) * mineral.bulk - porosity * in_place.bulk
    wanted = (share > 0) & (porosity > 0)
    stiff = wanted & (excess > checks.ROUNDING)
    soft = wanted & (excess <= checks.ROUNDING) & np.isnan(density_of(dry))
    same = reduce(np.logical_and, (np.abs(after - before) < _SAME for before, after in zip(old, new, strict=True)))
    share = np.where(same | stiff | soft | (porosity == 0), 0, share)

    filled = gassmann(dry, mineral, wood(list(map(Part, pure, new))), porosity)
    if np.any(patchy != 0):
        patches = [gassmann(dry, mineral, fluid, porosity) for fluid in pure]
        filled = _towards(filled, _in_patches(rock, patches, old, new), patchy)
    result = _towards(rock, filled, share)
    return Substitution(result, *(np.broadcast_to(1.0 * each, result.shape)[()] for each in (share, soft, stiff)))


def checked_change(
    rock: Material,
    mineral: Material,
    porosity: ArrayLike,
    brine: Material,
    fluids: Sequence[Part],
    new_saturations: Sequence[ArrayLike],
) -> tuple[Array, list[Material], list[Array], list[Array]]:
    """The porosity, the pure fluids with brine first, and their old and their new saturations."""
    parts = checked_parts(fluids)
    if not isinstance(new_saturations, Sequence | np.ndarray) or len(new_saturations) != len(parts):
        raise InputError(f"new_saturations must be a list of {len(parts)}: a number or an array for each of fluids.")
    old = _with_brine("the saturations in place", [part.fraction for part in parts])
    new = _with_brine("the new saturations", [checks.fraction("a new saturation", each) for each in new_saturations])
    porosity = checks.fraction("porosity", porosity)
    materials = checked("rock", rock), checked("mineral", mineral), checked("brine", brine)
    shapes = [each.shape for each in (*materials, *(part.material for part in parts))]
    checks.common_shape("The arguments", *shapes, *(each.shape for each in (porosity, *old, *new)))
    fluid_bulk("brine", brine)
    pure = [brine]
    for index, (part, before, after) in enumerate(zip(parts, old[1:], new[1:], strict=True)):
        fluid_bulk(f"fluids[{index}]", part.material)
        pure.append(_towards(brine, part.material, np.sign(before + after)))
    return porosity, pure, old, new


def _with_brine(name: str, saturations: Sequence[Array]) -> list[Array]:
    """Brine's saturation, then the others."""
    checks.common_shape(name.capitalize(), *(each.shape for each in saturations))
    total = sum(saturations, np.zeros(()))
    total = checks.reject(
        total > 1 + checks.ROUNDING, f"the sum of {name}", total, "saturations cannot exceed 1 in all"
    )
    return [np.maximum(1 - total, 0), *saturations]


def kept_and_added(old: Sequence[Array], new: Sequence[Array]) -> tuple[Array, list[Array]]:
    """The greatest share of the rock that can keep its fluid, and the share that each pure fluid must then fill."""
    pairs = list(zip(old, new, strict=True))
    ratios = (np.where(before < _SAME, 1, after / np.maximum(before, _SAME)) for before, after in pairs)
    kept = reduce(np.minimum, ratios, np.ones(()))
    return kept, [np.maximum(after - kept * before, 0) for before, after in pairs]


def _in_patches(rock: Material, patches: Sequence[Material], old: Sequence[Array], new: Sequence[Array]) -> Material:
    """The rock as measured, in layers with just enough of each pure patch to give the new saturations."""
    kept, added = kept_and_added(old, new)
    stack = backus([Part(rock, kept), *map(Part, patches, added)])
    if patches[0].symmetry != "isotropic":
        return stack
    # Layers of one shear modulus are isotropic together, as is any other arrangement of them.
    shear = entry(rock, "c44")
    return assemble("isotropic", (entry(stack, "c33") - 4 / 3 * shear, shear), density_of(stack))


def _towards(start: Material, end: Material, share: Array) -> Material:
    """Stiffness and density this share of the way to `end`: at 0 those of `start` exactly, even if `end` is NaN."""
    symmetry = tensor.lowest(start.symmetry, end.symmetry)

    def moved(first: Array, last: Array, weight: Array) -> Array:
        return np.where(weight == 0, first, first + weight * (last - first))

    weight = share[..., None, None] if symmetry == "general" else share
    pairs = zip(constants_of(start, symmetry), constants_of(end, symmetry), strict=True)
    constants = tuple(moved(first, last, weight) for first, last in pairs)
    return assemble(symmetry, constants, moved(density_of(start), density_of(end), share))
