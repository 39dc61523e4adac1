import runpy
from contextlib import chdir
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import mudrock as mr

EXAMPLE = Path(__file__).parents[3] / "examples/synthetic_field.py"
OPTIONAL = ["GR", "RHOB", "NPHI", "RDEP"]


@pytest.fixture(scope="module")
def recipe():
    return mr.Recipe.load("shear-log")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    with chdir(tmp_path_factory.mktemp("field")):
        runpy.run_path(str(EXAMPLE))
        return Path.cwd()


@pytest.fixture
def well(folder):
    return mr.read_table(folder / "wells/b.las")


def width(result):
    return np.log(result["vs_model_p90"] / result["vs_model_p10"])


def bed(recipe, **logs):
    return recipe.run(pd.DataFrame({name: [value] for name, value in logs.items()})).iloc[0]


def test_the_shear_log_plays_no_part_in_its_prediction(recipe, well):
    columns = ["vs_model", "vs_model_p10", "vs_model_p90", "clay", "carbonate", "porosity", "water_saturation"]
    blind = recipe.run(well.drop(columns="DTS"))[columns]
    for logged in (well, well.assign(DTS=200.0)):
        assert np.array_equal(recipe.run(logged)[columns], blind)


def test_the_slowness_and_its_band_mirror_the_velocity(recipe, well):
    result = recipe.run(well)
    slowness = result[["dts_model_p90", "dts_model", "dts_model_p10"]].to_numpy()
    assert slowness == pytest.approx(304.8 / result[["vs_model_p10", "vs_model", "vs_model_p90"]].to_numpy())


@pytest.mark.parametrize("lost", [*([name] for name in OPTIONAL), OPTIONAL, ["DEPT", *OPTIONAL]], ids="+".join)
def test_a_missing_curve_widens_the_band_and_loses_no_row(recipe, well, lost):
    result = recipe.run(well.drop(columns=lost))
    assert (
        result[["vs_model", "vs_model_p10", "clay", "carbonate", "porosity", "water_saturation"]].notna().all(axis=None)
    )
    assert width(result).mean() > width(recipe.run(well)).mean()


def test_only_a_gap_in_the_sonic_loses_rows(recipe, well):
    well.loc[100:199, OPTIONAL], well.loc[300:309, "DTC"] = np.nan, np.nan
    result = recipe.run(well)
    assert np.array_equal(result["vs_model"].isna(), well["DTC"].isna())
    assert set(result["status"][300:310]) == {"DTC is missing"}


def test_an_interval_is_interpreted_as_part_of_its_well(recipe, well):
    part = recipe.run(well, top=2700, base=2720)["vs_model"].dropna()
    assert np.array_equal(part, recipe.run(well)["vs_model"][well["DEPT"].between(2700, 2720)][: len(part)])


@pytest.mark.parametrize("sea", [0, 2000])
@pytest.mark.parametrize("vp", [1.8, 2, 2.3, 2.6])
def test_wet_mud_lies_near_the_published_lines(recipe, vp, sea):
    mud = bed(recipe, DEPT=sea + 1000 * (vp - 1.2), vp=vp, GR=100)
    mudrock_line, shale_line = 0.862 * vp - 1.172, 0.770 * vp - 0.867
    assert 0.95 * mudrock_line < mud["vs_model"] < 1.08 * shale_line


def test_chalk_has_picketts_ratio_and_a_gas_sand_a_low_one(recipe):
    chalk = bed(recipe, DEPT=2500, vp=4.2, GR=12, RHOB=2.45, NPHI=0.16)
    gas_sand = bed(recipe, DEPT=2800, vp=2.9, GR=30, RHOB=2.05, NPHI=0.1)
    assert chalk["carbonate"] > 0.9
    assert 4.2 / chalk["vs_model"] == pytest.approx(1.9, abs=0.1)
    assert 1.5 < 2.9 / gas_sand["vs_model"] < 1.7


@pytest.mark.parametrize(("name", "mineral", "density"), [("salt", "halite", 2.05), ("anhydrite", "anhydrite", 2.96)])
def test_an_evaporite_is_named_and_has_its_minerals_velocity(recipe, name, mineral, density):
    mineral = mr.mineral(mineral)
    row = bed(recipe, DEPT=3000, vp=float(mineral.vp), GR=8, RHOB=density, NPHI=0.0)
    assert row["status"] == name
    assert row["vs_model"] == pytest.approx(mineral.vs, rel=0.01)


def test_filler_in_the_shear_log_is_kept_out_of_a_fit(recipe, well):
    gap, filled = (well.assign(DTS=well["DTS"].mask(well.index < 150, value)) for value in (np.nan, 400))
    one, other = (recipe.fit(table, folds=0, starts=1).run(gap)["vs_model"].to_numpy() for table in (gap, filled))
    assert one == pytest.approx(other, rel=1e-3)


def test_a_field_is_fitted_and_carried_to_a_new_well(cli, folder, monkeypatch, recipe):
    monkeypatch.chdir(folder)
    assert cli("fit", "shear-log", "wells/a.las", "wells/b.las", "-o", "field.toml")[0] == 0
    assert cli("run", "field.toml", "wells/c.las", "-o", "out.las")[0] == 0
    results = mr.read_table("out.las"), recipe.run(mr.read_table("wells/c.las"))
    fitted, unfitted = ((result["dts_model"] / result["DTS"] - 1).abs().mean() for result in results)
    assert fitted < unfitted


def test_the_defaults_keep_their_error_on_the_wells_that_gave_them(recipe, data):
    """Pinned against regression. The errors with areas left out are in benchmarks/shear_logs.py."""
    results = [recipe.run(mr.read_table(path)) for path in sorted((data / "wells/field").glob("*.las"))]
    assert np.mean([(result["DTS"] / result["dts_model"] - 1).abs().median() for result in results]) < 0.05


def test_the_mt_simon_is_a_quartz_sandstone(recipe, data):
    """The operator's own volumes give it under 2% of carbonate."""
    result = recipe.run(mr.read_table(data / "wells/world/illinois_VW1_lower.las"), top="1700 m", base="2100 m")
    assert result["carbonate"].mean() < 0.05
    assert (result["DTSM_FAST"] / result["dts_model"]).median() == pytest.approx(1, abs=0.07)


def test_a_fast_sandstone_is_the_same_rock_at_any_depth(recipe):
    shallow, deep = (bed(recipe, DEPT=z, vp=4.9, GR=30, RHOB=2.5, NPHI=0.06, PEF=2, RDEP=5) for z in (300, 3500))
    assert shallow["carbonate"] < 0.05
    assert shallow["vs_model"] == pytest.approx(deep["vs_model"], rel=0.005)
    assert shallow["vs_model"] == pytest.approx(0.804 * 4.9 - 0.856, rel=0.06)  # Castagna's line for sandstone


def test_a_marl_makes_the_sand_in_it_no_more_cemented_than_a_slower_shale_does(recipe):
    sand = np.abs(np.arange(201) - 100) < 3

    def in_a_host(vp, carbonate):
        host = pd.DataFrame({"DEPT": 1900.0 + np.arange(201), "vp": vp, "clay": 0.5, "carbonate": carbonate})
        host.loc[sand, ["vp", "clay", "carbonate"]] = 3.2, 0.05, 0
        return recipe.run(host)["vs_model"][100]

    young_shale, old_shale, marl = in_a_host(2.8, 0.0), in_a_host(3.5, 0.0), in_a_host(3.5, 0.4)
    assert abs(marl - young_shale) < 0.3 * (old_shale - young_shale)


def test_a_missing_density_costs_a_limestone_more_than_a_sandstone(recipe):
    def cost(**logs):
        return width(bed(recipe, DEPT=2500, vp=4.3, **logs)) / width(bed(recipe, DEPT=2500, vp=4.3, RHOB=2.43, **logs))

    assert cost(GR=12, NPHI=0.16, PEF=5) > 1.3 * cost(GR=35, NPHI=0.1, PEF=1.9)


@pytest.mark.parametrize("logs", [{"vp": 1.6, "GR": 60, "RHOB": 1.5}, {"vp": 5.9, "GR": 200}], ids=["ooze", "granite"])
def test_rock_unlike_the_calibration_is_not_ok_and_flags_no_later_step(recipe, logs):
    well = recipe.run(mr.read_well(pd.DataFrame({name: [value] for name, value in logs.items()}).assign(DEPT=200)))
    assert list(well.table["status"]) == ["unlike the rocks of the calibration"]
    assert not well.flags


def test_the_band_stays_physical_however_bad_the_sonic(recipe, well):
    well.loc[50:90, "DTC"], well.loc[200:240, "DTC"] = np.linspace(190, 300, 41), 45 + np.sin(np.arange(41))
    result = recipe.run(well.drop(columns="DTS")).dropna(subset="vs_model")
    assert (result["vs_model_p90"] <= 1.2 * result["vp_model"] / 2**0.5).all()
    logged = np.isclose(result["vp_model"], 304.8 / result["DTC"])
    assert (result["vs_model_p90"] <= result["vp_model"] / 2**0.5 + 1e-9)[logged].all()
    assert result["dts_model_p90"].max() < 3000


def test_part_of_a_shear_log_corrects_the_rest_and_is_not_scored_against_itself(recipe, well):
    blind = recipe.run(well.drop(columns="DTS"))["vs_model"]
    upper = well.index < len(well) / 2
    partial = well.assign(DTS=(304.8 / (0.9 * blind)).where(upper))
    result = recipe.run(partial)
    assert result["vs_model"][upper].to_numpy() == pytest.approx(blind[upper])
    assert result["vs_predicted"].to_numpy() == pytest.approx(blind)
    assert (result["vs_model"] / blind)[~upper].between(0.89, 0.96).all()
    assert result["dts_model"].to_numpy() == pytest.approx(304.8 / result["vs_model"])
    below = recipe.run(partial, top=well["DEPT"].iloc[-20])["vs_model"].dropna()
    assert below.to_numpy() == pytest.approx(result["vs_model"].iloc[-20:])


@pytest.mark.parametrize("column", ["DTS", "MY_SHEAR"])
def test_a_bad_pick_is_flagged_and_later_steps_take_the_prediction(recipe, well, column):
    well.loc[100:104, "DTS"] = 1.2 * well["DTC"]
    result = recipe.run(mr.read_well(well.rename(columns={"DTS": column})), columns={"vs": column})
    bad = result.flags["a bad pick in the shear log"]
    assert list(np.flatnonzero(bad)) == [100, 101, 102, 103, 104]
    assert result.rock("vs").values == pytest.approx(np.where(bad, result.table["vs_model"], 304.8 / well["DTS"]))


def test_a_template_is_refused_with_the_reason(recipe):
    with pytest.raises(mr.InputError, match="along a whole well"):
        recipe.template({"porosity": [0.1, 0.3], "clay": [0, 1]}, values={"vp": 3})


@pytest.fixture(scope="module")
def elastic():
    return mr.Recipe.load("elastic-logs")


def test_elastic_logs_is_the_same_rock(recipe, elastic, well):
    one, other = (each.run(well.drop(columns="DTS")) for each in (recipe, elastic))
    pd.testing.assert_frame_equal(one, other[one.columns])


def test_elastic_logs_keeps_each_log_and_gives_a_band_only_where_it_is_missing(elastic, well):
    logs = {"vp": 304.8 / well["DTC"], "vs": 304.8 / well["DTS"], "density": well["RHOB"].copy()}
    gaps = {"vp": range(100, 200), "vs": range(100, 300), "density": range(250, 400)}
    for column, rows in zip(("DTC", "DTS", "RHOB"), gaps.values(), strict=True):
        well.loc[rows, column] = np.nan
    result = elastic.run(well)
    for name, log in logs.items():
        low, value, high = (result[f"{name}_model{end}"] for end in ("_p10", "", "_p90"))
        gap = well.index.isin(gaps[name])
        logged = ~gap & (result["status"] == "ok")
        assert logged.sum() > 0.9 * (~gap).sum()
        assert np.allclose([low[logged], value[logged], high[logged]], log[logged])
        assert ((low < value) & (value < high))[gap].all()
        assert (value / log - 1)[gap].abs().median() < 0.15


def test_elastic_logs_reports_the_misfit_of_its_prediction_and_is_known_in_a_csv(cli, folder, tmp_path):
    lines = {}
    for name in ("shear-log", "elastic-logs"):
        code, output, errors = cli("run", name, folder / "wells/b.las", "-o", tmp_path / f"{name}.csv")
        lines[name] = [line for line in (output + errors).splitlines() if line.split()[:2] == ["vs", "DTS"]]
        assert code == 0
        assert [(step.name, step.stage) for step in mr.read_well(tmp_path / f"{name}.csv").steps] == [(name, "logs")]
    assert lines["shear-log"] == lines["elastic-logs"] != []


def test_elastic_logs_takes_a_missing_sonic_from_the_shear_log_and_invents_no_row(elastic):
    logs = pd.DataFrame({"DEPT": [2000, 2100], "VS (km/s)": [1.5, np.nan], "VSH": [1.0, np.nan]})
    result = elastic.run(logs)
    assert result["vp_model"][0] == pytest.approx((1.5 + 0.86735) / 0.76969, rel=1e-3)  # Castagna's line for shale
    assert result[["vp_model", "vs_model", "density_model"]].iloc[1].isna().all()
    assert result["status"][1] != "ok"


def test_a_top_hole_with_only_a_gamma_ray_follows_the_wells_own_sonic_or_is_flagged(elastic):
    depth = np.arange(100.0, 2000, 2)
    truth = 1.7 + 0.0005 * depth
    logs = pd.DataFrame({"DEPT": depth, "GR": 80 + 9 * np.sin(depth), "vp": truth + 0.02 * np.cos(depth)})
    tied = elastic.run(logs.assign(vp=logs["vp"].where(depth > 1200)))
    top = depth < 1200
    assert np.abs(tied["vp_model"] / truth - 1)[top].median() < 0.05
    assert ((tied["vp_model_p10"] < truth) & (truth < tied["vp_model_p90"]))[top].all()
    assert not (elastic.run(logs.drop(columns="vp"))["status"][depth < 900] == "ok").any()


def test_a_stored_fit_predicts_what_it_did():
    """Pinned against regression: users' fitted recipes rest on every threshold of the interpretation."""
    beds = [(2.2, 90, 2.15, 0.45, 1), (3.1, 35, 2.2, 0.19, 30), (2.8, 70, 2.4, 0.3, 1.5), (4, 14, 2.4, 0.19, 1.2)]
    logs = pd.DataFrame(beds, columns=["vp", "GR", "RHOB", "NPHI", "RDEP"]).assign(DEPT=[1200, 2000, 2100, 2200])
    result = mr.Recipe.load(Path(__file__).with_name("fitted_shear_log.toml")).run(logs)
    pinned = np.array([[0.8321, 1.7647, 1.2564, 2.0882], [0.9389, 1.8896, 1.3483, 2.2398]])
    assert pytest.approx(pinned, abs=1e-4) == result[["vs_model", "vs_model_p90"]].to_numpy().T
