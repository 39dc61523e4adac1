"""From P impedance and Vp/Vs to porosity, clay, saturation and the probability of each facies."""

from __future__ import annotations

import sys
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from mudrock import checks
from mudrock.checks import Array
from mudrock.errors import InputError
from mudrock.inversion.facies import findings
from mudrock.inversion.facies.attributes import NAMES, Inverter, attributes_from, read_attributes
from mudrock.inversion.facies.calibrating import Settings, calibrate
from mudrock.inversion.facies.forward import Forward, fluids_of
from mudrock.inversion.facies.logs import Holes, read_logs
from mudrock.inversion.facies.prior import read_prior
from mudrock.inversion.facies.scoring import LeftOut, Score, leave_out
from mudrock.inversion.facies.stored import Calibration, read_calibration
from mudrock.io.columns.reader import Columns
from mudrock.io.output import refuse_overwrite, written_whole
from mudrock.io.wells.intervals import select_rows
from mudrock.notes import Notes
from mudrock.volumes.formats import is_volume
from mudrock.wells.reading import read_well
from mudrock.wells.well import Well
from mudrock.workflow.recipes import Recipe
from mudrock.workflow.results import shown
from mudrock.workflow.tables import options_of

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

_DEFAULT_RECIPE = "xu-white"
_MOST_NOISE, _COARSEST = 0.5, 500


class Inversion:
    """What `invert` returns.

    Attributes
    ----------
    well, dataset, files
        The results: the `Well` of a table, the Dataset of a Dataset, or the paths that a cube was written to.
    verdict
        Sentences on the error to expect.
    scores
        A DataFrame with a line for each calibration well, as it was inverted when left out.
    statuses
        The number of rows or cells that have each status. It is empty for a Dataset, which may be lazy.
    notes
        What was assumed. `notes.warnings` lists those notes that put the result in doubt.
    """

    def __init__(self, calibration: Calibration, left_out: Sequence[LeftOut]) -> None:
        import pandas as pd

        self._calibration, self._left_out = calibration, left_out
        self._attributes: Array | None = None
        self.well: Well | None = None
        self.dataset: Any = None
        self.files: list[Path] = []
        self.statuses: dict[str, int] = {}
        self.notes, self.verdict = Notes(calibration.notes), findings.verdict(calibration)
        self.scores = pd.DataFrame(calibration.scores, columns=Score._fields).set_index("well")

    def _table(self) -> Well:
        if self.well is None:
            raise InputError("The result for a cube is no table: it is in `dataset`, or in the `files`.")
        return self.well

    def to_frame(self) -> pd.DataFrame:
        """The table of attributes, with the results added."""
        return self._table().to_frame()

    def save(self, path: str | Path) -> None:
        """Write that table, in the format of the path's suffix."""
        self._table().save(path)

    def save_calibration(self, path: str | Path) -> None:
        """Write the calibration as JSON, for `invert(..., calibration=path)`."""
        with written_whole(path) as temporary:
            temporary.write_text(self._calibration.text(), encoding="utf-8")

    def plot(self) -> Figure:
        """The facies on the crossplot of the attributes."""
        from mudrock.report.figures.invert import crossplot

        return crossplot(self._calibration.posterior, self._attributes)

    def report(self, path: str | Path) -> None:
        """Write an HTML report: the verdict, that crossplot, and each calibration well as inverted when left out."""
        from mudrock.report.pages.invert import invert_page

        page = invert_page(self._calibration, self._left_out, self.well, self._attributes, self.statuses, self.notes)
        page.write(path)

    def _repr_html_(self) -> str:
        return shown(" ".join([*self.notes.warnings, self.verdict]), self.scores.reset_index())


def invert(
    attributes: Any,
    wells: Any = None,
    *,
    calibration: str | Path | None = None,
    recipe: Recipe | str | Path | None = None,
    prior: str | Path | Mapping[str, Any] | None = None,
    noise: float | Sequence[float] | None = None,
    resolution: float | None = None,
    values: Mapping[str, float] | None = None,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    top: float | str | None = None,
    base: float | str | None = None,
    zone: str | Sequence[str] | None = None,
    output: str | Path | None = None,
    line_bytes: tuple[int, int] | None = None,
    scheduler: str | None = None,
    progress: Callable[[int, int], None] | None = None,
    note: Callable[[str], None] | None = None,
) -> Inversion:
    """Porosity, clay and water saturation with bands, and the probability of each facies, from seismic attributes.

    A sample that no facies explains gets NaN, and says so in its `status`.

    Parameters
    ----------
    attributes
        A DataFrame, a `Well`, an xarray Dataset, or the path of a table or a cube, or the paths of SEG-Y files. It has
        `p_impedance` with `vp_vs` or `s_impedance`, or else velocities and density. A vertical depth is optional.
    wells
        One calibration well or a list of them, each a `Well` or what `read_well` reads.
    calibration
        A file that `save_calibration` wrote. It takes the place of `wells` and of all that describes them.
    recipe, values
        The forward model, and constants for it. It is fitted on the wells, unless it has been fitted already. The
        default is `xu-white`, with the wells' pore fluids.
    prior
        Facies to use in place of the wells' rocks: a TOML file, or a dictionary of their ranges by name.
    noise
        The attributes' relative standard error: one for both, or that of P impedance and that of Vp/Vs.
    resolution
        The thickness in m over which the attributes average the rock. By default they are as sharp as logs.
    columns, units
        The attributes' columns and their units, by name.
    top, base, zone
        The rows of the wells to calibrate on.
    output, line_bytes, scheduler, progress, note
        For a cube in files: where to write, which is resumable; the bytes of SEG-Y's inline and crossline; the address
        of a Dask cluster; and functions that are told the chunks done with their total, and each note as it arises.
    """
    wells = [] if wells is None else list(wells) if isinstance(wells, list | tuple) else [wells]
    given = list(attributes) if isinstance(attributes, list | tuple) else [attributes]
    paths = [Path(each) for each in given if isinstance(each, str | Path)]
    sources = [Path(each) for each in (*wells, calibration, prior) if isinstance(each, str | Path)]
    in_files = bool(paths) and is_volume(paths[0])
    is_dataset = "xarray" in sys.modules and isinstance(attributes, sys.modules["xarray"].Dataset)
    if len(given) != 1 and not (in_files and len(paths) == len(given)):
        raise InputError("The attributes are one table or cube. Only SEG-Y comes as several files.")
    if in_files and output is None:
        raise InputError(f"{paths[0]} is a cube, which is written as it is inverted. Give an output.")
    if not in_files and (line_bytes or scheduler):
        raise InputError("--line-bytes and --scheduler are for a cube in files.")
    if is_dataset and output is not None:
        raise InputError("The result for a Dataset is a Dataset. Write it with its own to_zarr or to_netcdf.")
    table = None
    if not in_files and not is_dataset:
        refuse_overwrite([output], [*paths, *sources])
        table = read_well(given[0], columns=columns, units=units)
        Columns(table.table, columns, units).allow(*NAMES)
        read_attributes(table, Holes(), Notes())  # A fault in the table is told before the wells are calibrated.

    interval = {name: each for name, each in {"top": top, "base": base, "zone": zone}.items() if each is not None}
    if calibration is None:
        settings = Settings(None if prior is None else read_prior(prior), _noise(noise), _resolution(resolution))
        result = _calibrated(wells, recipe, values or {}, settings, interval, table)
    elif wells or values or interval or any(each is not None for each in (recipe, prior, noise, resolution)):
        raise InputError(
            "A saved calibration already holds its wells, recipe, prior, noise and resolution. To change one of them, "
            "calibrate again on the wells."
        )
    else:
        result = Inversion(read_calibration(calibration), [])

    inverter, options = Inverter(result._calibration, sources), options_of(None, columns, units)
    if table is not None:
        _invert_table(result, inverter, table)
        if output is not None:
            result.save(output)
        return result
    result.notes.warn(*findings.of_a_cube(result._calibration))
    if is_dataset:
        from mudrock.volumes.datasets import run_dataset

        result.dataset = run_dataset(inverter, attributes, options)
        result.notes.add(*result.dataset.attrs["mudrock_notes"].splitlines())
    elif output is not None:
        from mudrock.volumes.files import run_files, written_files

        how: dict[str, Any] = {"joined": paths[1:], "line_bytes": line_bytes, "scheduler": scheduler}
        how |= {"progress": progress} if progress else {}

        def tell(text: str) -> None:
            result.notes.add(text)
            if note is not None:
                note(text)

        result.statuses = run_files(inverter, paths[0], Path(output), options, note=tell, **how)[0]
        result.files = written_files(paths[0], Path(output), [*inverter.posterior.outputs, "status"])
        result.notes.warn(*findings.of_statuses(result.statuses))
    return result


def _noise(noise: Any) -> Array:
    rule = f"it is a share of the attribute between 0 and {_MOST_NOISE}, such as 0.05"
    shares = checks.within("noise", 0 if noise is None else noise, 0, _MOST_NOISE, rule).ravel()
    if shares.size not in (1, 2) or np.isnan(shares).any():
        raise InputError(f"noise is one number, or one for P impedance and one for Vp/Vs, and {rule}.")
    return shares * np.ones(2)


def _resolution(resolution: Any) -> float:
    metres = checks.numbers("resolution", 0 if resolution is None else resolution)
    if metres.ndim or not 0 <= metres <= _COARSEST:
        raise InputError(f"resolution is {resolution}, but it is one thickness between 0 and {_COARSEST} m.")
    return float(metres)


def _calibrated(
    wells: Sequence[Any],
    recipe: Recipe | str | Path | None,
    values: Mapping[str, float],
    settings: Settings,
    interval: Mapping[str, Any],
    table: Well | None,
) -> Inversion:
    if not wells and settings.prior is None:
        raise InputError("An inversion needs a calibration: add --well FILE, --calibration FILE or --prior FILE.")
    model = (recipe if isinstance(recipe, Recipe) else Recipe.load(recipe or _DEFAULT_RECIPE))._model
    forward, notes, logs = Forward.of(model, values), Notes(), []
    for well in map(read_well, wells):
        kept = select_rows(well.table, **interval, columns=well.columns, units=well.units)[0]
        with checks.quietly():
            logs.append(read_logs(well, kept, lambda raw: Recipe.load("shear-log").run(raw), notes))
        if any(np.array_equal(logs[-1].elastic, other.elastic) for other in logs[:-1]):
            raise InputError(f"{well.name} is given twice, so it could not be left out to test the calibration.")
        if settings.resolution and np.isnan(logs[-1].depth).any():
            raise InputError(f"{well.name} has rows with no depth, so it cannot be averaged to a resolution.")
    if recipe is None:
        forward = Forward.of(model, fluids_of(logs) | dict(values))
    fitted, holes = forward.fitted(logs), Holes.of(logs)
    posterior = calibrate(logs, fitted, settings)
    by_depth = table is not None and "tvd" in read_attributes(table, holes, Notes()).values
    left_out = leave_out(logs, forward if len(logs) > 1 else fitted, settings, by_depth=by_depth)
    scores = [each.score() for each in left_out]
    notes.warn(*findings.of_the_calibration(logs, scores, settings, model.schema.calibration is not None))
    origin = Path(model.source.name).name, {name: float(value) for name, value in fitted.values.items()}
    return Inversion(Calibration(posterior, *origin, settings.resolution, holes, scores, notes), left_out)


def _invert_table(result: Inversion, inverter: Inverter, table: Well) -> None:
    import pandas as pd

    calibration, notes = result._calibration, result.notes
    samples = read_attributes(table, calibration.holes, notes)
    rows = inverter.rows(samples)
    result._attributes, result.statuses = attributes_from(samples), rows.counts()
    notes.warn(*findings.of_statuses(result.statuses), *findings.of_depths(calibration, samples.values.get("tvd")))
    result.well = table.with_step(
        "invert",
        {name: column.astype(float).round(5) for name, column in rows.columns.items()},
        status=pd.Categorical.from_codes(rows.codes.astype(int), rows.causes),
        units=rows.units,
        descriptions={f"p_{each.name}": f"Probability of {each.label}" for each in calibration.posterior.facies},
        settings={"wells": list(result.scores.index), "recipe": calibration.recipe, "values": calibration.values},
        notes=notes,
        result=result,
    )
    notes.add(*(text for text in result.well.notes if not table.steps or text not in table.notes))
