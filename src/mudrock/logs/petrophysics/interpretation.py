"""One well's raw curves turned into rock and fluid, with a stand-in for whatever is missing."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mudrock import checks
from mudrock.checks import Array, Mask
from mudrock.logs.petrophysics import lithology, pores
from mudrock.logs.petrophysics.constants import (
    BAD_LOGS,
    BURIAL,
    CLAY,
    COAL_AND_EVAPORITES,
    FLUID,
    ORGANIC_CARBON,
    POROSITY,
    READINGS,
    Range,
)
from mudrock.logs.petrophysics.curves import curves, filtered, first_known, local_mean, mean_known, plausible, ramp
from mudrock.logs.petrophysics.doubt import Lacking, error_factor
from mudrock.logs.petrophysics.quality import quality_flags, without_filler


class Interpretation(NamedTuple):
    """A well's rock, row by row. The last seven are its `quality_flags`."""

    vp: Array
    """Without its spikes."""
    smooth_vp: Array
    """The same, a little smoothed: a shear log resolves less than a P log."""
    burial: Array
    """The greatest depth that the rock has been at, in m."""
    density: Array
    clay: Array
    carbonate: Array
    cement: Array
    """From 0 to 1: how far a rock too fast for its burial points to calcite in its sand and silt."""
    toc: Array
    porosity: Array
    total_porosity: Array
    """The same, with the water of the clay where a given porosity leaves it out."""
    water_saturation: Array
    brine: Array
    """The same, but that a given saturation is not believed in shale, where Archie's law makes it too low."""
    gas_share: Array
    """Of the hydrocarbon, from the crossover of neutron and density."""
    unseen: Array
    """From 0 to 1: how far a row looks like a reservoir whose fluid no log tells."""
    vp_vs: Array
    """That of coal, salt or anhydrite, and NaN in other rock."""
    doubt: Array
    """A factor on the error of a predicted Vs: 1 in deep, even, wet rock with every curve in good hole."""
    washout: Array
    spike: Array
    filler: Array
    coal: Array
    salt: Array
    anhydrite: Array
    casing: Array


class Logs(NamedTuple):
    """The curves, with gaps where they are not to be believed. Neutron and density are a pair, smoothed alike."""

    depth: Array
    vp: Array
    gamma_ray: Array
    resistivity: Array
    photoelectric: Array
    neutron: Array
    density: Array


def interpret(
    depth: ArrayLike,
    vp: ArrayLike,
    *,
    vertical_depth: ArrayLike = np.nan,
    burial: ArrayLike = np.nan,
    uplift: ArrayLike = np.nan,
    temperature: ArrayLike = np.nan,
    gamma_ray: ArrayLike = np.nan,
    density: ArrayLike = np.nan,
    neutron: ArrayLike = np.nan,
    resistivity: ArrayLike = np.nan,
    photoelectric: ArrayLike = np.nan,
    caliper: ArrayLike = np.nan,
    bit_size: ArrayLike = np.nan,
    density_correction: ArrayLike = np.nan,
    water_resistivity: ArrayLike = np.nan,
    clay: ArrayLike = np.nan,
    carbonate: ArrayLike = np.nan,
    porosity: ArrayLike = np.nan,
    water_saturation: ArrayLike = np.nan,
    toc: ArrayLike = np.nan,
) -> Interpretation:
    """Run the steps of `mr.logs` on one well. Every row that has a `vp` gets a whole rock.

    `clay`, `carbonate`, `porosity`, `water_saturation` and `toc` are someone's interpretation, and are kept wherever
    they have a value. The density, neutron and photoelectric factor of a washout are taken as gaps, and so is filler
    in the gamma ray, density or neutron.

    `burial` is today's depth below the sea floor or the ground, in m. Without it, the vertical depth stands in.
    `uplift` is the thickness eroded since the deepest burial, in m. `temperature`, in °C, is that of
    `saturation_from_resistivity`.
    """
    if np.isnan(checks.finite("depth", depth)).all():
        depth = vertical_depth
    hole = {"caliper": caliper, "bit_size": bit_size, "density_correction": density_correction}
    flags = quality_flags(
        depth, vp, gamma_ray=gamma_ray, density=density, neutron=neutron, resistivity=resistivity, **hole
    )
    depth, vp, gamma_ray, density, neutron, resistivity, photoelectric, burial = curves(
        depth=depth,
        vp=checks.within("vp", vp, 0, 30, "it must be in km/s", "Is it in m/s, or a slowness?"),
        gamma_ray=gamma_ray,
        density=checks.density("density", density),
        neutron=neutron,
        resistivity=resistivity,
        photoelectric=photoelectric,
        burial=burial,
    )
    named = {
        "clay": clay,
        "carbonate": carbonate,
        "porosity": porosity,
        "water_saturation": water_saturation,
        "toc": toc,
    }
    given = {name: checks.fraction(name, values) for name, values in named.items()}
    if flags.filler.any():
        gamma_ray, density, neutron = (without_filler(depth, vp, curve) for curve in (gamma_ray, density, neutron))
    vp, smooth_vp = steadied(depth, vp, flags.spike)
    ratios = COAL_AND_EVAPORITES.coal_vp_vs, COAL_AND_EVAPORITES.salt_vp_vs, COAL_AND_EVAPORITES.anhydrite_vp_vs
    vp_vs = np.select([flags.coal > 0, flags.salt > 0, flags.anhydrite > 0], ratios, np.nan)

    # The logs of coal and evaporites would pass for gas and limestone, and spread to the beds beside them.
    exotic = ~np.isnan(vp_vs)
    off_wall = exotic | (flags.washout > 0)
    sound_density, neutron = sound(density, READINGS.density, off_wall), sound(neutron, READINGS.neutron, off_wall)
    density = np.where(exotic, density, first_known(sound_density, pores.density_from_sonic(smooth_vp)))
    unpaired = 0 * neutron * sound_density
    logs = Logs(
        depth,
        smooth_vp,
        sound(gamma_ray, READINGS.gamma_ray, exotic),
        sound(resistivity, READINGS.resistivity, exotic),
        sound(photoelectric, READINGS.photoelectric, off_wall),
        *(
            local_mean(depth, curve + unpaired, READINGS.nuclear_smoothing) + unpaired
            for curve in (neutron, sound_density)
        ),
    )

    vertical = np.abs(first_known(checks.finite("vertical_depth", vertical_depth), depth))
    vertical = first_known(np.maximum(burial, 0), vertical)
    burial = vertical + first_known(checks.finite("uplift", uplift), 0)
    burial = first_known(burial, np.interp(smooth_vp, BURIAL.trend_vp, BURIAL.trend_depths))
    cement = ramp(smooth_vp / np.interp(burial, BURIAL.trend_depths, BURIAL.trend_vp), *BURIAL.cemented_vp_ratio)
    cement = np.where(np.isnan(given["carbonate"]) & ~exotic, cement, 0)
    shares = (first_known(given[name], np.where(exotic, 0, np.nan)) for name in ("clay", "carbonate"))
    clay, carbonate = _minerals(logs, cement, *shares)

    gas = first_known(pores.gas_from_crossover(logs.neutron, logs.density), 0)
    grain_density = POROSITY.grain_density + POROSITY.carbonate_density_gain * carbonate
    fluid_density = POROSITY.water_density - POROSITY.gas_density_cut * gas
    found = np.where(exotic, 0, pores.porosity_from_density(density, grain_density, fluid_density))
    porosity = first_known(given["porosity"], found)
    total = pores.total_porosity(porosity, found, clay)

    water = first_known(
        given["water_saturation"], archie_water(logs, vertical, clay, total, water_resistivity, temperature)
    )
    untold = np.isnan(water)
    water = first_known(given["water_saturation"], np.fmin(water, 1 - FLUID.gas_saturation * gas))
    brine = np.where(np.isnan(given["water_saturation"]), water, 1 - (1 - water) * ramp(clay, *FLUID.believed_clay))
    sandy = first_known(ramp(lithology.separation(logs.neutron, logs.density), *FLUID.unseen_separation), 0)
    unseen = untold * (sandy * (1 - carbonate)) * ramp(smooth_vp, *FLUID.unseen_vp)
    toc = first_known(given["toc"], organic_carbon(logs, clay), 0)

    lacking = Lacking(
        clay=np.isnan(logs.gamma_ray) & np.isnan(given["clay"]),
        porosity=np.isnan(sound_density) & np.isnan(given["porosity"]),
        neutron=np.isnan(neutron) & np.isnan(given["carbonate"]),
        fluid=untold,
        depth=np.isnan(vertical),
    )
    doubt = error_factor(depth, vp, lacking, flags, burial=burial, carbonate=carbonate, cement=cement, brine=brine)
    return Interpretation(
        vp,
        smooth_vp,
        burial,
        density,
        clay,
        carbonate,
        cement,
        toc,
        porosity,
        total,
        water,
        brine,
        gas,
        unseen,
        vp_vs,
        doubt,
        *flags,
    )


def sound(values: Array, limits: Range, spoilt: Mask) -> Array:
    """A curve with gaps where it is spoilt or beyond its limits."""
    return np.where(spoilt, np.nan, plausible(values, *limits))


def steadied(depth: Array, vp: Array, spike: Array) -> tuple[Array, Array]:
    """Vp without its spikes, and the same a little smoothed."""
    from scipy.ndimage import median_filter

    vp = np.clip(np.where(spike > 0, filtered(depth, vp, BAD_LOGS.spike_length, median_filter), vp), *READINGS.vp)
    over_mean = vp * local_mean(depth, 1 / vp, READINGS.sonic_smoothing)
    return vp, vp / np.clip(over_mean**READINGS.sonic_smoothing_share, *READINGS.sonic_smoothing_limits)


def _minerals(logs: Logs, cement: Array, given_clay: Array, given_carbonate: Array) -> tuple[Array, Array]:
    """Clay and carbonate, in two passes: the clean line of neutron and density depends on the carbonate."""
    # The well's own range takes out the tool, and the usual range keeps a well of one rock from being stretched.
    by_gamma_ray = lithology.clay_from_gamma_ray(logs.gamma_ray) + ramp(logs.gamma_ray, *CLAY.usual_gamma_ray)
    by_sonic = CLAY.in_fast_rock + CLAY.slow_rock_gain * ramp(logs.vp, *CLAY.slow_vp)
    signs = {name: getattr(logs, name) for name in ("gamma_ray", "neutron", "density", "photoelectric", "vp")}
    limy = np.zeros(logs.depth.shape)
    for _ in range(2):
        clean = CLAY.sand_separation + CLAY.lime_separation_gain * limy
        by_pair = lithology.clay_from_neutron_density(logs.neutron, logs.density, clean)
        clay = first_known(mean_known(by_gamma_ray / 2, by_pair), by_sonic) * (1 - CLAY.cement_cut * cement)
        clay = first_known(given_clay, np.minimum(clay, 1 - first_known(given_carbonate, 0)))
        carbonate = np.minimum(
            first_known(given_carbonate, lithology.carbonate_from_logs(logs.depth, clay, **signs)), 1 - clay
        )
        limy = carbonate / np.maximum(1 - clay, 0.01)
    return clay, carbonate


def archie_water(
    logs: Logs, vertical: Array, clay: Array, porosity: Array, water_resistivity: ArrayLike, temperature: ArrayLike
) -> Array:
    """Archie's saturation in reservoir rock. His law fails in shale and in tight rock, which are left wet."""
    archie = pores.saturation_from_resistivity(vertical, logs.resistivity, porosity, water_resistivity, temperature)
    # Fresher water passes for hydrocarbon too, and in soft mud a trace of that would raise Vs by a third.
    needed = 1 + FLUID.soft_resistivity_gain * ramp(logs.vp, *FLUID.soft_vp)
    pay = np.where(np.isnan(water_resistivity), ramp(logs.resistivity / needed, *FLUID.pay_resistivity), 1)
    return 1 - (1 - archie) * pay * ramp(clay, *FLUID.reservoir_clay) * ramp(porosity, *FLUID.reservoir_porosity)


def organic_carbon(logs: Logs, clay: Array) -> Array:
    """Passey's overlay in the shales, against the shales around them."""
    length, weight = ORGANIC_CARBON.baseline_length, first_known(clay, 0) ** ORGANIC_CARBON.clay_exponent + 1e-4
    usual_resistivity = np.exp(local_mean(logs.depth, np.log(logs.resistivity), length, weight))
    usual_vp = 1 / local_mean(logs.depth, 1 / logs.vp, length, weight)
    toc = pores.toc_passey(logs.resistivity, logs.vp, usual_resistivity, usual_vp)
    return toc * ramp(clay, *ORGANIC_CARBON.shale_clay)
