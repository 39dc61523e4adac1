"""The logs of a well's shales, averaged into beds and smoothed.

Every average is weighted by metres of rock and tapers with distance. So the result does not depend on the sampling
step, and changes gradually when the depths shift or a row is added.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mudrock.checks import Array, Mask
from mudrock.logs.petrophysics.curves import ramp
from mudrock.logs.pressure.constants import TUNING


class Samples(NamedTuple):
    """A log at ascending, distinct depths, and the thickness of rock in m that each value stands for."""

    depth: Array
    values: Array
    thickness: Array

    def near(self, centre: float, reach: float) -> tuple[slice, Array]:
        """The samples within `reach` of a depth, and their thicknesses tapered to zero at that distance."""
        rows = slice(*np.searchsorted(self.depth, (centre - reach, centre + reach)))
        return rows, self.thickness[rows] * np.maximum(1 - np.abs(self.depth[rows] - centre) / reach, 0)

    def nodes(self) -> Array:
        """The multiples of the bed spacing that have a sample less than one spacing away."""
        place = np.round(self.depth / TUNING.bed, 6)
        return TUNING.bed * np.union1d(np.floor(place), np.ceil(place))

    def level(self, centres: Array, reach: float, ranks: tuple[float, float]) -> Array:
        """Around each centre, the mean of the values between two quantiles. It is steadier than one quantile."""
        found = []
        for centre in centres:
            rows, weight = self.near(centre, reach)
            order = np.argsort(self.values[rows])
            within = np.diff(np.clip(np.r_[0, np.cumsum(weight[order])] / weight.sum(), *ranks))
            found.append(within @ self.values[rows][order] / within.sum())
        return np.array(found)


def samples(depth: Array, values: Array, chosen: Mask | bool = True) -> Samples:
    """The `chosen` rows that have a value. Rows at one depth are averaged."""
    from scipy.ndimage import median_filter

    known = ~np.isnan(depth)
    depths, index = np.unique(depth[known], return_inverse=True)
    # The running median keeps a row beside a gap from standing for the gap.
    steps = median_filter(np.gradient(depths), 5, mode="mirror") if depths.size > 1 else np.ones(depths.size)
    used = (chosen & ~np.isnan(values))[known]
    count, total = (np.bincount(index[used], terms, depths.size) for terms in (None, values[known][used]))
    kept = count > 0
    return Samples(depths[kept], total[kept] / count[kept], np.minimum(steps, TUNING.formation)[kept])


class Beds(NamedTuple):
    """Overlapping beds from the top down: the mean depth of each one's shale, its thickness, and its mean log."""

    depth: Array
    thickness: Array
    values: Array

    @property
    def span(self) -> Array:
        """The metres of hole that each bed counts for: the whole spacing, unless it has little shale."""
        return TUNING.bed * ramp(self.thickness, 0, TUNING.full_bed)

    def first(self, thickness: float) -> Array:
        """How much of each bed lies in the shallowest `thickness` metres of shale."""
        return np.diff(np.minimum(np.r_[0, np.cumsum(self.thickness)], thickness))

    @property
    def top(self) -> float:
        """The depth at which the shale begins. One stray row hardly moves it."""
        return float(np.average(self.depth, weights=self.first(TUNING.edge_shale)))

    @property
    def base(self) -> float:
        """The depth at which the shale ends."""
        return Beds(*(each[::-1] for each in self)).top


def beds(log: Samples) -> Beds:
    """Each sample is shared between the two nearest beds, by its distance from them."""
    found = []
    for node in log.nodes():
        rows, weight = log.near(node, TUNING.bed)
        found.append((weight @ log.depth[rows] / weight.sum(), weight.sum(), weight @ log.values[rows] / weight.sum()))
    return Beds(*np.reshape(found, (-1, 3)).T)


def smoothed(log: Samples, at: Array) -> Array:
    """The logarithm of a log `at` some depths, from a straight line through the beds around each.

    Rows are first clipped to near the local level, which takes out stringers. The window is wider where the log is
    noisy or the shale is sparse. Beds at a very different level are left out of it, which keeps a clear step,
    unless too little shale would remain.
    """
    nodes = log.nodes()
    levels = log.level(nodes, TUNING.level_reach, TUNING.level_ranks)
    level = np.interp(log.depth, nodes, levels)
    deviation = max(np.average(np.abs(log.values - level), weights=log.thickness), TUNING.least_deviation)
    limit = TUNING.outlier * deviation
    bed = beds(log._replace(values=np.clip(log.values, level - limit, level + limit)))

    apart, reaches = bed.depth - at[:, None], np.geomspace(*TUNING.reach_limits, 8)
    held = np.array([_taper(apart / reach) @ bed.thickness for reach in reaches]).T
    wanted = TUNING.smoothed_shale * deviation / TUNING.usual_deviation
    reach = np.array([np.interp(wanted, each, reaches) for each in held])
    own = np.interp(at, nodes, levels)
    alike = _taper((levels - own[:, None]) / (TUNING.step * deviation))
    weight = bed.thickness * _taper(apart / reach[:, None])
    sparse = ramp((weight * alike).sum(axis=1, keepdims=True), wanted, 0)
    weight *= alike + sparse * (1 - alike)
    total, first, second = ((weight * apart**power).sum(axis=1) for power in range(3))
    total += 1e-6  # With no bed in reach, the result is the level.
    second += total * TUNING.slope_damping * reach**2
    terms = weight * (bed.values - own[:, None]) * (second[:, None] - first[:, None] * apart)
    return own + terms.sum(axis=1) / (total * second - first**2)


def bed_scatter(residuals: Samples) -> float:
    """The standard deviation between beds, without the noise of single rows.

    It is the covariance of different rows of one bed, to which that noise adds nothing however few the rows are.
    """
    products = pairs = 0.0
    for node in residuals.nodes():
        rows, weight = residuals.near(node, TUNING.bed)
        terms = weight * residuals.values[rows]
        products += terms.sum() ** 2 - terms @ terms
        pairs += weight.sum() ** 2 - weight @ weight
    if pairs < TUNING.bed**2:  # The rows are about as far apart as the beds.
        return float(np.sqrt(np.average(residuals.values**2, weights=residuals.thickness)))
    return float(np.sqrt(max(products / pairs, 0)))


def _taper(distance: Array) -> Array:
    """Tukey's biweight: 1 at no distance, and 0 from a distance of 1."""
    return np.maximum(1 - distance**2, 0) ** 2
