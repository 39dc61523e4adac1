"""Find a column by name, and what the table states about it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from mudrock.errors import InputError
from mudrock.io.columns import units
from mudrock.io.columns.headings import DEPTH_NAMES, plain, split_heading

if TYPE_CHECKING:
    from pandas import DataFrame

_DEPTH_VARIANT = re.compile(
    r"(depth?|md)[\s_.-]+(?!.*(tvd|vert|ss|sea|water|top|base|bot|err|shift|model))", re.IGNORECASE
)


def find_columns(frame: DataFrame, names: Iterable[str]) -> Iterator[str]:
    """The columns that bear these names, in their order, whatever their case and with or without a unit."""
    columns = list(dict.fromkeys(column for column in frame.columns if isinstance(column, str)))
    views: list[dict[str, list[str]]] = [{}, {}, {}, {}]
    for column in columns:
        stem = split_heading(column)[0]
        for view, key in zip(views, (plain(column), stem, plain(stem), _run_together(stem)), strict=True):
            view.setdefault(key, []).append(column)
    found = set()
    for name in names:
        alike = views[0].get(plain(name)) or views[1].get(name) or views[2].get(plain(name))
        alike = alike or views[3].get(_run_together(name), [])
        matches = [name] if name in columns else alike
        if len(matches) > 1:
            raise InputError(
                f"{source_of(frame)}: {name} could be the column {' or '.join(map(repr, matches))}. "
                'Choose one with --column NAME="COLUMN".'
            )
        if matches and matches[0] not in found:
            found.add(matches[0])
            yield matches[0]


def _run_together(name: str) -> str:
    """Words as in BulkDensity. Symbols keep their spaces, since vs_h is not VSH."""
    return re.sub(r"(?<=[a-z]{4}) (?=[a-z]{4})", "", plain(name))


def find_column(frame: DataFrame, names: str | Iterable[str]) -> str | None:
    """The column that bears the first of `names` present."""
    return next(find_columns(frame, [names] if isinstance(names, str) else names), None)


def depth_index(frame: DataFrame) -> str | None:
    """The index of a log, whatever its name, or the one column named like DEPTH_WMSF, if it is in a unit of length."""
    index = frame.attrs.get("index", next(iter(frame.columns), None) if "las_header" in frame.attrs else None)
    if index is None:
        alike = [column for column in frame.columns if _DEPTH_VARIANT.match(split_heading(str(column))[0])]
        index = alike[0] if len(alike) == 1 else None
    return index if index in frame.columns and units.find(unit_of(frame, index), "depth") else None


def find_depth(frame: DataFrame) -> str | None:
    """The column of depth along the hole."""
    return find_column(frame, DEPTH_NAMES) or depth_index(frame)


def unit_of(frame: DataFrame, column: str) -> str:
    """The unit that the table states for a column, as it is spelt there, or an empty string."""
    stated = frame.attrs.get("units", {}).get(column)
    if units.is_blank(stated):
        stated = split_heading(str(column))[1]
    return "" if units.is_blank(stated) else stated


def source_of(frame: DataFrame) -> str:
    """What messages call the table."""
    return str(frame.attrs.get("source", "The table"))
