"""What the inclusion models share: reading the parts' shapes and orientations, and choosing a kernel for them."""

from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import replace
from typing import Any, Literal, NamedTuple

import numpy as np

from mudrock import checks
from mudrock.checks import Array, Mask
from mudrock.elastic.algebra import tensor
from mudrock.elastic.algebra.tensor import Symmetry
from mudrock.elastic.material import (
    Material,
    assemble,
    constants_of,
    density_of,
    kelvin_of,
    reuss_bulk,
    stored_constants,
    vti_constants,
)
from mudrock.elastic.part import Part, spread_of
from mudrock.elastic.texture import RANDOM, Fibre, Listed
from mudrock.models.averages.bounds import harmonic

Picker = Callable[..., Array]

EXTREME = 1e8
"""The greatest ratio of two axes. Past it, rounding error swamps what is left of a crack's stiffness."""


class Family(NamedTuple):
    """The inclusions of one part."""

    material: Material
    aspect_ratio: Array | None
    """Of a spheroid about the part's own x3; None for any other ellipsoid."""
    axes: Array | None
    orientation: Array | Fibre | Listed | None
    """Rotation matrices, a texture, or None where the inclusion lies as given or has no direction at all."""
    own_symmetry: Symmetry
    """Of one inclusion, shape and material together, in its own frame."""

    @property
    def symmetry(self) -> Symmetry:
        """Of the family as a whole, in the rock's frame."""
        if self.orientation is None:
            return self.own_symmetry
        if isinstance(self.orientation, Fibre):
            return "isotropic" if self.orientation is RANDOM else "vti"
        return "general"

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of the array of samples."""
        spread = self.orientation
        turned = () if spread is None else spread.shape[:-2] if isinstance(spread, np.ndarray) else spread.shape
        return checks.common_shape("A part's arguments", self.material.shape, self.semi_axes().shape[:-1], turned)

    def semi_axes(self) -> Array:
        """Of shape (samples…, 3)."""
        if self.axes is not None:
            return self.axes
        return np.stack(np.broadcast_arrays(1.0, 1.0, np.asarray(self.aspect_ratio)), axis=-1)

    def mapped(self, change: Picker) -> "Family":
        """The family with `change(values, tail)` for each array of samples, which has `tail` axes of its own."""
        spread = self.orientation
        if isinstance(spread, np.ndarray):
            spread = change(spread, 2)
        elif isinstance(spread, Fibre) and spread.shape:
            parameters = tuple(change(values, 0) for values in spread.parameters)
            spread = replace(spread, parameters=parameters, p2=change(spread.p2, 0), p4=change(spread.p4, 0))
        return self._replace(
            material=_mapped(self.material, change),
            aspect_ratio=None if self.aspect_ratio is None else change(self.aspect_ratio, 0),
            axes=None if self.axes is None else change(self.axes, 1),
            orientation=spread,
        )


def _mapped(material: Material, change: Picker) -> Material:
    symmetry, tail = material.symmetry, 2 if material.symmetry == "general" else 0
    return assemble(symmetry, tuple(change(each, tail) for each in constants_of(material, symmetry)), np.zeros(()))


def _resolvable(name: str, ratio: Array) -> Array:
    return checks.within(name, ratio, 1 / EXTREME, EXTREME)


def read_shape(aspect_ratio: Array, axes: Array | None) -> tuple[Array | None, Array | None]:
    """The aspect ratio if the shape is a spheroid about x3, or else the semi-axes."""
    if axes is None:
        return _resolvable("aspect_ratio", aspect_ratio), None
    ratio = _resolvable("the shortest axis over the longest", axes.min(axis=-1) / axes.max(axis=-1))
    axes = axes + 0 * ratio[..., None]
    return (None, axes) if (np.abs(axes[..., 0] - axes[..., 1]) > 0).any() else (axes[..., 2] / axes[..., 0], None)


def _family(part: Part) -> Family:
    ratio, axes = read_shape(part.aspect_ratio, part.axes)
    own: Symmetry = "general" if ratio is None else tensor.lowest("vti", part.material.symmetry)
    if ratio is not None and part.material.symmetry == "isotropic" and _all_spheres(ratio):
        own = "isotropic"
    orientation = spread_of(part)
    if own == "isotropic" and not isinstance(orientation, np.ndarray) and not getattr(orientation, "shape", ()):
        orientation = None
    return Family(part.material, ratio, axes, orientation, own)


def _all_spheres(ratio: Array) -> bool:
    if ratio.size and abs(ratio.flat[0] - 1) > 0:
        return False
    least, most = checks.extremes(ratio)
    return not (least < 1 or most > 1)


class Inclusions:
    """Families of inclusions with their volume shares, and the symmetry of the rock that they make with a host."""

    def __init__(self, parts: Sequence[Part], shares: Sequence[Array], host: Material | None = None) -> None:
        self.families = [_family(part) for part in parts]
        self.shares = list(shares)
        self.host = host
        around: Symmetry = "isotropic" if host is None else host.symmetry
        self.symmetry = tensor.lowest(around, *[family.symmetry for family in self.families])
        self.kernel: Symmetry | Literal["spread"] = "general"
        if self.symmetry == "isotropic":
            if all(f.axes is None and f.material.symmetry == "isotropic" for f in self.families):
                self.kernel = "isotropic"
        elif self.symmetry == "vti":
            self.kernel = "vti" if all(family.orientation is None for family in self.families) else "spread"

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of the array of samples."""
        shapes = [family.shape for family in self.families] + [np.shape(share) for share in self.shares]
        return checks.common_shape("The arguments", () if self.host is None else self.host.shape, *shapes)

    def _mapped(self, change: Picker) -> "Inclusions":
        twin = copy(self)
        twin.host = None if self.host is None else _mapped(self.host, change)
        twin.families = [family.mapped(change) for family in self.families]
        twin.shares = [change(share, 0) for share in self.shares]
        return twin

    def picked(self, pick: Picker) -> "Inclusions":
        """Some of the samples, for the same kernel, and without their densities."""
        return self._mapped(lambda values, tail: pick(values, tail) if values.ndim > tail else values)

    def numbers(self) -> list[Array]:
        """Each number of the host and the families that is given sample by sample, densities aside."""
        found: list[Array] = []

        def note(values: Array, tail: int) -> Array:
            if values.ndim > tail:
                found.extend(values[..., *entry] for entry in np.ndindex(values.shape[values.ndim - tail :]))
            return values

        self._mapped(note)
        return found

    def missing(self) -> Mask:
        """The samples that lack a number."""
        total = np.zeros(self.shape)
        if self.host is not None:
            total += kelvin_of(self.host).sum(axis=(-1, -2))
        for family, share in zip(self.families, self.shares, strict=True):
            total += share + family.semi_axes().sum(axis=-1) + kelvin_of(family.material).sum(axis=(-1, -2))
            if isinstance(family.orientation, Fibre):
                total += family.orientation.p2 + family.orientation.p4
            elif isinstance(family.orientation, np.ndarray):
                total += family.orientation.sum(axis=(-1, -2))
        return np.isnan(total)

    def completed(self, rock: Material, left: Mask, solve: Callable[[], Material]) -> Material:
        """`rock`, with the samples that a quick kernel has `left` from `solve`, which sees the others as missing."""
        if not left.any():
            return rock
        self.shares[0] = np.where(left, self.shares[0], np.nan)
        return replaced(rock, left, solve())

    def rows(self) -> list[Array]:
        """The families as the isotropic or the VTI kernel reads them."""
        rows = []
        for family, share in zip(self.families, self.shares, strict=True):
            ratio = np.asarray(family.aspect_ratio)
            if self.kernel == "isotropic":
                rows += [share, *constants_of(family.material, "isotropic"), ratio]
            else:
                rows += [share, ratio, *vti_constants(family.material)]
        return rows

    def suspension_bulk(self) -> Array:
        """The bulk modulus of the families when they share one pressure."""
        return harmonic([reuss_bulk(family.material) for family in self.families], self.shares)


def effort(span: Array, shares: Sequence[Array], aspect_ratios: Sequence[Array]) -> Array:
    """About how many times the moduli fall by e, if the inclusions are pores."""
    return np.asarray(
        span * sum(share + 0.2 * share / ratio for share, ratio in zip(shares, aspect_ratios, strict=True))
    )


def picker(shape: tuple[int, ...], index: Any) -> Picker:
    """`pick(values, tail=0)` gives these flat samples of an array that has `tail` axes of its own."""
    place = np.unravel_index(index, shape or (1,))

    def pick(values: Array, tail: int = 0) -> Array:
        return np.broadcast_to(values, (shape or (1,)) + np.shape(values)[np.ndim(values) - tail :])[place]

    return pick


def fluid(bulk: Array) -> Material:
    """A material without shear, to stand in for some samples of a result."""
    return assemble("isotropic", (bulk, 0 * bulk), np.zeros(()))


def replaced(rock: Material, samples: Mask, other: Material) -> Material:
    """`rock` with the stiffness of `other` in the marked samples."""
    symmetry = tensor.lowest(rock.symmetry, other.symmetry)
    marked = np.asarray(samples)[..., None, None] if symmetry == "general" else samples
    pairs = zip(stored_constants(other, symmetry), stored_constants(rock, symmetry), strict=True)
    return assemble(symmetry, tuple(np.where(marked, new, old) for new, old in pairs), density_of(rock))


def without(rock: Material, failed: Mask, cause: str) -> Material:
    """`rock` with NaN for the stiffness of the failed samples, which are announced."""
    if not failed.any():
        return rock
    checks.no_result(failed, cause)
    return replaced(rock, failed, fluid(np.array(np.nan)))
