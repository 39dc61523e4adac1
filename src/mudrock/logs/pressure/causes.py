"""What has happened to a shale, from where it lies on velocity against density (Qin, Han & Yan 2016).

Compaction moves a smectite-rich shale along Gardner's curve, and undercompaction only holds it back on it.
Illitization moves it off, to the dense side: by a gain of density if the released water is lost, or by a loss of
velocity if the water stays and unloads the rock.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mudrock.checks import Array, Mask
from mudrock.logs.petrophysics.curves import ramp
from mudrock.logs.pressure.beds import Beds
from mudrock.logs.pressure.constants import TUNING
from mudrock.models.empirical import gardner

CAUSES = ("normal", "undercompaction", "fluid expansion", "fluid loss", "undetermined")


class History(NamedTuple):
    """For each bed, its place from smectite (0) to illite (1), and its velocity at the greatest stress it has borne."""

    illite: Array
    peak_vp: Array


class Density(NamedTuple):
    """For each bed, its smoothed density, and two weights from 0 to 1.

    `measured` says how well the density log covers the bed. `reached` is 0 far above the top of that log.
    """

    values: Array
    measured: Array
    reached: Array


def history(bed: Beds, vp: Array, density: Density, progress: Array, fastest: Array, uneven: float) -> History:
    """The clay and the peak velocity of the beds of one well.

    The illite fraction is the bed's excess of density over Gardner's curve. Where there is no density, it follows the
    kinetics' `progress`, shifted to meet the beds that have one. `fastest` and `uneven` are as for `_peak_velocity`.
    """
    if not density.measured.any():
        return History(progress, vp)
    peak = _peak_velocity(bed, vp, density, progress, fastest, uneven)
    excess = (density.values - gardner(peak)) / TUNING.illite_offset
    departure = np.clip(excess, TUNING.least_illite * (1 - progress), 1) - progress
    apart = (bed.depth - bed.depth[:, None]) / TUNING.clay_smoothing
    weight = density.measured * bed.thickness / (1 + apart**2) ** 3
    # A density log that begins deep, in old and dense shale, says nothing of the young shale far above it.
    illite = progress + density.reached * (weight @ departure) / weight.sum(axis=1)
    return History(np.clip(illite, TUNING.least_illite, 1), peak)


def _peak_velocity(bed: Beds, vp: Array, density: Density, progress: Array, fastest: Array, uneven: float) -> Array:
    """Each bed's velocity at the greatest stress that it has borne.

    A hot bed that is slower than one above it, but not lighter to match, has been unloaded. Its peak velocity is the
    one that its density implies, and at most `fastest`, which is that at normal pressure. Where the beds are `uneven`
    (0 to 1), the faster one may be a marl or a siltstone, and only density beyond illite's shows unloading.
    """
    reached = np.minimum(vp, fastest) * ramp(progress, *TUNING.hot) * density.measured
    best = np.maximum.accumulate(reached)

    def near_peak(velocity: Array) -> Array:
        """For each bed, how near each of these velocities is to the greatest above it, from 0 to 1."""
        return np.exp(-np.abs(velocity - best[:, None]) / (TUNING.peak_width * vp[:, None]))

    weight = np.tril(near_peak(reached)) * bed.thickness
    offset = weight @ (density.values - gardner(vp)) / weight.sum(axis=1)
    offset += uneven * np.maximum(TUNING.illite_offset - offset, 0)
    implied = ((density.values - offset) / gardner(1)) ** 4
    fall = density.measured * np.log(np.maximum(np.minimum(implied, best) / vp, 1))
    greatest = (near_peak(best) * fall).max(axis=1)
    return vp * np.exp(fall * ramp(greatest, *TUNING.reversal))


def causes(past: History, vp: Array, measured: Mask, progress: Array, overpressured: Mask) -> NDArray[np.str_]:
    """Each bed's cause. Only illite beyond that of the cool beds is taken to have formed in place."""
    hot = progress >= TUNING.hot[1]
    inherited = np.median(past.illite[~hot & measured]) if (~hot & measured).any() else 0
    tests = {
        "undetermined": overpressured & hot & ~measured,
        "fluid expansion": overpressured & (np.log(past.peak_vp / vp) > TUNING.reversal[0]),
        "fluid loss": hot & measured & (past.illite > inherited + TUNING.new_illite),
        "undercompaction": overpressured,
    }
    return np.select(list(tests.values()), list(tests), "normal")
