"""From raw curves to clay, carbonate, porosity and fluid, and on to a shear log."""

from mudrock.logs.petrophysics.composition import interpret_minerals
from mudrock.logs.petrophysics.depth import true_vertical_depth
from mudrock.logs.petrophysics.interpretation import interpret
from mudrock.logs.petrophysics.lithology import carbonate_from_logs, clay_from_gamma_ray, clay_from_neutron_density
from mudrock.logs.petrophysics.picks import check_shear
from mudrock.logs.petrophysics.pores import (
    gas_from_crossover,
    porosity_from_density,
    porosity_from_sonic,
    saturation_from_resistivity,
    toc_passey,
)
from mudrock.logs.petrophysics.quality import quality_flags, straight_line
from mudrock.logs.petrophysics.shear import contact_ratio, rock_from_sonic

__all__ = [
    "carbonate_from_logs",
    "check_shear",
    "clay_from_gamma_ray",
    "clay_from_neutron_density",
    "contact_ratio",
    "gas_from_crossover",
    "interpret",
    "interpret_minerals",
    "porosity_from_density",
    "porosity_from_sonic",
    "quality_flags",
    "rock_from_sonic",
    "saturation_from_resistivity",
    "straight_line",
    "toc_passey",
    "true_vertical_depth",
]
