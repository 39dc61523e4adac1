"""The job for a cube in a Zarr store, a NetCDF file or SEG-Y files."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import dask.array
import numpy as np
import xarray as xr
import zarr

from mudrock.errors import InputError
from mudrock.recipe.running.samples import Options
from mudrock.volumes import stores
from mudrock.volumes.cutting import Region, Shape, block_shape, cells_decoded, regions
from mudrock.volumes.datasets import CellModel, spread_blocks
from mudrock.volumes.formats import NETCDF_SUFFIXES, is_zarr, segy_result
from mudrock.volumes.plan import Work
from mudrock.volumes.streams import Place, stream_of

if TYPE_CHECKING:
    from mudrock.volumes.segy import Survey

VALUES_A_CHUNK = 2**22
_VALUES_A_SLAB = 2**22


def _check_output(output: Path) -> None:
    if output.suffix.lower() not in (".zarr", *NETCDF_SUFFIXES):
        raise InputError(f"{output}: the result for a cube must be named .zarr or .nc, or .sgy if the cube is SEG-Y.")
    if output.is_dir() and any(output.iterdir()) and not _is_result(output):
        raise InputError(f"{output} is a folder that holds other things than a result, and is never replaced.")


def _is_result(folder: Path) -> bool:
    try:
        return is_zarr(folder) and "mudrock_version" in zarr.open_group(folder, mode="r").attrs
    except (ValueError, OSError):
        return False


def _samples(path: Path, dataset: xr.Dataset, name: str) -> Iterator[Any]:
    variable = dataset.variables[name]
    if variable.size and (stream := stream_of(path, name, _VALUES_A_SLAB)):
        # A stream is read from its start, so one pass takes a little of every part.
        random = np.random.default_rng(0)
        yield np.concatenate([random.choice(part.ravel(), 1000) for _, part in stream.parts(_VALUES_A_SLAB)])
    else:
        yield from (stores.read_block(path, dataset, name, region) for region in spread_blocks(variable))


def _slabs(path: Path, dataset: xr.Dataset, name: Any) -> Iterator[tuple[Place, Any]]:
    variable = dataset.variables[name]
    if stream := stream_of(path, name, _VALUES_A_SLAB):
        yield from stream.parts(_VALUES_A_SLAB)
    else:
        for slab in regions(variable.sizes, block_shape(variable, _VALUES_A_SLAB)):
            yield tuple(slab.values()), stores.read_block(path, dataset, name, slab)


class CubeJob:
    """Each block is read, modelled and written by one task, into its own chunks of a Zarr store.

    No two tasks share a chunk and Zarr replaces a chunk's file in one step, so a task that is run twice does no harm.
    A NetCDF or SEG-Y output is copied from the store at the end.

    A task copies its block of the input's variables too, unless that would decode far more than the block. A variable
    in such chunks is copied beforehand, in one thread, and the tasks read the copy.
    """

    items = "cells"

    def __init__(self, model: Work, path: Path, output: Path, options: Options, survey: Survey | None = None) -> None:
        self._output, self._as_segy = output, survey if segy_result(output, "status") else None
        if self._as_segy is None:
            _check_output(output)
        self._open = survey.dataset if survey else partial(stores.open_cube, path.resolve())
        self._path, self._netcdf = path.resolve(), output.suffix.lower() != ".zarr"
        self._format = 2 if (path / ".zgroup").exists() else 3
        with survey.dataset() if survey else stores.open_cube(path) as dataset, stores.one_chunk_at_a_time():
            groups = ", ".join(stores.groups_in(path))
            if groups and not dataset.data_vars:
                cure = f"Name one, as in {path}/GROUP" if path.is_dir() else "Save one as a file of its own"
                raise InputError(f"{path} has its variables in groups ({groups}). {cure}.")
            self._cells = CellModel(
                model, dataset, survey.name if survey else str(path), options, partial(_samples, path)
            )
            self.plan, sizes, variables = self._cells.plan, self._cells.sizes, dataset.variables
            if not sizes or 0 in sizes.values():
                raise InputError(f"{path}, variable {self._cells.inputs[0]} has no cells to model.")
            if any(str(dim).startswith("phony_dim_") for dim in sizes):
                raise InputError(f"{path} is HDF5 with unnamed dimensions, so its variables cannot be lined up.")
            if groups:
                self.plan = self.plan.noting(f"Groups in {path} are neither read nor copied: {groups}.")
            full = [name for name, variable in variables.items() if set(variable.dims) == sizes.keys()]
            cells = max(VALUES_A_CHUNK // (len(self._cells.dtypes) + len(self._cells.inputs)), 1)
            grid = xr.Variable(list(sizes), np.broadcast_to(0, list(sizes.values())))
            grid.encoding = variables[self._cells.inputs[0]].encoding
            self._block = block_shape(grid, cells)
            self._large: dict[Any, Shape] = {
                name: {dim: self._block[dim] for dim in v.dims}
                if set(v.dims) <= sizes.keys()
                else block_shape(v, cells)
                for name, v in variables.items()
                if v.size > cells and v.dtype.kind in "fiub" and name not in dataset.indexes
            }
            cheap = [name for name in full if cells_decoded(variables[name], self._block) <= VALUES_A_CHUNK]
            self._with_tasks = [name for name in self._large if name in cheap]
            self._beforehand = [name for name in self._large if name not in cheap]

    def pieces(self) -> list[Region]:
        """The region of each task."""
        return regions(self._cells.sizes, self._block)

    def _result(self, dataset: xr.Dataset, lazy: Callable[[Any, list[int], Any, list[int]], Any]) -> xr.Dataset:
        """The whole output. `lazy(name, shape, dtype, chunks)` gives the Dask array for each large variable."""
        dataset, sizes = dataset.copy(), self._cells.sizes
        for name, chunk in self._large.items():
            own = dataset.variables[name]
            own.data = lazy(self.plan.renamed.get(name, name), list(own.shape), own.dtype, list(chunk.values()))
        outputs = [
            xr.Variable(list(sizes), lazy(name, list(sizes.values()), dtype, list(self._block.values())))
            for name, dtype in self._cells.dtypes.items()
        ]
        return self._cells.with_outputs(dataset, outputs)

    def _in_draft(self, draft: Path, name: Any) -> Any:
        return stores.zarr_array(draft, self.plan.renamed.get(name, name))

    def prepare(self, draft: Path, note: Callable[[str], None]) -> None:
        """Write the store's metadata, and the variables that the tasks do not copy."""
        with self._open() as dataset, stores.one_chunk_at_a_time():
            for name in dataset.variables.keys() - self._large.keys() - dataset.indexes.keys():
                dataset.variables[name].data = stores.read_block(self._path, dataset, name, {})
            empty = self._result(dataset, lambda _, shape, kind, cut: dask.array.empty(shape, dtype=kind, chunks=cut))
            stores.start_zarr(empty, draft, self._format)
            for name in self._beforehand:
                variable, copy = dataset.variables[name], self._in_draft(draft, name)
                if variable.size > _VALUES_A_SLAB:
                    note(f"Copying {name} first: its chunks or dimensions do not suit those of the run.")
                for place, values in _slabs(self._path, dataset, name):
                    copy[place] = values

    def do(self, region: Region, draft: Path) -> dict[str, int]:
        """Model one region, and count its cells by status."""
        blocks = {}
        with self._open() as dataset:
            for name in dict.fromkeys([*self._cells.inputs, *self._with_tasks]):
                dims = dataset.variables[name].dims
                place = tuple(region[dim] for dim in dims)
                if name in self._beforehand:
                    values = self._in_draft(draft, name)[place]
                else:
                    values = stores.read_block(self._path, dataset, name, region)
                if name in self._with_tasks:
                    self._in_draft(draft, name)[place] = values
                if name in self._cells.inputs:
                    blocks[name] = xr.Variable(dims, values).set_dims(list(region)).values
        outputs, counts = self._cells.evaluate(list(blocks.values()))
        for name, values in zip(self._cells.dtypes, outputs, strict=True):
            stores.zarr_array(draft, name)[tuple(region.values())] = values
        return counts

    def finish(self, draft: Path) -> Path:
        """The finished output, still beside the draft. Of SEG-Y files it is the status, and the rest are in place."""
        if self._as_segy is not None:
            from mudrock.volumes.segy_results import write_segy

            written = {name: draft.with_name(f"{name}.sgy") for name in self._cells.dtypes}
            write_segy(self._as_segy, draft, written, self.pieces())
            for name in self.plan.outputs:
                written[name].replace(segy_result(self._output, name) or self._output)
            return written["status"]
        if not self._netcdf:
            stores.finish_zarr(draft)
            return draft

        def stored(name: Any, _shape: Any, dtype: Any, _chunks: Any) -> Any:
            return dask.array.from_zarr(stores.zarr_array(draft, name)).astype(dtype)

        with self._open() as dataset:
            stores.write_netcdf(self._result(dataset, stored), draft.with_name("result.nc"))
        return draft.with_name("result.nc")
