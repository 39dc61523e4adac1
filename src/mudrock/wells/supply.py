"""What a well can give a recipe: the names that an input's key `well` may take."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from mudrock.checks import Array, collect_faults
from mudrock.elastic.material import Material
from mudrock.elastic.part import Part
from mudrock.logs.petrophysics.constants import POROSITY
from mudrock.logs.petrophysics.curves import first_known
from mudrock.logs.petrophysics.lithology import clay_from_gamma_ray
from mudrock.logs.petrophysics.pores import porosity_from_density
from mudrock.logs.stoneley import calibrated_mud
from mudrock.models.averages.bounds import reuss
from mudrock.wells import rock
from mudrock.wells.site import DEFAULTS, stated

if TYPE_CHECKING:
    from mudrock.wells.well import Well

PATH = ("vertical_depth", "subsea_depth", "inclination")
CONDITIONS = ("burial", "temperature", "hydrostatic", "pore_pressure", "effective_stress")
FLUIDS = tuple(f"{fluid}_{what}" for fluid in ("brine", "oil", "gas", "hydrocarbon") for what in ("bulk", "density"))
LOGGED = tuple(f"logged_{name}" for name in rock.INTERPRETED)
NAMES = tuple(
    dict.fromkeys(
        (
            *PATH,
            *CONDITIONS,
            *FLUIDS,
            *DEFAULTS,
            *rock.ROCK_NAMES,
            *LOGGED,
            "mud_velocity",
            "gamma_ray_index",
            "fracture_limit",
        )
    )
)
CHOICES = ("depth", "tvd", "inclination", "azimuth", "temperature", "pressure")
"""The names of the curves that give a well its path and conditions, whose columns and units the user may choose."""
HELD = (*CHOICES, "water_saturation", "mud_weight")
"""The curves for which a run's constant is the well's too, during that run."""
_SLANTED = 10.0  # degrees


def supplied(well: Well, name: str) -> rock.Settled | None:
    """One of `NAMES` in every row, or None if the well knows nothing of it that a recipe would not assume itself."""
    if name in LOGGED:
        return rock.logged(well, name.removeprefix("logged_"))
    if name == "mud_velocity":
        return _mud_velocity(well)
    if name == "gamma_ray_index":
        return _worked_out(clay_from_gamma_ray(well.curve("gamma_ray")))
    if name == "fracture_limit":
        return _fracture_limit(well)
    if name in DEFAULTS:
        fact = stated(well.site).get(name)
        return None if fact is None else _worked_out(np.full(len(well), fact))
    if name in FLUIDS:
        fluid, what = name.split("_")
        # Rows that hold no water at all are dry plugs, however close their depths.
        if not well.is_log or (well.rock("water_saturation").values == 0).all():
            return None
        return _worked_out(getattr(_hydrocarbon(well) if fluid == "hydrocarbon" else getattr(well.fluids, fluid), what))
    if name in PATH or name in CONDITIONS:
        return None if np.isnan(well.depth).all() else _worked_out(getattr(well, name))
    return well.rock(name)


def _hydrocarbon(well: Well) -> Material:
    """The oil and the gas, finely mixed in the shares that an earlier step found. Without those, it is oil."""
    gas = np.clip(np.nan_to_num(well.rock("gas_share").values), 0, 1)
    with collect_faults():
        return reuss([Part(well.fluids.oil, 1 - gas), Part(well.fluids.gas, gas)])


def _fracture_limit(well: Well) -> rock.Settled | None:
    """The fracture pressure that `pressure` found, less the hydrostatic pressure."""
    step = next((step for step in reversed(well.steps) if step.stage == "pressure"), None)
    if step is None or (fracture := well.output(step, "fracture_pressure")) is None:
        return None
    note = "fracture_limit is the well's fracture pressure less its hydrostatic pressure."
    return _worked_out(np.maximum(fracture - well.hydrostatic, 0))._replace(notes=(note,))


def _mud_velocity(well: Well) -> rock.Settled | None:
    """The velocity of the mud, by the Stoneley log in the well's clean, tight rock."""
    if np.isnan(stoneley := well.curve("stoneley")).all():
        return None
    density = well.rock("density").values
    with collect_faults():
        porosity = first_known(well.rock("porosity").values, porosity_from_density(density, POROSITY.grain_density))
        clay = first_known(well.rock("clay").values, clay_from_gamma_ray(well.curve("gamma_ray")))
    shear, hole = density * well.curve("vs") ** 2, (well.curve("caliper"), well.curve("bit_size"))
    velocity, rows = calibrated_mud(stoneley, shear, well.curve("mud_weight"), porosity, clay, *hole)
    note = f"The Stoneley log gives the mud a velocity of {velocity:.3f} km/s, in {rows:,} rows of clean, tight rock."
    if np.isnan(velocity):
        note = (
            f"Only {rows} rows of clean, tight rock have a Stoneley log, a shear log and a density, which is too few "
            "to calibrate the mud. To use the Stoneley log, add --set mud_velocity=KM/S."
        )
    return _worked_out(np.full(len(well), velocity))._replace(notes=(note,))


def path_correction(well: Well, quantity: str) -> rock.Settled | None:
    """For an input that does not ask the well: its vertical depth or inclination, where the columns alone mislead.

    That is where there is a survey, where TVDSS is logged on land, and where only TVD shows that the hole is slanted.
    """
    if quantity not in ("true_vertical_depth", "inclination") or np.isnan(well.curve("depth")).all():
        return None
    origin = well.trajectory.origin
    if quantity == "true_vertical_depth":
        on_land = origin == "subsea" and (well.site.water_depth or 0) < 0
        return _worked_out(well.vertical_depth) if well.survey or on_land else None
    unstated = np.isnan(well.curve("inclination")).all() and well.is_log and well.inclination.mean() > _SLANTED
    return _worked_out(well.inclination) if well.survey or unstated else None


def _worked_out(values: Array) -> rock.Settled:
    return rock.Settled(values, values, values, "", False)
