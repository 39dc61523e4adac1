"""What a column seems to hold, to judge by its name, its description and its unit."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import chain
from typing import TYPE_CHECKING

import numpy as np

from mudrock.errors import InputError
from mudrock.io.columns import units
from mudrock.io.columns.catalogue import QUANTITIES, Quantity, Range
from mudrock.io.columns.finding import unit_of
from mudrock.io.columns.headings import plain, split_heading
from mudrock.io.columns.reading import read_curve

if TYPE_CHECKING:
    from pandas import DataFrame

_MNEMONICS = {name: {plain(word) for word in quantity.mnemonics} for name, quantity in QUANTITIES.items()}
# A unit of one of these is enough to make a column a likely one. Too many things are in per cent or in metres.
_TELLING = ("velocity", "density", "pressure", "temperature", "resistivity", "radioactivity", "cross_section")
_NO_READING = re.compile(r"\b(model|p ?[19]0|flag|qc|sd|std|err|error|uncertainty)\b")
_KINDS = {"depth": "a distance", "length": "a distance", "radioactivity": "gamma ray", "angle": "an angle"}
# Names that logs and laboratories use for different things. By name and quantity: what else, and where its values lie.
_NAMESAKES: dict[tuple[str, str], tuple[str, list[Range]]] = {
    ("gamma", "gamma_ray"): ("Thomsen's gamma", [(-0.5, 2)]),
    ("gamma", "gamma"): ("gamma ray", [(3, 3000)]),
    ("vsh", "clay"): ("an SH velocity", [(1.3, 4), (500, 4000)]),
}


def other_dimension(frame: DataFrame, column: str, quantity: Quantity) -> str | None:
    """What the column's unit measures, if that rules out this quantity, as feet rule out a velocity."""
    unit = unit_of(frame, column)
    if quantity.dimension == "number":
        return units.quantity_of(unit) if quantity.mnemonics and not units.is_percent(unit) else None
    return None if units.find(unit, quantity.dimension) else units.quantity_of(unit)


def ruled_out(frame: DataFrame, column: str, quantity: Quantity) -> str | None:
    """Why a column cannot hold this quantity, whatever its name: as in "in ft, it is a distance"."""
    unit = unit_of(frame, column)
    if other := other_dimension(frame, column, quantity):
        return f"in {unit}, it is {_KINDS.get(other, f'a {other}')}"
    if unit or (namesake := _NAMESAKES.get((plain(column), quantity.name))) is None:
        return None
    if frame[column].ndim > 1 or frame[column].dtype.kind not in "fiu" or (values := frame[column].dropna()).empty:
        return None
    thing, ranges = namesake
    return f"by its values, it is {thing}" if any(values.between(*span).mean() >= 0.9 for span in ranges) else None


@lru_cache(maxsize=4096)
def _all_named(name: str) -> tuple[Quantity, ...]:
    return tuple(q for q in QUANTITIES.values() if name == q.name or plain(name) in _MNEMONICS[q.name])


def named(name: str) -> Quantity | None:
    """The quantity of which this is the name or a mnemonic."""
    return next(iter(_all_named(name)), None)


def recognise(frame: DataFrame, column: str) -> Quantity | None:
    """The quantity that a column's name suggests, or else its description, and that its unit allows."""
    name = split_heading(column)[0]
    words, description = words_of(name), words_of(frame.attrs.get("descriptions", {}).get(column, ""))
    guesses = chain(
        _all_named(column),
        _all_named(name),
        described(words),
        _all_named(words.partition(" ")[0]),
        described(description),
    )
    return next((quantity for quantity in guesses if not ruled_out(frame, column, quantity)), None)


def mistaken(frame: DataFrame, column: str, wanted: Quantity) -> Quantity | None:
    """What a column seems to hold instead, unless its name allows what is wanted, as SONIC_POR does a porosity."""
    seems = recognise(frame, column)
    return None if not seems or seems.name == wanted.name or re.search(wanted.words, words_of(column)) else seems


def words_of(text: str) -> str:
    """Lower-case words, with numbers set apart."""
    return " ".join(re.findall(r"[^\W\d_]+|\d+", text[:200].casefold()))


def described(words: str) -> Iterator[Quantity]:
    """The quantities that these words may describe, the particular before the general."""
    return (quantity for quantity in QUANTITIES.values() if re.search(quantity.words, words))


def look_alikes(frame: DataFrame, columns: Iterable[str], quantity: Quantity) -> list[str]:
    """Those of the columns that may hold this quantity, though they bear none of its mnemonics."""
    return [
        column
        for column in columns
        if not _NO_READING.search(words_of(column))
        and not ruled_out(frame, column, quantity)
        and _resembles(frame, column, quantity)
        and _could_hold(frame, column, quantity)
    ]


def _resembles(frame: DataFrame, column: str, quantity: Quantity) -> bool:
    found = recognise(frame, column)
    if quantity.name not in QUANTITIES:
        said = f" {words_of(column)} {words_of(frame.attrs.get('descriptions', {}).get(column, ''))} "
        if f" {words_of(quantity.name)} " in said:
            return True
    if found is not None:
        return found.name == quantity.name
    if quantity.name == "water_resistivity":  # Nearly every curve in ohm m is of the rock.
        return False
    unit = unit_of(frame, column)
    # In a log, this unit is a conductivity's millisiemens a metre, and not a slowness.
    return (
        quantity.dimension in _TELLING and unit.casefold() != "ms/m" and units.quantity_of(unit) == quantity.dimension
    )


def _could_hold(frame: DataFrame, column: str, quantity: Quantity) -> bool:
    """A doubt about the unit is no reason for silence, but text, or nothing but gaps and junk, is."""
    try:
        values = read_curve(frame, column, quantity).values
    except InputError:
        return frame[column].ndim == 1 and frame[column].dtype.kind in "fiu"
    return not values.size or bool(np.isfinite(values).any())
