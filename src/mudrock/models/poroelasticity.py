"""What a rock's stiffness means for stress. Stresses are in MPa, and compression is positive."""

from __future__ import annotations

from statistics import NormalDist
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mudrock import checks
from mudrock.checks import Array
from mudrock.elastic.algebra import tensor
from mudrock.elastic.material import Material, assemble, checked, constants_of, density_of, kelvin_of, vti_constants
from mudrock.errors import InputError
from mudrock.models.averages.fluid_mixing import fluid_bulk

RATIO_SD = 0.2
"""The standard deviation of horizontal over vertical effective stress, before any leak-off test. It is assumed."""
_P90 = NormalDist().inv_cdf(0.9)
_MPSI = 6.894757  # GPa


def biot_tensor(dry: Material, mineral: Material) -> Array:
    """Biot's coefficients `α = I - C_dry S_mineral I`, of shape `(samples…, 3, 3)`. The effective stress is `σ - α P`.

    For a saturated rock, take its frame from `gassmann_dry`.
    """
    return _as_matrix(_biot(dry, mineral)[0])


def skempton_tensor(dry: Material, mineral: Material, fluid: Material, porosity: ArrayLike) -> Array:
    """Skempton's coefficients, of shape `(samples…, 3, 3)`. An undrained load raises the pore pressure by `B : Δσ / 3`.

    `B = 3 s / (I·s + φ (1/K_fluid - 1/K_mineral))`, where `s = (S_dry - S_mineral) I` is the pores' strain under unit
    pressure. The frame must resist every strain.
    """
    biot, compressibility = _biot(dry, mineral)
    porosity, modulus = checks.fraction("porosity", porosity), fluid_bulk("fluid", fluid)
    checks.common_shape("The arguments", biot.shape[:-1], porosity.shape, fluid.shape)
    strain = (_compliance("dry", dry) @ biot[..., None])[..., 0]
    with np.errstate(divide="ignore", invalid="ignore"):
        storage = strain @ tensor.IDENTITY + porosity * (1 / modulus - compressibility)
        return _as_matrix(3 * strain / storage[..., None])


def static_moduli(rock: Material, linear: ArrayLike = 0.2334, quadratic: ArrayLike = 0.0428 / _MPSI) -> Material:
    """The stiffness under a slow, large load, from that of waves: `E_static = linear × E + quadratic × E²`.

    `E` is the vertical Young's modulus in GPa, and is never raised. All stiffnesses are scaled alike, so Poisson's
    ratios and Thomsen's parameters stay. The default is Lacy's (1997) relation for Gulf of Mexico shales, seen
    second-hand in Applied Petroleum Geomechanics, eq. 2.65. For his sandstones, give 0.4533 and 0.00425. For a fixed
    ratio, give it as `linear`, with `quadratic=0`. Such relations are local: use one from your own cores if you can.
    """
    linear, quadratic = checks.non_negative("linear", linear), checks.non_negative("quadratic", quadratic)
    checks.common_shape("The arguments", checked("rock", rock).shape, linear.shape, quadratic.shape)
    ratio = np.minimum(linear + quadratic * rock.young_at(0), 1)
    ratio = ratio[..., None, None] if rock.symmetry == "general" else ratio
    return assemble(rock.symmetry, tuple(ratio * each for each in constants_of(rock, rock.symmetry)), density_of(rock))


class HorizontalStress(NamedTuple):
    """The least horizontal stress and its 10th and 90th percentiles, in MPa, with two of its terms."""

    stress: Array
    p10: Array
    p90: Array
    ratio: Array
    """Horizontal over vertical effective stress, where there is no tectonic strain: `c13 / c33`."""
    tectonic: Array
    """What the strains add, in MPa."""


def least_horizontal_stress(
    rock: Material,
    overburden: ArrayLike,
    pore_pressure: ArrayLike,
    *,
    mineral: Material | None = None,
    strain: ArrayLike = 0,
    cross_strain: ArrayLike = 0,
    ratio_sd: ArrayLike = RATIO_SD,
) -> HorizontalStress:
    """The lesser horizontal stress in a flat, elastic, isotropic or VTI layer whose sides are held at given strains.

    `σh = αh P + (c13 / c33) (σv - αv P) + (c11 - c13² / c33) ε + (c12 - c13² / c33) ε_cross`, by Hooke's law.
    Creep, which raises it in shale, and faulting, which limits it, are left out: calibrate it on leak-off tests.

    Parameters
    ----------
    rock
        Its static stiffness: see `static_moduli`. In theory it is the drained frame. Practice takes the logged rock,
        whose higher `c13 / c33` is nearer the stress that is measured in shale.
    mineral
        With it, `rock` is the drained frame and α is Biot's. Without it, α is 1.
    strain, cross_strain
        The two principal horizontal tectonic strains, in either order. Shortening is positive: 0.0005 is a usual size.
    ratio_sd
        The standard deviation of `c13 / c33` as a ratio of stresses, which gives the band.
    """
    if checked("rock", rock).symmetry == "general":
        raise InputError("rock must be isotropic or VTI. For the VTI material that is nearest to it, use nearest_ti.")
    load, pore = checks.non_negative("overburden", overburden), checks.non_negative("pore_pressure", pore_pressure)
    hint = "It is a fraction: 0.0005, not 500 microstrain."
    one = checks.within("strain", strain, -0.02, 0.02, hint=hint)
    other = checks.within("cross_strain", cross_strain, -0.02, 0.02, hint=hint)
    deviation = checks.non_negative("ratio_sd", ratio_sd)
    biot = tensor.IDENTITY if mineral is None else _biot(rock, mineral)[0]
    shapes = (each.shape for each in (rock, load, pore, one, other, deviation))
    checks.common_shape("The arguments", biot.shape[:-1], *shapes)
    pore = checks.reject(pore > load, "pore_pressure", pore, "it cannot exceed the overburden")
    c11, c33, _, c66, c13 = vti_constants(rock)
    ratio = c13 / checks.positive("the vertical stiffness of rock", c33)
    tectonic = 1e3 * ((c11 - ratio * c13) * (one + other) - 2 * c66 * np.maximum(one, other))
    effective = load - biot[..., 2] * pore
    stress = biot[..., 0] * pore + ratio * effective + tectonic
    reach = stress_reach(effective, deviation)
    return HorizontalStress(
        *(each[()] for each in np.broadcast_arrays(stress, stress - reach, stress + reach, ratio, tectonic))
    )


def stress_reach(effective: Array, ratio_sd: Array | float) -> Array:
    """How far the band of a horizontal stress reaches on each side, at this vertical effective stress."""
    return _P90 * ratio_sd * effective


def _biot(dry: Material, mineral: Material) -> tuple[Array, Array]:
    """Biot's coefficients as a Kelvin vector, and the mineral's compressibility."""
    checks.common_shape("The frame and the mineral", checked("dry", dry).shape, checked("mineral", mineral).shape)
    strain = _compliance("mineral", mineral) @ tensor.IDENTITY
    biot = tensor.IDENTITY - (kelvin_of(dry) @ strain[..., None])[..., 0]
    stiff = (biot * strain).sum(axis=-1) < -checks.ROUNDING * (strain @ tensor.IDENTITY)
    rule, hint = "a frame cannot be stiffer than its mineral", "Are the arguments in the right order?"
    checked_bulk = checks.reject(stiff, "the bulk modulus of the frame", np.asarray(dry.bulk), rule, hint)
    return biot + 0 * checked_bulk[..., None], strain @ tensor.IDENTITY


def _compliance(name: str, material: Material) -> Array:
    compliance, null = tensor.split_inverse(kelvin_of(material))
    loose = np.trace(null, axis1=-2, axis2=-1) > 0.5
    shear = checks.reject(loose, f"the shear modulus of {name}", np.asarray(material.shear), "it must be a solid")
    return compliance + 0 * shear[..., None, None]


def _as_matrix(kelvin: Array) -> Array:
    return (kelvin / tensor.WEIGHTS)[..., [[0, 5, 4], [5, 1, 3], [4, 3, 2]]]
