"""From the text of a survey, tops, checkshots or points to prose, headings and rows of cells.

Such files are small and written for people. They have headings of several lines, names with spaces between columns
that only spaces part, and a section for each well, none of which a log's reader has to allow for.
"""

from __future__ import annotations

import csv
import re
from collections import Counter
from itertools import groupby
from typing import NamedTuple

from mudrock.errors import InputError
from mudrock.io.cells import NUMBER, is_null
from mudrock.io.tables.las.header import find_section, split_sections
from mudrock.io.tables.layout import COMMENT, is_rule
from mudrock.io.wells.statements import depth_heading, is_heading, is_unit_cell, well_named

Row = list[str]
_TOKEN = re.compile(r'"[^"]*"|[\d.,]+ (?:m|ft)(?!\S)|(?:[^\s(\[]|\([^()]{0,40}\)|\[[^\[\]]{0,40}\]|[(\[])+')
_NUMBER = re.compile(f"{NUMBER[:-1]}( ?(m|ft?|feet|ms|s|MPa|bar|psi|ppg))?$", re.IGNORECASE)
_SET_APART = re.compile(r"[^\s]+(?: [^\s]+)*")
# Where one heading goes on after a single space.
_GOES_ON = re.compile(
    r"\S+ [(\[].*|.*\b(measured|vertical|true|top|base|bottom) (depth|vertical|md|tvd\w*)\b.*|"
    r".*\b(two|one) way\b.*|.*way time.*|"
    r".*\b(well|curve|formation|zone|surface) name|mud weight.*|(formation|pore) pressure.*|vertical section.*|"
    r".* (m|ft|ms|s|deg|r?kb|msl|ss|picked)",
    re.IGNORECASE,
)
_NEEDS_MORE = re.compile(r"|(depth|time)\W*(\(.*)?", re.IGNORECASE)
_QUALIFIES = re.compile(r"meas|vert|tvd|md|way|sub|msl", re.IGNORECASE)
_LAS_ITEM = re.compile(r"^\s*([^\s#].{0,80}?)\s*\.(m|ft?|)\s+(-?[\d.]+)\s*(:.*)?$", re.IGNORECASE)
_MOST_LINES, _LONGEST_LINE = 500_000, 5000


class Layout(NamedTuple):
    """A table as text. `headings` is empty if it has none. `wells` is each row's well, as the prose above it says."""

    prose: list[str]
    headings: Row
    rows: list[Row]
    lines: list[int]
    wells: list[str]
    skipped: list[int]


class _Cell(NamedTuple):
    text: str
    start: int
    end: int


def text_layout(text: str, source: str, *, of_tops: bool = False) -> Layout:
    """Lay out delimited or aligned text, or a Petrel export. In a table `of_tops`, "Unit 2" is a name."""
    lines = text.split("\n")
    if len(lines) > _MOST_LINES or max(map(len, lines)) > 20 * _LONGEST_LINE:
        raise InputError(f"{source} is too large for a table of depths, whose limit is {_MOST_LINES:,} lines.")
    lines = _tidied(lines)
    marks = [line.strip(' ,;\t"').upper() for line in lines]
    if "BEGIN HEADER" in marks:
        if "END HEADER" not in marks:
            raise InputError(f"{source} is a Petrel export that is cut short: it has no END HEADER.")
        begin, end = marks.index("BEGIN HEADER"), marks.index("END HEADER")
        headings = [line.strip(' ,;\t"').rpartition(",")[2] for line in lines[begin + 1 : end] if line.strip()]
        return _Text(lines, _separator(lines[end:]), of_tops).layout(begin, end + 1, headings)
    if not any(any(map(is_number, re.split(r'[\s,;|"]+', line))) for line in lines if not _is_prose(line)):
        lines = [re.sub(r"\s*[:=]\s*", "\t", line) for line in lines]  # A list such as "Drake: 2585".
    return _Text(lines, _separator(lines), of_tops).headed()


def _tidied(lines: list[str]) -> list[str]:
    """Lines with whole cells, and numbers that have neither fixed spaces among their thousands nor a mark for feet."""
    lines = ["" if re.match(r'"?sep=.', line) else line[:_LONGEST_LINE].rstrip() for line in lines]
    for place, line in enumerate(lines):
        if line.count('"') % 2 and re.search(r'(^|[,;\t])"[^"]*$', line):  # A quoted cell goes on below.
            end = next(
                (i + 1 for i in range(place + 1, min(place + 9, len(lines))) if lines[i].count('"') % 2), place + 1
            )
            line, lines[place + 1 : end] = " ".join(lines[place:end]), [""] * (end - place - 1)
        line = re.sub(r"(?<=\d)[\u00a0\u202f\u2009](?=\d{3})", "", line)
        lines[place] = re.sub(r"((?:^|[\s,;|])-?[\d.,]*\d)['′](?=$|[\s,;|])", r"\1ft", line)
    return lines


def las_layout(text: str, title: str) -> Layout | None:
    """The section of a LAS file whose title matches, such as ~Tops, under the mnemonics of its definition."""
    sections = split_sections(text)
    own = [section for section in sections if re.match(rf"\s*~(?:{title})", section.title, re.IGNORECASE)]
    defined = [section for section in own if re.match(r"\s*~\w+_def", section.title, re.IGNORECASE)]
    data = [section for section in own if not re.match(r"\s*~\w+_(def|par)", section.title, re.IGNORECASE)]
    if not data:
        return None
    lines = [""] * (data[0].first - 1) + data[0].lines
    if not defined:  # Version 2.0 has no such section, and programs write it as they do the header.
        lines = [_LAS_ITEM.sub(r"\1\t\3\2", line) for line in lines]
    items = defined[0].items().values() if defined else ()
    headings = [f"{item.mnemonic} ({item.unit})".removesuffix(" ()") for item in items]
    body = _Text(lines, _separator(lines), True)
    fits = len(headings) > 1 and any(len(body.cells(line)) >= len(headings) for line in lines)
    found = body.layout(0, 0, headings) if fits else body.headed()
    well = find_section(sections, "well")
    unit = [f"Depth unit: {well.get('STRT').unit}"] if well.get("STRT").unit else []
    return found._replace(prose=unit, wells=[well.get("WELL").value] * len(found.rows))


def is_number(cell: str) -> bool:
    """Whether a cell is a number, perhaps with its unit."""
    return bool(_NUMBER.match(cell))


def is_word(cell: str) -> bool:
    """Whether a cell is neither that nor a gap."""
    return not is_number(cell) and not is_null(cell)


def _is_prose(line: str) -> bool:
    """A comment, or an item such as `Datum : 25 m`."""
    return bool(
        re.match(r"\s*(#(?![A-Z/0]+[!?]|N/A|[\s,;]*\d+[,;\t])|%|//|!)|[^\d\"]*[^\W\d][^\d\"]*(:(?![\d/\\])|=)", line)
    )


def _delimited(line: str, separator: str) -> Row:
    return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])]


def _several_numbers(cell: str) -> bool:
    """Whether a cell has numbers side by side, and not one with a space among its thousands."""
    if re.fullmatch(r"-?\d\d? \d{3}([.,]\d*)?", cell):
        return False
    parts = cell.split()
    return len(parts) > 1 and (not any(map(is_word, parts)) or bool(re.search(r"(^| )-?\d+[.,]\d+ -?\d", cell)))


def _separator(lines: list[str]) -> str:
    """The character that parts most of the lines that hold numbers, from the first that it parts. Else a space."""
    lines = [line for line in lines[:2000] if re.search(r"\d", line) and not _is_prose(line)]
    counts = {}
    for separator in "\t;|,":
        parted = []
        for line in lines:
            cells = _delimited(line, separator)
            # Among spaces, a comma between digits is a decimal mark, unless the line has other commas too.
            decimal = separator == "," and not re.search(r"(?<!\d),|,(?!\d)", line) and re.search(r"\s", line.strip())
            if len(cells) > 1 and not decimal and any(map(is_number, cells)) and not any(map(_several_numbers, cells)):
                parted.append(True)
            elif parted and any(map(is_number, line.split())):
                parted.append(False)
        counts[separator] = sum(parted) if 2 * sum(parted) > len(parted) else 0
    # Decimal commas part every line too, so a comma must do far better than the others.
    if counts[best := max(counts, key=lambda each: counts[each] / (2 if each == "," else 1))]:
        return best
    headed = any("," in line and all(map(is_heading, _delimited(line, ","))) for line in lines)
    return "," if headed else " "


class _Text:
    """Lines, and what parts their cells."""

    def __init__(self, lines: list[str], separator: str, of_tops: bool) -> None:
        self.lines, self.separator, self.of_tops = lines, separator, of_tops

    def splits(self, line: str) -> list[list[_Cell]]:
        """The ways to part a line, best first. Among spaces: at wide gaps, between phrases, and at every space."""
        if self.separator != " ":
            return [[_Cell(cell, place, place + 1) for place, cell in enumerate(_delimited(line, self.separator))]]
        tokens = [_Cell(found[0].strip('"'), *found.span()) for found in _TOKEN.finditer(line)]
        phrases: list[_Cell] = []
        for token in tokens:
            joined = f"{phrases[-1].text.split()[-1]} {token.text}" if phrases and phrases[-1].text.strip() else ""
            if (
                joined
                and is_word(phrases[-1].text)
                and _GOES_ON.fullmatch(joined)
                and not is_unit_cell(phrases[-1].text)
            ):
                token = _Cell(f"{phrases[-1].text} {token.text}", phrases.pop().start, token.end)
            phrases.append(token)
        apart = [_Cell(found[0].strip('"'), *found.span()) for found in _SET_APART.finditer(line)]
        sound = len(apart) > 1 and '"' not in line and not any(_several_numbers(cell.text) for cell in apart)
        return [apart, phrases, tokens] if sound else [phrases, tokens]

    def cells(self, line: str) -> Row:
        """The cells of a line, as they most likely are."""
        return [cell.text for cell in self.splits(line)[0]]

    def is_data(self, line: str) -> bool:
        """Whether a line has a number and something beside it."""
        cells = [cell.text for cell in self.splits(line)[-1] if cell.text]
        return len(cells) > 1 and any(map(is_number, cells)) and not _is_prose(line) and not self.names_well(line)

    def prose(self, line: str) -> str:
        """A line without its separators."""
        return line if self.separator == " " else " ".join(filter(None, _delimited(line, self.separator)))

    def names_well(self, line: str) -> str | None:
        """The well that a line names. A row of data that begins `Well 1` has further cells."""
        name = well_named(self.prose(line)) if re.match(r"\W*(well|uwi)", line, re.IGNORECASE) else None
        if name is None or _is_prose(line):
            return name
        words = name.split()
        return name if len(words) == 1 or (len(words) <= 3 and not is_number(words[-1])) else None

    def headed(self) -> Layout:
        """Find the headings: the line with a depth's name in it, and no number, that has most data beneath it."""
        data = [self.is_data(line) for line in self.lines]
        bare = [_uncommented(line, self.separator) for line in self.lines]
        hits = {i: max(_hits(line, way) for way in self.splits(line)) for i, line in enumerate(bare) if not data[i]}
        least = min(max(hits.values(), default=0), 2) or 1
        found = [place for place, count in hits.items() if count >= least]
        beneath = {place: sum(data[place:end]) for place, end in zip(found, [*found[1:], len(data)], strict=False)}
        if not any(beneath.values()):
            return self._unrecognised(data)
        best = self.cells(bare[max(beneath, key=beneath.__getitem__)])
        top = next(place for place in found if self.cells(bare[place]) == best)
        stack, start = [bare[top]], top + 1
        while start < len(data) and not data[start]:
            cells = [cell for cell in self.cells(bare[start]) if cell]
            if cells and not is_rule(cells):
                if not all(is_unit_cell(c) or is_heading(c) for c in cells) and 2 * sum(
                    map(is_unit_cell, cells)
                ) <= len(cells):
                    break
                stack.append(bare[start])
            start += 1
        body = [line for line, is_data in zip(self.lines[start:], data[start:], strict=True) if is_data][:200]
        names = self._names(stack[0], body)
        headings = [cell.text for cell in names]
        for line in stack[1:]:
            lower = self._under(line, names)
            headings = [
                f"{a} ({b.strip('()[]')})" if b and is_unit_cell(b) else f"{a} {b}"
                for a, b in zip(headings, lower, strict=True)
            ]
        headings = [heading.strip() for heading in headings]
        while top and any(map(_NEEDS_MORE.fullmatch, headings)) and self._qualifies(bare[top - 1], headings, names):
            top -= 1
            headings = [f"{a} {b}".strip() for a, b in zip(self._under(bare[top], names), headings, strict=True)]
        return self.layout(top, start, headings, names)

    def _qualifies(self, line: str, headings: Row, names: list[_Cell]) -> bool:
        """Whether a line above the headings is their upper part, as `Measured` is above `Depth`."""
        if _is_prose(line) or self.is_data(line) or sum(map(bool, self.cells(line))) < 2:
            return False
        upper = self._under(line, names)
        pairs = [cell for cell, heading in zip(upper, headings, strict=True) if _NEEDS_MORE.fullmatch(heading)]
        return any(map(_QUALIFIES.search, pairs)) and all(len(cell.split()) <= 3 for cell in upper)

    def _unrecognised(self, data: list[bool]) -> Layout:
        """Data begin at the first line of the usual kind. A line above it with as many cells has the headings."""
        shapes = {place: self._shape(line) for place, line in enumerate(self.lines) if data[place]}
        if not shapes:
            return Layout([], [], [], [], [], [])
        usual = Counter(reversed(shapes.values())).most_common(1)[0][0]
        start = next(place for place, shape in shapes.items() if shape[:1] == usual[:1] and shape[-1] == usual[-1])
        above = next((place for place in range(start - 1, -1, -1) if self.lines[place]), None)
        if above is not None and not (
            data[above] or _is_prose(self.lines[above]) or self.names_well(self.lines[above])
        ):
            names = self.cells(self.lines[above])
            if len(names) == len(self.cells(self.lines[start])) and re.search(r"\d{3}\W*$", names[-1]):
                return self.layout(above, above, [])  # A row whose depth has a word beside it.
            if (
                len(names) == len(self.cells(self.lines[start]))
                and (self.separator != " " or any(map(is_heading, names)))
                and all(names[1:])
            ):
                return self.layout(above, start, names)
        return self.layout(start, start, [])

    def _shape(self, line: str) -> tuple[bool, ...]:
        return tuple(not is_word(cell) for cell in self._collapsed(line))

    def _collapsed(self, line: str) -> Row:
        """The cells of a line that has no headings to go by. Words side by side are one name."""
        ways = self.splits(line)
        if len(ways) != 2 or '"' in line:
            return [cell.text for cell in ways[0]]
        cells = [cell.text for cell in ways[-1]]
        for place in range(len(cells) - 2, 0, -1) if self.of_tops else ():
            # No zone is as thick as "Unit 2 1850" would make it.
            if re.fullmatch(r"1?[1-9]|10", cells[place]) and is_word(cells[place - 1]):
                cells[place - 1 : place + 1] = [f"{cells[place - 1]} {cells[place]}"]
        return [cell for word, run in groupby(cells, is_word) for cell in ([" ".join(run)] if word else run)]

    def _names(self, line: str, body: list[str]) -> list[_Cell]:
        """A line of headings, parted so that it suits the rows."""
        ways = self.splits(line)
        if self.separator != " ":
            return ways[0]
        counts = Counter(len(way) for row in body for way in {len(way): way for way in self.splits(row)}.values())
        counts.update(len(self._collapsed(row)) for row in body)
        if self.of_tops:  # Tops need names, so in "Well Top MD" the Top heads those.
            ways = [
                way for way in ways if any(not depth_heading(c.text) and c.text.casefold() != "well" for c in way)
            ] or ways[-1:]
        best = max(ways, key=lambda way: counts[len(way)])
        usual = max((self.splits(row)[-1] for row in body), key=len, default=best)
        if counts[len(best)] or any(is_word(cell.text) for cell in usual):
            return best
        return [cell._replace(text=text) for cell, text in zip(usual, self._under(line, usual), strict=True)]

    def _under(self, line: str, columns: list[_Cell]) -> Row:
        """A line's text for each column: by their count if that agrees, and else by where it stands."""
        ways = self.splits(line)
        if (same := next((way for way in ways if len(way) == len(columns)), None)) is not None:
            return [cell.text for cell in same]
        row = [""] * len(columns)
        for cell in ways[0]:
            place = max(
                range(len(row)), key=lambda i: min(cell.end, columns[i].end) - max(cell.start, columns[i].start)
            )
            row[place] = f"{row[place]} {cell.text}".strip()
        return row

    def layout(self, top: int, start: int, headings: Row, names: list[_Cell] | None = None) -> Layout:
        """The rows from `start`, under headings that begin at `top`."""
        found = Layout([self.prose(line) for line in self.lines[:top]], headings, [], [], [], [])
        repeated, well = {" ".join(line.split()) for line in self.lines[top:start]}, ""
        last = next((place for place in reversed(range(len(self.lines))) if self.is_data(self.lines[place])), 0)
        first = next(filter(None, map(self.names_well, reversed(self.lines[:top]))), "")
        for place, line in enumerate(self.lines):
            well = (name := self.names_well(line) if not top <= place < start else None) or well
            cells = self.cells(line) if place >= start else []
            if name or not any(cells) or is_rule(cells) or " ".join(line.split()) in repeated:
                continue
            if self.separator == " " or sum(map(bool, cells)) < max(len(headings), 2) or COMMENT.match(line):
                footnote = place > last and len(line.split()) > 2  # It may state the unit.
                found.prose.extend([self.prose(line)] * footnote)
                if _is_prose(line) and (footnote or well != first or COMMENT.match(line)):
                    continue
            row = self._row(line, len(headings), names)
            if row is None or (not self.is_data(line) and sum(map(bool, row)) < 2 and self.separator == " "):
                found.skipped.append(place + 1)
            else:
                found.rows.append(row)
                found.lines.append(place + 1)
                found.wells.append(well)
        return found

    def _row(self, line: str, width: int, names: list[_Cell] | None) -> Row | None:
        """A line's cells, one for each heading, or None if nothing shows which belongs to which."""
        ways = [[cell.text for cell in way] for way in self.splits(line)]
        if not width:
            return self._collapsed(line)
        if self.separator != " ":
            return None if any(ways[0][width:]) else (ways[0] + [""] * width)[:width]
        tokens, collapsed = ways[-1], self._collapsed(line)
        numbers = [cell for cell in tokens if not is_word(cell)]
        best = [ways[0]] if len(ways) == 3 else []
        if row := next((row for row in (*best, tokens, collapsed, numbers) if len(row) == width), None):
            return row
        if names and len(tokens) > width and len(ways) == 2:
            # The words to spare belong to the last column that begins with a word.
            for place in (i for i in reversed(range(width)) if is_word(tokens[i]) and not depth_heading(names[i].text)):
                end = place + len(tokens) - width + 1
                return [*tokens[:place], " ".join(tokens[place:end]), *tokens[end:]]
        if names and len(ways[0]) < width:
            texts = [cell.text.casefold() for cell in names]
            if texts[0] == texts[len(ways[0])]:
                return ways[0] + [""] * (width - len(ways[0]))  # The end of a block that is shorter than its neighbour.
            row = self._under(line, names)
            if len(ways) == 3 and sum(map(bool, row)) == len(ways[0]):
                return row
        return None


def _hits(line: str, way: list[_Cell]) -> int:
    """How many of a line's cells are headings, if one of them is a depth's."""
    cells = [cell.text for cell in way if cell.text]
    if len(cells) < 2 or _is_prose(line) or any(map(is_number, cells)) or all(map(is_unit_cell, cells)):
        return 0
    return max(sum(map(is_heading, cells)), 1) if any(depth_heading(cell) for cell in cells if len(cell) < 60) else 0


def _uncommented(line: str, separator: str) -> str:
    """The headings may be a comment. Its mark gives way to spaces, so that they stay where they stand."""
    bare = COMMENT.sub(lambda mark: " " * len(mark[0]), line, count=1) if COMMENT.match(line) else line
    return bare if separator == " " or bare == line else bare.lstrip(" \t")
