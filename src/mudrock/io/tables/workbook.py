"""The table on a sheet of any workbook, and the reading and writing of .xlsx."""

import datetime
import io
import math
import re
import warnings
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

from mudrock.errors import InputError
from mudrock.io import cells
from mudrock.io.input import InputFile
from mudrock.io.tables.delimited import ROWS
from mudrock.io.tables.frames import choose, heading_rows, percent_columns
from mudrock.io.tables.grid import Grid, to_table
from mudrock.io.tables.record import record_lines, restore_lines

MAX_UNPACKED = 500_000_000
MAX_RATIO = 200
MAX_CELLS = 20_000_000
MAX_ROWS, _MAX_TEXT = 1_048_576, 32_767
DAMAGE = (zipfile.BadZipFile, zlib.error, SyntaxError, LookupError, ValueError, TypeError, OSError, EOFError)
_UNCOMPUTED = re.compile(rb"(</f>|<f [^>]*/>)(<v ?/>|<v></v>)?</c>")
# The sheet of data, and the one that describes its columns and says how it was made.
_DATA, _ABOUT = "data", "mudrock record"
Rows = dict[int, list[Any]]


class Sheet(NamedTuple):
    """One sheet of a workbook. `rows` gives its values from the first row on, with None for an empty cell."""

    title: str
    visible: bool
    rows: Callable[[], Iterable[list[Any]]]


def read_xlsx(file: InputFile) -> pd.DataFrame:
    """The table in an .xlsx workbook."""
    try:
        with warnings.catch_warnings():
            # openpyxl warns of styles and extensions that it would lose on saving, which is not done here.
            warnings.simplefilter("ignore", UserWarning)
            _inspect_archive(file)
            book = openpyxl.load_workbook(io.BytesIO(file.content), read_only=True, data_only=True, keep_links=False)
            sheets = [Sheet(s.title, s.sheet_state == "visible", partial(_values, s)) for s in book.worksheets]
            rows = chosen_rows(sheets, file)
    except InputError:
        raise
    except (*DAMAGE, RuntimeError) as error:
        raise InputError(f"{file.name} is damaged or is not an .xlsx workbook ({error}). Save it again.") from None
    return table_of_rows(*rows, file)


def chosen_rows(sheets: list[Sheet], file: InputFile) -> tuple[Rows, Rows]:
    """The rows, by number, of the sheet of data, and those of the sheet about it if the workbook has one."""
    about = next((sheet for sheet in sheets if sheet.title == _ABOUT and len(sheets) > 1), None)
    sheets = [sheet for sheet in sheets if sheet is not about]
    chosen = _chosen(sheets, file)
    # A sheet that the user added was not made as the record says.
    described = about if chosen.title == _DATA or len(sheets) == 1 else None
    return dict(_rows(chosen, file.name)), dict(_rows(described, file.name)) if described else {}


def _chosen(sheets: list[Sheet], file: InputFile) -> Sheet:
    """The sheet that was asked for, or else the first that holds data."""
    if file.sheet is not None:
        return sheets[choose([sheet.title for sheet in sheets], file.sheet, file.name, "sheet")]
    chosen, *others = sheets = [sheet for sheet in sheets if sheet.visible] or sheets
    if others:
        tops = ([value for _, row in islice(_rows(sheet, file.name), 200) for value in row] for sheet in sheets)
        counts = [sum(1 for value in top if cells.is_number(str(value).strip())) for top in tops]
        # A cover sheet has a few numbers too.
        chosen, *others = [sheet for sheet, count in zip(sheets, counts, strict=True) if count >= max(counts) / 3]
        rest = f" {', '.join(repr(sheet.title) for sheet in others)} also holds data." if others else ""
        file.notes.append(f"{file.name}: read the sheet {chosen.title!r}.{rest} Choose another with --sheet.")
    return chosen


def table_of_rows(rows: Rows, about: Rows, file: InputFile) -> pd.DataFrame:
    """The table among a sheet's rows. Dates and times keep their type."""
    texts = pa.array([[_spelt(value) for value in row] for row in rows.values()], ROWS)
    frame, lines, places = to_table(Grid(texts, np.array(list(rows)), ""), file.name, file.style, file.notes)
    for name, place in zip(frame.columns, places, strict=True):
        if frame[name].dtype.kind not in "fi":
            values = [rows[line][place] if place < len(rows[line]) else None for line in lines.tolist()]
            if not all(value is None or isinstance(value, str) for value in values):
                frame[name] = pd.Series(values, dtype=object).where(frame[name].notna(), None).infer_objects()
    _restore(frame, [[*map(_spelt, row), "", "", ""][:4] for row in about.values()])
    return frame


def _about(frame: pd.DataFrame) -> list[list[str]]:
    """The rows that describe a log's columns and hold its record. Each begins with its kind."""
    if not any(frame.attrs.get(key) for key in ("record", "descriptions", "index")):
        return []
    stated, described = frame.attrs.get("units", {}), frame.attrs.get("descriptions", {})
    rows = [["column", str(name), stated.get(name, ""), described.get(name, "")] for name in frame.columns]
    if frame.attrs.get("index") in frame.columns:
        rows.append(["index", frame.attrs["index"]])
    return rows + [["record", line] for line in record_lines(frame)]


def _restore(frame: pd.DataFrame, about: list[list[str]]) -> None:
    """Undo `_about`. What the sheet of data itself states comes first, since its user may have changed it."""
    for kind, name, unit, description in about:
        if kind == "index" and name in frame.columns:
            frame.attrs["index"] = name
        elif kind == "column" and name in frame.columns:
            if unit:
                frame.attrs["units"].setdefault(name, unit)
            if description:
                frame.attrs.setdefault("descriptions", {}).setdefault(name, description)
    restore_lines(frame, [line for kind, line, *_ in about if kind == "record"])


def opened_archive(file: InputFile) -> zipfile.ZipFile:
    """zipfile never unpacks more than an entry declares, so the declared sizes bound the work."""
    archive = zipfile.ZipFile(io.BytesIO(file.content))
    size = sum(entry.file_size for entry in archive.infolist())
    if size > MAX_UNPACKED or size > max(MAX_RATIO * len(file.content), 10_000_000):
        raise InputError(
            f"{file.name} unpacks to {size / 1e6:.0f} MB. The limit for a workbook is {MAX_UNPACKED / 1e6:.0f} MB, "
            f"and {MAX_RATIO} times the size of the file. Save the table as CSV or Parquet."
        )
    return archive


def _inspect_archive(file: InputFile) -> None:
    with opened_archive(file) as archive:
        if "[Content_Types].xml" not in archive.namelist():
            raise InputError(f"{file.name} is a zip archive but not an .xlsx workbook. Unpack it, or save it as .xlsx.")
        for name in archive.namelist():
            if name.startswith("xl/worksheets/sheet"):
                with archive.open(name) as stream:
                    if _UNCOMPUTED.search(stream.read(2_000_000)):
                        file.notes.append(
                            f"{file.name} has formulas with no stored result, read as gaps. Open and save it."
                        )
                        return


def check_sheet(source: str, rows: int, count: int, letters: int) -> None:
    """Refuse a sheet by its rows, cells and text. A string is stored once, however many cells show it."""
    if count > MAX_CELLS or rows > MAX_ROWS:
        raise InputError(f"{source} has over {MAX_CELLS:,} cells or {MAX_ROWS:,} rows, the limits for a sheet.")
    if letters > MAX_UNPACKED:
        raise InputError(f"{source} has over {MAX_UNPACKED / 1e6:.0f} MB of text, the limit for a sheet.")


def _rows(sheet: Sheet, source: str) -> Iterator[tuple[int, list[Any]]]:
    """The number and the values of each row that has any."""
    count = letters = 0
    for number, values in enumerate(sheet.rows(), 1):
        count += len(values)
        letters += sum(len(value) for value in values if isinstance(value, str))
        check_sheet(source, number, count, letters)
        while values and values[-1] is None:
            values.pop()
        if values:
            yield number, values


def _values(sheet: Any) -> Iterator[list[Any]]:
    # The size that a sheet declares is often wrong, in either direction.
    sheet.reset_dimensions()
    return ([_value(cell) for cell in row] for row in sheet.iter_rows())


def _value(cell: Any) -> Any:
    """The cell's value, or what it shows where that means something else: 12% for 0.12, and 007 for 7."""
    value = cell.value
    if type(value) in (int, float) and (shown := cell.number_format) != "General":
        if "%" in re.sub(r'"[^"]*"|[\\_].', "", shown):
            return f"{value * 100:.15g}%"
        if isinstance(value, int) and re.fullmatch("00+", shown):
            return f"{value:0{len(shown)}}"
    return value


def _spelt(value: Any) -> str:
    if not isinstance(value, float):
        return "" if value is None else str(value)
    # A stored number is never in doubt, so it must not look like 1.234, which text may use for 1234.
    text = repr(value)
    return f"{text}0" if text[-4:-3] == "." and "e" not in text else text


def write_xlsx(frame: pd.DataFrame, path: Path) -> None:
    """Write a sheet of data, and for a log a sheet about it. Text is stored as text, and never as a formula."""
    top, about = heading_rows(frame), _about(frame)
    if len(frame) + len(top) > MAX_ROWS:
        raise InputError(f"A sheet holds {MAX_ROWS:,} rows, but there are {len(frame):,}. Write CSV or Parquet.")
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet(_DATA)
    sheet.freeze_panes = f"A{len(top) + 1}"
    percent = percent_columns(frame)
    columns = [
        [
            None if gap else _cell(sheet, value, name in percent)
            for value, gap in zip(series, series.isna(), strict=True)
        ]
        for name, series in frame.items()
    ]
    for row in top:
        sheet.append([_cell(sheet, text, False) if text else None for text in row])
    for values in zip(*columns, strict=True):
        sheet.append(values)
    if about:
        sheet = book.create_sheet(_ABOUT)
        sheet.column_dimensions["B"].width = 30
        for row in about:
            sheet.append([_cell(sheet, text, False) if text else None for text in row])
    book.save(path)


def _cell(sheet: Any, value: Any, percent: bool) -> Any:
    value = value.item() if isinstance(value, np.number | np.bool_) else value
    if isinstance(value, int | float) and math.isfinite(value) and (isinstance(value, float) or abs(value) < 1e15):
        if not percent:
            return value
        cell = WriteOnlyCell(sheet, value / 100)
        cell.number_format = "0.0#%"
        return cell
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta) and not getattr(value, "tzinfo", None):
        return value.date() if isinstance(value, datetime.datetime) and value.time() == datetime.time() else value
    if len(text := str(value)) > _MAX_TEXT:
        raise InputError(f"A workbook's cell holds {_MAX_TEXT:,} characters, too few for {text[:30]!r}. Write CSV.")
    cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub(" ", text))
    cell.data_type = "s"
    if text.lstrip().startswith(("=", "+", "-", "@")):
        # Or Excel would run it once the cell had been edited.
        cell.quotePrefix = True
    return cell
