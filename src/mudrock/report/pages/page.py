"""One offline HTML page: its verdict, then headings, text, tables and figures as they are added, then minor notes."""

from __future__ import annotations

import base64
import hashlib
import io
from collections.abc import Iterable, Sequence
from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mudrock.errors import InputError
from mudrock.notes import Notes, is_minor
from mudrock.report.cells import cell_text, numeric_columns
from mudrock.version import __version__

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from mudrock.report.figures.charts import Chart, Logs, Zone

_SCREEN_DPI = 100
_LOG_BYTES = 3_000_000
"""The most that the numbers of all of a page's logs may take."""


def check_page_name(path: str | Path | None) -> None:
    """Refuse a name that promises another format. Call it before long work."""
    if path is not None and Path(path).suffix.lower() not in (".html", ".htm", ""):
        raise InputError(f"{path}: a report is a web page, so its name ends in .html. A browser can print it to PDF.")


class Page:
    """A report. Everything added is text, never markup, and the file refers to nothing outside itself."""

    def __init__(self, title: str) -> None:
        self._title = title
        self._blocks: list[dict[str, Any]] = []
        self._logs: list[tuple[dict[str, Any], Logs, Sequence[Zone]]] = []
        self._verdict: list[str] = []
        self._closing: list[str] = []
        self._notes = Notes()

    def verdict(self, *sentences: str | None) -> None:
        """Add to the box that opens the page, which says how far to trust the result. The first sentence is bold."""
        self._verdict += filter(None, sentences)

    def closing(self, *texts: str) -> None:
        """Add remarks to the notes at the end of the page."""
        self._closing += texts

    def notes(self, notes: Iterable[str]) -> None:
        """Add what was assumed. Its warnings and guesses follow the verdict; minor ones go last."""
        self._notes.absorb(notes)

    def heading(self, text: str) -> None:
        """Start a section."""
        self._blocks.append({"kind": "heading", "text": text})

    def text(self, text: str) -> None:
        """Add a paragraph."""
        self._blocks.append({"kind": "text", "text": text})

    def warnings(self, messages: Iterable[str]) -> None:
        """Add warnings, each once, to follow the verdict."""
        self._notes.warn(*messages)

    def code(self, text: str) -> None:
        """Add text whose lines and spaces are kept."""
        self._blocks.append({"kind": "code", "text": text})

    def table(self, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
        """Add a table. Floats are shown to four digits and NaN as a blank; columns of numbers align right."""
        self._blocks.append({"kind": "table", **_table(header, rows)})

    def figure(self, figure: Figure, caption: str, *, sharpness: float = 1.5) -> None:
        """Add a Matplotlib figure, as it is now."""
        picture = io.BytesIO()
        figure.savefig(picture, format="png", dpi=_SCREEN_DPI * sharpness, metadata={"Software": None})
        self._picture("png", picture.getvalue(), round(figure.get_figwidth() * _SCREEN_DPI), caption)

    def charts(self, charts: Sequence[Chart], caption: str) -> None:
        """Add charts side by side."""
        from mudrock.report.pages.svg import charts_svg

        self._picture("svg+xml", charts_svg(charts).encode(), None, caption)

    def logs(self, logs: Logs, caption: str, zones: Sequence[Zone] = ()) -> None:
        """Add tracks on one depth axis, which a browser can zoom, pan and read. A still picture of them is printed."""
        from mudrock.report.pages.log_panels import zones_in_view
        from mudrock.report.pages.svg import logs_svg

        shown = zones_in_view(logs, zones)
        self._picture("svg+xml", logs_svg(logs, shown).encode(), None, caption)
        self._logs.append((self._blocks[-1], logs, shown))

    def _picture(self, kind: str, content: bytes, width: int | None, caption: str) -> None:
        source = f"data:image/{kind};base64,{base64.b64encode(content).decode('ascii')}"
        self._blocks.append({"kind": "figure", "source": source, "width": width, "text": caption})

    def html(self) -> str:
        """The whole page."""
        for block, logs, zones in self._logs:
            from mudrock.report.pages.log_panels import panel_data

            block["logs"] = panel_data(logs, zones, _LOG_BYTES // len(self._logs))
        return _render(
            "page.html",
            title=self._title,
            verdict=self._verdict,
            warnings=self._notes.warnings,
            guesses=[text for text in self._notes.routine if not is_minor(text)],
            minor=[*filter(is_minor, self._notes.routine), *self._closing],
            blocks=self._blocks,
            script=_script() if self._logs else None,
            version=__version__,
        )

    def write(self, path: str | Path) -> None:
        """Write the page, whole or not at all."""
        from mudrock.io.output import written_whole

        check_page_name(path)
        with written_whole(Path(path)) as temporary:
            temporary.write_text(self.html(), encoding="utf-8", errors="replace")


def fragment(title: str, tables: Iterable[tuple[Sequence[str], Iterable[Sequence[object]]]]) -> str:
    """Tables side by side under a title, for a notebook's cell. Everything is text, never markup."""
    return _render("fragment.html", title=title, tables=[_table(*each) for each in tables])


def _script() -> dict[str, str]:
    """The one script that a page may run, and the hash by which its security policy knows it."""
    text = files("mudrock.report").joinpath("templates", "logs.js").read_text(encoding="utf-8")
    return {"text": text, "digest": base64.b64encode(hashlib.sha256(text.encode()).digest()).decode("ascii")}


def _table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> dict[str, Any]:
    cells = [[cell_text(value) for value in row] for row in rows]
    return {"header": list(header), "rows": cells, "numeric": numeric_columns(len(header), cells)}


def _render(template: str, **content: Any) -> str:
    import jinja2

    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("mudrock.report"), autoescape=True, trim_blocks=True, lstrip_blocks=True
    )
    return templates.get_template(template).render(**content)
