"""The normal compaction trend of a well's shales, and the depth down to which they follow it.

Neither is known beforehand, and a well may have no normally pressured shale at all. So every pairing of a trend and
a base is weighted by its prior probability and by how well it explains the beds: above the base they scatter about
the trend, and below it they fall short by any amount. If little shale is normally pressured, the result is near the
default trend.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mudrock.checks import Array
from mudrock.logs.petrophysics.curves import ramp
from mudrock.logs.pressure.basin import Basin
from mudrock.logs.pressure.beds import Beds
from mudrock.logs.pressure.constants import TUNING

Interval = tuple[float, float] | None


class Trend(NamedTuple):
    """A trend at each bed, one standard error of its logarithm, and the chance that the bed is normally pressured.

    `counted` is the share of the bed's shortfall that is read as pressure: in the normal interval it is only scatter.
    `parameters` are the numbers that give the curve.
    """

    values: Array
    error: Array
    normal: Array
    counted: Array
    parameters: tuple[float, ...]


def normal_velocity(burial: Array | float, mudline_vp: Array | float, decay: Array | float) -> Array:
    """Slowness falls exponentially with burial, from that of the mud to that of shale without pores."""
    return 1 / (1 / TUNING.solid_vp + (1 / mudline_vp - 1 / TUNING.solid_vp) * np.exp(-burial / decay))


class Rock(NamedTuple):
    """What speeds or slows each bed at any pressure.

    `illite` is its place from smectite (0) to illite (1), and `blind` runs from 0 to 1 as no density tells that.
    `uneven` runs from 0 in a well of uniform shale to 1 in one whose beds are sped up by silt and lime.
    """

    illite: Array
    blind: Array
    uneven: float


def velocity_trend(bed: Beds, vp: Array, rock: Rock, interval: Interval, basin: Basin) -> Trend:
    """`normal_velocity` times `(1 + illite_gain)^illite`. The `interval`, and what `basin` leaves as None, are found.

    In uniform shale every bed helps to fit the gain. In uneven shale a close fit at depth may be a coincidence, so the
    gain comes from the shallow beds alone. Between the two kinds of shale, the two trends are blended.
    """
    shallow = rock.uneven * (1 - rock.blind.min()) * (basin.illite_gain is None)
    if shallow == 0:
        return _velocity_trend(bed, vp, rock, interval, basin)
    gain = _shallow_gain(bed, vp, rock, interval, basin)
    held = _velocity_trend(bed, vp, rock, interval, replace(basin, illite_gain=gain))
    if shallow == 1:
        return held
    free = _velocity_trend(bed, vp, rock, interval, basin)
    values, error, normal, counted, parameters = (
        shallow * np.array(one) + (1 - shallow) * np.array(other) for one, other in zip(held, free, strict=True)
    )
    error = np.hypot(error, np.sqrt(shallow * (1 - shallow)) * np.log(held.values / free.values))
    return Trend(values, error, normal, counted, tuple(parameters.tolist()))


def _shallow_gain(bed: Beds, vp: Array, rock: Rock, interval: Interval, basin: Basin) -> float:
    """The illite gain of the beds that are known or likely to be normally pressured.

    Deeper beds are excluded, because their overpressure would bias the gain low.
    """
    thickness = bed.thickness * _inside(bed.depth, interval or (-np.inf, TUNING.drained))
    if not (own := thickness > 0).any():
        return float(np.average(TUNING.gains, weights=TUNING.gain_chances))
    bed, rock = Beds(bed.depth[own], thickness[own], vp[own]), Rock(rock.illite[own], rock.blind[own], rock.uneven)
    return _velocity_trend(bed, vp[own], rock, interval, basin).parameters[2]


def _inside(burial: Array, interval: tuple[float, float]) -> Array:
    """The fraction of each bed that lies in an interval."""
    return ramp(np.minimum(burial - interval[0], interval[1] - burial), -TUNING.bed / 2, TUNING.bed / 2)


def _velocity_trend(bed: Beds, vp: Array, rock: Rock, interval: Interval, basin: Basin) -> Trend:
    """The posterior mean of a grid of trends.

    Uplift and cement make a shale faster than the default trend, but little makes it slower, so the prior is wider on
    the fast side. So is the scatter, because silt and lime only speed a bed up.
    """
    given = basin.mudline_vp, basin.decay, basin.illite_gain
    tried = np.geomspace(*TUNING.mudline_grid), np.geomspace(*TUNING.decay_grid), np.array(TUNING.gains)
    axes: list[Array] = [
        np.ravel(values if value is None else value) for value, values in zip(given, tried, strict=True)
    ]
    top, length, gain = (grid.reshape(-1, 1) for grid in np.meshgrid(*axes))
    prior = _leaning(np.log(top / TUNING.mudline_vp), *TUNING.mudline_widths)
    prior += _leaning(np.log(TUNING.decay / length), *TUNING.decay_widths)
    prior += np.log(np.interp(gain, TUNING.gains, TUNING.gain_chances))

    def penalty(burial: float, least: float, strength: Array) -> Array:
        """For the trends that are slower at this burial than `least` times the default one."""
        shortfall = np.maximum(least - normal_velocity(burial, top, length) / default_velocity(burial), 0)
        return (strength**2 * shortfall / TUNING.ruled_out_width) ** 2 / 2

    if (interval, *given[:2]) == (None, None, None):
        # Without shallow shale, a slow trend cannot be told from overpressure, which is the likelier.
        prior -= penalty(bed.top, 1, ramp(bed.top, *TUNING.deep_start))
        # Soft clay makes a basin slow, but light too. Thick shale that is both slow and dense is overpressured.
        dense = bed.span * ramp(rock.illite, *TUNING.dense_illite) * (1 - rock.blind) * rock.uneven
        if dense.any():
            middle = float(np.average(bed.depth, weights=dense))
            prior -= penalty(middle, 1 - TUNING.dense_allowance, ramp(dense.sum(), *TUNING.dense_thickness))
    curves = np.log(normal_velocity(bed.depth, top, length)) + rock.illite * np.log1p(gain)
    lean = 1 + TUNING.mixed_lean * rock.uneven * np.interp(rock.illite, (0, 1), (1, TUNING.mixed_illite))
    clay_error = rock.uneven * TUNING.unknown_illite * rock.blind * np.log1p(gain.max())
    return _weighed(bed, np.log(vp), curves, prior, interval, (top, length, gain), lean, clay_error)


def default_velocity(burial: Array | float) -> Array:
    """Vp on the default trend."""
    return normal_velocity(burial, TUNING.mudline_vp, TUNING.decay)


def resistivity_trend(bed: Beds, resistivity: Array, interval: Interval) -> Trend:
    """The trend `R₀ exp(slope × burial)`, with the slope per km. Salinity sets `R₀`, so nothing is assumed of it."""
    axes = np.linspace(*TUNING.slope_grid), np.linspace(*TUNING.level_grid)
    slope, level = (grid.reshape(-1, 1) for grid in np.meshgrid(*axes))
    logged, power = np.log(resistivity), TUNING.resistivity_power
    shallow, depth = np.average([logged, bed.depth], axis=1, weights=bed.first(TUNING.level_shale))
    start = shallow + level - slope * depth / 1000
    curves, prior = start + slope * bed.depth / 1000, _leaning(slope - TUNING.resistivity_slope, *TUNING.slope_widths)
    found = _weighed(bed, power * logged, power * curves, prior, interval, (np.exp(start), slope))
    return found._replace(values=found.values ** (1 / power), error=found.error / power)


def _leaning(departure: Array, below: Array | float, above: Array | float, flat: float = 0) -> Array:
    """The log density of Student's t (4 degrees of freedom) with a width for each side, and level from `-flat` to 0."""
    distance = np.minimum(departure + flat, 0) / below + np.maximum(departure, 0) / above
    return -2.5 * np.log1p(distance**2 / 4) - np.log(below + above + 0.75 * flat)


def _weighed(
    bed: Beds,
    logged: Array,
    curves: Array,
    prior: Array,
    interval: Interval,
    parameters: tuple[Array, ...],
    lean: Array | float = 1,
    clay_error: Array | float = 0,
) -> Trend:
    """The mean of the `curves`, one a row, by their posterior weights. They and `logged` are logarithms.

    The scatter above a curve is `lean` times that below. `clay_error` adds to the scatter on both sides.
    """
    from scipy.special import ndtr

    burial, independent = bed.depth, bed.span / TUNING.formation
    residuals, weights = logged - curves, []
    shallow = TUNING.shallow_scatter * np.exp(-burial / TUNING.shallow_length)
    # The prior probability of each number of normally pressured beds, from none to all.
    counts = np.diff(np.r_[0, ndtr(np.log(burial / TUNING.retention) / TUNING.retention_width), 1])
    for scatter in np.hypot(np.array(TUNING.scatters)[:, None], shallow):
        widths = np.hypot(scatter, clay_error), np.hypot(lean * scatter, clay_error)
        normal = _leaning(residuals, *widths) * independent
        if interval is not None:
            weights.append(prior + normal @ _inside(burial, interval)[:, None])
            continue
        short = _leaning(residuals, *widths, TUNING.greatest_shortfall) * independent
        evidence = short.sum(axis=1, keepdims=True) + np.cumsum(np.pad(normal - short, ((0, 0), (1, 0))), axis=1)
        weights.append(prior + evidence + np.log(np.maximum(counts, 1e-12)))
    weight = np.exp(np.array(weights) - np.max(weights))  # by scatter, curve and number of normal beds
    weight /= weight.sum()
    by_curve = weight.sum(axis=(0, 2))
    mean = by_curve @ curves
    variance = by_curve @ (curves - mean) ** 2 + weight.sum(axis=(1, 2)) @ np.square(TUNING.scatters)
    means = tuple(float(by_curve @ values[:, 0]) for values in parameters)
    if interval is not None:
        chance = _inside(burial, (-np.inf, interval[1]))
        return Trend(np.exp(mean), np.sqrt(variance), chance, 1 - chance, means)
    chance = np.clip(1 - np.cumsum(weight.sum(axis=(0, 1)))[:-1], 0, 1)
    counted, joins = ramp(chance, *TUNING.counted), ramp(mean - logged, *TUNING.onset)
    # Overpressure is certain only some way below its top, so it is extended up through the beds that are slow too.
    for index in reversed(range(len(burial) - 1)):
        counted[index] = max(counted[index], min(counted[index + 1], joins[index]))
    return Trend(np.exp(mean), np.sqrt(variance), chance, counted, means)
