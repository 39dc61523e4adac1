"""Formation tops, as interpretation programs, agencies and people write them, kept with a well's table."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from mudrock.checks import Array
from mudrock.errors import InputError
from mudrock.io.columns.catalogue import quantity_called
from mudrock.io.columns.finding import find_column, find_depth, source_of
from mudrock.io.columns.numbers import read_numbers
from mudrock.io.columns.reading import read_curve
from mudrock.io.columns.units import from_own, to_own
from mudrock.io.wells.depth_tables import Datum, DepthTable, Placer, some
from mudrock.io.wells.intervals import ZONE_NAMES
from mudrock.io.wells.layouts import is_word
from mudrock.io.wells.names import well_columns, well_names
from mudrock.io.wells.statements import depth_heading

if TYPE_CHECKING:
    from pandas import DataFrame

# The headings of the names, best first; and words that make a column one about the names.
_NAMES = (
    r"surface|\bpicks?\b|marker|horizon|topn|top name|lsu name|strat",
    r"formation|\bfm\b|zone",
    r"name|\btops?\b|member|group",
    "",
)
_NO_NAMES = (
    r"twt|time|level|rank|type|interpreter|source|quality|qualifier|\b(id|code|obs|date|age|parent|field)\b|npdid"
)
_NO_TOPS = r"^(x|y|[re]?kb|df|rt|gl|td|year)\b|total|lat(itude)?\b|longitude|easting|northing|elev|water|npdid"
_MOST_DRAWN = 200  # A column that changes more often holds facies or measurements.
_GROUP = re.compile(r"\b(gp|grp|group)\b", re.IGNORECASE)


class Zone(NamedTuple):
    """A named interval. Those of `attrs["tops"]` are in metres along the hole, and the deepest may be endless."""

    name: str
    top: float
    base: float


def read_tops(table: DepthTable, place: Placer) -> list[Zone]:
    """A row a pick; or a row a well, with a column for each top. Vertical depths are placed on the hole."""
    table.name_columns(["top", "base"], ["well", "name"])
    if strangers := table.keep_own_well():
        used = len(strangers) == 1 and not well_names(table.host.table)
        table.notes.add(
            f"{source_of(table.host.table)} is not named as one of the wells in the tops ({some(strangers)}). "
            f"{'They are used' if used else 'None is used'}."
        )
        if not used:
            return []
    wells = well_columns(table.frame)
    numeric = [column for column in table.frame if column not in wells and table.is_numeric(column)]
    worded = [
        column for column in table.frame if column not in (*wells, *numeric) and any(map(is_word, table.texts(column)))
    ]
    named = [column for pattern in _NAMES for column in table.columns(pattern, _NO_NAMES) if column in worded]
    if wells and len(table.frame) == 1 and not named:
        named = _turned(table, [column for column in table.columns("", _NO_TOPS) if column in numeric])
    # Zones may be numbered, and the one column of numbers beside the names is their depth, whatever its heading.
    named = named or [column for column in table.columns("zone|unit|name", _NO_NAMES) if column in numeric]
    rest = [column for column in table.frame if column in numeric and column not in named]
    if len(rest) == 1 and not depth_heading(rest[0]) and not table.columns(r"twt|owt|time|thick"):
        table.frame = table.frame.rename(columns={rest[0]: f"depth {rest[0]}"})
    if not named or not (depths := table.depths()):
        raise table.refusal("tops need a column of names and one of depths, such as formation and MD.")
    names = table.texts(named[0])
    tops, bases = (_along_hole(table, each, place) for each in (depths, table.depths(base=True)))
    given = np.any([~np.isnan(values) for values in depths.values()], axis=0)
    kept = given & (names != "")
    table.keep(kept, "for want of a name or a depth", names)
    table.keep(~np.isnan(tops[kept]), "since the well does not get so deep", names[kept])
    return _zones(list(names[kept]), tops[kept], bases[kept])


def _turned(table: DepthTable, columns: list[str]) -> list[str]:
    """Make a well's one row a row for each top, and give the column of names. `Alder (ft TVD)` is a name and a kind."""
    import pandas as pd

    parts = [re.split(r"(?i)\s*(?=[(\[])|[\s_](?=md\b|tvd)", f"{column} ()", maxsplit=1) for column in columns]
    if not parts or any(depth_heading(name) for name, _ in parts):
        return []
    cells = [
        {"name": name, f"depth {kind}".removesuffix(" ()"): table.texts(column)[0]}
        for (name, kind), column in zip(parts, columns, strict=True)
    ]
    attrs, table.frame = table.frame.attrs, pd.DataFrame(cells, [f"column {column}" for column in columns])
    table.frame.attrs = attrs
    return ["name"]


def tops_of_mapping(tops: Mapping[Any, Any], unit: str) -> list[Zone]:
    """From names with a top, or a top and a base, along the hole and in this unit."""
    try:
        ends = np.array([np.append(np.asarray(each, dtype=float), np.nan)[[0, 1]] for each in tops.values()])
    except (TypeError, ValueError, IndexError):
        raise InputError('Give each zone a top, or a top and a base, as in {"Drake": 2585}.') from None
    return _zones(list(map(str, tops)), *to_own(ends.reshape(-1, 2).T, unit, "depth"))


def _along_hole(table: DepthTable, depths: dict[Datum, Array], place: Placer) -> Array:
    """Each row's depth along the hole. The vertical ones serve where that is blank, if the datum is known."""
    along = depths.get("measured", np.full(len(table.frame), np.nan)).copy()
    vertical = table.below_datum(depths)
    if vertical is not None and (rows := np.isnan(along) & ~np.isnan(vertical)).any():
        along[rows] = place(vertical[rows], "vertical")
    elif vertical is None and "subsea" in depths and (rows := np.isnan(along) & ~np.isnan(depths["subsea"])).any():
        along[rows] = place(depths["subsea"][rows], "subsea")
    return along


def _zones(names: list[str], tops: Array, bases: Array) -> list[Zone]:
    """A zone without a base reaches the next top; a group, that of the next group."""
    stated = [Zone(*zone) for zone in zip(names, tops.tolist(), bases.tolist(), strict=True) if math.isfinite(zone[1])]
    zones = []
    for zone in sorted(stated, key=lambda zone: zone.top):
        if zone.base < zone.top:
            raise InputError(f"In the tops, the base of {zone.name} lies above its top.")
        peers = [other for other in stated if not _GROUP.search(zone.name) or _GROUP.search(other.name)]
        below = min((other.top for other in peers if other.top > zone.top), default=math.inf)
        zones.append(zone._replace(base=below) if math.isnan(zone.base) else zone)
    return zones


def with_zones(table: DataFrame, zones: list[Zone], depth: Array) -> DataFrame:
    """The table with the zones in `attrs["tops"]`, and each row's in a column `zone` if it has none."""
    result = table.copy(deep=False)
    if zones and find_column(table, "zone") is None:
        labels = np.full(len(table), None, dtype=object)
        for zone in sorted(zones, key=lambda zone: (zone.top, -zone.base)):
            labels[(depth >= zone.top - 1e-9) & (depth < zone.base - 1e-9)] = zone.name
        result["zone"] = labels
    result.attrs = {**table.attrs, "tops": zones}
    return result


def zones_of(table: DataFrame, depth_column: str) -> list[Zone]:
    """The zones to draw beside a column of depth, in its own values: those of the tops, or of a column of zones."""
    depth = read_numbers(table, depth_column).values
    if (tops := table.attrs.get("tops")) and depth_column == find_depth(table):
        with suppress(InputError):
            unit = read_curve(table, depth_column, quantity_called("depth")).unit
            return [Zone(name, *from_own(ends, unit, "depth").tolist()) for name, *ends in tops]
    if (column := find_column(table, ZONE_NAMES)) is None:
        return []
    order = np.argsort(depth, kind="stable")[: np.count_nonzero(~np.isnan(depth))]
    labels = table[column].iloc[order].astype(object).fillna("").astype(str).str.removesuffix(".0").to_numpy()
    starts = np.flatnonzero(np.append(True, labels[1:] != labels[:-1]))[: order.size]
    edges = np.append(depth[order][starts], depth[order][-1:])
    zones = [Zone(labels[row], edges[i], edges[i + 1]) for i, row in enumerate(starts) if labels[row]]
    return zones if len(zones) <= _MOST_DRAWN else []


def zones_in_metres(table: DataFrame) -> list[Zone]:
    """The same along the hole, in metres."""
    if (column := find_depth(table)) is None:
        return []
    unit = read_curve(table, column, quantity_called("depth")).unit
    return [Zone(name, *to_own(np.array(ends), unit, "depth").tolist()) for name, *ends in zones_of(table, column)]
