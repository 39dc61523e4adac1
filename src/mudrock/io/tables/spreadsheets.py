"""Workbooks in .xls and .ods, through calamine."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any
from xml.etree.ElementTree import iterparse

import pandas as pd
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from mudrock.errors import InputError
from mudrock.io.input import InputFile
from mudrock.io.tables.workbook import DAMAGE, Sheet, check_sheet, chosen_rows, opened_archive, table_of_rows

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"

# For each sheet, the rows and the columns of every block of cells that are shown in per cent.
Percents = dict[str, list[tuple[range, range]]]


def read_xls(file: InputFile) -> pd.DataFrame:
    """The table in an Excel 97-2003 workbook. How its cells are shown is not known, so 12% is 0.12."""
    with _named_failure(file, "is protected by a password, is an Office file but no workbook, or is damaged"):
        rows = chosen_rows(_sheets(file, {}), file)
    return table_of_rows(*rows, file)


def read_ods(file: InputFile) -> pd.DataFrame:
    """The table in an OpenDocument spreadsheet."""
    with _named_failure(file, "is an OpenDocument spreadsheet that is protected by a password, or damaged"):
        rows = chosen_rows(_sheets(file, _survey(file)), file)
    return table_of_rows(*rows, file)


@contextmanager
def _named_failure(file: InputFile, complaint: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except BaseException as error:
        # A panic in calamine's Rust is no Exception, and its class cannot be imported.
        if not isinstance(error, (CalamineError, *DAMAGE)) and type(error).__name__ != "PanicException":
            raise
        raise InputError(f"{file.name} {complaint} ({error}). Save it as .xlsx or .csv, with no password.") from None


def _sheets(file: InputFile, percents: Percents) -> list[Sheet]:
    book = CalamineWorkbook.from_filelike(io.BytesIO(file.content))
    return [
        Sheet(sheet.name, sheet.visible == SheetVisibleEnum.Visible, partial(_values, book, sheet.name, percents))
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet
    ]


def _values(book: Any, name: str, percents: Percents) -> list[list[Any]]:
    rows = [[_value(cell) for cell in row] for row in book.get_sheet_by_name(name).to_python(skip_empty_area=False)]
    for down, across in percents.get(name, ()):
        for row in rows[down.start : down.stop]:
            for place in across:
                if place < len(row) and isinstance(row[place], int | float):
                    row[place] = f"{row[place] * 100:.15g}%"
    return rows


def _value(cell: Any) -> Any:
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e15:
        return int(cell)
    return None if cell == "" else cell


def _survey(file: InputFile) -> Percents:
    """Find the percentages, which calamine does not tell from fractions, and refuse a sheet before it is laid out.

    A few bytes can repeat a cell a billion times.
    """
    percents: Percents = {}
    shown: list[tuple[range, range]] = []
    row = column = height = width = letters = row_letters = 0
    in_row: list[range] = []
    filled = False
    with opened_archive(file) as archive, archive.open("content.xml") as stream:
        for _, element in iterparse(stream):
            if element.tag in (f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell"):
                repeats = int(element.get(f"{_TABLE}number-columns-repeated", 1))
                column += repeats
                if kind := element.get(_TYPE):
                    filled, width = True, max(width, column)
                    row_letters += repeats * sum(map(len, element.itertext()))
                    in_row += [range(column - repeats, column)] * (kind == "percentage")
            elif element.tag == f"{_TABLE}table-row":
                repeats = int(element.get(f"{_TABLE}number-rows-repeated", 1))
                row, letters = row + repeats, letters + repeats * row_letters
                height = row if filled else height
                check_sheet(file.name, height, height * width, letters)
                shown += [(range(row - repeats, row), across) for across in in_row]
                column, row_letters, in_row, filled = 0, 0, [], False
                element.clear()
            elif element.tag == f"{_TABLE}table":
                percents[element.get(f"{_TABLE}name", "")] = shown
                row, height, width, shown = 0, 0, 0, []
    return percents
