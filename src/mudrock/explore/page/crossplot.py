"""The crossplot: the rows, modelled and measured, over a template."""

from collections.abc import Sequence
from html import escape

import numpy as np
from bokeh.layouts import column, row
from bokeh.models import BoxSelectTool, ColumnDataSource, HoverTool, LabelSet, LassoSelectTool, WheelZoomTool

from mudrock.checks import Array, Mask
from mudrock.errors import InputError
from mudrock.explore.numbers.crossplot import PLANES, Line, best_plane, points, template
from mudrock.explore.numbers.tracks import Tracks
from mudrock.explore.page.plots import PICKED, SELECTED, Extent, caption, chooser, plot
from mudrock.explore.session import Session
from mudrock.report.figures.style import COLORS, MEASURED, MODEL

FIELDS = ["x_model", "y_model", "x_measured", "y_measured"]
_FAMILIES = (COLORS[2], COLORS[3])
_LABEL = ("x", "y", "text", "color", "baseline")
_MANY = 300
_ROOM = 0.08  # The share of the plot that a label takes.


class Crossplot:
    """Its points are the `FIELDS` of a shared source. Menus choose its axes, and the two names that are swept."""

    def __init__(self, source: ColumnDataSource, names: Sequence[tuple[str, str]], swept: Sequence[str]) -> None:
        self._source, self._note = source, caption(visible=False)
        self.plane = chooser(options=list(PLANES), value=next(iter(PLANES)), name="plane")
        self.sweeps = [chooser(options=list(names), value=name, name=f"sweep {i}") for i, name in enumerate(swept)]
        for menu, color in zip(self.sweeps, _FAMILIES, strict=False):
            menu.stylesheets = [*menu.stylesheets, f".bk-input {{ border-left: 4px solid {color}; }}"]
        self.plot = made = plot("reset,pan", name="crossplot", min_border_left=56)
        self.extent = Extent(made)
        self._lines = ColumnDataSource({"xs": [], "ys": [], "color": [], "tip": []}, name="template")
        self._labels = ColumnDataSource({key: [] for key in _LABEL})
        self._pick = ColumnDataSource({"x": [], "y": []})
        self._dots = [
            made.scatter(f"x_{kind}", f"y_{kind}", source=source, fill_color=color, line_color=None)
            for kind, color in (("measured", MEASURED), ("model", MODEL))
        ]
        for dots, edge in zip(self._dots, (MEASURED, None), strict=True):
            dots.nonselection_glyph = None
            dots.selection_glyph = dots.glyph.clone(fill_color=SELECTED, line_color=edge, line_width=0.5, size=5)
        lines = made.multi_line("xs", "ys", source=self._lines, color="color", line_width=1.2)
        made.scatter("x", "y", source=self._pick, size=12, fill_color=None, line_color=PICKED, line_width=2)
        style = {"text_color": "color", "text_font_size": "10px", "text_baseline": "baseline"}
        made.add_layout(LabelSet(x="x", y="y", text="text", source=self._labels, **style))
        lasso = LassoSelectTool(renderers=self._dots, continuous=False)
        box, zoom = BoxSelectTool(renderers=self._dots), WheelZoomTool()
        made.add_tools(lasso, box, zoom, HoverTool(tooltips=[("template", "@tip")], renderers=[lines], visible=False))
        made.toolbar.update(active_drag=lasso, active_scroll=zoom)
        menus = row(*self.sweeps, sizing_mode="stretch_width")
        self.layout = column(self.plane, menus, self._note, made, sizing_mode="stretch_both")

    def arrange(self, tracks: Tracks) -> None:
        """Suit the plot to another table, or to another sweep."""
        if not tracks.swept:
            self.plane.value = best_plane(tracks)
        many = len(tracks.rows) >= _MANY
        for dots in self._dots:
            dots.glyph.update(size=3 if many or tracks.swept else 6, fill_alpha=0.35 if many else 0.8)
        self.extent.forget()

    def fields(self, session: Session, tracks: Tracks) -> dict[str, Array]:
        """The `FIELDS`, under which the template is drawn."""
        found = points(tracks, self.plane.value)
        self.plot.xaxis.axis_label, self.plot.yaxis.axis_label = (axis.title for axis in PLANES[self.plane.value])
        try:
            lines = template(session, tracks.run, self.plane.value)
            self._note.visible = False
        except InputError as error:
            lines = []
            self._note.update(
                text=escape(f"No template: {str(error).partition('. ')[0].rstrip('.')}."[:200]), visible=True
            )
        self.extent.include(*([found[f"{axis}_model"], found[f"{axis}_measured"]] for axis in "xy"))
        xs, ys = [line.x for line in lines], [line.y for line in lines]
        if lines and len(tracks.rows) < _MANY:  # A well's own points say better where to look.
            self.extent.include(*(np.nanpercentile(np.concatenate(each), [0, 97]) for each in (xs, ys)))
        tips = [f"{session.swept[line.family]} = {line.label}" for line in lines]
        self._lines.data = {"xs": xs, "ys": ys, "color": [_FAMILIES[line.family] for line in lines], "tip": tips}
        self._label(lines)
        return {name: values.astype(np.float32) for name, values in found.items()}

    def _label(self, lines: Sequence[Line]) -> None:
        """At an end of what is seen of each line, if there is room there."""
        labels: list[tuple[float, float, str, str, str]] = []
        width, height = (_ROOM * size for size in self.extent.size())
        for family, text, x, y in lines:
            seen = np.flatnonzero(self.extent.holds(x, y))
            for end in seen[[family - 1, -family]] if seen.size else ():
                if all(abs(x[end] - other[0]) > width or abs(y[end] - other[1]) > height / 2 for other in labels):
                    labels.append((x[end], y[end], text, _FAMILIES[family], ("bottom", "top")[family]))
                    break
        self._labels.data = {key: [label[index] for label in labels] for index, key in enumerate(_LABEL)}

    def pick(self, chosen: Mask) -> None:
        """Ring the model at these points of the source."""
        self._pick.data = {axis: self._source.data[f"{axis}_model"][chosen] for axis in "xy"}

    def nearest(self, x: float, y: float) -> int | None:
        """The point of the source, modelled or measured, that looks nearest to a place."""
        data = self._source.data
        xs, ys = (np.array([data[f"{axis}_model"], data[f"{axis}_measured"]]) for axis in "xy")
        width, height = self.extent.size()
        distance = np.fmin.reduce(np.hypot((xs - x) / width, (ys - y) / height))
        return int(np.nanargmin(distance)) if np.isfinite(distance).any() else None
