"""The one reader of a table's columns, which finds them and converts them as --column and --unit say."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from mudrock.checks import Array
from mudrock.errors import InputError, suggestion
from mudrock.io.columns import units as known_units
from mudrock.io.columns import variants
from mudrock.io.columns.catalogue import QUANTITIES, Quantity, quantity_called
from mudrock.io.columns.finding import depth_index, find_column, find_columns, source_of, unit_of
from mudrock.io.columns.headings import plain, split_heading
from mudrock.io.columns.reading import read_curve
from mudrock.io.columns.recognition import look_alikes, mistaken, named, ruled_out
from mudrock.notes import Notes

if TYPE_CHECKING:
    from pandas import DataFrame

SHORT_NAMES = {
    "density": "bulk_density",
    "depth": "measured_depth",
    "pressure": "pore_pressure",
    "resistivity": "deep_resistivity",
    "temperature": "formation_temperature",
    "tvd": "true_vertical_depth",
}
"""The catalogue's quantity behind each name by which users choose a column, where the two differ."""


class Found(NamedTuple):
    """A column, its values in mudrock's units, and the unit that it was read in."""

    column: str
    values: Array
    unit: str


class Columns:
    """Reads one table. `chosen` and `units` are the user's, by name; an empty choice says that there is no such column.

    `found` lists the column that each name was read from, and `passed_over` those that bore a name but held something
    else. `notes` gathers what was assumed.
    """

    def __init__(
        self,
        table: DataFrame,
        chosen: Mapping[str, str | None] | None = None,
        units: Mapping[str, str] | None = None,
        notes: Notes | None = None,
    ) -> None:
        self.table, self.source = table, source_of(table)
        self.chosen, self.units = dict(chosen or {}), dict(units or {})
        self.notes = Notes() if notes is None else notes
        self.found: dict[str, str] = {}
        self.passed_over: set[str] = set()

    def allow(self, *names: str) -> None:
        """Refuse a --column or --unit for anything else."""
        if unknown := sorted((self.chosen.keys() | self.units.keys()) - set(names)):
            raise InputError(f"This command reads no {unknown[0]}. {suggestion(unknown[0], names)}")

    def find(self, name: str, quantity: str | None = None, aliases: Sequence[str] = ()) -> str | None:
        """The column chosen for a name, or else the first of its aliases and mnemonics that the table has."""
        if name in self.chosen:
            return self._chosen_column(name)
        return next(self._candidates(self._names(name, quantity, aliases)), None)

    def read(
        self,
        name: str,
        quantity: str | None = None,
        aliases: Sequence[str] = (),
        vp: Array | None = None,
        *,
        lenient: bool = False,
    ) -> Array | None:
        """A column in mudrock's units, or None. `quantity` is a dimension or one of the catalogue."""
        names = self._names(name, quantity, aliases)
        found = self.take(name, self._quantity(name, quantity), names, vp=vp, lenient=lenient)
        return None if found is None else found.values

    def require(
        self, name: str, quantity: str | None = None, aliases: Sequence[str] = (), vp: Array | None = None
    ) -> Array:
        """The same, for a column that the job cannot do without."""
        if (values := self.read(name, quantity, aliases, vp)) is None:
            cure = self.hint(name, quantity) or f"Add --column {name}=COLUMN."
            raise InputError(f"{self.source} has no column {name}. {cure}")
        return values

    def hint(self, name: str, quantity: str | None = None) -> str:
        """How to read a curve that was not found, if a column under another name looks like it."""
        others = [column for column in self.table if isinstance(column, str) and column not in self.found.values()]
        alike = [] if name in self.chosen else look_alikes(self.table, others, self._quantity(name, quantity))
        return f"If {alike[0]} is {name}, add --column {name}={alike[0]}." if alike else ""

    def take(
        self,
        name: str,
        quantity: Quantity,
        names: Iterable[str],
        *,
        unit: str | None = None,
        vp: Array | None = None,
        lenient: bool = False,
        sample: Callable[[str], DataFrame] | None = None,
    ) -> Found | None:
        """The chosen column, or else the first of `names` that is of the right kind and, if any does, holds readings.

        If `names` has all the mnemonics of a well's log, a variant of one will do, and its other runs are spliced on.

        Parameters
        ----------
        unit
            The unit to take if the user gave none, in place of the table's.
        vp
            For a shear column, the P velocity of the same rows.
        lenient
            Whether the job can do without the column, so that a doubt about it is a note and not an error.
        sample
            For data too large to read at once: gives a table that holds some values of a column.
        """
        unit, names = self.units.get(name) or unit, list(names)

        def read(column: str, lenient: bool, unit: str | None = unit, notes: Notes = self.notes) -> Found:
            table = self.table if sample is None else sample(column)
            beside = None if vp is None else np.broadcast_to(vp, len(table))
            curve = read_curve(table, column, quantity, unit, name=name, vp=beside, lenient=lenient)
            values, converted = curve.values, None
            if quantity.name == "neutron" and sample is None:
                values, converted = variants.in_limestone_units(table, column, values)
            notes.add(*curve.notes, converted)
            return Found(column, values, curve.unit)

        def tried(column: str, first: bool) -> tuple[Found, Notes] | None:
            """A column that nobody asked for, which speaks only if it is used. The user's unit is the first's."""
            notes, stated = Notes(), None if unit_of(self.table, column) and not first else unit
            try:
                found = None if ruled_out(self.table, column, quantity) else read(column, False, stated, notes)
            except InputError:
                return None
            return None if found is None or np.isnan(found.values).all() else (found, notes)

        best = None
        if name in self.chosen and (column := self._chosen_column(name)):
            self.doubt_kind(name, column, quantity, unit, refuse=True)
            best = read(column, False)
        for column in () if name in self.chosen else self._candidates(names):
            if not unit and (reason := ruled_out(self.table, column, quantity)):
                self._pass_over(column, f"{column} is not read as {name}: {reason}.")
                continue
            try:
                found = read(column, lenient)
            except InputError as error:
                if not lenient:
                    raise
                self._pass_over(column, f"{column} is not read as {name}. {error}")
                continue
            if not quantity.mnemonics or not found.values.size or not np.isnan(found.values).all():
                best = found
                break
            best = best or found
        usual = quantity.mnemonics and set(map(plain, quantity.mnemonics)) <= set(map(plain, names))
        if usual and name not in self.chosen and sample is None and variants.is_log(self.table):
            best = self._completed(name, quantity, best, tried)
        if best is not None:
            self.found[name] = best.column
        return best

    def _completed(
        self,
        name: str,
        quantity: Quantity,
        best: Found | None,
        tried: Callable[[str, bool], tuple[Found, Notes] | None],
    ) -> Found | None:
        """A log under a variant of its name, if all such agree, and with its other runs spliced on."""
        name = name.removeprefix("logged_")
        if best is not None and not np.isnan(best.values).any():
            if (
                quantity.name == "measured_depth"
                and "index" not in self.table.attrs
                and not named(split_heading(best.column)[0])
            ):
                self.notes.add(f"{best.column} is read as {name}.")
            return best
        others = variants.variants(self.table, quantity)
        if best is None or np.isnan(best.values).all():
            fits = [fit for column in others if (fit := tried(column, True))]
            if not fits or not all(variants.agree(fits[0][0].values, fit.values, quantity) for fit, _ in fits[1:]):
                return best
            best, notes = fits[0]
            self.notes.add(
                f"{best.column} is read as {name}, which its name, unit and values fit. "
                f"To choose another, add --column {name}=COLUMN.",
                *notes,
            )
        if quantity.name not in variants.AGREEMENT:
            return best
        mnemonics = [
            column for column in self.table if named(split_heading(str(column))[0]) is QUANTITIES[quantity.name]
        ]
        for column in (*mnemonics, *others):
            if column != best.column and (run := tried(column, False)):
                rows = variants.other_run(best.column, best.values, column, run[0].values, quantity)
                if rows.any():
                    best = best._replace(values=np.where(rows, run[0].values, best.values))
                    self._pass_over(
                        column, f"{column} is spliced on to {best.column}, in {rows.sum():,} rows that it lacks."
                    )
                    self.notes.add(*run[1])
        return best

    def doubt_kind(self, name: str, column: str, quantity: Quantity, unit: str | None, *, refuse: bool) -> None:
        """Say so if a column that was asked for seems to hold something else, or `refuse` one of another dimension."""
        dimension = quantity.dimension
        wanted = quantity if quantity.mnemonics else named(name)
        if wanted and wanted.dimension == dimension != "depth" and (seems := mistaken(self.table, column, wanted)):
            thing = re.sub(r"^(?!Thomsen|Stoneley)[A-Z](?=[a-z])", lambda first: first[0].lower(), seems.description)
            text = f"{column} seems to be {thing}"
            stated = unit or known_units.find(unit_of(self.table, column), dimension)
            if refuse and seems.dimension != dimension and not stated and not self._within_one(column, dimension):
                raise InputError(
                    f"{self.source}: {text}, which is not a {name} {dimension}. Work out {name} from it first, or "
                    f"choose another column. If it is a {dimension} after all, add --unit {name}=UNIT."
                )
            self.notes.add(f"{text}, and is read as {name}, as asked.")

    def _quantity(self, name: str, quantity: str | None) -> Quantity:
        if quantity is not None:
            return quantity_called(quantity)
        return QUANTITIES.get(SHORT_NAMES.get(name, name)) or Quantity(name, "number")

    def _names(self, name: str, quantity: str | None, aliases: Sequence[str]) -> list[str]:
        mnemonics = self._quantity(name, quantity).mnemonics or self._quantity(name, None).mnemonics
        return list(dict.fromkeys([*aliases, *mnemonics, name]))

    def _candidates(self, names: Iterable[str]) -> Iterator[str]:
        asked = list(names)
        yield from find_columns(self.table, asked)
        if QUANTITIES["measured_depth"] in map(named, asked) and (index := depth_index(self.table)):
            yield index

    def _chosen_column(self, name: str) -> str | None:
        if not (chosen := self.chosen[name]):
            return None
        if (column := find_column(self.table, chosen)) is None and chosen.casefold() != "none":
            hint = suggestion(chosen, map(str, self.table.columns))
            raise InputError(f"{self.source} has no column {chosen!r}. {hint}")
        return column

    def _within_one(self, column: str, dimension: str) -> bool:
        """Whether a column has been scaled to be a fraction, as a gamma-ray index has."""
        values = self.table[column]
        return dimension == "fraction" and values.ndim == 1 and values.dtype.kind in "fi" and values.median() <= 1

    def _pass_over(self, column: str, text: str) -> None:
        if column not in self.passed_over:
            self.passed_over.add(column)
            self.notes.add(text)
