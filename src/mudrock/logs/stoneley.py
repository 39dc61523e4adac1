"""Thomsen's γ from a Stoneley log, whose wave feels the shear stiffness along bedding.

At low frequency, in an impermeable rock, `1 / v² = 1 / v_mud² + ρ_mud / c66` (White's tube wave).
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mudrock import checks
from mudrock.checks import Array, Mask
from mudrock.logs.petrophysics.constants import BAD_LOGS

# All of these are assumed.
_MUD_WEIGHT = 1.1  # g/cm³
_SLOWNESS_ERROR = 0.01  # of the Stoneley slowness, the mud's calibration included
_CLEAN, _SHALY, _TIGHT = 0.2, 0.3, 0.08  # the most clay in a clean rock, the least in a shale, and a tight porosity
_FEWEST = 20  # rows on which the mud is calibrated
_STEEPEST = 30  # degrees of inclination. At 45 the Stoneley and the S wave feel the same stiffness.
_WIDEST = 1.5  # the largest γ that is believed


class StoneleyGamma(NamedTuple):
    """γ, its standard error, and a `flag`.

    The flag is 1 where γ was measured. Elsewhere γ is NaN, and the flag says why: 0 no Stoneley log, 2 permeable,
    3 washed out, 4 too steep, 5 no calibrated mud, density or Vs, and 6 a wave too fast for the mud.
    """

    gamma: Array
    error: Array
    flag: Array


def stoneley_gamma(
    stoneley: ArrayLike,
    vs: ArrayLike,
    density: ArrayLike,
    mud_velocity: ArrayLike,
    *,
    mud_weight: ArrayLike = np.nan,
    porosity: ArrayLike = np.nan,
    clay: ArrayLike = np.nan,
    caliper: ArrayLike = np.nan,
    bit_size: ArrayLike = np.nan,
    inclination: ArrayLike = 0,
) -> StoneleyGamma:
    """Thomsen's γ from the velocities of the Stoneley wave and of the S wave along the hole, in km/s.

    Flow into the wall slows the Stoneley wave. So a row counts as permeable if it has less than 0.3 of clay and more
    than 0.08 of porosity, or if γ comes out two standard errors below 0. It is washed out if the caliper is a fifth
    over the bit size. The error is that of 1% in the Stoneley slowness. The tool's own stiffness is left out.

    Parameters
    ----------
    mud_velocity, mud_weight
        In km/s and g/cm³. The weight is 1.1 where it is NaN. A run calibrates the velocity on the well's clean, tight
        rock, which is taken to be isotropic.
    inclination
        In degrees. The wave is taken to feel `c66 cos² + c44 sin²`, and the S wave the reverse. Over 30 there is no γ.
    """
    named = {"stoneley": stoneley, "vs": vs, "density": density, "mud_velocity": mud_velocity, "mud_weight": mud_weight}
    stoneley, vs, density, mud, weight = (checks.positive(name, values) for name, values in named.items())
    porosity, clay = checks.porosity("porosity", porosity), checks.fraction("clay", clay)
    caliper, bit_size = checks.numbers("caliper", caliper), checks.numbers("bit_size", bit_size)
    sine2 = np.sin(np.radians(checks.angle("inclination", inclination))) ** 2
    numbers = (stoneley, vs, density, mud, weight, porosity, clay, caliper, bit_size, sine2)
    shape = checks.common_shape("The arguments", *map(np.shape, numbers))
    if np.isnan(stoneley).all():
        return StoneleyGamma(np.full(shape, np.nan)[()], np.full(shape, np.nan)[()], np.zeros(shape)[()])

    wall = np.maximum(stoneley**-2 - mud**-2, 1e-9)
    ratio = _weight(weight) / wall / (density * vs**2)
    slant = np.maximum(1 - sine2 * (1 + ratio), 1e-9)
    gamma = (ratio - 1) / slant / 2
    error = ratio * _SLOWNESS_ERROR / (stoneley**2 * wall) * np.abs(1 - 2 * sine2) / slant**2
    steep = sine2 > np.sin(np.radians(_STEEPEST)) ** 2
    permeable = ((clay < _SHALY) & (porosity > _TIGHT)) | ((gamma < -2 * error) & ~steep)
    causes = [np.isnan(stoneley), _washed_out(caliper, bit_size), permeable, steep, np.isnan(gamma), gamma > _WIDEST]
    flag = np.broadcast_to(np.select(causes, [0.0, 3, 2, 4, 5, 6], 1), shape).copy()
    return StoneleyGamma(np.where(flag == 1, gamma, np.nan)[()], np.where(flag == 1, error, np.nan)[()], flag[()])


def calibrated_mud(
    stoneley: Array, shear: Array, weight: Array, porosity: Array, clay: Array, caliper: Array, bit_size: Array
) -> tuple[float, int]:
    """The mud's velocity, as the median over the clean, tight rows in gauge, and their number. NaN if they are few.

    `shear` is the rock's shear modulus, in GPa.
    """
    squared = stoneley**-2 - _weight(weight) / shear
    rows = (clay < _CLEAN) & (porosity < _TIGHT) & ~_washed_out(caliper, bit_size) & (squared > 0)
    return float(np.median(squared[rows]) ** -0.5) if rows.sum() >= _FEWEST else np.nan, int(rows.sum())


def _weight(mud_weight: Array) -> Array:
    return np.where(np.isnan(mud_weight), _MUD_WEIGHT, mud_weight)


def _washed_out(caliper: Array, bit_size: Array) -> Mask:
    return (bit_size > 0) & (caliper > BAD_LOGS.washed_out * bit_size)
