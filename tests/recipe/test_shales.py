"""The anisotropic recipes that ship with the project."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import mudrock as mr
from mudrock.papers.almqvist_velocities import CALCITE_RICH, mended_table

EXAMPLES = Path(__file__).parents[2] / "examples"


def test_with_each_samples_own_textures_the_example_meets_almqvists_table(compiled):
    text = (EXAMPLES / "calcite-muscovite.toml").read_text(encoding="utf-8")
    solving = text.replace('"log" }', '"log", solve_from = ["vp", "vs", "vp90", "vs90"] }')
    result = mr.Recipe(compiled(solving)).run(mr.read_table(EXAMPLES / "almqvist_table2.csv")).set_index("sample")
    for sample, row in mended_table().items():
        ours = result.loc[sample, ["vp_model", "vs_model", "vp90_model", "vs90_model"]].tolist()
        printed = [row.vp_v, row.vs_v, row.vp_h, row.vs_h]
        assert ours == pytest.approx(printed, rel=0.005 if sample in CALCITE_RICH else 0.04), sample
        assert result.loc[sample, "density_model"] == pytest.approx(row.density, abs=0.01)


def test_vti_shale_runs_from_quartz_to_a_stack_of_sheets():
    table = pd.DataFrame({"PHIT (v/v)": 0.0, "VSH (v/v)": [0.0, 1.0]})
    sand, shale = mr.Recipe.load("vti-shale").run(table, values={"compaction": 1e4}).to_dict("records")
    assert (sand["bulk_model"], sand["shear_model"], sand["epsilon_model"]) == pytest.approx((37, 44, 0))
    # Ten parts of sheet to one of bound water: in series for c44, and side by side for c66.
    assert shale["c44_model"] == pytest.approx(11 / (10 / 22.6 + 1 / 2), rel=1e-3)
    assert shale["c66_model"] == pytest.approx((10 * 31.5 + 2) / 11, rel=1e-3)


def test_vti_shale_models_the_whole_of_a_real_well(cli, data, tmp_path):
    well = data / "wells" / "Eos_31_5_7_Combined.csv"
    assert cli("run", "vti-shale", well, "-o", tmp_path / "out.csv", "--report", tmp_path / "r.html")[0] == 0
    result = mr.read_table(tmp_path / "out.csv")
    usable = result[result["PHIT"].between(0, 1) & result["VSH"].between(0, 1)]
    assert len(result) == len(mr.read_table(well))
    assert len(usable) > 6000
    assert (usable["status"] == "ok").all()
    assert np.isfinite(usable[["c11_model", "c13_model", "epsilon_model", "gamma_model", "delta_model"]]).all(axis=None)
    assert usable["epsilon_model"].corr(usable["VSH"]) > 0.9
    assert "<h2>Anisotropy</h2>" in (tmp_path / "r.html").read_text(encoding="utf-8")
