"""How far each prediction for a shale is to be doubted, given what is known of the rock."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mudrock import checks
from mudrock.checks import Array, Mask
from mudrock.clay.shales.tie import gamma_weight
from mudrock.elastic.material import Material, checked

_CLOSED = 50  # MPa: the least pressure on the plugs that the bands were measured on
_ONE_WAVE = 0.6  # the part of a velocity's error that is left once the other is known
_ON_MODULUS, _ON_C13 = 0.85, 0.5  # a velocity's factor, in units of the bands of c11 or c66, and of c13
_LEAST_DOUBT = 0.15  # of Thomsen's parameters in an isotropic rock
_CLAY_STEP, _POROSITY_STEP = 0.14, 0.07  # assumed: errors that cost as much as the model's own
_GIVEN_CLAY = 0.1  # assumed: the error of a clay that is given. The velocities' bands were sized with it in them.
# Twice the width of a velocity's band in the recipe `shale`, over the width of a stiffness's band there.
_VP_IN_C11, _VS_IN_C66, _VP_IN_C13 = 0.58, 1.06, 0.51
_SHARED = 0.6  # the share of the variance of ε's error that γ's error explains, on Horne's rocks


class Doubts(NamedTuple):
    """Factors on the widths of bands. That of `c13` is in GPa, and `untied` is for velocities before the tie."""

    thomsen: Array
    vp: Array
    vs: Array
    c11: Array
    c66: Array
    c13: Array
    untied: Array


def shale_doubts(
    rock: Material,
    porosity: ArrayLike,
    *,
    carbonate: ArrayLike = np.nan,
    effective_pressure: ArrayLike = np.nan,
    water_saturation: ArrayLike = 1,
    vp: ArrayLike = np.nan,
    vs: ArrayLike = np.nan,
    inclination: ArrayLike = 0,
) -> Doubts:
    """Factors on each row's bands, for a `shale` after `tied_shale`. The recipe `shale` uses `mudstone_bands`.

    The other arguments are those of `shale` and `tied_shale`, with NaN for what was not measured. The doubt of
    Thomsen's parameters is `0.15 + |ε + γ|/2` for a tied, dry plug of known make-up at 50 MPa or more, the kind on
    which it was measured. How much it grows for other rocks is a judgement. That of a velocity grows with porosity.
    """
    porosity, wet, pressure, inclination, no_carbonate, no_vp, no_vs = _checked(
        rock, porosity, carbonate, effective_pressure, water_saturation, vp, vs, inclination
    )
    epsilon, gamma, _ = rock.thomsen

    variance = 1 + _unlike_the_plugs(wet, pressure, no_carbonate, no_vp & no_vs)
    thomsen = (_LEAST_DOUBT + np.abs(epsilon + gamma) / 2) * np.sqrt(variance)
    untied = 1 + 5 * np.minimum(porosity, 0.25)
    unmeasured = untied * np.where(no_vp & no_vs, 1, _ONE_WAVE)
    slanted = thomsen * np.sin(np.radians(inclination)) ** 2  # A deviated sonic is turned upright by the anisotropy.
    return Doubts(
        thomsen=thomsen,
        vp=np.where(no_vp, unmeasured, slanted)[()],
        vs=np.where(no_vs, unmeasured, slanted)[()],
        c11=np.hypot(thomsen / (0.5 + epsilon), _ON_MODULUS * no_vp * unmeasured),
        c66=np.hypot(thomsen / (0.5 + gamma), _ON_MODULUS * no_vs * unmeasured),
        c13=rock.c33 * np.hypot(thomsen, _ON_C13 * (no_vp | no_vs) * unmeasured),
        untied=untied,
    )


class BandFactors(NamedTuple):
    """Factors on the widths of bands. That of `c13` is in GPa, and `untied` is for velocities before the tie."""

    epsilon: Array
    gamma: Array
    vp: Array
    vs: Array
    c11: Array
    c66: Array
    c13: Array
    untied: Array


def mudstone_bands(
    rock: Material,
    porosity: ArrayLike,
    *,
    carbonate: ArrayLike = np.nan,
    effective_pressure: ArrayLike = np.nan,
    water_saturation: ArrayLike = 1,
    vp: ArrayLike = np.nan,
    vs: ArrayLike = np.nan,
    inclination: ArrayLike = 0,
    porosity_error: ArrayLike = 0,
    clay_error: ArrayLike = 0,
    known_clay: ArrayLike = 0,
    gamma_error: ArrayLike = np.nan,
) -> BandFactors:
    """The factors by which the recipe `shale` widens each row's bands, for a `mudstone` after `tied_shale`.

    They are those of `shale_doubts`, with these additions.

    Parameters
    ----------
    porosity_error, clay_error
        The standard errors from `inferred_composition`. For the anisotropy, that of clay counts as at least 0.1.
    known_clay
        The share of the minerals that is clay of a known kind. At 1 it halves the variance of a wet rock's
        untied velocities.
    gamma_error
        That of a measured γ in the tie, or NaN. It narrows the band of γ, and those of ε and δ by less.
    """
    porosity, wet, pressure, inclination, no_carbonate, no_vp, no_vs = _checked(
        rock, porosity, carbonate, effective_pressure, water_saturation, vp, vs, inclination
    )
    porosity_error = checks.non_negative("porosity_error", porosity_error)
    clay_error = checks.non_negative("clay_error", clay_error)
    known, weight = checks.fraction("known_clay", known_clay), gamma_weight(0, gamma_error)
    checks.common_shape("The arguments", rock.shape, *map(np.shape, (porosity_error, clay_error, known, weight)))
    epsilon, gamma, _ = rock.thomsen

    unseen = np.maximum(_GIVEN_CLAY**2 - clay_error**2, 0) / _CLAY_STEP**2
    inferred = (clay_error / _CLAY_STEP) ** 2 + (porosity_error / _POROSITY_STEP) ** 2
    variance = 1 + _unlike_the_plugs(wet, pressure, no_carbonate, no_vp & no_vs) + inferred + unseen
    thomsen = (_LEAST_DOUBT + np.abs(epsilon + gamma) / 2) * np.sqrt(variance)
    of_epsilon, of_gamma = thomsen * np.sqrt(1 - _SHARED * weight), thomsen * np.sqrt(1 - weight)
    untied = (1 + 5 * np.minimum(porosity, 0.25)) * np.sqrt(1 - known * wet / 2 + inferred)
    unmeasured = untied * np.where(no_vp & no_vs, 1, _ONE_WAVE)
    of_c11, of_c66 = of_epsilon / (0.5 + epsilon), of_gamma / (0.5 + gamma)
    slant = np.sin(np.radians(inclination)) ** 2  # A deviated sonic is turned upright by the anisotropy.
    return BandFactors(
        epsilon=of_epsilon,
        gamma=of_gamma,
        vp=np.hypot(no_vp * unmeasured, ~no_vp * slant * of_c11 / _VP_IN_C11),
        vs=np.hypot(no_vs * unmeasured, ~no_vs * slant * of_c66 / _VS_IN_C66),
        c11=np.hypot(of_c11, _VP_IN_C11 * no_vp * unmeasured),
        c66=np.hypot(of_c66, _VS_IN_C66 * no_vs * unmeasured),
        c13=rock.c33 * np.hypot(of_epsilon, _VP_IN_C13 * (no_vp | no_vs) * unmeasured),
        untied=untied,
    )


def _checked(
    rock: Material,
    porosity: ArrayLike,
    carbonate: ArrayLike,
    effective_pressure: ArrayLike,
    water_saturation: ArrayLike,
    vp: ArrayLike,
    vs: ArrayLike,
    inclination: ArrayLike,
) -> tuple[Array, Array, Array, Array, Mask, Mask, Mask]:
    """Porosity, saturation, pressure and inclination, and where carbonate, Vp and Vs are missing."""
    numbers = (
        checks.porosity("porosity", porosity),
        checks.fraction("water_saturation", water_saturation),
        checks.numbers("effective_pressure", effective_pressure),
        checks.angle("inclination", inclination),
        np.isnan(checks.numbers("carbonate", carbonate)),
        np.isnan(checks.numbers("vp", vp)),
        np.isnan(checks.numbers("vs", vs)),
    )
    checks.common_shape("The arguments", checked("rock", rock).shape, *map(np.shape, numbers))
    return numbers


def _unlike_the_plugs(wet: Array, pressure: Array, no_carbonate: Mask, untied: Mask) -> Array:
    """The variance that is added to that of a tied, dry plug of known make-up under high pressure, which is 1."""
    cracked = np.where(np.isnan(pressure), 0.7, 1.5 * np.maximum(1 - pressure / _CLOSED, 0))
    return wet + cracked + 0.7 * no_carbonate + 0.8 * untied
