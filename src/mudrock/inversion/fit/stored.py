"""Write a fit into the user's own recipe, keeping its comments and layout."""

from __future__ import annotations

import os
from collections.abc import MutableMapping
from pathlib import Path
from typing import Any

import numpy as np
import tomlkit

from mudrock.checks import Array
from mudrock.inversion.fit.fitting import Fit, correlation_of
from mudrock.inversion.fit.learning import short
from mudrock.inversion.fit.observations import Variable
from mudrock.inversion.rows.ranges import RANGE_PRECISION
from mudrock.inversion.rows.unknowns import stages
from mudrock.recipe.calibration import constants_used
from mudrock.recipe.language.schema import FORMAT, Schema, read_schema
from mudrock.recipe.language.source import Source
from mudrock.recipe.model import Model
from mudrock.recipe.running.binding import Options

_HEADING = "# written by `mudrock fit`; a run makes its p10 and p90 columns from it"


def _inline(entries: dict[str, Any]) -> Any:
    """An inline table, spaced as people write them."""
    pairs = ", ".join(f"{tomlkit.key(key).as_string()} = {_item(value).as_string()}" for key, value in entries.items())
    return tomlkit.value(f"{{ {pairs} }}" if pairs else "{}")


def _item(value: Any) -> Any:
    return _inline(value) if isinstance(value, dict) else tomlkit.item(value)


def _lines(items: list[Any]) -> Any:
    return tomlkit.array("[\n" + "".join(f"    {_item(item).as_string()},\n" for item in items) + "]")


def _update(section: Any, name: str, changes: dict[str, Any], bare: str) -> None:
    """Change keys of an entry; None removes one. An entry that is no table stands for its key `bare`."""
    entry = section[name]
    if isinstance(entry, MutableMapping) and not isinstance(entry, tomlkit.items.InlineTable):
        # Comments at the end of a table belong to the next one, so a new key goes above them.
        body, trailing = entry.value.body if isinstance(entry, tomlkit.items.Table) else [], []
        while body and body[-1][0] is None:
            trailing.append(body.pop())
        for key, value in changes.items():
            if value is None:
                del entry[key]
            else:
                entry[key] = _item(value)
        body.extend(reversed(trailing))
        return
    old = section[name].unwrap()
    old = old if isinstance(old, dict) else {bare: old}
    new = {key: value for key, value in {**dict.fromkeys([bare]), **old, **changes}.items() if value is not None}
    section[name] = new[bare] if new.keys() == {bare} else _inline(new)


def _with_general_values(fit: Fit) -> tuple[list[Variable], Array, Array]:
    """Add, for each parameter that goes by group, the value for a group not seen: as uncertain as the groups differ."""
    variables, position = list(fit.objective.variables), fit.best.position
    covariance = fit.uncertainty.covariance
    for name in dict.fromkeys(variable.name for variable in variables if variable.group is not None):
        own = [index for index, variable in enumerate(variables) if variable.name == name]
        variables.append(variables[own[0]]._replace(group=None))
        weights = np.isin(np.arange(len(position)), own) / len(own)
        mapping = np.vstack([np.eye(len(position)), weights])
        between = position[own].var(ddof=1) * (1 + 1 / len(own)) if len(own) > 1 else 1 / RANGE_PRECISION
        position, covariance = mapping @ position, mapping @ covariance @ mapping.T
        covariance[-1, -1] += between
    return variables, position, covariance


def fitted_source(fit: Fit) -> Source:
    """The recipe with the fitted values, what was set or chosen for the fit, and a [calibration] section."""
    model = fit.objective.model
    document: Any = tomlkit.parse(model.source.text.rstrip("\n") + "\n")
    variables, position, covariance = _with_general_values(fit)
    entries, by_group = [], {name: dict(parameter.values) for name, parameter in model.schema.parameters.items()}
    for variable, place, variance in zip(variables, position, np.diag(covariance), strict=True):
        span, name = variable.span, variable.name
        value = min(max(short(float(span.value(place))), span.low), span.high)
        if variable.group is None:
            _update(
                document["parameters"],
                name,
                {"value": value} | ({"values": by_group[name]} if by_group[name] else {}),
                "value",
            )
        else:
            by_group[name][variable.group] = value
        entry = {"name": name, "group": variable.group, "value": value, "sd": short(variance**0.5 * span.width)}
        entries.append({k: v for k, v in entry.items() if v is not None} | ({"scale": "log"} if span.log else {}))
    _keep_options(document, model.schema, fit.options)
    order, parameters = stages(model, fit.objective.samples.values), model.schema.parameters
    scatter = {name: entry.model_dump(exclude_unset=True) for name, entry in fit.scores.scatter.items()}
    solved = {name: parameters[name].solve_from for stage in order for name in stage.unknowns}
    steps = model.definitions.steps([*scatter, *fit.final.features], solved)
    written = read_schema(model.source._replace(text=document.as_string())).parameters
    varied = {*solved, *fit.options.columns, *(variable.name for variable in variables)}
    constants = constants_used(model)
    section: dict[str, Any] = {
        "tables": [Path(name).name.encode(errors="replace").decode() for name in fit.objective.observations.sources],
        "rows": int(fit.objective.known.any(axis=1).sum()),
        "solved": _inline(solved),
        "held": _inline({name: p.start for name, p in written.items() if name in steps and name not in varied}),
        "digests": _inline(model.definitions.digests(written, steps)),
        **({"constants": _inline(constants)} if constants else {}),
        "parameters": _lines(entries),
        "correlation": _lines((correlation_of(covariance).round(6) + 0).tolist()),
        "scatter": tomlkit.table(),
    }
    for name, spread in scatter.items():
        section["scatter"][name] = _inline({k: short(v) if isinstance(v, float) else v for k, v in spread.items()})
    if fit.final.features:
        section["features"] = tomlkit.table()
        section["features"].update({name: _inline(seen.model_dump()) for name, seen in fit.final.features.items()})
    if fit.final.corrections:
        section["correction"] = {
            name: {"relative": entry.relative, "trees": _lines([tree.model_dump() for tree in entry.trees])}
            for name, entry in fit.final.corrections.items()
        }
    if constants or fit.final.features or any(entry.wells or entry.between for entry in fit.scores.scatter.values()):
        document["format"] = FORMAT
    document.pop("calibration", None)
    body = tomlkit.dumps({"calibration": section}).replace("[calibration]", f"[calibration] {_HEADING}", 1)
    return model.source._replace(text=f"{document.as_string().rstrip()}\n\n{body}")


def with_options(model: Model, options: Options) -> Source:
    """The recipe with these values and columns written into it, as a fit would keep them."""
    document: Any = tomlkit.parse(model.source.text)
    _keep_options(document, model.schema, options)
    return model.source._replace(text=document.as_string())


def _keep_options(document: Any, schema: Schema, options: Options) -> None:
    """A run of the fitted recipe must mean by each name what the fit meant."""
    for name, value in options.values.items():
        if name in schema.inputs:
            _update(document["inputs"], name, {"default": float(value)}, "column")
            continue
        parameter = schema.parameters[name]
        dropped = ["solve_from", "per", "values"]
        if parameter.solve_from or (parameter.range and not parameter.range[0] <= value <= parameter.range[1]):
            dropped += ["range", "scale", "prior"]
        changes = dict.fromkeys(key for key in dropped if key in parameter.model_fields_set)
        _update(document["parameters"], name, {"value": float(value), **changes}, "value")
    for name, column in options.columns.items():
        if not column:  # That these tables lack a curve says nothing of the next.
            continue
        for title, section in (("inputs", schema.inputs), ("measured", schema.measured)):
            if name in section:
                entry = section[name]
                usual = entry.catalogued.mnemonics if entry.catalogued else ()
                names = list(dict.fromkeys([column, *(own for own in entry.column or [name] if own not in usual)]))
                _update(document[title], name, {"column": names}, "column")
        for other, parameter in schema.parameters.items():
            if parameter.per == name and other not in options.values:
                _update(document["parameters"], other, {"per": column}, "value")


def relocated(model: Model, path: Path) -> str:
    """The recipe's text, with the files that it names given from the folder of `path`."""
    old, new = model.source.path.parent, path.resolve().parent
    if old == new or not model.files:
        return model.source.text
    document: Any = tomlkit.parse(model.source.text)

    def visit(node: Any) -> None:
        for key, entry in list(node.items() if isinstance(node, MutableMapping) else enumerate(node)):
            if isinstance(entry, MutableMapping | list):
                visit(entry)
            elif isinstance(entry, str) and not Path(entry).is_absolute():
                file = old / entry.replace("\\", "/")
                if file in model.files and key not in ("material", "model", "host", "phase"):
                    try:
                        node[key] = Path(os.path.relpath(file.resolve(), new)).as_posix()
                    except ValueError:  # On another drive.
                        node[key] = file.resolve().as_posix()

    for title in ("expressions", "textures", "materials", "outputs"):
        visit(document.get(title, {}))
    return str(document.as_string())
