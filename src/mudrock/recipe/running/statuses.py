"""Why a row has no result, in the words of the user's own columns wherever they can say it."""

from collections.abc import Iterator

import numpy as np

from mudrock.checks import Mask
from mudrock.errors import listed
from mudrock.recipe.compiling.graph import Evaluation, short_name
from mudrock.recipe.model import Model
from mudrock.recipe.running.readings import likely_quantity
from mudrock.recipe.running.samples import Samples
from mudrock.wells.flags import MISSING as MISSING

_MOST_COLUMNS = 5


def causes(model: Model, samples: Samples, evaluation: Evaluation, output: str) -> Iterator[tuple[Mask, str]]:
    """What may have left rows without this output, the most telling first."""
    used, inputs = model.graph.depends_on([output]), model.schema.inputs
    read = {name: values for name, values in samples.values.items() if name in used and name in samples.columns}
    optional = [name for name in read if name in inputs and inputs[name].default is not None]
    for name, values in read.items():
        if name not in optional:
            yield np.isnan(values), f"{samples.columns[name]}{MISSING}"
    for name, values in read.items() if evaluation.faults else ():
        if (dimension := model.quantity(name)) == "fraction":
            yield (values < 0) | (values > 1), f"{samples.columns[name]} lies outside 0 to 1"
        elif name in inputs:
            low, high = likely_quantity(name, inputs[name], dimension).plausible
            yield (values < low) | (values > high), f"{samples.columns[name]} has an impossible value"
    keys = {short_name(key): key for key in evaluation.steps if "." in key}
    for fault in evaluation.faults:
        step, _, rule = fault.cause.partition(", ")
        yield fault.samples, _blame(model, samples, keys.get(step), f": {rule.rpartition(': ')[2]}") or fault.cause
    for name in optional:
        yield np.isnan(read[name]), f"{samples.columns[name]}{MISSING}"
    for key, result in evaluation.steps.items():
        if key.startswith("expressions.") and isinstance(result, np.ndarray | float):
            yield ~np.isfinite(result), _blame(model, samples, key) or f"{short_name(key)} has no finite value"
    yield np.array(True), f"{output} has no finite value"


def _blame(model: Model, samples: Samples, key: str | None, rule: str = "") -> str | None:
    """The columns behind a step, if the recipe names its quantities.

    Such a recipe is for others to run, who do not know its inner names. One that lists its own columns keeps them.
    """
    inputs = model.schema.inputs
    if key is None or not any(entry.catalogued for entry in inputs.values()):
        return None
    behind = model.graph.depends_on([key])
    names = [name for name in samples.columns if name in behind and name in samples.values]
    if len(names) > _MOST_COLUMNS:
        names = [name for name in names if name not in inputs or inputs[name].default is None] or names
    columns = list(dict.fromkeys(samples.columns[name] for name in names))
    if not columns:
        return None
    return f"no rock of the model has {'these values' if len(columns) > 1 else 'this value'} of {listed(columns)}{rule}"
