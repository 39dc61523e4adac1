"""An illitization recipe driven by the reaction's progress: swept into a template, or solved from logs."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from mudrock import checks
from mudrock.checks import Array, Mask
from mudrock.errors import InputError
from mudrock.inversion.rows.prediction import predict
from mudrock.inversion.templates import IMPEDANCE, SLOWNESS, VP_OVER_VS, Sweep, sweep
from mudrock.recipe.language.schema import Parameter
from mudrock.recipe.model import Model
from mudrock.recipe.running.rows import Rows, in_blocks
from mudrock.recipe.running.samples import Options, Samples, read_samples

if TYPE_CHECKING:
    import pandas as pd

UNKNOWNS = ("progress", "drained")
_NEEDED = ("initial_interlayer", "interlayer", "drained")
# The first cracks soften the rock most, so the lines are closest where there are few.
_LINES = {"progress": (0, 0.05, 0.25, 0.5, 0.75, 1), "drained": (0, 0.5, 0.75, 0.9, 1)}
_LIMIT = "fracture_limit"
_MANY, _CALM = 0.25, 1  # a share of the rows, and the MPa that count as no overpressure
_SHAPES = np.geomspace(0.01, 1, 26)


def reacting(model: Model, errors: Mapping[str, float] | None = None) -> Model:
    """The recipe with `progress` and `drained` as parameters, and its `interlayer` following from them.

    Given the standard `errors` of vp and density, the two are solved from those logs in every row.
    """
    schema = model.schema
    names = {*schema.inputs, *schema.parameters}
    if (
        not names.issuperset(_NEEDED)
        or "progress" in {*names, *schema.expressions}
        or "overpressure" not in schema.outputs
    ):
        raise InputError(
            f"{model.source.name} must have {', '.join(_NEEDED)} as inputs or parameters, the output overpressure, and "
            "nothing named progress. Start from: mudrock init illitization"
        )
    errors, measured = errors or {}, dict(schema.measured)
    for name, error in errors.items():
        if name not in measured:
            raise InputError(f"{model.source.name} must list {name} under [measured], as the recipe illitization does.")
        measured[name] = measured[name].model_copy(
            update={"error": float(checks.positive(f"the error of {name}", error))}
        )
    unknown = Parameter(range=[0, 1], solve_from=list(errors))
    interlayer = {"model": "remaining_interlayer", **{name: name for name in ("initial_interlayer", *UNKNOWNS)}}
    sections = {
        "inputs": _without(schema.inputs, *_NEEDED[1:]),
        "measured": measured,
        "parameters": _without(schema.parameters, *_NEEDED[1:]) | dict.fromkeys(UNKNOWNS, unknown),
        "expressions": schema.expressions | {"interlayer": interlayer},
        # Here `drained` is all that has left, by whatever way. A leak would make many values of it give one rock.
        "materials": {
            name: _without(entry, _LIMIT) if entry.get("model") == "illitized_shale" else entry
            for name, entry in schema.materials.items()
        },
        "calibration": None,
    }
    return Model(model.source, schema.model_copy(update=sections))


def _without(section: Mapping[str, Any], *names: str) -> dict[str, Any]:
    return {name: entry for name, entry in section.items() if name not in names}


def views(model: Model, table: pd.DataFrame | None, options: Options) -> tuple[Sweep, Sweep]:
    """The paper's two templates, for a model from `reacting`. A table without Vs is drawn on the first alone."""
    first = sweep(model, _LINES, table, options, "density", SLOWNESS, "overpressure")
    if table is not None and "vs" not in read_samples(model, table, **options._asdict()).measured:
        table, options = None, options._replace(values=first.held)
    return first, sweep(model, _LINES, table, options, IMPEDANCE, VP_OVER_VS, "overpressure")


def invert(model: Model, samples: Samples, shale: Mask, progress: Callable[[int, int], None] | None = None) -> Rows:
    """The rows of a model from `reacting`. Those that are not `shale` get no result."""
    blanked = {name: np.where(shale, samples.measured[name], np.nan) for name in ("vp", "density")}
    rows = in_blocks(predict, model, replace(samples, measured={**samples.measured, **blanked}), progress)
    rows.codes[~shale] = 0
    rows.flag(~shale, "not shale, or its clay is missing")
    for name in (f"{name}{end}" for name in (*UNKNOWNS, "overpressure") for end in ("", "_p10", "_p90")):
        rows.columns[name] = rows.columns.pop(name)
    # No rock holds the cracks that these rows would need. They refute the starting shale, and say nothing of pressure.
    least = rows.columns["overpressure_p10"]
    rows.columns["overpressure_p10"] = np.where(_at_limit(model, samples, least), 0, least)
    return rows


def _at_limit(model: Model, samples: Samples, pressure: Array) -> Mask:
    if _LIMIT not in {*model.schema.inputs, *model.schema.parameters}:
        return np.zeros(pressure.shape, dtype=bool)
    return pressure >= model.graph.evaluate(samples.values, [_LIMIT]).outputs[_LIMIT] - 1e-6


def too_slow(model: Model, samples: Samples, rows: Rows) -> list[str]:
    """A warning if many rows are at the fracture limit, with the pores that would explain them without pressure."""
    pressure = rows.columns["overpressure"]
    slow = np.flatnonzero(_at_limit(model, samples, pressure))
    if len(slow) <= _MANY * np.isfinite(pressure).sum():
        return []
    text = (
        f"{len(slow):,} rows are slower than this shale can be, since it leaks at the fracture limit. More likely than "
        "such a pressure is a starting shale that is too stiff: try more porosity, or flatter pores."
    )
    if "pore_shape" in model.schema.parameters:
        middle = slow[np.argsort(samples.measured["vp"][slow])[len(slow) // 2]]
        typical = samples.take(np.full(len(_SHAPES), middle))
        tried = predict(model, replace(typical, values={**typical.values, "pore_shape": _SHAPES}))
        if (calm := _SHAPES[tried.columns["overpressure"] < _CALM]).size:
            text += f" With --set pore_shape={calm.max():.2g}, the middle one of them needs no overpressure."
    return [text]
