"""A well's checkshots."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from mudrock.checks import Array
from mudrock.errors import InputError, listed
from mudrock.io.columns import units
from mudrock.io.columns.catalogue import QUANTITIES
from mudrock.io.columns.finding import find_column, source_of, unit_of
from mudrock.io.columns.numbers import read_numbers
from mudrock.io.wells.surveys import depth_in, table_of, unheaded
from mudrock.io.wells.tops import WELL_NAMES

if TYPE_CHECKING:
    from pandas import DataFrame

Datum = Literal["measured", "vertical", "subsea"]
SUBSEA = ("TVDSS", "TVD_SS", "TVDMSL", "SSTVD", "Z_LOC", "Z")
_DEPTHS: dict[Datum, Sequence[str]] = {
    "measured": [name for name in QUANTITIES["measured_depth"].mnemonics if name.casefold() != "depth"],
    "vertical": [name for name in QUANTITIES["true_vertical_depth"].mnemonics if name not in SUBSEA],
    "subsea": SUBSEA,
}
TIMES = {
    1: ("TWT", "TWTT", "two way time", "two-way time", "twt picked", "twt_ms", "twt_s", "2WT"),
    2: ("OWT", "OWTT", "one way time", "one-way time", "owt_ms", "owt_s", "1WT"),
}


class Checkshots(NamedTuple):
    """Two-way times in ms, and their depths in m in each way that the file gives them."""

    time: Array
    depths: dict[Datum, Array]


def read_checkshots(path: Path | str | DataFrame, depth_unit: str, notes: list[str]) -> Checkshots:
    """Times headed TWT or OWT, and depths headed MD, TVD or TVDSS. A bare TIME is two-way, and DEPTH along the hole."""
    table = unheaded(table_of(path), ["depth", "time"], notes)
    if (well := find_column(table, WELL_NAMES)) and (count := table[well].nunique()) > 1:
        raise InputError(
            f"{source_of(table)} has the checkshots of {count} wells, in {well}. Keep the rows of this one."
        )
    columns = {datum: column for datum, names in _DEPTHS.items() if (column := find_column(table, names))}
    if not columns and (column := find_column(table, "depth")):
        columns = {"measured": column}
    ways, timed = next(((n, found) for n, names in TIMES.items() if (found := find_column(table, names))), (1, None))
    if timed is None and (timed := find_column(table, "time")):
        notes.append(f"{source_of(table)}: {timed} is read as two-way time. If it is one-way, head it OWT.")
    if timed is None or not columns:
        raise InputError(
            f"{source_of(table)}: checkshots need a depth headed MD, TVD or TVDSS, and a time headed TWT or OWT. "
            f"It has {listed(table.columns)}."
        )
    depths = {datum: _positive_down(depth_in(table, column, depth_unit, notes)) for datum, column in columns.items()}
    return Checkshots(ways * _positive_down(milliseconds(table, timed, 20, notes)), depths)


def _positive_down(values: Array) -> Array:
    return -values if np.nansum(values) < 0 else values


def milliseconds(table: DataFrame, column: str, most_seconds: float, notes: list[str]) -> Array:
    values, unit = read_numbers(table, column).values, unit_of(table, column)
    if not unit:
        unit = "s" if np.nanmax(np.abs(values), initial=0) < most_seconds else "ms"
        notes.append(f"{source_of(table)}: {column} states no unit, and is read in {unit}.")
    return units.to_own(values, unit, "time") / 1000
