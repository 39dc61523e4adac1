"""Apply a stored correction, and judge how unlike its calibration each row is.

Fitted recipes rely on this arithmetic, so it must never change.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from mudrock.checks import Array, Mask
from mudrock.inversion.rows.moving import moved
from mudrock.inversion.rows.unknowns import evaluated
from mudrock.recipe.compiling.graph import Graph
from mudrock.recipe.language.fitting import Correction, Feature, Tree
from mudrock.recipe.running.samples import Samples

_REACH = 0.25
"""The share of a feature's range, beyond either end of it, that makes a distance of 1."""
_WIDEST = 4


class Corrected(NamedTuple):
    """A graph that holds the corrected rows, each corrected output as it was before, and the factor on the bands.

    `distance` is each row's from the calibration. An output is `exact` in the rows where it is a log, and has no band.
    """

    graph: Graph
    physics: dict[str, Array]
    widening: Array
    distance: Array
    exact: Mapping[str, Mask] = {}


def feature_values(graph: Graph, samples: Samples, names: Iterable[str]) -> dict[str, Array]:
    """The features in every row. A name that the recipe does not compute is a measurement."""
    absent = np.full(samples.size, np.nan)
    return {
        name: evaluated(graph, {}, [name], samples.size)[:, 0]
        if graph.key_of(name)
        else samples.measured.get(name, absent)
        for name in names
    }


def distance(features: Mapping[str, Feature], values: Mapping[str, Array], size: int) -> Array:
    """0 for a row within every feature's range. It grows beyond them, and to 2 for a row that lacks all features."""
    squares, lacking = np.zeros((2, size))
    for name, seen in features.items():
        beyond = np.fmax(np.maximum(seen.low - values[name], values[name] - seen.high), 0)
        squares += np.minimum(beyond / (_REACH * (seen.high - seen.low)), 100) ** 2
        lacking += seen.known * np.isnan(values[name])
    return np.sqrt(squares + (2 * lacking / (sum(seen.known for seen in features.values()) or 1)) ** 2)


def filled(features: Mapping[str, Feature], values: Mapping[str, Array]) -> dict[str, Array]:
    """The features, each with its median in its gaps."""
    return {name: np.where(np.isnan(values[name]), seen.median, values[name]) for name, seen in features.items()}


def tree_sum(trees: Iterable[Tree], values: Mapping[str, Array], size: int) -> Array:
    """What these trees add in each row."""
    total = np.zeros(size)
    for tree in trees:
        leaf = np.zeros(size, np.uint8)
        for name, cut in zip(tree.by, tree.over, strict=True):
            leaf += leaf + (values[name] > cut)
        total += np.take(tree.adds, leaf)
    return total


def corrected(
    graph: Graph, samples: Samples, features: Mapping[str, Feature], corrections: Mapping[str, Correction]
) -> Corrected:
    """Correct the rows that a graph holds. With distance, the correction fades like a Gaussian and the bands widen."""
    values = feature_values(graph, samples, features)
    apart = distance(features, values, samples.size)
    physics, outputs, values = feature_values(graph, samples, corrections), {}, filled(features, values)
    for name, correction in corrections.items():
        shift = np.exp(-(apart**2) / 2) * tree_sum(correction.trees, values, samples.size)
        outputs[name] = physics[name] * np.exp(shift) if correction.relative else physics[name] + shift
    widening = np.minimum(np.hypot(1, apart / 2), _WIDEST)
    return Corrected(moved(graph, outputs) if outputs else graph, physics, widening, apart)
