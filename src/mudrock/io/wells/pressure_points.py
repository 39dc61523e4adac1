"""A well's measured pressures, leak-off tests and mud weights."""

from __future__ import annotations

import re
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from mudrock.checks import Array, Mask
from mudrock.errors import InputError
from mudrock.io.columns import units
from mudrock.io.columns.catalogue import QUANTITIES
from mudrock.io.columns.finding import find_column, find_columns, find_depth, source_of, unit_of
from mudrock.io.columns.numbers import read_numbers
from mudrock.io.columns.reading import read_quantity
from mudrock.io.tables.files import read_table
from mudrock.io.wells.tops import WELL_NAMES, own_wells

if TYPE_CHECKING:
    from numpy.typing import NDArray
    from pandas import DataFrame

PRESSURE, LEAK_OFF, MUD = "measured pressure", "leak-off", "mud weight"
INTEGRITY = "integrity test"
"""A test that was stopped before the rock broke: a floor under the fracture pressure."""
# In the order in which they are tried.
_KINDS = {
    INTEGRITY: r"\bfit\b|integrity",
    LEAK_OFF: r"leak|\b[ex]?lo[tp]\b|frac",
    MUD: r"mud|\b(mw|ecd|esd)\b",
    PRESSURE: r"press|stem|kick|\b(dst|rft|mdt|fmt|xpt|rci|wft|pp)\b",
}
_OTHER_PRESSURES = re.compile(
    r"hydrostatic|overburden|lithostatic|effective|normal|over-?pressure|excess", re.IGNORECASE
)
_LAYOUT = "Give the columns depth, kind, value and unit; or depth and a column for each kind, as in 'mud weight (ppg)'."


class Points(NamedTuple):
    """A value is in MPa or, where it `is_weight`, an equivalent mud weight in g/cm³.

    `depth` is in m: along the hole, unless `vertical` names the column of vertical depth that it came from.
    """

    kind: NDArray[np.str_]
    depth: Array
    value: Array
    is_weight: Mask
    vertical: str
    notes: list[str]


def read_points(source: str | Path | DataFrame, well: DataFrame) -> Points:
    """The points of a well, from a file or a table that may hold other wells' too."""
    import pandas as pd

    if isinstance(source, pd.DataFrame):
        table, path = source, "The table of points"
    else:
        table, path = read_table(source), str(source)
    notes = list(table.attrs.get("notes", ()))
    if (column := find_column(table, WELL_NAMES)) is not None:
        names = table[column].ffill().astype(str)
        listed = list(names.unique())
        if not (own := own_wells(listed, well)):
            raise InputError(
                f"{path} has points of {', '.join(listed[:6])}, but {source_of(well)} is named as none of them. "
                f"Keep only its own rows, and delete the column {column}."
            )
        table = table[names.isin(own)]
    along = find_depth(table)
    if (column := along or find_column(table, QUANTITIES["true_vertical_depth"].mnemonics)) is None:
        raise InputError(f"{path} has no column of depth, such as MD, TVD or TVDSS. {_LAYOUT}")
    depth, remark = read_quantity(table, column, "depth", name="depth")
    entries = _entries(table, -depth if np.nansum(depth) < 0 else depth)
    found = [_point(path, *entry) for entry in entries if not np.isnan(entry[1] + entry[2])]
    if not found:
        raise InputError(f"{path} has no pressure, leak-off test or mud weight. {_LAYOUT}")
    notes += [remark] if remark else []
    if blank := sum(np.isnan(entry[1] + entry[2]) for entry in entries):
        notes.append(f"{path}: {blank} points lack a depth or a value, and are left out.")
    kind, depth, value, is_weight = map(np.array, zip(*found, strict=True))
    return Points(kind, depth, value, is_weight, "" if along else column, notes)


def _entries(table: DataFrame, depth: Array) -> list[tuple[str, float, float, str]]:
    """Each point's kind as written, depth, value and unit."""
    columns = [column for column in map(str, table.columns) if not _OTHER_PRESSURES.search(column)]
    kind, unit = find_column(table, ("kind", "type", "test")), find_column(table, ("unit", "units"))
    # Beside a column of kinds, a row's value is in the first of these that it fills.
    sources = [*find_columns(table, ("value", "pressure"))]
    sources += [column for column in columns if _dimension(unit_of(table, column))]
    if kind is None or not sources:
        return [
            (column, at, number, unit_of(table, column))
            for column in filter(_kind, columns)
            for at, number in zip(depth, read_numbers(table, column).values, strict=True)
            if not np.isnan(number)
        ]
    numbers, entries = {column: read_numbers(table, column).values for column in sources}, []
    stated = table[unit].astype(object).fillna("") if unit else [""] * len(table)
    for row, (text, own_unit) in enumerate(zip(map(str, table[kind]), map(str, stated), strict=True)):
        # A column such as the mud's weight holds no other kind's value.
        fitting = [column for column in numbers if _kind(column) in (None, PRESSURE, _kind(text))]
        filled = next((column for column in fitting if not np.isnan(numbers[column][row])), None)
        value, heading_unit = (numbers[filled][row], unit_of(table, filled)) if filled else (np.nan, "")
        entries.append((text, depth[row], value, own_unit or heading_unit))
    return entries


def _dimension(unit: str) -> str | None:
    return next((each for each in ("pressure", "density") if units.find(unit, each)), None)


def _kind(text: str) -> str | None:
    words = text.casefold().replace("_", " ")
    return next((kind for kind, pattern in _KINDS.items() if re.search(pattern, words)), None)


def _point(path: str, text: str, depth: float, value: float, unit: str) -> tuple[str, float, float, bool]:
    place = f"{path}, {text} at {depth:g} m"
    if (kind := _kind(text)) is None:
        raise InputError(f"{place}: this kind is unknown. Write one of: {', '.join(_KINDS)}.")
    if (dimension := _dimension(unit)) is None:
        raise InputError(f"{place}: give a unit of pressure or of mud weight, such as MPa, psi or ppg, not {unit!r}.")
    return kind, depth, float(units.to_own(value, unit, dimension)), dimension == "density"
