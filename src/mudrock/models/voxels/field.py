"""The stiffness of a periodic volume of labelled voxels."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mudrock import checks
from mudrock.checks import Array
from mudrock.elastic.algebra import tensor
from mudrock.elastic.material import Material, checked, from_kelvin
from mudrock.errors import ConvergenceWarning, InputError, ModelWarning
from mudrock.memory import machine_memory
from mudrock.models.voxels.continuity import discontinuity
from mudrock.models.voxels.solving import NEGLIGIBLE, Case, Progress, load_cases

Labels = NDArray[Any]

TOLERANCE, MOST_ITERATIONS = 1e-4, 1000
_BYTES_A_VOXEL = {4: 110, 8: 210}  # at the peak, by the size of a real, as benchmarks/voxels.py measures it
_SINGLE_TOLERANCE, _SINGLE_CONTRAST = 1e-6, 1e3  # how far single precision is trusted
_HOURGLASS = 0.05
"""The share of its true stiffness in bending that an element keeps.

With all of it, a medium as rough as its voxels comes out up to 9% above the Hashin-Shtrikman bound. With none, empty
pores slow the iteration without limit.
"""


class Solution(NamedTuple):
    """A volume's `material`, its phases' `fractions`, and the six load `cases`.

    `concentration` is the norm of each voxel's stress over that of the mean stress, under a strain along x3.
    `warning` is empty, or says that the solid does not connect.
    """

    material: Material
    fractions: Array
    cases: list[Case]
    converged: bool
    warning: str
    concentration: NDArray[np.floating[Any]]


def full_field(
    labels: NDArray[Any],
    materials: Sequence[Material],
    *,
    voxel_size: ArrayLike = 1,
    mirror: bool = False,
    coarsen: int = 1,
    tolerance: float = TOLERANCE,
    max_iterations: int = MOST_ITERATIONS,
) -> Material:
    """The static stiffness of a periodic volume, by finite elements on its voxels.

    A warning says if the solid does not connect, or if the iteration has not converged; the result is then too stiff.
    Grain contacts that the voxels do not resolve are welded, so a scan is stiffer than its rock.

    Parameters
    ----------
    labels
        Whole numbers of shape `(n1, n2, n3)`, with the axes x1, x2 and x3. Each is an index into `materials`.
    materials
        Minerals of any symmetry, fluids and `VOID`. Arrays of samples are solved one by one.
    voxel_size
        The sides along x1, x2 and x3. Only their ratios matter.
    mirror
        Reflect the labels in each axis, so that opposite faces match. It takes eight times the memory.
    coarsen
        Keep every so-many voxel along each axis.
    tolerance
        The relative error of the stiffness at which to stop. That of the voxels themselves is far greater.

    Notes
    -----
    Each voxel is an eight-node element with the stress of its mean strain. Its hourglass patterns keep 5% of their
    stiffness in bending, fading to none as the phases' shear moduli become equal. That share was chosen among eight, on
    rough synthetic media and parts of a scan of Ketton limestone: more breaks the Hashin-Shtrikman bound, and less
    slows the iteration. Conjugate gradients, preconditioned by FFT, minimise the energy. They stop when it has fallen
    by less than the tolerance over the last third of the steps.
    """
    if isinstance(materials, Material) or not isinstance(materials, Sequence) or not materials:
        raise InputError(f"materials must be a list with a Material for each label, not {materials!r:.60}.")
    shape = checks.common_shape("The materials", *(checked("Each of materials", each).shape for each in materials))
    volume = prepared(labels, len(materials), mirror=mirror, coarsen=coarsen)
    options: dict[str, Any] = {"voxel_size": voxel_size, "tolerance": tolerance, "max_iterations": max_iterations}
    if not shape:
        return solve(volume, materials, **options).material
    stiffness, density = np.empty((*shape, 6, 6)), np.empty(shape)
    picks = [np.broadcast_to(np.arange(math.prod(each.shape)).reshape(each.shape), shape) for each in materials]
    for index in np.ndindex(shape):
        sample = [each[np.unravel_index(pick[index], each.shape)] for each, pick in zip(materials, picks, strict=True)]
        rock = solve(volume, sample, **options).material
        stiffness[index], density[index] = rock.stiffness, rock.density
    return from_kelvin(stiffness * tensor.KELVIN, density)


def check_room(shape: Sequence[int], *, mirror: bool = False, coarsen: int = 1, precision: int = 4) -> None:
    """Refuse a volume that cannot be solved in this machine's memory, and say what would fit."""
    checks.whole_number("coarsen", coarsen, 1, 1000)
    each, memory = _BYTES_A_VOXEL[precision] * (8 if mirror else 1), machine_memory()

    def needed(step: int) -> int:
        return each * math.prod(max(size // step, 1) for size in shape)

    if needed(coarsen) > memory:
        step = next((step for step in range(coarsen, max(shape)) if needed(step) <= memory), max(shape))
        raise InputError(
            f"{' × '.join(map(str, shape))} voxels{', mirrored,' * mirror} need about {needed(coarsen) / 1e9:.3g} GB, "
            f"and this machine has {memory / 1e9:.3g}. Crop the volume to {int((memory / each) ** (1 / 3)) * coarsen}³ "
            f"voxels, or coarsen it by {step}."
        )


def prepared(labels: ArrayLike, count: int, *, mirror: bool = False, coarsen: int = 1) -> Labels:
    """The checked labels that are to be solved.

    Coarsening takes the middle voxel of each block. A vote would lose the thin pores, and so the porosity.
    """
    array = np.asarray(labels)
    if array.ndim != 3 or not array.size or array.dtype.kind not in "buif":
        raise InputError(f"labels must be a 3D array of whole numbers, not {array.dtype} of shape {array.shape}.")
    check_room(array.shape, mirror=mirror, coarsen=coarsen)
    least, most = array.min(), array.max()
    if array.dtype.kind == "f" and (not np.isfinite([least, most]).all() or (array != array.round()).any()):
        raise InputError("labels must be whole numbers. For grey values, use fabric.segment(values).pores.")
    if least < 0 or most >= count:
        raise InputError(
            f"labels run from {least:g} to {most:g}, but they index the {count} materials, from 0 to {count - 1}."
        )
    steps = [min(coarsen, size) for size in array.shape]
    array = array[
        tuple(slice(step // 2, size - size % step, step) for size, step in zip(array.shape, steps, strict=True))
    ]
    array = np.array(array, np.min_scalar_type(count - 1), order="C")
    return np.pad(array, [(0, size) for size in array.shape], "symmetric") if mirror else array


def solve(
    labels: Labels,
    materials: Sequence[Material],
    *,
    voxel_size: ArrayLike = 1,
    tolerance: float = TOLERANCE,
    max_iterations: int = MOST_ITERATIONS,
    progress: Progress = lambda done, total: None,
) -> Solution:
    """All that is known of `prepared` labels, with one sample of each material."""
    from mudrock.models.voxels.grid import Grid

    sides = checks.positive("voxel_size", voxel_size).ravel()
    if sides.size not in (1, 3) or np.isnan(sides).any():
        raise InputError(f"The voxel size must be one number or three, not {sides.tolist()}.")
    if not 1e-12 <= checks.numbers("tolerance", tolerance) <= 0.1:
        raise InputError(f"tolerance is {tolerance}, but it must lie between 1e-12 and 0.1.")
    checks.whole_number("max_iterations", max_iterations, 1)
    fractions = np.sum([np.bincount(plane.ravel(), minlength=len(materials)) for plane in labels], 0) / labels.size
    present = fractions > 0
    density = fractions[present] @ np.array([material.density for material in materials])[present]
    shear = np.array([material.shear for material in materials])
    phases = np.where(present[:, None, None], [_phase(material) for material in materials], 0)
    scale, solid = phases.max(), present & (shear > 0)
    if not scale > 0:  # all is void, or a modulus is missing
        rock = from_kelvin(np.full((6, 6), scale), np.array(density))
        return Solution(rock, fractions, [Case(0, 0, 0)] * 6, True, "", np.full(labels.shape, scale, np.float32))

    phases /= scale
    contrast = 1.0
    if solid.any():
        contrast = shear[solid].max() / shear[solid].min()
        # Only a contrast in shear lets hourglass patterns run free. With none, to resist them just stiffens the rock.
        phases[:, 6] *= 1 - shear[present].min() / shear[present].max()
    precision = np.dtype("f4" if tolerance >= _SINGLE_TOLERANCE and contrast <= _SINGLE_CONTRAST else "f8")
    check_room(labels.shape, precision=precision.itemsize)
    warning = discontinuity(solid[labels])
    # The mean phase is the reference, with a little more so that it is a solid even if none of them is.
    mean = np.tensordot(fractions, phases, 1)
    reference = mean + 1e-3 * mean.max() * _phase(Material.isotropic(1, 1, 1))
    grid = Grid(
        labels, phases.astype(precision), reference, np.broadcast_to(sides / sides.prod() ** (1 / sides.size), 3)
    )
    stress = np.empty(labels.shape, precision)
    stiffness, cases = load_cases(grid, tolerance, max_iterations, progress, stress)

    kelvin = _tidied(stiffness * tensor.KELVIN, 10 * tolerance * NEGLIGIBLE * mean.max() if warning else 0, precision)
    stress *= 1 / (float(np.linalg.norm(kelvin[2])) or math.nan)
    error = max(case.error for case in cases)
    if warning:
        checks.warn(warning, ModelWarning)
    if error > tolerance:
        checks.warn(
            f"The volume did not converge in {max(case.iterations for case in cases)} iterations: its stiffness is too "
            f"high by about {error:.1e}, where the tolerance is {tolerance:g}. Allow more iterations.",
            ConvergenceWarning,
        )
    return Solution(
        from_kelvin(scale * kelvin, np.array(density)), fractions, cases, error <= tolerance, warning, stress
    )


def _phase(material: Material) -> Array:
    """The Voigt matrix, and under it the hourglass stiffness.

    A cube bent to a unit curvature stores E / 24, and its hourglass pattern has an amplitude of 2.
    """
    phase, bulk, shear = np.zeros((7, 6)), material.bulk, material.shear
    phase[:6] = material.stiffness
    phase[6, 0] = _HOURGLASS * 9 * bulk * shear / (3 * bulk + shear) / 48 if shear > 0 else 0
    return phase


def _tidied(kelvin: Array, floor: float, precision: np.dtype[Any]) -> Array:
    """Without stiffnesses below `floor`, and with the symmetry that only rounding hides."""
    values, vectors = np.linalg.eigh(kelvin)
    kelvin = (vectors * np.where(values > floor, values, 0)) @ vectors.T
    for symmetry in tensor.SYMMETRIES[:2]:
        nearest = tensor.project(kelvin, symmetry)
        if abs(kelvin - nearest).max() <= 10 * np.finfo(precision).eps * values[-1]:
            return nearest
    return kelvin
