"""`mudrock sample`: the posterior of a recipe's parameters, or the draws closest to each measurement."""

from pathlib import Path
from typing import Annotated

import typer

from mudrock.cli.console import compile_notice, print_table, progress, say, say_written
from mudrock.cli.options import tables
from mudrock.cli.options.recipes import RecipeName, Settings, Tables, load_all
from mudrock.notes import Notes

_MOST_LINES = 64


@tables.with_reading(join=True, interval=True, well=True)
def command(
    recipe: RecipeName,
    inputs: Tables,
    output: Annotated[Path | None, typer.Option("--output", "-o", help="A table of the draws.")] = None,
    summary: Annotated[Path | None, typer.Option(help="A table of their percentiles.")] = None,
    report: tables.Report = None,
    closest: Annotated[
        int | None,
        typer.Option(metavar="N", help="In place of MCMC, draw at random and keep the N closest to each measurement."),
    ] = None,
    draws: Annotated[
        int | None, typer.Option(help="The draws to write (4000), or with --closest to make (1500).")
    ] = None,
    steps: Annotated[int | None, typer.Option(help="The most steps that a chain may take to converge (10000).")] = None,
    seed: Annotated[int, typer.Option(help="The same seed gives the same draws.")] = 0,
    values: Settings = None,
    *,
    reading: tables.Reading,
) -> None:
    """Sample the parameters that have a range: their posterior by MCMC, or the draws closest to each measurement."""
    from mudrock.io.tables.files import check_format, write_table
    from mudrock.recipe.running.binding import Options
    from mudrock.workflow.recipes import sample_tables

    for path in filter(None, (output, summary)):
        check_format(path)
    loaded, frames, options = load_all(recipe, inputs, [output, summary, report], values, reading)
    with Notes().collecting(show=True) as warned, compile_notice(), progress("Sampling") as update:
        sample = sample_tables(
            loaded, frames, Options(**options), closest=closest, draws=draws, steps=steps, seed=seed, progress=update
        )
    tables.print_notes(sample.notes)
    for wanted, table in ((output, sample.draws), (summary, sample.summary)):
        if wanted is not None:
            write_table(table, wanted)
    print_table(list(sample.summary.columns), sample.summary.head(_MOST_LINES).itertuples(index=False))
    if len(sample.summary) > _MOST_LINES:
        say(f"These are the first {_MOST_LINES} of {len(sample.summary):,} lines. --summary writes them all.")
    say("".join(f"\n{text}" for text in sample.findings if text not in warned))
    if report is not None:
        sample.report(report)
    say_written(output, summary, report)
