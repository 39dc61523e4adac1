"""Pictures of a time-lapse study: its results, a scenario's gathers, what they depend on, and the field's rock."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.figure import Figure

from mudrock.report.figures.panels import color, with_legend
from mudrock.report.figures.style import COLORS, MEASURED, MODEL, MUTED, new_figure
from mudrock.seismic.repeats import TimeLapse

if TYPE_CHECKING:
    import pandas as pd

_MARGIN = 90  # ms shown above and below a zone
_MOST_POINTS = 12_000


def summary_figure(lapses: Sequence[TimeLapse], repeatability: float) -> Figure:
    """Each scenario's NRMS and time shift, with their bands."""
    figure, several = new_figure(10.5, 0.9 + 0.27 * len(lapses)), len({each.well for each in lapses}) > 1
    left, right = figure.subplots(1, 2, sharey=True)
    found, rows = np.array([each.with_bands() for each in lapses]), np.arange(len(lapses))
    for plot, (central, low, high) in ((left, 100 * found[:, 1].T), (right, found[:, 0].T)):
        plot.hlines(rows, low, high, color=COLORS[5], linewidth=6)
        plot.plot(central, rows, "o", color=MEASURED, markersize=5)
        plot.grid(axis="x")
    left.axvspan(0, 100 * repeatability, color=MUTED, alpha=0.3, linewidth=0, zorder=0)
    right.axvline(0, color=MUTED)
    left.set_yticks(rows, [f"{each.well[:24]}, {each.name[:40]}" if several else each.name[:48] for each in lapses])
    left.set(xlabel="NRMS (%)", ylim=(len(lapses) - 0.4, -0.6), xlim=(0, None))
    right.set_xlabel("time shift beneath the zone (ms)")
    return figure


def lapse_figure(lapse: TimeLapse) -> Figure:
    """Velocity and density before and after, beside the three gathers on one scale."""
    figure = new_figure(10.5, 3.9)
    plots = list(figure.subplots(1, 5, sharey=True, width_ratios=[1.3, 1, 1.3, 1.3, 1.3]))
    top, base = lapse.span[0] - _MARGIN, lapse.span[1] + _MARGIN
    time = lapse.logs[0].time
    near = (time >= top) & (time <= base)
    for log, shade, label in zip(lapse.logs[::-1], (MODEL, MEASURED), ("after", "before"), strict=True):
        for plot, name in ((plots[0], "vp"), (plots[0], "vs"), (plots[1], "density")):
            plot.plot(getattr(log.material, name)[near], time[near], color=shade, linewidth=0.7, label=label)
    plots[0].set(xlabel="Vs and Vp (km/s)", ylabel="two-way time (ms)")
    plots[1].set_xlabel("density (g/cm³)")
    times, angles, traces = lapse.baseline
    during = (times >= top) & (times <= base)
    most = max(np.percentile(np.abs(each[:, during]), 99.5) for each in (traces, lapse.monitor.traces)) or 1
    for plot, (name, gather) in zip(plots[2:], lapse.gathers().items(), strict=True):
        # One trace alone is drawn twice, to give it a width.
        columns, shown = (
            (angles, gather.traces) if len(angles) > 1 else (angles + np.array([-1, 1]), gather.traces[[0, 0]])
        )
        plot.pcolormesh(
            columns, times[during], shown[:, during].T, cmap="RdBu", vmin=-most, vmax=most, shading="gouraud"
        )
        plot.set(xlabel="angle (°)", title=name)
    for plot in plots:
        for edge in lapse.span:
            plot.axhline(edge, color=MEASURED, linewidth=0.6, linestyle="--")
    plots[0].set_ylim(base, top)
    plots[1].legend(fontsize=8, loc="upper left", handlelength=1)
    return figure


def swing_figure(lapse: TimeLapse, repeatability: float) -> Figure:
    """NRMS against angle, and how far each uncertain input alone moves the NRMS and the time shift."""
    figure, names = new_figure(10.5, 2.3), lapse.ranked()
    first, *plots = figure.subplots(1, 3 if names else 1, squeeze=False)[0]
    first.plot(lapse.baseline.angles, 100 * lapse.nrms_by_angle, ".-", color=MEASURED)
    first.axhspan(0, 100 * repeatability, color=MUTED, alpha=0.3, linewidth=0)
    first.set(xlabel="angle (°)", ylabel="NRMS (%)", ylim=(0, 115 * max(lapse.nrms_by_angle.max(), repeatability)))
    kinds = (1, 100, lapse.nrms, "NRMS (%)"), (0, 1, lapse.time_shift, "time shift (ms)")
    for plot, (column, scale, central, label) in zip(plots, kinds, strict=False):
        ends = scale * np.array([[central, *lapse.swings[name][:, column]] for name in names])
        plot.hlines(range(len(names)), ends.min(axis=1), ends.max(axis=1), color=COLORS[5], linewidth=9)
        plot.axvline(scale * central, color=MEASURED, linewidth=0.8)
        plot.set_yticks(range(len(names)), names if column else [""] * len(names))
        plot.set(xlabel=label, ylim=(len(names) - 0.4, -0.6))
    return figure


def field_figure(rock: pd.DataFrame, template: pd.DataFrame) -> Figure:
    """Every well's rows over the template's lines, by well and by clay."""
    figure = new_figure(10.5, 4.6)
    plots = list(figure.subplots(1, 2, sharex=True, sharey=True))
    rock = rock.dropna(subset=["p_impedance", "vp_vs"])
    rock = rock.iloc[:: 1 + len(rock) // _MOST_POINTS]
    for index, (name, rows) in enumerate(rock.groupby("well", sort=False)):
        plots[0].plot(rows["p_impedance"], rows["vp_vs"], ".", color=color(index), markersize=2, alpha=0.5)
        plots[0].plot([], [], "o", color=color(index), label=f" {name}")
    dots = plots[1].scatter(rock["p_impedance"], rock["vp_vs"], 3, rock["clay"], cmap="viridis_r", vmin=0, vmax=1)
    figure.colorbar(dots, ax=plots[1], label="clay")
    for plot in plots:
        for name, nodes in template.groupby("rock"):
            plot.plot(nodes["p_impedance"], nodes["vp_vs"], "o-", color=MEASURED, markersize=3, linewidth=1)
            last = nodes.iloc[-1]
            text = f"{name}, {last['porosity']:.0%}"
            box = {"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 1}
            plot.annotate(
                text, (last["p_impedance"], last["vp_vs"]), (3, 5), textcoords="offset points", size=8, bbox=box
            )
        plot.set_xlabel("P impedance (km/s · g/cm³)")
    plots[0].set(ylabel="Vp/Vs", ylim=(1.3, max(rock["vp_vs"].quantile(0.995), template["vp_vs"].max()) + 0.15))
    return with_legend(figure, plots)
