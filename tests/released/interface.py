"""What a program can depend on: names, arguments, commands, flags and output columns.

Run as a script, it prints them as JSON. Keep that of each release in this folder, and never edit it.
"""

import inspect
import json
import warnings

import pandas as pd
import typer

import mudrock as mr
from mudrock import workflow
from mudrock.cli.main import _application

ROW = {
    "porosity": 0.2,
    "clay": 0.4,
    "smectite": 0.5,
    "vp": 3.0,
    "vs": 1.5,
    "density": 2.3,
    "depth": 2000.0,
    "initial_interlayer": 3.0,
    "interlayer": 2.0,
    "drained": 0.5,
}


def arguments(function):
    """In order: `name` if required, `name=` if not, with `*` in front if it is taken by keyword alone."""
    try:
        found = inspect.signature(function).parameters.values()
    except ValueError:
        return []
    named = [each for each in found if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)]
    return [
        "*" * (each.kind == each.KEYWORD_ONLY) + each.name + "=" * (each.default is not each.empty) for each in named
    ]


def python_names():
    found = {name: getattr(workflow, name) for name in ("FittedRecipe", "Sample", "Template")}
    for name in mr.__all__:
        found[name] = value = getattr(mr, name)
        if inspect.ismodule(value):
            found |= {f"{name}.{inner}": getattr(value, inner) for inner in value.__all__}
    # Users call the members of these, but get their instances from a function.
    made_for_them = {"FittedRecipe", "Sample", "Template", "Recipe"}
    for name, value in list(found.items()):
        if inspect.isclass(value) and not issubclass(value, Exception):
            found |= {f"{name}.{inner}": getattr(value, inner) for inner in dir(value) if not inner.startswith("_")}
    return {name: arguments(v) if callable(v) and name not in made_for_them else [] for name, v in found.items()}


def flags(command=None, words=("mudrock",)):
    command = command or typer.main.get_command(_application([]))
    found = {" ".join(words): sorted(flag for each in command.params for flag in (*each.opts, *each.secondary_opts))}
    for name, inner in getattr(command, "commands", {}).items():
        found |= flags(inner, (*words, name))
    return {name: [flag for flag in each if flag.startswith("-")] for name, each in found.items()}


def columns(recipe):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return list(mr.Recipe.load(recipe).run(pd.DataFrame([ROW])).columns)


if __name__ == "__main__":
    recipes = ("clay-water", "illitization", "shaly-sand", "vti-shale", "xu-white")
    recipes += ("fluid-substitution", "shale", "shear-log")
    print(
        json.dumps({"python": python_names(), "flags": flags(), "columns": {name: columns(name) for name in recipes}})
    )
