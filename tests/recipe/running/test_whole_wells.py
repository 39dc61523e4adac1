"""[logs], the selection of rows, and runs of many wells."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import mudrock as mr
from mudrock.recipe.running.samples import read_samples

STORED = Path(__file__).parents[1] / "stored" / "catalogued.toml"
WINDOW = """
[inputs]
shear = "G"
depth = "DEPTH"
[materials.rock]
model = "backus_window"
material = { bulk = 20, shear = "shear", density = 2 }
depth = "depth"
window = 4
"""


def well(rows=400):
    return pd.DataFrame({"DEPTH (m)": 1000 + np.arange(rows) / 2, "GRC (API)": np.linspace(20, 140, rows)})


def test_a_whole_well_step_sees_all_rows_however_they_are_selected_or_cut():
    recipe, table = mr.Recipe.load(STORED), well(70_000).assign(**{"DEPTH (m)": 1000 + np.arange(70_000) / 16})
    whole = recipe.run(table)
    assert whole["clay"].is_monotonic_increasing
    assert whole["clay"].iloc[-1] - whole["clay"].iloc[0] > 0.5
    assert whole["bulk_model"].tolist() == pytest.approx((37 - 16 * whole["clay"]).tolist())
    part = recipe.run(table, tops={"Drake": 1050, "Cook": 1100}, zone="Drake", top=1060)
    pd.testing.assert_frame_equal(part.drop(columns="zone"), whole[960:1600])


def test_the_stored_recipe_of_format_2_keeps_its_meaning():
    # The 5th and 95th percentiles of 20 to 120 are 25 and 115.
    table = pd.DataFrame({"GR": np.arange(20.0, 121), "SW": 0.1, "SW_LOCAL": [0.5] * 100 + [np.nan]})
    result = mr.Recipe.load(STORED).run(table)
    assert result["bulk_model"][[0, 50, 100]].tolist() == pytest.approx([37, 29, 21])
    assert result["density_model"][[0, 100]].tolist() == pytest.approx([2.3, 2.4])


def test_a_log_cannot_use_what_a_fit_would_change(compiled):
    text = "[parameters]\na = { range = [1, 2] }\n[logs]\nb = '2 * a'\n[materials.rock]\nmineral = 'quartz'"
    with pytest.raises(mr.InputError, match=r"logs\.b: .* a cannot have a range"):
        compiled(text)


def test_a_window_reaches_beyond_the_selected_rows(compiled):
    recipe, table = mr.Recipe(compiled(WINDOW)), well(40).assign(**{"G (GPa)": np.arange(1.0, 41)})
    pd.testing.assert_frame_equal(recipe.run(table, top=1005, base=1010), recipe.run(table)[10:21])


def test_a_reversal_of_depth_is_named(compiled):
    table = pd.DataFrame({"DEPTH (m)": [2000, 2000.15, 2001.7, 2000.3, 2000.45], "G (GPa)": 10})
    with pytest.warns(mr.ModelWarning, match="between rows 3 and 4"):
        mr.Recipe(compiled(WINDOW)).run(table)


def test_samples_know_their_rows_in_the_table():
    samples = read_samples(mr.Recipe.load(STORED)._model, well(), interval={"top": 1001, "base": 1002})
    assert samples.selected.tolist() == [2, 3, 4]


def test_many_wells_with_their_tops_and_each_note_once(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("A-1", "A-2"):
        well().rename(columns={"GRC (API)": "GR"}).to_csv(f"{name}.csv", index=False)
    Path("tops.csv").write_text("well,zone,top,base\nA-1,Drake,1010,1020\nA-2,Drake,1100,1105\n")
    code, _, err = cli("run", STORED, "A-1.csv", "A-2.csv", "--tops", "tops.csv", "--zone", "Drake", "-o", "out")
    assert code == 0
    assert [len(mr.read_table(f"out/{name}.csv")) for name in ("A-1", "A-2")] == [20, 10]
    assert err.count("GR states no unit") == 1
    assert "never overwritten" in cli("run", STORED, "A-1.csv", "--tops", "tops.csv", "-o", "tops.csv")[2]


def test_the_report_draws_every_output(compiled):
    from mudrock.report.figures.run import track_sets
    from mudrock.workflow import run_table

    text = STORED.read_text() + "".join(f"x{number} = 'rock.vp * {number}'\n" for number in range(9))
    sets = track_sets(run_table(compiled(text), well(20)))
    assert {f"x{number}" for number in range(9)} <= {name for names in sets for name in names}
    assert max(map(len, sets)) <= 10
