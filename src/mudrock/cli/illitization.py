"""`mudrock illitization`: smectite turning to illite, and the overpressure that it leaves."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from mudrock.cli.console import compile_notice, note, print_table, progress, say, say_written
from mudrock.cli.options import tables
from mudrock.cli.options.recipes import Settings, settings
from mudrock.errors import InputError

if TYPE_CHECKING:
    from pandas import DataFrame

    from mudrock.checks import Array
    from mudrock.io.columns.reader import Columns
    from mudrock.wells.well import Well

command = typer.Typer(
    help="Smectite to illite: templates, progress, drainage, overpressure and bound water.",
    no_args_is_help=True,
    rich_markup_mode=None,
)

Output = Annotated[Path, typer.Option("--output", "-o", help="The result, in the format of its suffix.")]
RecipeName = Annotated[str, typer.Option("--recipe", metavar="RECIPE", help="An edited or fitted illitization recipe.")]
MinClay = Annotated[
    float, typer.Option(metavar="FRACTION", help="Where the well has a clay volume, rows with less are not shale.")
]


@command.command()
@tables.with_reading(join=True, well=True)
def template(
    output: Annotated[Path, typer.Option("--output", "-o", help="The picture: .png, .svg or .pdf.")],
    table: Annotated[Path | None, typer.Argument(metavar="[TABLE]", help="A log to draw over the template.")] = None,
    recipe: RecipeName = "illitization",
    values: Settings = None,
    min_clay: MinClay = 0.6,
    *,
    reading: tables.Reading,
) -> None:
    """Draw slowness against density and Vp/Vs against impedance, over progress and drainage.

    The shale starts with porosity 0.1 and an initial_interlayer of 3 Å, unless --set or the recipe says otherwise.
    """
    from mudrock.recipe.running.binding import Options
    from mudrock.report.figures.style import save_figure
    from mudrock.report.figures.template import template_figure
    from mudrock.workflow.illitization import templates

    _protect([output], [table, *reading.files], recipe)
    well = reading.well(table) if table else None
    with compile_notice():
        views, notes = templates(well, recipe, Options(settings(values), reading.columns, reading.units), min_clay)
    tables.print_notes(notes)
    save_figure(template_figure(*views), output)
    say_written(output)


def _protect(outputs: list[Path | None], inputs: list[Path | None], recipe: str) -> None:
    from mudrock.io.output import refuse_overwrite
    from mudrock.recipe.language.source import read_source
    from mudrock.recipe.model import Model

    model = Model(read_source(recipe))
    refuse_overwrite(outputs, [*inputs, model.source.path, *model.files])


@command.command()
@tables.with_reading(join=True, well=True)
def inverse(
    table: Annotated[Path, typer.Argument(metavar="TABLE", help="A log with sonic and density.")],
    output: Output,
    report: tables.Report = None,
    recipe: RecipeName = "illitization",
    values: Settings = None,
    vp_error: Annotated[float, typer.Option(metavar="KM/S", help="One standard error of vp.")] = 0.05,
    density_error: Annotated[float, typer.Option(metavar="G/CM3", help="One standard error of density.")] = 0.015,
    min_clay: MinClay = 0.6,
    *,
    reading: tables.Reading,
) -> None:
    """Solve every row for progress, drained fraction and overpressure, each with a band.

    Give the starting shale's porosity (free water only) and initial_interlayer with --set, or as columns. The
    overpressure has not been checked against measured pressures.
    """
    from mudrock.io.tables.files import check_format
    from mudrock.workflow.illitization import CAUTION, illitization

    _protect([output, report], [table, *reading.files], recipe)
    check_format(output)
    well = reading.well(table)
    with compile_notice(), progress(table.name) as update:
        result = illitization(
            well,
            values=settings(values),
            recipe=recipe,
            vp_error=vp_error,
            density_error=density_error,
            min_clay=min_clay,
            columns=reading.columns,
            units=reading.units,
            progress=update,
        )
    tables.print_notes([text for text in result.notes.routine if text not in well.notes])
    result.well.save(output, history=True)
    for text in result.notes.warnings:
        if text != CAUTION:
            say(f"Warning: {text}")
    counts = result.well.table["status"].value_counts(sort=False)
    print_table(["rows", "status"], [(f"{count:,}", cause) for cause, count in counts.items() if count])
    if report is not None:
        result.report(report)
    say(f"\n{CAUTION}")
    say_written(output, report)


@command.command("progress")
@tables.with_reading(well=True)
def reaction_progress(
    table: Annotated[Path, typer.Argument(metavar="TABLE", help="A temperature history, or depths.")],
    output: Output,
    gradient: Annotated[float | None, typer.Option(metavar="C/KM", help="By default, the site's, or 30.")] = None,
    burial_rate: Annotated[float | None, typer.Option(metavar="M/MYR", help="The steady rate of burial.")] = None,
    surface_temperature: Annotated[
        float | None, typer.Option(metavar="C", help="At the sea floor or the ground. By default, the site's, or 5.")
    ] = None,
    surface_depth: Annotated[
        float | None, typer.Option(metavar="M", help="The sea floor's or the ground's depth. By default, the site's.")
    ] = None,
    potassium: Annotated[float, typer.Option(metavar="MOL/L", help="In the pore water.")] = 0.005,
    initial_smectite: Annotated[float, typer.Option(metavar="FRACTION", help="Of the layers, at the start.")] = 1,
    *,
    reading: tables.Reading,
) -> None:
    """Add the share of smectite that has turned to illite, by the kinetics of Huang et al. 1993.

    A history has temperature, and time (running forward) or age (before the present) in millions of years. With
    --burial-rate, the table is a well, and needs only depths.
    """
    import numpy as np

    from mudrock.clay.kinetics import burial_progress, thermal_progress
    from mudrock.io.columns.reader import Columns
    from mudrock.io.output import refuse_overwrite

    if gradient is not None and burial_rate is None:
        raise InputError("Give both --gradient and --burial-rate for steady burial, or neither for a history.")
    refuse_overwrite([output], [table, *reading.files])
    well = reading.well(table)
    columns = Columns(well.table, reading.columns, reading.units)
    chemistry = {"potassium": potassium, "initial_smectite": initial_smectite}
    if burial_rate is not None:
        columns.allow("depth", "tvd", "inclination", "azimuth")
        gradient = well.assumed.gradient if gradient is None else gradient
        surface = well.assumed.surface_temperature if surface_temperature is None else surface_temperature
        burial = _burial(well, columns, surface_depth)
        columns.notes.add(f"The geotherm starts at {surface:g} °C, and rises by {gradient:g} °C/km.")
        burial = np.where(burial < 0, np.nan, burial)
        reacted = burial_progress(burial, gradient, burial_rate, surface_temperature=surface, **chemistry)
    else:
        columns.allow("time", "age", "temperature")
        time = _time(columns)
        temperature, order = columns.require("temperature", "temperature", ["TEMP"]), np.argsort(time, kind="stable")
        reacted = thermal_progress(time[order], temperature[order], **chemistry)[np.argsort(order)]
        if (blank := 1 + np.flatnonzero(np.isnan(time + temperature))).size:
            note(
                f"Warning: the age, time or temperature is blank in {blank.size:,} of {len(time):,} rows (data row "
                f"{', '.join(map(str, blank[:10]))}). They get no progress, and the history is taken as straight "
                "across them: if it was hotter there, the progress after it is too low."
            )
    tables.print_notes(columns.notes)
    if np.isnan(reacted).all():
        raise InputError(f"{table} has no row with the values needed.")
    _write_with(columns.table, {"progress": reacted}, output)
    say(f"Progress runs from {np.nanmin(reacted):.3f} to {np.nanmax(reacted):.3f}. Wrote {output}.")


def _burial(well: Well, columns: Columns, surface_depth: float | None) -> Array:
    """The well's burial. A `surface_depth` counts from the same datum as the table's vertical depths."""
    from mudrock import checks
    from mudrock.io.columns.headings import DEPTH_NAMES

    if surface_depth is None:
        burial = well.burial
        columns.notes.add(*well.site_notes, *well.reader.notes)
        return burial
    if well.survey or "tvd" in columns.chosen or not columns.find("tvd"):
        depth, source = well.vertical_depth, "the vertical depth"
        columns.notes.add(*well.trajectory.notes, *well.reader.notes)
    else:
        depth = columns.require("depth", "depth", ["TVD", "TVDSS", "TVDMSL", *DEPTH_NAMES])
        source = columns.found["depth"]
    columns.notes.add(f"Burial is {source} less {surface_depth:g} m.")
    return depth - checks.finite("--surface-depth", surface_depth)


def _unconverted(columns: Columns, name: str, units: tuple[str, ...], *aliases: str) -> Array:
    """A column that is never converted, so any unit that it states must be one of `units`."""
    from mudrock.io.columns.finding import unit_of

    values = columns.require(name, "number", aliases)
    stated = columns.units.get(name) or unit_of(columns.table, columns.found[name])
    if stated and stated.casefold() not in (unit.casefold() for unit in units):
        raise InputError(f"{columns.source}: {name} is in {stated}, but it must be in {units[0]}.")
    return values


def _time(columns: Columns) -> Array:
    """The time of each row of one history, in millions of years running forward."""
    import numpy as np

    from mudrock.io.columns.finding import unit_of

    name = "age" if "age" in columns.chosen or not columns.find("time") else "time"
    if (column := columns.find(name)) is None:
        raise InputError(f"{columns.source} has no column time or age. For depths, add --gradient and --burial-rate.")
    time = _unconverted(columns, name, ("Myr", "Ma", "My"))
    steps = np.diff(time[~np.isnan(time)])
    if (steps > 0).any() and (steps < 0).any():
        raise InputError(f"{columns.source}: {column} both rises and falls. Give one history, in order, to a table.")
    # Burial histories are commonly headed "time (Ma)" and hold ages. Read forward, they would run in reverse.
    like_ages = (steps < 0).any() or unit_of(columns.table, column).casefold() == "ma"
    if name == "time" and name not in columns.chosen and like_ages and (time > 0).any():
        raise InputError(
            f'{columns.source}: {column} may be ages before the present. If so, add --column age="{column}"; '
            f'if it runs forward, --column time="{column}".'
        )
    return -time if name == "age" else time


def _write_with(frame: DataFrame, added: Mapping[str, Array], output: Path) -> None:
    from mudrock.io.tables.files import write_table

    for name in {str(column).casefold() for column in frame.columns} & added.keys():
        raise InputError(f"{frame.attrs['source']} already has a column {name}. Rename it, so that it is not lost.")
    write_table(frame.assign(**added), output)


@command.command()
@tables.with_reading()
def bound_water(
    table: Annotated[Path, typer.Argument(metavar="TABLE", help="Stiffness tensors against basal spacing.")],
    output: Annotated[Path | None, typer.Option("--output", "-o", help="A table of the fit for each spacing.")] = None,
    report: tables.Report = None,
    *,
    reading: tables.Reading,
) -> None:
    """Fit the moduli of bound water to a clay's stiffness at several basal spacings.

    Each row has spacing in Å, and c11 to c66 in GPa (or c11, c33, c44, c66 and c13 alone). The row of least spacing
    is the dry clay.
    """
    import pandas as pd

    from mudrock.clay.bound_water import fit_bound_water
    from mudrock.io.columns.reader import Columns
    from mudrock.io.lab.tensors import read_tensors
    from mudrock.io.output import refuse_overwrite
    from mudrock.io.tables.files import write_table

    refuse_overwrite([output, report], [table])
    columns = Columns(reading.load(table), reading.columns, reading.units)
    columns.allow("spacing", "stiffness")
    spacing = _unconverted(columns, "spacing", ("Å", "A", "angstrom"), "basal_spacing")
    fit = fit_bound_water(read_tensors(columns), spacing)
    tables.print_notes(columns.notes)
    stiffnesses = ("c11", "c33", "c44", "c66")
    each = {"spacing (Å)": fit.spacing, "bulk (GPa)": fit.bulk, "shear (GPa)": fit.shear, "ti_distance": fit.distance}
    for suffix, errors in ("error", fit.errors), ("overall_error", fit.overall_errors):
        each |= {f"{name}_{suffix} (%)": 100 * values for name, values in zip(stiffnesses, errors.T, strict=True)}
    frame = pd.DataFrame(each)
    shown = frame.iloc[:, :8].round(3)
    header, rows = list(shown.columns), shown.to_numpy().tolist()
    largest = ", ".join(
        f"{name} {100 * worst:.1f}%"
        for name, worst in zip(stiffnesses, abs(fit.overall_errors).max(axis=0), strict=True)
    )
    overall = f"bulk {fit.overall_bulk:.3g} GPa, shear {fit.overall_shear:.3g} GPa"
    summary = f"All spacings together: {overall}. Largest errors: {largest}."
    print_table(header, rows)
    say(f"\n{summary}")
    if output is not None:
        write_table(frame, output)
        say(f"Wrote {output}.")
    if report is not None:
        from mudrock.report.figures.illitization import bound_water_figure
        from mudrock.report.pages.page import Page

        page = Page(f"Bound water in {table.name}")
        page.verdict(summary)
        page.figure(bound_water_figure(fit), "Backus stacks of the dry clay and bound water, fitted to the tensors.")
        page.table(header, rows)
        page.write(report)
        say(f"Wrote {report}.")
