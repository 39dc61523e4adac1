"""Text tables whose cells are parted by commas, semicolons, tabs, bars or spaces."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import mode

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from mudrock.errors import InputError
from mudrock.io import cells
from mudrock.io.input import InputFile
from mudrock.io.tables import formulas
from mudrock.io.tables.frames import heading_rows, percent_columns
from mudrock.io.tables.grid import Grid, to_table
from mudrock.io.tables.layout import COMMENT, HEAD, Row, is_word
from mudrock.io.tables.lines import Column, batches, write_lines

# Two or more spaces part the columns of an aligned table whose text holds single ones.
_GAPS = "  "
# In order of preference, with the handicap that settles near ties.
_SEPARATORS = {"\t": 0.0, ";": 0.0, ",": 0.01, "|": 0.01, " ": 0.1, _GAPS: 0.11}
# A unit in brackets belongs to the word before it.
_TOKEN = re.compile(r""""((?:[^"]|"")*)"(?!\S)|((?:[^\s(\[]|\([^()]{0,40}\)|\[[^\[\]]{0,40}\]|[(\[])+)""")
# These two start at the mark itself, which is found far faster than the start of a cell.
_LONG_FIELD = re.compile(
    r'"(?<![^,;\t| \n]")(?=(?:[^"\n]|""){1000}|(?:[^"\n]|"")*+\n)(?![,;\t|])(?:[^"]|"")*+"(?![^,;\t| \n])'
)
_SINGLE_QUOTED = re.compile(r"""'(?<![^,;\t| \n%#]')(?!['=+@]|-[^'])([^'"\n]*)'(?![^,;\t| \n])""")
ROWS = pa.list_(pa.string())


def read_delimited(file: InputFile) -> pd.DataFrame:
    """The table in a text file."""
    return table_of_text(file.text(), file)


def table_of_text(text: str, file: InputFile, separator: str | None = None) -> pd.DataFrame:
    """The table in some of the text of a file. The separator is guessed, unless the format prescribes it."""
    text = _double_quoted(text)
    lines = text.split("\n")
    if hint := re.fullmatch(r'"?sep=(.)"?[,;\s]*', lines[0], re.IGNORECASE):
        separator, lines[0] = hint[1], ""
    top = next((index for index, line in enumerate(lines) if line.strip() and not _is_comment(line)), 0)
    comments = [line for line in lines[:top] if re.search(r"\w", line)]
    # Prose in quotation marks says nothing of the separator, however many lines it fills.
    start = _LONG_FIELD.sub("text", "\n".join(lines[top : None if '"' in text else top + HEAD])).split("\n", HEAD)[
        :HEAD
    ]
    sample = [line[:20_000] for line in start if line.strip(" \t,;")]
    separator = separator or _separator(sample, comments[-1:])
    rows, numbers = _split(lines[top:], top + 1, separator, file.name)

    # The last comments may be the headings and units, if they have as many cells as the data.
    width = mode([len(_cells(line, separator)) for line in sample[-20:]] or [0])
    above = [row for line in comments[-2:] if (row := _commented_headings(line, separator, width, len(comments)))]
    rows = pa.concat_arrays([pa.array(above, ROWS), rows])
    numbers = np.concatenate([np.full(len(above), top), numbers])
    if "'" in text:
        rows = pa.ListArray.from_arrays(rows.offsets, formulas.unguarded(rows.values))
    return to_table(Grid(rows, numbers, separator[0], len(above)), file.name, file.style, file.notes).frame


def _double_quoted(text: str) -> str:
    """The text with double quotation marks, if it has a line of headings that is all in single ones."""
    for line in text[:20_000].split("\n"):
        rest, count = _SINGLE_QUOTED.subn("", line)
        if count > 1 and not rest.strip(",;\t| %#"):
            return _SINGLE_QUOTED.sub(r'"\1"', text)
    return text


@contextmanager
def long_fields() -> Iterator[None]:
    """Lift the csv module's limit of 128 kB for a field. The size of the file is the limit."""
    earlier = csv.field_size_limit(2**31 - 1)
    try:
        yield
    finally:
        csv.field_size_limit(earlier)


def _is_comment(line: str) -> bool:
    first = re.split(r"[,;|\s]", line.strip()[:20])[0]
    return bool(COMMENT.match(line)) and not re.match(r"\s*#\s*[,;]", line) and not cells.is_null(first)


def _commented_headings(line: str, separator: str, width: int, comments: int) -> Row:
    bare = _cells(COMMENT.sub("", line, count=1), separator)
    # The mark may be set off by the separator itself.
    bare = bare[1:] if len(bare) == width + 1 and not bare[0] else bare
    whole = _cells(line, separator)
    # A lone "% clay" or "#sample" may be a heading in its own right.
    own = comments == 1 and separator.strip(" ") and line.startswith("%")
    for row in (whole, bare) if own else (bare, whole):
        if len(row) == width and 2 * sum(is_word(cell.strip()) for cell in row) > width:
            return row
    return []


def _cells(line: str, separator: str) -> Row:
    if separator == _GAPS:
        return re.split(r"\s*\t\s*|\s{2,}", line.strip())
    if separator != " ":
        return next(csv.reader([line[:100_000]], delimiter=separator, skipinitialspace=True), [])
    row: Row = []
    tokens = [quoted.replace('""', '"') or bare for quoted, bare in _TOKEN.findall(line)]
    only_units = all(token[:1] in "([-" for token in tokens)
    for token in tokens:
        if row and not only_units and (token == "%" or re.fullmatch(r"[(\[].*[)\]]", token)) and is_word(row[-1]):
            row[-1] += f" {token}"
        else:
            row.append(token)
    return row


def _separator(sample: list[str], comments: list[str]) -> str:
    """The separator that gives rows of one length, full of numbers, under as many headings."""
    sample = [line for index, line in enumerate(sample) if not (index and _is_comment(line))]
    body = sample[len(sample) // 2 :]
    body = body[:: len(body) // 20 + 1]
    scores = {}
    for separator, handicap in _SEPARATORS.items():
        if not body or (separator.strip(" ") and not any(separator in line for line in body)):
            continue
        rows = [_cells(line, separator) for line in body]
        width, count = max(Counter(map(len, rows)).items(), key=lambda item: item[::-1])
        filled = [cell.strip() for row in rows for cell in row if cell.strip()]
        numeric = sum(not is_word(cell) for cell in filled) / max(len(filled), 1)
        tops = (_cells(line, separator) for line in [COMMENT.sub("", line, count=1) for line in comments] + sample[:60])
        # A separator at the end of a row adds a cell that the headings may lack, or the reverse.
        widths = {size for row in rows for size in (len(row), _reach(row)) if size > (width > 1)}
        headed = any(
            widths & {len(row), _reach(row)} and 2 * sum(is_word(cell.strip()) for cell in row) > _reach(row)
            for row in tops
        )
        scores[separator] = count / len(rows) / 2 + numeric + 0.7 * headed - handicap - 0.3 * (width == 1)
    return max(scores, key=scores.__getitem__, default=",")


def _reach(row: Row) -> int:
    return max((place for place, cell in enumerate(row, 1) if cell.strip()), default=0)


def _split(lines: list[str], first: int, separator: str, source: str) -> tuple[pa.Array, np.ndarray]:
    """Rows of cells, and the number of the line on which each begins."""
    numbers = np.arange(first, first + len(lines))
    texts = pa.array(lines, pa.string())
    if separator == " " and not cells.matches(texts[HEAD:], r'["(\[]').any():
        head = pa.array([_cells(line, separator) for line in lines[:HEAD]], ROWS)
        return pa.concat_arrays([head, pc.utf8_split_whitespace(pc.utf8_trim_whitespace(texts[HEAD:]))]), numbers
    if separator in (" ", _GAPS):
        return pa.array([_cells(line, separator) for line in lines], ROWS), numbers
    if not cells.matches(texts, '"').any():
        return pc.split_pattern(texts, separator), numbers

    rows, starts = [], [first]
    reader = csv.reader((f"{line}\n" for line in [*lines, ""]), delimiter=separator, skipinitialspace=True)
    with long_fields():
        for row in reader:
            # Only an open quotation mark joins the blank line added at the end to a row.
            if (row and reader.line_num > len(lines)) or _swallows_rows(row, separator):
                raise InputError(f'{source}, line {starts[-1]}: a quotation mark (") is opened and not closed.')
            rows.append(row)
            starts.append(first + reader.line_num)
    return pa.array(rows, ROWS), np.array(starts[:-1])


def _swallows_rows(row: Row, separator: str) -> bool:
    """Two stray quotation marks, such as ditto marks, swallow the rows between them into one cell."""
    for cell in row:
        if "\n" in cell and len(row) > 2 and cell.count(separator) >= len(row) - 1:
            swallowed = cell.replace("\n", separator).split(separator)
            if 2 * sum(1 for piece in swallowed if cells.is_number(piece)) >= len(row):
                return True
    return False


def write_delimited(frame: pd.DataFrame, path: Path) -> None:
    """Write UTF-8 with decimal points, gaps as empty cells, and no text that a spreadsheet would run."""
    separator = "," if path.suffix.lower() == ".csv" else "\t"
    top = io.StringIO()
    headings = (formulas.guarded(pa.array(row, pa.string())).to_pylist() for row in heading_rows(frame))
    csv.writer(top, delimiter=separator, lineterminator="\n").writerows(headings)
    percent = percent_columns(frame)
    columns = [(Column(frame, series), name in percent) for name, series in frame.items()]
    blank = separator * (len(columns) - 1)
    with path.open("w", encoding="utf-8", newline="") as stream:
        stream.write(top.getvalue())
        for rows in batches(frame) if columns else ():
            texts = (_spelt(column[rows], separator, is_percent) for column, is_percent in columns)
            lines = pc.binary_join_element_wise(*texts, separator)
            # A row with nothing in it would be skipped as a blank line.
            write_lines(stream, pc.if_else(pc.equal(lines, blank), f"NaN{blank}", lines))


def _spelt(series: pd.Series, separator: str, is_percent: bool) -> pa.Array:
    if isinstance(series.dtype, pd.CategoricalDtype):
        labels = _spelt(pd.Series(series.cat.categories, dtype=object), separator, is_percent)
        codes = series.cat.codes.to_numpy()
        return pc.fill_null(labels.take(pa.array(codes, mask=codes < 0)), "")
    texts = cells.spelt_out(series)
    if series.dtype.kind in "fiu":
        return pc.replace_substring_regex(texts, "^(.+)$", r"\1%") if is_percent else texts
    texts = formulas.guarded(texts)
    quoted = pc.binary_join_element_wise('"', pc.replace_substring(texts, '"', '""'), '"', "")
    return pc.if_else(cells.matches(texts, f'["\n\r{separator}]'), quoted, texts)
