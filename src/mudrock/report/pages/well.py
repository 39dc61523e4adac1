"""The page of a well, and the section of any page that says how its well was made."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from mudrock.errors import listed
from mudrock.io.columns.finding import find_depth
from mudrock.io.wells.tops import zones_of
from mudrock.report.figures.well import well_logs
from mudrock.report.pages.page import Page
from mudrock.wells.site import stated

if TYPE_CHECKING:
    from mudrock.wells.well import Well


def well_page(well: Well) -> Page:
    """The rock against depth, the site, the steps and the notes."""
    page, column = Page(well.name), find_depth(well.table)
    logs, steps = well_logs(well), listed([step.name for step in well.steps]) if well.steps else ""
    flagged = np.count_nonzero(np.logical_or.reduce([np.zeros(len(well), dtype=bool), *well.flags.values()]))
    page.verdict(
        f"The rock is as {steps} left it, and {flagged:,} of its {len(well):,} rows are flagged."
        if steps
        else f"These are the {len(well):,} rows as they were logged. No step has checked them or given them bands."
    )
    for notes in well.site_notes, well.notes:
        page.notes(notes)
    zones = zones_of(well.table, column) if column else []
    page.logs(logs, "The rock in place, with its 80% bands. Flagged rows are left blank.", zones)
    add_making(page, well)
    return page


def add_making(page: Page, well: Well) -> None:
    """Add the site, and the steps that the well has been through."""
    page.heading("Site and steps")
    known = stated(well.site)
    facts = [(name, value, "stated" if name in known else "assumed") for name, value in well.assumed._asdict().items()]
    page.table(["fact", "value", "source"], facts)
    if well.steps:
        given = (", ".join(f"{k} = {v}" for k, v in step.settings.get("values", {}).items()) for step in well.steps)
        rows = [(step.name, step.version, text) for step, text in zip(well.steps, given, strict=True)]
        page.table(["step", "version of mudrock", "set"], rows)
