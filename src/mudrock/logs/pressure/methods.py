"""Vertical effective stress in MPa from a shale's logs. Pore pressure is the overburden less this."""

from __future__ import annotations

from collections.abc import Callable
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from mudrock import checks
from mudrock.checks import Array
from mudrock.clay.shales.model import shale
from mudrock.clay.shales.mudstone import mudstone
from mudrock.elastic.material import Material
from mudrock.errors import InputError
from mudrock.logs.petrophysics.curves import curves, downhole
from mudrock.logs.pressure.constants import TUNING
from mudrock.logs.pressure.stresses import mud_porosity

_STRESSES = np.geomspace(1, 151, 48) - 1  # MPa
_ROCKS: dict[str, Callable[..., Material]] = {"shale": shale, "mudstone": mudstone}


def eaton_stress(measured: ArrayLike, normal: ArrayLike, normal_stress: ArrayLike, exponent: ArrayLike = 3) -> Array:
    """Eaton's effective stress, `normal_stress (measured / normal)^exponent`.

    Parameters
    ----------
    measured, normal
        Velocity (not slowness) or resistivity, and its value at that depth on the normal compaction trend.
    normal_stress
        Overburden less hydrostatic pressure, in MPa.
    exponent
        3 for velocity, and 1.2 for resistivity.
    """
    ratio = checks.positive("measured", measured) / checks.positive("normal", normal)
    return (checks.non_negative("normal_stress", normal_stress) * ratio ** checks.positive("exponent", exponent))[()]


def bowers_stress(
    vp: ArrayLike,
    a: ArrayLike,
    b: ArrayLike,
    *,
    peak_vp: ArrayLike = 0,
    unloading: ArrayLike = 3,
    mud_vp: ArrayLike = 1.524,
) -> Array:
    """Bowers's effective stress in MPa, on the loading curve `vp = mud_vp + a σ^b` or unloaded from it.

    Parameters
    ----------
    a
        In km/s at 1 MPa. From ft/s and psi, it is `0.0003048 A 145.04^b`.
    peak_vp
        The velocity at the greatest stress that the rock has borne. A slower rock has been unloaded.
    unloading
        Bowers's U: 1 if compaction is undone as it came, and the larger the less it is.
    """
    a, b, mud = checks.positive("a", a), checks.positive("b", b), checks.positive("mud_vp", mud_vp)
    vp = checks.within("vp", vp, 0, 30, hint="It is in km/s.")
    peak_vp = np.maximum(checks.within("peak_vp", peak_vp, 0, 30, hint="It is in km/s."), vp)
    now, peak = ((np.maximum(velocity - mud, 0) / a) ** (1 / b) for velocity in (vp, peak_vp))
    return unloaded(now, peak, unloading)


def unloaded(stress: Array, peak: Array, unloading: ArrayLike) -> Array:
    """The true stress of a rock unloaded from `peak`, whose velocity would mean `stress` on the loading curve."""
    return (peak * (stress / (peak + (peak == 0))) ** checks.within("unloading", unloading, 1, 20))[()]


def equivalent_depth_stress(measured: ArrayLike, normal: ArrayLike, normal_stress: ArrayLike) -> Array:
    """The effective stress at the depth where the normal trend has the measured value.

    `normal` and `normal_stress` give the trend from the sea floor down, and both must rise. Past its ends, the stress
    is that at the end.
    """
    normal, normal_stress = curves(normal=normal, normal_stress=normal_stress)
    rows = downhole(normal_stress, normal)
    if len(rows) < 2 or (np.diff(normal[rows]) < 0).any():
        raise InputError("normal must rise with normal_stress, over two or more depths. For slowness, give velocity.")
    return np.interp(checks.finite("measured", measured), normal[rows], normal_stress[rows])[()]


def shale_stress(
    vp: ArrayLike, clay: ArrayLike, porosity: ArrayLike = np.nan, *, rock: Literal["shale", "mudstone"] = "shale"
) -> Array:
    """The effective stress, from 0 to 150 MPa, at which this `rock` has this vertical Vp. Past that, the nearer end.

    Where `porosity` is given, only the contacts answer to stress, as in unloading: they do so weakly, and a small error
    of the model is a large one of stress. Where it is NaN, the shale compacts too, as in `compacting_vp`.
    The rock is `clay.shale` or `clay.mudstone`. A well's pressure uses the second, as the recipe `shale` does.
    """
    given = checks.positive("vp", vp), checks.fraction("clay", clay), checks.porosity("porosity", porosity)
    checks.common_shape("The arguments", *(each.shape for each in given))
    vp, clay, porosity = np.broadcast_arrays(*given)
    tables = compacting_vp(_STRESSES, clay.reshape(-1, 1), porosity.reshape(-1, 1), checks.choice("rock", rock, _ROCKS))
    found = [np.interp(wanted, table, _STRESSES) for wanted, table in zip(vp.flat, tables, strict=True)]
    return (np.reshape(found, vp.shape) + 0 * clay)[()]


def compacting_vp(stress: Array, clay: ArrayLike, porosity: ArrayLike = np.nan, rock: str = "mudstone") -> Array:
    """The vertical Vp of a modelled shale. A porosity that is NaN is `0.55 exp(-stress / 22 MPa)`."""
    porosity = np.where(np.isnan(porosity), mud_porosity(stress / TUNING.compaction_stress), porosity)
    return np.asarray(_ROCKS[rock](porosity, clay, effective_pressure=stress).vp)
