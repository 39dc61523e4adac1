"""The report of a well's pressures."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from mudrock.inversion.pressure.calibration import POINT_HEADER, Tie
from mudrock.inversion.pressure.profile import CAUSE_HEADER, Profile
from mudrock.io.wells.pressure_points import PRESSURE
from mudrock.report.figures.pressure import cause_figure, pressure_logs
from mudrock.report.pages.page import Page

if TYPE_CHECKING:
    from mudrock.notes import Notes


def pressure_page(profile: Profile, tie: Tie | None, statuses: dict[str, int], notes: Notes) -> Page:
    """Pressure against depth, the causes, the points, and what was assumed."""
    well = profile.well
    page = Page(f"Pressure in {well.name}")
    page.verdict(*_verdict(profile, tie), profile.trend_text())
    page.notes(notes)
    zones = []
    for name, *ends in well.table.attrs.get("tops", ()):
        top, base = well.to_vertical(np.clip(ends, np.nanmin(well.depth), np.nanmax(well.depth)), "measured")
        zones.append((name, float(top), float(base)))
    caption = "The shales against their trend, and the pressures in MPa and as mud weight from the depth datum."
    page.logs(pressure_logs(profile, tie), caption, zones)
    page.heading("Causes")
    page.table(CAUSE_HEADER, profile.cause_rows())
    if np.isfinite(profile.curves["vp"] + profile.curves["density"])[profile.pressure.shale].any():
        caption = (
            "Undercompacted shale stays on the curve of compaction. Illitization leaves it: to the right if the "
            "released water is lost, and downwards if it stays and expands."
        )
        page.figure(cause_figure(profile), caption)
    if tie is not None:
        page.heading("Points")
        page.table(POINT_HEADER, tie.rows())
    page.heading("Rows")
    page.table(["status", "rows"], statuses.items())
    page.closing(str(profile.basin))
    return page


def _verdict(profile: Profile, tie: Tie | None) -> Iterator[str]:
    """The band where the overpressure is greatest, and what the pressures were checked against."""
    found, depth = profile.pressure, profile.well.vertical_depth
    excess = np.where(depth > max(profile.floor, 0), found.pore_pressure - found.hydrostatic, np.nan)
    if np.isfinite(excess).any():
        row = np.nanargmax(excess)
        low, middle, high = found.p10[row], found.pore_pressure[row], found.p90[row]
        yield (
            f"The overpressure is greatest at {depth[row]:,.0f} m vertically, where it is {excess[row]:z.1f} MPa. The "
            f"pore pressure there is {middle:.1f} MPa, and between {low:.1f} and {high:.1f} MPa in 8 cases of 10."
        )
    if tie is not None and (gauged := tie.kind == PRESSURE).any():
        before, after = (np.mean(np.abs(each - tie.given)[gauged]) for each in (tie.before, tie.after))
        yield (
            f"The measured pressures ({gauged.sum()}) were missed by {before:.1f} MPa on average before the fit to "
            f"them, and by {after:.1f} MPa after it. Far from them, expect an error nearer the first figure."
        )
