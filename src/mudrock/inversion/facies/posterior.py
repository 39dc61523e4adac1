"""Bayes' rule over a list of rocks, tabulated on a grid of the two attributes so that a sample costs one look-up."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mudrock.checks import Array
from mudrock.inversion.facies.prior import PROPERTIES, Facies

BANDED = tuple(f"{name}_model{end}" for name in PROPERTIES for end in ("", "_p10", "_p90"))
REACH = 2500.0
"""How far in m above and below its rocks a calibration is used."""
_DEPTH_STEP = 250.0  # m between the depths at which the posterior is tabulated
_NEARBY = 500.0  # m: within its facies, a rock this much further from the sample's depth counts 1/e as much
_TREND_ERROR = np.array([0.08, 0.04])  # standard errors of the attributes' logarithms, per km beyond the rocks
_FARTHEST = 4.0  # standard errors from the nearest rock, beyond which a sample is unexplained
_NODES_AN_ERROR, _MOST_NODES = 4, 200
_EDGES = np.linspace(0, 1, 201)
_QUANTILES = (0.5, 0.1, 0.9)
_BLOCK = 8192  # samples whose outputs fit in the processor's cache


class Rocks(NamedTuple):
    """The prior, with a row for each rock.

    `attributes` are the logarithms of P impedance and of Vp/Vs. `depth` is in m below sea level, or NaN. `trends` are
    the changes per km in the logarithm of porosity and in the two attributes.
    """

    weight: Array
    facies: NDArray[np.intp]
    properties: Array
    attributes: Array
    depth: Array
    trends: Array


class _Grid(NamedTuple):
    """Every output at each node, and last the logarithm of how near the rocks are, which is negative if too far."""

    start: Array
    step: Array
    table: NDArray[np.float32]

    def at(self, attributes: Array) -> NDArray[np.float32]:
        """Bilinear interpolation. The nodes on the rim are far from every rock, and stand for all beyond them."""
        shape = np.array(self.table.shape[:2])
        place = np.clip((attributes - self.start) / self.step, 0, shape - 1.001)
        node = place.astype(np.intp)
        across, up = (place - node).astype(np.float32).T
        flat, first = self.table.reshape(shape.prod(), -1), node[:, 0] * shape[1] + node[:, 1]
        corners = ((0, (1 - across) * (1 - up)), (1, (1 - across) * up), (shape[1], across * (1 - up)))
        result = flat.take(first + shape[1] + 1, axis=0) * (across * up)[:, None]
        for offset, weight in corners:
            result += flat.take(first + offset, axis=0) * weight[:, None]
        return result


@dataclass
class Posterior:
    """The rocks, and the Gaussian errors with which their attributes are seen.

    `error` holds the standard errors of the logarithms of P impedance and of Vp/Vs. `blur` holds those of the rocks'
    own properties, which smooth the percentiles.
    """

    facies: tuple[Facies, ...]
    rocks: Rocks
    error: Array
    blur: Array
    _grids: dict[int | None, _Grid] = field(default_factory=dict, repr=False, compare=False)

    @property
    def outputs(self) -> list[str]:
        """The names of the columns of `at`."""
        return [*BANDED, *(f"p_{each.name}" for each in self.facies)]

    @property
    def depths(self) -> tuple[float, float]:
        """The least and the greatest depth of the rocks. They are NaN if no rock has one."""
        known = self.rocks.depth[~np.isnan(self.rocks.depth)]
        return (float(known.min()), float(known.max())) if known.size else (np.nan, np.nan)

    def beyond(self, depth: Array) -> Array:
        """How far in m each depth lies above or below all the rocks."""
        top, base = self.depths
        return np.fmax(np.fmax(top - depth, depth - base), 0)

    def at(self, attributes: Array, depth: Array | None = None) -> NDArray[np.float32]:
        """A row of `outputs` for each row of attributes. It is NaN if one is missing, or if no rock explains them."""
        result = np.full((len(self.outputs), len(attributes)), np.nan, np.float32)
        usable = np.isfinite(attributes[:, 0] + attributes[:, 1])
        groups: list[tuple[int | None, Any]] = [(None, usable)]
        if depth is not None and not np.isnan(self.depths[0]):
            level = depth / _DEPTH_STEP
            above = np.floor(level)
            placed = usable & ~np.isnan(depth) & (self.beyond(depth) <= REACH)
            groups = [(None, usable & np.isnan(depth))]
            if placed.any():
                numbers = range(int(above[placed].min()), int(above[placed].max()) + 1)
                groups += [(number, placed & (above == number)) for number in numbers]
        for number, chosen in groups:
            members = np.flatnonzero(chosen)
            for rows in (members[start : start + _BLOCK] for start in range(0, members.size, _BLOCK)):
                seen = attributes[rows]
                values = self.grid(number).at(seen)
                if number is not None:
                    share = (level[rows] - number).astype(np.float32)
                    values += (self.grid(number + 1).at(seen) - values) * share[:, None]
                values[values[:, -1] < 0] = np.nan
                result[:, rows] = np.clip(values[:, :-1], 0, 1).round(5).T  # so that a mean of ones is 1
        return result.T

    def grid(self, number: int | None) -> _Grid:
        """The table at the depth of this number or, for None, with every rock at its own depth."""
        if number not in self._grids:
            if number is None:
                self._grids[number] = _tabulate(self.rocks, len(self.facies), self.error, self.blur)
            else:
                depth = number * _DEPTH_STEP
                error = np.hypot(self.error, _TREND_ERROR * self.beyond(np.array(depth)) / 1000)
                self._grids[number] = _tabulate(_moved(self.rocks, depth), len(self.facies), error, self.blur)
        return self._grids[number]

    def tabulate_depths(self) -> None:
        """Make the table for every depth within reach, so that workers need not each do so."""
        if not np.isnan(self.depths[0]):
            top, base = (np.array(self.depths) + np.array([-REACH, REACH])) // _DEPTH_STEP
            for number in range(int(top), int(base) + 2):
                self.grid(number)


def _moved(rocks: Rocks, depth: float) -> Rocks:
    """The rocks as their trends have them at one depth. Each facies keeps its share."""
    distance = np.nan_to_num(depth - rocks.depth)
    change = rocks.trends * distance[:, None] / 1000
    properties = rocks.properties.copy()
    properties[:, 0] = np.minimum(properties[:, 0] * np.exp(change[:, 0]), 1)
    weight = rocks.weight * np.exp(-np.abs(distance) / _NEARBY)
    weight *= np.bincount(rocks.facies, rocks.weight)[rocks.facies] / np.bincount(rocks.facies, weight)[rocks.facies]
    return rocks._replace(weight=weight, properties=properties, attributes=rocks.attributes + change[:, 1:])


def _tabulate(rocks: Rocks, count: int, error: Array, blur: Array) -> _Grid:
    """The likelihood is a product of one factor for each attribute, so a sum over rocks is a product of matrices."""
    from scipy.special import ndtr

    margin = (_FARTHEST + 2) * error
    start, stop = rocks.attributes.min(axis=0) - margin, rocks.attributes.max(axis=0) + margin
    shape = np.minimum(np.ceil((stop - start) / error * _NODES_AN_ERROR), _MOST_NODES).astype(int)
    step = (stop - start) / (shape - 1)
    error = np.maximum(error, step / 2)  # A narrower likelihood would fall between the nodes.
    nodes = [start[axis] + step[axis] * np.arange(shape[axis]) for axis in (0, 1)]
    squares = [((nodes[axis] - rocks.attributes[:, axis, None]) / error[axis]) ** 2 for axis in (0, 1)]
    across, up = (np.exp(-np.minimum(each, 400) / 2) for each in squares)
    nearness = np.log(across.T @ up).ravel() + _FARTHEST**2 / 2
    across *= rocks.weight[:, None]
    total = (across.T @ up).ravel()

    def shares(labels: NDArray[np.intp], wanted: Any) -> Array:
        """The posterior probability of each label, as a column."""
        return np.transpose([(across[labels == each].T @ up[labels == each]).ravel() / total for each in wanted])

    columns = []
    for values, width in zip(rocks.properties.T, blur, strict=True):
        bins = np.rint(values * (len(_EDGES) - 1)).astype(np.intp)
        filled = np.unique(bins)
        below = (shares(bins, filled) @ ndtr((_EDGES - _EDGES[filled, None]) / width)).astype(np.float32)
        columns += [_percentile(below, share) for share in _QUANTILES]
    table = np.column_stack([*columns, shares(rocks.facies, range(count)), nearness])
    return _Grid(start, step, table.astype(np.float32).reshape(*shape, -1))


def _percentile(below: NDArray[Any], share: float) -> Array:
    """Where each row of probabilities, of lying below `_EDGES`, reaches a share. What lies outside is at 0 or 1."""
    after = np.clip(np.count_nonzero(below < share, axis=1), 1, len(_EDGES) - 1)
    low, high = (below[np.arange(len(below)), index] for index in (after - 1, after))
    return _EDGES[after - 1] + _EDGES[1] * np.clip((share - low) / np.maximum(high - low, 1e-9), 0, 1)
