"""`mudrock fit`: calibrate a recipe on measurements."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from mudrock.cli.console import compile_notice, print_table, progress, say, say_written
from mudrock.cli.options import tables
from mudrock.cli.options.recipes import RecipeName, Settings, Tables, load_all
from mudrock.errors import InputError


@tables.with_reading(join=True, interval=True, well=True)
def command(
    recipe: RecipeName,
    inputs: Tables,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FITTED.toml", help="The fitted recipe.")],
    report: tables.Report = None,
    starts: Annotated[int, typer.Option(help="The number of points from which the search starts.")] = 4,
    folds: Annotated[
        int | None,
        typer.Option(
            help="Parts to leave out in turn; 0 for none. Default: each of several tables, or 5 blocks of one."
        ),
    ] = None,
    correction: Annotated[
        bool | None,
        typer.Option(
            "--correction/--no-correction",
            help="Try a learned correction, kept only if it wins on the parts left out. Default: with several tables.",
        ),
    ] = None,
    values: Settings = None,
    *,
    reading: tables.Reading,
) -> None:
    """Calibrate the parameters that have a range. The output is a recipe, whose runs have p10 to p90 bands."""
    from mudrock.inversion.fit import errors, findings
    from mudrock.recipe.running.binding import Options
    from mudrock.workflow.recipes import fit_tables

    if output.suffix.lower() not in (".toml", ""):
        raise InputError(f"{output}: the output of a fit is a recipe, so its name ends in .toml.")
    loaded, frames, options = load_all(recipe, inputs, [output, report], values, reading)
    with compile_notice(), progress("Fitting") as update:
        fitted, fit = fit_tables(
            loaded, frames, Options(**options), starts=starts, folds=folds, correction=correction, progress=update
        )
    tables.print_notes(fit.notes)
    fitted.save(output)
    print_table(findings.PARAMETER_HEADER, findings.parameter_rows(fit))
    say()
    if wells := errors.well_rows(fit):
        print_table(errors.WELL_HEADER, wells)
        say(errors.WELL_LEGEND + "\n")
    print_table(errors.ERROR_HEADER, errors.error_rows(fit))
    say("\n".join(errors.error_legend(fit)) + "\n")
    if fitted.findings:
        say("".join(f"- {text}\n" for text in fitted.findings))
    if report is not None:
        fitted.report(report)
    say_written(output, report)
