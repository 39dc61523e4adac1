"""What one page has done to a recipe: the table it opened, the sliders it moved, and its fit."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PureWindowsPath
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from mudrock.errors import InputError, ModelWarning, listed
from mudrock.explore.knobs import FROM_WELL, INFERRED, Knob, knobs, telling
from mudrock.inversion.fit.fitting import Fit, Progress, fit
from mudrock.inversion.fit.stored import fitted_source, relocated, with_options
from mudrock.io.columns.units import OWN
from mudrock.recipe.model import Model
from mudrock.recipe.running.binding import Options
from mudrock.recipe.running.results import Run
from mudrock.recipe.running.samples import read_samples
from mudrock.wells.reading import read_well
from mudrock.wells.site import Site
from mudrock.workflow.tables import run_table

_SWEPT_ROWS = 101
_SWEPT_COLUMN = "swept values"
_MOST_UNDONE = 20
_OF_THE_TABLE = (FROM_WELL, INFERRED)
_STATE = ("table", "_reading", "model", "moved", "fitted", "fitted_on", "fitted_here", "knobs")


def file_name(path: object) -> str:
    """The last part of a path, whichever slashes it has."""
    return PureWindowsPath(str(path)).name[-120:] or "table"


class Outcome(NamedTuple):
    """A run and its warnings. Without a table its rows sweep one name, and `row` is the one at that name's slider."""

    run: Run
    warnings: list[str]
    swept: str | None = None
    row: int | None = None


class Session:
    """Everything here is done by the functions behind `mudrock run` and `mudrock fit`, with sliders for --set.

    `moved` are the sliders that have a value of the user's. `swept` are the two names of the template. `past` and
    `future` are the states that Undo and Redo go to. The options, and the `site`, describe the first table only.
    """

    def __init__(self, model: Model, table: pd.DataFrame | None, options: Options, site: Site | None = None) -> None:
        model.check_settings(options.values)
        model.check_names("--column", options.columns)
        model.check_names("--unit", options.units)
        self._original, self._set, self._site = model, dict(options.values), site
        self.table, self._reading = table, options._replace(values={})
        self.swept = telling(model)[:2]
        self.past: list[dict[str, Any]] = []
        self.future: list[dict[str, Any]] = []
        self.reset()

    @property
    def table_name(self) -> str:
        """The name of the table's file, or nothing if none is open."""
        return "" if self.table is None else file_name(self.table.attrs.get("source", "table"))

    def _state(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _STATE} | {"moved": dict(self.moved)}

    @contextmanager
    def undoable(self) -> Iterator[None]:
        """Make some changes as one step, which `undo` takes back. If any of them fails, none is kept."""
        before = self._state()
        try:
            yield
        except BaseException:
            vars(self).update(before)
            raise
        self.past, self.future = [*self.past, before][-_MOST_UNDONE:], []

    def undo(self) -> None:
        """Go back to before the last step, if there is one."""
        if self.past:
            self.future.append(self._state())
            vars(self).update(self.past.pop())

    def redo(self) -> None:
        """Go forward again."""
        if self.future:
            self.past.append(self._state())
            vars(self).update(self.future.pop())

    def check(self) -> None:
        """Raise what a run would say of the table's columns."""
        if self.table is not None:
            read_samples(self.model, self.table, **self.options._asdict())

    def reset(self) -> None:
        """Go back to the recipe and the values of the command line."""
        self.model, self.moved = self._original, dict(self._set)
        self.fitted: Fit | None = None
        self.fitted_on, self.fitted_here = "", False
        self._find_knobs()

    def _find_knobs(self) -> None:
        # A fit keeps a slider's value as the input's default, but another well that lacks the curve must still say so.
        required = [name for name, entry in self._original.schema.inputs.items() if entry.default is None]
        self.knobs = knobs(self.model, self.table, self._reading._replace(values=self.moved), required)

    def open(self, table: pd.DataFrame) -> None:
        """Change the table. What it gives or must give takes the place of sliders, and the last one's choices lapse."""
        first = self.table is None
        if not first:
            self._reading = Options({}, {}, {})
        self.table, self.fitted_here = table, False
        self._refuse_empty()
        self.table = read_well(table, site=self._site if first else None).table
        self._find_knobs()
        inputs = {name: self.knobs[name] for name in self.model.schema.inputs}
        lapsed = {name for name, knob in inputs.items() if knob.read or knob.needed or knob.instead in _OF_THE_TABLE}
        self.moved = self._set | {name: value for name, value in self.moved.items() if name not in lapsed}

    def _refuse_empty(self) -> None:
        if self.table is not None and not len(self.table):
            raise InputError(f"{self.table_name} has no rows.")

    def choose_column(self, name: str, column: str | None) -> None:
        """Read a name from a column, from none if that is empty, or with None from the one that the recipe finds."""
        self.model.check_names("column", [name])
        columns = {key: given for key, given in self._reading.columns.items() if key != name}
        units = {key: given for key, given in self._reading.units.items() if key != name}
        self._reading = self._reading._replace(
            columns=columns if column is None else columns | {name: column}, units=units
        )
        self.move(name, None)
        if column:
            self.moved.pop(name, None)
        self._find_knobs()

    def move(self, name: str, value: float | None) -> None:
        """Hold an input or a parameter at a value, or with None go back to its --set, or else to the recipe."""
        value = self._set.get(name) if value is None else value
        if value is None:
            self.moved.pop(name, None)
        else:
            self.moved[name] = value

    def is_changed(self, name: str) -> bool:
        """Whether a slider has left the value that it had at the start."""
        return self.moved.get(name) != self._set.get(name)

    def value(self, name: str) -> float:
        """Where a slider stands."""
        return self.moved.get(name, self.knobs[name].start)

    def span(self, name: str) -> tuple[float, float]:
        """The common values of a name, and its slider's."""
        ends = (*self.knobs[name].span, self.value(name))
        return min(ends), max(ends)

    @property
    def guessed(self) -> list[str]:
        """The names that the table lacks and the user has not set. The plots take a guess, and nothing else may."""
        return [] if self.table is None else _unset(self.knobs, self.moved)

    @property
    def options(self) -> Options:
        """The flags with which a command would give what is drawn."""
        guesses = {name: self.knobs[name].start for name in _unset(self.knobs, self.moved)}
        return self._reading._replace(values=guesses | self.moved)

    def refuse_guesses(self, names: list[str], act: str) -> None:
        """Ask for the columns of these names, if there are any, before an act whose result is kept."""
        if names:
            raise InputError(
                f"{self.table_name} does not give {listed(names)}, and a guess must not be {act}. "
                "First choose the column under Columns, or move the slider to a value that you know."
            )

    def run(self) -> Outcome:
        """Model the table, or else a sweep. A value that is refused raises `InputError`, and changes nothing."""
        self._refuse_empty()
        table, options, swept, row = self.table, self.options, None, None
        if table is None:
            table, options, row = pd.DataFrame(index=range(1)), Options(options.values, {}, {}), 0
            if self.swept:
                swept = self.swept[0]
                table, row = self._sweep(swept)
                others = {name: value for name, value in options.values.items() if name != swept}
                own = OWN[self.model.quantity(swept)]
                options = Options(others, {swept: _SWEPT_COLUMN}, {swept: own} if own else {})
        with warnings.catch_warnings(record=True, action="always", category=ModelWarning) as caught:
            run = run_table(self.model, table, **options._asdict())
        return Outcome(run, list(dict.fromkeys(str(warning.message) for warning in caught)), swept, row)

    def run_to_show(self) -> Outcome:
        """The same, but a table in which no row has a result is refused too."""
        outcome = self.run()
        rows = outcome.run.rows
        if self.table is not None and not np.isfinite(rows.columns["vp_model"]).any():
            counts = rows.counts()
            raise InputError(f"No row of {self.table_name} has a result: {max(counts, key=counts.__getitem__)}.")
        return outcome

    def _sweep(self, name: str) -> tuple[pd.DataFrame, int]:
        values = (np.geomspace if self.knobs[name].log else np.linspace)(*self.span(name), _SWEPT_ROWS)
        row = int(np.abs(values - self.value(name)).argmin())
        values[row] = self.value(name)
        return pd.DataFrame({_SWEPT_COLUMN: values}), row

    def fit(self, progress: Progress | None = None) -> None:
        """Calibrate the original recipe. A slider holds its value, unless it is that of a parameter to be fitted."""
        if self.table is None:
            raise InputError("A fit needs measurements: open a table or a log first.")
        parameters = self._original.schema.parameters
        free = {name for name, entry in parameters.items() if entry.range and not entry.solve_from} - self._set.keys()
        held = {name: value for name, value in self.moved.items() if name not in free}
        self.refuse_guesses(_unset(knobs(self._original, self.table, self._reading), held), "fitted")
        found = fit(self._original, [self.table], self._reading._replace(values=held), progress=progress)
        self.model, self.moved = Model(fitted_source(found)), held
        self.fitted, self.fitted_on, self.fitted_here = found, self.table_name, True
        self._find_knobs()

    def recipe_text(self) -> str:
        """The recipe with the sliders' values, as a fit would keep them. Its paths start from the current folder."""
        options = self._reading._replace(values=self.moved)
        if self.table is None:  # A value that was tried for an input would fill the gaps of every later log.
            parameters = self.model.schema.parameters
            options = Options({name: value for name, value in self.moved.items() if name in parameters}, {}, {})
        return relocated(Model(with_options(self.model, options)), Path("recipe.toml"))


def _unset(found: dict[str, Knob], moved: dict[str, float]) -> list[str]:
    return [name for name, knob in found.items() if knob.needed and name not in moved]
