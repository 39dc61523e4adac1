"""`mudrock voxels`: the stiffness of a volume, from its voxels."""

import math
from pathlib import Path
from typing import Annotated, Any

import typer

from mudrock.cli.console import compile_notice, note, print_table, progress, say, say_written
from mudrock.cli.options import images
from mudrock.cli.options.materials import FORMS
from mudrock.cli.options.phases import labelled, read_phases
from mudrock.cli.options.tables import Report
from mudrock.notes import Notes

_SLOW = 8_000_000  # voxels


def command(
    volume: Annotated[Path, typer.Argument(help="A TIFF stack, a folder of slices, or a zip, npy or raw file.")],
    phase: Annotated[
        list[str] | None,
        typer.Option(
            metavar="LABEL=MATERIAL",
            help=f"For each label: {FORMS}. A grey volume is segmented into 0 (pore) and 1 (solid).",
        ),
    ] = None,
    output: Annotated[Path | None, typer.Option("--output", "-o", help="The table to write, of one row.")] = None,
    report: Report = None,
    mirror: Annotated[bool, typer.Option("--mirror", help="Reflect the volume, so that opposite faces match.")] = False,
    coarsen: Annotated[int, typer.Option(metavar="N", help="Keep every Nth voxel along each axis.")] = 1,
    crop: images.Crop = None,
    tolerance: Annotated[float, typer.Option(help="The relative error of the stiffness at which to stop.")] = 1e-4,
    max_iterations: Annotated[int, typer.Option(help="For each of the six load cases.")] = 1000,
    porosity: images.Porosity = None,
    threshold: images.Threshold = None,
    bright: images.Bright = False,
    denoise: images.Denoise = None,
    pixel_size: images.PixelSize = None,
    shape: images.Shape = None,
    dtype: images.Dtype = None,
) -> None:
    """Compute the stiffness of a micro-CT volume from its voxels, and compare inclusion models with it."""
    from mudrock.fabric.voxel_study import measured_pores, solve_eighths, study_volume
    from mudrock.io.output import refuse_overwrite
    from mudrock.io.tables.files import check_format, write_table
    from mudrock.models.voxels.field import check_room
    from mudrock.report.pages.material import material_tables
    from mudrock.report.pages.voxel_summary import CONTACTS, model_table, result_table, summary

    refuse_overwrite([output, report], images.files(volume))
    if output:
        check_format(output)
    phases = read_phases(phase)
    picture = images.load(volume, shape, dtype, crop, pixel_size)
    check_room(picture.values.shape[:3][::-1], mirror=mirror, coarsen=coarsen)
    if report:
        images.check_room(volume, math.prod(picture.values.shape[:3]))
    if (voxels := math.prod(picture.values.shape[:3]) * (8 if mirror else 1) / coarsen**3) > _SLOW:
        note(f"Solving {voxels / 1e6:.0f} million voxels, which can take minutes. For a first look, try --coarsen.")
    given: dict[str, Any] = {"porosity": porosity, "threshold": threshold, "denoise": denoise, "bright": bright or None}
    with Notes().collecting(show=True) as warned, compile_notice():
        labels, how = labelled(
            picture.values, phases, {key: value for key, value in given.items() if value is not None}
        )
        with progress("Solving") as update:
            study = study_volume(
                labels,
                {f"{each.label:g}={each.name}": each.material for each in phases},
                picture.pixel_size or 1,
                mirror=mirror,
                coarsen=coarsen,
                tolerance=tolerance,
                max_iterations=max_iterations,
                progress=update,
            )
        if output:
            write_table(result_table(study), output)
        rows = summary(study, how)
        for name, value in rows:
            say(f"{name:<20}{value}")
        for table in [*material_tables(study.solution.material)[1:], model_table(study)]:
            say()
            print_table(*table)
        say(f"\n{CONTACTS}")
        if report:
            from mudrock.report.pages.voxels import voxel_page

            with progress("Solving the eighths") as update:
                eighths = solve_eighths(study, update)
            page = voxel_page(volume.name, study, rows, measured_pores(study), eighths)
            page.warnings(warned)
            page.write(report)
    say_written(output, report)
