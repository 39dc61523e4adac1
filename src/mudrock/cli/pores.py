"""`mudrock pores`: the shapes of the pores in an image or a volume."""

from functools import partial
from pathlib import Path
from typing import Annotated, Any, cast

import typer

from mudrock.cli.console import compile_notice, note, print_table, say
from mudrock.cli.options import images
from mudrock.cli.options.tables import Report
from mudrock.errors import InputError, ModelWarning

_SLOW = 100_000_000  # pixels


def command(
    image: Annotated[
        Path, typer.Argument(help="An image; or a volume: TIFF stack, folder of slices, zip, npy or raw.")
    ],
    output: Annotated[Path | None, typer.Option("--output", "-o", help="The table to write, one row a pore.")] = None,
    report: Report = None,
    plot: Annotated[Path | None, typer.Option(help="The outlines over the image, as .png, .svg or .pdf.")] = None,
    porosity: images.Porosity = None,
    threshold: images.Threshold = None,
    bright: images.Bright = False,
    pore: Annotated[
        list[float] | None, typer.Option(metavar="LABEL", help="The pores' label in a segmented image. Repeatable.")
    ] = None,
    outside: Annotated[float | None, typer.Option(metavar="LABEL", help="The value around the rock.")] = None,
    mask: Annotated[Path | None, typer.Option(help="An image or a volume that is 0 outside the rock.")] = None,
    colour: Annotated[
        str, typer.Option(metavar="auto|blue|grey", help="Find blue epoxy, or go by brightness.")
    ] = "auto",
    denoise: images.Denoise = None,
    crop: images.Crop = None,
    pixel_size: images.PixelSize = None,
    min_pixels: Annotated[int | None, typer.Option(help="The smallest pore. Default: 10 pixels or 27 voxels.")] = None,
    keep_edge: Annotated[bool, typer.Option("--keep-edge", help="Also measure pores that the edge cuts.")] = False,
    throat: Annotated[
        float | None, typer.Option(help="Split pores that narrow to this ratio. Default: 0.8 in a volume, else 0.")
    ] = None,
    stereology: Annotated[
        bool, typer.Option("--stereology", help="Add aspect_ratio_3d, which models then use.")
    ] = False,
    shape: images.Shape = None,
    dtype: images.Dtype = None,
    impregnated: Annotated[Path | None, typer.Option(help="A scan after impregnation: compare histograms.")] = None,
) -> None:
    """Measure the shapes of pores in an SEM image, a thin section or a micro-CT volume."""
    from mudrock import checks, fabric
    from mudrock.fabric.description import describe
    from mudrock.fabric.imaging.segmentation import grey_values, is_colour
    from mudrock.fabric.imaging.sensitivity import threshold_trials
    from mudrock.fabric.statistics import compare_scans
    from mudrock.io.output import refuse_overwrite
    from mudrock.io.pores.files import pore_table
    from mudrock.io.tables.files import check_format, write_table
    from mudrock.report.pages.pore_summary import ROUNDNESS, Study, sensitivity_table, summary

    refuse_overwrite([output, report, plot], images.files(image, impregnated, mask))
    if output:
        check_format(output)
    if plot:
        from mudrock.report.figures.style import picture_format

        picture_format(plot)

    picture = images.load(image, shape, dtype, crop, pixel_size)
    pixels = picture.values.size // (3 if is_colour(picture.values) else 1)
    images.check_room(image, pixels)
    if pixels > _SLOW:
        note(f"Measuring {pixels / 1e6:.0f} million pixels, which can take a minute or more.")
    comparison = (
        compare_scans(picture.values, images.load(impregnated, shape, dtype, crop).values) if impregnated else None
    )
    rock = grey_values(images.load_mask(mask, shape, crop).values, "grey")[0] if mask else None
    with compile_notice():
        found = fabric.segment(
            picture.values,
            porosity=porosity,
            threshold=threshold,
            bright=bright,
            denoise=denoise,
            colour=cast(Any, colour),
            pore=pore or None,
            outside=outside,
            mask=rock,
        )
    if stereology and found.pores.ndim == 3:
        raise InputError(f"{image} is a volume, whose pores are measured in 3D. Omit --stereology.")
    size = picture.pixel_size or 1
    measure = partial(fabric.measure_pores, pixel_size=size, min_pixels=min_pixels, keep_edge=keep_edge, throat=throat)
    with compile_notice():
        pores = measure(found.pores, mask=found.mask)
    if not len(pores.content):
        raise InputError(
            f"{image} has a porosity of {found.porosity:.4f}, but every pore is too small or cut by the edge. "
            "Check the threshold and --bright, or use --keep-edge, --min-pixels or --throat."
        )
    trials = threshold_trials(found, measure)
    study = Study(image.name, picture, found, pores, describe(found, pores, size), trials, comparison)
    if study.shortfall:
        checks.warn(study.shortfall, ModelWarning)

    rows = summary(study)
    for name, value in rows:
        say(f"{name:<20}{value}")
    if study.trials:
        say()
        print_table(*sensitivity_table(study))
    if study.is_section and not stereology:
        say(f"\n{ROUNDNESS}")
    if plot or report:
        from mudrock.report.figures.style import save_figure
        from mudrock.report.pages.pores import overlay, pore_page

        if plot:
            save_figure(overlay(study), plot)
        if report:
            pore_page(study, rows).write(report)
    if output:
        write_table(pore_table(pores, study.unit, stereology=stereology), output)
