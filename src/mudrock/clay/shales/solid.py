"""The solid of a shale: leaves of clay and kerogen, turned towards bedding, among grains of silt and carbonate."""

from functools import cache

import numpy as np

from mudrock.checks import Array
from mudrock.clay.bound_water import constituents
from mudrock.clay.shales.composition import Composition
from mudrock.elastic.material import Material, assemble, vti_constants
from mudrock.elastic.part import Part
from mudrock.elastic.texture import Fibre, Listed, Texture
from mudrock.errors import InputError
from mudrock.library.minerals import mineral
from mudrock.models.averages.bounds import hill
from mudrock.models.averages.layers import backus
from mudrock.models.averages.polycrystals import textured
from mudrock.models.inclusions.consistent import self_consistent

_SETTLED_CLAY, _SETTLED_GRAINS = 0.78, 0.4  # porosities at deposition
_CLAY_DENSITY = 2.7  # g/cm³: between kaolinite's and illite's


@cache
def usual_sheet() -> Material:
    """Qin's dry illite-smectite, with the density of a mixture of clays."""
    return assemble("vti", vti_constants(constituents(None, None)[0]), np.array(_CLAY_DENSITY))


@cache
def usual_silt() -> Material:
    """Quartz with a quarter of feldspar."""
    return hill([Part(mineral("quartz"), 0.75), Part(mineral("orthoclase"), 0.25)])


def fabric(
    made_of: Composition, texture: Texture | None, settled_clay: Array | float = 1 / (1 - _SETTLED_CLAY)
) -> Fibre:
    """The texture of the leaves: a given one averaged about x3, or else what compaction has made of a random one.

    Grains settle more densely than clay does, so a silty mud has compacted less, and is less well aligned.
    `settled_clay` is the volume of the freshly settled clay, per volume of its solid.
    """
    if texture is None:
        settled = made_of.platy * settled_clay + (1 - made_of.platy) / (1 - _SETTLED_GRAINS)
        texture = Texture.compaction(np.maximum((1 - made_of.porosity) * settled, 1))
    elif isinstance(texture, Listed):
        moments = np.polynomial.legendre.legvander(texture.matrices()[:, 2, 2], 4).T @ texture.weights
        texture = Texture.legendre(moments[2], moments[4])
    if not isinstance(texture, Fibre):
        raise InputError(f"texture must be a Texture, such as Texture.compaction(3), not {texture!r:.60}.")
    return texture


def solid(
    made_of: Composition,
    bound_water: Array,
    texture: Fibre,
    lens_shape: Array,
    sheet: Material,
    kerogen: Material,
    silt: Material,
) -> Material:
    """All of the rock but its free pores. `bound_water` is a volume per volume of the dry solid."""
    stacked, whole = made_of.platy + bound_water, 1 + bound_water
    none = stacked == 0  # Then any leaf will do.
    layers = ((sheet, made_of.clay + none), (constituents(None, None)[1], bound_water), (kerogen, made_of.kerogen))
    leaf = backus([Part(material, volume / (stacked + none)) for material, volume in layers])
    # Leaves slide on one another, so they share a stress rather than a strain.
    lenses = Part(textured(leaf, texture, "reuss"), stacked / whole, lens_shape, orientation="aligned")
    grains = [Part(silt, made_of.silt / whole), Part(mineral("calcite"), made_of.carbonate / whole)]
    return self_consistent([lenses, *grains])
