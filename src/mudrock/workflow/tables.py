"""The tables that a recipe is given, and a run on one."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

from mudrock.errors import InputError
from mudrock.inversion.rows.prediction import on_whole_well, predict
from mudrock.recipe.model import Model
from mudrock.recipe.running.binding import Options, well_for
from mudrock.recipe.running.results import Run
from mudrock.recipe.running.rows import in_blocks
from mudrock.recipe.running.samples import read_samples
from mudrock.wells.reading import read_well
from mudrock.wells.well import Well

if TYPE_CHECKING:
    import pandas as pd


def options_of(
    values: Mapping[str, float] | None,
    columns: Mapping[str, str] | None,
    units: Mapping[str, str] | None,
    **interval: Any,
) -> Options:
    """The keywords of a call. `interval` are its top, base and zone."""
    chosen = {name: given for name, given in interval.items() if given is not None}
    return Options(dict(values or {}), dict(columns or {}), dict(units or {}), chosen)


def tables_of(data: Any, options: Options, tops: Any = None) -> list[pd.DataFrame]:
    """One DataFrame or well, or several, as tables with their tops, less those that do not reach the interval."""
    import pandas as pd

    from mudrock.io.wells.intervals import reaching

    tables = list(data) if isinstance(data, list | tuple) else [data]
    for table in tables:
        if not isinstance(table, pd.DataFrame | Well):
            raise InputError(
                f"Measurements come as a pandas DataFrame or a Well, not as {type(table).__name__}. "
                "To read a file, use mudrock.read_table(path)."
            )
    tables = [with_zones(table, tops, options).table for table in tables]
    if options.interval:
        return reaching(tables, **options.interval, columns=options.columns, units=options.units)
    return tables


def with_zones(table: pd.DataFrame | Well, tops: Any, options: Options) -> Well:
    """A table as a well with these tops. The run's options may say where its depth is."""
    columns = {name: column for name, column in options.columns.items() if name == "depth"}
    units = {name: unit for name, unit in options.units.items() if name == "depth"}
    return read_well(table, tops=tops, columns=columns, units=units)


def run_table(
    model: Model, table: pd.DataFrame | Well, *, progress: Callable[[int, int], None] | None = None, **given: Any
) -> Run:
    """Run a recipe on a table, keeping what a summary and a report need. `given` are the fields of `Options`."""
    options = options_of(given.get("values"), given.get("columns"), given.get("units"), **given.get("interval") or {})
    well = well_for(model, table, options)
    samples = read_samples(model, well.table, **options._asdict(), on_whole=on_whole_well)
    return Run.of_selected(model, well, options, samples, in_blocks(predict, model, samples, progress))
