"""The rows of one or several tables that a recipe is calibrated on, and the variables that they are to settle."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from mudrock.checks import Array, Mask
from mudrock.errors import InputError
from mudrock.inversion.rows.prediction import prepared
from mudrock.inversion.rows.ranges import Range
from mudrock.inversion.rows.solver import Index
from mudrock.recipe.language.schema import Prior
from mudrock.recipe.model import Model
from mudrock.recipe.running.groups import Groups
from mudrock.recipe.running.remarks import said_once
from mudrock.recipe.running.samples import Options, Samples, read_samples

if TYPE_CHECKING:
    import pandas as pd

MAX_VARIABLES = 200


class Variable(NamedTuple):
    """One number to be found: a parameter, or its value in one group. `start` is a position in `span`."""

    name: str
    group: str | None
    span: Range
    start: float
    prior: Prior | None

    @property
    def label(self) -> str:
        """What tables and messages call it."""
        return self.name if self.group is None else f"{self.name}[{self.group}]"


@dataclass(frozen=True)
class Observations:
    """Rows of all tables, end to end. For each, `table` is its table's place in `sources` and `row` its place there."""

    samples: Samples
    table: Index
    row: Index
    sources: Sequence[str]

    def take(self, rows: Index | Mask) -> Observations:
        """Some of the rows."""
        return Observations(self.samples.take(rows), self.table[rows], self.row[rows], self.sources)

    def by_depth(self) -> Observations:
        """Each table's rows in order of depth, so that neighbours in the ground are neighbours here."""
        depth = self.samples.depth
        return self if depth is None else self.take(np.lexsort((np.nan_to_num(depth, nan=np.inf), self.table)))


def amended(model: Model, **sections: Any) -> Model:
    """The same compiled recipe, with other sections in its schema. Its graph must not depend on the change."""
    other = object.__new__(Model)
    other.__dict__.update(model.__dict__, schema=model.schema.model_copy(update=sections))
    return other


def observe(model: Model, tables: Sequence[pd.DataFrame], options: Options) -> Observations:
    """Read each table as a run would, and join them."""
    if not tables:
        raise InputError("No table was given.")
    if model.couples_rows and len(tables) > 1:
        raise InputError(f"{model.source.name} averages along a log, so it can be calibrated on only one at a time.")
    pieces, notes = [], {}
    sources = [str(table.attrs.get("source", f"table {number}")) for number, table in enumerate(tables, 1)]
    for table, source in zip(tables, sources, strict=True):
        samples = read_samples(model, table, **options._asdict())
        notes[source] = list(samples.notes)
        if samples.flags:
            marked = np.logical_or.reduce(list(samples.flags.values()))
            sound = {name: np.where(marked, np.nan, values) for name, values in samples.measured.items()}
            samples = replace(samples, measured=sound)
            notes[source].append(f"{marked.sum():,} rows that an earlier step flagged are left out.")
        pieces.append(prepared(model, replace(samples, bands={}))[0])
    if not any(piece.measured for piece in pieces):
        looked = "; ".join(" or ".join(entry.column[:8] or [name]) for name, entry in model.schema.measured.items())
        cure = f"Looked for: {looked}. Add --column NAME=COLUMN." if looked else "List some under [measured]."
        which = sources[0] if len(sources) == 1 else "Each table"
        raise InputError(f"{which} has none of the measurements of {model.source.name}. {cure}")
    sizes = [piece.size for piece in pieces]
    joined = replace(_joined(model, pieces), notes=said_once(notes))
    rows = np.concatenate(
        [np.arange(p.size) if p.selected is None or model.couples_rows else p.selected for p in pieces]
    )
    return Observations(joined, np.repeat(np.arange(len(sizes)), sizes), rows, sources)


def _joined(model: Model, pieces: Sequence[Samples]) -> Samples:
    if len(pieces) == 1:
        return pieces[0]

    def stacked(arrays: Sequence[Array | None], absent: float | None = np.nan) -> Array:
        whole = (np.full(p.size, absent if a is None else a, dtype=float) for a, p in zip(arrays, pieces, strict=True))
        return np.concatenate(list(whole))

    values = {}
    for name, first in {name: array for piece in pieces for name, array in piece.values.items()}.items():
        default = model.schema.inputs[name].default if name in model.schema.inputs else None
        values[name] = stacked([piece.values.get(name) for piece in pieces], default) if first.ndim else first
    measured = {
        name: stacked([piece.measured.get(name) for piece in pieces])
        for name in model.schema.measured
        if any(name in piece.measured for piece in pieces)
    }
    groups = {}
    for name in pieces[0].groups:
        labels = tuple(dict.fromkeys(label for piece in pieces for label in piece.groups[name].labels))
        places = {label: index for index, label in enumerate(labels)}
        codes = [np.array([places[text] for text in own])[codes] for own, codes in (p.groups[name] for p in pieces)]
        groups[name] = Groups(labels, np.concatenate(codes))
    depth = stacked([piece.depth for piece in pieces]) if any(piece.depth is not None for piece in pieces) else None
    columns = {name: column for piece in reversed(pieces) for name, column in piece.columns.items()}
    return Samples(sum(piece.size for piece in pieces), values, measured, depth, columns, (), groups)


def free_variables(model: Model, samples: Samples) -> list[Variable]:
    """Each parameter with a range that is neither given nor solved row by row: once, or once for each group."""
    variables = []
    for name, parameter in model.schema.parameters.items():
        if parameter.range is None or parameter.solve_from or (name in samples.values and name not in samples.groups):
            continue
        span, groups = Range.of(parameter), samples.groups.get(name)
        for label in [None] if groups is None else [groups.labels[code] for code in np.unique(groups.codes)]:
            if label != "":
                start = float(span.position(parameter.values.get(label or "", parameter.start)))
                variables.append(Variable(name, label, span, start, parameter.prior))
    if not variables:
        raise InputError(
            f"{model.source.name} has nothing to calibrate. Give a parameter a range, as in "
            "clay_bulk = { value = 21, range = [6, 60] }, and do not --set it."
        )
    if len(variables) > MAX_VARIABLES:
        raise InputError(
            f"{model.source.name} would have {len(variables):,} values to calibrate, and the most is {MAX_VARIABLES}. "
            "Does each `per` name a column of zones, and not of measurements?"
        )
    return variables
