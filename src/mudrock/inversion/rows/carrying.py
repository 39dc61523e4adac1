"""Carry the bands of a run's inputs, which earlier steps predicted, into the bands of its outputs."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from mudrock.checks import Array, quietly
from mudrock.inversion.rows.unknowns import evaluated
from mudrock.recipe.compiling.graph import Graph
from mudrock.recipe.running.rows import Rows

_CARRIED_INTO = tuple(
    f"{name}_model" for name in ("vp", "vs", "density", "epsilon", "gamma", "delta", "c11", "c66", "c13")
)


def carry_bands(graph: Graph, bands: Mapping[str, tuple[Array, Array]], rows: Rows) -> None:
    """Move each input to both ends of its band, and add what that does to each side of an output's band in quadrature.

    `graph` holds the rows' values. The inputs' errors are taken to be independent of one another and of the model's.
    """
    banded = [name for name in rows.columns if name in _CARRIED_INTO or f"{name}_p10" in rows.columns]
    squares: dict[str, Array] = {}
    for name, ends in bands.items():
        outputs = [each for each in banded if graph.key_of(each) and name in graph.depends_on([each])]
        with quietly():
            middle = evaluated(graph, {}, outputs, len(rows.codes))
            moved = ends if (ends[1] > ends[0]).any() else ()
            at_ends = [evaluated(graph, {name: end}, outputs, len(middle)) for end in moved]
        moves = np.nan_to_num(np.array([middle, *at_ends]) - middle)
        for output, move in zip(outputs, moves.transpose(2, 0, 1), strict=True):
            reach = np.array([move.min(axis=0, initial=0), move.max(axis=0, initial=0)])
            squares[output] = squares.get(output, 0) + reach**2
    for output, sides in squares.items():
        value = rows.columns[output]
        for suffix, sign, square in zip(("p10", "p90"), (-1, 1), sides, strict=True):
            own = rows.columns.get(f"{output}_{suffix}", value) - value
            rows.columns[f"{output}_{suffix}"] = value + sign * np.sqrt(own**2 + square)
            rows.units[f"{output}_{suffix}"] = rows.units[output]
