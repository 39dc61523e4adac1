"""Whether the uncertainty stored in a fitted recipe still belongs to the rock that a run will model."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from mudrock.checks import Array
from mudrock.logs import petrophysics
from mudrock.logs.petrophysics import constants as petrophysics_constants
from mudrock.logs.petrophysics import responses
from mudrock.recipe.language.schema import Parameter
from mudrock.recipe.model import Model

# For each set of tuned numbers, its version and the functions that rest on it.
_CONSTANTS = {
    "petrophysics": (petrophysics_constants.VERSION, petrophysics.__all__),
    "minerals": (responses.VERSION, ["interpret_minerals", "check_shear"]),
}


def stale_calibration(model: Model, given: Mapping[str, Array | None]) -> str | None:
    """Why the stored uncertainty does not apply, or None. `given` are the run's values; None stands for a column."""
    calibration, parameters = model.schema.calibration, model.schema.parameters
    if calibration is None:
        return None
    if reason := other_constants(model):
        return reason
    for entry in calibration.parameters:
        parameter = parameters.get(entry.name)
        if parameter is None or parameter.range is None or parameter.solve_from or parameter.scale != entry.scale:
            return f"{entry.name} has been redefined since the fit"
        if reason := _moved(entry.name, parameter, entry.group, entry.value, given):
            return reason
    solved = {name: p.solve_from for name, p in parameters.items() if p.solve_from and name not in given}
    for name in sorted(solved.keys() | calibration.solved.keys()):
        if set(solved.get(name, ())) != set(calibration.solved.get(name, ())):
            return f"{name} is not solved as it was in the fit"
    for name, value in calibration.held.items():
        if name not in parameters:
            return f"{name} has been redefined since the fit"
        if reason := _moved(name, parameters[name], None, value, given):
            return reason
    for name in (*calibration.features, *calibration.correction):
        if model.graph.key_of(name) is None and name not in model.schema.measured:
            return f"{name} has been removed since the fit"
    return model.edited_since_fit


def constants_used(model: Model) -> dict[str, int]:
    """The version of each set of tuned numbers that the recipe's functions use."""
    called = set(
        _functions(model.schema.model_dump(include={"logs", "expressions", "materials", "textures", "outputs"}))
    )
    return {name: version for name, (version, functions) in _CONSTANTS.items() if called.intersection(functions)}


def other_constants(model: Model) -> str | None:
    """Which tuned numbers of the stored fit this mudrock does not have, as a reason, or None."""
    if model.schema.calibration is None:
        return None
    stored = dict.fromkeys(constants_used(model), 1) | model.schema.calibration.constants
    for name, version in stored.items():
        if name not in _CONSTANTS or version != _CONSTANTS[name][0]:
            return f"the fit rests on version {version} of the {name} constants, which this mudrock does not have"
    return None


def _functions(entry: Any) -> Iterator[str]:
    """The name of each function that is called in this part of a recipe, at any depth."""
    if isinstance(entry, dict):
        if isinstance(entry.get("model"), str):
            yield entry["model"]
        entry = list(entry.values())
    if isinstance(entry, list):
        for inner in entry:
            yield from _functions(inner)


def _moved(
    name: str, parameter: Parameter, group: str | None, stored: float, given: Mapping[str, Array | None]
) -> str | None:
    written = parameter.start if group is None else parameter.values.get(group, math.nan)
    if not math.isclose(written, stored, rel_tol=1e-9):
        return f"{name} has been edited since the fit"
    if name in given:
        value = given[name]
        if value is None or value.ndim or parameter.per or not math.isclose(value, written, rel_tol=1e-9):
            return f"{name} is given another value than it had in the fit"
    return None
