"""The sections of a recipe that concern a fit: [fitting], which guides it, and [calibration], which it leaves."""

# ruff: noqa: RUF012 (pydantic copies a default for each instance)

from collections.abc import Mapping
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from mudrock.recipe.language.section import Finite, Section


class Anchor(Section):
    """A `measured` log, the name that is not zero where it is `unsound`, and whether the output is to `keep` it."""

    measured: str
    unsound: str | None = None
    keep: bool = False

    @property
    def predicted(self) -> str:
        """The column of the prediction, in which the log has no part."""
        return f"{self.measured}_predicted"


class Fitting(Section):
    """How rows are to be trusted. Each name is an input, a parameter, an expression or an output.

    Attributes
    ----------
    flags
        Where one of these is not zero, the row is kept out of a fit, and has this text as its status.
    spread
        A factor on each row's error and on the width of its bands: one for all, or one for each measurement or output.
    follows
        For an output, the measurement whose band gives it one.
    log_sd
        For a parameter, the standard deviation of its natural logarithm, which is carried into the bands.
    features
        What a learned correction may go by, and by which a row's distance from the calibration is judged.
    unfamiliar
        The status of a row that is far from the calibration. Without it, such a row only has a wider band.
    limits
        For a measurement or an output, the names of the least and the greatest value that its band may reach.
    anchor
        A measurement that corrects the prediction in the rows that lack it.
    """

    flags: dict[str, Annotated[str, Field(min_length=1)]] = {}
    spread: str | dict[str, str] = {}
    follows: dict[str, str] = {}
    log_sd: dict[str, str] = {}
    features: list[str] | None = None
    unfamiliar: str = ""
    limits: dict[str, Annotated[list[str], Field(min_length=2, max_length=2)]] = {}
    anchor: Anchor | None = None

    def spread_of(self, column: str, counterparts: Mapping[str, str]) -> str | None:
        """The name of the factor for an output, which may be listed under the measurement that it models."""
        if isinstance(self.spread, str):
            return self.spread
        return next((name for key, name in self.spread.items() if column in (key, counterparts.get(key))), None)

    @property
    def spreads(self) -> list[str]:
        """The names of all the factors."""
        return [self.spread] if isinstance(self.spread, str) else list(self.spread.values())


class Estimate(Section):
    """A fitted value and its standard deviation: that of its natural logarithm, on a log scale."""

    name: str
    group: str | None = None
    value: Finite
    sd: Annotated[Finite, Field(ge=0)]
    scale: Literal["linear", "log"] = "linear"


class Scatter(Section):
    """Percentiles of measurement less model; if `relative`, of the natural logarithm of measurement over model.

    With `wells`, they are of so many tables, each left out of the fit in turn. `between` is the standard deviation
    of the tables' own medians.
    """

    p10: Finite
    p50: Finite
    p90: Finite
    relative: bool = False
    wells: Annotated[int, Field(ge=0)] = 0
    between: Annotated[Finite, Field(ge=0)] = 0


class Feature(Section):
    """What a calibration saw of a quantity: its usual range, its median, and the share of rows that had it."""

    low: Finite
    median: Finite
    high: Finite
    known: Annotated[float, Field(gt=0, le=1)]

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.low >= self.high:
            raise ValueError("low must be less than high. Delete [calibration], or fit again")
        return self


class Tree(Section):
    """Each feature in `by` is or is not `over` its number. The answers, as binary digits, index what it `adds`."""

    by: Annotated[list[str], Field(min_length=1, max_length=8)]
    over: list[Finite]
    adds: list[Finite]

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if len(self.over) != len(self.by) or len(self.adds) != 2 ** len(self.by):
            raise ValueError("the lengths of a tree's lists do not match. Delete [calibration], or fit again")
        return self


class Correction(Section):
    """What is added to an output: the sum of these trees. If `relative`, it is added to the natural logarithm."""

    relative: bool = False
    trees: Annotated[list[Tree], Field(max_length=1000)]


class Calibration(Section):
    """What `fit` leaves in a recipe, from which a run makes bands. Every later release must read it.

    `held` and `digests` record the fixed parameters and the definitions that the fit rested on. `constants` has the
    version of each set of tuned numbers that the recipe's functions use. A set that is not listed had version 1.
    """

    tables: list[str] = []
    rows: int = 0
    solved: dict[str, list[str]] = {}
    held: dict[str, Finite] = {}
    digests: dict[str, str] = {}
    constants: dict[str, Annotated[int, Field(ge=1)]] = {}
    parameters: list[Estimate] = []
    correlation: list[list[Annotated[float, Field(ge=-1, le=1)]]] = []
    scatter: dict[str, Scatter] = {}
    features: dict[str, Feature] = {}
    correction: dict[str, Correction] = {}

    @model_validator(mode="after")
    def _complete(self) -> Self:
        general = {entry.name for entry in self.parameters if entry.group is None}
        lengths = {len(self.parameters), len(self.correlation), *map(len, self.correlation)}
        if len(lengths) > 1 or any(entry.name not in general for entry in self.parameters):
            raise ValueError("its parameters and correlation do not match. Delete the section, or fit again")
        used = {name for entry in self.correction.values() for tree in entry.trees for name in tree.by}
        if not used <= self.features.keys() or not self.correction.keys() <= self.scatter.keys():
            raise ValueError("its correction lacks its features or its scatter. Delete the section, or fit again")
        return self
