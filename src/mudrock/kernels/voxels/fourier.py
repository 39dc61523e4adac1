"""Fourier transforms of many lines at once. None is normalised.

A library's transforms, and the copies around them, would take most of an iteration's time. Here eight lines at a time
go to a block that stays in the cache. Each of its points is a pack of real parts and a pack of imaginary parts, so
every step of Cooley and Tukey's algorithm is plain arithmetic on packs. A length costs in proportion to the sum of
its prime factors.

A row of a spectrum is a run of such points, each with eight frequencies. Zeros pad it. Arrays are C-contiguous.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mudrock.kernels.compiling import inline, kernel, leaf
from mudrock.kernels.voxels.packs import PACK, Reals, load, prefetch, store, transpose_tile

Indices = NDArray[np.intp]
POINT = 2 * PACK  # reals


def spectrum_width(size: int) -> int:
    """The reals in the spectrum of a real row of this length."""
    return (size // 2 // PACK + 1) * POINT


def plan(size: int, precision: np.dtype[Any]) -> tuple[Indices, Reals, Indices]:
    """The radices of a length, its roots of unity, and the places in a block at which its frequencies end up."""
    radices, rest = [], size
    for radix in (4, *range(2, size + 1)):
        while rest % radix == 0:
            radices.append(radix)
            rest //= radix
    roots = np.exp(-2j * np.pi * np.arange(size) / size).view(float).reshape(size, 2)
    return np.array(radices, np.intp), roots.astype(precision), POINT * np.arange(size).reshape(radices).T.ravel()


@inline
def get(block: Reals, at: int) -> tuple[Any, Any]:
    """The real and the imaginary parts of a point."""
    return load(block, at), load(block, at + PACK)


@inline
def put(block: Reals, at: int, real: Any, imaginary: Any) -> None:
    """Write a point."""
    store(block, at, real)
    store(block, at + PACK, imaginary)


@inline
def _put_turned(block: Reals, at: int, real: Any, imaginary: Any, root: tuple[Any, Any]) -> None:
    put(block, at, real * root[0] - imaginary * root[1], real * root[1] + imaginary * root[0])


@inline
def _root(roots: Reals, power: int) -> tuple[Any, Any]:
    return roots[np.uint64(power), 0], roots[np.uint64(power), 1]


@inline
def _odd_butterfly(block: Reals, at: int, step: int, radix: int, roots: Reals, power: int, spare: Reals) -> None:
    """Opposite points share a cosine and a sine, so their sums and differences are taken first."""
    first_re, first_im = total_re, total_im = get(block, at)
    for point in range(1, radix // 2 + 1):
        (ar, ai), (br, bi) = get(block, at + point * step), get(block, at + (radix - point) * step)
        put(spare, point * POINT, ar + br, ai + bi)
        put(spare, (radix - point) * POINT, ar - br, ai - bi)
        total_re, total_im = total_re + (ar + br), total_im + (ai + bi)
    put(block, at, total_re, total_im)
    size = len(roots)
    for wave in range(1, radix // 2 + 1):
        even_re, even_im, odd_re, odd_im = first_re, first_im, first_re * 0, first_im * 0
        angle, turn = 0, wave * (size // radix)
        for point in range(1, radix // 2 + 1):
            angle += turn - size if angle + turn >= size else turn
            cosine, sine = _root(roots, angle)
            (sr, si), (dr, di) = get(spare, point * POINT), get(spare, (radix - point) * POINT)
            even_re, even_im = even_re + sr * cosine, even_im + si * cosine
            odd_re, odd_im = odd_re - di * sine, odd_im + dr * sine
        opposite = radix - wave
        _put_turned(block, at + wave * step, even_re + odd_re, even_im + odd_im, _root(roots, wave * power))
        _put_turned(block, at + opposite * step, even_re - odd_re, even_im - odd_im, _root(roots, opposite * power))


@inline
def _fetch(coming: Reals, line: int, apart: int, last: int) -> int:
    """Fetch one point, and return the place of the next."""
    prefetch(coming, line)
    return min(line + apart, last)


@leaf
def transform(block: Reals, radices: Indices, roots: Reals, spare: Reals, coming: Reals, line: int, apart: int) -> None:
    """The forward transform of a block in place, by decimation in frequency. `spare` is as large as the block.

    Meanwhile it fetches the points that the caller needs next: those of `coming` that lie `apart`, from `line` on.
    """
    end = span = len(roots) * POINT
    last = line + len(roots) * apart
    for radix in radices:
        step, repeats = span // radix, end // span
        for point in range(step // POINT):
            at, power = point * POINT, point * repeats
            if radix == 4:
                once, twice, thrice = _root(roots, power), _root(roots, 2 * power), _root(roots, 3 * power)
                while at < end:
                    line = _fetch(coming, line, apart, last)
                    (ar, ai), (br, bi) = get(block, at), get(block, at + step)
                    (cr, ci), (dr, di) = get(block, at + 2 * step), get(block, at + 3 * step)
                    ar, ai, cr, ci = ar + cr, ai + ci, ar - cr, ai - ci
                    br, bi, dr, di = br + dr, bi + di, br - dr, bi - di
                    put(block, at, ar + br, ai + bi)
                    if point:
                        _put_turned(block, at + step, cr + di, ci - dr, once)
                        _put_turned(block, at + 2 * step, ar - br, ai - bi, twice)
                        _put_turned(block, at + 3 * step, cr - di, ci + dr, thrice)
                    else:
                        put(block, at + step, cr + di, ci - dr)
                        put(block, at + 2 * step, ar - br, ai - bi)
                        put(block, at + 3 * step, cr - di, ci + dr)
                    at += span
            while at < end:
                line = _fetch(coming, line, apart, last)
                if radix == 2:
                    (ar, ai), (br, bi) = get(block, at), get(block, at + step)
                    put(block, at, ar + br, ai + bi)
                    _put_turned(block, at + step, ar - br, ai - bi, _root(roots, power))
                else:
                    _odd_butterfly(block, at, step, radix, roots, power, spare)
                at += span
        span = step


@leaf
def _transpose(source: Reals, target: Reals, rows: int, columns: int) -> None:
    """Copy the first rows and columns of a matrix to the first columns and rows of another."""
    step, to_step = source.shape[1], target.shape[1]
    for i in range(0, rows, PACK):
        tiled = columns - columns % PACK if i + PACK <= rows else 0
        for j in range(0, tiled, PACK):
            transpose_tile(source, i * step + j, step, target, j * to_step + i, to_step)
        for j in range(tiled, columns):
            for row in range(i, min(i + PACK, rows)):
                target[j, row] = source[row, j]


@leaf
def gather(source: Reals, at: int, apart: int, block: Reals) -> None:
    """Fill a block with points that lie `apart`."""
    for point in range(len(block)):
        real, imaginary = get(source, at + point * apart)
        put(block, point * POINT, real, imaginary)


@leaf
def scatter(block: Reals, places: Indices, inverse: bool, target: Reals, at: int, apart: int) -> None:
    """Write out a transformed block in order. The inverse is the forward transform at the negative frequencies."""
    for point in range(len(places)):
        real, imaginary = get(block, places[-point if inverse else point])
        put(target, at + point * apart, real, imaginary)


@kernel
def transform_columns(spectrum: Reals, radices: Indices, roots: Reals, places: Indices, inverse: bool) -> None:
    """Transform in place along the middle one of three axes."""
    sheets, size, width = spectrum.shape
    block, spare = np.empty((size, POINT), spectrum.dtype), np.empty((size, POINT), spectrum.dtype)
    for sheet in range(sheets):
        for at in range(sheet * size * width, (sheet * size + 1) * width, POINT):
            gather(spectrum, at, width, block)
            transform(block, radices, roots, spare, spectrum, at + POINT, width)
            scatter(block, places, inverse, spectrum, at, width)


@inline
def _real_row(wave: int) -> int:
    """Where a frequency's real part stands in a row of a spectrum. Its imaginary part is one pack further."""
    return wave // PACK * POINT + wave % PACK


@kernel
def transform_rows(
    values: Reals, spectrum: Reals, radices: Indices, roots: Reals, places: Indices, inverse: bool
) -> None:
    """Transform the real rows of `values` into those of `spectrum`, or the other way.

    Sixteen rows go at once: eight as the real parts of a block, and eight as its imaginary parts. The spectrum of a
    real row is the conjugate of its mirror image, and that separates the two.
    """
    size, width, kind = values.shape[1], spectrum.shape[1], values.dtype
    block, spare, halves = np.empty((size, POINT), kind), np.empty((size, POINT), kind), np.zeros((width, POINT), kind)
    for first in range(0, len(values), POINT):
        count = min(len(values) - first, POINT)
        if count < POINT:
            block.fill(0)
            halves.fill(0)
        if inverse:
            _transpose(spectrum[first:], halves, count, width)
            for wave in range(size // 2 + 1):
                at = _real_row(wave) * POINT
                (ar, br), (ai, bi) = get(halves, at), get(halves, at + PACK * POINT)
                put(block, (size - wave if wave else 0) * POINT, ar + bi, br - ai)
                put(block, wave * POINT, ar - bi, br + ai)
            transform(block, radices, roots, spare, values, first * size, POINT)
            scatter(block, places, True, spare, 0, POINT)
            _transpose(spare, values[first:], size, count)
        else:
            _transpose(values[first:], block, count, size)
            transform(block, radices, roots, spare, spectrum, first * width, POINT)
            for wave in range(size // 2 + 1):
                at = _real_row(wave) * POINT
                (ar, ai), (br, bi) = get(block, places[wave]), get(block, places[-wave])
                put(halves, at, (ar + br) * 0.5, (ai + bi) * 0.5)
                put(halves, at + PACK * POINT, (ai - bi) * 0.5, (br - ar) * 0.5)
            _transpose(halves, spectrum[first:], width, count)
