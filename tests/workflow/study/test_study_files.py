import shutil
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mudrock as mr
from mudrock.io.seismic.gathers import read_gather
from mudrock.notes import Notes
from mudrock.workflow.study.plan import SEISMIC, Plan, plan_of, with_paths
from mudrock.workflow.study.stored import study_text

STORED = Path(__file__).parent / "stored"
WELL = '[[wells]]\nlogs = "well.las"\n'
QUICK = {"skip": ["pressure", "anisotropy"], "draws": 0}


def test_with_no_set_up_it_answers_and_its_file_gives_the_same_numbers(cli, tmp_path):
    mr.write_table(mr.example("well").drop(columns="DTS"), logs := tmp_path / "well.las")
    code, out, _ = cli("study", logs, "-o", folder := tmp_path / "results", "--draws", 20, "--set", "new_gas=0.3")
    assert (code, "mudrock chose the zone" in out) == (0, True)
    first = pd.read_csv(folder / "scenarios.csv")
    assert 2520 <= first["top"][0] < first["base"][0] <= 2580  # The oil leg.
    page = (folder / "report.html").read_text(encoding="utf-8")
    assert page.index("be seen") < page.index("real repeat survey") < page.index("<table")
    curves = mr.read_table(folder / "well.las").columns
    assert len(curves) < 35
    assert {"vs_model", "vs_model_p10", "pore_pressure", "scenario_vp"} <= {*curves}
    again = mr.read_well(folder / "well.las")
    assert np.isnan(again.curve("vp")).all()  # The scenario's curve does not pass for a logged one.
    assert again.rock("vp").values == pytest.approx(304.8 / mr.example("well")["DTC"], rel=1e-3)
    names = ("baseline", "scenario_monitor", "scenario_difference")
    baseline, monitor, difference = (read_gather(folder / f"well_{name}.sgy") for name in names)
    assert difference.traces == pytest.approx(monitor.traces - baseline.traces, abs=1e-6)

    pd.testing.assert_frame_equal(mr.study(folder / "study.toml").scenarios, first, check_dtype=False, rtol=1e-12)
    assert "never overwritten" in cli("study", folder / "study.toml", "-o", folder)[2]
    assert "never overwritten" in cli("study", logs, "-o", tmp_path)[2]


def test_a_stored_study_of_format_1_opens_and_tells_of_a_changed_input(tmp_path):
    shutil.copytree(STORED, tmp_path, dirs_exist_ok=True)
    with (tmp_path / "blocks.csv").open("a") as logs:
        logs.write("\n")
    with Notes().collecting() as warned:
        result = mr.study(tmp_path / "study.toml")
    assert any("blocks.csv has changed" in text for text in warned)
    assert list(result.scenarios["scenario"]) == ["gas new_gas=0.1", "gas new_gas=0.4"]
    # Pinned against regression.
    assert list(result.scenarios["time_shift"]) == pytest.approx([8.166, 8.527], rel=0.01)


def test_wells_get_their_own_defaults_and_a_bad_one_stops_no_other(blocks, tmp_path, monkeypatch):
    monkeypatch.setattr("mudrock.workflow.study.defaults.find_spec", lambda _: None)  # CO₂ is slow to import.
    sources = {"wet": blocks, "oil": mr.example("well"), "lost": tmp_path / "lost.las", "bare": blocks[["DEPT"]]}
    wells = [{"name": name, "logs": logs} for name, logs in sources.items()]
    result = mr.study({"wells": wells, "calibrate": False, **QUICK})
    found = result.scenarios.groupby("well")["scenario"].first().to_dict()
    assert result._lapses[0].change == "a change from brine to 40% gas"
    assert found == {"wet": "gas_plume", "oil": "waterflood"}
    assert tuple(result.scenarios.iloc[0][["top", "base"]]) == (2000.5, 2049.5)
    failed = result.steps[~result.steps["ran"]].set_index(["well", "step"])["remark"]
    assert "no such file" in failed["lost", "reading"]
    assert "no vp" in failed["bare", "gathers"]
    assert result._plan.scenarios["waterflood"]["wells"] == ["oil"]


def test_several_wells_calibrate_the_shear_log_and_score_it_on_wells_left_out():
    tables = [mr.example("well", seed).iloc[::4] for seed in range(3)]
    for table in tables:
        table["DTS"] *= 1.1
    logs = [{"logs": table, "top": "2420 m", "base": 2800} for table in (*tables[:2], tables[2].drop(columns="DTS"))]
    result = mr.study({"wells": logs, **QUICK}, scenarios={"gas": {"new_gas": 0.3}})
    assert len(result.calibration) == 2
    assert result.calibration["left_out"].mean() < result.calibration["built_in"].mean()
    predicted = result.wells["synthetic well 2"].rock("vs").values
    assert np.median(np.abs(predicted * tables[2]["DTS"] / 304.8 - 1)) < 0.05


def test_what_came_from_memory_is_saved_and_an_edited_file_is_kept(blocks, tmp_path, monkeypatch):
    monkeypatch.setattr("mudrock.workflow.study.results.Study.report", lambda *_: None)
    scenarios = {"gas": {"zone": "Sand", "new_gas": 0.3}, "nowhere": {"zone": "Chalk"}}
    result = mr.study({"wells": [{"logs": blocks}], **QUICK}, scenarios=scenarios, tops={"Sand": 2000, "Shale": 2100})
    assert any("scenario nowhere did not run" in text and "Chalk" in text for text in result.notes.warnings)
    (tmp_path / "study.toml").write_text("# my edits")
    result.save(tmp_path)
    assert (tmp_path / "study_before.toml").read_text() == "# my edits"
    pd.testing.assert_frame_equal(mr.study(tmp_path / "study.toml").scenarios, result.scenarios)
    assert result.zones.set_index("zone").loc["Sand", ["thickness", "net_to_gross", "vp"]].tolist() == pytest.approx(
        [100, 1, 3.2]
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("format = 2\nnew = 1", "format is 2.*newer mudrock"),
        ("format = 1", r"no well. Add \[\[wells\]\]"),
        ('[wells]\nlogs = "a.las"', "double brackets"),
        ("[[wells]]\nlogs = 3", r"wells\[1\].logs is 3. Give text"),
        (f"{WELL}draws = 50", r"wells\[1\].draws.*top of the file"),
        (f'{WELL}columns = {{ vpp = "DT" }}', r"wells\[1\].columns.vpp.*Did you mean 'vp'"),
        (f"draws = 1000000\n{WELL}", "draws is 1000000. Give 20 to 10,000"),
        (f"{WELL}[site]\nairgap = 3", "site.airgap.*Did you mean 'air_gap'"),
        (f"{WELL}[seismic]\nrepeatability = 20", "seismic.repeatability.*Did you mean 0.2"),
        (f'{WELL}[seismic]\nangles = "0:95"', "seismic.angles"),
        (f"{WELL}[scenarios.a]\nnew_c02 = 0.5", "scenarios.a.new_c02.*Did you mean 'new_co2'"),
        (f"{WELL}[scenarios.a]\nnew_co2 = [0.2, 50]", "scenarios.a.new_co2 is 50.*Did you mean 0.5"),
        (f"{WELL}[scenarios.a]\nnew_co2 = []", "scenarios.a.new_co2.*a list of numbers"),
        (f"{WELL}[scenarios.a]\nnew_co2 = nan", "scenarios.a.new_co2 is nan"),
        (f"{WELL}[scenarios.a]\nnew_co2 = 0.6\nnew_oil = 0.6", "scenarios.a: new_co2 and new_oil add up to 1.2"),
        (f"{WELL}[scenarios.a]\ntop = 5", "scenarios.a has a top but no base"),
        (f'{WELL}[scenarios.a]\nwells = ["wel"]', "scenarios.a.wells.*Did you mean 'well'"),
        (f"{WELL}[scenarios]\nnew_co2 = 0.5", r"scenarios.new_co2.*\[scenarios.plume\]"),
        (f"{WELL}[scenarios.a]\npatchy = {[0] * 20}\nnew_oil = {[0] * 20}", "400 cases"),
    ],
)
def test_a_mistake_in_a_file_names_the_key_and_the_cure(tmp_path, text, message):
    (file := tmp_path / "study.toml").write_text(text)
    with pytest.raises(mr.InputError, match=message):
        mr.study(file)


@settings(max_examples=15)
@given(st.text(min_size=1), st.text(min_size=1), st.lists(st.sampled_from([0.1, 0.25, 1 / 3]), min_size=1, unique=True))
def test_any_name_survives_the_file(well, scenario, values):
    scenarios = {f"a{scenario[:20]}": {"zone": scenario, "new_gas": values}}
    plan = Plan([{"name": well, "logs": Path("a.las")}], seismic=SEISMIC, scenarios=scenarios)
    content = tomllib.loads(study_text(plan, {}, Path()))
    again = plan_of(with_paths(content, Path()))
    assert (again.wells, again.scenarios) == (plan.wells, plan.scenarios)
