"""The sections of a recipe file. The keys of a material depend on its model, so `compiler` checks those."""

# ruff: noqa: RUF012 (pydantic copies a default for each instance)

import keyword
import math
import re
import typing
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, ValidationError, field_validator, model_validator

from mudrock.errors import InputError, suggestion
from mudrock.io.columns.catalogue import QUANTITIES, Quantity
from mudrock.io.columns.units import OWN
from mudrock.recipe.language.fitting import Calibration, Fitting
from mudrock.recipe.language.section import Finite, Section
from mudrock.recipe.language.source import Source, parse_toml

FORMAT = 3
MAX_DEFINITIONS = 1000

Names = Annotated[list[str], BeforeValidator(lambda value: [value] if isinstance(value, str) else value)]


class Column(Section):
    """Where a table holds a quantity. Of several names, the first that the table has is taken.

    `quantity` is a dimension, or an entry of the catalogue, whose mnemonics are then added to `column`.
    """

    column: Names = []
    unit: str | None = None
    quantity: str | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_names(cls, entry: Any) -> Any:
        return {"column": entry} if isinstance(entry, str | list) else entry

    @field_validator("quantity")
    @classmethod
    def _known(cls, quantity: str) -> str:
        if quantity not in OWN and quantity not in QUANTITIES:
            raise ValueError(
                f"{quantity!r:.60} is not a quantity. {suggestion(quantity, [*OWN, *QUANTITIES])}".rstrip(".")
            )
        return quantity

    @property
    def catalogued(self) -> Quantity | None:
        """The catalogue's entry, if it names one."""
        return QUANTITIES.get(self.quantity or "")

    @property
    def dimension(self) -> str | None:
        """What it measures, if it says."""
        return self.catalogued.dimension if self.catalogued else self.quantity


class Input(Column):
    """A column that the model reads. With a default, in mudrock's units, the table need not have it.

    A fraction no more than `overshoot` outside 0 to 1 is taken at the limit, and its row is marked.
    `otherwise` tells the user what the recipe does where the table has no value. `well` names what the well has
    settled or worked out, such as its burial, which is then taken in place of a column. An input without a default
    is required `unless` the table has one of these other inputs. It is then missing in every row.
    """

    well: str | None = None
    default: float | None = None
    otherwise: str = ""
    unless: list[str] = []
    overshoot: Annotated[float, Field(ge=0, le=1)] = 0

    @field_validator("well")
    @classmethod
    def _known_to_wells(cls, name: str) -> str:
        from mudrock.wells.supply import NAMES

        if name not in NAMES:
            raise ValueError(f"a well has no {name!r:.60}. {suggestion(name, NAMES)}".rstrip(". "))
        return name

    @property
    def has_column(self) -> bool:
        """Whether a column is looked for without being asked for. What only a well can give has none."""
        return not self.well or bool(self.column or self.quantity)


class Measured(Column):
    """A column that the model is compared with. `model` is the expression for it, where its name does not say.

    `error` is one standard error: a number in mudrock's units, a percentage, or the name of an input or expression.
    """

    model: str | None = None
    error: Any = None

    @model_validator(mode="after")
    def _usable_error(self) -> Self:
        size = self.error
        if size is None or (isinstance(size, str) and size.isidentifier()):
            return self
        if isinstance(size, str) and re.fullmatch(r"\d+(\.\d+)? ?%", size):
            size = float(size[:-1])
        if type(size) not in (int, float) or not 0 < size < 1e300:
            raise ValueError(
                f'error must be a positive number, a share such as "2%", or a name, not {self.error!r:.40}'
            )
        return self


class Prior(Section):
    """What is known of a parameter beforehand: a normal distribution, in the parameter's own unit."""

    mean: Finite
    sd: Annotated[Finite, Field(gt=0)]


class Parameter(Section):
    """A named number: fixed, calibrated within `range`, or solved in every row from measurements.

    With `per`, it has one of `values` for each label in that column, and `value` for any other.
    """

    value: Finite | None = None
    range: Annotated[list[Finite], Field(min_length=2, max_length=2)] | None = None
    scale: Literal["linear", "log"] = "linear"
    solve_from: Names = []
    prior: Prior | None = None
    per: str | None = None
    values: dict[str, Finite] = {}

    @model_validator(mode="before")
    @classmethod
    def _from_number(cls, entry: Any) -> Any:
        if isinstance(entry, str):
            raise ValueError("a parameter is a number; an expression belongs under [expressions]")
        return entry if isinstance(entry, dict) else {"value": entry}

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.values and not self.per:
            raise ValueError('values needs the column that holds their labels, as in per = "ZONE"')
        if self.per and self.solve_from:
            raise ValueError("it cannot both be solved in every row and have one value a group")
        if self.range is None:
            if self.prior is not None:
                raise ValueError("a prior needs a range")
            if self.solve_from:
                raise ValueError("solve_from needs a range to search")
            if self.value is None:
                raise ValueError("give it a value, a range or both")
            return self
        low, high = self.range
        if low >= high:
            raise ValueError(f"the range [{low:g}, {high:g}] must run from low to high")
        if self.scale == "log" and low <= 0:
            raise ValueError("a range on a log scale must be positive")
        for value in (self.value, *self.values.values()):
            if value is not None and not low <= value <= high:
                raise ValueError(f"the value {value:g} lies outside the range [{low:g}, {high:g}]")
        return self

    @property
    def start(self) -> float:
        """The value, or else the middle of the range on its scale."""
        if self.value is not None:
            return self.value
        low, high = typing.cast(list[float], self.range)
        return math.sqrt(low * high) if self.scale == "log" else (low + high) / 2


class Output(Section):
    """A further column. `unit` labels it, and converts nothing."""

    value: Any
    unit: str | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_expression(cls, entry: Any) -> Any:
        return entry if isinstance(entry, dict) and "model" not in entry else {"value": entry}


class Schema(Section):
    """A whole recipe."""

    format: int = FORMAT
    description: str = ""
    stage: Literal["logs", "pressure", "anisotropy", "scenario"] | None = None
    inputs: dict[str, Input] = {}
    measured: dict[str, Measured] = {}
    parameters: dict[str, Parameter] = {}
    logs: dict[str, Any] = {}
    expressions: dict[str, Any] = {}
    textures: dict[str, dict[str, Any]] = {}
    materials: dict[str, dict[str, Any]] = {}
    outputs: dict[str, Output] = {}
    fitting: Fitting = Fitting()
    calibration: Calibration | None = None


def read_schema(source: Source) -> Schema:
    """Parse and check a recipe. A message names the key at fault."""
    tables = parse_toml(source)
    version = tables.get("format", FORMAT)
    if type(version) is int and version > FORMAT:
        raise InputError(
            f"{source.name} is written in recipe format {version}, but this version of mudrock reads format {FORMAT}. "
            "Install a newer mudrock."
        )
    if type(version) is not int or version < 1:
        raise InputError(f"{source.name}, format: write format = {FORMAT}, not {version!r:.40}.")
    if sum(len(section) for section in tables.values() if isinstance(section, dict)) > MAX_DEFINITIONS:
        raise InputError(f"{source.name} defines more than {MAX_DEFINITIONS} names, the most that a recipe may.")
    try:
        schema = Schema.model_validate(tables)
    except ValidationError as error:
        # A misspelt key is also a missing one, and the spelling is the better clue.
        first = min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
        place = ".".join(part for part in first["loc"] if isinstance(part, str))
        raise InputError(f"{source.name}, {place}: {_plain_words(first)}") from None
    _check_names(source.name, schema)
    for section in (schema.inputs, schema.measured):
        _add_mnemonics(section)
    return schema


def _add_mnemonics(section: dict[str, Any]) -> None:
    """An entry's own names come first: its `column`, or else its name, unless the catalogue ranks that itself."""
    for name, entry in section.items():
        if quantity := entry.catalogued:
            own = entry.column or ([] if name.casefold() in map(str.casefold, quantity.mnemonics) else [name])
            section[name] = entry.model_copy(update={"column": list(dict.fromkeys([*own, *quantity.mnemonics]))})


def _plain_words(fault: Any) -> str:
    if fault["type"] == "extra_forbidden":
        *parents, key = fault["loc"]
        return f"this key is unknown. {suggestion(str(key), _keys_under(parents))}"
    if fault["type"] == "missing":
        return "this key is missing."
    if fault["type"] == "value_error":
        return f"{fault['ctx']['error']}.".replace("?.", "?")
    if fault["loc"][-1] == "range":
        return f"a range is two numbers, as in [6, 60], not {fault['input']!r:.60}."
    wanted = "a table" if fault["type"] in ("dict_type", "model_type") else fault["msg"].partition("should be ")[2]
    return f"it must be {wanted}, not {fault['input']!r:.60}." if wanted else f"{fault['msg']}."


def _keys_under(parents: list[Any]) -> list[str]:
    kind: Any = Schema
    for key in parents:
        kind = kind.model_fields[key].annotation if _is_section(kind) else typing.get_args(kind)[-1]
        if type(None) in typing.get_args(kind):
            kind = typing.get_args(kind)[0]
    return list(kind.model_fields) if _is_section(kind) else []


def _is_section(kind: Any) -> bool:
    return typing.get_origin(kind) is None and isinstance(kind, type) and issubclass(kind, Section)


def _check_names(recipe: str, schema: Schema) -> None:
    seen: dict[str, str] = {}
    for section in ("inputs", "parameters", "logs", "expressions"):
        for name in getattr(schema, section):
            if not name.isidentifier() or keyword.iskeyword(name):
                raise InputError(
                    f"{recipe}, {section}.{name}: an expression could not use this name. Use letters, digits and "
                    "underscores, start with a letter, and avoid words such as 'in' and 'lambda'."
                )
            if seen.setdefault(name, section) != section:
                raise InputError(f"{recipe}, {section}.{name}: the name is already used under [{seen[name]}].")
    for name, parameter in schema.parameters.items():
        for target in parameter.solve_from:
            if target not in schema.measured:
                raise InputError(
                    f"{recipe}, parameters.{name}.solve_from: {target!r} is not listed under [measured]. "
                    f"{suggestion(target, schema.measured)}".rstrip()
                )
    for name, measured in schema.measured.items():
        if isinstance(measured.error, str) and not measured.error.endswith("%") and measured.error not in seen:
            raise InputError(
                f"{recipe}, measured.{name}.error: {measured.error!r} is not an input, a parameter or an expression. "
                f"{suggestion(measured.error, seen)}".rstrip()
            )
    if "rock" not in schema.materials:
        raise InputError(
            f"{recipe} has no [materials.rock], the material that is its result. Is the file cut short, "
            "or the last material named otherwise?"
        )
