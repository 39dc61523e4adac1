"""A recipe as the forward model of an inversion: from porosity, clay, saturation and depth to elastic logs."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from mudrock import checks
from mudrock.checks import Array
from mudrock.errors import InputError, listed
from mudrock.inversion.facies.logs import ELASTIC, Logs
from mudrock.inversion.facies.prior import PROPERTIES
from mudrock.inversion.fit.fitting import fit
from mudrock.inversion.rows.prediction import predict
from mudrock.recipe.model import Model
from mudrock.recipe.running.rows import in_blocks
from mudrock.recipe.running.samples import Options, read_samples
from mudrock.wells import supply
from mudrock.wells.reading import read_well
from mudrock.wells.well import Well

if TYPE_CHECKING:
    import pandas as pd

_FITTED_ROWS = 1000
_UNITS = {"depth": "m", "vp": "km/s", "vs": "km/s", "density": "g/cm3"} | dict.fromkeys(PROPERTIES, "v/v")


class Forward(NamedTuple):
    """A recipe, and the values that it is held at."""

    model: Model
    values: Mapping[str, float]

    @classmethod
    def of(cls, model: Model, values: Mapping[str, float]) -> Forward:
        """An unknown that the recipe would solve from a log is held at its start, since a made-up rock has no log."""
        model.check_settings(values)
        name, schema = model.source.name, model.schema
        if model.couples_rows or model.logs:
            raise InputError(f"{name} works on a whole log, so it cannot model one rock at a time for an inversion.")
        solved = {key: each.start for key, each in schema.parameters.items() if each.solve_from}
        forward = cls(model, solved | dict(values))
        given = {*forward.columns, *forward.values}
        unmet = [key for key, each in schema.inputs.items() if each.default is None and key not in given]
        if unmet := [key for key in unmet if model.quantity(key) != "depth" and not _from_the_site(model, key)]:
            raise InputError(
                f"{name} needs {listed(unmet)}, but an inversion gives a recipe only porosity, clay, water saturation "
                f"and depth. Add --set {unmet[0]}=VALUE, or choose another recipe."
            )
        return forward

    @property
    def columns(self) -> dict[str, str]:
        """The property that each of the recipe's inputs takes."""
        inputs = {name: (name, entry.quantity) for name, entry in self.model.schema.inputs.items()}
        pairs = ((name, each) for name, words in inputs.items() for each in PROPERTIES if each in words)
        return {name: each for name, each in pairs if name not in self.values}

    def elastic(self, properties: Array, depth: Array, well: Well | None) -> Array:
        """Rows of `ELASTIC`, for rocks at these depths below sea level at the site of a well."""
        with checks.quietly():
            table = _table(properties, depth, well)
            samples = read_samples(self.model, table, values=self.values, columns=self.columns)
            columns = in_blocks(predict, self.model, samples).columns
        return np.column_stack([columns[f"{name}_model"] for name in ELASTIC])

    def fitted(self, wells: Sequence[Logs]) -> Forward:
        """The recipe calibrated on the wells, unless it is calibrated already or has nothing to fit."""
        schema = self.model.schema
        free = [name for name, each in schema.parameters.items() if each.range and name not in self.values]
        if not wells or not free or schema.calibration is not None or not schema.measured.keys() & set(ELASTIC):
            return self
        parts = [logs.take(logs.thinned(_FITTED_ROWS // len(wells) + 1)) for logs in wells]
        tables = [_table(logs.properties, logs.depth, logs.well, logs.elastic) for logs in parts]
        unread = {name: "" for name in schema.inputs if name in ELASTIC}
        with checks.quietly():
            options = Options(self.values, self.columns | unread, {})
            found = fit(self.model, tables, options, starts=1, folds=0, correction=False)
        # Only the values are wanted: the fit's own bands would cost time, and are not used.
        pairs = zip(found.objective.variables, found.values, strict=True)
        return self._replace(values={each.name: float(value) for each, value in pairs} | dict(self.values))


def fluids_of(wells: Sequence[Logs]) -> dict[str, float]:
    """The usual moduli and densities of the brine and the hydrocarbon in the wells' calibration rows."""
    fluids = {}
    for name in (name for name in supply.FLUIDS if name.startswith(("brine", "hydrocarbon"))):
        found = [(supply.supplied(logs.well, name), np.isin(logs.well.depth, logs.along)) for logs in wells]
        values = np.concatenate([[], *(curve.values[rows] for curve, rows in found if curve is not None)])
        if np.isfinite(values).any():
            fluids[name] = float(np.nanmedian(values))
    return fluids


def _from_the_site(model: Model, name: str) -> bool:
    return model.schema.inputs[name].well in (*supply.PATH, *supply.CONDITIONS, *supply.FLUIDS)


def _table(properties: Array, depth: Array, well: Well | None, elastic: Array | None = None) -> pd.DataFrame:
    """The rocks as a vertical well at the same site."""
    import pandas as pd

    columns = dict(zip(PROPERTIES, properties.T, strict=True))
    columns |= {} if elastic is None else dict(zip(ELASTIC, elastic.T, strict=True))
    if not np.isnan(depth).all():
        columns["depth"] = columns["TVD"] = depth + (well.assumed.air_gap if well else 0)
    table = pd.DataFrame(columns)
    table.attrs = {"source": well.name if well else "The prior", "units": _UNITS | {"TVD": "m"}, "index": "depth"}
    return read_well(table, site=well.site if well else None).table
