"""Which rows of a well are shale, how much overpressure they keep, and the pressure in the rock between them."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from mudrock import checks
from mudrock.checks import Array, Mask
from mudrock.logs.petrophysics.curves import curves, downhole, ramp
from mudrock.logs.pressure.beds import samples
from mudrock.logs.pressure.constants import TUNING


def pick_shales(depth: ArrayLike, clay: ArrayLike, gamma_ray: ArrayLike = np.nan) -> Mask:
    """The rows of one well whose velocity may be read as pressure.

    A shale has at least 0.7 of the clay of the shaliest rock within 200 m, because gamma ray shifts with the kind of
    clay and from one hole section to the next. That limit is kept between 0.25 and 0.6. Organic shale is slow at any
    pressure, so rows with over 130 API and 1.5 times the median shale's `gamma_ray` are left out.
    """
    depth, clay, gamma_ray = curves(depth=depth, clay=checks.fraction("clay", clay), gamma_ray=gamma_ray)
    log, line = samples(depth, clay), clay
    if (nodes := log.nodes()).size:
        levels = log.level(nodes, TUNING.shale_line_reach, TUNING.shale_line_ranks)
        line = np.where(np.isnan(depth), clay, np.interp(depth, nodes, levels))
    shale = clay >= np.clip(TUNING.shale_fraction * line, *TUNING.shale_clay_limits)
    if np.isnan(gamma_ray[shale]).all():
        return shale
    return shale & ~(gamma_ray > max(TUNING.organic_gamma_ray, TUNING.organic_ratio * np.nanmedian(gamma_ray[shale])))


def retained(deficit: Array, span: Array, open_below: float) -> Array:
    """The fraction of each bed's stress deficit that is attributed to overpressure.

    What a draining layer keeps goes as the square of its thickness (Terzaghi), so a thin run of slow beds is more
    likely a softer or an organic shale. A bed's run ends where the `deficit` falls to about half of its own.
    `span` is each bed's thickness. A run that reaches the last bed keeps at least `open_below`, which is 1 if the
    shale may go on below the logs.
    """
    kept = np.ones_like(deficit)
    for bed in np.flatnonzero(deficit > 0):
        sides = deficit[bed::-1], deficit[bed:]
        above, below = (ramp(np.minimum.accumulate(side) / deficit[bed], *TUNING.slow) for side in sides)
        thickness = above @ span[bed::-1] + below @ span[bed:] - span[bed]
        kept[bed] = max(min(thickness / TUNING.sealed, 1) ** 2, open_below * below[-1])
    return kept


def carried(burial: Array, normal_stress: Array, at: Array, excess: Array) -> Array:
    """The overpressure in every row, from that of the shale beds `at` these depths.

    Between two beds it runs straight, and below the last it is constant: a permeable rock has the gradient of water.
    Above the first it fades at constant effective stress, as under a seal that formed at one depth.
    """
    rows = downhole(burial, normal_stress)
    fading = np.maximum(np.interp(at[0], burial[rows], normal_stress[rows]) - normal_stress, 0)
    return np.maximum(np.interp(burial, at, excess) - fading, 0)
