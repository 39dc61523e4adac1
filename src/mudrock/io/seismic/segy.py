"""What a SEG-Y file of revision 0, 1 or 2 says of its traces, for gathers and cubes alike.

Bytes are numbered from 1, as in the standard. The file is read here and not by segyio, which in version 1.9 knows
neither the extra trace headers, the trailers nor the extended interval of revision 2.
"""

from __future__ import annotations

import struct
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mudrock import checks
from mudrock.checks import Array, Mask
from mudrock.errors import InputError, ModelWarning
from mudrock.io.input import InputFile

OFFSET, CDP_X, CDP_Y = 37, 181, 185
_KIND, _POSITION_SCALAR, _LAG_A, _LAG_B, _DELAY = 29, 71, 105, 107, 109
_COUNT, _INTERVAL, _WEIGHT, _TIME_SCALAR = 115, 117, 169, 215
_LONG = (*range(1, 29, 4), *range(37, 69, 4), *range(73, 89, 4), *range(181, 201, 4), 205, 219, 225, 233, 237)
FIELDS = {
    **{byte: "i2" for byte in range(1, 240, 2) if byte - 2 not in _LONG},
    **dict.fromkeys(_LONG, "i4"),
    **dict.fromkeys([_COUNT, _INTERVAL], "u2"),
}
"""The type of each field of a trace header, by its first byte."""
# The doubles in revision 2's first extra header. Unless it is 0, each overrides a field of the standard header.
_EXTENDED = {OFFSET: 129, _INTERVAL: 145, CDP_X: 161, CDP_Y: 169}

_IBM, _IEEE = 1, 5
_TYPES = {1: "u4", 2: "i4", 3: "i2", 5: "f4", 6: "f8", 8: "i1", 9: "i8", 10: "u4", 11: "u2", 12: "u8", 16: "u1"}
_UNREAD = {4: "fixed point with gain", 7: "3-byte integers", 15: "3-byte integers"}
# The kinds of trace that hold no rock: dead, dummy, and the auxiliary ones such as a sweep or a time break.
_NOT_LIVE, _IN_DEPTH = (*range(2, 11), *range(18, 22)), 25
_TEXT, _HEAD, _TRACE_HEADER = 3200, 3600, 240
_MOST_TEXTS, _HEADERS_AT_ONCE, _TRACES_TRIED = 1000, 2**14, 64
_FINEST = 100
"""No rock is sampled more finely than this many µs or mm, so a smaller interval is in whole ms, m or ft."""


class Axis(NamedTuple):
    """Where the samples lie: in ms or, if `in_depth`, in the file's unit of length."""

    live: Mask
    starts: Array
    """Of each trace that is live."""
    step: float
    in_depth: bool
    doubt: str
    """What is wrong with the stated interval, if anything."""


class SegyFile:
    """The layout of a file. It holds nothing open, so it can be sent to a worker. `notes` lists what was assumed.

    Up to `most_uneven` traces may differ in length. `samples` is then that of the longest.
    """

    def __init__(self, path: Path, *, most_uneven: int = 0) -> None:
        self.name, self._path = str(path), path.resolve()
        self.notes: list[str] = []
        with path.open("rb") as stream:
            self._head = stream.read(_HEAD)
        self._order, self._format = self._encoding()
        # A little-endian writer may turn the two bytes of the revision round.
        self._revision = self._binary(3501, "B") or self._binary(3502, "B")
        self._is_2 = self._revision == 2 or self._binary(3297, "I") == 0x01020304
        self.length_unit = {1: "m", 2: "ft"}.get(self._binary(3255, "h"), "")
        self._size = np.dtype(_TYPES[self._format]).itemsize
        self._uneven: list[int] = []
        self._first, self._headers, self.samples, self.count = self._layout(most_uneven)
        self.dtype = np.result_type("f4" if self._format == _IBM else _TYPES[self._format], np.float32)
        if self._format in (_IBM, _IEEE):
            self._check_floats()

    def _binary(self, byte: int, kind: str) -> Any:
        return struct.unpack_from(self._order + kind, self._head, byte - 1)[0]

    def _encoding(self) -> tuple[str, int]:
        """The byte order in which the code of the sample format is a known one, and that code."""
        for order in "><" if len(self._head) == _HEAD else "":
            if (code := struct.unpack_from(f"{order}h", self._head, 3224)[0]) in _UNREAD:
                raise InputError(f"{self.name} is SEG-Y in {_UNREAD[code]}, which is not read. Export it in floats.")
            if code in _TYPES:
                if self._head[3296:3300] in (b"\2\1\4\3", b"\3\4\1\2"):
                    raise InputError(f"{self.name} is SEG-Y with its bytes swapped in pairs. Export it as big-endian.")
                return order, code
        InputFile(self.name).format("cube")
        raise InputError(
            f"{self.name} cannot be read as SEG-Y: bytes 3225-3226 name no format of floats or integers. "
            "It is not SEG-Y, or is cut short."
        )

    def _layout(self, most_uneven: int) -> tuple[int, int, int, int]:
        """The place of the first trace, the bytes of header and the samples in each, and the number of traces."""
        first, size = self._first_trace(), self._path.stat().st_size
        counts, extra, stated, trailers = [self._binary(3221, "H")], 0, 0, 0
        if self._is_2 or not counts[0]:
            counts.insert(0, self._binary(3269, "i"))
        if self._is_2:
            # Revision 2.1 gives the last two of these four bytes to the type of survey.
            extra = self._binary(3507, "H" if self._head[3500:3502] in (b"\2\1", b"\1\2") else "I")
            stated, trailers = self._binary(3513, "Q"), self._binary(3529, "i")
        headers, room = _TRACE_HEADER * (1 + extra), size - first - _TEXT * max(trailers, 0)
        own: list[int] = []
        with self._path.open("rb") as stream:
            walked = 0
            while walked < room and len(own) < max(most_uneven, 1):
                stream.seek(first + walked + _COUNT - 1)
                own.append(int.from_bytes(stream.read(2), "big" if self._order == ">" else "little"))
                walked += headers + own[-1] * self._size
        if walked == room and len(set(own)) > 1 and all(own):
            self._uneven = own
            return first, headers, max(own), len(own)
        for samples in (each for each in (*counts, *own[:1]) if each > 0):
            length = headers + samples * self._size
            count = stated or room // length
            spare = room - count * length
            # Trailers that the header does not count can be told from traces only if it counts those.
            if count > 0 and (spare == 0 or (stated and spare > 0 and trailers <= 0 and spare % _TEXT == 0)):
                return first, headers, samples, count
        raise InputError(f"{self.name} is SEG-Y that is cut short, or has no traces, or traces of unequal length.")

    def _first_trace(self) -> int:
        """The number of bytes before it, among which are the extended textual headers."""
        if self._is_2 and (stated := self._binary(3521, "Q")) >= _HEAD:
            return int(stated)
        texts = self._binary(3505, "h")
        with self._path.open("rb") as stream:
            stream.seek(_HEAD)
            if texts != -1:
                # Revision 0 leaves these bytes free. A trace header has zeros among its first bytes, unlike a text.
                start = stream.read(80)
                is_free = not self._revision and b"\0" in start and any(start)
                return _HEAD + (0 if is_free else _TEXT * max(int(texts), 0))
            for _ in range(_MOST_TEXTS):
                text = stream.read(_TEXT)
                if any("((seg:endtext))" in text.decode(way).replace(" ", "").lower() for way in ("cp500", "latin-1")):
                    return stream.tell()
        if not self._revision:
            return _HEAD
        raise InputError(f"{self.name} is SEG-Y whose extended textual headers have no end. It may be cut short.")

    def _bytes(self, traces: Sequence[int] | NDArray[Any], skip: int, size: int) -> NDArray[np.uint8]:
        """The same part of each of these traces, as a row. Past the end of a short trace it is 0."""
        traces, rows = np.asarray(traces), np.zeros((len(traces), size), np.uint8)
        if self._uneven:
            lengths = self._headers + self._size * np.array(self._uneven)
            places, sizes = (np.cumsum(lengths) - lengths)[traces], np.clip(lengths[traces] - skip, 0, size)
        else:
            places, sizes = traces * (self._headers + self._size * self.samples), np.full(len(traces), size)
        with self._path.open("rb", buffering=0) as stream:
            for row, place, own in zip(rows, places.tolist(), sizes.tolist(), strict=True):
                stream.seek(self._first + place + skip)
                if stream.readinto(row.data[:own]) != own:
                    raise InputError(f"{self.name} was cut short while it was being read.")
        return rows

    def _check_floats(self) -> None:
        """Tell IBM floats from IEEE, which programs often mislabel, by the first hexadecimal digit of the mantissa.

        In an IBM float it is never 0. In IEEE floats that pass through many magnitudes, it is 0 in about one of 16.
        """
        traces = np.unique(np.linspace(0, self.count - 1, _TRACES_TRIED).astype(int))
        words = self._bytes(traces[self._live(traces)], self._headers, 4 * self.samples).view(f"{self._order}u4")
        words = np.unique(words[words & 0xFFFFFF != 0]).astype(np.uint32)
        if not words.size:
            return
        unnormalised, negative = np.mean(words & 0xF00000 == 0), np.mean(words >> 31)
        is_wave = words.size > 500 and 0.2 < negative < 0.8 and np.ptp(words >> 24 & 0x7F) > 0
        said = f"{self.name} says in bytes 3225-3226 that it holds"
        if self._format == _IBM and unnormalised > 0.005:
            self._format = _IEEE
            _warn(f"{said} IBM floats, but their mantissas are not normalised. They were read as IEEE floats.")
        elif self._format == _IEEE and is_wave and not unnormalised:
            self._format = _IBM
            _warn(f"{said} IEEE floats, but all their mantissas are normalised as IBM's. They were read as IBM floats.")
        elif self._format == _IBM and (words >> 24 == 0x3E).all():
            ibm, ieee = np.median(_from_ibm(words)), np.median(words.view(np.float32))
            _warn(f"{said} IBM floats, which are near {ibm:.2g}. If {ieee:.2g} is right, export it again as IEEE.")

    def fields(self, *first_bytes: int, traces: NDArray[Any] | None = None) -> list[NDArray[Any]]:
        """These fields of every trace's header, or of some, in one pass. Positions come with their scalar applied."""
        traces = np.arange(self.count) if traces is None else traces
        parts = []
        for some in np.array_split(traces, 1 + len(traces) // _HEADERS_AT_ONCE):
            rows = self._bytes(some, 0, min(self._headers, 2 * _TRACE_HEADER))
            parts.append([self._field(rows, byte) for byte in first_bytes])
        return [np.concatenate(each) for each in zip(*parts, strict=True)]

    def _field(self, rows: NDArray[np.uint8], byte: int) -> NDArray[Any]:
        def at(byte: int, kind: str) -> NDArray[Any]:
            stored = rows[:, byte - 1 : byte - 1 + np.dtype(kind).itemsize].copy()
            return stored.view(self._order + kind)[:, 0].astype(kind)

        values = at(byte, FIELDS[byte])
        if byte in (CDP_X, CDP_Y):
            values = _scaled(values, at(_POSITION_SCALAR, "i2"))
        has_extension = rows[:1, 472:].tobytes() in (b"SEG00001", "SEG00001".encode("cp500"))
        if byte in _EXTENDED and has_extension:
            double = at(_TRACE_HEADER + _EXTENDED[byte], "f8")
            values = np.where(double != 0, double, values)
        return values

    def _live(self, traces: NDArray[Any]) -> Mask:
        return ~np.isin(self.fields(_KIND, traces=traces)[0], _NOT_LIVE)

    def axis(self, *, in_depth: bool = False) -> Axis:
        """Read from every trace's header. `in_depth` is the user's word, since few files say so themselves."""
        kind, *others = self.fields(_KIND, _COUNT, _INTERVAL, _WEIGHT, _DELAY, _LAG_A, _LAG_B, _TIME_SCALAR)
        live = ~np.isin(kind, _NOT_LIVE)
        if not live.any():
            raise InputError(f"{self.name} has no live trace: bytes 29-30 mark them all as dead or auxiliary.")
        counts, intervals, weights, *times = (each[live] for each in others)
        for what, own in (("length", counts * (not self._uneven)), ("sample interval", intervals)):
            if len(np.unique(own[own != 0])) > 1 and self._binary(3503, "h") != 1:
                raise InputError(f"{self.name} is SEG-Y with traces of unequal {what}. Export them with one.")
        self._tell_of_weights(weights)
        stated, doubt = self._interval(float(intervals[0]))
        marked = bool((kind == _IN_DEPTH).any())
        if (is_whole := stated < _FINEST) and not (marked and self._is_2) and not doubt:
            self.notes.append(f"{self.name}: the sample interval of {stated:g} is taken to be in m, ft or ms.")
        return Axis(live, self._starts(*times), stated if is_whole else stated / 1000, in_depth or marked, doubt)

    def _interval(self, in_trace: float) -> tuple[float, str]:
        in_file, extended = self._binary(3217, "H"), self._binary(3273, "d")
        if (self._is_2 or not (in_file or in_trace)) and 1e-6 < extended < 1e9:
            return extended, ""
        if not in_file and not 0 < in_trace < 1e9:
            return 1, "states no sample interval in its headers"
        if in_file and in_trace and abs(in_file - in_trace) >= 1:
            return in_file, f"states two sample intervals that differ, {in_file} and {in_trace:g} in its traces"
        return in_trace or in_file, ""

    def _starts(self, delay: NDArray[Any], lag_a: NDArray[Any], lag_b: NDArray[Any], scalar: NDArray[Any]) -> Array:
        """The source fires later than the first sample by the two lags, so they give the delay if it is not stated."""
        if not self._revision:  # The scalar's bytes were free for any use.
            scalar = np.where(np.isin(np.abs(scalar), 10 ** np.arange(5)), scalar, 1)
        delays, lags = _scaled(delay, scalar), _scaled(lag_a.astype(float) + lag_b, scalar)
        if ((lags != 0) & (delays != 0) & (delays != -lags)).any():
            _warn(f"{self.name}: the lag times (bytes 105-108) disagree with the delay (109-110), which was used.")
        elif (by_lag := lags[(lags != 0) & (delays == 0)]).size:
            self.notes.append(f"{self.name}: by the lag times in bytes 105-108, the traces start at {-by_lag[0]:g}.")
        return np.where(delays != 0, delays, 0 - lags)

    def _weighs(self, weights: NDArray[Any]) -> Mask:
        """A weight is the worth of an integer's last bit. Floats need none, and programs leave stray ones there."""
        return (self._format not in (_IBM, _IEEE, 6)) & (np.abs(weights.astype(int)) <= 64)

    def _tell_of_weights(self, weights: NDArray[Any]) -> None:
        if (unused := weights[~self._weighs(weights) & (weights != 0)]).size:
            _warn(
                f"{self.name} has a trace weight of {unused[0]} in bytes 169-170, which was not applied: only "
                "integers are scaled, by weights of up to 64. Check the size of its values."
            )
        elif weights.any():
            self.notes.append(f"{self.name}: the samples were scaled by the trace weights in bytes 169-170.")

    def read(self, traces: NDArray[Any], samples: slice = slice(None)) -> NDArray[Any]:
        """These traces as rows, with their weights applied. One that is not live is NaN."""
        stored, wanted = np.dtype(self._order + _TYPES[self._format]), np.arange(self.samples)[samples]
        if not wanted.size:
            return np.empty((len(traces), 0), self.dtype)
        first, size = int(wanted.min()), self._size
        part = self._bytes(traces, self._headers + first * size, (int(np.ptp(wanted)) + 1) * size).view(stored)
        part = part[:, :: samples.step]
        values = _from_ibm(part) if self._format == _IBM else part.astype(self.dtype)
        kind, weights = self.fields(_KIND, _WEIGHT, traces=traces)
        if (powers := np.where(self._weighs(weights), weights, 0)).any():
            values = np.ldexp(values, -powers[:, None])
        values[np.isin(kind, _NOT_LIVE)] = np.nan
        return values


def _warn(message: str) -> None:
    checks.warn(message, ModelWarning)


def _scaled(values: NDArray[Any], scalar: NDArray[Any]) -> Array:
    """A positive scalar multiplies, a negative one divides, and 0 stands for 1."""
    factor = scalar.astype(float)
    return np.asarray(values * np.maximum(factor, 1) / np.maximum(-factor, 1))


def _from_ibm(words: NDArray[Any]) -> NDArray[Any]:
    """A sign, a power of 16 from which 64 is taken, and a fraction of 24 bits."""
    first = np.arange(256)
    worths = np.where(first < 128, 1, -1) * 16.0 ** (first % 128 - 64) / 2**24
    native = words.astype(np.uint32, copy=False)
    values = worths.take(native >> 24)
    values *= native & 0xFFFFFF
    with np.errstate(over="ignore"):
        return np.asarray(values, np.float32)
