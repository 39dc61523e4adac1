"""One well: its site, its path and its rock, each worked out once, and the steps that have added to it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mudrock import checks
from mudrock.checks import Array, Mask
from mudrock.errors import InputError, suggestion
from mudrock.io.columns.catalogue import QUANTITIES
from mudrock.io.columns.finding import source_of
from mudrock.io.columns.numbers import read_numbers
from mudrock.io.columns.reader import Columns
from mudrock.io.columns.units import parse
from mudrock.io.wells.datum import datum_in_header
from mudrock.logs.petrophysics.curves import first_known
from mudrock.logs.pressure.stresses import overburden
from mudrock.logs.site import geotherm, hydrostatic_pressure
from mudrock.notes import Notes
from mudrock.version import __version__
from mudrock.wells import flags, naming, rock
from mudrock.wells.record import Record, Stage, Step, record_of
from mudrock.wells.rock import Settled
from mudrock.wells.site import Assumed, Fluids, Site, assumed, datum_note, fluids_at, stated, usual_air_gap
from mudrock.wells.trajectory import FROM_SEA_LEVEL, Logged, Trajectory, trajectory

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

    from mudrock.io.wells.checkshots import Checkshots
    from mudrock.io.wells.surveys import Survey

Datum = Literal["measured", "vertical", "subsea"]
_ATMOSPHERE = 0.1  # MPa
_FEWEST_ROWS, _WIDEST_STEP = (
    10,
    5.0,
)  # A table with depths is a log if it has this many rows, this many m apart or less.
_MEASURED, _VERTICAL = QUANTITIES["measured_depth"], QUANTITIES["true_vertical_depth"]
_ALIASES = {"porosity": rock.TOTAL_FIRST, "pore_pressure": ("pore_pressure", "pressure")}
_QUANTITIES = {"gas_share": "fraction"}


class Well:
    """A well's logs, with its site, its path and the rock that the steps so far have settled. Get one from `read_well`.

    A step takes a well and returns a new one that knows more. Arrays have a value for each row, in mudrock's units.

    Attributes
    ----------
    notes
        What was assumed, in sentences. `notes.warnings` are those that put a result in doubt.
    """

    def __init__(
        self,
        table: pd.DataFrame,
        record: Record | None = None,
        *,
        fixed: Mapping[str, float] | None = None,
        result: Any = None,
    ) -> None:
        # `fixed` are curves that a run holds at one value, and `result` is what draws the last step.
        self.notes = Notes(table.attrs.get("notes", ()))
        self._record = record_of(table, self.notes) if record is None else record
        # The logs as they were read, then every step's columns under the names that the commands write.
        self.table = flags.with_statuses_spelt(table, self._record)
        self._fixed, self._result = dict(fixed or {}), result
        self._curves: dict[str, Array] = {}
        self._rocks: dict[str, Settled] = {}

    def __len__(self) -> int:
        return len(self.table)

    def __repr__(self) -> str:
        steps = f", after {', '.join(step.name for step in self.steps)}" if self.steps else ""
        return f"<Well {self.name}: {len(self):,} rows{steps}>"

    def __getstate__(self) -> dict[str, Any]:
        return {"table": self.table, "record": self._record, "notes": self.notes}

    def __setstate__(self, state: dict[str, Any]) -> None:
        Well.__init__(self, state["table"], state["record"])
        self.notes = state["notes"]

    @property
    def name(self) -> str:
        """The name of its file."""
        return Path(source_of(self.table)).name

    @property
    def steps(self) -> tuple[Step, ...]:
        """What has been run on it, in order."""
        return self._record.steps

    @property
    def record(self) -> str:
        """How the well was made, as JSON. Files keep it, and so does `table.attrs["record"]`."""
        return replace(self._record, site=self.site).text()

    @property
    def survey(self) -> Survey | None:
        """The stations of its survey, if it was given one."""
        return self._record.survey

    @property
    def checkshots(self) -> Checkshots | None:
        """Its checkshots, if it was given any."""
        return self._record.checkshots

    @property
    def columns(self) -> dict[str, str]:
        """The column that the user chose for each name."""
        return dict(self._record.columns)

    @property
    def units(self) -> dict[str, str]:
        """The unit that the user gave for each name."""
        return dict(self._record.units)

    # The site and the path

    @cached_property
    def site(self) -> Site:
        """What is known of the place: as it was given, else as the file recorded it, else as the header states it."""
        given = stated(self._record.site)
        if {"air_gap", "water_depth"} <= given.keys() or "las_header" not in self.table.attrs:
            return self._record.site
        air_gap, water_depth, remark = datum_in_header(self.table, self.depth_unit)
        self.notes.add(remark)
        facts: dict[str, Any] = {"air_gap": air_gap, "water_depth": water_depth} | given
        if None not in (facts["air_gap"], facts["water_depth"]) and facts["air_gap"] + facts["water_depth"] < 0:
            return self._record.site  # The user's word is not of the header's datum.
        return Site(**facts)

    @cached_property
    def assumed(self) -> Assumed:
        """The site, with a default for whatever it leaves out."""
        return assumed(self.site, self.trajectory.air_gap)

    @cached_property
    def depth_unit(self) -> str:
        """The unit in which the well's users give a depth: ft or m."""
        found = self.reader.take("depth", _MEASURED, _MEASURED.mnemonics, lenient=True)
        return "ft" if found and parse(found.unit or "m", "depth").name in ("ft", "usft") else "m"

    @cached_property
    def trajectory(self) -> Trajectory:
        """The path of the hole, with what was assumed of it."""
        depths, headings = [], []
        for subsea in (False, True):
            names = [name for name in _VERTICAL.mnemonics if bool(FROM_SEA_LEVEL.search(name)) == subsea]
            found = None if "tvd" in self._fixed else self.reader.take("tvd", _VERTICAL, names, lenient=True)
            if found and bool(FROM_SEA_LEVEL.search(found.column)) != subsea:
                found = None
            fixed = np.nan if subsea else self._fixed.get("tvd", np.nan)
            depths.append(found.values if found else np.full(len(self), fixed))
            headings.append(found.column if found else "tvd")
        angles = self.curve("inclination"), self.curve("azimuth")
        logged = Logged(self.curve("depth"), depths[0], depths[1], *angles, (headings[0], headings[1]))
        return trajectory(logged, self.survey, self.site.air_gap, usual_air_gap(self.site), self._record.tie)

    @property
    def depth(self) -> Array:
        """Measured depth along the hole, in m."""
        return self.trajectory.depth

    @property
    def vertical_depth(self) -> Array:
        """True vertical depth below the depth datum, in m."""
        return self.trajectory.vertical

    @property
    def subsea_depth(self) -> Array:
        """True vertical depth below sea level, in m."""
        return self.vertical_depth - self.assumed.air_gap

    @property
    def burial(self) -> Array:
        """Depth below the sea floor or the ground, in m. It is negative above them."""
        return self.vertical_depth - self.assumed.floor

    @property
    def inclination(self) -> Array:
        """The hole's angle from vertical, in degrees."""
        return self.trajectory.inclination

    @cached_property
    def temperature(self) -> Array:
        """In °C: a curve of temperature where there is one, and else the site's geotherm."""
        by_depth = geotherm(self.burial, self.assumed.surface_temperature, self.assumed.gradient)
        return first_known(self.curve("temperature"), by_depth)

    @cached_property
    def hydrostatic(self) -> Array:
        """The pressure in MPa of water that stands up to sea level or, on land, to the ground."""
        site, depth = self.assumed, np.clip(self.vertical_depth, -5000, 15000)
        return hydrostatic_pressure(depth, site.air_gap, site.water_depth, site.water_density)

    @property
    def pore_pressure(self) -> Array:
        """In MPa: as `pressure` settled it, else as a curve gives it, else hydrostatic under the atmosphere."""
        return first_known(self.rock("pore_pressure").values, self.hydrostatic + _ATMOSPHERE)

    @cached_property
    def effective_stress(self) -> Array:
        """In MPa: as `pressure` settled it, else as a curve gives it, else the overburden less the pore pressure.

        Where no step or curve gives the overburden, it is the weight of the sea and of the logged or a usual rock.
        """
        known, load = self.rock("effective_pressure").values, self.rock("overburden").values
        if (np.isnan(known) & np.isnan(load)).any() and not np.isnan(self.vertical_depth).all():
            site, depth = self.assumed, np.clip(self.vertical_depth, -5000, 15000)
            logs = (self.curve("density"), self.curve("vp")) if self.is_log else ()
            with checks.collect_faults():
                load = first_known(load, _ATMOSPHERE + overburden(depth, site.air_gap, site.water_depth, *logs))
        return first_known(known, np.maximum(load - self.pore_pressure, 0))

    @cached_property
    def fluids(self) -> Fluids:
        """The site's `brine`, `oil` and `gas` at each row's temperature and pore pressure."""
        return fluids_at(self.assumed, self.temperature, self.pore_pressure)

    @property
    def site_notes(self) -> Notes:
        """What was assumed of the path and the datum, for a step that depends on them."""
        notes = Notes(self.trajectory.notes)
        notes.add(datum_note(self.site, self.assumed))
        return notes

    @cached_property
    def is_log(self) -> bool:
        """Whether the rows are readings of rock in place, and not plugs that were taken from known depths."""
        depth = np.unique(self.depth[~np.isnan(self.depth)])
        close = depth.size >= _FEWEST_ROWS and np.median(np.diff(depth)) <= _WIDEST_STEP
        return bool(depth.size and (close or "index" in self.table.attrs or stated(self.site)))

    def to_vertical(self, depths: ArrayLike, datum: Datum = "measured") -> Array:
        """Vertical depths below the datum, from depths in m that are "measured", "vertical" or "subsea"."""
        depths = checks.finite("depths", depths)
        if checks.choice("datum", datum, ("measured", "vertical", "subsea")) == "measured":
            return self.trajectory.vertical_at(depths)
        return depths + (self.assumed.air_gap if datum == "subsea" else 0)

    def to_measured(self, depths: ArrayLike, datum: Datum = "vertical") -> Array:
        """The depths along the hole at which it first reaches these. NaN for one that it never reaches."""
        if datum == "measured":
            return checks.finite("depths", depths)
        return self.trajectory.measured_at(self.to_vertical(depths, datum))

    # The logs and the rock

    @cached_property
    def reader(self) -> Columns:
        """The reader of its own logs, which does not see what the steps have added unless the user chose that."""
        names = naming.without(self._record, {step.stage for step in self.steps})
        names = {old: new for old, new in names.items() if new or old not in self._record.columns.values()}
        kept = {old for old in self._record.columns.values() if old in self.table.columns and old not in names}
        names = {old: new for old, new in names.items() if new not in kept}
        return Columns(naming.with_names(self.table, names), self._record.columns, self._record.units)

    def curve(self, name: str) -> Array:
        """A curve as it was logged, such as "vp", "gamma_ray" or "density". It is NaN if the well lacks it."""
        if name not in self._curves:
            values, vp = np.full(len(self), self._fixed.get(name, np.nan)), self.curve("vp") if name == "vs" else None
            short = "pressure" if name == "pore_pressure" and "pressure" in self.reader.chosen else name
            if name not in self._fixed:
                found = self.reader.read(short, _QUANTITIES.get(name), _ALIASES.get(name, ()), vp, lenient=True)
                values = values if found is None else found if vp is None else np.where(found >= vp, np.nan, found)
            if short in self.reader.found:
                self.reader.found[name] = self.reader.found[short]
            self._curves[name] = values
        return self._curves[name].copy()

    def rock(self, name: str) -> Settled:
        """A quantity of the rock in place, with its band: as the steps so far have settled it, and else as logged.

        `vp` and `vs` are vertical, `vp_along_hole` and `vs_along_hole` are as a sonic reads them, and `porosity` is
        total. The others are `density`, `clay`, `carbonate`, `toc`, `kerogen`, `water_saturation`, `gas_share`,
        `epsilon`, `gamma`, `delta`, `pore_pressure`, `effective_pressure` and `overburden`.
        """
        if name not in rock.ROCK_NAMES:
            raise InputError(f"A well's rock has no {name!r}. {suggestion(name, rock.ROCK_NAMES)}".rstrip())
        if name not in self._rocks:
            self._rocks[name] = rock.settled(self, name)
        return self._rocks[name]

    def modelled(self, name: str) -> Settled:
        """The same, as the newest step modelled it. After `fluid-substitution`, that is the rock with its new fluid."""
        return rock.modelled(self, name)

    def output(self, step: Step, name: str) -> Array | None:
        """One of a step's columns, by the name that the step gave it."""
        return read_numbers(self.table, step.columns[name]).values if name in step.columns else None

    @cached_property
    def flags(self) -> dict[str, Mask]:
        """The rows that earlier steps have flagged, by cause."""
        return flags.flags_of(self.table, self._record)

    @cached_property
    def distinct(self) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """The first of each set of rows that repeat one another, and each row's place among those."""
        everyone, depth = np.arange(len(self)), self.curve("depth")
        if np.isnan(depth).all() or np.unique(depth).size == depth.size:
            return everyone, everyone
        from pandas.util import hash_pandas_object

        numbers = self.reader.table.select_dtypes("number")
        # A column that numbers the rows would make each of them unlike any other.
        counters = [numbers.iloc[:, i].nunique() == len(self) for i in range(numbers.shape[1])]
        keys = hash_pandas_object(numbers.loc[:, np.logical_not(counters)].assign(_=depth), index=False).to_numpy()
        _, first, inverse = np.unique(np.where(np.isnan(depth), everyone.astype(keys.dtype), keys), True, True)
        return np.sort(first), np.searchsorted(np.sort(first), first[inverse])

    # Steps

    def before(self, stage: Stage | None) -> Well:
        """The well as a step of this stage sees it: without the results of that stage's earlier runs."""
        if stage is None or all(step.stage != stage for step in self.steps):
            return self
        names = naming.without(self._record, [stage])
        names = {old: new for old, new in names.items() if old not in self._record.columns.values()}
        names = {old: new for old, new in names.items() if new is None or new in names or new not in self.table}
        record = self._record.renamed(names)
        record = replace(record, steps=tuple(step for step in record.steps if step.stage != stage))
        return Well(naming.with_names(self.table, names), record, fixed=self._fixed)

    def amended(self, *, fixed: Mapping[str, float] | None = None, **changes: Any) -> Well:
        """The same well with these fields of its record changed, and with curves held at `fixed` values."""
        other = Well(self.table.copy(deep=False), replace(self._record, **changes), fixed=fixed, result=self._result)
        other.notes.absorb(self.notes)
        other.table.attrs["record"] = other.record
        return other

    def with_step(
        self,
        name: str,
        columns: Mapping[str, Any],
        *,
        status: pd.Categorical,
        units: Mapping[str, str] | None = None,
        descriptions: Mapping[str, str] | None = None,
        stage: Stage | None = None,
        settings: Mapping[str, Any] | None = None,
        notes: Sequence[str] = (),
        rows: Mask | NDArray[np.intp] | None = None,
        result: Any = None,
    ) -> Well:
        """A new well with a step's columns and their `status`, in which the earlier steps' flags are kept.

        `rows` are those to keep; the columns hold either all the rows or just those. `result` has the methods `plot`
        and `report`, which the new well's then call.
        """
        import pandas as pd

        kept = np.arange(len(self)) if rows is None else np.arange(len(self))[rows]
        earlier = {cause: marked[kept] for cause, marked in self.before(stage).flags.items()}
        columns = {key: v if len(v) == len(kept) else v[kept] for key, v in {**columns, "status": status}.items()}
        own = [str(cause) for cause in columns["status"].categories if cause != flags.OK and cause not in earlier]
        columns["status"] = flags.carried(columns["status"], earlier)
        renamed = naming.new_names(self.table.columns, columns)
        table = naming.with_names(self.table if rows is None else self.table.iloc[kept], renamed)
        frame = pd.concat([table, pd.DataFrame(columns, index=table.index, copy=False)], axis=1)

        step = Step(name, stage, __version__, dict(settings or {}), {key: key for key in columns}, own)
        record = self._record.renamed(renamed)
        outputs = {column for each in self.steps for column in each.columns.values()}
        choices = {key: column for key, column in record.columns.items() if column not in outputs}
        record = replace(record, steps=(*record.steps, step), columns=choices, tie=self._tie(kept), site=self.site)
        said = Notes(notes)
        said.absorb(self.notes)
        said.add(*naming.renaming_notes(renamed))
        frame.attrs = {
            **table.attrs,
            "units": table.attrs.get("units", {}) | {key: unit for key, unit in (units or {}).items() if unit},
            "descriptions": table.attrs.get("descriptions", {})
            | {key: naming.description(key) for key in columns}
            | dict(descriptions or {}),
            "notes": list(said),
            "record": record.text(),
        }
        well = Well(frame, record, result=result)
        well.notes.absorb(said)
        return well

    def _tie(self, kept: NDArray[np.intp]) -> tuple[float, float] | None:
        """The vertical depth of the first row that is kept, if the inclinations above it are being cut off."""
        if len(kept) == len(self) or self.trajectory.origin != "inclination" or np.isnan(self.depth[kept]).all():
            return self._record.tie
        top = kept[np.nanargmin(self.depth[kept])]
        return float(self.depth[top]), float(self.vertical_depth[top])

    # Results

    def to_frame(self, *, history: bool = False) -> pd.DataFrame:
        """The logs and the steps' results, with one curve for each quantity. Units and notes are in its `attrs`.

        With `history`, the curves that later steps replaced are kept too, as `NAME_input`, as the commands write them.
        """
        return self._written(history)[0].copy()

    def _written(self, history: bool) -> tuple[pd.DataFrame, Record]:
        """The table of `to_frame`, which shares the well's own arrays, and its record."""
        table, record = self.table.copy(deep=False), replace(self._record, site=self.site)
        if not history:
            table, record = naming.tidied(table, record)
        notes = [text for text in self.notes if history or not text.startswith("The input already has columns")]
        table.attrs |= {"record": record.text(), "notes": notes}
        return table, record

    def save(self, path: str | Path, *, history: bool = False, code_text: bool = False) -> None:
        """Write `to_frame` as LAS, Parquet, a workbook or text. All but text keep the record of how it was made.

        In LAS and text, the steps' results have nine significant digits. The logs themselves keep every digit.
        """
        from mudrock.io.tables.files import write_table

        table, record = self._written(history)
        # A step without a version was inferred from the columns' names, which could be the user's own.
        table.attrs["computed"] = [column for step in record.steps if step.version for column in step.columns.values()]
        write_table(table, path, code_text=code_text)

    def plot(self) -> Figure:
        """The rock against depth, with its bands and flags."""
        from mudrock.report.figures.drawing import logs_figure
        from mudrock.report.figures.well import well_logs

        return logs_figure(well_logs(self))

    def report(self, path: str | Path) -> None:
        """Write the HTML report of the last step or, for a well that was just read, of the well itself."""
        from mudrock.report.pages.well import well_page

        if self._result is None:
            well_page(self).write(path)
        else:
            self._result.report(path)
