"""One scenario in one well: `fluid-substitution` and `avo` for the central result, and then the draws."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from mudrock.checks import Mask
from mudrock.errors import InputError, listed
from mudrock.io.wells.intervals import select_rows
from mudrock.io.wells.tops import zones_in_metres
from mudrock.notes import Notes
from mudrock.seismic.layering import layered
from mudrock.seismic.repeats import TimeLapse, nrms, nrms_window, time_shift
from mudrock.wells.well import Well
from mudrock.workflow.avo import Avo, avo
from mudrock.workflow.recipes import Recipe
from mudrock.workflow.study.defaults import net
from mudrock.workflow.study.draws import Simulation, spread
from mudrock.workflow.study.plan import FLUIDS, Case
from mudrock.workflow.tables import run_table

_FEW = 0.1  # The share of a zone's rows that the recipe may flag without a warning.


def zone_rows(well: Well, place: Mapping[str, Any], notes: Notes | None = None) -> Mask:
    """The rows from the first to the last of a zone, or between a top and a base. A number is in m."""
    limits = {key: v if isinstance(v, str) else f"{v} m" for key, v in place.items() if key in ("top", "base")}
    try:
        rows = select_rows(well.table, **limits, zone=place.get("zone"), columns=well.columns, units=well.units)[0]
    except InputError as error:
        raise InputError(str(error).replace("Add --tops FILE", "Give the well its tops")) from None
    span = (well.depth >= np.nanmin(well.depth[rows])) & (well.depth <= np.nanmax(well.depth[rows]))
    if notes is not None and (others := np.count_nonzero(span & ~rows) / span.sum()) > _FEW:
        notes.warn(f"The zone {place['zone']} is in pieces. The rows between, {others:.0%} of all, are changed too.")
    return span


def place_text(well: Well, place: Mapping[str, Any], top: float, base: float) -> str:
    """The zone's depths, with its name or with that of the formation at its middle."""
    around = [zone.name for zone in zones_in_metres(well.table) if zone.top <= (top + base) / 2 < zone.base]
    name = listed(np.atleast_1d(place["zone"]).tolist()) if "zone" in place else "".join(around[-1:]).strip()
    return f"{top:,.0f} to {base:,.0f} m" + (f" ({name})" if name else "")


def keeps_fluid(values: Mapping[str, float]) -> bool:
    """Whether a scenario changes the pressure alone."""
    return "pressure_change" in values and FLUIDS.keys().isdisjoint(values)


def _fluids_text(shares: Mapping[str, float]) -> str:
    return listed([f"{shares[key]:.0%} {name}" for key, name in FLUIDS.items() if shares.get(key)] or ["brine"])


def _in_place(well: Well, rows: Mask) -> dict[str, float]:
    """The mean shares of oil and gas in the reservoir rock of these rows, by their keys in a scenario."""
    rows = rows & net(well) if (rows & net(well)).any() else rows
    hydrocarbon = np.nan_to_num(1 - well.rock("water_saturation").values[rows])
    gas = hydrocarbon * np.nan_to_num(well.rock("gas_share").values[rows])
    return {"new_oil": round(float(np.mean(hydrocarbon - gas)), 2), "new_gas": round(float(gas.mean()), 2)}


def change_text(values: Mapping[str, float], in_place: Mapping[str, float]) -> str:
    """What a scenario does, as the subject of a sentence."""
    patchy = values.get("patchy", 0)
    mixing = " in patches" if patchy == 1 else f" ({patchy:.0%} in patches)" if patchy else ""
    parts = [] if keeps_fluid(values) else [f"a change from {_fluids_text(in_place)} to {_fluids_text(values)}{mixing}"]
    if (rise := values.get("pressure_change", 0)) or not parts:
        parts.append(f"a {'fall' if rise < 0 else 'rise'} of {abs(rise):g} MPa in pore pressure")
    others = [f"{key} {value:g}" for key, value in values.items() if key not in (*FLUIDS, "patchy", "pressure_change")]
    return " with ".join(parts) + (f" ({', '.join(others)})" if others else "")


def time_lapse(baseline: Avo, case: Case, seismic: Mapping[str, Any], draws: int, seed: int, notes: Notes) -> TimeLapse:
    """The change that a scenario makes to a well's gather. `seismic` are the keywords that made the `baseline`."""
    well, before = baseline.well, baseline.log
    rows = zone_rows(well, case.place, notes)
    top, base = float(well.depth[rows].min()), float(well.depth[rows].max())
    inside = (before.measured_depth >= top) & (before.measured_depth <= base)
    if inside.sum() < 2:
        raise InputError(
            f"its zone, {top:,.0f} to {base:,.0f} m, has fewer than two rows of the elastic logs, which run from "
            f"{before.measured_depth[0]:,.0f} to {before.measured_depth[-1]:,.0f} m."
        )
    # The recipe gives tight rock the new pressure and not the new fluid.
    values = {**case.values, "fluid_top": top, "fluid_base": base} | (
        {"tight_porosity": 1} if keeps_fluid(case.values) else {}
    )
    run = run_table(Recipe.load("fluid-substitution")._model, well, values=values)
    monitor = avo(run.result(), model=True, **seismic)
    after, sampling = monitor.log, monitor._made.sampling
    if not np.array_equal(before.depth, after.depth):
        raise InputError("the substitution has no result at an end of the log. Check the status of those rows.")

    time, _, old = baseline.gather
    new = np.pad(monitor.gather.traces, ((0, 0), (0, max(len(time) - len(monitor.gather.time), 0))))[:, : len(time)]
    span = before.time[inside][[0, -1]]
    window = nrms_window(time, span[0], span[1], sampling.wavelet)
    central = np.array([time_shift(before.time, after.time), nrms(*(x[:, window].mean(axis=0) for x in (old, new)))])
    found = np.empty((0, 2)), dict[str, Any]()
    if draws:
        cuts = layered(before.material, before.depth, sampling.thickness).edges
        simulation = Simulation(run, (before, after), sampling._replace(time=time[window]), cuts)
        with Notes().collecting():  # A warning of one draw's rock says nothing of the well.
            found = spread(simulation, central, draws, seed)

    where = place_text(well, case.place, top, base)
    changed = np.abs(after.material.p_impedance / before.material.p_impedance - 1) > 1e-9
    if not changed.any():
        notes.warn(f"{case.name} changes nothing from {where}: the rock is shale or tight, or has that fluid already.")
    for cause, count in run.rows.take(np.flatnonzero(rows)).counts().items():
        if count > _FEW * rows.sum() and cause != "ok":
            notes.warn(f"{count / rows.sum():.0%} of the rows from {where} are flagged: {cause}.")
    if time[window][0] < before.time[0] or time[window][-1] > before.time[-1]:
        notes.warn(f"The logs end close to the zone from {where}. The reflections beyond are missing from its NRMS.")
    return TimeLapse(
        well=well.name,
        name=case.name,
        change=change_text(case.values, _in_place(well, rows)),
        where=where,
        values={"top": top, "base": base, **case.values},
        span=(float(span[0]), float(span[1])),
        logs=(before, after),
        baseline=baseline.gather,
        monitor=baseline.gather._replace(traces=new),
        time_shift=float(central[0]),
        nrms=float(central[1]),
        nrms_by_angle=nrms(old[:, window], new[:, window]),
        draws=found[0],
        swings=found[1],
    )
