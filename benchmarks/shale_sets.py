"""The measured rocks behind `shales.py`, as tables with the names of the recipe `shale`.

Whatever a source does not state, and had to be assumed, is named in its function.
"""

import numpy as np
import pandas as pd

import mudrock as mr
from mudrock.papers.jensen_tables import ISOPRESSURE, end_member

INPUTS = ["porosity", "clay", "carbonate", "kerogen", "effective_pressure", "water_saturation", "density"]
INPUTS += ["smectite", "kaolinite", "temperature"]
COLUMNS = [*INPUTS, "vp", "vs", "epsilon", "gamma", "delta"]
EOS = mr.Site(air_gap=31, water_depth=307)


def _table(**columns):
    defaults = {"carbonate": 0.0, "kerogen": 0.0, "water_saturation": 1.0}
    return pd.DataFrame(defaults | columns).reindex(columns=COLUMNS).astype(float)


def bakken(data, clay=0.3):
    """Vernik & Nur's plugs. Assumed: dry, 70 MPa, 0.3 clay and 0.1 carbonate, and porosity 0.01 where it is missing."""
    cores, waves = (np.loadtxt(data / f"lab/vernikTable{number}.dat", comments="%") for number in (1, 2))
    _, vp0, vp45, vp90, vs0, _, vsh90, *_ = np.where(waves == -1, np.nan, waves).T
    plugs = mr.lab.reduce_plugs(vp0, vp45, vp90, vs0, vsh90, cores[:, 4]).values
    return _table(
        porosity=np.where(cores[:, 5] == -1, 1, cores[:, 5]) / 100,
        clay=clay,
        carbonate=0.1,
        kerogen=cores[:, 2] / 100,
        effective_pressure=70,
        water_saturation=0,
        density=cores[:, 4],
        vp=vp0,
        vs=vs0,
        epsilon=plugs.epsilon,
        gamma=plugs.gamma,
        delta=plugs.delta,
    )


def sone_zoback(data):
    """Sone & Zoback's (2013) room-dry gas shales, taken as dry."""
    plugs = pd.read_csv(data / "lab/sone_zoback.csv").rename(columns=lambda heading: heading.split(" (")[0])
    given = {name: plugs[name] for name in ("porosity", "kerogen", "effective_pressure", "density", "epsilon", "gamma")}
    minerals = {name: plugs[name] / (1 - plugs["kerogen"]) for name in ("clay", "carbonate")}
    return _table(**given, **minerals, water_saturation=0, vp=plugs["vp0"], vs=plugs["vs0"])


def jensen(state):
    """Table 2 of Jensen et al. (2011). It runs from 50 to 1 MPa; between them the void ratio is taken as linear in
    the logarithm of pressure."""
    tables = []
    for name in ("smectite", "kaolinite"):
        porosity, clay = end_member(ISOPRESSURE, state, name)
        voids = porosity / (1 - porosity)
        pressure = 50 ** ((voids[-1] - voids) / (voids[-1] - voids[0]))
        known = {"density": clay.density, "vp": clay.vp, "vs": clay.vs, "water_saturation": state == "wet"}
        tables.append(_table(porosity=porosity, clay=1, effective_pressure=pressure, **known, **{name: 1}))
    return pd.concat(tables, ignore_index=True)


def sandstones(data):
    """Shaly sandstones at 5 to 40 MPa, wet and dry."""
    plugs = pd.read_csv(data / "lab/shaly_sandstones.csv").rename(columns=lambda heading: heading.split(" (")[0])
    both = {"porosity": plugs["porosity"], "clay": plugs["clay"], "effective_pressure": plugs["pressure"]}
    states = [
        _table(**both, water_saturation=not dry, **{name: plugs[dry + name] for name in ("density", "vp", "vs")})
        for dry in ("", "dry ")
    ]
    return pd.concat(states, ignore_index=True)


def _log(porosity, clay, density, p_slowness, s_slowness, temperature):
    """The complete rows of a log. Kerogen is what the recipe makes of the density."""
    log = _table(porosity=porosity, clay=clay.clip(0, 1), density=density, vp=304.8 / p_slowness, vs=304.8 / s_slowness)
    log["temperature"] = temperature
    log = log[log["porosity"] >= 0].dropna(subset=["clay", "density", "vp", "vs"])
    return log.assign(kerogen=mr.clay.kerogen_from_density(log["density"], log["porosity"], log["clay"]))


def _with_temperature(path):
    """A log with the temperatures that a run would give it."""
    well = mr.read_well(path)
    return well.table.assign(temperature=well.temperature)


def eos(data):
    """The Eos well, with VSH for clay and no pressure."""
    well = pd.read_csv(data / "wells/Eos_31_5_7_Combined.csv")
    return _log(
        *(well[name] for name in ("PHIT", "VSH", "RHOB", "DT", "DTS")), mr.read_well(well, site=EOS).temperature
    )


def norne(data):
    """The water-bearing shales of Norne C-3H, with VSH for clay and no pressure."""
    well = _with_temperature(data / "wells/660810-C-3H.las").query("SW > 0.9 and VSH > 0.4")
    return _log(*(well[name] for name in ("PHIF", "VSH", "RHOB", "DT", "DTS", "temperature")))


def north_sea(data):
    """The shales of three FORCE wells. Porosity is from density, and clay from the neutron log's excess over it."""
    wells = pd.concat(map(_with_temperature, sorted((data / "wells/field").glob("force_*.las"))), ignore_index=True)
    porosity = (2.68 - wells["RHOB"]) / 1.65
    log = _log(
        porosity, (wells["NPHI"] - porosity) / 0.3, wells["RHOB"], wells["DTC"], wells["DTS"], wells["temperature"]
    )
    return log[log["clay"] > 0.45]


def thomsen(data):
    """The measured shales of Thomsen's (1986) Table 1, which has no composition. Assumed: wet, half clay, no kerogen,
    and porosity from density."""
    table = pd.read_csv(data / "lab/thomsen1986_table1_transcribed.csv")
    rocks = table.iloc[: table["sample"].str.contains("crystal").argmax()]  # Crystals and models follow.
    shales = rocks[rocks["sample"].str.contains("shale", case=False)]
    return _table(
        porosity=((2.68 - shales["density_g_cm3"]) / 1.65).clip(lower=0.01),
        clay=0.5,
        density=shales["density_g_cm3"],
        vp=shales["Vp0_m_s"] / 1000,
        vs=shales["Vs0_m_s"] / 1000,
        **{name: shales[name] for name in ("epsilon", "gamma", "delta")},
    )


def horne(data):
    """Horne's compilation, by source: the rows with Vp, Vs and γ, from sources of three or more, Bandyopadhyay's
    powders aside. It has no composition. Assumed: wet unless it says dry."""
    rocks = pd.read_csv(data / "lab/horne_mudrocks.csv").rename(columns=lambda heading: heading.split(" (")[0])
    rocks = rocks.rename(columns={"vp0": "vp", "vs0": "vs"}).dropna(subset=["vp", "vs", "gamma"])
    rocks["water_saturation"] = rocks["saturation"] != "dry"
    return {
        source: own.reindex(columns=COLUMNS).astype(float)
        for source, own in rocks.groupby("source")
        if len(own) >= 3 and not source.startswith("Bandyopadhyay")
    }


def fitted_sets(data):
    """By source, which is left out as a whole: its tables by name, each with its weight in the fit."""
    well, sea = eos(data), north_sea(data)
    return {
        "Bakken": {"Bakken plugs": (bakken(data), 1)},
        "Sone-Zoback": {"Sone-Zoback plugs": (sone_zoback(data), 1)},
        "Jensen": {"Jensen's wet clays": (jensen("wet"), 1), "Jensen's dry clays": (jensen("dry"), 0.3)},
        "Sandstones": {"Shaly sandstones": (sandstones(data), 0.7)},
        "Eos": {"Eos shales": (well[well["clay"] >= 0.6], 1), "Eos sands": (well[well["clay"] < 0.6], 0.5)},
        "Norne": {"Norne shales": (norne(data), 0.5)},
        "FORCE": {
            "FORCE shales, porosity over 0.2": (sea[sea["porosity"] > 0.2], 0.8),
            "FORCE shales, the rest": (sea[sea["porosity"] <= 0.2], 0.4),
        },
    }
