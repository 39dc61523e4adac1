"""A well's path: the vertical depth and the inclination of each row, by one order of precedence.

Vertical depth comes from a survey (its own TVD and tie-in, if it has them), else from a curve of TVD or TVDSS,
else from a curve of inclination; without any of them the well is vertical. Inclination comes from a survey, else from
its own curve, else from the slope of vertical depth along the hole.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mudrock.checks import Array
from mudrock.io.wells.surveys import Survey
from mudrock.logs.petrophysics.curves import downhole, first_known
from mudrock.logs.petrophysics.depth import credible, true_vertical_depth
from mudrock.notes import Notes

FROM_SEA_LEVEL = re.compile(r"ss|msl|z_loc|sub[-_ ]?sea|sea level|^z\b", re.IGNORECASE)
"""Matches the heading of a vertical depth that runs from sea level."""
_SLOPE_LENGTH = 30.0  # m of hole over which the slope of vertical depth is taken, so that its rounding does not count
_DOUBTFUL = 20.0  # m of vertical depth, from which a doubt about the path is worth a warning
_UNSURVEYED = 200.0  # m of hole below the last station, from which that is worth a note
_PLUMB_OFFSET = 100.0  # m: measured less subsea depth, up to which a hole is taken to be vertical above its logs
_ABOVE_KICK_OFF = 300.0  # m: above it, a survey's TVD that differs from its depth has another datum, and is no tie-in
_LIFT = 30_000.0  # m, added to depths that may lie above their datum while their gaps are bridged


class Logged(NamedTuple):
    """What a table holds of its path, in m and degrees, with NaN for what it lacks; and the headings of the depths."""

    depth: Array
    tvd: Array
    subsea: Array
    inclination: Array
    azimuth: Array
    headings: tuple[str, str]


@dataclass(frozen=True)
class Trajectory:
    """Each row's depth along the hole, vertical depth below the datum, and inclination from vertical.

    `air_gap` is the datum's height that was used. `origin` is "survey", "tvd", "subsea", "inclination" or "vertical".
    """

    depth: Array
    vertical: Array
    inclination: Array
    air_gap: float
    origin: str
    vertical_at: Callable[[Array], Array]
    notes: Notes

    def measured_at(self, vertical: Array) -> Array:
        """The depth along the hole at which it first reaches each vertical depth."""
        deepest = max(np.nanmax(self.depth, initial=0), np.nanmax(vertical, initial=0))
        along = np.union1d(np.linspace(0, 2 * deepest + 1, 4001), self.depth[~np.isnan(self.depth)])
        reached = np.maximum.accumulate(self.vertical_at(along))
        first = np.append(True, np.diff(reached) > 0)
        return np.interp(vertical, reached[first], along[first], right=np.nan) + np.minimum(vertical - reached[0], 0)


def trajectory(
    logged: Logged, survey: Survey | None, air_gap: float | None, guess: float | None, tie: tuple[float, float] | None
) -> Trajectory:
    """Work out the path.

    Parameters
    ----------
    air_gap, guess
        The datum's height above sea level if it is known, and a usual value to take if the curves do not tell it.
    tie
        A measured depth and its vertical depth, kept from when the log still had its upper part.
    """
    notes, depth = Notes(), logged.depth
    tvd, subsea = _downwards(depth, logged.tvd, 0), _downwards(depth, logged.subsea, air_gap)
    survey, own = _tied_in(survey, notes) if survey else (None, (np.empty(0), np.empty(0)))
    stations = survey or Survey(depth, np.minimum(logged.inclination, 179), logged.azimuth)
    surveyed = not np.isnan(stations.depth + stations.inclination).all()
    course = {"survey_depth": stations.depth, "inclination": stations.inclination, "azimuth": stations.azimuth}
    doubt = _doubt_above(stations) if surveyed and not own[0].size else 0.0
    if air_gap is None:
        path = _through(own, depth, course) if surveyed and doubt < _DOUBTFUL else depth * np.nan
        air_gap = _implied_air_gap(depth, first_known(tvd, path), subsea, guess, logged.headings[1], notes)
    curve = first_known(tvd, subsea + air_gap)
    origin, heading = ("subsea", logged.headings[1]) if np.isnan(tvd).all() else ("tvd", logged.headings[0])
    known = depth, curve
    if np.isnan(curve).all() or (survey and doubt < _DOUBTFUL):
        origin = "survey" if survey else "inclination" if surveyed else "vertical"
        known = (np.array([tie[0]]), np.array([tie[1]])) if tie and not survey else own

    def vertical_at(along: Array) -> Array:
        along = np.asarray(along, dtype=float)
        return along if origin == "vertical" else _through(known, along, course)

    vertical = first_known(curve, vertical_at(depth)) if origin in ("tvd", "subsea") else vertical_at(depth)
    if origin in ("tvd", "subsea"):
        notes.add(f"{heading} is taken to run from {'sea level' if origin == 'subsea' else 'the depth datum'}.")
        if survey:
            notes.add(f"The survey starts below the surface, so it is used only beyond {heading} and in its gaps.")
        if (excess := np.nanmax(vertical - depth, initial=0)) > _DOUBTFUL:
            notes.warn(f"{heading} lies up to {excess:,.0f} m deeper than the hole is long. Check its datum and unit.")
    elif origin == "vertical":
        notes.add(
            "There is no vertical depth or inclination, so the well is taken as vertical. A hole at 30° would lie 13% "
            "less deep for its length. If it is deviated, add --survey FILE."
        )
    else:
        _survey_notes(stations, depth, 0.0 if known[0].size else doubt, notes)
        if (apart := np.nanmax(np.abs(vertical - curve), initial=0)) > _DOUBTFUL:
            notes.warn(f"The survey and {heading} differ by up to {apart:,.0f} m. The survey is used.")
    inclination = _inclination(depth, vertical, stations, origin, vertical_at)
    depth = vertical if np.isnan(depth).all() else depth
    return Trajectory(depth, vertical, inclination, air_gap, origin, vertical_at, notes)


def _through(known: tuple[Array, Array], along: Array, course: dict[str, Array]) -> Array:
    """The vertical depths of a path that follows a survey, and passes through known measured and vertical depths."""
    both = np.append(known[0], along), np.append(known[1] + _LIFT, along * np.nan)
    lift = 0 if np.isnan(both[1]).all() else _LIFT
    return (true_vertical_depth(*both, **course)[len(known[0]) :] - lift).reshape(along.shape)


def _tied_in(survey: Survey, notes: Notes) -> tuple[Survey, tuple[Array, Array]]:
    """The stations, and the measured and vertical depths that the survey itself gives, if its angles bear them out."""
    vertical = np.broadcast_to(survey.vertical, np.shape(survey.depth))
    rows, nothing = downhole(survey.depth, vertical + survey.inclination), (np.empty(0), np.empty(0))
    if not rows.size:
        return survey, nothing
    depth, vertical = survey.depth[rows], vertical[rows]
    path = true_vertical_depth(depth, survey_depth=survey.depth, inclination=survey.inclination, azimuth=survey.azimuth)
    offset, length = vertical - path, depth[-1] - depth[0]
    if np.ptp(offset) > _DOUBTFUL + 0.02 * length or vertical[0] > depth[0] + _DOUBTFUL:
        notes.warn("The survey's vertical depths do not agree with its angles, and are not used. Check their unit.")
        return survey, nothing
    if depth[0] < _ABOVE_KICK_OFF and abs(offset[0]) > 1 + _doubt_above(survey):
        notes.add(f"The survey's vertical depths run from {-offset[0]:.1f} m below its measured ones, and are shifted.")
        return survey, (depth, vertical - offset[0])
    top = downhole(survey.depth, survey.inclination)[0]
    if _doubt_above(survey) >= _DOUBTFUL:
        notes.add(
            f"The survey ties in at {depth[0]:,.0f} m, {vertical[0]:,.0f} m deep. The path above is one arc to there."
        )
        # An arc that ends at this inclination is shorter vertically by this share of its length.
        share = 1 - np.sinc(survey.inclination[top] / 180)
        if 0 < (kick_off := offset[0] / share) < survey.depth[top]:
            added = (kick_off, 0, survey.azimuth[top])
            survey = Survey(*(np.append(first, rest) for first, rest in zip(added, survey[:3], strict=True)))
    return survey, ((np.append(0, depth), np.append(0, vertical)) if depth[0] > 0 else (depth, vertical))


def _downwards(depth: Array, curve: Array, height: float | None) -> Array:
    """A curve of vertical depth that grows downwards, whose own datum lies `height` below the well's.

    Its slope tells its sign. Where the hole is too flat for that, its values do. Repeated zeros are gaps.
    """
    if np.isnan(curve).all():
        return curve
    if np.unique(depth[curve == 0]).size > 1:
        curve = np.where(curve == 0, np.nan, curve)
    if np.isnan(curve).all() or np.isnan(credible(depth, curve + _LIFT)).all():
        return curve * np.nan
    rows = downhole(depth, curve)
    if rows.size > 1 and abs(fall := curve[rows[-1]] - curve[rows[0]]) > 0.2 * (depth[rows[-1]] - depth[rows[0]]) > 0:
        return curve * np.sign(fall)
    curve = -curve if np.nanmedian(curve) < 0 else curve
    too_deep = height and rows.size and np.median(curve[rows] + height - depth[rows]) > _DOUBTFUL
    return -curve if too_deep and np.nanmax(curve) < (height or 0) else curve


def _implied_air_gap(
    depth: Array, vertical: Array, subsea: Array, guess: float | None, name: str, notes: Notes
) -> float:
    """The datum's height, from a subsea depth beside a vertical one, or beside the depth of a vertical hole."""
    if not np.isnan(vertical - subsea).all():
        return float(np.clip(np.nanmedian(vertical - subsea), 0, 5000))
    rows = downhole(depth, subsea)
    if not rows.size:
        return guess or 0.0
    apart, length = (depth - subsea)[rows], depth[rows[-1]] - depth[rows[0]]
    plumb = length > 0 and np.ptp(apart) <= 0.05 + 1e-4 * length
    height = float(np.clip(apart[0], 0, 5000))
    if guess is not None and not (plumb and abs(height - guess) < _PLUMB_OFFSET):
        return guess
    if height > _PLUMB_OFFSET and not plumb and subsea[rows[0]] > 0:
        notes.warn(
            f"{name} runs from sea level, and the datum's height is not stated, so the well is taken to be at sea. On "
            f"land the rock could lie up to {height:,.0f} m deeper. Add --air-gap M and --water-depth M."
        )
        return 0.0
    if height > _PLUMB_OFFSET:
        notes.warn(
            f"{name} is {height:,.0f} m less than the depth along the hole, so the well is taken to be on land, with "
            "its datum that high. If the hole is deviated above the logs, add --air-gap M and --water-depth M."
        )
    return height


def _doubt_above(stations: Survey) -> float:
    """The span of the vertical depths that the first station may have: above it the hole may be vertical or not."""
    first = downhole(stations.depth, stations.inclination)[0]
    return float(stations.depth[first] * (1 - np.cos(np.radians(min(stations.inclination[first], 90)))))


def _survey_notes(stations: Survey, depth: Array, doubt: float, notes: Notes) -> None:
    rows = downhole(stations.depth, stations.inclination)
    top, slant = stations.depth[rows[0]], stations.inclination[rows[0]]
    if doubt >= _DOUBTFUL:
        guess = float(true_vertical_depth(top, inclination=slant))
        notes.warn(
            f"The inclinations begin at {top:,.0f} m, where the hole already leans {slant:.0f}°. The path above is a "
            f"guess: one arc, which puts that point {guess:,.0f} m deep. It could be {top - doubt:,.0f} to "
            f"{top:,.0f} m, so depths may be wrong by {max(top - guess, guess - top + doubt):,.0f} m, and water "
            "pressure by 1 MPa for each 100 m. Add --survey FILE, from the surface down."
        )
    if (short := np.nanmax(depth, initial=0) - stations.depth[rows[-1]]) > _UNSURVEYED:
        notes.add(f"The inclinations end {short:.0f} m above the logs' end. The hole is taken to run on straight.")


def _inclination(
    depth: Array, vertical: Array, stations: Survey, origin: str, vertical_at: Callable[[Array], Array]
) -> Array:
    """Between the stations it is theirs. Elsewhere it is the slope of the path, which is 0 in a vertical well."""
    found = np.where(np.isnan(depth), stations.inclination if stations.depth is depth else np.nan, np.nan)
    rows = downhole(stations.depth, stations.inclination)
    if rows.size:
        found = first_known(
            found, np.interp(depth, stations.depth[rows], stations.inclination[rows], left=np.nan, right=np.nan)
        )
    if origin != "vertical" and (lacking := np.isnan(found) & ~np.isnan(depth + vertical)).any():
        ends = vertical_at(depth[lacking] + np.array([[-0.5], [0.5]]) * _SLOPE_LENGTH)
        # Rounded, so that the noise of arithmetic does not tilt a vertical hole.
        found[lacking] = np.degrees(np.arccos(np.clip(np.round((ends[1] - ends[0]) / _SLOPE_LENGTH, 5), -1, 1)))
    return np.nan_to_num(found)
