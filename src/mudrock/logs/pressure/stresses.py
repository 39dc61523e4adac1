"""The weight of water and rock above a depth, and the pressure at which the rock breaks.

Depths are true vertical ones, below a datum that lies `air_gap` above sea level.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from mudrock import checks
from mudrock.checks import Array
from mudrock.logs.petrophysics.curves import curves, downhole, plausible
from mudrock.logs.pressure.constants import TUNING
from mudrock.logs.site import GRAVITY, SEA_WATER, burial_depth, hydrostatic_pressure
from mudrock.models.empirical import gardner

STRESS_RATIO = 0.8
"""The default of horizontal over vertical effective stress."""


def overburden(
    depth: ArrayLike, air_gap: float, water_depth: float, density: ArrayLike = np.nan, vp: ArrayLike = np.nan
) -> Array:
    """The weight in MPa of the sea and the rock above each row of one well. Depths are as for `hydrostatic_pressure`.

    Where `density` is missing, it is Gardner's from `vp`. Where both are, it is that of a mud whose porosity is
    `0.55 exp(-burial / 2000 m)`, shifted to meet the logs on each side of the gap, and not at all at the sea floor.
    """
    depth, density, vp = curves(depth=depth, density=checks.density("density", density), vp=vp)
    burial, density = burial_depth(depth, air_gap, water_depth), plausible(density, *TUNING.density_limits)
    density = np.where(
        np.isnan(density), gardner(plausible(vp, TUNING.slowest_gardner_vp, TUNING.vp_limits[1])), density
    )
    rows = downhole(np.where(burial > 0, burial, np.nan), density)
    logged, density = burial[rows], density[rows]
    # Steps of a metre, or the rows where they are closer.
    nodes = np.union1d(np.arange(np.nanmax(burial, initial=0) + 2), logged)
    filled = _mud_density(nodes) + _bridged(nodes, logged, density - _mud_density(logged))
    weight = np.r_[0, np.cumsum(np.diff(nodes) * (filled[1:] + filled[:-1]) / 2)]
    sea = hydrostatic_pressure(depth - np.maximum(burial, 0), air_gap, water_depth)
    return sea + GRAVITY * np.interp(burial, nodes, weight)


def mud_porosity(compaction: Array) -> Array:
    """Athy's law. `compaction` is burial over the compaction length, or effective stress over the compaction stress.

    `clay.shale` assumes another law where it has no pressure. That one leaves no pores at 40 MPa, so it cannot give the
    density or the velocity of a deep shale, and stored fits of the shale model depend on it.
    """
    return TUNING.mud_porosity * np.exp(-compaction)


def _mud_density(burial: Array) -> Array:
    return TUNING.grain_density - (TUNING.grain_density - SEA_WATER) * mud_porosity(burial / TUNING.compaction_length)


def _bridged(burial: Array, known: Array, departure: Array) -> Array:
    """A log's departure from an assumed curve, known at ascending depths, at any others.

    Across a long gap it runs straight between its medians on each side, so that the last reading, often in a bad
    hole, does not set it. It is 0 at the sea floor.
    """
    if not known.size:
        return 0 * burial
    places, values = [0.0], [0.0]
    for rows in np.split(np.arange(len(known)), 1 + np.flatnonzero(np.diff(known) > TUNING.density_gap)):
        at, run = known[rows], departure[rows]
        places += [at[0] - 1e-6, *at, at[-1] + 1e-6]
        values += [
            np.median(run[at <= at[0] + TUNING.density_join]),
            *run,
            np.median(run[at >= at[-1] - TUNING.density_join]),
        ]
    return np.interp(burial, places, values)


def fracture_pressure(overburden: ArrayLike, pore_pressure: ArrayLike, stress_ratio: ArrayLike = STRESS_RATIO) -> Array:
    """The least horizontal stress in MPa, `P + stress_ratio (overburden - P)`, at which a fracture opens.

    `stress_ratio` is horizontal over vertical effective stress. The default is assumed, for shale in a quiet basin.
    """
    load, pore = checks.non_negative("overburden", overburden), checks.non_negative("pore_pressure", pore_pressure)
    return (pore + checks.within("stress_ratio", stress_ratio, 0, 1.5) * (load - pore))[()]
