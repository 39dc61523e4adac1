"""Which column of a table each of a recipe's names stands for, and how it is read."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from mudrock import checks
from mudrock.checks import Array
from mudrock.errors import InputError, listed
from mudrock.io.columns import units
from mudrock.io.columns.catalogue import QUANTITIES
from mudrock.io.columns.finding import find_column, source_of, unit_of
from mudrock.io.columns.reader import SHORT_NAMES, Columns
from mudrock.io.columns.recognition import look_alikes
from mudrock.notes import Notes
from mudrock.recipe.language.schema import Column, Input
from mudrock.recipe.model import Model
from mudrock.recipe.running.readings import Reading, likely_quantity, reading
from mudrock.wells import supply
from mudrock.wells.rock import Settled, is_effective
from mudrock.wells.site import DEFAULTS, is_default, site_of

if TYPE_CHECKING:
    import pandas as pd

    from mudrock.wells.well import Well

_MOST_NAMES = 8
_MOST_ALIKE = 4
_MOST_COLUMNS = 60


class Options(NamedTuple):
    """A command's --set, --column and --unit, and in `interval` its top, base and zone. An empty column is none."""

    values: Mapping[str, float]
    columns: Mapping[str, str | None]
    units: Mapping[str, str]
    interval: Mapping[str, Any] = {}


class Bound(NamedTuple):
    """The column behind a name, how it was read, and its values."""

    column: str
    how: Reading
    values: Array


Sampler = Callable[[str, Reading], "pd.DataFrame"]
"""For data too large to read at once: a table that holds some values of a column."""


def well_for(model: Model, table: pd.DataFrame | Well, options: Options) -> Well:
    """A table as the well that a run takes it for. What the run says of the site or a column is the well's."""
    from mudrock.wells.reading import read_well

    model.check_settings(options.values)
    given = {name: checks.finite(name, value) for name, value in options.values.items()}
    settings = {name: float(value) for name, value in given.items() if not value.ndim}
    facts: dict[str, float] = {}
    for name, entry in model.schema.inputs.items():
        if entry.well in DEFAULTS and (value := settings.get(name, entry.default)) is not None:
            # A default that was edited in a copy of the recipe is as good as a setting.
            facts |= {entry.well: value} if name in settings or not is_default(entry.well, value) else {}
    columns = {name: column for name, column in options.columns.items() if _is_logged(model, name)}
    stated = {name: unit for name, unit in options.units.items() if _is_logged(model, name)}
    well = read_well(table, site=site_of(facts), columns=columns, units=stated)
    fixed = {name: value for name, value in settings.items() if name in supply.HELD and _is_logged(model, name)}
    return (
        well.amended(fixed={"pore_pressure" if n == "pressure" else n: v for n, v in fixed.items()}) if fixed else well
    )


def _is_logged(model: Model, name: str) -> bool:
    """Whether a recipe's name means the curve that a well knows by it, so that a choice holds for later steps too."""
    entry = model.schema.inputs.get(name) or model.schema.measured.get(name)
    if entry is None:
        return name in supply.CHOICES
    return entry.quantity == SHORT_NAMES.get(name, name) and entry.catalogued is not None


def _with_recorded(model: Model, well: Well, options: Options) -> Options:
    """A run's options, with the choices of columns and units that earlier runs on the well made."""
    names = [name for name in (*model.schema.inputs, *model.schema.measured, "depth") if _is_logged(model, name)]
    names = [name for name in names if name not in options.values]
    columns = {n: c for n, c in well.columns.items() if n in names and (not c or find_column(well.table, c))}
    stated = {name: unit for name, unit in well.units.items() if name in names}
    return options._replace(columns=columns | dict(options.columns), units=stated | dict(options.units))


class Binding:
    """Finds and reads the columns of one table for one recipe.

    `values` are the inputs and parameters that have a column, `measured` the measurements, and `groups` the columns
    that parameters go by. `supplied` are the inputs that the well worked out, and `bands` the 10th and 90th percentiles
    of those that an earlier step predicted. `bind` fills them. A cube, which has a `sampler`, is no well.
    """

    def __init__(self, model: Model, table: pd.DataFrame, options: Options, sampler: Sampler | None = None) -> None:
        self._asked = set(options.columns)
        self.well = None if sampler else well_for(model, table, options)
        if self.well is not None:
            self.well = self.well.before(model.schema.stage)
            table, options = self.well.table, _with_recorded(model, self.well, options)
        self.model, self.table, self.options, self._sampler = model, table, options, sampler
        self.source = source_of(table)
        self.values: dict[str, Bound] = {}
        self.measured: dict[str, Bound] = {}
        self.groups: dict[str, str] = {}
        self.constants: dict[str, Array] = {}
        self.supplied: dict[str, Array] = {}
        self.bands: dict[str, tuple[Array, Array]] = {}
        self.inherited: dict[str, list[str]] = {}
        self.notes = Notes()
        self._columns = Columns(table, options.columns, notes=self.notes)
        self._problems: dict[str, str] = {}
        self._lacking = False

    def bind(self, *, compare: bool = True) -> Binding:
        """Read all that the recipe wants, or raise one error with all that is wrong.

        Without `compare`, only those measurements are read from which a parameter is solved.
        """
        model, schema, options = self.model, self.model.schema, self.options
        model.check_names("--unit", options.units)
        model.check_settings(options.values)
        model.check_names("--column", options.columns)
        for name, value in options.values.items():
            self.constants[name] = checks.finite(name, value)
            if self.constants[name].ndim:
                raise InputError(
                    f"{name} must be set to one number. For a value a row, put it in a column of the table."
                )
            if options.columns.get(name):
                raise InputError(f"{name} is given both a value and a column. Keep one of --set and --column.")
        free = {n: p for n, p in schema.parameters.items() if n not in options.values and not options.columns.get(n)}
        solved = {target: name for name, parameter in reversed(free.items()) for target in parameter.solve_from}
        last = sorted(schema.inputs, key=lambda name: bool(schema.inputs[name].unless))
        for name in [*last, *(name for name in schema.parameters if options.columns.get(name))]:
            if name not in options.values and not self._take_or_leave(name):
                cure = f" for the input {name}. Add --column {name}=COLUMN or --set {name}=VALUE"
                self._take(name, cure if schema.inputs.get(name, Input()).default is None else None, measured=False)
        for name in schema.measured:
            if unknown := solved.get(name):
                cure = f", from which {unknown} is solved. Add --column {name}=COLUMN or --set {unknown}=VALUE"
                self._take(name, cure, measured=True)
            elif compare:
                self._take(name, None, measured=True, way_out=f"\nTo run without it, add --column {name}=")
        for name, parameter in free.items():
            if parameter.per:
                with self._noting_problems():
                    self.groups[name] = self._group_column(name, parameter.per)
        self._raise_problems()
        self.notes.add(*(f"Taken from {step}: {listed(names)}." for step, names in self.inherited.items()))
        return self

    def read(self, name: str, *, measured: bool) -> Bound | None:
        """The best column for a name: the first that is of the right kind and, if any does, holds readings."""
        entry = (self.model.schema.measured if measured else self.model.schema.inputs).get(name) or Column()
        how = reading(self.model, name, self.options.units, measured=measured)
        # The recipe can do without such an input, so a doubt about it need not stop the run.
        lenient = isinstance(entry, Input) and bool(entry.catalogued) and entry.default != entry.default
        if not measured and (twin := self._measurement_of(name)):
            names, how = (
                self.model.schema.measured[twin].column,
                reading(self.model, twin, self.options.units, measured=True),
            )
            return self._read_column(twin, names, how, lenient, whole=True)
        bound = self._read_column(
            name, entry.column or [name], how, lenient, has_column=getattr(entry, "has_column", True)
        )
        guessed = not entry.catalogued and name not in (*self.model.schema.measured, *self.options.columns)
        if bound and guessed and not bound.column.endswith("_model"):
            self._columns.doubt_kind(name, bound.column, how.quantity, how.unit, refuse=False)
        required = isinstance(entry, Input) and entry.default is None and entry.catalogued
        lacking = bound is None or (len(self.table) and np.isnan(bound.values).all())
        if required and lacking and name not in self.options.columns and find_column(self.table, f"{name}_model"):
            if modelled := self._read_column(name, [f"{name}_model"], how, False):
                self.notes.add(f"{name} is read from {modelled.column}, which is a prediction.")
            return modelled or bound
        return bound

    def _measurement_of(self, name: str) -> str | None:
        """The measurement whose log an input `logged_NAME` is, unless the input has a column of its own."""
        schema, twin = self.model.schema, name.removeprefix("logged_")
        if twin == name or twin not in schema.measured or name in {*self.options.columns, *self.options.units}:
            return None
        quantity = schema.inputs[name].quantity if name in schema.inputs else None
        return twin if quantity and quantity == schema.measured[twin].quantity else None

    @property
    def passed_over(self) -> set[str]:
        """The columns that are not to be offered for anything: those that were ruled out, and the steps' own."""
        steps = self.well.steps if self.well else ()
        written = {column for step in steps if step.stage for column in step.columns.values()}
        return self._columns.passed_over | written

    def _read_column(
        self,
        name: str,
        names: Sequence[str],
        how: Reading,
        lenient: bool,
        *,
        has_column: bool = True,
        whole: bool = False,
    ) -> Bound | None:
        beside, sampler = self.measured.get("vp") or self.values.get("vp"), self._sampler
        vp = beside.values if beside and "vs" in (name, how.quantity.name) else None
        if vp is not None and sampler:  # Its sample is of other cells, so only its usual value tells anything.
            vp = np.median(vp[vp > 0], keepdims=True) if (vp > 0).any() else None
        sample = None if sampler is None else (lambda column: sampler(column, how))
        names = names if has_column else ()
        found = self._columns.take(name, how.quantity, names, unit=how.unit, vp=vp, lenient=lenient, sample=sample)
        if found is None:
            return None
        column, values = found.column, found.values
        if vp is not None and not sampler and not how.shown and not whole and name not in self.model.schema.inputs:
            fast = np.flatnonzero(values >= vp)
            values[fast] = np.nan
            if fast.size:
                rows = f"{fast.size:,} rows, from row {fast[0] + 1}" if fast.size > 1 else f"row {fast[0] + 1}"
                self.notes.add(f"{column} is no slower than the P wave in {rows}: read as missing.")
        stated = unit_of(self.table, column)
        if not found.unit and units.quantity_of(stated) and not units.is_own(stated) and stated != how.unit:
            self.notes.add(f"{column} is in {stated}, and was not converted: the recipe gives {name} no quantity.")
        return self._filled(column, how._replace(unit=found.unit), values)

    def _filled(self, column: str, how: Reading, values: Array) -> Bound:
        gaps = int(np.isnan(values).sum())
        if not math.isnan(how.fill) and (gaps or self._sampler):
            where = "Gaps in" if self._sampler else f"In {gaps:,} of {len(values):,} rows, gaps in"
            self.notes.add(f"{where} {column} are taken as {how.fill:g}.")
        return Bound(column, how, how.finished(values))

    def from_well(self, name: str) -> Settled | None:
        """What the well gives for an input, unless that is just a column as logged, or the user chose a column."""
        entry, well = self.model.schema.inputs.get(name), self.well
        if well is None or entry is None:
            return None
        if entry.well is None:
            return None if name in self._asked else supply.path_correction(well, entry.quantity or "")
        converted = entry.well == "porosity" and is_effective(well)
        if name in self._asked and name not in supply.CHOICES and not converted:
            return None
        found = supply.supplied(well, entry.well)
        if found is not None and entry.well not in supply.PATH:
            # A recipe may name a column of its own, which the well does not know.
            known = {*(entry.catalogued.mnemonics if entry.catalogued else ()), *([name] if entry.catalogued else ())}
            own = [column for column in entry.column if column not in known and not column.endswith("_model")]
            found = None if find_column(well.reader.table, own) else found
        return None if found is None or (found.as_logged and not found.banded) else found

    def _take_from_well(self, name: str) -> bool:
        if self.well is None or (found := self.from_well(name)) is None:
            return False
        entry, how = self.model.schema.inputs[name], reading(self.model, name, {})
        self.notes.add(*self.well.reader.notes, *found.notes)
        if found.step:
            self.inherited.setdefault(found.step, []).append(name)
        if found.source:
            self.values[name] = self._filled(found.source, how._replace(unit=""), found.values)
            if found.banded:
                self.bands[name] = how.finished(found.p10), how.finished(found.p90)
            return True
        fill = math.nan if entry.default is None else entry.default
        self.supplied[name] = np.where(np.isnan(found.values), fill, found.values)
        if self.well.is_log and entry.well in (*supply.CONDITIONS, *supply.FLUIDS):
            self.notes.absorb(self.well.site_notes)
        elif self.well.is_log:
            self.notes.absorb(self.well.trajectory.notes)
        return True

    def _take_or_leave(self, name: str) -> bool:
        """Bind an input that the table may lack because it has another. False if it is not such an input."""
        entry = self.model.schema.inputs.get(name, Input())
        if not {*self.values, *self.constants}.intersection(entry.unless):
            return False
        self._take(name, None, measured=False)
        if name not in {*self.values, *self.supplied}:
            self.constants[name] = np.array(math.nan)
        return True

    def _take(self, name: str, cure: str | None, *, measured: bool, way_out: str = "") -> None:
        """Bind a name. With a `cure`, the table must have it. `way_out` is added to any error about it."""
        schema, found = self.model.schema, self.measured if measured else self.values
        section = schema.measured if measured else schema.inputs
        with self._noting_problems(way_out):
            # Beside Vp, a shear log's unit is seldom in doubt.
            if name == "vs" and "vp" in section and "vp" not in {*found, *self.options.values}:
                self._take("vp", None, measured=measured)
            before = len(self.notes)
            if not measured and self._take_from_well(name):
                return
            if bound := self.read(name, measured=measured):
                found[name] = bound
            elif cure and name in self.options.columns:
                raise InputError(f"--column {name}= leaves no column{cure}.")
            elif cure:
                said = [f"{cure}.", *self.notes[before:], *self._leads(name, section[name], measured)]
                raise self._absent(section[name].column or [name], " ".join(said))

    def _leads(self, name: str, entry: Column, measured: bool) -> Iterator[str]:
        """What the table has in the place of a column that it lacks."""
        quantity = likely_quantity(name, entry, reading(self.model, name, {}, measured=measured).quantity.dimension)
        columns = [column for column in self.table.columns if isinstance(column, str)]
        if alike := look_alikes(self.table, columns, quantity)[:_MOST_ALIKE]:
            yield f"{listed(alike)} {'look' if len(alike) > 1 else 'looks'} like it."
        elif quantity.name == "clay" and all(
            look_alikes(self.table, columns, QUANTITIES[raw]) for raw in ("gamma_ray", "vp")
        ):
            yield "The recipe shear-log works out clay and porosity from raw curves such as these."

    def _group_column(self, name: str, per: str) -> str:
        wanted = self.options.columns.get(per) or per
        if (column := find_column(self.table, wanted)) is None:
            raise self._absent([wanted], f", by which {name} goes. Add --column {per}=COLUMN or --set {name}=VALUE.")
        return column

    def _absent(self, names: Sequence[str], cure: str) -> InputError:
        self._lacking = True
        more = " or the like" if len(names) > _MOST_NAMES else ""
        return InputError(f"{self.source} has no column {' or '.join(names[:_MOST_NAMES])}{more}{cure}")

    def _available(self) -> list[str]:
        return [str(column) for column in self.table.columns]

    @contextmanager
    def _noting_problems(self, way_out: str = "") -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self._problems[str(error)] = way_out or self._problems.get(str(error), "")

    def _raise_problems(self) -> None:
        problems = [text + way_out for text, way_out in self._problems.items()]
        columns = [f"Its columns are: {', '.join(self._available()[:_MOST_COLUMNS])}."] if self._lacking else []
        if len(problems) > 1:
            lines = [f"{self.source} has {len(problems)} problems.", *(f"- {text}" for text in problems), *columns]
            raise InputError("\n".join(lines))
        if problems:
            raise InputError(" ".join(problems + columns))
