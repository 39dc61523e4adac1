"""Write a table as LAS, under the header of the log that it came from."""

import re
import textwrap
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from mudrock import checks
from mudrock.checks import Array
from mudrock.errors import InputError, listed
from mudrock.io import cells
from mudrock.io.columns.finding import unit_of
from mudrock.io.columns.headings import distinct
from mudrock.io.tables.las import conforming
from mudrock.io.tables.las.conforming import item_line
from mudrock.io.tables.las.header import RECORD_MARK, Item, Section, find_section, join_sections, parse_item
from mudrock.io.tables.lines import Column, batches, write_lines
from mudrock.io.tables.record import record_lines

# Version 1.2 allows 256 characters a line, or 80 if wrapped, and counts the two that end it.
_LONGEST, _LONGEST_WRAPPED = 254, 78
_SAMPLED = 1000  # The rows from which the width of a column of numbers is judged.


def write_las(frame: pd.DataFrame, path: Path) -> None:
    """Write the table. A categorical column becomes a code with a legend."""
    sections = conforming.conforming_sections(frame.attrs.get("las_header", ""))
    version, well, curves, parameters = (
        find_section(sections, kind) for kind in ("version", "well", "curves", "parameters")
    )
    _add_record(sections, record_lines(frame))
    items = curves.items()
    known = dict(zip(distinct([item.mnemonic for item in items.values()]), items, strict=True))
    frame = conforming.indexed(frame, frame.attrs.get("index") or next(iter(known), None))
    conforming.describe_range(well, frame)
    bare = frame.copy(deep=False)
    bare.attrs = {}  # pandas would copy them for every column that is taken.
    null = conforming.choose_null(well, bare)

    lines, columns, quoted, unusual = [], [], [], ""
    for (name, series), mnemonic in zip(bare.items(), _mnemonics(frame, known), strict=True):
        unit = frame.attrs.get("units", {}).get(name) or unit_of(frame, name)
        described = frame.attrs.get("descriptions", {}).get(name) or str(name)
        old = items[known[name]] if name in known else None
        if _is_coded(name, series):
            series = _coded(series, mnemonic, parameters)
            item = Item(mnemonic, unit, "", f"{described}, as a code (see {mnemonic}_n under Parameter)")
        elif old:
            item = old._replace(unit=unit or old.unit, description=old.description or described)
        else:
            item = Item(mnemonic, unit, "", described)
        lines.append(curves.lines[known[name]] if item == old else item_line(item))
        columns.append(curve := _Curve(frame, series, null, exact=conforming.is_version_1(version)))
        if series.dtype.kind not in "fiub":
            texts = curve[:]
            quoted += [mnemonic] if cells.matches(texts, '"').any() else []
            unusual += "".join(texts.filter(pc.invert(pc.string_is_ascii(texts))).to_pylist())
    first = min(items, default=len(curves.lines))
    comments = [line for place, line in enumerate(curves.lines) if place > first and place not in items]
    curves.lines[first:] = lines + comments
    if quoted:
        checks.warn(
            f"{path.name} has text, in quotation marks, in {listed(quoted)}. The LAS standard allows only numbers, "
            "and some programs will refuse it. --code-text (code_text=True) writes codes with a legend.",
            UserWarning,
        )

    groups = [columns]
    if conforming.is_version_1(version):
        if sum(column.width + 1 for column in columns) - 1 > _LONGEST:
            conforming.set_item(version, Item("WRAP", "", "YES", "Several lines per depth step"))
            groups = _wrapped(columns, path.name)
        for section in sections:
            section.lines[:] = [part for line in section.lines for part in _folded(line)]
    header = join_sections(sections) + "~ASCII\n"
    with path.open("w", encoding=_encoding(header + unusual), newline="\n") as stream:
        stream.write(header)
        for rows in batches(frame):
            parts = [pc.binary_join_element_wise(*(column[rows] for column in group), " ") for group in groups]
            write_lines(stream, pc.binary_join_element_wise(*parts, "\n") if len(parts) > 1 else parts[0])


class _Curve:
    """A curve's cells, right-aligned. None is wider than `width` if that is `exact`; else a rare one may be."""

    def __init__(self, frame: pd.DataFrame, series: pd.Series, null: str, *, exact: bool) -> None:
        self._column, self._null = Column(frame, series), null
        sample = batches(frame) if exact else [slice(None, None, len(frame) // _SAMPLED + 1)]
        widest = max((_width(_spelt(self._column[rows], null)) for rows in sample), default=0)
        self._padded = min(widest, 24) + 1
        self.width = max(widest, self._padded)

    def __getitem__(self, rows: slice) -> pa.Array:
        return pc.utf8_lpad(_spelt(self._column[rows], self._null), self._padded)


def _add_record(sections: list[Section], lines: list[str]) -> None:
    other = find_section(sections, "other")
    if lines and not other.title:
        # The last section has no title. It holds comments.
        sections.insert(-1, other := Section("other", "~Other Information", []))
    other.lines.extend(f"{RECORD_MARK} {line}" for line in lines)


def _width(texts: pa.Array) -> int:
    return pc.max(pc.utf8_length(texts)).as_py() or 0


def _wrapped(columns: list[_Curve], name: str) -> list[list[_Curve]]:
    """The curves of each of a row's lines, with the index alone on the first."""
    groups, room = [[columns[0]]], 0
    for column in columns[1:]:
        if (width := column.width) > _LONGEST:
            raise InputError(f"{name}: a value of {width} characters is too long for a line of LAS 1.2. Write CSV.")
        if width > room:
            groups.append([])
            room = _LONGEST_WRAPPED
        groups[-1].append(column)
        room -= width + 1
    return groups


def _folded(line: str) -> list[str]:
    """A header line, with whatever is too long for it in comments below."""
    return [line] if len(line) <= _LONGEST else textwrap.wrap(line, _LONGEST, subsequent_indent="# ")


def _mnemonics(frame: pd.DataFrame, known: dict[str, int]) -> list[str]:
    """A mnemonic has no space, dot or colon, and other programs ignore its case."""
    taken, result = {name.upper() for name in known if name in frame.columns}, []
    for name in map(str, frame.columns):
        mnemonic, count = name, 1
        if name not in known:
            mnemonic = stem = conforming.stem_of(name)
            while mnemonic.upper() in taken:
                count += 1
                mnemonic = f"{stem}_{count}"
        taken.add(mnemonic.upper())
        result.append(mnemonic)
    return result


def _is_coded(name: str, series: pd.Series) -> bool:
    return isinstance(series.dtype, pd.CategoricalDtype) or (name == "status" and series.dtype.kind == "O")


def _coded(series: pd.Series, mnemonic: str, parameters: Section) -> pd.Series:
    """Number the categories, with 0 kept for `ok` in a status, and list them among the parameters."""
    labels = list(series.astype("category").cat.categories)
    if series.name == "status":
        labels = ["ok", *(label for label in labels if label != "ok")]
    earlier = re.compile(rf"{re.escape(mnemonic)}_\d+", re.IGNORECASE)
    parameters.lines[:] = [
        line for line in parameters.lines if not earlier.fullmatch((parse_item(line) or Item("")).mnemonic)
    ] + [item_line(Item(f"{mnemonic}_{code}", "", str(code), str(label))) for code, label in enumerate(labels)]
    return series.astype(object).map({label: code for code, label in enumerate(labels)}).astype(float)


def _spelt(series: pd.Series, null: str) -> pa.Array:
    """The cells of a curve. Text is quoted, and loses only line breaks and double quotation marks."""
    texts = cells.spelt_out(series.astype(float) if series.dtype.kind == "b" else series)
    gaps = pc.equal(texts, "")
    if series.dtype.kind == "f":
        texts = _without_exponents(texts, np.abs(series.to_numpy(dtype=float, na_value=np.nan)), null)
    if series.dtype.kind not in "fiub":
        texts = pc.replace_substring(
            pc.replace_substring_regex(texts, r"[\x00-\x1f\x{85}\x{2028}\x{2029}]", " "), '"', "'"
        )
        texts = pc.if_else(
            cells.matches(texts, r"^-?[0-9.]+$"), texts, pc.binary_join_element_wise('"', texts, '"', "")
        )
    return pc.if_else(gaps, null, texts)


def _without_exponents(texts: pa.Array, sizes: Array, null: str) -> pa.Array:
    """The standard forbids them, and has no infinity. Tiny numbers can be many, so Arrow respells those."""
    if (tiny := (sizes > 0) & (sizes < 1e-4)).any():
        tiny[tiny] = cells.matches(texts.filter(tiny), "e")
        parts = pc.extract_regex(texts.filter(tiny), r"(?P<sign>-?)(?P<first>\d)\.?(?P<rest>\d*)e-(?P<places>\d+)")
        sign, first, rest, places = parts.flatten()
        zeros = pc.binary_repeat("0", pc.subtract(pc.cast(places, pa.int64()), 1))
        texts = pc.replace_with_mask(texts, tiny, pc.binary_join_element_wise(sign, "0.", zeros, first, rest, ""))
    if (huge := sizes >= 1e9).any():
        values = map(float, texts.filter(huge).to_pylist())
        spelt = [conforming.positional(value) if np.isfinite(value) else null for value in values]
        texts = pc.replace_with_mask(texts, huge, pa.array(spelt, pa.string()))
    return texts


def _encoding(text: str) -> str:
    """LAS readers expect a Windows code page, and recognise UTF-8 only by its mark."""
    return "cp1252" if text.encode("cp1252", "replace").decode("cp1252") == text else "utf-8-sig"
