"""A recipe that has been read, checked and compiled."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping
from functools import lru_cache
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mudrock import checks
from mudrock.elastic.algebra.tensor import Symmetry
from mudrock.elastic.material import Material
from mudrock.errors import InputError, ModelWarning, suggestion
from mudrock.io.columns.units import OWN
from mudrock.recipe.compiling.compiler import Compiler
from mudrock.recipe.compiling.digests import Definitions
from mudrock.recipe.compiling.graph import ROCK
from mudrock.recipe.language.quantities import ROCK_PROPERTIES, UNITS, quantity_named, quantity_of_property
from mudrock.recipe.language.schema import Schema, read_schema
from mudrock.recipe.language.source import Source
from mudrock.wells.supply import CHOICES


class Model:
    """A recipe's text, sections and graph.

    `counterparts` gives, for each measured name, the output that models it; `calls`, for each step that calls a
    function, what computes its arguments. `files` are those the recipe names. If it `couples_rows`, as a moving
    average does, a log cannot be cut into pieces. `warnings` are those raised on loading it, kept for reports.
    `logs` are the keys of the steps that are computed once on a whole table, and given to the graph thereafter.
    A job that needs a variant of a recipe gives that `schema`, in place of the one that the text describes.
    """

    def __init__(self, source: Source, schema: Schema | None = None) -> None:
        self.source, self.schema, self._varied = source, schema or read_schema(source), schema is not None
        compiler = Compiler(source, self.schema)
        with warnings.catch_warnings(record=True, action="always", category=ModelWarning) as caught:
            self.graph = compiler.graph()
        raised = dict.fromkeys((str(warning.message), warning.category) for warning in caught)
        for message, category in raised:
            checks.warn(message, category)
        self.warnings = [message for message, category in raised if issubclass(category, ModelWarning)]
        self.counterparts: Mapping[str, str] = compiler.counterparts
        self.calls, self.logs = compiler.calls, compiler.logs
        self.files: list[Path] = compiler.files.paths
        self.notes = list(dict.fromkeys(compiler.notes))
        self.couples_rows = compiler.couples_rows
        self.file_stamps = tuple((str(path), path.stat().st_size, path.stat().st_mtime_ns) for path in self.files)
        self._check_fitting()
        self.definitions = Definitions(self.schema, self.graph, self.counterparts, source.path, self.files)
        self.edited_since_fit = self.definitions.edited()

    def _check_fitting(self) -> None:
        """Refuse a name under [fitting] that the recipe does not have."""
        schema, fitting = self.schema, self.schema.fitting
        logs = [key.removeprefix("logs.") for key in self.logs]
        numbers = [*schema.inputs, *schema.parameters, *logs, *schema.expressions, *self.columns("general")]
        scored = [*schema.measured, *self.columns("general")]
        number = "an input, a parameter, an expression or an output"
        anchors = [fitting.anchor] if fitting.anchor else []
        if anchors and any(parameter.solve_from for parameter in schema.parameters.values()):
            raise InputError(f"{self.source.name}, fitting.anchor: a recipe that has solve_from cannot have one.")
        for key, names, known, what in (
            ("anchor", [anchor.measured for anchor in anchors], schema.measured, "listed under [measured]"),
            ("anchor", [anchor.unsound for anchor in anchors if anchor.unsound], numbers, number),
            ("limits", fitting.limits, scored, "a measurement or an output"),
            ("limits", [name for pair in fitting.limits.values() for name in pair], numbers, number),
            ("flags", fitting.flags, numbers, number),
            ("spread", fitting.spreads, numbers, number),
            ("spread", () if isinstance(fitting.spread, str) else fitting.spread, scored, "a measurement or an output"),
            ("follows", fitting.follows, self.columns("general"), "an output"),
            ("follows", fitting.follows.values(), schema.measured, "listed under [measured]"),
            ("log_sd", fitting.log_sd, schema.parameters, "a parameter"),
            ("log_sd", fitting.log_sd.values(), numbers, number),
            ("features", fitting.features or (), [*numbers, *schema.measured], number),
        ):
            for name in names:
                if name not in known:
                    hint = suggestion(name, known)
                    raise InputError(f"{self.source.name}, fitting.{key}: {name!r} is not {what}. {hint}".rstrip())

    def __reduce__(self) -> tuple[Any, ...]:
        return (Model, (self.source, self.schema)) if self._varied else (_compiled, (self.source, self.file_stamps))

    def columns(self, symmetry: Symmetry) -> list[str]:
        """The outputs of a run, in order, for a rock of this symmetry."""
        standard = [f"{name}_model" for name in ROCK_PROPERTIES[symmetry]]
        return list(dict.fromkeys([*standard, *self.counterparts.values(), *self.schema.outputs]))

    def scored(self, name: str) -> str:
        """The column of a run that a measurement tests: one in which that measurement has had no part."""
        anchor = self.schema.fitting.anchor
        return anchor.predicted if anchor and anchor.measured == name else self.counterparts[name]

    def quantity(self, name: str) -> str:
        """The dimension of an input, a measurement, a parameter or an output."""
        schema = self.schema
        measured = next((key for key, column in self.counterparts.items() if column == name), name)
        for entry in (schema.inputs.get(name), schema.measured.get(measured)):
            if entry is not None and entry.dimension is not None:
                return entry.dimension
        return self._evident_quantity(name) or quantity_named(name.removesuffix("_model"))

    def _evident_quantity(self, name: str) -> str | None:
        """That of a column which is just one property of a material, such as `rock.vp_at(inclination)`."""
        measured = next((key for key, column in self.counterparts.items() if name in (key, column)), name)
        if name in self.schema.inputs or name in self.schema.parameters:
            return None
        if measured in self.schema.measured and (text := self.schema.measured[measured].model):
            return quantity_of_property(text)
        output = self.schema.outputs.get(measured)
        return quantity_of_property(output.value) if output and isinstance(output.value, str) else None

    def unit(self, name: str) -> str:
        """The unit of a column that a run adds, or "" where it has none or the recipe does not say."""
        if name in self.schema.outputs:
            return self.schema.outputs[name].unit or UNITS.get(self._evident_quantity(name) or "", "")
        return UNITS.get(self.quantity(name), "")

    def check_names(self, option: str, names: Iterable[str], *, measured: bool = True) -> None:
        """Refuse names, given with a run, that the recipe does not have."""
        known = [*self.schema.inputs, *self.schema.parameters]
        known += [*self.schema.measured, "depth"] if measured else []
        known += CHOICES if measured and any(entry.well for entry in self.schema.inputs.values()) else ()
        known += [parameter.per for parameter in self.schema.parameters.values() if parameter.per and measured]
        for name in names:
            if name not in known:
                what = "input, parameter or measurement" if measured else "input or parameter"
                raise InputError(f"{option} {name}: {self.source.name} has no such {what}. {suggestion(name, known)}")

    def check_settings(self, values: Mapping[str, Any]) -> None:
        """Refuse unknown names, and an input set in another unit than mudrock's, which a recipe might clip unseen."""
        self.check_names("--set", values, measured=False)
        for name, value in values.items():
            quantity = self.quantity(name)
            if name in self.schema.inputs and quantity in _MISTAKEN and isinstance(value, Real):
                largest, factor = _MISTAKEN[quantity]
                rule = "lies between 0 and 1" if quantity == "fraction" else f"is set in {UNITS[quantity]}"
                if largest < float(value) < np.inf:
                    raise InputError(
                        f"{name} is set to {value:g}, but a {quantity} {rule}. Did you mean {value / factor:g}?"
                    )
            catalogued = self.schema.inputs[name].catalogued if name in self.schema.inputs else None
            if catalogued and isinstance(value, Real):
                low, high = catalogued.plausible
                if float(value) < low or float(value) > high:
                    span = f"{low:g} and {high:g} {OWN[quantity]}".rstrip()
                    raise InputError(f"{name} is set to {value:g}, but it lies between {span}. Give it in that unit.")

    def material(self, values: Mapping[str, ArrayLike], name: str = "rock") -> Material:
        """One of the recipe's materials, for these inputs and parameters."""
        key = f"materials.{name}"
        if name not in self.schema.materials:
            hint = suggestion(name, self.schema.materials)
            raise InputError(f"{self.source.name} has no material {name!r}. {hint}")
        found = self.graph.evaluate(values, [key]).outputs[key]
        if not isinstance(found, Material):
            raise InputError(f"{self.source.name}, {key} is not one material.")
        return found

    def likely_symmetry(self, values: Mapping[str, ArrayLike], varying: Iterable[str]) -> Symmetry:
        """The rock's symmetry, found from made-up samples of the `varying` inputs, before any data are read."""
        random = np.random.default_rng(0)
        trial = dict(values)
        for name in varying:
            if name in self.schema.parameters and (ends := self.schema.parameters[name].range):
                trial[name] = random.uniform(ends[0], ends[1], 64)
            else:
                low, high = _TYPICAL.get(self.quantity(name), (0.03, 30))
                trial[name] = np.exp(random.uniform(np.log(low), np.log(high), 64))
        try:
            return self.graph.evaluate(trial, [ROCK]).outputs[ROCK].symmetry
        except ModuleNotFoundError:
            # A made-up value of an optional input can call for a library that the real ones never will.
            optional = {name for name, entry in self.schema.inputs.items() if entry.default is not None} - {*values}
            needed = {name: value for name, value in trial.items() if name not in optional}
            return self.graph.evaluate(needed, [ROCK]).outputs[ROCK].symmetry


# The largest value that can be meant, and the factor of the unit that a larger one is likely to be in.
_MISTAKEN = {"fraction": (1.5, 100), "velocity": (30, 1000), "density": (30, 1000)}
_TYPICAL = {
    "fraction": (0.02, 0.4),
    "velocity": (1.5, 5),
    "density": (2, 2.7),
    "modulus": (2, 40),
    "pressure": (5, 50),
    "temperature": (20, 120),
    "depth": (500, 4000),
    "angle": (5, 85),
}


@lru_cache(maxsize=8)
def _compiled(source: Source, file_stamps: tuple[Any, ...]) -> Model:
    """A worker compiles a recipe once, not once a chunk, and again if a file that it names has changed."""
    return Model(source)
