"""Fluid substitution at low frequency: Gassmann's equation, and Brown and Korringa's for anisotropic rocks.

Both are `C_saturated = C_dry + α ⊗ α / (α·s + q)`. Here `s` is the mineral's strain under unit pressure,
`α = I - C_dry s` is Biot's coefficient and `q = φ (1/K_fluid - I·s)`. The same formula with `-q` leads back from the
saturated rock to the dry one. Unlike the usual form in compliances, it holds for a frame without stiffness.
Any of the materials may be lossy.
"""

from __future__ import annotations

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from mudrock import checks
from mudrock.checks import Array
from mudrock.elastic.algebra import tensor
from mudrock.elastic.algebra.tensor import Symmetry
from mudrock.elastic.material import Material, assemble, checked, density_of, from_kelvin, is_lossy, stored_constants
from mudrock.models.averages.bounds import Constants
from mudrock.models.averages.fluid_mixing import fluid_bulk
from mudrock.models.batches import blockwise

_NO_PORES = 1e-14
_ROUNDING = 1e-9
_SOFT, _STIFF, _NO_MINERAL = 1, 2, 3  # why a sample has no result


def gassmann(dry: Material, mineral: Material, fluid: Material, porosity: ArrayLike) -> Material:
    """A dry rock with its pores filled: Gassmann's equation, or Brown and Korringa's if a material is anisotropic.

    `K = K_dry + (1 - K_dry/K₀)² / (φ/K_fluid + (1 - φ)/K₀ - K_dry/K₀²)`; shear is unchanged. The density is that of
    `dry` plus `φ` times the fluid's. At porosity 0 the result is the equation's limit: cracks in the frame close
    to pressure, and the bulk modulus is the mineral's. A frame stiffer than its mineral is refused.
    """
    return _substitute("dry", dry, mineral, "fluid", fluid, checks.fraction("porosity", porosity), fill=True)


def gassmann_dry(saturated: Material, mineral: Material, fluid: Material, porosity: ArrayLike) -> Material:
    """The dry frame of a saturated rock: the inverse of `gassmann`.

    A sample softer than the Reuss average of mineral and fluid, or stiffer than the mineral, has no frame: it is NaN,
    with a warning. A sample of porosity 0 has nothing to drain, and is returned as it is.
    """
    porosity = checks.fraction("porosity", porosity)
    return _substitute("saturated", saturated, mineral, "fluid", fluid, porosity, fill=False)


def replace_fluid(
    saturated: Material, mineral: Material, fluid: Material, new_fluid: Material, porosity: ArrayLike
) -> Material:
    """A rock saturated with `fluid`, with `new_fluid` in its place: `gassmann_dry`, then `gassmann`.

    A sample of porosity 0 is returned as it is.
    """
    porosity = checks.fraction("porosity", porosity)
    dry = _substitute("saturated", saturated, mineral, "fluid", fluid, porosity, fill=False)
    return _substitute("dry", dry, mineral, "new_fluid", new_fluid, porosity, fill=True, keep_tight=True)


def _substitute(
    name: str,
    rock: Material,
    mineral: Material,
    fluid_name: str,
    fluid: Material,
    porosity: Array,
    *,
    fill: bool,
    keep_tight: bool = False,
) -> Material:
    symmetry = tensor.lowest(checked(name, rock, lossy=True).symmetry, checked("mineral", mineral, lossy=True).symmetry)
    modulus = fluid_bulk(fluid_name, fluid, lossy=True)
    shape = checks.common_shape("The arguments", rock.shape, mineral.shape, fluid.shape, porosity.shape)
    formula = partial(
        _lossy_formula if is_lossy(rock, mineral, fluid) else _formula, symmetry, fill, keep_tight or not fill
    )
    arguments = (porosity, modulus, *stored_constants(rock, symmetry), *stored_constants(mineral, symmetry))
    if symmetry == "general":
        checked(fluid_name, fluid)  # Below VTI symmetry, not even the fluid may be lossy.
    fault, *constants = formula(*arguments) if symmetry == "general" else blockwise(formula, *arguments)
    density = density_of(rock) + (porosity if fill else -porosity) * density_of(fluid)
    if fault.any():
        _announce(fault, rock, mineral, fill)
        density = np.where(fault > 0, np.nan, density)
    if not fill:
        hollow = density < -_ROUNDING
        checks.no_result(hollow, "the rock is lighter than the fluid in its pores alone")
        density = np.where(hollow, np.nan, np.maximum(density, 0))
    if density.shape != shape:  # The mineral's density plays no part, but its samples count.
        density = np.broadcast_to(density, shape)
    if symmetry == "general":
        return from_kelvin(constants[0], density)
    return assemble(symmetry, tuple(constants), density)


def _announce(fault: Array, rock: Material, mineral: Material, fill: bool) -> None:
    hint = "Are the arguments in the right order?"
    if (fault == _NO_MINERAL).any():
        rule = "a mineral must resist pressure, and every strain if the rock is anisotropic"
        checks.reject(fault == _NO_MINERAL, "the bulk modulus of mineral", np.real(mineral.bulk), rule, hint)
    if fill:
        rule = "a frame cannot be stiffer than its mineral"
        checks.reject(fault == _STIFF, "the bulk modulus of dry", np.asarray(rock.bulk).real, rule, hint)
        checks.no_result(fault == _SOFT, "the fluid is stiffer than the mineral, and the frame above its Voigt bound")
    else:
        checks.no_result(fault == _STIFF, "the saturated rock is stiffer than its mineral")
        checks.no_result(fault == _SOFT, "the saturated rock is softer than the Reuss bound of mineral and fluid")


def _formula(
    symmetry: Symmetry, fill: bool, keep_tight: bool, porosity: Array, fluid: Array, *constants: Array
) -> Constants:
    """The fault code of each sample, followed by its new constants."""
    rock, mineral = constants[: len(constants) // 2], constants[len(constants) // 2 :]
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        compressibility, softening, change = _BIOT[symmetry](rock, mineral)
        storage = porosity * (1 / fluid - compressibility)
        inverse_modulus = storage + softening if fill else storage - softening
        noise = _ROUNDING * compressibility
        missing = np.isnan(porosity + fluid + softening)
        # A frame that is its mineral, with pores too few to outweigh rounding, has nothing for a fluid to stiffen.
        solid = (porosity < _NO_PORES) & (np.abs(softening) <= noise)
        unchanged = (fluid == 0) | solid | ((porosity == 0) & keep_tight)
        weight = np.where(missing, np.nan, np.where(unchanged, 0.0, (1 if fill else -1) / inverse_modulus))
        exempt = missing | ((porosity == 0) & keep_tight)
        stiff = ~exempt & ((softening if fill else softening * np.sign(storage)) < -noise)
        soft = ~exempt & ~unchanged & (inverse_modulus <= 0)
        scale = weight[..., None, None] if symmetry == "general" else weight
        result = tuple(old + scale * step for old, step in zip(rock, change, strict=True))
        if not fill:
            soft = soft | (_least_stiffness(symmetry, result) * compressibility < -_ROUNDING)
    fault = np.select([np.isinf(compressibility), stiff, soft], [_NO_MINERAL, _STIFF, _SOFT], 0).astype(np.int8)
    if symmetry == "general":
        return fault, np.where(fault[..., None, None] > 0, np.nan, result[0])
    # Rounding can leave the frame of a suspension just below zero. c13, the fifth constant, may be negative.
    result = tuple(np.maximum(values, 0) for values in result[:4]) + result[4:]
    return fault, *(np.where(fault > 0, np.nan, values) for values in result)


def _lossy_formula(symmetry: Symmetry, fill: bool, keep_tight: bool, porosity: Array, *moduli: Array) -> Constants:
    """As `_formula`. Complex moduli have no order, so a sample's faults are judged by the real parts."""
    fluid, *constants = moduli
    rock, mineral = tuple(constants[: len(constants) // 2]), tuple(constants[len(constants) // 2 :])
    fault = _formula(symmetry, fill, keep_tight, porosity, *(np.real(values) for values in moduli))[0]
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        compressibility, softening, change = _BIOT[symmetry](rock, mineral)
        storage = porosity * (1 / fluid - compressibility)
        tight = (porosity == 0) & (keep_tight | (np.abs(softening) <= _ROUNDING * np.abs(compressibility)))
        weight = np.where((fluid == 0) | tight, 0, 1 / (softening + storage if fill else softening - storage))
        weight = np.where((fault > 0) | np.isnan(porosity + fluid + softening), np.nan, weight)
    return fault, *(old + weight * step + 0j for old, step in zip(rock, change, strict=True))


def _least_stiffness(symmetry: Symmetry, constants: Constants) -> Array:
    if symmetry == "isotropic":
        return constants[0]
    if symmetry == "general":
        return tensor.eigen(constants[0])[0][..., 0]
    c11, c33, _, c66, c13 = constants
    return c11 - c66 + c33 / 2 - np.sqrt((c11 - c66 - c33 / 2) ** 2 + 2 * c13**2)


# Each gives I·s (infinite if the mineral has no stiffness), α·s, and α ⊗ α in the constants of its symmetry.


def _isotropic_biot(rock: Constants, mineral: Constants) -> tuple[Array, Array, Constants]:
    biot = 1 - rock[0] / mineral[0]
    return 1 / mineral[0], biot / mineral[0], (biot**2, np.zeros(()))


def _vti_biot(rock: Constants, mineral: Constants) -> tuple[Array, Array, Constants]:
    c11, c33, _, c66, c13 = mineral
    determinant = (c11 - c66) * c33 - c13**2
    along, across = (c33 - c13) / (2 * determinant), (c11 - c66 - c13) / determinant
    c11, c33, _, c66, c13 = rock
    horizontal = 1 - 2 * (c11 - c66) * along - c13 * across
    vertical = 1 - 2 * c13 * along - c33 * across
    change = horizontal**2, vertical**2, np.zeros(()), np.zeros(()), horizontal * vertical
    return (
        np.where(tensor.size_of(determinant) <= 0, np.inf, 2 * along + across),
        2 * horizontal * along + vertical * across,
        change,
    )


def _general_biot(rock: Constants, mineral: Constants) -> tuple[Array, Array, Constants]:
    compliance, null = tensor.split_inverse(mineral[0])
    strain = compliance @ tensor.IDENTITY
    biot = tensor.IDENTITY - (rock[0] @ strain[..., None])[..., 0]
    compressibility = np.where(np.trace(null, axis1=-2, axis2=-1) > 0.5, np.inf, strain @ tensor.IDENTITY)
    return compressibility, (biot * strain).sum(axis=-1), (biot[..., :, None] * biot[..., None, :],)


_BIOT = {"isotropic": _isotropic_biot, "vti": _vti_biot, "general": _general_biot}
