"""A log as a stack of layers, and its depths as times."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mudrock import checks
from mudrock.checks import Array
from mudrock.elastic.material import Material, checked
from mudrock.elastic.part import Part
from mudrock.errors import InputError
from mudrock.models.averages.layers import backus

_AT_THE_DATUM = 1.5
"""The velocity in km/s from which that of unlogged rock is taken to rise."""
_THINNEST = 0.5


class Layers(NamedTuple):
    """The Backus average of each layer, and the depths of their tops and of the last one's base."""

    material: Material
    edges: Array


def checked_depth(depth: ArrayLike, *logs: Array) -> Array:
    """The depths of a log that has no gaps and runs downwards."""
    depth = checks.finite("depth", depth)
    if depth.ndim != 1 or depth.size < 2 or any(np.shape(log) != depth.shape for log in logs):
        raise InputError("A log needs two or more depths, and a sample at each.")
    if not (np.diff(depth) > 0).all():
        raise InputError("The depths must increase from each sample to the next.")
    if (gaps := np.flatnonzero(np.isnan(sum(logs)))).size:
        raise InputError(f"The log has a gap at {depth[gaps[0]]:g} m. Fill its gaps, or leave those samples out.")
    return depth


def _edges(depth: Array) -> Array:
    """Each sample reaches halfway to its neighbours."""
    return np.concatenate([depth[:1], (depth[1:] + depth[:-1]) / 2, depth[-1:]])


def two_way_time(depth: ArrayLike, vp: ArrayLike, checkshots: tuple[ArrayLike, ArrayLike] | None = None) -> Array:
    """The two-way time in ms at each vertical depth in m, from the log's velocity in km/s.

    `checkshots` are depths from the same datum, and two-way times. The result passes through them, and follows the
    log between and beyond. Without them, the velocity above the log is taken to rise evenly from 1.5 km/s at depth 0,
    which may be some tenths of a second out.
    """
    vp = checks.positive("vp", vp)
    depth = checked_depth(depth, vp)
    sonic = np.concatenate([[0], np.cumsum(np.diff(depth) * (1 / vp[1:] + 1 / vp[:-1]))])
    if checkshots is None:
        first = 1 / np.mean(1 / vp[depth <= depth[0] + 50])
        return sonic + 2 * max(depth[0], 0) * np.mean(1 / np.linspace(_AT_THE_DATUM, first, 1000))
    levels, times = (checks.finite("checkshots", each) for each in checkshots)
    levels = checked_depth(levels, times)
    if not (np.diff(times) > 0).all():
        raise InputError(
            f"The checkshots' times must increase with depth, but fall below {levels[:-1][np.diff(times) <= 0][0]:g} m."
        )
    top, base = max(levels[0], depth[0]), min(levels[-1], depth[-1])
    if top > base:
        raise InputError(
            f"The checkshots run from {levels[0]:g} to {levels[-1]:g} m and the log from {depth[0]:g} to "
            f"{depth[-1]:g} m, so they do not meet. A deviated well needs its survey."
        )
    inner = levels[(levels >= top) & (levels <= base)]
    # An end of the log that lies between two checkshots is fixed by them only if the log holds no two of its own.
    knots = inner if inner.size > 1 else np.unique([top, *inner, base])
    at_knots = np.interp(knots, depth, sonic)
    return sonic + np.interp(sonic, at_knots, np.interp(knots, levels, times) - at_knots)


def layered(material: Material, depth: ArrayLike, thickness: float) -> Layers:
    """The log cut at its sharpest changes, until no layer of two or more samples is thicker than `thickness`.

    Unlike a moving average, this leaves a sharp boundary sharp, so that it keeps its exact coefficient. No layer
    is much under half of `thickness`: the interfaces of a lone streak would go critical, where the streak does not.
    """
    logs = [checked("material", material).c33, material.c44, material.density, material.c11, material.c13]
    edges = _edges(checked_depth(depth, *logs))
    if np.isnan(thickness := float(checks.positive("thickness", thickness))):
        raise InputError("The thickness of the layers is not a number.")
    weights = np.diff(edges)
    # Each constant over the size of its kind, so that a cut parts whichever changes most.
    scaled = np.column_stack(
        [log / np.mean(size) for log, size in zip(logs, [logs[0], logs[0] / 2, logs[2], logs[0], logs[0]], strict=True)]
    )
    totals = np.vstack([np.zeros(len(logs)), np.cumsum(scaled * weights[:, None], axis=0)])
    cuts, pending = [len(weights)], [(0, len(weights))]
    while pending:
        first, last = pending.pop()
        if last - first < 2 or edges[last] - edges[first] <= thickness:
            cuts.append(first)
            continue
        above, below = edges[first + 1 : last] - edges[first], edges[last] - edges[first + 1 : last]
        inner = totals[first + 1 : last]
        contrast = (inner - totals[first]) / above[:, None] - (totals[last] - inner) / below[:, None]
        thinner = np.minimum(above, below)
        allowed = thinner >= min(_THINNEST * thickness, thinner.max())
        cut = first + 1 + int(np.argmax(allowed * above * below * ((contrast**2).sum(axis=1) + 1e-12)))
        pending += [(first, cut), (cut, last)]
    bounds = np.sort(cuts)
    return Layers(averaged(material, edges, edges[bounds[:-1]], edges[bounds[1:]]), edges[bounds])


def shared_cuts(before: Material, after: Material, depth: Array, thickness: float) -> Array:
    """The edges of the layers of a log, for the same log after a change such as a new fluid.

    Cut on its own, the changed log would get other layers, and its gather would differ where the rock does not. A cut
    is added where the change begins or ends, if the change there exceeds the contrast that the cut would uncover.
    """
    edges, cuts = _edges(depth), layered(before, depth, thickness).edges
    impedance = np.log(before.p_impedance)
    change = np.abs(np.log(after.p_impedance) - impedance) + np.abs(after.vs / before.vs - 1)
    changed = np.flatnonzero(change > 1e-9)
    for row in (changed[0], changed[-1] + 1) if changed.size else ():
        if edges[row] not in cuts:
            first, last = np.searchsorted(edges, cuts[np.searchsorted(cuts, edges[row]) + np.array([-1, 0])])
            steps = [abs(log[first:row].mean() - log[row:last].mean()) for log in (change, impedance)]
            cuts = np.union1d(cuts, edges[row : row + 1]) if steps[0] > steps[1] else cuts
    return cuts


def layered_at(material: Material, depth: Array, cuts: Array) -> Layers:
    """The log in layers with these edges. Several logs at the same depths may be given as the rows of `material`."""
    edges, count = _edges(depth), math.prod(material.shape[:-1])
    if not material.shape[:-1]:
        return Layers(averaged(material, edges, cuts[:-1], cuts[1:]), cuts)
    # End to end, they are one log.
    offsets = np.ptp(edges) * np.arange(count)[:, None]
    joined = np.append(edges[:-1] + offsets, edges[-1] + offsets[-1])
    places = np.searchsorted(edges, cuts) + len(depth) * np.arange(count)[:, None]
    chain = material[np.divmod(np.arange(count * len(depth)), len(depth))]
    stack = averaged(chain, joined, joined[places[:, :-1]].ravel(), joined[places[:, 1:]].ravel())
    return Layers(stack[np.arange(count * (len(cuts) - 1)).reshape(count, -1)], cuts)


def averaged(material: Material, edges: Array, tops: Array, bases: Array) -> Material:
    """The Backus average between each top and base, of samples that lie between these edges."""
    first = np.clip(np.searchsorted(edges, tops, side="right") - 1, 0, len(edges) - 2)
    counts = np.clip(np.searchsorted(edges, bases), first + 1, len(edges) - 1) - first
    # The samples of all the layers in one row, since one layer of a horizontal well may hold most of them.
    rows = np.repeat(first, counts) + _places_in_runs(counts)
    inside = np.diff(np.clip([edges[rows], edges[rows + 1]], np.repeat(tops, counts), np.repeat(bases, counts)), axis=0)
    stack, thickness = material[rows], inside[0]
    # An average of averages is the average of all, so neighbours in a layer are paired until one is left.
    while True:
        places = _places_in_runs(counts)
        upper = np.flatnonzero(places % 2 == 0)
        has_pair = (places + 1 < np.repeat(counts, counts))[upper]
        both = thickness[upper] + has_pair * thickness[upper + has_pair]
        share = thickness[upper] / both
        stack = backus([Part(stack[upper], share), Part(stack[upper + has_pair], 1 - share)])
        thickness, counts = both, (counts + 1) // 2
        if counts.max() == 1:
            return stack


def _places_in_runs(counts: NDArray[np.intp]) -> NDArray[np.intp]:
    """0, 1, 2 and so on, starting anew in each run of these lengths."""
    return np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)


def either_side(material: Material, depth: Array, levels: Array, reach: float) -> tuple[Material, Material]:
    """The Backus averages over `reach` above, and below, each of these depths within the log."""
    edges = _edges(depth)
    return averaged(material, edges, levels - reach, levels), averaged(material, edges, levels, levels + reach)


def isotropic(material: Material) -> Material:
    """The isotropic material of the same vertical velocities."""
    return Material.from_velocities(material.vp, material.vs, material.density)
