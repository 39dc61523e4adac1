"""A well's directional survey."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from mudrock.checks import Array
from mudrock.errors import InputError, listed
from mudrock.io.columns.catalogue import QUANTITIES
from mudrock.io.columns.finding import find_column, source_of, unit_of
from mudrock.io.columns.reading import read_quantity
from mudrock.io.tables.files import read_table

if TYPE_CHECKING:
    from pandas import DataFrame


class Survey(NamedTuple):
    """Measured depth in m, and inclination and azimuth in degrees."""

    depth: Array
    inclination: Array
    azimuth: Array


def table_of(source: Path | str | DataFrame) -> DataFrame:
    """The table in a file, or the table that was given."""
    return read_table(source) if isinstance(source, Path | str) else source


def unheaded(table: DataFrame, names: Sequence[str], notes: list[str]) -> DataFrame:
    """A table without headings, under these names if it has as many columns."""
    if list(table.columns) != [f"column_{number}" for number in range(1, len(names) + 1)]:
        return table
    notes.append(f"{source_of(table)} has no headings: its columns are read as {listed(names)}.")
    return table.set_axis(names, axis=1)


def depth_in(table: DataFrame, column: str, unit: str, notes: list[str]) -> Array:
    """In metres. A column that states no unit has the log's."""
    if not unit_of(table, column):
        notes.append(f"{source_of(table)}: {column} states no unit, and is read in the log's, {unit}.")
    return read_quantity(table, column, "depth", unit_of(table, column) or unit)[0]


def read_survey(path: Path | str | DataFrame, depth_unit: str, notes: list[str]) -> Survey:
    """Measured depth, inclination and azimuth, by their headings or in that order. The azimuth may be absent."""
    table = table_of(path)
    table = unheaded(table, ["MD", "inclination", "azimuth"][: max(table.shape[1], 2)], notes)
    names = ("measured_depth", "inclination", "azimuth")
    depth, inclination, azimuth = (find_column(table, QUANTITIES[name].mnemonics) for name in names)
    if depth is None or inclination is None:
        raise InputError(
            f"{source_of(table)}: a survey needs columns headed MD and INC, and perhaps AZI. "
            f"It has {listed(table.columns)}."
        )
    bearing = read_quantity(table, azimuth, "azimuth")[0] if azimuth else np.full(len(table), np.nan)
    return Survey(
        depth_in(table, depth, depth_unit, notes), read_quantity(table, inclination, "inclination")[0], bearing
    )
