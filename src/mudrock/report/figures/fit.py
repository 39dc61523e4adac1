"""The pictures of a fit: predictions against measurements, and the parameters with their correlations."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mudrock.checks import Array
from mudrock.inversion.fit import yardstick
from mudrock.inversion.fit.errors import table_names
from mudrock.inversion.fit.fitting import Fit
from mudrock.inversion.fit.observations import Variable
from mudrock.report.cells import cell_text
from mudrock.report.figures.charts import Chart, Series
from mudrock.report.figures.drawing import draw_chart
from mudrock.report.figures.run import MOST_POINTS
from mudrock.report.figures.style import COLORS, MEASURED, MODEL, MUTED, WIDTH, figure_and_axes, new_figure

_MOST_NUMBERED = 12
_FEWEST_IN_A_LOG = 50


def cross_plots(fit: Fit, ax: Axes | None = None) -> Figure:
    """Held-out predictions against each measurement, and Greenberg-Castagna beside those of Vs. `ax` takes one."""
    objective, what = fit.objective, "held-out" if fit.held_out.folds else "fitted"
    other = yardstick.yardstick(objective.model, objective.samples)
    panels = []
    for index in np.flatnonzero(~objective.spent):
        label, observed = _label(fit, int(index)), objective.observed[:, index]
        panels.append((observed, fit.predictions[:, index], label, what, COLORS[0]))
        if objective.names[index] == "vs" and other is not None:
            panels.append((observed, other, label, yardstick.NAME, COLORS[2]))
    if ax is None:
        figure, places = _grid(len(panels), 3, WIDTH / 3, 3.4)
    else:
        figure, places = figure_and_axes(ax, 0, 0)[0], [ax]
    rows = slice(None, None, math.ceil(objective.samples.size / MOST_POINTS))
    for number, (axes, (observed, guess, label, source, color)) in enumerate(zip(places, panels, strict=False)):
        _agreement(axes, observed[rows], guess[rows], label, source, color)
        if source == yardstick.NAME:
            pair = places[number - 1 : number + 1]
            ends = [end for each in pair for end in each.get_xlim()]
            for each in pair:
                each.set(xlim=(min(ends), max(ends)), ylim=(min(ends), max(ends)))
    return figure


def _agreement(axes: Axes, observed: Array, guess: Array, label: str, source: str, color: str) -> None:
    dots = Series("dots", "", color, guess, (observed,))
    draw_chart(axes, Chart(f"measured {label}", f"{source} {label}", [dots], agreement=True))


def _label(fit: Fit, index: int) -> str:
    name, unit = fit.objective.names[index], fit.objective.model.unit(fit.objective.outputs[index])
    return f"{name} ({unit})" if unit else name


def _grid(count: int, most_across: int, width: float, height: float) -> tuple[Figure, list[Axes]]:
    across = min(count, most_across)
    down = math.ceil(count / across)
    figure = new_figure(width * across, height * down)
    return figure, [figure.add_subplot(down, across, number + 1) for number in range(count)]


def wells(fit: Fit, index: int) -> Figure:
    """A panel for each table: one measurement, and its prediction and band with that table left out."""
    objective, scores = fit.objective, fit.scores
    table, known, label = objective.observations.table, objective.known[:, index], _label(fit, index)
    numbers, names = np.unique(table[known]), table_names(fit)
    depth = np.full(len(table), np.nan) if objective.samples.depth is None else objective.samples.depth
    across = min(len(numbers), 4)
    figure, places = _grid(len(numbers), 4, WIDTH / max(across, 3), 4.6 if np.isfinite(depth).any() else 3)
    for axes, number in zip(places, numbers, strict=True):
        rows = np.flatnonzero(known & (table == number))
        curves = np.stack(
            [each[rows, index] for each in (objective.observed, scores.held_out, scores.low, scores.high)]
        )
        axes.set_title(names[number], fontsize=9)
        if np.isnan(depth[rows]).any() or len(rows) < _FEWEST_IN_A_LOG:
            _agreement(axes, curves[0], curves[1], label, "held-out", COLORS[0])
            continue
        # A line drawn across missing depths would pass for data.
        steps = np.diff(depth[rows])
        gaps = 1 + np.flatnonzero(steps > 20 * np.median(steps))
        depths, observed, guess, low, high = np.insert(np.vstack([depth[rows], curves]), gaps, np.nan, axis=1)
        axes.fill_betweenx(depths, low, high, color=MODEL, alpha=0.2, linewidth=0)
        axes.plot(guess, depths, color=MODEL, linewidth=0.6)
        axes.plot(observed, depths, color=MEASURED, linewidth=0.6)
        axes.set(
            xlabel=label, ylabel="depth (m)" if axes in places[::across] else "", ylim=(depths[-1], depths[0] - 1e-9)
        )
        axes.grid(True)
    return figure


def within_ranges(axes: Axes, variables: Sequence[Variable], positions: Array, intervals: Array) -> None:
    """Each variable's position and interval, `(2, variables)`, on a bar that is its range. A ring marks its start."""
    for row, (variable, position, ends) in enumerate(zip(variables, positions, intervals.T, strict=True)):
        axes.plot([0, 1], [row, row], color="#e4e7eb", linewidth=7, solid_capstyle="butt")
        axes.plot(ends, [row, row], color=COLORS[5], linewidth=7, solid_capstyle="butt")
        axes.plot(variable.start, row, "o", color=MEASURED, markerfacecolor="none", markersize=8, markeredgewidth=0.6)
        axes.plot(position, row, "o", color=MEASURED, markersize=5)
        for place, end, side in ((-0.03, variable.span.low, "right"), (1.03, variable.span.high, "left")):
            axes.text(place, row, cell_text(float(end)), ha=side, va="center", fontsize=8, color="#52606d")
    axes.set(xlim=(-0.17, 1.17), xticks=[], ylim=(len(variables) - 0.5, -0.5), title="value within its range")
    axes.set_yticks(range(len(variables)), [f"{number}. {v.label}" for number, v in enumerate(variables, 1)])
    axes.spines[:].set_visible(False)


def parameters(fit: Fit) -> Figure:
    """Each variable within its range, beside the correlation matrix."""
    variables = fit.objective.variables
    count = len(variables)
    figure = new_figure(WIDTH if count > 1 else WIDTH / 2, max(0.9 + 0.4 * count, 1.6))
    left, *right = figure.subplots(1, min(count, 2), sharey=True, squeeze=False)[0]
    for axes in right:
        _correlations(axes, fit)
    ends = [variable.span.position(pair) for variable, pair in zip(variables, fit.intervals.T, strict=True)]
    within_ranges(left, variables, fit.best.position, np.transpose(ends))
    return figure


def _correlations(axes: Axes, fit: Fit) -> None:
    correlation = fit.correlation
    count = len(correlation)
    shown = np.where(np.eye(count, dtype=bool), np.nan, correlation)
    image = axes.imshow(shown, cmap="RdBu_r", vmin=-1, vmax=1, aspect="auto")
    axes.set_xticks(range(count), [str(number) for number in range(1, count + 1)])
    axes.set_title("correlation")
    if count > _MOST_NUMBERED:
        axes.tick_params(axis="x", labelsize=6, color=MUTED)
        axes.figure.colorbar(image, ax=axes)
        return
    for row, column in np.argwhere(np.isfinite(shown)):
        value = correlation[row, column]
        color = "white" if abs(value) > 0.6 else MEASURED
        axes.text(column, row, f"{round(value, 2) + 0:.2f}", ha="center", va="center", fontsize=8, color=color)
