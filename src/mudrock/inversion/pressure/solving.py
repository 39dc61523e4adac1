"""The two small fits of a calibration: of the overpressure, and of the stress ratio."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from mudrock.checks import Array, Mask
from mudrock.inversion.fit.objective import loss
from mudrock.logs.pressure.stresses import STRESS_RATIO
from mudrock.models.poroelasticity import RATIO_SD


class Prior(NamedTuple):
    """What is believed of an unknown before any point is seen: a normal distribution, cut at `low` and `high`."""

    mean: float
    deviation: float
    low: float
    high: float


# These priors and errors are assumed, not fitted.
SCALE = Prior(1, 0.5, 0, 4)
"""The factor on the logs' overpressure, for a method that is too weak or too strong."""
SHIFT = Prior(0, 5, -20, 40)
"""The MPa gained over `TRANSITION` below the top of overpressure, for a trend that is too slow."""
RAMP = Prior(0, 4, -10, 20)
"""The MPa gained in each km below the top of overpressure, for a trend that rises too slowly."""
RATIO = Prior(STRESS_RATIO, RATIO_SD, 0, 1.5)
"""The stress ratio of `fracture_pressure`."""
LOCAL_RATIO_SD = 0.1
"""The standard deviation of the stress ratio from place to place in one well."""
TRANSITION = 500
"""The metres over which an overpressure builds up, and over which a measured pressure stops narrowing the band."""
GAUGE_ERROR, LEAK_OFF_ERROR = 0.01, 0.03
"""The standard errors of a measured pressure and of a leak-off test, as shares of their values."""
BOUND_ERROR = 0.02
"""The standard error of a mud weight or an integrity test, as a share of the hydrostatic pressure."""


class Fitted(NamedTuple):
    """The unknowns, their covariance, and the factor by which the points scatter more than their errors."""

    values: Array
    covariance: Array
    scatter: float


def overpressure_terms(excess: Array, below_top: Array) -> Array:
    """What the scale, the shift and the ramp each multiply, as three columns. `below_top` is in m."""
    return np.column_stack([excess, np.minimum(below_top / TRANSITION, 1), below_top / 1000])


def fit_overpressure(terms: Array, hydrostatic: Array, given: Array, is_mud: Mask) -> Fitted:
    """The scale, shift and ramp that meet the measured pressures and stay under the mud.

    Where the logs miss a point by more than the shift's deviation, all three priors are widened in proportion.
    Otherwise a large miss would be put down to the gauge.
    """

    def misses(values: Array) -> Array:
        over = hydrostatic + terms @ values - given
        return np.where(is_mud, np.maximum(over, 0), over)

    priors = SCALE, SHIFT, RAMP
    widening = max(np.abs(misses(np.array([prior.mean for prior in priors]))).max() / SHIFT.deviation, 1)
    errors = np.where(is_mud, BOUND_ERROR * hydrostatic, GAUGE_ERROR * given)
    widened = [prior._replace(deviation=widening * prior.deviation) for prior in priors]
    return _solve(lambda values: misses(values) / errors, widened)


def fit_stress_ratio(
    modelled: Callable[[float], Array], effective: Array, hydrostatic: Array, given: Array, is_floor: Mask
) -> tuple[float, float]:
    """The stress ratio that meets the leak-off tests and stays over the integrity tests, and its deviation in a row.

    `modelled` gives the fracture pressure at the tests for a ratio, and `effective` is the effective stress there.
    """
    errors = np.where(is_floor, BOUND_ERROR * hydrostatic, LEAK_OFF_ERROR * given)

    def residuals(values: Array) -> Array:
        over = modelled(values[0]) - given
        return np.where(is_floor, np.minimum(over, 0), over) / errors

    fitted = _solve(residuals, [RATIO])
    ratio = float(fitted.values[0])
    if is_floor.all():
        return ratio, RATIO.deviation
    misses = ((modelled(ratio) - given) / np.maximum(effective, errors))[~is_floor]
    # The assumed scatter counts as one more test, so that a single one does not close the band.
    variance = (LOCAL_RATIO_SD**2 + (misses**2).sum()) / len(misses)
    return ratio, float(np.sqrt(variance + fitted.covariance[0, 0]))


def _solve(residuals: Callable[[Array], Array], priors: Sequence[Prior]) -> Fitted:
    """Least squares under priors, with the robust loss of `fit`. The residuals are in standard errors.

    Points that disagree with each other have their errors raised by one factor, and the fit is repeated.
    """
    from scipy.optimize import least_squares

    mean, deviation, low, high = np.array(priors, dtype=float).T

    def roots(values: Array, scatter: float) -> Array:
        scaled = residuals(values) / scatter
        return np.concatenate([np.sign(scaled) * np.sqrt(loss(scaled)), (values - mean) / deviation])

    values, scatter = mean, 1.0
    for _ in range(3):
        found = least_squares(roots, values, bounds=(low, high), x_scale=deviation, args=(scatter,))
        values, used = found.x, scatter
        # A bound that is kept says nothing of the scatter. For normal errors, the mean size is sqrt(2 / pi).
        sizes = np.abs(residuals(values))
        scatter = max(np.sqrt(np.pi / 2) * sizes[sizes > 0].mean(), 1) if sizes.any() else 1.0
    return Fitted(values, np.linalg.inv(found.jac.T @ found.jac), used)
