"""What a study is asked to do: the tables of its file, read and checked."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import product
from math import isfinite, prod
from numbers import Integral, Real
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from mudrock.errors import InputError, listed, suggestion
from mudrock.io.input import read_text
from mudrock.io.seismic.wavelets import read_wavelet
from mudrock.notes import Notes
from mudrock.recipe.language.source import Source, built_in_names, mended, parse_toml
from mudrock.version import __version__
from mudrock.wells.record import SETTLING
from mudrock.wells.site import FACTS, site_of
from mudrock.wells.supply import CHOICES
from mudrock.workflow.avo import whole_angles
from mudrock.workflow.recipes import Recipe

FORMAT = 1
FLUIDS = {"new_co2": "CO₂", "new_gas": "gas", "new_oil": "oil"}
FILES = ("logs", "tops", "survey", "checkshots", "points", "seismic", "join")
_MOST_CASES, _MOST_DRAWS, _FEWEST_DRAWS = 200, 10_000, 20
_OWN_INPUTS = (*FLUIDS, "pressure_change", "effective_pressure", "frequency")
_FORMULA = re.compile(r"\s*(ricker|ormsby)\s*:", re.IGNORECASE)


class Kind(NamedTuple):
    """The types that a key may hold, and how to say so."""

    types: Any
    words: str


_NUMBER, _WHOLE = Kind(Real, "a number, without quotes"), Kind(Integral, "a whole number")
_TEXT, _TABLE = Kind(str, "text in double quotes"), Kind(Mapping, "a table of names and values")
_TEXTS = Kind(str | list | tuple, "a name in double quotes, or a list of names")
_COLUMN = Kind(str | None, "text in double quotes")
_FILE = Kind(object, "")  # From Python it may be a DataFrame too.
_TOP = {
    **dict.fromkeys(("format", "draws", "seed"), _WHOLE),
    "version": _TEXT,
    "skip": Kind(list | tuple, 'a list of steps, such as ["anisotropy"]'),
    "calibrate": Kind(bool, "true or false"),
    **dict.fromkeys(("site", "seismic", "recipes", "scenarios", "checksums"), _TABLE),
    "wells": Kind(list | tuple, "one [[wells]] for each well, with double brackets"),
}
_DEPTH = Kind(Real | str, 'a number of m, or text with a unit, such as "6900 ft"')
_PLACE = {"zone": _TEXTS, "top": _DEPTH, "base": _DEPTH}
_WELL = {
    **dict.fromkeys(FILES, _FILE),
    **_PLACE,
    **dict.fromkeys(("name", "normal", "decimal", "encoding"), _TEXT),
    **dict.fromkeys(("site", "columns", "units"), _TABLE),
    "sheet": Kind(str | Integral, "a sheet's name or number"),
    "null": Kind(str | Real | list | tuple, "a value, or a list of values"),
}
_SEISMIC = {
    **dict.fromkeys(("repeatability", "interval", "thickness"), _NUMBER),
    "wavelet": Kind(str | Path, 'text such as "ricker:25", or a file\'s name'),
    "angles": Kind(str | list | tuple, 'text such as "0:30:1", or a list of whole degrees'),
}
_RECIPES = dict.fromkeys(("logs", "anisotropy"), Kind(str | Path, "a recipe's name or file, in double quotes"))
SEISMIC = {"repeatability": 0.15, "angles": "0:30:1"}
"""The defaults. They are assumptions: past 30°, the hard streaks of a real log often go critical."""


class Case(NamedTuple):
    """A `scenario`, or one of its sweep: the `place` of the change, its `values`, and the `wells` if not all."""

    name: str
    place: Mapping[str, Any]
    values: Mapping[str, float]
    wells: tuple[str, ...] = ()
    scenario: str = ""


@dataclass(frozen=True)
class Plan:
    """The tables of a study's file, with each file's name as a `Path`. `source` is that file, if there is one."""

    wells: list[dict[str, Any]]
    site: Mapping[str, float] = field(default_factory=dict)
    seismic: Mapping[str, Any] = field(default_factory=dict)
    recipes: Mapping[str, str | Path] = field(default_factory=dict)
    scenarios: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    draws: int = 200
    seed: int = 0
    calibrate: bool = True
    skip: tuple[str, ...] = ()
    source: Path | None = None

    def files(self) -> list[Path]:
        """Every file that the study reads, but its own."""
        named = [well.get(key) for well in self.wells for key in FILES]
        named += [self.seismic.get("wavelet"), *self.recipes.values()]
        flat = [each for entry in named for each in (entry if isinstance(entry, list) else [entry])]
        return list(dict.fromkeys(each for each in flat if isinstance(each, Path)))


def checksum(path: Path) -> str | None:
    """The SHA-256 of a file, or None if it cannot be read."""
    try:
        with path.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
    except OSError:
        return None


def stem(name: str) -> str:
    """A name as part of a file's or a curve's."""
    return re.sub(r"[^\w.+-]+", "_", name).strip("_.")[:80] or "_"


def cases_of(scenarios: Mapping[str, Mapping[str, Any]]) -> list[Case]:
    """The scenarios, with one for each combination of the values in a scenario's lists."""
    cases = []
    for name, entry in scenarios.items():
        swept = _swept(entry)
        for combination in product(*swept.values()):
            chosen = dict(zip(swept, map(float, combination), strict=True))
            label = " ".join([name, *(f"{key}={value:g}" for key, value in chosen.items())])
            keys = {**entry, **chosen}
            place = {key: keys.pop(key) for key in _PLACE if key in keys}
            wells = tuple(np.atleast_1d(keys.pop("wells", ())).tolist())
            cases.append(Case(label, place, {key: float(v) for key, v in keys.items()}, wells, name))
    return cases


def _swept(entry: Mapping[str, Any]) -> dict[str, Any]:
    return {key: values for key, values in entry.items() if key not in ("zone", "wells") and isinstance(values, list)}


def read_study(path: Path, notes: Notes) -> dict[str, Any]:
    """A study's file, with its paths counted from it. A warning names each input that has changed since."""
    content = parse_toml(Source(str(path), mended(read_text(path)), path))
    try:
        if isinstance(found := content.get("format"), int) and found > FORMAT:
            raise InputError(f"format is {found}, and this mudrock reads format {FORMAT}. Install a newer mudrock.")
        if "materials" in content:
            raise InputError("this is a recipe, and not a study. Give it to `mudrock run`.")
        _check_keys("", content, _TOP)
        for number, well in enumerate(content.get("wells", ()), 1):
            _check_keys(f"wells[{number}].", well, {**_WELL, **dict.fromkeys(FILES, _TEXT), "join": _TEXTS})
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    if (version := content.pop("version", __version__)) != __version__:
        notes.warn(f"mudrock {version} wrote {path.name}, and this is {__version__}. The numbers may differ.")
    for name, recorded in content.pop("checksums", {}).items():
        if checksum(path.parent / name) not in (None, recorded):
            notes.warn(f"{name} has changed since {path.name} was written, so the numbers may differ.")
    return with_paths(content, path.parent)


def with_paths(content: Mapping[str, Any], folder: Path) -> dict[str, Any]:
    """The same tables with each file's name as a `Path` from this folder."""

    def located(given: Any) -> Any:
        if isinstance(given, list | tuple):
            return [located(each) for each in given]
        return folder / given if isinstance(given, str) else given

    found = dict(content)
    if isinstance(wells := found.get("wells"), list | tuple) and all(isinstance(well, Mapping) for well in wells):
        found["wells"] = [{key: located(v) if key in FILES else v for key, v in well.items()} for well in wells]
    if isinstance(recipes := found.get("recipes"), Mapping):
        found["recipes"] = {key: name if name in built_in_names() else located(name) for key, name in recipes.items()}
    seismic = found.get("seismic")
    if isinstance(seismic, Mapping) and isinstance(name := seismic.get("wavelet"), str) and not _FORMULA.match(name):
        found["seismic"] = {**seismic, "wavelet": folder / name}
    return found


def plan_of(content: Mapping[str, Any], source: Path | None = None) -> Plan:
    """Check the tables of a study. An error names the key and the cure."""
    try:
        return _plan(content, source)
    except InputError as error:
        raise InputError(f"{source}: {error}" if source else str(error)) from None


def _plan(content: Mapping[str, Any], source: Path | None) -> Plan:
    _check_keys("", content, _TOP)
    if content.get("format", FORMAT) != FORMAT:
        raise InputError(f"format is {content['format']}. Write format = {FORMAT}.")
    draws, seed = content.get("draws", Plan.draws), content.get("seed", Plan.seed)
    if draws and not _FEWEST_DRAWS <= draws <= _MOST_DRAWS:
        raise InputError(f"draws is {draws}. Give {_FEWEST_DRAWS} to {_MOST_DRAWS:,}, or 0 for no bands.")
    if seed < 0:
        raise InputError(f"seed is {seed}. Give a whole number of 0 or more.")
    skip = tuple(content.get("skip", ()))
    if unknown := [step for step in skip if step not in SETTLING]:
        raise InputError(f"skip: {unknown[0]!r:.60} is not a step. {suggestion(str(unknown[0]), SETTLING)}")
    site, recipes = _site("site", content.get("site", {})), content.get("recipes", {})
    _check_keys("recipes.", recipes, _RECIPES)
    for stage, name in recipes.items():
        if _under(f"recipes.{stage}", Recipe.load, name)._model.schema.stage != stage:
            raise InputError(f'recipes.{stage}: {name} is not a recipe with stage = "{stage}".')
    wells = _wells(content.get("wells", ()), site, recipes)
    scenarios = _scenarios(content.get("scenarios", {}), [well["name"] for well in wells])
    seismic, calibrate = _seismic(content.get("seismic", {})), content.get("calibrate", True)
    return Plan(wells, site, seismic, recipes, scenarios, int(draws), int(seed), calibrate, skip, source)


def _check_keys(where: str, table: Any, kinds: Mapping[str, Kind]) -> None:
    if not isinstance(table, Mapping):
        raise InputError(f"{where[:-1]} is {table!r:.60}. Give a table, under a heading such as [{where[:-1]}].")
    for key, value in table.items():
        if key not in kinds:
            misplaced = f"{key} belongs at the top of the file, above the first table." if key in _TOP else ""
            raise InputError(f"{where}{key} is not a key of a study. {misplaced or suggestion(str(key), kinds)}")
        types, words = kinds[key]
        wrong = not isinstance(value, types) or (isinstance(value, bool) and types is not bool)
        if wrong or (isinstance(value, float) and not isfinite(value)):
            raise InputError(f"{where}{key} is {value!r:.60}. Give {words or 'a file'}.")
        if kinds[key] is _TEXTS and not (len(value) and all(isinstance(each, str) for each in value)):
            raise InputError(f"{where}{key} is {value!r:.60}. Give {words}.")


def _under(key: str, function: Any, *arguments: Any) -> Any:
    """Call one of the checks that the commands use, and put the key in front of its complaint."""
    try:
        return function(*arguments)
    except InputError as error:
        raise InputError(f"{key}: {re.sub(r'^--[a-z]+ ', '', str(error))}") from None


def _site(key: str, facts: Mapping[str, Any]) -> dict[str, float]:
    _check_keys(f"{key}.", facts, dict.fromkeys(FACTS, _NUMBER))
    _under(key, site_of, dict(facts))
    return dict(facts)


def _seismic(given: Mapping[str, Any]) -> dict[str, Any]:
    _check_keys("seismic.", given, _SEISMIC)
    found: dict[str, Any] = {**SEISMIC, **given}
    if not 0 < (value := found["repeatability"]) < 2:
        cure = f" Did you mean {value / 100:g}?" if 2 <= value < 200 else ""
        raise InputError(f"seismic.repeatability is {value:g}, but an NRMS is a fraction between 0 and 2.{cure}")
    if not 0.1 <= found.get("interval", 2) <= 32:
        raise InputError(f"seismic.interval is {found['interval']:g}. Give 0.1 to 32 ms.")
    if found.get("thickness", 1) <= 0:
        raise InputError(f"seismic.thickness is {found['thickness']:g}. Give more than 0 m.")
    _under("seismic.angles", whole_angles, found["angles"])
    if "wavelet" in found:
        _under("seismic.wavelet", read_wavelet, str(found["wavelet"]), Notes())
    return found


def _wells(entries: Any, site: Mapping[str, float], recipes: Mapping[str, Any]) -> list[dict[str, Any]]:
    if not entries:
        raise InputError('The study has no well. Add [[wells]], and beneath it logs = "well.las".')
    wells, taken, curves = [], set(), list(CHOICES)
    if any(isinstance(entry, Mapping) and entry.keys() & {"columns", "units"} for entry in entries):
        for name in ("shear-log", "shale", "fluid-substitution", *recipes.values()):
            schema = Recipe.load(name)._model.schema
            curves += [key for key, entry in (*schema.inputs.items(), *schema.measured.items()) if entry.catalogued]
    for number, entry in enumerate(entries, 1):
        _check_keys(f"{(where := f'wells[{number}]')}.", entry, _WELL)
        if "logs" not in entry:
            raise InputError(f'{where} has no logs. Add logs = "well.las".')
        _site(f"{where}.site", {**site, **entry.get("site", {})})
        _check_place(where, entry)
        for key in ("columns", "units"):
            _check_keys(f"{where}.{key}.", entry.get(key, {}), dict.fromkeys(curves, _COLUMN))
        name = first = entry.get("name") or _name_of(entry["logs"])
        while stem(name).casefold() in taken:
            if "name" in entry:
                raise InputError(f"{where}.name is {name!r}, as is an earlier well's. Give each well its own.")
            name = f"{first}-{number}" if name == first else f"{name}+"
        taken.add(stem(name).casefold())
        wells.append({**entry, "name": name})
    return wells


def _name_of(logs: Any) -> str:
    table = getattr(logs, "table", logs)
    return Path(str(logs if isinstance(logs, Path) else getattr(table, "attrs", {}).get("source", "well"))).stem


def _check_place(where: str, entry: Mapping[str, Any]) -> None:
    if ("top" in entry) != ("base" in entry) and "zone" not in entry:
        given, lacking = ("top", "base") if "top" in entry else ("base", "top")
        raise InputError(f"{where} has a {given} but no {lacking}. Add {lacking}, in m along the hole.")
    if all(isinstance(entry.get(key), Real) for key in ("top", "base")) and entry["top"] >= entry["base"]:
        raise InputError(f"{where}.top is {entry['top']:g} and its base {entry['base']:g}. The top is the smaller.")


def _scenarios(tables: Mapping[str, Any], wells: list[str]) -> dict[str, dict[str, Any]]:
    model = Recipe.load("fluid-substitution")._model
    names = [name for name in (*_OWN_INPUTS, *model.schema.parameters) if name not in ("fluid_top", "fluid_base")]
    kinds = {**_PLACE, "wells": _TEXTS, **dict.fromkeys(names, Kind(Real, "a number, or a list of numbers"))}
    scenarios = {}
    for name, table in tables.items():
        if not isinstance(table, Mapping):
            raise InputError(f"scenarios.{name} is {table!r:.60}. Put it under a heading such as [scenarios.plume].")
        many = list | tuple | np.ndarray | range
        entry = scenarios[name] = {key: list(v) if isinstance(v, many) else v for key, v in table.items()}
        swept = _swept(entry)
        _check_keys(f"scenarios.{name}.", {key: v for key, v in entry.items() if key not in swept}, kinds)
        for key, values in swept.items():
            for value in values or [values]:
                _check_keys(f"scenarios.{name}.", {key: value}, {**kinds, "top": _NUMBER, "base": _NUMBER})
    if (count := sum(prod(map(len, _swept(entry).values())) for entry in scenarios.values())) > _MOST_CASES:
        raise InputError(f"The scenarios' lists make {count:,} cases, and a study may have {_MOST_CASES}. Cut them.")
    stems: dict[str, str] = {"baseline": "the baseline"}
    for case in cases_of(scenarios):
        where = f"scenarios.{case.scenario}"
        _check_place(where, case.place)
        _check_values(where, case.values)
        _under(where, model.check_settings, case.values)
        if unknown := [well for well in case.wells if well not in wells]:
            raise InputError(f"{where}.wells: the study has no well {unknown[0]!r}. {suggestion(unknown[0], wells)}")
        if (key := stem(case.name).casefold()) in stems:
            raise InputError(f"{where}: {case.name!r} and {stems[key]} would have the same files. Change one.")
        stems[key] = repr(case.name)
    return scenarios


def _check_values(where: str, values: Mapping[str, float]) -> None:
    for key in (*FLUIDS, "patchy"):
        if not 0 <= (value := values.get(key, 0)) <= 1:
            cure = f" Did you mean {value / 100:g}?" if 1 < value <= 100 else ""
            raise InputError(f"{where}.{key} is {value:g}, but a fraction lies between 0 and 1.{cure}")
    if (total := sum(values.get(key, 0) for key in FLUIDS)) > 1 + 1e-9:
        fluids = listed([key for key in FLUIDS if key in values])
        raise InputError(f"{where}: {fluids} add up to {total:g}, but they are shares of the pores. Lower one.")
    if abs(rise := values.get("pressure_change", 0)) > 100:
        raise InputError(f"{where}.pressure_change is {rise:g}. Give it in MPa, from -100 to 100: 1 MPa is 10 bar.")
