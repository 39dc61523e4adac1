"""A log's isotropic and anisotropic gathers, their ties to a real one, and the AVO at its tops."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mudrock import checks
from mudrock.checks import Array
from mudrock.errors import InputError, ModelWarning
from mudrock.seismic.approximations import avo_attributes, ruger
from mudrock.seismic.elastic_log import ElasticLog
from mudrock.seismic.exact import reflectivity
from mudrock.seismic.gathers import Gather, reflections
from mudrock.seismic.layering import either_side, isotropic
from mudrock.seismic.ties import Tie, tie
from mudrock.seismic.wavelets import Wavelet

_MOST_TOPS, _STRONGEST = 24, 6
_LEAST_EFFECT = 0.002  # A smaller change in a reflection coefficient is not worth listing.


class Sampling(NamedTuple):
    """What gathers that are to be compared share: times in ms, angles, a wavelet, and the thickest layer in m.

    `cuts` are the vertical depths of the layers' edges, if the log is not to choose its own.
    """

    time: Array
    angles: Array
    wavelet: Wavelet
    thickness: float
    cuts: Array | None = None


@dataclass(frozen=True)
class Synthetic:
    """A log's gathers and ties by kind. The first kind is the chosen one, whose tie moved both by `shift` ms."""

    log: ElasticLog
    sampling: Sampling
    gathers: Mapping[str, Gather]
    real: Gather | None
    ties: Mapping[str, Tie]
    shift: float


class TopResponse(NamedTuple):
    """The reflection at each top, between averages over `reach` m. Each of `curves` has the shape (tops, angles)."""

    names: list[str]
    time: Array
    avo_class: Array
    intercept: Array
    gradient: Array
    widest: dict[str, Array]
    """At the gather's widest angle, by kind."""
    angles: Array
    curves: dict[str, Array]
    reach: float


def synthetic(
    log: ElasticLog, sampling: Sampling, *, anisotropic: bool, real: Gather | None = None, most_shift: float = 0
) -> Synthetic:
    """Both gathers of a log, tied to the `real` one if there is one. `anisotropic` chooses the first."""
    kinds = ("anisotropic", "isotropic") if anisotropic else ("isotropic", "anisotropic")
    given = log.material, log.depth, log.time, sampling.angles, sampling.thickness
    found = {kind: reflections(*given, anisotropic=kind == "anisotropic", cuts=sampling.cuts) for kind in kinds}
    chosen = found[kinds[0]]
    if not chosen.time.size:
        raise InputError(
            f"The log spans {np.ptp(log.depth):,.1f} m vertically, which is one layer of up to "
            f"{sampling.thickness:,.1f} m and has no reflection. Choose more rows, or a smaller --thickness."
        )
    if past := int((abs(chosen.pp.imag) > 1e-9).any(axis=1).sum()):
        checks.warn(
            f"The widest angles are past critical at {past} of the interfaces, where a thin bed reflects far less.",
            ModelWarning,
        )
    ties = {kind: tie(found[kind], real, sampling.wavelet, most_shift) for kind in kinds} if real else {}
    shift = ties[kinds[0]].plain.shift if ties else 0.0
    if abs(shift) > 0.95 * most_shift:
        checks.warn(
            "The best shift is at the limit of the search. Raise --most-shift, or check the times.", ModelWarning
        )
    gathers = {kind: found[kind].gather(sampling.wavelet, sampling.time, shift) for kind in kinds}
    return Synthetic(log, sampling, gathers, real, ties, shift)


def top_response(made: Synthetic, tops: Mapping[str, float], *, anisotropy: bool = False) -> TopResponse | None:
    """The AVO at those of these measured depths that lie in the log or, if none does, at its strongest contrasts.

    `anisotropy` adds the place at which anisotropy changes the reflection at the widest angle most.
    """
    # Two layers are an eighth of a wavelength.
    log, reach, widest = made.log, 2 * made.sampling.thickness, made.sampling.angles[-1]
    inside = [name for name, top in tops.items() if log.measured_depth[1] < top < log.measured_depth[-2]]
    levels = {name: float(np.interp(tops[name], log.measured_depth, log.depth)) for name in inside[:_MOST_TOPS]}
    levels = levels or log.strongest_contrasts(reach, _STRONGEST)
    if anisotropy and (place := _most_anisotropic(log, reach, widest)):
        levels = dict(sorted((levels | place).items(), key=lambda level: level[1]))
    if not levels:
        return None
    depths, angles = np.array(list(levels.values())), np.linspace(0, max(widest, 40), 81)
    upper, lower = either_side(log.material, log.depth, depths, reach)
    sides = {"isotropic": (isotropic(upper), isotropic(lower)), "anisotropic": (upper, lower)}
    curves = {kind: reflectivity(*pair, angles).pp.real for kind, pair in sides.items()}
    found = avo_attributes(upper, lower)
    return TopResponse(
        list(levels),
        np.interp(depths, log.depth, log.time) + made.shift,
        found.avo_class,
        found.intercept,
        found.gradient,
        {kind: reflectivity(*pair, widest).pp.real for kind, pair in sides.items()},
        angles,
        {**curves, "Rüger": ruger(upper, lower, angles)},
        reach,
    )


def _most_anisotropic(log: ElasticLog, reach: float, angle: float) -> dict[str, float]:
    """Its name and vertical depth, if anisotropy matters anywhere."""
    depths = np.arange(log.depth[0] + reach, log.depth[-1] - reach, max(reach / 16, np.ptp(log.depth) / 20_000))
    if not depths.size:
        return {}
    upper, lower = either_side(log.material, log.depth, depths, reach)
    plain = reflectivity(isotropic(upper), isotropic(lower), angle).pp.real
    effect = np.abs(reflectivity(upper, lower, angle).pp.real - plain)
    depth = float(depths[effect.argmax()])
    name = f"{np.interp(depth, log.depth, log.measured_depth):.0f} m (anisotropy)"
    return {name: depth} if effect.max() > _LEAST_EFFECT else {}
