"""Vertical depth in a deviated well."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from mudrock import checks
from mudrock.checks import Array
from mudrock.errors import InputError, ModelWarning
from mudrock.logs.petrophysics.curves import curves, downhole

_STEEPEST = 2.2  # metres down for each along the hole: more than rounding gives, and less than feet do


def true_vertical_depth(
    depth: ArrayLike,
    tvd: ArrayLike = np.nan,
    *,
    inclination: ArrayLike = np.nan,
    azimuth: ArrayLike = np.nan,
    survey_depth: ArrayLike | None = None,
) -> Array:
    """Vertical depth at each measured depth: from a curve, else from a survey, else that of a vertical well.

    Parameters
    ----------
    tvd
        A curve of vertical depth. It keeps its datum, and may be negative downwards. Its gaps are bridged, and it is
        carried on past its ends as the survey runs or, without one, at its own slope there. Repeated zeros are gaps.
    inclination, azimuth
        A survey in degrees, followed by minimum curvature. Without azimuths the well lies in one plane. The hole is
        taken to leave the datum vertically, and to run straight below the last station.
    survey_depth
        The measured depths of the survey's stations. By default they are the rows that have an inclination.
    """
    shape = np.broadcast_shapes(np.shape(depth), np.shape(tvd))
    depth, tvd = curves(depth=depth, tvd=tvd)
    stations = depth if survey_depth is None else survey_depth
    stations, inclination, azimuth = curves(survey_depth=stations, inclination=inclination, azimuth=azimuth)
    inclination = checks.within("inclination", inclination, 0, 179, "it must lie between 0 and 179 degrees")
    surveyed = not np.isnan(stations + inclination).all()
    path = _along_survey(depth, stations, inclination, checks.angle("azimuth", azimuth)) if surveyed else depth
    tvd = credible(depth, tvd)
    rows = downhole(depth, tvd)
    if not rows.size:
        return np.where(np.isnan(tvd), path, np.abs(tvd)).reshape(shape)[()]
    # The deepest row tells the sign, for the top of a curve may lie above its datum.
    tvd = -tvd if tvd[rows[-1]] < 0 else tvd
    if surveyed:
        filled = path + np.interp(depth, depth[rows], (tvd - path)[rows])
    else:
        filled = _extended(depth, depth[rows], tvd[rows])
    return np.where(np.isnan(tvd), filled, tvd).reshape(shape)[()]


def credible(depth: Array, tvd: Array) -> Array:
    """A curve of vertical depth without the zeros that fill its gaps, if it goes down no faster than the hole."""
    if np.count_nonzero(tvd == 0) > 1:
        tvd = np.where(tvd == 0, np.nan, tvd)
    rows = downhole(depth, tvd)
    along, down = np.diff(depth[rows]), np.abs(np.diff(tvd[rows]))
    if (along > 0).any() and (slope := np.median(down[along > 0] / along[along > 0])) > _STEEPEST:
        checks.warn(
            f"The vertical depth grows {slope:.1f} times as fast as the measured depth, so it is not used. "
            "If it is in feet, add --unit tvd=ft",
            ModelWarning,
        )
        return np.full(tvd.shape, np.nan)
    return tvd


def _extended(depth: Array, known: Array, tvd: Array) -> Array:
    """Interpolate, and go on past each end at the slope of its last 30 m."""
    reach = min(30, known[-1] - known[0])
    inner = np.interp([known[0] + reach, known[-1] - reach], known, tvd)
    top, base = np.clip([(inner[0] - tvd[0]) / reach, (tvd[-1] - inner[1]) / reach], -1, 1) if reach else (1, 1)
    return (
        np.interp(depth, known, tvd) + top * np.minimum(depth - known[0], 0) + base * np.maximum(depth - known[-1], 0)
    )


def _along_survey(depth: Array, stations: Array, inclination: Array, azimuth: Array) -> Array:
    from scipy.interpolate import CubicHermiteSpline
    from wellpathpy import deviation

    rows = downhole(stations, inclination)
    rows = rows[np.unique(stations[rows], return_index=True)[1]]
    stations, inclination, azimuth = stations[rows], inclination[rows], azimuth[rows]
    if stations[0] < 0:
        raise InputError(f"The survey starts at {stations[0]:g} m, but measured depth is positive downwards.")
    known = ~np.isnan(azimuth)
    azimuth = (
        np.interp(stations, stations[known], np.unwrap(azimuth[known], period=360)) if known.any() else 0 * stations
    )
    if stations[0] > 0:
        stations, inclination, azimuth = np.r_[0, stations], np.r_[0, inclination], np.r_[azimuth[0], azimuth]
    slope = np.cos(np.radians(inclination))
    if len(stations) == 1:
        return depth * slope[0]
    vertical = deviation(stations, inclination, azimuth % 360 % 360).minimum_curvature().depth
    # A cubic with the hole's slope at both ends follows each arc, and unlike wellpathpy's resampling needs no loop.
    inside = np.clip(depth, 0, stations[-1])
    return CubicHermiteSpline(stations, vertical, slope)(inside) + (depth - inside) * np.where(depth < 0, 1, slope[-1])
