"""A well's rock against depth."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from mudrock.errors import InputError
from mudrock.io.columns.units import from_own
from mudrock.report.figures.charts import COLORS, Downhole, Logs, Track

if TYPE_CHECKING:
    from mudrock.wells.well import Well

_TRACKS = {
    "fraction (v/v)": ("clay", "porosity", "water_saturation"),
    "vertical velocity (km/s)": ("vp", "vs"),
    "density (g/cm³)": ("density",),
    "Thomsen's parameters": ("epsilon", "gamma", "delta"),
    "pressure (MPa)": ("pore_pressure", "overburden"),
}


def well_logs(well: Well) -> Logs:
    """The flags, the gamma ray, and a track for each kind of quantity, with its bands. Flagged rows are left blank."""
    known = {label: [name for name in names if well.rock(name).source] for label, names in _TRACKS.items()}
    if not any(known.values()) or np.isnan(well.depth).all():
        raise InputError(f"{well.name} has no depth with a sonic, a density or an interpreted curve to draw.")
    sound = ~np.logical_or.reduce([np.zeros(len(well), dtype=bool), *well.flags.values()])
    hole = Downhole(from_own(well.depth, well.depth_unit, "depth"))
    tracks = hole.flags(well.flags)
    if np.isfinite(gamma_ray := well.curve("gamma_ray")).any():
        tracks.append(Track("gamma ray (API)", [hole.line(gamma_ray, COLORS[2])], width=0.8))
    for label, names in known.items():
        series = []
        for name, color in zip(names, COLORS, strict=False):
            values, low, high = (np.where(sound, each, np.nan) for each in well.rock(name)[:3])
            series += [hole.band(low, high, color)] if (high > low).any() else []
            series.append(hole.line(values, color, name.replace("_", " ")))
        tracks += [Track(label, series)] if series else []
    return Logs(f"measured depth ({well.depth_unit})", tracks)
