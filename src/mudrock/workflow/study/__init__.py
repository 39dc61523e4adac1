"""A time-lapse study, from raw logs to whether a repeat survey would see a change.

`plan` reads its file and `stored` writes it. `chain` runs the steps on a well, `defaults` chooses what was not given,
and `scenarios` and `draws` find each change with its band. `tables` and `results` are what comes out.
"""

from __future__ import annotations

import sys
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from mudrock.checks import warn
from mudrock.errors import InputError, ModelWarning
from mudrock.kernels import threads
from mudrock.notes import Notes
from mudrock.wells.site import Site, stated
from mudrock.workflow.study.chain import Outcome, calibration, read, run_well
from mudrock.workflow.study.plan import Plan, checksum, plan_of, read_study, with_paths
from mudrock.workflow.study.results import Study, check_folder

_MANY = 4  # Fewer wells do not repay the start of further processes.
_MOST_WORKERS = 8


def study(
    source: Any,
    *,
    scenarios: Mapping[str, Mapping[str, Any]] | None = None,
    site: Site | None = None,
    repeatability: float | None = None,
    wavelet: str | Path | None = None,
    angles: str | Sequence[int] | None = None,
    draws: int | None = None,
    seed: int | None = None,
    output: str | Path | None = None,
    **of_each_well: Any,
) -> Study:
    """Predict the missing logs, pressure and anisotropy of wells, and whether a repeat survey would see a change.

    A step that cannot run is named in the result's `steps`, and the others go on. The keywords replace what a study's
    file says. Four or more wells run in parallel on Dask, where it is installed.

    Parameters
    ----------
    source
        A study's TOML file, or a dictionary of the same form; or a well as a path, a DataFrame or a `Well`, or a list.
    scenarios
        By name, as in `{"plume": {"zone": "Cook", "new_co2": [0.2, 0.5], "pressure_change": 7}}`. By default, a few
        that suit the best reservoir of each well.
    repeatability
        The NRMS of two surveys where nothing has changed, as a fraction. By default, 0.15.
    wavelet, angles
        As for `avo`. By default, a 25 Hz Ricker, and 0° to 30°.
    draws, seed
        The number of draws for the bands and `p_detect` (200; 0 for none), and their seed (0).
    output
        A folder in which to `save` the result. It is checked before the work begins.
    of_each_well
        The keywords of `read_well`; `points`, as for `pressure`; `seismic`, as for `avo`; and the reservoir, as a
        `zone`, or as a `top` and a `base` in m along the hole.
    """
    notes = Notes()
    if site is not None and not isinstance(site, Site):
        raise InputError("site is a mudrock.Site, as in site=mudrock.Site(air_gap=25, water_depth=110).")
    file = Path(source) if isinstance(source, str | Path) and Path(source).suffix.lower() == ".toml" else None
    if file is not None:
        content = read_study(file, notes)
    elif isinstance(source, Mapping):
        content = dict(source)
    else:
        content = {"wells": [{"logs": each} for each in (source if isinstance(source, list | tuple) else [source])]}
    content |= _given(scenarios=scenarios, draws=draws, seed=seed)
    seismic = _given(repeatability=repeatability, wavelet=wavelet, angles=angles)
    for key, more in {"site": stated(site) if site else {}, "seismic": seismic}.items():
        content |= {key: {**content.get(key, {}), **more}} if more else {}
    if shared := _given(**of_each_well):
        replaced = ("zone", "top", "base") if shared.keys() & {"zone", "top", "base"} else ()
        wells = ({key: v for key, v in well.items() if key not in replaced} for well in content.get("wells", ()))
        content["wells"] = [well | shared for well in wells]
    plan = plan_of(with_paths(content, Path()), file)
    if output is not None:
        check_folder(plan, Path(output))
    for text in notes.warnings:
        warn(text, ModelWarning)

    checksums = {path: digest for path in plan.files() if (digest := checksum(path))}
    outcomes = [read(entry, plan) for entry in plan.wells]
    if all(outcome.well is None for outcome in outcomes):
        raise InputError("\n".join(why for outcome in outcomes for _, _, why in outcome.steps))
    fitted, scores = calibration(outcomes, plan, notes)
    outcomes = _computed([partial(run_well, *pair, plan, fitted) for pair in zip(outcomes, plan.wells, strict=True)])
    result = Study(_as_run(plan, outcomes), outcomes, fitted, scores, checksums, notes)
    if output is not None:
        result.save(output)
    return result


def _given(**keywords: Any) -> dict[str, Any]:
    return {key: value for key, value in keywords.items() if value is not None}


def _computed(tasks: Sequence[Callable[[], Outcome]]) -> list[Outcome]:
    """On the user's own Dask scheduler if one is set, and else in processes: threads would mix the wells' warnings."""
    if len(tasks) < _MANY or not find_spec("dask"):
        return [task() for task in tasks]
    import dask
    import dask.system

    jobs = [dask.delayed(_alone, traverse=False)(_Task(task)) for task in tasks]
    if dask.config.get("scheduler", None) not in (None, "threads", "threading"):
        return list(dask.compute(*jobs))
    workers = dask.config.get("num_workers", None) or min(dask.system.CPU_COUNT, len(tasks), _MOST_WORKERS)
    # A process that is spawned, and not forked, would run the user's whole script again.
    if workers < 2 or sys.platform != "linux":
        return [task() for task in tasks]
    with dask.config.set({"multiprocessing.context": "fork"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "This process .* is multi-threaded", DeprecationWarning)
        return list(dask.compute(*jobs, scheduler="processes", num_workers=workers, chunksize=1))


class _Task:
    """A call that Dask does not look into."""

    def __init__(self, call: Callable[[], Outcome]) -> None:
        self.call = call


def _alone(task: _Task) -> Outcome:
    with threads.limit(1):
        return task.call()


def _as_run(plan: Plan, outcomes: Sequence[Outcome]) -> Plan:
    """The plan with what the study chose itself, so that its file says all."""
    scenarios: dict[str, Any] = dict(plan.scenarios)
    for name, values in (item for outcome in outcomes for item in outcome.scenarios.items()):
        wells = [outcome.name for outcome in outcomes if name in outcome.scenarios]
        others = any(outcome.scenarios and name not in outcome.scenarios for outcome in outcomes)
        scenarios[name] = {**values, "wells": wells} if others else values
    entries = [{**entry, **outcome.place} for entry, outcome in zip(plan.wells, outcomes, strict=True)]
    return replace(plan, wells=entries, scenarios=scenarios)
