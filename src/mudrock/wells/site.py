"""The facts of the place where a well was drilled."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, fields
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from mudrock import checks
from mudrock.checks import Array
from mudrock.elastic.material import Material
from mudrock.errors import InputError, suggestion
from mudrock.library.fluids import brine, gas, oil
from mudrock.logs.site import GRADIENT, SEA_WATER, SURFACE_TEMPERATURE

_RIG_AT_SEA, _RIG_ON_LAND = 25.0, 5.0  # m, the usual height of a rig floor above the sea and above the ground
_HIGHEST_RIG = 70.0  # m: a datum that is higher than this above the sea is on land
_HOTTEST, _MOST_PRESSURE = 250, 100  # °C and MPa, the limits of Batzle and Wang's fluids


def _fact(default: float | None, low: float, high: float, unit: str) -> Any:
    return field(default=None, metadata={"default": default, "range": (low, high), "unit": unit})


@dataclass(frozen=True, kw_only=True)
class Site:
    """The facts of a place. Whatever is left out is taken from the well's file, or else from the defaults below.

    Attributes
    ----------
    air_gap
        The height in m of the depth datum (the kelly bushing or rig floor) above sea level, on land too.
    water_depth
        The depth of the sea in m. On land, it is minus the ground's height above sea level.
    surface_temperature, gradient
        The geotherm: °C at the sea floor or the ground (5), and °C/km below it (30).
    water_density
        The mean density in g/cm³ of the water above a depth, which gives the hydrostatic pressure (1.03).
    salinity
        The mass fraction of salt in the brine (0.05).
    oil_api, gas_oil_ratio, gas_gravity
        The oil's API gravity (32), its dissolved gas in L/L (50), and the gas's density over that of air (0.65).
    """

    air_gap: float | None = _fact(None, 0, 5000, "m")
    water_depth: float | None = _fact(None, -5000, 11000, "m")
    surface_temperature: float | None = _fact(SURFACE_TEMPERATURE, -20, 50, "°C")
    gradient: float | None = _fact(GRADIENT, 0, 200, "°C/km")
    water_density: float | None = _fact(SEA_WATER, 0.9, 1.4, "g/cm³")
    salinity: float | None = _fact(0.05, 0, 0.4, "by mass (divide ppm by 1e6)")
    oil_api: float | None = _fact(32.0, 2, 100, "°API")
    gas_oil_ratio: float | None = _fact(50.0, 0, 5000, "L/L")
    gas_gravity: float | None = _fact(0.65, 0.55, 1.8, "times the density of air")

    def __post_init__(self) -> None:
        for each in fields(self):
            if (value := getattr(self, each.name)) is None:
                continue
            (low, high), unit = each.metadata["range"], each.metadata["unit"]
            if not isinstance(value, Real) or not low <= float(value) <= high:
                raise InputError(f"{each.name} is {value!r}, but it must be a number from {low:g} to {high:g} {unit}.")
            object.__setattr__(self, each.name, float(value))
        if self.air_gap is not None and self.water_depth is not None and self.air_gap + self.water_depth < -1e-6:
            raise InputError(
                f"air_gap + water_depth is {self.air_gap + self.water_depth:g} m, but the depth datum cannot lie below "
                "the ground. On land, air_gap is the datum's height above sea level too."
            )

    def __repr__(self) -> str:
        return f"Site({', '.join(f'{name}={value:g}' for name, value in stated(self).items())})"


FACTS = tuple(each.name for each in fields(Site))
DEFAULTS: dict[str, float] = {each.name: each.metadata["default"] for each in fields(Site)[2:]}


class Assumed(NamedTuple):
    """A `Site` with a value for every fact."""

    air_gap: float
    water_depth: float
    surface_temperature: float
    gradient: float
    water_density: float
    salinity: float
    oil_api: float
    gas_oil_ratio: float
    gas_gravity: float

    @property
    def floor(self) -> float:
        """The vertical depth of the sea floor or the ground below the datum, in m."""
        return max(self.air_gap + self.water_depth, 0.0)


def site_of(facts: dict[str, Any]) -> Site:
    """A site from names and values, as a user or a file gives them."""
    if unknown := [name for name in facts if name not in FACTS]:
        raise InputError(f"A site has no {unknown[0]}. {suggestion(unknown[0], FACTS)}".rstrip())
    return Site(**facts)


def stated(site: Site) -> dict[str, float]:
    """The facts that a site knows."""
    return {name: value for name in FACTS if (value := getattr(site, name)) is not None}


def usual_air_gap(site: Site) -> float | None:
    """The site's air gap, or else that of a usual rig on its ground or sea. None if it knows neither."""
    if site.air_gap is not None or site.water_depth is None:
        return site.air_gap
    return _RIG_AT_SEA if site.water_depth >= 0 else min(_RIG_ON_LAND - site.water_depth, 5000)


def assumed(site: Site, air_gap: float) -> Assumed:
    """Fill a site with the defaults. `air_gap` is the one with which the well's depths were worked out."""
    if site.water_depth is not None:
        water_depth = max(site.water_depth, -air_gap)
    elif site.air_gap is None:
        water_depth = -air_gap
    else:
        water_depth = 0.0 if air_gap <= _HIGHEST_RIG else _RIG_ON_LAND - air_gap
    return Assumed(**(DEFAULTS | stated(site) | {"air_gap": air_gap, "water_depth": water_depth}))


def datum_note(site: Site, taken: Assumed) -> str:
    """Where the sea floor or the ground is taken to lie and, if that is a guess, how much it matters."""
    ground = "ground" if taken.water_depth < 0 else "sea floor"
    if site.air_gap is not None and site.water_depth is not None:
        return (
            f"The depth datum is {taken.air_gap:.6g} m above sea level and {taken.floor:.6g} m above the {ground}, "
            "from which burial is counted."
        )
    if site.water_depth is not None:
        return (
            f"The height of the depth datum is not stated, and is taken as {taken.floor:.4g} m above the {ground}. "
            "That is seldom 20 m out, or 0.2 MPa of water. Add --air-gap M."
        )
    if site.air_gap is not None and taken.water_depth < 0:
        return f"The datum is {taken.air_gap:.6g} m above sea level, so the well is taken to be on land."
    flags = "--water-depth M" if site.air_gap is not None else "--air-gap M and --water-depth M"
    origin = "the depth datum" if site.air_gap is None else "sea level"
    return (
        f"The water depth is not stated, so burial is counted from {origin}. "
        f"At sea that is too deep: each 100 m of water makes the rock {taken.gradient / 10:g} °C too warm, and its "
        f"effective stress about 1 MPa too high. Add {flags}."
    )


class Fluids(NamedTuple):
    """A site's pore fluids, at each row's temperature and pressure."""

    brine: Material
    oil: Material
    gas: Material


def fluids_at(site: Assumed, temperature: Array, pressure: Array) -> Fluids:
    """Batzle and Wang's fluids, held at the limits of their correlations. A row without conditions is NaN."""
    t, p = np.clip(temperature, 0, _HOTTEST), np.clip(pressure, 0.1, _MOST_PRESSURE)
    with checks.collect_faults(), checks.quietly():
        live = oil(t, p, site.oil_api, gas_oil_ratio=site.gas_oil_ratio, gas_gravity=site.gas_gravity)
        return Fluids(brine(t, p, site.salinity), live, gas(t, p, site.gas_gravity))


def is_default(name: str, value: float) -> bool:
    """Whether a value is the one that a site takes for this fact unless it is told otherwise."""
    return math.isnan(value) or value == DEFAULTS.get(name)
