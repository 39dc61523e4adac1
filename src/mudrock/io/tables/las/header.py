"""The header of a LAS file, kept as its own lines so that it can be written back as it was."""

import re
from typing import NamedTuple

from lasio.reader import read_header_line

from mudrock.io.columns import units

_KINDS = {"v": "version", "w": "well", "c": "curves", "p": "parameters", "o": "other", "a": "data"}
_LOG_SECTIONS = {"definition": "curves", "parameter": "parameters", "data": "data"}
# It begins each line of the record in ~Other.
RECORD_MARK = "mudrock>"


class Item(NamedTuple):
    """One line of a header: `MNEMONIC.UNIT VALUE : DESCRIPTION`."""

    mnemonic: str
    unit: str = ""
    value: str = ""
    description: str = ""


class Section(NamedTuple):
    """A title that begins with a tilde, the lines beneath it, and the number of the first of those."""

    kind: str
    title: str
    lines: list[str]
    first: int = 0

    def items(self) -> dict[int, Item]:
        """The items, by their place in `lines`."""
        parse = _parse_curve if self.kind == "curves" else parse_item
        return {place: item for place, line in enumerate(self.lines) if (item := parse(line))}

    def get(self, mnemonic: str) -> Item:
        """The item of that name, or a blank one."""
        return next((item for item in self.items().values() if item.mnemonic.upper() == mnemonic), Item(mnemonic))


def parse_item(line: str) -> Item | None:
    """The item on a line, or None for a comment or a blank."""
    line = line.strip()[:1000]
    if not line or line.startswith("#"):
        return None
    try:
        fields = read_header_line(line)
    except AttributeError:
        # lasio found neither the dot nor the colon. In the curve section the line still stands for a column.
        return Item(line.split()[0])
    return Item(fields["name"], fields["unit"], fields["value"], fields["descr"])


def _parse_curve(line: str) -> Item | None:
    """The standard ends a mnemonic at its first dot. Where that leaves no known unit, a later dot may be meant."""
    item = parse_item(line)
    if item is None or units.is_unit(item.unit):
        return item
    head, colon, description = line.strip()[:1000].partition(":")
    for dot in list(re.finditer(r"\.(?=(\S*))", head))[1:]:
        name, unit = head[: dot.start()], dot[1]
        # OHM.M and W/M.K are units, and what follows a unit and a space is an API code.
        if re.search(r"^[^.]*\s\.|/", name):
            break
        set_off = name[-1] in ". \t" and not unit[:1].isdigit()
        if set_off or (units.is_unit(unit) and re.search("[/%]|api|ohm", unit, re.IGNORECASE)):
            rest = parse_item(f"X.{head[dot.end() :]}{colon}{description}") or item
            return rest._replace(mnemonic=name.strip())
    return item


def split_sections(text: str) -> list[Section]:
    """The sections in order. Whatever precedes the first title is a section of the kind "preamble"."""
    lines = text.removesuffix("\n").split("\n")
    starts = [index for index, line in enumerate(lines) if "~" in line and line.lstrip().startswith("~")]
    sections = [Section("preamble", "", lines[: starts[0] if starts else None], 1)]
    for start, end in zip(starts, [*starts[1:], len(lines)], strict=False):
        sections.append(Section(_kind(lines[start]), lines[start], lines[start + 1 : end], start + 2))
    return sections


def find_section(sections: list[Section], kind: str) -> Section:
    """The first section of a kind, or an empty one."""
    return next((section for section in sections if section.kind == kind), Section(kind, "", []))


def join_sections(sections: list[Section]) -> str:
    """The text of the sections."""
    return "".join(f"{line}\n" for part in sections for line in ([part.title] if part.title else []) + part.lines)


def take_record(sections: list[Section]) -> list[str]:
    """Remove the lines of the record from ~Other, and return them without their mark."""
    taken = []
    for section in sections:
        if section.kind == "other":
            marked = [line.strip() for line in section.lines if line.lstrip().startswith(RECORD_MARK)]
            section.lines[:] = [line for line in section.lines if not line.lstrip().startswith(RECORD_MARK)]
            taken += [line.removeprefix(RECORD_MARK).strip() for line in marked]
    return taken


def _kind(title: str) -> str:
    word = re.split(r"[\s|\[]", title.strip()[1:].lower())[0]
    # Version 3.0 has sets of sections: ~Log_Data holds the logs, and ~Core_Data is not a curve section.
    if match := re.fullmatch(r"(\w+)_(definition|parameter|data)", word):
        if match[1] in ("log", "ascii", "curve"):
            return _LOG_SECTIONS[match[2]]
        return "extra"
    if word.startswith(("core", "perf")):
        return "extra"
    return _KINDS.get(word[:1], "extra")
