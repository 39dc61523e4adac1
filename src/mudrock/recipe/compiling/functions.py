"""The functions that a recipe may call, and what their annotations say they take and return."""

from __future__ import annotations

import inspect
import types
import typing
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from importlib import import_module
from typing import Any, Literal, NamedTuple

from numpy.typing import ArrayLike

from mudrock.checks import Array
from mudrock.elastic.material import Material
from mudrock.elastic.part import Part
from mudrock.elastic.texture import Texture
from mudrock.errors import InputError, suggestion
from mudrock.library.minerals import catalog

_HOMES = ("mudrock.models", "mudrock.library", "mudrock.elastic", "mudrock.clay", "mudrock.logs", "mudrock.seismic")
# Their annotations cannot say that they give a matrix, a list, or one answer for a whole table.
_NOT_BY_ROW = (
    "hill_tensor", "volume_fractions", "fit_bound_water", "stiffening", "mixing_test", "equivalent_depth_stress",
    "pick_shales", "well_pressure", "angle_gather", "ricker", "ormsby", "two_way_time", "biot_tensor",
    "skempton_tensor",
)  # fmt: skip
COUPLING_ROWS = (
    "backus_window", "thermal_progress", "overburden", "true_vertical_depth", "clay_from_gamma_ray", "interpret",
    "saturation_from_resistivity", "quality_flags", "straight_line", "carbonate_from_logs", "interpret_minerals",
    "check_shear", "plug_frames",
)  # fmt: skip
"""A row's result depends on other rows, so unless the call is under [logs], the log cannot be cut into pieces."""
_CONSTRUCTORS = ("isotropic", "from_velocities", "vti", "from_thomsen", "from_vti_velocities", "from_stiffness")
_TEXTURES = ("random", "compaction", "from_porosity_loss", "fisher", "legendre", "orientations", "from_euler")

Kind = Literal[
    "number", "numbers", "material", "texture", "parts", "rotation", "orientation", "word", "flag", "count", "other"
]  # fmt: skip
Result = Kind | Mapping[str, Kind]
"""What a function returns: one thing, or a named tuple of them."""


class _Rotation:
    """Stands for SciPy's class in annotations, which need not be imported to be read."""


class Argument(NamedTuple):
    """One argument of a function. `choices` are the words it may be, if they are fixed."""

    kind: Kind
    required: bool
    choices: tuple[str, ...]


class Function(NamedTuple):
    """A function and its signature."""

    call: Callable[..., Any]
    arguments: Mapping[str, Argument]
    result: Result


def _hints(annotated: Any) -> dict[str, Any]:
    # Modules import some of these for type checkers only.
    known = (Material, Part, Texture, Sequence, Iterable)
    names = {"Rotation": _Rotation, "ArrayLike": ArrayLike, "Array": Array, **{kind.__name__: kind for kind in known}}
    return typing.get_type_hints(annotated, localns=names)


def _members(annotation: Any) -> list[Any]:
    union = typing.get_origin(annotation) in (typing.Union, types.UnionType)
    return [member for member in (typing.get_args(annotation) if union else [annotation]) if member is not type(None)]


def _kind(annotation: Any) -> Kind:
    members = _members(annotation)
    turns = any(getattr(member, "__name__", "").lstrip("_") == "Rotation" for member in members)
    if Texture in members:
        return "orientation" if turns else "texture"
    if Material in members:
        return "material"
    if any(Part in typing.get_args(member) for member in members):
        return "parts"
    # ArrayLike is a union with `complex` in it, or in later NumPy an alias of one.
    if any(member in (float, complex, Array, ArrayLike) for member in members):
        return "number"
    if members == [Sequence[ArrayLike]]:
        return "numbers"
    if turns:
        return "rotation"
    if all(member is str or typing.get_origin(member) is Literal for member in members):
        return "word"
    return "flag" if members == [bool] else "count" if members == [int] else "other"


@cache
def describe(call: Callable[..., Any]) -> Function:
    """Read a function's signature."""
    hints = _hints(call.__init__ if isinstance(call, type) else call)  # type: ignore[misc]
    arguments = {}
    for name, parameter in inspect.signature(call).parameters.items():
        literals = [member for member in _members(hints.get(name)) if typing.get_origin(member) is Literal]
        choices = tuple(word for literal in literals for word in typing.get_args(literal))
        arguments[name] = Argument(_kind(hints.get(name)), parameter.default is parameter.empty, choices)
    returned = hints.get("return")
    if hasattr(returned, "_fields"):
        return Function(call, arguments, {name: _kind(hint) for name, hint in _hints(returned).items()})
    return Function(call, arguments, _kind(returned))


def model_named(name: object) -> Function:
    """The public function that `model = name` stands for."""
    known: list[str] = []
    for home in map(import_module, _HOMES):
        public = [word for word in getattr(home, "__all__", ()) if word[0].islower()]
        if name in public:
            call = getattr(home, str(name))
            function = describe(getattr(call, "by_row", call))
            needed = [argument.kind for argument in function.arguments.values() if argument.required]
            if function.result in ("word", "other") or name in _NOT_BY_ROW or "other" in needed:
                raise InputError(f"{name} does not give a material or a number for each row. Call it from Python.")
            if name == "nearest_ti":
                return function._replace(result={"material": "material", "distance": "number"})
            return function
        known += public
    raise InputError(f"there is no model {name!r:.60}. {suggestion(str(name), known)}")


def has_crystal(name: str) -> bool:
    """Whether the library has a single crystal of this name."""
    return any(entry.system and entry.name == name.lower() for entry in catalog())


def texture_named(name: object) -> Function:
    """The constructor that a texture's `model = name` stands for."""
    if name not in _TEXTURES:
        raise InputError(f"there is no texture model {name!r:.60}. {suggestion(str(name), _TEXTURES)}")
    return describe(getattr(Texture, str(name)))._replace(result="texture")


def constructor_for(keys: Iterable[str]) -> Function:
    """The constructor of `Material` whose arguments are most like the keys of a material that names no model."""
    given = set(keys)
    functions = [describe(getattr(Material, name)) for name in _CONSTRUCTORS]
    best = max(functions, key=lambda f: (len(given & f.arguments.keys()), -len(f.arguments)))
    if not (given & best.arguments.keys()) - {"density"}:
        ways = ["model", "mineral", "crystal", *(key for function in functions for key in function.arguments)]
        hint = next((hint for key in sorted(given - {"density"}) if "mean" in (hint := suggestion(key, ways))), "")
        raise InputError(
            "say what the material is: a model, a mineral or a crystal; or give its density with bulk and shear, "
            f"vp and vs, the five VTI stiffnesses, or a 6×6 stiffness. {hint}".rstrip()
        )
    return best
