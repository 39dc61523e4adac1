"""`mudrock template`: a rock-physics template, with data drawn over it."""

from pathlib import Path
from typing import Annotated

import typer

from mudrock.cli.console import compile_notice, say_written
from mudrock.cli.options import tables
from mudrock.cli.options.recipes import RecipeName, Settings, load_all
from mudrock.errors import InputError

_USUAL_LINES = 6
_MOST_LINES = 100


def swept(name: str, text: str) -> list[float]:
    """The values that `LOW:HIGH`, `LOW:HIGH:COUNT` or a list with commas stands for."""
    try:
        if ":" not in text:
            return [float(word) for word in text.split(",")]
        first, last, *rest = text.split(":")
        (count,), low, high = [int(word) for word in rest] or [_USUAL_LINES], float(first), float(last)
        if 2 <= count <= _MOST_LINES:
            return [float(f"{low + (high - low) * step / (count - 1):.12g}") for step in range(count)]
    except ValueError:
        pass
    raise InputError(
        f"--sweep {name}={text}: write LOW:HIGH:COUNT with a count from 2 to {_MOST_LINES}, as in {name}=0:0.3:7, "
        f"or a list, as in {name}=0.01,0.1,1."
    )


@tables.with_reading(join=True, well=True)
def command(
    recipe: RecipeName,
    output: Annotated[Path, typer.Option("--output", "-o", help="The picture: .png, .svg or .pdf.")],
    table: Annotated[Path | None, typer.Argument(metavar="[TABLE]", help="Measurements to draw over it.")] = None,
    sweep: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=LOW:HIGH:COUNT", help="An input or a parameter and its values. Give two."),
    ] = None,
    x: Annotated[str, typer.Option("--x", metavar="EXPRESSION", help="What runs across.")] = "vp * density",
    y: Annotated[str, typer.Option("--y", metavar="EXPRESSION", help="What runs up.")] = "vp / vs",
    grid: Annotated[Path | None, typer.Option(help="A table of the template's nodes.")] = None,
    values: Settings = None,
    *,
    reading: tables.Reading,
) -> None:
    """Sweep two inputs of a recipe into a rock-physics template, and draw measurements over it."""
    from mudrock.io.tables.files import check_format, write_table

    sweeps = {name: swept(name, text) for name, text in tables.pairs("--sweep", sweep).items()}
    if grid is not None:
        check_format(grid)
    loaded, frames, options = load_all(recipe, [table] if table else [], [output, grid], values, reading)
    with compile_notice():
        template = loaded.template(sweeps, *frames, x=x, y=y, **options)
    tables.print_notes(template.notes)
    template.save(output)
    if grid is not None:
        write_table(template.grid, grid)
    say_written(output, grid)
