"""Reduction of laboratory measurements, from bench readings to the moduli of a clay mineral or a shale."""

from mudrock.lab.bench import (
    bulk_density,
    grain_density,
    moduli_errors,
    porosity_from_density,
    porosity_from_expelled,
    porosity_from_length,
    velocity,
)
from mudrock.lab.minerals import extrapolate_moduli, mineral_from_gassmann
from mudrock.lab.plugs import reduce_plugs
from mudrock.lab.ranking import rank_on_sandstones, rank_on_suspension
from mudrock.lab.series import branches
from mudrock.lab.suspects import suspects
from mudrock.lab.suspensions import mineral_from_reuss, suspension
from mudrock.lab.waveforms import first_arrival, quality_factor
from mudrock.models.soft_pores.closure import fit_stress_law

__all__ = [
    "branches",
    "bulk_density",
    "extrapolate_moduli",
    "first_arrival",
    "fit_stress_law",
    "grain_density",
    "mineral_from_gassmann",
    "mineral_from_reuss",
    "moduli_errors",
    "porosity_from_density",
    "porosity_from_expelled",
    "porosity_from_length",
    "quality_factor",
    "rank_on_sandstones",
    "rank_on_suspension",
    "reduce_plugs",
    "suspects",
    "suspension",
    "velocity",
]
