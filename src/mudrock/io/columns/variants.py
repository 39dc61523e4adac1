"""Logs under the names that wells really have: variants of a mnemonic, runs under two names, the neutron's matrix."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

import numpy as np

from mudrock.checks import Array, Mask
from mudrock.io.columns import units
from mudrock.io.columns.catalogue import Quantity
from mudrock.io.columns.finding import find_depth, unit_of
from mudrock.io.columns.headings import split_heading
from mudrock.io.columns.recognition import described, named, ruled_out, words_of

if TYPE_CHECKING:
    from pandas import DataFrame

# The raw logs, and the median difference within which two tools agree on the same rock: a share, plus an amount.
AGREEMENT = {
    "vp": (0.08, 0),
    "vs": (0.12, 0),
    "bulk_density": (0.04, 0),
    "neutron": (0.1, 0.03),
    "gamma_ray": (0.2, 5),
    "deep_resistivity": (0.35, 0),
    "medium_resistivity": (0.35, 0),
    "photoelectric": (0.2, 0),
    "caliper": (0.1, 0),
    "bit_size": (0.01, 0),
    "density_correction": (0, 0.03),
}
_INTERPRETED = ("porosity", "clay", "water_saturation", "toc")
_FEWEST_ROWS = 10
# Words that leave a curve what it was: its run, its editing and its tool.
_VERSION = re.compile(
    r"0?\d|final|fin|fnl|ed|edt|edit|edited|ec|env|c|cor|corr|corrected|merged?|mrg|spliced?|spl|comp|composite|raw|"
    r"run|r|main|log|logged|meas|measured|wl|wireline|lwd|mwd|mem|rt|ds|despiked?|norm|nrm|hr|fast|v|cpi|ppc"
)
# Words that make it another thing: a prediction, a statistic, a constant, another state of the rock or an output.
_OTHER = re.compile(
    r"\b(mod|model\w*|pred\w*|syn\w*|est|estim\w*|calc|calculated|pseudo|recon\w*|regr?|fit\w*|sim|simul\w*|ml|nn|ann|rf|"
    r"xgb|gc|castagna|greenberg|gardner|gard|faust|krief|han|xu|rpm|backus|trend|nct|normal|frm|sub|subst\w*|gassmann|"
    r"brine|oil|gas|co|wet|dry|sat|fluid|fl|mud|water|matrix|ma|mat|grain|min|max|mean|clean|shale|sh|clay|cl|base\w*|"
    r"cut\w*|p [159]0|flag|qc|quality|coh\w*|sd|std|err|error|unc\w*|resid\w*|diff|ratio|index|input|untied|situ|along|"
    r"fill\w*|used|"
    r"core|plug|slow|st|ston\w*|up\w+ed|vsp|seis\w*|checkshot|apparent|count\w*|rate|differential|stand ?off)\b"
)
_SPELT_OUT = re.compile(r"v|density|bulk|neutron|resistivity|gamma", re.IGNORECASE)  # As programs name their results.
_WITHOUT_URANIUM = re.compile(r"^(h?cgr|grkt)", re.IGNORECASE)

_MATRIX_NAMES = {
    "limestone": r"\b(lime\w*|lim|ls|lst|lpu|calcite|npls|nprl|tnpl|nphl|nplm|npcklfm|cnls|aplc|splf)\b",
    "sandstone": r"\b(sand\w*|san|snd|ss|sst|spu|quartz|npss|nprs|tnps|nphs|cnss|apsc)\b",
    "dolomite": r"\b(dol\w*|dl|dpu|npdl|nprd|tnpd|nphd|apdc)\b",
}
_MATRIX_ITEM = re.compile(r"^\s*(?:MATR|MATRIX|NMAT|NMATR|NEUT_MAT)\s*\.([^:\n]*):(.*)$", re.MULTILINE | re.IGNORECASE)
# Readings in each matrix's units, and how far limestone units lie above them. These are medians from the three thermal
# neutron curves that the contractor gave for Lauren 1, Nova Scotia. Other tools differ by about 0.02, more in dolomite.
_TO_LIMESTONE = {
    "sandstone": ((0.057, 0.104, 0.337), (-0.037, -0.041, -0.043)),
    "dolomite": (
        (0.001, 0.019, 0.041, 0.068, 0.121, 0.178, 0.234, 0.315),
        (0.019, 0.044, 0.063, 0.074, 0.076, 0.07, 0.06, 0.034),
    ),
}


def is_log(frame: DataFrame) -> bool:
    """Whether a table has enough rows, and depths, to be a well's logs."""
    return "las_header" in frame.attrs or (len(frame) >= _FEWEST_ROWS and any(map(_is_depth, frame.columns)))


def _is_depth(column: object) -> bool:
    return bool(re.match(r"(dept?h?|m ?d|tdep|measured|tvd\w*)\b", words_of(str(column))))


def variants(frame: DataFrame, quantity: Quantity) -> list[str]:
    """The columns that hold this log by their name or description, and their unit, though they bear no mnemonic."""
    if quantity.name not in (*AGREEMENT, *_INTERPRETED):
        return []
    columns = [column for column in frame.columns if isinstance(column, str) and not named(split_heading(column)[0])]
    fitting = [column for column in columns if _fits(frame, column, quantity)]
    return [column for column in fitting if not ruled_out(frame, column, quantity) and column != find_depth(frame)]


def _fits(frame: DataFrame, column: str, quantity: Quantity) -> bool:
    stem, rest = _stem(split_heading(column)[0])
    said = words_of(frame.attrs.get("descriptions", {}).get(column, ""))
    meant = next(described(said), None)
    if _OTHER.search(" ".join(rest)) or (
        meant and meant.name != quantity.name and meant.name in AGREEMENT and not _akin(meant, quantity)
    ):
        return False
    if re.search(r"predict|synthetic|model|estimated|pseudo|stoneley", said):
        return False
    stated = bool(units.find(unit_of(frame, column), quantity.dimension))
    if stem is None:
        return (
            stated
            and quantity.name in AGREEMENT
            and meant is not None
            and meant.name == quantity.name
            and not _OTHER.search(f"{said} {words_of(column)}")
            and (quantity.name != "deep_resistivity" or "deep" in said)
        )
    if stem.name != quantity.name:
        return False
    rest = [word for word in rest if quantity.name != "neutron" or not _matrix_in(word)]
    if all(_VERSION.fullmatch(word) for word in rest):
        return True
    # A word that is not known may be a tool's name. On a shear log it is as often the name of whoever predicted it.
    confirmed = meant is not None or (quantity.name != "vs" and not _SPELT_OUT.match(column))
    return (
        stated and confirmed and quantity.name in AGREEMENT and not any(named(word) or word.isdigit() for word in rest)
    )


def _akin(one: Quantity, other: Quantity) -> bool:
    """Whether the words for one quantity, such as "resistivity", are as true of the other."""
    return one.name == "deep_resistivity" and other.dimension == "resistivity"


def _stem(name: str) -> tuple[Quantity | None, list[str]]:
    """The quantity whose mnemonic begins a name, or follows a word such as FINAL, and the name's other words."""
    words = words_of(name).split()
    for start in range(1 + bool(words and _VERSION.fullmatch(words[0]))):
        for end in range(min(len(words), start + 4), start, -1):
            if quantity := named(" ".join(words[start:end])) or named("".join(words[start:end])):
                return quantity, words[:start] + words[end:]
    return None, words


def agree(one: Array, other: Array, quantity: Quantity) -> bool:
    """Whether two curves could be the same log. They could if they never meet."""
    both = ~np.isnan(one) & ~np.isnan(other)
    share, amount = AGREEMENT.get(quantity.name, (0, 0))
    return not both.any() or bool(np.median(np.abs(one - other)[both] - share * np.abs(one[both])) <= amount)


def other_run(first: str, values: Array, second: str, more: Array, quantity: Quantity) -> Mask:
    """The rows in which a second curve carries on the first.

    Only another run fills gaps within the first. A curve that lies beside it would bring back what was edited out.
    """
    known, new = ~np.isnan(values), np.isnan(values) & ~np.isnan(more)
    if bool(_WITHOUT_URANIUM.match(first)) != bool(_WITHOUT_URANIUM.match(second)) or not agree(values, more, quantity):
        return np.zeros_like(new)
    if 2 * new.sum() < np.count_nonzero(~np.isnan(more)):
        new &= ~(np.maximum.accumulate(known) & np.maximum.accumulate(known[::-1])[::-1])
    return new if new.sum() >= min(_FEWEST_ROWS, len(new) // 4) else np.zeros_like(new)


def _matrix_in(text: str) -> str | None:
    found = [matrix for matrix, pattern in _MATRIX_NAMES.items() if re.search(pattern, words_of(text))]
    return found[0] if len(found) == 1 else None


def in_limestone_units(frame: DataFrame, column: str, values: Array) -> tuple[Array, str | None]:
    """A neutron log, converted with a note if its name, unit or description, or the header, gives another matrix."""
    stated = [column, unit_of(frame, column), frame.attrs.get("descriptions", {}).get(column, "")]
    for value, description in _MATRIX_ITEM.findall(frame.attrs.get("las_header", "")):
        # The value may be a code that the description explains, as in "0=LIME,1=SAND,2=DOLO".
        codes = dict(re.findall(r"(\d)\s*=\s*([A-Za-z]+)", description))
        stated.append(codes.get(value.strip()[:1], value))
    if (matrix := next(filter(None, map(_matrix_in, stated)), None)) not in _TO_LIMESTONE:
        return values, None
    note = f"{column} is in {matrix} units, and was converted to limestone units."
    return values + np.interp(values, *_TO_LIMESTONE[matrix]), note
