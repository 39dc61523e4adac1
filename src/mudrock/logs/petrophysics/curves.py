"""A well's curves as arrays of one length, and windows of depth along them."""

from collections.abc import Callable
from functools import reduce

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mudrock import checks
from mudrock.checks import Array
from mudrock.errors import InputError

_CELLS = 16  # to a standard deviation


def curves(**given: ArrayLike) -> list[Array]:
    """The curves of one well, each with a value in every row. A single number stands for all the rows."""
    arrays = [checks.finite(name, values) for name, values in given.items()]
    shape = checks.common_shape("The curves", *(array.shape for array in arrays))
    if len(shape) > 1:
        raise InputError(f"The curves have shape {shape}, but a well's curve has one axis. Take one well at a time.")
    return [np.broadcast_to(array, shape or (1,)) for array in arrays]


def plausible(values: Array, low: float, high: float) -> Array:
    """A curve with gaps in place of what no tool can read in a rock."""
    return np.where((values >= low) & (values <= high), values, np.nan)


def downhole(depth: Array, values: Array) -> NDArray[np.intp]:
    """The rows that have both a depth and a value, from the top down."""
    rows = np.flatnonzero(~np.isnan(depth + values))
    return rows[np.argsort(depth[rows], kind="stable")]


def rows_within(depth: Array, distance: float) -> int:
    """How many steps of these ascending depths make up a distance."""
    steps = np.diff(depth)
    steps = steps[steps > 0]
    return min(round(distance / float(np.median(steps))), len(depth)) if steps.size else 0


def filtered(depth: Array, values: Array, length: float, window: Callable[..., Array]) -> Array:
    """One of SciPy's filters along a curve, over `length` metres and at least three rows. Gaps stay gaps."""
    rows, result = downhole(depth, values), values.copy()
    if rows.size:
        result[rows] = window(values[rows], size=2 * max(rows_within(depth[rows], length / 2), 1) + 1, mode="nearest")
    return result


def over_beds(depth: Array, values: Array, length: float, window: Callable[..., Array]) -> Array:
    """The same, but that rows much further apart than `length` are separate beds, and are left as they are."""
    return filtered(depth, values, length, window) if rows_within(depth[downhole(depth, values)], length) else values


def local_mean(depth: Array, values: Array, length: float, weights: ArrayLike = 1) -> Array:
    """The mean around each row, under a Gaussian of `length` metres' deviation. NaN where no value is within reach.

    Rows are gathered on an even grid of depth, so uneven steps and missing stretches count for what they are.
    """
    from scipy.ndimage import gaussian_filter1d

    rows, result = downhole(depth, np.zeros(depth.shape)), values.copy()
    if rows.size:
        # Closing up what is out of reach anyway keeps the grid short, whatever the depths.
        place = np.cumsum(np.minimum(np.diff(depth[rows], prepend=depth[rows[0]]) / length, 6)) * _CELLS
        cell, weight = np.rint(place).astype(int), np.where(np.isnan(values), 0, weights)[rows]
        total, count = (
            gaussian_filter1d(np.bincount(cell, terms), _CELLS, mode="constant")[cell]
            for terms in (weight * np.nan_to_num(values[rows]), weight)
        )
        result[rows] = total / np.where(count > 0, count, np.nan)
    return result


def ramp(values: ArrayLike, start: float, end: float) -> Array:
    """0 at `start` and 1 at `end`, straight between them and level beyond."""
    return np.clip((np.asarray(values) - start) / (end - start), 0, 1)


def first_known(*choices: ArrayLike) -> Array:
    """In each row, the first of these that is not missing."""
    return reduce(lambda found, other: np.where(np.isnan(found), other, found), map(np.asarray, choices))


def mean_known(*estimates: Array) -> Array:
    """In each row, the mean of those that are not missing."""
    count = sum(~np.isnan(estimate) for estimate in estimates)
    return sum(map(np.nan_to_num, estimates)) / np.where(count > 0, count, np.nan)
