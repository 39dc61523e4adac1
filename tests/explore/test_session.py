import base64
import re

import numpy as np
import pandas as pd
import pytest

import mudrock as mr
from mudrock.explore import transfers


def sliders(session):
    return [name for name, knob in session.knobs.items() if not knob.read]


def test_sliders_are_for_parameters_and_for_inputs_that_the_table_lacks(files, session_of):
    assert sliders(session_of(files[0])) == ["porosity", "slope", "ratio"]
    session = session_of(*files)
    assert sliders(session) == ["slope", "ratio"]
    session.choose_column("porosity", "")
    session.move("porosity", 0.25)
    assert sliders(session) == ["porosity", "slope", "ratio"]
    assert session.run().run.rows.columns["vp_model"] == pytest.approx(4)


def test_a_slider_reaches_the_value_that_was_set(files, session_of):
    assert session_of(*files, slope=12).knobs["slope"].high == 12


def test_without_a_table_the_picked_row_is_at_the_slider(files, session_of):
    session = session_of(files[0], porosity=0.1234)
    run, _, swept, row = session.run()
    assert (swept, run.rows.columns["vp_model"][row]) == ("porosity", pytest.approx(5 - 4 * 0.1234))


def test_a_column_takes_the_place_of_a_slider_that_was_moved(files, session_of):
    session = session_of(files[0])
    session.move("porosity", 0.3)
    assert "default" not in session.recipe_text()
    session.open(mr.read_table(files[1]))
    assert session.options.values == {}


def test_a_parameter_is_solved_until_its_slider_is_moved(session_of):
    plugs = pd.DataFrame({"porosity": [0.1, 0.2], "clay": [0.2, 0.3], "vp": [4.0, 3.2]})
    session = session_of("shaly-sand", plugs)
    assert session.run().run.rows.columns["vp_model"] == pytest.approx([4, 3.2], rel=1e-4)
    session.move("softness", 100)
    assert (session.run().run.rows.columns["vp_model"] < 3).all()
    assert "softness" in session_of("shaly-sand", plugs.drop(columns="vp")).options.values


@pytest.mark.parametrize("suffix", [".csv", ".las"])
def test_downloads_are_what_the_commands_write(files, session_of, cli, tmp_path, suffix):
    session, recipe, table = session_of(*files), tmp_path / "fitted.toml", tmp_path / f"out{suffix}"
    session.move("ratio", 2.1)
    session.move("slope", 2)
    session.fit()
    assert session.value("slope") == pytest.approx(6, abs=0.03)
    assert cli("fit", *files, "--set", "ratio=2.1", "-o", recipe)[0] == 0
    assert cli("run", recipe, files[1], "-o", table)[0] == 0
    assert transfers.recipe_file(session) == ("line-fitted.toml", recipe.read_text().encode())
    name, content = transfers.table_file(session, suffix)
    # The two records name the recipe differently, since the explorer's was never saved.
    ours, theirs = (re.sub(rb"(?m)^mudrock>.*\n", b"", each) for each in (content, table.read_bytes()))
    assert (name, ours) == (f"well-modelled{suffix}", theirs)


def test_a_recipe_that_was_not_fitted_has_the_sliders_values(files, session_of, tmp_path):
    session = session_of(*files)
    session.move("slope", 7)
    (tmp_path / "saved.toml").write_bytes(transfers.recipe_file(session).content)
    result = mr.Recipe.load(tmp_path / "saved.toml").run(session.table)
    np.testing.assert_allclose(result["vp_model"], 5 - 7 * result["PHIT"])


def test_an_upload_is_its_content_whatever_its_name(files):
    content = base64.b64encode(b"porosity,vp\n0.1,4\n").decode()
    for name in (str(files[1].with_suffix(".csv")), "..\\..\\well.csv"):
        table = transfers.uploaded(name, content, {})
        assert (list(table), table.attrs["source"]) == (["porosity", "vp"], "well.csv")
    with pytest.raises(mr.InputError, match=r"^well\.las"):
        transfers.uploaded(str(files[1]), "", {})


def test_an_upload_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(transfers, "MAX_ENCODED", 4)
    for content in (None, "AAAAAAAA"):
        with pytest.raises(mr.InputError, match="larger than 50 MB"):
            transfers.uploaded("big.csv", content, {})


def test_a_guess_is_neither_fitted_nor_saved(files, session_of):
    well = mr.read_table(files[1])[["DEPT", "PHIT", "VP"]].rename(columns={"PHIT": "QX7"})
    well.attrs = {"source": "odd.las", "units": {"DEPT": "m", "VP": "km/s"}}
    session = session_of(files[0])
    session.move("porosity", 0.3)  # It was tried on no rock in particular.
    session.open(well)
    for act in (session.fit, lambda: transfers.table_file(session, ".csv")):
        with pytest.raises(mr.InputError, match=r"odd\.las does not give porosity.*choose the column"):
            act()
    assert (session.guessed, session.fitted) == (["porosity"], None)
    assert "default" not in session.recipe_text()
    session.choose_column("porosity", "QX7")
    session.fit()
    assert (session.guessed, session.value("slope")) == ([], pytest.approx(6, abs=0.03))


def test_an_unknown_sonic_is_asked_for(session_of):
    well = pd.DataFrame({"depth (m)": 2000.0 + np.arange(30), "QX7": np.linspace(80, 100, 30), "vs": 1.7})
    with pytest.raises(mr.InputError, match="does not give vp,"):
        session_of("shear-log", well).fit()


def test_a_value_that_one_well_was_fitted_with_is_a_guess_in_the_next(files, session_of):
    session = session_of(files[0], mr.read_table(files[1]).drop(columns="PHIT"))
    session.move("porosity", 0.2)
    session.fit()
    session.open(session.table)
    assert session.guessed == ["porosity"]


def test_a_step_that_fails_changes_nothing(files, session_of):
    session = session_of(*files)
    session.fit()
    table, recipe = session.table, session.recipe_text()

    def fit_another():
        with session.undoable():
            session.open(table.drop(columns="VP"))
            session.move("ratio", 2)
            session.fit()

    with pytest.raises(mr.InputError):
        fit_another()
    assert (session.table is table, session.recipe_text(), session.past) == (True, recipe, [])


def test_a_sliders_undo_goes_back_to_what_was_set(files, session_of):
    session = session_of(*files, ratio=2.2)
    session.move("ratio", 1.5)
    assert session.is_changed("ratio")
    session.move("ratio", None)
    assert (session.options.values, session.is_changed("ratio")) == ({"ratio": 2.2}, False)


BURIED = """
[inputs]
burial = { well = "burial" }
brine_bulk = { well = "brine_bulk", default = 2.25 }
[measured]
vp = { quantity = "vp" }
[parameters]
gain = { value = 0.5, range = [0.1, 2] }
[materials.rock]
vp = "1.6 + gain * burial / 1000"
vs = 0.8
density = "brine_bulk"
"""


@pytest.mark.parametrize("named", [True, False], ids=["named", "opened in the page"])
def test_what_the_well_supplies_follows_its_flags_and_is_never_pinned(tmp_path, cli, monkeypatch, named):
    depth, recipe, path = 1000 + 4.0 * np.arange(60), tmp_path / "buried.toml", tmp_path / "well.csv"
    burial = depth - 30 - 170
    noise = np.random.default_rng(0).normal(0, 0.002, 60)
    pd.DataFrame({"depth (m)": depth, "vp (km/s)": 1.6 + 0.9 * burial / 1000 + noise}).to_csv(path, index=False)
    recipe.write_text(BURIED)
    sessions, flags = [], ["--air-gap", 30, "--water-depth", 170, "--site", "salinity=0.15"]

    async def serve(build, port, ready):
        build(None)

    monkeypatch.setattr("mudrock.explore.server.serve", serve)
    monkeypatch.setattr("mudrock.explore.page.whole.Page", lambda document, session, style: sessions.append(session))
    assert cli("explore", recipe, *[path] * named, *flags)[0] == 0
    (session,) = sessions
    if not named:
        session.move("brine_bulk", 3)
        session.open(mr.read_table(path))
    assert [session.knobs[name].instead for name in ("burial", "brine_bulk")] == ["from the well"] * 2
    assert (session.knobs["burial"].unit, session.options.values) == ("m", {})
    assert session.run().run.rows.columns["vp_model"] == pytest.approx(1.6 + 0.5 * burial / 1000)
    session.fit()
    assert session.value("gain") == pytest.approx(0.9, abs=0.002)
    assert BURIED.partition("[measured]")[0] in session.recipe_text()
    (tmp_path / "fitted.toml").write_text(session.recipe_text())
    assert cli("run", tmp_path / "fitted.toml", path, *flags, "-o", tmp_path / "out.csv")[0] == 0
    assert transfers.table_file(session, ".csv").content == (tmp_path / "out.csv").read_bytes()


def test_the_files_of_a_well_need_a_well(files, cli):
    assert "name one after the recipe" in cli("explore", files[0], "--survey", files[1])[2]


def test_an_input_that_the_recipe_infers_is_not_guessed(session_of):
    session = session_of("shale", pd.DataFrame({"vp": [3.0, 4.0], "density": [2.3, 2.55]}))
    assert (session.knobs["porosity"].instead, session.options.values) == ("inferred", {})
