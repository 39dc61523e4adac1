"""Which of the wells that a table names is the one whose logs are being read."""

from __future__ import annotations

import re
from pathlib import Path
from typing import TYPE_CHECKING

from mudrock.io.columns.finding import find_column, source_of
from mudrock.io.wells.statements import words_in

if TYPE_CHECKING:
    from pandas import DataFrame

_IN_A_LOG = (
    "well",
    "well_name",
    "wellname",
    "wellbore",
    "wellbore_name",
    "wlbName",
    "well_identifier",
    "well_id",
    "uwi",
)
_HEADING = re.compile(
    r"(common |unique )?(wlb|well|wellbore|well bore|borehole|hole(?= )|uwi|api)"
    r"( (wellbore|name|id|identifier|label|no|number|regno|reg|registration))*"
)


def well_columns(table: DataFrame) -> list[str]:
    """The columns that name wells. A wellbore's comes first, since a well may have several."""
    found = [column for column in table if _HEADING.fullmatch(" ".join(words_in(column)))]
    return sorted(found, key=lambda column: "bore" not in column.casefold())


def own_wells(wells: list[str], table: DataFrame) -> list[str]:
    """Those of the names that are the table's well, whatever their punctuation or prefix: 15/9-19 A is NO 15_9-19A."""
    own = [parts for parts in map(_parts, [*well_names(table), Path(source_of(table)).stem]) if parts]
    same = [well for well in wells if _parts(well) in own]
    return same or [well for well in wells if any(_ends_alike(_parts(well), parts) for parts in own)]


def well_names(table: DataFrame) -> list[str]:
    """The names that a log gives its well. LAS 1.2 has the value after the colon, and later versions before it."""
    items = re.findall(r"^\s*(?:WELL|UWI|API)\s*\.\S*(.*):(.*)$", table.attrs.get("las_header", ""), re.MULTILINE)
    names = [text.strip() for item in items if item[0].strip() for text in item]
    column = find_column(table, _IN_A_LOG)
    return names + ([str(table[column].iloc[0])] if column and table[column].nunique() == 1 else [])


def _parts(well: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|\d+", well.casefold())


def _ends_alike(one: list[str], other: list[str]) -> bool:
    """Whether two names differ only by words before them, or by a field's name after. A letter marks a sidetrack."""
    bare = (re.sub(r"(?<=\d)((?: [^\W\d]{1,2})*)(?: [^\W\d]{3,})+$", r"\1", " ".join(name)) for name in (one, other))
    short, long = sorted((name.split() for name in bare), key=len)
    prefix = long[: len(long) - len(short)]
    return len(short) > 1 and long[len(prefix) :] == short and not any(map(str.isdigit, prefix))
