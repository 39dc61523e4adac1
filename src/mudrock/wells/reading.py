"""Read a well, with the files that come with it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mudrock.errors import InputError
from mudrock.io.wells.checkshots import Checkshots, read_checkshots
from mudrock.io.wells.surveys import Survey, read_survey
from mudrock.io.wells.tops import Zone, with_tops
from mudrock.wells.site import Site, stated
from mudrock.wells.well import Well

if TYPE_CHECKING:
    from pandas import DataFrame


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
        found = survey if isinstance(survey, Survey) else read_survey(survey, well.depth_unit, well.notes)
        well = well.amended(survey=found)
    if checkshots is not None:
        known = isinstance(checkshots, Checkshots)
        well = well.amended(
            checkshots=checkshots if known else read_checkshots(checkshots, well.depth_unit, well.notes)
        )
    if tops is not None:
        well.table = with_tops(well.table, tops, well.columns, well.units)
        well = well.amended(tops=well.table.attrs["tops"])
    elif well._record.tops and "tops" not in well.table.attrs:
        well.table.attrs["tops"] = [Zone(*zone) for zone in well._record.tops]
    well.table.attrs["notes"] = list(well.notes)
    return well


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
