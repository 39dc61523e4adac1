"""Burial, temperature and water pressure at a depth.

Depths are true vertical ones, below a datum that lies `air_gap` above sea level.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from mudrock import checks
from mudrock.checks import Array

GRAVITY = 9.80665e-3
"""MPa for each metre of 1 g/cm³."""
SEA_WATER = 1.03  # g/cm³
SURFACE_TEMPERATURE, GRADIENT = 5.0, 30.0
"""The geotherm that is assumed where a site states none, in °C and °C/km: a cool sea floor, and a usual gradient."""


def geotherm(
    burial: ArrayLike, surface_temperature: ArrayLike = SURFACE_TEMPERATURE, gradient: ArrayLike = GRADIENT
) -> Array:
    """The temperature in °C at `burial` metres below the sea floor or the ground. `gradient` is in °C/km."""
    below = np.maximum(checks.finite("burial", burial), 0) / 1000
    return checks.finite("surface_temperature", surface_temperature) + checks.finite("gradient", gradient) * below


def burial_depth(depth: ArrayLike, air_gap: ArrayLike, water_depth: ArrayLike) -> Array:
    """Depth below the sea floor or the ground. On land, `water_depth` is minus the ground's height above sea level."""
    depth = checks.within("depth", depth, -5000, 15000, hint="It is in m.")
    air_gap = checks.within("air_gap", air_gap, 0, 5000, hint="It is the depth datum's height above sea level, in m.")
    return depth - air_gap - checks.within("water_depth", water_depth, -5000, 11000, hint="It is in m.")


def hydrostatic_pressure(
    depth: ArrayLike, air_gap: ArrayLike, water_depth: ArrayLike, water_density: ArrayLike = SEA_WATER
) -> Array:
    """The pressure in MPa of water that stands up to sea level or, on land, to the ground.

    Parameters
    ----------
    depth
        True vertical depth in m, below a datum that lies `air_gap` above sea level.
    water_depth
        On land, minus the ground's height above sea level.
    water_density
        Of the water in the rock, in g/cm³. The sea has 1.03.
    """
    burial = burial_depth(depth, air_gap, water_depth)
    density = checks.within("water_density", water_density, 0.9, 1.4, hint="It is in g/cm³.")
    sea = np.maximum(np.maximum(checks.numbers("water_depth", water_depth), 0) + np.minimum(burial, 0), 0)
    return (GRAVITY * (SEA_WATER * sea + density * np.maximum(burial, 0)))[()]
