"""The five views, and what links them: the selected points and the picked row."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from bokeh.layouts import column, row
from bokeh.models import ColumnDataSource

from mudrock.explore.knobs import telling, unit_for
from mudrock.explore.numbers.tracks import GAP, Tracks, with_unit
from mudrock.explore.numbers.waves import with_rock
from mudrock.explore.page import crossplot, logs
from mudrock.explore.page.waves import Waves
from mudrock.explore.session import Outcome, Session

_MOST_FAINT = 12


class Views:
    """`act` is handed whatever the user asks of them, to do it and then redraw the page."""

    def __init__(self, session: Session, act: Callable[..., None]) -> None:
        self._session = session
        self._points = ColumnDataSource({name: [] for name in (*logs.FIELDS, *crossplot.FIELDS)}, name="points")
        self._logs, self._waves = logs.Logs(self._points), Waves()
        names = [(name, with_unit(name, unit_for(session.model, name))) for name in telling(session.model)]
        self._cross = crossplot.Crossplot(self._points, names, session.swept)
        self._tracks: Tracks | None = None
        self.row, self._fresh = 0, True
        self._listen(act)
        upper = row(self._cross.layout, self._waves.angle.layout, sizing_mode="stretch_both")
        lower = row(self._waves.avo.layout, self._waves.pole.layout, sizing_mode="stretch_both")
        right = column(upper, lower, sizing_mode="stretch_both")
        shares = [(self._logs.layout, 4), (right, 5), (upper, 6), (lower, 5)]
        shares += [(each, share) for pair in (upper, lower) for each, share in zip(pair.children, (4, 3), strict=True)]
        for layout, share in shares:
            layout.styles = {"flex": f"{share} 1 0", "min-width": "0", "min-height": "0"}
        self.layout = row(self._logs.layout, right, sizing_mode="stretch_both", styles={"min-width": "0"})

    def _listen(self, act: Callable[..., None]) -> None:
        def on_choice(menu: Any, action: Callable[[], None]) -> None:
            menu.on_change("value", lambda attr, old, new: act(action))

        for track in self._logs.tracks:
            on_choice(track.menu, track.extent.forget)
            track.plot.on_event("tap", lambda event: act(partial(self._pick_position, event.y), run=False))
        self._cross.plot.on_event("tap", lambda event: act(partial(self._pick_point, event.x, event.y), run=False))
        self._points.selected.on_change("indices", lambda attr, old, new: act(self._pick_selected, run=False))
        on_choice(self._cross.plane, self._cross.extent.forget)
        on_choice(self._waves.pole.menu, lambda: None)
        for menu in self._cross.sweeps:
            on_choice(menu, self._sweep)

    def _sweep(self) -> None:
        chosen, before = [menu.value for menu in self._cross.sweeps], self._session.swept
        self._session.swept = before[::-1] if len(set(chosen)) < len(chosen) else chosen
        for menu, name in zip(self._cross.sweeps, self._session.swept, strict=True):
            menu.value = name
        self._cross.extent.forget()
        if self._session.table is None:
            self.forget()

    def _pick(self, row: int) -> None:
        """In a sweep, the picked row is the one at the slider."""
        self.row = row
        if self._tracks is not None and self._tracks.swept:
            self._session.move(self._tracks.swept, float(f"{self._tracks.position[row]:.4g}"))
        else:
            self._waves.avo.extent.forget()

    def _pick_position(self, position: float) -> None:
        if self._tracks is not None:
            self._points.selected.indices = []
            self._pick(self._tracks.nearest(position))

    def _pick_point(self, x: float, y: float) -> None:
        if self._tracks is not None and (point := self._cross.nearest(x, y)) is not None:
            self._points.selected.indices = []
            self._pick(int(self._tracks.rows[point]))

    def _selected(self) -> Any:
        """Some of the selected rows that have a result, evenly spread."""
        if self._tracks is None:
            return np.array([], dtype=np.intp)
        rows = self._tracks.rows[np.isin(np.arange(len(self._tracks.rows)), self._points.selected.indices)]
        rows = with_rock(self._tracks.run, rows[rows != GAP]) if rows.size else rows
        return rows[:: max(-(-len(rows) // _MOST_FAINT), 1)]

    def _pick_selected(self) -> None:
        if (rows := self._selected()).size:
            self._pick(int(rows[len(rows) // 2]))

    def forget(self) -> None:
        """The next rows are not those that are shown."""
        self._fresh = True
        self._points.selected.indices = []

    def show(self, outcome: Outcome) -> None:
        """Draw a run."""
        tracks = Tracks(outcome)
        if self._fresh:
            self._logs.arrange(tracks)
            self._cross.arrange(tracks)
            self._waves.forget()
            self.row, self._fresh = tracks.nearest(), False
        self._tracks, self.row = tracks, self.row if outcome.row is None else outcome.row
        self._points.data = self._logs.fields(tracks) | self._cross.fields(self._session, tracks)
        self.show_pick()

    def show_pick(self) -> None:
        """Draw what depends on the picked row."""
        if (tracks := self._tracks) is not None:
            self._logs.pick(float(tracks.position[self.row]))
            self._cross.pick(tracks.rows == self.row)
            self._waves.show(tracks, self.row, self._selected())

    @property
    def place(self) -> str:
        """Where the picked row is."""
        return self._tracks.place(self.row) if self._tracks else ""
