"""A modelled shale brought to its measured velocities, with the anisotropy that the difference implies."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from mudrock import checks
from mudrock.checks import Array
from mudrock.clay.shales.composition import Composition, composition
from mudrock.clay.shales.contacts import openness
from mudrock.elastic import plausibility
from mudrock.elastic.algebra.parameters import Thomsen, c13_from_delta
from mudrock.elastic.material import Material, assemble, checked, density_of, vti_constants

_MUDROCK_SLOPE = 1.3  # dVp/dVs of wet shales, as in `greenberg_castagna`
_DOUBT, _DOUBT_OF_PORES = 0.2, 4  # how far minerals, and each unit of porosity, mislead the model; clay counts 1
_MOST_SOFTENING = 1  # the logarithm of the largest factor on c11/c33 or c66/c44
_GAMMA_ERROR = 0.18  # of the predicted γ: its root mean square on Horne's rocks
_EPSILON_SLOPE = 0.85  # how ln(c11/c33) errs with ln(c66/c44) on those rocks
_ROUNDS, _REACHED = 100, 1e-11


def tied_shale(
    rock: Material,
    porosity: ArrayLike,
    clay: ArrayLike,
    *,
    vp: ArrayLike = np.nan,
    vs: ArrayLike = np.nan,
    inclination: ArrayLike = 0,
    kerogen: ArrayLike = 0,
    water_saturation: ArrayLike = 1,
    effective_pressure: ArrayLike = np.nan,
    gamma: ArrayLike = np.nan,
    gamma_error: ArrayLike = 0,
) -> Material:
    """A stable VTI rock that has the measured velocities, and the anisotropy that they and a modelled `rock` imply.

    A rock that is slower than its model may have softer contacts along bedding, which lower c33 and c44 alone, or
    be softer in every direction. The first is the likelier, the more clay and kerogen `p` and the less porosity it
    has: it gets the share `p² / (p² + (m + 4 φ)²)` of the logarithmic misfit. `m` is the doubt of the minerals: 0.2 at
    30 MPa, it counts for more as pressure closes the contacts, by the cube root. So ε and γ rise in a slow rock, and
    fall towards 0 in a fast one. γ goes by the S wave, and ε by both waves. δ keeps its ratio to ε.

    Parameters
    ----------
    rock, porosity, clay, kerogen, water_saturation, effective_pressure
        The result of `shale`, and its arguments. The density is the rock's.
    vp, vs
        In km/s. Where one is NaN, it follows the other: along the mudrock line if the rock is wet, and in proportion
        if it is dry. Where both are, the rock is returned as it is.
    inclination
        The angle in degrees between the well and the normal to bedding. `vp` is the phase velocity along the well, and
        `vs` that of the S wave polarised in the bedding plane.
    gamma, gamma_error
        A measured γ, as from `logs.stoneley_gamma`, and its standard error. In a row with a velocity it is averaged
        with the predicted γ, whose error is taken as 0.18, and ε and δ move with it.
    """
    made_of = composition(porosity, clay, 0, kerogen, water_saturation)
    given = checks.numbers("vp", vp), checks.numbers("vs", vs)
    inclination = checks.angle("inclination", inclination)
    opened = openness(effective_pressure, made_of.porosity)
    gamma = checks.within("gamma", gamma, -0.49, 8)
    weight = gamma_weight(gamma, gamma_error)
    numbers = (*made_of, *given, inclination, opened, weight)
    checks.common_shape("The arguments", checked("rock", rock).shape, *map(np.shape, numbers))
    rock = assemble("vti", vti_constants(rock), density_of(rock))
    untied = np.isnan(given[0]) & np.isnan(given[1])
    if untied.all() and np.broadcast_shapes(rock.shape, untied.shape) == rock.shape:
        return rock

    model_vp, model_vs = _along(rock, inclination)
    ratio = model_vp / model_vs
    slope = ratio + made_of.water_saturation * np.minimum(_MUDROCK_SLOPE - ratio, 0)
    vp, vs = _both(*given, model_vp, model_vs, slope)
    # Water resists closing but not sliding, so softer contacts slow the S wave by this power of the P wave.
    power = ratio / slope
    of_c33, of_c44 = 2 * np.log(model_vp / vp), 2 * np.log(model_vs / vs)
    share = _aligned_share(made_of, opened, inclination)
    # A wrong fluid or mineral misleads the P wave most, so c33 takes the mean of what the two waves say.
    thomsen = _softened(rock.thomsen, share * (of_c33 + of_c44 / power) / 2, share * of_c44)
    if weight.any():
        thomsen = _measured(thomsen, gamma, weight)
    tied = vti_constants(_reaching(vp, vs, inclination, thomsen, density_of(rock)))
    constants = (np.where(untied, old, new) for old, new in zip(vti_constants(rock), tied, strict=True))
    return assemble("vti", tuple(constants), density_of(rock))


def _along(rock: Material, inclination: Array) -> tuple[Array, Array]:
    if not inclination.any():
        return rock.vp + inclination, rock.vs + inclination
    return rock.vp_at(inclination), rock.vsh_at(inclination)


def _both(vp: Array, vs: Array, model_vp: Array, model_vs: Array, slope: Array) -> tuple[Array, Array]:
    """The checked velocities, a missing one taken from a line of this dVp/dVs through the model's."""
    no_vp, no_vs = np.isnan(vp), np.isnan(vs)
    vp, vs = (checks.positive(name, plausibility.velocity(name, each)) for name, each in (("vp", vp), ("vs", vs)))
    vs = checks.reject(4 * vs**2 > 3 * vp**2, "vs", vs, "it cannot exceed 0.866 vp", "Are vp and vs exchanged?")
    # Below the model the line bends into a power law, which never reaches 0.
    slower = model_vs * np.minimum(vp / model_vp, 1) ** (model_vp / model_vs / slope)
    from_vp = slower + np.maximum(vp - model_vp, 0) / slope
    return np.where(no_vp, model_vp + slope * (vs - model_vs), vp), np.where(no_vs, from_vp, vs)


def _aligned_share(made_of: Composition, opened: Array, inclination: Array) -> Array:
    """The least-squares part of a misfit that is due to contacts along bedding. A well along them cannot see them."""
    seen = np.cos(np.radians(inclination)) ** 2
    aligned, other = made_of.platy**2, (_DOUBT / opened + _DOUBT_OF_PORES * made_of.porosity) ** 2
    return aligned * seen / (aligned * seen**2 + other)


def _softened(thomsen: Thomsen, of_c33: Array, of_c44: Array) -> Thomsen:
    """The anisotropy once ln c33 and ln c44 have fallen by so much. It levels off at isotropy, and at a limit above."""

    def changed(anisotropy: Array, softening: Array) -> Array:
        contrast = np.log1p(2 * anisotropy)
        room = np.where(softening > 0, _MOST_SOFTENING, np.maximum(contrast, 1e-12))
        return np.expm1(contrast + room * np.tanh(softening / room)) / 2

    return _with_delta(thomsen, changed(thomsen.epsilon, of_c33), changed(thomsen.gamma, of_c44))


def gamma_weight(gamma: ArrayLike, error: ArrayLike) -> Array:
    """The weight of a measured γ against the predicted one: the inverse of its variance, as a share. 0 without one."""
    gamma, error = checks.numbers("gamma", gamma), checks.non_negative("gamma_error", error)
    checks.common_shape("gamma and gamma_error", gamma.shape, error.shape)
    return np.where(np.isnan(gamma + error), 0, _GAMMA_ERROR**2 / (_GAMMA_ERROR**2 + error**2))


def _measured(thomsen: Thomsen, gamma: Array, weight: Array) -> Thomsen:
    """The anisotropy once γ has moved towards its measurement. Noise is not allowed to take γ or ε below 0."""
    moved = np.maximum(thomsen.gamma + weight * (gamma - thomsen.gamma), np.minimum(thomsen.gamma, 0))
    gamma = np.where(weight > 0, moved, thomsen.gamma)
    factor = ((1 + 2 * gamma) / (1 + 2 * thomsen.gamma)) ** _EPSILON_SLOPE
    epsilon = np.maximum((0.5 + thomsen.epsilon) * factor - 0.5, np.minimum(thomsen.epsilon, 0))
    return _with_delta(thomsen, epsilon, gamma)


def _with_delta(thomsen: Thomsen, epsilon: Array, gamma: Array) -> Thomsen:
    """This ε and γ, with the δ that keeps its ratio to ε."""
    growth = 1 + (epsilon - thomsen.epsilon) / np.maximum(thomsen.epsilon, 0.02)
    return Thomsen(epsilon, gamma, thomsen.delta * growth)


def _stable(c33: Array, c44: Array, thomsen: Thomsen, density: Array) -> Material:
    """The rock with this anisotropy, but for c66 and c13 where they would make it unstable."""
    c11 = c33 * (1 + 2 * thomsen.epsilon)
    c66 = np.minimum(c44 * (1 + 2 * thomsen.gamma), 0.8 * c11)
    limit = 0.999 * np.sqrt(c33 * (c11 - c66))
    least = 0.499 * (c44 / c33 - 1)
    c13 = c13_from_delta(c33, c44, np.where(c44 < c33, np.maximum(thomsen.delta, least), 0))
    return assemble("vti", (c11, c33, c44, c66, np.clip(c13, -limit, limit)), density)


def _reaching(vp: Array, vs: Array, inclination: Array, thomsen: Thomsen, density: Array) -> Material:
    """Scale c33 and c44 until the velocities along the well are met: at once, if it is vertical."""
    c33, c44 = density * vp**2, density * vs**2
    for _ in range(_ROUNDS):
        rock = _stable(c33, c44, thomsen, density)
        now_vp, now_vs = _along(rock, inclination)
        off = np.abs(now_vp / vp - 1) + np.abs(now_vs / vs - 1) > _REACHED
        if not off.any():
            return rock
        c33, c44 = np.where(off, c33 * (vp / now_vp) ** 2, c33), np.where(off, c44 * (vs / now_vs) ** 2, c44)
    checks.no_result(off, "no stable shale has this vp and vs at this inclination")
    return _stable(np.where(off, np.nan, c33), np.where(off, np.nan, c44), thomsen, density)
