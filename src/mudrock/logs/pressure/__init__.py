"""Overburden, pore pressure and fracture pressure."""

from mudrock.logs.pressure.basin import Basin
from mudrock.logs.pressure.methods import bowers_stress, eaton_stress, equivalent_depth_stress, shale_stress
from mudrock.logs.pressure.shales import pick_shales
from mudrock.logs.pressure.stresses import fracture_pressure, overburden
from mudrock.logs.pressure.well import well_pressure
from mudrock.logs.site import hydrostatic_pressure

__all__ = [
    "Basin",
    "bowers_stress",
    "eaton_stress",
    "equivalent_depth_stress",
    "fracture_pressure",
    "hydrostatic_pressure",
    "overburden",
    "pick_shales",
    "shale_stress",
    "well_pressure",
]
