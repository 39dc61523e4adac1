"""How well `shear-log` and `elastic-logs` do in areas that they have not seen, beside baselines, and what they cost.

    MUDROCK_TEST_DATA=DATA python benchmarks/shear_logs.py [--calibrate | --checks]

The wells are those of DATA/wells/field and DATA/wells/world. Every fitted number is refitted with each area left out,
and the scored log is taken away first. A well's error is its median absolute error over the rows where Vp/Vs is above
1.3, flagged or not, and a figure is the mean over the wells. The baselines need scikit-learn.

--calibrate fits all the wells, and rewrites the built-in recipe and the regressions' file. --checks runs only what
needs no refit: the operator's minerals, the odd wells, the laboratory sandstones and the cost.
"""

import os
import sys
import tempfile
import time
import warnings
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import tomlkit
from scipy.optimize import minimize

import mudrock as mr
from mudrock.logs.petrophysics import regressions
from mudrock.logs.petrophysics.beds import read_beds
from mudrock.logs.petrophysics.responses import FITTED, FITTED_PATH
from mudrock.recipe.language.source import built_in

AREAS = {"eos": "Troll", "force_31": "Troll", "force_16": "Johan Sverdrup"}  # Otherwise a file's first word.
RAW = "vp", "gamma_ray", "density", "neutron", "resistivity", "photoelectric"
HOLE = "caliper", "bit_size", "density_correction"
NO_POROSITY = "density", "neutron", "photoelectric"
# The logs that are hidden, beside the one to be predicted, in each case that a regression learns from.
CASES = {
    "vp": [(), ("resistivity",), ("neutron",), NO_POROSITY, (*NO_POROSITY, "resistivity")],
    "density": [("photoelectric",), NO_POROSITY, (*NO_POROSITY, "resistivity"), (*NO_POROSITY, "vp")],
    "vs": [(), ("resistivity",), NO_POROSITY],
}
RARER = 0.2  # the weight of each case after the first


class Well(NamedTuple):
    """A file as it is, the same with rows about 1 m apart, and those rows' curves in mudrock's units."""

    name: str
    area: str
    earlier: bool
    table: pd.DataFrame
    thin: pd.DataFrame
    logs: pd.DataFrame


def curves(table):
    well = mr.read_well(table)
    logs = {name: well.curve("deep_resistivity" if name == "resistivity" else name) for name in (*RAW, *HOLE, "vs")}
    return pd.DataFrame(logs | {"depth": well.depth, "burial": well.burial})


def read(path):
    table = mr.read_table(path)
    logs = curves(table)
    rows = np.flatnonzero(logs["vp"].notna())[:: max(round(1 / logs["depth"].diff().abs().median()), 1)]
    area = next((area for start, area in AREAS.items() if path.stem.startswith(start)), path.stem.split("_")[0])
    thin, logs = table.iloc[rows].reset_index(drop=True), logs.iloc[rows].reset_index(drop=True)
    return Well(path.stem, area, path.parent.name == "field", table, thin, logs)


def scored(logs):
    return (logs["vp"] / logs["vs"] > 1.3).to_numpy()


def run(recipe, table, hidden):
    """A run without these logs, under whatever names the file has them."""
    names = [*hidden, "medium_resistivity"] if "resistivity" in hidden else hidden
    return recipe.run(table, columns=dict.fromkeys(names, ""))


def with_shear_in(well, rows):
    """The thinned table with its shear log in these rows alone, and no other shear log."""
    others = well.thin.filter(regex=r"(?i)^(dts|vs$)").columns
    return well.thin.drop(columns=others).assign(**{"VS (km/s)": well.logs["vs"].where(rows)})


def beds(well, hidden, found={}):  # noqa: B006 (they rest on nothing that is fitted, so every fold shares them)
    if (key := (well.name, *hidden)) not in found:
        logs, gaps = {name: values.to_numpy() for name, values in well.logs.items()}, np.full(len(well.logs), np.nan)
        found[key] = read_beds(logs | dict.fromkeys([*hidden, "toc", "clay", "carbonate"], gaps))
    return found[key]


def stacked(wells, log, rows_of):
    """The terms, the residual `y` and the weight `w` of all the cases. An area counts as the root of its wells."""
    parts = []
    for well in wells:
        for case, hidden in enumerate(CASES[log]):
            part = pd.DataFrame(rows_of(well, hidden))[scored(well.logs)].dropna()
            if len(part):
                share = sum(other.area == well.area for other in wells) ** -0.5 * (RARER if case else 1)
                parts.append(part.assign(w=share / len(part)))
    rows = pd.concat(parts)
    return rows.drop(columns=["y", "w"]), rows["y"].to_numpy(), rows["w"].to_numpy() / rows["w"].sum()


def rounded(names, values):
    return {name: float(f"{value:.3g}") for name, value in zip(names, values, strict=True)}


def least_absolute(terms, y, weight):
    design, residual = terms.to_numpy(), 1
    for _ in range(8):
        weighted = design.T * (weight / np.hypot(residual, 0.02))
        normal = weighted @ design
        found = np.linalg.solve(normal + 1e-3 * np.diag(np.diag(normal) + 1e-9), weighted @ y)
        residual = y - design @ found
    return rounded(terms, found)


def squared_band(terms, y, weight):
    """Coefficients, none negative, whose sum is the square of the 80th percentile of the absolute residual."""
    design, size = terms.to_numpy(), np.abs(y)

    def pinball(roots):
        reach = np.sqrt(design @ roots**2 + 1e-8)
        slope = weight * ((size < reach) - 0.8)
        return 100 * slope @ (reach - size), 100 * (slope / reach) @ design * roots

    roots = minimize(pinball, np.full(design.shape[1], 0.05), jac=True, method="L-BFGS-B").x
    return rounded(terms, np.round(roots**2, 6))


def fit_regressions(wells):
    """Refit the tables of Vp and density in `FITTED`."""
    for log in ("vp", "density"):

        def response(well, hidden, log=log):
            found = beds(well, [log, *hidden])
            sonic = regressions.sonic_terms(found)
            if log == "vp":
                return found, *sonic
            vp = np.where(np.isnan(found.vp), regressions.predicted("vp", *sonic), found.vp)
            return found, *regressions.density_terms(found, vp)

        def of_log(well, hidden, log=log):
            _, base, terms = response(well, hidden)
            return {**terms, "y": np.log(getattr(beds(well, ()), log) / base)}

        def of_error(well, hidden, log=log):
            found, base, terms = response(well, hidden)
            residual = np.log(well.logs[log] / regressions.predicted(log, base, terms))
            return {**regressions.error_terms(found), "y": residual}

        FITTED[log] = least_absolute(*stacked(wells, log, of_log))
        FITTED[f"{log}_error"] = squared_band(*stacked(wells, log, of_error))


def fit_recipe(wells, rows_an_area, folds):
    """`shear-log`, fitted to as many rows of each area as its weight allows."""
    tables = []
    for well in wells:
        count = rows_an_area * sum(other.area == well.area for other in wells) ** -0.5
        rows = np.flatnonzero(scored(well.logs))
        kept = np.isin(np.arange(len(well.thin)), rows[np.linspace(0, len(rows) - 1, round(count)).astype(int)])
        tables.append(with_shear_in(well, kept))
    return mr.Recipe.load("shear-log").fit(tables, starts=1, correction=False, folds=folds)


def calibrate(wells):
    """Refit all of `FITTED`, and return the fitted recipe. The error's shape comes from a fit with an even error."""
    fit_regressions(wells)
    FITTED["vs_error"] = dict.fromkeys(FITTED["vs_error"], 0.0) | {"constant": 0.0064}
    first = fit_recipe(wells, 80, folds=0)

    def of_error(well, hidden):
        found, predicted = beds(well, hidden), run(first, well.thin, hidden)
        residual = np.log(well.logs["vs"] / predicted["vs_predicted"]).where(predicted["bad_shear"] == 0)
        return {**regressions.shear_error_terms(found, found.vp), "y": residual}

    FITTED["vs_error"] = squared_band(*stacked(wells, "vs", of_error))
    document = tomlkit.parse(fit_recipe(wells, 250, folds=5).text)
    # The density's spread is the half-width of its band already.
    band = f"{{ p10 = -1.0, p50 = 0.0, p90 = 1.0, relative = true, wells = {len(wells)} }}"
    document["calibration"]["scatter"]["density_model"] = tomlkit.value(band)
    return loaded(document)


def loaded(document):
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "fitted.toml").write_text(tomlkit.dumps(document), encoding="utf-8")
        return mr.Recipe.load(path)


def elastic_logs(fitted):
    """`elastic-logs` with the values and the calibration of a fitted `shear-log`."""
    own, other = tomlkit.parse(built_in("elastic-logs").text), tomlkit.parse(fitted.text)
    for name in fitted.parameters.index:
        own["parameters"][name] = other["parameters"][name]
    other["calibration"]["held"] = own["calibration"]["held"]
    other["calibration"]["scatter"]["vp_model"] = own["calibration"]["scatter"]["vp_model"]
    own["calibration"] = other["calibration"]
    return loaded(own)


def trees(known, logs, target, features):
    from sklearn.ensemble import HistGradientBoostingRegressor

    def scale(rows):
        return rows["vp"] if target == "vs" else 1

    known = known[known[target].notna()]
    fitted = HistGradientBoostingRegressor(random_state=0).fit(known[features], np.log(known[target] / scale(known)))
    return scale(logs) * np.exp(fitted.predict(logs[features]))


def score(logs, log, guesses, result=None, rows=True):
    rows = scored(logs) & logs[log].notna().to_numpy() & rows
    figures = {name: np.nanmedian(np.abs(np.asarray(guess) / logs[log] - 1)[rows]) for name, guess in guesses.items()}
    if result is not None:
        low, high = (result[f"{log}_model_{end}"].to_numpy() for end in ("p10", "p90"))
        figures["In the band"] = logs[log].between(low, high)[rows].mean()
    return figures


def scores(well, fitted, elastic, known):
    """By table, the figures of one well that the recipes have not seen."""
    logs, result = curves(well.table), run(fitted, well.table, ["vs"])
    clay = np.nan_to_num(mr.logs.clay_from_gamma_ray(logs["gamma_ray"]), nan=0.5)
    guesses = {"Greenberg-Castagna": mr.greenberg_castagna(logs["vp"], clay), "Trees": trees(known, logs, "vs", [*RAW])}
    found = {"Vs": score(logs, "vs", guesses | {"mudrock": result["vs_model"]}, result)}

    logs = well.logs
    for hidden in [*CASES["vs"][1:], ("vp",)]:
        result = run(elastic, well.thin, ["vs", *hidden])
        found[f"Vs without {', '.join(hidden)}"] = score(logs, "vs", {"mudrock": result["vs_model"]}, result)
    found["Vs in the half of the well that has no shear log"] = halves(well, fitted)
    if (rows := (logs["density"] + logs["neutron"]).notna().to_numpy()).any():
        result, features = run(elastic, well.thin, ["vp", "vs"]), ["burial", *RAW[1:]]
        guesses = {"Gardner": (logs["density"] / 1.741) ** 4, "Trees": trees(known, logs, "vp", features)}
        found["Vp"] = score(logs, "vp", guesses | {"mudrock": result["vp_model"]}, result, rows)
    result = run(elastic, well.thin, ["vp", "vs", *NO_POROSITY])
    found["Vp without density and neutron"] = score(logs, "vp", {"mudrock": result["vp_model"]}, result)
    if logs["density"].notna().any():
        result = run(elastic, well.thin, ["density", "vs", "photoelectric", "porosity"])
        features = ["vp", "gamma_ray", "neutron", "resistivity"]
        guesses = {"Gardner": mr.gardner(logs["vp"]), "Trees": trees(known, logs, "density", features)}
        found["Density"] = score(logs, "density", guesses | {"mudrock": result["density_model"]}, result)
    return found


def halves(well, fitted):
    """The mean of the figures with the upper and with the lower half of the shear log hidden."""
    logs, figures = well.logs, []
    upper = logs["depth"] < logs["depth"][scored(logs)].median()
    for hidden in (upper, ~upper):
        result = fitted.run(with_shear_in(well, ~hidden))
        guesses = {"Uncorrected": result["vs_predicted"], "mudrock": result["vs_model"]}
        figures.append(score(logs, "vs", guesses, result, hidden.to_numpy()))
    return pd.DataFrame(figures).mean().to_dict()


def show(title, rows):
    print(f"\n| {title} | {' | '.join(rows.columns)} |\n" + "|---" * (rows.shape[1] + 1) + "|")
    for name, row in rows.iterrows():
        print(f"| {name} | {' | '.join(f'{value:.2%}' for value in row)} |", flush=True)


def accuracy(wells):
    found, stored = {}, dict(FITTED)
    for area in dict.fromkeys(well.area for well in wells):
        others = [well for well in wells if well.area != area]
        fitted, known = calibrate(others), pd.concat(well.logs[scored(well.logs)] for well in others)
        elastic = elastic_logs(fitted)
        for well in (well for well in wells if well.area == area):
            for title, figures in scores(well, fitted, elastic, known).items():
                found.setdefault(title, {})[well.name] = figures
    FITTED.update(stored)
    for title, by_well in found.items():
        rows = pd.DataFrame(by_well).T
        earlier = rows.index.isin([well.name for well in wells if well.earlier])
        means = {f"All {len(rows)}": rows.mean(), "field/": rows[earlier].mean(), "world/": rows[~earlier].mean()}
        means = pd.DataFrame(means).T
        show(title, pd.concat([means, rows]) if title == "Vs" else means)


def minerals(folder):
    """Mean absolute difference from the operator's volumes, as shares of the solid."""
    groups = {
        "clay": ["Illite", "Chlorite", "Kaolinite"],
        "quartz": ["Quartz", "K-Feldspar", "N-Feldspar"],
        "carbonate": ["Calcite", "Dolomite"],
    }
    found = {}
    for name, theirs in (("CCS1", "CCS1"), ("VW1_lower", "VW1")):
        ours = mr.Recipe.load("shear-log").run(mr.read_well(folder / f"illinois_{name}.las"))
        theirs = mr.read_well(folder / f"minerals/illinois_{theirs}.las")
        volumes = pd.DataFrame({key: theirs.table[names].sum(axis=1) for key, names in groups.items()})
        shares, result = volumes.div(volumes.sum(axis=1), axis=0), ours.to_frame()
        at_rows = {key: np.interp(ours.depth, theirs.depth, shares[key], np.nan, np.nan) for key in groups}
        found[name] = {key: np.nanmean(np.abs(result[key] - at_rows[key])) for key in groups}
    show("Off the operator's minerals", pd.DataFrame(found).T)


def statuses(wells, folder):
    recipe, tables = mr.Recipe.load("shear-log"), {well.name: well.table for well in wells}
    tables |= {path.stem: mr.read_table(path) for path in sorted((folder / "world/odd").glob("*.las"))}
    sonic = pd.read_csv(folder / "world/odd/odp_1230A_sonic.txt", sep="\t", skiprows=[0, 1, 2, 3, 5])
    tables["odp_1230A"] = pd.DataFrame({"DEPTH (m)": sonic["DEPTH_WMSF"], "DTCO (us/ft)": sonic["DTCO"]})
    found = {}
    for name, table in tables.items():
        result = recipe.run(table).dropna(subset="vs_model")
        found[name] = {word: result["status"].str.contains(word).mean() for word in ("^ok", "unlike", "pick", "mud w")}
    show("Rows by status", pd.DataFrame(found).T.set_axis(["ok", "Unlike", "Bad pick", "Mud wave"], axis=1))
    water = recipe.run(mr.read_table(folder / "Eos_31_5_7_Combined.csv"))["water_saturation"]
    print(f"\nEos has only brine. Of {water.count():,} rows, {(water < 1).sum()} are given some hydrocarbon.")


def sandstones(data):
    """Laboratory rocks, which played no part in any choice."""
    plugs = mr.read_table(data / "lab/shaly_sandstones.csv")
    logs, recipe = curves(plugs), mr.Recipe.load("shear-log")
    guesses = {
        "Greenberg-Castagna": mr.greenberg_castagna(logs["vp"], plugs["clay"]),
        "mudrock": recipe.run(plugs)["vs_model"],
        "mudrock, told that they have no carbonate": recipe.run(plugs.assign(carbonate=0.0))["vs_model"],
    }
    show("Unfitted", pd.DataFrame({"Sandstones": score(logs, "vs", guesses)}).T)


def cost(folder):
    """Beside the recipe of release d1c088f, on a well that is repeated downwards."""
    long = mr.read_table(folder / "world/illinois_VW1_upper.las")
    long = long.iloc[np.arange(30_000) % len(long)].assign(DEPT=300 + 0.5 * np.arange(30_000))
    recipes = [mr.Recipe.load(name) for name in ("shear-log", Path(__file__).parents[1] / RELEASED)]
    times = np.zeros((5, 2))
    for repeat, index in np.ndindex(times.shape):
        start = time.process_time()
        recipes[index].run(long)
        times[repeat, index] = time.process_time() - start
    print(
        f"\nA run on 30,000 rows takes {np.divide(*times.min(axis=0)):.2f} times as long as one of the earlier model."
    )


RELEASED = "tests/released/d1c088f/shear_log.toml"

if __name__ == "__main__":
    if "MUDROCK_TEST_DATA" not in os.environ:
        sys.exit(__doc__)
    for category in (mr.ModelWarning, UnicodeWarning):
        warnings.simplefilter("ignore", category)
    data = Path(os.environ["MUDROCK_TEST_DATA"])
    everywhere = [read(path) for part in ("field", "world") for path in sorted((data / "wells" / part).glob("*.*"))]
    if "--calibrate" in sys.argv:
        calibrate(everywhere).save(built_in("shear-log").path)
        heading = "# The coefficients of regressions.py. benchmarks/shear_logs.py --calibrate writes this file.\n\n"
        FITTED_PATH.write_text(heading + tomlkit.dumps(FITTED), encoding="utf-8")
        sys.exit()
    if "--checks" not in sys.argv:
        accuracy(everywhere)
    minerals(data / "wells/world")
    statuses(everywhere, data / "wells")
    sandstones(data)
    cost(data / "wells")
