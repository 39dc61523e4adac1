"""Calibrate a recipe on tables: search from several starts, and score the result."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import TYPE_CHECKING

import numpy as np

from mudrock.checks import Array, Mask, whole_number
from mudrock.errors import InputError, listed
from mudrock.inversion.fit.covariance import Uncertainty, rows_to_a_prior, uncertainty
from mudrock.inversion.fit.learning import correctable
from mudrock.inversion.fit.objective import Objective
from mudrock.inversion.fit.observations import amended, observe
from mudrock.inversion.fit.scoring import Scores, score
from mudrock.inversion.fit.search import Optimum, deviance, optimise, tidied
from mudrock.inversion.fit.selection import Selection, candidates, carried
from mudrock.inversion.fit.validation import Calibrated, HeldOut, calibrated, cross_validate, left_out, split
from mudrock.inversion.rows.prediction import predict
from mudrock.inversion.rows.ranges import interval, without_own_range
from mudrock.inversion.rows.unknowns import quietly
from mudrock.recipe.calibration import other_constants, stale_calibration
from mudrock.recipe.language.fitting import Scatter
from mudrock.recipe.model import Model
from mudrock.recipe.running.samples import Options

if TYPE_CHECKING:
    import pandas as pd

_ROWS_A_START = 500

Progress = Callable[[int, int], None]


@dataclass(frozen=True)
class Fit:
    """A finished calibration.

    `idle` marks the variables without effect. `rivals` are where the other starts ended, each with the excess of its
    deviance over the best one's. `flagged` are the measurements in the rows that were kept out for a flag, and their
    predictions with their table left out. `as_it_came` are the predictions of a recipe that was calibrated on wells.
    """

    objective: Objective
    options: Options
    best: Optimum
    idle: Mask
    rivals: list[tuple[Array, float]]
    uncertainty: Uncertainty
    final: Calibrated
    held_out: HeldOut
    scores: Scores
    flagged: tuple[Array, Array] | None
    as_it_came: Array | None
    notes: list[str]

    @property
    def values(self) -> Array:
        """The fitted values."""
        return self.objective.values(self.best.position)

    @property
    def predictions(self) -> Array:
        """The best measure of the fit at each measurement: held out if there was a cross-validation, else fitted."""
        return self.scores.held_out if self.held_out.folds else self.scores.fitted

    @property
    def intervals(self) -> Array:
        """The 10th and the 90th percentiles of the variables, as two rows."""
        variance = without_own_range(np.diag(self.uncertainty.covariance))
        return self.objective.values(np.array(interval(self.best.position, variance)))

    @property
    def correlation(self) -> Array:
        """The correlation of the variables' positions."""
        return correlation_of(self.uncertainty.covariance)


def correlation_of(covariance: Array) -> Array:
    """The correlation matrix. A variable that does not vary is correlated with nothing else."""
    deviations = np.sqrt(np.maximum(np.diag(covariance), 1e-300))
    correlation = np.clip(covariance / deviations / deviations[:, None], -1, 1)
    np.fill_diagonal(correlation, 1)
    return correlation


def fit(
    model: Model,
    tables: Sequence[pd.DataFrame],
    options: Options,
    *,
    starts: int = 4,
    folds: int | None = None,
    correction: bool | None = None,
    progress: Progress | None = None,
) -> Fit:
    """Calibrate the parameters that have a range. The same tables always give the same result."""
    starts, folds = whole_number("starts", starts, 1, 1000), folds if folds is None else whole_number("folds", folds, 0)
    if folds == 1:
        raise InputError("folds cannot be 1: give 2 or more, or 0 for no cross-validation.")
    if correction not in (None, True, False):
        raise InputError(f"correction must be True, False or None, not {correction!r:.40}.")
    if correction and folds == 0:
        raise InputError("A correction is kept only if it wins on rows left out, so it needs folds other than 0.")
    original, model = model, amended(model, calibration=None)
    observations = observe(model, tables, options)
    with quietly():
        selection = Selection(model, observations if model.couples_rows else observations.by_depth())
        objective, done = selection.objective(), count(1)
        total = starts + 1 + len(split(objective, folds).blocks)

        def tick() -> None:
            if progress is not None:
                progress(min(next(done), total), total)

        objective, ends = _explore(selection, objective, starts, tick)
        best, idle = tidied(objective, optimise(objective, ends[0]))
        tick()
        least, doubt = deviance(objective, best.position), uncertainty(objective, best)
        rivals = [(end, deviance(objective, end) - least) for end in ends[1:]]
        parts = split(objective, folds)
        learns = parts.by_table or bool(correction)
        tried = [] if correction is False else correctable(objective)
        held_out = cross_validate(objective, best, parts, tried if learns else None, tick)
        winners = [objective.outputs.index(name) for name, result in held_out.contests.items() if result.won]
        final = calibrated(objective, best.position, winners if parts.by_table or winners else None)
        earlier = _lasting(original)
        scores = score(objective, final, held_out, earlier)
        flagged = _flagged(selection.flagged(objective), objective, held_out)
        as_it_came = _as_it_came(original, objective, options) if earlier else None
    notes = [*observations.samples.notes, *selection.notes(), *_inherited(original, earlier, scores)]
    scores.scatter.update({name: entry for name, entry in earlier.items() if entry.wells} | scores.scatter)
    if correction and not held_out.contests:
        notes.append(
            "No correction could be tried. It needs 30 rows, a feature that varies, and a measurement that the rows "
            "are not solved from."
        )
    for name in (name for name in options.columns if name in model.schema.parameters):
        notes.append(f"{name} is a parameter, so a run of the fitted recipe needs its --column again.")
    # Once more, aloud: a model's warnings about the values that were chosen do matter.
    counts = predict(model, replace(objective.samples_at(best.position), groups={})).counts()
    notes += [f"At the fitted values, {n:,} rows have the status: {cause}." for cause, n in list(counts.items())[1:]]
    return Fit(objective, options, best, idle, rivals, doubt, final, held_out, scores, flagged, as_it_came, notes)


def _explore(
    selection: Selection, objective: Objective, starts: int, tick: Callable[[], None]
) -> tuple[Objective, list[Array]]:
    """Search roughly from each start. Returns the objective over the rows that proved usable, and the ends in order."""
    sketch = objective.thinned(objective.samples.size // max(_ROWS_A_START, 50 * len(objective.variables)))
    ends = []
    for start in _starts(sketch, starts):
        ends.append(optimise(sketch, start, rough=True).position)
        tick()
    ends.sort(key=lambda end: deviance(objective, end))
    if selection.widen(objective, ends[0]):
        narrower, objective = objective, selection.objective()
        ends = [carried(end, narrower, objective) for end in ends]
    objective.redundancy = rows_to_a_prior(objective, ends[0])
    return objective, ends


def _starts(objective: Objective, number: int) -> list[Array]:
    own, *others = candidates(objective, 4 * (number - 1))
    first = next((start for start in candidates(objective, 32) if np.isfinite(objective.modelled(start)).any()), own)
    return [first, *sorted(others, key=lambda start: deviance(objective, start))[: number - 1]]


def _flagged(flagged: Objective | None, objective: Objective, held_out: HeldOut) -> tuple[Array, Array] | None:
    if flagged is None or not held_out.split.by_table:
        return None
    blocks = [np.isin(flagged.observations.table, objective.observations.table[rows]) for rows in held_out.split.blocks]
    return flagged.observed, left_out(flagged, blocks, held_out.folds, flagged.outputs).values


def _lasting(model: Model) -> dict[str, Scatter]:
    """What a recipe knows from wells left out. All else of an earlier fit has no bearing on the next."""
    if model.schema.calibration is None or model.edited_since_fit or other_constants(model):
        return {}
    return {name: entry for name, entry in model.schema.calibration.scatter.items() if entry.wells or entry.between}


def _as_it_came(model: Model, objective: Objective, options: Options) -> Array | None:
    given = {name: objective.samples.values.get(name) for name in (*options.values, *options.columns)}
    if stale_calibration(model, given):
        return None
    columns = predict(model, objective.samples).columns
    return np.stack([columns[model.scored(name)] for name in objective.names], axis=1)


def _inherited(model: Model, earlier: dict[str, Scatter], scores: Scores) -> list[str]:
    """Notes on what becomes of an earlier calibration."""
    notes = []
    if kept := [name for name, entry in earlier.items() if entry.wells and name not in scores.scatter]:
        notes.append(f"These tables do not test {listed(kept)}: their bands stay as the recipe had them.")
    if any(0 < earlier[name].between == entry.between for name, entry in scores.scatter.items() if name in earlier):
        notes.append("So few wells cannot tell how wells differ: the bands include what the recipe knew of that.")
    if model.schema.calibration is not None and model.schema.calibration.correction:
        notes.append("The recipe's earlier correction is dropped: it belonged to the earlier values.")
    return notes
