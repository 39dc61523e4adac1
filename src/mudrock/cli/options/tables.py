"""The options by which every command reads a table."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, get_type_hints

import typer

from mudrock.cli.console import folded_notes
from mudrock.cli.console import print_notes as print_notes
from mudrock.errors import InputError
from mudrock.notes import Notes
from mudrock.report.pages.page import check_page_name

if TYPE_CHECKING:
    from pandas import DataFrame

    from mudrock.wells.site import Site
    from mudrock.wells.well import Well

Sheet = Annotated[
    str | None,
    typer.Option("--sheet", metavar="NAME", help="A workbook's sheet or a DLIS frame, by name or number from 1."),
]
Null = Annotated[
    list[str] | None, typer.Option("--null", metavar="VALUE", help="A further mark of a missing value. Repeatable.")
]
Decimal = Annotated[
    str | None, typer.Option("--decimal", metavar="point|comma", help="The decimal mark, if the file leaves it open.")
]
Encoding = Annotated[
    str | None, typer.Option("--encoding", metavar="NAME", help="The encoding of a text file, such as cp1251.")
]
Unit = Annotated[
    list[str] | None, typer.Option("--unit", metavar="NAME=UNIT", help="The unit of an input's column. Repeatable.")
]
Column = Annotated[
    list[str] | None,
    typer.Option("--column", metavar="NAME=COLUMN", help="The column of an input; NAME= for none. Repeatable."),
]
Join = Annotated[
    list[Path] | None,
    typer.Option("--join", metavar="TABLE", help="Add the columns of another log of the well, by depth. Repeatable."),
]
Top = Annotated[
    str | None,
    typer.Option("--top", metavar="DEPTH", help="The first depth, in the log's metres or feet, or as 6900ft."),
]
Base = Annotated[str | None, typer.Option("--base", metavar="DEPTH", help="The last depth.")]
Tops = Annotated[Path | None, typer.Option("--tops", metavar="FILE", help="Formation tops: names and depths.")]
Zone = Annotated[
    list[str] | None,
    typer.Option("--zone", metavar="NAME", help="Only this zone, of --tops or of the table's own. Repeatable."),
]
AirGap = Annotated[
    float | None,
    typer.Option("--air-gap", metavar="M", help="The depth datum's height above sea level. By default, the header's."),
]
WaterDepth = Annotated[
    float | None,
    typer.Option("--water-depth", metavar="M", help="On land, minus the ground's height. By default, the header's."),
]
Facts = Annotated[
    list[str] | None,
    typer.Option(
        "--site",
        metavar="NAME=VALUE",
        help="A fact of the site: surface_temperature, gradient, water_density, salinity, oil_api, gas_oil_ratio or "
        "gas_gravity. Repeatable.",
    ),
]
Survey = Annotated[
    Path | None, typer.Option("--survey", metavar="FILE", help="Depth, inclination and azimuth, for a deviated well.")
]
Checkshots = Annotated[Path | None, typer.Option("--checkshots", metavar="FILE", help="Depths and their times.")]
AllNotes = Annotated[bool, typer.Option("--notes", help="Print the routine notes too.")]
_INTERVAL = ("top", "base", "tops", "zone")
WELL_FLAGS = ("air_gap", "water_depth", "site", "survey", "checkshots")


def _page_name(path: Path | None) -> Path | None:
    check_page_name(path)
    return path


Report = Annotated[Path | None, typer.Option("--report", callback=_page_name, help="An HTML report.")]


Tell = Callable[[Sequence[str]], None]


@dataclass(frozen=True)
class Reading:
    """How the user wants tables read. Each field is a flag: see `with_reading`."""

    column: Column = None
    unit: Unit = None
    join: Join = None
    sheet: Sheet = None
    null: Null = None
    decimal: Decimal = None
    encoding: Encoding = None
    top: Top = None
    base: Base = None
    tops: Tops = None
    zone: Zone = None
    air_gap: AirGap = None
    water_depth: WaterDepth = None
    site: Facts = None
    survey: Survey = None
    checkshots: Checkshots = None

    @property
    def columns(self) -> dict[str, str]:
        """The columns chosen with --column, by name. An empty one says that there is none."""
        return pairs("--column", self.column, may_be_empty=True)

    @property
    def units(self) -> dict[str, str]:
        """The units given with --unit, by name."""
        return pairs("--unit", self.unit)

    @property
    def style(self) -> dict[str, Any]:
        """The keywords of `read_table`."""
        return {"sheet": self.sheet, "null": self.null, "decimal": self.decimal, "encoding": self.encoding}

    @property
    def files(self) -> list[Path]:
        """The further files that are read, which no output may overwrite."""
        return [*(self.join or ()), *filter(None, [self.tops, self.survey, self.checkshots])]

    @property
    def interval(self) -> dict[str, Any]:
        """Those of --top, --base and --zone that were given, as the keywords of `select_rows`."""
        return {name: given for name in ("top", "base", "zone") if (given := getattr(self, name))}

    @property
    def stated_site(self) -> Site:
        """What --air-gap, --water-depth and --site say."""
        from mudrock.wells.site import site_of

        datum = {name: given for name in ("air_gap", "water_depth") if (given := getattr(self, name)) is not None}
        return site_of(numbers("--site", self.site) | datum)

    def well(self, path: Path, tell: Tell = print_notes) -> Well:
        """Read a well with its site and the files that come with it, and `tell` what was assumed."""
        from mudrock.wells.reading import read_well

        site = self.stated_site
        files = {name: getattr(self, name) for name in ("survey", "tops", "checkshots", "join")}
        with Notes().collecting(show=True) as warned:
            well = read_well(path, site=site, columns=self.columns, units=self.units, **files, **self.style)
        tell([text for text in well.notes if text not in warned])
        return well

    def load(self, path: Path, tell: Tell = print_notes) -> DataFrame:
        """The same as a table, whose `attrs` hold the well's record."""
        return self.well(path, tell).table


def with_reading(
    *, join: bool = False, interval: bool = False, well: bool = False
) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Give a command the flags of `Reading`, which it receives as its keyword argument `reading`.

    It gets --join; --top, --base, --tops and --zone; and those of a well's site and path, only if it asks for them.
    Its routine notes take one line, unless --notes is given.
    """
    omitted = (() if join else ("join",)) + (() if interval else _INTERVAL) + (() if well else WELL_FLAGS)
    flags = {name: hint for name, hint in get_type_hints(Reading, include_extras=True).items() if name not in omitted}

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        @wraps(command)
        def flagged(**given: Any) -> None:
            reading = Reading(**{name: given.pop(name) for name in flags})
            with nullcontext() if given.pop("notes") else folded_notes():
                command(**given, reading=reading)

        keyword = inspect.Parameter.KEYWORD_ONLY
        parameters = [p for p in inspect.signature(command, eval_str=True).parameters.values() if p.name != "reading"]
        parameters += [inspect.Parameter(name, keyword, default=None, annotation=hint) for name, hint in flags.items()]
        parameters.append(inspect.Parameter("notes", keyword, default=False, annotation=AllNotes))
        flagged.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        flagged.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return flagged

    return decorate


def pairs(option: str, given: Sequence[str] | None, *, may_be_empty: bool = False) -> dict[str, str]:
    """The values of a repeatable NAME=VALUE option, by name."""
    found: dict[str, str] = {}
    for text in given or ():
        name, equals, value = (part.strip() for part in text.partition("="))
        if not name or not (value or (equals and may_be_empty)):
            raise InputError(f"{option} takes a name, an equals sign and a value, with no spaces, not {text!r}.")
        if found.setdefault(name, value) != value:
            raise InputError(f"{option} gives {name} twice, as {found[name]!r} and as {value!r}.")
    return found


def numbers(option: str, given: Sequence[str] | None, cure: str = "") -> dict[str, float]:
    """The same, where each value is a number. `cure` is said of one that is not, and may hold its {name}."""
    values = {}
    for name, text in pairs(option, given).items():
        try:
            values[name] = float(text)
        except ValueError:
            problem = f"{option} {name}={text}: give a plain number, in mudrock's units and with a decimal point."
            raise InputError(f"{problem} {cure.format(name=name)}".rstrip()) from None
    return values


def load_table(
    path: Path,
    *,
    sheet: str | None = None,
    null: Sequence[str] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    join: Sequence[Path] | None = None,
    tell: Tell = print_notes,
) -> DataFrame:
    """Read a table, join any others to it, and `tell` what was assumed. That is also left in its `attrs`."""
    reading = Reading(join=list(join or ()), sheet=sheet, null=list(null or ()), decimal=decimal, encoding=encoding)
    return reading.load(path, tell)
