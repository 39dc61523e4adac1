"""A well's curves, cleaned and solved for minerals: what every prediction of `interpret_minerals` starts from."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from mudrock.checks import Array
from mudrock.logs.petrophysics import pores
from mudrock.logs.petrophysics.constants import CLAY, READINGS
from mudrock.logs.petrophysics.curves import first_known, local_mean, plausible, ramp
from mudrock.logs.petrophysics.interpretation import Logs, organic_carbon, sound, steadied
from mudrock.logs.petrophysics.minerals import Posterior, Readings, posterior
from mudrock.logs.petrophysics.quality import Quality, quality_flags, without_filler
from mudrock.logs.petrophysics.responses import READING

_FOR_FLAGS = "gamma_ray", "density", "neutron", "resistivity", "caliper", "bit_size", "density_correction"


class Beds(NamedTuple):
    """`vp` and `density` are as logged, with gaps where they are not to be believed, and `logs` are smoothed.

    `gas` is from 0 to 1, by the crossover of neutron and density.
    """

    vp: Array
    density: Array
    burial: Array
    logs: Logs
    flags: Quality
    gas: Array
    rock: Posterior


def read_beds(curves: Mapping[str, Array]) -> Beds:
    """`curves` are the arguments of `interpret_minerals`, all of one length."""
    depth, vp = curves["depth"], curves["vp"]
    flags = quality_flags(depth, vp, **{name: curves[name] for name in _FOR_FLAGS})
    gamma_ray, density, neutron = (curves[name] for name in ("gamma_ray", "density", "neutron"))
    if flags.filler.any():
        gamma_ray, density, neutron = (without_filler(depth, vp, curve) for curve in (gamma_ray, density, neutron))
    vp, smooth_vp = steadied(depth, vp, flags.spike)
    unread = np.isin(vp, READINGS.vp) & np.isnan(plausible(curves["vp"], *READINGS.vp))
    vp, smooth_vp = (np.where(unread, np.nan, curve) for curve in (vp, smooth_vp))

    # Salt and coal wash out, and yet their density tells what they are. Coal is not among the minerals.
    coal = flags.coal > 0
    off_wall = (flags.washout > 0) & ~coal & (flags.salt + flags.anhydrite == 0)
    density = sound(density, READINGS.density, off_wall)
    nuclear = sound(neutron, READINGS.neutron, off_wall | coal), sound(density, READINGS.density, coal)
    logs = Logs(
        depth,
        smooth_vp,
        sound(gamma_ray, READINGS.gamma_ray, coal),
        sound(curves["resistivity"], READINGS.resistivity, coal),
        sound(curves["photoelectric"], READINGS.photoelectric, off_wall | coal),
        *(local_mean(depth, curve, READING.nuclear_smoothing) + 0 * curve for curve in nuclear),
    )
    # Salt has a crossover too, but with no hydrogen at all and in a faster rock.
    salty = (logs.vp > READING.gas_greatest_vp) | (logs.neutron < READING.gas_least_neutron)
    gas = np.where(salty, 0, first_known(pores.gas_from_crossover(logs.neutron, logs.density), 0))
    toc = first_known(curves["toc"], organic_carbon(logs, ramp(logs.gamma_ray, *CLAY.usual_gamma_ray)))
    readings = Readings(
        logs.density + READING.gas_density * gas,
        logs.neutron + READING.gas_neutron * gas,
        logs.vp,
        logs.gamma_ray,
        logs.photoelectric,
        np.minimum(READING.kerogen_per_carbon * toc, READING.most_kerogen),
        curves["clay"],
        curves["carbonate"],
    )
    return Beds(vp, density, curves["burial"], logs, flags, gas, posterior(depth, readings))
