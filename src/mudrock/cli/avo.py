"""`mudrock avo`: an angle gather from a well's elastic logs."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from mudrock.cli.console import print_table, say, say_written
from mudrock.cli.options import tables

_WAVELETS = "ricker:25 (with --seismic, at its frequency), ormsby:5,10,40,50, or a table of time and amplitude."
_CURVES = ("depth", "vp", "vs", "density", "epsilon", "gamma", "delta", "tvd", "inclination", "azimuth")
_SHIFT = "The most that a tie may shift the synthetic. By default 40, or 400 without checkshots."


@tables.with_reading(join=True, interval=True, well=True)
def command(
    path: Annotated[Path, typer.Argument(metavar="WELL", help="A log with P and S velocity and density.")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="GATHER.sgy", help="The gather, as SEG-Y.")],
    report: tables.Report = None,
    model: Annotated[bool, typer.Option("--model", help="Use vp_model and its kin, not the rock in place.")] = False,
    isotropic: Annotated[bool, typer.Option("--isotropic", help="Write the gather without anisotropy.")] = False,
    angles: Annotated[str | None, typer.Option(metavar="FIRST:LAST:STEP", help="In whole degrees: 0:40:1.")] = None,
    wavelet: Annotated[str | None, typer.Option(metavar="KIND", help=_WAVELETS)] = None,
    interval: Annotated[float | None, typer.Option(metavar="MS", help="Between a trace's samples: 2.")] = None,
    thickness: Annotated[
        float | None, typer.Option(metavar="M", help="The thickest Backus layer. By default, a 16th of a wavelength.")
    ] = None,
    seismic: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Tie to this real gather, and take its angles and sampling.")
    ] = None,
    most_shift: Annotated[float | None, typer.Option(metavar="MS", min=0, max=1000, help=_SHIFT)] = None,
    *,
    reading: tables.Reading,
) -> None:
    """Make an angle gather from a well's elastic logs: anisotropic where it has Thomsen logs."""
    from mudrock.io.columns.reader import Columns
    from mudrock.io.output import refuse_overwrite
    from mudrock.io.seismic.gathers import check_gather_name
    from mudrock.workflow.avo import avo

    refuse_overwrite([output, report], [path, seismic, wavelet, *reading.files])
    check_gather_name(output)
    well = reading.well(path)
    Columns(well.table, reading.columns, reading.units).allow(*_CURVES)
    told = list(well.notes)
    result = avo(
        well,
        model=model,
        isotropic=isotropic,
        angles=angles,
        wavelet=wavelet,
        interval=interval,
        thickness=thickness,
        seismic=seismic,
        most_shift=most_shift,
        **reading.interval,
    )
    tables.print_notes([text for text in result.notes.routine if text not in told])
    result.save(output)
    say(str(result))
    for table in result._tables():
        say()
        print_table(*table)
    if report is not None:
        result.report(report)
    say_written(output, report)
