"""What a user should hear about a table's binding: columns that were left unused, and settings that do nothing."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np

from mudrock.errors import listed
from mudrock.io.columns import units
from mudrock.io.columns.catalogue import QUANTITIES, Quantity
from mudrock.io.columns.finding import find_column
from mudrock.io.columns.headings import plain, split_heading
from mudrock.io.columns.inference import assumption
from mudrock.io.columns.recognition import look_alikes, named, recognise
from mudrock.notes import Notes
from mudrock.recipe.calibration import stale_calibration
from mudrock.recipe.language.quantities import quantity_named, rock_expression
from mudrock.recipe.language.schema import Column
from mudrock.recipe.running.binding import Binding
from mudrock.recipe.running.readings import likely_quantity

_DIRECTIONAL = ("vp45", "vp90", "vsh90", "epsilon", "gamma", "delta")
_FLUID = re.compile(r"saturation|^sw|hydrocarbon|brine|fluid|water|oil|gas|co2|salinity")
_MOST_NAMED = 4
_MANY = 3


def remarks(binding: Binding, *, compare: bool = True) -> Notes:
    """All the notes on a binding. Without `compare`, measurements were not looked for."""
    model = binding.model
    used = {bound.column for bound in (*binding.values.values(), *binding.measured.values())}
    used |= {
        *binding.groups.values(),
        *binding.passed_over,
        *(binding.well.reader.found.values() if binding.well else ()),
    }
    unused = [column for column in binding.table.columns if isinstance(column, str) and column not in used]
    notes = [*model.notes, *_gathered(binding), *_inputs(binding, unused), *_absorbed(binding)]
    notes += _measurements(binding, unused) if compare else ()
    if reason := stale_calibration(model, {**dict.fromkeys(binding.values), **binding.constants}):
        corrected = " and its correction" if model.schema.calibration and model.schema.calibration.correction else ""
        notes.append(f"The fit's bands{corrected} are left out, because {reason}. Fit again to get them.")
    said = Notes(notes)
    said.warn(*binding.notes.warnings)
    return said


def said_once(notes: Mapping[str, Sequence[str]]) -> list[str]:
    """The notes on several tables, by source, with each that some of them share said once."""
    sources: dict[str, list[tuple[str, str]]] = {}
    for source, texts in notes.items():
        for text in dict.fromkeys(texts):
            sources.setdefault(text.replace(source, "the table"), []).append((source, text))
    short = {source: Path(source).name for source in notes}
    short = short if len(set(short.values())) == len(short) else {source: source for source in notes}
    said = []
    for general, ((source, text), *others) in sources.items():
        if not others:
            said.append(text if source in text or len(notes) == 1 else f"{short[source]}: {text}")
        elif len(others) + 1 == len(notes):
            said.append(f"In each of the {len(notes)} tables: {general}")
        else:
            said.append(f"In {listed([short[source], *(short[other] for other, _ in others)])}: {general}")
    return said


def _gathered(binding: Binding) -> list[str]:
    """The binding's notes, with one for all the columns that state no unit and needed no conversion, if many.

    A velocity keeps its own, since its unit is the likeliest to be mistaken.
    """
    read = {bound.column: bound.how.unit or "" for bound in (*binding.values.values(), *binding.measured.values())}
    bare = {column: unit for column, unit in read.items() if assumption(column, unit) in binding.notes}
    bare = {column: unit for column, unit in bare.items() if units.is_own(unit) and not units.find(unit, "velocity")}
    if len(bare) < _MANY:
        return binding.notes
    kinds = [f"{listed([c for c in bare if bare[c] == unit])} as {unit}" for unit in dict.fromkeys(bare.values())]
    singly = set(map(assumption, bare, bare.values()))
    return [
        f"With no unit stated, these were read: {'; '.join(kinds)}.",
        *(n for n in binding.notes if n not in singly),
    ]


def _pointer(binding: Binding, name: str, entry: Column, dimension: str, unused: list[str]) -> str:
    """A sentence on the unused columns that look like what a name lacks, if there are any."""
    if name in binding.options.columns:
        return ""
    quantity = likely_quantity(name, entry, dimension)
    alike = look_alikes(binding.table, unused, quantity)[:_MOST_NAMED]
    if not alike:
        return _indirect_pointer(binding, quantity, unused)
    chosen = alike[0] if re.fullmatch(r"[\w.-]+", alike[0]) else f'"{alike[0]}"'
    verb = "look like it, but are" if len(alike) > 1 else "looks like it, but is"
    return f" {listed(alike)} {verb} not used. If that is wrong, add --column {name}={chosen}"


def _indirect_pointer(binding: Binding, quantity: Quantity, unused: list[str]) -> str:
    """A sentence on what the table does have of a quantity, but not as a column that could be chosen."""
    index = binding.table.index.name
    if isinstance(index, str) and named(split_heading(index)[0]) == quantity:
        return f" Its index, {index}, is not read: make it a column with reset_index()."
    if quantity.name == "water_saturation":
        for column in look_alikes(binding.table, unused, QUANTITIES["hydrocarbon_saturation"]):
            return f" {column} looks like a saturation of oil or gas, but is not used: add a column SW with the rest."
    return ""


def _inputs(binding: Binding, unused: list[str]) -> Iterator[str]:
    model, size = binding.model, len(binding.table)
    defaulted: dict[str, list[str]] = {}
    for name, entry in model.schema.inputs.items():
        bound, numeric = binding.values.get(name), entry.default == entry.default
        gaps = int(np.isnan(bound.values).sum()) if bound and size else 0
        if bound and gaps and entry.otherwise:
            yield f"{bound.column} is missing in {gaps:,} of {size:,} rows: {entry.otherwise}."
        elif bound and 0 < gaps < size and entry.catalogued == QUANTITIES["measured_depth"] and entry.default:
            yield f"{bound.column} is missing in {gaps:,} of {size:,} rows, which are modelled without a depth."
        if entry.unless and np.isnan(binding.constants.get(name, 0)):
            pointer = _pointer(binding, name, entry, model.quantity(name), unused)
            yield f"{binding.source} has no column for {name}: {entry.otherwise or 'it is left missing'}.{pointer}"
        if entry.default is None or name in binding.constants or name in binding.supplied or not entry.has_column:
            continue
        if name.startswith("logged_") and name.removeprefix("logged_") in model.schema.measured:
            continue  # Whatever is to be said is said of the measurement.
        if bound is None or (size and np.isnan(bound.values).all()):
            pointer = _pointer(binding, name, entry, model.quantity(name), unused)
            instead = entry.otherwise or (f"taken as {entry.default:g}" if numeric else "")
            taken = f": {instead}" if instead and bound is None else ""
            if pointer:
                yield f"{binding.source} has no {'values' if bound else 'column'} for {name}{taken}.{pointer}"
            elif taken:
                defaulted.setdefault(taken, []).append(name)
        if bound and numeric and not entry.otherwise and 2 * gaps > size:
            yield (
                f"{bound.column} is missing in {gaps:,} of {size:,} rows, and the recipe's default fills no gaps. "
                f"To take {entry.default:g} in every row, add --column {name}="
            )
    for taken, names in defaulted.items():
        yield f"{binding.source} has no column for {' or '.join(names)}{taken}."


def _measurements(binding: Binding, unused: list[str]) -> Iterator[str]:
    model, schema, table = binding.model, binding.model.schema, binding.table
    wanted = set()
    for name, entry in schema.measured.items():
        dimension = model.quantity(model.counterparts[name])
        wanted.add(likely_quantity(name, entry, dimension).name)
        if name not in binding.measured and (pointer := _pointer(binding, name, entry, dimension, unused)):
            yield f"{binding.source} has no column for {name}.{pointer}"
    others = []
    for column in unused if schema.measured else ():
        stem, seems = plain(split_heading(column)[0]).replace(" ", ""), recognise(table, column)
        if seems and seems.name in _DIRECTIONAL:
            if seems.name not in wanted:
                others += look_alikes(table, [column], QUANTITIES[seems.name])
        elif re.search(r"\d", stem) and rock_expression(stem) and stem not in {*schema.measured, "vp0", "vs0"}:
            others += look_alikes(table, [column], Quantity(split_heading(column)[0], quantity_named(stem)))
    if others:
        verb = "look like measurements" if len(others) > 1 else "looks like a measurement"
        yield (
            f"{listed(others)} {verb} that {model.source.name} does not use. To compare or fit one, list it under "
            '[measured] in a copy of the recipe, as in vp90 = "COLUMN". The recipe shale has vp45, vp90, vsh90 and '
            "Thomsen's parameters already."
        )


def _absorbed(binding: Binding) -> Iterator[str]:
    """A parameter that is solved in every row undoes what --set does to the measurement that it is solved from."""
    model, given = binding.model, {*binding.values, *binding.constants}
    # To supply an input that the table lacks is to change nothing.
    supplied = {
        name
        for name, entry in model.schema.inputs.items()
        if name in binding.constants and entry.default is None and not find_column(binding.table, entry.column or name)
    }
    for unknown, parameter in model.schema.parameters.items():
        if not parameter.solve_from or unknown in given:
            continue
        outputs = [model.counterparts[target] for target in parameter.solve_from]
        behind = model.graph.depends_on(outputs)
        if names := [name for name in binding.constants if name in behind and name not in supplied]:
            targets = listed([binding.measured[target].column for target in parameter.solve_from])
            text = (
                f"{unknown} is solved again in every row to match {targets}, so it absorbs the change in "
                f"{listed(names)}: {listed(outputs)} stays as measured. To model the change, hold {unknown} too."
            )
            fluid = " No fluid is substituted: for that, use the recipe fluid-substitution."
            yield text + fluid * any(map(_FLUID.search, names))
