"""`mudrock invert`: from seismic attributes to porosity, clay and fluid, with probabilities."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from mudrock.cli.console import compile_notice, note, progress, say, say_written
from mudrock.cli.options import tables
from mudrock.cli.options.recipes import Settings, settings
from mudrock.cli.run import LineBytes, Scheduler, print_counts, two_bytes
from mudrock.errors import InputError, suggestion
from mudrock.volumes.formats import is_volume


@tables.with_reading(join=True, interval=True, well=True)
def command(
    paths: Annotated[
        list[Path],
        typer.Argument(metavar="ATTRIBUTES...", help="A table or a cube of P impedance and Vp/Vs, or its SEG-Y files."),
    ],
    output: Annotated[Path, typer.Option("--output", "-o", help="The result, in the format of its suffix.")],
    wells: Annotated[
        list[Path] | None, typer.Option("--well", metavar="FILE", help="A calibration well. Repeatable.")
    ] = None,
    report: tables.Report = None,
    noise: Annotated[
        str | None, typer.Option(metavar="0.05[,0.03]", help="The relative error of P impedance, and of Vp/Vs.")
    ] = None,
    resolution: Annotated[
        float | None, typer.Option(metavar="M", help="The thickness over which the attributes average the rock.")
    ] = None,
    recipe: Annotated[
        str | None, typer.Option("--recipe", metavar="RECIPE", help="The forward model. By default, xu-white.")
    ] = None,
    values: Settings = None,
    prior: Annotated[Path | None, typer.Option(metavar="FILE", help="Your own facies, in TOML.")] = None,
    save_calibration: Annotated[Path | None, typer.Option(metavar="FILE", help="Keep the calibration as JSON.")] = None,
    calibration: Annotated[Path | None, typer.Option(metavar="FILE", help="Use a saved one, and no wells.")] = None,
    scheduler: Scheduler = None,
    line_bytes: LineBytes = None,
    *,
    reading: tables.Reading,
) -> None:
    """Invert P impedance and Vp/Vs to porosity, clay and saturation with bands, and to the probability of pay.

    --join, --survey, --tops, --top, --base and --zone are for the calibration wells. --column and --unit are for the
    attributes if they name an attribute, a velocity, density or a depth, and otherwise for the wells.
    """
    from mudrock.inversion.facies.attributes import NAMES
    from mudrock.io.output import refuse_overwrite
    from mudrock.io.tables.files import check_format
    from mudrock.workflow.invert import invert

    wells, is_cube = wells or [], is_volume(paths[0])
    inputs = [*paths, *wells, *reading.files, prior, calibration, Path(recipe) if recipe else None]
    refuse_overwrite([None if is_cube and output.is_dir() else output, report, save_calibration], inputs)
    if reading.files and len(wells) != 1:
        raise InputError("--join, --tops, --survey and --checkshots belong to one well, so they need one --well.")
    try:
        shares = None if noise is None else [float(word) for word in noise.split(",")]
    except ValueError:
        raise InputError(f"--noise takes one or two shares, as in 0.05 or 0.05,0.03, not {noise!r}.") from None
    own, others = _split(reading, NAMES)
    if not is_cube:
        check_format(output)
    attributes = paths if is_cube else [own.well(path, lambda _: None) for path in paths]
    told: list[str] = []

    def tell(text: str) -> None:
        told.append(text)
        tables.print_notes([text])

    with compile_notice(), progress(paths[0].name) as update:
        result = invert(
            attributes,
            [others.well(path, lambda _: None) for path in wells],
            calibration=calibration,
            recipe=recipe,
            prior=prior,
            noise=shares,
            resolution=resolution,
            values=settings(values),
            columns=own.columns,
            units=own.units,
            output=output,
            line_bytes=two_bytes(line_bytes),
            scheduler=scheduler,
            progress=update,
            note=tell,
            **reading.interval,
        )
    tables.print_notes([text for text in result.notes.routine if text not in told])
    for text in result.notes.warnings:
        note(f"Warning: {text}")
    say(result.verdict)
    print_counts(result.statuses, "cells" if is_cube else "rows")
    if save_calibration is not None:
        result.save_calibration(save_calibration)
    if report is not None:
        result.report(report)
    say_written(*result.files or [output], save_calibration, report)


def _split(reading: tables.Reading, names: tuple[str, ...]) -> tuple[tables.Reading, tables.Reading]:
    """How to read the attributes, and how to read the wells."""
    from mudrock.inversion.facies.logs import WELL_NAMES

    known = (*names, *WELL_NAMES)
    if unknown := [name for name in (*reading.columns, *reading.units) if name not in known]:
        raise InputError(f"This command reads no {unknown[0]}. {suggestion(unknown[0], known)}")

    def only(wanted: tuple[str, ...]) -> tables.Reading:
        column, unit = ([f"{k}={v}" for k, v in d.items() if k in wanted] for d in (reading.columns, reading.units))
        return replace(reading, column=column, unit=unit)

    return replace(only(names), join=None, tops=None, survey=None, checkshots=None), only(WELL_NAMES)
