"""A missing sonic or density, and the error of each prediction.

Each is a sum of a few terms, whose coefficients are in `responses.FITTED`. A prediction is the minerals' own response
times the exponential of its sum. The sum of an error is its square, and the error is the half-width of an 80% band in
the natural logarithm.
"""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from mudrock.checks import Array
from mudrock.logs.petrophysics.beds import Beds
from mudrock.logs.petrophysics.curves import first_known, local_mean, ramp
from mudrock.logs.petrophysics.doubt import sonic_roughness
from mudrock.logs.petrophysics.pores import density_from_sonic
from mudrock.logs.petrophysics.responses import FITTED, PORES, READING, SOLIDS

Terms = Mapping[str, Array]


def total(table: str, terms: Terms) -> Array:
    """The sum of the terms, each times its coefficient in that table."""
    return np.asarray(sum(FITTED[table][name] * values for name, values in terms.items()))


def grain_density(solid: Mapping[str, Array]) -> Array:
    """That of these shares of the minerals, as the density log reads it."""
    return np.asarray(sum(share * SOLIDS[name].density for name, share in solid.items()))


def sensitivity(vp: Array) -> Array:
    """The relative change of Vs for one of Vp. The softer a rock, the less of its Vp is the frame's."""
    return vp / np.maximum(vp - READING.frameless_vp, READING.frameless_vp / 2)


def _outside_evaporites(beds: Beds, terms: Terms) -> Terms:
    solid = beds.rock.solid
    terms = {"clay": solid["clay"], "carbonate": solid["calcite"] + solid["dolomite"], **terms}
    terms = {"constant": np.ones(beds.vp.shape), **terms}
    return {name: (1 - solid["salt"] - solid["anhydrite"]) * values for name, values in terms.items()}


def vp_by_burial(beds: Beds) -> Array:
    """The usual Vp of young sand and shale that has never been deeper."""
    burial = np.clip(first_known(beds.burial, READING.usual_burial), *READING.burial)
    return READING.sea_floor_vp + READING.vp_gradient * burial


def sonic_terms(beds: Beds) -> tuple[Array, Terms]:
    """The Vp of the minerals and pores, and the terms of its correction.

    Where neither density nor neutron gives the porosity, the resistivity and the burial stand in for it.
    """
    rock, resistivity = beds.rock, np.log(np.clip(beds.logs.resistivity, *READING.resistivity))
    grains = sum(share * np.log(SOLIDS[name].vp) for name, share in rock.solid.items())
    alone = np.isnan(beds.logs.density) & np.isnan(beds.logs.neutron)
    terms = {
        "porosity": rock.porosity,
        "log_resistivity": first_known(resistivity, 0),
        "no_resistivity": np.isnan(resistivity) * 1.0,
    }
    terms |= {f"{name}_alone": alone * terms[name] for name in ("log_resistivity", "no_resistivity")}
    terms["alone"] = alone.astype(float)
    young = alone * first_known(ramp(beds.logs.resistivity, *READING.young_resistivity), 0.5)
    by_burial = np.log(vp_by_burial(beds))
    by_minerals = grains + rock.porosity * (np.log(PORES.vp) - grains)
    return np.exp(by_minerals + young * (by_burial - by_minerals)), _outside_evaporites(beds, terms)


def density_terms(beds: Beds, vp: Array) -> tuple[Array, Terms]:
    """The density of the minerals and pores, and the terms of its correction towards Gardner's for this Vp."""
    grains, usual = grain_density(beds.rock.solid), density_from_sonic(vp)
    own = grains + beds.rock.porosity * (PORES.density - grains)
    own = np.where(np.isnan(beds.logs.vp) & np.isnan(beds.logs.neutron), usual, own)
    return own, _outside_evaporites(beds, {"gardner": np.log(usual / own)})


def predicted(table: str, response: Array, terms: Terms) -> Array:
    """A log, from what `sonic_terms` or `density_terms` returns."""
    return response * np.exp(total(table, terms))


def error_terms(beds: Beds) -> Terms:
    """What adds to the squared error of a predicted Vp or density."""
    vp, density, neutron = (np.isnan(log) for log in (beds.logs.vp, beds.logs.density, beds.logs.neutron))
    return {
        "constant": np.ones(vp.shape),
        "porosity": beds.rock.porosity**2,
        "no_neutron": neutron * 1.0,
        "no_porosity": vp * density * neutron * 1.0,
        "no_resistivity": np.isnan(beds.logs.resistivity) * 1.0,
    }


def shear_error_terms(beds: Beds, vp: Array) -> Terms:
    """What adds to the squared error of a Vs that is predicted from this Vp."""
    logs, flags, solid = beds.logs, beds.flags, beds.rock.solid
    return {
        "constant": np.ones(vp.shape),
        "softness": (sensitivity(vp) - 1) ** 4,
        "rough_sonic": sonic_roughness(logs.depth, vp) ** 2,
        "unknown_minerals": beds.rock.deviation(quartz=1) ** 2,
        "no_density": np.isnan(logs.density) * 1.0,
        # Stiff moulds and soft cracks can give a carbonate the same Vp, and only its porosity tells them apart.
        "unknown_pores": np.isnan(logs.density) * (solid["calcite"] + solid["dolomite"]) ** 2,
        "no_resistivity": np.isnan(logs.resistivity) * 1.0,
        "bad_sonic": np.maximum(flags.spike, flags.casing),
    }


def in_formation(depth: Array, values: Array, clay: Array) -> Array:
    """The mean over the shales around each row, or over any rock if there are none."""
    return first_known(local_mean(depth, values, READING.formation_length, clay**2 + 0.01), values)
