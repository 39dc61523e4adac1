"""Porosity, and the water, hydrocarbon and organic matter that the resistivity shows."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from mudrock import checks
from mudrock.checks import Array
from mudrock.logs.petrophysics.constants import FLUID, ORGANIC_CARBON, POROSITY, READINGS
from mudrock.logs.petrophysics.curves import curves, first_known, plausible, ramp
from mudrock.logs.petrophysics.lithology import separation
from mudrock.models.empirical import gardner

_ARPS = 21.5  # °C: a brine's resistivity goes as 1 / (T + 21.5)


def porosity_from_density(
    density: ArrayLike, grain_density: ArrayLike = 2.65, fluid_density: ArrayLike = 1.03
) -> Array:
    """Total porosity, `(grain_density - density) / (grain_density - fluid_density)`, kept between 0 and 1."""
    grain, fluid = checks.density("grain_density", grain_density), checks.density("fluid_density", fluid_density)
    grain = checks.reject(grain <= fluid, "grain_density", grain, "it must exceed fluid_density")
    return np.clip((grain - checks.density("density", density)) / (grain - fluid), 0, 1)


def density_from_sonic(vp: ArrayLike) -> Array:
    """The usual density of a wet rock: Gardner's, bent down below 2.3 km/s to meet the mud of the seabed."""
    mud = np.exp((POROSITY.mud_vp - np.maximum(vp, POROSITY.mud_vp)) / POROSITY.mud_vp_scale)
    return gardner(vp) * (1 - POROSITY.mud_density_cut * mud)


def porosity_from_sonic(vp: ArrayLike) -> Array:
    """The usual total porosity of a wet rock of this Vp: that of Gardner's density, and more in soft mud."""
    porosity = porosity_from_density(density_from_sonic(vp), POROSITY.grain_density, POROSITY.water_density)
    return np.maximum(porosity, POROSITY.least)


def total_porosity(effective: ArrayLike, by_density: ArrayLike, clay: ArrayLike) -> Array:
    """An interpreted porosity with the water of the clay, which it may leave out.

    Clean rock keeps its porosity, and shale gets that of the density log where this is the larger.
    """
    effective = np.asarray(effective, dtype=float)
    bound = np.maximum(np.subtract(by_density, effective), 0)
    return np.maximum(effective + ramp(clay, *POROSITY.bound_water_clay) * bound, POROSITY.least)


def saturation_from_resistivity(
    depth: ArrayLike,
    resistivity: ArrayLike,
    porosity: ArrayLike,
    water_resistivity: ArrayLike = np.nan,
    temperature: ArrayLike = np.nan,
) -> Array:
    """Archie's water saturation in one well, `sqrt(Rw / (porosity² Rt))`, at most 1.

    `water_resistivity` is `Rw` in place, in ohm m. By default it comes from the well: the lower quartile of
    `porosity² Rt` in its porous rock, at one temperature by Arps's rule, and raised by half so that the scatter of
    water-bearing rock is not taken for hydrocarbon. That needs water in a quarter of the porous rock.
    `temperature` is in °C. A row without one is taken to be at 5 °C plus 33 °C for each km of `depth`.
    """
    depth, resistivity, porosity, water, temperature = curves(
        depth=depth,
        resistivity=resistivity,
        porosity=porosity,
        water_resistivity=water_resistivity,
        temperature=checks.within("temperature", temperature, -20, 400, hint="It is in °C."),
    )
    porosity, water = checks.fraction("porosity", porosity), checks.positive("water_resistivity", water)
    apparent = plausible(resistivity, READINGS.resistivity[0], np.inf) * porosity**2
    assumed = FLUID.surface_temperature + FLUID.gradient * first_known(np.abs(depth), FLUID.unknown_depth)
    warmth = first_known(temperature, assumed) + _ARPS
    porous = (apparent * warmth)[(porosity > FLUID.porous) & ~np.isnan(apparent)]
    if porous.size:
        water = first_known(water, FLUID.water_margin * np.percentile(porous, FLUID.water_percentile) / warmth)
    return np.sqrt(water / np.maximum(apparent, water))


def gas_from_crossover(neutron: ArrayLike, density: ArrayLike) -> Array:
    """How plainly neutron and density show gas: 0 at the crossover of a wet sand, and 1 at 0.2 in limestone units."""
    return ramp(separation(neutron, density), *FLUID.gas_separation)


def toc_passey(
    resistivity: ArrayLike,
    vp: ArrayLike,
    baseline_resistivity: ArrayLike,
    baseline_vp: ArrayLike,
    maturity: ArrayLike = ORGANIC_CARBON.maturity,
) -> Array:
    """Organic carbon as a fraction by mass, from the sonic and resistivity of a shale (Passey et al. 1990).

    `ΔlogR = log10(R / R₀) + 0.02 (Δt - Δt₀)` with `Δt` in µs/ft, and `TOC = ΔlogR 10^(2.297 - 0.1688 LOM)` per cent.
    The baselines are those of a lean shale. `maturity` is the level of organic metamorphism, LOM: 7 to 12 spans the
    oil window. In a reservoir the result is meaningless.
    """
    ratio = checks.positive("resistivity", resistivity) / checks.positive("baseline_resistivity", baseline_resistivity)
    delay = 304.8 / checks.positive("vp", vp) - 304.8 / checks.positive("baseline_vp", baseline_vp)
    scale = 10 ** (2.297 - 0.1688 * checks.within("maturity", maturity, 0, 20))
    return np.clip((np.log10(ratio) + 0.02 * delay) * scale / 100, 0, 1)
