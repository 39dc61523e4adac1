"""A scan solved from its voxels, beside the bounds and inclusion models, and whether it is large enough."""

import warnings
from collections.abc import Mapping
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mudrock.checks import Array
from mudrock.elastic.material import Material
from mudrock.errors import ModelWarning
from mudrock.fabric import equivalents
from mudrock.fabric.imaging.bodies import checked_spacing
from mudrock.fabric.imaging.measurement import Pores, measure_pores
from mudrock.models.voxels.field import Labels, Solution, prepared, solve
from mudrock.models.voxels.solving import Progress

_SMALLEST_SPLIT = 8  # voxels along each side
REPRESENTATIVE = 0.05
"""The largest standard error of a modulus, as a share of it, at which a volume counts as representative."""


class VoxelStudy(NamedTuple):
    """A solved volume.

    `scan` holds its labels as slices, rows and columns. `labels` has the axes x1, x2 and x3 and is coarsened, but not
    mirrored. `sides` are the scan's, along those axes.
    """

    scan: Labels
    labels: Labels
    phases: Mapping[str, Material]
    sides: Array
    mirror: bool
    solution: Solution
    mixture: equivalents.Mixture | None
    match: equivalents.Match | None
    bounds: Mapping[str, Material]


class MeasuredPores(NamedTuple):
    """The pores of a scan as ellipsoids, and the inclusion `models` of them by name: none if there is no pore."""

    pores: Pores
    models: Mapping[str, Material]


class Eighths(NamedTuple):
    """The eighths of a volume, each solved alone, with a row of bulk and shear `moduli` for each.

    `scatter` is the relative standard error of the whole volume's moduli, and `shift` how far the mean of the eighths
    lies from them. Both are NaN if the whole lacks a modulus.
    """

    solutions: list[Solution]
    moduli: Array
    scatter: float
    shift: float


def study_volume(
    scan: Labels, phases: Mapping[str, Material], pixel_size: ArrayLike, *, mirror: bool, coarsen: int, **options: Any
) -> VoxelStudy:
    """Solve a scan in the frame of `mudrock pores`: x1 to the right, x2 up the picture, x3 with the slices."""
    materials, sides = list(phases.values()), checked_spacing(pixel_size, 3)[::-1]
    labels = prepared(scan[:, ::-1].T, len(materials), coarsen=coarsen)
    whole = prepared(labels, len(materials), mirror=True) if mirror else labels
    solution = solve(whole, materials, voxel_size=sides, **options)
    mixture = equivalents.as_mixture(materials, solution.fractions)
    match = mixture and equivalents.matching_dem(solution.material, mixture)
    bounds = equivalents.bounds(materials, solution.fractions)
    return VoxelStudy(scan, labels, phases, sides, mirror, solution, mixture, match, bounds)


def measured_pores(study: VoxelStudy) -> MeasuredPores | None:
    """None unless the volume has both pores and solid."""
    if study.mixture is None:
        return None
    space = np.array([material.shear == 0 for material in study.phases.values()])[study.scan]
    pores = measure_pores(space, pixel_size=study.sides)
    models = equivalents.inclusion_models(study.mixture, pores.population()) if len(pores.content) else {}
    return MeasuredPores(pores, models)


def solve_eighths(study: VoxelStudy, progress: Progress) -> Eighths | None:
    """None if the volume is too small to split."""
    if min(study.labels.shape) < _SMALLEST_SPLIT:
        return None
    materials, solutions = list(study.phases.values()), []
    for box in product(*((slice(size // 2), slice(size // 2, None)) for size in study.labels.shape)):
        labels = prepared(study.labels[box], len(materials), mirror=study.mirror)
        with warnings.catch_warnings(action="ignore", category=ModelWarning):
            solution = solve(labels, materials, voxel_size=study.sides, tolerance=1e-3)
        solutions.append(solution._replace(concentration=np.empty(0)))
        progress(len(solutions), 8)
    moduli = np.array([[each.material.bulk, each.material.shear] for each in solutions])
    whole = np.array([study.solution.material.bulk, study.solution.material.shear])
    if not whole.all():
        return Eighths(solutions, moduli, np.nan, np.nan)
    scatter = moduli.std(axis=0, ddof=1) / 8**0.5 / whole
    return Eighths(solutions, moduli, scatter.max(), abs(moduli.mean(axis=0) / whole - 1).max())
