"""Figures of laboratory measurements and of the mineral moduli found from them."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

from mudrock.checks import Array
from mudrock.elastic import Material
from mudrock.lab.bench import Errors
from mudrock.lab.minerals import Extrapolation
from mudrock.lab.plugs import Plugs
from mudrock.lab.ranking import Ranked
from mudrock.lab.suspensions import Suspension
from mudrock.lab.waveforms import Attenuation
from mudrock.models.soft_pores.closure import StressLaw
from mudrock.report.figures.panels import BULK, POROSITY, PRESSURE, SHEAR, color, panels, points, with_legend
from mudrock.report.figures.style import MEASURED, MODEL, MUTED

_MOST_TRACES = 40


def grain_densities(samples: NDArray[np.str_], densities: Array) -> Figure:
    """Each determination of grain density, by sample."""
    figure, (plot,) = panels(("", "Grain density (g/cm³)"))
    names = list(dict.fromkeys(samples.tolist()))
    points(plot, [names.index(name) for name in samples], densities, color(0), markersize=6)
    plot.set_xticks(range(len(names)), names, rotation=45 if len(names) > 5 else 0)
    plot.set_xlim(-0.5, len(names) - 0.5)
    return figure


def compaction_test(
    samples: NDArray[np.str_],
    branches: NDArray[np.str_],
    pressure: Array,
    porosity: Array,
    material: Material,
    errors: Errors,
) -> Figure:
    """Porosity and velocities against pressure, and moduli against porosity. Open dots are off the loading branch."""
    labels = (PRESSURE, POROSITY), (PRESSURE, "Vp and Vs (km/s)"), (POROSITY, BULK), (POROSITY, SHEAR)
    figure, plots = panels(*labels, columns=2)
    for index, name in enumerate(dict.fromkeys(samples.tolist())):
        for branch, face in (("loading", color(index)), ("unloading", "white"), ("reloading", MUTED)):
            if (rows := (samples == name) & (branches == branch)).any():
                shade, label = color(index), f"{name}, {branch}"
                points(plots[0], pressure[rows], porosity[rows], shade, label, mfc=face)
                for speed in (material.vp, material.vs):
                    points(plots[1], pressure[rows], speed[rows], shade, mfc=face)
                points(plots[2], porosity[rows], material.bulk[rows], shade, yerr=errors.bulk[rows], mfc=face)
                points(plots[3], porosity[rows], material.shear[rows], shade, yerr=errors.shear[rows], mfc=face)
    return with_legend(figure, plots)


def plugs(samples: NDArray[np.str_], pressure: Array, reduced: Plugs, laws: Mapping[str, StressLaw]) -> Figure:
    """Oriented plugs against pressure, with one standard error. `laws` are of c11, c33, c44 and c66, by sample."""
    shown = {
        "c11 (full) and c33 (open), GPa": ("c11", "c33"),
        "c66 (full) and c44 (open), GPa": ("c66", "c44"),
        "Young's modulus along (full) and\nacross (open) bedding, GPa": ("young90", "young0"),
        **{symbol: (name,) for symbol, name in zip("εγδ", ("epsilon", "gamma", "delta"), strict=True)},
    }
    loaded = np.isfinite(pressure).any()
    across = pressure if loaded else np.arange(1.0, len(samples) + 1)
    figure, plots = panels(*((PRESSURE if loaded else "Row", label) for label in shown), columns=3)
    for index, sample in enumerate(dict.fromkeys(samples.tolist())):
        rows, shade = samples == sample, color(index)
        for plot, names in zip(plots, shown.values(), strict=True):
            for name, face in zip(names, (shade, "white"), strict=False):
                value, error = getattr(reduced.values, name)[rows], getattr(reduced.errors, name)[rows]
                points(plot, across[rows], value, shade, sample, yerr=error, mfc=face)
        if sample in laws:
            grid = np.linspace(np.nanmin(pressure[rows]), np.nanmax(pressure[rows]))
            for number, curve in enumerate(laws[sample].stiffness(grid)):
                plots[number // 2].plot(grid, curve, color=shade, linewidth=1)
    if (bad := reduced.unstable).any():
        plots[5].plot(across[bad], reduced.values.delta[bad], "x", color=MEASURED, markersize=9, label="unstable")
    # One scale for all three shows how little δ is known.
    low, high = min(plot.get_ylim()[0] for plot in plots[3:]), max(plot.get_ylim()[1] for plot in plots[3:])
    for plot in plots[3:]:
        plot.set_ylim(low, high)
    return with_legend(figure, plots)


def waveforms(
    time: Array, traces: Mapping[str, Array], arrivals: Sequence[float], ratios: Mapping[str, Attenuation]
) -> Figure:
    """Traces with their picks, and the spectral ratios with their lines."""
    labels = [("Time (µs)", ""), *([("Frequency (MHz)", "ln(reference / sample)")] if ratios else [])]
    figure, plots = panels(*labels)
    shown = list(traces)[:_MOST_TRACES]
    for index, name in enumerate(shown):
        swing = traces[name] - np.median(traces[name])
        plots[0].plot(time, 0.45 * swing / (np.abs(swing).max() or 1) - index, color=color(index), linewidth=0.8)
        plots[0].plot([arrivals[index]] * 2, [-index - 0.4, -index + 0.4], color=MEASURED, label="first arrival")
        if name in ratios:
            ratio = ratios[name]
            points(plots[1], ratio.frequency, ratio.log_ratio, color(index), markersize=2)
            plots[1].plot(ratio.frequency, ratio.line, color=color(index), label=f"{name}: Q = {ratio.q:.3g}")
    plots[0].set_yticks(-np.arange(len(shown)), shown)
    return with_legend(figure, plots)


def extrapolations(tests: Mapping[str, tuple[Array, Material, Array, Extrapolation]]) -> Figure:
    """Each test's (porosity, material), and its fits at a range of porosities, with their intervals."""
    figure, plots = panels((POROSITY, BULK), (POROSITY, SHEAR))
    for index, (name, (porosity, material, grid, fits)) in enumerate(tests.items()):
        for plot, modulus in zip(plots, ("bulk", "shear"), strict=True):
            points(plot, porosity, getattr(material, modulus), color(index), name)
            for route, dashes in (("moduli", "-"), ("velocities", "--")):
                fit = getattr(fits, f"{modulus}_from_{route}")
                plot.plot(grid, fit.value, dashes, color=color(index), linewidth=1.2)
                plot.fill_between(grid, fit.low, fit.high, color=color(index), alpha=0.13, linewidth=0)
                plot.plot([], [], dashes, color=MEASURED, label=f"through {route}")
    for plot in plots:
        plot.set_xlim(left=0)
        plot.set_ylim(bottom=0)
    return with_legend(figure, plots)


def gassmann_minerals(porosity: Array, dry: Material, saturated: Material, mineral: Array) -> Figure:
    """The dry and wet bulk moduli, and the mineral modulus that links each pair."""
    figure, plots = panels((POROSITY, BULK), (POROSITY, "Mineral bulk modulus (GPa)"))
    points(plots[0], porosity, dry.bulk, color(4), "dry")
    points(plots[0], porosity, saturated.bulk, color(0), "saturated")
    points(plots[1], porosity, mineral, MEASURED)
    if (failed := np.isnan(mineral) & ~np.isnan(dry.bulk + saturated.bulk)).any():
        plots[0].plot(porosity[failed], saturated.bulk[failed], "x", color=MODEL, ms=9, label="no physical mineral")
    return with_legend(figure, plots)


def suspension(porosity: Array, found: Suspension) -> Figure:
    """Bulk modulus against clay concentration, with the fit and its change of slope."""
    figure, (plot,) = panels(("Clay concentration (1 - porosity)", BULK))
    order = np.argsort(porosity)
    points(plot, 1 - porosity, found.bulk, MEASURED, "measured")
    plot.plot(1 - porosity[order], found.fitted[order], color=MODEL, label=f"fit: mineral {found.mineral_bulk:.3g} GPa")
    if np.isfinite(critical := found.critical_porosity):
        plot.axvline(1 - critical, color=MUTED, linestyle="--", label=f"critical porosity {critical:.2f}")
    return with_legend(figure, [plot])


def ranking(measured: Array, ranked: Sequence[Ranked], quantity: str) -> Figure:
    """Each candidate's prediction against the measurement. `quantity` labels the axes, as in `"Vp (km/s)"`."""
    figure, (plot,) = panels((f"Measured {quantity}", f"Predicted {quantity}"))
    for index, candidate in enumerate(ranked):
        points(plot, measured, candidate.predicted, color(index), f"{candidate.name}: rms {candidate.rms:.2g}")
    ends = [np.nanmin(measured), np.nanmax(measured)]
    plot.plot(ends, ends, color=MEASURED, linewidth=1)
    return with_legend(figure, [plot])
