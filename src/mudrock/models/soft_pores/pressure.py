"""A measured rock at another effective pressure."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mudrock import checks
from mudrock.checks import Array
from mudrock.elastic.algebra import tensor
from mudrock.elastic.material import VOID, Material, assemble, checked, constants_of, density_of, from_kelvin, kelvin_of
from mudrock.elastic.part import Part, checked_parts
from mudrock.models.averages.fluid_mixing import wood
from mudrock.models.soft_pores.closure import still_open
from mudrock.models.substitution import gassmann, gassmann_dry

# Fitted to 74 brine-saturated sandstone plugs at 5 to 60 MPa. benchmarks/stress.py fits all three again.
SOFT_COMPLIANCE = 0.81
"""The compliance of the soft pores at no pressure, over that of the frame's other flaws."""
CLOSURE_PRESSURE = 14.5
"""In MPa."""
SENSITIVITY_LOG_SD = 0.51
"""The standard deviation from rock to rock of the natural logarithm of `sensitivity`, whose median is 1."""


class Pressured(NamedTuple):
    """The rock at its new pressure. `no_frame` is 1 where no dry frame could give it, so that only shear changed."""

    rock: Material
    no_frame: Array


def change_pressure(
    rock: Material,
    mineral: Material,
    porosity: ArrayLike,
    fluids: Sequence[Part],
    effective_pressure: ArrayLike,
    new_effective_pressure: ArrayLike,
    *,
    new_fluids: Sequence[Part] | None = None,
    grains: Material | None = None,
    sensitivity: ArrayLike = 1,
    closure_pressure: ArrayLike = CLOSURE_PRESSURE,
) -> Pressured:
    """A measured rock whose soft pores have opened or closed with a change of effective pressure.

    The dry frame is Gassmann's. For its bulk and its shear modulus, the excess compliance `1/M - 1/((1 - φ) M_grains)`
    is in proportion to `1 + sensitivity × SOFT_COMPLIANCE × exp(-P / closure_pressure)`. So a soft rock changes most,
    no rock passes its Voigt bound, and two changes in turn equal their sum. An anisotropic frame is scaled by the
    factors of its Hill moduli. Porosity stays, and a sample whose pressure does not change is returned as it is.

    Parameters
    ----------
    fluids, new_fluids
        The pore fluids with their saturations, as measured and at the new pore pressure. By default they do not change.
        They are mixed finely. A fluid may be NaN in a sample that holds none of it. A dry plug holds `VOID`.
    effective_pressure, new_effective_pressure, closure_pressure
        In MPa.
    grains
        The minerals that would bear the load if the rock had no flaws; by default `mineral`. The default law was fitted
        with the clay left out, since clay at the contacts is one of the flaws.
    sensitivity
        A factor on the default law, which is that of sandstone cores.
    """
    before = checks.non_negative("effective_pressure", effective_pressure)
    after = checks.non_negative("new_effective_pressure", new_effective_pressure)
    soft = SOFT_COMPLIANCE * checks.non_negative("sensitivity", sensitivity)
    porosity, closure = checks.fraction("porosity", porosity), checks.positive("closure_pressure", closure_pressure)
    grains = checked("mineral", mineral) if grains is None else checked("grains", grains)
    parts = checked_parts(fluids), checked_parts(fluids if new_fluids is None else new_fluids)
    materials = checked("rock", rock), mineral, grains, *(part.material for each in parts for part in each)
    shapes = [each.shape for each in (before, after, soft, porosity, closure)]
    checks.common_shape("The arguments", *shapes, *(each.shape for each in materials))
    same = (before == after) | (np.isnan(before) & np.isnan(after))
    if same.all() and np.broadcast_shapes(same.shape, rock.shape) == rock.shape:
        return Pressured(rock, np.zeros(rock.shape)[()])

    fluid, new_fluid = (
        wood([Part(_chosen(part.fraction == 0, VOID, part.material), part.fraction) for part in each]) for each in parts
    )
    growth = (1 + soft * still_open(after, closure)) / (1 + soft * still_open(before, closure)) - 1

    def factor(modulus: Array, flawless: Array) -> Array:
        with np.errstate(divide="ignore", invalid="ignore"):
            return 1 / (1 + growth * np.maximum(1 - modulus / ((1 - porosity) * flawless), 0))

    with checks.collect_faults():  # The samples that have no frame are returned as such, and need no warning.
        dry = gassmann_dry(rock, mineral, fluid, porosity)
        shear = factor(rock.shear, grains.shear)
        # Grains stiffer than the mineral must not lift the frame past the mineral's own bound.
        with np.errstate(divide="ignore"):
            room = np.maximum((1 - porosity) * mineral.bulk / dry.bulk, 1)
        bulk = np.minimum(factor(dry.bulk, grains.bulk), room)
        filled = gassmann(_scaled(dry, bulk, shear), mineral, new_fluid, porosity)
    known = ~np.isnan(rock.bulk + mineral.bulk + fluid.bulk + new_fluid.bulk + shear)
    no_frame = known & ~same & np.isnan(filled.bulk)
    changed = _chosen(no_frame | (porosity == 0), _scaled(rock, np.ones(()), shear), filled)
    result = _chosen(same, rock, changed)
    return Pressured(result, np.broadcast_to(1.0 * no_frame, result.shape)[()])


def _scaled(material: Material, bulk: Array, shear: Array) -> Material:
    """With its stiffness against changes of volume and of shape multiplied by these factors. It stays stable."""
    if material.symmetry == "isotropic":
        return assemble("isotropic", (material.bulk * bulk, material.shear * shear), density_of(material))
    root = tensor.isotropic_kelvin(*np.broadcast_arrays(np.sqrt(bulk) / 3, np.sqrt(shear) / 2))
    return from_kelvin(root @ kelvin_of(material) @ root, density_of(material), material.symmetry)


def _chosen(test: checks.Mask, one: Material, other: Material) -> Material:
    """`one` in the samples where `test` holds, and `other` in the rest."""
    symmetry = tensor.lowest(one.symmetry, other.symmetry)
    wide = np.asarray(test)[..., None, None] if symmetry == "general" else test
    pairs = zip(constants_of(one, symmetry), constants_of(other, symmetry), strict=True)
    constants = tuple(np.where(wide, first, second) for first, second in pairs)
    return assemble(symmetry, constants, np.where(test, density_of(one), density_of(other)))
