"""What should make a user distrust a whole run: said before anything else in its summary and its report."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from mudrock.checks import Array
from mudrock.recipe.model import Model
from mudrock.recipe.running.rows import OK, Rows
from mudrock.recipe.running.samples import Samples
from mudrock.recipe.running.statuses import MISSING

# The usual relative misfit beyond which a model is of another rock. An uncalibrated one of the right rock is within it.
_GROSS = {"velocity": 0.2, "density": 0.1}
_GROSS_OTHERWISE = 0.45  # A modulus goes as the square of a velocity.
_LIMIT = re.compile(r"limit|cap|max|min|ceiling|floor")
_CLIPPED = re.compile(r"\s*(min|max|clip)\(")
_ARGUMENT = re.compile(r"[(,]\s*(-?\d+\.?\d*)\s*(?=[,)])")


def alarms(model: Model, samples: Samples, rows: Rows) -> list[str]:
    """A sentence for each gross misfit, and for each limit or status that holds most rows."""
    return [
        *_gross(model, samples, rows),
        *_at_bounds(model, samples, rows),
        *_at_caps(model, samples, rows),
        *_marked(rows),
    ]


def _gross(model: Model, samples: Samples, rows: Rows) -> Iterator[str]:
    for name, measured in samples.measured.items():
        modelled = rows.columns[model.scored(name)]
        if not (both := np.isfinite(measured) & np.isfinite(modelled)).any():
            continue
        measured, residual = measured[both], modelled[both] - measured[both]
        dimension = model.quantity(model.counterparts[name])
        if dimension != "number" and (measured > 0).all():
            misses, limit, style = np.abs(residual) / measured, _GROSS.get(dimension, _GROSS_OTHERWISE), ".0%"
        else:
            misses, limit, style = np.abs(residual), max(1.5 * float(np.mean(np.abs(measured))), 0.1), ".2g"
        if 2 * np.count_nonzero(misses > limit) > misses.size:
            size = format(np.median(misses), style)
            yield (
                f"The misfit is gross: in half of the rows the model misses {samples.columns[name]} by {size} or more. "
                "Check the columns and their units, and that the recipe suits this rock; then calibrate it with fit."
            )


def _most(held: ArrayLike, values: Array) -> str | None:
    """How many rows are held, if they are most of those that have a value."""
    count, total = np.count_nonzero(held), np.count_nonzero(np.isfinite(values))
    return f"{count:,} of {total:,} rows" if 2 * count > total else None


def _at_bounds(model: Model, samples: Samples, rows: Rows) -> Iterator[str]:
    for name, parameter in model.schema.parameters.items():
        if parameter.solve_from and parameter.range and name not in samples.values:
            solved = rows.columns[name]
            if most := _most(np.isclose(solved[:, None], parameter.range, rtol=1e-6, atol=0).any(axis=1), solved):
                low, high = parameter.range
                yield f"{name} sits at a bound of its range, {low:g} to {high:g}, in {most}: the model misses them."


def _at_caps(model: Model, samples: Samples, rows: Rows) -> Iterator[str]:
    """A cap is an input or a parameter that is named as one, or a number at which an output is cut."""
    schema = model.schema
    for name, output in schema.outputs.items():
        values, behind = rows.columns[name], model.graph.depends_on([name])
        limits = [leaf for leaf in (*schema.inputs, *schema.parameters) if leaf in behind and _LIMIT.search(leaf)]
        known = {leaf: samples.values[leaf] for leaf in limits if leaf in samples.values}
        caps = model.graph.evaluate(known, [leaf for leaf in limits if leaf not in rows.columns]).outputs
        if isinstance(output.value, str) and _CLIPPED.match(output.value):
            caps |= {text: float(text) for text in _ARGUMENT.findall(output.value) if float(text) not in (0, 1)}
        for cap, level in caps.items():
            if most := _most(np.isclose(values, level, rtol=1e-9, atol=0), values):
                yield f"{name} sits at its cap, {cap}, in {most}: there it is that limit, and no prediction."


def _marked(rows: Rows) -> Iterator[str]:
    """Rows that lack a reading are no fault of the model's, and a log often has more of them than of others."""
    counts = {cause: count for cause, count in rows.counts().items() if not cause.endswith(MISSING)}
    total, good = sum(counts.values()), counts.pop(OK)
    if 2 * good < total:
        commonest = max(counts, key=counts.__getitem__)
        yield f"Most rows that have data are not ok ({total - good:,} of {total:,}). The commonest status: {commonest}."
