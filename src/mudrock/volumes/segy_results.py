"""A cube's results as SEG-Y: one file for each, with the geometry and the headers of the first input."""

from __future__ import annotations

import struct
from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np

from mudrock.io.seismic.segy import SegyFile
from mudrock.volumes import stores
from mudrock.volumes.cutting import Region
from mudrock.volumes.segy import Survey

_FORMAT_AT, _IEEE, _TRAILERS_AT = 3224, 5, 3528
_WEIGHT = slice(168, 170)


def write_segy(survey: Survey, draft: Path, paths: Mapping[str, Path], regions: Iterable[Region]) -> None:
    """Copy these arrays of a Zarr store into their files, by regions of whole traces. No result is written as NaN."""
    file, lines = survey._first.file, survey._first.lines
    head = _head(file)
    for path in paths.values():
        path.write_bytes(head)
    layout = np.dtype([("header", np.uint8, (file._headers,)), ("samples", f"{file._order}f4", (file.samples,))])
    for region in regions:
        traces = lines.traces(region["inline"], region["crossline"]).ravel()
        order = np.argsort(traces)
        records, numbers = np.empty(len(traces), layout), traces[order]
        records["header"] = file._bytes(numbers, 0, file._headers)
        records["header"][:, _WEIGHT] = 0  # It scaled the input's integers.
        starts = np.flatnonzero(np.diff(numbers, prepend=-2) != 1)
        for name, path in paths.items():
            records["samples"] = stores.zarr_array(draft, name)[tuple(region.values())].reshape(len(traces), -1)[order]
            with path.open("r+b") as stream:
                for start, run in zip(starts, np.split(records, starts[1:]), strict=True):
                    stream.seek(len(head) + int(numbers[start]) * layout.itemsize)
                    stream.write(run.tobytes())


def _head(file: SegyFile) -> bytearray:
    """All that precedes the input's traces, amended to say that they are IEEE floats with nothing after them."""
    with file._path.open("rb") as stream:
        head = bytearray(stream.read(file._first))
    struct.pack_into(f"{file._order}h", head, _FORMAT_AT, _IEEE)
    if file._is_2:
        struct.pack_into(f"{file._order}i", head, _TRAILERS_AT, 0)
    return head
