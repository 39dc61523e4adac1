"""The rows of a run: inputs made ready, unknowns solved, the model evaluated and corrected, and bands added."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from mudrock.checks import Array, Mask
from mudrock.elastic.algebra.tensor import Symmetry
from mudrock.inversion.rows.anchoring import anchored, with_shift
from mudrock.inversion.rows.bands import add_bands
from mudrock.inversion.rows.carrying import carry_bands
from mudrock.inversion.rows.correction import corrected, feature_values
from mudrock.inversion.rows.ranges import P90
from mudrock.inversion.rows.unknowns import flagged, solve
from mudrock.recipe.calibration import stale_calibration
from mudrock.recipe.compiling.graph import Graph
from mudrock.recipe.language.fitting import Calibration
from mudrock.recipe.model import Model
from mudrock.recipe.running.rows import Rows, forward
from mudrock.recipe.running.samples import Samples

_UNFAMILIAR = 1.0  # the distance from the calibration, at which a learned correction is fading


def prepared(model: Model, samples: Samples) -> tuple[Samples, list[tuple[Mask, str]]]:
    """Bring fractions that overshoot within 0 to 1, and give each row its group's values. Also the rows to mark."""
    values, marks = dict(samples.values), []
    for name, entry in model.schema.inputs.items():
        if entry.overshoot and name in samples.columns and name in values:
            inside = np.clip(values[name], 0, 1)
            near = (inside != values[name]) & (np.abs(inside - values[name]) <= entry.overshoot)
            values[name] = np.where(near, inside, values[name])
            marks.append((near, f"{samples.columns[name]} lies just outside 0 to 1: taken at the limit"))
    for name, groups in samples.groups.items():
        parameter = model.schema.parameters[name]
        values[name] = np.array([parameter.values.get(label, parameter.start) for label in groups.labels])[groups.codes]
        if parameter.values:
            unknown = np.array([label not in parameter.values for label in groups.labels], dtype=bool)
            marks.append((unknown[groups.codes], f"{name} has no value for this {parameter.per}: took the general one"))
    return replace(samples, values=values), marks


def on_whole_well(model: Model, samples: Samples) -> Samples:
    """What must be worked out from all the rows of a well, before they are selected and cut into blocks."""
    if model.schema.fitting.anchor is None:
        return samples
    ready = with_shift(model, prepared(model, samples)[0], _calibration(model, samples))
    return replace(samples, shift=ready.shift, notes=ready.notes)


def predict(model: Model, samples: Samples, symmetry: Symmetry = "isotropic") -> Rows:
    """Every column of a run for these samples.

    Every block of a table and every chunk of a cube comes through here. So a row's numbers must not depend on the
    other rows, or a cube's would change with its chunks.
    """
    samples, marks = prepared(model, samples)
    solved = solve(model, samples)
    # A row with no estimate is run at the start value, so that a bad input gives its own cause.
    lost = {name: np.isnan(values) for name, values in solved.values.items()}
    filled = {name: np.where(lost[name], model.schema.parameters[name].start, v) for name, v in solved.values.items()}
    whole = replace(samples, values={**samples.values, **filled})
    graph = model.graph.fixing(whole.values)
    calibration = _calibration(model, samples)
    learned = corrected(graph, whole, calibration.features, calibration.correction)
    final, predicted = anchored(model, whole, learned)
    rows = forward(model, whole, symmetry, final.graph)
    for column, values in rows.columns.items():
        for name in model.graph.depends_on([column]) & lost.keys():
            values[lost[name]] = np.nan
    nothing = np.logical_or.reduce([np.zeros(samples.size, dtype=bool), *lost.values()])
    for marked, cause in solved.gaps:
        rows.flag(marked, cause)
    rows.flag(nothing, f"no {' and '.join(lost)} gives a result")
    for marked, cause in (*flagged(model, graph, samples.size), *solved.marks, *marks):
        rows.flag(marked, cause)
    if unfamiliar := model.schema.fitting.unfamiliar:
        rows.flag(final.distance > _UNFAMILIAR, unfamiliar)
    for column, values in predicted.items():
        rows.columns[column], rows.units[column] = values, model.unit(column.removesuffix("_predicted"))
    for name, values in {**{name: samples.values[name] for name in samples.groups}, **solved.values}.items():
        rows.columns[name], rows.units[name] = values, model.unit(name)
    for name in (name for name in final.physics if name in rows.columns):
        shift = feature_values(learned.graph, whole, [name])[name] - final.physics[name] + 0 * rows.columns[name]
        for part, values in (
            ("physics", np.where(np.isnan(shift), np.nan, final.physics[name])),
            ("correction", shift),
        ):
            column = f"{name.removesuffix('_model')}_{part}"
            if column not in rows.columns:
                rows.columns[column], rows.units[column] = values, rows.units[name]
    add_bands(model, samples, solved.values, rows, calibration, final)
    carry_bands(graph, _within_limits(model, samples) | _parameter_bands(model, graph), rows)
    return rows


def _within_limits(model: Model, samples: Samples) -> dict[str, tuple[Array, Array]]:
    """The inputs' bands, with those of fractions kept from 0 to 1."""
    return {
        name: (np.clip(ends[0], 0, 1), np.clip(ends[1], 0, 1)) if model.quantity(name) == "fraction" else ends
        for name, ends in samples.bands.items()
    }


def _parameter_bands(model: Model, graph: Graph) -> dict[str, tuple[Array, Array]]:
    """The bands of the parameters under `log_sd`. One whose deviation is the constant 0 has none."""
    bands = {}
    for name, deviation in model.schema.fitting.log_sd.items():
        found = graph.evaluate({}, [name, deviation]).outputs
        if np.ndim(found[deviation]) or found[deviation]:
            factor = np.exp(P90 * np.abs(found[deviation]))
            bands[name] = found[name] / factor, found[name] * factor
    return bands


def _calibration(model: Model, samples: Samples) -> Calibration:
    """What a fit has stored, or an empty one if that does not apply to this run."""
    given = {name: values for name, values in samples.values.items() if name not in samples.groups}
    stored = model.schema.calibration
    return Calibration() if stored is None or stale_calibration(model, given) else stored
