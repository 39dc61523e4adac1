"""Well logs in DLIS (RP66 version 1). dlisio reads the file in another process, and the frames are chosen here."""

import os
import pickle
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from mudrock.checks import Array
from mudrock.errors import InputError, listed
from mudrock.extras import optional_import
from mudrock.io.columns import units
from mudrock.io.columns.headings import distinct
from mudrock.io.columns.recognition import named
from mudrock.io.input import InputFile
from mudrock.io.tables.frames import blank_stored_nulls, check_size, choose, null_notes
from mudrock.io.tables.joining import join_on_depth

_PROGRAM = Path(__file__).with_name("dlis_process.py")
# A reading that takes longer than this has hung. dlisio reads tens of megabytes a second.
_SECONDS, _SECONDS_A_MEGABYTE = 60, 1
_LABEL, _FILLERS = 80, b"\0 \x1a\xff"


class _Frame(NamedTuple):
    """A frame's number in the file, that of its pass, and its table. `depth` is in m, or None if it is not by depth."""

    number: int
    of_pass: int
    table: pd.DataFrame
    depth: Array | None


def read_dlis(file: InputFile) -> pd.DataFrame:
    """The frame that was asked for, or else the pass with most sonic, with its frames joined on depth."""
    passes = _passes(file)
    stored = [(place, frame) for place, one in enumerate(passes) for frame in one["frames"]]
    if not (names := [frame["name"] for _, frame in stored]):
        raise InputError(f"{file.name} is a DLIS file with no frame of curves. It may be cut short.")
    wanted = range(len(names)) if file.sheet is None else [choose(names, file.sheet, file.name, "frame")]
    faults = {at: stored[at][1]["fault"] for at in wanted if "fault" in stored[at][1]}
    if not (frames := [_frame(at + 1, *stored[at], file) for at in wanted if at not in faults]):
        raise _corrupt(file, faults[wanted[0]])
    for at, fault in faults.items():
        file.warn(f"{file.name}: frame {at + 1}, {names[at]}, is corrupt and was left out ({fault}).")

    by_pass = [[frame for frame in frames if frame.of_pass == place] for place in range(len(passes))]
    best = max((each for each in by_pass if each), key=_worth)
    main, *others = sorted(best, key=lambda frame: _worth([frame]), reverse=True)
    table, used = _joined(main, others)
    if empty := [str(frame.number) for frame in frames if frame.table.empty]:
        file.notes.append(f"{file.name}: frame {listed(empty)} has no rows. The file may be cut short.")
    notes = [*file.notes, *(text for frame in used for text in frame.table.attrs["notes"])]
    if len(wanted) > 1:
        joined = f", with {listed([names[frame.number - 1] for frame in used[1:]])} joined on depth" if used[1:] else ""
        numbered = ", ".join(f"{number} {name}" for number, name in enumerate(names, 1))
        notes.append(f"{file.name}: read frame {main.number}{joined}. Choose one alone with --sheet: {numbered}.")
        notes += _left_out(main, [frame for frame in frames if frame.of_pass != main.of_pass], table, file.name)
    table.attrs["notes"] = list(dict.fromkeys(notes))
    if main.depth is not None and (site := passes[main.of_pass]["site"]):
        table.attrs["las_header"] = _as_las_header(site)
    return table


def _corrupt(file: InputFile, reason: str) -> InputError:
    return InputError(f"{file.name} is a DLIS file that is cut short or corrupt ({reason}). Copy it again.")


def _passes(file: InputFile) -> list[dict[str, Any]]:
    with optional_import():
        import dlisio  # noqa: F401
    found = _read_apart(file.path)
    if isinstance(found, str) and (end := _start_of_padding(file.path)):
        file.notes.append(f"{file.name}: the padding after its last record was passed over.")
        with tempfile.TemporaryDirectory() as folder, file.path.open("rb") as stream:
            with (copy := Path(folder, "unpadded.dlis")).open("wb") as target:
                while piece := stream.read(min(end - stream.tell(), 1 << 22)):
                    target.write(piece)
            found = _read_apart(copy)
    if isinstance(found, str):
        raise _corrupt(file, found)
    return found


def _read_apart(path: Path) -> list[dict[str, Any]] | str:
    """The passes, or why there are none.

    A new interpreter is safe where `multiprocessing` is not: beside threads, and in a notebook or a script that has
    no main guard. `subprocess.run` ends it on Ctrl-C.
    """
    seconds = _SECONDS + _SECONDS_A_MEGABYTE * path.stat().st_size / 1e6
    command = [sys.executable, "-P", str(_PROGRAM), str(path), str(seconds)]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, map(str, sys.path)))}
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, env=environment, check=False)
    if done.returncode:
        return f"its reader hung for {seconds:.0f} s" if b"Timeout (" in done.stderr else "its reader crashed"
    found: list[dict[str, Any]] | str = pickle.loads(done.stdout)
    return found


def _start_of_padding(path: Path) -> int | None:
    """Where the last record ends, if only filler follows. Each record begins with its length and the bytes FF 01."""
    with path.open("rb") as stream:
        stream.seek(end := _LABEL)
        while (head := stream.read(4))[2:] == b"\xff\x01" and (length := int.from_bytes(head[:2])) > 4:
            stream.seek(end := end + length)
        stream.seek(end)
        is_filler = all(not piece.strip(_FILLERS) for piece in iter(lambda: stream.read(1 << 22), b""))
    return end if head and is_filler and end > _LABEL else None


def _frame(number: int, of_pass: int, stored: dict[str, Any], file: InputFile) -> _Frame:
    names = distinct(stored["names"])
    check_size(file.name, len(names), len(stored["values"][0]))
    table = pd.DataFrame(dict(zip(names, stored["values"], strict=True)))
    index = names[0] if stored["indexed"] else None
    notes = null_notes(file.name, blank_stored_nulls(table, file.style, index))
    if stored["arrays"]:
        notes.append(f"{file.name}: left out {listed(stored['arrays'])}, with many values at each depth.")
    depth = None
    if index and table[index].dtype.kind in "fiu" and table[index].count():
        if len(table) > 1 and np.ptp(table[index].dropna()) < 0.99 * stored["span"]:
            notes.append(f"{file.name}: frame {stored['name']} spans less than its header says. It may be cut short.")
        if units.find(stored["units"][0], "depth"):
            depth = units.to_own(table[index].to_numpy(float), stored["units"][0], "depth")
    table.attrs = {
        **{
            key: {n: text for n, text in zip(names, stored[key], strict=True) if text}
            for key in ("units", "descriptions")
        },
        "source": file.name,
        "notes": notes,
    } | ({"index": index} if index else {})
    return _Frame(number, of_pass, table, depth)


def _worth(frames: list[_Frame]) -> tuple[int, ...]:
    """The metres of sonic, then of all known curves, then of any; then the number of curves, and of rows."""
    known: dict[str, float] = {}
    metres = 0.0
    for frame in frames:
        if frame.depth is not None:
            step = np.nanmedian(np.abs(np.diff(frame.depth))) if len(frame.depth) > 1 else 0
            for name, count in frame.table.iloc[:, 1:].count().items():
                metres += (length := float(np.nan_to_num(step * max(count - 1, 0), posinf=0)))
                if quantity := named(str(name)):
                    known[quantity.name] = max(known.get(quantity.name, 0), length)
    lengths = known.get("vp", 0), sum(known.values()), metres
    return *map(round, lengths), *(sum(frame.table.shape[axis] for frame in frames) for axis in (1, 0))


def _joined(main: _Frame, others: list[_Frame]) -> tuple[pd.DataFrame, list[_Frame]]:
    """The main frame's rows, and beyond its ends those of the others, with the curves of all. Also the frames used."""
    table, used = main.table, [main]
    if main.depth is None:
        return table, used
    index, attrs = table.columns[0], table.attrs
    unit, top, base = attrs["units"][index], np.nanmin(main.depth), np.nanmax(main.depth)
    for frame in others:
        if frame.depth is not None:
            used.append(frame)
            # A centimetre's grace, for depths that were rounded in another unit.
            if (beyond := np.unique(frame.depth[(frame.depth < top - 0.01) | (frame.depth > base + 0.01)])).size:
                top, base = min(top, beyond[0]), max(base, beyond[-1])
                table = pd.concat([table, pd.DataFrame({index: units.from_own(beyond, unit, "depth")})])
    if len(table) > len(main.table):
        table = table.sort_values(index, ascending=bool(main.depth[0] <= main.depth[-1]), ignore_index=True)
        table.attrs = attrs
    for frame in used[1:]:
        try:
            table = join_on_depth(table, frame.table)
        except InputError:  # None of its samples lies by a row.
            used = [each for each in used if each is not frame]
    return table, used


def _left_out(main: _Frame, others: list[_Frame], table: pd.DataFrame, source: str) -> list[str]:
    """A sentence on the frames of other passes that reach depths which the table does not."""
    if main.depth is None:
        return []
    index = table.columns[0]
    top, base = units.to_own([table[index].min(), table[index].max()], table.attrs["units"][index], "depth")
    spans = {each.number: (np.nanmin(each.depth), np.nanmax(each.depth)) for each in others if each.depth is not None}
    beyond = [f"{number} ({a:,.0f} to {b:,.0f} m)" for number, (a, b) in spans.items() if a < top - 1 or b > base + 1]
    return [f"{source}: other depths are logged in frame {listed(beyond)}, which was not read."] if beyond else []


def _as_las_header(site: dict[str, tuple[str, str]]) -> str:
    """The datum's parameters as a LAS file would state them, so that a well finds them and a LAS output keeps them."""
    lines = ["~Parameter Information"]
    for name, (value, unit) in site.items():
        text, is_length = " ".join(value.replace(":", " ").split()), units.find(unit, "depth")
        if is_length and text.lstrip("-").replace(".", "", 1).isdecimal():
            # A unit such as "0.1 in" has no place in LAS. A null must stay as it is, to be known.
            if " " in unit and not text.startswith("-999"):
                text, unit = f"{float(units.to_own(float(text), unit, 'depth')):.3f}", "m"
            lines.append(f"{name}.{unit.split()[-1]} {text} :")
        elif units.is_blank(unit):
            lines.append(f"{name}. {text} :")
    return "\n".join(lines) + "\n"
