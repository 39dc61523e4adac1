"""What a well can give a recipe: the names that an input's key `well` may take."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from mudrock.checks import Array, collect_faults
from mudrock.elastic.material import Material
from mudrock.elastic.part import Part
from mudrock.models.averages.bounds import reuss
from mudrock.wells import rock
from mudrock.wells.site import DEFAULTS, stated

if TYPE_CHECKING:
    from mudrock.wells.well import Well

PATH = ("vertical_depth", "subsea_depth", "inclination")
CONDITIONS = ("burial", "temperature", "hydrostatic", "pore_pressure", "effective_stress")
FLUIDS = tuple(f"{fluid}_{what}" for fluid in ("brine", "oil", "gas", "hydrocarbon") for what in ("bulk", "density"))
LOGGED = tuple(f"logged_{name}" for name in rock.INTERPRETED)
NAMES = tuple(dict.fromkeys((*PATH, *CONDITIONS, *FLUIDS, *DEFAULTS, *rock.ROCK_NAMES, *LOGGED)))
CHOICES = ("depth", "tvd", "inclination", "azimuth", "temperature", "pressure")
"""The names of the curves that give a well its path and conditions, whose columns and units the user may choose."""
HELD = (*CHOICES, "water_saturation")
"""The curves for which a run's constant is the well's too, during that run."""
_SLANTED = 10.0  # degrees


def supplied(well: Well, name: str) -> rock.Settled | None:
    """One of `NAMES` in every row, or None if the well knows nothing of it that a recipe would not assume itself."""
    if name in LOGGED:
        return rock.logged(well, name.removeprefix("logged_"))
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
