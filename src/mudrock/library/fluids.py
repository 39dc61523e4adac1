"""Brine, oil and gas at reservoir conditions, by the correlations of Batzle & Wang 1992, Geophysics 57, 1396."""

from __future__ import annotations

import numpy as np
from numpy.polynomial.polynomial import polyval
from numpy.typing import ArrayLike

from mudrock import checks
from mudrock.checks import Array
from mudrock.elastic.material import Material, assemble
from mudrock.elastic.viscous import viscous
from mudrock.errors import ModelWarning
from mudrock.library import viscosities

KELVIN = 273.15
MOST_PRESSURE = 300
_GAS_CONSTANT = 8.314462618
# The velocity of pure water in m/s is Σ w[i, j] Tⁱ Pʲ.
_WATER = np.array(
    [
        [1402.85, 1.524, 3.437e-3, -1.197e-5],
        [4.871, -0.0111, 1.739e-4, -1.628e-6],
        [-0.04783, 2.747e-4, -2.135e-6, 1.237e-8],
        [1.487e-4, -6.503e-7, -1.455e-8, 1.327e-10],
        [-2.197e-7, 7.987e-10, 5.230e-11, -4.614e-13],
    ]
)


def brine(temperature: ArrayLike, pressure: ArrayLike, salinity: ArrayLike = 0) -> Material:
    """Water or a sodium chloride solution. Above 100 MPa or 250 °C it is extrapolated, with a warning.

    Parameters
    ----------
    temperature, pressure
        In °C, and the pore pressure in MPa.
    salinity
        Mass of salt per mass of solution: 0.035 for sea water, not 35,000 ppm.
    """
    hint = "It is a mass fraction: divide ppm by 1e6, g/kg by 1000 and per cent by 100."
    s = checks.within("salinity", salinity, 0, 0.4, hint=hint)
    t, p = _conditions("brine", temperature, pressure, s)
    density = 1 + 1e-6 * (
        t * (-80 + t * (-3.3 + 0.00175 * t)) + p * (489 + t * (-2 + t * (0.016 - 1.3e-5 * t)) - p * (0.333 + 0.002 * t))
    )
    density = density + s * (
        0.668 + 0.44 * s + 1e-6 * (300 * p - 2400 * p * s + t * (80 + 3 * t - 3300 * s - 13 * p + 47 * p * s))
    )
    velocity = sum(polyval(t, column) * p**power for power, column in enumerate(_WATER.T))
    # The last coefficient is 820; some reprints have 1820.
    velocity = (
        velocity
        + s * (1170 + t * (-9.6 + t * (0.055 - 8.5e-5 * t)) + p * (2.6 - 0.0029 * t - 0.0476 * p))
        + s**1.5 * (780 + p * (-10 + 0.16 * p))
        - 820 * s**2
    )
    return viscous(_fluid("brine", density * velocity * np.abs(velocity) * 1e-6, density), viscosities.of_brine, t, s)


def oil(
    temperature: ArrayLike,
    pressure: ArrayLike,
    api: ArrayLike,
    *,
    gas_oil_ratio: ArrayLike = 0,
    gas_gravity: ArrayLike = 0.6,
) -> Material:
    """Dead oil, or live oil where `gas_oil_ratio` is above 0.

    The two correlations do not meet: with a trace of gas, the live one is softer than the dead one.
    Live oil is compressed from its bubble point as dead oil is from the surface. Above 100 MPa or 250 °C there is a
    warning.

    Parameters
    ----------
    temperature, pressure
        In °C, and the pore pressure in MPa.
    api
        API gravity, `141.5 / ρ₀ - 131.5` for the density `ρ₀` at 15.6 °C.
    gas_oil_ratio
        Litres of dissolved gas per litre of oil at the surface (1 scf/bbl is 0.178). More than the oil can hold
        gives a warning.
    gas_gravity
        The density of that gas over that of air.
    """
    api = checks.within("api", api, 2, 100, hint="It is API gravity, 141.5 / density - 131.5, with density in g/cm³.")
    ratio, gravity = checks.non_negative("gas_oil_ratio", gas_oil_ratio), _gravity("gas_gravity", gas_gravity)
    t, p = _conditions("oil", temperature, pressure, api, ratio, gravity)
    surface = 141.5 / (api + 131.5)
    bubble_point = (ratio / (0.02123 * gravity)) ** (1 / 1.205) * np.exp(0.00377 * t - 4.072 / surface)
    _extrapolated(p < bubble_point, "the oil is below its bubble point, so some of its gas would be free")
    swelling = 0.972 + 0.00038 * (2.4 * ratio * np.sqrt(gravity / surface) + t + 17.8) ** 1.175
    dead = (surface + _compression(surface, p)) / (0.972 + 3.81e-4 * (t + 17.78) ** 1.175)
    saturated = (surface + 0.0012 * gravity * ratio) / swelling
    live = saturated + _compression(saturated, np.maximum(p - bubble_point, 0))
    density = np.where(ratio == 0, dead, live)
    pseudo = np.where(ratio == 0, surface, surface / swelling / (1 + 0.001 * ratio))
    with np.errstate(invalid="ignore"):
        lightness = np.sqrt(np.maximum(1.08 / pseudo - 1, 0))
    velocity = 2096 * np.sqrt(pseudo / (2.6 - pseudo)) - 3.7 * t + 4.64 * p + 0.0115 * (4.12 * lightness - 1) * t * p
    elastic = _fluid("oil", density * velocity * np.abs(velocity) * 1e-6, density)
    return viscous(elastic, viscosities.of_oil, t, p, surface, ratio)


def _compression(density: Array, pressure: Array) -> Array:
    """The density that an oil gains under pressure."""
    return (0.00277 * pressure - 1.71e-7 * pressure**3) * (density - 1.15) ** 2 + 3.49e-4 * pressure


def gas(temperature: ArrayLike, pressure: ArrayLike, gravity: ArrayLike = 0.6) -> Material:
    """A hydrocarbon gas, with its adiabatic bulk modulus. For carbon dioxide, use `co2`.

    Parameters
    ----------
    temperature, pressure
        In °C, and the absolute pore pressure in MPa.
    gravity
        Its density over that of air at the surface: 0.56 for methane, up to 1.8 for a heavy gas. One that is near or
        below its pseudo-critical temperature gives a warning.
    """
    gravity = _gravity("gravity", gravity)
    t, p = _conditions("gas", temperature, pressure, gravity)
    reduced_p = p / (4.892 - 0.4048 * gravity)
    reduced_t = (t + KELVIN) / (94.72 + 170.75 * gravity)
    _extrapolated(reduced_t < 1.1, "the gas is near or below its pseudo-critical temperature, and may condense")
    decay = (0.45 + 8 * (0.56 - 1 / reduced_t) ** 2) / reduced_t
    excess = 0.109 * (3.85 - reduced_t) ** 2 * np.exp(-decay * reduced_p**1.2)
    slope = 0.03 + 0.00527 * (3.5 - reduced_t) ** 3
    z = slope * reduced_p + 0.642 * reduced_t - 0.007 * reduced_t**4 - 0.52 + excess
    slope = slope - 1.2 * decay * reduced_p**0.2 * excess
    heat_ratio = 0.85 + 5.6 / (reduced_p + 2) + 27.1 / (reduced_p + 3.5) ** 2 - 8.7 * np.exp(-0.65 * (reduced_p + 1))
    density = 28.8 * gravity * p / (z * _GAS_CONSTANT * (t + KELVIN))
    elastic = _fluid("gas", 1e-3 * p * heat_ratio / (1 - reduced_p / z * slope), density)
    return viscous(elastic, viscosities.of_gas, t + KELVIN, elastic.density, gravity)


def _gravity(name: str, values: ArrayLike) -> Array:
    return checks.within(name, values, 0.55, 1.8, hint="It is the density of the gas over that of air.")


def checked_conditions(
    temperature: ArrayLike, pressure: ArrayLike, coldest: float, *others: Array
) -> tuple[Array, Array]:
    """The temperature and pressure of a pore fluid, which must broadcast with its other arguments."""
    rule = f"it must lie between {coldest:g} and 350 °C"
    t = checks.within("temperature", temperature, coldest, 350, rule, "Is it in K or °F?")
    rule = f"it must lie between 0 and {MOST_PRESSURE} MPa"
    p = checks.within("pressure", pressure, 0, MOST_PRESSURE, rule, "Is it in Pa, bar or psi?")
    checks.common_shape("The arguments", t.shape, p.shape, *(values.shape for values in others))
    return t, p


def _conditions(name: str, temperature: ArrayLike, pressure: ArrayLike, *others: Array) -> tuple[Array, Array]:
    t, p = checked_conditions(temperature, pressure, -5, *others)
    _extrapolated(t > 250, f"the {name} is hotter than 250 °C (if that is in K, subtract 273.15)")
    _extrapolated((p > 100) & ~np.isnan(t), f"the {name} is above 100 MPa")
    return t, p


def _extrapolated(outside: np.ndarray, cause: str) -> None:
    if outside.any():
        checks.warn(f"Batzle and Wang's correlations are out of their range where {cause}.", ModelWarning)


def _fluid(name: str, bulk: Array, density: Array) -> Material:
    failed = (bulk < 0) | (density < 0)
    checks.no_result(failed, f"Batzle and Wang's correlation gives no {name} at these conditions")
    bulk = np.where(failed, np.nan, bulk)
    return assemble("isotropic", (bulk, 0 * bulk), np.where(failed, np.nan, density))
