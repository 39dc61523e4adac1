"""The 10th and 90th percentiles of a run's predictions, and of the parameters that it solves."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from mudrock.checks import Array
from mudrock.inversion.rows.correction import Corrected
from mudrock.inversion.rows.derived import derived_bands
from mudrock.inversion.rows.moving import moved
from mudrock.inversion.rows.ranges import P90, Range, interval
from mudrock.inversion.rows.unknowns import Response, evaluated, respond, spread, stages
from mudrock.recipe.language.fitting import Calibration, Scatter
from mudrock.recipe.model import Model
from mudrock.recipe.running.rows import Rows
from mudrock.recipe.running.samples import Samples

_NEVER_NEGATIVE = ("vp_model", "vs_model", "density_model", "bulk_model", "shear_model")


def add_bands(
    model: Model, samples: Samples, solved: Mapping[str, Array], rows: Rows, calibration: Calibration, final: Corrected
) -> None:
    """Add `NAME_p10` and `NAME_p90` for what a fit has scored, and for unknowns whose measurements have errors."""
    schema, graph = model.schema, final.graph
    scatter = {name: entry for name, entry in calibration.scatter.items() if name in rows.columns}
    unknowns = [
        name
        for stage in stages(model, samples.values)
        if all(schema.measured[target].error is not None for target in stage.targets)
        for name in stage.unknowns
    ]
    if not scatter and not unknowns:
        return
    # The scatter of wells left out holds the parameters' error already, unless a row's group may be a new one.
    in_sample = [name for name, entry in scatter.items() if not entry.wells or samples.groups]
    fitted = list(dict.fromkeys(entry.name for entry in calibration.parameters))
    needed = unknowns or (in_sample and fitted)
    response = respond(model, samples, solved, fitted, in_sample) if needed else Response({}, {}, {})
    covariances = _covariances(model, samples, calibration, fitted)

    def variance(name: str) -> Array:
        slopes = response.slopes.get(name)
        terms = () if slopes is None else (slopes[:, i] * slopes[:, j] * c for (i, j), c in covariances.items())
        return np.maximum(sum(terms, np.zeros(samples.size)), 0)

    bands = {}
    for name, entry in scatter.items():
        factor = spread(model, graph, name, samples.size) * final.widening
        bands[name] = band(name, rows.columns[name], entry, factor, variance(name))
        bands[name] = _limited(model, final, name, rows.columns[name], bands[name])
    for name, measured in schema.fitting.follows.items():
        if (leader := model.counterparts[measured]) in scatter and name in rows.columns:
            one, other = (
                evaluated(moved(graph, {leader: end}), {}, [name], samples.size)[:, 0] for end in bands[leader]
            )
            bands[name] = np.minimum(one, other), np.maximum(one, other)
    for name in unknowns:
        span, value = Range.of(schema.parameters[name]), solved[name]
        low, high = interval(span.position(value), response.variances[name] + variance(name))
        bands[name] = np.minimum(span.value(low), value), np.maximum(span.value(high), value)
    for stage, covariance in response.covariances.items():
        derived = [n for n in schema.outputs if n not in bands and model.graph.depends_on([n]) & {*stage.unknowns}]
        if derived and stage.unknowns[0] in unknowns:
            bands |= derived_bands(model, {**samples.values, **solved}, stage.unknowns, covariance, derived)
    for name, ends in bands.items():
        for suffix, values in zip(("p10", "p90"), ends, strict=True):
            rows.columns[f"{name}_{suffix}"], rows.units[f"{name}_{suffix}"] = values, rows.units[name]


def _limited(model: Model, final: Corrected, name: str, value: Array, ends: tuple[Array, Array]) -> tuple[Array, Array]:
    """A band within the recipe's limits, which still holds its value. Where that is a log, the band has no width."""
    low, high = ends
    for key, names in model.schema.fitting.limits.items():
        if name in (key, model.counterparts.get(key)):
            least, greatest = evaluated(final.graph, {}, names, len(value)).T
            low, high = np.minimum(np.fmax(low, least), value), np.maximum(np.fmin(high, greatest), value)
    exact = final.exact.get(name, False)
    return np.where(exact, value, low), np.where(exact, value, high)


def _covariances(
    model: Model, samples: Samples, calibration: Calibration, fitted: list[str]
) -> dict[tuple[int, int], Array]:
    """The covariance of the positions of each pair of fitted parameters: by row, where one goes by group."""
    entries = calibration.parameters
    deviations = np.array([entry.sd / Range.of(model.schema.parameters[entry.name]).width for entry in entries])
    covariance = np.reshape(calibration.correlation, (len(entries),) * 2) * np.outer(deviations, deviations)
    places = {(entry.name, entry.group): index for index, entry in enumerate(entries)}
    chosen = []
    for name in fitted:
        general = places[name, None]
        if (groups := samples.groups.get(name)) is None:
            chosen.append(np.array(general))
        else:
            chosen.append(np.array([places.get((name, label), general) for label in groups.labels], int)[groups.codes])
    return {(i, j): covariance[one, other] for i, one in enumerate(chosen) for j, other in enumerate(chosen)}


def band(name: str, value: Array, scatter: Scatter, factor: Array, variance: Array | float = 0) -> tuple[Array, Array]:
    """Each side of the residuals' spread about their median, added in quadrature to that from the parameters."""
    reach = P90 * np.sqrt(variance)
    if scatter.relative:
        reach = np.minimum(reach / np.maximum(np.abs(value), 1e-12), 10)
    low = factor * scatter.p50 - np.hypot(factor * (scatter.p50 - scatter.p10), reach)
    high = factor * scatter.p50 + np.hypot(factor * (scatter.p90 - scatter.p50), reach)
    low, high = (value * np.exp(end) if scatter.relative else value + end for end in (low, high))
    low, high = np.minimum(np.minimum(low, high), value), np.maximum(np.maximum(low, high), value)
    return np.maximum(low, 0) if name in _NEVER_NEGATIVE else low, high
