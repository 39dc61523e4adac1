"""The whole chain gives one result, however the same synthetic well is written down and wherever it is run from."""

import warnings
from functools import cache

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mudrock as mr

RESULTS = ["vp_model", "vs_model", "vs_model_p90", "density_model", "epsilon_model", "pore_pressure", "porosity"]
RECIPES = {name: mr.Recipe.load(name) for name in ("shear-log", "shale", "fluid-substitution")}
SHORE = mr.Site(air_gap=10, water_depth=0)


def logs(slant=0.0):
    table = mr.example("well").drop(columns="DTS").iloc[100::2].reset_index(drop=True)
    table.attrs.pop("las_header")
    if slant:
        table["TVD"] = table["DEPT"][0] - 200 + (table["DEPT"] - table["DEPT"][0]) * np.cos(np.radians(slant))
        table.attrs["units"]["TVD"] = "m"
    return table


def chained(table, site=SHORE):
    with warnings.catch_warnings(action="ignore"):
        well = RECIPES["shear-log"].run(mr.read_well(table, site=site))
        well = RECIPES["shale"].run(mr.pressure(well).well)
        return RECIPES["fluid-substitution"].run(well, values={"new_gas": 0.4})


@cache
def plain(slant):
    return chained(logs(slant)).to_frame()


@settings(max_examples=12)
@given(
    slant=st.sampled_from([0.0, 50.0]),
    feet=st.booleans(),
    backwards=st.booleans(),
    repeats=st.sampled_from([0, 1, 7]),
    subsea=st.sampled_from([0, 1, -1]),
    ground=st.sampled_from([0, 800, 3000]),
)
def test_feet_reversal_repeats_a_subsea_curve_and_land_change_nothing(slant, feet, backwards, repeats, subsea, ground):
    table = logs(slant)
    units = table.attrs["units"]
    if subsea:
        table["TVDSS"], units["TVDSS"] = subsea * (table.get("TVD", table["DEPT"]) - 10 - ground), "m"
    for name in ("DEPT", "TVD", "TVDSS") if feet else ():
        if name in table:
            table[name], units[name] = table[name] / 0.3048, "ft"
    rows = np.sort(np.append(table.index, table.index[::repeats] if repeats else []).astype(int))
    rows = rows[::-1] if backwards else rows
    table = table.iloc[rows].reset_index(drop=True)
    table.attrs["units"] = units
    found, expected = chained(table, mr.Site(air_gap=10 + ground, water_depth=-ground)).to_frame(), plain(slant)
    assert found[RESULTS].to_numpy() == pytest.approx(expected[RESULTS].to_numpy()[rows], rel=1e-4, abs=1e-5)
    assert found["status"].tolist() == expected["status"].iloc[rows].tolist()


@pytest.mark.parametrize("height", [25, 1400])
def test_a_subsea_curve_changes_nothing_in_a_vertical_well_of_unknown_site(height):
    table = logs()
    with_curve = RECIPES["shear-log"].run(table.assign(TVDSS=table["DEPT"] - height))
    assert with_curve["vs_model"].to_numpy() == pytest.approx(RECIPES["shear-log"].run(table)["vs_model"].to_numpy())


@pytest.mark.parametrize("suffix", [".las", ".parquet", ".xlsx"])
def test_the_commands_give_the_numbers_of_python_and_need_the_site_only_once(cli, tmp_path, monkeypatch, suffix):
    monkeypatch.chdir(tmp_path)
    mr.write_table(logs(50.0).rename(columns={"GR": "OWN"}), "0.csv")
    first = "--air-gap", 10, "--water-depth", 0, "--column", "gamma_ray=OWN"
    commands = [("run", "shear-log"), ("pressure",), ("run", "shale"), ("run", "fluid-substitution")]
    for number, (command, flags) in enumerate(zip(commands, [first, (), (), ("--set", "new_gas=0.4")], strict=True)):
        code, _, said = cli(*command, f"{number}{suffix if number else '.csv'}", *flags, "-o", f"{number + 1}{suffix}")
        assert code == 0, said
    well = mr.read_well(f"4{suffix}")
    assert well.to_frame()[RESULTS].to_numpy() == pytest.approx(plain(50.0)[RESULTS].to_numpy(), rel=1e-4, abs=1e-5)
    assert well.site == SHORE
    assert [step.name for step in well.steps] == ["shear-log", "pressure", "shale", "fluid-substitution"]
    assert well.steps[-1].settings["values"] == {"new_gas": 0.4}


def test_a_saved_well_has_one_curve_for_each_quantity_and_loses_nothing_that_a_later_step_needs(tmp_path):
    well = chained(logs(50.0).assign(porosity=0.2))
    well.save(tmp_path / "well.las")
    again = mr.read_well(tmp_path / "well.las")
    assert [name for name in again.to_frame(history=True) if "_input" in name] == []
    assert again.curve("porosity").tolist() == [0.2] * len(well)
    for name in ("vp", "vs", "vp_along_hole", "vs_along_hole", "density", "epsilon"):
        assert np.array(again.rock(name)[:3]) == pytest.approx(np.array(well.rock(name)[:3]), rel=1e-5, abs=1e-6), name
    for name in RECIPES:
        results = [RECIPES[name].run(each).to_frame()["vs_model"].to_numpy() for each in (again, well)]
        assert results[0] == pytest.approx(results[1], rel=1e-5), name


def test_a_dataframe_gives_a_dataframe_and_is_left_as_it_was():
    table = logs()
    before = table.copy(), dict(table.attrs)
    assert isinstance(RECIPES["shear-log"].run(table), pd.DataFrame)
    assert table.equals(before[0])
    assert table.attrs == before[1]
