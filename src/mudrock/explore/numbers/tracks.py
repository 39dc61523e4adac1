"""A run's rows in the order in which they are drawn, and its curves."""

import numpy as np
from numpy.typing import NDArray

from mudrock.checks import Array
from mudrock.explore.knobs import FROM_WELL, unit_for
from mudrock.explore.session import Outcome
from mudrock.io.columns.finding import unit_of
from mudrock.io.columns.headings import split_heading
from mudrock.io.columns.reading import read_quantity
from mudrock.io.wells.tops import zones_of
from mudrock.report.figures.run import depth_order, drawn_rows, logged

GAP = -1


def with_unit(name: str, unit: str) -> str:
    """The title of an axis."""
    return f"{name} ({unit})" if unit else name


class Tracks:
    """The points of the logs and the crossplot.

    `rows` gives the run's row for each point, or `GAP` where a line must break. `position` is each row's place on the
    vertical axis, whose `title` names the table's depth, or else the swept name or the row's number.
    """

    def __init__(self, outcome: Outcome) -> None:
        self.run = run = outcome.run
        samples, self.swept = run.samples, outcome.swept
        self.measured = {} if outcome.row is not None else logged(run)
        self.is_log = outcome.row is None and samples.depth is not None and np.isfinite(samples.depth).sum() > 1
        if self.is_log:
            heading = samples.columns["depth"]
            self.position, self.unit = (
                read_quantity(run.table, heading, "number")[0],
                unit_of(run.table, heading).lower(),
            )
            self.name = heading
        elif outcome.swept:
            self.position, self.name, self.unit = (
                samples.values[outcome.swept],
                outcome.swept,
                unit_for(run.model, outcome.swept),
            )
        else:
            self.position, self.name, self.unit = np.arange(1.0, samples.size + 1), "row", ""
        unit = self.unit or ("no unit stated" if self.is_log else "")
        self.title = self.name if split_heading(self.name)[1] else with_unit(self.name, unit)
        thinned = np.arange(samples.size)[drawn_rows(run)]
        order, gaps = depth_order(self.position[thinned])
        self.rows: NDArray[np.intp] = np.insert(thinned[order], gaps, GAP)

    def drawn(self, values: Array | None) -> Array:
        """A value for each row, as one for each point."""
        return np.full(len(self.rows), np.nan) if values is None else np.append(values, np.nan)[self.rows]

    def choices(self) -> list[str]:
        """What a track can show, the most telling first: what was measured, what was solved for, the anisotropy."""
        run, columns = self.run, self.run.rows.columns
        tested = [run.model.counterparts[name] for name in run.shared()] if self.measured else []
        first = list(dict.fromkeys([*tested, "vp_model", "vs_model"]))[:2]
        first += [*run.model.schema.parameters, "epsilon_model", *tested, "gamma_model", "density_model"]
        first += [*run.model.schema.outputs, *(name for name in columns if not name.endswith(("_p10", "_p90")))]
        read = [name for name in run.model.schema.inputs if np.ndim(run.samples.values.get(name, 0))]
        read = [name for name in read if np.isfinite(run.samples.values[name]).any()]
        return list(dict.fromkeys([*(name for name in first if name in columns), *read]))

    def label(self, name: str) -> str:
        """The heading of a track."""
        if name not in self.run.rows.columns:
            return f"{name}, {'as read' if name in self.run.samples.columns else FROM_WELL}"
        return "log10 " * self._logarithmic(name) + name.removesuffix("_model")

    def unit_of(self, name: str) -> str:
        """The unit of a track, or nothing for a pure number."""
        unit = self.run.rows.units.get(name, "")
        schema = self.run.model.schema
        if not unit and name in (*schema.inputs, *schema.parameters):
            unit = unit_for(self.run.model, name)
        return f"log10 of {unit}" if unit and self._logarithmic(name) else unit

    def _logarithmic(self, name: str) -> bool:
        parameter = self.run.model.schema.parameters.get(name)
        return parameter is not None and parameter.scale == "log" and name in self.run.rows.columns

    def curves(self, name: str) -> dict[str, Array]:
        """A track's `model`, `measured`, `p10` and `p90`, by point. Those that it lacks are NaN."""
        columns = self.run.rows.columns
        measured = self.measured.get(name) if name in columns else self.run.samples.values.get(name)
        found = {"model": columns.get(name), "measured": measured}
        found |= {end: columns.get(f"{name}_{end}") for end in ("p10", "p90")}
        with np.errstate(all="ignore"):
            return {k: np.log10(self.drawn(v)) if self._logarithmic(name) else self.drawn(v) for k, v in found.items()}

    def zones(self) -> list[tuple[str, float]]:
        """The name and the top of each zone."""
        return [(str(name), top) for name, top, _ in zones_of(self.run.table, self.name)] if self.is_log else []

    def nearest(self, position: float | None = None) -> int:
        """The row nearest to a place on the vertical axis, or else the middle one of those that have a result."""
        known = np.isfinite(self.position)
        if position is None:
            good = known & np.isfinite(self.run.rows.columns["vp_model"])
            position = float(np.median(self.position[good if good.any() else known]))
            known = good if good.any() else known
        return int(np.where(known, np.abs(self.position - position), np.inf).argmin())

    def place(self, row: int) -> str:
        """Where a row is, in words."""
        if self.is_log:
            return f"{self.position[row]:.6g} {self.unit}".rstrip()
        return f"{self.name} {self.position[row]:.{3 if self.swept else 9}g}"
