"""Fit the default law of a change of pressure, and score it through the recipe `fluid-substitution`.

    MUDROCK_TEST_DATA=FOLDER python benchmarks/stress.py

The law is fitted on one table of brine-saturated sandstones and scored on the other. Each plug starts from its
velocities at 40 MPa, and the score is the error of its Vp at 20 MPa, in per cent of Vp. The fit to both tables, with
equal weight, gives the defaults in models/soft_pores/pressure.py. Last, fracture pressure is scored on leak-off tests.
"""

import os
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

import mudrock as mr
from mudrock.inversion.rows.ranges import P90
from mudrock.logs.site import GRAVITY
from mudrock.models.soft_pores.pressure import SOFT_COMPLIANCE

START, END = 40, 20  # MPa
UNITS = {"vp": "km/s", "vs": "km/s", "density": "g/cm3", "porosity": "v/v", "clay": "v/v"}
RECIPE = mr.Recipe.load("fluid-substitution")
FACTORS = np.geomspace(0.05, 10, 60)


def tables():
    """Each table, with a row a plug and pressure: its logs at 40 MPa, and `new_vp` and `new_vs` at `pressure`."""
    folder = Path(os.environ["MUDROCK_TEST_DATA"]) / "lab"
    shaly, with_q = (
        pd.read_csv(folder / name).rename(columns=lambda heading: heading.split(" (")[0].removeprefix("effective_"))
        for name in ("shaly_sandstones.csv", "sandstones_with_q.csv")
    )
    shaly["sample"] = shaly.groupby("pressure").cumcount()
    with_q["porosity"] /= 100
    with_q["clay"] /= 100 * (1 - with_q["porosity"])
    with_q["density"] = 2.65 * (1 - with_q["porosity"]) + 1.03 * with_q["porosity"]
    found = {}
    for name, table in (("shaly_sandstones", shaly), ("sandstones_with_q", with_q)):
        start = table.loc[table["pressure"] == START, ["sample", *UNITS]]
        others = table.loc[table["pressure"] != START, ["sample", "pressure", "vp", "vs"]]
        found[name] = others.rename(columns={"vp": "new_vp", "vs": "new_vs"}).merge(start)
    return found


def in_the_laboratory(table, sensitivity, closure):
    """The plugs at their new pressure. The confining pressure was changed, so the brine stays as it was."""
    clay = mr.Material.isotropic(21, 7, 2.6)
    quartz, share = mr.mineral("quartz"), table["clay"].to_numpy()
    return mr.change_pressure(
        mr.Material.from_velocities(table["vp"], table["vs"], table["density"]),
        mr.hill([mr.Part(quartz, 1 - share), mr.Part(clay, share)]),
        table["porosity"],
        [mr.Part(mr.brine(20, 5, 0.035), 1)],
        START,
        table["pressure"],
        grains=quartz,
        sensitivity=sensitivity,
        closure_pressure=closure,
    ).rock


def through_the_recipe(table, **values):
    """The run that a user would make. Its rise in pore pressure also stiffens the brine."""
    logs = table.filter([*UNITS, "factor"]).reset_index(drop=True)
    logs.attrs["units"] = UNITS
    values |= {"effective_pressure": START, "pressure_change": START - END}
    return RECIPE.run(logs, values=values, columns={"stress_sensitivity": "factor"} if "factor" in logs else None)


def fit(chosen):
    """The law by least squares in Vp and Vs at every pressure, and the deviation whose band holds 80% of the plugs."""

    def residuals(logs):
        found = []
        for table in chosen:
            rock = in_the_laboratory(table, *np.exp(logs))
            # The scatter grows with the step in pressure, and is half as large again in Vs.
            weight = 1 / (0.5 + np.abs(np.log(table["pressure"] / START))) / np.sqrt(len(table))
            found += [weight * (rock.vp / table["new_vp"] - 1), weight * (rock.vs / table["new_vs"] - 1) / 1.5]
        return np.concatenate(found)

    sensitivity, closure = np.exp(least_squares(residuals, [0, 3]).x)
    reaches = []
    for table in chosen:
        table = table[table["pressure"] == END]
        tried = table.loc[table.index.repeat(len(FACTORS))].assign(factor=np.tile(sensitivity * FACTORS, len(table)))
        speeds = through_the_recipe(tried, closure_pressure=closure)["vp_model"].to_numpy().reshape(len(table), -1)
        own = [np.interp(-vp, -curve, np.log(FACTORS)) for vp, curve in zip(table["new_vp"], speeds, strict=True)]
        reaches.append(np.quantile(np.abs(own), 0.8))
    return {
        "stress_sensitivity": sensitivity,
        "closure_pressure": closure,
        "sensitivity_log_sd": np.mean(reaches) / P90,
    }


def fall(table):
    table = table[table["pressure"] == END]
    return 100 * (1 - table["new_vp"] / table["vp"])


def score(table, law):
    table = table[table["pressure"] == END].reset_index(drop=True)
    result = through_the_recipe(table, **law)
    error = 100 * (result["vp_model"] - table["new_vp"]) / table["vp"]
    shear = 100 * (result["vs_model"] - table["new_vs"]) / table["vs"]
    vp, vs = (
        table[f"new_{v}"].between(result[f"{v}_model_p10"], result[f"{v}_model_p90"]).mean() for v in ("vp", "vs")
    )
    return (
        f"Vp: mean absolute error {error.abs().mean():.2f}%, rms {np.sqrt((error**2).mean()):.2f}%, "
        f"bias {error.mean():+.2f}%, {vp:.0%} in the band. Vs: {shear.abs().mean():.2f}%, {vs:.0%} in the band."
    )


def described(law):
    compliance = SOFT_COMPLIANCE * law["stress_sensitivity"]
    return f"compliance {compliance:.2f}, closure {law['closure_pressure']:.1f} MPa, sd {law['sensitivity_log_sd']:.2f}"


def leak_offs():
    """The error of the fracture pressure at each leak-off test: uncalibrated, and fitted to the well's other points."""
    folder = Path(os.environ["MUDROCK_TEST_DATA"]) / "pressure"
    points, found = pd.read_csv(folder / "points.csv"), []
    for name, air_gap, water_depth, *_ in pd.read_csv(folder / "wells.csv").itertuples(index=False):
        own = points[points["well"] == name].drop(columns="well")
        if (tests := own[own["kind"] == "leak-off"]).empty:
            continue
        logs = mr.read_well(
            folder / f"{name.replace('/', '_')}.las", site=mr.Site(air_gap=air_gap, water_depth=water_depth)
        )
        wells = {"one ratio": logs, "stiffness": mr.Recipe.load("shale").run(mr.Recipe.load("shear-log").run(logs))}
        for method, well in wells.items():
            uncalibrated = mr.pressure(well).well
            for index, (_, depth, weight, _) in tests.iterrows():
                given = weight * GRAVITY * well.to_vertical(depth)
                for fitted, result in ((False, uncalibrated), (True, mr.pressure(well, points=own.drop(index)).well)):
                    row = result.table.iloc[np.nanargmin(np.abs(result.depth - depth))]
                    inside = row["fracture_pressure_p10"] <= given <= row["fracture_pressure_p90"]
                    found.append((method, fitted, 100 * abs(row["fracture_pressure"] / given - 1), inside))
    columns = ["method", "calibrated", "error (%)", "in the band"]
    return pd.DataFrame(found, columns=columns).groupby(columns[:2]).mean().round(2)


if __name__ == "__main__":
    data = tables()
    for fitted, scored in (list(data), list(data)[::-1]):
        law, falls = fit([data[fitted]]), fall(data[scored])
        print(f"Fitted on {fitted} ({described(law)}), and scored on {scored}:\n  {score(data[scored], law)}")
        usual = (falls - fall(data[fitted]).mean()).abs().mean()
        print(f"  Baselines: no change {falls.mean():.2f}%; the other table's mean fall {usual:.2f}%.")
    for name, table in data.items():
        print(f"Today's defaults, which have seen {name}:\n  {score(table, {})}")
    print(f"Fitted on both: {described(fit(list(data.values())))}")
    print(f"\nFracture pressure at six leak-off tests:\n{leak_offs()}")
