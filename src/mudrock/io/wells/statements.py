"""What a table of depths states about itself, in its headings and in the prose above them."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Literal, NamedTuple

from mudrock.io.columns import units

Words = frozenset[str]
Origin = Literal["rig", "sea", "floor"]


def _set(text: str) -> Words:
    return frozenset(text.split())


_MEASURED = _set("md measured meas mdepth ahd along dmea tdep")
_VERTICAL = _set("tvd vertical vert")
_ELEVATION = _set("z elevation elev")
_DEPTH = _set("depth depths dept dep tiefe teufe profondeur profundidad dyp")
TOP, BASE = _set("top tops from topt upper start"), _set("base bottom bot btm to topb lower end")
_ORIGINS: dict[Origin, Words] = {
    "floor": _set("bsf bml ml mudline seabed seafloor bed gl bgl ground"),
    "sea": _set("ss msl amsl bmsl bsl asl subsea sea srd lat"),
    "rig": _set("kb rkb bkb kelly rt brt rotary df bdf drf rig"),
}
# With one of these, a heading is that of something else than the depth of its row.
_NO_DEPTH = _set(
    "section sect sec thickness thick water datum error err uncertainty velocity vel time twt owt pressure gradient "
    "delta increment interval course offset x y total source unit units uom type ref reference name rate diff shift"
)
_LENGTHS = _set("m ft f feet foot meter meters metre metres usft ftus km")
_OTHERS = _set(
    "true sub level below above mean of in the hole loc lsu wlb well bore wellbore name id identifier uwi api two one "
    "way travel twt twtt owt owtt time ms msec picked pick corrected inc incl inclination dev devi deviation drift "
    "angle az azi azim azimuth deg formation fm zone surface marker horizon topn member group mud weight pore pressure "
    "kind value test drawdown regno"
)
_KNOWN = _MEASURED.union(_VERTICAL, _ELEVATION, _DEPTH, TOP, BASE, *_ORIGINS.values(), _NO_DEPTH, _LENGTHS, _OTHERS)
# What headings run together, as in TVDMSL, mMD, TwoWayTime and lsuTopDepth. Letter case may not part them.
_PARTS = sorted(_KNOWN - _set("x y z f of in to az ml dep bot sec end bed"), key=lambda word: (-len(word), word))


@lru_cache(maxsize=4096)
def _parted(word: str) -> tuple[str, ...] | None:
    if word in _KNOWN:
        return (word,)
    for part in _PARTS:
        if (
            word.startswith(part)
            and (rest := word[len(part) :]) not in ("x", "y", "z", "f")
            and (more := _parted(rest))
        ):
            return (part, *more)
    return None


def words_in(text: object) -> list[str]:
    """Lower-case words, with those that were run together parted."""
    plain = re.sub(r"\b(\w)\.(?=\w\b)", r"\1", str(text)[:300].casefold())  # T.V.D.
    return [part for word in re.findall(r"[^\W\d_]+", plain) for part in (len(word) < 40 and _parted(word)) or [word]]


def is_heading(cell: str) -> bool:
    """Whether a cell is made of the words that head such tables."""
    words = words_in(re.sub(r"[(\[].*[)\]]", "", cell))
    return 0 < len(words) <= 6 and 2 * sum(word in _KNOWN for word in words) > len(words) and not cell.endswith(":")


def is_unit_cell(cell: str) -> bool:
    """Whether a cell holds only a unit or a datum, as `m RKB` and `(deg)` do."""
    if re.fullmatch(r"[(\[].*[)\]]|°.*|-+", cell) or units.quantity_of(cell.partition("/")[0]):
        return True
    words = words_in(cell)
    datums = _LENGTHS.union(*_ORIGINS.values())
    return bool(units.quantity_of(cell) or (words and words[0] in datums and set(words) <= datums | {"md", "tvd"}))


class DepthHeading(NamedTuple):
    """What a heading says of its depths. None is for what it leaves open."""

    vertical: bool | None
    origin: Origin | None
    upwards: bool


def depth_heading(heading: object) -> DepthHeading | None:
    """The kind of depth that a heading names, if it names one."""
    words = set(words_in(heading))
    if words & _NO_DEPTH - ({"datum"} if words & _VERTICAL else set()):
        return None
    origin = next((origin for origin, names in _ORIGINS.items() if words & names), None)
    if words & _ELEVATION and not words & (_VERTICAL | _DEPTH | _MEASURED):
        return DepthHeading(True, "sea", True) if origin in (None, "sea") else None
    if words & _MEASURED:
        return DepthHeading(False, origin, False)
    if words & _VERTICAL or words & {"subsea", "ss"} or {"sub", "sea"} <= words:
        return DepthHeading(True, origin, False)
    if words & _DEPTH or (words & (TOP | BASE) and words <= _KNOWN - {"formation", "fm", "zone"}):
        return DepthHeading(True if origin == "sea" else None, origin, False)
    return None


def length_unit(text: object) -> str:
    """The unit of length among some words, or an empty string."""
    words = words_in(text)
    return "usft" if {"us", "ft"} <= set(words) else next((word for word in words if word in _LENGTHS), "")


_WELL = re.compile(r"\W*(?:well ?(?:bore)?(?:[ _]?(?:name|id))?|uwi)(?:\s*[:=]\s*|\s+(?=(?:\w+ )?\S*\d))(\S.*)", re.I)
_ITEM = re.compile(r"\W*(?:depth|tvd|vertical|z)s? (?:datum|reference|ref|type|mode|domain)\s*[:=]?\s*(.*)", re.I)
_SENTENCE = re.compile(
    r"\W*(?:all )?(?:depths?|tops|picks|tvds?)(?: values)?(?: are| is| in| given| as| below|:)(.*)", re.I
)
_RIG = re.compile(
    r"\W*(?:elevation of (?:the )?)?(?:[re]?kb|kelly bushing|rt|rotary table|df|drill floor|well datum|air gap|"
    r"(?:tvd|md) reference(?=.*@))(?:[ _](?:elevation|elev\.?|height|above|msl))*"
    r"\s*(?:\(([^()]*)\))?\s*(?:[:=]|:[^@]*@)?\s*(\d+(?:[.,]\d+)?)\s*\(?([a-z]*)",
    re.I,
)
_QUANTITY = r"\d[\d.,]*\s*\(?[a-z']*"


def well_named(line: str) -> str | None:
    """The well that a line such as `Well name : A-1` names."""
    found = _WELL.fullmatch(line.strip()[:200])
    return re.split(r"\s{2,}|\t", found[1])[0].strip("\"' ") if found else None


class Prose:
    """The lines above a table."""

    def __init__(self, lines: Iterable[str] = ()) -> None:
        self.lines = [" ".join(line[:300].split()) for line in lines if line.strip()]

    def unit(self, subject: str, dimension: str) -> str:
        """The unit of a line such as `Unit in depth: m` or `DEPTH GIVEN IN ft-UNITS`. A value's own is not it."""
        for wanted in (subject, r"^\W*units?\b\W*\w+\W*$|unit system"):
            for line in self.lines:
                if re.search(wanted, line, re.I) and not re.search(
                    r"(datum|elevation|reference|water).*\d", line, re.I
                ):
                    said = re.findall(r"(?:\bin|[:=(\[]|units?)\s*(?=([a-z]+))", re.sub(_QUANTITY, "", line.casefold()))
                    fitting = [word for word in said if word != "in" and units.find(word, dimension)]
                    if fitting:
                        return str(fitting[0])
        return ""

    def depth(self) -> DepthHeading:
        """What a line such as `Depth datum : MSL` or `Depths are TVDSS` says of depths whose heading does not."""
        vertical: bool | None = None
        origin: Origin | None = None
        for found in filter(None, (_ITEM.fullmatch(line) or _SENTENCE.fullmatch(line) for line in self.lines)):
            # What follows a height, as in "KB, 25 m above MSL", is the datum's own datum.
            words = set(words_in(re.split(r"\d|@|\babove\b", found[1])[0]))
            if vertical is None and bool(words & _MEASURED) != bool(words & _VERTICAL):
                vertical = bool(words & _VERTICAL)
            origin = origin or next((each for each in reversed(_ORIGINS) if words & _ORIGINS[each]), None)
        return DepthHeading(vertical, origin, False)

    def air_gap(self, unit: str) -> float | None:
        """The height in m of the rig's datum above sea level. `unit` serves if it has none."""
        for found in filter(None, map(_RIG.match, self.lines)):
            stated = length_unit(found[3]) or length_unit(found[1] or "") or unit
            number = re.sub(r"^(\d),(\d{3})$", r"\1\2", found[2]).replace(",", ".")
            from_ground = re.search(r"(above|to) (ground|gl)|\bagl", found.string, re.I)
            if not from_ground and 0 < (height := float(units.to_own(float(number), stated, "depth"))) <= 5000:
                return height
        return None

    def tie_in(self) -> tuple[float, float] | None:
        """The measured and the vertical depth of a survey's tie-in, in the survey's unit."""
        said = " ".join(line for line in self.lines if re.search(r"\btie[ _-]?(in|on|point)", line, re.I))
        found = [
            re.search(rf"\b(?:{name})\b[^\d,;]{{0,12}}(\d+(?:[.,]\d+)?)", said, re.I)
            for name in ("md|measured depth", "tvd|vertical depth")
        ]
        if found[0] is None or found[1] is None:
            return None
        return float(found[0][1].replace(",", ".")), float(found[1][1].replace(",", "."))

    def says(self, pattern: str) -> bool:
        """Whether any line holds the pattern."""
        return any(re.search(pattern, line, re.I) for line in self.lines)
