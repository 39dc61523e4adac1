"""The built-in recipe `shale`. Its errors on data that were left out are measured by benchmarks/shales.py."""

import inspect
import tomllib

import numpy as np
import pandas as pd
import pytest

import mudrock as mr

BANDED = ("epsilon", "gamma", "delta", "vp90", "vsh90", "c11", "c66", "c13")
UNITS = {"vp": "km/s", "vs": "km/s", "density": "g/cm3", "effective_pressure": "MPa", "inclination": "deg"}


def run(**columns):
    table = pd.DataFrame({"porosity": [0.1], "clay": 0.6}).merge(pd.DataFrame(columns or [{}]), how="cross")
    table.attrs["units"] = {name: UNITS.get(name, "v/v") for name in table}
    return mr.Recipe.load("shale").run(table)


def test_its_parameters_are_the_functions_defaults():
    defaults = inspect.signature(mr.clay.mudstone).parameters
    for name, entry in tomllib.loads(mr.Recipe.load("shale").text)["parameters"].items():
        if not name.startswith(("brine", "hydrocarbon")):
            value = entry["value"] if isinstance(entry, dict) else entry
            assert value == pytest.approx(defaults[name].default, rel=1e-3), name


def test_every_input_reaches_the_model_and_a_gap_counts_as_no_column():
    known = {"carbonate": 0.2, "kerogen": 0.1, "effective_pressure": 12, "water_saturation": 0.4, "density": 2.3}
    result = run(**{name: [value, np.nan] for name, value in known.items()})
    assert (result["status"] == "ok").all()
    for row, rock in enumerate((mr.clay.mudstone(0.1, 0.6, **known), mr.clay.mudstone(0.1, 0.6))):
        found = result.loc[row, ["vp_model", "vs_model", "epsilon_model", "vsh90_model"]].tolist()
        assert found == pytest.approx([rock.vp, rock.vs, rock.epsilon, rock.vsh_at(90)], rel=1e-4)


def test_the_tie_is_told_what_the_rock_was():
    known = {"kerogen": 0.1, "effective_pressure": 3, "water_saturation": 0}
    tied = mr.clay.tied_shale(mr.clay.mudstone(0.1, 0.6, **known), 0.1, 0.6, vp=2.0, **known)
    result = run(vp=[2.0], **known).iloc[0]
    assert (result["epsilon_model"], result["vs_model"]) == pytest.approx((tied.epsilon, tied.vs), rel=1e-4)


def test_a_measured_texture_and_pores_can_be_written_into_it(tmp_path):
    measured = """texture = { model = "fisher", concentration = 6 }
    pores = [{ material = "void", fraction = 1, aspect_ratio = 0.3, orientation = "aligned" }]
    """
    path = tmp_path / "own.toml"
    path.write_text(mr.Recipe.load("shale").text.replace("[materials.untied]\n", f"[materials.untied]\n{measured}"))
    result = mr.Recipe.load(path).run(pd.DataFrame({"porosity": [0.1], "clay": 0.6}))
    pores = [mr.Part(mr.VOID, 1, 0.3, orientation="aligned")]
    expected = mr.clay.mudstone(0.1, 0.6, texture=mr.Texture.fisher(6), pores=pores)
    assert result["epsilon_model"][0] == pytest.approx(expected.epsilon, rel=1e-4)


def test_kerogen_comes_from_its_column_or_else_toc_or_else_density():
    result = run(kerogen=[0.02, np.nan, np.nan], toc=[0.05, 0.05, np.nan], density=2.2)
    expected = [0.02, mr.clay.kerogen_from_toc(0.05), mr.clay.kerogen_from_density(2.2, 0.1, 0.6)]
    assert result["kerogen_model"].tolist() == pytest.approx(expected)


def test_rows_are_tied_to_what_each_has_and_all_have_bands():
    result = run(vp=[3.2, 3.2, np.nan, np.nan], vs=[1.6, np.nan, 1.6, np.nan])
    assert result["vp_model"].tolist()[:2] + result["vs_model"].tolist()[::2] == pytest.approx([3.2, 3.2, 1.6, 1.6])
    assert (result["vp_untied"] == result["vp_untied"][3]).all()
    for name in BANDED:
        assert result[f"{name}_model"].between(*(result[f"{name}_model_p{p}"] for p in (10, 90)), "neither").all()
    assert (result["vs_model_p90"] > result["vs_model_p10"]).tolist() == [False, True, False, True]


def test_a_deviated_sonic_is_met_along_the_hole():
    result = run(vp=[3.6], vs=[1.9], inclination=[50]).iloc[0]
    rock = mr.Material.vti(*(result[f"{name}_model"] for name in ("c11", "c33", "c44", "c66", "c13", "density")))
    assert (rock.vp_at(50), rock.vsh_at(50)) == pytest.approx((3.6, 1.9))
    assert result["vp_model_p10"] < result["vp_model"] < 3.6


def test_a_row_far_lighter_than_its_make_up_is_marked_and_kept():
    result = run(toc=0.01, density=[2.45, np.nan, 1.8])
    assert result["status"].str.contains("coal").tolist() == [False, False, True]
    assert result["epsilon_model"].notna().all()


def test_a_row_too_fast_or_too_anisotropic_to_believe_is_marked_and_kept():
    table = pd.DataFrame({"porosity": [0.1, 0.5, 0], "clay": 0.8, "vp (km/s)": [3.2, 5.3, 2.6]})
    result = mr.Recipe.load("shale").run(table)
    assert [status[:10] for status in result["status"]] == ["ok", "far faster", "epsilon or"]
    assert result["vp_model"].tolist() == pytest.approx([3.2, 5.3, 2.6])


@pytest.mark.parametrize("predicted", [{"dts_model": 304.8 / 0.6}, {"dts_model (us/m)": 1000 / 0.6}])
def test_a_predicted_shear_log_fills_the_gaps_in_a_measured_one_and_keeps_a_band(predicted):
    logs = {"vp (km/s)": 2.1, "vs (km/s)": [0.7, np.nan], **predicted}
    result = mr.Recipe.load("shale").run(pd.DataFrame({"porosity": 0.3, "clay": 0.6, **logs}))
    assert result["vs_model"].tolist() == pytest.approx([0.7, 0.6])
    assert (result["vs_model_p90"] > result["vs_model_p10"]).tolist() == [False, True]


def test_a_bad_row_says_why_and_stops_nothing():
    status = run(vp=[3.2, 2.0, 3.2], vs=[1.6, 1.9, 1.6], carbonate=[0, 0, 0.7])["status"]
    assert status[0] == "ok"
    assert "0.866 vp" in status[1]
    assert "carbonate" in status[2]


def test_a_fit_to_a_well_calibrates_the_untied_rock_and_keeps_the_bands():
    porosity, clay = np.random.default_rng(0).uniform([[0.05], [0.3]], [[0.35], [0.9]], (2, 60))
    rock = mr.clay.mudstone(porosity, clay, mud_compliance=5)
    well = pd.DataFrame({"PHIT (v/v)": porosity, "VSH (v/v)": clay, "vp (km/s)": rock.vp, "vs (km/s)": rock.vs})
    result = mr.Recipe.load("shale").fit(well, starts=1, folds=0).run(well)
    assert result["vs_untied"].to_numpy() == pytest.approx(rock.vs, rel=0.005)
    assert (result["epsilon_model_p90"] > result["epsilon_model"] + 0.03).all()


def test_the_gas_shales_that_it_was_fitted_to(data):
    plugs = mr.read_table(data / "lab/sone_zoback.csv")
    result = mr.Recipe.load("shale").run(plugs, values={"water_saturation": 0})
    for wave in ("vp", "vs"):
        assert (result[f"{wave}_untied"] / result[f"{wave}_model"] - 1).abs().mean() < 0.08
    for name, most in (("epsilon", 0.6), ("gamma", 0.75)):
        error, of_mean = (result[name] - guess for guess in (result[f"{name}_model"], result[name].mean()))
        assert error.abs().mean() < most * of_mean.abs().mean()


def test_the_shales_of_a_well_that_it_was_fitted_to(data):
    result = mr.Recipe.load("shale").run(mr.read_table(data / "wells/Eos_31_5_7_Combined.csv")).query("VSH >= 0.6")
    for wave, slowness in (("vp", "DT"), ("vs", "DTS")):
        assert abs((result[f"{wave}_untied"] * result[slowness] / 304.8 - 1).mean()) < 0.08
    assert result["epsilon_model"].median() == pytest.approx(0.25, abs=0.03)  # pinned against regression


def test_the_kinds_of_clay_and_the_temperature_reach_the_model_and_known_kinds_narrow_the_band():
    table = pd.DataFrame({"smectite (%)": [100, 0, None, None], "kaolinite (%)": [0, 100, None, None]})
    table = table.assign(**{"porosity": 0.36, "clay": 1.0, "temperature (degC)": [20, 20, 20, 150]})
    result = mr.Recipe.load("shale").run(table)
    assert (result["status"] == "ok").all()
    assert result["vp_model"][:2].tolist() == pytest.approx([2.20, 1.63], rel=0.08)  # Jensen et al. 2011, Table 2
    assert result["smectite_used"].tolist() == pytest.approx([1, 0, 0.4, 0], abs=0.02)
    width = result["vs_model_p90"] / result["vs_model"]
    assert width[0] < width[2]


def test_porosity_and_clay_are_inferred_where_they_are_missing_and_the_bands_widen():
    rock = mr.clay.mudstone(0.12, 0.5)
    logs = {"vp (km/s)": rock.vp, "vs (km/s)": rock.vs, "density (g/cm3)": rock.density}
    gaps = mr.Recipe.load("shale").run(pd.DataFrame({"porosity": [0.12, np.nan], "clay": [0.5, np.nan], **logs}))
    absent = mr.Recipe.load("shale").run(pd.DataFrame(logs, index=[0]))
    assert (gaps["status"] == "ok").all()
    assert gaps["porosity_used"][1] == pytest.approx(0.12, abs=0.03)
    assert np.diff(gaps["gamma_model_p90"] - gaps["gamma_model_p10"]) > 0.02
    assert absent["epsilon_model"][0] == pytest.approx(gaps["epsilon_model"][1])
    assert any("no column for clay: it is inferred" in note for note in absent.attrs["notes"])
    with pytest.raises(mr.InputError, match="--set clay=VALUE"):
        mr.Recipe.load("shale").run(pd.DataFrame({"porosity": [0.1]}))


def stoneley_well():
    """Synthetic: 30 rows of tight sand, then shales with a γ of 0.6, a porous sand and a washout."""
    vs, gamma = np.r_[np.full(30, 3.0), 1.3, 1.3, 2.2, 1.3], np.r_[np.zeros(30), 0.6, 0.6, 0, 0.6]
    logs = {"depth (m)": 2000 + np.arange(34.0), "vp (km/s)": 1.2 + 1.3 * vs, "vs (km/s)": vs, "RHOB": 2.5}
    logs |= {"PHIT": np.r_[np.full(30, 0.04), 0.1, 0.1, 0.2, 0.1], "VSH": 0.05 + gamma, "MW (g/cm3)": 1.3}
    logs |= {"CALI (in)": np.r_[np.full(33, 8.5), 12], "BS (in)": 8.5}
    return pd.DataFrame(logs | {"DTST (us/ft)": 304.8 * np.sqrt(1.45**-2 + 1.3 / (2.5 * vs**2 * (1 + 2 * gamma)))})


def test_a_stoneley_log_measures_gamma_once_the_mud_is_calibrated():
    recipe, well = mr.Recipe.load("shale"), stoneley_well()
    tied, plain = recipe.run(well), recipe.run(well.drop(columns="DTST (us/ft)"))
    assert any("velocity of 1.450 km/s" in note for note in tied.attrs["notes"])
    assert tied["stoneley_flag"][30:].tolist() == [1, 1, 2, 3]
    assert (tied["status"] == "ok").all()
    assert abs(tied["gamma_model"][30] - 0.6) < 0.3 * abs(plain["gamma_model"][30] - 0.6)
    assert np.sign(tied["epsilon_model"] - plain["epsilon_model"])[30] == np.sign(0.6 - plain["gamma_model"][30])
    widths = [each["gamma_model_p90"][30] - each["gamma_model_p10"][30] for each in (tied, plain)]
    assert widths[0] < 0.6 * widths[1]
    assert tied["gamma_model"][32:].tolist() == pytest.approx(plain["gamma_model"][32:].tolist())


def test_without_tight_rock_the_stoneley_log_waits_for_the_muds_velocity():
    recipe, shales = mr.Recipe.load("shale"), stoneley_well()[30:32]
    unused = recipe.run(shales)
    assert unused["stoneley_flag"].tolist() == [5, 5]
    assert any("--set mud_velocity" in note for note in unused.attrs["notes"])
    assert recipe.run(shales, values={"mud_velocity": 1.45})["stoneley_flag"].tolist() == [1, 1]
