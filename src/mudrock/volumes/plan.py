"""What every chunk reads and writes, settled once: a unit inferred chunk by chunk could differ between them."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple, Protocol

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from mudrock.checks import Array, warn
from mudrock.elastic.algebra.tensor import Symmetry
from mudrock.errors import InputError, ModelWarning
from mudrock.inversion.rows.prediction import predict
from mudrock.io.columns.finding import unit_of
from mudrock.recipe.language.source import Source
from mudrock.recipe.model import Model
from mudrock.recipe.running.binding import Binding, Bound, Options
from mudrock.recipe.running.binding import Sampler as TableSampler
from mudrock.recipe.running.groups import read_groups
from mudrock.recipe.running.readings import Reading
from mudrock.recipe.running.remarks import remarks
from mudrock.recipe.running.rows import Rows, in_blocks
from mudrock.recipe.running.samples import Samples
from mudrock.wells.naming import new_names, renaming_notes

_SAMPLED_CHUNKS = 4
_SAMPLED_CELLS = 5000

Sampler = Callable[[str], Iterator[ArrayLike]]
"""Yields a variable's values chunk by chunk, in an order that spreads over the data."""


class RowJob(Protocol):
    """Work on each cell by itself that is not a recipe. The text of its `source` tells one such job from another."""

    source: Source
    files: list[Path]

    def bind(
        self, table: pd.DataFrame, options: Options, sampler: TableSampler
    ) -> tuple[Mapping[str, Bound], Sequence[str]]:
        """The variables that it reads, by its own names for them, and what was assumed."""

    def rows(self, samples: Samples) -> Rows:
        """The outputs for the values of those names."""


Work = Model | RowJob


class _Read(NamedTuple):
    name: str
    variable: str
    how: Reading
    measured: bool


@dataclass(frozen=True)
class Plan:
    """The work of one chunk. `outputs` maps the added names to their units; `renamed`, the data's own that clash."""

    model: Work
    reads: Sequence[_Read]
    constants: Mapping[str, Array]
    symmetry: Symmetry
    notes: Sequence[str]
    groups: Mapping[str, str] = field(default_factory=dict)
    outputs: Mapping[str, str] = field(default_factory=dict)
    renamed: Mapping[str, str] = field(default_factory=dict)

    @property
    def variables(self) -> list[str]:
        """Those that are read."""
        return list(dict.fromkeys([*(read.variable for read in self.reads), *self.groups.values()]))

    def noting(self, text: str) -> Plan:
        """The same plan with one more note."""
        return replace(self, notes=[*self.notes, text])

    def rows(self, arrays: Mapping[str, ArrayLike]) -> Rows:
        """The rows for equally long, flat arrays of the variables, in their stored units."""
        values = dict(self.constants)
        measured: dict[str, Array] = {}
        for name, variable, how, is_measured in self.reads:
            (measured if is_measured else values)[name] = how.values(arrays[variable])
        labels = {read.name: read.variable for read in self.reads}
        size = np.size(arrays[self.variables[0]])
        samples = Samples(size, values, measured, values.get("depth") if "depth" in labels else None, labels)
        samples = replace(samples, groups={name: read_groups(arrays[zone]) for name, zone in self.groups.items()})
        if not isinstance(self.model, Model):
            return self.model.rows(samples)
        rows = in_blocks(predict, self.model, samples, symmetry=self.symmetry)
        if self.outputs and rows.columns.keys() - self.outputs.keys():
            warn(f"Some cells are not {self.symmetry}, as was expected: their anisotropy is left out.", ModelWarning)
        return rows


def spread_order(count: int) -> list[int]:
    """The numbers of all chunks, shuffled the same way every time."""
    return np.random.default_rng(0).permutation(count).tolist()


def _sample(chunks: Iterator[ArrayLike], *, insist: bool) -> Array:
    """Values from a few chunks that have some. If `insist`, the search goes on through any number of empty ones."""
    found = [np.empty(0)]
    for visited, chunk in enumerate(chunks, 1):
        values = np.asarray(chunk, dtype=float).ravel()
        if (values := values[np.isfinite(values) & (values != 0)]).size:
            found.append(np.random.default_rng(0).choice(values, min(values.size, _SAMPLED_CELLS), replace=False))
        if len(found) > _SAMPLED_CHUNKS or (visited >= 4 * _SAMPLED_CHUNKS and (len(found) > 1 or not insist)):
            break
    return np.concatenate(found)


def make_plan(
    model: Work,
    header: pd.DataFrame,
    sampler: Sampler,
    options: Options,
    lazy: Collection[str] = (),
) -> Plan:
    """Bind a recipe to data whose names, units and source are those of the table `header`.

    The `lazy` variables are sampled only to infer a unit, and not to check a stated one.
    """
    source = header.attrs["source"]
    if isinstance(model, Model) and (model.couples_rows or model.logs):
        work = "averages along a log" if model.couples_rows else "works on a whole well"
        raise InputError(f"{model.source.name} {work}, so it cannot run chunk by chunk on {source}.")

    def sampled(variable: str, how: Reading) -> pd.DataFrame:
        unknown = not (how.unit or unit_of(header, variable)) and how.quantity.dimension != "number"
        values = _sample(sampler(variable), insist=unknown) if unknown or variable not in lazy else np.empty(0)
        table = pd.DataFrame({variable: values})
        table.attrs = header.attrs
        return table

    if not isinstance(model, Model):
        found, notes = model.bind(header, options, sampled)
        reads = [_Read(name, bound.column, bound.how, False) for name, bound in found.items()]
        return _with_outputs(Plan(model, reads, {}, "isotropic", notes), header)
    binding = Binding(model, header, options, sampled).bind(compare=False)
    reads = [_Read(name, bound.column, bound.how, False) for name, bound in binding.values.items()]
    reads += [_Read(name, bound.column, bound.how, True) for name, bound in binding.measured.items()]
    if not reads and not binding.groups:
        raise InputError(f"{model.source.name} reads no variable of {source}, so every cell would be the same.")
    given = {*binding.values, *binding.constants}
    solved = [name for name, parameter in model.schema.parameters.items() if parameter.solve_from and name not in given]
    with warnings.catch_warnings(action="ignore"):  # They would be about made-up samples.
        symmetry = model.likely_symmetry(binding.constants, [*binding.values, *solved])
        plan = Plan(model, reads, binding.constants, symmetry, remarks(binding, compare=False), binding.groups)
    return _with_outputs(plan, header)


def _with_outputs(plan: Plan, header: pd.DataFrame) -> Plan:
    with warnings.catch_warnings(action="ignore"):
        trial = plan.rows(dict.fromkeys(plan.variables, np.full(1, np.nan)))
    outputs = {name: trial.units.get(name, "") for name in trial.columns}
    renamed = new_names(list(header.columns), outputs)
    return replace(plan, outputs=outputs, renamed=renamed, notes=[*plan.notes, *renaming_notes(renamed)])
