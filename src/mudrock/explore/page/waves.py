"""The three views of the picked row. Other selected rows are drawn faintly behind it."""

from html import escape
from typing import Any

import numpy as np
from bokeh.layouts import column
from bokeh.models import BasicTicker, ColorBar, ColumnDataSource, HoverTool, LinearColorMapper

from mudrock.explore.numbers import waves
from mudrock.explore.numbers.tracks import Tracks
from mudrock.explore.page.plots import SELECTED, Extent, caption, chooser, plot, tinted
from mudrock.report.figures.poles import fast_shear_bars
from mudrock.report.figures.style import COLORS, MEASURED, MODEL

_THOMSEN = (("ε", "epsilon"), ("γ", "gamma"), ("δ", "delta"))


class _Curves:
    """Curves against angle, under a heading."""

    def __init__(self, name: str, angles: Any, across: str, up: str) -> None:
        self.heading, self._angles = caption(height=34), angles
        self.plot = plot(x_axis_label=across, y_axis_label=up, x_range=(0, angles[-1]), min_border_left=56)
        self.plot.xaxis.ticker = list(range(0, 91, 15))
        self.plot.yaxis.formatter.use_scientific = False
        self.extent = Extent(self.plot, "y")
        self._source = ColumnDataSource({key: [] for key in ("xs", "ys", "color", "width", "dash")}, name=name)
        style = {"color": "color", "line_width": "width", "line_dash": "dash"}
        lines = self.plot.multi_line("xs", "ys", source=self._source, **style)
        tips = [("angle", "$snap_x{0}°"), (up, "$snap_y{0.000}")]
        self.plot.add_tools(HoverTool(tooltips=tips, renderers=[lines], line_policy="nearest", visible=False))
        self.layout = column(self.heading, self.plot, sizing_mode="stretch_both")

    def show(self, heading: str, faint: list[Any], bold: list[tuple[Any, str, str]]) -> None:
        """`bold` are values, each with a colour and a dash."""
        lines = [(values, SELECTED, "solid", 0.7) for values in faint] + [(*line, 2) for line in bold]
        data = {key: [line[i] for line in lines] for i, key in enumerate(("ys", "color", "dash", "width"))}
        self._source.data = data | {"xs": [self._angles] * len(lines)}
        self.heading.text = heading
        self.extent.include([], data["ys"])


class _Pole:
    def __init__(self) -> None:
        self.menu = chooser(options=[(name, f"Pole figure: {name} (km/s)") for name in waves.POLES], value="Vp")
        made = plot("", match_aspect=True)
        made.axis.visible = made.grid.visible = False
        made.outline_line_color = None
        cells = waves.pole_cells()
        self._cells = ColumnDataSource(cells | {"value": np.full(len(cells["inner"]), np.nan)}, name="pole")
        self._bars = ColumnDataSource({"xs": [], "ys": []})
        self._colors = LinearColorMapper(palette="Viridis256", nan_color="#f5f7f9", low=0, high=1)
        color = {"field": "value", "transform": self._colors}
        wedges = made.annular_wedge(0, 0, "inner", "outer", "start", "end", source=self._cells, color=color)
        made.multi_line("xs", "ys", source=self._bars, color="white", line_width=1.5)
        labels = {"text_font_size": "11px", "text_align": "center", "text_baseline": "middle"}
        made.text([1.1, 0], [0, 1.08], ["x1", "x2"], **labels)
        made.scatter([-1.1, 1.1], [-1, 1.05], color=None)
        tips = [("km/s", "@value{0.000}"), ("from x3", "@inclination{0}°"), ("from x1", "@azimuth{0}°")]
        made.add_tools(HoverTool(tooltips=tips, renderers=[wedges], visible=False))
        bar = ColorBar(
            color_mapper=self._colors, height=8, padding=2, margin=0, ticker=BasicTicker(desired_num_ticks=4)
        )
        made.add_layout(bar, "below")
        self.layout = column(self.menu, made, sizing_mode="stretch_both")

    def show(self, rock: Any) -> None:
        values, bars = np.full(len(self._cells.data["value"]), np.nan), np.empty((0, 2, 2))
        if rock is not None:
            values = waves.pole_values(rock, self.menu.value)
            bars = bars if self.menu.value == "Vp" else fast_shear_bars(rock)
            margin = 0.05 * (np.ptp(values) < 1e-6)
            self._colors.update(low=values.min() - margin, high=values.max() + margin)
        self._cells.data["value"] = values
        self._bars.data = {"xs": list(bars[..., 0]), "ys": list(bars[..., 1])}


class Waves:
    """Velocity against angle, a pole figure, and AVO."""

    def __init__(self) -> None:
        self.angle = _Curves("angle", waves.INCLINATIONS, "angle from x3 (°)", "phase velocity (km/s)")
        self.avo = _Curves("avo", waves.INCIDENCES, "angle of incidence (°)", "PP reflection coefficient")
        self.pole = _Pole()
        self._measured = ColumnDataSource({"x": [], "y": []})
        self.angle.plot.scatter("x", "y", source=self._measured, color=MEASURED, size=7, level="overlay")

    def forget(self) -> None:
        """Let the axes start afresh."""
        for view, angles in ((self.angle, waves.INCLINATIONS), (self.avo, waves.INCIDENCES)):
            view.extent.forget()
            view.plot.x_range.update(start=0, end=angles[-1])

    def show(self, tracks: Tracks, row: int, others: waves.Indices) -> None:
        """Draw a row's rock, and that of some others."""
        run, place = tracks.run, escape(tracks.place(row))
        angles = list(waves.measured_at_angles(tracks, row))
        self._measured.data = {"x": [angle for angle, _ in angles], "y": [value for _, value in angles]}
        self.angle.extent.include([], self._measured.data["y"])
        rows = waves.with_rock(run, np.append(row, others))
        if row not in rows[:1]:
            for view in (self.angle, self.avo):
                view.show(f"<b>No result</b> at {place}", [], [])
            self.pole.show(None)
            return
        rock = waves.rock_of(run, rows)
        own, *rest = waves.against_angle(rock)
        key = ", ".join(tinted(name, color) for name, color in zip(own, COLORS, strict=False))
        if rock.symmetry == "isotropic":
            key += "; isotropic"
        else:
            key += "; " + ", ".join(f"{s}&nbsp;{run.rows.columns[f'{n}_model'][row]:.2f}" for s, n in _THOMSEN)
        bold = list(zip(own.values(), COLORS, ("solid", "solid", "dashed"), strict=False))
        self.angle.show(f"<b>Velocities</b> at {place}<br>{key}", [v for each in rest for v in each.values()], bold)
        self.pole.show(rock[0])
        found = waves.reflections(tracks, rows)
        sides = "under a shale of Vp {:g}, Vs {:g}, density {:g}".format(*waves.CAP_ROCK)
        sides = sides if found.capped[0] else f"between the {waves.WINDOW:g} m above and below"
        bold = [(found.measured[0], MEASURED, "solid"), (found.model[0], MODEL, "solid")]
        self.avo.show(f"<b>AVO</b> at {place}<br>{sides}", list(found.model[1:]), bold)
        self.avo.extent.include([], [0])
