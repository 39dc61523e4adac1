"""A well's directional survey."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mudrock.checks import Array
from mudrock.errors import InputError
from mudrock.io.columns.units import to_own
from mudrock.io.wells.depth_tables import DepthTable
from mudrock.io.wells.statements import depth_heading, words_in

_INCLINATION = r"\b(inc\w*|[sh]?dev|devi|sdevm|deviation|drift|angle|dip)\b"
_AZIMUTH = r"\b([hd]?az\w*|direction|bearing)\b"
_NO_ANGLE = r"rate|build|turn|dog|dls|closure|error|increment|section|tool"
_ZIGZAG = 20.0  # degrees of turning back and forth that only appear once the stations are sorted by depth


class Survey(NamedTuple):
    """Measured depth in m, and inclination and azimuth in degrees. `vertical` is the survey's own TVD, or NaN."""

    depth: Array
    inclination: Array
    azimuth: Array
    vertical: Array | float = np.nan


def read_survey(table: DepthTable) -> Survey:
    """Measured depth with inclination or vertical depth, by their headings. With none: depth, inclination, azimuth."""
    numeric = [] if table.headed else [column for column in table.frame if table.is_numeric(column)]
    if len(numeric) > 1 and np.nanmax(np.abs(table.numbers(numeric[1], 180))) <= 180:
        table.name_columns(["MD", "inclination", "azimuth"])
    table.require_own_well()
    depths = table.depths()
    inclination, azimuth = _angle(table, _INCLINATION, f"{_NO_ANGLE}|{_AZIMUTH}"), _angle(table, _AZIMUTH, _NO_ANGLE)
    if "measured" not in depths or (np.isnan(inclination).all() and len(depths) == 1):
        raise table.refusal("a survey needs columns headed MD and INC, and perhaps AZI and TVD.")
    depth, vertical = depths["measured"], table.below_datum(depths)
    if vertical is None and "subsea" in depths and (depth == 0).any():
        vertical = depths["subsea"] - depths["subsea"][depth == 0][0]
    if np.isnan(inclination).all():
        inclination = _slope(depth, depths["subsea"] if vertical is None else vertical)
    if vertical is None and "subsea" in depths:
        table.notes.add(f"{table.source}: its depths below sea level are not used. They would be with --air-gap M.")
    kept = (depth >= 0) & (inclination >= 0) & (inclination < 180)
    table.keep(kept, "for want of a depth, or of an inclination from 0 to 180°")
    if not kept.any():
        raise table.refusal("no station has a depth and an inclination from 0 to 180°.")
    own = np.full(len(depth), np.nan) if vertical is None else vertical
    stations = np.array([depth, np.minimum(inclination, 179), azimuth, own])[:, kept]
    if (tie := table.prose.tie_in()) and np.isnan(own).all():
        stations = _tied(stations, *to_own(tie, table.unit(next(filter(depth_heading, table.frame))), "depth"))
    ordered = stations[:, np.argsort(stations[0], kind="stable")]
    if np.abs(np.diff(ordered[1])).sum() > 2 * np.abs(np.diff(stations[1])).sum() + _ZIGZAG:
        raise InputError(
            f"{table.source} goes down the same depths twice, on different paths. Keep the rows of one hole."
        )
    return Survey(*ordered)


def _angle(table: DepthTable, pattern: str, unless: str) -> Array:
    """In degrees, or NaN."""
    columns = table.columns(pattern, unless)
    columns.sort(key=lambda column: not column.casefold().startswith(("inc", "az")))
    if (column := next(filter(table.is_numeric, columns), None)) is None:
        if columns and table.texts(columns[0]).any():
            table.notes.add(f"{table.source}: {columns[0]} does not hold numbers, and is not used.")
        return np.full(len(table.frame), np.nan)
    unit = "rad" if {"rad", "radians"} & set(words_in(column)) else table.prose.unit("angle", "angle")
    return to_own(table.numbers(column, 360), "deg" if "deg" in words_in(column) else unit or "deg", "angle")


def _slope(depth: Array, vertical: Array) -> Array:
    """The inclinations of a path that is given as depths alone."""
    known = ~np.isnan(depth + vertical)
    along, first = np.unique(depth[known], return_index=True)
    if along.size < 2:
        return depth * np.nan
    angles = np.degrees(np.arccos(np.clip(np.gradient(vertical[known][first], along), -1, 1)))
    return np.where(known, np.interp(depth, along, angles), np.nan)


def _tied(stations: Array, depth: float, vertical: float) -> Array:
    """The stations, with the vertical depth of a tie-in that the header gives. It may add a station."""
    nearest = int(np.argmin(np.abs(stations[0] - depth)))
    if abs(stations[0, nearest] - depth) > 0.01:
        stations, nearest = np.column_stack([stations[:, nearest], stations]), 0
    stations[[0, 3], nearest] = depth, vertical
    return stations
