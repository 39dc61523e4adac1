"""The height of a log's depth datum, and the depth of the sea, as its LAS header states them."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, NamedTuple

from mudrock.io.columns import units

if TYPE_CHECKING:
    from pandas import DataFrame

_KELLY = ("EKB", "KB", "KBE", "KBEL", "ELKB", "ELEV_KB", "KB_ELEV", "RKB", "ERKB")
_FLOOR = ("EDF", "DF", "DFE", "ELDF", "ELEV_DF", "ERT", "RTE", "RT_ELEV")
_REFERENCE = ("EREF", "ELZ", "EDR")
_GROUND = ("EGL", "GL", "GLE", "ELGL", "ELEV_GL", "GL_ELEV", "GRDE")
_WATER = ("WD", "WDEP", "WDEPTH", "WATD", "WDMS", "WATER_DEPTH", "WATERDEPTH")
_NUMBER = re.compile(r"\s*([+-]?\d+(?:[.,]\d*)?)\s*([A-Za-z']*)\s*")
_NULLS = (0, -999, -999.25, -999.99, 999.25, -9999, 9999, -9999.25, -99999)  # Programs write 0 for "not stated".
_HIGHEST, _DEEPEST = 5000, 11000  # m


class Datum(NamedTuple):
    """In metres, or None where the header is silent. On land the water depth is minus the ground's height."""

    air_gap: float | None = None
    water_depth: float | None = None
    remark: str = ""


def datum_in_header(table: DataFrame, depth_unit: str) -> Datum:
    """Read EKB, EDF, EGL, APD with EPD, and their kin. A height that states no unit is in that of the log's depth."""
    if not (header := table.attrs.get("las_header")):
        return Datum()
    from mudrock.io.tables.las.header import split_sections

    sections = [section for section in split_sections(header) if section.kind in ("well", "parameters")]
    items = [item for section in sections for item in section.items().values()]

    def text(*names: str) -> str:
        return next((item.value.casefold() for item in items if item.mnemonic.upper() in names), "")

    def height(*names: str) -> float | None:
        for item in (item for name in names for item in items if item.mnemonic.upper() == name):
            # Version 1.2 puts a well's values after the colon.
            found = _NUMBER.fullmatch(item.value) or _NUMBER.fullmatch(item.description)
            if found and (value := float(found[1].replace(",", "."))) not in _NULLS:
                unit = next(each for each in (found[2], item.unit, depth_unit) if units.find(each, "depth"))
                return float(units.to_own(value, unit, "depth"))
        return None

    permanent, reference = text("PDAT"), text("LMF", "LGMEA", "DREF", "DMF", "DRMEA")
    on_ground, at_sea = bool(re.search(r"ground|\bg\.?l\b", permanent)), bool(re.search(r"sea|msl|\blat\b", permanent))
    ground = height(*_GROUND) or (height("EPD", "EPDAT") if on_ground else None)
    base = height("EPD", "EPDAT") or (ground if on_ground else 0.0 if at_sea else None)
    above = height("APD", "APDAT")
    if re.search(r"ground|\bg\.?l\b", reference):
        air_gap = ground
    else:
        order = (*_FLOOR, *_KELLY) if re.search(r"floor|rotary|\b(d\.?f|r\.?t)\b", reference) else (*_KELLY, *_FLOOR)
        air_gap = height(*order, *_REFERENCE) or (None if above is None or base is None else base + above)
        if air_gap is None and re.search(r"kb|kelly|df|rt", text("ELEV_TYPE")):
            air_gap = height("ELEV")
    water = height(*_WATER)
    water_depth = abs(water) if water else None if ground is None else -ground
    if air_gap is not None and water_depth is not None and air_gap + water_depth < 0:
        if at_sea:  # The depth of the sea, written without its sign.
            water_depth = -water_depth
        elif on_ground:  # The height of the rig floor above the ground.
            air_gap -= water_depth
        else:
            return Datum(remark="The header puts the depth datum below the ground, so its heights are not used.")
    if not (0 <= (air_gap or 0) <= _HIGHEST and -_HIGHEST <= (water_depth or 0) <= _DEEPEST):
        return Datum(remark="The header's heights of the datum and the ground are out of range, and are not used.")
    return Datum(air_gap, water_depth)
