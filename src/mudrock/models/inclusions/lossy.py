"""DEM and the self-consistent scheme for lossy materials: the same equations, with complex moduli."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

import numpy as np

from mudrock.checks import Array, Mask
from mudrock.elastic.algebra import tensor
from mudrock.elastic.material import Material, assemble, density_of, stored_constants
from mudrock.elastic.part import Part, revised
from mudrock.errors import InputError
from mudrock.models.averages.bounds import reuss
from mudrock.models.inclusions.families import Inclusions, effort, replaced, without

_NUDGE = 1e-6
_SETTLED = 1e-7  # the relative length of Newton's last step
_STAGES = (1, 4, 16)  # in how many steps the loss is turned on, for the samples that fewer did not solve


def _refuse_other_symmetries(inclusions: Inclusions) -> None:
    if inclusions.kernel not in ("isotropic", "vti"):
        raise InputError(
            "With a lossy material, the parts must be random spheroids among isotropic materials, or else spheres and "
            'spheroids with orientation="aligned" among VTI ones. without_loss(material) gives an elastic material.'
        )


def _split(moduli: Iterable[Array]) -> list[Array]:
    return [np.asarray(part(values)) for values in moduli for part in (np.real, np.imag)]


def _joined(rows: Sequence[Array]) -> list[Array]:
    return [real + 1j * imaginary for real, imaginary in zip(rows[::2], rows[1::2], strict=True)]


def _own_moduli(inclusions: Inclusions) -> list[tuple[Array, ...]]:
    return [stored_constants(family.material, inclusions.symmetry) for family in inclusions.families]


def _rows(shares: Iterable[Array], ratios: Iterable[Array], moduli: Sequence[tuple[Array, ...]] | Array) -> list[Array]:
    """The families as the lossy kernels read them."""
    if len(moduli[0]) == 5:
        return [
            row
            for share, ratio, own in zip(shares, ratios, moduli, strict=True)
            for row in (share, ratio, *_split(own))
        ]
    one = np.ones(())
    shapes = [row for share, ratio in zip(shares, ratios, strict=True) for row in (share, one, one, ratio)]
    return [*(row for own in moduli for row in _split(own)), *shapes]


def _ratios(inclusions: Inclusions) -> list[Array]:
    return [np.asarray(family.aspect_ratio) for family in inclusions.families]


def _suspension(materials: Sequence[Material], shares: Sequence[Array]) -> Material:
    """Materials that share one stress, as they do once the rock has lost its rigidity."""
    whole = Part(materials[0], 1)
    return reuss([revised(whole, material=each, fraction=share) for each, share in zip(materials, shares, strict=True)])


def grown(host: Material, inclusions: Inclusions, span: Array, density: Array, failure: str) -> Material:
    """DEM over the span s = -ln(1 - y)."""
    from mudrock.kernels.feeding import over_samples
    from mudrock.kernels.inclusions.lossy import lossy_isotropic_dem, lossy_vti_dem

    _refuse_other_symmetries(inclusions)
    start, own, count = stored_constants(host, inclusions.symmetry), _own_moduli(inclusions), len(inclusions.shares)
    span = span + 0 * sum(values.real for each in (start, *own) for values in each)
    rows = [span, *_split(start), *_rows(inclusions.shares, _ratios(inclusions), own)]
    if inclusions.kernel == "vti":
        kernel, shares, ratios = lossy_vti_dem, slice(11, None, 12), slice(12, None, 12)
    else:
        kernel, shares, ratios = lossy_isotropic_dem, slice(5 + 4 * count, None, 4), slice(8 + 4 * count, None, 4)
    left, *results = over_samples(
        kernel, rows, 1 + 2 * len(start), chunk=4096, effort=lambda rows: effort(rows[0], rows[shares], rows[ratios])
    )
    # A rock that has not moved keeps every digit, and one that lacks a number has none.
    moved = left < span
    constants = (np.where(moved, new, old + _blank(left)) for new, old in zip(_joined(results), start, strict=True))
    rock = assemble(inclusions.symmetry, tuple(constants), density)
    if not (left > 0).any():
        return rock
    kept = np.exp(-left)
    materials = [rock, *(family.material for family in inclusions.families)]
    rest = _suspension(materials, [kept, *((1 - kept) * share for share in inclusions.shares)])
    return without(replaced(rock, left > 0, rest), np.isinf(left), failure)


def _blank(values: Array) -> Array:
    return np.where(np.isnan(values), np.nan, 0)


def elastic_twin(part: Part) -> Part:
    """The part with the imaginary part of each modulus added to the real one. A viscous fluid so becomes a solid."""
    material = part.material
    constants = tuple(_turned(values, 0).real for values in stored_constants(material, material.symmetry))
    return revised(part, material=assemble(material.symmetry, constants, density_of(material)))


def _turned(modulus: Array, share: float) -> Array:
    """The modulus with its imaginary part turned from the real axis, by this share of the right angle."""
    return np.real(modulus) + np.imag(modulus) * 1j**share


def settled(inclusions: Inclusions, twin: Callable[[], Material], density: Array, failure: str) -> Material:
    """The self-consistent medium, followed by Newton's method from `twin()`, that of the parts' elastic twins.

    The equations have several complex roots, and this finds the one that joins the elastic solution.
    """
    _refuse_other_symmetries(inclusions)
    shape, symmetry = inclusions.shape, inclusions.symmetry

    def flat(arrays: Sequence[Array]) -> Array:
        return np.array([np.broadcast_to(values, shape).ravel() for values in arrays])

    start = flat(stored_constants(twin(), symmetry))
    shares, ratios = flat(inclusions.shares), flat(_ratios(inclusions))
    own = np.array([flat(each) for each in _own_moduli(inclusions)])
    shear = start[1] if symmetry == "isotropic" else start[2] + start[3]
    rocks, waiting = np.full(start.shape, np.nan + 0j), np.flatnonzero(shear > 0)
    for stages in _STAGES:
        trial: Array = start[:, waiting].astype(complex)
        for stage in range(1, stages + 1):
            moduli = _turned(own[..., waiting], stage / stages)
            trial = _newton(
                trial, np.array(np.broadcast_arrays(*_rows(shares[:, waiting], ratios[:, waiting], moduli)))
            )
        solved = _absorbs(trial)
        rocks[:, waiting[solved]], waiting = trial[:, solved], waiting[~solved]
    rock = assemble(symmetry, tuple(rocks.reshape(len(rocks), *shape)), density)
    if (shear == 0).any():
        materials = [family.material for family in inclusions.families]
        rock = replaced(rock, (shear == 0).reshape(shape), _suspension(materials, inclusions.shares))
    return without(rock, ((shear > 0) & np.isnan(rocks[0])).reshape(shape), failure)


def _absorbs(rocks: Array) -> Mask:
    diagonal = rocks[:4]
    return np.asarray((np.minimum(diagonal.real, diagonal.imag) >= -1e-6 * np.abs(diagonal)).all(axis=0))


def _newton(rocks: Array, families: Array) -> Array:
    """The nearest root of the scattering, for each column of moduli. NaN where it is not reached in a few steps."""
    from mudrock.kernels.feeding import over_samples
    from mudrock.kernels.inclusions.lossy import lossy_isotropic_scattering, lossy_vti_scattering

    count = len(rocks)
    kernel = lossy_vti_scattering if count == 5 else lossy_isotropic_scattering
    nudges = np.concatenate([np.zeros((count, 1)), _NUDGE * np.eye(count)], axis=1)[:, None, :]
    rocks, going = rocks.copy(), np.flatnonzero(~np.isnan(rocks[0]))
    with np.errstate(all="ignore"):
        for _ in range(20):
            if not going.size:
                break
            here = rocks[:, going, None]
            nudged = here + _absolute(here, nudges)
            scattered = over_samples(kernel, [*_split(nudged), *families[:, going, None]], 2 * count)
            # Taken relative to the rock, the scattering has no false root where the rock vanishes.
            residuals = np.moveaxis(_relative(nudged, np.array(_joined(scattered))), 0, 1)
            slopes = (residuals[..., :1] - residuals[..., 1:]) / _NUDGE
            step = np.moveaxis(tensor.solve(slopes, residuals[..., :1]), 0, 1)
            length = np.abs(step).max(axis=0)
            rocks[:, going] = (here + _absolute(here, step / np.maximum(1, 2 * length)))[..., 0]
            going = going[length[:, 0] > _SETTLED]
    rocks[:, going] = np.nan
    return rocks


# A VTI stiffness is changed in five numbers that stay apart even when it is nearly a fluid's: c33, the ratio c13 / c33,
# the plate's modulus c11 - c66 - c13² / c33, c44 and c66.


def _plate(rock: Array) -> tuple[Array, Array, Array]:
    c11, c33, _, c66, c13 = rock
    plate = c11 - c66 - c13**2 / c33
    return plate, c13 / c33, np.sqrt(plate * c33)


def _relative(rock: Array, change: Array) -> Array:
    if len(rock) == 2:
        return change / rock
    (plate, slope, between), (d11, d33, d44, d66, d13) = _plate(rock), change
    in_plate = d11 - d66 - slope * (2 * d13 - slope * d33)
    return np.array([in_plate / plate, d33 / rock[1], d44 / rock[2], d66 / rock[3], (d13 - slope * d33) / between])


def _absolute(rock: Array, relative: Array) -> Array:
    """The inverse of `_relative`."""
    if len(rock) == 2:
        return relative * rock
    (plate, slope, between), (d33, d44, d66) = _plate(rock), relative[1:4] * rock[1:4]
    d13 = relative[4] * between + slope * d33
    return np.array([relative[0] * plate + d66 + slope * (2 * d13 - slope * d33), d33, d44, d66, d13])
