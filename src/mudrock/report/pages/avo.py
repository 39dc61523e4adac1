"""What `mudrock avo` says of a well, in the terminal and in its report."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from mudrock.io.wells.tops import Zone
from mudrock.notes import Notes
from mudrock.report.pages.page import Page
from mudrock.seismic.synthetics import Synthetic, TopResponse

Table = tuple[list[str], list[Any]]
_CLEAR_GAIN = 0.05  # A rule of thumb: the two halves of one tie often differ by more.


def top_table(synthetic: Synthetic, tops: TopResponse) -> Table:
    """The AVO attributes at each top, and the reflection at the widest angle with and without anisotropy."""
    classes = [f"{kind:.0f}" if kind else "none" for kind in tops.avo_class]
    numbers = [[f"{value:.3f}" for value in each] for each in (tops.intercept, tops.gradient, *tops.widest.values())]
    widest = [f"{kind}, {synthetic.sampling.angles[-1]:g}°" for kind in tops.widest]
    header = ["top", "time (ms)", "class", "intercept", "gradient", *widest]
    return header, list(zip(tops.names, tops.time.round().astype(int), classes, *numbers, strict=True))


def tie_table(synthetic: Synthetic) -> Table:
    """The shift, phase and correlation of each gather with each wavelet."""
    ways = [
        ("given", "the window that gave the shift"),
        ("estimated", "the window that gave it"),
        ("estimated on the lower half", "the upper half"),
        ("estimated on the upper half", "the lower half"),
    ]
    rows = [
        (name, *way, f"{match.shift:+.1f}", round(match.phase), f"{match.correlation:.2f}")
        for name, found in synthetic.ties.items()
        for way, match in zip(ways, (found.plain, found.estimated, *found.held_out), strict=True)
    ]
    return ["synthetic", "wavelet", "scored on", "shift (ms)", "phase (°)", "correlation"], rows


def angle_table(synthetic: Synthetic, most: int | None = None) -> Table:
    """The correlation at up to so many angles: with the given wavelet, and the mean of the two left-out halves."""
    angles, columns = synthetic.sampling.angles, {}
    for name, found in synthetic.ties.items():
        columns[f"{name}, given"] = found.plain.by_angle
        columns[f"{name}, left out"] = found.left_out
    rows = np.unique(np.linspace(0, len(angles) - 1, most or len(angles)).round().astype(int))
    cells = [[f"{angles[row]:g}", *(_correlation(each[row]) for each in columns.values())] for row in rows]
    return ["angle (°)", *columns], cells


def _correlation(value: Any) -> str:
    return "dead trace" if np.isnan(value) else f"{value:.2f}"


def _on_the_tie(synthetic: Synthetic) -> list[str]:
    """Which of the correlations to believe."""
    if not synthetic.ties:
        return ["This synthetic is not tied to a real gather, so its times and amplitudes are unchecked."]
    (kind, found), (other, rival) = synthetic.ties.items()
    upper, lower = (match.correlation for match in found.held_out)
    gain = synthetic.ties["anisotropic"].plain.correlation - synthetic.ties["isotropic"].plain.correlation
    finding = f"anisotropy makes the tie {'better' if gain > 0 else 'worse'}"
    if abs(gain) < _CLEAR_GAIN:
        finding = "the tie cannot choose between them"
    return [
        f"The correlation to believe is {found.plain.correlation:.2f}: that of the {kind} synthetic with the given "
        f"wavelet, for which only a shift of {found.plain.shift:+g} ms was fitted.",
        f"The estimated wavelet's {found.estimated.correlation:.2f} flatters it, since it was scored where it was "
        f"fitted. Judge it by the halves that it did not see: {upper:.2f} above and {lower:.2f} below.",
        f"The {other} synthetic gives {rival.plain.correlation:.2f} with the given wavelet, so {finding}.",
    ]


def _on_anisotropy(synthetic: Synthetic, tops: TopResponse | None) -> str | None:
    if tops is None:
        return None
    plain, other = tops.widest["isotropic"], tops.widest["anisotropic"]
    row, angle = int(np.abs(other - plain).argmax()), synthetic.sampling.angles[-1]
    if abs(other[row] - plain[row]) < 0.001:
        return f"Anisotropy hardly changes any reflection, up to {angle:g}°."
    return (
        f"Anisotropy matters most at {tops.time[row]:,.0f} ms, where it changes the reflection at {angle:g}° from "
        f"{plain[row]:.3f} to {other[row]:.3f}."
    )


def avo_page(
    title: str,
    synthetic: Synthetic,
    tops: TopResponse | None,
    zones: Sequence[Zone],
    said: Sequence[str],
    notes: Notes,
) -> Page:
    """Logs and gathers side by side, the AVO at each top, and the tie."""
    from mudrock.report.figures import gathers as figures

    page = Page(title)
    page.verdict(*_on_the_tie(synthetic), _on_anisotropy(synthetic, tops))
    page.notes(notes)
    page.heading("Gathers")
    caption = f"Blue is a rise in impedance. The synthetics share one scale, to ±{figures.colour_scale(synthetic):.2g}."
    if synthetic.log.material.symmetry == "isotropic":
        caption += " With no Thomsen logs, the anisotropy is that of thin layers alone."
    page.figure(figures.gather_figure(synthetic, tops), caption)
    if tops:
        page.heading("AVO at each top")
        page.table(*top_table(synthetic, tops))
        page.figure(figures.avo_figure(tops), f"Between the Backus averages of {tops.reach:.0f} m on each side.")
    if synthetic.ties:
        page.heading("Tie")
        page.table(*tie_table(synthetic))
        caption = "Blue is the given wavelet, and orange the estimated. Left out is the mean of the two halves."
        page.figure(figures.tie_figure(synthetic.ties, synthetic.sampling.angles), caption)
        page.table(*angle_table(synthetic))
    page.heading("Logs")
    page.logs(figures.depth_logs(synthetic.log), "The logs that were used, with gaps bridged.", zones)
    page.closing(*said)
    return page
