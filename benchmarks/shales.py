"""Fit the defaults of `mr.clay.mudstone`, and measure how well it predicts each source of data when that is left out.

    python benchmarks/shales.py [PICTURE.png]

MUDROCK_TEST_DATA names the folder of real files. Thirteen numbers are fitted to Vp, Vs, ε, γ and δ before any tie. The
form of the model and of the tie was chosen on these same folds, so the errors are somewhat flattering. Thomsen's table
is in no fit, but it had a say in the form. Horne's rocks guide `ellipticity`, and decide the bands of the anisotropy
and how a measured γ moves ε.
"""

import os
import sys
import time
import tomllib
from itertools import combinations_with_replacement
from pathlib import Path

import numpy as np
import pandas as pd
import shale_sets
from scipy.optimize import least_squares

import mudrock as mr
from mudrock.elastic.algebra.parameters import c13_from_delta
from mudrock.report.figures.panels import color, panels, points, with_legend
from mudrock.report.figures.style import MEASURED, save_figure

START = {
    "lens_shape": 0.2,
    "kerogen_bulk": 4,
    "kerogen_shear": 2,
    "normal_ratio": 0.3,
    "crack_ratio": 0.5,
    "dry_ratio": 0.4,
    "leaf_compliance": 0.1,
    "mud_compliance": 3,
    "crack_compliance": 0.5,
    "grain_compliance": 0.3,
    "smectite_bound_share": 0.2,
    "kaolinite_bulk": 22,
    "kaolinite_critical_porosity": 0.56,
}
LIMITS = {"dry_ratio": (0.02, 1), "smectite_bound_share": (0.01, 1), "kaolinite_critical_porosity": (0.31, 0.89)}
# Towards START, for each factor of e. A whole table that is 6% off in Vp counts as its weight.
PULL = np.array([0.55] * 10 + [0.25] * 3)
WEIGHTS = {"vp": 1, "vs": 1, "epsilon": 0.7, "gamma": 0.7, "delta": 0.2}
THOMSEN = ["epsilon", "gamma", "delta"]
MOST_ROWS = 150  # of a table in the fit; all are scored
RECIPE = mr.Recipe.load("shale")
STORED = tomllib.loads(RECIPE.text)["calibration"]["scatter"]


def residuals(measured, model):
    """Model less measured: of the logarithms of the velocities, and of Thomsen's parameters."""
    speeds = {name: np.log(model[name] / measured[name]) for name in ("vp", "vs")}
    return pd.DataFrame(speeds | {name: model[name] - measured[name] for name in THOMSEN})


def fit(tables):
    """Robust least squares, in which a table's weight does not depend on its length."""
    thinned = [(table.iloc[:: -(-len(table) // MOST_ROWS)], weight) for table, weight in tables]
    rows = pd.concat([table.assign(weight=weight / len(table) ** 0.5) for table, weight in thinned], ignore_index=True)
    inputs = {name: rows[name].to_numpy() for name in shale_sets.INPUTS}

    # Without a rock whose clay is named, the three numbers of the kinds stay at their starting values.
    free = np.r_[np.ones(10), np.full(3, rows["kaolinite"].notna().any())]

    def misfit(logs):
        rock = mr.clay.mudstone(
            **inputs, ellipticity=0, **dict(zip(START, np.exp(free * logs) * list(START.values()), strict=True))
        )
        scaled = residuals(rows, {name: getattr(rock, name) for name in WEIGHTS}) * pd.Series(WEIGHTS) / 0.06
        robust = (scaled / (1 + scaled**2 / 4) ** 0.25).fillna(0).mul(rows["weight"], axis=0)
        return np.r_[robust.to_numpy().ravel(), PULL * logs]

    limits = np.array([np.log(np.divide(LIMITS[name], START[name])) if name in LIMITS else (-3, 3) for name in START])
    found = least_squares(misfit, np.zeros(len(START)), bounds=limits.T, ftol=1e-5)
    return {name: float(START[name] * factor) for name, factor in zip(START, np.exp(free * found.x), strict=True)}


def predict(table, values, tie=()):
    """The recipe's columns, also under the names of what they model, with the rock tied to the named velocities."""
    given = table[[*shale_sets.INPUTS, *tie]].dropna(axis=1, how="all")
    if not table["carbonate"].any() and table["clay"].min() < 1:  # It was not analysed.
        given = given.drop(columns="carbonate", errors="ignore")
    units = {"vp": "km/s", "vs": "km/s", "density": "g/cm3", "effective_pressure": "MPa", "temperature": "degC"}
    given.attrs["units"] = {name: units.get(name, "v/v") for name in given}
    result = RECIPE.run(given, values=values)
    return result.assign(**{name: result[f"{name}_model"] for name in WEIGHTS})


def held(table, result, name):
    """The share of the measurements that lie within their bands."""
    return table[name].between(result[f"{name}_model_p10"], result[f"{name}_model_p90"])[table[name].notna()].mean()


def print_table(headings, rows):
    for cells in (headings, ["---"] * len(headings), *rows):
        print("|", " | ".join(cells), "|")
    print()


def velocities(cases):
    """Against a regression on porosity, clay plus kerogen and saturation, fitted to the other sources."""

    def design(table):
        return np.column_stack([np.ones(len(table)), table["porosity"], platy(table), table["water_saturation"]])

    rows = []
    for name, (table, values, others) in cases.items():
        result = predict(table, values)
        weight = np.concatenate([np.full(len(each), len(each) ** -0.5) for each in others])[:, None]
        known = pd.concat(others)
        line = np.linalg.lstsq(design(known) * weight, np.log(known[["vp", "vs"]]) * weight)[0]
        measured = table[["vp", "vs"]].to_numpy()
        error, plain = result[["vp", "vs"]].to_numpy() / measured - 1, np.exp(design(table) @ line) / measured - 1
        pairs = (np.abs(error).mean(axis=0), np.abs(plain).mean(axis=0), [held(table, result, v) for v in ("vp", "vs")])
        cells = ["{:.1%} / {:.1%}".format(*pairs[0]), "{:+.0%} / {:+.0%}".format(*error.mean(axis=0))]
        rows.append([name, f"{len(table):,}", *cells, *("{:.0%} / {:.0%}".format(*pair) for pair in pairs[1:])])
    print_table(["Untied, Vp / Vs", "Rows", "Mean absolute error", "Bias", "A regression's error", "In the band"], rows)


def platy(table):
    return table["clay"] * (1 - table["kerogen"]) + table["kerogen"]


def anisotropy(cases):
    """Against the mean of the other plugs, and their straight line on clay plus kerogen."""
    rows = []
    for name, (table, values, others) in cases.items():
        known, tied = pd.concat(others), predict(table, values, ["vp", "vs"])
        models = [tied, predict(table, values, ["vp"]), predict(table, values)]
        for each in (each for each in THOMSEN if table[each].notna().any()):
            plugs = known.dropna(subset=each)
            guesses = [model[each] for model in models] + [plugs[each].mean()]
            guesses.append(np.polyval(np.polyfit(platy(plugs), plugs[each], 1), platy(table)) if len(plugs) else np.nan)
            errors = [f"{(guess - table[each]).abs().mean():.3f}".replace("nan", "") for guess in guesses]
            bias = (tied[each] - table[each]).mean()
            rows.append([f"{name}, {each}", str(table[each].count()), *errors, f"{bias:+.2f}"])
            rows[-1].append(f"{held(table, tied, each):.0%}")
    headings = ["Mean absolute error", "Rows", "Tied", "To Vp alone", "Untied", "Others' mean", "Their line"]
    print_table([*headings, "Bias, tied", "In the band"], rows)


def velocity_scatter(cases):
    """The half-widths for the recipe's [calibration.scatter]. Every table counts alike."""
    runs = [(table, predict(table, values)) for table, values, _ in cases.values()]
    for name in ("vp", "vs"):
        misses = []
        for table, result in runs:
            reach = residuals(result, result.assign(**{name: result[f"{name}_model_p90"]}))[name]
            misses.append((residuals(table, result)[name].abs() / reach).dropna())
        weights = np.concatenate([np.ones(len(each)) / len(each) for each in misses])
        factor = np.quantile(np.concatenate(misses), 0.8, method="inverted_cdf", weights=weights)
        width = STORED[f"{name}_model"]["p90"]
        print(f"Half-width of {name}: {factor * width:.3f}; the recipe has {width}")
    print()


def by_source(values, sources):
    """The mean of each source's mean."""
    return values.groupby(sources).mean().mean()


def percentiles(values, sources, tail):
    """The two ends that leave this share of the values outside each, when every source counts alike."""
    weights = 1 / values.groupby(sources).transform("size")
    return np.quantile(values, [tail, 1 - tail], method="inverted_cdf", weights=weights)


def stiffnesses(rocks):
    """ln c11 and ln c66 but for a constant, and c13 over c33."""
    c13 = c13_from_delta(np.ones(len(rocks)), (rocks["vs"] / rocks["vp"]) ** 2, rocks["delta"].clip(lower=-0.2))
    return rocks.assign(c11=np.log(0.5 + rocks["epsilon"]), c66=np.log(0.5 + rocks["gamma"]), c13=c13)


def horne(sources):
    """Horne's rocks, with porosity and clay inferred. Each source is scored with the others' ellipticity and bands."""
    rocks = pd.concat(sources, names=["source", "row"]).reset_index()
    source = rocks["source"]
    runs = {each: predict(rocks, {"ellipticity": each}, ["vp", "vs"]) for each in np.arange(7) / 10}
    errors = pd.DataFrame({each: (run["delta"] - rocks["delta"]).abs() for each, run in runs.items()})
    errors = errors.groupby(source).mean()
    result = pd.concat([runs[errors.drop(name).mean().idxmin()][source == name] for name in sources])
    print("The error of δ by ellipticity:", ", ".join(f"{each} {error:.3f}" for each, error in errors.mean().items()))
    stored, rows = predict(rocks, {}, ["vp", "vs"]), []
    rocks, result = stiffnesses(rocks), stiffnesses(result)
    for name in (*THOMSEN, "c11", "c66", "c13"):
        middle, high = stored[f"{name}_model"], stored[f"{name}_model_p90"]
        reach = np.log(high / middle) if name in ("c11", "c66") else high - middle
        factor = reach / STORED[f"{name}_model"]["p90"] / (stored["c33_model"] if name == "c13" else 1)
        scaled = ((rocks[name] - result[name]) / factor).dropna()

        def inside(tail, scaled=scaled):
            ends = {each: percentiles(scaled[source != each], source, tail) for each in source[scaled.index].unique()}
            return pd.concat([scaled[source == each].between(*ends[each]) for each in ends])

        # A new source lies outside more often than these do. The tails are cut until 80% of the sources left out hold.
        tail = min(np.arange(0.05, 0.105, 0.005), key=lambda tail: abs(by_source(inside(tail), source) - 0.8))
        print(
            "Scatter of {}: p10 {:.3f}, p90 {:.3f}".format(name, *percentiles(scaled, source, tail)),
            f"(tails of {tail:.3f})",
        )
        median = source.map({each: rocks[name][source != each].median() for each in sources})
        cells = [f"{by_source((guess - rocks[name]).abs(), source):.3f}" for guess in (result[name], median)]
        shares = by_source(inside(0.1), source), by_source(inside(tail), source), inside(tail).mean()
        rows.append([name, *cells, *(f"{share:.0%}" for share in shares)])
    off = [rocks[name] - result[name] for name in ("c11", "c66")]
    moments = [by_source(one * other, source) for one, other in combinations_with_replacement(off, 2)]
    error = by_source((rocks["gamma"] - result["gamma"]) ** 2, source) ** 0.5
    slope, shared = moments[1] / moments[2], moments[1] ** 2 / moments[0] / moments[2]
    print(f"The error of γ is {error:.2f}. That of ε follows with a slope of {slope:.2f}, and an R² of {shared:.2f}.\n")
    headings = ["Horne's rocks", "Tied", "Others' median", "In the others' 10-90%", "In the band", "The same, by row"]
    print_table(headings, rows)


def jensen(table):
    """The defaults on the wet clays that they were fitted to, and on mixtures against Jensen's clusters."""
    result = predict(table, {})
    worst = (result[["vp", "vs"]] / table[["vp", "vs"]] - 1).abs().groupby(table["smectite"].notna()).max()
    epsilon = max(result["epsilon"].max(), predict(table, {}, ["vp", "vs"])["epsilon"].max())
    print("Worst Vp and Vs in kaolinite: {:.1%}, {:.1%}; in smectite: {:.1%}, {:.1%}".format(*worst.to_numpy().ravel()))
    pure = [table[table[name].notna()] for name in ("smectite", "kaolinite")]
    misses = []
    for share in (0.2, 0.4, 0.6, 0.8):
        pairs = [
            (mr.Material.from_velocities(*each[["vp", "vs", "density"]].to_numpy().T), each["porosity"].to_numpy())
            for each in pure
        ]
        mixed = mr.clay.mix_pair(*pairs[0], *pairs[1], share)
        pressure = np.exp(np.mean([np.log(each["effective_pressure"].to_numpy()) for each in pure], axis=0))
        rock = mr.clay.mudstone(mixed.porosity, 1, smectite=share, kaolinite=1 - share, effective_pressure=pressure)
        misses.append(np.abs([rock.vp / mixed.material.vp - 1, rock.vs / mixed.material.vs - 1]).max(axis=1))
    print("In their mixtures: {:.1%}, {:.1%}. The largest ε is {:.2f}.\n".format(*np.max(misses, axis=0), epsilon))


def cost():
    """Processor time over that of `vti-shale`, on synthetic rows."""
    random = np.random.default_rng(0)
    rows = pd.DataFrame({"porosity": random.uniform(0.02, 0.35, 50_000), "clay": random.uniform(0.1, 0.9, 50_000)})
    rock = mr.clay.mudstone(rows["porosity"], rows["clay"])
    tied = rows.assign(vp=rock.vp * random.uniform(0.85, 1.15, len(rows)), vs=rock.vs)
    work = {"vti-shale": rows, "untied": rows, "tied": tied, "tied at 40°": tied.assign(inclination=40)}
    work["inferred"] = tied.drop(columns=["porosity", "clay"]).assign(density=rock.density)
    times = dict.fromkeys(work, np.inf)
    for name in [*work] * 3:
        recipe, start = RECIPE if name != "vti-shale" else mr.Recipe.load(name), time.process_time()
        recipe.run(work[name])
        times[name] = min(times[name], time.process_time() - start)
    print("Cost over vti-shale:", ", ".join(f"{name} {times[name] / times['vti-shale']:.1f}×" for name in [*work][1:]))


def picture(cases, path):
    names = {"vp": "Vp (km/s)", "vs": "Vs (km/s)", "epsilon": "ε", "gamma": "γ"}
    labels = [
        (f"Measured {text}", f"{text}, {'tied' if name in THOMSEN else 'untied'}") for name, text in names.items()
    ]
    figure, plots = panels(*labels, columns=2)
    groups = ["Bakken", "Sone-Zoback", "Jensen", "Shaly sandstones", "Eos", "Norne", "FORCE", "Thomsen"]
    shades = [1, 2, 3, 4, 5, 5, 5, 0]
    for label, (table, values, _) in reversed(cases.items()):
        shade = next(shade for group, shade in zip(groups, shades, strict=True) if label.startswith(group))
        table = table.iloc[:: -(-len(table) // 100)]
        untied, tied = predict(table, values), predict(table, values, ["vp", "vs"])
        label = {3: "Jensen's clays, wet and dry", 5: "Wells"}.get(shade, label)
        for plot, name in zip(plots, names, strict=True):
            style = {"markersize": 4.5, "zorder": 3} if shade < 3 else {"markersize": 2.5}
            if name in THOMSEN:
                reach = [(tied[f"{name}_model_{end}"] - tied[name]).abs() for end in ("p10", "p90")]
                style |= {"yerr": reach, "elinewidth": 0.4}
            points(plot, table[name], (tied if name in THOMSEN else untied)[name], color(shade), label, **style)
    for plot in plots:
        plot.axline((0, 0), slope=1, color=MEASURED, linewidth=0.8)
    save_figure(with_legend(figure, plots), path)


def main():
    if "MUDROCK_TEST_DATA" not in os.environ:
        raise SystemExit("Set MUDROCK_TEST_DATA to the folder of real files.")
    data = Path(os.environ["MUDROCK_TEST_DATA"])
    sources, cases = shale_sets.fitted_sets(data), {}
    everything = [entry for tables in sources.values() for entry in tables.values()]
    print("Fitted to all:", ", ".join(f"{name} {value:.3g}" for name, value in fit(everything).items()), end="\n\n")
    for source, own in sources.items():
        others = [entry for name, tables in sources.items() if name != source for entry in tables.values()]
        values = fit(others)
        cases |= {name: (table, values, [each for each, _ in others]) for name, (table, _) in own.items()}
    velocity_scatter(cases)
    cases["Thomsen's shales"] = shale_sets.thomsen(data), {}, [table for table, _ in everything]
    horne(shale_sets.horne(data))
    jensen(cases["Jensen's wet clays"][0])
    wet, *rest = cases["Jensen's wet clays"]
    _, *bakken = cases["Bakken plugs"]
    dry, _, others = cases["Jensen's dry clays"]
    fitted = {"Jensen's dry clays, in the fit": (dry, {}, others)}
    doubts = {f"Bakken with clay {clay}": (shale_sets.bakken(data, clay), *bakken) for clay in (0.2, 0.4)}
    unloaded = {"Jensen's wet clays, no pressure": (wet.assign(effective_pressure=np.nan), *rest)}
    velocities(cases | doubts | fitted | unloaded)
    anisotropy({name: case for name, case in (cases | doubts).items() if case[0]["epsilon"].notna().any()})
    cost()
    if sys.argv[1:]:
        picture(cases, sys.argv[1])


if __name__ == "__main__":
    main()
