"""A well's depths as two-way times: through its checkshots, and by the vertical velocity of its rock between them."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from mudrock import checks
from mudrock.checks import Array
from mudrock.errors import InputError, ModelWarning
from mudrock.notes import Notes
from mudrock.seismic.layering import two_way_time
from mudrock.wells.site import usual_air_gap

if TYPE_CHECKING:
    from mudrock.io.wells.checkshots import Checkshots
    from mudrock.io.wells.depth_tables import Datum
    from mudrock.wells.well import Well

_MOST_DRIFT = 0.15
"""Checkshots and sonic that differ by more than this fraction of the log's time are probably misread."""
_BELOW = {"vertical": "below the log's datum", "subsea": "below sea level"}


class TimeDepth(NamedTuple):
    """Rising vertical depths in m, and at each the vertical P velocity in km/s and the two-way time in ms."""

    depth: Array
    vp: Array
    time: Array

    def at(self, depth: Array) -> Array:
        """The times at these vertical depths."""
        return np.interp(depth, self.depth, self.time)

    def with_velocity(self, vp: Array) -> TimeDepth:
        """The times of other rock at the same depths. Forced through the checkshots, it would delay nothing."""
        from scipy.integrate import cumulative_trapezoid

        delay = cumulative_trapezoid(2 / vp - 2 / self.vp, self.depth, initial=0)
        return TimeDepth(self.depth, vp, self.time + delay)


def time_depth(well: Well, depth: Array, vp: Array, notes: Notes) -> TimeDepth:
    """The times of an unbroken log of vertical velocity in this well."""
    sonic = two_way_time(depth, vp)
    if well.checkshots is None:
        notes.add("Without --checkshots, the time at the top of the log is a guess, from 1.5 km/s at depth 0.")
        return TimeDepth(depth, vp, sonic)
    time = two_way_time(depth, vp, _levels(well, well.checkshots))
    if abs((drift := np.ptp(time) / np.ptp(sonic)) - 1) > _MOST_DRIFT:
        checks.warn(
            f"The checkshots take {drift:.2f} times as long as the sonic to cross the log. Check that they are "
            "two-way, in the right unit, and that a deviated well has its survey.",
            ModelWarning,
        )
    return TimeDepth(depth, vp, time)


def datum_is_guessed(well: Well) -> bool:
    """Whether neither the site nor the curves tell how high the depth datum is."""
    return well.site.air_gap is None and well.assumed.air_gap == (usual_air_gap(well.site) or 0)


def _levels(well: Well, shots: Checkshots) -> tuple[Array, Array]:
    """The vertical depths and the times of the checkshots. A level that was shot twice gets the mean."""
    own: Datum = "subsea" if well.trajectory.origin == "subsea" else "vertical"
    order: tuple[Datum, ...] = ("measured", own, *shots.depths)
    datum = max(
        (each for each in order if each in shots.depths), key=lambda each: np.isfinite(shots.depths[each]).sum()
    )
    if datum_is_guessed(well) and datum not in ("measured", own):
        raise InputError(f"The checkshots' depths are {_BELOW[datum]}, and the well's {_BELOW[own]}. Add --air-gap M.")
    levels = well.to_vertical(shots.depths[datum], datum)
    known = ~np.isnan(levels + shots.time)
    levels, index = np.unique(levels[known], return_inverse=True)
    return levels, np.bincount(index, shots.time[known]) / np.bincount(index)
