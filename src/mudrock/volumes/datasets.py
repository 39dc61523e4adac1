"""A recipe over the cells of an xarray Dataset."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import nullcontext
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from mudrock.errors import InputError
from mudrock.kernels import threads
from mudrock.recipe.running.rows import MISSING
from mudrock.recipe.running.samples import Options
from mudrock.version import __version__
from mudrock.volumes.cutting import Region, block_shape, regions
from mudrock.volumes.packing import Packing
from mudrock.volumes.plan import Plan, Work, make_plan, spread_order

# A lazy result must have its legend before any cell is computed, so a cube's status has fixed kinds, not causes.
STATUS = ("ok", "missing_input", "no_result", "flagged")
_SAMPLING_CELLS = 2**19


def spread_blocks(variable: xr.Variable) -> list[Region]:
    """Blocks from which to sample a variable, in an order that spreads over it."""
    blocks = regions(variable.sizes, block_shape(variable, _SAMPLING_CELLS))
    return [blocks[index] for index in spread_order(len(blocks))]


def _samples(dataset: xr.Dataset, name: str) -> Iterator[NDArray[Any]]:
    variable = dataset.variables[name]
    return (variable.isel(region).values for region in spread_blocks(variable))


class CellModel:
    """A recipe bound to a Dataset's variables and coordinates. It holds none of their data, so it is cheap to send.

    `inputs` are the variables read, the one of most dimensions first: the outputs take its order of dimensions.
    """

    def __init__(
        self,
        model: Work,
        dataset: xr.Dataset,
        source: str,
        options: Options,
        samples: Callable[[xr.Dataset, str], Iterator[NDArray[Any]]] = _samples,
    ) -> None:
        variables = {name: variable for name, variable in dataset.variables.items() if isinstance(name, str)}
        header = pd.DataFrame(columns=list(variables))
        stated = {name: v.attrs.get("units") or v.attrs.get("unit") for name, v in variables.items()}
        header.attrs = {"source": source, "units": {name: str(unit) for name, unit in stated.items() if unit}}

        def sampler(name: str) -> Iterator[NDArray[Any]]:
            variable = variables[name]
            if variable.dtype.kind not in "fiub":
                raise InputError(f"{source}, variable {name} holds {variable.dtype}, where numbers are needed.")
            return map(Packing.of(dataset, name).unpack, samples(dataset, name))

        lazy = [name for name, variable in variables.items() if variable.chunks is not None]
        self.plan: Plan = make_plan(model, header, sampler, options, lazy=lazy)
        self.inputs = sorted(self.plan.variables, key=lambda name: -variables[name].ndim)
        self.sizes = {dim: size for name in self.inputs for dim, size in variables[name].sizes.items()}
        widest = variables[self.inputs[0]]
        if len(self.sizes) > widest.ndim:
            grids = "; ".join(f"{name} on ({', '.join(map(str, variables[name].dims))})" for name in self.inputs)
            # A trend or a series extends a grid. Two grids would have each cell of one crossed with all of the other.
            if any(variables[name].ndim > 1 and set(variables[name].dims) - set(widest.dims) for name in self.inputs):
                raise InputError(f"{source} has inputs on different grids: {grids}. Rename or resample them to one.")
            self.plan = self.plan.noting(f"The outputs span all of these: {grids}.")
        self._packings = [Packing.of(dataset, name) for name in self.inputs]
        full = [variables[name] for name in self.inputs if variables[name].ndim == widest.ndim]
        single = all(np.can_cast(v.encoding.get("dtype", v.dtype), np.float32) for v in full)
        self.dtypes = {**dict.fromkeys(self.plan.outputs, np.float32 if single else np.float64), "status": np.uint8}

    def evaluate(self, stored: Sequence[NDArray[Any]]) -> tuple[list[NDArray[Any]], dict[str, int]]:
        """An array for each of `dtypes` and the count of each cause, for arrays of `inputs` that broadcast together."""
        arrays = np.broadcast_arrays(*(p.unpack(np.asarray(a)) for p, a in zip(self._packings, stored, strict=True)))
        rows = self.plan.rows({name: array.ravel() for name, array in zip(self.inputs, arrays, strict=True)})
        kinds = ["ok", *("missing_input" if cause.endswith(MISSING) else "no_result" for cause in rows.causes[1:])]
        status = np.array([STATUS.index(kind) for kind in kinds], np.uint8)[rows.codes]
        status[(status > 0) & np.isfinite(rows.columns[next(iter(self.plan.outputs))])] = STATUS.index("flagged")
        outputs = [rows.columns.pop(name).astype(self.dtypes[name], copy=False) for name in self.plan.outputs]
        return [array.reshape(arrays[0].shape) for array in (*outputs, status)], rows.counts()

    def with_outputs(self, dataset: xr.Dataset, outputs: Sequence[xr.Variable]) -> xr.Dataset:
        """The Dataset with a variable for each of `dtypes` added and described."""
        plan, added = self.plan, dict(zip(self.dtypes, outputs, strict=True))
        for name, unit in plan.outputs.items():
            added[name].attrs = {"units": unit} if unit else {}
        codes = np.arange(len(STATUS), dtype=np.uint8)
        added["status"].attrs = {"flag_values": codes, "flag_meanings": " ".join(STATUS)}
        settings = [f"{name} was set to {float(value):g}." for name, value in plan.constants.items() if value == value]
        described = {
            "mudrock_version": __version__,
            "mudrock_recipe": plan.model.source.text,
            "mudrock_notes": "\n".join([*settings, *plan.notes]),
        }
        return dataset.rename(plan.renamed).assign(added).assign_attrs(described)


def _mapped(cells: CellModel, alone: bool, *arrays: NDArray[Any]) -> tuple[NDArray[Any], ...]:
    # Dask already gives each core a chunk.
    with nullcontext() if alone else threads.limit(1):
        return tuple(cells.evaluate(arrays)[0])


def run_dataset(model: Work, dataset: xr.Dataset, options: Options) -> xr.Dataset:
    """Add a recipe's outputs to a Dataset: lazily if the variables it reads are chunked."""
    cells = CellModel(model, dataset, "The dataset", options)
    variables = [dataset.variables[name].to_base_variable() for name in cells.inputs]
    if chunked := [variable for variable in variables if variable.chunks is not None]:
        # Along a dimension that only loaded variables have, a chunk would otherwise span the whole cube.
        grid = {dim: sizes for variable in reversed(chunked) for dim, sizes in variable.chunksizes.items()}
        if grid.keys() != cells.sizes.keys():
            grid = block_shape(xr.Variable(list(cells.sizes), np.broadcast_to(0, [*cells.sizes.values()])), 2**22)
        variables = [variable.chunk({dim: grid[dim] for dim in variable.dims}) for variable in variables]
    alone = all(getattr(variable.data, "npartitions", 1) == 1 for variable in variables)
    outputs = xr.apply_ufunc(
        partial(_mapped, cells, alone),
        *variables,
        dask="parallelized",
        output_core_dims=[[]] * len(cells.dtypes),
        output_dtypes=list(cells.dtypes.values()),
        keep_attrs=False,
    )
    return cells.with_outputs(dataset, outputs)
