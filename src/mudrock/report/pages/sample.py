"""The reports of `sample`: a posterior, or the closest draws."""

from pathlib import Path

from mudrock.inversion.sampling.closest import Closest
from mudrock.inversion.sampling.posterior import Posterior
from mudrock.report.figures.sample import MOST_ACROSS, MOST_DRAWN, MOST_ROWS, corner, marginals, traces
from mudrock.report.pages.fit import tables_named
from mudrock.report.pages.page import Page

_MOST_LINES = 200


def sample_page(sample: Posterior | Closest, notes: list[str]) -> Page:
    """The page for either kind of sample."""
    objective = sample.objective
    sources = tables_named(objective.observations.sources)
    page = Page(f"{Path(objective.model.source.name).name} sampled on {sources}")
    page.warnings(objective.model.warnings)
    page.notes(notes)
    if isinstance(sample, Posterior):
        _posterior(page, sample)
    else:
        _closest(page, sample)
    page.heading("Recipe")
    page.closing(f"The seed was {sample.seed}.")
    page.code(objective.model.source.text)
    return page


def _table(page: Page, sample: Posterior | Closest) -> None:
    summary = sample.summary()
    page.table(list(summary.columns), summary.head(_MOST_LINES).itertuples(index=False))
    if len(summary) > _MOST_LINES:
        page.text(f"These are the first {_MOST_LINES} of {len(summary):,} lines.")


def _posterior(page: Page, posterior: Posterior) -> None:
    ran, outcome = posterior.findings()
    page.verdict(outcome, ran, "The intervals hold only if the recipe is right. For the error on new rock, use fit.")
    page.heading("Posterior")
    _table(page, posterior)
    first = f" Only the first {MOST_DRAWN} parameters are drawn." if len(posterior.labels) > MOST_DRAWN else ""
    page.figure(
        corner(posterior),
        "Each parameter alone, with its p10 and p90, and each pair, with the regions that hold 50% and 80% of the "
        f"draws. Orange marks the best fit.{first}",
    )
    page.heading("Chains")
    page.figure(traces(posterior), "Four of the chains after warm-up. Once converged, they overlap and do not drift.")


def _closest(page: Page, closest: Closest) -> None:
    page.verdict(
        "The spread of these draws follows from the share that is kept, and is not a confidence interval.",
        f"Of {len(closest.positions):,} draws, uniform over each range on its scale, the {len(closest.kept):,} closest "
        "to each measurement are kept.",
    )
    page.warnings(closest.findings())
    page.heading("Closest draws")
    page.figure(
        marginals(closest),
        "Above, the measurements and the draws kept. Below, the density of those draws (darker is more) and the "
        "closest one; a cross marks a measurement that is out of reach.",
    )
    if len(closest.objective.variables) > MOST_ROWS or len(closest.objective.names) > MOST_ACROSS:
        page.text(f"Only the first {MOST_ROWS} parameters and {MOST_ACROSS} measurements are drawn.")
    _table(page, closest)
