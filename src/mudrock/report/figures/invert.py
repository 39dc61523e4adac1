"""The figures of an inversion to porosity, clay and fluid."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from mudrock.checks import Array
from mudrock.inversion.facies.posterior import BANDED, Posterior
from mudrock.inversion.facies.prior import PROPERTIES, Facies
from mudrock.inversion.facies.scoring import LeftOut
from mudrock.report.figures.charts import Downhole, Logs, Track
from mudrock.report.figures.panels import color, panels, with_legend
from mudrock.report.figures.style import MEASURED, MODEL, MUTED

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_AXES = ("P impedance (km/s·g/cm³)", "Vp/Vs")
_MOST_POINTS = 3000


def _shade(number: int) -> str:
    """Pay is orange, shale green and brine sand blue."""
    return color((1, 2, 0)[number] if number < 3 else number)


def crossplot(posterior: Posterior, attributes: Array | None) -> Figure:
    """The prior's rocks by facies, and beside them the likeliest facies everywhere, under the samples."""
    from matplotlib.colors import to_rgb

    figure, plots = panels(_AXES, _AXES)
    rocks, random = posterior.rocks, np.random.default_rng(0)
    drawn = random.choice(len(rocks.weight), _MOST_POINTS, p=rocks.weight / rocks.weight.sum())
    shades = np.array([to_rgb(_shade(number)) for number in range(len(posterior.facies))])
    impedance, ratio = np.exp(rocks.attributes[drawn]).T
    plots[0].scatter(impedance, ratio, s=4, c=shades[rocks.facies[drawn]], linewidths=0)
    for each, shade in zip(posterior.facies, shades, strict=True):
        plots[0].plot([], [], "o", color=shade, label=each.label)
    seen = np.empty((0, 2)) if attributes is None else attributes[np.isfinite(attributes).all(axis=1)]
    seen = seen[:: len(seen) // _MOST_POINTS + 1]
    low, high = np.quantile(np.concatenate([rocks.attributes[drawn], seen]), [0.002, 0.998], axis=0)
    x, y = np.linspace(low - 2 * posterior.error, high + 2 * posterior.error, 160).T
    chances = posterior.at(np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2))[:, len(BANDED) :]
    chances = np.nan_to_num(chances)
    tint = 1 - 0.6 * chances.max(axis=1, keepdims=True) ** 2 * (1 - shades[chances.argmax(axis=1)])
    plots[1].pcolormesh(np.exp(x), np.exp(y), tint.reshape(len(y), len(x), 3), shading="nearest")
    if len(seen):
        plots[1].plot(*np.exp(seen).T, ".", color=MEASURED, markersize=1.5, alpha=0.5, label="the inverted samples")
    for plot, title in zip(plots, ("The prior's rocks", "The likeliest facies"), strict=True):
        plot.set(title=title, xlim=np.exp(x[[0, -1]]), ylim=np.exp(y[[0, -1]]))
    return with_legend(figure, plots)


def tracks(depth: Array, outputs: Any, facies: Sequence[Facies], logged: Array | None = None) -> Logs:
    """Each property with its band, over its log if there is one, and the probabilities. Depth is along the hole."""
    label = "row" if np.isnan(depth).all() else "measured depth (m)"
    hole = Downhole(np.arange(1.0, len(depth) + 1) if label == "row" else depth, np.isfinite(outputs[:, 0]))
    drawn = []
    for number, name in enumerate(PROPERTIES):
        middle, low, high = outputs[:, 3 * number : 3 * number + 3].T
        log = [] if logged is None else [hole.line(logged[:, number], MEASURED, "logged")]
        series = [hole.band(low, high), *log, hole.line(middle, MODEL, "inverted")]
        drawn.append(Track(f"{name.replace('_', ' ')} (v/v)", series))
    chances = [hole.line(outputs[:, len(BANDED) + n], _shade(n), each.label) for n, each in enumerate(facies)]
    return Logs(label, [*drawn, Track("probability", chances[::-1], limits=(0, 1))])


def facies_checks(left_out: LeftOut, facies: Sequence[Facies]) -> Figure:
    """The confusion matrix and the reliability curves of one well."""
    figure, plots = panels(("Likeliest facies", "Logged facies"), ("Probability given", "Share of the rows"))
    counts, labels = left_out.confusion(), [each.label for each in facies]
    shares = counts / np.maximum(counts.sum(axis=1, keepdims=True), 1)
    plots[0].imshow(shares, cmap="Blues", vmin=0, vmax=1.6, aspect="auto")
    for (row, column), count in np.ndenumerate(counts):
        plots[0].text(column, row, f"{count:,}", ha="center", va="center")
    plots[0].set_xticks(range(len(labels)), labels)
    plots[0].set_yticks(range(len(labels)), labels)
    plots[0].grid(False)
    plots[1].plot([0, 1], [0, 1], color=MUTED, linestyle="--")
    for number, name in enumerate(labels):
        plots[1].plot(*left_out.reliability(number), "o-", color=_shade(number), markersize=4, label=name)
    return with_legend(figure, plots)
