"""The shear stiffness of a rock whose Vp is known."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from mudrock import checks
from mudrock.checks import Array
from mudrock.elastic.material import Material, checked, density_of, isotropic_moduli
from mudrock.logs.petrophysics.constants import BURIAL
from mudrock.models.averages.fluid_mixing import fluid_bulk


def rock_from_sonic(
    vp: ArrayLike, mineral: Material, fluid: Material, porosity: ArrayLike, ratio: ArrayLike
) -> Material:
    """The saturated isotropic rock that has this Vp, and so its Vs.

    Pores and grain contacts add a compliance to the mineral's: `1/K_dry = 1/K₀ + x` and `1/G = 1/G₀ + x / ratio`.
    With Gassmann's equation, `ρ Vp² = K + 4 G / 3` is a quadratic in `x`, so one formula spans mud and tight rock.
    A rock faster than its mineral keeps the mineral's Vp/Vs. One too slow to have a frame gets a Vp/Vs of 10.

    Parameters
    ----------
    ratio
        The shear over the bulk stiffness of the pores and contacts. A pack of quartz spheres has 0.6 if they slip
        freely and 1.46 if they stick; round pores have 0.9 in quartz and 0.6 in calcite.
    """
    vp = checks.within("vp", checks.positive("vp", vp), 0, 30, "it must be in km/s", "Is it in m/s, or a slowness?")
    porosity, ratio = checks.porosity("porosity", porosity), checks.positive("ratio", ratio)
    bulk, shear = isotropic_moduli("mineral", checked("mineral", mineral))
    shear = checks.positive("the shear modulus of mineral", shear, "Are mineral and fluid exchanged?")
    pore_fill = checks.positive("the bulk modulus of fluid", fluid_bulk("fluid", fluid))
    pore_fill = checks.reject(pore_fill > bulk, "the bulk modulus of fluid", pore_fill, "it exceeds the mineral's")
    checks.common_shape("The arguments", vp.shape, mineral.shape, fluid.shape, porosity.shape, ratio.shape)
    density = (1 - porosity) * density_of(mineral) + porosity * density_of(fluid)
    modulus = density * vp**2

    # Gassmann's K is (x + y) / (w x + y / K₀), where w is Wood's compliance; and G is ratio / (x + h).
    y, h = porosity * (1 / pore_fill - 1 / bulk), ratio / shear
    w = 1 / bulk + y
    a, d = modulus * w - 1, y * (modulus / bulk - 1)
    b, c = d + a * h - 4 / 3 * ratio * w, d * h - 4 / 3 * ratio * y / bulk
    with np.errstate(divide="ignore", invalid="ignore"):
        x = np.where(a <= 0, np.inf, (np.sqrt(b**2 - 4 * a * c) - b) / (2 * a))
    excess = modulus / (bulk + 4 / 3 * shear)
    rigidity = np.where(excess >= 1, excess * shear, np.maximum(ratio / (x + h), modulus / BURIAL.largest_vp_vs**2))
    return Material.isotropic(bulk=modulus - 4 / 3 * rigidity, shear=rigidity, density=density)


def contact_ratio(
    depth: ArrayLike,
    clay: ArrayLike,
    carbonate: ArrayLike,
    *,
    shallow: ArrayLike,
    deep: ArrayLike,
    limestone: ArrayLike,
    marl: ArrayLike,
) -> Array:
    """The `ratio` of `rock_from_sonic` for a rock buried to `depth` m. Its form is empirical.

    Sand and shale go from `shallow`, where the grains slip, to `deep`, where cement holds them, most of the way
    between 1,800 and 2,800 m. Carbonate cements early, and has `limestone` at any depth. Clay keeps its grains from
    doing so: an even mixture of the two has `marl` times the mean of their ratios.
    """
    clay, carbonate = checks.fraction("clay", clay), checks.fraction("carbonate", carbonate)
    named = {"shallow": shallow, "deep": deep, "limestone": limestone, "marl": marl}
    loose, bound, lime, mixed = (checks.positive(name, values) for name, values in named.items())
    cemented = (
        1 + np.tanh((checks.finite("depth", depth) - BURIAL.cementing_depth) / (2 * BURIAL.cementing_width))
    ) / 2
    clastic = loose + (bound - loose) * cemented
    return (clastic + (lime - clastic) * carbonate) * mixed ** (4 * clay * carbonate)
