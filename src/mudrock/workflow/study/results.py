"""What `study` returns, and the folder that it writes."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from mudrock.errors import InputError
from mudrock.io.output import refuse_overwrite, written_whole
from mudrock.io.seismic.gathers import write_gather
from mudrock.io.tables.files import write_table
from mudrock.notes import Notes
from mudrock.report.pages import study as pages
from mudrock.seismic.gathers import Gather
from mudrock.wells.well import Well
from mudrock.workflow.recipes import Recipe
from mudrock.workflow.results import shown
from mudrock.workflow.study import tables
from mudrock.workflow.study.chain import Outcome
from mudrock.workflow.study.plan import FILES, Plan, checksum, stem
from mudrock.workflow.study.stored import study_text

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

_TABLES = ("scenarios.csv", "nrms_by_angle.csv", "sensitivity.csv", "zones.csv")


def check_folder(plan: Plan, folder: Path) -> None:
    """Refuse a folder in which the results would replace an input. Call it before long work."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Name a folder for the results.")
    names = ["study.toml", "report.html", *_TABLES, *(f"{stem(well['name'])}.las" for well in plan.wells)]
    try:
        refuse_overwrite([folder / name for name in names] if folder.exists() else [], [plan.source, *plan.files()])
    except InputError as error:
        raise InputError(str(error).replace("another name for the output", "another folder for the results")) from None


class Study:
    """What `study` returns. Times are two-way ms, and an NRMS is a fraction.

    Attributes
    ----------
    answer, assumptions
        The sentences with which the report opens.
    scenarios
        A DataFrame with a row for each well and scenario: `time_shift` and `nrms` with their bands, and `p_detect`.
    nrms_by_angle, sensitivity, zones, steps, calibration
        DataFrames: the NRMS of each trace; the results with one input alone at each end of its band; the rock of each
        zone; each step, whether it `ran`, and what it did or lacked; and the shear log's errors in wells left out.
    wells
        Each `Well` that could be read, after the chain, by name.
    gathers
        By well and scenario, the "baseline", "monitor" and "difference", each with `time`, `angles` and `traces`.
    notes
        What was assumed. `notes.warnings` are those that put the result in doubt.
    """

    def __init__(
        self,
        plan: Plan,
        outcomes: Sequence[Outcome],
        fitted: Recipe | None,
        scores: Sequence[tuple[Any, ...]],
        checksums: Mapping[Path, str],
        notes: Notes,
    ) -> None:
        import pandas as pd

        self._plan, self._outcomes, self._fitted, self._checksums = plan, outcomes, fitted, checksums
        self._lapses = lapses = [lapse for outcome in outcomes for lapse in outcome.lapses]
        self.wells = {outcome.name: outcome.well for outcome in outcomes if outcome.well is not None}
        self.gathers = {(lapse.well, lapse.name): lapse.gathers() for lapse in lapses}
        self.scenarios = tables.scenario_table(lapses, plan.seismic["repeatability"])
        self.nrms_by_angle, self.sensitivity = tables.angle_table(lapses), tables.swing_table(lapses)
        steps = [(outcome.name, *step) for outcome in outcomes for step in outcome.steps]
        self.steps = pd.DataFrame(steps, columns=["well", "step", "ran", "remark"])
        self.calibration = pd.DataFrame(list(scores), columns=["well", "built_in", "left_out"])
        self.notes = Notes(notes)
        for outcome in outcomes:
            prefix = f"{outcome.name}: " if len(outcomes) > 1 else ""
            self.notes.warn(*(f"{prefix}{step} did not run. {why}" for step, ran, why in outcome.steps if not ran))
            for text in outcome.notes:
                whose = "The step `mudrock pressure` says: " if text in outcome.of_pressure else ""
                if not text.startswith("The input already has"):
                    (self.notes.warn if text in outcome.notes.warnings else self.notes.add)(prefix + whose + text)
        self.answer = pages.answer(lapses, plan.seismic["repeatability"])
        self.assumptions = _assumptions(plan, outcomes, notes)

    @cached_property
    def _rock(self) -> pd.DataFrame:
        return tables.rock_table(self.wells)

    @cached_property
    def zones(self) -> pd.DataFrame:
        """By well and zone: the vertical thickness that was logged, net to gross, and the rock's medians."""
        return tables.zone_table(self.wells, self._rock, self._lapses)

    def to_frame(self) -> pd.DataFrame:
        """The `scenarios`."""
        return self.scenarios.copy()

    def plot(self) -> Figure:
        """Each scenario's NRMS and time shift with their bands, against the surveys' repeatability."""
        from mudrock.report.figures.study import summary_figure

        if not self._lapses:
            raise InputError("No scenario has a result to plot. See the study's steps.")
        return summary_figure(self._lapses, self._plan.seismic["repeatability"])

    def report(self, path: str | Path) -> None:
        """Write the HTML report: the answer, each scenario's gathers, the field, and what was assumed."""
        page = pages.opening(list(self.wells), self.answer, self.assumptions)
        pages.add_scenarios(page, self._lapses, self._plan.seismic["repeatability"])
        pages.add_field(page, self.zones, self._rock, tables.template_table(), self.calibration)
        pages.add_steps(page, self.steps, self.notes)
        page.write(path)

    def save(self, path: str | Path) -> None:
        """Write a folder: `report.html`, the tables, each well's LAS and gathers, and `study.toml` to run it again.

        Logs that came from memory are kept in its `inputs`. Another `study.toml` there becomes `study_before.toml`.
        """
        folder = Path(path)
        check_folder(self._plan, folder)
        folder.mkdir(parents=True, exist_ok=True)
        frames = self.scenarios, self.nrms_by_angle, self.sensitivity, self.zones
        for name, frame in zip(_TABLES, frames, strict=True):
            write_table(frame, folder / name)
        for outcome in self._outcomes:
            if outcome.well is not None:
                table = tables.client_table(outcome.well, outcome.lapses)
                write_table(table, folder / f"{stem(outcome.name)}.las", code_text=True)
                self._save_gathers(outcome, outcome.well.record, folder)
        if self._fitted is not None and folder / "calibrated.toml" not in self._plan.files():
            self._fitted.save(folder / "calibrated.toml")
        plan = _with_files(self._plan, folder / "inputs")
        checksums = {file: digest for file in plan.files() if (digest := self._checksums.get(file) or checksum(file))}
        text, stored = study_text(plan, checksums, folder), folder / "study.toml"
        if stored.exists() and stored.read_bytes() != text.encode():
            stored.replace(folder / "study_before.toml")  # It may hold the user's edits.
        with written_whole(stored) as draft:
            draft.write_bytes(text.encode())
        self.report(folder / "report.html")

    def _save_gathers(self, outcome: Outcome, record: str, folder: Path) -> None:
        if outcome.baseline is None:
            return
        gathers: dict[str, tuple[Gather, str]] = {"baseline": (outcome.baseline, "the rock in place")}
        for lapse in outcome.lapses:
            for kind in ("monitor", "difference"):
                about = f"{lapse.change.replace('₂', '2')}, at {lapse.where}"
                gathers[f"{stem(lapse.name)}_{kind}"] = lapse.gathers()[kind], about
        for name, (gather, about) in gathers.items():
            file = folder / f"{stem(outcome.name)}_{name}.sgy"
            refuse_overwrite([file], self._plan.files())
            if find_spec("segyio"):
                remarks = [f"Synthetic gather of {outcome.name}, {name}: {about}.", f"Wavelet {outcome.wavelet}."]
                remarks.append("Angle in degrees: bytes 37-40. Positive is a rise in impedance.")
                write_gather(gather, file, remarks, json.loads(record))
            else:
                import pandas as pd

                frame = pd.DataFrame(
                    gather.traces.T, pd.Index(gather.time, name="time"), map("{:g}".format, gather.angles)
                )
                write_table(frame, file.with_suffix(".csv"))

    def __repr__(self) -> str:
        return "\n".join(self.answer)

    def _repr_html_(self) -> str:
        return shown(" ".join(self.answer), self.scenarios)


def _with_files(plan: Plan, folder: Path) -> Plan:
    """The same plan, with whatever came from memory written into this folder."""
    import pandas as pd

    def stored(name: str, key: str, given: Any) -> Any:
        if isinstance(given, list):
            return [stored(name, f"{key}{number}", each) for number, each in enumerate(given, 1)]
        if isinstance(given, Path):
            return given
        folder.mkdir(exist_ok=True)
        file = folder / f"{stem(name)}_{key}.parquet"
        if isinstance(given, Mapping):  # tops, each with a depth or with two
            rows = [(zone, *(ends if isinstance(ends, list | tuple) else [ends])) for zone, ends in given.items()]
            given = pd.DataFrame(rows).rename(columns={0: "zone", 1: "top", 2: "base"})
        if not isinstance(given, pd.DataFrame | Well):
            raise InputError(f"The {key} of {name} cannot be kept in a study's file. Give a path or a DataFrame.")
        write_table(given if isinstance(given, pd.DataFrame) else given.to_frame(history=True), file)
        return file

    entries = [{key: stored(w["name"], key, v) if key in FILES else v for key, v in w.items()} for w in plan.wells]
    return replace(plan, wells=entries)


def _assumptions(plan: Plan, outcomes: Sequence[Outcome], notes: Notes) -> list[str]:
    """The few things that a reader must know before trusting the answer."""
    done = [outcome for outcome in outcomes if outcome.lapses]
    wavelets = " or ".join(dict.fromkeys(pages.wavelet_text(outcome.wavelet) for outcome in done))
    said = [*notes.warnings]
    chosen, invented = [outcome.chosen for outcome in done if outcome.chosen], any(each.scenarios for each in done)
    if chosen or invented:
        zone = f"the zone ({chosen[0] if len(outcomes) == 1 else 'the best reservoir of a well'})" if chosen else ""
        both = " and ".join(filter(None, [zone, "the scenarios" if invented else ""]))
        said.append(f"mudrock chose {both}. To set your own, edit study.toml.")
    if done:
        angles = done[0].lapses[0].baseline.angles
        said.append(
            f"The surveys are taken to repeat to an NRMS of {plan.seismic['repeatability']:.0%}, on a stack of "
            f"{angles[0]:g}° to {angles[-1]:g}° with {wavelets}."
        )
    if any("patchiness" in lapse.swings for outcome in done for lapse in outcome.lapses):
        said.append("New fluids are finely mixed in the central result; the range allows for patches.")
    if any(lapse.values.get("pressure_change") for outcome in done for lapse in outcome.lapses):
        said.append("The response to pressure is that of sandstone cores, which may overstate it.")

    def among(count: int) -> str:
        return "" if len(outcomes) == 1 else f" in {count} of the {len(outcomes)} wells"

    for curve, words in {"vp": "sonic", "vs": "shear", "density": "density"}.items():
        if count := sum(_is_predicted(outcome, curve) for outcome in done):
            said.append(f"The zone's {words} log is predicted{among(count)}.")
    sites = [outcome.well.site for outcome in done if outcome.well is not None]
    if count := sum(None in (site.air_gap, site.water_depth) for site in sites):
        said.append(
            f"The air gap or the water depth is not known{among(count)}, so temperature and pressure are rough."
        )
    skipped = [(step, outcome.name) for outcome in outcomes for step, ran, _ in outcome.steps if not ran]
    if skipped:
        names = [step if len(outcomes) == 1 else f"{step} in {well}" for step, well in skipped]
        more = f" and {len(names) - 4} more" if len(names) > 4 else ""
        said.append(f"Steps that did not run: {', '.join(names[:4])}{more}.")
    return [*said, "The gathers are one-dimensional synthetics, and have not been compared with a real repeat survey."]


def _is_predicted(outcome: Outcome, curve: str) -> bool:
    """Whether the well lacks a curve in most of the rows that its scenarios change."""
    if (well := outcome.well) is None:
        return False
    zones = [(well.depth >= each.values["top"]) & (well.depth <= each.values["base"]) for each in outcome.lapses]
    return bool(np.isnan(well.curve(curve)[np.any(zones, axis=0)]).mean() > 0.5)
