"""One well's raw curves turned into minerals, pores and fluid, with a prediction of a missing sonic or density."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mudrock import checks
from mudrock.checks import Array, Mask
from mudrock.logs.petrophysics import lithology, pores, regressions
from mudrock.logs.petrophysics.beds import Beds, read_beds
from mudrock.logs.petrophysics.constants import BURIAL, COAL_AND_EVAPORITES, FLUID, POROSITY
from mudrock.logs.petrophysics.curves import curves, downhole, first_known, local_mean, over_beds, ramp
from mudrock.logs.petrophysics.interpretation import archie_water, organic_carbon
from mudrock.logs.petrophysics.responses import READING


class Composition(NamedTuple):
    """A well's rock, row by row.

    The minerals, from `quartz` to `coal`, are shares of the solid, and sum to 1. An error is the half-width of an 80%
    band in the natural logarithm. The fields from `washout` on are flags. Those not described here are as `interpret`
    gives them.
    """

    quartz: Array
    """With feldspar and mica."""
    clay: Array
    calcite: Array
    dolomite: Array
    anhydrite: Array
    salt: Array
    kerogen: Array
    coal: Array
    clay_deviation: Array
    """The posterior's standard deviation of the clay, or 0 where that was given."""
    carbonate_deviation: Array
    misfit: Array
    """The distance in standard errors from the logs to the nearest rock of the prior, over a few metres."""
    toc: Array
    porosity: Array
    total_porosity: Array
    water_saturation: Array
    brine: Array
    gas_share: Array
    unseen: Array
    known_brine: Array
    """The same as `brine`, but NaN where no log tells the fluid."""
    vp: Array
    """As logged, or else predicted. It is NaN in a row that has no log at all."""
    smooth_vp: Array
    formation_vp: Array
    """That of the shales within some tens of metres. It records the burial history."""
    formation_carbonate: Array
    """The share of carbonate in those shales."""
    density: Array
    burial: Array
    vp_vs: Array
    vp_error: Array
    """It is 0 where the log is used."""
    density_error: Array
    vs_error: Array
    """Of a Vs that is predicted from `vp`."""
    washout: Array
    spike: Array
    filler: Array
    in_salt: Array
    in_anhydrite: Array
    casing: Array
    guessed: Array
    """Shallow rock with no log of its porosity, in a well with no sonic: it may be mud or old rock."""


def interpret_minerals(
    depth: ArrayLike,
    vp: ArrayLike = np.nan,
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
    kerogen: ArrayLike = np.nan,
) -> Composition:
    """Solve one well's logs for minerals and pores, and predict its sonic and density where they are missing.

    The density, neutron, Vp, gamma ray, photoelectric factor and Passey's overlay are inverted together, under a prior
    of sedimentary rocks. Any of them may be missing. Bad logs and hydrocarbon are treated as in `interpret`, whose
    arguments these are. `kerogen` is a given share of the solid.
    """
    depth = vertical_depth if np.isnan(checks.finite("depth", depth)).all() else depth
    vertical = np.abs(first_known(checks.finite("vertical_depth", vertical_depth), depth))
    vertical = first_known(np.maximum(checks.finite("burial", burial), 0), vertical)
    shares = {"clay": clay, "carbonate": carbonate, "porosity": porosity, "water": water_saturation}
    named = {
        "depth": depth,
        "vp": checks.within("vp", vp, 0, 30, "it must be in km/s", "Is it in m/s, or a slowness?"),
        "burial": vertical + first_known(checks.finite("uplift", uplift), 0),
        "gamma_ray": gamma_ray,
        "density": checks.density("density", density),
        "neutron": neutron,
        "resistivity": resistivity,
        "photoelectric": photoelectric,
        "caliper": caliper,
        "bit_size": bit_size,
        "density_correction": density_correction,
        **{name: checks.fraction(name, values) for name, values in (shares | {"toc": toc, "kerogen": kerogen}).items()},
    }
    given = dict(zip(named, curves(**named), strict=True))
    beds = read_beds(given)
    flags, logs = beds.flags, beds.logs
    solid = _solid(beds, given)

    vp, vp_error, guessed = _sonic(beds, given)
    smooth_vp = first_known(logs.vp, vp)
    density, density_error = _density(beds, vp)
    ratios = COAL_AND_EVAPORITES.coal_vp_vs, COAL_AND_EVAPORITES.salt_vp_vs, COAL_AND_EVAPORITES.anhydrite_vp_vs
    vp_vs = np.select([flags.coal > 0, flags.salt > 0, flags.anhydrite > 0], ratios, np.nan)

    fluid_density = POROSITY.water_density - POROSITY.gas_density_cut * beds.gas
    grains = np.where(flags.coal > 0, POROSITY.grain_density, regressions.grain_density(solid))
    found = np.where(np.isnan(vp_vs), pores.porosity_from_density(density, grains, fluid_density), 0)
    porosity = first_known(given["porosity"], found)
    total = pores.total_porosity(porosity, found, solid["clay"])

    archie = archie_water(logs._replace(vp=smooth_vp), vertical, solid["clay"], total, water_resistivity, temperature)
    archie = _in_pay(logs.depth, archie, np.isnan(water_resistivity))
    untold = np.isnan(first_known(given["water"], archie))
    water = first_known(given["water"], np.fmin(archie, 1 - FLUID.gas_saturation * beds.gas))
    brine = np.where(np.isnan(given["water"]), water, 1 - (1 - water) * ramp(solid["clay"], *FLUID.believed_clay))
    sandy = first_known(ramp(lithology.separation(logs.neutron, logs.density), *FLUID.unseen_separation), 0)
    unseen = untold * sandy * (solid["quartz"] + solid["clay"]) * ramp(smooth_vp, *FLUID.unseen_vp)

    own_error = np.sqrt(regressions.total("vs_error", regressions.shear_error_terms(beds, vp)))
    blank = 0 * vp
    return Composition(
        **{name: share + blank for name, share in solid.items()},
        coal=flags.coal + blank,
        clay_deviation=beds.rock.deviation(clay=1) * np.isnan(given["clay"]),
        carbonate_deviation=beds.rock.deviation(calcite=1, dolomite=1) * np.isnan(given["carbonate"]),
        misfit=local_mean(logs.depth, beds.rock.misfit, READING.misfit_length),
        toc=first_known(given["toc"], solid["kerogen"] / READING.kerogen_per_carbon + blank),
        porosity=porosity,
        total_porosity=total,
        water_saturation=water + blank,
        brine=brine,
        gas_share=beds.gas + blank,
        unseen=unseen,
        known_brine=np.where(untold & (brine == 1), np.nan, brine),
        vp=vp,
        smooth_vp=smooth_vp,
        formation_vp=regressions.in_formation(logs.depth, smooth_vp, solid["clay"]),
        formation_carbonate=regressions.in_formation(logs.depth, solid["calcite"] + solid["dolomite"], solid["clay"]),
        density=density,
        burial=first_known(beds.burial, np.interp(smooth_vp, BURIAL.trend_vp, BURIAL.trend_depths)),
        vp_vs=vp_vs,
        vp_error=vp_error,
        density_error=density_error,
        vs_error=np.hypot(own_error, regressions.sensitivity(vp) * vp_error),
        washout=flags.washout,
        spike=flags.spike,
        filler=flags.filler,
        in_salt=flags.salt,
        in_anhydrite=flags.anhydrite,
        casing=flags.casing,
        guessed=guessed.astype(float),
    )


def _decided(mean: Mapping[str, Array]) -> dict[str, Array]:
    """The posterior's mean, with the odds of carbonate against quartz squared.

    Most beds hold one or the other, so the mean of the two answers is a mixture that is seldom the rock.
    """
    limy, sandy = mean["calcite"] + mean["dolomite"], mean["quartz"]
    scale = (limy + sandy) / np.maximum(limy**2 + sandy**2, 1e-100)
    return {**mean, "quartz": scale * sandy**2} | {name: scale * limy * mean[name] for name in ("calcite", "dolomite")}


def _solid(beds: Beds, given: Mapping[str, Array]) -> dict[str, Array]:
    """The posterior's minerals, moved to whatever was given. Clay comes first, then carbonate, then kerogen."""
    found, rock = _decided(beds.rock.solid), 1 - beds.flags.coal
    # The prior has only a few steps of kerogen, so a lean source rock keeps what Passey's overlay shows.
    overlay = READING.kerogen_per_carbon * organic_carbon(beds.logs, found["clay"])
    kerogen = first_known(READING.kerogen_per_carbon * given["toc"], np.fmax(found["kerogen"], overlay))
    kerogen = first_known(given["kerogen"], np.minimum(kerogen, READING.most_kerogen))
    limy = found["calcite"] + found["dolomite"]
    clay = first_known(given["clay"], np.minimum(found["clay"], 1 - first_known(given["carbonate"], 0)))
    clay = np.minimum(clay, rock)
    scaled = limy * (1 - clay) / (1 - found["clay"])
    carbonate = np.minimum(first_known(given["carbonate"], scaled), rock - clay)
    kerogen = np.minimum(kerogen, rock - clay - carbonate)
    dolomite = carbonate * found["dolomite"] / (limy + 1e-6)
    rest = (rock - clay - carbonate - kerogen) / (found["quartz"] + found["anhydrite"] + found["salt"] + 1e-6)
    return {
        "quartz": rest * (found["quartz"] + 1e-6),
        "clay": clay,
        "calcite": carbonate - dolomite,
        "dolomite": dolomite,
        "anhydrite": rest * found["anhydrite"],
        "salt": rest * found["salt"],
        "kerogen": kerogen,
    }


def _in_pay(depth: Array, archie: Array, estimated: ArrayLike) -> Array:
    """Archie's saturation, less the hydrocarbon of thin beds and the traces that an estimated Rw cannot vouch for."""
    from scipy.ndimage import grey_closing

    water = over_beds(depth, archie, READING.pay_thickness, grey_closing)
    return np.where(estimated, 1 - (1 - water) * ramp(water, *READING.pay_saturation), archie)


def _sonic(beds: Beds, given: Mapping[str, Array]) -> tuple[Array, Array, Mask]:
    """Vp as logged, or else from the other logs; its error; and the shallow rows in which it is a mere guess."""
    gaps, depth = np.isnan(beds.vp), beds.logs.depth
    if not gaps.any():
        return beds.vp, np.zeros(gaps.shape), gaps
    vp = regressions.predicted("vp", *regressions.sonic_terms(beds))
    alone = gaps & np.isnan(beds.logs.density) & np.isnan(beds.logs.neutron)
    trend = regressions.vp_by_burial(beds)
    if alone.any() and (rows := downhole(depth, beds.vp)).size:
        # With no log of porosity, the well's own sonic tells better than other wells how compacted its rock is.
        own = local_mean(depth[rows], np.log(beds.vp / trend)[rows], READING.trend_length)
        by_bed = np.log(vp) - local_mean(depth, np.where(alone, np.log(vp), np.nan), READING.trend_length)
        tied = first_known(trend * np.exp(np.interp(depth, depth[rows], own) + by_bed), vp)
        vp, alone = np.where(alone, tied, vp), np.zeros_like(alone)
    vp = np.clip(vp, *READING.predicted_vp)
    told = [given[name] for name in ("vp", "gamma_ray", "density", "neutron", "resistivity", "clay")]
    vp[np.isnan(told).all(axis=0)] = np.nan
    error = np.sqrt(regressions.total("vp_error", regressions.error_terms(beds)))
    return first_known(beds.vp, vp), gaps * error, alone & (beds.burial < READING.shallow)


def _density(beds: Beds, vp: Array) -> tuple[Array, Array]:
    """The density and its error."""
    gaps = np.isnan(beds.density)
    if not gaps.any():
        return beds.density, np.zeros(gaps.shape)
    density = regressions.predicted("density", *regressions.density_terms(beds, vp))
    error = np.sqrt(regressions.total("density_error", regressions.error_terms(beds)))
    return first_known(beds.density, density), gaps * error
