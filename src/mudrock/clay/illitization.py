"""A shale whose smectite turns to illite and sets its bound water free (Qin, Han & Yan 2016).

Volumes follow the paper's bookkeeping. Outside its pores of free water, the clay holds the share `x = t / (10 Å + t)`
of bound water; the rest is dry sheets and, once water has been released and kept, cracks. Drainage shrinks the clay
with its porosity φ unchanged. So the release `r` per initial volume outside the pores, of which the share `d` drains,
obeys `x₀ - r = x (1 - d r)`.
"""

from __future__ import annotations

from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mudrock import checks
from mudrock.checks import Array
from mudrock.clay.bound_water import SHEET, constituents, hydrated_smectite, water_share
from mudrock.clay.pressure import full_overpressure
from mudrock.clay.shales.mudstone import mudstone
from mudrock.clay.shales.solid import usual_silt
from mudrock.elastic.algebra.tensor import apply, lowest, vti_inverse, vti_kelvin, vti_root
from mudrock.elastic.material import (
    VOID,
    Material,
    assemble,
    checked,
    constants_of,
    density_of,
    from_kelvin,
    kelvin_of,
    vti_constants,
)
from mudrock.elastic.part import Part
from mudrock.elastic.texture import Texture
from mudrock.errors import InputError, ModelWarning
from mudrock.library.fluids import brine
from mudrock.library.minerals import mineral
from mudrock.models.averages.fluid_mixing import fluid_bulk
from mudrock.models.averages.polycrystals import textured
from mudrock.models.inclusions.differential import dem

_SMECTITE = 5  # Å of bound water in a pure smectite: two layers of molecules
_WIDEST = 11  # Å: the paper gives smectite a basal spacing of at most 21.


class IllitizedShale(NamedTuple):
    """The rock, and where its water is. Porosities are shares of its present volume."""

    material: Material
    progress: Array
    """The share of the initial bound water that has been released."""
    free_porosity: Array
    """Free water in the rounded pores."""
    crack_porosity: Array
    """Released water that has stayed."""
    bound_porosity: Array
    volume: Array
    """Present volume over initial volume."""
    expelled: Array
    """The mass of water that has left, in g per cm³ of the initial rock."""


def illitized_shale(
    porosity: ArrayLike,
    initial_interlayer: ArrayLike,
    interlayer: ArrayLike,
    drained: ArrayLike,
    *,
    water: Material | None = None,
    compaction: ArrayLike = 4,
    sharpening: ArrayLike = 1,
    silt: ArrayLike = 0,
    pore_aspect_ratio: ArrayLike = 0.6,
    crack_aspect_ratio: ArrayLike = 0.01,
    sheet: Material | None = None,
    bound_water: Material | None = None,
    silt_mineral: Material | None = None,
    average: Literal["voigt", "reuss", "hill", "geometric"] = "hill",
    conserve_mass: bool = True,
    texture: Texture | None = None,
    initial_rock: Material | None = None,
    fracture_limit: ArrayLike | None = None,
    pore_compressibility: ArrayLike = 1,
    matrix: Literal["qin", "mudstone"] = "qin",
    effective_pressure: ArrayLike = 30,
) -> IllitizedShale:
    """A shale part of the way from smectite to illite, between Qin's fluid expansion and fluid loss.

    `dem` adds aligned water-filled pores to `hydrated_smectite`, and then the cracks that released water opens. A
    compaction texture spreads that domain over orientations, and `dem` adds the silt as spheres.

    Parameters
    ----------
    porosity
        Free water at the start, without the bound water.
    initial_interlayer, interlayer
        In Å, at the start and now. A pure clay's bound-water porosity is `(1 - porosity) t / (10 + t)` at both times.
        Where cracks take up part of that volume, `interlayer` is therefore less than the water on each sheet.
        `remaining_interlayer` gives it from the reaction's progress.
    drained
        The share of the released water that escapes: 0 is fluid expansion, at constant volume; 1 is fluid loss.
    water
        The pore fluid, by default `brine(80, 30)` as in the paper.
    compaction, sharpening
        The factor of `Texture.compaction` at the start. It is divided by the clay's relative volume to the power
        `sharpening`: 1 for uniaxial compaction, 0 to hold the texture.
    silt
        The share of silt in the initial volume outside the free water. `silt_mineral` is quartz by default.
    average
        The average over orientations, as for `textured`.
    conserve_mass
        If False, the cracks weigh as free water does, as in the paper, and the surplus counts as expelled.
    texture
        The clay's present texture, such as a measured one, in place of `compaction` and `sharpening`.
    initial_rock
        The rock before the reaction, such as a `shale` whose total porosity is this free and bound water. It then
        changes as this model's own rock does: its stiffness in the same proportion, its mass and volume alike.
    fracture_limit, pore_compressibility
        As for `overpressure`. A rock that would pass the limit leaks: with the same water released, as much more
        drains as holds it at the limit.
    matrix, effective_pressure
        The rock between the cracks: the paper's, or the far softer `mudstone` of the recipe `shale`, at this effective
        pressure in MPa. That has the present free and bound water as its porosity, and its clay is smectite in the
        proportion of the bound water to 5 Å, and otherwise illite. The cracks soften it in the same proportion as they
        do the paper's rock. Its sheets weigh as illite's do throughout, and its silt holds feldspar.
    """
    water = brine(80, 30) if water is None else water
    fluid_bulk("water", water)
    realistic, own_sheet = checks.choice("matrix", matrix, ("qin", "mudstone")) == "mudstone", sheet
    sheet, bound_water = constituents(sheet, bound_water)
    usual_grain = usual_silt() if realistic else mineral("quartz")
    grain = usual_grain if silt_mineral is None else checked("silt_mineral", silt_mineral)
    porosity, silt, drained = (
        _below_one("porosity", porosity),
        _below_one("silt", silt),
        checks.fraction("drained", drained),
    )
    start, now = water_share("initial_interlayer", initial_interlayer), water_share("interlayer", interlayer)
    compaction, sharpening = checks.positive("compaction", compaction), checks.non_negative("sharpening", sharpening)
    numbers = (porosity, silt, drained, start, now, compaction, sharpening, water, sheet, bound_water, grain)
    checks.common_shape("The arguments", *(each.shape for each in numbers))
    if (start > water_share("", _WIDEST)).any():
        message = f"initial_interlayer is over {_WIDEST} Å, more than smectite holds. Is it the basal spacing?"
        checks.warn(message, ModelWarning)
    rule = "it cannot exceed initial_interlayer"
    gained = checks.reject(now > start + 1e-12, "interlayer", checks.numbers("interlayer", interlayer), rule)
    release = np.maximum(start - now, 0) / (1 - drained * now) + 0 * gained

    # Volumes per initial volume of rock.
    clay, grains = (1 - porosity) * (1 - silt), (1 - porosity) * silt
    if fracture_limit is not None:
        limit = checks.non_negative("fracture_limit", fracture_limit)
        full = full_overpressure(water, bound_water, pore_compressibility)
        checks.common_shape("The arguments", limit.shape, full.shape, release.shape, clay.shape)
        drained = np.maximum(drained, _leak(porosity, clay, release, limit / np.maximum(full, limit + 1e-9)))
    shrinkage = 1 - drained * release
    sheets, bound = clay * (1 - start), clay * np.maximum(start - release, 0)
    cracks, pores = clay * release * (1 - drained), porosity * shrinkage
    volume = sheets + bound + cracks + pores + grains

    def built(bound: Array, cracks: Array, pores: Array, shrinkage: Array | float) -> Material:
        domain = sheets + bound + cracks + pores
        rock = hydrated_smectite(SHEET * bound / sheets, sheet=sheet, bound_water=bound_water)
        rock = dem(rock, [Part(water, pores / (domain - cracks), pore_aspect_ratio, orientation="aligned")])
        rock = dem(rock, [Part(water, cracks / domain, crack_aspect_ratio, orientation="aligned")])
        rock = textured(rock, texture or Texture.compaction(compaction / shrinkage**sharpening), average)
        return dem(rock, [Part(grain, grains / (domain + grains))]) if silt.any() else rock

    rock = built(bound, cracks, pores, shrinkage)
    if realistic:
        smectite = np.minimum(SHEET * bound / sheets / _SMECTITE, 1)
        uncracked = mudstone(
            (pores + bound) / (volume - cracks),
            sheets / (sheets + grains),
            smectite=smectite,
            illite=1 - smectite,
            effective_pressure=effective_pressure,
            water=water,
            sheet=own_sheet,
            silt_mineral=grain,
            texture=texture,
            pores=[Part(VOID, 1, pore_aspect_ratio, orientation="aligned")],
        )
        softened = _in_proportion(uncracked, built(bound, 0 * cracks, pores, shrinkage), rock)
        rock = from_kelvin(softened, density_of(rock), lowest(uncracked.symmetry, rock.symmetry))
    free, dense = density_of(water), density_of(bound_water)
    kept = cracks * (dense if conserve_mass else free)
    mass = sheets * density_of(sheet) + grains * density_of(grain) + bound * dense + pores * free + kept
    rock = assemble(rock.symmetry, constants_of(rock, rock.symmetry), mass / volume)
    expelled = clay * release * dense - kept + (porosity - pores) * free
    if initial_rock is not None:
        if realistic:
            raise InputError('initial_rock takes the place of the matrix, so it cannot go with matrix="mudstone".')
        first = checked("initial_rock", initial_rock)
        checks.common_shape("initial_rock and the other arguments", first.shape, rock.shape)
        change = _in_proportion(first, built(clay * start, 0 * cracks, porosity, 1), rock)
        rock = from_kelvin(change, (density_of(first) - expelled) / volume, lowest(first.symmetry, rock.symmetry))
    amounts = (release / (start + (start == 0)), pores / volume, cracks / volume, bound / volume, volume, expelled)
    return IllitizedShale(rock, *(np.broadcast_to(values, rock.shape)[()] for values in amounts))


def remaining_interlayer(initial_interlayer: ArrayLike, progress: ArrayLike, drained: ArrayLike) -> Array:
    """The `interlayer` of `illitized_shale`, in Å, once the share `progress` of the bound water has been released.

    With full drainage it is `initial_interlayer × (1 - progress)`. With less it is smaller, as cracks take up room.
    """
    start = water_share("initial_interlayer", initial_interlayer)
    progress, drained = checks.fraction("progress", progress), checks.fraction("drained", drained)
    checks.common_shape("The arguments", start.shape, progress.shape, drained.shape)
    now = start * (1 - progress) / (1 - drained * progress * start)
    return (SHEET * now / (1 - now))[()]


def _in_proportion(rock: Material, before: Material, after: Material) -> Array:
    """The stiffness of `rock`, times `after` over `before`. Taken symmetrically by square roots, it stays stable."""
    if lowest(rock.symmetry, before.symmetry) == "vti":
        factor = vti_kelvin(*vti_root(*vti_constants(rock))) @ vti_kelvin(
            *vti_inverse(*vti_root(*vti_constants(before)))
        )
    else:
        factor = apply(np.sqrt, kelvin_of(rock)) @ apply(lambda values: values**-0.5, kelvin_of(before))
    return factor @ kelvin_of(after) @ factor.mT


def _leak(porosity: Array, clay: Array, release: Array, most: Array) -> Array:
    """The least drained share `d` at which released water is at most the share `most` of the free water.

    It solves `clay r (1 - d) (1 - most) = most φ (1 - d r)`.
    """
    kept, room = clay * release * (1 - most), most * porosity
    return np.maximum(kept - room, 0) / np.maximum(kept - room * release, 1e-300)


def _below_one(name: str, values: ArrayLike) -> Array:
    share = checks.fraction(name, values)
    return checks.reject(share == 1, name, share, "a shale must hold some clay")
