"""The report of an inversion to porosity, clay and fluid."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from mudrock.checks import Array
from mudrock.inversion.facies.findings import verdict
from mudrock.inversion.facies.scoring import LeftOut
from mudrock.inversion.facies.stored import Calibration
from mudrock.report.figures.invert import crossplot, facies_checks, tracks
from mudrock.report.pages.page import Page

if TYPE_CHECKING:
    from mudrock.notes import Notes
    from mudrock.wells.well import Well

_MOST_WELLS = 12


def invert_page(
    calibration: Calibration,
    left_out: Sequence[LeftOut],
    well: Well | None,
    attributes: Array | None,
    statuses: Mapping[str, int],
    notes: Notes,
) -> Page:
    """The verdict, the crossplot, the result, each well as it was inverted when left out, and what was assumed."""
    posterior = calibration.posterior
    page = Page("Inversion of a cube" if well is None else f"Inversion of {well.name}")
    page.verdict(verdict(calibration))
    page.notes(notes)
    caption = (
        "The prior includes rocks that only the model supplies, such as a sand with the other fluid. On the right, a "
        "paler colour is a less certain facies, and no facies explains what is white. Depth is left aside."
    )
    page.figure(crossplot(posterior, attributes), caption)
    if well is not None and statuses["ok"] > 1:
        page.heading("The result")
        outputs = well.table[posterior.outputs].to_numpy()
        page.logs(tracks(well.depth, outputs, posterior.facies), "The medians with their 80% bands, and the facies.")
    if calibration.scores:
        page.heading("Wells left out")
        header = ["well", "rows", "unexplained", "porosity error", "in band", "clay error", "in band"]
        header += ["saturation error", "in band", "right facies", f"Brier score of {posterior.facies[0].label}"]
        page.table(header, calibration.scores)
    for each in left_out[:_MOST_WELLS]:
        page.heading(f"{each.logs.name}, left out" + " a fifth at a time" * (len(left_out) == 1))
        figure = tracks(each.logs.along, each.outputs, posterior.facies, each.logs.properties)
        page.logs(figure, "The inversion of the well's own attributes, with its 80% bands, against its logs.")
        caption = "The rows by logged and likeliest facies. On the right, true probabilities follow the dashed line."
        page.figure(facies_checks(each, posterior.facies), caption)
    page.heading("Rows and assumptions")
    if statuses:
        page.table(["status", "samples"], statuses.items())
    shares = np.bincount(posterior.rocks.facies, posterior.rocks.weight, len(posterior.facies))
    page.table(["facies", "prior share"], zip([f.label for f in posterior.facies], shares / shares.sum(), strict=True))
    page.table([f"constant of {calibration.recipe}", "value"], calibration.values.items())
    page.text(
        f"The likelihood allows for a standard error of {posterior.error[0]:.1%} in P impedance and "
        f"{posterior.error[1]:.1%} in Vp/Vs."
    )
    return page
