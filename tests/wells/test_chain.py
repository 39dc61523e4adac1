"""One well through several commands. The files of chain/ are synthetic."""

import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import mudrock as mr

CHAIN = Path(__file__).with_name("chain")


@pytest.fixture
def chain(cli, tmp_path):
    """Run commands one on the other's output, and return each one's table."""

    def run(source, *commands, suffix=".las"):
        path, tables = CHAIN / source, []
        for number, command in enumerate(commands):
            output = tmp_path / f"{number}{suffix}"
            code, _, run.said = cli("run", command.split()[0], path, *command.split()[1:], "-o", output)
            assert code == 0, run.said
            tables.append(mr.read_well(path := output).to_frame(history=True))
        return tables

    return run


@pytest.mark.parametrize("suffix", [".las", ".csv", ".parquet", ".xlsx"])
def test_substituting_no_fluid_leaves_the_vertical_rock_of_a_slanted_hole(chain, suffix):
    shale, brine = chain("slanted.las", "shale", "fluid-substitution", suffix=suffix)
    assert (shale["vp_model"] < 0.95 * 304.8 / shale["DT"])[shale["VCL"] > 0.5].all()
    for name in ("vp_model", "vs_model", "epsilon_model", "vp_model_p10", "epsilon_model_p90"):
        assert brine[name].to_numpy() == pytest.approx(shale[name].to_numpy(), rel=1e-3, abs=1e-4), name


def test_vertical_depth_gives_the_inclination(chain):
    (stated,), (implied,) = chain("slanted.las", "shale"), chain("slanted_tvd_only.las", "shale")
    assert implied["vp_model"].to_numpy() == pytest.approx(stated["vp_model"].to_numpy(), rel=1e-4)


def test_a_path_that_is_guessed_gets_its_range_and_asks_for_a_survey(chain):
    chain("late_inclination.las", "shear-log")
    assert "Warning: The inclinations begin at 3,000 m" in chain.said
    assert "1,500 to 3,000 m" in chain.said  # 3,000 m of hole at 60° or at 0°
    assert "--survey" in chain.said


@pytest.mark.parametrize("command", ["fluid-substitution --set new_co2=0.8", "shear-log"])
def test_on_land_subsea_depth_is_not_burial(chain, command):
    (result,), (without,) = chain("highland.las", command), chain("highland.las", f"{command} --column tvd=")
    assert result[["vs_model", "density_model"]].to_numpy() == pytest.approx(without[["vs_model", "density_model"]])
    if "co2" in command:
        assert result["density_model"].median() == pytest.approx(2.08, abs=0.01)


@pytest.mark.parametrize("commands", [["shale"], ["shale --column porosity=PHIE"], ["shear-log", "shale"]])
def test_effective_porosity_is_not_total(chain, commands):
    result = chain("effective_porosity.las", *commands)[-1]
    assert result["kerogen_model"].max() < 0.01
    assert mr.read_well(result).rock("porosity").values.mean() == pytest.approx(0.2, abs=0.015)


def test_a_logged_oil_sand_holds_the_oil_that_substitution_assumes(chain):
    shale, same = chain("oil_sand.las", "shale", "fluid-substitution --set new_oil=0.75")
    assert shale["density_model"].median() == pytest.approx(2.16, abs=0.015)
    assert same["density_model"].to_numpy() == pytest.approx(shale["density_model"].to_numpy())


def test_plugs_from_close_depths_stay_dry():
    plugs = pd.DataFrame({"depth": 2000 + np.arange(12.0), "porosity": 0.1, "clay": 0.5, "water_saturation": 0.0})
    shale = mr.Recipe.load("shale")
    assert shale.run(plugs)["vp_model"].tolist() == shale.run(plugs.drop(columns="depth"))["vp_model"].tolist()


@pytest.mark.parametrize("suffix", [".las", ".csv"])
def test_flags_stay_with_their_rows_and_bands_with_their_curves(chain, suffix):
    commands = "shear-log", "shale", "fluid-substitution --set new_gas=0.5"
    logs, shale, gas = chain("casing_and_washout.las", *commands, suffix=suffix)
    flagged = logs["status"] != "ok"
    assert set(logs["status"][flagged]) == {"the sonic reads a casing", "the hole is washed out"}
    for later in (shale, gas):
        assert later["status"][flagged].tolist() == logs["status"][flagged].tolist()
        assert later["vs_model"].notna().all()
    assert (gas["vp_model"] < 0.9 * shale["vp_model"]).any()
    for name in ("vp_model", "vs_model", "c11_model"):
        assert gas[name].between(gas[f"{name}_p10"] - 1e-9, gas[f"{name}_p90"] + 1e-9).all()
    # In a vertical well the shale is tied to the predicted shear log, so it is as unsure of it as shear-log was.
    sound = shale[~flagged]
    assert sound["vs_model_p90"].to_numpy() == pytest.approx(logs["vs_model_p90"][~flagged], rel=0.01)
    assert gas["vs_model_p90_input2"].to_numpy() == pytest.approx(shale["vs_model_p90"].to_numpy(), rel=1e-5)


def test_a_recipe_without_bands_does_not_inherit_those_of_the_curve_that_it_replaces(chain):
    result = chain("casing_and_washout.las", "shear-log", "xu-white")[-1]
    assert "vs_model_p10" not in result
    assert "vs_model_p10_input" in result


def test_rows_that_are_there_twice_count_once():
    table, recipe = mr.read_table(CHAIN / "rows_twice.las"), mr.Recipe.load("shear-log")
    twice, once = recipe.run(table), recipe.run(table.drop_duplicates())
    assert twice.loc[once.index, "status"].tolist() == once["status"].tolist()
    assert twice.loc[once.index, "vs_model"].tolist() == once["vs_model"].tolist()
    assert "a spike in the sonic" in set(twice["status"])
    assert "rows repeat another row" in " ".join(twice.attrs["notes"])


def test_filler_in_an_interpreted_curve_is_a_gap_but_a_blocked_curve_is_meant():
    random, depth = np.random.default_rng(0), np.arange(2000, 2100, 0.5)
    filled = (depth > 2030) & (depth < 2060)
    table = pd.DataFrame({"DEPT": depth, "vp": random.normal(3, 0.05, 200), "VSH": np.where(filled, 0.7, 0.2)})
    well = mr.read_well(table.assign(PHIT=np.where(filled, 0.15, random.normal(0.2, 0.01, 200))))
    assert np.isnan(well.rock("porosity").values).tolist() == filled.tolist()
    assert not np.isnan(well.rock("clay").values).any()


def test_the_filler_through_the_cap_rock_of_eos_is_a_gap(data):
    well = mr.read_well(data / "wells" / "Eos_31_5_7_Combined.csv")
    cap = (well.depth > 2513) & (well.depth < 2584)
    assert np.isnan(well.rock("porosity").values[cap]).all()
    assert np.isnan(well.rock("clay").values[cap]).all()


def test_a_stiffness_is_not_described_as_a_caliper(chain):
    assert chain("slanted.las", "shale")[0].attrs["descriptions"]["c13_model"] == "Stiffness c13, modelled"


def test_running_a_step_again_changes_nothing(chain):
    first, _, _, again = chain("casing_and_washout.las", "shale --set porosity=0.2 --set clay=0.5", *["shear-log"] * 3)
    (once,) = chain("casing_and_washout.las", "shear-log")
    assert first["status"].notna().all()
    assert again["vs_model"].to_numpy() == pytest.approx(once["vs_model"].to_numpy(), rel=1e-5)


def test_a_file_from_the_last_release_is_known_by_its_columns():
    well = mr.read_well(Path(__file__).parents[1] / "released" / "chained_d1c088f.las")
    assert [step.stage for step in well.steps] == ["logs", "anisotropy"]
    assert well.rock("vp").source == "vp_model"
    assert well.rock("vp_along_hole").source == "vp_model_input"


def test_the_sketch_of_the_design_runs_on_eos_and_volve(data, tmp_path):
    eos = mr.read_well(
        data / "wells" / "Eos_31_5_7_Combined.csv",
        tops=data / "wells" / "Eos_tops.csv",
        site=mr.Site(air_gap=31, water_depth=307),
    )
    volve = mr.read_well(
        data / "wells" / "15_9-19.csv",
        survey=data / "seismic" / "volve_path_15_9-19_A.txt",
        checkshots=data / "seismic" / "volve_checkshot_15_9_19A.txt",
        site=mr.Site(air_gap=25, water_depth=85),
    )
    for well, seismic in ((eos, None), (volve, data / "seismic" / "volve_15_9_19A_gather.sgy")):
        with warnings.catch_warnings(action="ignore"):
            well = mr.Recipe.load("shale").run(mr.pressure(mr.Recipe.load("shear-log").run(well)).well)
            gather = mr.avo(well, seismic=seismic)
        assert [step.stage for step in well.steps] == ["logs", "pressure", "anisotropy"]
        assert np.isfinite(gather.to_frame().select_dtypes("number").to_numpy()).all()
