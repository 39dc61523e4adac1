"""Carbon dioxide by Span & Wagner's (1996) reference equation of state, as CoolProp solves it.

A call of CoolProp takes 20 µs, too long for a cube. So the plane of temperature and log pressure is cut into tiles, and
on each tile that is asked for, CoolProp's values are fitted with Chebyshev polynomials. A tile on which these do not
converge is quartered. What is left after that lies beside the saturation line or the critical point, and is solved
sample by sample. The tiles are fixed, so a sample's result does not depend on the other samples.
"""

from __future__ import annotations

from functools import cache

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike

from mudrock import checks
from mudrock.checks import Array
from mudrock.elastic.material import Material, assemble
from mudrock.elastic.viscous import viscous
from mudrock.errors import ModelWarning
from mudrock.extras import optional_import
from mudrock.library.fluids import KELVIN, MOST_PRESSURE, checked_conditions

_COLDEST = -56.5  # °C: the triple point
_IDEAL = 1e-6  # MPa: below this it is an ideal gas, whose modulus and density go as the pressure
_TILE = 16, 0.5  # °C, and the natural logarithm of pressure
_QUARTERINGS = 6
_DEGREE = 8
_TOLERANCE = 1e-6
# They include the corners, so a saturation line that crosses a tile always has nodes on both its sides.
_NODES = chebyshev.chebpts2(_DEGREE + 1)
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_NODES, _DEGREE))


def co2(temperature: ArrayLike, pressure: ArrayLike) -> Material:
    """Pure carbon dioxide, as gas, liquid or supercritical fluid, with its adiabatic bulk modulus `ρ c²`.

    It needs the extra `seismic`, unless every sample is missing. Below 31 °C, modulus and density jump at the
    saturation pressure. Conditions at which it is solid are refused.

    Parameters
    ----------
    temperature, pressure
        From -56.5 to 350 °C, and the absolute pore pressure up to 300 MPa.

    Notes
    -----
    Values are interpolated on tiles, except beside the saturation line and the critical point. A temperature within
    0.0001 °C of the critical one is taken as that much above it.
    """
    t, p = np.broadcast_arrays(*checked_conditions(temperature, pressure, _COLDEST))
    if (t > 250).any():
        checks.warn("The CO2 is hotter than 250 °C. If that is in K, subtract 273.15.", ModelWarning)
    bulk, density = p * _interpolated(t, p, of_flow=False)
    checks.reject(~np.isnan(t + p) & np.isnan(bulk), "pressure", p, "CO2 is solid there at this temperature")
    return viscous(assemble("isotropic", (bulk, 0 * bulk), density), _viscosity, t, p)


def _viscosity(t: Array, p: Array) -> Array:
    return np.asarray(_interpolated(t, p, of_flow=True)[0])


def _interpolated(t: Array, p: Array, of_flow: bool) -> Array:
    """The quantities whose logarithms `_solved` gives."""
    known = ~np.isnan(t + p)
    logarithms = np.full((1 if of_flow else 2, *t.shape), np.nan)
    if known.any():
        x, y = (t[known] - _COLDEST) / _TILE[0], np.log(MOST_PRESSURE / np.maximum(p[known], _IDEAL)) / _TILE[1]
        logarithms[:, known] = _tiled(x, y, 0, of_flow)
    return np.exp(logarithms)


def _tiled(x: Array, y: Array, level: int, of_flow: bool) -> Array:
    """What `_solved` gives, from the tiles of this level and those within them."""
    if level > _QUARTERINGS:
        points, inverse = np.unique(x + 1j * y, return_inverse=True)
        return _solved(points.real, points.imag, of_flow)[:, inverse]
    (u, column), (v, row) = np.modf(x * 2**level), np.modf(y * 2**level)
    tile = column * (row.max() + 1) + row
    order = np.argsort(tile)
    found = np.empty((1 if of_flow else 2, len(x)))
    for inside in np.split(order, np.flatnonzero(np.diff(tile[order])) + 1):
        series = _series(int(column[inside[0]]), int(row[inside[0]]), level, of_flow)
        if series is None:
            found[:, inside] = _tiled(x[inside], y[inside], level + 1, of_flow)
        else:
            along_u, along_v = (chebyshev.chebvander(2 * place[inside] - 1, _DEGREE).T for place in (u, v))
            found[:, inside] = (series @ along_v * along_u).sum(axis=1)
    return found


@cache
def _series(column: int, row: int, level: int, of_flow: bool) -> Array | None:
    """A tile's coefficients, or None unless those of the highest degree are negligible."""
    x, y = np.meshgrid(*((start + (_NODES + 1) / 2) / 2**level for start in (column, row)), indexing="ij")
    series = _TO_SERIES @ _solved(x.ravel(), y.ravel(), of_flow).reshape(-1, *x.shape) @ _TO_SERIES.T
    return series if np.abs([series[:, -1], series[:, :, -1]]).max() < _TOLERANCE else None


def _solved(x: Array, y: Array, of_flow: bool) -> Array:
    """The logarithms of modulus and of density, each over pressure, at places counted in tiles. NaN for a solid.

    With `of_flow` it is the logarithm of the viscosity in cP instead.
    """
    with optional_import():
        from CoolProp import CoolProp

    state = CoolProp.AbstractState("HEOS", "CO2")  # Threads cannot share one.
    kelvins, pressures = KELVIN + _COLDEST + _TILE[0] * x, MOST_PRESSURE * np.exp(-_TILE[1] * y)
    # Within microkelvins of the critical point, CoolProp's search for the density can end on a wrong one.
    kelvins[np.abs(kelvins - state.T_critical()) < 1e-4] = state.T_critical() + 1e-4
    found = np.full((1 if of_flow else 2, len(x)), np.nan)
    for index, (kelvin, pascal) in enumerate(zip(kelvins.tolist(), (1e6 * pressures).tolist(), strict=True)):
        try:
            state.update(CoolProp.PT_INPUTS, pascal, kelvin)
        except ValueError:
            # CoolProp refuses the solid, and a pressure within a millionth of saturation.
            state = CoolProp.AbstractState("HEOS", "CO2")
            state.update(CoolProp.QT_INPUTS, 0, min(kelvin, state.T_critical()))
            if abs(pascal / state.p() - 1) > 1e-5:
                continue
            state.update(CoolProp.QT_INPUTS, float(pascal < state.p()), state.T())
        if of_flow:
            found[:, index] = 1e3 * state.viscosity()
        else:
            found[:, index] = state.rhomass() * state.speed_sound() ** 2 / 1e9, state.rhomass() / 1e3
    return np.log(found if of_flow else found / pressures)
