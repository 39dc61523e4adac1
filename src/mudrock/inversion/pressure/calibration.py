"""Calibrate a well's pressures on measured points."""

from __future__ import annotations

from dataclasses import replace
from functools import reduce
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mudrock.checks import Array
from mudrock.errors import InputError
from mudrock.inversion.pressure.profile import Profile
from mudrock.inversion.pressure.solving import (
    GAUGE_ERROR,
    TRANSITION,
    fit_overpressure,
    fit_stress_ratio,
    overpressure_terms,
)
from mudrock.inversion.rows.ranges import P90
from mudrock.io.wells.depth_tables import some
from mudrock.io.wells.pressure_points import INTEGRITY, LEAK_OFF, MUD, Points
from mudrock.logs.petrophysics.curves import downhole
from mudrock.logs.pressure.constants import TUNING
from mudrock.logs.pressure.well import WellPressure
from mudrock.logs.site import GRAVITY

if TYPE_CHECKING:
    from mudrock.notes import Notes
    from mudrock.wells.well import Well

POINT_HEADER = ("kind", "depth (m)", "given (MPa)", "before (MPa)", "after (MPa)", "remark")
_BEYOND = 50  # m past the ends of the logs at which a point still counts
_WEIGHTS = (0.3, 3.5)  # g/cm³, between which any pressure in a well lies
_MISSED = 0.05


class Tie(NamedTuple):
    """The points within a well's logs: their depths, their pressures in MPa, and the model's before and after the fit.

    The model's is its fracture pressure for a leak-off or an integrity test, and else its pore pressure.
    """

    kind: NDArray[np.str_]
    depth: Array
    vertical: Array
    given: Array
    before: Array
    after: Array

    def misses(self) -> NDArray[np.bool_]:
        """The points that the fit misses by over 5%. A bound is missed only where it is broken."""
        over = self.after / self.given - 1
        return np.select([self.kind == MUD, self.kind == INTEGRITY], [over, -over], np.abs(over)) > _MISSED

    def rows(self) -> list[tuple[object, ...]]:
        """A line for each point, under `POINT_HEADER`."""
        remarks = np.where(self.misses(), "missed", "")
        return list(zip(self.kind, self.depth, self.given, self.before, self.after, remarks, strict=True))


def calibrated(profile: Profile, points: Points, notes: Notes, *, hold_ratio: bool) -> tuple[Profile, Tie]:
    """The pressures, fitted to the points. `hold_ratio` keeps the stress ratio as it is.

    Pore pressure is fitted first and alone: a leak-off test says little of it, and must not be met by changing it.
    """
    well, found, tie = profile.well, profile.pressure, _placed(profile, points, notes)
    breaks = np.isin(tie.kind, (LEAK_OFF, INTEGRITY))
    if not breaks.all():
        found = _with_overpressure(profile, Tie._make(each[~breaks] for each in tie), notes)
    if breaks.any() and not hold_ratio:
        depth, start = tie.depth[breaks], found
        ratio, deviation = fit_stress_ratio(
            lambda ratio: _at(well, depth, start._replace(stress_ratio=ratio).fracture_pressure),
            _at(well, depth, found.effective_pressure),
            _at(well, depth, found.hydrostatic),
            tie.given[breaks],
            tie.kind[breaks] == INTEGRITY,
        )
        found = found._replace(stress_ratio=ratio, ratio_sd=deviation)
        notes.add(f"The fit gives a stress ratio of {ratio:.2f}.")
        if np.any(found.ratio_departure):
            notes.add(f"In the rows with Thomsen logs, it adds {ratio - start.stress_ratio:z.2f} to c13/c33.")
    return replace(profile, pressure=found), tie._replace(after=_modelled(well, found, tie.kind, tie.depth))


def _at(well: Well, depth: Array, values: Array) -> Array:
    """A curve at these measured depths."""
    rows = downhole(well.depth, values)
    return np.interp(depth, well.depth[rows], values[rows])


def _modelled(well: Well, found: WellPressure, kind: NDArray[np.str_], depth: Array) -> Array:
    fracture, pore = (_at(well, depth, each) for each in (found.fracture_pressure, found.pore_pressure))
    return np.where(np.isin(kind, (LEAK_OFF, INTEGRITY)), fracture, pore)


def _placed(profile: Profile, points: Points, notes: Notes) -> Tie:
    """The points that lie within the logs, on the well's depths and in MPa, before any fit."""
    well = profile.well
    depth, vertical = well.to_measured(points.depth, points.datum), well.to_vertical(points.depth, points.datum)
    logged = well.depth[np.isfinite(well.vertical_depth)]
    inside = (np.abs(depth - np.clip(depth, logged.min(), logged.max())) <= _BEYOND) & (vertical > profile.floor)
    if not inside.any():
        raise InputError(f"No point lies within the logs of {well.name}. Are their depths in the unit stated?")
    notes.add(*points.notes)
    if not inside.all():
        at = some([f"{each:g}" for each in points.depth[~inside]])
        notes.add(f"{(~inside).sum()} of the {len(inside)} points lie outside the logs, and are left out: at {at} m.")
    given = np.where(points.is_weight, points.value * GRAVITY * vertical, points.value)
    kind, depth, vertical, given = points.kind[inside], depth[inside], vertical[inside], given[inside]
    impossible = np.digitize(given / (GRAVITY * vertical), _WEIGHTS) != 1
    if impossible.any():
        first = impossible.argmax()
        raise InputError(f"The {kind[first]} at {depth[first]:g} m comes to {given[first]:.4g} MPa. Check its unit.")
    before = _modelled(well, profile.pressure, kind, depth)
    return Tie(kind, depth, vertical, given, before, before)


def _with_overpressure(profile: Profile, tie: Tie, notes: Notes) -> WellPressure:
    """The pressures, fitted to measured pressures and mud weights."""
    well, before, is_mud = profile.well, profile.pressure, tie.kind == MUD
    vertical, hydrostatic = well.vertical_depth, _at(well, tie.depth, before.hydrostatic)
    # Overpressure that was measured where the logs show none must have somewhere to begin.
    overpressured = tie.vertical[~is_mud & (tie.given > (1 + GAUGE_ERROR) * hydrostatic)]
    base = np.nan_to_num(before.normal_base, nan=vertical[before.shale].min())
    top = max(min([base, *(overpressured - TRANSITION)]), profile.floor)
    terms = overpressure_terms(before.pore_pressure - before.hydrostatic, np.maximum(vertical - top, 0))
    at_points = np.column_stack([_at(well, tie.depth, term) for term in terms.T])
    fitted = fit_overpressure(at_points, hydrostatic, tie.given, is_mud)
    scale, shift, ramp = fitted.values
    notes.add(
        f"The fit multiplies the overpressure by {scale:.2f}. Below {top:.0f} m it adds {shift:z.1f} MPa over the "
        f"first {TRANSITION} m, and {ramp:z.1f} MPa a km."
    )
    pore = before.hydrostatic + terms @ fitted.values
    below, above = before.pore_pressure - before.p10, before.p90 - before.pore_pressure
    if not is_mud.all():
        # Beside a measurement the band is the fit's own. Away from it, the band of the logs returns.
        variance = ((terms @ fitted.covariance) * terms).sum(axis=1) + (fitted.scatter * GAUGE_ERROR * pore) ** 2
        distance = reduce(np.minimum, (np.abs(vertical - each) for each in tie.vertical[~is_mud]))
        away = np.minimum(distance / TRANSITION, 1)
        below, above = (np.hypot(P90 * np.sqrt(variance), away * reach) for reach in (below, above))
    after = _with_causes(before, before.around(pore, below, above))
    if is_mud.any():
        after = _under_mud(after, well, tie.depth[is_mud], (tie.given / (GRAVITY * tie.vertical))[is_mud])
    return after


def _under_mud(found: WellPressure, well: Well, depth: Array, weight: Array) -> WellPressure:
    """Between two reports of mud, the band reaches no higher than the heavier, unless the estimate itself does."""
    order = np.argsort(depth)
    heavier = np.r_[np.nan, np.maximum(weight[order][1:], weight[order][:-1]), np.nan]
    ceiling = heavier[np.searchsorted(depth[order], well.depth)] * GRAVITY * well.vertical_depth
    return found._replace(p90=np.where(ceiling > found.pore_pressure, np.minimum(found.p90, ceiling), found.p90))


def _with_causes(before: WellPressure, after: WellPressure) -> WellPressure:
    """Shale that only the points show to be overpressured has no known cause; shale that they clear is normal."""
    least = before.hydrostatic + TUNING.overpressured * (before.overburden - before.hydrostatic)
    was, high = before.pore_pressure > least, after.pore_pressure > least
    changed = [high & ~was & (after.cause == "normal"), was & ~high & after.shale & (after.cause != "fluid loss")]
    return after._replace(cause=np.select(changed, ["undetermined", "normal"], after.cause))
