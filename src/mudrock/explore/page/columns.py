"""Two menus that do what --column does."""

from collections.abc import Callable
from functools import partial

from bokeh.layouts import column, row

from mudrock.explore.knobs import FROM_WELL
from mudrock.explore.page.plots import caption, chooser
from mudrock.explore.session import Outcome, Session

_FOUND, _NONE, _CHOSEN = "found", "none", "column "


class Columns:
    """One menu names an input or a measurement, and the other the column that it is read from."""

    def __init__(self, session: Session, act: Callable[..., None], chosen: Callable[[str, str | None], None]) -> None:
        self._session, self._chosen = session, chosen
        names = list(dict.fromkeys([*session.model.schema.inputs, *session.model.schema.measured, "depth"]))
        self._name, self._column = chooser(options=names, value=names[0], name="name menu"), chooser(name="column menu")
        self._name.on_change("value", lambda attr, old, new: act(lambda: None, run=False))
        self._column.on_change("value", lambda attr, old, new: act(partial(self._choose, new), run=False))
        menus = row(self._name, self._column, sizing_mode="stretch_width", margin=(0, 6))
        heading = caption(text="<b>Columns</b>", margin=(8, 5, 2, 10))
        self.layout = column(heading, menus, sizing_mode="stretch_width")

    def _choose(self, choice: str) -> None:
        column = None if choice == _FOUND else "" if choice == _NONE else choice.removeprefix(_CHOSEN)
        self._chosen(self._name.value, column)

    def ask(self) -> None:
        """Turn to the first input that the table lacks, if there is one."""
        lacking = [name for name in self._session.guessed if name in self._name.options]
        if lacking and self._name.value not in lacking:
            self._name.value = lacking[0]

    def show(self, outcome: Outcome | None) -> None:
        """Offer the table's columns, and say which one was found."""
        table, name = self._session.table, self._name.value
        self.layout.visible = table is not None
        chosen = self._session.options.columns.get(name)
        found = outcome.run.samples.columns.get(name, "none") if outcome and chosen is None else None
        headings = dict.fromkeys([*map(str, () if table is None else table.columns), *filter(None, [chosen])])
        label = f"{found} (found)" if found else "as the recipe finds it"
        if (knob := self._session.knobs.get(name)) and knob.instead == FROM_WELL and found == "none":
            label = FROM_WELL
        options = [(_FOUND, label), (_NONE, "none")]
        self._column.options = options + [(_CHOSEN + heading, heading) for heading in headings]
        self._column.value = _FOUND if chosen is None else _CHOSEN + chosen if chosen else _NONE
