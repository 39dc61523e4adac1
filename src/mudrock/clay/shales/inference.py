"""The porosity and clay of a mudrock that has only a density or velocities."""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mudrock import checks
from mudrock.checks import Array
from mudrock.clay.shales.composition import measured_density
from mudrock.clay.shales.mudstone import mudstone
from mudrock.elastic import plausibility

# Porosity, clay and kerogen: their assumed means and standard deviations among mudrocks, and their limits.
_MEAN, _SPREAD = np.array([0.12, 0.5, 0.02]), np.array([0.12, 0.17, 0.08])
_LEAST, _MOST = np.array([0.005, 0, 0]), np.array([0.7, 1, 0.45])
_MINERAL_DENSITY, _KEROGEN_DENSITY, _WATER_DENSITY = 2.68, 1.3, 1.03  # g/cm³
_DENSITY_ERROR = 0.04  # g/cm³, mostly that of the minerals' density
# The covariance of the model's errors in ln Vp and ln Vs: 0.1 and 0.16, with a correlation of 0.8.
_VELOCITY_ERRORS = np.array([[0.01, 0.0128], [0.0128, 0.0256]])
_USUAL_PRESSURE = 25  # MPa
_ROUNDS = 4


class Inferred(NamedTuple):
    """Total porosity, clay and kerogen, and the standard errors of the first two, which are 0 where they were given.

    Kerogen is inferred only in the rows that lack porosity or clay.
    """

    porosity: Array
    clay: Array
    kerogen: Array
    porosity_error: Array
    clay_error: Array


def inferred_composition(
    *,
    porosity: ArrayLike = np.nan,
    clay: ArrayLike = np.nan,
    density: ArrayLike = np.nan,
    vp: ArrayLike = np.nan,
    vs: ArrayLike = np.nan,
    kerogen: ArrayLike = np.nan,
    likely_clay: ArrayLike = np.nan,
    carbonate: ArrayLike = 0,
    effective_pressure: ArrayLike = np.nan,
    water_saturation: ArrayLike = 1,
    hydrocarbon_density: ArrayLike = 0,
    inclination: ArrayLike = 0,
) -> Inferred:
    """Porosity and clay where they are NaN: the likeliest with which `mudstone` has this density and velocities.

    The rock is assumed to be a mudrock, with a porosity of 0.12 ± 0.12, clay of 0.5 ± 0.17 and kerogen of 0.02 ± 0.08.
    `likely_clay`, such as a gamma-ray index, takes the place of that 0.5.
    Density mostly decides the porosity, and the velocities the clay. A row that lacks porosity or clay, and has neither
    a density nor a velocity, keeps its NaN. The arguments are those of `mudstone` and `tied_shale`.
    """
    checked = (
        checks.porosity("porosity", porosity),
        checks.fraction("clay", clay),
        checks.fraction("kerogen", kerogen),
        measured_density(density),
        checks.positive("vp", plausibility.velocity("vp", vp)),
        checks.positive("vs", plausibility.velocity("vs", vs)),
        checks.fraction("carbonate", carbonate),
        checks.non_negative("effective_pressure", effective_pressure),
        checks.fraction("water_saturation", water_saturation),
        checks.non_negative("hydrocarbon_density", hydrocarbon_density),
        checks.angle("inclination", inclination),
        checks.fraction("likely_clay", likely_clay),
    )
    checks.common_shape("The arguments", *map(np.shape, checked))
    arguments = np.broadcast_arrays(*checked)
    lacking = np.isnan(arguments[0] + arguments[1])
    found = np.array([arguments[0], arguments[1], arguments[2], np.zeros(lacking.shape), np.zeros(lacking.shape)])
    if (rows := lacking & ~np.isnan(arguments[3:6]).all(axis=0)).any():
        found[:, rows] = _likeliest(np.array([each[rows] for each in arguments]).T).T
    return Inferred(*found)


def _likeliest(rows: Array) -> Array:
    """Gauss-Newton steps on the posterior of porosity, clay and kerogen. A given one is held."""
    given, measured = rows[:, :3], np.column_stack([rows[:, 3], np.log(rows[:, 4:6])])
    carbonate, pressure, wet, hydrocarbon, inclination, likely_clay = rows[:, 6:].T
    conditions = _conditions(carbonate, pressure, wet, inclination)
    fluid = wet * _WATER_DENSITY + (1 - wet) * hydrocarbon
    free, seen = np.isnan(given), ~np.isnan(measured)
    usual = np.where((np.arange(3) == 1) & ~np.isnan(likely_clay[:, None]), likely_clay[:, None], _MEAN)
    mean, prior = np.where(free, usual, given), np.eye(3) * (free * _SPREAD**2)[:, None]
    errors = np.zeros((3, 3))
    errors[0, 0], errors[1:, 1:] = _DENSITY_ERROR**2, _VELOCITY_ERRORS
    errors = np.where(seen[:, :, None] & seen[:, None, :], errors, np.eye(3))
    most = np.where(np.arange(3) == 1, 1 - carbonate[:, None], _MOST)
    state = mean
    for _ in range(_ROUNDS):
        terms = np.column_stack([state, conditions])
        half_slopes = np.einsum("wij,rj->rwi", _velocity_surface(), terms)
        pores, solid = state[:, 0], _MINERAL_DENSITY + (_KEROGEN_DENSITY - _MINERAL_DENSITY) * state[:, 2]
        model = np.column_stack([solid + pores * (fluid - solid), np.einsum("rwi,ri->rw", half_slopes, terms)])
        of_density = np.column_stack([fluid - solid, 0 * pores, (1 - pores) * (_KEROGEN_DENSITY - _MINERAL_DENSITY)])
        slopes = np.concatenate([of_density[:, None], 2 * half_slopes[..., :3]], axis=1) * seen[..., None]
        shared = slopes @ prior
        gain = np.linalg.solve(shared @ slopes.mT + errors, shared).mT
        misfit = np.where(seen, measured - model, 0) + np.einsum("rwi,ri->rw", slopes, state - mean)
        state = np.where(free, np.clip(mean + np.einsum("riw,rw->ri", gain, misfit), _LEAST, most), given)
    variance = np.einsum("rii->ri", prior - gain @ shared)
    return np.column_stack([state, np.sqrt(variance[:, :2])])


def _conditions(carbonate: Array, pressure: Array, wet: Array, inclination: Array) -> Array:
    """The other terms of the velocity surface. Saturation is cubed, as `brie` has it."""
    load = np.log1p(np.where(np.isnan(pressure), _USUAL_PRESSURE, np.minimum(pressure, 100)))
    return np.column_stack([carbonate, load, wet**3, np.sin(np.radians(inclination)) ** 2, np.ones(len(wet))])


@cache
def _velocity_surface() -> Array:
    """ln Vp and ln Vs of `mudstone` along the well as two quadratic forms, which cost far less than the model."""
    porosity, clay, kerogen, lime, load, wet, angle = np.random.default_rng(0).random((7, 1500))
    wet, angle = 1.0 * (wet < 0.7), 90 * angle**3
    porosity, kerogen, lime = (0.25 + 0.4 * wet) * porosity**1.5, 0.4 * kerogen**3, (1 - clay) * lime**3
    pressure = 101 ** np.sqrt(load) - 1
    rock = mudstone(porosity, clay, kerogen=kerogen, carbonate=lime, effective_pressure=pressure, water_saturation=wet)
    terms = np.column_stack([porosity, clay, kerogen, _conditions(lime, pressure, wet, angle)])
    products = (terms[:, :, None] * terms[:, None, :]).reshape(len(terms), -1)
    forms = np.linalg.lstsq(products, np.log([rock.vp_at(angle), rock.vsh_at(angle)]).T, rcond=1e-10)[0]
    return forms.T.reshape(2, terms.shape[1], -1)
