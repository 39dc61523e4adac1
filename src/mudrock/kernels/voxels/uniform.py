"""The displacements that given forces cause in a uniform periodic volume, wave by wave."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mudrock.kernels.compiling import inline, kernel, leaf
from mudrock.kernels.voxels.elements import TRACTIONS
from mudrock.kernels.voxels.fourier import POINT, Indices, gather, scatter, spectrum_width, transform
from mudrock.kernels.voxels.packs import PACK, Reals, load, store, summed


def uniform_symbol(phase: Reals, weights: Reals, shape: tuple[int, ...]) -> tuple[Reals, Reals]:
    """`nodal_forces` of a volume of one phase, in Fourier space, as `solve_uniform` takes it.

    With c and s the cosine and sine of half the phase step along x3, the 3×3 matrix of a wave is A c² + B c s + D s².
    Returns A, B and D in Voigt order, of shape (n2, n1, 3, 6). The second table has five rows, with a column
    for each frequency along x3: c², c s and s²; how many waves the frequency stands for; and 1 at the frequency zero.
    """
    half1, half2 = np.ix_(*(np.pi * np.arange(size) / size for size in shape[:2]))
    (c1, c2), (s1, s2) = ((function(half1), function(half2)) for function in (np.cos, np.sin))
    tensor = phase[TRACTIONS[:, :, None, None], TRACTIONS]
    gradient = 8 * weights * np.stack([s1 * c2, c1 * s2, c1 * c2], axis=-1)
    across, along = gradient * [1, 1, 0], gradient * [0, 0, 1]
    a, b, d = (
        np.einsum("ijkl,...j,...l->...ik", tensor, left, right, optimize=True)
        for left, right in ((across, across), (across, along), (along, along))
    )
    hourglass = 64 * phase[6, 0] * np.eye(3)
    a = a + np.multiply.outer((s1 * s2) ** 2, hourglass)
    d = d + np.multiply.outer(1 - (c1 * c2) ** 2, hourglass)
    matrices = np.stack([a, b + b.mT, d], axis=2)[..., [0, 1, 2, 1, 0, 0], [0, 1, 2, 2, 2, 1]]
    index = np.arange(spectrum_width(shape[2]) // 2)
    half3 = np.pi * np.minimum(index / shape[2], 0.5)  # The padding gets a wave whose matrix is regular.
    count = np.where(2 * index % shape[2], 2, 1)
    waves = np.array([np.cos(half3) ** 2, np.cos(half3) * np.sin(half3), np.sin(half3) ** 2, count, index == 0])
    return np.ascontiguousarray(matrices.swapaxes(0, 1), phase.dtype), waves.astype(phase.dtype)


@inline
def _entry(matrix: Reals, index: int, waves: tuple[Any, Any, Any]) -> Any:
    return waves[0] * matrix[0, index] + waves[1] * matrix[1, index] + waves[2] * matrix[2, index]


@leaf
def _solve(forces: Reals, places: Indices, matrices: Reals, waves: Reals, column: int, scale: float, out: Reals) -> Any:
    """Three transformed blocks of forces give three of displacements, in order. Returns their work."""
    width, apart = waves.shape[1], len(places) * POINT
    along = load(waves, column), load(waves, width + column), load(waves, 2 * width + column)
    work = along[0] * 0
    factor = work + scale
    for i in range(len(places)):
        m = matrices[i]
        k11, k22, k33 = _entry(m, 0, along), _entry(m, 1, along), _entry(m, 2, along)
        k23, k13, k12 = _entry(m, 3, along), _entry(m, 4, along), _entry(m, 5, along)
        a11, a22, a33 = k22 * k33 - k23 * k23, k11 * k33 - k13 * k13, k11 * k22 - k12 * k12
        a23, a13, a12 = k12 * k13 - k11 * k23, k12 * k23 - k22 * k13, k13 * k23 - k33 * k12
        determinant = k11 * a11 + k12 * a12 + k13 * a13
        if m[0, 0] == 0:  # Only the mean has no stiffness at all. It gets no displacement.
            determinant = determinant + load(waves, 4 * width + column)
        inverse = factor / determinant
        for part in range(0, POINT, PACK):
            at, to = places[i] + part, i * POINT + part
            x, y, z = load(forces, at), load(forces, apart + at), load(forces, 2 * apart + at)
            u1 = (a11 * x + a12 * y + a13 * z) * inverse
            u2 = (a12 * x + a22 * y + a23 * z) * inverse
            u3 = (a13 * x + a23 * y + a33 * z) * inverse
            work = work + (u1 * x + u2 * y + u3 * z)
            store(out, to, u1)
            store(out, apart + to, u2)
            store(out, 2 * apart + to, u3)
    return summed(work * load(waves, 3 * width + column))


@kernel
def solve_uniform(
    spectrum: Reals,
    radices: Indices,
    roots: Reals,
    places: Indices,
    matrices: Reals,
    waves: Reals,
    scale: float,
    work: NDArray[np.float64],
    start: int,
    stop: int,
) -> None:
    """Turn forces into `scale` times their displacements, in place, on the rows from `start` to `stop`.

    `spectrum` has shape (3, n1, n2, ·). It comes and goes transformed along x2 and x3, but not x1. `work` gains each
    row's sum of force times displacement over its waves.
    """
    _, planes, rows, width = spectrum.shape
    kind, apart = spectrum.dtype, rows * width
    forces, solved = np.empty((3, planes, POINT), kind), np.empty((3, planes, POINT), kind)
    spare = np.empty((planes, POINT), kind)
    for j in range(start, stop):
        for k in range(0, width, POINT):
            for axis in range(3):
                at, block = axis * planes * apart + j * width + k, forces[axis]
                gather(spectrum, at, apart, block)
                transform(block, radices, roots, spare, spectrum, at + POINT, apart)
            work[j] += _solve(forces, places, matrices[j], waves, k // 2, scale, solved)
            for axis in range(3):
                at, block = axis * planes * apart + j * width + k, solved[axis]
                transform(block, radices, roots, spare, spectrum, at, apart)
                scatter(block, places, True, spectrum, at, apart)
