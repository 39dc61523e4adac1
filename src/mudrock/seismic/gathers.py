"""Synthetic angle gathers: the primary P reflections of a layered log, convolved with a wavelet."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mudrock import checks
from mudrock.checks import Array
from mudrock.elastic.material import Material, checked
from mudrock.errors import InputError
from mudrock.seismic.exact import reflectivity
from mudrock.seismic.layering import checked_depth, isotropic, layered, layered_at, two_way_time
from mudrock.seismic.plane_waves import Complex
from mudrock.seismic.wavelets import Wavelet, checked_wavelet, mean_frequency, ricker, spectrum

DEFAULT_FREQUENCY = 25
MOST_SAMPLES = 32_767
"""Of a trace: what SEG-Y's header can count."""
INTERVALS = (0.1, 32)
"""The shortest and the longest between a trace's samples, in ms."""
_LAYERS_A_WAVELENGTH = 16


class Gather(NamedTuple):
    """Two-way `time` in ms, `angles` in degrees, and `traces` of shape `(angles, times)`."""

    time: Array
    angles: Array
    traces: Array


def checked_gather(gather: Any) -> Gather:
    """Times, angles and traces, if they can be a gather."""
    if isinstance(gather, tuple | list) and len(gather) == 3:
        time, angles, traces = (checks.finite("the gather", each) for each in gather)
        shaped = time.ndim == angles.ndim == 1 and time.size > 1 and traces.shape == (angles.size, time.size)
        even = shaped and time[1] > time[0] and np.allclose(np.diff(time), time[1] - time[0])
        if even and angles.size and (np.diff(angles) > 0).all() and not np.isnan(traces).any():
            return Gather(time, angles, traces)
    raise InputError(
        "A gather is a SEG-Y file, or three arrays with no gaps: evenly spaced times in ms, rising angles in degrees, "
        "and traces of the shape (angles, times)."
    )


class Reflections(NamedTuple):
    """The time of each interface, and its P coefficient at each angle, of shape `(interfaces, angles)`."""

    time: Array
    angles: Array
    pp: Complex

    def analytic(self, wavelet: Wavelet, time: Array) -> Complex:
        """The traces at even steps of time, with their Hilbert transforms as the imaginary part."""
        step, reach = time[1] - time[0], np.abs(wavelet.time).max()
        # Room for everything, so that nothing wraps round.
        span = np.ptp(np.concatenate([time, self.time])) + 4 * reach
        count = 2 * int(span / step / 2 + 1)
        frequency = np.fft.rfftfreq(count, step / 1000)
        shape = spectrum(wavelet, frequency)
        spectra = np.zeros((len(self.angles), count), dtype=complex)
        heard = np.flatnonzero(np.abs(shape) > 1e-7 * np.abs(shape).max())
        for band in np.array_split(heard, 1 + heard.size // 200):
            delays = np.exp(-2j * np.pi * np.outer(self.time - time[0], frequency[band] / 1000))
            # The coefficients are for exp(-iωt), and NumPy builds a trace from exp(+iωt).
            spectra[:, band] = self.pp.conj().T @ delays * shape[band] * np.where(band, 2, 1)
        return np.fft.ifft(spectra)[:, : len(time)] / step

    def gather(self, wavelet: Wavelet, time: Array, shift: float = 0) -> Gather:
        """The traces at these times, with every reflection later by `shift`."""
        return Gather(time, self.angles, self.analytic(wavelet, time - shift).real)


def layer_thickness(material: Material, wavelet: Wavelet) -> float:
    """A sixteenth of the P wavelength at the wavelet's mean frequency and the log's median velocity, in m."""
    return float(1000 * np.median(material.vp) / mean_frequency(wavelet) / _LAYERS_A_WAVELENGTH)


def reflections(
    material: Material,
    depth: Array,
    time: Array,
    angles: Array,
    thickness: float,
    *,
    anisotropic: bool,
    cuts: Array | None = None,
) -> Reflections:
    """The interfaces of the layered log, or of its layers between given `cuts`. Each is met at the same angle."""
    layers = layered(material, depth, thickness) if cuts is None else layered_at(material, depth, cuts)
    stack = layers.material if anisotropic else isotropic(layers.material)
    pp = reflectivity(stack[:-1], stack[1:], angles).pp
    return Reflections(np.interp(layers.edges[1:-1], depth, time), angles, pp)


def trace_times(end: float, interval: float, wavelet: Wavelet) -> Array:
    """Even steps from 0 until the wavelet from the last reflection has died away."""
    if not INTERVALS[0] <= (interval := float(checks.numbers("the sample interval", interval))) <= INTERVALS[1]:
        raise InputError(
            "the sample interval is {:g}, but it must lie between {:g} and {:g} ms.".format(interval, *INTERVALS)
        )
    frequency = np.arange(0.5, 1000, 0.5)
    power = np.abs(spectrum(wavelet, frequency)) ** 2
    if not power[frequency > 500 / interval].sum() <= 1e-3 * power.sum():
        raise InputError(f"Samples {interval:g} ms apart cannot hold this wavelet. Choose a shorter interval.")
    if (count := int((end + min(wavelet.time[-1], 200)) / interval) + 2) > MOST_SAMPLES:
        raise InputError(
            f"A trace of {end:,.0f} ms would have over {MOST_SAMPLES:,} samples. Choose a longer interval."
        )
    return interval * np.arange(float(count))


def angle_gather(
    material: Material,
    depth: ArrayLike,
    angles: ArrayLike,
    wavelet: Any = None,
    *,
    time: ArrayLike | None = None,
    interval: float = 2,
    thickness: float | None = None,
) -> Gather:
    """The synthetic gather of a log: exact primary P reflections, without transmission losses, multiples or stretch.

    The log is cut at its sharpest changes into thin layers, each the Backus average of its samples. If the log is
    isotropic, so are the layers, with the average's vertical velocities.

    Parameters
    ----------
    material, depth
        The log, with no gaps, at increasing vertical depths in m.
    wavelet
        From `ricker` or `ormsby`, or a pair of times in ms and amplitudes. By default, a 25 Hz Ricker.
    time
        The two-way time in ms at each depth. By default, that of `two_way_time` without checkshots.
    interval
        Between the samples of a trace, in ms. Traces start at time 0.
    thickness
        The most that a layer may have, in m. By default, a sixteenth of a wavelength.
    """
    wavelet = ricker(DEFAULT_FREQUENCY) if wavelet is None else checked_wavelet(wavelet)
    depth = checked_depth(depth, checked("material", material).vp)
    times = two_way_time(depth, material.vp) if time is None else checks.finite("time", time)
    checked_depth(depth, times)
    samples, angles = trace_times(times.max(), interval, wavelet), np.ravel(checks.numbers("angles", angles))
    thickness = layer_thickness(material, wavelet) if thickness is None else thickness
    found = reflections(material, depth, times, angles, thickness, anisotropic=material.symmetry != "isotropic")
    return found.gather(wavelet, samples)
