"""Ellipsoids of any stiffness and orientation in a host of any symmetry, one sample at a time.

The inclusions of a sample are a list of members. Member m has a volume `shares[m]`, is turned by the Kelvin rotation
`turns[m]`, and belongs to family `owners[m]`, which has `axes` and a `stiffness` in its own frame. `basis` spans the
matrices that have the rock's symmetry (it is empty for none): projecting on it stands for the members left out.

Work is counted in quadrature nodes, and taken from `budgets[places[sample]]`. Once that is negative, or `stop[0]` is
set, every response is NaN, and so every loop here soon ends.
"""

import math
from typing import Any

import numpy as np

from mudrock.checks import Array
from mudrock.kernels.compiling import inline, kernel, leaf, routine, template
from mudrock.kernels.inclusions import ellipsoid, matrices, stepping
from mudrock.kernels.inclusions.limits import FLUID, RESOLVED, SOFTEST, VANISHED
from mudrock.kernels.inclusions.matrices import SIZE
from mudrock.kernels.lanes import ROW, WIDTH, Lanes, fill, store

# Nodes to a unit of mapped angle. Each grid has at least one more vector of azimuths than the one before.
_COARSEST, _FINER, _FINEST = 3.7, 1.36, 210.0
_AGREEMENT = 2e-7
_FIRST_STEP = 1.4  # A longer one is usually rejected. From 1.3 to 1.6 took the fewest nodes, in four kinds of rock.
_MEMBER_COST = 200  # the algebra of one member, in nodes


@routine
def _inclusions(stop: Array, members: Any, sample: int) -> Any:
    """One sample's members and families as padded matrices, with room to work."""
    shares, turns, owners, stiffness = members[0][sample], members[1][sample], members[2], members[4][sample]
    basis, budget = members[5], members[7][members[6][sample] :]
    rotations, own = np.zeros((2 * shares.size, SIZE)), np.empty((len(stiffness), SIZE))
    symmetric = np.empty((len(basis), SIZE))
    for member in range(shares.size):
        matrices.pad(turns[member], rotations[2 * member])
        matrices.transpose(rotations[2 * member], rotations[2 * member + 1])
    for family in range(len(stiffness)):
        matrices.pad(stiffness[family], own[family])
    for index in range(len(basis)):
        matrices.pad(basis[index], symmetric[index])
    return shares, rotations, owners, own, symmetric, np.zeros((8, SIZE)), np.empty(ellipsoid.SCRATCH), budget, stop


@routine
def _grids(axes: Array, density: float, reach: float) -> Array:
    size = 0
    for family in range(len(axes)):
        size = max(size, ellipsoid.grid_size(axes[family], density, reach))
    grids = np.empty((len(axes), size))
    for family in range(len(axes)):
        ellipsoid.lay_grid(axes[family], density, reach, grids[family])
    return grids


@leaf
def _add_turned(share: float, matrix: Array, turn: Array, back: Array, spare: Array, out: Array) -> None:
    matrices.multiply(turn, matrix, spare)
    matrices.multiply(spare, back, spare)
    matrices.combine(1.0, out, share, spare, out)


@leaf
def _respond(host: Array, inclusions: Any, grids: Array, stress: Array, strain: Array) -> None:
    """stress = Σ x N with N = (I + ΔC P)⁻¹ ΔC and, unless it is empty, strain = Σ x (I - P N), the concentration."""
    shares, rotations, owners, own, basis, work, scratch, budget, stop = inclusions
    local, hill, contrast, system, spare = work[0], work[1], work[2], work[3], work[4]
    matrices.clear(stress)
    for member in range(shares.size):
        share, turn, back = shares[member], rotations[2 * member], rotations[2 * member + 1]
        if share == 0:
            continue
        grid = grids[owners[member]]
        budget[0] -= grid[0] * grid[1] + _MEMBER_COST
        if budget[0] < 0 or stop[0]:
            matrices.combine(np.nan, host, 0.0, host, stress)
            return
        matrices.clear(local)
        _add_turned(1.0, host, back, turn, spare, local)
        ellipsoid.hill(local, grid, scratch, hill)
        matrices.combine(1.0, own[owners[member]], -1.0, local, contrast)
        matrices.multiply(contrast, hill, system)
        matrices.add_identity(1.0, system)
        matrices.solve(system, contrast)
        _add_turned(share, contrast, turn, back, spare, stress)
        if strain.size:
            matrices.multiply(hill, contrast, system)
            matrices.add_identity(-1.0, system)
            _add_turned(-share, system, turn, back, spare, strain)
    matrices.transpose(stress, spare)
    matrices.combine(0.5, stress, 0.5, spare, spare if len(basis) else stress)
    if len(basis):
        matrices.clear(stress)
        for index in range(len(basis)):
            matrices.combine(1.0, stress, matrices.dot(basis[index], spare), basis[index], stress)


@leaf
def _relative(host: Array, change: Array, floor: float, work: Array) -> float:
    """The root of the summed squares of the eigenvalues of C⁻¹ ΔC: the relative change in every strain's energy."""
    system, ratio, other = work[0], work[1], work[2]
    matrices.combine(1.0, host, 0.0, host, system)
    matrices.add_identity(floor * matrices.trace(host), system)
    matrices.combine(1.0, change, 0.0, change, ratio)
    matrices.solve(system, ratio)
    matrices.transpose(ratio, other)
    squared = matrices.dot(ratio, other)
    return math.sqrt(squared) if squared >= 0 else math.inf


@inline
def _deviatoric_trace(matrix: Array) -> float:
    result = matrices.trace(matrix)
    for i in range(3):
        for j in range(3):
            result -= matrix[i * ROW + j] / 3
    return result


@leaf
def _reach(host: Array, work: Array) -> float:
    """About the width of the narrowest ridge in the integrand: the root of the softest over the stiffest shear."""
    inverse = work[1]
    matrices.invert(host, 0.0, 0.0, work[0], inverse)
    spread = _deviatoric_trace(host) * matrices.trace(inverse)  # 25 and a little for an isotropic host
    return min(1.0, 12 / math.sqrt(spread)) if 0 < spread < 1e16 else 1e-7


@routine
def _refined(host: Array, inclusions: Any, axes: Array, density: float, reach: float, grids: Any) -> tuple[float, Any]:
    """The least density, from `density` up, whose response a finer grid confirms. It is infinite if there is none.

    `grids` are those of `density` and of the next finer one, and are returned for the density found.
    """
    work = inclusions[5]
    coarse, fine, none = work[5], work[6], work[7][:0]
    _respond(host, inclusions, grids[0], coarse, none)
    while not math.isnan(coarse[0]):
        _respond(host, inclusions, grids[1], fine, none)
        matrices.combine(1.0, coarse, -1.0, fine, coarse)
        error, size = _relative(host, coarse, RESOLVED, work), _relative(host, fine, RESOLVED, work)
        if error <= _AGREEMENT * max(size, 1.0):
            return density, grids
        density *= _FINER
        if not (error < math.inf and density < _FINEST):
            break
        matrices.combine(1.0, fine, 0.0, fine, coarse)
        grids = grids[1], _grids(axes, density * _FINER, reach)
    return math.inf, grids


@template
def _grid_pair(axes: Array, density: float, reach: float) -> tuple[Array, Array]:
    return _grids(axes, density, reach), _grids(axes, density * _FINER, reach)


# The state of DEM is the inverse of C + shift I, as in `vti_solvers`. Its data are the inclusions, grids and shift.


@inline
def _rate(state: Array, out: Array, offset: int, data: Any) -> None:
    spare, host, change = data[0][5][0], data[0][5][7], out[offset : offset + SIZE]
    matrices.invert(state, 0.0, -data[2], spare, host)
    _respond(host, data[0], data[1], change, out[:0])
    matrices.sandwich(state, change, spare, change)


@leaf
def _norm(state: Array, change: Array, offset: int, data: Any) -> Lanes:
    work = data[0][5]
    spare, in_stiffness, host = work[0], work[3], work[7]
    matrices.invert(state, 0.0, 0.0, spare, host)
    matrices.sandwich(host, change[offset : offset + SIZE], spare, in_stiffness)
    matrices.add_identity(-data[2], host)
    return fill(_relative(host, in_stiffness, SOFTEST, work))


@leaf
def _rigidity(state: Array, data: Any) -> Lanes:
    spare, host = data[0][5][0], data[0][5][7]
    matrices.invert(state, 0.0, -data[2], spare, host)
    return fill(_deviatoric_trace(host) - FLUID * matrices.trace(host) - VANISHED / SOFTEST * data[2])


_integrate = stepping.integrator(SIZE, _rate, _norm, _rigidity, most_steps=20_000, first_step=_FIRST_STEP)


@kernel
def general_dem(stop: Array, spans: Array, rocks: Array, members: Any) -> None:
    """Integrate dC/ds = Σ w N (McLaughlin 1977). `rocks` start as the hosts; `spans` end as the spans left.

    The quadrature is checked on the host and again on the result, and the path retraced if that needs a finer one.
    """
    state, trial, slopes = np.zeros(SIZE), np.empty(SIZE), np.empty(stepping.SCRATCH * SIZE)
    host, rock, left = np.empty(SIZE), np.zeros(SIZE), np.empty(WIDTH)
    for sample in range(spans.size):
        inclusions, axes = _inclusions(stop, members, sample), members[3][sample]
        work = inclusions[5]
        matrices.pad(rocks[sample], host)
        shift, reach = SOFTEST * matrices.trace(host), _reach(host, work)
        density, grids = _refined(host, inclusions, axes, _COARSEST, reach, _grid_pair(axes, _COARSEST, reach))
        while density < math.inf:
            matrices.invert(host, shift, 0.0, work[0], state)
            data = (inclusions, grids[0], shift)
            store(left, 0, _integrate(state, fill(spans[sample]), fill(0.0), 0, trial, slopes, data)[0])
            matrices.invert(state, 0.0, -shift, work[0], rock)
            if left[0] != 0:
                break
            laid, narrowest = (density, reach), _reach(rock, work)
            if narrowest < 0.5 * reach:
                reach = 0.7 * narrowest
                grids = _grid_pair(axes, density, reach)
            density, grids = _refined(rock, inclusions, axes, density, reach, grids)
            if (density, reach) == laid:
                break
        spans[sample] = left[0] if density < math.inf else math.inf
        matrices.unpad(rock, rocks[sample])


@kernel
def general_response(stop: Array, hosts: Array, out: Array, members: Any) -> None:
    """out[sample, k] = (Σ x N, Σ x T) in hosts[sample, k]. It is left as it is if quadrature fails.

    The hosts of one sample are close neighbours, and share a grid so that they can be differenced.
    """
    host, stress, strain = np.empty(SIZE), np.empty(SIZE), np.empty(SIZE)
    for sample in range(len(hosts)):
        inclusions, axes = _inclusions(stop, members, sample), members[3][sample]
        matrices.pad(hosts[sample, 0], host)
        reach = _reach(host, inclusions[5])
        density, grids = _refined(host, inclusions, axes, _COARSEST, reach, _grid_pair(axes, _COARSEST, reach))
        if density == math.inf:
            continue
        for index in range(hosts.shape[1]):
            matrices.pad(hosts[sample, index], host)
            matrices.clear(strain)
            _respond(host, inclusions, grids[1], stress, strain)
            matrices.unpad(stress, out[sample, index, 0])
            matrices.unpad(strain, out[sample, index, 1])


@kernel
def general_hill_tensor(stop: Array, hosts: Array, axes: Array, out: Array) -> None:
    """Hill's tensor of each ellipsoid, in its own frame. `out` is left as it is if quadrature fails."""
    host, coarse, fine, scratch = np.empty(SIZE), np.zeros(SIZE), np.zeros(SIZE), np.empty(ellipsoid.SCRATCH)
    work = np.empty((2, SIZE))
    for sample in range(len(hosts)):
        matrices.pad(hosts[sample], host)
        matrices.clear(coarse)
        density, reach = _COARSEST, _reach(host, work)
        while density < _FINEST and not stop[0]:
            ellipsoid.hill(host, _grids(axes[sample : sample + 1], density, reach)[0], scratch, fine)
            matrices.combine(1.0, coarse, -1.0, fine, coarse)
            if matrices.dot(coarse, coarse) <= (0.1 * _AGREEMENT) ** 2 * matrices.dot(fine, fine):
                matrices.unpad(fine, out[sample])
                break
            matrices.combine(1.0, fine, 0.0, fine, coarse)
            density *= _FINER
