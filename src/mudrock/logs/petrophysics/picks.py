"""The rows in which a shear log is not the rock's."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mudrock import checks
from mudrock.checks import Array
from mudrock.logs.petrophysics.constants import READINGS
from mudrock.logs.petrophysics.curves import curves, local_mean, over_beds, plausible
from mudrock.logs.petrophysics.quality import straight_line
from mudrock.logs.petrophysics.regressions import sensitivity
from mudrock.logs.petrophysics.responses import BAD_SHEAR
from mudrock.models.empirical import greenberg_castagna


class ShearLog(NamedTuple):
    """Three flags, and in rows that have a shear log but no Vp, the Vp of wet rock with that Vs."""

    filler: Array
    bad_pick: Array
    mud_wave: Array
    vp: Array


def check_shear(
    depth: ArrayLike,
    vp: ArrayLike,
    vs: ArrayLike,
    *,
    clay: ArrayLike,
    calcite: ArrayLike = 0,
    dolomite: ArrayLike = 0,
    kerogen: ArrayLike = 0,
    water_saturation: ArrayLike = np.nan,
) -> ShearLog:
    """Flag what is not the rock's in one well's shear log. The minerals are shares of the solid.

    The log is held against Greenberg and Castagna's Vs, which does not move with a fit.

    - `filler`: it is flat or straight for 5 m.
    - `bad_pick`: Vp/Vs is under 1.4, or the log is far off: by about 30% in hard rock, and more in soft.
    - `mud_wave`: in rock whose shear wave is slower than the mud, it is near 1.5 km/s, 15% too fast, and steadier than
      the rock.

    Gas and kerogen make a shear wave fast for its Vp. So a fast log is doubted only in lean rock that is known to be
    wet or, without a saturation, that is shaly.
    """
    from scipy.ndimage import maximum_filter1d, minimum_filter1d

    depth, vp, vs, clay, calcite, dolomite, kerogen, water = curves(
        depth=depth,
        vp=vp,
        vs=checks.within("vs", checks.positive("vs", vs), 0, 30, "it must be in km/s", "Is it in m/s, or a slowness?"),
        clay=clay,
        calcite=calcite,
        dolomite=dolomite,
        kerogen=kerogen,
        water_saturation=water_saturation,
    )
    if np.isnan(vs).all():
        none = np.zeros(vs.shape)
        return ShearLog(none, none, none, vs + none)
    signs, filler = BAD_SHEAR, straight_line(depth, vs)
    vs, sound_vp = np.where(filler > 0, np.nan, vs), plausible(vp, *READINGS.vp)
    usual = greenberg_castagna(sound_vp, clay, calcite=calcite, dolomite=dolomite)
    excess, reach = np.log(vs / usual), signs.greatest_excess * sensitivity(sound_vp)
    wet = np.where(np.isnan(water), clay > signs.shaly, water > signs.wet) & (kerogen < signs.lean)
    slowest, fastest = (over_beds(depth, usual, signs.resolution, end) for end in (minimum_filter1d, maximum_filter1d))
    far_off = (np.log(slowest / vs) > reach) | (wet & (np.log(vs / fastest) > reach))
    bad = (sound_vp < signs.least_vp_vs * vs) | far_off

    like_mud = wet & (vs > signs.mud_velocity[0]) & (vs < signs.mud_velocity[1]) & (usual < signs.slow_rock)
    mud = like_mud & (excess > signs.mud_excess / 2) & (local_mean(depth, excess, signs.mud_length) > signs.mud_excess)
    if mud.any():
        logged, rock = (_unsteadiness(depth, np.where(like_mud, np.log(log), np.nan)) for log in (vs, usual))
        mud &= bad | (logged < signs.mud_steadiness * rock)

    alone, implied = np.isnan(vp) & ~np.isnan(vs), np.full(vs.shape, np.nan)
    guess = 2 * vs[alone]
    for _ in range(10 * bool(alone.any())):  # Vs rises by 0.4 to 0.8 km/s for each km/s of Vp.
        guess = np.clip(guess, *READINGS.vp)
        at_guess = greenberg_castagna(guess, clay[alone], calcite=calcite[alone], dolomite=dolomite[alone])
        guess = implied[alone] = guess + (vs[alone] - at_guess) / 0.7
    return ShearLog(filler, (bad & ~mud).astype(float), mud.astype(float), plausible(implied, *READINGS.vp))


def _unsteadiness(depth: Array, values: Array) -> Array:
    length = 2 * BAD_SHEAR.mud_length
    return local_mean(depth, np.abs(values - local_mean(depth, values, length)), length)
