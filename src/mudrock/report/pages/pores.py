"""The report of `mudrock pores`: outlines over the image, and Figures 9 to 11 of Moyano et al. (2012) for it."""

import math
from typing import Any

import numpy as np
from matplotlib.collections import EllipseCollection
from matplotlib.figure import Figure

from mudrock.fabric.ellipsoids import azimuth_and_plunge
from mudrock.fabric.imaging.bodies import checked_spacing
from mudrock.fabric.imaging.outside import inside
from mudrock.fabric.imaging.pitfalls import sample
from mudrock.fabric.statistics import ScanComparison
from mudrock.report.figures.stereonet import draw_stereonet
from mudrock.report.figures.style import COLORS, MEASURED, MUTED, new_figure
from mudrock.report.pages.page import Page
from mudrock.report.pages.pore_summary import ROUNDNESS, Rows, Study, sensitivity_table

_MEASURED, _LEFT_OUT, _ELLIPSE = (1, 0.1, 0.1, 1), (1, 0.85, 0, 1), "#00e676"
_MOST_ELLIPSES = 5000


def pore_page(study: Study, rows: Rows) -> Page:
    """The whole report, with the `rows` of the summary."""
    page = Page(f"Pores of {study.source}")
    page.verdict(
        "Only the pores that the image resolves are measured. Thinner cracks, which soften a rock most, are missed.",
        "The table of sensitivity shows how far the results move with the threshold." if study.trials else None,
        ROUNDNESS if study.is_section else None,
    )
    page.warnings(filter(None, [*study.segmentation.warnings, study.shortfall]))
    page.notes(study.image.notes)
    page.table(["Result", "Value"], rows)
    page.heading("Outlines")
    shown = "with their ellipses in green" if study.is_section else "on the three middle planes"
    page.figure(overlay(study), f"Measured pores in red, {shown}. Those in yellow are too small, or cut by the edge.")
    page.heading("Shapes and directions")
    page.figure(_distributions(study), "The grey values, and the aspect ratios and directions of the pores by number.")
    if study.trials:
        page.heading("Sensitivity to the threshold")
        page.table(*sensitivity_table(study))
        page.figure(
            _quantiles(study), "Quantiles at half and twice the porosity. On the line, the threshold is of no account."
        )
    if study.comparison is not None:
        page.heading("Dry and impregnated")
        page.figure(_scans(study.comparison), "A dense fluid in the pores moves the histogram to the right.")
    return page


def overlay(study: Study) -> Figure:
    """The outlines of the pores over the image, or over the three middle planes of a volume."""
    values, labels = study.image.values, study.pores.labels
    sides = checked_spacing(study.image.pixel_size or 1, labels.ndim)
    if study.is_section:
        height = labels.shape[0] * sides[0] / (labels.shape[1] * sides[1])
        figure = new_figure(min(10.5, 9 / height + 0.7), min(max(10 * height + 0.6, 2), 9.5))
        axes = figure.add_subplot()
        _outlines(axes, values, labels, sides, ("row", "column"), study, int(np.clip(max(labels.shape), 640, 1400)))
        pores = study.pores
        a, b = 2 * pores.axes[:_MOST_ELLIPSES].T
        centres = (pores.centres[:_MOST_ELLIPSES] + 0.5) * sides[::-1]
        style: dict[str, Any] = {"facecolors": "none", "edgecolors": _ELLIPSE, "linewidths": 0.7}
        drawn = EllipseCollection(
            a, b, -pores.angle[:_MOST_ELLIPSES], units="xy", offsets=centres, offset_transform=axes.transData, **style
        )
        axes.add_collection(drawn, autolim=False)
        return figure
    figure, names = new_figure(10.5, 3.8), ("slice", "row", "column")
    for axis, axes in enumerate(figure.subplots(1, 3)):
        index, others = labels.shape[axis] // 2, [other for other in range(3) if other != axis]
        plane = [array.take(index, axis) for array in (values, labels)]
        _outlines(axes, plane[0], plane[1], [sides[i] for i in others], [names[i] for i in others], study, 420)
        axes.set_title(f"{names[axis]} {index}")
    return figure


def _outlines(axes: Any, values: Any, labels: Any, sides: Any, names: Any, study: Study, shown: int) -> None:
    from skimage.segmentation import find_boundaries

    # Outlines are found at the size at which they are shown, so that they are one line thick whatever the image's.
    zoom = shown / max(labels.shape)
    picked = np.ix_(
        *(((np.arange(math.ceil(size * zoom)) + 0.5) / zoom).astype(int).clip(0, size - 1) for size in labels.shape)
    )
    extent = (0, labels.shape[1] * sides[1], labels.shape[0] * sides[0], 0)
    picture, labels = values[picked].astype(float), labels[picked]
    low, high = np.percentile(picture[np.isfinite(picture)], [0.1, 99.9]) if np.isfinite(picture).any() else (0, 1)
    axes.imshow(np.clip((picture - low) / ((high - low) or 1), 0, 1), cmap="gray", vmin=0, vmax=1, extent=extent)
    lines, edges = np.zeros((*labels.shape, 4)), find_boundaries(labels, mode="inner", connectivity=2)
    lines[edges & (labels > 0)], lines[edges & (labels < 0)] = _MEASURED, _LEFT_OUT
    axes.imshow(lines, extent=extent)
    unit = study.unit.replace("u", "µ")
    axes.set(xlabel=f"{names[1]} ({unit})", ylabel=f"{names[0]} ({unit})")


def _distributions(study: Study) -> Figure:
    figure, pores, found = new_figure(10.5, 3.5), study.pores, study.segmentation
    grey, shapes, directions = figure.subplots(1, 3)
    grey.hist(sample(inside(found.grey, found.mask)), 64, color=MUTED, log=found.method != "segmented")
    grey.axvline(found.threshold, color=COLORS[1], label="threshold")
    grey.set(
        xlabel="blueness" if found.blue else "grey value",
        ylabel="pixels sampled" if found.grey.size >= 2**20 else "pixels",
    )
    grey.legend(frameon=False)

    shapes.hist(pores.aspect_ratio, np.linspace(0, 1, 21), density=True, color=MUTED)
    ratio = np.linspace(0.002, 1, 300)
    normal, lognormal = study.description.normal, study.description.lognormal
    if normal.deviation and lognormal.deviation:
        shapes.plot(ratio, normal.density(ratio), label="normal")
        shapes.plot(ratio, lognormal.density(np.log(ratio)) / ratio, label="lognormal")
        shapes.legend(frameon=False)
    shapes.margins(y=0.3)
    shapes.set(xlabel="aspect ratio", ylabel="density", xlim=(0, 1))

    if study.is_section:
        directions.hist(pores.angle, np.linspace(0, 180, 19), color=MUTED)
        directions.set(xlabel="angle from the horizontal (°)", ylabel="pores", xlim=(0, 180), xticks=range(0, 181, 30))
    else:
        # Seen as the slices are: x to the right and y up.
        turned = pores.directions[:2000][:, [1, 0, 2]]
        groups = {"long axis": azimuth_and_plunge(turned[:, :, 0]), "short axis": azimuth_and_plunge(turned[:, :, 2])}
        draw_stereonet(directions, groups, top="y", right="x")
    return figure


def _quantiles(study: Study) -> Figure:
    figure, levels = new_figure(8, 3.8), np.linspace(0.025, 0.975, 39)
    measured = {trial.factor: trial for trial in study.trials if len(trial.angle)}
    chosen = measured.pop(1, None)
    # Angles are counted from their mean: a cut at 0° would put neighbours at opposite ends.
    centre = chosen.mean_angle if chosen else 0
    panels = {
        "aspect ratio": (lambda trial: trial.aspect_ratio, (0, 1)),
        "angle from the mean (°)": (lambda trial: (trial.angle - centre + 90) % 180 - 90, (-90, 90)),
    }
    for axes, (name, (values, ends)) in zip(figure.subplots(1, 2), panels.items(), strict=True):
        axes.plot(ends, ends, color=MEASURED, linewidth=0.8)
        for trial in measured.values() if chosen else ():
            quantiles = [np.quantile(values(each), levels) for each in (chosen, trial)]
            axes.plot(*quantiles, "o", markersize=4, label=f"porosity {trial.porosity:.3f}")
        axes.set(title=name.capitalize(), xlabel="at the chosen threshold", ylabel="at another", aspect="equal")
        if chosen and measured:
            axes.legend(frameon=False)
    return figure


def _scans(comparison: ScanComparison) -> Figure:
    figure = new_figure(8, 3.5)
    axes = figure.add_subplot()
    axes.stairs(comparison.dry, comparison.edges, label="dry", color=COLORS[0])
    axes.stairs(comparison.impregnated, comparison.edges, label="impregnated", color=COLORS[1])
    axes.set(xlabel="grey value", ylabel="share of voxels")
    axes.legend(frameon=False)
    return figure
