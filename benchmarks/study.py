"""Measure `mudrock study`: how often its bands hold the truth, what its draws cost, and how its errors correlate.

    python benchmarks/study.py [coverage] [cost] [correlation]

`cost` and `correlation` read real wells from MUDROCK_TEST_DATA. `correlation` refits the constants of the draws.
"""

import os
import resource
import sys
import time
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import curve_fit
from scipy.stats import norm

import mudrock as mr
from mudrock.workflow.study.draws import LENGTH, NEARBY, SONIC_AND_SHEAR, WHOLE_WELL

Z90 = norm.ppf(0.9)
ANGLES = "0:30:5"
SCENARIOS = {
    "gas": {"new_gas": 0.3},
    "gas and pressure": {"new_gas": 0.3, "pressure_change": 6},
    "oil": {"new_oil": 0.7, "patchy": 0},  # Only the logs are uncertain in this one.
}
SUBSTITUTION = mr.Recipe.load("fluid-substitution")


def by_separate_steps(well, values, top, base):
    """The time shift and the NRMS of the stack, from a recipe's run and two gathers of the whole well."""
    before = mr.avo(well, angles=ANGLES)
    changed = SUBSTITUTION.run(well, values={**values, "fluid_top": top, "fluid_base": base})
    after = mr.avo(changed, model=True, angles=ANGLES)
    first, last = np.interp([top, base], before.log.measured_depth, before.log.time)
    period = 1000 / (25 * 8 / (3 * np.sqrt(2 * np.pi)))  # of a Ricker's mean frequency, weighted by power
    window = np.flatnonzero((before.gather.time >= first - period) & (before.gather.time <= last + period))
    old, new = (each.gather.traces[:, window].mean(axis=0) for each in (before, after))
    nrms = 2 * np.linalg.norm(new - old) / (np.linalg.norm(new) + np.linalg.norm(old))
    return after.log.time[-1] - before.log.time[-1], nrms


def true_well(well, random, vs=None):
    """A well whose every log is measured, and is one draw from the bands of this one. `vs` is a shear log to keep."""
    distance = np.abs(well.depth[:, None] - well.depth)
    factor = np.linalg.cholesky(np.where(distance, WHOLE_WELL + NEARBY * np.exp(-distance / LENGTH), 1))
    errors = {name: factor @ random.normal(size=len(well)) for name in ("vs", "epsilon", "delta")}
    errors |= {"gamma": errors["epsilon"], "pore_pressure": random.normal()}
    logs = {"depth": well.depth}
    for name in ("vp", "density", "porosity", "clay", "carbonate", "water_saturation", "gas_share", *errors):
        rock, error = well.rock(name), errors.get(name, 0)
        logs[name] = rock.values + error / Z90 * np.where(error < 0, rock.values - rock.p10, rock.p90 - rock.values)
    logs["effective_pressure"] = np.maximum(well.rock("overburden").values - logs["pore_pressure"], 0.1)
    table = pd.DataFrame(logs | ({} if vs is None else {"vs": vs}))
    table.attrs["units"] = {"depth": "m", "vp": "km/s", "vs": "km/s", "density": "g/cm3"}
    table.attrs["units"] |= {"pore_pressure": "MPa", "effective_pressure": "MPa"}
    return mr.read_well(table.dropna(axis=1, how="all"), site=well.site)


def held(seed, truths, scenarios=SCENARIOS, own_shear=False, draws=200):
    """For one synthetic well without its shear log: whether each band holds each truth, `(truths, scenarios, 2)`."""
    table, random = mr.example("well", seed), np.random.default_rng(seed)
    result = mr.study(table.drop(columns="DTS"), scenarios=scenarios, angles=ANGLES, draws=draws, seed=seed)
    (well,), inside = result.wells.values(), []
    log_sd = SUBSTITUTION._model.schema.parameters["sensitivity_log_sd"].start
    for _ in range(truths):
        truth = true_well(well, random, 304.8 / table["DTS"].to_numpy() if own_shear else None)
        hidden = {"patchy": max(random.uniform(-1, 1), 0), "stress_sensitivity": random.lognormal(0, log_sd)}
        for row in result.scenarios.itertuples():
            shift, nrms = by_separate_steps(truth, hidden | scenarios[row.scenario], row.top, row.base)
            inside.append([row.time_shift_p10 <= shift <= row.time_shift_p90, row.nrms_p10 <= nrms <= row.nrms_p90])
    return np.reshape(inside, (truths, len(scenarios), 2))


def coverage():
    print("The share of synthetic truths within the 80% bands (time shift, NRMS)")
    for title, wells, truths, own_shear in (
        ("Every uncertain input drawn as the study states it", 10, 15, False),
        ("The same, with the shear log of the pore-shape model that made the well", 30, 1, True),
    ):
        found = np.concatenate([held(seed, truths, own_shear=own_shear) for seed in range(wells)])
        print(f"{title}: {wells} wells, {len(found)} truths")
        for name, shares in zip([*SCENARIOS, "all"], [*found.mean(axis=0), found.mean(axis=(0, 1))], strict=True):
            print(f"  {name:18} {shares[0]:.0%}  {shares[1]:.0%}")


def cost():
    path, site = data() / "wells" / "Eos_31_5_7_Combined.csv", mr.Site(air_gap=31, water_depth=307)
    scenarios = {
        "plume": {"top": 2638, "base": 2695, "new_co2": 0.5, "pressure_change": 7},
        "edge": {"top": 2702, "base": 2818, "new_co2": 0.1},
        "pressure": {"top": 2702, "base": 2818, "pressure_change": 7},
    }

    def chain():
        well = mr.pressure(mr.Recipe.load("shear-log").run(mr.read_well(path, site=site))).well
        well = mr.Recipe.load("shale").run(well)
        values = {"fluid_top": 2638, "fluid_base": 2695, "new_co2": 0.5, "pressure_change": 7}
        mr.avo(mr.Recipe.load("fluid-substitution").run(well, values=values), model=True)

    def seconds(job):
        start = time.process_time()
        job()
        return time.process_time() - start

    chain()  # The imports count for neither.
    one = min(seconds(chain) for _ in range(2))
    whole = min(seconds(lambda: mr.study(path, site=site, scenarios=scenarios, draws=200)) for _ in range(2))
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
    print(f"Eos: one pass of the chain takes {one:.1f} CPU s, and three scenarios with 200 draws {whole:.1f} s.")
    print(f"That is {whole / one:.1f} passes, in {memory:.2f} GB.")


def scored(well, name, logged):
    """A prediction's errors in standard deviations of its band, cut off at 3."""
    low, model, high = (well.table[f"{name}_model{end}"].to_numpy() for end in ("_p10", "", "_p90"))
    return np.clip(Z90 * (logged - model) / np.where(logged < model, model - low, high - model), -3, 3)


def correlation():
    """The errors of the predicted shear log, in units of its band, at pairs of depths; each well counts once."""
    lags, curves, alike = np.array([2, 3, 5, 8, 12, 20, 30, 50, 80, 120.0]), [], []
    for path in sorted([*(data() / "wells" / "field").glob("*.las"), *(data() / "wells" / "world").glob("*.las")]):
        try:
            well = mr.Recipe.load("shear-log").run(mr.read_well(path))
        except mr.InputError:
            continue
        blind = mr.Recipe.load("elastic-logs").run(mr.read_well(path, columns={"vp": None, "vs": None}))
        both = np.array([scored(blind, name, well.curve(name)) for name in ("vp", "vs")])
        if (both := both[:, np.isfinite(both).all(axis=0)]).size:
            alike.append(np.mean(both[0] * both[1]) / np.sqrt(np.prod(np.mean(both**2, axis=1))))
        error = scored(well, "vs", well.curve("vs"))
        known = np.isfinite(error + well.depth)
        by_metre = pd.Series(error[known]).groupby(np.round(well.depth[known])).first()
        if len(by_metre) > 2 * lags[-1]:
            products = [(by_metre * by_metre.reindex(by_metre.index + lag).to_numpy()).mean() for lag in lags]
            curves.append(np.array(products) / np.mean(by_metre**2))
    mean = np.nanmean(curves, axis=0)
    fitted, _ = curve_fit(lambda h, whole, near, length: whole + near * np.exp(-h / length), lags, mean, [0.3, 0.3, 10])
    print(f"{len(curves)} wells. Correlation at {lags} m: {mean.round(2)}")
    print(f"WHOLE_WELL, NEARBY and LENGTH are {fitted.round(2)}; in use are {WHOLE_WELL}, {NEARBY} and {LENGTH}")
    print(f"SONIC_AND_SHEAR is {np.mean(alike):.2f} in {len(alike)} wells; in use is {SONIC_AND_SHEAR}")


def data():
    if "MUDROCK_TEST_DATA" not in os.environ:
        sys.exit("MUDROCK_TEST_DATA does not name the folder of real files.")
    return Path(os.environ["MUDROCK_TEST_DATA"])


if __name__ == "__main__":
    warnings.showwarning = lambda *_, **__: None
    for name in sys.argv[1:] or ("cost", "coverage", "correlation"):
        {"coverage": coverage, "cost": cost, "correlation": correlation}[name]()
