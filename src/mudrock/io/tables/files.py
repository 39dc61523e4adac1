"""Read and write a table in any of the formats."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from mudrock.errors import InputError
from mudrock.io import formats
from mudrock.io.input import InputFile
from mudrock.io.output import written_whole
from mudrock.io.text import PathLike

if TYPE_CHECKING:
    from pandas import DataFrame

_WRITERS = {suffix: format.writer for format in formats.FORMATS if format.writer for suffix in format.suffixes.split()}


def read_table(
    path: PathLike,
    *,
    sheet: str | int | None = None,
    null: str | float | Iterable[str | float] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> DataFrame:
    """Read a text table, a workbook, a Parquet file or a LAS or DLIS log, whichever its content shows it to be.

    Values stay in the file's units. `attrs["units"]` maps columns to the units stated for them, `attrs["source"]`
    is the path, and `attrs["notes"]` lists whatever had to be assumed. Where the file has them,
    `attrs["descriptions"]` maps columns to their descriptions, and `attrs["index"]` names a log's index.
    `attrs["record"]` is the JSON text in which a file that mudrock wrote says how it was made.

    Parameters
    ----------
    sheet
        A workbook's sheet, a DLIS frame or a LAS 3.0 section of logs, by name or by number from 1. By default, the
        first sheet that holds data.
    null
        One or more marks of a missing value, besides the customary ones such as -999.25 and `n/a`.
    decimal
        "point" or "comma", for a file whose numbers all look like 1,234.
    encoding
        For text that is not in UTF-8, UTF-16, UTF-32 or Windows-1252.

    Notes
    -----
    Comments begin with `#`, `%`, `//` or `!`, and the headings may be the last comment. Without headings, the columns
    are `column_1`, `column_2` and so on. Among the data, blank rows are skipped; comments, repeated headings, a footer
    and a last row called Total or Mean are left out, with a note. A row with too many values is refused. So is one with
    too few when spaces separate the columns, since nothing shows which is missing.

    The customary nulls are -999, -999.25, -999.99, -9999, -9999.25, -9999.99, -99999 and ±1e30. A -999 that a column
    passes through in steps of under 1% is a real value, as in an elevation. Numbers of more than 15 digits stay text. A
    cell shown as 12% counts as `12%`, but as 0.12 in .xls.

    In LAS, `~Curve` gives the order of the curves, with a warning if the names at `~A` differ. Dots stay in a mnemonic,
    and an index may run through the null value. Numbers that run together are parted by the fields' widths, or by their
    signs and decimals; failing that they are missing, with a note. A last row that is cut short is left out, and any
    other row of the wrong length is refused.
    """
    return table_in(InputFile(path, sheet=sheet, null=null, decimal=decimal, encoding=encoding))


def table_in(file: InputFile) -> DataFrame:
    """The table in a file of any format that holds one."""
    if format := file.format("table"):
        return formats.function(format.reader)(file)
    with file.unless_of("ams", "texture", wanted="table"):
        return formats.function(formats.TEXT_TABLE.reader)(file)


def check_format(path: PathLike) -> str:
    """The suffix of a table to be written, refused if it names no format. Call it before long work."""
    suffix = Path(path).suffix.lower()
    if suffix not in _WRITERS:
        raise InputError(f"{path}: the name of a table must end in one of {', '.join(_WRITERS)}.")
    return suffix


def write_table(frame: DataFrame, path: PathLike, *, code_text: bool = False) -> None:
    """Write the columns of a table, whole or not at all, as .csv, .tsv, .txt, .xlsx, .parquet or .las.

    Units come from `attrs["units"]`. A table that was read from LAS keeps that file's header. LAS, Parquet and
    workbooks also keep `attrs["record"]`.

    Parameters
    ----------
    code_text
        In LAS, which allows only numbers, write each text column as codes with a legend, and not in quotation marks.

    Notes
    -----
    In LAS, the index comes first, as `DEPT` or `DEPTH` in `M`, `F` or `FT`. One of another name or unit stays, behind a
    copy that conforms. A depth with no unit is written in metres, with a warning, and a table without depth gains an
    `INDEX`. Every curve has a description, and spaces and dots in a new name become underscores. Only version 1.2 is
    wrapped, if a line would pass 256 characters.

    Written LAS is tested with lascheck. Depths are never moved, so two kinds of log fail it: one whose ends are not
    whole multiples of its step, which keeps its true `STEP`; and one with uneven depths, which gets the standard's
    `STEP` 0.
    """
    suffix = check_format(path)
    if lossy := [name for name, kind in frame.dtypes.items() if kind.kind == "c"]:
        raise InputError(
            f"The column {lossy[0]} is complex, but these files hold real numbers. Write its real and imaginary parts "
            "as two columns, or a lossy material's to_frame(), which has its qp and qs."
        )
    if any(frame.index.names):
        frame = frame.reset_index(drop=set(frame.index.names) <= set(frame.columns), allow_duplicates=True)
    if code_text and suffix == ".las":
        frame = frame.astype({name: "category" for name, kind in frame.dtypes.items() if kind.kind not in "fiub"})
    with written_whole(path) as draft:
        formats.function(_WRITERS[suffix])(frame, draft)
