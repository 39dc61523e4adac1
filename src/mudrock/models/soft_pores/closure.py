"""The one law by which soft pores close under stress, and its fit to stiffness against pressure.

Cracks and grain contacts add a compliance to the dry frame, of which the share `exp(-P / closure_pressure)` is left at
effective pressure `P` (the form of Shapiro 2003, cited second-hand). The stiff pores do not change.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mudrock import checks
from mudrock.checks import Array
from mudrock.elastic.material import Material, assemble, checked, density_of, isotropic_moduli, reuss_bulk
from mudrock.errors import InputError

_TRIED = 31  # closure pressures, before the best is refined


def still_open(pressure: ArrayLike, closure_pressure: ArrayLike) -> Array:
    """The share of the soft pores' compliance that is left at an effective pressure. Both pressures are in MPa."""
    return np.exp(-checks.non_negative("pressure", pressure) / checks.positive("closure_pressure", closure_pressure))


def soft_porosity(dry: Material, closed: Material, closure_pressure: ArrayLike) -> Array:
    """The volume of the soft pores that are open in a dry frame: `closure_pressure × (1/K_dry - 1/K_closed)`.

    That is the strain by which they would close under an endless rise in pressure. `closed` is the frame without them.
    """
    excess = 1 / reuss_bulk(checked("dry", dry)) - 1 / reuss_bulk(checked("closed", closed))
    return 1e-3 * checks.positive("closure_pressure", closure_pressure) * np.maximum(excess, 0)


def stressed_frame(
    closed: Material,
    pressure: ArrayLike,
    bulk_compliance: ArrayLike,
    shear_compliance: ArrayLike,
    closure_pressure: ArrayLike,
) -> Material:
    """An isotropic dry frame at an effective pressure: `1/M = 1/M_closed + compliance × exp(-P / closure_pressure)`.

    Parameters
    ----------
    closed
        The frame with all its soft pores closed.
    pressure, closure_pressure
        In MPa.
    bulk_compliance, shear_compliance
        What the soft pores add to `1/K` and `1/G` at no pressure, in 1/GPa.
    """
    moduli, left = isotropic_moduli("closed", closed), still_open(pressure, closure_pressure)
    added = (
        checks.non_negative("bulk_compliance", bulk_compliance),
        checks.non_negative("shear_compliance", shear_compliance),
    )
    checks.common_shape("The arguments", closed.shape, left.shape, *(each.shape for each in added))
    softened = tuple(each / (1 + each * compliance * left) for each, compliance in zip(moduli, added, strict=True))
    return assemble("isotropic", softened, density_of(closed))


class Closure(NamedTuple):
    """The law of one isotropic dry frame. Its fields are the arguments of `stressed_frame`."""

    closed: Material
    bulk_compliance: float
    shear_compliance: float
    closure_pressure: float

    def frame(self, pressure: ArrayLike) -> Material:
        """The dry frame at effective pressures in MPa."""
        return stressed_frame(self.closed, pressure, *self[1:])

    def soft_porosity(self, pressure: ArrayLike) -> Array:
        """The volume of the soft pores that are open at effective pressures in MPa."""
        return soft_porosity(self.frame(pressure), self.closed, self.closure_pressure)


def fit_closure(pressure: Iterable[float], dry: Material) -> Closure:
    """Fit the law to one dry plug, measured at three effective pressures or more.

    `dry` has a sample for each pressure: build it with `Material.from_velocities`. A modulus that falls with pressure
    is given no soft pores. A curve that has not begun to level off fixes `closed` poorly: see `fit_stress_law`.
    """
    law = fit_stress_law(pressure, np.array([np.broadcast_to(m, dry.shape) for m in isotropic_moduli("dry", dry)]))
    falling = law.compliance < 0
    moduli = np.where(falling, [np.nanmean(dry.bulk), np.nanmean(dry.shear)], law.closed)
    if np.isnan(moduli).any():
        raise InputError("The moduli of dry do not level off with pressure, so the closed frame cannot be found.")
    closed = assemble("isotropic", tuple(moduli), np.asarray(np.nanmean(dry.density)))
    bulk, shear = np.where(falling, 0, law.compliance)
    return Closure(closed, float(bulk), float(shear), law.closure_pressure)


class StressLaw(NamedTuple):
    """`1/c = 1/closed + compliance × exp(-P / closure_pressure)` for each of several stiffnesses `c`.

    Each `_error` is one standard error, from the scatter about the law. It is NaN if no reading is left over.
    """

    closed: Array
    """The stiffnesses in GPa once all cracks have closed."""
    compliance: Array
    """What the open cracks add to each `1/c` at no pressure, in 1/GPa."""
    closure_pressure: float
    """In MPa."""
    closed_error: Array
    compliance_error: Array
    closure_pressure_error: float
    rms: Array
    """Of the relative residuals of each stiffness."""
    resolved: bool
    """Whether the readings fix the closure pressure to within its own size. If not, do not extrapolate."""

    def stiffness(self, pressure: ArrayLike) -> Array:
        """The law's stiffnesses, of shape `(stiffnesses, pressures…)`."""
        left = still_open(pressure, self.closure_pressure)
        return 1 / (np.multiply.outer(1 / self.closed, np.ones_like(left)) + np.multiply.outer(self.compliance, left))


def fit_stress_law(pressure: Iterable[float], stiffness: Iterable[float]) -> StressLaw:
    """Fit the exponential closing of cracks to one sample's stiffnesses, with one closure pressure for all of them.

    The fit is least squares in the relative residuals of `1/c`. A stiffness with readings at fewer than two
    pressures gets NaN; at least one needs three.

    Parameters
    ----------
    pressure
        Effective pressures in MPa.
    stiffness
        In GPa: one series, or several as rows, such as c11, c33, c44 and c66. Not c13, which need not rise.
    """
    from scipy.optimize import minimize_scalar

    pressures = checks.non_negative("pressure", pressure)  # type: ignore[arg-type]
    table = np.atleast_2d(checks.positive("stiffness", stiffness))  # type: ignore[arg-type]
    shape = checks.common_shape("The readings (pressure, stiffness)", pressures.shape, table.shape[1:])
    if len(shape) > 1:
        raise InputError(f"pressure, stiffness must hold one series of readings, not an array of shape {shape}.")
    pairs = [np.array(np.broadcast_arrays(pressures, row)) for row in table]
    series = [list(pair[:, ~np.isnan(pair).any(axis=0)]) for pair in pairs]
    steps = np.array([len(np.unique(at)) for at, _ in series])
    if steps.max() < 3:
        raise InputError(f"A stress law needs readings at 3 pressures or more, and these are at {steps.max()}.")
    used = [each for each, count in zip(series, steps, strict=True) if count >= 2]
    least, most = min(at.min() for at, _ in used), max(at.max() for at, _ in used)

    def linear(log_closure: float) -> list[tuple[Array, Array]]:
        """For each stiffness, the design whose product with the coefficients should be 1, and those coefficients."""
        designs = [c[:, None] * np.exp(np.outer(least - at, [0, np.exp(-log_closure)])) for at, c in used]
        return [(design, np.linalg.lstsq(design, np.ones(len(design)))[0].astype(float)) for design in designs]

    def cost(log_closure: float) -> float:
        return float(sum(((design @ found - 1) ** 2).sum() for design, found in linear(log_closure)))

    # Much below a tenth of the first pressure, the compliance at no pressure would be a wild extrapolation.
    grid = np.linspace(np.log(max((most - least) / 30, least / 10)), np.log(3 * most), _TRIED)
    nearest = int(np.argmin([cost(each) for each in grid]))
    bounds = grid[max(nearest - 1, 0)], grid[min(nearest + 1, _TRIED - 1)]
    best = minimize_scalar(cost, bounds=bounds, method="bounded", options={"xatol": 1e-10}).x
    closure, fits = float(np.exp(best)), linear(best)
    rigid, cracks = np.array([found for _, found in fits]).T * [[1], [np.exp(least / closure)]]
    errors = _standard_errors(used, cracks, closure, cost(best))
    rms = [np.sqrt(np.mean((design @ found - 1) ** 2)) for design, found in fits]
    # A straight line in pressure has no stiffness at which it levels off.
    closed = 1 / np.where(rigid > 0, rigid, np.nan)
    results = np.full((5, len(table)), np.nan)
    results[:, steps >= 2] = closed, cracks, errors[:-1:2] * closed**2, errors[1:-1:2], rms
    closing = (rigid > 0).all() and (cracks > 1e-6 * rigid).any()
    resolved = bool(closing and 0 < nearest < _TRIED - 1 and errors[-1] < closure)
    return StressLaw(results[0], results[1], closure, results[2], results[3], errors[-1], results[4], resolved)


def _standard_errors(series: list[list[Array]], cracks: Array, closure: float, cost: float) -> Array:
    """Of each stiffness's two coefficients in turn, and then of the closure pressure."""
    from scipy.linalg import block_diag

    blocks, shared = [], []
    for (pressure, stiffness), compliance in zip(series, cracks, strict=True):
        left = stiffness * np.exp(-pressure / closure)
        blocks.append(np.column_stack([stiffness, left]))
        shared.append(compliance * left * pressure / closure**2)
    jacobian = np.column_stack([block_diag(*blocks), np.concatenate(shared)])
    spare, scale = jacobian.shape[0] - jacobian.shape[1], np.linalg.norm(jacobian, axis=0)
    if spare < 1 or not (scale > 0).all():
        return np.full(jacobian.shape[1], np.nan)
    return np.sqrt(cost / spare * (np.linalg.pinv(jacobian / scale) ** 2).sum(axis=1)) / scale
