"""A well's checkshots."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from mudrock.checks import Array
from mudrock.io.columns import units
from mudrock.io.columns.finding import source_of, unit_of
from mudrock.io.columns.numbers import read_numbers
from mudrock.io.wells.depth_tables import Datum, DepthTable
from mudrock.io.wells.statements import words_in

if TYPE_CHECKING:
    from pandas import DataFrame

_TWO_WAY, _ONE_WAY = r"twt|two.?way|\b2.?w(t|ay)", r"owt|one.?way|\b1.?w(t|ay)"
_NO_TIME = r"interval|delta|drift|vel|static|correction|shift|datum|error|diff|thick|date"
# A VSP report lists the times as they were picked, beside those made vertical and brought to the seismic datum.
_FINISHED, _RAW = r"vert|corrected|srd|msl", r"raw|observed|measured|first|break|slant|sonic|integrated|auto"
_MOST_SECONDS = 20


class Checkshots(NamedTuple):
    """Two-way times in ms, and their depths in m in each way that the file gives them."""

    time: Array
    depths: dict[Datum, Array]


def read_checkshots(table: DepthTable) -> Checkshots:
    """Times headed TWT or OWT, and depths headed MD, TVD or TVDSS. A bare TIME is two-way, and DEPTH along the hole."""
    if sum(map(table.is_numeric, table.frame)) == 2:
        table.name_columns(["depth", "time"])
    table.require_own_well()
    timed = [column for column in table.columns(r"time|[to]wt|way|^wt\b|^t\b", _NO_TIME) if table.is_numeric(column)]
    timed.sort(
        key=lambda c: (_has(_RAW, c), not _has(f"{_TWO_WAY}|{_ONE_WAY}", c), not _has(_FINISHED, c), _has(_ONE_WAY, c))
    )
    time = _two_way(table, timed[0]) if timed else None
    if time is None or not (depths := table.depths(guide=time)):
        raise table.refusal("checkshots need a depth headed MD, TVD or TVDSS, and a time headed TWT or OWT.")
    kept = ~np.isnan(time) & np.any([~np.isnan(values) for values in depths.values()], axis=0)
    table.keep(kept, "for want of a depth or a time")
    return Checkshots(time[kept], {datum: values[kept] for datum, values in depths.items()})


def _has(pattern: str, heading: str) -> bool:
    return bool(re.search(pattern, heading, re.IGNORECASE))


def _two_way(table: DepthTable, column: str) -> Array:
    """In ms, and positive downwards."""
    one_way = _has(_ONE_WAY, column)
    if not one_way and not _has(_TWO_WAY, column):
        one_way = table.prose.says(_ONE_WAY) and not table.prose.says(_TWO_WAY)
        cure = "If it is two-way, head it TWT" if one_way else "If it is one-way, head it OWT"
        table.notes.add(f"{table.source}: {column} is read as {'one' if one_way else 'two'}-way time. {cure}.")
    spelt = ["ms" if word.startswith("milli") else word for word in words_in(column)]
    unit = next((word for word in spelt if units.find(word, "time")), "") or table.prose.unit("time|[to]wt", "time")
    seconds = not unit or units.parse(unit, "time").name == "s"
    values = table.numbers(column, _MOST_SECONDS * (1 if unit and seconds else 1000))
    time = _in_milliseconds(values, unit, _MOST_SECONDS, f"{table.source}: {column}", table.notes)
    return (1 + one_way) * (-time if np.nansum(time) < 0 else time)


def milliseconds(table: DataFrame, column: str, most_seconds: float, notes: list[str]) -> Array:
    """A column of times. With no unit stated, they are in seconds if all are below `most_seconds`."""
    values, place = read_numbers(table, column).values, f"{source_of(table)}: {column}"
    return _in_milliseconds(values, unit_of(table, column), most_seconds, place, notes)


def _in_milliseconds(values: Array, unit: str, most_seconds: float, place: str, notes: list[str]) -> Array:
    if not unit:
        unit = "s" if np.nanmax(np.abs(values), initial=0) < most_seconds else "ms"
        notes.append(f"{place} states no unit, and is read in {unit}.")
    return units.to_own(values, unit, "time") / 1000
