"""Logs and simple charts as plain numbers. A page draws them itself, and `drawing` gives them to Matplotlib.

Nothing here imports Matplotlib, which would take longer than the rest of a run's report.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import cycle
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mudrock.checks import Array, Mask

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLORS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
MODEL, MEASURED, MUTED = COLORS[1], "#1f2933", "#9aa5b1"
FEW_DOTS = 300
"""Fewer dots than this are drawn large."""
_FLAG_COLORS = ("#b42318", "#0072B2", "#E69F00", "#CC79A7", "#009E73", "#000000", "#56B4E9", "#8c6d31", "#6a3d9a")

Zone = tuple[str, float, float]
"""A name, a top and a base, in the unit of the logs' depth."""


class Series(NamedTuple):
    """`x` holds one array, or the two sides of a band. `y` is depth in a log. A flag is drawn where x is known."""

    kind: Literal["line", "dots", "band", "flag"]
    label: str
    color: str
    y: Array
    x: tuple[Array, ...]
    dashed: bool = False


class Track(NamedTuple):
    """Curves on one scale. Without `limits`, the scale holds them all. `width` is relative to the other tracks'."""

    label: str
    series: Sequence[Series]
    log: bool = False
    limits: tuple[float, float] | None = None
    width: float = 1

    def scaled(self, values: Array) -> Array:
        """Values as they are spaced across the track."""
        return np.log10(np.where(values > 0, values, np.nan)) if self.log else values

    def span(self) -> tuple[float, float]:
        """The scaled values at its left and right edges."""
        if self.limits is not None:
            low, high = self.scaled(np.array(self.limits)).tolist()
            return low, high
        return span_of(self.scaled(side) for each in self.series for side in each.x)


class Logs(NamedTuple):
    """Tracks side by side. `label` names the depth that they share."""

    label: str
    tracks: Sequence[Track]

    def span(self) -> tuple[float, float]:
        """The first and the last depth."""
        return span_of((each.y for track in self.tracks for each in track.series), margin=0)


class Chart(NamedTuple):
    """Series on a pair of axes. With `agreement` the axes are alike, and the line y = x is drawn."""

    x_label: str
    y_label: str
    series: Sequence[Series]
    agreement: bool = False

    def spans(self) -> tuple[tuple[float, float], tuple[float, float]]:
        """The ends of the x axis and of the y axis."""
        known = [np.isfinite(each.x[0] + each.y) for each in self.series]
        x = [each.x[0][rows] for each, rows in zip(self.series, known, strict=True)]
        y = [each.y[rows] for each, rows in zip(self.series, known, strict=True)]
        return (span_of(x + y), span_of(x + y)) if self.agreement else (span_of(x), span_of(y))


def span_of(arrays: Iterable[Array], margin: float = 0.05, tail: float = 0) -> tuple[float, float]:
    """Limits that hold these values, but for the share `tail` at each end of each array. They are never equal."""
    ends: list[float] = []
    for values in arrays:
        if (known := values[np.isfinite(values)]).size:
            ends += [*np.quantile(known, [tail, 1 - tail])] if tail * known.size >= 1 else [known.min(), known.max()]
    low, high = float(min(ends, default=0)), float(max(ends, default=1))
    room = margin * (high - low) if high - low > 1e-9 * abs(high) else 0.05 * abs(high) or 0.5
    return low - room, high + room


def depth_order(depth: Array, wanted: Mask | None = None) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The rows by depth, from the first that is `wanted` to the last, and the places in that order of the gaps."""
    order = np.argsort(depth, kind="stable")
    if wanted is not None and (kept := np.flatnonzero(wanted[order])).size:
        order = order[kept[0] : kept[-1] + 1]
    # A line drawn across missing depths would pass for data.
    steps = np.diff(depth[order])
    widest = 20 * np.median(steps[steps > 0]) if (steps > 0).sum() >= 200 else np.inf
    return order, 1 + np.flatnonzero(steps > widest)


class Downhole:
    """Makes series from a table's rows: in order of depth, and broken where depths are missing.

    They run from the first row that is `wanted` to the last. Of a very long table, at most `most` rows are taken.
    """

    def __init__(self, depth: Array, wanted: Mask | None = None, most: int = 100_000) -> None:
        rows = np.arange(0, len(depth), max(1, -(-len(depth) // most)))
        order, self._gaps = depth_order(depth[rows], None if wanted is None else wanted[rows])
        self._rows = rows[order]
        self.depth = self._sorted(depth)

    def _sorted(self, values: Array) -> Array:
        return np.insert(np.asarray(values, dtype=float)[self._rows], self._gaps, np.nan)

    def line(self, values: Array, color: str, label: str = "") -> Series:
        """A curve."""
        return Series("line", label, color, self.depth, (self._sorted(values),))

    def band(self, low: Array, high: Array, color: str = MODEL, label: str = "") -> Series:
        """The area between two curves."""
        return Series("band", label, color, self.depth, (self._sorted(low), self._sorted(high)))

    def flags(self, causes: Mapping[str, Mask]) -> list[Track]:
        """A narrow track in which each cause has a colour, or none if no row that is drawn has a flag."""
        marks = {cause: self._sorted(np.where(rows, 0.5, np.nan)) for cause, rows in causes.items()}
        # The commonest is drawn first, so that it hides no rare one.
        drawn = sorted((c for c in marks if np.isfinite(marks[c]).any()), key=lambda c: np.isnan(marks[c]).sum())
        series = [Series("flag", c, color, self.depth, (marks[c],)) for c, color in zip(drawn, cycle(_FLAG_COLORS))]
        return [Track("flags", series, limits=(0, 1), width=0.25)] if series else []


def keys(logs: Logs) -> tuple[list[list[Series]], list[Series]]:
    """The series to name in the head of each track, and those for one legend: flags, and names that tracks share."""
    named = [{s.label: s for s in track.series if s.label and s.kind != "flag"} for track in logs.tracks]
    counts = Counter(label for names in named for label in names)
    shared = {label: each for names in named for label, each in names.items() if counts[label] > 1}
    flags = [each for track in logs.tracks for each in track.series if each.kind == "flag"]
    return [[each for label, each in names.items() if label not in shared] for names in named], [
        *shared.values(),
        *flags,
    ]
