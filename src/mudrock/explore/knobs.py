"""The range and the first value of a slider, for each input and parameter of any recipe."""

from __future__ import annotations

import math
from collections.abc import Collection
from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from mudrock.errors import InputError
from mudrock.io.columns.finding import find_column
from mudrock.io.columns.units import OWN
from mudrock.recipe.compiling.graph import ROCK
from mudrock.recipe.language.schema import Input, Parameter
from mudrock.recipe.model import Model
from mudrock.recipe.running.binding import Binding, Options
from mudrock.recipe.running.readings import likely_quantity
from mudrock.wells.supply import FLUIDS

if TYPE_CHECKING:
    import pandas as pd

# By quantity of the catalogue, or else by dimension: a slider's ends, and between them the span of common rocks,
# with a value to start from in its middle. They only place sliders, and no result depends on them unseen.
_USUAL = {
    "porosity": (0, 0, 0.15, 0.3, 0.8),
    "kerogen": (0, 0, 0.05, 0.3, 0.6),
    "toc": (0, 0, 0.02, 0.15, 0.3),
    "neutron": (0, 0, 0.25, 0.5, 0.8),
    "water_saturation": (0, 0, 1, 1, 1),
    "vs": (0.1, 1, 1.8, 2.2, 4.5),
    "gamma_ray": (0, 20, 70, 150, 250),
    "density_correction": (-0.3, -0.1, 0, 0.1, 0.3),
    "fraction": (0, 0, 0.4, 1, 1),
    "velocity": (1, 2.5, 3.3, 5, 7),
    "density": (0, 2, 2.35, 2.7, 3.5),
    "modulus": (0, 2, 20, 40, 100),
    "pressure": (0, 5, 25, 50, 100),
    "temperature": (0, 20, 80, 150, 250),
    "depth": (0, 500, 2500, 4000, 6000),
    "angle": (0, 0, 0, 90, 90),
    "length": (50, 150, 216, 400, 700),
    "resistivity": (0.1, 0.5, 2, 20, 100),
    "frequency": (1, 10, 1e4, 1e6, 1e6),
}
_ANY_NUMBER = (0, 0, 1, 3, 10)
FROM_WELL, INFERRED = "from the well", "inferred"


class Knob(NamedTuple):
    """An input or a parameter. Its slider runs from `low` to `high`, and a template sweeps its `span`.

    Left alone, it has the value `start`, unless `instead` says what stands in for one. It is `needed` if a run must
    be given that value, and `read` if the table has it, so that it needs no slider.
    """

    name: str
    unit: str
    low: float
    high: float
    start: float
    span: tuple[float, float]
    log: bool = False
    instead: str = ""
    needed: bool = False
    read: bool = False

    def reaching(self, value: float) -> Knob:
        """The same, with ends that take in a value."""
        return self._replace(low=min(self.low, value), high=max(self.high, value), log=self.log and value > 0)


def knobs(
    model: Model, table: pd.DataFrame | None, options: Options, required: Collection[str] = ()
) -> dict[str, Knob]:
    """The recipe's inputs, then its parameters. An input that is `required` is needed even if it has a default."""
    binding, inputs = None if table is None else Binding(model, table, options), model.schema.inputs
    found = {name: _input(model, name, entry, binding) for name, entry in inputs.items()}
    given = {name for name, knob in found.items() if knob.read or knob.instead == FROM_WELL}
    for name, entry in inputs.items():
        if name not in given and (entry.default is None or name in required):
            inferred = entry.default is None and bool(given.intersection(entry.unless))
            found[name] = found[name]._replace(instead=INFERRED if inferred else "", needed=not inferred)
    found |= {name: _parameter(model, name, entry, binding) for name, entry in model.schema.parameters.items()}
    return {name: k.reaching(k.start).reaching(options.values.get(name, k.start)) for name, k in found.items()}


def _has(binding: Binding | None, name: str, *, measured: bool = False) -> bool:
    with suppress(InputError):
        return binding is not None and binding.read(name, measured=measured) is not None
    return True  # A column that cannot be read is for the run to explain.


def _usual_in_well(binding: Binding | None, name: str) -> float | None:
    """The median of what the well works out, or has from an earlier step, for an input."""
    with suppress(InputError):
        if binding is not None and (found := binding.from_well(name)) is not None:
            known = found.values[np.isfinite(found.values)]
            return float(f"{np.median(known):.4g}") if known.size else None
    return None


def _dimension(model: Model, name: str) -> str:
    entry = model.schema.inputs.get(name)
    return "depth" if entry is not None and entry.well == "burial" else model.quantity(name)


def unit_for(model: Model, name: str) -> str:
    """The unit of an input or a parameter, for an axis."""
    dimension = _dimension(model, name)
    return "fraction" if dimension == "fraction" else OWN.get(dimension, "")


def _unit(dimension: str) -> str:
    return "" if dimension == "fraction" else OWN.get(dimension, "")


def _input(model: Model, name: str, entry: Input, binding: Binding | None) -> Knob:
    dimension = _dimension(model, name)
    usual = _USUAL.get(likely_quantity(name, entry, dimension).name) or _USUAL.get(dimension, _ANY_NUMBER)
    low, least, start, most, high = usual
    knob = Knob(name, _unit(dimension), low, high, start, (least, most), log=dimension == "frequency")
    if (value := _usual_in_well(binding, name)) is not None:
        knob = knob._replace(instead=FROM_WELL)
    else:
        knob, value = knob._replace(read=_has(binding, name)), entry.default
    if value is None:
        return knob
    if not math.isfinite(value):
        return knob._replace(instead="not given")
    # A pore fluid is far softer and lighter than the rocks for which those ends were chosen.
    return knob._replace(start=value) if low <= value <= high and entry.well not in FLUIDS else _around(knob, value)


def _around(knob: Knob, value: float) -> Knob:
    """For a number of which nothing is known but its size."""
    low, least, most, high = sorted(value * factor for factor in (0, 0.5, 1.5, 2.5)) if value else (0, 0, 1, 2)
    return knob._replace(low=low, high=high, start=value, span=(least, most), log=False)


def _parameter(model: Model, name: str, entry: Parameter, binding: Binding | None) -> Knob:
    dimension = model.quantity(name)
    read = binding is not None and bool(binding.options.columns.get(name))
    knob = Knob(name, _unit(dimension), 0, 1, entry.start, (0, 1), entry.scale == "log", read=read)
    if entry.range:
        knob = knob._replace(low=entry.range[0], high=entry.range[1], span=(entry.range[0], entry.range[1]))
    elif dimension != "fraction":
        knob = _around(knob, entry.start)
    else:
        knob = knob._replace(log=False)
    if entry.solve_from and all(_has(binding, target, measured=True) for target in entry.solve_from):
        return knob._replace(instead=f"solved from {' and '.join(entry.solve_from)}")
    if entry.per and binding and find_column(binding.table, binding.options.columns.get(entry.per) or entry.per):
        return knob._replace(instead=f"by {entry.per}")
    return knob._replace(needed=bool(entry.solve_from or entry.per) and not read)


def telling(model: Model) -> list[str]:
    """All the names, first those that most likely tell one rock from another: the ones to sweep."""
    schema, used = model.schema, model.graph.depends_on([ROCK])

    def rank(name: str) -> tuple[bool, int]:
        dimension = model.quantity(name)
        if name in schema.parameters:
            return name not in used, 4 if schema.parameters[name].range else 6
        if schema.inputs[name].default is None:
            return name not in used, {"velocity": 0, "fraction": 1}.get(dimension, 2)
        return name not in used, 3 if dimension == "fraction" and schema.inputs[name].overshoot else 5

    return sorted([*schema.inputs, *schema.parameters], key=rank)
