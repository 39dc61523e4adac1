"""Well logs in LAS 1.2, 2.0 and 3.0.

lasio parses the header's lines. The data are split here, so that a row with a value too few is named and not
wrapped into the next, and so that nulls, gaps and text are treated as in any other table.
"""

import csv
import re
from itertools import chain, pairwise

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from mudrock.checks import Mask
from mudrock.errors import InputError, listed
from mudrock.io import cells
from mudrock.io.columns import units
from mudrock.io.input import InputFile
from mudrock.io.tables.delimited import ROWS, long_fields
from mudrock.io.tables.frames import build_frame, check_size, choose
from mudrock.io.tables.grid import Indices
from mudrock.io.tables.las import mending
from mudrock.io.tables.las.header import Section, find_section, join_sections, split_sections, take_record
from mudrock.io.tables.layout import Row, is_word
from mudrock.io.tables.record import restore_lines


def read_las(file: InputFile) -> pd.DataFrame:
    """The curves of a LAS file, with its header in `attrs["las_header"]`."""
    sections, source, style, notes = split_sections(file.text()), file.name, file.style, file.notes
    sections, is_first = _chosen_logs(sections, file)
    version, well = find_section(sections, "version"), find_section(sections, "well")
    curves = list(find_section(sections, "curves").items().values())
    _check_has_logs(sections, source)
    if not curves:
        raise InputError(f"{source} lists no curves: its ~Curve section is missing or empty.")
    data, mnemonics = _data_section(sections, source, notes), [curve.mnemonic for curve in curves]
    _check_order(sections, data, mnemonics, file)
    separator = {"COMMA": ",", "TAB": "\t"}.get(version.get("DLM").value.upper(), " ")
    wrapped = version.get("WRAP").value.upper().startswith("Y")
    values = _values(data, len(curves), separator, wrapped, source, notes)
    check_size(source, len(curves), len(values) // len(curves))
    if separator != ",":
        # LAS has no thousands separator, so a comma in a number is a decimal mark.
        commas = cells.matches(values, ",")
        if commas.any():
            values = pc.replace_substring_regex(values, r"^([+-]?[0-9]*),([0-9]+([eE][+-]?[0-9]+)?)$", r"\1.\2")

    null = well.get("NULL")
    declared = [word for word in (null.value or null.unit, null.description) if cells.is_number(word)][:1]
    style = cells.Style(".", (*style.nulls, *(declared or filter(None, [null.value]))))
    stated = [curve.unit for curve in curves]
    stated[0] = _index_unit(stated[0], well.get("STRT").unit, source, notes)
    columns = [values.take(np.arange(place, len(values), len(curves))) for place in range(len(curves))]
    # Many programs start a description with the curve's number, and version 3.0 ends it with a format.
    described = [re.sub(r"^\d+\s+|\s*[{|].*", "", curve.description) for curve in curves]
    frame = build_frame(source, mnemonics, stated, columns, style, notes, described=described, indexed=True)
    restore_lines(frame, take_record(sections))
    frame.attrs["las_header"] = join_sections([part for part in sections if part is not data and part.kind != "data"])
    if is_first:  # The header's range is that of the first logs.
        _check_stop(frame, well, source, notes)
    return frame


def _chosen_logs(sections: list[Section], file: InputFile) -> tuple[list[Section], bool]:
    """The sections without the sets of logs that `sheet` passes over, and whether the first set is the one left."""
    places = [place for place, section in enumerate(sections) if section.kind == "data"]
    if len(places) < 2:
        return sections, True
    # In version 3.0, the title of a section of data may name its definitions after a bar.
    titles = [[(part.split() or [""])[0] for part in section.title.strip()[1:].split("|")] for section in sections]
    names = [titles[place][0] for place in places]
    chosen = places[0 if file.sheet is None else choose(names, file.sheet, file.name, "section of log data")]
    if file.sheet is None:
        numbered = ", ".join(f"{number} {name}" for number, name in enumerate(names, 1))
        file.notes.append(
            f"{file.name} has {len(places)} sections of log data. Only the first was read, and is written. "
            f"Choose another with --sheet: {numbered}."
        )
    above = [place for place, section in enumerate(sections[:chosen]) if section.kind == "curves"]
    cited = [place for place in above if titles[place][0].lower() == titles[chosen][-1].lower()]
    own = {chosen, *(cited or above)[-1:]}
    kept = [section for place, section in enumerate(sections) if place in own or section.kind not in ("curves", "data")]
    return kept, chosen == places[0]


def _check_has_logs(sections: list[Section], source: str) -> None:
    # In version 3.0, the title of a section of data names its definitions after a bar.
    titles = [section.title for section in sections if re.search(r"(?i)_data|\|", section.title) and any(section.lines)]
    others = [re.split(r"[\s|]", title.strip())[0] for title in titles]
    if others and not any(section.kind == "data" for section in sections):
        raise InputError(
            f"{source} is a whole LAS 3.0 file that has {listed(others)}, but no log data (~Log_Data or ~ASCII). "
            "Export the logs, or give that section as a CSV table."
        )


def _check_order(sections: list[Section], data: Section, mnemonics: list[str], file: InputFile) -> None:
    """Warn if the names above the data are in another order than the curves. A bare line of them is blanked."""
    known = list(dict.fromkeys(mnemonic.upper() for mnemonic in mnemonics))
    above = next(before for before, section in pairwise(sections) if section is data).lines[-3:]
    lines = [data.title.strip()[2:], *(line for line in above if line.lstrip().startswith("#"))]
    for place, line in enumerate(data.lines[:10]):
        if line.lstrip().startswith("#"):
            lines.append(line)
        elif line.strip():
            if sorted(line.upper().replace(",", " ").split()) == sorted(mnemonic.upper() for mnemonic in mnemonics):
                lines.append(line)
                data.lines[place] = ""
            break
    for line in lines:
        words = [_meant(word, known) for word in re.findall(r"[^\s,;#|]+", re.sub(r"[(\[].*?[)\]]", " ", line.upper()))]
        order = list(dict.fromkeys(filter(None, words)))
        if 2 * len(order) >= max(len(words), 3) and order != [name for name in known if name in order]:
            file.warn(
                f"{file.name} names its columns {' '.join(order)} at ~A, but {' '.join(mnemonics)} under ~Curve. "
                "The order of ~Curve was used, as the standard has it. If the other is right, reorder the ~Curve lines."
            )
            return


def _meant(word: str, mnemonics: list[str]) -> str:
    """The curve that a word above the data names. It may be cut to the column's width, or say DEPTH for DEPT."""
    near = [name for name in mnemonics if min(len(name), len(word)) > 3 and name[: len(word)] == word[: len(name)]]
    return word if word in mnemonics else near[0] if len(near) == 1 else ""


def _data_section(sections: list[Section], source: str, notes: list[str]) -> Section:
    found = [section for section in sections if section.kind == "data"]
    if found:
        return found[0]
    last = sections[-1]
    first = next((line.split() for line in last.lines if line.strip() and not line.lstrip().startswith("#")), [])
    if first and "_data" not in last.title.lower() and not any(map(is_word, first)):
        notes.append(f"{source} has no ~A section. The numbers from line {last.first} on were read as its data.")
        return last
    raise InputError(f"{source} has no data: there is no ~A section. The file may be cut short.")


def _values(data: Section, width: int, separator: str, wrapped: bool, source: str, notes: list[str]) -> pa.Array:
    """All values, row after row."""
    texts = pc.utf8_trim(pa.array(data.lines, pa.string()), " \x1a" if separator == "\t" else " \t\x1a")
    kept = ~cells.matches(texts, r"^(\s*$|#)")
    texts, lines = texts.filter(kept), np.flatnonzero(kept) + data.first
    if separator != " ":
        with long_fields():
            split = [next(csv.reader([line], delimiter=separator, skipinitialspace=True)) for line in texts.to_pylist()]
        rows = pa.array([row if any(row[width:]) else row[:width] for row in split], ROWS)
    elif cells.matches(texts, "[\"']").any():
        rows = pa.array([mending.tokens(line) for line in texts.to_pylist()], ROWS)
    else:
        rows = pc.utf8_split_whitespace(texts)
    counts = np.diff(rows.offsets.to_numpy())
    if (counts == width).all():
        return rows.flatten()

    # A wrapped file is known by the depth alone on its line, whatever its header says.
    wrapped = wrapped or (counts[0] == 1 and len(counts) > 2 and counts[1] > 1 and counts.max() < width)
    untrimmed = [data.lines[place] for place in np.flatnonzero(kept).tolist()]
    mended = (_mended_wrapped if wrapped else _mended)(untrimmed, rows.to_pylist(), width)
    lost = [
        number
        for number, line, row in zip(lines.tolist(), untrimmed, mended, strict=True)
        if row.count(mending.UNKNOWN) > line.count(mending.UNKNOWN)
    ]
    if lost:
        more = f" and {len(lost) - 1} more" if lost[1:] else ""
        notes.append(f"{source}, line {lost[0]}{more}: numbers run together, and were read as missing.")
    rows = pa.array(mended, ROWS)
    counts = np.diff(rows.offsets.to_numpy())
    (_check_wrapped if wrapped else _check_unwrapped)(counts, lines, width, source)
    values = rows.flatten()
    if spare := len(values) % width:
        notes.append(f"{source} is cut short at line {lines[-1]}. Its last, unfinished row was left out.")
    return values[: len(values) - spare]


def _mended(lines: list[str], rows: list[Row], width: int) -> list[Row]:
    """Each row of the wrong length, in the first reading that gives it the right one."""
    fields = mending.Fields(lines, width)
    return [
        row
        if len(row) == width
        else next((way for way in mending.readings(line, fields, wrapped=False) if len(way) == width), row)
        for line, row in zip(lines, rows, strict=True)
    ]


def _mended_wrapped(lines: list[str], rows: list[Row], width: int) -> list[Row]:
    """All the lines, in the first reading in which every depth begins a line; best of all, with no value to spare."""
    fields, fitting = mending.Fields(lines, None), []
    each = [mending.readings(line, fields, wrapped=True) for line in lines]
    for way in chain([rows], map(list, zip(*each, strict=True))):
        counts = np.array([len(row) for row in way])
        if not _misplaced(counts, width)[0].any():
            if counts.sum() % width == 0:
                return way
            fitting.append(way)
    return fitting[0] if fitting else rows


def _check_unwrapped(counts: Indices, lines: Indices, width: int, source: str) -> None:
    wrong = counts != width
    wrong[-1] &= counts[-1] > width or len(counts) == 1
    if wrong.any():
        index = int(wrong.argmax())
        raise InputError(
            f"{source}, line {lines[index]}: there are {counts[index]} values, but the ~Curve section lists {width}. "
            "Every gap needs the NULL value, and text with a space needs quotation marks."
        )


def _misplaced(counts: Indices, width: int) -> tuple[Mask, Indices]:
    """Which depths do not begin a line, or do not stand alone there as the first one does; and the line of each."""
    offsets = np.cumsum(counts) - counts
    starts = np.arange(0, counts.sum(), width)
    at = np.searchsorted(offsets, starts, side="right") - 1
    return (offsets[at] != starts) | ((counts[0] == 1) & (counts[at] != 1)), at


def _check_wrapped(counts: Indices, lines: Indices, width: int, source: str) -> None:
    wrong, at = _misplaced(counts, width)
    if wrong.any() or counts.sum() < width:
        line = lines[at[max(int(wrong.argmax()) - 1, 0)]]
        raise InputError(
            f"{source}, line {line}: the row that starts here does not have a value for each of {width} curves."
        )


def _index_unit(of_curve: str, of_start: str, source: str, notes: list[str]) -> str:
    if units.is_blank(of_curve):
        return of_start
    first, second = units.find(of_curve, "depth"), units.find(of_start, "depth")
    if first and second and first != second:
        notes.append(
            f"{source} gives depth in {of_curve} under ~Curve but in {of_start} under ~Well. {of_curve} is used."
        )
    return of_curve


def _check_stop(frame: pd.DataFrame, well: Section, source: str, notes: list[str]) -> None:
    depth, stop = frame.iloc[:, 0], cells.null_values([well.get("STOP").value])
    if len(depth) > 1 and depth.dtype.kind in "fi" and stop and stop[0] not in cells.SENTINELS:
        last, step = depth.iloc[-1], depth.iloc[-1] - depth.iloc[-2]
        if step and (stop[0] - last) / step > 1.5:
            notes.append(f"{source} ends at {last:.10g}, but its header says {stop[0]:.10g}. It may be cut short.")
