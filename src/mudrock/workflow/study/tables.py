"""The tables of a study: its results, the statistics of its zones, the template, and a well's curves for a client."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from mudrock.io.columns.finding import find_depth
from mudrock.io.wells.tops import zones_in_metres
from mudrock.notes import Notes
from mudrock.seismic.repeats import TimeLapse
from mudrock.version import __version__
from mudrock.wells.record import Step, record_of
from mudrock.wells.well import Well
from mudrock.workflow.recipes import Recipe
from mudrock.workflow.study.defaults import net, row_thickness

if TYPE_CHECKING:
    import pandas as pd

# The curves of a well's LAS: the quantity of the rock, its name, its unit and its description.
_CURVES = (
    ("vp", "vp_model", "km/s", "Vertical P velocity"),
    ("vs", "vs_model", "km/s", "Vertical S velocity"),
    ("density", "density_model", "g/cm3", "Density"),
    ("epsilon", "epsilon_model", "", "Thomsen's epsilon"),
    ("gamma", "gamma_model", "", "Thomsen's gamma"),
    ("delta", "delta_model", "", "Thomsen's delta"),
    ("clay", "clay", "v/v", "Clay, as a share of the minerals"),
    ("carbonate", "carbonate", "v/v", "Carbonate, as a share of the minerals"),
    ("porosity", "porosity", "v/v", "Total porosity"),
    ("water_saturation", "water_saturation", "v/v", "Water saturation"),
    ("gas_share", "gas_share", "v/v", "Gas, as a share of the hydrocarbon"),
    ("pore_pressure", "pore_pressure", "MPa", "Pore pressure"),
    ("overburden", "overburden", "MPa", "Vertical stress"),
)
_BANDED = ("vp", "vs", "density", "epsilon", "gamma", "delta", "pore_pressure")


def scenario_table(lapses: Sequence[TimeLapse], repeatability: float) -> pd.DataFrame:
    """A row for each well and scenario."""
    import pandas as pd

    results = [f"{name}{end}" for name in ("time_shift", "nrms") for end in ("", "_p10", "_p90")]
    given = list(dict.fromkeys(key for each in lapses for key in each.values if key not in ("top", "base")))
    rows = [
        {
            "well": each.well,
            "scenario": each.name,
            **dict(zip(results, each.with_bands().ravel(), strict=True)),
            "p_detect": each.p_detect(repeatability),
            "depends_most_on": next(iter(each.ranked()), ""),
            **each.values,
        }
        for each in lapses
    ]
    first = ["well", "scenario", "top", "base", *results, "p_detect", "depends_most_on"]
    return pd.DataFrame(rows, columns=[*first, *given])


def angle_table(lapses: Sequence[TimeLapse]) -> pd.DataFrame:
    """The NRMS of each trace."""
    import pandas as pd

    rows = [(x.well, x.name, *pair) for x in lapses for pair in zip(x.baseline.angles, x.nrms_by_angle, strict=True)]
    return pd.DataFrame(rows, columns=["well", "scenario", "angle", "nrms"])


def swing_table(lapses: Sequence[TimeLapse]) -> pd.DataFrame:
    """The results with one uncertain input alone at its 10th and 90th percentile, the most important first."""
    import pandas as pd

    rows = [(x.well, x.name, name, *x.swings[name].T.ravel()) for x in lapses for name in x.ranked()]
    ends = [f"{name}_at_{end}" for name in ("time_shift", "nrms") for end in ("p10", "p90")]
    return pd.DataFrame(rows, columns=["well", "scenario", "input", *ends])


def rock_table(wells: dict[str, Well]) -> pd.DataFrame:
    """The rock in place, with a row for each row of each well."""
    import pandas as pd

    names = ("porosity", "clay", "water_saturation", "vp", "vs", "density", "epsilon")
    parts = []
    for name, well in wells.items():
        rock: dict[str, Any] = {each: well.rock(each).values for each in names}
        rock |= {"p_impedance": rock["vp"] * rock["density"], "vp_vs": rock["vp"] / rock["vs"]}
        known = np.isfinite(rock["clay"] + rock["porosity"])
        rock = {"net_to_gross": np.where(known, net(well), np.nan), **rock}
        parts.append(pd.DataFrame({"well": name, "depth": well.depth, "thickness": row_thickness(well), **rock}))
    return pd.concat(parts, ignore_index=True)


def zone_table(wells: dict[str, Well], rock: pd.DataFrame, lapses: Sequence[TimeLapse]) -> pd.DataFrame:
    """For each well's zones, and those of its scenarios: the vertical thickness logged, net to gross, and medians."""
    import pandas as pd

    rows = []
    for name, well in wells.items():
        own = rock[rock["well"] == name]
        zones = [tuple(zone) for zone in zones_in_metres(well.table)] or [("whole log", -np.inf, np.inf)]
        studied = {(x.values["top"], x.values["base"] + 1e-6) for x in lapses if x.well == name}
        for zone, top, base in (*(("scenario zone", *ends) for ends in sorted(studied)), *zones):
            inside = own[(own["depth"] >= top) & (own["depth"] < base)]
            if len(inside) > 1:
                extent = {"top": inside["depth"].min(), "base": inside["depth"].max()}
                sums = {"thickness": inside["thickness"].sum(), "net_to_gross": inside["net_to_gross"].mean()}
                medians = inside.iloc[:, 4:].dropna(axis=1, how="all").median().to_dict()
                rows.append({"well": name, "zone": str(zone).strip(), **extent, **sums, **medians})
    return pd.DataFrame(rows, columns=["well", "zone", "top", "base", *rock.columns[2:]])


def template_table() -> pd.DataFrame:
    """The nodes of a template: sand with brine, sand with gas, and shale, at several porosities."""
    import pandas as pd

    recipe, parts = Recipe.load("xu-white"), []
    gas = {"hydrocarbon_bulk": 0.05, "hydrocarbon_density": 0.2}
    for name, clay, water, most in (("brine sand", 0.1, 1, 0.35), ("gas sand", 0.1, 0.3, 0.35), ("shale", 0.8, 1, 0.2)):
        porosity = np.arange(0.05, most + 0.01, 0.05)
        sweeps = {"porosity": porosity, "clay": np.array([clay, 1])}
        grid = recipe.template(sweeps, values={"water_saturation": water, **gas}).grid.query(f"clay == {clay}")
        vp, vs, density = (grid[f"{each}_model"] for each in ("vp", "vs", "density"))
        nodes = {"porosity": grid["porosity"], "p_impedance": vp * density, "vp_vs": vp / vs}
        parts.append(pd.DataFrame({"rock": name, **nodes}))
    return pd.concat(parts)


def client_table(well: Well, lapses: Sequence[TimeLapse]) -> pd.DataFrame:
    """One curve for each quantity of the rock in place, the bands that have a width, and each scenario's logs."""
    whole = well.to_frame()
    depth = well.reader.found.get("depth") or find_depth(whole)
    table = whole[[depth]].copy()
    units, described = ({depth: whole.attrs.get(key, {}).get(depth, "")} for key in ("units", "descriptions"))
    units[depth] = units[depth] or well.depth_unit

    def add(name: str, values: Any, unit: str, description: str) -> None:
        if np.nan_to_num(values).any():
            table[name], units[name], described[name] = np.round(values, 5), unit, description

    if depth != "tvd":
        add("tvd", well.vertical_depth, "m", "True vertical depth below the datum")
    add("gamma_ray", well.curve("gamma_ray"), "gAPI", "Gamma ray, as logged")
    for quantity, name, unit, description in _CURVES:
        found = well.rock(quantity)
        add(name, found.values, unit, f"{description}, in place")
        if quantity in _BANDED and (found.p90 - found.p10 > 1e-3 * np.abs(found.values)).any():
            add(f"{name}_p10", found.p10, unit, f"{description}, 10th percentile")
            add(f"{name}_p90", found.p90, unit, f"{description}, 90th percentile")
    in_place = set(table.columns)
    for number, lapse in enumerate(lapses, 1):
        label = re.sub(r"[^a-z0-9]+", "_", lapse.name.lower()).strip("_")[:32]
        label = label if label[:1].isalpha() and f"{label}_vp" not in table else f"scenario{number}"
        before, after = lapse.logs
        for quantity, _, unit, description in _CURVES[:3]:
            ratio = getattr(after.material, quantity) / getattr(before.material, quantity)
            values = well.rock(quantity).values * np.interp(well.depth, before.measured_depth, ratio, 1, 1)
            add(f"{label}_{quantity}", values, unit, f"{description}, in the scenario {lapse.name}")
    # In the record, the scenarios' curves are a step's own, so that no later command takes one for a logged curve.
    record, added = record_of(whole, Notes()), {name: name for name in table.columns if name not in in_place}
    step = Step("study", "scenario", __version__, {each.name: each.values for each in lapses}, added, [])
    record = replace(record, steps=(*record.steps, step)) if added else record
    if "status" in whole:
        table["status"], described["status"] = whole["status"], "ok, or what is wrong with the row"
    table.attrs = {**whole.attrs, "units": units, "descriptions": described, "record": record.text()}
    return table
