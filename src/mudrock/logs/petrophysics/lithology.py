"""Clay and carbonate from the nuclear logs."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from mudrock import checks
from mudrock.checks import Array
from mudrock.logs.petrophysics.constants import CARBONATE, CLAY, READINGS
from mudrock.logs.petrophysics.curves import curves, first_known, local_mean, plausible, ramp

_CALCITE_DENSITY = 2.71  # g/cm³, on which neutron logs are scaled


def clay_from_gamma_ray(gamma_ray: ArrayLike, clean: ArrayLike = np.nan, shale: ArrayLike = np.nan) -> Array:
    """The gamma-ray index `(GR - clean) / (shale - clean)`, from 0 to 1, as the clay's share of the solid.

    By default `clean` and `shale` are the well's own 5th and 95th percentiles, which takes out the tool, the mud and
    the hole. So that a well of one rock is not stretched from 0 to 1, the shale line is then at least 80 API, and
    the clean line at least 40 API below it.
    """
    gamma_ray, clean, shale = curves(gamma_ray=gamma_ray, clean=clean, shale=shale)
    gamma_ray = plausible(gamma_ray, *READINGS.gamma_ray)
    if np.isnan(gamma_ray).all():
        return gamma_ray
    low, high = np.nanpercentile(gamma_ray, CLAY.percentiles)
    shale = np.where(np.isnan(shale), np.fmax(max(high, CLAY.least_shale_line), clean + CLAY.least_contrast), shale)
    clean = np.where(np.isnan(clean), np.minimum(low, shale - CLAY.least_contrast), clean)
    shale = checks.reject(shale <= clean, "shale", shale, "it must exceed clean")
    return np.clip((gamma_ray - clean) / (shale - clean), 0, 1)


def separation(neutron: ArrayLike, density: ArrayLike) -> Array:
    """Neutron less density porosity, both in limestone units: 0 in limestone, less in sand and gas, more in shale."""
    porosity = (_CALCITE_DENSITY - checks.density("density", density)) / (_CALCITE_DENSITY - 1)
    return checks.within("neutron", neutron, -0.2, 1.5, "it must be a fraction", "Is it in per cent?") - porosity


def clay_from_neutron_density(
    neutron: ArrayLike,
    density: ArrayLike,
    clean: ArrayLike = CLAY.sand_separation,
    shale: ArrayLike = CLAY.shale_separation,
) -> Array:
    """The clay's share of the solid, from 0 to 1, by the water in its lattice, which the neutron alone takes for pores.

    `neutron` is a fraction in limestone units. `clean` and `shale` are how far it lies above the density porosity
    of limestone in those rocks. Gas makes the result too low.
    """
    clean, shale = checks.finite("clean", clean), checks.finite("shale", shale)
    shale = checks.reject(shale <= clean, "shale", shale, "it must exceed clean")
    return np.clip((separation(neutron, density) - clean) / (shale - clean), 0, 1)


def carbonate_from_logs(
    depth: ArrayLike,
    clay: ArrayLike,
    *,
    gamma_ray: ArrayLike = np.nan,
    neutron: ArrayLike = np.nan,
    density: ArrayLike = np.nan,
    photoelectric: ArrayLike = np.nan,
    vp: ArrayLike = np.nan,
) -> Array:
    """The carbonate's share of the solid in one well: a share of what is not `clay`, the rest being sand and silt.

    A low gamma ray speaks for carbonate, and so does a high photoelectric factor, at half weight because barite mud
    raises it too. Against it are the neutron-density crossover of quartz, a photoelectric factor as low as quartz's,
    and a Vp as low as mud's. Clay hides all these signs, so a shaly row follows the clean beds around it: between
    limestones it is a marl, unless it has a crossover of its own. The thresholds were chosen on the public wells of the
    `shear-log` recipe.
    """
    depth, clay, gamma_ray, neutron, density, photoelectric, vp = curves(
        depth=depth,
        clay=clay,
        gamma_ray=gamma_ray,
        neutron=neutron,
        density=density,
        photoelectric=photoelectric,
        vp=vp,
    )
    clean = 1 - checks.fraction("clay", clay)
    shaly = first_known(ramp(gamma_ray, *CLAY.usual_gamma_ray), clay)
    apart = separation(neutron, density) - CARBONATE.clay_separation * shaly
    not_quartz = ramp(local_mean(depth, apart, READINGS.nuclear_smoothing), *CARBONATE.not_quartz_separation)
    # With nothing to tell it from a clean sand, only the very lowest gamma ray is taken for carbonate.
    quiet = np.where(
        np.isnan(not_quartz), ramp(gamma_ray, *CARBONATE.low_gamma_ray_alone), ramp(gamma_ray, *CARBONATE.low_gamma_ray)
    )
    heavy = ramp(photoelectric, *CARBONATE.high_photoelectric)
    heavy = heavy * np.where(np.isnan(gamma_ray), clean, CARBONATE.photoelectric_weight)
    # Without either log, a fast rock is as likely a carbonate as not.
    fast = CARBONATE.fast_weight * ramp(vp, *CARBONATE.fast_vp)
    sign = first_known(np.fmax(quiet, heavy * first_known(not_quartz, 0)), fast)
    for against in (
        not_quartz,
        ramp(photoelectric, *CARBONATE.not_quartz_photoelectric),
        ramp(vp, *CARBONATE.not_mud_vp),
    ):
        sign = sign * first_known(against, 1)
    weight = first_known(clean, 0) ** CARBONATE.clean_exponent + 1e-4
    lengths, follows = (CARBONATE.bed_length, CARBONATE.sequence_length), CARBONATE.sequence_weight
    near, far = (first_known(local_mean(depth, sign, length, weight), 0) for length in lengths)
    return clean * first_known(not_quartz, 1) * (weight * near + follows * far) / (weight + follows)
