"""The report of `mudrock voxels`."""

import numpy as np
from matplotlib.figure import Figure

from mudrock.fabric.voxel_study import REPRESENTATIVE, Eighths, MeasuredPores, VoxelStudy
from mudrock.models.voxels.field import Solution
from mudrock.report.figures.style import MEASURED, MODEL, MUTED, new_figure
from mudrock.report.pages.material import add_material
from mudrock.report.pages.page import Page
from mudrock.report.pages.pore_summary import Rows
from mudrock.report.pages.voxel_summary import CONTACTS, model_table


def voxel_page(
    source: str, study: VoxelStudy, rows: Rows, measured: MeasuredPores | None, eighths: Eighths | None
) -> Page:
    """The whole report, with the `rows` of the summary."""
    page = Page(f"Stiffness of {source}")
    page.verdict(CONTACTS)
    page.table(["Result", "Value"], rows)
    _add_models(page, study, measured)
    if np.isfinite(study.solution.concentration.flat[0]):
        page.heading("Stress concentration")
        page.figure(
            _slices(study),
            "The norm of the stress over that of the mean stress, under a strain along x3, on the three middle planes.",
        )
    if eighths:
        _add_eighths(page, study, eighths)
    if study.solution.material.shear > 0:
        page.heading("Stiffness and velocities")
        add_material(page, study.solution.material)
    return page


def _add_models(page: Page, study: VoxelStudy, measured: MeasuredPores | None) -> None:
    page.heading("Beside the inclusion models")
    if measured and measured.models:
        page.text(
            f"The measured pores are the {len(measured.pores.content)} ellipsoids that mudrock pores finds, as they "
            f"lie. They hold {measured.pores.share:.0%} of the pore space, and stand for all of it. Their host is the "
            "Hill average of the solids."
        )
    elif measured:
        page.text("No pore could be measured: all are too small, or touch the edge.")
    page.table(*model_table(study, measured.models if measured else None))
    page.text("Bulk and shear are Hill averages. Hashin and Shtrikman's bounds hold for an isotropic rock.")
    if study.match and study.mixture:
        page.text("In a recipe whose host is that solid, these pores come nearest to the voxels' two moduli:")
        fill = "fluid" if study.mixture.fill.bulk else "void"
        part = f'material = "{fill}", fraction = "porosity", aspect_ratio = {study.match.aspect_ratio:.3g}'
        page.code(f'[materials.rock]\nmodel = "dem"\nhost = "solid"\nparts = [{{ {part} }}]')


def _slices(study: VoxelStudy) -> Figure:
    figure, shape = new_figure(10.5, 3.6), study.labels.shape
    field = study.solution.concentration[tuple(map(slice, shape))]
    planes = [field.take(size // 2, axis) for axis, size in enumerate(shape)]
    top = max(1.5, *(float(np.quantile(plane, 0.995)) for plane in planes))
    panels = figure.subplots(1, 3)
    for axis, (axes, plane) in enumerate(zip(panels, planes, strict=True)):
        right, up = (other for other in range(3) if other != axis)
        aspect = study.sides[up] / study.sides[right]
        shown = axes.imshow(plane.T, origin="lower", cmap="inferno", vmin=0, vmax=top, aspect=aspect)
        axes.set(
            xlabel=f"x{right + 1} (voxels)", ylabel=f"x{up + 1} (voxels)", title=f"x{axis + 1} = {shape[axis] // 2}"
        )
    figure.colorbar(shown, ax=panels, extend="max", shrink=0.8, label="stress / mean stress")
    return figure


def _add_eighths(page: Page, study: VoxelStudy, eighths: Eighths) -> None:
    solutions, moduli, scatter, shift = eighths
    whole = study.solution.material.bulk, study.solution.material.shear
    mean, deviation = moduli.mean(axis=0), moduli.std(axis=0, ddof=1)
    page.heading("Is the volume representative?")
    page.table(
        ["GPa", "whole", "mean of the eighths", "their deviation", "least", "greatest"],
        zip(("bulk", "shear"), whole, mean, deviation, moduli.min(axis=0), moduli.max(axis=0), strict=True),
    )
    if np.isfinite(scatter):
        verdict = "fairly representative" if max(scatter, shift) < REPRESENTATIVE else "too small to be representative"
        page.text(
            f"By the scatter of its eighths, another volume of this size would differ by about {scatter:.1%}. Halving "
            f"the side moves the moduli by {shift:.1%}. Against a limit of {REPRESENTATIVE:.0%} for both, "
            f"it is {verdict}."
        )
    if doubtful := sum(bool(each.warning) or not each.converged for each in solutions):
        page.text(f"In {doubtful} of the eighths the solid does not connect, or the iteration did not converge.")
    page.figure(_spread(study, solutions), "Each eighth of the volume, solved alone, and the whole.")


def _spread(study: VoxelStudy, eighths: list[Solution]) -> Figure:
    figure, softest = new_figure(8, 3.4), int(np.argmin([material.shear for material in study.phases.values()]))
    styles = (eighths, "o", MUTED, "eighths"), ([study.solution], "D", MODEL, "whole")
    for axes, name in zip(figure.subplots(1, 2), ("bulk", "shear"), strict=True):
        for solutions, marker, color, label in styles:
            points = [(each.fractions[softest], getattr(each.material, name)) for each in solutions]
            axes.plot(*np.transpose(points), marker, color=color, markeredgecolor=MEASURED, label=label)
        axes.set(xlabel=f"share of phase {list(study.phases)[softest]}", ylabel=f"{name} modulus (GPa)")
        axes.locator_params(axis="x", nbins=4)  # Close shares have long labels.
        axes.grid(True)
    axes.legend(frameon=False)
    return figure
