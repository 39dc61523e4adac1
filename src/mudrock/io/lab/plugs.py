"""A sheet of plugs cut at several angles to bedding: a column for each direction, or a row for each."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mudrock import checks
from mudrock.checks import Array
from mudrock.errors import InputError
from mudrock.io.lab.sheet import LabSheet

_DIRECTIONS = {"vp0": 0, "vp45": 45, "vp90": 90, "vs0": 0, "vsh90": 90}


class PlugSheet(NamedTuple):
    """For each sample and pressure, the velocities and density that `reduce_plugs` takes: NaN where there is none."""

    samples: NDArray[np.str_]
    pressure: Array
    readings: dict[str, Array]
    gathered: bool
    """Whether each row was gathered from several of the sheet's."""


def read_plugs(sheet: LabSheet) -> PlugSheet:
    """The sheet's plugs. Whatever is assumed or left out goes into its notes."""
    pressure, density = _effective_pressure(sheet), sheet.filled("density")
    if sheet.has("angle") and not sheet.has("vp90"):
        plugs = _gathered(sheet, pressure, density)
    elif sheet.has("vp90") or sheet.has("vsh90"):
        # Beside the other directions, a plain vp or vs is the one across bedding.
        plain = {name: name[:2] for name in ("vp0", "vs0") if not sheet.has(name)}
        readings = {name: _reading(sheet, plain.get(name, name)) for name in _DIRECTIONS}
        plugs = PlugSheet(sheet.samples, pressure, readings | {"density": density}, gathered=False)
    else:
        raise InputError(
            f"{sheet.source} has no velocities by direction. It needs the columns vp0, vp45, vp90, vs0 and vsh90, or "
            f"angle, vp and vsh with a row for each plug. Its columns are: {', '.join(map(str, sheet.frame))}. "
            'Name one with --column NAME="COLUMN".'
        )
    if absent := [name for name in _DIRECTIONS if np.isnan(plugs.readings[name]).all()]:
        sheet.notes.add(f"There is no {' or '.join(absent)}, so what rests on that is left blank.")
    ratio = plugs.readings["vp90"] / plugs.readings["vp0"]
    if (ratio < 0.98).sum() > (ratio >= 0.98).sum():
        sheet.notes.add(
            "vp0 is mostly faster than vp90, which is rare in shale. Angles must be from the normal to bedding."
        )
    return plugs


def _reading(sheet: LabSheet, name: str) -> Array:
    return sheet[name] if sheet.has(name) else np.full(len(sheet.samples), np.nan)


def _effective_pressure(sheet: LabSheet) -> Array:
    if sheet.has("pressure") or not sheet.has("confining_pressure"):
        return checks.non_negative("pressure", _reading(sheet, "pressure"))
    if not sheet.has("pore_pressure"):
        sheet.notes.add("There is no pore_pressure, so the confining pressure was taken as the effective one.")
    pore = sheet.filled("pore_pressure") if sheet.has("pore_pressure") else 0
    return checks.non_negative("the confining less the pore pressure", sheet["confining_pressure"] - pore)


def _gathered(sheet: LabSheet, pressure: Array, density: Array) -> PlugSheet:
    """A pressure that a plug meets again, as on unloading, is matched with the other plugs' second visit."""
    import pandas as pd

    angle = sheet["angle"]
    if other := int((~np.isin(angle, (0, 45, 90))).sum()):
        sheet.notes.add(f"{other} of {len(angle)} rows are not at 0, 45 or 90 degrees, and were left out.")
    shear = np.where(np.isnan(_reading(sheet, "vsh")), _reading(sheet, "vs"), _reading(sheet, "vsh"))
    if not sheet.has("vsh") and sheet.has("vs"):
        sheet.notes.add("There is no vsh, so vs at 90 degrees was taken to be polarised along bedding.")
    vp = _reading(sheet, "vp")
    rows = pd.DataFrame({"sample": sheet.samples, "pressure": pressure, "angle": angle})
    rows["visit"] = rows.groupby(["sample", "pressure", "angle"], dropna=False).cumcount()
    for name, direction in _DIRECTIONS.items():
        rows[name] = np.where(angle == direction, vp if name.startswith("vp") else shear, np.nan)
    rows = rows.assign(density=density)[np.isin(angle, (0, 45, 90))]
    if rows.empty:
        raise InputError(f"{sheet.source} has no plug at 0, 45 or 90 degrees from the normal to bedding.")
    table = rows.groupby(["sample", "pressure", "visit"], dropna=False, sort=False, as_index=False).mean()
    readings = {name: table[name].to_numpy() for name in (*_DIRECTIONS, "density")}
    return PlugSheet(table["sample"].to_numpy(str), table["pressure"].to_numpy(), readings, gathered=True)
