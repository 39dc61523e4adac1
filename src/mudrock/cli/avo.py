"""`mudrock avo`: an angle gather from a well's elastic logs."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from mudrock.cli.console import kept_warnings, note, print_table, say, say_written
from mudrock.cli.options import tables
from mudrock.errors import InputError, ModelWarning
from mudrock.version import __version__

if TYPE_CHECKING:
    from mudrock.checks import Array
    from mudrock.report.pages.avo import Synthetic

_WAVELETS = "ricker:25 (with --seismic, at its frequency), ormsby:5,10,40,50, or a table of time and amplitude."
_SHIFT = "The most that a tie may shift the synthetic. By default 40, or 400 without checkshots."


@tables.with_reading(join=True, interval=True)
def command(
    path: Annotated[Path, typer.Argument(metavar="WELL", help="A log with P and S velocity and density.")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="GATHER.sgy", help="The gather, as SEG-Y.")],
    report: tables.Report = None,
    model: Annotated[bool, typer.Option("--model", help="Use vp_model and its kin, not the measured logs.")] = False,
    isotropic: Annotated[bool, typer.Option("--isotropic", help="Write the gather without anisotropy.")] = False,
    angles: Annotated[str | None, typer.Option(metavar="FIRST:LAST:STEP", help="In whole degrees: 0:40:1.")] = None,
    wavelet: Annotated[str | None, typer.Option(metavar="KIND", help=_WAVELETS)] = None,
    interval: Annotated[float | None, typer.Option(metavar="MS", help="Between a trace's samples: 2.")] = None,
    thickness: Annotated[
        float | None, typer.Option(metavar="M", help="The thickest Backus layer. By default, a 16th of a wavelength.")
    ] = None,
    checkshots: Annotated[Path | None, typer.Option(metavar="FILE", help="Depths and their times.")] = None,
    survey: Annotated[Path | None, typer.Option(metavar="FILE", help="Depth, inclination and azimuth.")] = None,
    air_gap: Annotated[
        float | None, typer.Option(metavar="M", help="The depth datum's height, for checkshots from sea level.")
    ] = None,
    seismic: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Tie to this real gather, and take its angles and sampling.")
    ] = None,
    most_shift: Annotated[float | None, typer.Option(metavar="MS", min=0, max=1000, help=_SHIFT)] = None,
    *,
    reading: tables.Reading,
) -> None:
    """Make an angle gather from a well's elastic logs: anisotropic where it has Thomsen logs."""
    from mudrock.checks import warn
    from mudrock.io.output import refuse_overwrite
    from mudrock.io.seismic import elastic_logs, well_files
    from mudrock.io.seismic.gathers import check_gather_name, read_gather, write_gather
    from mudrock.io.wells.intervals import select_rows, well_depth
    from mudrock.io.wells.tops import zones_in_metres
    from mudrock.report.pages.avo import Synthetic, avo_page
    from mudrock.seismic import gathers, ties

    refuse_overwrite([output, report], [path, checkshots, survey, seismic, wavelet, *reading.files])
    check_gather_name(output)
    if seismic and (angles or interval):
        raise InputError("With --seismic, the angles and the sample interval are the real gather's.")
    with kept_warnings() as warnings:
        table, real = reading.load(path), read_gather(seismic) if seismic else None
        rows, notes = select_rows(table, **reading.interval, columns=reading.columns, units=reading.units)
        unit = well_depth(table, reading.columns, reading.units).unit
        course = well_files.read_survey(survey, unit, notes) if survey else None
        shots = well_files.read_checkshots(checkshots, unit, notes) if checkshots else None
        curves = elastic_logs.Curves(table, reading.columns, reading.units, model, notes)
        log = elastic_logs.read_elastic_log(curves, rows, course, shots, air_gap)
        if wavelet is None:
            wavelet = f"ricker:{ties.ricker_frequency(real, *log.time[[0, -1]]) if real else gathers.DEFAULT_FREQUENCY}"
        pulse = well_files.read_wavelet(wavelet, notes)
        for text in notes:
            note(f"Note: {text}")
        degrees = real.angles if real else _angles(angles or "0:40:1")
        time = real.time if real else gathers.trace_times(log.time[-1], 2 if interval is None else interval, pulse)
        thickness = gathers.layer_thickness(log.material, pulse) if thickness is None else thickness
        kinds = ["isotropic", "anisotropic"][:: 1 if isotropic or log.material.symmetry == "isotropic" else -1]
        found = {
            kind: gathers.reflections(
                log.material, log.depth, log.time, degrees, thickness, anisotropic=kind != "isotropic"
            )
            for kind in kinds
        }
        if past := int((abs(found[kinds[0]].pp.imag) > 1e-9).any(axis=1).sum()):
            warn(
                f"The widest angles are past critical at {past} of the interfaces, where a thin bed reflects far less.",
                ModelWarning,
            )
        reach = (40 if shots else 400) if most_shift is None else most_shift
        tied = {kind: ties.tie(found[kind], real, pulse, reach) for kind in kinds} if real else {}
        shift = tied[kinds[0]].plain.shift if tied else 0.0
        if tied and reach and abs(shift) > 0.95 * reach:
            warn("The best shift is at the limit of the search. Raise --most-shift, or check the times.", ModelWarning)
    made = {kind: found[kind].gather(pulse, time, shift) for kind in kinds}
    synthetic = Synthetic(log, thickness, made, zones_in_metres(table), real, tied)
    said = [
        f"{kinds[0].capitalize()} gather of {path.name}, by mudrock {__version__}.",
        f"From {', '.join(curves.found.values())}.",
        f"Depths {log.measured_depth[0]:,.1f} to {log.measured_depth[-1]:,.1f} m.",
        f"Times {log.time[0]:,.0f} to {log.time[-1]:,.0f} ms" + (f", then shifted by {shift:+g} ms." if tied else "."),
        f"Wavelet {Path(wavelet).name}; Backus layers of up to {thickness:.1f} m.",
    ]
    write_gather(made[kinds[0]], output, [*said, "Angle in degrees: bytes 37-40. Positive is a rise in impedance."], {})
    _summarise(synthetic, said)
    if report is not None:
        avo_page(f"AVO of {path.name}", synthetic, [*said, *table.attrs["notes"], *notes], warnings).write(report)
    say_written(output, report)


def _angles(text: str) -> Array:
    import numpy as np

    try:
        first, last, step = [*map(int, text.split(":")), 1][:3] if ":" in text else (0, 0, 1)
        angles = np.arange(first, min(last, 90) + 1, step) if ":" in text else np.unique([*map(int, text.split(","))])
    except (ValueError, ZeroDivisionError):
        angles = np.empty(0)
    if not angles.size or angles[0] < 0 or angles[-1] > 89 or angles[0] > angles[-1]:
        raise InputError(f"--angles {text}: give whole degrees from 0 to 89, as in 0:40:2 or 5,15,25.")
    return angles.astype(float)


def _summarise(synthetic: Synthetic, said: list[str]) -> None:
    from mudrock.report.pages.avo import TIE_HEADER

    say("\n".join(said))
    if synthetic.tops:
        say()
        print_table(*synthetic.top_table())
    if synthetic.ties:
        for table in ((TIE_HEADER, synthetic.tie_rows()), synthetic.angle_table(9)):
            say()
            print_table(*table)
