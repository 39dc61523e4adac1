import runpy
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import mudrock as mr

ROOT = Path(__file__).parents[2]
WELL = runpy.run_path(str(ROOT / "examples" / "synthetic_pressure.py"))["synthetic_well"]("undercompaction")[::3]
DEPTH, TRUTH = WELL["DEPT (m)"].to_numpy(), WELL["true_pressure (MPa)"].to_numpy()
TREND = ("--set", "mudline_vp=1.62", "--set", "decay=2450")  # which spares most tests the search for one
VALUES = {"mudline_vp": 1.62, "decay": 2450}


@pytest.fixture
def pressure(cli, tmp_path, monkeypatch):
    """Runs the command on a table and the text of a points file. Returns the result, and all that was printed."""
    monkeypatch.chdir(tmp_path)

    def run(*flags, well=WELL, points=None, trend=TREND):
        well.to_csv("A-1.csv", index=False)
        if points:
            Path("points.csv").write_text(points)
            flags = (*flags, "--points", "points.csv")
        code, out, error = cli(
            "pressure", "A-1.csv", "--air-gap=25", "--water-depth=150", "-o", "out.csv", *trend, *flags
        )
        return mr.read_table("out.csv") if code == 0 else None, out + error

    return run


def at(result, column, depth):
    return np.interp(depth, DEPTH, result[column])


def test_without_points_summary_and_report_say_so_and_the_result_feeds_the_shale_recipe(pressure):
    result, said = pressure("--report", "out.html", trend=())
    assert said.startswith("Warning: This result is uncalibrated")
    assert "no basis for planning a well" in Path("out.html").read_text("utf-8")
    assert result["pore_pressure"].iloc[-1] == pytest.approx(TRUTH[-1], rel=0.05)
    rising = result[["pore_pressure_p10", "pore_pressure", "pore_pressure_p90", "overburden"]].to_numpy()
    assert (np.diff(rising) >= 0).all()
    assert result["fracture_pressure"].between(result["pore_pressure"], result["overburden"]).all()
    read = result["status"].isin(["ok", "too little shale for a steady pressure"])
    assert (read == (result["GR (gAPI)"] > 65)).mean() > 0.99
    assert (result["status"][read] == "ok").mean() > 0.8
    stress = (result["overburden"] - result["pore_pressure"]).to_numpy()
    chained = mr.Recipe.load("shale").run(
        result.drop(columns=["DT (us/ft)", "RHOB (g/cm3)"]), values={"porosity": 0.2, "clay": 0.6}
    )
    assert chained["vp_model"].to_numpy() == pytest.approx(
        mr.clay.shale(0.2, 0.6, effective_pressure=stress).vp, rel=0.02
    )


@pytest.mark.parametrize(
    ("column", "values"), [("TVD (m)", DEPTH), ("TVDSS (m)", DEPTH - 25), ("Z_LOC (m)", 25 - DEPTH)]
)
def test_a_deviated_well_in_feet_is_read_on_vertical_depth(pressure, column, values):
    deviated = WELL.drop(columns="DEPT (m)").assign(**{"MD (ft)": 1.1 * DEPTH / 0.3048, column: values})
    expected, found = pressure()[0], pressure(well=deviated[::-1])[0][::-1]
    for name in "hydrostatic", "overburden", "pore_pressure":
        assert found[name].to_numpy() == pytest.approx(expected[name].to_numpy(), rel=1e-3)


def test_measured_pressures_mend_a_wrong_trend_between_them_and_narrow_the_band(pressure):
    wrong = ("--set", "mudline_vp=1.6", "--set", "decay=3300")
    lines = "".join(f"A-1,MDT,{depth},{145.038 * np.interp(depth, DEPTH, TRUTH)},psi\n" for depth in (2600, 3900))
    before, _ = pressure(trend=wrong)
    after, said = pressure(trend=wrong, points=f"well,kind,depth (m),value,unit\n{lines}B-2,MDT,3000,31,MPa\n")
    truth = np.interp(3250, DEPTH, TRUTH)
    assert at(before, "pore_pressure", 3250) < 0.9 * truth
    assert at(after, "pore_pressure", 3250) == pytest.approx(truth, rel=0.05)
    assert "uncalibrated" not in said
    widths = [at(each, "pore_pressure_p90", 3900) - at(each, "pore_pressure_p10", 3900) for each in (before, after)]
    assert 0 < widths[1] < widths[0] / 2


def test_a_survey_gives_the_vertical_depth_of_the_logs_and_points_may_be_on_it(pressure):
    # The hole turns to 60° in a negligible length at 100 m, and then gains 1 m of depth in 2.
    Path("survey.csv").write_text("MD (m),INC (deg)\n0,0\n100,0\n100.01,60\n9000,60\n")
    deviated = WELL.assign(**{"DEPT (m)": 2 * DEPTH - 100})
    found, _ = pressure("--survey", "survey.csv", well=deviated, points="TVDSS (m),pressure (bar)\n2975,450\n")
    assert found["hydrostatic"].to_numpy() == pytest.approx(9.80665e-3 * 1.03 * (DEPTH - 25), rel=1e-3)
    assert at(found, "pore_pressure", 3000) == pytest.approx(45, rel=0.01)


def test_a_log_on_vertical_depth_alone_is_read(pressure):
    found, _ = pressure(well=WELL.rename(columns={"DEPT (m)": "TVDSS (m)"}))
    assert found["hydrostatic"].to_numpy() == pytest.approx(9.80665e-3 * 1.03 * DEPTH)


@pytest.mark.parametrize(
    "points",
    [
        "depth (m),pressure (MPa),hydrostatic pressure (MPa),overburden pressure (MPa)\n3250,33,52,66\n",
        "depth (m),test,mud weight (sg),pressure (psi),EMW (ppg)\n3250,MDT,1.6,,8.641\n",
    ],
)
def test_one_measured_pressure_overrules_logs_that_are_far_from_it(pressure, points):
    assert at(pressure(points=points)[0], "pore_pressure", 3250) == pytest.approx(33, rel=0.01)


@pytest.mark.parametrize(
    ("well", "doubt"),
    [
        (WELL.drop(columns="RHOB (g/cm3)"), "has no density"),
        (WELL.assign(**{"DT (us/ft)": WELL["DT (us/ft)"].where(DEPTH < 1500)}), "No shale was read below 1"),
        (WELL[(DEPTH < 1500) | (DEPTH > 2000)], "The sonic has a long gap at 149"),
        (WELL[DEPTH > 3000], "no shale is sure to be normally pressured"),
        (WELL[DEPTH > 3000].replace({3207.0: 320.7}), "Depth reverses"),
    ],
)
@pytest.mark.filterwarnings("always::mudrock.ModelWarning")
def test_the_summary_says_what_the_logs_cannot_tell(pressure, well, doubt):
    assert doubt in pressure(well=well, trend=TREND[:2])[1]


def test_mud_weight_is_only_a_ceiling(pressure):
    before, _ = pressure()
    heavy, said = pressure(points="depth (m),mud weight (ppg)\n3000,17\n4000,17\n")
    light, _ = pressure(points="depth (m),mud weight (sg)\n3000,1.3\n4000,1.3\n")
    assert heavy["pore_pressure"].to_numpy() == pytest.approx(before["pore_pressure"].to_numpy(), rel=1e-3)
    assert at(light, "pore_pressure", 4000) == pytest.approx(1.3 * 9.80665e-3 * 4000, rel=0.03)
    assert at(light, "pore_pressure_p90", 3100) <= max(1.3 * 9.80665e-3 * 3100, at(light, "pore_pressure", 3100)) + 0.01
    assert "uncalibrated" in said


def test_leak_off_tests_set_the_fracture_pressure_and_leave_the_pore_pressure(pressure):
    before, _ = pressure()
    wanted = 0.5 * (before["overburden"] + before["pore_pressure"])
    lines = "".join(f"LOT,{depth},{np.interp(depth, DEPTH, wanted)},MPa\n" for depth in (1200, 2400))
    after, _ = pressure("--report", "out.html", points=f"kind,depth (m),value,unit\n{lines}FIT,3000,1.2,sg\n")
    assert after["fracture_pressure"].to_numpy() == pytest.approx(wanted.to_numpy(), rel=0.02)
    assert after["pore_pressure"].equals(before["pore_pressure"])


def test_rows_at_the_limit_are_not_ok_and_are_warned_of(pressure):
    result, said = pressure(
        "--set", "eaton_exponent=8", "--method", "eaton", trend=("--set=mudline_vp=3", "--set=decay=2000")
    )
    held = result["effective_pressure"] > 0.0501 * (result["overburden"] - result["hydrostatic"])
    assert "shale rows are at the fracture limit" in said
    assert set(result["status"][~held]) == {"at the fracture limit"}


def test_an_interval_chooses_the_rows_written_and_not_their_numbers(pressure):
    whole, part = pressure()[0], pressure("--top", 3000)[0]
    assert part["pore_pressure"].to_numpy() == pytest.approx(whole["pore_pressure"][DEPTH >= 3000].to_numpy())


def test_a_sea_floor_below_the_top_of_the_logs_is_doubted(pressure):
    assert "shows rock above 925 m" in pressure("--water-depth=900")[1]


@pytest.mark.parametrize(
    ("flags", "keywords", "message"),
    [
        (["--water-depth=5000"], {}, "No row lies below the sea floor"),
        (["--water-depth=-300"], {}, "cannot lie below the ground"),
        (["--set", "gradiant=30"], {}, "Did you mean 'gradient'"),
        (["--set", "gradient=0.03"], {}, "between 5 and 100"),
        (["--method", "eton"], {}, "Did you mean 'eaton'"),
        (["--normal", "5000:6000"], {}, "give TOP:BASE"),
        ([], {"well": WELL.iloc[:, :2]}, "Too little shale has a sonic"),
        ([], {"well": WELL.drop(columns="GR (gAPI)")}, "--min-clay 0"),
        ([], {"well": WELL.assign(**{"GR (gAPI)": 40})}, "shows no contrast"),
        ([], {"points": "well,depth (m),pressure (MPa)\nB-2,3000,40\n"}, "named as none of them"),
        ([], {"points": "depth (m),pressure\n3000,40\n"}, "give a unit"),
        ([], {"points": "depth (m),pressure (MPa)\n3000,400\n"}, "Check its unit"),
        ([], {"points": "depth (m),pressure (MPa)\n9000,100\n"}, "No point lies within"),
        ([], {"points": "depth (m),kind,value,unit\n3000,guess,40,MPa\n"}, "kind is unknown"),
    ],
)
def test_a_mistake_gives_its_cure_and_no_output(pressure, flags, keywords, message):
    assert message in pressure(*flags, **keywords)[1]
    assert not Path("out.csv").exists()


def test_three_north_sea_wells_are_plausible(data):
    score = runpy.run_path(str(ROOT / "benchmarks" / "pressure.py"))["score"]
    wells = pd.read_csv(data / "pressure" / "wells.csv", index_col="well").iloc[:, :2]
    lines = {name: score(data / "pressure", name, *heights) for name, *heights in wells.itertuples()}
    assert all(line["plausible (%)"] >= 90 for line in lines.values())
    assert abs(lines["25/11-5"]["error at test (%)"]) < 10
    assert score(data / "pressure", "34/7-20", 26, 295, change=lambda well: well[well.DEPT > 1500])["pore there"] > 1.2
    assert min(lines[name]["pore there"] for name in ("34/7-20", "34/10-19")) > 1.2


@pytest.fixture(scope="module")
def well():
    return mr.read_well(WELL, site=mr.Site(air_gap=25, water_depth=150))


def pore(well, **keywords):
    return mr.pressure(well, values=VALUES, **keywords).to_frame()["pore_pressure"].to_numpy()


def test_python_gives_the_numbers_of_the_command_and_a_tie(pressure, well):
    points = pd.DataFrame({"depth (m)": [3250.0], "pressure (MPa)": [50.0]})
    written, _ = pressure(points=points.to_csv(index=False))
    result = mr.pressure(well, points=points, values=VALUES)
    for name in "overburden", "pore_pressure", "pore_pressure_p90", "fracture_pressure":
        assert result.to_frame()[name].to_numpy() == pytest.approx(written[name].to_numpy(), rel=1e-5)
    assert result.tie["after (MPa)"].item() == pytest.approx(50, rel=0.01)
    assert result.well.rock("pore_pressure").values == pytest.approx(written["pore_pressure"].to_numpy(), rel=1e-5)
    assert result.plot().axes


def test_the_band_at_a_lone_point_is_that_of_the_gauge(well):
    # The fit and a new reading each have the gauge's 1%, so p90 is 1.28 √2 % over. The band's floor is 2% of the water.
    result = mr.pressure(well, points=pd.DataFrame({"depth (m)": [3250.0], "pressure (MPa)": [50.0]}), values=VALUES)
    above = at(result.to_frame(), "pore_pressure_p90", 3250) - at(result.to_frame(), "pore_pressure", 3250)
    assert above == pytest.approx(1.2816 * np.sqrt(2) * 0.5, rel=0.05)


def test_a_file_keeps_the_site_and_the_settings_for_the_next_run(cli, well, tmp_path):
    points = tmp_path / "gauges.csv"
    points.write_text("depth (m),pressure (MPa)\n3250,50\n")
    result = mr.pressure(well, points=points, method="eaton", values=VALUES | {"water_density": 1.1}, top=1000)
    assert result.well.site.water_density == 1.1
    assert all(word in result.well.record for word in ("gauges.csv", "eaton", "mudline_vp", "constants"))
    result.save(tmp_path / "first.las")
    assert cli("pressure", tmp_path / "first.las", "-o", tmp_path / "second.csv", *TREND)[0] == 0
    again = mr.read_table(tmp_path / "second.csv")
    water = 9.80665e-3 * (1.03 * 150 + 1.1 * (DEPTH[DEPTH >= 1000] - 175))
    assert again["hydrostatic"].to_numpy() == pytest.approx(water, rel=1e-4)


def test_a_well_with_no_site_is_refused_with_the_flags_that_it_lacks():
    with pytest.raises(mr.InputError, match=r"--air-gap M.*--water-depth M.*1 MPa"):
        mr.pressure(WELL)
    with pytest.raises(mr.InputError, match=r"are\. Add --water-depth M"):
        mr.pressure(mr.read_well(WELL, site=mr.Site(air_gap=25)))


def test_feet_reversal_repeated_rows_and_a_second_run_change_nothing(well):
    expected = pore(well)
    changed = WELL.rename(columns={"DEPT (m)": "DEPT (ft)"}).assign(**{"DEPT (ft)": DEPTH / 0.3048})
    twice = changed.iloc[np.repeat(np.arange(len(WELL)), 2)[::-1]]
    assert pore(mr.read_well(twice, site=well.site))[::-2] == pytest.approx(expected, rel=1e-4)
    assert pore(mr.pressure(well, method="eaton", values=VALUES).well) == pytest.approx(expected)


def test_predicted_curves_and_inferred_clay_are_no_evidence_of_pressure(well):
    gappy = WELL.assign(**{"RHOB (g/cm3)": WELL["RHOB (g/cm3)"].where(DEPTH < 2500)})
    logged = mr.read_well(gappy, site=well.site)
    assert pore(mr.Recipe.load("shear-log").run(logged)) == pytest.approx(pore(logged))


@pytest.mark.parametrize(
    ("name", "air_gap", "water_depths", "step"), [("34_10-19", 22, (194, 195), 1), ("25_11-5", 23.5, (124, 124), 3)]
)
def test_a_small_change_to_a_real_well_moves_no_ok_row_far(data, name, air_gap, water_depths, step):
    table = mr.read_table(data / "pressure" / f"{name}.las")
    first, second = (
        mr.pressure(mr.read_well(rows, site=mr.Site(air_gap=air_gap, water_depth=water_depth))).to_frame()
        for rows, water_depth in zip((table, table[::step]), water_depths, strict=True)
    )
    first = first[::step]
    ok = (first["status"] == "ok").to_numpy() | (second["status"] == "ok").to_numpy()
    assert ok.sum() > 200
    assert second["pore_pressure"].to_numpy()[ok] == pytest.approx(first["pore_pressure"].to_numpy()[ok], rel=0.03)


def test_thomsen_logs_give_each_row_its_own_fracture_pressure_which_leak_offs_shift(pressure):
    vs = np.where(DEPTH > 1000, 0.45, np.nan) * mr.read_well(WELL).curve("vp")
    well = WELL.assign(**{"vs (km/s)": vs, "epsilon": 0.2, "gamma": 0.25, "delta": 0.1})
    c13 = np.sqrt((1 - 0.45**2) * (1.2 - 0.45**2)) - 0.45**2  # over c33, from Thomsen's definition of delta
    strain = ("--set", "tectonic_strain=0.0002", "--set", "static_ratio=0.5")

    def ratio(result):
        return ((result["fracture_pressure"] - result["pore_pressure"]) / result["effective_pressure"]).to_numpy()

    plain, _ = pressure(well=well)
    deep = ~np.isnan(vs) & plain["status"].eq("ok").to_numpy()
    assert ratio(plain)[deep] == pytest.approx(c13, abs=1e-4)
    assert ratio(plain)[(DEPTH > 500) & (DEPTH < 970)] == pytest.approx(0.8, abs=1e-4)

    strained, _ = pressure(*strain, well=well)
    c33 = mr.read_well(WELL).curve("density") * (vs / 0.45) ** 2
    added = 0.2 * 0.5 * c33 * (1.4 - 2 * 1.5 * 0.45**2 - c13**2)
    found = (strained["fracture_pressure"] - plain["fracture_pressure"]).to_numpy()
    assert found[deep] == pytest.approx(added[deep], abs=1e-3)
    assert "Run the shale recipe first" in pressure(*strain)[1]

    wanted = plain["fracture_pressure"] + 0.15 * plain["effective_pressure"]
    lines = "".join(f"LOT,{depth},{np.interp(depth, DEPTH, wanted)},MPa\n" for depth in (1500, 2400))
    fitted, _ = pressure(well=well, points=f"kind,depth (m),value,unit\n{lines}")
    assert ratio(fitted)[deep] == pytest.approx(c13 + 0.15, abs=0.01)
    widths = [(each["fracture_pressure_p90"] - each["fracture_pressure_p10"])[deep].mean() for each in (fitted, plain)]
    assert 0 < widths[0] < 0.7 * widths[1]
