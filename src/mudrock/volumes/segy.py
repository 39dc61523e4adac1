"""Regular SEG-Y volumes as the variables of one cube. Headers are searched once, and traces read when asked for."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import NDArray
from xarray.backends import BackendArray
from xarray.core import indexing

from mudrock import checks
from mudrock.errors import InputError, ModelWarning
from mudrock.io.seismic.segy import CDP_X, CDP_Y, FIELDS, OFFSET, SegyFile

# Where programs put the inline and the crossline: the standard's place first.
_USUAL_BYTES = ((189, 193), (9, 21), (5, 21), (17, 13))
_AXES = ("inline", "crossline", "z")
_POSITIONS = {"cdp_x": CDP_X, "cdp_y": CDP_Y}


class _Lines(NamedTuple):
    """A full grid, its numbers ascending. The trace at `[i, j]` is `first + i * steps[0] + j * steps[1]`."""

    inlines: NDArray[Any]
    crosslines: NDArray[Any]
    first: int
    steps: tuple[int, int]

    def traces(self, rows: slice, columns: slice) -> NDArray[np.intp]:
        i, j = np.arange(len(self.inlines))[rows], np.arange(len(self.crosslines))[columns]
        return self.first + self.steps[0] * i[:, None] + self.steps[1] * j


def _grid(file: SegyFile, line_bytes: tuple[int, int]) -> _Lines | str:
    """The grid of the line numbers at these bytes, or what the file is if they make none."""
    (inlines, i), (crosslines, j) = (
        np.unique(each.astype(np.int32), return_inverse=True) for each in file.fields(*line_bytes)
    )
    places, folds = np.unique(i * len(crosslines) + j, return_counts=True)
    if folds.max() > 1:
        has_offsets = np.ptp(file.fields(OFFSET)[0])
        if has_offsets and len(places) > 1:
            return f"pre-stack, with up to {folds.max():,} traces at one inline and crossline"
        if has_offsets:
            return "pre-stack, or without line numbers: its traces differ in offset, but not in inline or crossline"
        return f"without usable line numbers: up to {folds.max():,} traces share an inline and a crossline"
    if len(places) < len(inlines) * len(crosslines):
        span = f"{len(inlines):,} inlines by {len(crosslines):,} crosslines"
        return f"irregular: its {len(places):,} traces do not fill its {span}"
    traces = np.empty((len(inlines), len(crosslines)), np.intp)
    traces[i, j] = np.arange(traces.size)
    down, across = (int(np.diff(edge[:2]).sum()) for edge in (traces[:, 0], traces[0]))
    lines = _Lines(inlines, crosslines, int(traces[0, 0]), (down, across))
    in_order = np.array_equal(traces, lines.traces(slice(None), slice(None)))
    return lines if in_order else "irregular: its traces are sorted neither by inline nor by crossline"


def _no_cube(path: Path, file: SegyFile, line_bytes: tuple[int, int], kind: str) -> InputError:
    cure = "If its line numbers are not at bytes {} and {}, add --line-bytes INLINE,CROSSLINE.".format(*line_bytes)
    for other in _USUAL_BYTES:
        found = _grid(file, other)
        if isinstance(found, _Lines) and min(len(found.inlines), len(found.crosslines)) > 1:
            cure = "Other bytes of its headers do make a grid: try --line-bytes {},{}".format(*other)
            break
    return InputError(
        f"{path} is SEG-Y, {kind}. A cube has one trace at every inline and crossline, in order: export it stacked, "
        f"sorted and padded to a rectangle. {cure}"
    )


@dataclass(frozen=True)
class _Volume:
    """Where a file's traces lie. It holds no open file, so it can be sent to a worker."""

    file: SegyFile
    lines: _Lines
    z: NDArray[Any]
    in_depth: bool
    placed: bool

    @classmethod
    def of(cls, path: Path, line_bytes: tuple[int, int], in_depth: bool) -> _Volume:
        file = SegyFile(path)
        if isinstance(lines := _grid(file, line_bytes), str):
            raise _no_cube(path, file, line_bytes, lines)
        axis = file.axis(in_depth=in_depth)
        if np.ptp(axis.starts):
            raise InputError(f"{path} is SEG-Y, irregular: its traces start at different times. Give them one.")
        if axis.doubt:
            checks.warn(f"{path} {axis.doubt}. The step of z was taken to be {axis.step:g}.", ModelWarning)
        placed = bool(np.any(file.fields(*_POSITIONS.values(), traces=np.flatnonzero(axis.live)[:1])))
        return cls(file, lines, axis.starts[0] + np.arange(file.samples) * axis.step, axis.in_depth, placed)

    @property
    def axes(self) -> dict[str, NDArray[Any]]:
        return dict(zip(_AXES, (self.lines.inlines, self.lines.crosslines, self.z), strict=True))


class _Lazy(BackendArray):
    """A volume's samples or, given a `field` of the trace headers, that coordinate of each trace."""

    def __init__(self, volume: _Volume, field: int | None = None) -> None:
        self._volume, self._field = volume, field
        self.shape = tuple(map(len, volume.axes.values()))[: 2 if field else 3]
        self.dtype = np.dtype(float) if field else volume.file.dtype

    def __getitem__(self, key: Any) -> Any:
        return indexing.explicit_indexing_adapter(key, self.shape, indexing.IndexingSupport.BASIC, self._read)

    def _read(self, key: tuple[Any, ...]) -> NDArray[Any]:
        cuts = [each if isinstance(each, slice) else slice(each, each + 1) for each in key]
        traces = self._volume.lines.traces(*cuts[:2])
        file, flat = self._volume.file, traces.ravel()
        values = file.fields(self._field, traces=flat)[0] if self._field else file.read(flat, cuts[2])
        values = values.reshape(traces.shape + values.shape[1:])
        return values[tuple(slice(None) if isinstance(each, slice) else 0 for each in key)]


class Survey:
    """SEG-Y files on one grid, by the names that their variables get. They may be sorted in different ways.

    `in_depth` says that z is a depth, whether or not the files do. `notes` lists what was assumed of them.
    """

    def __init__(
        self, files: Mapping[str, Path], line_bytes: tuple[int, int] | None = None, *, in_depth: bool = False
    ) -> None:
        line_bytes = line_bytes or _USUAL_BYTES[0]
        starts = sorted(FIELDS)
        for byte in set(line_bytes).difference(starts):
            nearest = min(starts, key=lambda start: abs(start - byte))
            raise InputError(f"--line-bytes: no field of a trace header starts at byte {byte}. One does at {nearest}.")
        for name in files.keys() & {*_AXES, *_POSITIONS}:
            raise InputError(
                f"{files[name]}: {name} names a coordinate. Say what it holds: --column NAME={files[name]}"
            )
        self.name = " + ".join(dict.fromkeys(map(str, files.values())))
        self._volumes = {name: _Volume.of(path, line_bytes, in_depth) for name, path in files.items()}
        self.notes = [text for volume in self._volumes.values() for text in volume.file.notes]
        self._in_depth = any(volume.in_depth for volume in self._volumes.values())
        self._units = {volume.file.length_unit for volume in self._volumes.values() if self._in_depth} - {""}
        if len(self._units) > 1:
            raise InputError(f"{self.name} are not on one grid: by bytes 3255-3256, some are in feet and some in m.")
        (first, self._first), *others = self._volumes.items()
        for name, volume in others:
            for axis, own in volume.axes.items():
                if not np.array_equal(own, wanted := self._first.axes[axis]):
                    spans = (f"{each[0]:g} to {each[-1]:g} in {len(each):,} values" for each in (wanted, own))
                    raise InputError(
                        f"{files[first]} and {files[name]} are not on one grid: {axis} runs from "
                        f"{', and from '.join(spans)}. Resample them to one."
                    )

    def dataset(self) -> xr.Dataset:
        """The cube, with nothing read yet."""

        def lazy(volume: _Volume, field: int | None = None) -> xr.Variable:
            array = _Lazy(volume, field)
            return xr.Variable(_AXES[: array.ndim], indexing.LazilyIndexedArray(array))

        positions = {name: lazy(self._first, field) for name, field in _POSITIONS.items() if self._first.placed}
        variables = {name: lazy(volume) for name, volume in self._volumes.items()}
        dataset = xr.Dataset(variables, {**self._first.axes, **positions})
        dataset["z"].attrs["long_name"] = "depth" if self._in_depth else "time in ms, or depth"
        if self._units:
            dataset["z"].attrs["units"] = next(iter(self._units))
        return dataset
