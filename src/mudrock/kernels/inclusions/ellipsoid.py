"""Hill's tensor of a triaxial ellipsoid in a host of any symmetry, by quadrature over the wave normal n.

P = ⟨sym(n K⁻¹ n)⟩ with K the Christoffel matrix, weighted by abc / (a²n₁² + b²n₂² + c²n₃²)^1.5 (Mura 1987). For a
crack or a needle the weight is a spike. Both angles are therefore mapped by tan(angle) = ratio × sc(u), Jacobi's
function with the axis ratio as complementary modulus. That spaces nodes evenly in ln tan between the spike's width
and 1, and has no tails to truncate, so the error falls exponentially at a cost that grows as ln(ratio).

A host with one very soft strain, as dense cracks or needles leave it, adds narrow ridges along the ellipsoid's own
planes, which two coarse grids can agree in missing. The map then runs from a `reach` below 1 up to its inverse.
"""

import math

import numpy as np

from mudrock.checks import Array
from mudrock.kernels.compiling import inline, leaf, routine
from mudrock.kernels.lanes import (
    ROW,
    WIDTH,
    Lanes,
    fill_row,
    load_row,
    rows_loader,
    sqrt,
    store,
    store_rows,
    total,
    vectors,
)

Three = tuple[Lanes, Lanes, Lanes]
Six = tuple[Lanes, Lanes, Lanes, Lanes, Lanes, Lanes]
_SUMS = 40  # where the vector sums start in the scratch, after 36 coefficients
_PART = WIDTH // 2  # meridians in one register. Each is taken together with the one opposite.
SCRATCH = _SUMS + 36 * _PART
"""Numbers of scratch that `hill` needs."""

_load_six = rows_loader(_PART, 6)
_load, _fill = vectors(_PART)
_load_one = vectors(1)[0]
_PAIR = np.array([[0, 5, 4], [5, 1, 3], [4, 3, 2]])
_INDICES = ((0, 0), (1, 1), (2, 2), (1, 2), (0, 2), (0, 1))
# The entries of a stiffness that make each coefficient of K, and the sums that make each entry of Hill's tensor.
_READ = np.array(
    [[_PAIR[i, p] * ROW + _PAIR[k, q] for p, q in (jl, jl[::-1])] for jl in _INDICES for i, k in _INDICES], np.uint8
)
_SUMMED = np.array(
    [
        [[6 * _PAIR[j, m] + _PAIR[i, k] for i, j in (ij, ij[::-1]) for k, m in (km, km[::-1])] for km in _INDICES]
        for ij in _INDICES
    ],
    np.uint8,
)
_KELVIN = np.sqrt(np.array([1.0, 1, 1, 2, 2, 2]))
_OVER_KELVIN = 1 / np.outer(_KELVIN, _KELVIN)
_HEADER = 8  # the counts of polar and azimuthal nodes, then the Kelvin indices with the axes from longest to shortest


@leaf
def _quarter_period(ratio: float) -> float:
    """The complete elliptic integral K for this complementary modulus."""
    a, b = 1.0, ratio
    for _ in range(12):
        a, b = 0.5 * (a + b), math.sqrt(a * b)
    return math.pi / (2 * a)


@leaf
def _map_nodes(
    low: float, reach: float, count: int, sines: Array, cosines: Array, slopes: Array, moduli: Array
) -> None:
    """From the sine and cosine of πu/2K to the sine, cosine and derivative of the mapped angle, by Landen's descent."""
    depth, complement = 0, low * reach
    while complement < 1 - 1e-9 and depth < moduli.size:
        moduli[depth] = complement
        complement = 2 * math.sqrt(complement) / (1 + complement)
        depth += 1
    for at in range(0, count, ROW):
        sn, cn, dn = load_row(sines, at), load_row(cosines, at), fill_row(1.0)
        for level in range(depth - 1, -1, -1):
            rest = 2 * moduli[level] / (1 + moduli[level])  # one less the modulus of the level below
            over = 1.0 / (1.0 + (1 - rest) * sn * sn)
            sn, cn, dn = (2 - rest) * sn * over, cn * dn * over, (cn * cn + rest * sn * sn) * over
        over = 1.0 / sqrt(low * low * sn * sn + cn * cn)
        store(sines, at, low * sn * over)
        store(cosines, at, cn * over)
        store(slopes, at, dn * over * over)


@leaf
def _half_gauss(count: int, sines: Array, cosines: Array, weights: Array) -> None:
    """Angles in (0, π/2) and weights for an integrand that is their sine times a smooth function of their cosine.

    They are half of the Gauss-Legendre rule in that cosine, found by Newton's method, and lie almost evenly.
    """
    degree = 2 * count
    for i in range(count):
        cosines[i] = (1 - 1 / (8 * degree**2)) * math.cos(math.pi * (i + 0.75) / (degree + 0.5))
    for at in range(0, count, ROW):
        x = slope = load_row(cosines, at)
        for _ in range(3):
            before, value = fill_row(1.0), x
            for n in range(2, degree + 1):
                before, value = value, (2 - 1 / n) * x * value - (1 - 1 / n) * before
            slope = degree * (before - x * value) / (1.0 - x * x)
            x -= value / slope
        sine = sqrt((1.0 - x) * (1.0 + x))
        store(sines, at, sine)
        store(cosines, at, x)
        store(weights, at, 1.0 / (sine * sine * sine * slope * slope))


@inline
def _longest_first(axes: Array) -> tuple[int, int, int]:
    a, b, c = 0, 1, 2
    if axes[b] > axes[a]:
        a, b = b, a
    if axes[c] > axes[b]:
        b, c = c, b
    if axes[b] > axes[a]:
        a, b = b, a
    return a, b, c


@leaf
def _counts(axes: Array, density: float, reach: float) -> tuple[int, int]:
    a, b, c = _longest_first(axes)
    # In mica the polar error is the larger at equal spacing, and a fifth more polar nodes about evens the two.
    polar = math.ceil(1.2 * density * _quarter_period(min(axes[c] / axes[a], reach) * reach))
    return polar, 2 * math.ceil(density * _quarter_period(min(axes[b] / axes[a], reach) * reach) / 2)


@inline
def _layout(polar: int, quarter: int) -> tuple[int, int, int, int, int]:
    """The meridians held, and where a grid holds cos φ, sin φ, the weights, and room for the inverses.

    Before them come the header, tan θ and its square. Meridians without weight fill the last register.
    """
    held, x = (2 * quarter + _PART - 1) // _PART * _PART, _HEADER + (2 * polar + ROW - 1) // ROW * ROW
    return held, x, x + held, x + 2 * held, x + (2 + polar) * held


@leaf
def grid_size(axes: Array, density: float, reach: float) -> int:
    """The numbers that a grid takes."""
    polar, quarter = _counts(axes, density, reach)
    return _layout(polar, quarter)[4] + 12 * polar * _PART


@routine
def lay_grid(axes: Array, density: float, reach: float, grid: Array) -> None:
    """Write the nodes and weights for one ellipsoid: `density` nodes to a unit of each mapped angle.

    The pole is the shortest axis, and the integrand is even, so one hemisphere serves. Half of its meridians are held.
    """
    polar, quarter = _counts(axes, density, reach)
    a, b, c = _longest_first(axes)
    for index, value in enumerate((polar, 4 * quarter, a, b, c, a + 3, b + 3, c + 3)):
        grid[index] = value
    flat, narrow = axes[c] / axes[a], axes[b] / axes[a]
    held, x, y, weights, end = _layout(polar, quarter)
    work = np.zeros((6, max(polar, held, 16) + ROW))
    sines, cosines, slopes, gauss, turning, moduli = work[0], work[1], work[2], work[3], work[4], work[5]

    for j in range(quarter):
        sines[j] = cosines[quarter - 1 - j] = math.sin(0.5 * math.pi * (j + 0.5) / quarter)
    _map_nodes(min(narrow, reach), reach, quarter, sines, cosines, slopes, moduli)
    for j in range(held):
        k = j if j < quarter else j - quarter if j < 2 * quarter else 0
        grid[x + j], grid[y + j] = sines[k] if j < quarter else -sines[k], cosines[k]
        turning[j] = slopes[k] if j < 2 * quarter else 0.0

    _half_gauss(polar, sines, cosines, gauss)
    _map_nodes(min(flat, reach), reach, polar, sines, cosines, slopes, moduli)
    whole = _fill(0.0)
    for i in range(polar):
        tangent = sines[i] / cosines[i]
        grid[_HEADER + 2 * i], grid[_HEADER + 2 * i + 1] = tangent, tangent * tangent
        for j in range(0, held, _PART):
            n1, n2 = sines[i] * _load(grid, x + j), sines[i] * narrow * _load(grid, y + j)
            squared = n1 * n1 + n2 * n2 + (flat * cosines[i]) ** 2
            weight = gauss[i] * slopes[i] * sines[i] * _load(turning, j) / (squared * sqrt(squared))
            store(grid, weights + i * held + j, weight)
            whole += weight
    # Weights that sum to 1 exactly keep I - P C accurate for a crack, where it nearly vanishes.
    scale = 0.5 / total(whole)
    for at in range(weights, end, _PART):
        store(grid, at, scale * _load(grid, at))


@inline
def _add_scaled(base: Six, factor: Lanes, term: Six) -> Six:
    return (
        base[0] + factor * term[0],
        base[1] + factor * term[1],
        base[2] + factor * term[2],
        base[3] + factor * term[3],
        base[4] + factor * term[4],
        base[5] + factor * term[5],
    )


@inline
def _coefficients(scratch: Array, pair: int) -> Six:
    at = 6 * pair
    return (
        _fill(scratch[at]),
        _fill(scratch[at + 1]),
        _fill(scratch[at + 2]),
        _fill(scratch[at + 3]),
        _fill(scratch[at + 4]),
        _fill(scratch[at + 5]),
    )


@inline
def _eliminated(matrix: Six) -> Six:
    """-1/k11, its two multipliers and its Schur complement. Cofactors would lose all accuracy with little shear."""
    k11, k22, k33, k23, k13, k12 = matrix
    over = -1.0 / k11
    m2, m3 = k12 * over, k13 * over
    return over, m2, m3, k22 + m2 * k12, k33 + m3 * k13, k23 + m2 * k13


@inline
def _weighted_inverse(eliminated: Six, weight: Lanes) -> Six:
    over, m2, m3, s22, s33, s23 = eliminated
    scale = weight / (s22 * s33 - s23 * s23)
    i22, i33, i23 = s33 * scale, s22 * scale, -1.0 * s23 * scale
    i12, i13 = m2 * i22 + m3 * i23, m2 * i23 + m3 * i33
    return m2 * i12 + m3 * i13 - weight * over, i22, i33, i23, i13, i12


@inline
def _tangents(grid: Array, node: int) -> tuple[Lanes, Lanes]:
    return _fill(_load_one(grid, _HEADER + 2 * node)), _fill(_load_one(grid, _HEADER + 2 * node + 1))


@inline
def _add_moments(sums: Three, tangents: tuple[Lanes, Lanes], even: Lanes, odd: Lanes) -> Three:
    return sums[0] + even, sums[1] + tangents[0] * odd, sums[2] + tangents[1] * even


@inline
def _add_meridians(sums: Three, x: Lanes, y: Lanes, scratch: Array, entry: int) -> None:
    terms = (x * x * sums[2], y * y * sums[2], sums[0], y * sums[1], x * sums[1], x * y * sums[2])
    at = _SUMS + entry * _PART
    store_rows(scratch, at, 6 * _PART, _add_scaled(_load_six(scratch, at, 6 * _PART), 1.0, terms))


@leaf
def hill(host: Array, grid: Array, scratch: Array, out: Array) -> None:
    """Hill's tensor on a grid from `lay_grid`. `host` and `out` are padded Kelvin matrices in the ellipsoid's frame.

    The end of the grid is written to, so threads cannot share one.
    """
    polar, around = int(grid[0]), int(grid[1])
    for p in range(6):
        for q in range(6):
            out[p * ROW + q] = host[int(grid[2 + p]) * ROW + int(grid[2 + q])] * _OVER_KELVIN[p, q]
    # K_ik = Σ over pairs jl of scratch[6 jl + ik] n_j n_l, with the axes renumbered from longest to shortest.
    for index in range(36):
        scratch[index] = (out[_READ[index, 0]] + out[_READ[index, 1]]) * (1.0 if index >= 18 else 0.5)
    for at in range(_SUMS, SCRATCH, _PART):
        store(scratch, at, _fill(0.0))

    zero = _fill(0.0)
    nothing = (zero, zero, zero, zero, zero, zero)
    held, xs, ys, weights, inverses = _layout(polar, around // 4)
    for j in range(0, held, _PART):
        x, y = _load(grid, xs + j), _load(grid, ys + j)
        square = _add_scaled(nothing, x * x, _coefficients(scratch, 0))
        square = _add_scaled(_add_scaled(square, y * y, _coefficients(scratch, 1)), x * y, _coefficients(scratch, 5))
        linear = _add_scaled(_add_scaled(nothing, y, _coefficients(scratch, 3)), x, _coefficients(scratch, 4))
        pole = _coefficients(scratch, 2)
        for i in range(polar):  # n = (±x tan θ, ±y tan θ, 1): the integrand does not depend on n's length.
            tangent, squared = _tangents(grid, i)
            even, at = _add_scaled(pole, squared, square), inverses + 12 * i * _PART
            store_rows(grid, at, 2 * _PART, _eliminated(_add_scaled(even, tangent, linear)))
            store_rows(grid, at + _PART, 2 * _PART, _eliminated(_add_scaled(even, -1.0 * tangent, linear)))
        for i in range(polar):  # A loop of its own, so that no division waits for another.
            weight, at = _load(grid, weights + i * held + j), inverses + 12 * i * _PART
            near = _weighted_inverse(_load_six(grid, at, 2 * _PART), weight)
            far = _weighted_inverse(_load_six(grid, at + _PART, 2 * _PART), weight)
            store_rows(grid, at, 2 * _PART, _add_scaled(near, 1.0, far))
            store_rows(grid, at + _PART, 2 * _PART, _add_scaled(near, -1.0, far))
        for ik in range(0, 6, 3):  # Three entries at a time, so that their sums stay in registers.
            first = second = third = (zero, zero, zero)
            for i in range(polar):
                tangents, rows = _tangents(grid, i), _load_six(grid, inverses + (12 * i + 2 * ik) * _PART, _PART)
                first = _add_moments(first, tangents, rows[0], rows[1])
                second = _add_moments(second, tangents, rows[2], rows[3])
                third = _add_moments(third, tangents, rows[4], rows[5])
            _add_meridians(first, x, y, scratch, ik)
            _add_meridians(second, x, y, scratch, ik + 1)
            _add_meridians(third, x, y, scratch, ik + 2)

    for index in range(36):
        scratch[index] = total(_load(scratch, _SUMS + index * _PART))
    for ij in range(6):
        p = int(grid[2 + ij])
        for km in range(ij, 6):
            q, value = int(grid[2 + km]), 0.0
            for term in range(4):
                value += scratch[_SUMMED[ij, km, term]]
            out[p * ROW + q] = out[q * ROW + p] = 0.25 * value * _KELVIN[p] * _KELVIN[q]
