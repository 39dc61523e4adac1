"""The steps of a study on one well, and the calibration that several wells share."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mudrock.errors import InputError
from mudrock.extras import missing_extra
from mudrock.notes import Notes
from mudrock.seismic.gathers import DEFAULT_FREQUENCY, Gather
from mudrock.seismic.repeats import TimeLapse
from mudrock.wells.reading import read_well
from mudrock.wells.site import site_of
from mudrock.wells.well import Well
from mudrock.workflow.avo import avo
from mudrock.workflow.pressure import pressure
from mudrock.workflow.recipes import Recipe
from mudrock.workflow.study.defaults import default_scenarios, reservoir
from mudrock.workflow.study.plan import Plan, cases_of
from mudrock.workflow.study.scenarios import place_text, time_lapse, zone_rows

_READING = ("tops", "survey", "checkshots", "join", "columns", "units", "sheet", "null", "decimal", "encoding")
_FEWEST_ROWS = 50  # of a shear log, for a well to take part in the calibration


@dataclass
class Outcome:
    """What became of one well. `steps` says of each whether it ran, and what it did or lacked.

    `place` and `scenarios` are those that the study chose itself, and `chosen` says why. `of_pressure` are the
    warnings that the pressure step gave.
    """

    name: str
    well: Well | None = None
    steps: list[tuple[str, bool, str]] = field(default_factory=list)
    notes: Notes = field(default_factory=Notes)
    baseline: Gather | None = None
    wavelet: str = ""
    lapses: list[TimeLapse] = field(default_factory=list)
    place: Mapping[str, float] = field(default_factory=dict)
    chosen: str = ""
    of_pressure: tuple[str, ...] = ()
    scenarios: Mapping[str, Mapping[str, float]] = field(default_factory=dict)

    @contextmanager
    def step(self, name: str) -> Iterator[list[str]]:
        """Yield a list for what the step did. An error in it is recorded, and stops no other step and no other well."""
        said: list[str] = []
        try:
            with self.notes.collecting():
                yield said
        except Exception as error:
            cause = missing_extra(error) if isinstance(error, ModuleNotFoundError) else None
            fault = "" if isinstance(error, InputError | OSError) else f"A fault in mudrock, {type(error).__name__}: "
            self.steps.append((name, False, cause or f"{fault}{error}"))
        else:
            self.steps += [(name, True, " ".join(said))] if said else []


def read(entry: Mapping[str, Any], plan: Plan) -> Outcome:
    """A well as the study's file gives it."""
    outcome = Outcome(entry["name"])
    with outcome.step("reading"):
        site = site_of({**plan.site, **entry.get("site", {})})
        well = read_well(entry["logs"], site=site, **{key: entry[key] for key in _READING if key in entry})
        if np.isnan(well.depth).all():
            raise InputError(f"{well.name} has no depth. Name its column, with --column depth=COLUMN.")
        outcome.well = well
    return outcome


def calibration(outcomes: list[Outcome], plan: Plan, notes: Notes) -> tuple[Recipe | None, list[tuple[Any, ...]]]:
    """`shear-log` fitted on the wells that have a shear log, if that is better on wells left out; and those scores."""
    wells = {each.name: each.well for each in outcomes if each.well is not None}
    if len(wells) < 2 or not plan.calibrate or "logs" in (*plan.recipes, *plan.skip):
        return None, []
    plain, errors = Recipe.load("shear-log"), dict[str, float]()
    for name, well in wells.items():
        with Outcome(name).step("logs"):  # The chain names a well's faults.
            error = np.abs(plain.run(well).table["vs_model"].to_numpy() / well.curve("vs") - 1)
            errors |= {name: float(np.nanmean(error))} if np.isfinite(error).sum() >= _FEWEST_ROWS else {}
    if not errors:
        notes.add("No well has a shear log on which to calibrate, so the built-in recipe predicts it.")
        return None, []
    tables = [wells[name].table.copy(deep=False) for name in errors]
    for table, name in zip(tables, errors, strict=True):
        table.attrs["source"] = name.replace("/", "_")
    try:
        with Notes().collecting():
            fitted = plain.fit(tables, starts=1, correction=False)
    except InputError as error:
        notes.warn(f"The shear log could not be calibrated, so the built-in recipe predicts it. {error}")
        return None, []
    if len(errors) > 1:
        held_out, how = fitted.wells["held_out"].tolist(), "each well left out in turn"
    else:
        held_out = [fitted.errors["held_out"].iloc[0] / np.nanmean(wells[next(iter(errors))].curve("vs"))]
        how = "blocks of that well left out, which flatters it"
    new, old = np.mean(held_out), np.mean(list(errors.values()))
    notes.add(
        f"The shear log was calibrated on {len(errors)} of {len(wells)} wells. Its mean error is {new:.1%} with {how}, "
        f"against {old:.1%} for the built-in recipe, so the {'calibrated' if new < old else 'built-in'} one is used."
    )
    scores = [(name, error, own) for (name, error), own in zip(errors.items(), held_out, strict=True)]
    return fitted if new < old else None, scores


def run_well(outcome: Outcome, entry: Mapping[str, Any], plan: Plan, fitted: Recipe | None) -> Outcome:
    """The chain and the scenarios, each as far as the well's curves allow."""
    if outcome.well is None:
        return outcome
    well = outcome.well = _settled(outcome, outcome.well, entry, plan, fitted)
    seismic = {key: value for key, value in plan.seismic.items() if key != "repeatability"}
    if "seismic" in entry:
        with outcome.step("tie") as said:
            tied = avo(well, seismic=entry["seismic"], wavelet=seismic.get("wavelet"))
            seismic.setdefault("wavelet", tied._settings["wavelet"])
            match = next(iter(tied.ties.values())).plain
            said.append(f"It correlates {match.correlation:.2f} with the real gather, {match.shift:+g} ms later.")
    outcome.wavelet = str(seismic.setdefault("wavelet", f"ricker:{DEFAULT_FREQUENCY}"))
    baseline = None
    with outcome.step("gathers") as said:
        baseline = avo(well, **seismic)
        outcome.baseline = baseline.gather
        outcome.notes.absorb(baseline.notes)
        said += [f"{next(iter(baseline.gathers)).capitalize()}.", *baseline._said[2:4]]
    if baseline is None:
        return outcome

    cases = [case for case in cases_of(plan.scenarios) if not case.wells or outcome.name in case.wells]
    place = {key: entry[key] for key in ("zone", "top", "base") if key in entry}
    if not plan.scenarios or not all(case.place for case in cases):
        with outcome.step("reservoir") as said:
            if not place:
                place, why = reservoir(well, np.isin(well.depth, baseline.log.measured_depth))
                outcome.place, outcome.chosen = place, why
                said.append(f"No zone was given, so {place_text(well, {}, *place.values())} was chosen: {why}.")
            if not plan.scenarios:
                outcome.scenarios = default_scenarios(well, zone_rows(well, place))
                cases = cases_of(outcome.scenarios)
    for case in (case._replace(place=case.place or place) for case in cases if case.place or place):
        with outcome.step(f"scenario {case.name}"):
            lapse = time_lapse(baseline, case, seismic, plan.draws, plan.seed, outcome.notes)
            outcome.lapses.append(lapse._replace(well=outcome.name))
    return outcome


def _settled(outcome: Outcome, well: Well, entry: Mapping[str, Any], plan: Plan, fitted: Recipe | None) -> Well:
    """The well after the steps that settle its rock. Those that its file has been through already are kept."""

    def logs(well: Well) -> tuple[Well, str]:
        if not _lacks_sonic(well, entry, plan):
            name, recipe = "shear-log", fitted
        else:
            name, recipe = "elastic-logs", None
        well = (recipe or Recipe.load(plan.recipes.get("logs", name))).run(well)
        if np.isnan(well.rock("vp").values).all():
            raise InputError("The well has no sonic, and none of the curves from which elastic-logs predicts one.")
        said = [f"By {well.steps[-1].name}{', calibrated' if recipe else ''}."]
        for curve, words in {"vp": "sonic", "vs": "shear", "density": "density"}.items():
            known = np.isfinite(well.rock(curve).values)
            if (share := (known & np.isnan(well.curve(curve))).sum() / max(known.sum(), 1)) >= 0.005:
                said.append(f"The {words} log is predicted in {share:.0%} of the rows.")
        return well, " ".join(said)

    def pressures(well: Well) -> tuple[Well, str]:
        try:
            found = pressure(well, points=entry.get("points"), normal=entry.get("normal"))
        except InputError as error:
            raise InputError(f"{error} Without it, the pore pressure is hydrostatic, or that of a curve.") from None
        outcome.of_pressure = tuple(found.notes.warnings)
        return found.well, found.trend

    def anisotropy(well: Well) -> tuple[Well, str]:
        well = Recipe.load(plan.recipes.get("anisotropy", "shale")).run(well)
        return well, f"By {well.steps[-1].name}."

    earlier: dict[Any, str] = {step.stage: step.name for step in well.steps}
    asked = {*plan.recipes, *(["pressure"] if entry.keys() & {"points", "normal"} else [])}
    for stage, run in (("logs", logs), ("pressure", pressures), ("anisotropy", anisotropy)):
        with outcome.step(stage) as said:
            if stage in plan.skip:
                raise InputError("The study lists it under skip.")
            if stage in earlier and stage not in asked:
                said.append(f"The file holds the results of {earlier[stage]}, which are kept.")
                continue
            well, remark = run(well)
            said.append(remark)
            earlier = {}  # What follows must start from these new results.
    outcome.notes.absorb(well.notes)
    outcome.notes.absorb(well.site_notes)
    return well


def _lacks_sonic(well: Well, entry: Mapping[str, Any], plan: Plan) -> bool:
    """Whether the well has no sonic, or lacks it in most of a zone that is to be studied."""
    absent = np.isnan(well.curve("vp"))
    for place in (entry, *(case.place for case in cases_of(plan.scenarios))):
        with suppress(InputError):  # The scenario names a zone that the well lacks.
            if place.keys() & {"zone", "top"} and absent[zone_rows(well, place)].mean() > 0.5:
                return True
    return bool(absent.all())
