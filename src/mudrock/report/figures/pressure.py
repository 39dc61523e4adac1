"""The pictures of a well's pressures."""

import numpy as np
from matplotlib.figure import Figure

from mudrock.inversion.pressure.calibration import Tie
from mudrock.inversion.pressure.profile import Profile
from mudrock.io.wells.pressure_points import INTEGRITY, LEAK_OFF, MUD, PRESSURE
from mudrock.logs.petrophysics.curves import downhole
from mudrock.logs.pressure.causes import CAUSES
from mudrock.logs.pressure.constants import TUNING
from mudrock.logs.site import GRAVITY
from mudrock.models.empirical import gardner
from mudrock.report.figures.charts import Logs, Series, Track, span_of
from mudrock.report.figures.panels import with_legend
from mudrock.report.figures.style import COLORS, MEASURED, MODEL, MUTED, new_figure

_POINTS = {PRESSURE: MEASURED, LEAK_OFF: COLORS[2], INTEGRITY: COLORS[5], MUD: COLORS[3]}
_CAUSES = dict(zip(CAUSES, (MUTED, *COLORS), strict=False))


def pressure_logs(profile: Profile, tie: Tie | None) -> Logs:
    """The log that was read with its trend, and the pressures in MPa and as mud weight, against vertical depth."""
    found, vertical = profile.pressure, profile.well.vertical_depth
    rows = downhole(np.where(vertical > max(profile.floor, 0), vertical, np.nan), found.pore_pressure)
    depth, electric = vertical[rows], found.method == "resistivity"
    log, shale = profile.curves["resistivity" if electric else "vp"][rows], found.shale[rows]
    trend = [
        Series("dots", "other rock", "#b8c1cb", depth[~shale], (log[~shale],)),
        Series("dots", "shale", MEASURED, depth[shale], (log[shale],)),
        Series("line", "normal trend", COLORS[4], depth, (found.normal[rows],)),
    ]
    lines = {
        "hydrostatic": (found.hydrostatic, COLORS[0]),
        "overburden": (found.overburden, MEASURED),
        "fracture pressure": (found.fracture_pressure, COLORS[2]),
        "pore pressure": (found.pore_pressure, MODEL),
    }
    pressures = [
        Series("band", "p10 to p90", MODEL, depth, (found.p10[rows], found.p90[rows])),
        Series("band", "", COLORS[2], depth, tuple(side[rows] for side in found.fracture_band)),
        *(Series("line", label, color, depth, (values[rows],)) for label, (values, color) in lines.items()),
    ]
    for kind, color in _POINTS.items():
        if tie is not None and (own := tie.kind == kind).any():
            pressures.append(Series("dots", kind, color, tie.vertical[own], (tie.given[own],)))
    weights = [each._replace(x=tuple(side / (GRAVITY * each.y) for side in each.x)) for each in pressures]
    heaviest = span_of(side for each in weights for side in each.x)[1]
    tracks = [
        Track("Resistivity (ohm.m)" if electric else "Vp (km/s)", trend, log=electric, width=2 / 3),
        Track("Pressure (MPa)", pressures),
        Track("Equivalent mud weight (g/cm³)", weights, limits=(0.85, max(heaviest, 1.1))),
    ]
    return Logs("Vertical depth (m)", tracks)


def cause_figure(profile: Profile) -> Figure:
    """The shales' velocity against density, coloured by cause."""
    figure, vp, density = new_figure(7.5, 5.5), profile.curves["vp"], profile.curves["density"]
    axes = figure.add_subplot()
    for cause, color in _CAUSES.items():
        if (rows := profile.pressure.cause == cause).any():
            axes.plot(density[rows], vp[rows], ".", color=color, markersize=4, alpha=0.7, label=cause)
    curve = np.linspace(1.5, np.nanpercentile(vp[profile.pressure.shale], 99) + 0.3)
    axes.plot(gardner(curve), curve, color=MEASURED, label="compaction of smectite")
    axes.plot(gardner(curve) + TUNING.illite_offset, curve, "--", color=MEASURED, label="illite")
    axes.set(xlabel="Density (g/cm³)", ylabel="Vp (km/s)")
    axes.grid(True)
    return with_legend(figure, [axes])
