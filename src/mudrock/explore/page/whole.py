"""The whole page, and what happens when the user acts on it."""

import threading
import time
import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from html import escape
from typing import Any

from bokeh.layouts import column, row
from bokeh.models import Button, Dropdown

from mudrock.errors import InputError
from mudrock.explore import summary, transfers
from mudrock.explore.page.columns import Columns
from mudrock.explore.page.files import Files
from mudrock.explore.page.plots import SELECTED, caption, tinted
from mudrock.explore.page.sliders import Sliders
from mudrock.explore.page.views import Views
from mudrock.explore.session import Outcome, Session, file_name
from mudrock.extras import missing_extra
from mudrock.report.figures.style import MEASURED, MODEL

_LONGEST_REST = 0.5  # Seconds.
_ERROR, _DOUBT = "#b3261e", "#8a5a00"
_TABLES = "th, td { padding: 1px 8px; text-align: left; } .number { text-align: right; } ul { margin: 4px 0 12px; }"
_ONE_LINE = ".bk-clearfix { max-width: 100%; white-space: nowrap; overflow: hidden; text-overflow: ellipsis; }"
_KEY = (
    f"{tinted('● model', MODEL)} &nbsp;{tinted('● measured', MEASURED)} &nbsp;{tinted('● selected', SELECTED)}"
    " &nbsp; Pale lines are p10 and p90. Click to pick a row, drag to select, scroll to zoom."
)


def _explained(error: Exception) -> str:
    """The message of an error. One that is not the user's to mend also goes to the terminal, whole."""
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, ModuleNotFoundError) and (cure := missing_extra(error)):
        return cure
    traceback.print_exception(error)
    return f"This met a fault in mudrock: {error!r}"


class Page:
    """Fills a Bokeh document. `style` holds the keywords with which the files that it opens are read."""

    def __init__(self, document: Any, session: Session, style: Mapping[str, Any]) -> None:
        self._document, self._session, self._style = document, session, style
        self._outcome: Outcome | None = None
        self._refused: Any = None  # The table that was just refused.
        self._busy = self._due = self._stale = False
        self._refusal = self._failure = ""
        self._rested, self._closed = 0.0, threading.Event()
        document.on_session_destroyed(lambda context: self._closed.set())
        self._views, self._sliders = (
            Views(session, self._act),
            Sliders(self._slide, lambda: self._act(lambda: None, run=False)),
        )
        self._columns = Columns(session, self._act, self._choose_column)
        self._files = Files(lambda name, content: self._act(partial(self._open, name, content), run=False))
        self._title = caption(styles={"font-size": "14px", "color": MEASURED}, stylesheets=[_ONE_LINE], align="center")
        self._status = caption(name="status", height=34, styles={"overflow-y": "auto"})
        self._details = caption(name="details", stylesheets=[_TABLES], styles={"font-size": "13px"}, margin=(5, 15))
        self._buttons = self._make_buttons()
        side = column(self._columns.layout, self._sliders.layout, width=262, sizing_mode="stretch_height")
        side.styles = {"background": "#f5f7f9", "min-height": "0", "flex": "none"}
        self._anyway = Button(label="Open it anyway", name="anyway", visible=False)
        self._anyway.on_click(lambda: self._act(partial(self._open_anyway, self._refused)))
        said = row(self._status, self._anyway, sizing_mode="stretch_width", styles={"flex": "none"})
        main = column(said, self._views.layout, caption(text=_KEY), sizing_mode="stretch_both")
        main.styles = self._views.layout.styles = {"min-width": "0", "min-height": "0"}
        top = row(self._title, self._files.picker, *self._buttons.values(), sizing_mode="stretch_width", margin=(0, 5))
        body = row(side, main, sizing_mode="stretch_both", styles={"min-height": "0"})
        self._screen = column(top, body, sizing_mode="stretch_width", styles={"height": "max(100vh, 560px)"})
        with self._guarded():
            self._rearrange()
        self.refresh()
        document.add_root(column(self._screen, self._details, sizing_mode="stretch_width"))

    def _make_buttons(self) -> dict[str, Any]:
        session, save = self._session, self._files.save
        buttons = {
            "fit": Button(label="Fit", button_type="primary", width=90, name="fit"),
            "undo": Button(label="Undo", name="undo"),
            "redo": Button(label="Redo", name="redo"),
            "reset": Button(label="Reset", name="reset"),
            "recipe": Button(label="Download recipe", name="recipe"),
            "table": Dropdown(label="Download table", menu=list(transfers.TABLE_SUFFIXES), name="table"),
        }
        buttons["fit"].on_click(lambda: self._act(self._start_fit, run=False))
        buttons["undo"].on_click(lambda: self._act(partial(self._travel, session.undo)))
        buttons["redo"].on_click(lambda: self._act(partial(self._travel, session.redo)))
        buttons["reset"].on_click(lambda: self._act(self._reset))
        buttons["recipe"].on_click(lambda: self._act(lambda: save(transfers.recipe_file(session)), run=False))
        buttons["table"].on_click(
            lambda event: self._act(lambda: save(transfers.table_file(session, event.item)), run=False)
        )
        return buttons

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        """Turn an error into the page's message. What the page does to its own widgets meanwhile is no user's act."""
        self._busy = True
        try:
            yield
        except Exception as error:
            self._failure = _explained(error)
        finally:
            self._busy = False

    def _act(self, action: Callable[[], None], *, run: bool = True) -> None:
        """Do what the user asks, and soon redraw. Of the many values that a dragged slider sends, the last is run."""
        if self._busy or self._screen.disabled:
            return
        self._failure, self._refused, moved = "", None, dict(self._session.moved)
        with self._guarded():
            action()
        self._stale |= run or moved != self._session.moved
        if not self._due:
            self._due = True
            self._document.add_timeout_callback(self.refresh, max(5, round(1000 * (self._rested - time.monotonic()))))

    def _slide(self, name: str, value: float | None) -> None:
        self._act(partial(self._session.move, name, value))

    def _rearrange(self, outcome: Outcome | None = None) -> None:
        """Start afresh, for rows or columns that are not those shown. Their run may have been made already."""
        self._outcome, self._stale = None, outcome is None
        self._views.forget()
        self._sliders.arrange(self._session)
        self._columns.ask()
        if outcome is not None:
            self._show(outcome)

    def _open(self, name: str, content: str | None) -> None:
        """The page takes a table only once it has run."""
        session = self._session
        try:
            table = transfers.uploaded(name, content, self._style)
            with session.undoable():
                session.open(table)
                self._refused = table  # If the run fails, another choice of columns may mend it.
                outcome = session.run_to_show()
        except Exception as error:
            kept = f", and {session.table_name} is still shown" if session.table_name else ""
            raise InputError(f"{file_name(name)} was not opened{kept}. {_explained(error)}") from None
        self._refused = None
        self._rearrange(outcome)

    def _open_anyway(self, table: Any) -> None:
        if table is not None:
            with self._session.undoable():
                self._session.open(table)
            self._rearrange()

    def _choose_column(self, name: str, column: str | None) -> None:
        """A choice may not spoil a run that works. While none works, several may be needed to mend it."""
        with self._session.undoable():
            self._session.choose_column(name, column)
            outcome = self._session.run_to_show() if self._outcome else None
        self._rearrange(outcome)

    def _reset(self) -> None:
        with self._session.undoable():
            self._session.reset()
        self._rearrange()

    def _travel(self, step: Callable[[], None]) -> None:
        step()
        self._rearrange()

    def _start_fit(self) -> None:
        """In a thread, so that the page can show its progress. The page is disabled until it ends."""
        button = self._buttons["fit"]

        def later(callback: Callable[[], None]) -> None:
            if self._closed.is_set():
                raise SystemExit  # It ends the thread alone: nobody is left to see the fit.
            self._document.add_next_tick_callback(callback)

        def progress(done: int, total: int) -> None:
            later(partial(button.update, label=f"Fitting {done}/{total}"))

        def work() -> None:
            failure = ""
            try:
                with self._session.undoable():
                    self._session.fit(progress)
                    self._session.run_to_show()
            except Exception as error:
                failure = _explained(error)
            later(partial(self._end_fit, failure))

        button.label, self._screen.disabled = "Fitting…", True
        threading.Thread(target=work, daemon=True).start()

    def _end_fit(self, failure: str) -> None:
        self._buttons["fit"].label, self._screen.disabled = "Fit", False
        self._act(self._columns.ask if failure else partial(self._sliders.arrange, self._session), run=not failure)
        self._failure = failure

    def refresh(self) -> None:
        """Run the recipe if anything has changed, and draw the page."""
        self._due, started = False, time.monotonic()
        if self._screen.disabled:
            return
        self._document.hold("combine")
        with self._guarded():
            if self._stale:
                self._run()
            else:
                self._views.show_pick()
        with self._guarded():
            self._sliders.show(self._session)
            self._columns.show(self._outcome)
        self._views.layout.visible = self._outcome is not None
        self._anyway.visible = self._refused is not None
        self._buttons["undo"].disabled = not self._session.past
        self._buttons["redo"].disabled = not self._session.future
        self._say()
        with self._guarded():  # Held changes reach their listeners only now.
            self._document.unhold()
        # A pause as long as the work lets the browser draw, and the values that were sent meanwhile come in.
        now = time.monotonic()
        self._rested = now + min(now - started, _LONGEST_REST)

    def _run(self) -> None:
        self._stale, self._refusal = False, ""
        try:
            outcome = self._session.run()
        except InputError as error:
            blank = "Open a table, or move a slider." if self._session.table is None else ""
            self._refusal = (
                f"{error} {'The plots show the last values that were accepted.' if self._outcome else blank}"
            )
            return
        self._show(outcome)

    def _show(self, outcome: Outcome) -> None:
        self._views.show(outcome)
        self._outcome, self._refusal = outcome, ""
        self._details.text = summary.details(self._session, outcome)

    def _say(self) -> None:
        session, outcome = self._session, self._outcome
        self._document.title = summary.title(session)
        self._title.text = f"<b>{escape(self._document.title)}</b> &nbsp; {escape(session.model.schema.description)}"
        lines = [tinted(text, _ERROR) + "<br>" for text in (self._failure, self._refusal) if text]
        if outcome is None:
            self._details.text = ""
        elif not self._refusal:
            doubts = [*summary.guesses(session), *summary.doubts(outcome, self._views.row, self._views.place)]
            lines += [tinted(summary.headline(session, outcome), MEASURED), *(tinted(text, _DOUBT) for text in doubts)]
        self._status.update(text=" ".join(lines), height=(51 if self._failure else 34) if outcome else 300)
