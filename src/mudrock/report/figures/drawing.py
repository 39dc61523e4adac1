"""The logs and charts of `charts` as Matplotlib figures, for `plot` in a notebook."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mudrock.report.figures.charts import FEW_DOTS, MUTED, Chart, Logs, Series, Track, keys
from mudrock.report.figures.style import WIDTH, new_figure


def _draw(axes: Axes, series: Series) -> None:
    x, y = series.x[0], series.y
    style: dict[str, Any] = {"color": series.color, "label": series.label}
    few = np.count_nonzero(np.isfinite(x + y)) < FEW_DOTS
    if series.kind == "band":
        axes.fill_betweenx(y, x, series.x[1], alpha=0.2, linewidth=0, **style)
    elif series.kind == "flag":
        axes.hlines(y[np.isfinite(x)], 0, 1, linewidth=0.8, **style)
        axes.set_xticks([])
    elif series.kind == "dots":
        axes.plot(x, y, "o", markersize=4.5 if few else 2, alpha=0.85 if few else 0.35, markeredgewidth=0, **style)
    else:
        axes.plot(x, y, "--" if series.dashed else "-", linewidth=0.7, marker="." if len(y) < 200 else "", **style)


def draw_track(axes: Axes, track: Track) -> None:
    """Put a track on these axes, leaving the vertical one as it is."""
    for series in track.series:
        _draw(axes, series)
    axes.set(xlabel=track.label, xscale="log" if track.log else "linear")
    if track.limits is not None:
        axes.set_xlim(track.limits)
    axes.grid(True)


def logs_figure(logs: Logs) -> Figure:
    """The tracks side by side, with depth downwards."""
    figure, widths = new_figure(WIDTH, 9), [track.width for track in logs.tracks]
    panels = figure.subplots(1, len(widths), sharey=True, squeeze=False, width_ratios=widths)[0]
    heads, shared = keys(logs)
    handles: dict[str, Any] = {}
    for axes, track, head in zip(panels, logs.tracks, heads, strict=True):
        draw_track(axes, track)
        handles |= {label: handle for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)}
        if own := [each.label for each in head if each.label in handles]:
            place = {"loc": "lower center", "bbox_to_anchor": (0.5, 1)}
            axes.legend([handles[label] for label in own], own, frameon=False, fontsize=8, **place)
    panels[0].set(ylabel=logs.label, ylim=logs.span()[::-1])
    if labels := [each.label for each in shared if each.label in handles]:
        entries = [handles[label] for label in labels]
        figure.legend(entries, labels, loc="outside lower center", ncols=4, frameon=False, fontsize=9)
    return figure


def draw_chart(axes: Axes, chart: Chart) -> None:
    """Put a chart on these axes."""
    for series in chart.series:
        _draw(axes, series)
    across, up = chart.spans()
    if chart.agreement:
        axes.axline((across[0], across[0]), slope=1, color=MUTED, linewidth=1)
        axes.set_aspect("equal")
    axes.set(xlabel=chart.x_label, ylabel=chart.y_label, xlim=across, ylim=up)
    axes.grid(True)


def charts_figure(charts: Sequence[Chart]) -> Figure:
    """The charts in rows of three."""
    across = min(len(charts), 3)
    down = math.ceil(len(charts) / across)
    figure = new_figure(WIDTH / 3 * across, 3.4 * down)
    for number, chart in enumerate(charts, 1):
        draw_chart(figure.add_subplot(down, across, number), chart)
    return figure
