"""Mixtures of pore fluids."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from mudrock import checks
from mudrock.checks import Array
from mudrock.elastic.algebra.tensor import size_of
from mudrock.elastic.material import Material, assemble, checked, isotropic_moduli
from mudrock.elastic.part import Part, mean_density
from mudrock.errors import InputError
from mudrock.models.averages.bounds import harmonic, mixture


def fluid_bulk(name: str, fluid: Material, *, lossy: bool = False) -> Array:
    """The bulk modulus of an argument that must be a fluid or a void: an elastic one, unless `lossy` is allowed."""
    if checked(name, fluid, lossy=lossy).symmetry != "isotropic":
        raise InputError(f"{name} is anisotropic, but it must be a fluid. Are the arguments in the right order?")
    bulk, shear = isotropic_moduli(name, fluid, lossy=lossy)
    shear = size_of(shear)
    hint = "Are the arguments in the right order? For a solid in the pores, use dem or self_consistent."
    return bulk + checks.reject(shear > 0, f"the shear modulus of {name}", shear, "a fluid has none", hint)


def wood(parts: Sequence[Part]) -> Material:
    """Wood's equation `1/K = Σ f/K`: fluids mixed finely enough to share one pressure, or a suspension.

    The result is a fluid. A solid part counts with its bulk modulus alone.
    """
    materials, shares = mixture(parts)
    bulks = [isotropic_moduli(f"The material of parts[{i}]", each, lossy=True)[0] for i, each in enumerate(materials)]
    bulk = harmonic(bulks, shares)
    shape = checks.common_shape("The parts", np.shape(bulk), *(material.shape for material in materials))
    return assemble("isotropic", (bulk, np.broadcast_to(0 * bulk, shape)), mean_density(materials, shares))


def brie(liquid: Material, gas: Material, saturation: ArrayLike, exponent: ArrayLike = 3) -> Material:
    """Brie's empirical mixture for patchy saturation, `K = (K_liquid - K_gas) S^e + K_gas`.

    Parameters
    ----------
    saturation
        The liquid's share of the pore space.
    exponent
        1 gives the Voigt average; larger values are softer. With little liquid or a large exponent the formula
        falls below `wood`, which no real mixture does.
    """
    stiff, soft = fluid_bulk("liquid", liquid), fluid_bulk("gas", gas)
    saturation = checks.fraction("saturation", saturation)
    exponent = checks.within("exponent", exponent, 1, np.inf, "it must be 1 or more")
    checks.common_shape("The arguments", liquid.shape, gas.shape, saturation.shape, exponent.shape)
    rule, hint = "it cannot exceed that of liquid", "Are liquid and gas exchanged?"
    soft = checks.reject(soft > stiff, "the bulk modulus of gas", soft, rule, hint)
    bulk = (stiff - soft) * saturation**exponent + soft + 0 * exponent
    return assemble("isotropic", (bulk, 0 * bulk), mean_density([liquid, gas], [saturation, 1 - saturation]))
