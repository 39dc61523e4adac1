"""The pictures of a well's pressures."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mudrock.checks import Array
from mudrock.inversion.pressure.calibration import Tie
from mudrock.inversion.pressure.profile import Profile
from mudrock.io.wells.pressure_points import INTEGRITY, LEAK_OFF, MUD, PRESSURE
from mudrock.logs.petrophysics.curves import downhole
from mudrock.logs.pressure.causes import CAUSES
from mudrock.logs.pressure.constants import TUNING
from mudrock.logs.site import GRAVITY
from mudrock.models.empirical import gardner
from mudrock.report.figures.panels import with_legend
from mudrock.report.figures.style import COLORS, MEASURED, MODEL, MUTED, new_figure

_MARKERS = {PRESSURE: ("o", MEASURED), LEAK_OFF: ("^", COLORS[2]), INTEGRITY: (">", COLORS[2]), MUD: ("s", COLORS[3])}
_CAUSES = dict(zip(CAUSES, (MUTED, *COLORS), strict=False))


def pressure_figure(profile: Profile, tie: Tie | None) -> Figure:
    """The log that was read with its trend, and the pressures in MPa and as mud weight, against vertical depth."""
    found, figure = profile.pressure, new_figure(10.5, 9)
    trend, pressures, weights = figure.subplots(1, 3, sharey=True, width_ratios=(2, 3, 3))
    vertical = profile.well.vertical_depth
    rows = downhole(np.where(vertical > max(profile.floor, 0), vertical, np.nan), found.pore_pressure)
    depth, electric = vertical[rows], found.method == "resistivity"
    log, shale = profile.curves["resistivity" if electric else "vp"][rows], found.shale[rows]
    for chosen, color, label in (~shale, "#cbd2d9", "other rock"), (shale, MEASURED, "shale"):
        trend.plot(log[chosen], depth[chosen], ".", color=color, markersize=2.5, label=label)
    trend.plot(found.normal[rows], depth, color=COLORS[4], label="normal trend")
    trend.set(xlabel="Resistivity (ohm.m)" if electric else "Vp (km/s)", xscale="log" if electric else "linear")
    trend.set_ylabel("Vertical depth (m)")
    trend.invert_yaxis()

    def draw(axes: Axes, unit: Array) -> None:
        band = found.p10[rows] / unit, found.p90[rows] / unit
        axes.fill_betweenx(depth, *band, color=MODEL, alpha=0.2, linewidth=0, label="p10 to p90")
        band = found.fracture_band[0][rows] / unit, found.fracture_band[1][rows] / unit
        axes.fill_betweenx(depth, *band, color=COLORS[2], alpha=0.12, linewidth=0)
        for label, values, color in (
            ("hydrostatic", found.hydrostatic, COLORS[0]),
            ("overburden", found.overburden, MEASURED),
            ("fracture pressure", found.fracture_pressure, COLORS[2]),
            ("pore pressure", found.pore_pressure, MODEL),
        ):
            axes.plot(values[rows] / unit, depth, color=color, linewidth=1.3, label=label)

    draw(pressures, np.ones(()))
    draw(weights, GRAVITY * depth)
    for kind, (marker, color) in _MARKERS.items():
        if tie is not None and (own := tie.kind == kind).any():
            for axes, unit in (pressures, 1), (weights, GRAVITY * tie.vertical[own]):
                axes.plot(tie.given[own] / unit, tie.vertical[own], marker, color=color, markersize=6, label=kind)
    pressures.set_xlabel("Pressure (MPa)")
    weights.set_xlabel("Equivalent mud weight (g/cm³)")
    weights.set_xlim(left=0.85)
    for axes in figure.axes:
        axes.grid(True)
    return with_legend(figure, figure.axes)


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
