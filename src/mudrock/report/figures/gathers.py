"""Pictures of a well's synthetic: logs beside gathers, AVO curves, and the tie to a real gather."""

import math
from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from mudrock.checks import Array
from mudrock.elastic.material import Material
from mudrock.report.figures.charts import Logs, Series, Track
from mudrock.report.figures.drawing import draw_track
from mudrock.report.figures.panels import panels, with_legend
from mudrock.report.figures.style import COLORS, MEASURED, MODEL, MUTED, new_figure
from mudrock.seismic.elastic_log import ElasticLog
from mudrock.seismic.gathers import Gather
from mudrock.seismic.synthetics import Synthetic, TopResponse
from mudrock.seismic.ties import Tie


def _log_tracks(rock: Material, down: Array) -> list[Track]:
    tracks: dict[str, tuple[str, ...]] = {"velocity (km/s)": ("vp", "vs"), "density (g/cm³)": ("density",)}
    tracks |= {} if rock.symmetry == "isotropic" else {"Thomsen": ("epsilon", "delta")}
    colors = iter((MEASURED, COLORS[0], COLORS[2], MODEL, COLORS[3]))
    return [
        Track(label, [Series("line", name, next(colors), down, (getattr(rock, name),)) for name in names])
        for label, names in tracks.items()
    ]


def depth_logs(log: ElasticLog) -> Logs:
    """The logs that were used, and their two-way time, against measured depth."""
    time = Track("two-way time (ms)", [Series("line", "", MUTED, log.measured_depth, (log.time,))])
    return Logs("depth (m)", [*_log_tracks(log.material, log.measured_depth), time])


def colour_scale(synthetic: Synthetic, *gathers: Gather) -> float:
    """The amplitude at which the colours of these gathers saturate. By default, they are the synthetic ones."""
    top, base = synthetic.log.time[[0, -1]] + synthetic.shift
    loudest = []
    for gather in gathers or synthetic.gathers.values():
        during = (gather.time >= top) & (gather.time <= base)
        # That of the usual trace: one near a critical angle would leave all the others pale.
        loudest.append(float(np.median(np.abs(gather.traces[:, during | ~during.any()]).max(axis=1))))
    return max(loudest) or 1.0


def gather_figure(synthetic: Synthetic, tops: TopResponse | None) -> Figure:
    """The logs against time, both gathers, and the real one or else their difference."""
    log, shift, most = synthetic.log, synthetic.shift, colour_scale(synthetic)
    plain, other = synthetic.gathers["isotropic"], synthetic.gathers["anisotropic"]
    gathers = {"isotropic": (plain, most), "anisotropic": (other, most)}
    if synthetic.real is None:
        gathers["difference"] = other._replace(traces=other.traces - plain.traces), most
    else:
        gathers["real"] = synthetic.real, colour_scale(synthetic, synthetic.real)
    tracks = _log_tracks(log.material, log.time + shift)
    figure, count = new_figure(10.5, 8), len(tracks)
    plots = list(figure.subplots(1, count + len(gathers), sharey=True, width_ratios=[1] * count + [1.4] * len(gathers)))
    for plot, track in zip(plots, tracks, strict=False):
        draw_track(plot, track)
    for plot, (name, (gather, most)) in zip(plots[count:], gathers.items(), strict=True):
        half, spacing = (
            (gather.time[1] - gather.time[0]) / 2,
            np.ptp(gather.angles) / max(len(gather.angles) - 1, 1) / 2 or 1,
        )
        # Angles may be uneven, and an image's columns are not.
        even = np.linspace(gather.angles[0], gather.angles[-1], len(gather.angles))
        traces = gather.traces[np.abs(gather.angles - even[:, None]).argmin(axis=1)]
        extent = (even[0] - spacing, even[-1] + spacing, gather.time[-1] + half, gather.time[0] - half)
        plot.imshow(traces.T, "RdBu", aspect="auto", vmin=-most, vmax=most, extent=extent, interpolation="bilinear")
        plot.set(xlabel="angle (°)", title=name)
    label, line = -np.inf, (np.ptp(log.time) + 40) / 60
    for time, name in sorted(zip(tops.time, tops.names, strict=True)) if tops else ():
        for plot in plots:
            plot.axhline(time, color=MEASURED, linewidth=0.5)
        label = max(time, label + line)  # Close tops would print over each other.
        plots[-1].text(1.03, label, name[:24], transform=plots[-1].get_yaxis_transform(), va="center", fontsize=8)
    plots[0].set(ylabel="two-way time (ms)", ylim=(log.time[-1] + shift + 20, log.time[0] + shift - 20))
    return with_legend(figure, plots[:count])


def avo_figure(tops: TopResponse) -> Figure:
    """At each top: the exact P reflection with and without anisotropy, and Rüger's."""
    names = tops.names
    figure, plots = panels(*[("angle (°)", "reflection")] * len(names), columns=min(len(names), 3))
    figure.set_size_inches(3.5 * min(len(names), 3), 0.4 + 2.7 * math.ceil(len(names) / 3))
    styles = {"isotropic": (MEASURED, "-"), "anisotropic": (MODEL, "-"), "Rüger": (MODEL, ":")}
    for row, (name, plot) in enumerate(zip(names, plots, strict=True)):
        for label, (color, style) in styles.items():
            plot.plot(tops.angles, tops.curves[label][row], style, color=color, label=label)
        plot.axhline(0, color=MUTED, linewidth=0.8)
        plot.set_title(name[:34])
    return with_legend(figure, plots)


def tie_figure(ties: Mapping[str, Tie], angles: Array) -> Figure:
    """The wavelets of the first tie, and the correlation of each at each angle."""
    figure, plots = panels(("time (ms)", "wavelet"), ("angle (°)", "correlation"))
    first = next(iter(ties.values()))
    for match, color in ((first.plain, COLORS[0]), (first.estimated, MODEL)):
        plots[0].plot(match.wavelet.time, match.wavelet.amplitude / np.abs(match.wavelet.amplitude).max(), color=color)
    for (name, found), style in zip(ties.items(), ("-", "--"), strict=False):
        plots[1].plot(angles, found.plain.by_angle, style, color=COLORS[0], label=f"given wavelet, {name}")
        plots[1].plot(angles, found.left_out, style, color=MODEL, label=f"estimated, left out, {name}")
    plots[0].set_xlim(-80, 80)
    plots[1].set_ylim(min(plots[1].get_ylim()[0], 0), 1)
    return with_legend(figure, plots)
