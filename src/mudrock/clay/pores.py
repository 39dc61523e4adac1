"""The pore shapes of a compacting clay, by DEM (Moyano et al. 2012)."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mudrock import checks, models
from mudrock.checks import Array, Mask
from mudrock.elastic import Material, Part
from mudrock.elastic.material import checked, isotropic_moduli
from mudrock.lab.series import Series, complete_rows, fractions, one_material

# Table 2: the share of the pore space at each aspect ratio, from the stiffest distribution to the softest.
ASPECT_RATIOS = (1, 0.1, 0.01, 0.001)
DISTRIBUTIONS = (
    (0.80, 0.15, 0.05, 0),
    (0.60, 0.30, 0.10, 0),
    (0.40, 0.40, 0.20, 0),
    (0.20, 0.50, 0.30, 0),
    (0.10, 0.50, 0.40, 0),
    (0, 0.50, 0.50, 0),
    (0, 0.40, 0.60, 0),
    (0, 0.40, 0.58, 0.02),
    (0, 0.40, 0.55, 0.05),
)
_NUMBERS = np.arange(1.0, len(DISTRIBUTIONS) + 1)
_THINNEST = 1e-4


def _solve(
    falling: Callable[[Array], Array],
    target: Array,
    low: float,
    high: float,
    shape: tuple[int, ...],
    halvings: int = 30,
) -> Array:
    """Where a falling function meets `target` in each sample, by bisection; NaN if it does not from `low` to `high`."""
    left, right = np.full(shape, float(low)), np.full(shape, float(high))
    found = (falling(left) >= target * (1 - 1e-9)) & (falling(right) <= target * (1 + 1e-9))
    for _ in range(halvings):
        middle = (left + right) / 2
        above = falling(middle) > target
        left, right = np.where(above, middle, left), np.where(above, right, middle)
    return np.where(found, (left + right) / 2, np.nan)[()]


def pore_distribution(mineral: Material, fluid: Material, porosity: ArrayLike, distribution: ArrayLike) -> Material:
    """DEM with one of the nine distributions of pore shape in Table 2 of Moyano et al. (2012).

    `distribution` runs from 1 (mostly spheres) to 9 (cracks); between whole numbers the shares are interpolated.
    """
    number, pores = checks.within("distribution", distribution, 1, 9), checks.fraction("porosity", porosity)
    checks.common_shape("porosity and distribution", pores.shape, number.shape)
    parts = [
        Part(fluid, pores * np.interp(number, _NUMBERS, share), aspect_ratio=ratio)
        for ratio, share in zip(ASPECT_RATIOS, np.transpose(DISTRIBUTIONS), strict=True)
    ]
    return models.dem(mineral, parts)


class Stiffening(NamedTuple):
    """For each candidate mineral, of shape `(minerals…, 2)` with bulk modulus first and shear modulus second.

    `spanned` is the share of the readings that lie between distributions 1 and 9. `trend` is how many distributions
    stiffer the pore space gets over the test, by a line through those readings. `admissible`, of shape
    `(minerals…)`, holds where both moduli are spanned well enough and neither trend is negative.
    """

    spanned: Array
    trend: Array
    admissible: Mask


def stiffening(
    minerals: Material, fluid: Material, porosity: Series, measured: Material, *, spanned: float = 0.75
) -> Stiffening:
    """Which mineral moduli let compaction stiffen the pore space (Moyano et al. 2012, Figure 6).

    Each reading is matched with a `pore_distribution`. Load closes the thinnest pores first, so a mineral for which
    the pores would have to get thinner is too stiff, and one for which no distribution is stiff enough is too soft.

    Parameters
    ----------
    minerals
        The candidates: an array of any shape, such as a grid of bulk and shear moduli.
    porosity, measured
        The readings of one saturated test.
    spanned
        The share of the readings that the nine distributions must span. The paper judges this by eye.
    """
    isotropic_moduli("minerals", minerals)
    checked("fluid", fluid)
    one_material("fluid", fluid)
    bulk, shear = isotropic_moduli("measured", measured)
    pores, *moduli = complete_rows(3, porosity=fractions("porosity", porosity), bulk=bulk, shear=shear)
    host, shape = minerals[..., None, None], (*minerals.shape, 2, pores.size)

    def modulus(number: Array) -> Array:
        rock = pore_distribution(host, fluid, pores, number)
        return np.stack([rock.bulk[..., 0, :], rock.shear[..., 1, :]], axis=-2)

    numbers = _solve(modulus, np.array(moduli), 1, 9, shape, halvings=14)
    known = ~np.isnan(numbers)
    with np.errstate(invalid="ignore", divide="ignore"):
        offset = known * (pores - np.sum(known * pores, -1, keepdims=True) / known.sum(-1, keepdims=True))
        slope = np.sum(offset * np.nan_to_num(numbers), -1) / np.sum(offset**2, -1)
    trend = np.where(known.sum(-1) > 1, slope * np.ptp(pores), np.nan)
    share = known.mean(axis=-1)
    return Stiffening(share, trend, np.all((share >= checks.fraction("spanned", spanned)) & (trend >= -1e-3), axis=-1))


class PoreShapes(NamedTuple):
    """The aspect ratio that explains the bulk modulus, and the one that explains the shear modulus."""

    bulk: Array
    shear: Array


def single_pore_shapes(
    mineral: Material,
    fluid: Material,
    porosity: ArrayLike,
    measured: Material,
    *,
    critical_porosity: ArrayLike | None = None,
    critical_phase: Material | None = None,
) -> PoreShapes:
    """The one oblate pore shape for which `dem` gives each measured modulus (Moyano et al. 2012, Figures 7 and 8).

    Two different answers mean that one shape does not describe the pores. NaN, with a warning, where no aspect ratio
    from 0.0001 to 1 gives the modulus.
    """
    pores, targets = checks.fraction("porosity", porosity), isotropic_moduli("measured", measured)

    def rock(thinness: Array) -> Material:
        parts = [Part(fluid, pores, aspect_ratio=np.exp(-thinness))]
        return models.dem(mineral, parts, critical_porosity=critical_porosity, critical_phase=critical_phase)

    spheres = checked("The rock", rock(np.zeros(())))
    shape = checks.common_shape("The samples and the measurements", spheres.shape, measured.shape)

    def ratio(name: str, target: Array) -> Array:
        found = np.exp(-_solve(lambda thinness: getattr(rock(thinness), name), target, 0, -np.log(_THINNEST), shape))
        # Without pores every shape fits, and so does every thin one if there is no shear left.
        found = np.where((pores == 0) | (target == 0), np.nan, found)[()]
        checks.no_result(
            np.isnan(found) & ~np.isnan(spheres.bulk + target), f"no one pore shape gives the {name} modulus"
        )
        return found

    return PoreShapes(ratio("bulk", targets[0]), ratio("shear", targets[1]))


class Paths(NamedTuple):
    """The same mixture, built from either end."""

    direct: Material
    reverse: Material


def dem_paths(stiff: Material, soft: Material, soft_fraction: ArrayLike, aspect_ratio: ArrayLike = 1) -> Paths:
    """DEM with soft inclusions in the stiff material, and the reverse (Moyano et al. 2012, Figure 2).

    The host stays connected. So `aspect_ratio` is the shape of the pores on the direct path, and of the grains on the
    reverse one.
    """
    share = checks.fraction("soft_fraction", soft_fraction)
    return Paths(
        models.dem(stiff, [Part(soft, share, aspect_ratio)]), models.dem(soft, [Part(stiff, 1 - share, aspect_ratio)])
    )


def percolation_porosity(
    mineral: Material, fluid: Material, aspect_ratio: ArrayLike, *, threshold: ArrayLike = 0.01
) -> Array:
    """The porosity at which pores of one shape have as good as cut the frame apart (Moyano et al. 2012, Figure 3).

    DEM's shear modulus reaches zero only at a porosity of 1. This is where it has fallen to `threshold` times the
    mineral's, which is where it vanishes from a plot.
    """
    left = checks.within("threshold", threshold, 1e-12, 1)
    target = left * checks.positive("the mineral's shear modulus", isotropic_moduli("mineral", mineral)[1])
    ratio = checks.positive("aspect_ratio", aspect_ratio)
    start = models.dem(mineral, [Part(checked("fluid", fluid), 0.5, ratio)])
    shape = checks.common_shape("The materials, aspect_ratio and threshold", start.shape, target.shape)
    found = _solve(lambda pores: models.dem(mineral, [Part(fluid, pores, ratio)]).shear, target, 0, 1, shape)
    checks.no_result(np.isnan(found) & ~np.isnan(start.shear + target), "the pore fill itself is too stiff in shear")
    return found
