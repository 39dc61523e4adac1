"""Figures in the house style. They use neither pyplot nor Matplotlib's global settings."""

from __future__ import annotations

import io
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text

from mudrock.errors import InputError
from mudrock.report.figures.charts import COLORS as COLORS
from mudrock.report.figures.charts import MEASURED as MEASURED
from mudrock.report.figures.charts import MODEL as MODEL
from mudrock.report.figures.charts import MUTED as MUTED

WIDTH = 10.5
"""Of a report, in inches."""
_FORMATS = ("png", "svg", "pdf")


class _HouseFigure(Figure):
    def add_subplot(self, *args: Any, **kwargs: Any) -> Any:
        axes: Axes = super().add_subplot(*args, **kwargs)
        axes.set_prop_cycle(color=list(COLORS))
        axes.set_axisbelow(True)
        axes.tick_params(labelsize=9, color=MUTED, grid_color="#e4e7eb")
        axes.title.set_fontsize(11)
        for spine in axes.spines.values():
            spine.set_color(MUTED)
        return axes

    def savefig(self, *args: Any, **kwargs: Any) -> None:
        # A dollar sign in a user's column name is not mathematics. Matplotlib's own tick labels, such as powers of
        # ten, are: they are told apart by their wrapper.
        for axes in self.axes:
            # Tick labels are made on demand: ask for them, so that they are found below.
            axes.get_xticklabels()
            axes.get_yticklabels()
        for text in self.findobj(Text):
            if "$" in text.get_text() and not text.get_text().startswith(r"$\mathdefault{"):
                text.set_parse_math(False)
        super().savefig(*args, **kwargs)

    def _repr_png_(self) -> bytes:
        """A notebook knows how to show a figure only once pyplot has been used."""
        picture = io.BytesIO()
        self.savefig(picture, format="png", dpi=100)
        return picture.getvalue()


def new_figure(width: float, height: float) -> Figure:
    """An empty figure of this size in inches, laid out automatically."""
    figure = _HouseFigure(figsize=(width, height), layout="constrained", facecolor="white")
    FigureCanvasAgg(figure)
    return figure


def figure_and_axes(axes: Axes | None, width: float, height: float) -> tuple[Figure, Axes]:
    """The caller's axes and their figure, or new ones of this size."""
    if axes is None:
        axes = new_figure(width, height).add_subplot()
    if not isinstance(axes, Axes):
        raise InputError(f"ax must be one Matplotlib Axes, not {axes!r:.60}.")
    return axes.figure.figure, axes


def picture_format(path: str | Path) -> str:
    """The format of a picture to be written, refused if its name gives none. Call it before long work."""
    kind = Path(path).suffix.lower().lstrip(".")
    if kind not in _FORMATS:
        raise InputError(f"{path}: a picture's name must end in .png, .svg or .pdf.")
    return kind


def save_figure(figure: Figure, path: str | Path) -> None:
    """Write a PNG, SVG or PDF file, whole or not at all."""
    from mudrock.io.output import written_whole

    kind = picture_format(path)
    with written_whole(Path(path)) as temporary:
        figure.savefig(temporary, format=kind, dpi=150)
