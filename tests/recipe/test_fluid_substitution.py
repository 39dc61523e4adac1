"""The built-in recipe `fluid-substitution`, on synthetic rows."""

import sys

import numpy as np
import pandas as pd
import pytest

import mudrock as mr
from mudrock.models.soft_pores import pressure as law

SAND = {"vp": 3.2, "vs": 1.8, "density": 2.25, "porosity": 0.25, "clay": 0.0, "temperature": 70.0, "pressure": 25.0}
UNITS = {"vp": "km/s", "vs": "km/s", "density": "g/cm3", "temperature": "degC", "pressure": "MPa", "depth": "m"}
UNITS |= {"vs_model": "km/s", "density_model": "g/cm3", "pore_pressure": "MPa", "tvd": "m", "GAMMA": "API"}
UNITS |= {"frequency": "kHz"}
LOGS = ["vp_model", "vs_model", "density_model"]
AS_LOGGED = pytest.approx([3.2, 1.8, 2.25], rel=1e-15)


def run(values=None, **columns):
    """A column of None is left out."""
    given = {name: each for name, each in {**SAND, **columns}.items() if each is not None}
    table = pd.DataFrame(given, index=range(max(map(np.size, given.values()))))
    table.attrs["units"] = UNITS
    return mr.Recipe.load("fluid-substitution").run(table, values=values)


def by_hand(old, new, mineral=37):
    """Gassmann's relation between two fluids, which needs no dry frame."""
    shear = 2.25 * 1.8**2
    bulk = 2.25 * 3.2**2 - 4 / 3 * shear
    ratio = bulk / (mineral - bulk) + (new.bulk / (mineral - new.bulk) - old.bulk / (mineral - old.bulk)) / 0.25
    density = 2.25 + 0.25 * (new.density - old.density)
    return [np.sqrt((mineral * ratio / (1 + ratio) + 4 / 3 * shear) / density), np.sqrt(shear / density), density]


def fluids():
    return mr.brine(70, 25, 0.05), mr.oil(70, 25, 32, gas_oil_ratio=50, gas_gravity=0.65), mr.gas(70, 25, 0.65)


def test_oil_and_gas_in_place_give_way_to_brine_or_to_each_other():
    brine, oil, gas = fluids()
    result = run(water_saturation=0.2, gas_share=[0, 0.25, 1], new_oil=[0, 0, 1])
    old = mr.wood([mr.Part(brine, 0.2), mr.Part(oil, [0.8, 0.6, 0]), mr.Part(gas, [0, 0.2, 0.8])])
    new = mr.wood([mr.Part(brine, [1, 1, 0]), mr.Part(oil, [0, 0, 1])])
    assert pytest.approx(np.array(by_hand(old, new))) == result[LOGS].to_numpy().T
    assert (result["status"] == "ok").all()


def test_co2_is_softer_mixed_finely_than_in_patches():
    pytest.importorskip("CoolProp")
    fine, patchy = (run({"patchy": patchy}, new_co2=[0.2, 1]) for patchy in (0, 1))
    for result in (fine, patchy):
        assert result.loc[1, LOGS].tolist() == pytest.approx(by_hand(fluids()[0], mr.co2(70, 25)))
    assert fine["vp_model"][0] < patchy["vp_model"][0] < 3.2


def test_without_co2_coolprop_is_not_needed(monkeypatch):
    monkeypatch.setitem(sys.modules, "CoolProp", None)
    assert (run(new_co2=[0, 0], new_gas=0.5)["vp_model"] < 3.2).all()
    with pytest.raises(ModuleNotFoundError, match=r"mudrock\[seismic\]"):
        run(new_co2=0.5, temperature=222)  # No other test has left a tile there.


@pytest.mark.parametrize("patchy", [0, 1])
def test_the_same_fluid_returns_the_logs(patchy):
    in_place = {"water_saturation": [1, 0.3, 0.9], "gas_share": [0, 0, 1]}
    result = run({"patchy": patchy}, **in_place, new_oil=[0, 0.7, 0], new_gas=[0, 0, 0.1])
    assert result[LOGS].to_numpy().tolist() == [AS_LOGGED] * 3
    assert (result["substituted"] == 0).all()


def test_the_change_fades_out_towards_shale_and_tight_rock_without_a_step():
    # Each reaches its limit halfway.
    for rock in ({"clay": np.linspace(0, 1, 501), "vp": 3.2}, {"porosity": np.linspace(0.08, 0, 501), "vp": 4.2}):
        result = run({"new_gas": 0.8}, **rock)
        assert result["substituted"].iloc[[0, -1]].tolist() == pytest.approx([1, 0])
        assert result["vp_model"][250:].to_numpy() == pytest.approx(rock["vp"], rel=1e-12)
        assert np.abs(np.diff(result["vp_model"])).max() < 0.01


def test_rows_that_cannot_be_substituted_keep_their_logs_and_say_why():
    result = run({"new_gas": 1}, porosity=[0.08, 0.7, np.nan, 0.25], clay=[0, 0, 0, np.nan])
    assert result[LOGS].to_numpy().tolist() == [AS_LOGGED] * 4
    for status, word in zip(result["status"], ("so soft", "so stiff", "is missing", "is missing"), strict=True):
        assert word in status


def test_the_change_can_be_confined_between_two_depths():
    result = run({"new_gas": 1, "fluid_top": 2010, "fluid_base": 2020}, depth=[2000, 2010, 2020, 2030])
    assert result["substituted"].tolist() == [0, 1, 1, 0]


@pytest.mark.parametrize("thomsen", [{}, {"epsilon": [0.1, np.nan], "delta": [0.05, np.nan]}])
def test_a_cube_gives_what_a_table_does(thomsen):
    xr = pytest.importorskip("xarray")
    columns = {"new_gas": [0.3, 0.6], "porosity": [0.25, 0.7], **thomsen}
    variables = {name: ("x", np.resize(each, 2), {"units": UNITS.get(name)}) for name, each in (SAND | columns).items()}
    cube, table = mr.Recipe.load("fluid-substitution").run(xr.Dataset(variables)), run(**columns)
    for name in table.columns.drop("status"):
        assert cube[name].values == pytest.approx(table[name].to_numpy(), nan_ok=True)
    assert cube["status"].values.tolist() == [0, 3]


def test_saturations_above_one_are_refused():
    with pytest.raises(mr.InputError, match=r"new saturations is 1\.2"):
        run({"new_gas": 0.6, "new_oil": 0.6})
    result = run({"new_gas": 0.6}, new_oil=[0.4, 0.6])
    assert result["vp_model"].isna().tolist() == [False, True]
    assert "cannot exceed 1" in result["status"][1]


def test_conditions_come_from_vertical_depth_or_depth_or_a_default():
    result = run(
        {"new_gas": 1}, temperature=None, pressure=None, tvd=[-1000, np.nan, np.nan], depth=[1500, 3000, np.nan]
    )
    # Below the last vertical depth the hole is taken to go straight down. A metre of sea water weighs 10.1 kPa.
    depths = np.array([1000, 2500, 2000])
    expected = run({"new_gas": 1}, temperature=5 + 0.03 * depths, pressure=0.1 + 1.03 * 9.80665e-3 * depths)
    assert result[LOGS].to_numpy() == pytest.approx(expected[LOGS].to_numpy())
    assert "depth is missing in 1 of 3 rows" in " ".join(result.attrs["notes"])


def test_earlier_runs_fill_gaps_and_give_pressure():
    earlier = {"vs_model": [1.5, 1.8], "density_model": [2.25, 2], "pore_pressure": 25, "pressure": None}
    result = run({"new_gas": 1}, vs=[1.8, np.nan], density=[np.nan, 2.25], **earlier)
    brine, _, gas = fluids()
    assert result[LOGS].to_numpy().tolist() == [pytest.approx(by_hand(brine, gas))] * 2


@pytest.mark.parametrize("suffix", ["", "_model"])
def test_thomsen_logs_are_carried_through_shale_and_their_gaps_are_isotropic(suffix):
    logs = {
        f"{name}{suffix}": [size, size, np.nan] for name, size in (("epsilon", 0.2), ("gamma", 0.3), ("delta", 0.1))
    }
    result = run({"new_gas": 1}, clay=[0.7, 0, 0], **logs, **({"GAMMA": 80} if suffix else {}))
    thomsen = result[["epsilon_model", "gamma_model", "delta_model"]].to_numpy()
    assert thomsen[[0, 2]] == pytest.approx(np.array([[0.2, 0.3, 0.1], [0, 0, 0]]), abs=1e-12)
    brine, _, gas = fluids()
    rock = mr.Material.from_thomsen(3.2, 1.8, 0.2, 0.3, 0.1, 2.25)
    assert thomsen[1] == pytest.approx(mr.replace_fluid(rock, mr.mineral("quartz"), brine, gas, 0.25).thomsen)
    assert result.loc[2, LOGS].tolist() == pytest.approx(by_hand(brine, gas))


@pytest.mark.parametrize("suffix", [".las", ".csv"])
def test_a_real_well_goes_through_shear_log_and_shale_with_no_renaming(cli, data, tmp_path, suffix):
    path = data / "wells" / "field" / "volve_19A.las"
    for recipe, *options in (["shear-log"], ["shale"], ["fluid-substitution", "--set", "new_gas=0.8"]):
        before, path = path, tmp_path / f"{recipe}{suffix}"
        assert cli("run", recipe, before, "-o", path, *options)[0] == 0
    well = mr.read_table(path).rename(columns=lambda name: name.split(" (")[0].lower())
    kept, changed = well[well["substituted"] == 0], well[well["substituted"] == 1]
    assert min(len(kept), len(changed)) > 50
    assert kept["vp_model"].to_numpy() == pytest.approx(304.8 / kept["dt"].to_numpy(), rel=1e-5)
    assert kept["epsilon_model"].to_numpy() == pytest.approx(kept["epsilon_model_input"].to_numpy(), abs=1e-5)
    assert (changed["density_model"] < changed["rhob"]).all()


def test_a_cube_with_no_co2_in_it_needs_no_coolprop(monkeypatch):
    xr = pytest.importorskip("xarray")

    def absent(*_):
        raise ModuleNotFoundError(name="CoolProp")

    monkeypatch.setattr("mudrock.library.carbon_dioxide._tiled", absent)
    logs = {"vp": 3.2, "vs": 1.8, "density": 2.25, "porosity": 0.25, "clay": 0.1, "new_co2": 0.0}
    cube = xr.Dataset({name: ("x", [value, value]) for name, value in logs.items()})
    assert mr.Recipe.load("fluid-substitution").run(cube)["vp_model"].values == pytest.approx(3.2)


def test_a_rise_in_pore_pressure_slows_the_rock_and_compresses_its_brine():
    result = run({"effective_pressure": 30, "pressure_change": 10}).iloc[0]
    old, new, flawless = fluids()[0], mr.brine(70, 35, 0.05), 0.75 * np.array([37, 44])
    logged = mr.Material.from_velocities(3.2, 1.8, 2.25)
    dry = mr.gassmann_dry(logged, mr.mineral("quartz"), old, 0.25)
    before, after = 1 + law.SOFT_COMPLIANCE * np.exp(-np.array([30, 20]) / law.CLOSURE_PRESSURE)
    moduli = 1 / (1 / flawless + (1 / np.array([dry.bulk, dry.shear]) - 1 / flawless) * after / before)
    rock = mr.gassmann(mr.Material.isotropic(*moduli, dry.density), mr.mineral("quartz"), new, 0.25)
    assert result[LOGS].tolist() == pytest.approx([rock.vp, rock.vs, rock.density])
    assert result["vp_model"] < result["vp_model_p90"] < 3.2
    factor = np.exp(1.28155 * law.SENSITIVITY_LOG_SD)
    sensitive = run({"effective_pressure": 30, "pressure_change": 10, "stress_sensitivity": factor})
    assert result["vp_model_p10"] == pytest.approx(sensitive["vp_model"][0])


def test_without_a_change_of_pressure_nothing_changes_and_there_is_no_band():
    plain, given = run(new_gas=0.3), run(new_gas=0.3, effective_pressure=12, pressure_change=[0, 5])
    assert "vp_model_p10" not in plain
    assert given.loc[0, [*LOGS, "vp_model_p10"]].tolist() == plain.loc[0, [*LOGS, "vp_model"]].tolist()


def test_tight_rock_feels_the_pressure_and_shale_does_not():
    tight = {"vp": [5.0, 3.2], "vs": [3.0, 1.8], "density": [2.55, 2.25], "porosity": [0.03, 0.25], "clay": [0, 0.6]}
    result = run({"effective_pressure": 30, "pressure_change": 10, "new_gas": 0.5}, **tight)
    assert result["vs_model"][0] < 2.98
    assert result["substituted"].tolist() == [0, 0]
    assert result.loc[1, LOGS].tolist() == AS_LOGGED


def test_impossible_pressures_are_marked():
    result = run(effective_pressure=12, pressure_change=[12, 20, -30])
    assert result.loc[1, LOGS].tolist() == result.loc[0, LOGS].tolist()
    assert result["status"][0] == "ok"
    assert "pass the overburden" in result["status"][1]
    assert "more than the pore pressure" in result["status"][2]


def test_a_well_gives_the_effective_pressure_from_its_burial():
    table = pd.DataFrame({"depth": np.arange(325.0, 2326, 5), **SAND}).drop(columns=["pressure", "temperature"])
    table.attrs["units"] = UNITS
    well = mr.read_well(table, site=mr.Site(air_gap=25, water_depth=300))
    expected = (2.25 - 1.03) * 9.80665e-3 * 2000
    assert well.effective_stress[-1] == pytest.approx(expected, rel=2e-3)
    recipe, values = mr.Recipe.load("fluid-substitution"), {"pressure_change": 5}
    own, given = (recipe.run(well, values=values | more).table for more in ({}, {"effective_pressure": expected}))
    assert own["vp_model"].iloc[-1] == pytest.approx(given["vp_model"].iloc[-1], rel=1e-4)
    assert "pass the overburden" in own["status"].iloc[10]


def test_a_law_fitted_to_plugs_is_that_of_the_substitution():
    true = {"stress_sensitivity": 1.8, "closure_pressure": 22}
    pressures, room = np.array([5, 10, 20, 30, 45.0]), {"temperature": 20, "pressure": 60, "salinity": 0.035}
    plugs = []
    for name, vp in (("a", 3.4), ("b", 3.9)):
        made = run(true | room | {"effective_pressure": 45}, vp=vp, vs=vp / 1.65, pressure_change=45 - pressures)
        logs = {"vp": made["vp_model"], "vs": made["vs_model"], "density": 2.25, "porosity": 0.25}
        plugs.append(pd.DataFrame({"sample": name, "pressure": pressures, **logs}))
    table = pd.concat(plugs, ignore_index=True)
    table.attrs["units"] = UNITS
    fitted = mr.Recipe.load("stress-law").fit(table).parameters["value"]
    # The plugs' brine stays at one pressure, and that of the substitution does not.
    assert [fitted[name] for name in true] == pytest.approx(list(true.values()), rel=0.15)


def test_keep_fluids_changes_the_pressure_alone():
    values = {"effective_pressure": 30, "pressure_change": -5}
    kept = run(values | {"keep_fluids": 1}, water_saturation=0.3)
    assert kept.loc[0, LOGS].tolist() == run(values, water_saturation=0.3, new_oil=0.7).loc[0, LOGS].tolist()
    assert kept["vs_model"][0] > 1.8


def test_frequency_leads_from_fine_mixing_to_patches_by_whites_model():
    result = run({"permeability": 50, "patch_radius": 0.2}, new_gas=0.2, frequency=[1e-7, 0.04, 1e7])["vp_model"]
    (brine, _, gas), quartz = fluids(), mr.mineral("quartz")
    dry = mr.gassmann_dry(mr.Material.from_velocities(3.2, 1.8, 2.25), quartz, brine, 0.25)
    between = mr.white(dry, quartz, brine, gas, 0.25, 0.2, 40, permeability=50, patch_radius=0.2).vp
    fine, patchy = (run({"patchy": patchy}, new_gas=0.2)["vp_model"][0] for patchy in (0, 1))
    assert result.tolist() == pytest.approx([fine, between, patchy], rel=1e-4)
    assert fine + 0.02 < between < patchy - 0.02
