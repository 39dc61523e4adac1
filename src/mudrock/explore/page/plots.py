"""What the page's plots share: their look, axes that hold still, and text that stays text."""

import re
from html import escape
from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource, DataRange1d, Div, Select
from bokeh.plotting import figure

from mudrock.checks import Array, Mask
from mudrock.report.figures.style import COLORS, MUTED

SELECTED, PICKED, QUIET = COLORS[5], COLORS[0], "#52606d"
_COMPACT = ".bk-input { min-height: 24px; padding: 0 18px 0 6px; font-size: 12px; border-color: #d9dee4; }"


def plain(text: str) -> str:
    """Text for a plot or a slider, in which Bokeh finds no TeX: an invisible joiner breaks each delimiter."""
    return re.sub(r"(\$(?=\$)|\\(?=[(\[]))", "\\1\u2060", text)


def tinted(text: str, color: str) -> str:
    """The HTML of some text in a colour."""
    return f'<span style="color: {color}">{escape(text)}</span>'


def caption(**keywords: Any) -> Div:
    """A line of HTML, all of whose text must have been escaped."""
    styles = {"font-size": "12px", "color": QUIET, "overflow": "hidden"} | keywords.pop("styles", {})
    return Div(disable_math=True, styles=styles, **{"sizing_mode": "stretch_width", "margin": (2, 5)} | keywords)


def chooser(**keywords: Any) -> Select:
    """A small menu."""
    styles = {"min-width": "0"}
    return Select(sizing_mode="stretch_width", margin=(2, 3), stylesheets=[_COMPACT], styles=styles, **keywords)


def plot(tools: str = "pan,wheel_zoom,reset", **keywords: Any) -> Any:
    """An empty plot that fills its place."""
    made = figure(sizing_mode="stretch_both", tools=tools, min_width=60, min_height=120, **keywords)
    made.toolbar.update(logo=None, autohide=True)
    made.update(toolbar_inner=True, toolbar_location="above", outline_line_color="#d9dee4", min_border=6)
    for axis in made.axis:
        axis.update(
            axis_line_color=MUTED,
            major_tick_line_color=MUTED,
            minor_tick_line_color=None,
            axis_label_text_font_style="normal",
            axis_label_text_font_size="12px",
            axis_label_standoff=2,
        )
    made.grid.grid_line_color = "#eef1f4"
    return made


class Extent:
    """Has a plot's axes grow to take in what it is shown, and never shrink.

    Axes that followed a curve would make it seem to stand still while a slider moves it.
    """

    def __init__(self, owner: Any, axes: str = "xy") -> None:
        self._corners = ColumnDataSource({"x": [], "y": []})
        self.marks = owner.scatter("x", "y", source=self._corners, color=None)
        self._ranges: list[DataRange1d] = [getattr(owner, f"{axis}_range") for axis in axes]
        for span in self._ranges:
            span.update(renderers=[self.marks], default_span=0.2)
        self.forget()

    def forget(self) -> None:
        """Start afresh with whatever is shown next, and leave any zoom."""
        self._ends: dict[str, list[float]] = {"x": [], "y": []}
        for span in self._ranges:  # A zoomed range ignores new data until one of its settings changes.
            span.default_span += 1e-9

    def include(self, x: Any, y: Any) -> None:
        """Take in these values, but for the few wildest of many."""
        for axis, given in (("x", x), ("y", y)):
            values: Array = np.ravel(given)
            if (values := values[np.isfinite(values)]).size:
                trimmed = 0.5 if values.size > 1000 else 0
                ends = [*np.percentile(values, [trimmed, 100 - trimmed]).round(6).tolist(), *self._ends[axis]]
                self._ends[axis] = [min(ends), max(ends)]
        corners = {axis: ends or [0.0, 1.0] for axis, ends in self._ends.items()}
        if corners != self._corners.data:
            self._corners.data = corners

    def size(self) -> list[float]:
        """The width and the height that are taken in."""
        return [float(np.ptp(self._corners.data[axis])) or 1.0 for axis in "xy"]

    def holds(self, x: Array, y: Array) -> Mask:
        """Which places are taken in."""
        (left, right), (bottom, top) = (self._corners.data[axis] for axis in "xy")
        return (left <= x) & (x <= right) & (bottom <= y) & (y <= top)
