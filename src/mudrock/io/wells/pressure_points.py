"""A well's measured pressures, leak-off tests and mud weights."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from mudrock.checks import Array, Mask
from mudrock.errors import InputError, listed
from mudrock.io.columns import units
from mudrock.io.columns.finding import source_of
from mudrock.io.columns.headings import split_heading
from mudrock.io.wells.depth_tables import Datum, DepthTable, some
from mudrock.io.wells.statements import depth_heading, words_in

if TYPE_CHECKING:
    from numpy.typing import NDArray

PRESSURE, LEAK_OFF, MUD = "measured pressure", "leak-off", "mud weight"
INTEGRITY = "integrity test"
"""A test that was stopped before the rock broke: a floor under the fracture pressure."""
# In the order in which they are tried.
_KINDS = {
    INTEGRITY: r"\bfit\b|integrity",
    LEAK_OFF: r"leak|\b[ex]?lo[tp]\b|frac",
    MUD: r"mud|\b(mwt?|ecd|esd)\b",
    PRESSURE: r"press|stem|kick|\b(dst|rft|mdt|fmt|xpt|rci|wft|pp|pore|fpwd|sip|pform|ppore)\b",
}
# What a formation tester or a mud report lists beside the pressure of the formation and the weight of the mud.
_OTHER_KINDS = r"hydrostatic|overburden|lithostatic|effective|normal|over ?press|excess|draw ?down|mud (column )?press"
_OTHER_COLUMNS = (
    rf"{_OTHER_KINDS}|flow|annul|"
    r"before|after|tubing|well ?head|surface|pump|stand ?pipe|overbalance|differen|delta|\bmin|mobil|perm|temp|visc|"
    r"yield|resist|salin|volume|loss|time|error|uncert|\b(no|number|id)\b"
)
_BEST_PRESSURES = (r"formation|pore|reservoir", r"final|shut|build", "")
_FAILED = r"tight|\bdry\b|supercharg|(no|lost|bad) seal|seal fail|\bfail|invalid|abort|unstable|not stabili"
_MOST = {"pressure": 300.0, "density": 4.0}  # MPa and g/cm³, by which 1,200 is told from 1.2
_LAYOUT = "Give the columns depth, kind, value and unit; or depth and a column for each kind, as in 'mud weight (ppg)'."


class Points(NamedTuple):
    """A value is in MPa or, where it `is_weight`, a mud weight in g/cm³. `depth` is in m, of the kind `datum`."""

    kind: NDArray[np.str_]
    depth: Array
    value: Array
    is_weight: Mask
    datum: Datum
    notes: list[str]


def read_points(table: DepthTable) -> Points:
    """The points of a well, from a table that may hold other wells' too."""
    if strangers := table.keep_own_well():
        raise InputError(
            f"{table.source} has points of {some(strangers)}, but {source_of(table.host.table)} is named as none of "
            "them. Keep only its own rows, and delete the column of wells."
        )
    for column in table.columns(r"quality|status|remark|comment|result|valid|type"):
        failed = np.array([bool(re.search(_FAILED, text, re.IGNORECASE)) for text in table.texts(column)], dtype=bool)
        table.keep(~failed, f"since {column} marks a failed test")
    for column in table.columns(r"^(kind|type)$"):
        other = np.array([_is(_OTHER_KINDS, text) for text in table.texts(column)], dtype=bool)
        table.keep(~other, "as neither a pressure of the formation nor a weight of mud", table.texts(column))
    if not (depths := table.depths()):
        raise table.refusal(f"there is no column of depth, such as MD, TVD or TVDSS. {_LAYOUT}")
    if (vertical := table.below_datum(depths)) is not None:
        depths = {"measured": depths.get("measured", vertical * np.nan), "vertical": vertical}
    datum = max(depths, key=lambda datum: np.count_nonzero(~np.isnan(depths[datum])))
    entries = [entry for entry in _entries(table) if not np.isnan(depths[datum][entry[0]])]
    if not entries:
        raise table.refusal(f"there is no pressure, leak-off test or mud weight. {_LAYOUT}")
    found = [_point(table.source, text, depths[datum][row], value, unit) for row, text, value, unit in entries]
    table.keep(np.isin(np.arange(len(table.frame)), [entry[0] for entry in entries]), "for want of a depth or a value")
    kind, depth, value, is_weight = map(np.array, zip(*found, strict=True))
    return Points(kind, depth, value, is_weight, datum, table.notes)


def _entries(table: DepthTable) -> list[tuple[int, str, float, str]]:
    """Each point's row, kind as written, value and unit."""
    numeric = [column for column in table.frame if table.is_numeric(column) and not depth_heading(column)]
    worded = [column for column in table.columns(r"\b(kind|type|test|tool)\b", "mud|fluid") if column not in numeric]
    kinds = max(worded, key=lambda column: sum(bool(_kind(text)) for text in table.texts(column)), default=None)
    stated = [table.texts(c) for c in table.columns(r"\b(units?|uom)\b") if any(map(_dimension, table.texts(c)))]
    sources = _sources(table, numeric, bool(kinds))
    entries = []
    for row, text in enumerate(table.texts(kinds) if kinds else [""] * len(table.frame)):
        taken = set()
        for column, (values, unit) in sources.items():
            own, said = _kind(column), _kind(text)
            # A column that says only "pressure" or "LOT/FIT" takes its kind from the row.
            open_to = (
                own is None
                or (own == PRESSURE and not _is(_BEST_PRESSURES[0], column))
                or {own, said} == {LEAK_OFF, INTEGRITY}
            )
            label = text if open_to and (said or own is None) else column
            if values[row] > 0 and _kind(label) not in taken:  # Agencies write 0 for no value.
                taken.add(_kind(label))
                entries.append(
                    (row, label, values[row], (stated[0][row] if stated and (open_to or not unit) else "") or unit)
                )
    return entries


def _sources(table: DepthTable, numeric: list[str], has_kinds: bool) -> dict[str, tuple[Array, str]]:
    """The columns of values, best first, with their numbers and units."""
    found = [c for c in numeric if _kind(c) or (has_kinds and (_is(r"^value", c) or _unit(table, c)))]
    others = [column for column in found if _is(_OTHER_COLUMNS, column)]
    found = [column for column in found if column not in others]
    found = [column for column in found if _unit(table, column) or _is("^value", column)] or found
    found.sort(
        key=lambda c: -1 if _is("^value", c) else next(i for i, best in enumerate(_BEST_PRESSURES) if _is(best, c))
    )
    if others:
        table.notes.add(f"{table.source}: {listed(others)} {'are' if others[1:] else 'is'} not used.")
    sources = {}
    for column in found:
        unit, most = _unit(table, column), np.inf
        if dimension := _dimension(unit):
            most = float(units.from_own(_MOST[dimension], unit, dimension))
        sources[column] = table.numbers(column, most), unit
    return sources


def _is(pattern: str, heading: str) -> bool:
    return bool(re.search(pattern, " ".join(words_in(heading))))


def _unit(table: DepthTable, column: str) -> str:
    """The unit of pressure or of mud weight in a heading, or else in the prose."""
    spelt = [split_heading(column)[1], *re.split(r"[\s_()\[\],]+", column)[1:]]
    said = (
        table.prose.unit("mud|weight", "density") if _kind(column) == MUD else table.prose.unit("pressure", "pressure")
    )
    return next(filter(_dimension, spelt), said if _kind(column) else "")


def _dimension(unit: str) -> str | None:
    return next((each for each in ("pressure", "density") if units.find(unit, each)), None)


def _kind(text: str) -> str | None:
    words = " ".join(words_in(text))
    if re.search(r"\b(formation|pore) press", words):  # It may be given as an equivalent mud weight.
        return PRESSURE
    return next((kind for kind, pattern in _KINDS.items() if re.search(pattern, words)), None)


def _point(path: str, text: str, depth: float, value: float, unit: str) -> tuple[str, float, float, bool]:
    place = f"{path}, {text} at {depth:g} m"
    if (kind := _kind(text)) is None:
        raise InputError(f"{place}: this kind is unknown. Write one of: {', '.join(_KINDS)}.")
    if (dimension := _dimension(unit)) is None:
        raise InputError(f"{place}: give a unit of pressure or of mud weight, such as MPa, psi or ppg, not {unit!r}.")
    return kind, depth, float(units.to_own(value, unit, dimension)), dimension == "density"
