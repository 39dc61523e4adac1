"""Facies as ranges of porosity, clay and saturation: the usual three, or those of a file that the user wrote."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mudrock.checks import Array
from mudrock.errors import InputError, suggestion
from mudrock.io.input import read_text

PROPERTIES = ("porosity", "clay", "water_saturation")
PAY_SATURATION, SHALE_CLAY = 0.5, 0.5
_MOST_FACIES = 20
_DRAWS = 2048
_WHOLE = (0.0, 1.0)


class Facies(NamedTuple):
    """A kind of rock, with the least and the greatest value of each of `PROPERTIES`.

    A written one has a `share` of the prior. If it has a `depth` in m below sea level, its porosity is the one there,
    and its `porosity_trend` is the change in the logarithm of porosity per km.
    """

    name: str
    ranges: tuple[tuple[float, float], ...]
    share: float = 1.0
    depth: float = np.nan
    porosity_trend: float | None = None

    @property
    def label(self) -> str:
        """Its name in prose."""
        return self.name.replace("_", " ")


USUAL = (
    Facies("pay", (_WHOLE, _WHOLE, (0.0, PAY_SATURATION - 1e-9))),
    Facies("shale", (_WHOLE, (SHALE_CLAY, 1.0), _WHOLE)),
    Facies("brine_sand", (_WHOLE, _WHOLE, _WHOLE)),
)


def classify(facies: Sequence[Facies], rocks: Array) -> NDArray[np.intp]:
    """For each row of `PROPERTIES`, the number of the first facies whose ranges hold it, or -1."""
    numbers = np.full(len(rocks), -1)
    for number, each in reversed(list(enumerate(facies))):
        low, high = np.transpose(each.ranges)
        numbers[((rocks >= low) & (rocks <= high)).all(axis=1)] = number
    return numbers


def draw(facies: Facies) -> Array:
    """Rows of `PROPERTIES` that fill the ranges evenly."""
    from scipy.stats import qmc

    low, high = np.transpose(facies.ranges)
    return low + (high - low) * qmc.Sobol(len(PROPERTIES), seed=0).random(_DRAWS)


def read_prior(source: str | Path | Mapping[str, Any]) -> tuple[Facies, ...]:
    """The facies of a TOML file with a table `[facies.NAME]` for each, or of a dictionary of such tables by name."""
    place, tables = "The prior", source
    if not isinstance(source, Mapping):
        try:
            place, document = str(source), tomllib.loads(read_text(Path(source)))
        except tomllib.TOMLDecodeError as error:
            raise InputError(f"{source} is not valid TOML: {error}.") from None
        if document.get("format", 1) != 1:
            raise InputError(f"{source} has format {document['format']!r}, but this mudrock reads priors of format 1.")
        tables = document.get("facies", {})
    if not isinstance(tables, Mapping) or not 1 <= len(tables) <= _MOST_FACIES:
        raise InputError(f"{place} needs from 1 to {_MOST_FACIES} facies, each a table such as [facies.shale].")
    return tuple(_facies(f"{place}, facies {name}", name, table) for name, table in tables.items())


def _facies(place: str, name: str, table: Any) -> Facies:
    if not re.fullmatch(r"[a-z][a-z0-9_]*", str(name)) or not isinstance(table, Mapping):
        raise InputError(f"{place}: a facies is a table, and its name has only small letters, digits and underscores.")
    keys = (*PROPERTIES, "share", "depth", "porosity_trend")
    if unknown := [key for key in table if key not in keys]:
        raise InputError(f"{place} has the unknown key {unknown[0]!r}. {suggestion(str(unknown[0]), keys)}".rstrip())

    def numbers(key: str, given: Any, low: float, high: float, most: int = 1) -> list[float]:
        values = list(given) if isinstance(given, list | tuple) else [given]
        plain = all(isinstance(value, int | float) and low <= value <= high for value in values)
        if not plain or not 1 <= len(values) <= most or values != sorted(values):
            what = "a number, or [least, greatest]," if most > 1 else "a number"
            found = "is missing" if given is None else f"is {given!r}"
            raise InputError(f"{place}: {key} {found}, but it must be {what} between {low:g} and {high:g}.")
        return [float(value) for value in values]

    ranges = [numbers(key, ({"water_saturation": 1} | dict(table)).get(key), 0, 1, 2) for key in PROPERTIES]
    limits = {"share": (1e-6, 100), "depth": (-5000, 15000), "porosity_trend": (-3, 3)}
    others = {key: numbers(key, table[key], *ends)[0] for key, ends in limits.items() if key in table}
    if "porosity_trend" in others and "depth" not in others:
        raise InputError(f"{place} has a porosity_trend, so it needs the depth at which its porosity is as written.")
    return Facies(name, tuple((ends[0], ends[-1]) for ends in ranges), **others)
