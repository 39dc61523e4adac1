"""A scenario's time shift and NRMS for many draws of what is uncertain.

Only the zone goes through the recipe's graph, and only the rock that the wavelet reaches from it is made into traces.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple
from zlib import crc32

import numpy as np
from scipy.special import ndtr, ndtri

from mudrock import checks
from mudrock.checks import Array, Mask
from mudrock.elastic.material import Material
from mudrock.inversion.rows.prediction import prepared
from mudrock.inversion.rows.ranges import P90
from mudrock.recipe.running.results import Run
from mudrock.seismic.elastic_log import ElasticLog, with_thomsen
from mudrock.seismic.repeats import Stacker, nrms, time_shift, wavelet_reach
from mudrock.seismic.synthetics import Sampling
from mudrock.wells.time import TimeDepth

WHOLE_WELL, NEARBY, LENGTH = 0.25, 0.36, 18.0
"""A prediction's errors at two depths h m apart correlate as WHOLE_WELL + NEARBY exp(-h / LENGTH).

The rest of the variance is each row's own. `benchmarks/study.py correlation` fits these to the errors of `shear-log`
in 19 public wells. They are assumed for the other predicted logs.
"""
SONIC_AND_SHEAR = 0.75
"""The correlation between the errors of Vp and of Vs where both are predicted, from the same script and wells."""
_ELASTIC = ("vp", "vs", "density", "epsilon", "gamma", "delta")
_SOURCES = {
    "vp": "sonic log",
    "vs": "shear log",
    "density": "density log",
    "epsilon": "anisotropy",
    "delta": "anisotropy",
    "pressure": "pore pressure",
    "patchy": "patchiness",
}
# These err together with another: ε and γ come from one fabric, and effective pressure falls as pore pressure rises.
_FOLLOWS = {"gamma": ("epsilon", 1), "effective_pressure": ("pressure", -1)}
_UNIFORM = ("patchy", "stress_sensitivity", "pressure")  # One draw holds for the whole zone.
_NEGLIGIBLE = 1e-3  # of a value: a narrower band is rounding
_AT_ONCE = 100_000  # draws times rows


class Spread(NamedTuple):
    """Time shift and NRMS, as the last axis: of each draw, and with one source alone at each end of its band."""

    draws: Array
    swings: dict[str, Array]


def scores(name: str, depth: Array, whole: Array, random: np.random.Generator) -> Array:
    """Standard normal errors `(draws, depths)`, given those that hold for the `whole` well in each draw."""
    if name in _UNIFORM:
        return whole[:, None]
    kept, local = np.exp(-np.diff(depth) / LENGTH), random.standard_normal((len(depth), len(whole)))
    local[1:] *= np.sqrt(1 - kept**2)[:, None]
    for row, share in enumerate(kept):
        local[row + 1] += share * local[row]
    own = np.sqrt(1 - WHOLE_WELL - NEARBY) * random.standard_normal(local.T.shape)
    return np.sqrt(WHOLE_WELL) * whole[:, None] + np.sqrt(NEARBY) * local.T + own


class Simulation:
    """The surroundings of a zone before and after a `run` of the substitution, as its uncertain inputs are moved.

    `sampling` holds the times of the NRMS window and the monitor's layers, and `cuts` are the baseline's.
    """

    def __init__(self, run: Run, logs: tuple[ElasticLog, ElasticLog], sampling: Sampling, cuts: Array) -> None:
        (before, after), values = logs, run.options.values
        reach = wavelet_reach(sampling.wavelet) + abs(time_shift(before.time, after.time))
        limits = np.interp([sampling.time[0] - reach, sampling.time[-1] + reach], before.time, before.depth)
        first = max(int(np.searchsorted(cuts, limits[0])) - 1, 0)
        top, base = cuts[first], cuts[min(np.searchsorted(cuts, limits[1]), len(cuts) - 1)]
        near = np.flatnonzero((before.depth >= top) & (before.depth <= base))
        self.depth, along = before.depth[near], before.measured_depth[near]
        self._times = TimeDepth(self.depth, before.material.vp[near], before.time[near])
        self._anisotropic = before.material.symmetry != "isotropic"
        self._names = _ELASTIC if self._anisotropic else _ELASTIC[:3]
        self._before, self._after = ({n: getattr(log.material[near], n) for n in self._names} for log in logs)
        inner = (
            each[(each > top) & (each < base)] for each in (cuts, cuts if sampling.cuts is None else sampling.cuts)
        )
        self._stackers = [
            Stacker(self.depth, np.r_[self.depth[0], each, self.depth[-1]], *sampling[1:3], sampling.time)
            for each in inner
        ]

        order = np.argsort(run.well.depth, kind="stable")
        rows = order[np.searchsorted(run.well.depth[order], along)]
        self._zone: Mask = (along >= values["fluid_top"]) & (along <= values["fluid_base"])
        samples = prepared(run.model, run.samples)[0].take(rows)
        self._graph = run.model.graph.fixing(samples.take(self._zone).values)
        self._inputs, self._bands = dict(samples.values), {}
        self._fractions = {name for name in samples.bands if run.model.quantity(name) == "fraction"}
        widths = {name: np.abs(np.array(ends) - samples.values[name]) for name, ends in samples.bands.items()}
        pore = run.well.rock("pore_pressure")
        widths["pressure"] = np.abs(np.array([pore.p10, pore.p90]) - pore.values)[:, rows]
        widths["effective_pressure"] = widths["pressure"][::-1] * bool(values.get("pressure_change"))
        for name in (name for name in widths if name in samples.values and name not in values):
            sides = np.nan_to_num(widths[name])
            wide = sides.max(axis=0) > _NEGLIGIBLE * np.abs(samples.values[name])
            if (wide if name in _ELASTIC else wide & self._zone).any():
                self._bands[name] = sides / P90
        self._central = self._evaluated({})
        # Where the sonic was left out or bridged, the log's change is not the recipe's, and is kept as it is.
        self._sound = np.isclose(self._central["vp"], self._after["vp"][self._zone], rtol=1e-6)

        self.uncertain = list(self._bands)
        if values.keys().isdisjoint(("patchy", "frequency")) and any(
            values.get(f"new_{fluid}") for fluid in ("oil", "gas", "co2")
        ):
            self.uncertain.append("patchy")
        # A band on a velocity that was logged comes from turning it upright, by the anisotropy.
        self.turned = [
            name
            for name in self._bands.keys() & {"vp", "vs"}
            if np.isfinite(run.well.curve(name)[rows][self._wide(name)]).mean() > 0.5
        ]
        self._factors = {}
        for name, spread in run.model.schema.fitting.log_sd.items():
            centre, width = (self._graph.evaluate({}, [key]).outputs[key] for key in (name, spread))
            if np.any(width > 0):
                self._factors[name] = centre, width
                self.uncertain.append(name)

    def _wide(self, name: str) -> Mask:
        return self._bands[name].max(axis=0) * P90 > _NEGLIGIBLE * np.abs(self._inputs[name])

    def _evaluated(self, given: Mapping[str, Array]) -> dict[str, Array]:
        found = self._graph.evaluate(given, [f"{name}_model" for name in self._names]).outputs
        return {name: found[f"{name}_model"] for name in self._names}

    def __call__(self, errors: Mapping[str, Array], count: int) -> Array:
        """Time shift and NRMS `(count, 2)`, for standard normal errors that broadcast to `(count, depths)`."""
        shape, zone = (count, len(self.depth)), self._zone
        if {"vp", "vs"} <= self._bands.keys() and not self.turned:
            shared = SONIC_AND_SHEAR * self._wide("vp")
            errors = {**errors, "vs": shared * errors["vp"] + np.sqrt(1 - shared**2) * errors["vs"]}
        moves = {name: errors[name] * np.where(errors[name] < 0, *sides) for name, sides in self._bands.items()}
        given = {name: (self._inputs[name] + move)[:, zone] for name, move in moves.items()}
        given |= {name: np.clip(given[name], 0, 1) for name in self._fractions & given.keys()}
        given |= {name: np.maximum(given[name], 0.1) for name in {"pressure", "effective_pressure"} & given.keys()}
        given |= {name: centre * np.exp(width * errors[name]) for name, (centre, width) in self._factors.items()}
        if "patchy" in errors:
            # Half of the draws are finely mixed, as the central result is. The others are spread evenly up to 1.
            given["patchy"] = np.maximum(2 * ndtr(errors["patchy"]) - 1, 0)
        with checks.collect_faults():
            found = self._evaluated(given)
            usable = self._sound & np.isfinite(sum(found.values()))
            before, after = (
                {name: np.broadcast_to(log[name] + moves.get(name, 0), shape).copy() for name in self._names}
                for log in (self._before, self._after)
            )
            for name in self._names:
                after[name][:, zone] = np.where(usable, found[name], after[name][:, zone])
            rocks = self._rocks(before, after)
            times = [self._times.with_velocity(rock.vp).time for rock in rocks]
            late = times[0][:, [zone.argmax()]] - self._times.time[zone.argmax()]  # The window stays with the zone.
            stacks = [
                stacker(rock, time - late, anisotropic=self._anisotropic)
                for stacker, rock, time in zip(self._stackers, rocks, times, strict=True)
            ]
        return np.column_stack([time_shift(*times), nrms(*stacks)])

    def _rocks(self, *logs: dict[str, Array]) -> list[Material]:
        """A draw that is no possible rock loses its anisotropy in that row, before and after alike."""
        rocks = []
        for log in logs:
            vp = np.maximum(log["vp"], self._before["vp"] / 4)
            density = np.maximum(log["density"], self._before["density"] / 4)
            rocks.append(Material.from_velocities(vp, np.clip(log["vs"], self._before["vs"] / 4, 0.86 * vp), density))
        if not self._anisotropic:
            return rocks
        pairs = [(rock, [log[name] for name in _ELASTIC[3:]]) for rock, log in zip(rocks, logs, strict=True)]
        layered, impossible = zip(*(with_thomsen(rock, *thomsen) for rock, thomsen in pairs), strict=True)
        if (impossible[0] == impossible[1]).all():
            return list(layered)
        kept = ~(impossible[0] | impossible[1])
        return [with_thomsen(rock, *(each * kept for each in thomsen))[0] for rock, thomsen in pairs]


def spread(simulation: Simulation, central: Array, count: int, seed: int) -> Spread:
    """`count` draws about the `central` time shift and NRMS, and the swing that each source causes alone."""
    leaders = {name: _FOLLOWS.get(name, (name, 1)) for name in simulation.uncertain}
    leaders |= dict.fromkeys(simulation.turned, ("epsilon", -1))
    sources = {name: _SOURCES.get(leader, leader.replace("_", " ")) for name, (leader, _) in leaders.items()}
    labels = list(dict.fromkeys(sources.values()))
    # The first row moves nothing, and each source then has two.
    alone = np.vstack([np.zeros(len(labels)), np.kron(np.eye(len(labels)), [[-P90], [P90]])])
    errors = {name: sign * alone[:, [labels.index(sources[name])]] for name, (_, sign) in leaders.items()}
    singly = simulation(errors, len(alone))

    # A source has its own stream, so that every scenario of a zone meets the same rock.
    streams = {name: np.random.default_rng([seed, crc32(name.encode())]) for name, _ in leaders.values()}
    whole = {name: ndtri((random.permutation(count) + 0.5) / count) for name, random in streams.items()}
    found = []
    for part in np.array_split(np.arange(count), min(1 + count * len(simulation.depth) // _AT_ONCE, count)):
        drawn = {name: scores(name, simulation.depth, whole[name][part], streams[name]) for name in streams}
        found.append(simulation({name: sign * drawn[leader] for name, (leader, sign) in leaders.items()}, len(part)))
    # Cutting the log short moves the result slightly, and the same amount is taken off every draw.
    offset = central - singly[0]
    draws, ends = (np.clip(each + offset, [-np.inf, 0], [np.inf, 2]) for each in (np.vstack(found), singly[1:]))
    return Spread(draws, dict(zip(labels, ends.reshape(-1, 2, 2), strict=True)))
