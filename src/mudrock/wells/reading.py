"""Read a well, with the files that come with it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from mudrock.checks import Array
from mudrock.errors import InputError
from mudrock.io.wells.checkshots import Checkshots, read_checkshots
from mudrock.io.wells.depth_tables import Datum, DepthTable, Host, Kind
from mudrock.io.wells.intervals import well_depth
from mudrock.io.wells.pressure_points import Points, read_points
from mudrock.io.wells.surveys import Survey, read_survey
from mudrock.io.wells.tops import Zone, read_tops, tops_of_mapping, with_zones
from mudrock.notes import Notes
from mudrock.wells.site import Site, stated
from mudrock.wells.time import datum_is_guessed
from mudrock.wells.well import Well

if TYPE_CHECKING:
    from pandas import DataFrame

_SAME_DATUM = 1.0  # m, by which a kelly bushing and the floor beneath it may differ


def read_well(
    source: str | Path | DataFrame | Well,
    *,
    site: Site | None = None,
    survey: str | Path | DataFrame | Survey | None = None,
    tops: Any = None,
    checkshots: str | Path | DataFrame | Checkshots | None = None,
    join: str | Path | DataFrame | Sequence[str | Path | DataFrame] | None = None,
    columns: Mapping[str, str | None] | None = None,
    units: Mapping[str, str] | None = None,
    sheet: str | int | None = None,
    null: str | float | Iterable[str | float] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Well:
    """A well from a file or a DataFrame, or a well with more said about it. The last four keywords are `read_table`'s.

    A file that mudrock wrote records its site, survey, tops, checkshots and choices, so they need not be given again.

    Parameters
    ----------
    site
        What it leaves out comes from the file's record, and then from its header.
    survey, checkshots
        Files or DataFrames: measured depth, inclination and azimuth; and depths with their times.
    tops
        Formation tops: a file, a DataFrame, or names with their depths.
    join
        Further logs of the well, whose columns are added by depth.
    columns, units
        The column for a name such as "vp" or "tvd", and its unit. None or "" says that there is no such column.
    """
    if site is not None and not isinstance(site, Site):
        raise InputError("site is a mudrock.Site, as in site=mudrock.Site(air_gap=25, water_depth=110).")
    style: dict[str, Any] = {"sheet": sheet, "null": null, "decimal": decimal, "encoding": encoding}
    others = [] if join is None else list(join) if isinstance(join, list | tuple) else [join]
    well = source if isinstance(source, Well) and not others else _joined([source, *others], units or {}, style)
    changes: dict[str, Any] = {}
    if site is not None:
        changes["site"] = Site(**stated(well._record.site) | stated(site))
    if columns or units:
        chosen = {name: column or "" for name, column in (columns or {}).items()}
        # A unit was given for the column that a name had then.
        earlier = {name: unit for name, unit in well.units.items() if name not in chosen}
        changes |= {"columns": well.columns | chosen, "units": earlier | dict(units or {})}
    well = well.amended(**changes)
    if survey is not None:
        if not isinstance(survey, Survey):
            well, table = _beside(well, survey, "stations")
            survey = read_survey(table)
        well = well.amended(survey=survey)
    if checkshots is not None:
        if not isinstance(checkshots, Checkshots):
            well, table = _beside(well, checkshots, "checkshots")
            checkshots = read_checkshots(table)
        well = well.amended(checkshots=checkshots)
    if tops is not None:
        depth = well_depth(well.table, well.columns, well.units)
        if isinstance(tops, Mapping):
            zones = tops_of_mapping(tops, depth.unit)
        else:
            well, table = _beside(well, tops, "tops")
            zones = read_tops(table, partial(_placed, well, table.source))
        well.table = with_zones(well.table, zones, depth.metres)
        well = well.amended(tops=zones)
    elif well._record.tops and "tops" not in well.table.attrs:
        well.table.attrs["tops"] = [Zone(*zone) for zone in well._record.tops]
    well.table.attrs["notes"] = list(well.notes)
    return well


def points_of(well: Well, source: str | Path | DataFrame) -> Points:
    """A well's measured pressures, leak-off tests and mud weights, from a file or a DataFrame."""
    return read_points(DepthTable(source, "points", _host(well), Notes()))


def _host(well: Well) -> Host:
    site = well.site
    floor = None if site.air_gap is None or site.water_depth is None else well.assumed.floor
    base = float(np.nanmax(well.curve("depth"), initial=0)) or np.inf
    return Host(well.table, well.depth_unit, site.air_gap, floor, base)


def _beside(well: Well, source: Any, kind: Kind) -> tuple[Well, DepthTable]:
    """Open a table that comes with a well. The well takes the datum's height from it, if it knew none."""
    import pandas as pd

    if not isinstance(source, str | Path | pd.DataFrame):
        mapping = " or a mapping of names to depths" if kind == "tops" else ""
        raise InputError(f"The {kind} come from a file or a DataFrame{mapping}, not from {type(source).__name__}.")
    table = DepthTable(source, kind, _host(well), well.notes)
    height, known = table.air_gap, well.site.air_gap
    if height is not None and known is None and height + (well.site.water_depth or 0) >= 0:
        well = well.amended(site=replace(well.site, air_gap=height))
        well.notes.add(f"The depth datum is {height:.4g} m above sea level, as {table.source} states.")
        table.notes = well.notes
    elif height is not None and known is not None and abs(height - known) > _SAME_DATUM:
        well.notes.warn(
            f"{table.source} puts its datum {height:.4g} m above sea level, and the well's is at {known:.4g} m. "
            "Its depths are taken to run from the well's."
        )
    return well, table


def _placed(well: Well, source: str, depths: Array, datum: Datum) -> Array:
    """The depths along the hole of tops that are given as vertical depths."""
    if datum == "subsea" and well.trajectory.origin != "subsea" and datum_is_guessed(well):
        raise InputError(
            f"{source} gives depths below sea level, and the height of the well's datum is not known. Add --air-gap M, "
            "and --survey FILE if the well is deviated; or give depths along the hole."
        )
    if well.trajectory.origin == "vertical":
        well.notes.warn(
            f"{source} gives vertical depths, and the well is taken as vertical. If it is deviated, add --survey FILE."
        )
    else:
        well.notes.add(f"{source} gives vertical depths, which are placed where the hole first reaches them.")
        well.notes.absorb(well.trajectory.notes)
    return well.to_measured(depths, datum)


def _joined(sources: Sequence[Any], units: Mapping[str, str], style: Mapping[str, Any]) -> Well:
    """`units["depth"]` serves in a join for the files that state none."""
    import pandas as pd

    from mudrock.io.tables.files import read_table
    from mudrock.io.tables.joining import join_on_depth

    for source in sources:
        if not isinstance(source, str | Path | pd.DataFrame | Well):
            raise InputError(f"A well is read from a path or a pandas DataFrame, not from {type(source).__name__}.")
    tables = [each.to_frame(history=True) if isinstance(each, Well) else each for each in sources]
    table, *others = (each if isinstance(each, pd.DataFrame) else read_table(each, **style) for each in tables)
    for other in others:
        table = join_on_depth(table, other, depth_unit=units.get("depth"))
    table = table.copy(deep=False)
    if "depth" in units:
        table.attrs["depth_unit"] = units["depth"]
    return Well(table)
