"""`mudrock pressure`: overburden, pore pressure and fracture pressure along a well."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from mudrock.cli.console import compile_notice, print_table, say, say_written
from mudrock.cli.options import tables
from mudrock.cli.options.recipes import settings

_METHODS = "eaton-bowers (the default), eaton, bowers, equivalent-depth, resistivity or shale."
_CONSTANTS = (
    "A constant: water_density, gradient, surface_temperature, burial_rate, mudline_vp, decay, illite_gain, "
    "eaton_exponent, resistivity_exponent, bowers_exponent, unloading, stress_ratio, tectonic_strain, "
    "cross_strain or static_ratio. Repeatable."
)


@tables.with_reading(join=True, interval=True, well=True)
def command(
    path: Annotated[Path, typer.Argument(metavar="WELL", help="A log with gamma ray, and sonic or resistivity.")],
    output: Annotated[Path, typer.Option("--output", "-o", help="The result, in the format of its suffix.")],
    report: tables.Report = None,
    points: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Calibrate on pressures, leak-off tests and mud weights.")
    ] = None,
    method: Annotated[str | None, typer.Option(metavar="NAME", help=_METHODS)] = None,
    normal: Annotated[
        str | None, typer.Option(metavar="TOP:BASE", help="The depths, or the zone, of normally pressured shale.")
    ] = None,
    min_clay: Annotated[
        float | None, typer.Option(metavar="FRACTION", help="Shale has this much clay, or this gamma-ray index.")
    ] = None,
    values: Annotated[list[str] | None, typer.Option("--set", metavar="NAME=VALUE", help=_CONSTANTS)] = None,
    *,
    reading: tables.Reading,
) -> None:
    """Add overburden, pore pressure with its band and cause, effective pressure and fracture pressure to a well.

    The whole well is always read: --top, --base and --zone choose only the rows that are written. Without a measured
    pressure in --points the result is uncalibrated, and no basis for planning a well.
    """
    from mudrock.io.output import refuse_overwrite
    from mudrock.io.tables.files import check_format
    from mudrock.workflow.pressure import pressure

    constants = settings(values)
    refuse_overwrite([output, report], [path, points, *reading.files])
    check_format(output)
    well = reading.well(path)
    with compile_notice():
        result = pressure(
            well, points=points, method=method, normal=normal, min_clay=min_clay, values=constants, **reading.interval
        )
    tables.print_notes([text for text in result.notes.routine if text not in well.notes])
    result.well.save(output, history=True)
    for text in result.notes.warnings:
        say(f"Warning: {text}")
    say(f"\n{result.trend}\n")
    print_table(list(result.causes), result.causes.itertuples(index=False))
    say()
    print_table(["rows", "status"], [(f"{count:,}", status) for status, count in result.statuses.items()])
    if result.tie is not None:
        say()
        print_table(list(result.tie), result.tie.itertuples(index=False))
    if report is not None:
        result.report(report)
    say_written(output, report)
