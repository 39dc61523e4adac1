"""How the error of a predicted Vs changes along a well."""

from typing import NamedTuple

import numpy as np

from mudrock.checks import Array, Mask
from mudrock.logs.petrophysics.constants import SHEAR_ERROR
from mudrock.logs.petrophysics.curves import downhole, local_mean, ramp, rows_within
from mudrock.logs.petrophysics.quality import Quality


class Lacking(NamedTuple):
    """The rows in which no log tells each of these."""

    clay: Mask
    porosity: Mask
    neutron: Mask
    fluid: Mask
    depth: Mask


def error_factor(
    depth: Array,
    vp: Array,
    lacking: Lacking,
    flags: Quality,
    *,
    burial: Array,
    carbonate: Array,
    cement: Array,
    brine: Array,
) -> Array:
    """The error of each row over that of deep, even, wet rock with every curve in good hole.

    The causes add in quadrature.
    """
    size = SHEAR_ERROR
    causes = (
        size.no_clay * lacking.clay,
        size.no_porosity * lacking.porosity,
        size.no_neutron * lacking.neutron,
        size.no_fluid * lacking.fluid,
        size.no_depth * lacking.depth,
        size.carbonate_without_porosity * lacking.porosity * carbonate,
        size.rough_sonic * sonic_roughness(depth, vp),
        size.cement * cement,
        size.hydrocarbon * ramp(brine, *size.hydrocarbon_brine),
        size.shallow * ramp(burial, *size.shallow_burial),
        size.washout * flags.washout,
        size.filler * flags.filler,
        size.spike_or_casing * np.maximum(flags.spike, flags.casing),
    )
    # The softer a rock, the less of its Vp is the frame's, and tells of Vs.
    return np.maximum(size.soft_vp / vp, 1) ** size.soft_exponent * np.sqrt(1 + sum(cause**2 for cause in causes))


def sonic_roughness(depth: Array, vp: Array) -> Array:
    """How far the sonic strays from its mean over a few metres, in units of 5%. A shear log does not follow it."""
    size = SHEAR_ERROR
    if not rows_within(depth[downhole(depth, vp)], size.roughness_length):  # Rows so far apart hide it.
        return np.full(vp.shape, size.usual_roughness)
    stray = np.abs(np.log(vp * local_mean(depth, 1 / vp, size.roughness_mean_length)))
    roughness = local_mean(depth, stray, size.roughness_smoothing) / size.roughness_unit
    return np.where(np.isnan(depth), size.usual_roughness, np.minimum(roughness, size.greatest_roughness))
