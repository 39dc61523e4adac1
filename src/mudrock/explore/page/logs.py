"""The log tracks: the model over the measurements, on one depth axis."""

from typing import Any

import numpy as np
from bokeh.layouts import column, row
from bokeh.models import BoxSelectTool, ColumnDataSource, DataRange1d, HoverTool, LabelSet, PanTool, Span, WheelZoomTool

from mudrock.checks import Array
from mudrock.explore.numbers.tracks import Tracks
from mudrock.explore.page.plots import PICKED, QUIET, SELECTED, Extent, chooser, plain, plot
from mudrock.report.figures.style import MEASURED, MODEL, MUTED

_TRACKS = 4
_FEW = 200
_KINDS = ("model", "measured", "p10", "p90")
FIELDS = ["position", *(f"{kind}{index}" for index in range(_TRACKS) for kind in (*_KINDS, "mark"))]


class _Track:
    def __init__(self, index: int, source: ColumnDataSource, depths: DataRange1d, tops: ColumnDataSource) -> None:
        self.index, self.menu = index, chooser(name=f"track {index}")
        self.plot = made = plot("reset", y_range=depths, x_axis_location="above", name=f"log {index}")
        made.xaxis.ticker.desired_num_ticks = 3
        made.yaxis.visible = not index
        made.yaxis.formatter.use_scientific = False
        self.extent = Extent(made, "x")
        made.hspan("top", source=tops, color=MUTED)
        style: dict[str, Any] = {"y": "position", "source": source}
        self.bands = [made.line(f"{end}{index}", color=MODEL, alpha=0.2, **style) for end in ("p10", "p90")]
        ends = (f"p10{index}", "position", f"p90{index}", "position")
        self.bars = made.segment(*ends, source=source, color=MODEL, alpha=0.3, line_width=2)
        colors = {"measured": MEASURED, "model": MODEL}
        self.lines = [made.line(f"{kind}{index}", color=color, **style) for kind, color in colors.items()]
        self.dots = [made.scatter(f"{kind}{index}", color=color, size=5, **style) for kind, color in colors.items()]
        for renderer in (*self.bands, self.bars, *self.lines, *self.dots):
            renderer.update(selection_glyph=None, nonselection_glyph=None)
        # These are unseen until they are selected.
        marks = made.scatter(f"mark{index}", color=None, size=5, selection_color=SELECTED, **style)
        self.pick = Span(dimension="width", line_color=PICKED, line_width=1.5, line_dash="dashed")
        made.add_layout(self.pick)
        tips = [("at", "@position{0.[000]}"), *((kind, f"@{kind}{index}{{0.[0000]}}") for kind in colors)]
        select, zoom = BoxSelectTool(dimensions="height", renderers=[marks]), WheelZoomTool(dimensions="height")
        hover = HoverTool(tooltips=tips, renderers=[marks], limit=1, visible=False)
        made.add_tools(PanTool(dimensions="height"), select, zoom, hover)
        made.toolbar.update(active_drag=select, active_scroll=zoom)
        made.toolbar_location = "right"


class Logs:
    """Four tracks, each with a menu of what it shows. Their points are the `FIELDS` of a shared source."""

    def __init__(self, source: ColumnDataSource) -> None:
        self._depths = DataRange1d(flipped=True, range_padding=0.02)
        self._tops = ColumnDataSource({"top": [], "name": []})
        self.tracks = [_Track(index, source, self._depths, self._tops) for index in range(_TRACKS)]
        first = self.tracks[0].plot
        self._extent = Extent(first, "y")
        names = {"text": "name", "text_font_size": "10px", "text_baseline": "top", "text_color": QUIET}
        ground = {"background_fill_color": "white", "background_fill_alpha": 0.8}
        first.add_layout(LabelSet(x=3, x_units="screen", y="top", source=self._tops, **names, **ground))
        columns = [column(track.menu, track.plot, sizing_mode="stretch_both") for track in self.tracks]
        for index, each in enumerate(columns):
            each.styles = {"flex": "1 1 0" if index else "1 1 55px", "min-width": "0"}
        self.layout = row(*columns, sizing_mode="stretch_both")

    def arrange(self, tracks: Tracks) -> None:
        """Suit the tracks to another table, or to another sweep."""
        choices, joined = tracks.choices(), tracks.is_log or bool(tracks.swept)
        for track, name in zip(self.tracks, choices, strict=False):
            track.menu.value = name
            track.extent.forget()
            track.bars.visible = not joined
            for line in (*track.bands, *track.lines):
                line.visible = joined
            for dots in track.dots:
                dots.visible = not joined or (tracks.is_log and len(tracks.rows) < _FEW)
        zones = tracks.zones()
        self._tops.data = {"top": [top for _, top in zones], "name": [plain(name[:30]) for name, _ in zones]}
        self.tracks[0].plot.yaxis.axis_label = plain(tracks.title)
        self._extent.forget()

    def fields(self, tracks: Tracks) -> dict[str, Array]:
        """The `FIELDS`, for which the axes are made ready."""
        choices, position = tracks.choices(), tracks.drawn(tracks.position)
        fields, shown = {"position": position}, np.zeros(len(position), dtype=bool)
        for track in self.tracks:
            track.menu.options = [(name, tracks.label(name)) for name in choices]
            if track.menu.value not in choices:
                track.menu.value = choices[min(track.index, len(choices) - 1)]
            curves = tracks.curves(track.menu.value)
            track.plot.xaxis.axis_label = plain(tracks.unit_of(track.menu.value)) or " "  # Keeps its height.
            track.extent.include(list(curves.values()), [])
            curves["mark"] = np.where(np.isnan(curves["model"]), curves["measured"], curves["model"])
            fields |= {f"{kind}{track.index}": values.astype(np.float32) for kind, values in curves.items()}
            shown |= np.isfinite(curves["model"])
        extent = position[shown if shown.any() and tracks.is_log else slice(None)]
        self._extent.include([], [np.nanmin(extent), np.nanmax(extent)])
        return fields

    def pick(self, position: float) -> None:
        """Rule a line across the tracks."""
        for track in self.tracks:
            track.pick.location = position
