"""`mudrock ams`: magnetic fabric, and the pore shapes that it implies."""

import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, cast

import typer

from mudrock.cli.console import print_table, say
from mudrock.cli.options import tables
from mudrock.errors import InputError
from mudrock.notes import Notes


def _susceptibility(text: str | None) -> float | None:
    from mudrock.fabric.ferrofluid import EMG_905

    if text is None:
        return None
    if re.fullmatch(r"emg[ _-]?905", text, re.IGNORECASE):
        return EMG_905
    with suppress(ValueError):
        if 0 < (value := float(text.replace(",", "."))) <= 100:
            return value
    raise InputError(f"--ferrofluid takes EMG905, or an intrinsic susceptibility in SI up to 100, not {text!r}.")


@tables.with_reading()
def command(
    file: Annotated[Path, typer.Argument(help="An AGICO printout, a MagIC, .s or .k15 file, or a table.")],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="The table to write, one row a specimen.")
    ] = None,
    report: tables.Report = None,
    plot: Annotated[Path | None, typer.Option(help="The stereonet and Jelínek plot, as .png, .svg or .pdf.")] = None,
    ferrofluid: Annotated[
        str | None, typer.Option(metavar="SI|EMG905", help="The fluid's intrinsic susceptibility: gives pore shapes.")
    ] = None,
    ferrofluid_density: Annotated[
        float | None, typer.Option(help="In g/cm³: gives the saturation from masses.")
    ] = None,
    specimens: Annotated[Path | None, typer.Option(help="A table of porosities, masses and volumes, by name.")] = None,
    frame: Annotated[
        str, typer.Option(metavar="specimen|geographic|bedding", help="The frame of the directions.")
    ] = "specimen",
    *,
    reading: tables.Reading,
) -> None:
    """Reduce the anisotropy of magnetic susceptibility to fabric and pore shapes."""
    from mudrock.io.output import refuse_overwrite
    from mudrock.io.pores.ams import read_ams
    from mudrock.io.pores.magnetic import main_results
    from mudrock.io.tables.files import check_format, write_table

    refuse_overwrite([output, report, plot], [file, specimens])
    if output:
        check_format(output)
    with Notes().collecting(show=True) as warned:
        table = read_ams(
            file,
            ferrofluid=_susceptibility(ferrofluid),
            ferrofluid_density=ferrofluid_density,
            specimens=replace(reading, sheet=None).load(specimens) if specimens else None,
            frame=cast(Any, frame),
            columns=reading.columns,
            units=reading.units,
            **reading.style,
        )
    if table["Pj"].isna().all():
        raise InputError(f"{file}: no specimen can be used ({table['status'].iloc[0]}).")
    tables.print_notes([text for text in table.attrs["notes"] if text not in warned])

    counts = [f"{count} {status}" for status, count in table["status"].value_counts(sort=False).items() if count]
    outcome = f"{len(table)} specimen{'s' * (len(table) > 1)}: {'; '.join(counts)}."
    say(outcome)
    ranges = table[main_results(table)]
    print_table(["", "Least", "Median", "Greatest"], [[n, v.min(), v.median(), v.max()] for n, v in ranges.items()])
    if plot or report:
        from mudrock.report.figures.style import save_figure
        from mudrock.report.pages.ams import ams_page, fabric_figure

        if plot:
            save_figure(fabric_figure(table, frame), plot)
        if report:
            page = ams_page(file.name, table, frame, outcome)
            page.warnings(warned)
            page.write(report)
    if output:
        write_table(table, output)
