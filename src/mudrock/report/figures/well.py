"""A well's rock against depth."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from mudrock.errors import InputError
from mudrock.io.columns.units import from_own
from mudrock.report.figures.run import WIDTH, depth_order
from mudrock.report.figures.style import COLORS, new_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from mudrock.wells.well import Well

_TRACKS = {
    "fraction (v/v)": ("clay", "porosity", "water_saturation"),
    "vertical velocity (km/s)": ("vp", "vs"),
    "density (g/cm³)": ("density",),
    "Thomsen's parameters": ("epsilon", "gamma", "delta"),
    "pressure (MPa)": ("pore_pressure", "overburden"),
}


def well_figure(well: Well) -> Figure:
    """A track for each kind of quantity that the well has, with its bands. Flagged rows are left blank."""
    tracks = {label: [name for name in names if well.rock(name).source] for label, names in _TRACKS.items()}
    tracks = {label: names for label, names in tracks.items() if names}
    if not tracks or np.isnan(well.depth).all():
        raise InputError(f"{well.name} has no depth with a sonic, a density or an interpreted curve to draw.")
    sound = ~np.logical_or.reduce([np.zeros(len(well), dtype=bool), *well.flags.values()])
    order, gaps = depth_order(well.depth)
    depth = np.insert(from_own(well.depth, well.depth_unit, "depth")[order], gaps, np.nan)
    figure = new_figure(WIDTH, 9)
    panels = figure.subplots(1, len(tracks), sharey=True, squeeze=False)[0]
    for axes, (label, names) in zip(panels, tracks.items(), strict=True):
        for name, color in zip(names, COLORS, strict=False):
            values, low, high = (
                np.insert(np.where(sound, v, np.nan)[order], gaps, np.nan) for v in well.rock(name)[:3]
            )
            if (high > low).any():
                axes.fill_betweenx(depth, low, high, color=color, alpha=0.2, linewidth=0)
            axes.plot(values, depth, color=color, linewidth=0.6, label=name.replace("_", " "))
        axes.set_xlabel(label)
        axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), frameon=False)
        axes.grid(True)
        axes.margins(y=0)
    panels[0].invert_yaxis()
    panels[0].set_ylabel(f"measured depth ({well.depth_unit})")
    return figure
