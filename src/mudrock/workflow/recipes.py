"""The public `Recipe`: load one, run it on a table or a cube, calibrate it, sample it and sweep it."""

from __future__ import annotations

import sys
from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mudrock.checks import warn
from mudrock.errors import ConvergenceWarning, InputError
from mudrock.notes import Notes
from mudrock.recipe.language.source import read_source
from mudrock.recipe.model import Model
from mudrock.recipe.running.binding import Options
from mudrock.wells.well import Well
from mudrock.workflow.results import RunReport, Sample, Template, shown
from mudrock.workflow.tables import options_of, run_table, tables_of, with_zones

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from numpy.typing import ArrayLike

    from mudrock.inversion.fit.fitting import Fit


class Recipe:
    """A rock described in TOML, ready to run. Get one from `Recipe.load`."""

    def __init__(self, model: Model) -> None:
        if not isinstance(model, Model):
            raise TypeError("Use Recipe.load(path_or_name).")
        self._model = model

    @classmethod
    def load(cls, path_or_name: str | Path) -> Recipe:
        """Read, check and compile a recipe file, or the built-in recipe of that name."""
        return cls(Model(read_source(path_or_name)))

    @property
    def text(self) -> str:
        """The recipe as it was written."""
        return self._model.source.text

    @cached_property
    def parameters(self) -> pd.DataFrame:
        """By parameter that has a range: its `value`, the `p10` and `p90` that a fit left, and a `remark`."""
        import pandas as pd

        from mudrock.inversion.fit.findings import PARAMETER_HEADER, stored_rows

        header = [name for name in PARAMETER_HEADER if name != "range"]
        return pd.DataFrame(stored_rows(self._model), columns=header).set_index("parameter")

    def run(
        self,
        data: Any,
        *,
        values: Mapping[str, float] | None = None,
        columns: Mapping[str, str] | None = None,
        units: Mapping[str, str] | None = None,
        top: float | str | None = None,
        base: float | str | None = None,
        tops: Any = None,
        zone: str | Sequence[str] | None = None,
    ) -> Any:
        """Model every row of a `Well` or a pandas DataFrame, or every cell of an xarray Dataset.

        Returns a new one with the outputs and `status` added. A bad row gets NaN and its cause, and stops nothing.
        The `report` of the `Well` that is returned is that of this run.
        A chunked Dataset gives a lazy result. What was assumed, such as a unit, is in the result's `attrs`: under
        `notes` for a DataFrame and `mudrock_notes` for a Dataset.

        Parameters
        ----------
        values
            Constants for parameters or inputs, in mudrock's units.
        columns
            The column for an input, a measurement or a parameter, in place of the one the recipe names. None or ""
            says that there is none.
        units
            The unit of such a column, by the recipe's name for it.
        top, base
            Keep the rows between these depths: in feet if the log is, else in metres, or as text such as "6900 ft".
        tops, zone
            Formation tops (a file, a DataFrame, or names with their depths), and the zone or zones to keep.

        Notes
        -----
        The notes begin with a warning if most rows are not `ok`, sit at a bound or a cap, or miss a measurement by more
        than 20% in velocity, 10% in density or 45% otherwise.

        A Dataset keeps every variable, coordinate and attribute, and packed integers stay packed. A variable with the
        name of an output gets the suffix `_input`. `scale_factor`, `add_offset` and `_Unsigned` are applied, whether or
        not xarray has decoded them. Missing values are NaN, `_FillValue`, `missing_value`, NetCDF's default fill for
        floats, customary nulls such as -999.25, and whatever lies outside `valid_range`, `valid_min` or `valid_max`. If
        a variable states no `units`, a few chunks are read at once to infer them. Two different grids are refused.

        Cells are computed in double precision. They are stored in single precision if the inputs with the most
        dimensions are singles, or integers of up to 16 bits. The legend of `status` is in the CF attributes
        `flag_values` and `flag_meanings`, and `mudrock_version` and `mudrock_recipe` say how the result was made.
        """
        import pandas as pd

        interval: dict[str, Any] = {"top": top, "base": base, "zone": zone}
        if isinstance(data, pd.DataFrame | Well):
            options = options_of(values, columns, units, **interval)
            with Notes().collecting(show=True) as warned:
                run = run_table(self._model, with_zones(data, tops, options), **options._asdict())
            return run.frame() if isinstance(data, pd.DataFrame) else run.result(RunReport(run, tuple(warned)))
        if any(given is not None for given in (tops, *interval.values())):
            raise InputError("top, base, tops and zone select rows of a DataFrame. Cut a Dataset with its sel method.")
        # Whoever has a Dataset has imported xarray, and nobody else need have it installed.
        if "xarray" in sys.modules and isinstance(data, sys.modules["xarray"].Dataset):
            from mudrock.volumes.datasets import run_dataset

            return run_dataset(self._model, data, options_of(values, columns, units))
        raise InputError(
            f"A recipe runs on a Well, a pandas DataFrame or an xarray Dataset, not on {type(data).__name__}. "
            "To read a file, use mudrock.read_table(path)."
        )

    def fit(
        self,
        data: pd.DataFrame | Well | Sequence[pd.DataFrame | Well],
        *,
        starts: int = 4,
        folds: int | None = None,
        correction: bool | None = None,
        values: Mapping[str, float] | None = None,
        columns: Mapping[str, str] | None = None,
        units: Mapping[str, str] | None = None,
        top: float | str | None = None,
        base: float | str | None = None,
        tops: Any = None,
        zone: str | Sequence[str] | None = None,
    ) -> FittedRecipe:
        """Calibrate the parameters that have a range, on a DataFrame, a well or a list of them. Returns a new recipe.

        The keywords from `values` on are those of `run`. A parameter in `values` is held.

        Parameters
        ----------
        starts
            The number of points from which the search starts, the recipe's own values among them.
        folds
            The parts left out in turn for cross-validation, or 0 for none. Several tables are left out whole, by
            default one at a time. One table is cut into blocks of consecutive rows, by default 5.
        correction
            Whether to try a learned correction, which is kept only if it wins on the parts left out. By default it
            is tried with several tables.
        """
        options = options_of(values, columns, units, top=top, base=base, zone=zone)
        return fit_tables(self, data, options, tops, starts=starts, folds=folds, correction=correction)[0]

    def sample(
        self,
        data: pd.DataFrame | Well | Sequence[pd.DataFrame | Well],
        *,
        closest: int | None = None,
        draws: int | None = None,
        steps: int | None = None,
        seed: int = 0,
        values: Mapping[str, float] | None = None,
        columns: Mapping[str, str] | None = None,
        units: Mapping[str, str] | None = None,
        top: float | str | None = None,
        base: float | str | None = None,
        tops: Any = None,
        zone: str | Sequence[str] | None = None,
    ) -> Sample:
        """Sample the posterior of the parameters that have a range. Chains that have not converged give a warning.

        Parameters
        ----------
        closest
            In place of the posterior, draw at random and keep this many closest to each measurement, as Moyano et al.
            (2012) do.
        draws
            The draws to return (4,000); with `closest`, the draws to make (1,500).
        steps
            The most steps that a chain may take to converge (10,000).
        """
        options = options_of(values, columns, units, top=top, base=base, zone=zone)
        return sample_tables(self, data, options, tops, closest=closest, draws=draws, steps=steps, seed=seed)

    def template(
        self,
        sweeps: Mapping[str, ArrayLike],
        data: pd.DataFrame | Well | None = None,
        *,
        x: str = "vp * density",
        y: str = "vp / vs",
        values: Mapping[str, float] | None = None,
        columns: Mapping[str, str] | None = None,
        units: Mapping[str, str] | None = None,
    ) -> Template:
        """Sweep two inputs or parameters into a rock-physics template, with the measurements in `data` over it.

        `x` and `y` are expressions over the recipe's outputs. Any other input takes its entry in `values`, its
        default, or its median in `data`.
        """
        from mudrock.inversion.templates import sweep

        if not isinstance(sweeps, Mapping):
            raise InputError('The sweeps come first, as in {"porosity": [0.1, 0.2, 0.3], "clay": [0, 0.5, 1]}.')
        options = options_of(values, columns, units)
        table = None if data is None else tables_of([data], options)[0]
        return Template(sweep(self._model, sweeps, table, options, x, y))

    def save(self, path: str | Path) -> None:
        """Write the recipe, whole or not at all. The files that it names are given from its new folder."""
        from mudrock.inversion.fit.stored import relocated
        from mudrock.io.output import written_whole

        with written_whole(path) as temporary:
            temporary.write_text(relocated(self._model, Path(path)), encoding="utf-8")

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self._model.source.name}>"


class FittedRecipe(Recipe):
    """What `Recipe.fit` returns: a recipe with the fitted values, whose runs have bands, and the fit's summary.

    Attributes
    ----------
    parameters
        By parameter: `value`, `p10`, `p90` and a `remark`.
    correlation
        Of each pair of parameters, on their scales.
    errors
        By measurement, in its `unit`: `rms`, and the mean absolute errors `fitted`, `held_out` and `by_the_mean`.
    wells
        With several tables, by table and measurement: the mean absolute errors `fitted` and `held_out` and the `bias`,
        which are shares of the measurements if `relative`, and the share of rows `in_band`.
    findings, notes
        What the data could not tell, and what was assumed, in sentences.
    """

    def __init__(self, fit: Fit, tables: Sequence[pd.DataFrame]) -> None:
        import pandas as pd

        from mudrock.inversion.fit import errors, findings
        from mudrock.inversion.fit.stored import fitted_source

        super().__init__(Model(fitted_source(fit)))
        self._fit: Fit | None = fit
        self._tables = tables
        parameters = pd.DataFrame(findings.parameter_rows(fit), columns=findings.PARAMETER_HEADER)
        self.parameters = parameters.drop(columns="range").set_index("parameter")
        self.correlation = pd.DataFrame(fit.correlation, self.parameters.index, self.parameters.index)
        self.errors = pd.DataFrame(errors.errors(fit)).drop(columns="relative").set_index("measured")
        wells = pd.DataFrame(errors.well_errors(fit), columns=errors.WellErrors._fields)
        self.wells = wells.set_index(["table", "measured"])
        self.findings, self.notes = findings.findings(fit), fit.notes

    def __getstate__(self) -> dict[str, Any]:
        """The recipe and the summary. The search behind them holds compiled steps, which cannot be pickled."""
        return {**self.__dict__, "_fit": None, "_tables": ()}

    def _rows_behind(self) -> Fit:
        if self._fit is None:
            raise InputError("A copied or pickled recipe does not carry the fit's rows: write the report before that.")
        return self._fit

    def to_frame(self) -> pd.DataFrame:
        """The `parameters`."""
        return self.parameters.copy()

    def plot(self, ax: Axes | None = None) -> Figure:
        """Held-out predictions against each measurement, as in the report. `ax` takes the first of them."""
        from mudrock.report.figures.fit import cross_plots

        return cross_plots(self._rows_behind(), ax)

    def report(self, path: str | Path) -> None:
        """Write the fit's HTML report."""
        from mudrock.report.pages.fit import MOST_LOGS, fit_page

        fit, drawn = self._rows_behind(), self._tables if len(self._tables) <= MOST_LOGS else ()
        runs = [run_table(self._model, table, **fit.options._asdict()) for table in drawn]
        fit_page(fit, self.text, runs).write(path)

    def _repr_html_(self) -> str:
        return shown(
            f"{Path(self._model.source.name).name}, fitted", self.parameters.reset_index(), self.errors.reset_index()
        )


def fit_tables(recipe: Recipe, data: Any, options: Options, tops: Any = None, **how: Any) -> tuple[FittedRecipe, Fit]:
    """`Recipe.fit`, with what a summary needs. `how` may hold a `progress` bar too."""
    from mudrock.inversion.fit.fitting import fit

    tables = tables_of(data, options, tops)
    found = fit(recipe._model, tables, options, **how)
    return FittedRecipe(found, tables), found


def sample_tables(
    recipe: Recipe, data: Any, options: Options, tops: Any = None, *, closest: int | None, **how: Any
) -> Sample:
    """`Recipe.sample`. `how` may hold a `progress` bar too, and None for a default."""
    from mudrock.inversion.sampling.closest import closest as closest_draws
    from mudrock.inversion.sampling.posterior import posterior

    arguments = recipe._model, tables_of(data, options, tops), options
    given = {name: value for name, value in how.items() if value is not None}
    if closest is not None:
        if "steps" in given:
            raise InputError("steps are those of a Markov chain, and closest uses none. Keep one of the two.")
        kept = closest_draws(*arguments, keep=closest, **given)
        return Sample(kept, kept.objective.samples.notes)
    found = posterior(*arguments, **given)
    if doubt := found.doubt():
        warn(doubt, ConvergenceWarning)
    return Sample(found, found.notes)
