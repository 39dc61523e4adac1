"""Tie a synthetic gather to a real one, and score the tie where it was not fitted."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mudrock.checks import Array, Mask
from mudrock.errors import InputError
from mudrock.seismic.gathers import Gather, Reflections
from mudrock.seismic.wavelets import Wavelet, mean_frequency, ricker, turned

_PARTS_OF_A_SAMPLE = 4
_REACH = 100.0
"""An estimated wavelet lasts this many ms either side of 0."""
_SPECTRUM_WINDOW = 500.0
_SHORTEST = 100.0


class Match(NamedTuple):
    """A wavelet and a shift in ms that make the synthetic later, and the correlation at each angle and over all."""

    wavelet: Wavelet
    shift: float
    phase: float
    by_angle: Array
    correlation: float


class Tie(NamedTuple):
    """The `window` of the real gather's time in which the log lies, and three ways to match them."""

    window: tuple[float, float]
    plain: Match
    """The given wavelet and one bulk shift, which was fitted on the whole window."""
    estimated: Match
    """An estimated wavelet, fitted and scored on the whole window."""
    held_out: tuple[Match, Match]
    """Scored on the upper half and estimated on the lower; then the reverse."""

    @property
    def left_out(self) -> Array:
        """The correlation at each angle, as the mean of the two halves that were scored and not fitted."""
        return np.mean([match.by_angle for match in self.held_out], axis=0)


def tie(found: Reflections, real: Gather, wavelet: Wavelet, most_shift: float) -> Tie:
    """Match the reflections to a real gather with the same angles, moving them by up to `most_shift` ms.

    An estimated wavelet has the real gather's spectrum near its window, and the constant phase and the shift that
    correlate best: only two numbers come from the well, since a log seldom spans enough time to fix more.
    """
    top, base = found.time[0], found.time[-1]
    plain = _best(found, real, wavelet, _between(real, top, base), most_shift)
    top, base = max(top + plain.shift, real.time[0]), min(base + plain.shift, real.time[-1])
    middle, whole = (top + base) / 2, _between(real, top, base)

    def estimated(fitted: Mask, scored: Mask) -> Match:
        near = np.abs(real.time - real.time[fitted].mean()) <= max(_SPECTRUM_WINDOW, np.ptp(real.time[fitted])) / 2
        unseen = scored & ~fitted
        zero_phase = _from_spectrum(real, near & ~unseen)
        return _best(found, real, zero_phase, fitted, most_shift, scored, free_phase=True)

    upper, lower = whole & (real.time < middle), whole & (real.time >= middle)
    plain = _best(found, real, wavelet, whole, most_shift)
    return Tie((top, base), plain, estimated(whole, whole), (estimated(lower, upper), estimated(upper, lower)))


def ricker_frequency(real: Gather, top: float, base: float) -> int:
    """The peak frequency, in whole Hz, of the Ricker wavelet with the gather's mean frequency about these times."""
    margin = max(_SPECTRUM_WINDOW - (base - top), 0) / 2
    own = mean_frequency(_from_spectrum(real, _between(real, top - margin, base + margin)))
    return max(round(own * 100 / mean_frequency(ricker(100))), 1)


def _between(real: Gather, top: float, base: float) -> Mask:
    window = (real.time >= top) & (real.time <= base)
    if not window.any() or np.ptp(real.time[window]) < _SHORTEST or not real.traces[:, window].any():
        raise InputError(
            f"The log lies from {top:,.0f} to {base:,.0f} ms and the gather from {real.time[0]:,.0f} to "
            f"{real.time[-1]:,.0f} ms. A tie needs {_SHORTEST:g} ms of live traces in common."
        )
    return window


def _from_spectrum(real: Gather, window: Mask) -> Wavelet:
    """The zero-phase wavelet with the traces' amplitude spectrum, which takes the reflections to be white."""
    from scipy.signal.windows import tukey

    step, count = real.time[1] - real.time[0], 4 * len(real.time)
    tapered = real.traces[:, window] * tukey(np.count_nonzero(window), 0.3)
    amplitude = np.sqrt((np.abs(np.fft.rfft(tapered, count)) ** 2).mean(axis=0))
    lags = np.arange(-(half := max(round(_REACH / step), 2)), half + 1)
    taper = np.cos(np.pi / 2 * lags / (half + 1)) ** 2
    shape = np.fft.irfft(amplitude, count)[lags % count] * taper
    shape -= taper * shape.sum() / taper.sum()  # No source gives a steady pressure.
    return Wavelet(step * lags, shape / shape.max())


def _best(
    found: Reflections,
    real: Gather,
    wavelet: Wavelet,
    fitted: Mask,
    most_shift: float,
    scored: Mask | None = None,
    *,
    free_phase: bool = False,
) -> Match:
    fine = (real.time[1] - real.time[0]) / _PARTS_OF_A_SAMPLE
    most = int(most_shift / fine)
    analytic = found.analytic(
        wavelet, real.time[0] + fine * np.arange(-most, _PARTS_OF_A_SAMPLE * len(real.time) + most)
    )

    def moved(lag: int, window: Mask, phase: float | None = None) -> Array:
        traces = analytic[:, most - lag + _PARTS_OF_A_SAMPLE * np.flatnonzero(window)]
        return traces if phase is None else (traces * np.exp(1j * phase)).real  # type: ignore[return-value]

    def attempt(lag: int) -> tuple[float, int, float]:
        phase = 0.0
        if free_phase:  # The best constant phase is that of a least-squares sum of the traces and their quadratures.
            both = moved(lag, fitted).ravel()
            weights = np.linalg.lstsq(np.column_stack([both.real, -both.imag]), real.traces[:, fitted].ravel())[0]
            phase = float(np.arctan2(weights[1], weights[0]))
        return float(np.nan_to_num(correlation(moved(lag, fitted, phase), real.traces[:, fitted]), nan=-1)), lag, phase

    _, lag, phase = max(map(attempt, range(-most, most + 1)))
    window = fitted if scored is None else scored
    ours, theirs = moved(lag, window, phase), real.traces[:, window]
    used = turned(wavelet, np.degrees(phase)) if free_phase else wavelet
    return Match(used, lag * fine, np.degrees(phase), correlation(ours, theirs, 1), float(correlation(ours, theirs)))


def correlation(one: Array, other: Array, axis: int | None = None) -> Array:
    """The normalised cross-correlation at no lag, over the samples that are not muted. NaN for a dead trace."""
    one = np.where(other == 0, 0, one)
    with np.errstate(invalid="ignore"):
        return (one * other).sum(axis) / np.sqrt((one**2).sum(axis) * (other**2).sum(axis))
