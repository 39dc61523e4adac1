"""Bounds and averages that need only the fractions of a mixture, not its geometry."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import reduce
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from mudrock import checks
from mudrock.checks import Array
from mudrock.elastic.algebra import tensor
from mudrock.elastic.material import (
    Material,
    assemble,
    checked,
    from_kelvin,
    isotropic_moduli,
    stored_constants,
)
from mudrock.elastic.part import Part, checked_parts, mean_density, whole_fractions
from mudrock.models.batches import blockwise

Constants = tuple[np.ndarray, ...]


def voigt(parts: Sequence[Part]) -> Material:
    """The Voigt average `C = Σ f C`: equal strain in all parts, and the upper bound on any mixture.

    Anisotropic parts are taken as they lie. For grains spread over orientations, use `polycrystal`.
    """
    return _average(*mixture(parts), "voigt")


def reuss(parts: Sequence[Part]) -> Material:
    """The Reuss average `C⁻¹ = Σ f C⁻¹`: equal stress in all parts, and the lower bound on any mixture.

    Any amount of fluid takes away all shear stiffness, and any amount of void all stiffness.
    """
    return _average(*mixture(parts), "reuss")


def hill(parts: Sequence[Part]) -> Material:
    """The mean of the Voigt and Reuss stiffnesses: the usual estimate for a mixture of minerals."""
    return _average(*mixture(parts), "hill")


def hashin_shtrikman(parts: Sequence[Part], bound: Literal["upper", "lower"] = "upper") -> Material:
    """The Hashin-Shtrikman bound on an isotropic mixture of any number of isotropic parts.

    `K = <1 / (K + 4 G₀ / 3)>⁻¹ - 4 G₀ / 3` and `G = <1 / (G + ζ)>⁻¹ - ζ`, with
    `ζ = G₀ (9 K₀ + 8 G₀) / (6 K₀ + 12 G₀)`. `K₀` and `G₀` are the greatest (or least) moduli of the parts present
    in each sample. They may belong to different parts, which is Walpole's extension. Lossy parts are ranked by the
    size of their moduli, and the result is then that of coated spheres, not a bound.
    """
    checks.choice("bound", bound, ("upper", "lower"))
    materials, shares = mixture(parts)
    moduli = [isotropic_moduli(f"The material of parts[{i}]", each, lossy=True) for i, each in enumerate(materials)]
    extreme, absent = (np.maximum, 0.0) if bound == "upper" else (np.minimum, np.inf)

    def pick(first: Array, second: Array) -> Array:
        if not (np.iscomplexobj(first) or np.iscomplexobj(second)):
            return extreme(first, second)
        return np.where(extreme(np.abs(first), np.abs(second)) == np.abs(first), first, second)

    def formula(*columns: Array) -> Constants:
        fractions, bulks, shears = columns[0::3], columns[1::3], columns[2::3]
        bulk, shear = (
            reduce(pick, (np.where(f == 0, absent, values) for f, values in zip(fractions, each, strict=True)))
            for each in (bulks, shears)
        )
        return coated_moduli(list(zip(bulks, shears, strict=True)), fractions, (bulk, shear))

    constants = blockwise(formula, *_interleaved(shares, moduli))
    return assemble("isotropic", constants, mean_density(materials, shares))


def modified_voigt(
    mineral: Material,
    fluid: Material,
    porosity: ArrayLike,
    critical_porosity: ArrayLike,
    critical_phase: Material | None = None,
) -> Material:
    """Nur's modified Voigt average: a straight line from the mineral to the rock at critical porosity.

    `C = (1 - φ/φc) C_mineral + (φ/φc) C_critical`. The critical phase defaults to the Reuss suspension of the
    mineral in the fluid. Above critical porosity it is diluted with more fluid, by the Reuss average. Density
    follows from the mineral, the fluid and the porosity alone.
    """
    ends = [checked("mineral", mineral, lossy=True), checked("fluid", fluid, lossy=True)]
    porosity = checks.fraction("porosity", porosity)
    critical = checks.positive("critical_porosity", checks.fraction("critical_porosity", critical_porosity))
    shapes = [mineral.shape, fluid.shape, porosity.shape, critical.shape]
    checks.common_shape("The arguments", *shapes)
    if critical_phase is None:
        critical_phase = _average(ends, [1 - critical, critical], "reuss")
    checks.common_shape("The arguments", *shapes, checked("critical_phase", critical_phase, lossy=True).shape)
    loose = np.minimum(porosity / critical, 1)
    rock = _average([mineral, critical_phase], [1 - loose, loose], "voigt")
    excess = np.maximum(porosity - critical, 0) / np.where(critical < 1, 1 - critical, 1)
    rock = _average([rock, fluid], [1 - excess, excess], "reuss")
    return assemble(rock.symmetry, stored_constants(rock, rock.symmetry), mean_density(ends, [1 - porosity, porosity]))


def mixture(parts: Sequence[Part]) -> tuple[list[Material], list[Array]]:
    """The materials and the fractions of parts that make up a whole. The materials may be lossy."""
    parts = checked_parts(parts, lossy=True)
    return [part.material for part in parts], whole_fractions(parts)


def arithmetic(values: Iterable[Array], shares: Iterable[Array]) -> Array:
    """The weighted mean."""
    return reduce(np.add, (share * each for each, share in zip(values, shares, strict=True)))


def harmonic(values: Iterable[Array], shares: Iterable[Array]) -> Array:
    """The weighted harmonic mean. A zero value makes it zero, unless its share is zero too."""
    with np.errstate(divide="ignore", over="ignore"):
        terms = (over(share, each + (share == 0)) for each, share in zip(values, shares, strict=True))
        return over(1, reduce(np.add, terms))


def over(top: Array | float, bottom: Array) -> Array:
    """A real number over a modulus or a compliance. Unlike NumPy's division, it takes a complex 0 to ∞, and back."""
    if not np.iscomplexobj(bottom):
        return top / bottom
    zero, endless = bottom == 0, np.isinf(bottom.real) & ~np.isnan(bottom.imag)
    with np.errstate(invalid="ignore"):
        return np.where(zero, top * np.inf, np.where(endless, 0 * top, top / np.where(zero | endless, 1, bottom)))


def coated_moduli(
    moduli: Sequence[tuple[Array, Array]], shares: Sequence[Array], coating: tuple[Array, Array]
) -> tuple[Array, Array]:
    """The Hashin-Shtrikman (bulk, shear) of phases with these moduli, for the reference medium `coating`."""
    results = [
        tensor.floored(harmonic((phase[i] + shift for phase in moduli), shares) - shift)
        for i, shift in enumerate(tensor.constraint_moduli(*coating))
    ]
    return results[0], results[1]


def _interleaved(shares: Sequence[Array], constants: Sequence[Constants]) -> list[Array]:
    return [values for share, each in zip(shares, constants, strict=True) for values in (share, *each)]


def _average(materials: Sequence[Material], shares: Sequence[Array], kind: str) -> Material:
    symmetry = tensor.lowest(*(material.symmetry for material in materials))
    constants = [stored_constants(material, symmetry) for material in materials]
    density = mean_density(materials, shares)
    if symmetry == "general":
        shares = [share[..., None, None] for share in shares]

    def formula(*columns: Array) -> Constants:
        step = len(columns) // len(materials)
        fractions, entries = columns[::step], [columns[i::step] for i in range(1, step)]
        if kind == "reuss":
            return _REUSS[symmetry](fractions, *entries)
        upper = tuple(arithmetic(entry, fractions) for entry in entries)
        if kind == "voigt":
            return upper
        return tuple((high + low) / 2 for high, low in zip(upper, _REUSS[symmetry](fractions, *entries), strict=True))

    if symmetry == "general":
        return from_kelvin(formula(*_interleaved(shares, constants))[0], density)
    return assemble(symmetry, blockwise(formula, *_interleaved(shares, constants)), density)


def _isotropic_reuss(shares: Constants, *entries: Constants) -> Constants:
    return tuple(harmonic(entry, shares) for entry in entries)


def _general_reuss(shares: Constants, *entries: Constants) -> Constants:
    compliances, nulls = zip(*(tensor.split_inverse(kelvin) for kelvin in entries[0]), strict=True)
    return (tensor.inverse_with_null(arithmetic(compliances, shares), arithmetic(nulls, map(np.sign, shares))),)


def _vti_reuss(shares: Constants, *entries: Constants) -> Constants:
    c11, c33, c44, c66, c13 = entries
    blocks = [(c11[i] - c66[i], c33[i], c13[i]) for i in range(len(shares))]
    mean: Constants = blocks[0]
    total = shares[0]
    for block, share in zip(blocks[1:], shares[1:], strict=True):
        total = total + share
        mean = _harmonic_block(mean, block, share / (total + (total == 0)))
    plane_shear = harmonic(c66, shares)
    return mean[0] + plane_shear, mean[1], harmonic(c44, shares), plane_shear, mean[2]


def _mixed_determinant(a: Constants, b: Constants) -> Array:
    diagonal = a[0] * b[1] + a[1] * b[0]
    value = diagonal - 2 * a[2] * b[2]
    return np.where(tensor.size_of(value) <= 1e-13 * tensor.size_of(diagonal), 0.0, value)


def _harmonic_block(a: Constants, b: Constants, share: Array) -> Constants:
    """`((1 - share) A⁻¹ + share B⁻¹)⁻¹` of semi-definite 2×2 matrices (11, 22, 12), without inverting either."""
    u, v = 1 - share, share
    det_a, det_b = _mixed_determinant(a, a), _mixed_determinant(b, b)
    determinant = v**2 * det_a + 2 * u * v * _mixed_determinant(a, b) + u**2 * det_b
    # Two fluids resist the same single strain, and a void none: there the matrices mix as scalars do.
    singular = determinant == 0
    trace_a, trace_b = a[0] + a[1], b[0] + b[1]
    of_a = u * np.where(singular, trace_b, det_b)
    of_b = v * np.where(singular, trace_a, det_a)
    scale = np.where(singular, v * trace_a + u * trace_b, determinant)
    scale = scale + (scale == 0)
    return tuple(
        np.where(v == 0, x + 0 * y, np.where(u == 0, y + 0 * x, (of_a * x + of_b * y) / scale))
        for x, y in zip(a, b, strict=True)
    )


_REUSS = {"isotropic": _isotropic_reuss, "vti": _vti_reuss, "general": _general_reuss}
