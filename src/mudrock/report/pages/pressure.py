"""The report of a well's pressures."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from mudrock.inversion.pressure.calibration import POINT_HEADER, Tie
from mudrock.inversion.pressure.profile import CAUSE_HEADER, Profile
from mudrock.report.figures.pressure import cause_figure, pressure_figure
from mudrock.report.pages.page import Page

if TYPE_CHECKING:
    from mudrock.notes import Notes


def pressure_page(profile: Profile, tie: Tie | None, statuses: dict[str, int], notes: Notes) -> Page:
    """Pressure against depth, the causes, the points, and what was assumed."""
    well = profile.well
    page = Page(f"Pressure in {well.name}")
    page.warnings(notes.warnings)
    page.text(profile.trend_text())
    zones = []
    for name, *ends in well.table.attrs.get("tops", ()):
        top, base = well.to_vertical(np.clip(ends, np.nanmin(well.depth), np.nanmax(well.depth)), "measured")
        zones.append((name, float(top), float(base)))
    caption = "The shales against their trend, and the pressures in MPa and as mud weight from the depth datum."
    page.logs(pressure_figure(profile, tie), caption, zones)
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
    page.heading("Rows and assumptions")
    page.table(["status", "rows"], statuses.items())
    for text in (*notes.routine, str(profile.basin)):
        page.text(text)
    return page
