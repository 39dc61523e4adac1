"""Plane waves in an elastic material: solutions of the Christoffel equation. Stiffness comes as Kelvin matrices."""

import numpy as np
from numpy.typing import ArrayLike

from mudrock import checks
from mudrock.checks import Array
from mudrock.elastic.algebra import sphere, tensor
from mudrock.errors import InputError

_INDEX = np.array([[0, 5, 4], [5, 1, 3], [4, 3, 2]])
_FIRST, _SECOND = np.array(tensor.PAIRS).T
_WORTH_A_KERNEL = 20_000  # Fewer matrices than this take LAPACK less time than loading Numba does.


def velocity(modulus: Array, density: Array) -> Array:
    """√(modulus / density), or the phase velocity if the modulus is complex. A void's is 0: it carries no wave."""
    if np.iscomplexobj(modulus):
        modulus = phase_modulus(modulus)
    with np.errstate(divide="ignore", invalid="ignore"):
        squared = modulus / density
    if checks.extremes(np.asarray(density))[0] == 0:
        squared = np.where((modulus == 0) & (density == 0), 0.0, squared)
    return np.sqrt(squared)


def phase_modulus(modulus: Array) -> Array:
    """Density times the squared phase velocity of a wave with a complex modulus M: 1 / Re(1/√M)²."""
    size = np.abs(modulus)
    with np.errstate(divide="ignore"):
        return 2 * size**2 / (size + modulus.real + (size == 0))


def unit_normals(directions: ArrayLike) -> Array:
    """The directions, scaled to a length of 1."""
    vectors = checks.finite("directions", directions)
    if vectors.shape[-1:] != (3,):
        raise InputError(f"directions must have shape (directions, 3) or (3,), not {vectors.shape}.")
    length = np.sqrt(np.einsum("...i,...i", vectors, vectors))
    return vectors / checks.positive("the length of a direction", length)[..., None]


def _coefficients(kelvin: Array) -> Array:
    """The matrix that takes the products n_j n_l to the Christoffel entries ik, both in Voigt order."""
    voigt = kelvin / tensor.KELVIN
    i, k, j, m = _FIRST[:, None], _SECOND[:, None], _FIRST[None, :], _SECOND[None, :]
    both = voigt[..., _INDEX[i, j], _INDEX[k, m]] + voigt[..., _INDEX[i, m], _INDEX[k, j]]
    return both * [0.5, 0.5, 0.5, 1, 1, 1]


def _products(normals: Array) -> Array:
    return np.array([normals[..., j] * normals[..., m] for j, m in tensor.PAIRS])


def _in_every_direction(kelvin: Array, normals: Array) -> Array:
    """Christoffel entries of shape (6, samples…, directions…)."""
    return np.moveaxis(np.tensordot(_coefficients(kelvin), _products(normals), 1), kelvin.ndim - 2, 0)


def _in_own_direction(kelvin: Array, normals: Array) -> Array:
    """Christoffel entries of shape (6, samples…), where the normals broadcast against the samples."""
    return np.einsum("...ij,j...->i...", _coefficients(kelvin), _products(normals))


def _matrices(entries: Array) -> Array:
    return np.moveaxis(entries, 0, -1)[..., _INDEX]


def _moduli(entries: Array) -> Array:
    if entries[0].size < _WORTH_A_KERNEL:
        values = tensor.eigen(_matrices(entries))[0][..., ::-1]
    else:
        from mudrock.kernels.eigenvalues import symmetric_eigenvalues
        from mudrock.kernels.feeding import over_samples

        values = np.moveaxis(np.array(over_samples(symmetric_eigenvalues, list(entries), 3)), 0, -1)
    # The shear moduli of a fluid come out as rounding error of either sign.
    return np.where(values < 1e-14 * values[..., :1], 0.0, values)


def _spread(density: Array, normals: Array) -> Array:
    return density.reshape(density.shape + (1,) * normals.ndim)


def phase_velocities(kelvin: Array, density: Array, directions: ArrayLike) -> Array:
    """The three velocities of every sample in every direction, fastest first."""
    normals = unit_normals(directions)
    return velocity(_moduli(_in_every_direction(kelvin, normals)), _spread(density, normals))


def velocities_along(kelvin: Array, density: Array, inclination: ArrayLike, azimuth: ArrayLike) -> Array:
    """The three velocities of each sample in its own direction, given in degrees."""
    inclination, azimuth = checks.angle("inclination", inclination), checks.angle("azimuth", azimuth)
    checks.common_shape("The material and the angles", density.shape, inclination.shape, azimuth.shape)
    normals = sphere.direction(np.radians(inclination), np.radians(azimuth))
    return velocity(_moduli(_in_own_direction(kelvin, normals)), density[..., None])


def polarizations(kelvin: Array, density: Array, directions: ArrayLike) -> Array:
    """Unit vectors, a row for each wave. Where two waves are equally fast, any perpendicular pair is returned."""
    normals = unit_normals(directions)
    vectors = tensor.eigen(_matrices(_in_every_direction(kelvin, normals)))[1].mT[..., ::-1, :]
    vectors = sphere.pointing_up(vectors)
    forward = np.where(np.einsum("...i,...i", vectors[..., 0, :], normals) < 0, -1.0, 1.0)
    vectors[..., 0, :] *= forward[..., None]
    return vectors + 0 * _spread(density, normals)[..., None]


def group_velocities(kelvin: Array, density: Array, directions: ArrayLike) -> Array:
    """g_j = C_ijkl p_i p_k n_l / (ρ v), for polarisation p and phase velocity v."""
    normals = unit_normals(directions)
    motion = polarizations(kelvin, density, normals)
    spread = kelvin.reshape(kelvin.shape[:-2] + (1,) * normals.ndim + (6, 6))
    flux = np.einsum("...jl,...l->...j", _matrices(_in_own_direction(spread, motion)), normals[..., None, :])
    impedance = (phase_velocities(kelvin, density, normals) * _spread(density, normals))[..., None]
    return np.where(impedance == 0, 0.0, flux / np.where(impedance == 0, 1.0, impedance))


def vertical_moduli(kelvin: Array) -> tuple[Array, Array]:
    """ρ v² of the P wave and of the faster S wave along x3.

    P is the wave polarised nearest to x3. Across open cracks it can be slower than S.
    """
    entries = _in_every_direction(kelvin, np.array([0.0, 0.0, 1.0]))
    moduli = _moduli(entries)
    overtaken = entries[2] < np.maximum(entries[0], entries[1])
    if not overtaken.any():
        return moduli[..., 0], moduli[..., 1]
    wave = np.where(overtaken, np.abs(tensor.eigen(_matrices(entries))[1][..., 2, ::-1]).argmax(axis=-1), 0)
    return np.choose(wave, np.moveaxis(moduli, -1, 0)), np.where(wave == 0, moduli[..., 1], moduli[..., 0])


def p_anisotropy(kelvin: Array) -> Array:
    """2 (max - min) / (max + min) of the P velocity over all directions."""

    def extreme(sign: float) -> Array:
        def cost(stack: Array, normals: Array) -> Array:
            return sign * _moduli(_in_own_direction(stack, normals))[..., 0]

        return sign * sphere.minimise(cost, kelvin)[1]

    return _relative_range(extreme(1), extreme(-1))


def vti_p_anisotropy(c11: Array, c33: Array, c44: Array, _: Array, c13: Array) -> Array:
    """The same without a search.

    In s = sin²θ, 2ρv² = c33 + c44 + (c11 - c33) s + √Q for a quadratic Q. So the extremes lie at s = 0, at s = 1,
    or at a root of the quadratic Q'² = 4 (c11 - c33)² Q.
    """
    slope, gap, coupling = c11 - c33, c33 - c44, 4 * (c13 + c44) ** 2
    spread = c11 + c33 - 2 * c44
    a, b = spread**2 - coupling, coupling - 2 * spread * gap  # Q = a s² + b s + gap²
    square, linear, constant = 4 * a * (a - slope**2), 4 * b * (a - slope**2), b**2 - 4 * (slope * gap) ** 2
    half = -(linear + np.copysign(np.sqrt(np.maximum(linear**2 - 4 * square * constant, 0)), linear)) / 2
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        # Any s in range is a real direction, so a false root does no harm.
        s = np.clip(np.nan_to_num(np.broadcast_arrays(0.0, 1.0, half / square, constant / half)), 0, 1)
    twice = c33 + c44 + slope * s + np.sqrt((spread * s - gap) ** 2 + coupling * s * (1 - s))
    return _relative_range(twice.min(axis=0), twice.max(axis=0))


def _relative_range(least: Array, most: Array) -> Array:
    """Of the velocities that go with two moduli. 0 in a void."""
    slowest, fastest = np.sqrt(np.maximum(least, 0)), np.sqrt(most)
    return 2 * (fastest - slowest) / (fastest + slowest + (fastest == 0))
