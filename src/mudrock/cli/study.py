"""`mudrock study`: from raw logs to whether a repeat survey would see a change."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated, Any

import typer

from mudrock.cli.console import compile_notice, note, print_table, say
from mudrock.cli.options import tables
from mudrock.errors import InputError
from mudrock.notes import Notes

_SET = "One scenario in place of the defaults: new_co2, new_gas, new_oil, pressure_change or patchy. Repeatable."
_REPEATABILITY = "The NRMS of two surveys where nothing has changed, as a fraction: 0.15."


@tables.with_reading(join=True, interval=True, well=True)
def command(
    paths: Annotated[list[Path], typer.Argument(metavar="WELLS|STUDY.toml", help="Raw logs, or a study's file.")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FOLDER", help="For the report and the results.")],
    values: Annotated[list[str] | None, typer.Option("--set", metavar="NAME=VALUE", help=_SET)] = None,
    repeatability: Annotated[float | None, typer.Option(metavar="NRMS", help=_REPEATABILITY)] = None,
    wavelet: Annotated[str | None, typer.Option(metavar="KIND", help="As for avo: ricker:25.")] = None,
    angles: Annotated[str | None, typer.Option(metavar="FIRST:LAST:STEP", help="In whole degrees: 0:30:1.")] = None,
    draws: Annotated[int | None, typer.Option(metavar="N", help="Of the uncertain inputs: 200. 0 for none.")] = None,
    seed: Annotated[int | None, typer.Option(metavar="N", help="Of the draws: 0.")] = None,
    points: Annotated[Path | None, typer.Option(metavar="FILE", help="Measured pressures, as for pressure.")] = None,
    seismic: Annotated[Path | None, typer.Option(metavar="FILE", help="A real gather to tie to.")] = None,
    *,
    reading: tables.Reading,
) -> None:
    """Run the whole chain on wells, and say whether a repeat survey would see a new fluid or pressure.

    With logs alone it chooses a reservoir and scenarios, and writes them into FOLDER/study.toml for you to edit.
    """
    from mudrock.report.pages.study import result_table
    from mudrock.wells.site import site_of
    from mudrock.workflow.study import study

    if len(paths) > 1 and any(path.suffix.lower() == ".toml" for path in paths):
        raise InputError("Give one study's file, or the logs of wells. A study's file lists its wells itself.")
    datum = {name: given for name in ("air_gap", "water_depth") if (given := getattr(reading, name)) is not None}
    of_each: dict[str, Any] = {name: getattr(reading, name) for name in ("tops", "survey", "checkshots", "join")}
    of_each |= {"columns": reading.columns, "units": reading.units, **reading.style, **reading.interval}
    settings = tables.numbers("--set", values)
    with compile_notice(), Notes().collecting(show=True) as told:
        result = study(
            paths if len(paths) > 1 else paths[0],
            scenarios={"scenario": settings} if settings else None,
            site=site_of(tables.numbers("--site", reading.site) | datum),
            repeatability=repeatability,
            wavelet=wavelet,
            angles=angles,
            draws=draws,
            seed=seed,
            output=output,
            points=points,
            seismic=seismic,
            **{key: given for key, given in of_each.items() if given},
        )
    for text in result.notes.warnings:
        if text not in told:
            note(f"Warning: {text}")
    say("\n".join(result.answer))
    if result._lapses:
        say()
        print_table(*result_table(result._lapses, result._plan.seismic["repeatability"]))
        say()
    say("\n".join(text for text in result.assumptions if text not in told))
    say(f"Wrote {output / 'report.html'}, with the tables, logs, gathers and study.toml beside it.")
    if not result._lapses:
        raise typer.Exit(1)
