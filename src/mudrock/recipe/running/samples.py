"""What a recipe reads from a table: its inputs and measurements, in mudrock's units."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, cast

import numpy as np
from numpy.typing import NDArray

from mudrock.checks import Array, Mask
from mudrock.errors import InputError
from mudrock.io.columns.finding import find_column, find_depth
from mudrock.io.columns.reading import read_quantity
from mudrock.io.wells.intervals import select_rows
from mudrock.notes import Notes
from mudrock.recipe.model import Model
from mudrock.recipe.running.binding import Binding, Options
from mudrock.recipe.running.groups import Groups, read_groups
from mudrock.recipe.running.remarks import remarks

if TYPE_CHECKING:
    import pandas as pd

    from mudrock.wells.well import Well


@dataclass(frozen=True)
class Samples:
    """Rows ready for a recipe.

    `values` holds inputs, and those parameters that were set or taken from a column: each an array of `size` rows,
    or a scalar. `measured` holds the measurements that the table has. `columns` names the column behind each.
    `depth` is in metres where its unit is known. `groups` are the rows' labels, for each parameter with `per`.
    `values` also holds what [logs] computed from the whole table. `selected` are the places in the table of the rows
    that were asked for, if not all were; a recipe that couples rows is given the others too, without measurements.
    `bands` are the 10th and 90th percentiles of inputs that earlier steps predicted, and `flags` those steps' flags.
    `shift` is the logarithm of the factor by which the table's own log of the recipe's anchor corrects each row.
    """

    size: int
    values: Mapping[str, Array]
    measured: Mapping[str, Array] = field(default_factory=dict)
    depth: Array | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    notes: Sequence[str] = ()
    groups: Mapping[str, Groups] = field(default_factory=dict)
    selected: NDArray[np.intp] | None = None
    bands: Mapping[str, tuple[Array, Array]] = field(default_factory=dict)
    flags: Mapping[str, Mask] = field(default_factory=dict)
    shift: Array | None = None

    def take(self, rows: slice | Mask | NDArray[np.intp]) -> Samples:
        """Some of the rows."""

        def cut(arrays: Mapping[str, Array]) -> dict[str, Array]:
            return {name: array[rows] if array.ndim else array for name, array in arrays.items()}

        return replace(
            self,
            size=len(np.broadcast_to(0, self.size)[rows]),
            values=cut(self.values),
            measured=cut(self.measured),
            depth=None if self.depth is None else self.depth[rows],
            groups={name: Groups(labels, codes[rows]) for name, (labels, codes) in self.groups.items()},
            bands={name: (low[rows], high[rows]) for name, (low, high) in self.bands.items()},
            flags={cause: marked[rows] for cause, marked in self.flags.items()},
            shift=None if self.shift is None else self.shift[rows],
        )


def read_samples(
    model: Model,
    table: pd.DataFrame,
    *,
    values: Mapping[str, float] | None = None,
    columns: Mapping[str, str | None] | None = None,
    units: Mapping[str, str] | None = None,
    interval: Mapping[str, Any] | None = None,
    on_whole: Callable[[Model, Samples], Samples] | None = None,
) -> Samples:
    """Take a recipe's inputs and measurements from a table. The keywords are the fields of `Options`.

    Units are decided and [logs] computed on the whole table, so that a row's numbers do not depend on the selection.
    `on_whole` amends the samples before that selection, for the same reason.
    """
    options = Options(values or {}, columns or {}, units or {}, interval or {})
    binding = Binding(model, table, options).bind()
    options, well = binding.options, cast("Well", binding.well)
    given = {name: bound.values for name, bound in binding.values.items()} | binding.supplied | binding.constants
    given |= _whole_logs(model, given, well, binding.notes)
    measured = {name: binding.measured[name].values for name in model.schema.measured if name in binding.measured}
    labels = {name: bound.column for name, bound in (*binding.measured.items(), *binding.values.items())}
    depth = given["depth"] if "depth" in binding.values else _depth(table, options, labels)
    groups = {name: read_groups(table[column]) for name, column in binding.groups.items()}
    chosen, said = select_rows(table, **options.interval, columns=options.columns, units=options.units)
    notes = remarks(binding)
    notes.add(*said, *_scenario_notes(model, well))
    samples = Samples(len(table), given, measured, depth, labels, notes, groups, None, binding.bands, well.flags)
    samples = on_whole(model, samples) if on_whole else samples
    if not said:
        return samples
    samples = replace(samples, selected=np.flatnonzero(chosen))
    if model.couples_rows:
        return replace(samples, measured={name: np.where(chosen, log, np.nan) for name, log in measured.items()})
    return samples.take(chosen)


def _whole_logs(model: Model, given: Mapping[str, Array], well: Well, notes: Notes) -> dict[str, Array]:
    """What [logs] computes. A row that repeats another counts once, or it would pass for a flat stretch of log."""
    if not model.logs:
        return {}
    rows, places = well.distinct
    if len(rows) < len(well):
        notes.add(f"{len(well) - len(rows):,} rows repeat another row. Each is counted once, and gets the same result.")
    once = {name: values[rows] if values.ndim else values for name, values in given.items()}
    logs = model.graph.evaluate(once, model.logs).outputs
    return {key: np.broadcast_to(np.asarray(log, dtype=float), len(rows))[places] for key, log in logs.items()}


def _scenario_notes(model: Model, well: Well) -> list[str]:
    scenarios = [step.name for step in well.steps if step.stage == "scenario"]
    if not scenarios or not model.schema.stage:
        return []
    return [f"This step starts from the rock in place, and not from the scenario that {scenarios[-1]} modelled."]


def _depth(table: pd.DataFrame, options: Options, labels: dict[str, str]) -> Array | None:
    """Depth that the model does not read only orders the rows, so a doubt about it must not stop the run."""
    chosen = options.columns.get("depth")
    for quantity in ("depth", "number") if chosen or "depth" not in options.columns else ():
        try:
            if column := (find_column(table, chosen) or chosen) if chosen else find_depth(table):
                depth = read_quantity(table, column, quantity, options.units.get("depth"), name="depth")[0]
                labels["depth"] = column
                return depth
        except InputError:
            if chosen:
                raise
    return None
