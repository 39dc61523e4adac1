"""The arguments and options that the commands which take a recipe share."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from mudrock.cli.options import tables
from mudrock.errors import InputError

if TYPE_CHECKING:
    from pandas import DataFrame

    from mudrock.workflow import Recipe

RecipeName = Annotated[str, typer.Argument(metavar="RECIPE", help="A recipe file, or the name of a built-in one.")]
Tables = Annotated[list[Path], typer.Argument(metavar="TABLE...", help="Tables or logs that hold measurements.")]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="NAME=VALUE", help="Hold a parameter or an input at a value. Repeatable."),
]


def settings(given: Sequence[str] | None) -> dict[str, float]:
    """The numbers given with --set, by name."""
    return tables.numbers("--set", given, "For a column, use --column {name}=COLUMN.")


def load_all(
    recipe: str,
    paths: Sequence[Path],
    outputs: Sequence[Path | None],
    values: Sequence[str] | None,
    reading: tables.Reading,
) -> tuple[Recipe, list[DataFrame], dict[str, Any]]:
    """Load a recipe and its tables, once the outputs are known to be safe. Also the keywords of the Python call."""
    from mudrock.io.output import refuse_overwrite
    from mudrock.recipe.language.source import read_source
    from mudrock.recipe.model import Model
    from mudrock.recipe.running.remarks import said_once
    from mudrock.volumes.formats import is_volume
    from mudrock.workflow import Recipe

    model, options = Model(read_source(recipe)), keywords(values, reading)
    if reading.join and len(paths) != 1:
        raise InputError("--join adds the columns of one well, so it needs exactly one table.")
    if (reading.survey or reading.checkshots) and len(paths) != 1:
        raise InputError("A survey or checkshots belong to one well. Run each well first: its output keeps them.")
    if len({path.resolve() for path in paths}) < len(paths):
        raise InputError("A table is named twice, which would count its rows twice.")
    for path in filter(is_volume, paths):
        raise InputError(f"{path} is a cube or a folder. This command reads tables and logs.")
    refuse_overwrite(outputs, [*paths, *reading.files, model.source.path, *model.files])
    notes: dict[str, list[str]] = {str(path): [] for path in paths}
    frames = [reading.load(path, notes[str(path)].extend) for path in paths]
    tables.print_notes(said_once(notes))
    return Recipe(model), frames, options


def keywords(values: Sequence[str] | None, reading: tables.Reading) -> dict[str, Any]:
    """The flags as the fields of `Options`."""
    given = {"values": settings(values), "columns": reading.columns, "units": reading.units}
    return {**given, "interval": reading.interval} if reading.interval else given
