"""What a repeat survey would record: NRMS, and the stacks of many versions of one log at once."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from mudrock.checks import Array, Mask
from mudrock.elastic.material import Material
from mudrock.seismic.elastic_log import ElasticLog
from mudrock.seismic.exact import reflectivity
from mudrock.seismic.gathers import Gather, Reflections
from mudrock.seismic.layering import isotropic, layered_at
from mudrock.seismic.wavelets import Wavelet, mean_frequency

_FINE = 0.125  # ms between the samples of a wavelet, which is interpolated linearly
_FAINT = 1e-3  # of a wavelet's peak


def nrms(baseline: Array, monitor: Array) -> Array:
    """`2 rms(monitor - baseline) / (rms(monitor) + rms(baseline))` along the last axis: from 0 to 2, not in percent."""
    difference, one, other = (np.linalg.norm(each, axis=-1) for each in (monitor - baseline, monitor, baseline))
    return 2 * difference / np.maximum(one + other, 1e-12)


def time_shift(baseline: Array, monitor: Array) -> Array:
    """How much later the monitor reaches the base of a log, from the two-way times of each along the last axis."""
    return monitor[..., -1] - baseline[..., -1]


def nrms_window(time: Array, top: float, base: float, wavelet: Wavelet) -> Mask:
    """The samples from one period of the wavelet's mean frequency before a zone's top to one after its base."""
    period = 1000 / mean_frequency(wavelet)
    return (time >= top - period) & (time <= base + period)


def wavelet_reach(wavelet: Wavelet) -> float:
    """The time in ms beyond which a reflection no longer counts."""
    return float(np.abs(wavelet.time[np.abs(wavelet.amplitude) > _FAINT * np.abs(wavelet.amplitude).max()]).max())


class Stacker:
    """Makes the mean over angles of the gathers of many logs that share their depths and their layers."""

    def __init__(self, depth: Array, cuts: Array, angles: Array, wavelet: Wavelet, time: Array) -> None:
        self._depth, self._cuts, self._angles, self._time = depth, cuts, angles, time
        self._lags = np.arange(-wavelet_reach(wavelet), wavelet_reach(wavelet) + _FINE, _FINE)
        self._pulse = Reflections(np.zeros(1), np.zeros(1), np.ones((1, 1), complex)).analytic(wavelet, self._lags)[0]

    def __call__(self, logs: Material, times: Array, *, anisotropic: bool) -> Array:
        """One trace for each row of `logs`, whose samples lie at the two-way `times` of that row."""
        layers = layered_at(logs, self._depth, self._cuts).material
        layers = layers if anisotropic else isotropic(layers)
        stacked = reflectivity(layers[:, :-1], layers[:, 1:], self._angles).pp.mean(axis=-1)
        arrivals = np.array([np.interp(self._cuts[1:-1], self._depth, each) for each in times])
        pulses = np.interp(self._time - arrivals[..., None], self._lags, self._pulse, left=0, right=0)
        return np.einsum("dl,dlt->dt", stacked.conj(), pulses).real


class TimeLapse(NamedTuple):
    """A scenario in a well: its `change` and `where` in words, and the zone's `span` in the baseline's two-way ms.

    `logs` are those before and after. The last axis of `draws`, and of `swings`, holds the time shift and the NRMS. A
    swing has them with one uncertain input alone at its 10th and at its 90th percentile.
    """

    well: str
    name: str
    change: str
    where: str
    values: Mapping[str, float]
    span: tuple[float, float]
    logs: tuple[ElasticLog, ElasticLog]
    baseline: Gather
    monitor: Gather
    time_shift: float
    nrms: float
    nrms_by_angle: Array
    draws: Array
    swings: Mapping[str, Array]

    def gathers(self) -> dict[str, Gather]:
        """The baseline, the monitor, and the monitor less the baseline."""
        difference = self.baseline._replace(traces=self.monitor.traces - self.baseline.traces)
        return {"baseline": self.baseline, "monitor": self.monitor, "difference": difference}

    def with_bands(self) -> Array:
        """Time shift and NRMS as rows: the central value, and the 10th and 90th percentiles, widened to hold it."""
        central = np.array([self.time_shift, self.nrms])
        low, high = np.percentile(self.draws, [10, 90], axis=0) if len(self.draws) else np.full((2, 2), np.nan)
        return np.column_stack([central, np.minimum(low, central), np.maximum(high, central)])

    def p_detect(self, repeatability: float) -> float:
        """The share of the draws whose NRMS exceeds the surveys' own."""
        return float(np.mean(self.draws[:, 1] > repeatability)) if len(self.draws) else np.nan

    def ranked(self) -> list[str]:
        """The uncertain inputs, from the one that moves the NRMS most."""
        return sorted(self.swings, key=lambda name: -np.ptp([self.nrms, *self.swings[name][:, 1]]))
