"""Viscosities of pore fluids in cP, at temperatures in °C and pressures in MPa. The correlations are second-hand."""

import numpy as np

from mudrock.checks import Array

_SCF_PER_BARREL = 5.615  # in one litre of gas per litre of oil


def of_brine(temperature: Array, salinity: Array) -> Array:
    """Batzle & Wang's (1992) fit, in which pressure plays no part."""
    decay = 0.42 * (salinity**0.8 - 0.17) ** 2 + 0.045
    return 0.1 + 0.333 * salinity + (1.65 + 91.9 * salinity**3) * np.exp(-decay * np.maximum(temperature, 0) ** 0.8)


def of_oil(temperature: Array, pressure: Array, surface_density: Array, gas_oil_ratio: Array) -> Array:
    """Beggs & Robinson's (1975) dead and live oil, with the rise under pressure that Batzle & Wang (1992) give."""
    dead = 10 ** (0.505 * 10 ** (5.693 - 2.863 / surface_density) * (17.8 + temperature) ** -1.163) - 1
    gas = _SCF_PER_BARREL * gas_oil_ratio
    live = (1 + gas / 100) ** -0.515 * dead ** ((1 + gas / 150) ** -0.338)
    exponent = np.log10(np.maximum(live, 0.1))  # The fit for pressure has a pole at 0.01 cP.
    return live + 0.145 * pressure * 10 ** (18.6 * (0.1 * exponent + (exponent + 2) ** -0.1 - 0.985))


def of_gas(kelvin: Array, density: Array, gravity: Array) -> Array:
    """Lee, Gonzalez & Eakin's (1966) fit for natural gas, from its density in g/cm³."""
    rankine, mass = 1.8 * kelvin, 28.96 * gravity
    dilute = 1e-4 * (9.4 + 0.02 * mass) * rankine**1.5 / (209 + 19 * mass + rankine)
    crowding = 3.5 + 986 / rankine + 0.01 * mass
    return dilute * np.exp(crowding * density ** (2.4 - 0.2 * crowding))
