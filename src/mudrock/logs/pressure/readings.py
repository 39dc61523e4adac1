"""The effective stress in a well's shale beds, from the sonic or from the resistivity."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mudrock.checks import Array, Mask
from mudrock.clay.kinetics import burial_progress
from mudrock.logs.petrophysics.curves import ramp
from mudrock.logs.pressure.basin import Basin
from mudrock.logs.pressure.beds import Beds, Samples, bed_scatter, beds, samples, smoothed
from mudrock.logs.pressure.causes import Density, causes, history
from mudrock.logs.pressure.constants import TUNING
from mudrock.logs.pressure.methods import (
    bowers_stress,
    compacting_vp,
    eaton_stress,
    equivalent_depth_stress,
    shale_stress,
    unloaded,
)
from mudrock.logs.pressure.shales import retained
from mudrock.logs.pressure.trend import (
    Interval,
    Rock,
    Trend,
    default_velocity,
    resistivity_trend,
    velocity_trend,
)
from mudrock.models.empirical import gardner

SONIC_METHODS = ("eaton-bowers", "eaton", "bowers", "equivalent-depth")
_P90 = 1.2816  # the 90th percentile of a normal distribution, in standard deviations


class Reading(NamedTuple):
    """For each bed: its burial, its stress at normal pressure and by each method, and its cause.

    `ends` are the chosen method's stresses on the trend's 10th and 90th percentiles. `kept` is the fraction of its
    overpressure that the bed is thick enough to hold. `blind` is 0 where density tells the kind of clay, and 1 where
    there is no density near.
    """

    burial: Array
    normal_stress: Array
    stresses: dict[str, Array]
    ends: tuple[Array, Array]
    trend: Trend
    kept: Array
    blind: Array
    cause: NDArray[np.str_]


def sonic_reading(
    burial: Array, load: Array, shale: Mask, vp: Array, density: Array, basin: Basin, interval: Interval, method: str
) -> Reading | None:
    """The beds by their sonic, or None if too little shale has one. `load` is overburden less hydrostatic pressure."""
    log = samples(burial, np.log(vp / default_velocity(np.maximum(burial, 0))), shale)
    if (bed := _enough_beds(log)) is None:
        return None
    at, normal_stress = bed.depth, np.interp(bed.depth, *samples(burial, load)[:2])
    offset, relative = samples(burial, np.log(density / gardner(vp)), shale), smoothed(log, at)
    vp = default_velocity(at) * np.exp(relative)
    residuals = log._replace(values=log.values - np.interp(log.depth, at, relative))
    uneven = float(ramp(bed_scatter(residuals), *TUNING.uneven))
    progress = burial_progress(at, basin.gradient, basin.burial_rate, surface_temperature=basin.surface_temperature)
    dense = _density(offset, at, vp)
    blind = 1 - dense.measured
    # The trend limits a bed's peak velocity, which sets its illite, which in turn moves the trend. Two passes are made.
    normal = np.zeros_like(vp)
    for _ in range(2):
        past = history(bed, vp, dense, progress, normal, uneven)
        trend = velocity_trend(bed, vp, Rock(past.illite, blind, uneven), interval, basin)
        normal, gain = trend.values, (1 + trend.parameters[2]) ** past.illite

    def loading(name: str, vp: Array) -> Array:
        if name == "eaton":
            return eaton_stress(vp, normal, normal_stress, basin.eaton_exponent)
        if name == "bowers":  # Its curve is laid through the trend at each bed.
            a = np.maximum(normal - TUNING.mud_vp, TUNING.least_rise) / normal_stress**basin.bowers_exponent
            return bowers_stress(vp, a, basin.bowers_exponent, mud_vp=TUNING.mud_vp)
        if name == "equivalent-depth":
            smectite = np.r_[trend.parameters[0], normal / gain], np.r_[0, normal_stress]
            return equivalent_depth_stress(vp / gain, *np.maximum.accumulate(smectite, axis=1))
        if name == "shale":
            scaled = vp * compacting_vp(normal_stress, TUNING.model_clay) / normal
            return shale_stress(scaled, TUNING.model_clay, rock="mudstone")
        return (loading("eaton", vp) + loading("bowers", vp)) / 2

    def stress(name: str, factor: Array | float = 1) -> Array:
        if name in ("eaton", "equivalent-depth"):  # Neither method allows for unloading.
            return loading(name, vp * factor)
        return unloaded(loading(name, vp * factor), loading(name, past.peak_vp * factor), basin.unloading)

    method = method if method in (*SONIC_METHODS, "shale") else SONIC_METHODS[0]
    stresses = {name: stress(name) for name in (*SONIC_METHODS, method)}
    clay_error = np.hypot(past.illite * TUNING.gain_error, TUNING.unknown_illite * blind) * np.log1p(
        trend.parameters[2]
    )
    reach = np.exp(_P90 * np.hypot(trend.error, clay_error))
    kept, overpressured = _kept(burial, bed, trend.counted * (1 - stresses[method] / normal_stress))
    cause = causes(past, vp, dense.measured > 0.5, progress, overpressured)
    ends = stress(method, reach), stress(method, 1 / reach)
    return Reading(at, normal_stress, stresses, ends, trend, kept, blind, cause)


def resistivity_reading(
    burial: Array, load: Array, shale: Mask, resistivity: Array, basin: Basin, interval: Interval
) -> Reading | None:
    """As `sonic_reading`, by Eaton's rule for resistivity, which cannot tell causes apart."""
    log = samples(burial, np.log(resistivity), shale)
    if (bed := _enough_beds(log)) is None:
        return None
    at, normal_stress = bed.depth, np.interp(bed.depth, *samples(burial, load)[:2])
    resistivity = np.exp(smoothed(log, at))
    trend = resistivity_trend(bed, resistivity, interval)
    stress, most, least = (
        eaton_stress(resistivity, trend.values * np.exp(side * trend.error), normal_stress, basin.resistivity_exponent)
        for side in (0, -_P90, _P90)
    )
    kept, overpressured = _kept(burial, bed, trend.counted * (1 - stress / normal_stress))
    cause = np.where(overpressured, "undetermined", "normal")
    return Reading(at, normal_stress, {"resistivity": stress}, (most, least), trend, kept, np.ones_like(at), cause)


def _enough_beds(log: Samples) -> Beds | None:
    return beds(log) if log.depth.size > 1 and log.thickness.sum() >= TUNING.least_shale else None


def _density(offset: Samples, at: Array, vp: Array) -> Density:
    """The density of the beds `at` these depths, from the logarithm of its ratio to Gardner's.

    That ratio is smoothed, and not the density, because a stringer raises both logs and changes the ratio little.
    """
    if not offset.depth.size:
        return Density(np.nan * at, 0 * at, 0 * at)
    support = np.array([offset.near(each, TUNING.clay_reach)[1].sum() for each in at])
    reached = ramp(beds(offset).top - at, TUNING.clay_reach, 0) * ramp(offset.thickness.sum(), 0, TUNING.clay_support)
    density = gardner(vp) * np.exp(smoothed(offset, at))
    return Density(density, ramp(support, 0, TUNING.clay_support), reached)


def _kept(burial: Array, bed: Beds, deficit: Array) -> tuple[Array, Mask]:
    """The fraction of each bed's stress deficit that is attributed to overpressure, and whether that is significant.

    `deficit` is a fraction of the normal effective stress.
    """
    open_below = max(ramp(np.nanmax(burial) - bed.base, *TUNING.log_end), ramp(bed.base, *TUNING.cemented))
    # The logs were smoothed as logarithms, so only on that scale does a run keep its width at half height.
    kept = retained(-np.log1p(-np.minimum(deficit, TUNING.fracture_limit)), bed.span, float(open_below))
    return kept, kept * deficit > TUNING.overpressured
