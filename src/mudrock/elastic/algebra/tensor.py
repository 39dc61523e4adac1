"""Stiffness tensors as 6×6 Kelvin matrices, in which products and inverses are those of the tensors.

Every function takes stacks of matrices, with the samples along the leading axes.
"""

from collections.abc import Callable
from functools import cache
from typing import Literal

import numpy as np

from mudrock.checks import Array

Symmetry = Literal["isotropic", "vti", "general"]
SYMMETRIES: tuple[Symmetry, ...] = ("isotropic", "vti", "general")

PAIRS = ((0, 0), (1, 1), (2, 2), (1, 2), (0, 2), (0, 1))
WEIGHTS = np.sqrt([1.0, 1, 1, 2, 2, 2])
KELVIN = np.sqrt(np.outer([1.0, 1, 1, 2, 2, 2], [1.0, 1, 1, 2, 2, 2]))
"""Kelvin matrix = Voigt stiffness × KELVIN, entry by entry."""
IDENTITY = np.array([1.0, 1, 1, 0, 0, 0])
"""The second-order identity as a Kelvin vector."""
HYDROSTATIC = np.outer(IDENTITY, IDENTITY) / 3
DEVIATORIC = np.eye(6) - HYDROSTATIC
_NULL = 1e-13  # eigenvalues below this share of the largest are rounding error


def lowest(*symmetries: Symmetry) -> Symmetry:
    """The symmetry that all the given ones share."""
    return max(symmetries, key=SYMMETRIES.index)


def floored(values: Array, least: Array | float = 0) -> Array:
    """A modulus that rounding may have left below its `least`. Complex ones have no order, and are left alone."""
    return values if np.iscomplexobj(values) else np.maximum(values, least)


def size_of(values: Array) -> Array:
    """What a modulus is compared by: itself, or its absolute value if it is complex."""
    return np.abs(values) if np.iscomplexobj(values) else values


def isotropic_kelvin(bulk: Array, shear: Array) -> Array:
    """The Kelvin matrix of an isotropic material."""
    return 3 * np.asarray(bulk)[..., None, None] * HYDROSTATIC + 2 * np.asarray(shear)[..., None, None] * DEVIATORIC


def vti_kelvin(c11: Array, c33: Array, c44: Array, c66: Array, c13: Array) -> Array:
    """The Kelvin matrix of a material that is transversely isotropic about x3."""
    kelvin = np.zeros((*np.broadcast(c11, c33, c44, c66, c13).shape, 6, 6))
    kelvin[..., 0, 0] = kelvin[..., 1, 1] = c11
    kelvin[..., 2, 2] = c33
    kelvin[..., 3, 3] = kelvin[..., 4, 4] = 2 * c44
    kelvin[..., 5, 5] = 2 * c66
    kelvin[..., 0, 1] = kelvin[..., 1, 0] = c11 - 2 * c66
    kelvin[..., 0, 2] = kelvin[..., 2, 0] = kelvin[..., 1, 2] = kelvin[..., 2, 1] = c13
    kelvin[np.isnan(c11 + c33 + c44 + c66 + c13)] = np.nan
    return kelvin


def isotropic_part(kelvin: Array) -> tuple[Array, Array]:
    """Bulk and shear modulus of the average over all rotations."""
    hydrostatic = kelvin[..., :3, :3].sum(axis=(-1, -2)) / 3
    return hydrostatic / 3, (np.trace(kelvin, axis1=-2, axis2=-1) - hydrostatic) / 10


def vti_part(kelvin: Array) -> tuple[Array, Array, Array, Array, Array]:
    """c11, c33, c44, c66 and c13 of the average over all rotations about x3."""
    normal = (kelvin[..., 0, 0] + kelvin[..., 1, 1]) / 2
    c12 = kelvin[..., 0, 1]
    c66 = (normal - c12 + kelvin[..., 5, 5]) / 4
    c44 = (kelvin[..., 3, 3] + kelvin[..., 4, 4]) / 4
    return (normal + c12) / 2 + c66, kelvin[..., 2, 2].copy(), c44, c66, (kelvin[..., 0, 2] + kelvin[..., 1, 2]) / 2


def project(kelvin: Array, symmetry: Symmetry) -> Array:
    """The nearest symmetric matrix that has the given symmetry."""
    kelvin = (kelvin + kelvin.mT) / 2
    if symmetry == "isotropic":
        return isotropic_kelvin(*isotropic_part(kelvin))
    return vti_kelvin(*vti_part(kelvin)) if symmetry == "vti" else kelvin


def symmetry_of(kelvin: Array) -> Symmetry:
    """The highest symmetry that every sample has, to rounding error."""
    tolerance = 1e-10 * np.abs(kelvin).max(axis=(-1, -2), keepdims=True)
    for symmetry in SYMMETRIES[:2]:
        if not (np.abs(kelvin - project(kelvin, symmetry)) > tolerance).any():
            return symmetry
    return "general"


def kelvin_rotation(matrix: Array) -> Array:
    """The orthogonal 6×6 matrix that turns Kelvin vectors as the 3×3 `matrix` turns vectors."""
    first, second = np.array(PAIRS).T
    i, j, k, m = first[:, None], second[:, None], first[None, :], second[None, :]
    return (matrix[..., i, k] * matrix[..., j, m] + matrix[..., i, m] * matrix[..., j, k]) * KELVIN / 2


def rotate(kelvin: Array, matrix: Array) -> Array:
    """The tensor turned by a 3×3 rotation matrix."""
    turn = kelvin_rotation(matrix)
    return turn @ kelvin @ turn.mT


def eigen(matrix: Array) -> tuple[Array, Array]:
    """Ascending eigenvalues, and eigenvectors in columns, of symmetric matrices. A sample with NaN gives NaN."""
    missing = np.asarray(~np.isfinite(matrix).all(axis=(-1, -2)))
    values, vectors = np.linalg.eigh(np.where(missing[..., None, None], 0.0, matrix))
    values[missing], vectors[missing] = np.nan, np.nan
    return values, vectors


def compose(values: Array, vectors: Array) -> Array:
    """The symmetric matrices with these eigenvalues and eigenvectors."""
    return (vectors * values[..., None, :]) @ vectors.mT


def split_inverse(matrix: Array) -> tuple[Array, Array]:
    """The pseudo-inverse of semi-definite matrices, and the projector on their null space.

    A fluid or a void has infinite compliance in some strains: the second result says in which.
    """
    values, vectors = eigen(matrix)
    null = values <= _NULL * values[..., -1:]
    return compose(np.where(null, 0.0, 1 / np.where(null, 1.0, values)), vectors), compose(
        np.where(null, 1.0, 0.0), vectors
    )


def inverse_with_null(compliance: Array, infinite: Array) -> Array:
    """The inverse of `compliance + ∞ × infinite`, both semi-definite: zero wherever `infinite` acts."""
    values, vectors = eigen(infinite)
    keep = compose(np.where(values <= 1e-9, 1.0, 0.0), vectors)
    return keep @ split_inverse(keep @ compliance @ keep)[0] @ keep


def solve(matrix: Array, right: Array) -> Array:
    """`matrix⁻¹ right` for stacks of matrices. A singular sample, or one with NaN, gives NaN."""
    with np.errstate(invalid="ignore"):
        sign, size = np.linalg.slogdet(matrix)
    bad = ((sign == 0) | ~np.isfinite(size))[..., None, None]
    return np.where(bad, np.nan, np.linalg.solve(np.where(bad, np.eye(matrix.shape[-1]), matrix), right))


def reuss_moduli(kelvin: Array) -> tuple[Array, Array]:
    """Bulk and shear modulus of the average compliance over all rotations."""
    compliance, null = split_inverse(kelvin)
    finite, infinite = isotropic_part(compliance), isotropic_part(null)
    with np.errstate(divide="ignore"):
        bulk = np.where(infinite[0] > 1e-9, 0.0, 1 / (9 * finite[0]))
        return bulk, np.where(infinite[1] > 1e-9, 0.0, 1 / (4 * finite[1]))


def vti_moduli(c11: Array, c33: Array, c44: Array, c66: Array, c13: Array) -> tuple[tuple[Array, Array], ...]:
    """The Voigt and the Reuss (bulk, shear) of a VTI material, without building its matrix."""
    plane = c11 - c66
    bulk = (4 * plane + c33 + 4 * c13) / 9
    uniaxial = (plane + c33 - 2 * c13) / 3
    determinant = floored(plane * c33 - c13**2)
    with np.errstate(divide="ignore", invalid="ignore"):
        reuss_bulk = np.where(size_of(uniaxial) > 1e-9 * size_of(bulk), determinant / (3 * uniaxial), bulk)
        reuss_shear = np.where(determinant == 0, 0.0, 5 / (3 * bulk / determinant + 2 / c44 + 2 / c66))
    if np.iscomplexobj(reuss_shear):  # A complex division by zero is NaN, not infinite.
        reuss_shear = np.where(c44 * c66 == 0, 0, reuss_shear)
    return (bulk, (uniaxial + 2 * c44 + 2 * c66) / 5), (reuss_bulk, reuss_shear)


def euler_matrix(first: Array, tilt: Array, spin: Array) -> Array:
    """The crystal-to-sample rotation matrices of Bunge angles in radians."""
    (c1, c, c2), (s1, s, s2) = (function(np.broadcast_arrays(first, tilt, spin)) for function in (np.cos, np.sin))
    rows = [
        [c1 * c2 - s1 * c * s2, -c1 * s2 - s1 * c * c2, s1 * s],
        [s1 * c2 + c1 * c * s2, c1 * c * c2 - s1 * s2, -c1 * s],
        [s * s2, s * c2, c],
    ]
    return np.moveaxis(np.array(rows), (0, 1), (-2, -1))


@cache
def basis(symmetry: Symmetry) -> Array:
    """Orthonormal matrices that span the stiffnesses of a symmetry: 2, 5 or 21 of them."""
    projector = project(np.eye(36).reshape(36, 6, 6), symmetry).reshape(36, 36)
    values, vectors = np.linalg.eigh(projector)
    return np.ascontiguousarray(vectors.T[values > 0.5]).reshape(-1, 6, 6)


def vti_inverse(c11: Array, c33: Array, c44: Array, c66: Array, c13: Array) -> tuple[Array, ...]:
    """The five numbers for which `vti_kelvin` gives the inverse matrix."""
    plane = c11 - c66
    over = 1 / (plane * c33 - c13**2)
    return (c33 * over + 1 / c66) / 4, plane * over, 0.25 / c44, 0.25 / c66, -0.5 * c13 * over


def vti_root(c11: Array, c33: Array, c44: Array, c66: Array, c13: Array) -> tuple[Array, ...]:
    """The five numbers for which `vti_kelvin` gives the square root of the matrix."""
    plane = 2 * (c11 - c66)
    mean = np.sqrt(plane * c33 - 2 * c13**2)
    over, sliding = 1 / np.sqrt(plane + c33 + 2 * mean), np.sqrt(c66 / 2)
    return (plane + mean) * over / 2 + sliding, (c33 + mean) * over, np.sqrt(c44 / 2), sliding, c13 * over


def apply(function: Callable[[Array], Array], matrix: Array) -> Array:
    """A function of symmetric matrices, such as their logarithm."""
    values, vectors = eigen(matrix)
    return compose(function(values), vectors)


def least_stiffness(kelvin: Array) -> Array:
    """The least eigenvalue, or 0 if it is within rounding error of that."""
    values = eigen(kelvin)[0]
    return np.where(values[..., 0] <= _NULL * values[..., -1], 0.0, values[..., 0])


def average(matrix: Array, symmetry: Symmetry) -> Array:
    """The mean over the turns and mirrors of a symmetry, of a tensor that need not be symmetric itself."""
    if symmetry != "vti":
        return matrix if symmetry == "general" else project(matrix, symmetry)
    mean = project(matrix, symmetry)
    skew = (matrix[..., :2, 2] - matrix[..., 2, :2]).sum(axis=-1, keepdims=True) / 4
    mean[..., :2, 2] += skew
    mean[..., 2, :2] -= skew
    return mean


def poisson_ratio(bulk: Array, shear: Array) -> Array:
    """Of an isotropic material."""
    return (3 * bulk - 2 * shear) / (6 * bulk + 2 * shear)


def constraint_moduli(bulk: Array, shear: Array) -> tuple[Array, Array]:
    """How hard an isotropic host resists the swelling and the shearing of a sphere in it: 4G/3, and Berryman's ζ."""
    return 4 / 3 * shear, shear / 6 * (9 * bulk + 8 * shear) / (bulk + 2 * shear + (shear == 0))
