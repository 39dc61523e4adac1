"""A recipe's outputs for rows of samples, each row with a status that says why it has no result."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mudrock.checks import Array
from mudrock.elastic.algebra.tensor import SYMMETRIES, Symmetry
from mudrock.recipe.compiling.graph import ROCK, Graph
from mudrock.recipe.model import Model
from mudrock.recipe.running.samples import Samples
from mudrock.recipe.running.statuses import MISSING as MISSING
from mudrock.recipe.running.statuses import causes
from mudrock.wells.flags import OK as OK

_BLOCK = 65536
_HELD = 5_000_000  # Steps times rows in memory at once, so that a huge recipe takes shorter blocks.


@dataclass
class Rows:
    """Output columns, their units, and for each row the index of its status in `causes`."""

    columns: dict[str, Array]
    units: dict[str, str]
    symmetry: Symmetry
    codes: NDArray[np.uint16]
    causes: list[str] = field(default_factory=lambda: [OK])

    def flag(self, rows: ArrayLike, cause: str) -> None:
        """Give a cause to those of these rows that have none yet."""
        chosen = np.logical_and(rows, self.codes == 0)
        if chosen.any():
            if cause not in self.causes:
                self.causes.append(cause)
            self.codes[chosen] = self.causes.index(cause)

    def take(self, rows: NDArray[np.intp]) -> Rows:
        """Some of the rows."""
        return replace(
            self, columns={name: values[rows] for name, values in self.columns.items()}, codes=self.codes[rows]
        )

    def counts(self) -> dict[str, int]:
        """The number of rows of each status, `ok` first."""
        return dict(zip(self.causes, np.bincount(self.codes, minlength=len(self.causes)).tolist(), strict=True))


RowFunction = Callable[[Model, Samples, Symmetry], Rows]
"""Makes the rows for a block of a table or a chunk of a cube, with at least the columns of the given symmetry."""


def forward(model: Model, samples: Samples, symmetry: Symmetry = "isotropic", graph: Graph | None = None) -> Rows:
    """Evaluate the recipe for these samples, or a `graph` that holds them already.

    The columns are those of `symmetry`, or of the rock's if it is lower.
    """
    graph = model.graph.fixing(samples.values) if graph is None else graph
    symmetry = max(symmetry, graph.evaluate({}, [ROCK]).outputs[ROCK].symmetry, key=SYMMETRIES.index)
    # The second call finds the rock already computed.
    evaluation = graph.evaluate({}, model.columns(symmetry))
    columns, failed = {}, {}
    for name, output in evaluation.outputs.items():
        column = columns[name] = np.array(np.broadcast_to(output, (samples.size,)), dtype=float)
        if not (finite := np.isfinite(column)).all():
            failed[name] = ~finite
            column[failed[name]] = np.nan
    rows = Rows(columns, {name: model.unit(name) for name in columns}, symmetry, np.zeros(samples.size, np.uint16))
    # A fluid has no Thomsen parameters, and is none the worse for it.
    promised = model.columns("isotropic")
    for name in [name for name in failed if name in promised]:
        if rows.codes[failed[name]].all():
            continue
        for bad, cause in causes(model, samples, evaluation, name):
            with suppress(ValueError):  # A fault among a texture's orientations, say, belongs to no row.
                rows.flag(failed[name] & np.broadcast_to(bad, (samples.size,)), cause)
    return rows


def in_blocks(
    make: RowFunction,
    model: Model,
    samples: Samples,
    progress: Callable[[int, int], None] | None = None,
    symmetry: Symmetry = "isotropic",
) -> Rows:
    """Make a table's rows block by block, which bounds the memory used and lets a progress bar move."""
    length = min(_BLOCK if progress is None else max(samples.size // 16, 4096), _BLOCK, _HELD // len(model.graph))
    length = max(samples.size, 1) if model.couples_rows else length
    blocks: list[Rows] = []
    while not blocks or len(blocks) * length < samples.size:
        start = len(blocks) * length
        block = make(model, samples.take(slice(start, start + length)), symmetry)
        if block.symmetry != symmetry and blocks:
            blocks.clear()  # The first anisotropic row came late, and the rows before it need its columns too.
        else:
            blocks.append(block)
        symmetry = block.symmetry
        if progress is not None:
            progress(min(len(blocks) * length, samples.size), samples.size)
    return _joined(blocks)


def _joined(blocks: Sequence[Rows]) -> Rows:
    first = blocks[0]
    if len(blocks) == 1:
        return first
    known = list(dict.fromkeys(cause for block in blocks for cause in block.causes))
    codes = [np.array([known.index(cause) for cause in block.causes], np.uint16)[block.codes] for block in blocks]
    columns = {name: np.concatenate([block.columns.pop(name) for block in blocks]) for name in list(first.columns)}
    return Rows(columns, first.units, first.symmetry, np.concatenate(codes), known)
