"""A finished run: the table with the model's columns added, and how well they match what was measured."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from mudrock.checks import Array
from mudrock.notes import Notes
from mudrock.recipe.model import Model
from mudrock.recipe.running.alarms import alarms
from mudrock.recipe.running.binding import Options
from mudrock.recipe.running.rows import Rows
from mudrock.recipe.running.samples import Samples
from mudrock.wells.flags import carried
from mudrock.wells.naming import new_names, renaming_notes
from mudrock.wells.record import stage_of

if TYPE_CHECKING:
    import pandas as pd

    from mudrock.wells.well import Well

MISFIT_HEADER = ("measured", "column", "unit", "rows", "mean residual", "rms", "largest", "mean error")
_NEAR_ZERO = 0.02  # Of the largest measurement.
_MATCHED = 1e-4  # Of the usual measurement: the miss beyond which the solver marks a row as out of reach.


class Misfit(NamedTuple):
    """The residuals of one measurement, model less measured, over the rows that have both."""

    name: str
    column: str
    unit: str
    rows: int
    mean: float
    rms: float
    largest: float
    relative: str


@dataclass(frozen=True)
class Run:
    """A recipe, the rows of the table that it ran on, what it read there and what it made; and the whole `well`."""

    model: Model
    table: pd.DataFrame
    samples: Samples
    rows: Rows
    well: Well
    options: Options

    @classmethod
    def of_selected(cls, model: Model, well: Well, options: Options, samples: Samples, rows: Rows) -> Run:
        """The run of just those rows of the whole well that were asked for, which keep their earlier flags."""
        if samples.flags:
            status = carried(_status(rows), samples.flags)
            rows = replace(rows, codes=status.codes.astype(np.uint16), causes=list(status.categories))
        if (selected := samples.selected) is not None and model.couples_rows:
            samples, rows = samples.take(selected), rows.take(selected)
        return cls(model, well.table if selected is None else well.table.iloc[selected], samples, rows, well, options)

    def alarms(self) -> list[str]:
        """What should make a user distrust the whole run."""
        return alarms(self.model, self.samples, self.rows)

    def compared(self, name: str) -> tuple[Array, Array]:
        """A measurement and the model's value for it, in every row."""
        return self.samples.measured[name], self.rows.columns[self.model.scored(name)]

    def shared(self) -> list[str]:
        """The measurements that share rows with the model."""
        return [name for name in self.samples.measured if np.isfinite(np.add(*self.compared(name))).any()]

    def _solved_to_match(self, name: str) -> list[str]:
        """The parameters solved from a measurement, if they are enough to match it and no prior holds them back."""
        solved = {n: p for n, p in self.model.schema.parameters.items() if name in p.solve_from}
        solved = {n: p for n, p in solved.items() if n not in self.samples.values}
        targets = {target for parameter in solved.values() for target in parameter.solve_from}
        return list(solved) if len(targets) <= len(solved) and not any(p.prior for p in solved.values()) else []

    def matches(self) -> list[str]:
        """A sentence for each measurement that was solved from, whose residuals would be mere rounding."""
        lines = []
        for name in self.shared():
            if solved := self._solved_to_match(name):
                measured, modelled = self.compared(name)
                both = np.isfinite(measured) & np.isfinite(modelled)
                miss = np.abs(modelled[both] - measured[both])
                matched = int((miss <= _MATCHED * np.median(np.abs(measured[both])) + 1e-9).sum())
                text = f"{self.samples.columns[name]} was matched in {matched:,} of {len(miss):,} rows"
                text += f", by solving for {' and '.join(solved)}."
                if matched < len(miss):
                    unit = self.rows.units.get(self.model.counterparts[name], "")
                    text += f" The largest miss is {miss.max():.3g} {unit}".rstrip() + "."
                lines.append(text)
        return lines

    def misfits(self) -> list[Misfit]:
        """One line, under `MISFIT_HEADER`, for each measurement that tests the model: see also `matches`."""
        lines = []
        for name in self.shared():
            if not self._solved_to_match(name):
                measured, modelled = self.compared(name)
                both = np.isfinite(measured) & np.isfinite(modelled)
                residual, size = modelled[both] - measured[both], measured[both]
                # A percentage of a quantity that comes near zero, as Thomsen's do, means nothing.
                clear = size.min() > _NEAR_ZERO * size.max() > 0
                relative = f"{100 * np.mean(np.abs(residual) / size):.1f}%" if clear else ""
                mean, rms = float(residual.mean()), float(np.sqrt(np.mean(residual**2)))
                largest = float(residual[np.abs(residual).argmax()])
                unit = self.rows.units.get(self.model.counterparts[name], "")
                lines.append(Misfit(name, self.samples.columns[name], unit, len(size), mean, rms, largest, relative))
        return lines

    def notes(self) -> Notes:
        """What the run assumed or changed."""
        notes = Notes(self.samples.notes)
        notes.add(*renaming_notes(new_names(self.table.columns, self.rows.columns)))
        return notes

    def result(self, shown: Any = None) -> Well:
        """The well with this step added. `shown` is what writes its report."""
        model, notes = self.model, Notes()
        notes.warn(*self.alarms())
        notes.absorb(self.samples.notes)
        fixed = {name: each.start for name, each in model.schema.parameters.items() if not each.solve_from}
        settings = {
            "checksum": hashlib.sha256(model.source.text.encode()).hexdigest()[:16],
            "parameters": {name: value for name, value in fixed.items() if name not in self.options.values},
            **self.options._asdict(),
        }
        return self.well.with_step(
            Path(model.source.name).name,
            self.rows.columns,
            status=_status(self.rows),
            units=self.rows.units,
            stage=model.schema.stage or stage_of(self.rows.columns),
            settings={key: value for key, value in settings.items() if value},
            notes=notes,
            rows=self.samples.selected,
            result=shown,
        )

    def frame(self) -> pd.DataFrame:
        """Every row and column of the table, in order, then the outputs and `status`. Units are in `attrs`."""
        return self.result().table


def _status(rows: Rows) -> pd.Categorical:
    import pandas as pd

    return pd.Categorical.from_codes(rows.codes.astype(np.int16), rows.causes)
