"""The page's widgets, worked from Python."""

import base64
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from bokeh.document import Document
from bokeh.events import ButtonClick
from bokeh.models import Axis, Div, Row

from mudrock.explore.page.whole import Page
from mudrock.recipe.language.source import built_in_names


class Driver:
    def __init__(self, session):
        self.document = Document()
        self.page = Page(self.document, session, {})

    def __getitem__(self, name):
        return self.document.select_one({"name": name})

    def set(self, name, value):
        self[name].value = value
        self.page.refresh()

    def press(self, name):
        self[name]._trigger_event(ButtonClick(self[name]))
        self.page.refresh()

    def open(self, name, content):
        self["inbox"].data = {"name": [name], "content": [base64.b64encode(content).decode()], "fits": [True]}
        self.page.refresh()


def test_a_recipe_that_needs_a_series_of_measurements_says_so(session_of):
    assert "too few pressures" in Driver(session_of("plug-frequency"))["status"].text


@pytest.mark.parametrize("name", [name for name in built_in_names() if name != "plug-frequency"])
def test_every_built_in_recipe_shows_a_rock_without_a_table(name, session_of):
    page = Driver(session_of(name))
    assert "No table is open" in page["status"].text
    assert np.isfinite(page["pole"].data["value"]).all()
    assert np.isfinite(page["avo"].data["ys"][-1]).all()
    refusals = [div.text for div in page.document.select({"type": Div}) if div.text.startswith("No template")]
    assert page["template"].data["xs"] or "along a whole well" in refusals[0]


def test_a_refused_value_is_explained_and_the_page_goes_on(files, session_of):
    with files[0].open("a") as recipe:
        recipe.write('[materials.oil]\nbulk = "ratio - 1"\nshear = 0\ndensity = 1\n[outputs]\nk = "oil.bulk"\n')
    page = Driver(session_of(*files))
    before = page["points"].data["model1"].copy()
    page.set("ratio", 0.5)
    assert "The plots show the last values" in page["status"].text
    np.testing.assert_array_equal(page["points"].data["model1"], before)
    page.set("ratio", 2)
    assert "60 of 60 rows are ok" in page["status"].text
    np.testing.assert_allclose(page["points"].data["model1"], before * 1.8 / 2, rtol=1e-6)


def test_a_selection_picks_its_middle_and_is_drawn_in_the_other_views(files, session_of):
    session = session_of(*files)
    page = Driver(session)
    page["points"].selected.indices = [10, 11, 12]
    page.page.refresh()
    vp = 5 - 4 * session.table["PHIT"].to_numpy()
    assert [values[0] for values in page["angle"].data["ys"][::3]] == pytest.approx(vp[[10, 11, 12, 11]])
    assert page["pole"].data["value"] == pytest.approx(vp[11])
    assert len(page["avo"].data["ys"]) == 3 + 2


def test_a_column_that_cannot_be_read_can_be_changed(files, session_of):
    page = Driver(session_of(files[0], pd.DataFrame({"porosity": ["high", "low"], "helium": [0.25, 0.1]})))
    assert "holds text" in page["status"].text
    page.set("column menu", "column helium")
    assert page["points"].data["model0"] == pytest.approx([4, 4.6])


def test_names_stay_text(files, session_of):
    name = r"<img src=x> \(b\) $$a$$"
    table = pd.DataFrame({name: [1.0, 2.0], "porosity": [0.1, 0.2], "zone": [name, name]})
    table.attrs = {"source": "<img src=y>.csv", "units": {name: "m"}, "index": name}
    page = Driver(session_of(files[0], table))
    divs = list(page.document.select({"type": Div}))
    assert all(div.disable_math and "<img" not in div.text for div in divs)
    assert any("&lt;img src=x" in div.text for div in divs)
    (label,) = [axis.axis_label for axis in page.document.select({"type": Axis}) if "img" in (axis.axis_label or "")]
    assert label.replace("\u2060", "") == f"{name} (m)"
    assert "$$" not in label
    assert r"\(" not in label


def test_a_file_that_cannot_be_opened_or_run_changes_nothing(files, session_of):
    session, las = session_of(*files), files[1].read_bytes()
    session.fit()
    page = Driver(session)
    page.set("ratio", 2)
    table, recipe, drawn = session.table, session.recipe_text(), page["points"].data["model1"].copy()
    refused = {
        "header.las": (las[: las.index(b"~A")], "no data"),
        "no-rows.csv": (b"porosity,vp\n", "no rows"),
        "gaps.csv": (b"porosity,vp\n,4\n,5\n", "No row of gaps.csv has a result"),
        "damaged.dlis": ((Path(__file__).parents[1] / "io/samples/damaged.dlis").read_bytes(), "corrupt"),
        "unit.las": (las.replace(b"km/s", b"furl"), "not a unit of velocity"),
    }
    for name, (content, cause) in refused.items():
        page.open(name, content)
        assert f"{name} was not opened, and well.las is still shown" in page["status"].text
        assert cause in page["status"].text
        assert (session.table is table, session.recipe_text(), session.past) == (True, recipe, [])
        assert page.document.title == "line.toml, fitted on well.las"
        np.testing.assert_array_equal(page["points"].data["model1"], drawn)

    page.press("anyway")
    page.set("name menu", "vp")
    page.set("column menu", "none")
    assert "60 of 60 rows are ok" in page["status"].text
    assert page.document.title == "line.toml on unit.las, with the fit from well.las"


def test_a_column_that_would_spoil_the_run_is_not_taken(files, session_of):
    page = Driver(session_of(files[0], pd.DataFrame({"porosity": [0.25, 0.1], "facies": ["sand", "mud"]})))
    page.set("column menu", "column facies")
    assert "holds text" in page["status"].text
    assert "2 of 2 rows are ok" in page["status"].text
    assert page["column menu"].value == "found"


def test_reset_can_be_undone_and_redone(files, session_of):
    session = session_of(*files)
    session.fit()
    page = Driver(session)
    for button, slope in (("reset", 4), ("reset", 4), ("undo", 4), ("undo", 6), ("redo", 4)):
        page.press(button)
        assert page["slope"].value == pytest.approx(slope, abs=0.03)
        assert page["points"].data["model0"][0] == pytest.approx(5 - slope * 0.2, abs=0.01)
        assert ("fitted" in page.document.title) == (slope == 6)


def test_axes_have_units(tmp_path, session_of):
    (tmp_path / "r.toml").write_text(
        '[inputs]\npressure = { quantity = "effective_pressure" }\n'
        '[materials.rock]\nvp = "3 + pressure / 50"\nvs = 1.5\ndensity = 2.4'
    )
    page = Driver(session_of(tmp_path / "r.toml"))
    page.set("track 3", "pressure")
    assert page["log 0"].yaxis.axis_label == "pressure (MPa)"
    assert [page[f"log {index}"].xaxis.axis_label for index in (0, 3)] == ["km/s", "MPa"]


def test_a_chained_file_opens_with_its_rock_from_the_well(chained, session_of):
    page = Driver(session_of("shale", chained))
    assert "rows are ok" in page["status"].text
    assert "does not give" not in page["status"].text
    for name in ("porosity", "clay", "brine_bulk", "temperature"):
        assert page[name].title.endswith("from the well")
    rows = list(page.document.select({"type": Row}))
    (holder,) = [row for row in rows if page["clay"] in row.children]
    assert not holder.visible
    page.press("From the well")
    assert holder.visible
