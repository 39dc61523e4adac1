"""Angle gathers in SEG-Y, with each trace's angle in the offset field, bytes 37 to 40."""

import json
import textwrap
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from mudrock.checks import Array
from mudrock.errors import InputError
from mudrock.extras import optional_import
from mudrock.io.input import InputFile
from mudrock.io.output import written_whole
from mudrock.io.seismic.segy import OFFSET, SegyFile
from mudrock.seismic.gathers import MOST_SAMPLES, Gather

MOST_TRACES = 5000
# A textual header has 40 cards, of which the standard fixes two. Each has 76 characters after its number.
_CARDS, _CARD = 38, 76
_IEEE, _TIME_DOMAIN, _CDP_ENSEMBLE = 5, 1, 2


def _segyio() -> Any:
    with optional_import():
        import segyio
    return segyio


def check_gather_name(path: Path) -> None:
    """Refuse a name that promises another format, or an install that cannot write it. Call it before long work."""
    if path.suffix.lower() not in (".sgy", ".segy"):
        raise InputError(f"{path}: a gather is written as SEG-Y, so its name ends in .sgy.")
    _segyio()


def write_gather(gather: Gather, path: Path, remarks: Sequence[str], record: Mapping[str, Any]) -> None:
    """Write revision 1 in IEEE floats, whole or not at all. The angles are whole degrees.

    The textual header holds the remarks, and the site and steps of the `record`.
    """
    if (gather.angles % 1).any():
        raise InputError(f"{path}: SEG-Y holds angles in whole degrees, and this gather has others.")
    segyio = _segyio()
    spec, count = segyio.spec(), len(gather.angles)
    spec.format, spec.samples, spec.tracecount = _IEEE, gather.time, count
    interval, field, binary = round(1000 * (gather.time[1] - gather.time[0])), segyio.TraceField, segyio.BinField
    with written_whole(path) as draft, segyio.create(str(draft), spec) as file:
        file.text[0] = _cards([*remarks, *_history(record)])
        file.bin.update(
            {
                binary.Interval: interval,
                binary.IntervalOriginal: interval,
                binary.Traces: count,
                binary.AuxTraces: 0,
                binary.EnsembleFold: count,
                binary.SortingCode: _CDP_ENSEMBLE,
                binary.MeasurementSystem: 1,
                binary.SEGYRevision: 1,
                binary.TraceFlag: 1,
            }
        )
        for index, (angle, trace) in enumerate(zip(gather.angles, gather.traces, strict=True)):
            file.header[index] = {
                **dict.fromkeys([field.TRACE_SEQUENCE_LINE, field.TRACE_SEQUENCE_FILE, field.CDP_TRACE], index + 1),
                **dict.fromkeys([field.CDP, field.INLINE_3D, field.CROSSLINE_3D], 1),
                field.TraceIdentificationCode: _TIME_DOMAIN,
                field.offset: round(angle),
                field.DelayRecordingTime: round(gather.time[0]),
                field.TRACE_SAMPLE_COUNT: len(gather.time),
                field.TRACE_SAMPLE_INTERVAL: interval,
            }
            file.trace[index] = np.ascontiguousarray(trace, dtype=np.float32)


def _history(record: Mapping[str, Any]) -> list[str]:
    site = _spelt(record.get("site") or {})
    lines = [f"Site: {site}."] if site else []
    for number, step in enumerate(record.get("steps", ()), 1):
        settings = _spelt({"recipe": step.get("recipe"), **step.get("settings", {})})
        lines.append(f"Step {number}, {step['name']}{f': {settings}' if settings else ''}.")
    return lines


def _spelt(settings: Mapping[str, Any]) -> str:
    return ", ".join(
        f"{name}={value if isinstance(value, str) else json.dumps(value)}"
        for name, value in settings.items()
        if value not in (None, "", [], {})
    )


def _cards(remarks: Sequence[str]) -> str:
    """Forty cards of 80 characters. The longest remarks are cut until all fit, since many readers refuse more cards."""
    plain = ["".join(c if " " <= c <= "~" else "?" for c in remark[: _CARDS * _CARD]) for remark in remarks]
    if len(plain) > _CARDS:
        plain[_CARDS - 2 : -1] = [f"{len(plain) - _CARDS + 1} more steps are listed in the well's file."]
    lengths = [len(textwrap.wrap(text, _CARD, subsequent_indent="  ")) for text in plain]
    most = next(most for most in range(_CARDS, 0, -1) if np.minimum(lengths, most).sum() <= _CARDS)
    lines = [line for text in plain for line in textwrap.wrap(text, _CARD, subsequent_indent="  ", max_lines=most)]
    lines += [*[""] * (_CARDS - len(lines)), "SEG Y REV1", "END TEXTUAL HEADER"]
    return "".join(f"C{number:2} {line:76.76}" for number, line in enumerate(lines, 1))


def read_gather(path: Path, notes: list[str] | None = None) -> Gather:
    """The live traces of one gather, in order of angle, on times that they share. What is assumed joins `notes`."""
    InputFile(path).format("cube")
    file = SegyFile(path, most_uneven=MOST_TRACES)
    if file.count > MOST_TRACES:
        raise InputError(f"{path} has {file.count:,} traces. Give the one gather at the well.")
    axis = file.axis()
    if axis.in_depth:
        raise InputError(f"{path} is in depth, by bytes 29-30 of its traces. A tie needs a gather in two-way time.")
    if axis.doubt or file.samples < 2:
        raise InputError(f"{path} {axis.doubt or 'has one sample in each trace'}. Export it again.")
    live = np.flatnonzero(axis.live)
    angles, traces = file.fields(OFFSET, traces=live)[0].astype(float), file.read(live).astype(float)
    if not np.abs(angles).max() <= 89:
        raise InputError(
            f"{path} has up to {np.abs(angles).max():g} in bytes 37-40. They must hold angles in degrees, not offsets."
        )
    if len(np.unique(angles)) < len(angles):
        raise InputError(
            f"{path} has {len(angles)} traces at {len(np.unique(angles))} angles in bytes 37-40. Give one gather."
        )
    if not np.isfinite(traces).all():
        raise InputError(f"{path} has samples that are not numbers. Its header may name the wrong format.")
    if np.ptp(axis.starts) > MOST_SAMPLES * axis.step:
        raise InputError(f"{path} has traces that start up to {np.ptp(axis.starts):,g} ms apart. Check bytes 109-110.")
    if left_out := file.count - len(live):
        file.notes.append(f"{path}: left out {left_out} of {file.count} traces, marked as dead or auxiliary.")
    if notes is not None:
        notes += file.notes
    traces, order = _aligned(traces, (axis.starts - axis.starts.min()) / axis.step), np.argsort(angles)
    return Gather(axis.starts.min() + axis.step * np.arange(traces.shape[1]), angles[order], traces[order])


def _aligned(traces: Array, delays: Array) -> Array:
    """Each trace later by its own number of samples. Where it has no sample it is 0, which a tie takes as muted."""
    from scipy.ndimage import shift

    whole = np.round(delays).astype(int)
    aligned = np.zeros((len(traces), traces.shape[1] + whole.max()))
    for row, trace, start, rest in zip(aligned, traces, whole, delays - whole, strict=True):
        moved = shift(trace, rest, order=5, mode="nearest") * (trace != 0) if abs(rest) > 1e-6 else trace
        row[start : start + len(trace)] = moved
    return aligned
