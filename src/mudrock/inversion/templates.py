"""A rock-physics template: two of a recipe's inputs swept over a grid, and the same quantities from measurements."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from operator import itemgetter
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mudrock import checks
from mudrock.checks import Array
from mudrock.errors import InputError, listed, suggestion
from mudrock.inversion.rows.prediction import prepared
from mudrock.inversion.rows.unknowns import evaluated, solve
from mudrock.recipe.compiling.functions import COUPLING_ROWS
from mudrock.recipe.language.expressions import Compute, compile_expression
from mudrock.recipe.model import Model
from mudrock.recipe.running.binding import Binding
from mudrock.recipe.running.rows import Rows, forward
from mudrock.recipe.running.samples import Options, Samples, read_samples

if TYPE_CHECKING:
    import pandas as pd

IMPEDANCE, VP_OVER_VS = "vp * density", "vp / vs"
SLOWNESS = "304.8 / vp"
_TITLES = {IMPEDANCE: "P impedance (km/s × g/cm³)", VP_OVER_VS: "Vp/Vs", SLOWNESS: "P slowness (µs/ft)"}
_MOST_LINES = 100
SMOOTHNESS = 8
"""The pieces in which a line is drawn from one node of the grid to the next."""


class Axis(NamedTuple):
    """A quantity's expression and title, its values on the fine grid, and those of the data if they give it."""

    text: str
    title: str
    grid: Array
    data: Array | None


@dataclass(frozen=True)
class Sweep:
    """The two sweeps, the run at their nodes, the axes, and the data's values of the swept names where it has them.

    `shade` is a third quantity, by which the template is coloured.
    """

    model: Model
    sweeps: dict[str, Array]
    nodes: Rows
    x: Axis
    y: Axis
    swept_data: dict[str, Array]
    held: dict[str, float]
    notes: list[str]
    shade: Axis | None

    def frame(self) -> pd.DataFrame:
        """A line for each node: the swept values, the two axes, and the columns of a run."""
        import pandas as pd

        grids = np.meshgrid(*self.sweeps.values(), indexing="ij")
        columns = {name: grid.ravel() for name, grid in zip(self.sweeps, grids, strict=True)}
        columns |= {axis.text: axis.grid[::SMOOTHNESS, ::SMOOTHNESS].ravel() for axis in (self.x, self.y)}
        frame = pd.DataFrame(columns | self.nodes.columns | {"status": np.array(self.nodes.causes)[self.nodes.codes]})
        frame.attrs = {"units": {name: unit for name, unit in self.nodes.units.items() if unit}, "notes": self.notes}
        return frame


class _Names:
    """The names in an axis's expression: `vp` is `vp_model`, and anything else is as the recipe has it."""

    def __init__(self, model: Model) -> None:
        schema = model.schema
        self.outputs = {name: name for name in (*schema.inputs, *schema.parameters, *schema.expressions)}
        for column in model.columns("general"):
            self.outputs |= {column: column, column.removesuffix("_model"): column}
        self.used: list[str] = []

    def number(self, name: str) -> Compute:
        if name not in self.outputs:
            raise InputError(f"the recipe has no output, input or parameter {name!r}. {suggestion(name, self.outputs)}")
        self.used.append(name)
        return itemgetter(name)

    def member(self, path: list[str]) -> tuple[Compute, list[str] | None]:
        raise InputError(f"write vp, not rock.vp. For any other property, add {'.'.join(path)} under [outputs].")


def _checked(model: Model, sweeps: Mapping[str, ArrayLike], options: Options) -> dict[str, Array]:
    if len(sweeps) != 2:
        raise InputError(
            f"A template sweeps two inputs or parameters, not {len(sweeps)}. {model.source.name} has: "
            f"{', '.join([*model.schema.inputs, *model.schema.parameters])}."
        )
    if model.couples_rows:
        raise InputError(f"{model.source.name} averages along a log, so it has no template.")
    model.check_names("--sweep", sweeps, measured=False)
    called = {entry.get("model") for entry in model.schema.logs.values() if isinstance(entry, dict)}
    if called.intersection(COUPLING_ROWS) and (curves := sorted(model.graph.depends_on(model.logs) & {*sweeps})):
        raise InputError(
            f"{model.source.name} interprets {listed(curves)} along a whole well, so a template's nodes would be read "
            "as one another's neighbours. Use a recipe that models each rock alone, such as xu-white."
        )
    model.check_settings(options.values)
    model.check_names("--column", options.columns)
    model.check_names("--unit", options.units)
    found = {}
    for name, values in sweeps.items():
        found[name] = np.unique(checks.numbers(name, values))
        if name in options.values:
            raise InputError(f"{name} is both swept and set. Keep one of the two.")
        if not 2 <= len(found[name]) <= _MOST_LINES or not np.isfinite(found[name]).all():
            raise InputError(f"The sweep of {name} needs from 2 to {_MOST_LINES} different, finite values.")
    return found


def _reader(model: Model, table: pd.DataFrame, options: Options, notes: list[str]) -> Callable[[str], Array | None]:
    """Reads what a table has of a name. A table drawn over a template need not have the recipe's inputs."""
    binding, measured = Binding(model, table, options), model.schema.measured

    def read(name: str) -> Array | None:
        name = name.removesuffix("_model")
        if name == "vs" and (vp := binding.read("vp", measured="vp" in measured)):
            binding.measured["vp"] = vp  # It settles the unit of a shear log.
        bound = binding.read(name, measured=name in measured)
        notes.extend(text for text in binding.notes if text not in notes)
        return bound.values if bound else None

    return read


def _held(
    model: Model, swept: Mapping[str, Array], table: pd.DataFrame | None, options: Options, notes: list[str]
) -> dict[str, float]:
    """A value for each other input and each row's unknown: the one set, the default, or else the data's median."""
    schema = model.schema
    held = {name: float(checks.finite(name, value)) for name, value in options.values.items()}
    wanted = [name for name, entry in schema.inputs.items() if entry.default is None]
    wanted += [name for name, parameter in schema.parameters.items() if parameter.solve_from]
    solved: dict[str, Array] = {}
    if table is not None:
        with suppress(InputError):
            solved = solve(model, prepared(model, read_samples(model, table, **options._asdict()))[0]).values
    for name in (name for name in wanted if name not in swept and name not in held):
        values = solved.get(name)
        if table is not None and name in schema.inputs:
            values = _reader(model, table, options, notes)(name)
        if values is not None and np.isfinite(values).any():
            held[name] = float(np.nanmedian(values))
            notes.append(f"{name} is held at {held[name]:.4g}, the median of the data.")
        elif name in schema.inputs:
            raise InputError(f"{model.source.name} needs a value for {name}. Sweep it, or add --set {name}=VALUE.")
        else:
            held[name] = schema.parameters[name].start
    defaults = {name: entry.default for name, entry in schema.inputs.items() if name not in {**swept, **held}}
    return held | {name: value for name, value in defaults.items() if value is not None and math.isfinite(value)}


def _finer(model: Model, name: str, values: Array) -> Array:
    places = np.arange((len(values) - 1) * SMOOTHNESS + 1) / SMOOTHNESS
    parameter = model.schema.parameters.get(name)
    if parameter is None or parameter.scale != "log" or values[0] <= 0:
        return np.interp(places, np.arange(len(values)), values)
    finer = np.exp(np.interp(places, np.arange(len(values)), np.log(values)))
    finer[::SMOOTHNESS] = values
    return finer


def sweep(
    model: Model,
    sweeps: Mapping[str, ArrayLike],
    table: pd.DataFrame | None,
    options: Options,
    x: str,
    y: str,
    shade: str | None = None,
) -> Sweep:
    """Run a recipe over every pair of values. `x`, `y` and `shade` are expressions over its names and outputs."""
    lines, notes = _checked(model, sweeps, options), list(model.notes)
    if model.schema.calibration and model.schema.calibration.correction:
        notes.append("The template shows the physics alone, without the fit's learned correction.")
    held = _held(model, lines, table, options, notes)
    read = (lambda _: None) if table is None else _reader(model, table, options, notes)

    def over(axes: list[Array]) -> dict[str, Array]:
        grids = np.meshgrid(*axes, indexing="ij")
        return {n: np.array(v) for n, v in held.items()} | {n: g.ravel() for n, g in zip(lines, grids, strict=True)}

    finer = [_finer(model, name, values) for name, values in lines.items()]
    shape = (len(finer[0]), len(finer[1]))

    def axis(option: str, text: str, table: pd.DataFrame | None) -> Axis:
        names = _Names(model)
        try:
            compute = compile_expression(text, names)
        except InputError as error:
            raise InputError(f"{option} = {text!r}: {error}") from None
        outputs = [names.outputs[name] for name in names.used]
        modelled = dict(zip(names.used, evaluated(model.graph, over(finer), outputs, math.prod(shape)).T, strict=True))
        measured = {name: None if table is None else read(name) for name in names.used}
        absent = [name for name, values in measured.items() if values is None]
        if absent and table is not None:
            raise InputError(
                f"The table has no column for {listed(absent)}, so its rows have no place on the template. "
                "Add --column NAME=COLUMN, or write the axis in terms of what was measured, as in 'vp * density'."
            )
        with np.errstate(all="ignore"):
            grid = np.broadcast_to(compute(modelled), math.prod(shape)).reshape(shape)
            data = None if table is None else np.broadcast_to(compute(measured), len(table))
        unit = model.unit(names.outputs[text]) if text in names.outputs else ""
        title = _TITLES.get(text, f"{text} ({unit})" if unit else text)
        return Axis(text, title, np.where(np.isfinite(grid), grid, np.nan), data)

    across, up = axis("x", x, table), axis("y", y, table)
    size = math.prod(map(len, lines.values()))
    nodes = forward(model, Samples(size, over(list(lines.values())), columns={name: name for name in lines}))
    faults = [f"{count:,} of {size:,} nodes: {cause}" for cause, count in list(nodes.counts().items())[1:]]
    if not np.isfinite(across.grid + up.grid).any():
        raise InputError(f"The template is empty. {'; '.join(faults) or 'Its axes have no finite value'}.")
    notes += [f"No result at {fault}." for fault in faults]
    notes += [f"{name} has no effect on either axis." for name in _idle(lines, across, up)]
    if across.data is not None and up.data is not None and not np.isfinite(across.data + up.data).any():
        notes.append("No row of the table has a value on both axes, so none is drawn.")
    swept = {name: values for name in lines if name in model.schema.inputs and (values := read(name)) is not None}
    return Sweep(model, lines, nodes, across, up, swept, held, notes, axis("shade", shade, None) if shade else None)


def _idle(lines: Mapping[str, Array], *axes: Axis) -> list[str]:
    return [name for i, name in enumerate(lines) if not any((np.abs(np.diff(a.grid, axis=i)) > 0).any() for a in axes)]
