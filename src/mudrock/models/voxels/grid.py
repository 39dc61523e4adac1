"""The two operators of a volume, on all cores: its nodal forces, and the inverse of those of a uniform volume."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mudrock.checks import Array
from mudrock.kernels.threads import in_chunks
from mudrock.kernels.voxels import updates
from mudrock.kernels.voxels.elements import nodal_forces
from mudrock.kernels.voxels.fourier import plan, spectrum_width, transform_columns, transform_rows
from mudrock.kernels.voxels.packs import Reals
from mudrock.kernels.voxels.uniform import solve_uniform, uniform_symbol

_CACHED = 2**16  # voxels that are worked on at once, so that temporary arrays stay in the cache
_LINE = 64  # bytes
_SLAB = 16  # planes. Each slab repeats one plane of its neighbour's, so that no two threads write to one node.


class Grid:
    """A labelled periodic volume. Fields have shape `(3, *labels.shape)` and the precision of `phases`.

    `phases` and the `reference` phase are as `nodal_forces` takes them.
    """

    def __init__(self, labels: NDArray[Any], phases: Reals, reference: Reals, sides: Array) -> None:
        self.labels, self._phases = labels, phases
        self.precision = phases.dtype
        self._weights = (1 / (4 * sides)).astype(self.precision)
        self._symbol = uniform_symbol(reference.astype(self.precision), self._weights, labels.shape)
        planes, rows, size = labels.shape
        self._planes = max(_CACHED // (rows * size), 1)
        self._spectrum = self._zeros(3, planes, rows, spectrum_width(size))
        self._plans = [plan(length, self.precision) for length in labels.shape]

    def field(self) -> Reals:
        """A new field of zeros."""
        return self._zeros(3, *self.labels.shape)

    def _zeros(self, *shape: int) -> Reals:
        """They start on a cache line, so that fewer loads straddle two."""
        size = math.prod(shape)
        room = np.zeros(size + _LINE, self.precision)
        first = -room.ctypes.data % _LINE // room.itemsize
        return room[first : first + size].reshape(shape)

    def _by_planes(self, work: Callable[[Any], object]) -> None:
        in_chunks(lambda start, stop: work(np.s_[:, start:stop]), len(self.labels), self._planes)

    def dot(self, one: NDArray[Any], other: Reals) -> float:
        """The scalar product of two fields, for each voxel. The sum does not depend on the number of threads."""
        rows = np.empty(one.shape[:3])

        def work(part: Any) -> None:
            rows[part] = np.einsum("...k,...k", one[part].astype(self.precision, copy=False), other[part])

        self._by_planes(work)
        return float(rows.sum()) / self.labels.size

    def forces(self, displacement: Reals, out: Reals) -> float:
        """The forces on the nodes under no mean strain go to `out`. Returns their `dot` with the displacement."""
        return self._apply(displacement, np.zeros(6), out, np.empty((0, 6)), None)

    def stress(self, displacement: Reals, load: Array, out: Reals, magnitudes: Reals | None = None) -> Array:
        """The mean stress under the mean strain `load`. The forces go to `out`."""
        totals = np.zeros((len(self.labels), 6))
        self._apply(displacement, load, out, totals, magnitudes)
        return totals.sum(axis=0) / self.labels.size

    def _apply(self, displacement: Reals, load: Array, out: Reals, totals: Array, magnitudes: Reals | None) -> float:
        given = displacement, load.astype(self.precision), self.labels, self._phases, self._weights
        work = np.zeros(len(self.labels))
        results = out, totals, np.empty((0, 0, 0), self.precision) if magnitudes is None else magnitudes, work
        in_chunks(lambda *span: nodal_forces(*given, *results, *span), len(self.labels), max(_SLAB, self._planes))
        return float(work.sum()) / self.labels.size

    def precondition(self, forces: Reals, response: Reals, step: float) -> float:
        """Take `step` times the response from the forces, and solve for their displacements in the reference phase.

        Returns the scalar product of the two. The displacements themselves wait, as a spectrum, for `step_and_turn`.
        """
        planes, rows, size = self.labels.shape
        along1, along2, along3 = self._plans
        work, scale = np.zeros(rows), 1 / self.labels.size

        def there(part: Any) -> None:
            for values, change, waves in zip(forces[part], response[part], self._spectrum[part], strict=True):
                updates.subtract(values.ravel(), change.ravel(), self.precision.type(step))
                transform_rows(values.reshape(-1, size), waves.reshape(-1, waves.shape[2]), *along3, False)
                transform_columns(waves, *along2, False)

        def through(start: int, stop: int) -> None:
            solve_uniform(self._spectrum, *along1, *self._symbol, scale, work, start, stop)

        self._by_planes(there)
        in_chunks(through, rows, max(4 * _CACHED // (planes * size), 1))
        return float(work.sum()) * scale

    def step_and_turn(self, displacement: Reals, direction: Reals, step: float, kept: float) -> None:
        """Step against the direction, then make it the result of `precondition` plus the `kept` share of itself."""
        _, along2, along3 = self._plans
        factors = self.precision.type(step), self.precision.type(kept)

        def back(part: Any) -> None:
            for moved, heading, waves in zip(displacement[part], direction[part], self._spectrum[part], strict=True):
                solved = np.empty((math.prod(moved.shape[:2]), moved.shape[2]), self.precision)
                transform_columns(waves, *along2, True)
                transform_rows(solved, waves.reshape(len(solved), -1), *along3, True)
                updates.step_and_turn(moved.ravel(), heading.ravel(), solved.ravel(), *factors)

        self._by_planes(back)
