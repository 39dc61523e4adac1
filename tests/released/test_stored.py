"""What users stored with release d1c088f, or read from its results, still serves."""

import json

import numpy as np
import pandas as pd
import pytest

import mudrock as mr
from released import stored

FOLDER = stored.HERE / "d1c088f"


@pytest.mark.parametrize("run", stored.RUNS)
def test_a_stored_recipe_gives_the_numbers_pinned_against_regression(run):
    """The numbers are the release's own, so they show a change and not that either is right."""
    pinned = pd.read_csv(FOLDER / f"pinned_{run}.csv", index_col=0)
    result = stored.results(FOLDER, run).iloc[pinned.index]
    assert list(result["status"]) == list(pinned.pop("status"))
    for name, values in pinned.items():
        np.testing.assert_allclose(result[name], values, rtol=1e-6, atol=1e-8, err_msg=name)


def test_pressure_and_chained_commands_keep_their_columns(tmp_path):
    old = json.loads((FOLDER / "chains.json").read_text())
    new = stored.chained_columns(FOLDER / "well.las", old, tmp_path)
    assert {chain: lost for chain in old if (lost := {*old[chain]} - {*new[chain]})} == {}
    assert [name for name in new["pressure"] if name in old["pressure"]] == old["pressure"]


def test_a_result_of_the_release_opens_whole_and_takes_a_further_step(tmp_path):
    path = stored.HERE / "chained_d1c088f.las"
    assert list(mr.read_table(path).columns) == json.loads((FOLDER / "chains.json").read_text())["shear-log shale"]
    stored.command(*stored.STEPS["fluid-substitution"], path, "-o", tmp_path / "co2.las")
    result = mr.read_table(tmp_path / "co2.las")
    wet_sand = result[result["DEPT"].between(2210, 2230)]
    assert len(wet_sand) == 9
    assert (wet_sand["vp_model"] < 0.99 * 304.8 / wet_sand["DTC"]).all()
