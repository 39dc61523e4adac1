"""What the commands print. Text is never read as markup, and control characters in it are never obeyed."""

import re
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any

from mudrock.notes import is_minor
from mudrock.report.cells import cell_text, numeric_columns

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_PATIENCE = 1.0  # Seconds of work before a progress bar is worth its import and its flicker.
_FIRST_WORD, _NEXT_WORD = 3.0, 10.0  # Seconds of silence while kernels work.
_FOLDED: ContextVar[list[str] | None] = ContextVar("folded", default=None)


def _print(text: str, stream: Any) -> None:
    encoding = getattr(stream, "encoding", None) or "utf-8"
    print(_CONTROL.sub("?", text).encode(encoding, "replace").decode(encoding), file=stream, flush=True)


def say(text: str = "") -> None:
    """Print a result on standard output."""
    _print(text, sys.stdout)


def say_written(*paths: Path | None) -> None:
    """The last line of a command."""
    if names := [str(path) for path in paths if path is not None]:
        say(f"Wrote {' and '.join(names)}.")


def note(text: str) -> None:
    """Print a remark on standard error, out of the way of a redirected result."""
    _print(text, sys.stderr)


def print_notes(notes: Iterable[str]) -> None:
    """Say what was assumed. Within `folded_notes`, the minor notes are held back."""
    folded = _FOLDED.get()
    for text in notes:
        if folded is None or not is_minor(text):
            note(f"Note: {text}")
        elif text not in folded:
            folded.append(text)


@contextmanager
def folded_notes() -> Iterator[None]:
    """Give the minor notes one line, at the end: the note itself if there is only one."""
    folded: list[str] = []
    token = _FOLDED.set(folded)
    try:
        yield
    finally:
        _FOLDED.reset(token)
    if len(folded) > 1:
        folded = [f"{len(folded)} routine notes, on defaults and on where columns came from, are shown by --notes."]
    print_notes(folded)


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print aligned columns. Floats are shown to four digits and NaN as a blank. Nothing is cut or wrapped."""
    cells = [[" ".join(cell_text(value).split()) for value in row] for row in rows]
    numeric = numeric_columns(len(header), cells)
    widths = [max(map(len, column)) for column in zip(header, *cells, strict=True)]
    for row in [header, ["-" * width for width in widths], *cells]:
        padded = (c.rjust(w) if right else c.ljust(w) for c, w, right in zip(row, widths, numeric, strict=True))
        say("  ".join(padded).rstrip())


@contextmanager
def progress(description: str) -> Iterator[Callable[[int, int], None]]:
    """Yield `update(done, total)`. A bar appears on a terminal once the work has taken a second."""
    started = time.monotonic()
    bar: Any = None

    def update(done: int, total: int) -> None:
        nonlocal bar
        if bar is None:
            if done >= total or time.monotonic() - started < _PATIENCE or not sys.stderr.isatty():
                return
            bar = _start_bar(description)
        bar.update(bar.task_ids[0], completed=done, total=total)

    try:
        yield update
    finally:
        if bar is not None:
            bar.stop()


def _start_bar(description: str) -> Any:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn(), TimeRemainingColumn()
    bar = Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
    bar.add_task(_CONTROL.sub("?", description))
    bar.start()
    return bar


@contextmanager
def compile_notice() -> Iterator[None]:
    """Explain a wait: once if kernels are compiling, and now and then while one step of a model takes long."""
    from mudrock.kernels.notices import on_compile, on_progress

    said, started = False, time.monotonic()
    due = started + _FIRST_WORD

    def announce(_kernel: str) -> None:
        nonlocal said
        if not said:
            said = True
            note("Compiling numerical kernels for this machine. They are kept, so later runs start at once.")

    def report(done: int, total: int) -> None:
        nonlocal due
        if (now := time.monotonic()) >= due and done < total:
            due = now + _NEXT_WORD
            share = f", with {100 * done // total}% of the present step done" if done else ""
            note(f"Still computing after {now - started:.0f} s{share}. Ctrl-C stops it.")

    with on_compile(announce), on_progress(report):
        yield
