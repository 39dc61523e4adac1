"""From rows of cells to a table: titles, comments and footers are set aside, and ragged rows are caught."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from mudrock.checks import Mask
from mudrock.errors import InputError
from mudrock.io import cells
from mudrock.io.columns import units
from mudrock.io.columns.headings import split_heading
from mudrock.io.tables.frames import build_frame, check_size
from mudrock.io.tables.layout import COMMENT, HEAD, Layout, Row, find_layout, is_rule, is_word

Indices = NDArray[np.int64]

_SUMMARY = re.compile(r"((grand )?totals?|sum|mean|average|avg|median|min|max|std|st\.? ?dev)[.:]?", re.IGNORECASE)
_QUOTED = re.compile(r"""^['"‘“„`]([^'"‘’“”`]*)['"’”“`]$""")
_NO_SHARE = re.compile(
    r"(\w*dep(th?)?|md|tvd\w*|[xyz]|v[ps]|vel\w*|dt\w*|rho\w*|dens\w*|press\w*|peff|temp\w*|time|age|angle|gr|phi1"
    r"|sample|plug|specimen|id|no)([\W_\d].*)?",
    re.IGNORECASE,
)


class Grid(NamedTuple):
    """Rows of text cells, as one Arrow array of lists, and the line of the file on which each begins."""

    rows: pa.Array
    lines: Indices
    separator: str
    """What parts the cells: a character, " " for any run of spaces, or "" in a workbook."""
    commented: int = 0
    """How many rows at the top were comments, and may yet be the headings."""


class Table(NamedTuple):
    """A frame, and the line and the place in the line that each of its rows and columns came from."""

    frame: pd.DataFrame
    lines: Indices
    places: list[int]


def trimmed(rows: pa.Array) -> list[Row]:
    """Rows as Python lists, without the spaces around each cell."""
    return [[cell.strip() for cell in row] for row in rows.to_pylist()]


def column_of(rows: pa.Array, place: int) -> pa.Array:
    """One cell of each row, empty where the row is too short."""
    offsets = rows.offsets.to_numpy()
    wanted = offsets[:-1] + place
    return pc.fill_null(rows.values.take(pa.array(wanted, mask=wanted >= offsets[1:])), "")


def to_table(grid: Grid, source: str, style: cells.Style, notes: list[str]) -> Table:
    """The table that the rows hold."""
    filled, reach = _extent(grid.rows)
    if not filled.any():
        raise InputError(f"{source} is empty.")
    check_size(source, int(reach.max()), int(np.count_nonzero(filled)))
    kept = np.flatnonzero(filled)
    head = trimmed(grid.rows.take(kept[:HEAD]))
    layout = find_layout([["" if cell in style.nulls else cell for cell in row] for row in head], grid.commented)
    headings, stated, described = (
        [] if row is None else [" ".join(cell.split()) for cell in head[row]]
        for row in (layout.header, layout.units, layout.descriptions)
    )
    if layout.header is None:
        notes.append(f"{source} has no row of headings, so its columns are called column_1, column_2 and so on.")
        above = head[layout.start - 1] if layout.start > grid.commented else []
        if grid.separator == "," and 1 < len(above) < len(head[layout.start]):
            notes.append(
                f"{source}: line {grid.lines[kept[layout.start - 1]]} has fewer cells than the rows below it. If it "
                "holds the headings, decimal commas have split the numbers: save the file with semicolons."
            )

    kept = kept[layout.start :]
    aside = _not_data(grid.rows.take(kept), filled[kept], headings, layout, grid.separator)
    if aside.any():
        notes.append(f"{source}: {_lines(grid.lines[kept[aside]])} left out as a comment, footer, total or heading.")
    kept = kept[~aside]
    rows, lines, reach = grid.rows.take(kept), grid.lines[kept], reach[kept]
    if grid.separator:
        _check_lengths(rows, lines, reach, len(headings), grid.separator, source, notes)

    width = max(int(reach.max(initial=0)), max((place + 1 for place, cell in enumerate(headings) if cell), default=0))
    headings, stated, described = (
        [_QUOTED.sub(r"\1", cell) for cell in (row + [""] * width)[:width]] for row in (headings, stated, described)
    )
    for place, heading in enumerate(headings):
        # Depth may have been moved since the mark was put before it.
        if (place == 0 or heading.lower().startswith("%depth")) and _is_comment_mark(heading, head[layout.start :]):
            headings[place] = heading.lstrip("% ")
    columns = {place: column_of(rows, place) for place in range(width)}
    places = [place for place in columns if headings[place] or cells.matches(columns[place], r"\S").any()]
    if style.decimal is None:
        sample = trimmed(rows.take(np.arange(0, len(rows), len(rows) // 50 + 1)))
        mark = cells.decimal_mark(cell for row in sample for cell in row)
        commas = grid.separator == ";" and any("," in cell and cells.is_number(cell) for row in sample for cell in row)
        style = style._replace(decimal=mark or ("," if commas else None))
    headings, stated, described = ([row[place] for place in places] for row in (headings, stated, described))
    frame = build_frame(source, headings, stated, [columns[p] for p in places], style, notes, described=described)
    if not grid.separator and layout.header:  # A sheet's title may give the unit or the datum of a table of depths.
        frame.attrs["title"] = [" ".join(filter(None, row)) for row in head[: layout.header]]
    return Table(frame, lines, places)


def _is_comment_mark(heading: str, rows: list[Row]) -> bool:
    """Whether the sign that opens a heading is MATLAB's mark of a comment, as in %Depth but not in % clay."""
    if not heading.startswith("%") or not (name := heading.lstrip("% ")):
        return False
    bare, unit = split_heading(name)
    first = [row[0] for row in rows if row and not cells.is_null(row[0])]
    shares = [value for value in cells.null_values(first) if 0 <= value <= 100]
    fractions = re.fullmatch(r"(?i)por\w*|phi\w*|clay|vsh|vcl", bare) and max(shares, default=1) < 0.99
    return bool(units.is_unit(unit) or _NO_SHARE.fullmatch(bare) or fractions) or 2 * len(shares) < len(first)


def _extent(rows: pa.Array) -> tuple[Indices, Indices]:
    """For each row, how many cells are filled, and how many there are up to the last of those."""
    offsets = rows.offsets.to_numpy()
    lengths = pc.binary_length(pc.utf8_trim_whitespace(rows.values)).to_numpy()
    full = np.flatnonzero(lengths)
    bounds = np.searchsorted(full, offsets)
    filled = np.diff(bounds)
    last = np.append(full, 0)[bounds[1:] - 1]
    return filled, np.where(filled > 0, last + 1 - offsets[:-1], 0)


def _not_data(rows: pa.Array, filled: Indices, headings: Row, layout: Layout, separator: str) -> Mask:
    aside = np.zeros(len(rows), dtype=bool)
    first = pc.utf8_trim_whitespace(column_of(rows, 0))
    suspects = cells.matches(first, r"^(#|%|//|!|[-=_*~`]{3})")
    if headings and headings[0]:
        suspects = suspects | pc.equal(first, headings[0]).to_numpy(zero_copy_only=False)
    for index, row in zip(np.flatnonzero(suspects).tolist(), trimmed(rows.filter(suspects)), strict=True):
        # "#12" may name a sample, but not in a column of numbers or on a row that has none.
        has_numbers = any(cells.is_number(cell) for place, cell in enumerate(row) if place in layout.numeric)
        misfit = 0 in layout.numeric or not has_numbers or (separator == " " and len(row) != len(headings))
        comment = bool(COMMENT.match(row[0])) and is_word(row[0]) and misfit and bool(layout.numeric)
        aside[index] = comment or (is_rule(row) and not all(map(cells.is_null, row))) or row == headings
    for index in range(len(rows) - 1, max(len(rows) - 20, 0), -1):
        row = trimmed(rows[index : index + 1])[0]
        if layout.numeric and _SUMMARY.fullmatch(row[0]):
            aside[index] = True
        prose = ": " in row[0] or row[0].count(" ") > 3 or 0 in layout.numeric
        lone = filled[index] == 1 and len(headings) > 1 and prose and bool(layout.numeric)
        if not aside[index] and not (is_word(row[0]) and (lone or (separator == " " and 0 in layout.numeric))):
            break
        aside[index] = aside[index] or lone or len(row) != len(headings) or not any(map(cells.is_number, row))
    return aside


def _lines(lines: Indices) -> str:
    return f"line {lines[0]} was" if len(lines) == 1 else f"line {lines[0]} and {len(lines) - 1} more were"


def _check_lengths(
    rows: pa.Array, lines: Indices, reach: Indices, width: int, separator: str, source: str, notes: list[str]
) -> None:
    """A row with a cell too many or too few would put values under the wrong headings."""
    if len(rows) == 0:
        return
    lengths = np.diff(rows.offsets.to_numpy())
    usual = int(np.bincount(lengths).argmax())
    width = width or usual
    wrong = lengths != width if separator == " " else reach > width
    if wrong.any():
        index = int(wrong.argmax())
        cure = {
            " ": "With spaces between columns, quote text that holds a space, and mark a gap with NaN.",
            ",": "Quote any text or number that holds a comma.",
        }.get(separator, "Quote any text that holds the separator.")
        raise InputError(
            f"{source}, line {lines[index]}: there are {lengths[index]} values, but the table has {width} columns. "
            + cure
        )
    short = lengths < min(width, usual)
    if short.any():
        cut = " The file may be cut short." if short[-1] and short.sum() == 1 else ""
        notes.append(f"{source}: {_lines(lines[short])} short of values, and the last columns were left empty.{cut}")
