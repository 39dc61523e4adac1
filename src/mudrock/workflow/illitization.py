"""The progress of illitization in a well's shales, with their drainage and overpressure, solved from its logs."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from mudrock import checks
from mudrock.checks import Mask
from mudrock.errors import InputError
from mudrock.inversion.illitization import UNKNOWNS, invert, reacting, too_slow, views
from mudrock.io.columns.finding import find_column
from mudrock.logs.petrophysics.curves import first_known
from mudrock.notes import Notes
from mudrock.recipe.language.source import read_source
from mudrock.recipe.model import Model
from mudrock.recipe.running.binding import Options, well_for
from mudrock.recipe.running.results import Run
from mudrock.recipe.running.samples import read_samples
from mudrock.wells.reading import read_well
from mudrock.wells.supply import supplied
from mudrock.wells.well import Well

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

    from mudrock.inversion.templates import Sweep

CAUTION = (
    "The overpressure has not been checked against measured pressures. The bands cover the logs' errors only, "
    "not those of the model or of the starting shale. For a well's pore pressure, use mudrock pressure."
)
_PAPERS_SHALE = {"porosity": 0.1, "initial_interlayer": 3.0}
_MOST_SILT, _UNKNOWN_CLAY = 0.99, 0.5
_SETTLED = {"vp": "km/s", "vs": "km/s", "density": "g/cm3"}
_READ_BY_THE_WELL = ("clay", "tvd", "inclination", "azimuth", "epsilon", "gamma", "delta")


class Illitization:
    """What `illitization` returns.

    Attributes
    ----------
    well
        The well with `progress`, `drained` and `overpressure`, their bands, the modelled logs and a `status`.
    notes
        What was assumed. `notes.warnings` are those that put the result in doubt.
    """

    def __init__(self, run: Run) -> None:
        self._run, self.well = run, run.result(self)
        self.notes = self.well.notes

    def to_frame(self) -> pd.DataFrame:
        """The well's table, with one curve for each quantity."""
        return self.well.to_frame()

    def save(self, path: str | Path) -> None:
        """Write that table, in the format of the path's suffix."""
        self.well.save(path)

    def plot(self) -> Figure:
        """The three results against depth. For a table without depths, the model against the measurements."""
        from mudrock.report.figures.drawing import charts_figure, logs_figure
        from mudrock.report.figures.run import cross_plots, run_logs

        run = self._run
        if not run.shared():
            raise InputError("No row has a result, so there is nothing to draw. See the column status.")
        if run.samples.depth is None or np.isfinite(run.samples.depth).sum() < 2:
            return charts_figure(cross_plots(run, run.shared()))
        return logs_figure(run_logs(run, ["vp_model", "density_model", *UNKNOWNS, "overpressure"], with_rock=False))

    def report(self, path: str | Path) -> None:
        """Write an HTML report: the statuses, the misfit, the logs and the recipe."""
        from mudrock.report.pages.run import run_page

        run_page(self._run, self.notes.warnings).write(path)


def illitization(
    well: Well | pd.DataFrame | str | Path,
    *,
    values: Mapping[str, float] | None = None,
    recipe: str | Path = "illitization",
    vp_error: float = 0.05,
    density_error: float = 0.015,
    min_clay: float = 0.6,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Illitization:
    """Solve each shale for the reaction's progress, the drained fraction and the overpressure (Qin, Han & Yan 2016).

    It starts from the well's settled clay, vertical Vp and density, and from its temperature and hydrostatic pressure.
    The silt is what the clay leaves, and the fracture limit is the well's if `pressure` has run.
    The overpressure has not been checked against measured pressures.

    Parameters
    ----------
    values
        Inputs and parameters to hold at one value. The starting shale's `porosity` (free water only) and
        `initial_interlayer` in Å are needed, here or as columns.
    recipe
        The path of an edited or fitted illitization recipe.
    vp_error, density_error
        One standard error of each log, in km/s and g/cm³. They give the bands.
    min_clay
        Where the well has a clay volume, rows with less are not shale, and get no result.
    columns, units
        The column for a name, and its unit.
    progress
        Called with the number of rows done, and their total.
    """
    model = reacting(Model(read_source(recipe)), {"vp": vp_error, "density": density_error})
    given = Options(values or {}, columns or {}, units or {})
    well, table, options, shale, notes = _inputs(read_well(well), model, given, min_clay)
    samples = read_samples(model, table, **options._asdict())
    # That the unknowns absorb what is set is the point here, and they cannot be held.
    notes.add(*(text for text in samples.notes if "absorbs" not in text))
    samples = replace(samples, notes=notes, flags=well.flags)
    rows = invert(model, samples, shale, progress)
    for name in ("vp", "density"):
        if not well.rock(name).as_logged:
            rows.flag(np.isnan(well.curve(name)), f"{name} is predicted, so the bands are too narrow")
    notes.warn(*too_slow(model, samples, rows), CAUTION)
    recorded = {**options.values, "vp_error": vp_error, "density_error": density_error, "min_clay": min_clay}
    return Illitization(Run.of_selected(model, well, given._replace(values=recorded), samples, rows))


def templates(
    well: Well | None, recipe: str | Path, given: Options, min_clay: float
) -> tuple[tuple[Sweep, Sweep], Notes]:
    """The paper's two templates under a well's shales, and the notes. By default the starting shale is the paper's."""
    model, shales, notes = reacting(Model(read_source(recipe))), None, Notes()
    _refuse_unknowns(given)
    if well is not None:
        _, table, given, shale, notes = _inputs(well, model, given, min_clay)
        if not shale.any():
            raise InputError(f"{well.name} has no row of shale. Try a lower --min-clay.")
        shales = table[shale]
    unset = {name for name, entry in model.schema.inputs.items() if entry.default is None} - {*given.columns}
    start = {name: value for name, value in _PAPERS_SHALE.items() if name in unset}
    for name in ("silt", "fracture_limit"):
        if shales is not None and name in shales and name in given.units and name not in given.values:
            start[name] = float(np.nanmedian(shales[name]))
            notes.add(f"{name} is held at {start[name]:.3g}, the median of the shales.")
    drawn = views(model, shales, given._replace(values={**start, **given.values}))
    notes.add(*drawn[0].notes, *drawn[1].notes)
    return drawn, notes


class _Inputs(NamedTuple):
    well: Well
    table: pd.DataFrame
    options: Options
    shale: Mask
    notes: Notes


def _refuse_unknowns(given: Options) -> None:
    if varied := sorted({*given.values, *given.columns} & {"interlayer", *UNKNOWNS}):
        raise InputError(
            f"{varied[0]} is what this command varies, so it cannot be given. To model it, use mudrock run."
        )


def _open(name: str, model: Model, well: Well, given: Options) -> bool:
    """Whether the recipe has this input, and neither the user nor the table gives it."""
    taken = name in {*given.values, *given.columns} or find_column(well.reader.table, name)
    return name in model.schema.inputs and not taken


def _inputs(well: Well, model: Model, given: Options, min_clay: float) -> _Inputs:
    """The well's own logs, with what it has settled in their place, and the options by which the recipe reads them.

    An earlier step's porosity is left out: it is today's total, and the recipe wants the free water at the start.
    """
    _refuse_unknowns(given)
    columns, units = dict(given.columns), dict(given.units)
    chosen = {name: columns.pop(name) for name in _READ_BY_THE_WELL if name in columns}
    stated = {name: units.pop(name) for name in _READ_BY_THE_WELL if name in units}
    well = well_for(model, read_well(well, columns=chosen, units=stated), given)
    schema, table, values, notes = model.schema, well.reader.table.copy(deep=False), dict(given.values), Notes()
    for name, unit in _SETTLED.items():
        if name in schema.measured and not (rock := well.rock(name)).as_logged:
            # Vs is only compared with the model, and a prediction of it would be no test.
            unused = np.isnan(well.curve(name)) if name == "vs" else False
            columns[name], units[name] = f"settled_{name}", unit
            table[columns[name]] = np.where(unused, np.nan, rock.values)
            notes.add(*(rock.notes if name != "vs" else ()))
    if well.is_log:
        conditions = {"temperature": (well.temperature, "degC")}
        if not well.reader.find("pressure", "number"):
            conditions["pressure"] = np.maximum(well.hydrostatic, 0.1), "MPa"
        for name in (name for name in conditions if name in schema.inputs and name not in values):
            (table[name], units[name]), columns[name] = conditions[name], name
            low, high = checks.extremes(conditions[name][0])
            notes.add(f"The water's {name} is the well's, from {low:.3g} to {high:.3g} {units[name]}.")
            notes.add(*well.site_notes)
    if _open("fracture_limit", model, well, given) and (limit := supplied(well, "fracture_limit")):
        table["fracture_limit"] = first_known(limit.values, schema.inputs["fracture_limit"].default or np.nan)
        units["fracture_limit"] = "MPa"
        notes.add(*limit.notes)
    if well.site.salinity is not None and "salinity" in schema.parameters and "salinity" not in columns:
        values.setdefault("salinity", well.site.salinity)
    shale = np.ones(len(well), dtype=bool)
    clay = well.rock("clay")
    if checks.fraction("min_clay", min_clay) > 0 and clay.source:
        shale = clay.values >= min_clay
        notes.add(*clay.notes, f"{shale.sum():,} of {len(well):,} rows have {clay.source} of {min_clay:g} or more.")
    if clay.source and _open("silt", model, well, given):
        silt = np.clip(1 - clay.values, 0, _MOST_SILT)
        table["silt"], units["silt"] = first_known(silt, 1 - _UNKNOWN_CLAY), "v/v"
        notes.add(f"The silt is what {clay.source} leaves of the solid, or {1 - _UNKNOWN_CLAY:g} in its gaps.")
    notes.absorb(well.reader.notes)
    return _Inputs(well, table, Options(values, columns, units), shale, notes)
