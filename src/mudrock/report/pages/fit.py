"""The report of a fit."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from mudrock.errors import listed
from mudrock.inversion.fit import errors, findings, yardstick
from mudrock.inversion.fit.fitting import Fit
from mudrock.recipe.running.results import Run
from mudrock.report.figures import fit as fit_figures
from mudrock.report.pages.page import Page
from mudrock.report.pages.run import add_logs

MOST_LOGS = 4
_MOST_DRAWN = 40
_BY_THE_MEAN = "by the mean"


def tables_named(sources: Sequence[str]) -> str:
    """For a title: the tables' file names, or if there are many their number."""
    return listed([Path(source).name for source in sources]) if len(sources) <= MOST_LOGS else f"{len(sources)} tables"


def fit_page(fit: Fit, recipe: str, runs: Sequence[Run]) -> Page:
    """What was found, how well it predicts, and what the data could not tell. `runs` are of the fitted `recipe`."""
    objective = fit.objective
    sources = errors.table_names(fit)
    page = Page(f"{Path(objective.model.source.name).name} fitted to {tables_named(sources)}")
    page.verdict(*_verdict(fit))
    page.warnings(objective.model.warnings)
    page.notes(fit.notes)
    page.heading("Errors")
    page.table(errors.ERROR_HEADER, errors.error_rows(fit))
    for text in errors.error_legend(fit):
        page.text(text)
    which = "from the fit that did not see it" if fit.held_out.folds else "from the fit"
    page.figure(fit_figures.cross_plots(fit), f"Each row's model value, {which}, against its measurement.")
    if lines := errors.well_rows(fit):
        page.heading("Each table, left out")
        baselines = _baselines(fit)
        names = list(dict.fromkeys(name for each in baselines for name in each))
        cells = [(*line, *(each.get(name, "") for name in names)) for line, each in zip(lines, baselines, strict=True)]
        page.table([*errors.WELL_HEADER, *names], cells)
        page.text(f"{errors.WELL_LEGEND} After the band come the mean errors of the baselines, on the same rows.")
        for index in np.flatnonzero(~objective.spent).tolist():
            caption = "Along depth, the measurement is black, and the prediction and its 80% band are orange."
            page.figure(
                fit_figures.wells(fit, index), f"{objective.names[index]}, by a fit to the other tables. {caption}"
            )
    page.heading("Parameters")
    page.table(findings.PARAMETER_HEADER, findings.parameter_rows(fit))
    if len(objective.variables) <= _MOST_DRAWN:
        page.figure(
            fit_figures.parameters(fit),
            "Each value with its p10 to p90 interval, within its range; a ring marks the start. "
            "Two parameters whose correlation is near 1 or -1 can stand in for each other.",
        )
    page.heading("What the data cannot tell")
    for text in findings.findings(fit) or ["No parameter is at a bound, trades off with another, or has no effect."]:
        page.text(text)
    for source, run in zip(sources, runs, strict=False):
        if run.samples.depth is not None and np.isfinite(run.samples.depth + run.rows.columns["vp_model"]).sum() > 1:
            page.heading(f"Logs of {source}")
            add_logs(page, run, "The fitted recipe, run on the table that it was fitted to.")
    page.heading("Fitted recipe")
    if objective.model.schema.description:
        page.text(objective.model.schema.description)
    page.code(recipe)
    return page


def _baselines(fit: Fit) -> list[dict[str, str]]:
    """For each line of `well_errors`, the error of the other tables' mean, and for Vs that of Greenberg-Castagna."""
    objective, names, lines = fit.objective, errors.table_names(fit), []
    other = yardstick.yardstick(objective.model, objective.samples)
    for line in errors.well_errors(fit):
        index = objective.names.index(line.measured)
        observed = objective.observed[:, index]
        rows = (objective.observations.table == names.index(line.table)) & np.isfinite(fit.scores.held_out[:, index])
        guesses = {_BY_THE_MEAN: fit.scores.mean[:, index]}
        if line.measured == "vs" and other is not None:
            guesses[yardstick.NAME] = other
        sizes = {name: errors.mean_error(observed, np.where(rows, guess, np.nan)) for name, guess in guesses.items()}
        lines.append({name: errors.percent_or_size(observed, size) for name, size in sizes.items()})
    return lines


def _verdict(fit: Fit) -> Iterator[str]:
    """The held-out error beside its baseline, the worst table, and how far the test reaches."""
    objective = fit.objective

    def size(name: str, error: float) -> str:
        index = objective.names.index(name)
        text = errors.percent_or_size(objective.observed[:, index], error)
        return text if text.endswith("%") else f"{text} {objective.model.unit(objective.outputs[index])}".rstrip()

    lines = {
        line.measured: line.relative or (line.fitted, line.held_out, line.by_the_mean) for line in errors.errors(fit)
    }
    tested = {name: each for name, each in lines.items() if np.isfinite(each[1])}
    if not tested:
        yield "No rows were left out, so the error on new rock is not known. It will be larger than the fit's own."
        return
    expected = listed([f"{size(name, each[1])} in {name}" for name, each in tested.items()])
    yield f"On rows that the fit did not see, expect a mean error of {expected}."
    baseline = f"Taking the mean of the other rows gives {listed([size(n, e[2]) for n, e in tested.items()])}."
    no_better = [name for name, (_, held_out, by_the_mean) in tested.items() if held_out >= by_the_mean]
    yield baseline + (f" In {listed(no_better)}, the fit is no better than that." if no_better else "")
    wells = [
        each for each in zip(errors.well_errors(fit), _baselines(fit), strict=True) if np.isfinite(each[0].held_out)
    ]
    for name in tested:
        if own := [each for each in wells if each[0].measured == name]:
            worst, others = max(own, key=lambda each: each[0].held_out)
            beside = listed([f"{error} by {other.removeprefix('by ')}" for other, error in others.items()])
            yield f"The worst table in {name} is {worst.table}: {size(name, worst.held_out)}, against {beside}."
    if not fit.held_out.split.by_table:
        yield "The rows left out lie in the same tables as those fitted, so expect a larger error in another well."
