"""Sharing DEM's work among samples that differ only in the fraction added.

Such samples lie on one path from their host. The path is solved at 16 Chebyshev nodes, which a kernel takes side by
side, and the samples are read from the polynomial through them. Where its last terms are not negligible, the path is
cut into shorter pieces. The samples of a piece that holds too few to repay its nodes are solved one by one.
"""

import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np

from mudrock import checks
from mudrock.checks import Array, Mask
from mudrock.elastic.algebra import tensor
from mudrock.elastic.material import Material, assemble, constants_of
from mudrock.models.inclusions.families import Inclusions, picker

Grow = Callable[[Inclusions, Array, Array], Material]
"""DEM sample by sample, from the inclusions with their host, the fraction added and the density."""

_FEWEST_IN_CALL = {"isotropic": 4000, "vti": 500, "spread": 100, "general": 48}
"""For each kernel, about the number of samples whose time equals the fixed cost of sharing."""
_FEWEST_IN_PIECE = 48  # three for each node
_CUTS = (4, 16, 64)  # the pieces of a path, where one is not enough
_NEGLIGIBLE = 1e-7  # the last two Chebyshev terms together, as a share of the least stiffness on the piece
_STIFFNESSES = {"isotropic": 2, "vti": 5, "general": 36}
_GLANCE = 2048  # samples in which each number must repeat, before all are compared


def along_paths(grow: Grow, inclusions: Inclusions, added: Array, density: Array) -> Material:
    """What `grow` gives, to within its own error, but with each path that many samples share solved only once."""
    if added.size < _FEWEST_IN_PIECE:
        return grow(inclusions, added, density)
    numbers = inclusions.numbers()
    shape = checks.common_shape("The arguments", added.shape, *[values.shape for values in numbers])
    size = math.prod(shape)
    if size < _FEWEST_IN_CALL[inclusions.kernel] or (found := _find_paths(numbers, shape)) is None:
        return grow(inclusions, added, density)

    def solve(samples: Any, fractions: Array) -> tuple[Array, list[checks.Fault]]:
        with checks.collect_faults() as faults:
            rock = grow(inclusions.picked(picker(shape, samples)), fractions, np.zeros(()))
        constants = constants_of(rock, inclusions.symmetry)
        return constants[0].reshape(-1, 36).T if inclusions.symmetry == "general" else np.array(constants), faults

    fractions = np.broadcast_to(added, shape).reshape(-1)
    rows = np.empty((_STIFFNESSES[inclusions.symmetry], size))
    if (left := _interpolate(lambda *nodes: solve(*nodes)[0], fractions, *found, rows)).size:
        rows[:, left], faults = solve(left, fractions[left])
        for fault in faults:
            checks.no_result(np.isin(np.arange(size), left[fault.samples]).reshape(shape), fault.cause)
    constants = (rows.T.reshape(*shape, 6, 6),) if inclusions.symmetry == "general" else rows.reshape(-1, *shape)
    return assemble(inclusions.symmetry, tuple(constants), density)


def _find_paths(numbers: Sequence[Array], shape: tuple[int, ...]) -> tuple[Any, Any] | None:
    """The path of each sample, and one sample of each path. None if too few samples share one."""
    size = math.prod(shape)
    middle, varying = slice(max(size - _GLANCE, 0) // 2, (size + _GLANCE) // 2), []
    for values in numbers:
        if values.flat[0] != values.flat[-1] or values.min() != values.max():
            glance = _hashes([np.broadcast_to(values, shape).flat[middle]])
            if 2 * len(_distinct(glance)) > len(glance):
                return None
            varying.append(values)
    if not varying:
        return np.zeros(size, dtype=np.intp), np.zeros(1, dtype=np.intp)
    hashes = _hashes(varying)
    distinct = _distinct(hashes)
    if len(distinct) * _FEWEST_IN_PIECE > 2 * size:
        return None
    paths = np.broadcast_to(np.searchsorted(distinct, hashes), shape).flatten()
    examples = np.empty(len(distinct), dtype=np.intp)
    examples[paths] = np.arange(size)
    return paths, examples


def _hashes(numbers: Sequence[Array]) -> Any:
    """64 bits for each sample. Numbers count to 12 digits, since a part's share of the pores carries rounding error."""
    hashes: Any = 0
    for values in numbers:
        hashes = (hashes ^ ((values.view(np.uint64) + 2048) >> 12)) * 0x9E3779B97F4A7C15
        hashes ^= hashes >> 32
    return hashes


def _distinct(values: Any) -> Any:
    """As `np.unique`, which is several times slower on integers."""
    ordered = np.sort(values, axis=None)
    return ordered[np.append(True, ordered[1:] != ordered[:-1])]


def _interpolate(solve: Callable[[Any, Array], Array], fractions: Array, paths: Any, examples: Any, rows: Array) -> Any:
    """Fill a column of `rows` for each sample, and return the samples that no polynomial serves."""
    from mudrock.kernels.polynomials import TERMS, polynomial_values

    nodes, to_chebyshev, to_powers = _chebyshev(TERMS)
    if len(examples) == 1:
        ends, counts = np.fmax.reduce(fractions, initial=1e-300, keepdims=True), np.array([len(paths)])
        places = fractions / ends
    else:
        ends, counts = np.full(len(examples), 1e-300), np.bincount(paths)
        np.fmax.at(ends, paths, fractions)
        places = fractions / ends[paths]

    def attempt(cuts: int, counts: Any, pieces: Any, places: Array, out: Array) -> None:
        enough = counts >= _FEWEST_IN_PIECE
        crowded = np.flatnonzero(enough)
        coefficients = np.full((len(crowded) + 1, len(rows), TERMS), np.nan)
        if crowded.size:
            path, part = np.divmod(crowded, cuts)
            at_nodes = ends[path, None] * (part[:, None] + nodes) / cuts
            values = solve(examples[path].repeat(TERMS), at_nodes.ravel()).reshape(len(rows), -1, TERMS).swapaxes(0, 1)
            # Taking the first value out keeps every digit of the host where nothing is added.
            coefficients[:-1] = (values - values[..., :1]) @ to_chebyshev @ to_powers
            coefficients[:-1, :, 0] = values[..., 0]
            coefficients[:-1][~_converged(values, to_chebyshev)] = np.nan
        if not enough.all():  # The other pieces are given the last coefficients, which are NaN.
            pieces = np.where(enough, np.cumsum(enough) - 1, len(crowded))[pieces]
        polynomial_values(coefficients, pieces, places, out)

    attempt(1, counts, paths, places, rows)
    left = np.flatnonzero(np.isnan(rows[0]))
    left = left[~np.isnan(places[left])]
    for cuts in _CUTS:
        if len(left) < _FEWEST_IN_PIECE:
            break
        scaled, out = cuts * places[left], np.empty((len(rows), len(left)))
        part = np.minimum(scaled.astype(np.intp), cuts - 1)
        pieces = paths[left] * cuts + part
        attempt(cuts, np.bincount(pieces), pieces, scaled - part, out)
        rows[:, left] = out
        left = left[np.isnan(out[0])]
    return left


def _converged(values: Array, to_chebyshev: Array) -> Mask:
    """Whether each piece's polynomials are accurate, from its values as [piece, stiffness, node]."""
    if values.shape[1] == _STIFFNESSES["general"]:
        # Turned cracks soften a strain that no one entry shows, so the rock is judged along its own eigenvectors.
        matrices = values.mT.reshape(len(values), -1, 6, 6)
        strains = tensor.eigen(matrices[:, -1])[1]
        values = np.einsum("pik,pnij,pjk->pkn", strains, matrices, strains)
    else:
        values = values[:, :4]  # c13 may pass through zero, and converges with the others.
    tail = np.abs(values @ to_chebyshev[:, -2:]).sum(axis=-1)
    return np.asarray((tail <= _NEGLIGIBLE * values.min(axis=-1)).all(axis=1))


@cache
def _chebyshev(count: int) -> tuple[Array, Array, Array]:
    """Nodes from 0 to 1, the matrix from values there to Chebyshev terms, and the one from those to powers."""
    angles = np.linspace(np.pi, 0, count)
    to_powers = np.zeros((count, count))
    to_powers[0, 0], to_powers[1, :2] = 1, (-1, 2)
    for degree in range(2, count):
        to_powers[degree] = 4 * np.roll(to_powers[degree - 1], 1) - 2 * to_powers[degree - 1] - to_powers[degree - 2]
    return (1 + np.cos(angles)) / 2, np.linalg.inv(np.cos(np.arange(count)[:, None] * angles)), to_powers
