"""One constituent of a mixture: a material, how much of it, its shape and its orientation."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from copy import deepcopy
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, cast

import numpy as np
from numpy.typing import ArrayLike

from mudrock import checks
from mudrock.checks import Array
from mudrock.elastic.material import Material, checked, density_of
from mudrock.elastic.sheets import Sheet
from mudrock.elastic.texture import RANDOM, Fibre, Listed, Texture
from mudrock.errors import InputError

if TYPE_CHECKING:
    from scipy.spatial.transform import Rotation

SUM_TOLERANCE = checks.ROUNDING


@dataclass(frozen=True, eq=False, init=False)
class Part:
    """A constituent of a mixture. Every number may be an array of samples.

    Parameters
    ----------
    fraction
        Its share of the finished material's volume, from 0 to 1.
    aspect_ratio
        Symmetry axis (the part's own x3) over equatorial axis: below 1 oblate, above 1 prolate.
    axes
        Instead of `aspect_ratio`, the three semi-axes of an ellipsoid along the part's own x1, x2 and x3, in any
        unit: three numbers or arrays, or one NumPy array of shape `(samples…, 3)`.
    orientation
        `"random"`, `"aligned"`, a SciPy `Rotation` (one, or one for each sample) or a `Texture`. It turns shape and
        material together. The bounds and `backus` ignore shape and orientation.
    """

    material: Material
    fraction: Array
    aspect_ratio: Array
    axes: Array | None
    orientation: Literal["random", "aligned"] | Rotation | Texture

    def __init__(
        self,
        material: Material,
        fraction: ArrayLike,
        aspect_ratio: ArrayLike = 1,
        axes: ArrayLike | Sequence[ArrayLike] | None = None,
        orientation: Literal["random", "aligned"] | Rotation | Texture = "random",
    ) -> None:
        if isinstance(orientation, str):
            checks.choice("orientation", orientation, ("random", "aligned"))
        elif hasattr(orientation, "as_matrix"):
            orientation = deepcopy(orientation)  # A stack of rotations can be changed in place.
        elif not isinstance(orientation, Texture):
            raise InputError(f'orientation must be "random", "aligned", a Rotation or a Texture: {orientation!r:.60}.')
        elif isinstance(orientation, Listed) and orientation.of_lattice and isinstance(material, Sheet):
            orientation = orientation.of_turned(material.turn)
        ratio = checks.positive("aspect_ratio", aspect_ratio)
        if axes is not None and (ratio != 1).any():
            raise InputError("Give a part either aspect_ratio or axes, not both.")
        self.__dict__.update(
            material=checked("A part's material", material, lossy=True),
            fraction=_frozen(checks.fraction("fraction", fraction)),
            aspect_ratio=_frozen(ratio),
            axes=None if axes is None else _frozen(three("axes", axes, checks.positive)),
            orientation=orientation,
        )


def spread_of(part: Part) -> Array | Fibre | Listed | None:
    """A part's orientation as rotation matrices or a texture, or None if it lies as given."""
    orientation = part.orientation
    if isinstance(orientation, str):
        return RANDOM if orientation == "random" else None
    return cast("Fibre | Listed", orientation) if isinstance(orientation, Texture) else orientation.as_matrix()


def _frozen(values: Array) -> Array:
    values = np.array(values)
    values.setflags(write=False)
    return values


def three(name: str, values: ArrayLike | Sequence[ArrayLike], check: Callable[[str, ArrayLike], Array]) -> Array:
    """Three numbers or arrays, or one array with three columns, as an array of shape (samples…, 3)."""
    hint = "For a row of three for each sample, pass one NumPy array."
    if isinstance(values, list | tuple):
        each = [checks.numbers(name, column) for column in values]
        if len(each) == 3 and all(isinstance(row, list | tuple) and len(row) == 3 for row in values):
            raise InputError(f"{name} is three lists of three, which could be rows or columns. {hint}")
    else:
        each = list(np.moveaxis(np.atleast_1d(checks.numbers(name, cast(ArrayLike, values))), -1, 0))
    if len(each) != 3:
        raise InputError(f"{name} must hold three numbers or arrays, not {len(each)}. {hint}")
    checks.common_shape(f"The three arrays of {name}", *(np.shape(column) for column in each))
    return np.stack(np.broadcast_arrays(*(check(name, column) for column in each)), axis=-1)


def revised(part: Part, **changes: Material | Array) -> Part:
    """A copy of the part with another material or fraction, which a model has already checked."""
    twin = object.__new__(Part)
    twin.__dict__.update(part.__dict__, **changes)
    return twin


def checked_parts(parts: Iterable[Part], *, lossy: bool = False) -> list[Part]:
    """The argument as a list of parts: of elastic materials, unless the caller can take `lossy` ones."""
    listed = list(parts) if isinstance(parts, Iterable) else [parts]
    for part in listed:
        if not isinstance(part, Part):
            raise InputError(f"parts must be a list of Part(material, fraction), but it holds {part!r:.60}.")
        checked("A part's material", part.material, lossy=lossy)
    shapes = [shape for part in listed for shape in (part.material.shape, part.fraction.shape)]
    checks.common_shape("The parts", *shapes)
    return listed


def _total(parts: Sequence[Part]) -> Array:
    return sum((part.fraction for part in parts[1:]), parts[0].fraction) if parts else np.zeros(())


def whole_fractions(parts: Sequence[Part]) -> list[Array]:
    """The fractions of parts that make up a whole material. They must sum to 1; rounding error is scaled away."""
    if not parts:
        raise InputError("parts is empty: a mixture needs at least one Part.")
    total = _total(parts)
    least, most = checks.extremes(total)
    if not 1 - SUM_TOLERANCE <= least <= most <= 1 + SUM_TOLERANCE:
        hint = "Each fraction is of the whole material, so list every part."
        total = checks.reject(abs(total - 1) > SUM_TOLERANCE, "the sum of the fractions", total, "it must be 1", hint)
    return [part.fraction / total for part in parts]


def included_fraction(parts: Sequence[Part]) -> Array:
    """The summed fraction of parts that are put into a host. It cannot exceed 1."""
    total = _total(parts)
    if checks.extremes(total)[1] > 1:
        total = checks.reject(total > 1 + SUM_TOLERANCE, "the sum of the fractions", total, "it cannot exceed 1")
        total = np.minimum(total, 1)
    return total


def mean_density(materials: Iterable[Material], fractions: Iterable[Array]) -> Array:
    """The volume-weighted density."""
    first, *rest = (share * density_of(material) for material, share in zip(materials, fractions, strict=True))
    return sum(rest, first)


def filled_density(host: Material, parts: Sequence[Part], added: Array) -> Array:
    """The density of a host with these parts in it, whose fractions sum to `added`."""
    checks.common_shape("The host and the parts", host.shape, added.shape, *[part.material.shape for part in parts])
    return mean_density([host, *[part.material for part in parts]], [1 - added, *[part.fraction for part in parts]])
