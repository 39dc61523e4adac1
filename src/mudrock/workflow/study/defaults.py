"""The reservoir and the scenarios that a study takes when it is given none. The limits are conventions, not fitted."""

from __future__ import annotations

from importlib.util import find_spec
from typing import Any

import numpy as np

from mudrock.checks import Array, Mask
from mudrock.errors import InputError
from mudrock.wells.well import Well

MOST_CLAY, LEAST_POROSITY, MOST_WATER_IN_PAY = 0.35, 0.08, 0.5
_LEAST_PAY, _LEAST_NET = 3.0, 1.0  # m
_THICKEST_PLUME = 50.0  # m: a light fluid gathers beneath the seal, and does not fill a thick sand.
_SEAL = 2.0  # A metre of other rock costs an interval as much as this many metres of its usual reservoir add.
_RESIDUAL, _INJECTED, _PRESSURE = 0.25, 0.4, 5.0


def net(well: Well) -> Mask:
    """The rows of reservoir rock."""
    return (well.rock("clay").values < MOST_CLAY) & (well.rock("porosity").values > LEAST_POROSITY)


def row_thickness(well: Well) -> Array:
    """The vertical thickness that each row stands for. A gap in the log, and a repeated row, count for nothing."""
    rows = np.flatnonzero(~np.isnan(well.depth + well.vertical_depth))
    rows, thickness = rows[np.unique(well.depth[rows], return_index=True)[1]], np.zeros(len(well))
    if rows.size > 1:
        steps = np.abs(np.gradient(well.vertical_depth[rows]))
        thickness[rows] = np.minimum(steps, 3 * np.median(np.gradient(well.depth[rows])))
    return thickness


def reservoir(well: Well, logged: Mask) -> tuple[dict[str, float], str]:
    """The top and base of the best pay among the `logged` rows, or else of the best brine reservoir, and why."""
    thickness, good = row_thickness(well), net(well) & logged
    porosity, water = well.rock("porosity").values, well.rock("water_saturation").values
    pay = good & (water < MOST_WATER_IN_PAY)
    if (rows := _richest(well, pay, porosity * (1 - water), thickness, _LEAST_PAY)) is not None:
        why = "the interval that holds the most hydrocarbon"
    elif (rows := _richest(well, good, porosity, thickness, _LEAST_NET)) is not None:
        why = "the clean, porous interval with the most pore space"
        if not (upper := np.cumsum(thickness[rows]) <= _THICKEST_PLUME).all():
            rows, why = rows[upper], f"the top {_THICKEST_PLUME:g} m of {why}"
    else:
        raise InputError(
            f"no reservoir was found, with clay under {MOST_CLAY:g} and porosity over {LEAST_POROSITY:g}. "
            "Give a zone, or a top and a base."
        )
    top, base = well.depth[rows[[0, -1]]]
    return {"top": float(np.floor(100 * top) / 100), "base": float(np.ceil(100 * base) / 100)}, why


def _richest(well: Well, chosen: Mask, worth: Array, thickness: Array, least: float) -> Any:
    """The rows, downwards, of the interval in which the chosen rows outweigh the others by most."""
    if thickness[chosen].sum() < least:
        return None
    rows = np.flatnonzero(thickness)[np.argsort(well.depth[thickness > 0])]
    gain = np.where(chosen, worth, -_SEAL * np.median(worth[chosen]))[rows] * thickness[rows]
    gain -= np.diff(well.depth[rows], prepend=well.depth[rows[0]]) > 10  # It does not reach across a gap in the log.
    total = np.append(0, np.cumsum(gain))
    last = int(np.argmax(total - np.minimum.accumulate(total)))
    rows = rows[int(np.argmin(total[: last + 1])) : last]
    return rows if rows.size > 1 and thickness[rows][chosen[rows]].sum() >= least else None


def default_scenarios(well: Well, rows: Mask) -> dict[str, dict[str, float]]:
    """Production if these rows hold pay, and else storage. A name means the same in every well."""
    thickness, good = row_thickness(well), net(well) & rows
    pay = good & (well.rock("water_saturation").values < MOST_WATER_IN_PAY)
    if thickness[pay].sum() > thickness[good].sum() / 3:
        depletion = {"depletion": {"pressure_change": -_PRESSURE}}
        if np.nan_to_num(well.rock("gas_share").values[pay]).mean() > 0.5:
            return {"water_influx": {"new_gas": _RESIDUAL}, **depletion}
        gas_flood = {"new_gas": _INJECTED, "new_oil": _RESIDUAL}
        return {"waterflood": {"new_oil": _RESIDUAL}, "gas_flood": gas_flood, **depletion}
    fluid = "co2" if find_spec("CoolProp") else "gas"
    return {
        f"{fluid}_plume": {f"new_{fluid}": _INJECTED},
        f"{fluid}_injection": {f"new_{fluid}": _INJECTED, "pressure_change": _PRESSURE},
        "pressure_rise": {"pressure_change": _PRESSURE},
    }
