"""Periodic linear elasticity with one eight-node element for each voxel.

Node `[i, j, k]` is the lowest corner of voxel `[i, j, k]`. An element's stress is that of its mean strain, so a fluid
does not lock it. Its four hourglass patterns, which have no mean strain, each get a stiffness of their own. Sums and
differences of the corners separate the two kinds, so no 24×24 matrix is needed, and every loop runs along a row.

All arrays of reals share one precision, and the code holds no constant that would promote it.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mudrock.kernels.compiling import inline, kernel, leaf
from mudrock.kernels.voxels.packs import PACK, Reals, load, store, summed

# For each component of displacement, the Voigt indices of the stress on the faces x1, x2 and x3.
TRACTIONS = np.array([[0, 5, 4], [5, 1, 3], [4, 3, 2]])


@leaf
def _patterns(displacement: Reals, axis: int, i: int, ahead: int, j: int, beside: int, patterns: Reals) -> None:
    """Of four rows of nodes: the sum, and the differences along x1, x2 and both.

    Node k is in column k + PACK, and the periodic neighbours of the row stand at both its ends.
    """
    field, out = displacement[axis], patterns[axis]
    a, b, c, d = field[i, j], field[ahead, j], field[i, beside], field[ahead, beside]
    mean, along1, along2, twist = out[0, PACK:], out[1, PACK:], out[2, PACK:], out[3, PACK:]
    for k in range(len(a)):
        near, far, near_step, far_step = b[k] + a[k], d[k] + c[k], b[k] - a[k], d[k] - c[k]
        mean[k], along1[k], along2[k], twist[k] = far + near, far_step + near_step, far - near, far_step - near_step
    for pattern in range(4):
        out[pattern, PACK - 1], out[pattern, PACK + len(a)] = out[pattern, PACK + len(a) - 1], out[pattern, PACK]


@inline
def _gradient(patterns: Reals, axis: int, column: int, weights: tuple[Any, Any, Any]) -> tuple[Any, Any, Any]:
    """The mean gradient of one component of displacement, in a pack of elements."""
    width = patterns.shape[2]
    mean = 4 * axis * width + column
    along1, along2 = mean + width, mean + 2 * width
    return (
        (load(patterns, along1 + 1) + load(patterns, along1)) * weights[0],
        (load(patterns, along2 + 1) + load(patterns, along2)) * weights[1],
        (load(patterns, mean + 1) - load(patterns, mean)) * weights[2],
    )


@leaf
def _stresses(labels: NDArray[Any], phases: Reals, patterns: Reals, weights: Reals, mean: Reals, stress: Reals) -> None:
    """Six rows of stress, and one of hourglass stiffness. Element k is in column k + PACK, after a copy of the last.

    A run of one phase is done in whole packs, and the next run overwrites what spills past its end.
    """
    size, width, w = len(labels), stress.shape[1], (weights[0], weights[1], weights[2])
    stop = 0
    while stop < size:
        start, label = stop, labels[stop]
        while stop < size and labels[np.uint64(stop)] == label:
            stop += 1
        c = phases[label]
        for k in range(start + PACK, stop + PACK, PACK):
            u1, u2, u3 = _gradient(patterns, 0, k, w), _gradient(patterns, 1, k, w), _gradient(patterns, 2, k, w)
            e1, e2, e3 = u1[0] + mean[0], u2[1] + mean[1], u3[2] + mean[2]
            e4, e5, e6 = u2[2] + u3[1] + mean[3], u1[2] + u3[0] + mean[4], u1[1] + u2[0] + mean[5]
            for i in range(6):
                total = e1 * c[i, 0] + e2 * c[i, 1] + e3 * c[i, 2] + e4 * c[i, 3] + e5 * c[i, 4] + e6 * c[i, 5]
                store(stress, i * width + k, total)
            store(stress, 6 * width + k, e1 * 0 + c[6, 0])
    for i in range(7):
        stress[i, PACK - 1] = stress[i, PACK + size - 1]


@inline
def _face(patterns: Reals, at: int, stress: Reals, traction: int, weight: Any, before: Any, after: Any) -> Any:
    """The force that is conjugate to a difference along x1 or x2: a traction, and the resistance to bending."""
    here = load(patterns, at)
    bending = before * (here - load(patterns, at - 1)) - after * (load(patterns, at + 1) - here)
    return (load(stress, traction - 1) + load(stress, traction)) * weight + bending


@leaf
def _forces(
    patterns: Reals, stress: Reals, axis: int, weights: Reals, beside: Reals, behind: Reals, moved: Reals, out: Reals
) -> float:
    """One component of the forces on a row of nodes: the transpose of `_patterns`. Returns their work on `moved`.

    Four rows of elements act on it. What the earlier ones give waits in `beside`, from the last row, and in `behind`,
    from the last plane. Both then take what this row of elements gives to later nodes.
    """
    size, width, w1, w2, w3 = len(out), stress.shape[1], weights[0], weights[1], weights[2]
    t1, t2, t3 = TRACTIONS[axis, 0] * width, TRACTIONS[axis, 1] * width, TRACTIONS[axis, 2] * width
    work = load(patterns, 0) * 0
    for k in range(0, size, PACK):
        at = k + PACK
        before, after = load(stress, 6 * width + at - 1), load(stress, 6 * width + at)
        mean = (load(stress, t3 + at - 1) - load(stress, t3 + at)) * w3
        along1 = _face(patterns, width + at, stress, t1 + at, w1, before, after)
        along2 = _face(patterns, 2 * width + at, stress, t2 + at, w2, before, after)
        twist = (before + after) * load(patterns, 3 * width + at) * 2
        even, odd = mean - along2 + load(beside, k), along1 - twist + load(beside, width + k)
        store(beside, k, mean + along2)
        store(beside, width + k, along1 + twist)
        total = even - odd + load(behind, k)
        store(behind, k, even + odd)
        if at <= size:
            store(out, k, total)
            work = work + total * load(moved, k)
        else:
            store(beside, 2 * width, total)  # A whole pack would spill into the next row.
    rest = 0.0
    for lane in range(size % PACK):
        k = size - size % PACK + lane
        out[k] = beside[2, lane]
        rest += out[k] * moved[k]
    return rest + summed(work)


@leaf
def _record(stress: Reals, size: int, totals: NDArray[np.float64], magnitudes: Reals, i: int, j: int) -> None:
    """Add row j to the total stress of plane i, and note the norm of each voxel's if that is wanted."""
    for k in range(size):
        square = 0.0
        for index in range(6):
            totals[i, index] += stress[index, k + PACK]
            square += (1 + (index > 2)) * stress[index, k + PACK] ** 2
        if magnitudes.size:
            magnitudes[i, j, k] = np.sqrt(square)


@kernel
def nodal_forces(
    displacement: Reals,
    mean_strain: Reals,
    labels: NDArray[Any],
    phases: Reals,
    weights: Reals,
    forces: Reals,
    totals: NDArray[np.float64],
    magnitudes: Reals,
    work: NDArray[np.float64],
    start: int,
    stop: int,
) -> None:
    """The gradient of the strain energy, on the planes of nodes from `start` to `stop`.

    `displacement` and `forces` have shape (3, *labels.shape), and `mean_strain` is an engineering one. `phases` has
    shape (count, 7, 6): a Voigt matrix, and under it the hourglass stiffness. `weights` is 1 / (4 sides). Unless they
    are empty, `totals` gains each plane's sum of stress, and `magnitudes` gets the norm of each voxel's. `work` gains
    each plane's sum of force times displacement.
    """
    planes, rows, size = labels.shape
    kind = displacement.dtype
    width = (size // PACK + 3) * PACK  # with room for the ends, and for a pack that spills past them
    patterns, stress = np.zeros((3, 4, width), kind), np.zeros((7, width), kind)
    beside, behind = np.zeros((3, 3, width), kind), np.zeros((3, rows + 1, width), kind)
    # The plane and the row before the first only hand their forces on. What they write is overwritten.
    for plane in range(start - 1, stop):
        i, ahead = plane % planes, (plane + 1) % planes
        for row in range(-1, rows):
            j = row % rows
            for axis in range(3):
                _patterns(displacement, axis, i, ahead, j, (j + 1) % rows, patterns)
            _stresses(labels[i, j], phases, patterns, weights, mean_strain, stress)
            done = 0.0
            for axis in range(3):
                moved, out = displacement[axis, i, j], forces[axis, max(plane, start), j]
                done += _forces(patterns[axis], stress, axis, weights, beside[axis], behind[axis, row], moved, out)
            if plane < start or row < 0:
                continue
            work[i] += done
            if totals.size:
                _record(stress, size, totals, magnitudes, i, j)
