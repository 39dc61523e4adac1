"""Clay-specific models."""

from mudrock.clay.bound_water import bound_water_porosity, fit_bound_water, hydrated_smectite, interlayer_thickness
from mudrock.clay.clusters import mix_pair, mixture
from mudrock.clay.comparison import compare_strategies, dispersed_porosity, mixing_test
from mudrock.clay.curves import CompactionCurve
from mudrock.clay.illitization import illitized_shale, remaining_interlayer
from mudrock.clay.kinetics import burial_progress, thermal_progress
from mudrock.clay.pores import dem_paths, percolation_porosity, pore_distribution, single_pore_shapes, stiffening
from mudrock.clay.pressure import confined_water_pressure, overpressure
from mudrock.clay.proportions import critical_porosity, mixture_critical_porosity, volume_fractions
from mudrock.clay.shales.composition import kerogen_from_density, kerogen_from_toc
from mudrock.clay.shales.doubts import mudstone_bands, shale_doubts
from mudrock.clay.shales.frequency import shale_at_frequency
from mudrock.clay.shales.inference import inferred_composition
from mudrock.clay.shales.kinds import clay_kinds
from mudrock.clay.shales.model import shale
from mudrock.clay.shales.mudstone import mudstone
from mudrock.clay.shales.tie import tied_shale

__all__ = [
    "CompactionCurve",
    "bound_water_porosity",
    "burial_progress",
    "clay_kinds",
    "compare_strategies",
    "confined_water_pressure",
    "critical_porosity",
    "dem_paths",
    "dispersed_porosity",
    "fit_bound_water",
    "hydrated_smectite",
    "illitized_shale",
    "inferred_composition",
    "interlayer_thickness",
    "kerogen_from_density",
    "kerogen_from_toc",
    "mix_pair",
    "mixing_test",
    "mixture",
    "mixture_critical_porosity",
    "mudstone",
    "mudstone_bands",
    "overpressure",
    "percolation_porosity",
    "pore_distribution",
    "remaining_interlayer",
    "shale",
    "shale_at_frequency",
    "shale_doubts",
    "single_pore_shapes",
    "stiffening",
    "thermal_progress",
    "tied_shale",
    "volume_fractions",
]
