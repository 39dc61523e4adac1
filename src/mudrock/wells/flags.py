"""The flags that steps put on rows, which stay with those rows in every later step."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from mudrock.checks import Mask
from mudrock.wells.record import SETTLING, Record

if TYPE_CHECKING:
    import pandas as pd

OK, MISSING = "ok", " is missing"
UNSTEADY = "too little shale for a steady pressure"
# These say how one step found its result, and nothing of the row's logs.
_OF_THE_METHOD = ("not read as shale", UNSTEADY, "unlike the rocks of the calibration")
_UNEXPLAINED = "flagged by an earlier step"


def with_statuses_spelt(table: pd.DataFrame, record: Record) -> pd.DataFrame:
    """The table with words for the codes in which a LAS file holds each step's status."""
    import pandas as pd

    columns = dict.fromkeys(step.columns["status"] for step in record.steps if "status" in step.columns)
    if not (coded := [column for column in columns if table[column].dtype.kind in "fi"]):
        return table
    from mudrock.io.tables.las.header import find_section, split_sections

    items = find_section(split_sections(table.attrs.get("las_header", "")), "parameters").items().values()
    table, descriptions = table.copy(deep=False), dict(table.attrs.get("descriptions", {}))
    for column in coded:
        entry = re.compile(rf"{re.escape(column)}_(\d+)", re.IGNORECASE)
        # A colon in the text makes a reader take its first part for the value.
        lines = {int(at[1]): item for item in items if (at := entry.fullmatch(item.mnemonic))}
        legend = {0: OK} | {code: _legend_text(item.value, item.description) for code, item in lines.items()}
        words = table[column].map(legend).mask(table[column].notna() & ~table[column].isin(legend), _UNEXPLAINED)
        table[column] = pd.Categorical(words, list(dict.fromkeys([*legend.values(), *words.dropna().unique()])))
        descriptions[column] = descriptions.get(column, "").partition(", as a code")[0]
    table.attrs["descriptions"] = descriptions
    return table


def _legend_text(value: str, description: str) -> str:
    start = value.partition(":")[2].strip()
    return f"{start}: {description}" if start else description


def flags_of(table: pd.DataFrame, record: Record) -> dict[str, Mask]:
    """The rows that each cause marks, from the earliest step on. That a reading was missing is no flag."""
    steps = [step for step in record.steps if step.stage in SETTLING]
    known = None if any(step.flags is None for step in steps) else {_key(c): c for s in steps for c in s.flags or ()}
    flags: dict[str, Mask] = {}
    for column in dict.fromkeys(step.columns["status"] for step in steps if "status" in step.columns):
        status = table[column].astype("category")
        for code, text in enumerate(map(str, status.cat.categories)):
            cause = text if known is None or text == _UNEXPLAINED else known.get(_key(text), OK)
            if cause != OK and not cause.endswith(MISSING) and not cause.startswith(_OF_THE_METHOD):
                flags[cause] = flags.get(cause, False) | (status.cat.codes.to_numpy() == code)
    return {cause: rows for cause, rows in flags.items() if rows.any()}


def _key(cause: str) -> str:
    """A LAS header cannot hold every mark of punctuation, so causes are compared by their words."""
    return " ".join(re.findall(r"[a-zA-Z0-9]+", cause))


def carried(status: pd.Categorical, flags: Mapping[str, Mask]) -> pd.Categorical:
    """A step's statuses with the earlier flags, which come first as the likelier cause of any other fault."""
    import pandas as pd

    causes = list(dict.fromkeys([OK, *map(str, status.categories), *flags]))
    codes = np.array([causes.index(str(cause)) for cause in status.categories], dtype=np.int16)[status.codes]
    for cause, rows in reversed(list(flags.items())):
        codes[rows] = causes.index(cause)
    used = [cause for cause, count in zip(causes, np.bincount(codes, minlength=len(causes)), strict=True) if count]
    return pd.Categorical.from_codes(codes, causes).set_categories(list(dict.fromkeys([OK, *used])))
