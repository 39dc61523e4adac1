"""What users keep from a release: fitted recipes and the results of chained commands, here on synthetic data.

Run as a script under a release, with that release's name, it writes them to a folder of that name. Never edit them.
"""

import json
import sys
import tempfile
import warnings
from importlib.resources import files
from pathlib import Path

import numpy as np
import pandas as pd

import mudrock as mr
from mudrock.cli.main import main

HERE = Path(__file__).parent
STEPS = {
    "shear-log": ["run", "shear-log"],
    "pressure": ["pressure", "--air-gap", "25", "--water-depth", "100"],
    "shale": ["run", "shale"],
    "fluid-substitution": ["run", "fluid-substitution", "--set", "new_co2=0.4"],
}
CHAINS = (
    "pressure",
    "shear-log",
    "shear-log pressure",
    "shear-log shale",
    "shear-log fluid-substitution",
    "shear-log pressure shale",
    "shear-log pressure shale fluid-substitution",
)
RUNS = {
    "shear_log_on_well": ("shear_log.toml", "well.las", {}),
    "shear_log_on_plugs": ("shear_log.toml", "plugs.csv", {}),
    "shale_on_plugs": ("shale.toml", "plugs.csv", {}),
    "shale_on_interpreted": ("shale.toml", "interpreted.las", {}),
    "co2_on_interpreted": ("fluid_substitution.toml", "interpreted.las", {"new_co2": 0.4}),
    "gas_on_interpreted": ("fluid_substitution.toml", "interpreted.las", {"new_gas": 0.7, "patchy": 0.5}),
}


def command(*words):
    assert not main([str(word) for word in words])


def chained_columns(well, chains, folder):
    """The columns of the LAS file that each chain of commands ends in. A chain comes after the one that it extends."""
    found = {}
    for chain in chains:
        before, _, last = chain.rpartition(" ")
        command(*STEPS[last], folder / f"{before}.las" if before else well, "-o", folder / f"{chain}.las")
        found[chain] = list(mr.read_table(folder / f"{chain}.las").columns)
    return found


def results(folder, run):
    """The columns that a stored recipe adds to a stored table."""
    recipe, name, values = RUNS[run]
    table = mr.read_table(folder / name)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        result = mr.Recipe.load(folder / recipe).run(table, values=values)
    return result.drop(columns=table.columns, errors="ignore")


def _write_las(path, curves):
    depth = curves["DEPT.M"]
    head = ["~Version", "VERS. 2.0 :", "WRAP. NO :", "~Well", f"STRT.M {depth[0]} :", f"STOP.M {depth[-1]} :"]
    head += [f"STEP.M {depth[1] - depth[0]} :", "NULL. -999.25 :", "WELL. SYNTHETIC :", "~Curve"]
    head += [*(f"{name} :" for name in curves), "~ASCII"]
    rows = np.nan_to_num(np.column_stack(list(curves.values())), nan=-999.25)
    np.savetxt(path, rows, fmt="%.6g", header="\n".join(head), comments="")


def _write_wells(folder, rng):
    """A vertical well of shale, with wet, oil and gas sands, limestone, coal, a washout, a spike and gaps."""
    depth = 1200 + 2.5 * np.arange(500)

    def bed(top, base):
        return (depth >= top) & (depth < base)

    def noisy(values, share):
        return values * (1 + share * rng.standard_normal(depth.size))

    oil, gas, lime, coal = bed(2150, 2200), bed(2300, 2340), bed(1900, 1960), bed(2050, 2060)
    clay = noisy(np.where(bed(1450, 1500) | bed(1700, 1760) | bed(2200, 2240) | oil | gas | lime, 0.1, 0.65), 0.1)
    porosity = noisy(0.5 * np.exp(-depth / 2200), 0.04)
    water = np.select([oil, gas], [0.3, 0.2], 1.0)
    vp = noisy(1.5 + 0.0007 * depth + 0.6 * (0.65 - clay) + 0.9 * lime - 0.3 * gas - 0.6 * coal, 0.015)
    vs = noisy(np.where(lime, vp / 1.9, 0.8 * vp - 0.8 - 0.15 * clay + 0.2 * gas), 0.02)
    density = np.where(coal, 1.5, 2.66 + 0.05 * lime - porosity * (1.63 + 0.5 * gas))
    resistivity = noisy(np.where(coal, 50, 0.06 / (porosity * water) ** 2), 0.05)
    sonic = {"DEPT.M": depth, "DTC.US/FT": 304.8 / np.where(depth == 1600, 1.6 * vp, vp), "DTS.US/FT": 304.8 / vs}
    raw = {
        "GR.GAPI": np.where(bed(1350, 1380), np.nan, noisy(15 + 130 * clay - 12 * lime, 0.03)),
        "RHOB.G/CM3": np.where(bed(1200, 1260), np.nan, density),
        "NPHI.V/V": np.where(coal, 0.55, porosity - 0.04 + 0.25 * clay + 0.02 * lime - 0.12 * gas),
        "RDEP.OHMM": np.where(bed(1700, 1730), np.nan, resistivity),
        "CALI.IN": noisy(np.where(bed(1550, 1570), 12.0, 8.6), 0.005),
    }
    _write_las(folder / "well.las", sonic | raw)
    given = {"RHOB.G/CM3": density, "PHIT.V/V": porosity, "VCL.V/V": clay, "SW.V/V": water}
    _write_las(folder / "interpreted.las", {name: curve[::8] for name, curve in (sonic | given).items()})


def _write_plugs(folder, rng, count=20):
    porosity, clay, pressure = (rng.uniform(*ends, count) for ends in ((0.05, 0.25), (0.3, 0.7), (5, 40)))
    vp = 4.6 - 7 * porosity - 0.9 * clay + 0.008 * pressure + rng.normal(0, 0.05, count)
    plugs = {"porosity": porosity, "clay": clay, "effective_pressure [MPa]": pressure, "vp [km/s]": vp}
    plugs["vs [km/s]"] = 0.77 * vp - 0.8 + rng.normal(0, 0.04, count)
    plugs |= {name: slope * clay + rng.normal(0, 0.03, count) for name, slope in (("epsilon", 0.4), ("gamma", 0.55))}
    pd.DataFrame(plugs).round(4).to_csv(folder / "plugs.csv", index=False)


def record(release):
    folder, rng = HERE / release, np.random.default_rng(0)
    folder.mkdir()
    _write_wells(folder, rng)
    _write_plugs(folder, rng)
    command("fit", "shear-log", folder / "well.las", "-o", folder / "shear_log.toml")
    command("fit", "shale", folder / "plugs.csv", "-o", folder / "shale.toml")
    text = (files("mudrock.recipe") / "builtin/fluid-substitution.toml").read_bytes()
    (folder / "fluid_substitution.toml").write_bytes(text)
    for run in RUNS:
        result = results(folder, run)
        result[:: 4 if len(result) > 100 else 2].to_csv(folder / f"pinned_{run}.csv", float_format="%.8g")
    with tempfile.TemporaryDirectory() as scratch:
        columns = chained_columns(folder / "well.las", CHAINS, Path(scratch))
        (folder / "chains.json").write_text(json.dumps(columns) + "\n")
        part = Path(scratch, "part.las")
        command("run", "shear-log", folder / "well.las", "--top", "2120", "--base", "2260", "-o", part)
        command("run", "shale", part, "-o", HERE / f"chained_{release}.las")


if __name__ == "__main__":
    record(sys.argv[1])
