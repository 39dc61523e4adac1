"""The volumes of minerals and pores, from all the logs at once.

The prior is a list of about 60 solids, each with a Gaussian porosity. For one solid the responses are linear in
porosity, which is therefore solved in closed form. Bayes's rule then weighs the solids. So the volumes are never
negative and always sum to 1, any log may be missing, and the posterior has a covariance.
"""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mudrock.checks import Array
from mudrock.logs.petrophysics.curves import first_known, local_mean, ramp
from mudrock.logs.petrophysics.responses import ERRORS, FAMILIES, PORES, PRIORS, SOLIDS, Response

NAMES = tuple(SOLIDS)
_CARBONATE = [NAMES.index("calcite"), NAMES.index("dolomite")]
_BLOCK = 2048  # rows, whose table of solids fits the processor's cache


class Readings(NamedTuple):
    """One well's logs, with gaps. The last three are estimates from elsewhere, as shares of the solid."""

    density: Array
    neutron: Array
    vp: Array
    gamma_ray: Array
    photoelectric: Array
    kerogen: Array
    clay: Array
    carbonate: Array


class Posterior(NamedTuple):
    """Each mineral's share of the solid, and the porosity.

    `weights` are the probabilities of the prior's solids, `(rows, solids)`. `misfit` is the distance in standard errors
    from the logs to the rock that explains them best.
    """

    solid: dict[str, Array]
    porosity: Array
    weights: Array
    misfit: Array

    def deviation(self, **factors: float) -> Array:
        """The standard deviation of the sum of these minerals' shares, each times its factor."""
        values = (_prior().solids @ [factors.get(name, 0) for name in NAMES]).astype(np.float32)
        return np.sqrt(np.maximum(self.weights @ values**2 - (self.weights @ values) ** 2, 0), dtype=float)


class _Prior(NamedTuple):
    """By solid: its minerals, its family as a row of 0 and 1, its weight in that, and its porosity with the spread."""

    solids: Array
    family: Array
    weight: Array
    porosity: Array
    spread: Array


@cache
def _prior() -> _Prior:
    rows = []
    for index, family in enumerate(FAMILIES.values()):
        steps = np.arange(0, family.most_clay + 1e-9, PRIORS.clay_step)
        odds = family.clay_odds ** np.arange(len(steps)) * np.where(steps > PRIORS.rare_clay, 0.5, 1)
        for weight, clean in family.clean:
            for clay, share in zip(steps, odds / odds.sum(), strict=True):
                solid = [clay if name == "clay" else (1 - clay) * clean.get(name, 0) for name in NAMES]
                if "kerogen" not in clean or PRIORS.organic_clay[0] < clay < PRIORS.organic_clay[1]:
                    member = np.arange(len(FAMILIES)) == index
                    rows.append((solid, member, weight * share, family.porosity, family.porosity_spread))
    return _Prior(*(np.array(column, dtype=float) for column in zip(*rows, strict=True)))


def _responses() -> tuple[Array, Array, Array]:
    """`(logs, solids)`: the readings without pores, their slopes with porosity, and their variances."""
    solids = _prior().solids
    table = Response(*np.array(list(SOLIDS.values())).T)
    clay, kerogen, flat = solids[:, NAMES.index("clay")], solids[:, NAMES.index("kerogen")], np.zeros(len(solids))
    density, neutron, log_vp = solids @ table.density, solids @ table.neutron, solids @ np.log(table.vp)
    gamma_error = np.hypot(ERRORS.log_gamma_ray, (1 - clay) ** 2 * ERRORS.clean_log_gamma_ray)
    logs = (
        (density, PORES.density - density, np.hypot(ERRORS.density, clay * ERRORS.clay_density)),
        (neutron, PORES.neutron - neutron, np.hypot(ERRORS.neutron, clay * ERRORS.clay_neutron)),
        (log_vp, np.log(PORES.vp) - log_vp, flat + ERRORS.log_vp),
        (np.log(solids @ table.gamma_ray), flat, gamma_error),
        (kerogen, flat, flat + ERRORS.kerogen),
        (clay, flat, flat + ERRORS.given),
        (solids[:, _CARBONATE].sum(axis=1), flat, flat + ERRORS.given),
    )
    level, slope, error = np.array(logs).transpose(1, 0, 2)
    return level, slope, error**2


def _scaled(gamma_ray: Array) -> Array:
    """The gamma ray, brought part of the way to the usual shale line: tool, hole and mud scale it."""
    if np.isnan(gamma_ray).all():
        return gamma_ray
    shale = max(np.nanpercentile(gamma_ray, PRIORS.shale_percentile), 1)
    factor = (PRIORS.shale_gamma_ray / shale) ** (PRIORS.scaling * ramp(shale, *PRIORS.has_shale))
    return np.clip(gamma_ray * factor, SOLIDS["salt"].gamma_ray, 2 * SOLIDS["clay"].gamma_ray)


def _likelihoods(logs: Readings) -> tuple[NDArray[np.floating], NDArray[np.floating], Array]:
    """`(rows, solids)`: the likelihood of each solid times its weight, and its porosity. Then each row's misfit."""
    prior, (level, slope, variance) = _prior(), _responses()
    linear = np.column_stack([*logs[:2], np.log(logs.vp), np.log(_scaled(logs.gamma_ray)), *logs[5:]])
    known, centre = ~np.isnan(linear), level.mean(axis=1, keepdims=True)
    linear, level = np.nan_to_num(linear - centre.T), level - centre
    # The misfit is a - 2 b φ + c φ², and each of a, b and c is a sum of these terms of a row times those of a solid.
    terms = np.column_stack([np.ones(len(linear)), known, linear, linear**2]).astype(np.float32)
    precision, none = prior.spread**-2, np.zeros(level.shape)
    a = np.vstack([precision * prior.porosity**2, level**2 / variance, -2 * level / variance, 1 / variance])
    b = np.vstack([precision * prior.porosity, -level * slope / variance, slope / variance, none])
    c = np.vstack([precision, slope**2 / variance, none, none])
    volume = np.vstack([2 * np.log(prior.spread / prior.weight), np.log(variance), none, none])
    factors = np.array([a, b, c, volume], dtype=np.float32)

    # The factor is a mean over the electrons, and so over the mass.
    mass = prior.solids * [each.density for each in SOLIDS.values()]
    expected = (mass @ [each.photoelectric for each in SOLIDS.values()] / mass.sum(axis=1)).astype(np.float32)
    photoelectric = logs.photoelectric.astype(np.float32)[:, None]

    likelihood, porosity = np.empty((2, len(terms), len(expected)), np.float32)
    least = np.empty(len(terms))
    for start in range(0, len(terms), _BLOCK):
        rows = slice(start, start + _BLOCK)
        a, b, c, volume = terms[rows] @ factors
        pores = porosity[rows] = np.clip(b / c, *PRIORS.porosity)
        misfit = a + pores * (c * pores - 2 * b)
        least[rows] = misfit.min(axis=1)
        misfit += np.fmin((photoelectric[rows] - expected) / ERRORS.photoelectric, ERRORS.barite) ** 2
        misfit += volume + np.log(c)
        likelihood[rows] = np.exp(np.maximum(misfit.min(axis=1, keepdims=True) - misfit, -100) / 2)
    return likelihood, porosity, np.sqrt(np.maximum(least, 0))


def posterior(depth: Array, logs: Readings) -> Posterior:
    """The rock in each row of one well.

    Clay hides the signs of carbonate, so the prior of each family follows the beds around a row: between limestones a
    shaly bed is a marl.
    """
    prior, (likelihood, porosity, misfit) = _prior(), _likelihoods(logs)
    members = prior.family.astype(np.float32)
    evidence, usual = likelihood @ members, np.array([family.share for family in FAMILIES.values()])
    # Without a density, a limestone of the right Vp would pass for an evaporite.
    evaporite = np.array([family.porosity == 0 for family in FAMILIES.values()])
    evidence[np.isnan(logs.density)[:, None] & evaporite] = 0
    odds = np.broadcast_to(usual, evidence.shape)
    for _ in range(PRIORS.passes):
        found = evidence * odds / (evidence * odds).sum(axis=1, keepdims=True)
        around = np.column_stack([local_mean(depth, column, PRIORS.sequence_length) for column in found.T])
        around = np.where(np.isnan(depth)[:, None], usual, first_known(around, usual))
        odds = usual + PRIORS.sequence_weight * (around - usual)
    odds = odds * (evidence > 0) / (evidence * odds).sum(axis=1, keepdims=True)
    weights = likelihood * (odds.astype(np.float32) @ members.T)
    shares = (prior.solids.T.astype(np.float32) @ weights.T).astype(float)
    mean = np.einsum("ij,ij->i", weights, porosity).astype(float)
    return Posterior(dict(zip(NAMES, shares / shares.sum(axis=0), strict=True)), mean, weights, misfit)
