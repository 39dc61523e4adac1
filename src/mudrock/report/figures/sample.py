"""The pictures of a sample: a posterior's corner plot and traces, and the marginals of the closest draws."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from mudrock.checks import Array
from mudrock.inversion.fit.objective import Objective
from mudrock.inversion.rows.ranges import Range
from mudrock.inversion.sampling.closest import Closest
from mudrock.inversion.sampling.posterior import Posterior
from mudrock.report.figures.fit import within_ranges
from mudrock.report.figures.style import COLORS, MEASURED, MODEL, MUTED, WIDTH, figure_and_axes, new_figure

MOST_DRAWN = 12
MOST_ROWS, MOST_ACROSS = 6, 4
_MOST_COLUMNS = 60
_BINS = 40


def sample_figure(sample: Posterior | Closest, ax: Axes | None = None) -> Figure:
    """The main figure of a sample's report; or in one pair of axes, the draws' median and p10 to p90 interval."""
    if ax is None:
        return corner(sample) if isinstance(sample, Posterior) else marginals(sample)
    figure, variables = figure_and_axes(ax, 0, 0)[0], sample.objective.variables
    kept = (
        sample.chains.positions
        if isinstance(sample, Posterior)
        else sample.positions[sample.kept[np.isfinite(sample.residuals)]]
    )
    percentiles = np.percentile(kept.reshape(-1, len(variables)), [50, 10, 90], axis=0)
    within_ranges(ax, variables, percentiles[0], percentiles[1:])
    return figure


def _scale(axes: Axes, which: str, span: Range, ends: Array) -> None:
    """Set one axis to these ends, with plain numbers on a logarithmic scale too."""
    wide = span.log and ends[1] > 4 * ends[0]
    axes.set(**{f"{which}scale": "log" if span.log else "linear", f"{which}lim": tuple(ends)})
    axis = getattr(axes, f"{which}axis")
    steps = (1,) if wide and ends[1] > 200 * ends[0] else (1, 3) if wide and ends[1] > 15 * ends[0] else (1, 2, 5)
    axis.set_major_locator(LogLocator(subs=steps) if wide else MaxNLocator(4))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:.6g}"))
    axis.set_minor_formatter(NullFormatter())


def corner(posterior: Posterior) -> Figure:
    """Histograms on the diagonal, and densities of pairs below it."""
    from scipy.ndimage import gaussian_filter

    variables = posterior.objective.variables[:MOST_DRAWN]
    count, best = len(variables), posterior.fit.values
    draws = posterior.chains.positions.reshape(-1, len(best))
    edges = [
        np.linspace(low, max(high, low + 1e-9), _BINS + 1) for low, high in np.percentile(draws, [0.1, 99.9], axis=0).T
    ]
    size = min(WIDTH, 1.5 + 2 * count)
    figure = new_figure(size, size)
    grid = figure.add_gridspec(count, count)
    for row, column in np.argwhere(np.tri(count)).tolist():
        axes, across, up = figure.add_subplot(grid[row, column]), variables[column], variables[row]
        x, y = across.span.value(edges[column]), up.span.value(edges[row])
        if row == column:
            axes.stairs(np.histogram(draws[:, row], edges[row])[0], x, fill=True, color=COLORS[5])
            for end in across.span.value(np.percentile(draws[:, row], [10, 90])):
                axes.axvline(end, color=MEASURED, linewidth=0.7, linestyle="--")
            axes.axvline(best[row], color=MODEL, linewidth=1.2)
            axes.set_yticks([])
        else:
            counts = np.histogram2d(draws[:, row], draws[:, column], (edges[row], edges[column]))[0]
            counts = gaussian_filter(counts, 1)
            ranked = np.sort(counts.ravel())[::-1]
            levels = np.unique(ranked[np.searchsorted(ranked.cumsum(), np.array([0.8, 0.5]) * ranked.sum())])
            axes.pcolormesh(x, y, counts, cmap="Blues", vmin=0, vmax=1.3 * counts.max())
            axes.contour((x[1:] + x[:-1]) / 2, (y[1:] + y[:-1]) / 2, counts, levels, colors=MEASURED, linewidths=0.6)
            axes.plot(best[column], best[row], "o", color=MODEL, markersize=4)
            _scale(axes, "y", up.span, y[[0, -1]])
        _scale(axes, "x", across.span, x[[0, -1]])
        small = 9 if count < 6 else 7
        axes.tick_params(labelbottom=row == count - 1, labelleft=column == 0, labelsize=small)
        axes.tick_params(axis="x", labelrotation=60 if count > 4 else 0)
        if row == count - 1:
            axes.set_xlabel(across.label.replace("_", "\n", count > 5), fontsize=small + 1)
        if column == 0 and row:
            axes.set_ylabel(up.label.replace("_", "\n", count > 5), fontsize=small + 1)
    return figure


def traces(posterior: Posterior) -> Figure:
    """Each variable along a few chains."""
    variables = posterior.objective.variables[:MOST_DRAWN]
    values = posterior.objective.values(posterior.chains.positions[:, :4])
    across = min(len(variables), 3)
    down = -(-len(variables) // across)
    figure = new_figure(WIDTH, 0.4 + 1.7 * down)
    for index, variable in enumerate(variables):
        axes, own = figure.add_subplot(down, across, index + 1), values[:, :, index]
        axes.plot(own, linewidth=0.5, alpha=0.8)
        _scale(axes, "y", variable.span, np.array([own.min(), max(own.max(), own.min() + 1e-9)]))
        axes.set(title=variable.label, xlabel="step" if index >= len(variables) - across else "")
    return figure


def _along(objective: Objective) -> tuple[str, Array]:
    """What the rows are drawn against: depth, or else porosity or the first input that varies, or their number."""
    samples = objective.samples
    inputs = sorted(samples.values.items(), key=lambda item: item[0] != "porosity")
    if len(objective.observations.sources) == 1 and samples.depth is not None:
        inputs.insert(0, ("depth", samples.depth))
    usable = (item for item in inputs if item[1].ndim and np.isfinite(item[1]).all() and np.ptp(item[1]))
    return next(usable, ("row", np.arange(1.0, samples.size + 1)))


def marginals(closest: Closest) -> Figure:
    """A column for each measurement: its values, then each variable's marginal distribution in every row."""
    objective = closest.objective
    variables, columns = objective.variables[:MOST_ROWS], np.flatnonzero(closest.found.any(axis=0))[:MOST_ACROSS]
    name, along = _along(objective)
    places = np.unique(along)
    if len(places) > _MOST_COLUMNS:
        places = np.linspace(places[0], places[-1], _MOST_COLUMNS)
    half = np.diff(places) / 2 if len(places) > 1 else np.array([0.5])
    edges = np.concatenate([[places[0] - half[0]], (places[1:] + places[:-1]) / 2, [places[-1] + half[-1]]])
    spans = []
    for number, variable in enumerate(variables):
        low, high = np.nanmin(closest.values(number)), np.nanmax(closest.values(number))
        # Logarithmic wherever the draws kept span decades, as aspect ratios do.
        decades = variable.span.log or (variable.span.low > 0 and high > 15 * low)
        spans.append(Range(low, max(high, low + 1e-9), bool(decades)))
    size = 4 if len(along) < 300 else 1
    figure = new_figure(min(WIDTH, 5.5 * len(columns)), 2.6 + 3 * len(variables))
    panels = figure.subplots(len(variables) + 1, len(columns), sharex=True, squeeze=False)
    for index, (top, *below) in zip(columns, panels.T, strict=True):
        observed, residuals = objective.observed[:, index], closest.residuals[:, :, index]
        rows, reached = closest.found[:, index], closest.reached[:, index]
        ends = (observed + np.fmin.reduce(residuals), observed + np.fmax.reduce(residuals))
        top.vlines(along, *ends, color=COLORS[5], linewidth=size, label="draws kept")
        top.plot(along, observed, "o", color=MEASURED, markersize=size, label="measured")
        unit = objective.model.unit(objective.outputs[index])
        top.set(title=objective.names[index], ylabel=unit)
        top.legend(frameon=False, fontsize=8)
        for number, (axes, variable) in enumerate(zip(below, variables, strict=True)):
            values = closest.values(number)[:, :, index]
            known = np.isfinite(values)
            span = spans[number]
            bins = span.value(np.linspace(0, 1, _BINS // 2 + 1))
            counts = np.histogram2d(values[known], np.broadcast_to(along, values.shape)[known], (bins, edges))[0]
            density = counts / np.diff(variable.span.position(bins))[:, None]
            axes.pcolormesh(edges, bins, density / np.maximum(density.max(axis=0), 1e-300), cmap="Blues", vmax=1.5)
            axes.plot(along[reached], values[0, reached], "o", color=MODEL, markersize=size)
            axes.plot(along[rows & ~reached], values[0, rows & ~reached], "x", color=MEASURED, markersize=size + 1)
            _scale(axes, "y", span, span.value([0, 1]))
            axes.set_ylabel(variable.label)
            axes.grid(True, color=MUTED, alpha=0.3)
        below[-1].set_xlabel(name)
        below[-1].xaxis.set_major_locator(MaxNLocator(5))
    return figure
