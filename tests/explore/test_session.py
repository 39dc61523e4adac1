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
