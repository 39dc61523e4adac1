"""The names of a step's columns beside those of the logs and of earlier steps."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping
from typing import TYPE_CHECKING

from mudrock.io.columns.recognition import named
from mudrock.wells.record import DISPLACED, SETTLING, Record

if TYPE_CHECKING:
    from pandas import DataFrame

_BAND = re.compile(r"_p[19]0$")
_ELASTIC = ("vp_model", "vs_model", "density_model", "epsilon_model", "gamma_model", "delta_model")
_MOST_NAMED = 6
_KEPT_AS = {"along_hole": "along the hole", "in_situ": "of the rock in place"}


def new_names(own: Collection[str], outputs: Iterable[str]) -> dict[str, str]:
    """New names for the data's own columns where a run adds one of the same name, in any case.

    A band goes with its curve: as `vs_model` becomes `vs_model_input`, `vs_model_p10` becomes `vs_model_p10_input`.
    """
    added = {name.casefold() for name in (*outputs, "status")}
    taken = added | {str(column).casefold() for column in own}
    clashing = [column for column in own if str(column).casefold() in added]
    names: dict[str, str] = {}
    for column in sorted(clashing, key=lambda column: bool(_BAND.search(str(column)))):
        if column not in names:
            family = [column, *(band for band in (f"{column}_p10", f"{column}_p90") if band in own)]
            endings = (f"_input{number if number > 1 else ''}" for number in range(1, len(taken) + 2))
            ending = next(e for e in endings if all(f"{each}{e}".casefold() not in taken for each in family))
            names |= {each: f"{each}{ending}" for each in family}
            taken |= {name.casefold() for name in names.values()}
    return {column: names[column] for column in own if column in names}


def renaming_notes(renamed: Mapping[str, str]) -> list[str]:
    """A note on columns given new names, if there are any."""
    moved = ", ".join(f"{old} as {new}" for old, new in list(renamed.items())[:_MOST_NAMED])
    moved += f", and {len(renamed) - _MOST_NAMED} more likewise" if len(renamed) > _MOST_NAMED else ""
    return [f"The input already has columns that the run adds. They are kept: {moved}."] if moved else []


def description(output: str) -> str:
    """What a column that a step adds holds, for the header of a LAS file."""
    if output == "status":
        return "ok, or what is wrong with the row"
    name, _, percent = re.sub(r"_p([19]0)$", r" \1", output).partition(" ")
    name = name.removesuffix("_model")
    # Mnemonics in capitals are those of logging tools: C13 is a caliper, but c13 is a stiffness.
    quantity = named(name)
    if quantity and (name == quantity.name or name in quantity.mnemonics):
        text = quantity.description
    else:
        text = re.sub(r"^(c[1-6][1-6])$", r"Stiffness \1", name).replace("_", " ")
    return f"{text}, {percent}th percentile" if percent else f"{text}, modelled"


def with_names(table: DataFrame, names: Mapping[str, str | None]) -> DataFrame:
    """The table with these columns renamed, or dropped if the name is None. Units and descriptions follow."""
    if not names:
        return table.copy(deep=False)
    result = table.drop(columns=[column for column, name in names.items() if name is None]).rename(columns=names)
    for key in ("units", "descriptions"):
        moved = {names.get(column, column): text for column, text in table.attrs.get(key, {}).items()}
        result.attrs[key] = {column: text for column, text in moved.items() if column is not None}
    return result


def without(record: Record, stages: Collection[str | None]) -> dict[str, str | None]:
    """The renaming that takes out the steps of some stages, and gives back the names that they took."""
    kept = [step for step in record.steps if step.stage not in stages]
    shared = {column for step in kept for column in step.columns.values()}
    names: dict[str, str | None] = {
        column: None
        for step in record.steps
        if step.stage in stages
        for column in step.columns.values()
        if column not in shared
    }
    holders = {first.casefold(): (column, first) for column, first in record.displaced.items()}
    holders |= {output.casefold(): (column, output) for step in kept for output, column in step.columns.items()}
    return names | {column: name for column, name in holders.values() if column != name}


def tidied(table: DataFrame, record: Record) -> tuple[DataFrame, Record]:
    """A table with one curve for each quantity.

    A curve that a later step replaced is dropped, unless it is another quantity: a velocity along the hole beside a
    vertical one, or the rock in place beside a scenario. The user's own curves all stay.
    """
    names: dict[str, str | None] = {}
    described, table = {}, table.copy(deep=False)
    last = {step.stage: step for step in record.steps}
    merged: dict[str, str] = {}
    for place, step in reversed(list(enumerate(record.steps))):
        for output, column in step.columns.items():
            curve = _BAND.sub("", output)
            later = [each for each in record.steps[place + 1 :] if curve in each.columns]
            if not later or not DISPLACED.search(column):
                continue
            stages, kind = {each.stage for each in later}, None
            if step.stage in SETTLING and step is last[step.stage]:
                if stages.isdisjoint(SETTLING) and curve in (*_ELASTIC, "status"):
                    kind = "in_situ"
                elif step.stage == "logs" and curve in ("vp_model", "vs_model"):
                    kind = "along_hole"
                elif output in ("density_model", "status"):
                    merged[column] = next(each for each in later[::-1] if each.stage in SETTLING).columns[output]
            name = f"{curve.removesuffix('_model')}_{kind}{output.removeprefix(curve)}"
            if kind and name not in table.columns:
                names[column], described[name] = name, f"{description(output)}, {_KEPT_AS[kind]}"
            elif not kind:
                names[column] = None
    for old, new in merged.items():
        if table[old].dtype.kind == "f" and not old.startswith("status"):
            table[new] = table[new].fillna(table[old])
    for column, first in record.displaced.items():
        if DISPLACED.search(column) and f"{first}_logged" not in table.columns:
            names[column] = f"{first}_logged"
    result = with_names(table, names)
    result.attrs["descriptions"] = result.attrs.get("descriptions", {}) | described
    return result, record.renamed(names | {old: names.get(new, new) for old, new in merged.items()})
