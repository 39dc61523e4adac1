"""Correct a prediction by the log that part of the well has, without scoring that log against itself."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from mudrock.checks import Array, quietly
from mudrock.inversion.rows.correction import Corrected, corrected, feature_values
from mudrock.inversion.rows.moving import moved
from mudrock.inversion.rows.unknowns import evaluated, spread
from mudrock.logs.petrophysics.curves import downhole, local_mean
from mudrock.notes import Notes
from mudrock.recipe.compiling.graph import Graph
from mudrock.recipe.language.fitting import Anchor, Calibration
from mudrock.recipe.model import Model
from mudrock.recipe.running.samples import Samples

# Round values, checked by hiding half of each shear log in benchmarks/shear_logs.py.
_FORMATION = 50.0  # m of log that count as one independent residual
_PRIOR_LEVEL, _PRIOR_SLOPE = 2.0, 10.0  # the independent residuals that would halve the mean, and a feature's slope
_NEAR, _REACH = 5.0, 30.0  # m over which the residual beside a gap is averaged, and over which it fades
_LARGEST = 0.25  # of a residual, in the natural logarithm
_FEWEST = 10  # rows


def _sound(anchor: Anchor, graph: Graph, samples: Samples) -> Array:
    """The log, with gaps where it is unsound."""
    logged = samples.measured.get(anchor.measured, np.full(samples.size, np.nan))
    if anchor.unsound is None:
        return logged
    return np.where(evaluated(graph, {}, [anchor.unsound], samples.size)[:, 0] != 0, np.nan, logged)


def with_shift(model: Model, samples: Samples, calibration: Calibration) -> Samples:
    """One whole well's samples, with a `shift` in the rows that have no sound reading of the recipe's anchor."""
    anchor = model.schema.fitting.anchor
    if anchor is None or anchor.measured not in samples.measured:
        return samples
    graph, output = model.graph.fixing(samples.values), model.counterparts[anchor.measured]
    with quietly():
        logged = _sound(anchor, graph, samples)
        if np.isnan(logged).all() or not np.isnan(logged).any():
            return samples
        graph = corrected(graph, samples, calibration.features, calibration.correction).graph
        modelled = evaluated(graph, {}, [output], samples.size)[:, 0]
        error = spread(model, graph, output, samples.size)
        residual = np.where(error > 0, np.clip(np.log(logged / modelled), -_LARGEST, _LARGEST), np.nan)
        features = feature_values(graph, samples, model.schema.fitting.features or ())
    gaps = np.isnan(logged) & ~np.isnan(modelled)
    if not gaps.any() or np.count_nonzero(~np.isnan(residual)) < _FEWEST:
        return samples
    depth = np.full(samples.size, np.nan) if samples.depth is None else samples.depth
    shift = np.where(gaps, _carried(depth, residual, error, list(features.values())), 0)
    notes = Notes(samples.notes)
    notes.add(
        f"{samples.columns[anchor.measured]} corrects {output} in the {gaps.sum():,} rows that have no sound reading, "
        f"by {np.expm1(shift[gaps].mean()):+.1%} on average. {anchor.predicted} is the prediction before that."
    )
    return replace(samples, shift=shift, notes=notes)


def _carried(depth: Array, residual: Array, error: Array, features: list[Array]) -> Array:
    """The residual that each row is expected to have.

    It is a ridge regression on the features, so that shale learns from shale, and is not extrapolated. Beside the
    logged rows, what the regression leaves of their residual is added.
    """
    known, rows = ~np.isnan(residual), downhole(depth, residual)
    columns = [np.ones(len(depth))]
    for values in features:
        if (seen := values[known & ~np.isnan(values)]).size and (scale := np.nanstd(values)) > 0:
            columns.append(np.nan_to_num(np.clip(values, *np.percentile(seen, [1, 99])) - seen.mean()) / scale)
    design, weight = np.column_stack(columns), error[known] ** -2
    length = np.minimum(np.diff(depth[rows]), _FORMATION).sum() if rows.size else _FORMATION * known.sum() ** 0.5
    weighted = design[known].T * (weight / weight.sum() * (1 + length / _FORMATION))
    prior = np.diag([_PRIOR_LEVEL, *[_PRIOR_SLOPE] * (len(columns) - 1)])
    trend = design @ np.linalg.solve(weighted @ design[known] + prior, weighted @ residual[known])
    if not rows.size:
        return np.asarray(trend)
    left = local_mean(depth[rows], (residual - trend)[rows], _NEAR)
    below = np.minimum(np.searchsorted(depth[rows], depth), rows.size - 1)
    apart = np.minimum(np.abs(depth[rows][below] - depth), np.abs(depth[rows][np.maximum(below - 1, 0)] - depth))
    return np.asarray(trend + np.nan_to_num(np.interp(depth, depth[rows], left) * np.exp(-apart / _REACH)))


def anchored(model: Model, samples: Samples, before: Corrected) -> tuple[Corrected, dict[str, Array]]:
    """The rows with their `shift`, and with the log itself if the recipe keeps it. Also the prediction as it was."""
    if (anchor := model.schema.fitting.anchor) is None:
        return before, {}
    output = model.counterparts[anchor.measured]
    predicted = np.array(evaluated(before.graph, {}, [output], samples.size)[:, 0])
    values, exact = predicted if samples.shift is None else predicted * np.exp(samples.shift), before.exact
    if anchor.keep and (kept := ~np.isnan(logged := _sound(anchor, before.graph, samples))).any():
        values, exact = np.where(kept, logged, values), {output: kept}
    graph = before.graph if values is predicted else moved(before.graph, {output: values})
    return before._replace(graph=graph, exact=exact), {anchor.predicted: predicted}
