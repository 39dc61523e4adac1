"""Effective-medium models. Each takes materials and returns a material."""

from mudrock.models.averages.bounds import hashin_shtrikman, hill, modified_voigt, reuss, voigt
from mudrock.models.averages.fluid_mixing import brie, wood
from mudrock.models.averages.layers import backus, backus_window
from mudrock.models.averages.polycrystals import polycrystal, rotated, textured
from mudrock.models.dispersion.inertia import biot
from mudrock.models.dispersion.patches import patchiness, white
from mudrock.models.dispersion.plugs import plug_frames
from mudrock.models.dispersion.squirt import squirt_frame, squirt_from_pores
from mudrock.models.empirical import gardner, greenberg_castagna
from mudrock.models.frames.cement import constant_cement, contact_cement, patchy_cement
from mudrock.models.frames.fractures import hudson, linear_slip
from mudrock.models.frames.granular import hertz_mindlin, soft_sand, stiff_sand
from mudrock.models.inclusions.consistent import self_consistent
from mudrock.models.inclusions.differential import dem
from mudrock.models.inclusions.dilute import kuster_toksoz, mori_tanaka
from mudrock.models.inclusions.eshelby import hill_tensor
from mudrock.models.poroelasticity import biot_tensor, least_horizontal_stress, skempton_tensor, static_moduli
from mudrock.models.saturation import rock_from_logs, substitute_fluids
from mudrock.models.soft_pores.anisotropy import stress_anisotropy
from mudrock.models.soft_pores.closure import stressed_frame
from mudrock.models.soft_pores.pressure import change_pressure
from mudrock.models.substitution import gassmann, gassmann_dry, replace_fluid
from mudrock.models.voxels.field import full_field

__all__ = [
    "backus",
    "backus_window",
    "biot",
    "biot_tensor",
    "brie",
    "change_pressure",
    "constant_cement",
    "contact_cement",
    "dem",
    "full_field",
    "gardner",
    "gassmann",
    "gassmann_dry",
    "greenberg_castagna",
    "hashin_shtrikman",
    "hertz_mindlin",
    "hill",
    "hill_tensor",
    "hudson",
    "kuster_toksoz",
    "least_horizontal_stress",
    "linear_slip",
    "modified_voigt",
    "mori_tanaka",
    "patchiness",
    "patchy_cement",
    "plug_frames",
    "polycrystal",
    "replace_fluid",
    "reuss",
    "rock_from_logs",
    "rotated",
    "self_consistent",
    "skempton_tensor",
    "soft_sand",
    "squirt_frame",
    "squirt_from_pores",
    "static_moduli",
    "stiff_sand",
    "stress_anisotropy",
    "stressed_frame",
    "substitute_fluids",
    "textured",
    "voigt",
    "white",
    "wood",
]
