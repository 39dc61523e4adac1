"""Stacks of layers normal to x3, much thinner than a wavelength (Backus 1962; Schoenberg & Muir 1989).

The traction on the layers and the strain within their plane are the same in all of them. So each layer has terms that
average linearly over thickness, and the stack's stiffness follows from their means.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from mudrock import checks
from mudrock.checks import Array
from mudrock.elastic.algebra import tensor
from mudrock.elastic.material import (
    Material,
    assemble,
    checked,
    density_of,
    from_kelvin,
    is_lossy,
    stored_constants,
)
from mudrock.elastic.part import Part, mean_density
from mudrock.errors import InputError
from mudrock.models.averages.bounds import Constants, arithmetic, mixture, over
from mudrock.models.averages.windows import DepthWindows, warn_of_reversals
from mudrock.models.batches import blockwise

# Kelvin indices of the strains that act across the layers, and of those within them.
_ACROSS, _WITHIN = np.array([2, 3, 4]), np.array([0, 1, 5])


def backus(parts: Sequence[Part]) -> Material:
    """Thin horizontal layers of any symmetry; each part's fraction is its share of the thickness.

    For isotropic or VTI layers, `c33 = <1/c33>⁻¹`, `c44 = <1/c44>⁻¹`, `c66 = <c66>`, `c13 = <c13/c33> c33` and
    `c11 = <c11 - c13²/c33> + <c13/c33>² c33`. A fluid layer makes c44 zero, and an empty one c33 too.
    """
    materials, shares = mixture(parts)
    density = mean_density(materials, shares)
    if any(material.symmetry == "general" for material in materials):
        weights = [share[..., None, None] for share in shares]
        terms = zip(*(_general_terms(*stored_constants(material, "general")) for material in materials), strict=True)
        return from_kelvin(_general_stack(*(arithmetic(term, weights) for term in terms)), density)
    stored = [stored_constants(material, material.symmetry) for material in materials]
    lossy = is_lossy(*materials)

    def formula(*columns: Array) -> Constants:
        values = iter(columns[len(shares) :])
        layers = [_vti_terms(*(next(values) for _ in constants)) for constants in stored]
        weights = columns[: len(shares)]
        if lossy:  # A complex infinity times a weight is NaN, so the two parts of each term are averaged apart.
            layers = [_split(terms) for terms in layers]
        present = [[np.where((w == 0) & np.isinf(x), 0, x) for x in xs] for w, xs in zip(weights, layers, strict=True)]
        means = [arithmetic(term, weights) for term in zip(*present, strict=True)]
        return _vti_stack(*(_joined(means) if lossy else means))

    return assemble("vti", blockwise(formula, *shares, *(values for each in stored for values in each)), density)


def backus_window(material: Material, depth: ArrayLike, window: ArrayLike) -> Material:
    """A log upscaled by `backus`, over a window centred on each sample.

    Each sample is a layer that reaches halfway to its neighbours, and counts by its thickness inside the window.
    Depth may be uneven and in any order, but a few reversals in an ordered log give a warning. Missing samples stay
    missing and are left out of their neighbours' means; so is a step in depth more than ten times the usual one
    nearby. At the ends and beside gaps the mean is over the part of the window that has data.

    Parameters
    ----------
    material
        The log, with its samples along the last axis.
    depth, window
        The depth of each sample, and the full length of the window in the same unit: one, or one for each sample.
    """
    depth, window = checks.finite("depth", depth), checks.positive("window", window)
    shape = checks.common_shape(
        "material, depth and window", checked("material", material, lossy=True).shape, depth.shape, window.shape
    )
    if depth.shape != shape[-1:] or window.ndim > 1:
        raise InputError(f"depth must hold one value for each sample of the log, but its shape is {depth.shape}.")
    log_shape, general = shape or (1,), material.symmetry == "general"
    stored = stored_constants(material, material.symmetry)
    terms = list(_general_terms(*stored) if general else blockwise(_vti_terms, *stored))
    gaps = np.isnan(terms[-1][..., 0, 0] if general else terms[-1] + terms[1])
    warn_of_reversals(np.atleast_1d(depth))
    windows = DepthWindows(np.atleast_1d(depth), window)
    mean = windows.averager(np.broadcast_to(gaps, log_shape))
    if is_lossy(material):
        terms = list(_split(terms))
    for i in range(len(terms)):
        terms[i] = mean(terms[i], (3, 3) if general else ()).reshape(shape + ((3, 3) if general else ()))
    density = density_of(material)
    density = windows.averager(np.broadcast_to(np.isnan(density), log_shape))(density, ()).reshape(shape)
    if general:
        return from_kelvin(_general_stack(*terms), density)
    del windows, mean
    return assemble("vti", blockwise(_vti_stack, *(_joined(terms) if is_lossy(material) else terms)), density)


def _split(terms: Sequence[Array]) -> Constants:
    return tuple(np.array(part(term)) for term in terms for part in (np.real, np.imag))


def _joined(parts: Sequence[Array]) -> Constants:
    return tuple(real + 1j * imaginary for real, imaginary in zip(parts[::2], parts[1::2], strict=True))


def _vti_terms(*constants: Array) -> Constants:
    """From the stored constants of an isotropic or a VTI layer."""
    if len(constants) == 2:
        constants = stored_constants(assemble("isotropic", tuple(np.array(c) for c in constants), np.zeros(())), "vti")
    c11, c33, c44, c66, c13 = constants
    blank = 0 * (c11 + c33 + c44 + c66 + c13)
    coupling = c13 / (c33 + (c33 == 0)) + blank
    with np.errstate(divide="ignore", over="ignore"):
        normal, shear = (over(1, each if np.iscomplexobj(each) else np.abs(each)) + blank for each in (c33, c44))
    return normal, shear, c66 + blank, coupling, c11 - c13 * coupling


def _vti_stack(normal: Array, shear: Array, c66: Array, coupling: Array, plate: Array) -> Constants:
    c33 = over(1, normal)
    return tensor.floored(plate, c66) + coupling**2 * c33, c33, over(1, shear), c66, coupling * c33


def _general_terms(kelvin: Array) -> Constants:
    compliance, infinite = tensor.split_inverse(kelvin[..., _ACROSS[:, None], _ACROSS])
    mixed = kelvin[..., _WITHIN[:, None], _ACROSS]
    coupling = mixed @ compliance
    return compliance, infinite, coupling, kelvin[..., _WITHIN[:, None], _WITHIN] - coupling @ mixed.mT


def _general_stack(compliance: Array, infinite: Array, coupling: Array, plate: Array) -> Array:
    across = tensor.inverse_with_null(compliance, infinite)
    mixed = coupling @ across
    kelvin = np.empty((*across.shape[:-2], 6, 6))
    kelvin[..., _ACROSS[:, None], _ACROSS] = across
    kelvin[..., _WITHIN[:, None], _ACROSS] = mixed
    kelvin[..., _ACROSS[:, None], _WITHIN] = mixed.mT
    kelvin[..., _WITHIN[:, None], _WITHIN] = plate + mixed @ coupling.mT
    return kelvin
