"""The prior and the likelihood, from calibration wells and a recipe.

Each logged rock keeps its measured attributes, so the recipe's misfit there is part of the prior. The recipe gives only
the change that another fluid or another depth would make. What remains for the likelihood is how wells differ.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mudrock.checks import Array
from mudrock.errors import InputError
from mudrock.inversion.facies.forward import Forward
from mudrock.inversion.facies.logs import Logs, attributes_of
from mudrock.inversion.facies.posterior import Posterior, Rocks
from mudrock.inversion.facies.prior import PAY_SATURATION, SHALE_CLAY, USUAL, Facies, classify, draw
from mudrock.wells.well import Well

# `BETWEEN_WELLS` was chosen on two Norne wells, whose Vp/Vs differs by about that much. The rest were set by judgement.
# `benchmarks/invert.py sensitivity` shows what halving or doubling the first two does.
BETWEEN_WELLS = np.array([0.03, 0.035])
"""How far the logarithms of P impedance and of Vp/Vs of one rock differ between wells, before any well is seen."""
OTHER_FLUID = 0.2
"""The prior probability that a sand holds, elsewhere, the fluid that it did not hold in the well."""
_WORTH = 2  # the number of pairs of wells that `BETWEEN_WELLS` counts for
_UNCALIBRATED = np.array([0.08, 0.05])  # a recipe's error where no well tests it
_BLUR = np.array([0.005, 0.03, 0.01])  # in porosity, clay and saturation
_BULK_WATER, _BULK_WATER_SPREAD = 0.05, 0.4  # porosity times saturation in pay (Buckles), and the sd of its logarithm
_COMPACTION, _COMPACTION_SPREAD = -0.3, 0.15  # the change per km in the logarithm of porosity, and its sd
_BED, _BED_SPREAD = 100.0, 0.25  # m of log that count as one reading of porosity, and the sd of its logarithm
_TREND_SPAN = 300.0  # m above and below a rock, over which the recipe's trend is taken
_MOST_ROWS = 4000


class Settings(NamedTuple):
    """The user's facies, if any; the attributes' two relative standard errors; and their resolution in m."""

    prior: tuple[Facies, ...] | None
    noise: Array
    resolution: float


def calibrate(wells: Sequence[Logs], forward: Forward, settings: Settings) -> Posterior:
    """The posterior for these wells. `forward` has been fitted on them."""
    residuals = [
        logs.attributes(settings.resolution) - attributes_of(forward.elastic(logs.properties, logs.depth, logs.well))
        for logs in wells
    ]
    for logs, residual in zip(wells, residuals, strict=True):
        if np.isnan(residual).any(axis=1).mean() > 0.5:
            raise InputError(f"{forward.model.source.name} gives no result for most of the rock of {logs.name}.")
    error = _between_wells(residuals) if wells else _UNCALIBRATED
    if settings.prior is None:
        trends = _porosity_trends(wells)
        rows = max(_MOST_ROWS // len(wells), 500)
        parts = [_drilled(logs, forward, trends, rows, settings.resolution) for logs in wells]
    else:
        well = wells[0].well if wells else None
        parts = [_written(number, each, forward, well) for number, each in enumerate(settings.prior)]
        if wells:  # A written rock has no misfit of its own, so it gets the wells' bias and their scatter.
            bias = np.nanmedian(pooled := np.concatenate(residuals), axis=0)
            error = np.hypot(error, 1.4826 * np.nanmedian(np.abs(pooled - bias), axis=0))
            parts = [part._replace(attributes=part.attributes + bias) for part in parts]
    rocks = Rocks(*(np.concatenate(arrays) for arrays in zip(*parts, strict=True)))
    # Rounded as they are stored, so that a saved calibration gives the same results.
    rocks = Rocks._make(array.round(digits) for array, digits in zip(rocks, (6, 0, 4, 4, 1, 4), strict=True))
    return Posterior(settings.prior or USUAL, rocks, np.hypot(error, settings.noise), _BLUR)


def _between_wells(residuals: Sequence[Array]) -> Array:
    """From how far each well's misfit lies from that of the others. A few wells cannot overrule the usual figure."""
    offsets, pairs = np.array([np.nanmedian(each, axis=0) for each in residuals]), len(residuals) - 1
    misses = (offsets - offsets.mean(axis=0)) * (pairs + 1) / max(pairs, 1)
    return np.sqrt((_WORTH * BETWEEN_WELLS**2 + pairs * np.mean(misses**2, axis=0)) / (_WORTH + pairs))


def _porosity_trends(wells: Sequence[Logs]) -> Array:
    """For sand and for shale, the change per km in the logarithm of porosity. A short log gives the usual one."""
    depth = np.concatenate([logs.depth for logs in wells])
    porosity, clay, _ = np.concatenate([logs.properties for logs in wells]).T
    trends = np.full(2, _COMPACTION)
    for kind in (0, 1):
        if (rows := ((clay >= SHALE_CLAY) == kind) & (porosity > 0.01) & ~np.isnan(depth)).any():
            _, beds, sizes = np.unique(depth[rows] // _BED, return_inverse=True, return_counts=True)
            x, y = (np.bincount(beds, values) / sizes for values in (depth[rows] / 1000, np.log(porosity[rows])))
            x, firmness = x - x.mean(), (_BED_SPREAD / _COMPACTION_SPREAD) ** 2
            trends[kind] = (x @ y + firmness * _COMPACTION) / (x @ x + firmness)
    return trends


def _drilled(logs: Logs, forward: Forward, trends: Array, most: int, resolution: float) -> Rocks:
    """A well's rocks, and its sands again with the other fluid. Every well has the same weight."""
    porosity, clay, water = logs.properties.T
    pay, sand = water < PAY_SATURATION, clay < SHALE_CLAY
    spread = np.exp(_BULK_WATER_SPREAD * np.random.default_rng(0).normal(size=len(water)))
    charged = np.minimum(_BULK_WATER * spread / np.maximum(porosity, 1e-3), water)
    other = np.column_stack([porosity, clay, np.where(pay, 1, np.where(sand, charged, water))])
    before, after = (forward.elastic(each, logs.depth, logs.well) for each in (logs.properties, other))
    swapped = (pay | sand) & np.isfinite(after / before).all(axis=1)
    substituted = logs.elastic * np.where(swapped[:, None], after / before, 1)

    rows = logs.thinned(most)
    again = rows[swapped[rows]]
    weight = np.concatenate([1 - OTHER_FLUID * swapped[rows], np.full(again.size, OTHER_FLUID)]) * most / rows.size
    properties = np.concatenate([logs.properties[rows], other[again]])
    attributes = np.concatenate([logs.attributes(resolution)[rows], logs.attributes(resolution, substituted)[again]])
    depth, trend = logs.depth[np.r_[rows, again]], trends[np.where(sand, 0, 1)][np.r_[rows, again]]
    slopes = _trends(forward, properties, depth, trend, logs.well)
    return _complete(Rocks(weight, classify(USUAL, properties), properties, attributes, depth, slopes), logs.name)


def _written(number: int, facies: Facies, forward: Forward, well: Well | None) -> Rocks:
    properties = draw(facies)
    ones = np.ones(len(properties))
    depth, trend = facies.depth * ones, (_COMPACTION if facies.porosity_trend is None else facies.porosity_trend) * ones
    attributes = attributes_of(forward.elastic(properties, depth, well))
    slopes = _trends(forward, properties, depth, trend, well)
    rocks = _complete(Rocks(ones, np.full(len(ones), number), properties, attributes, depth, slopes), facies.name)
    return rocks._replace(weight=rocks.weight * facies.share * _MOST_ROWS / len(rocks.weight))


def _trends(forward: Forward, properties: Array, depth: Array, trend: Array, well: Well | None) -> Array:
    """The trend of porosity, and the trends of the attributes that follow from it and from the depth itself."""
    ends = []
    for distance in (-_TREND_SPAN, _TREND_SPAN):
        moved = properties.copy()
        moved[:, 0] *= np.exp(trend * distance / 1000)
        ends.append(attributes_of(forward.elastic(moved, depth + distance, well)))
    trends = np.column_stack([trend, (ends[1] - ends[0]) * 500 / _TREND_SPAN])
    return np.where(np.isfinite(trends).all(axis=1, keepdims=True), trends, 0)


def _complete(rocks: Rocks, name: str) -> Rocks:
    known = np.isfinite(rocks.attributes).all(axis=1)
    if not known.any():
        raise InputError(f"The recipe gives no P impedance and Vp/Vs for any rock of {name}.")
    return Rocks._make(array[known] for array in rocks)
