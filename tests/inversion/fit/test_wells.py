"""Fits to several synthetic wells: left out whole, with a band between them and a learned correction."""

import pickle
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.figure import Figure

import mudrock as mr
from mudrock.inversion.fit.learning import boost
from mudrock.inversion.rows.correction import tree_sum

ROCK = """format = 1
[inputs]
vp = { column = "vp", unit = "km/s" }
clay = { column = "clay", default = nan }
logged = { column = "vs", unit = "km/s", default = nan }
[measured]
vs = { column = "vs", unit = "km/s" }
[parameters]
ratio = { value = 0.45, range = [0.3, 0.7] }
[materials.rock]
vp = "vp"
vs = "ratio * vp"
density = 2.3
[outputs]
dts_model = "304.8 / rock.vs"
"""


def well(seed, offset=0.0, effect=0.0, count=150, noise=0.01):
    """ln(2 Vs / Vp) is the well's offset, less `effect` where there is much clay, which the recipe does not know."""
    random = np.random.default_rng(seed)
    vp, clay = random.uniform(2.5, 3.5, count), random.random(count)
    vs = vp / 2 * np.exp(offset - effect * (clay > 0.6) + noise * random.normal(size=count))
    table = pd.DataFrame({"depth": 1000.0 + np.arange(count), "vp": vp, "clay": clay, "vs": vs})
    table.attrs = {"source": f"well{seed}.las", "units": {"depth": "m"}}
    return table


def load(folder, text):
    (folder / "my.toml").write_text(text, encoding="utf-8")
    return mr.Recipe.load(folder / "my.toml")


@pytest.fixture(scope="module")
def corrected(tmp_path_factory):
    return load(tmp_path_factory.mktemp("wells"), ROCK).fit([well(seed, effect=0.1) for seed in range(4)], starts=1)


def held(result):
    return result["vs"].between(result["vs_model_p10"], result["vs_model_p90"]).mean()


def test_each_well_is_predicted_by_the_others_alone(recipe):
    wells = recipe(ROCK).fit([well(0, 0.05, noise=0), well(1, -0.05, noise=0)], starts=1, correction=False).wells
    assert wells.index.tolist() == [("well0.las", "vs"), ("well1.las", "vs")]
    assert wells["bias"].tolist() == pytest.approx([np.exp(-0.1) - 1, np.exp(0.1) - 1], abs=1e-3)


def test_a_well_left_out_has_no_say_in_the_weight_of_a_prior(recipe):
    pulled = recipe(ROCK.replace("range = [0.3, 0.7]", "range = [0.3, 0.7], prior = { mean = 0.45, sd = 0.001 }"))
    others, drifting = [well(0), well(1)], well(2, noise=0)
    drifting["vs"] *= np.exp(0.1 * np.sin(np.arange(150) / 24))
    bias = pulled.fit([*others, drifting], starts=1, correction=False).wells["bias"].iloc[-1]
    alone = pulled.fit(others, starts=1, correction=False).run(drifting)
    assert bias == pytest.approx((alone["vs_model"] / alone["vs"] - 1).median(), abs=0.002)


def test_a_well_without_the_measurement_and_a_few_plugs_are_not_left_out_as_wells(recipe):
    fitted = recipe(ROCK).fit([well(0), well(1).drop(columns="vs"), well(2, count=3)], starts=1)
    assert "No row of well1.las is used." in fitted.notes
    assert fitted.wells.empty


def test_the_band_holds_four_fifths_of_new_wells(recipe):
    offsets = 0.04 * np.random.default_rng(0).normal(size=(12, 106))
    shares = []
    for each in offsets:
        wells = [well(seed, offset, count=20) for seed, offset in enumerate(each)]
        fitted = recipe(ROCK).fit(wells[:6], starts=1, correction=False)
        shares.append(held(fitted.run(pd.concat(wells[6:], ignore_index=True))))
    assert 0.75 < np.mean(shares) < 0.85


def test_a_correction_finds_what_the_physics_lacks_and_is_shown_apart(corrected):
    new = well(9, effect=0.1)
    result = corrected.run(new.drop(columns="vs")).assign(vs=new["vs"])
    # What is left is the noise, whose mean size is 0.8%.
    assert np.abs(result["vs_model"] / new["vs"] - 1).mean() < 0.012
    assert corrected.wells["held_out"].max() < 0.012
    assert 0.7 < held(result) < 0.9
    assert result["vs_physics"].tolist() == pytest.approx(corrected.parameters.loc["ratio", "value"] * new["vp"], 1e-5)
    assert result["vs_model"].tolist() == pytest.approx(result["vs_physics"] + result["vs_correction"])
    assert result["vp_model"].tolist() == pytest.approx(new["vp"])
    assert result["dts_model"].tolist() == pytest.approx(304.8 / result["vs_model"])
    assert result["shear_model"].tolist() == pytest.approx(2.3 * result["vs_model"] ** 2)


def test_a_correction_never_reads_the_measurement_or_the_depth(corrected, recipe):
    assert tomllib.loads(corrected.text)["calibration"]["features"].keys() == {"vp", "clay"}
    named = ROCK + '[expressions]\ntwice = "2 * logged"\n[fitting]\nfeatures = ["vs", "twice", "clay"]'
    fitted = recipe(named).fit([well(seed, effect=0.1) for seed in range(2)], starts=1)
    assert tomllib.loads(fitted.text)["calibration"]["features"].keys() == {"clay"}


def test_a_correction_fades_and_the_band_widens_away_from_the_calibration(corrected):
    result = corrected.run(pd.DataFrame({"vp": [3, 3.8, 6, 3], "clay": [0.9, 0.9, 0.9, np.nan]}))
    share = (result["vs_correction"] / result["vs_physics"]).to_numpy()
    width = np.log(result["vs_model_p90"] / result["vs_model_p10"]).to_numpy()
    assert share[0] < 2 * share[1] < 100 * share[2] <= 0
    assert width[0] < width[1] < width[2] == pytest.approx(4 * width[0])
    assert width[3] > width[0]
    assert (result["status"] == "ok").all()


def test_a_correction_that_only_tells_the_wells_apart_is_not_kept(recipe):
    # Each well has its own span of clay and its own offset, so within the wells clay predicts the residual exactly.
    offsets = (0.05, -0.05, 0.05, -0.05)
    wells = [well(n, offset).assign(clay=lambda t, n=n: (t["clay"] + n) / 4) for n, offset in enumerate(offsets)]
    fitted = recipe(ROCK).fit(wells, starts=1)
    assert "vs_correction" not in fitted.run(wells[0])
    assert fitted.wells["held_out"].min() > 0.05


def test_one_table_is_corrected_only_on_request_and_stays_in_format_1(recipe):
    table = well(0, effect=0.1)
    plain, asked = (recipe(ROCK).fit(table, starts=1, correction=wish) for wish in (None, True))
    assert [tomllib.loads(each.text)["format"] for each in (plain, asked)] == [1, 3]
    assert asked.errors.loc["vs", "held_out"] < 0.4 * plain.errors.loc["vs", "held_out"]
    assert plain.wells.empty
    with pytest.raises(mr.InputError, match="needs folds"):
        recipe(ROCK).fit(table, correction=True, folds=0)
    assert "No correction could be tried" in " ".join(recipe(ROCK).fit(table.head(20), correction=True).notes)


def test_an_anisotropic_rock_is_corrected_as_a_whole(recipe):
    text = ROCK.replace("density = 2.3", 'density = 2.3\nepsilon = "ratio / 2"\ngamma = 0.2\ndelta = 0.1')
    wells = [well(seed, count=60).drop(columns="vs") for seed in range(3)]
    wells = [table.assign(epsilon=0.1 + 0.2 * table["clay"]) for table in wells]
    fitted = recipe(text.replace("[measured]", '[measured]\nepsilon = "epsilon"')).fit(wells, starts=1)
    result = fitted.run(pd.DataFrame({"vp": 3.0, "clay": [0.2, 0.8]}))
    assert result["epsilon_model"].tolist() == pytest.approx([0.14, 0.26], abs=0.015)
    assert (result["c11_model"] / result["c33_model"]).tolist() == pytest.approx(1 + 2 * result["epsilon_model"])


def test_setting_a_parameter_or_fitting_again_drops_the_correction(corrected):
    table = well(0, effect=0.1)
    result = corrected.run(table, values={"ratio": 0.5})
    assert result["vs_model"].tolist() == pytest.approx(table["vp"] / 2)
    assert "vs_model_p10" not in result
    assert "vs_correction" in corrected.run(table, values={"clay": 0.9})
    again = corrected.fit(table, starts=1)
    assert "trees" not in again.text
    assert "correction is dropped" in " ".join(again.notes)
    assert "As it came, the recipe predicts vs better" in " ".join(again.findings)


def test_a_fit_to_one_well_inherits_how_wells_differ_and_the_bands_it_cannot_test(recipe):
    text = f"""{ROCK}[calibration.scatter]
vs_model = {{ p10 = -0.1, p50 = 0, p90 = 0.1, relative = true, wells = 8, between = 0.03 }}
dts_model = {{ p10 = -7, p50 = 0, p90 = 9, wells = 8 }}"""
    table = well(0, count=2000, noise=0.04)
    row = recipe(text).fit(table, starts=1, folds=0).fit(table, starts=1, folds=0).run(table.head(1)).iloc[0]
    assert np.log(row["vs_model_p90"] / row["vs_model_p10"]) == pytest.approx(2 * 1.2816 * 0.05, rel=0.04)
    assert row["dts_model_p90"] - row["dts_model_p10"] == pytest.approx(16)


def test_a_stored_correction_of_format_2_keeps_its_meaning():
    # The file must never be rewritten. Its numbers are made up, so that these can be worked by hand.
    stored = mr.Recipe.load(Path(__file__).parents[1] / "fitted_format_2.toml")
    result = stored.run(pd.DataFrame({"vp": [3, 3.5, 4.5, 3], "clay": [0.5, 0.8, 0.8, np.nan]}))
    distance = np.array([0, 0, 1, 2 * 0.5 / 1.5])
    expected = np.array([1.5, 1.75, 2.25, 1.5]) * np.exp(np.exp(-(distance**2) / 2) * [0.03, -0.06, -0.06, 0.03])
    assert result["vs_model"].tolist() == pytest.approx(expected)
    factor = np.hypot(1, distance / 2) * [1, 1, 1, 2]
    assert result["vs_model_p10"].tolist() == pytest.approx(expected * np.exp(-0.1 * factor))
    assert result["dts_model_p10"].tolist() == pytest.approx(304.8 / expected / np.exp(0.05 * factor))
    assert result["status"].tolist() == ["ok", "ok", "very fast", "ok"]


@pytest.mark.parametrize(
    ("old", "new"), [("0.01, -0.02]", "0.01]"), ('by = ["clay"]', 'by = ["sand"]'), ("low = 2.0", "low = 9.0")]
)
def test_a_damaged_correction_is_refused(recipe, old, new):
    with pytest.raises(mr.InputError, match=r"calibration.*fit again"):
        recipe((Path(__file__).parents[1] / "fitted_format_2.toml").read_text().replace(old, new))


@settings(max_examples=10, deadline=None, derandomize=True)
@given(st.integers(0, 1000), st.floats(1e-3, 1e3))
def test_boosting_recovers_a_step_of_any_size_among_spikes(seed, size):
    random = np.random.default_rng(seed)
    values = {"idle": random.random(400), "kind": random.integers(0, 4, 400) * 1.0}
    truth = size * (values["kind"] > 1)
    residuals = truth + size * (0.02 * random.normal(size=400) + 50 * (random.random(400) < 0.02))
    assert np.median(np.abs(tree_sum(boost(values, residuals, np.ones(400)), values, 400) - truth)) < 0.02 * size


def test_a_fit_shows_itself_and_its_file_keeps_its_parameters(corrected, tmp_path):
    corrected.save(tmp_path / "fitted.toml")
    loaded = mr.Recipe.load(tmp_path / "fitted.toml")
    pd.testing.assert_frame_equal(loaded.parameters, corrected.to_frame(), rtol=1e-5)
    assert load(tmp_path, ROCK).parameters.loc["ratio", "remark"] == "not calibrated"
    assert "ratio" in pickle.loads(pickle.dumps(corrected))._repr_html_()
    axes = Figure().add_subplot()
    assert corrected.plot(ax=axes) is axes.figure
    assert axes.get_ylabel() == corrected.plot().axes[0].get_ylabel() == "held-out vs (km/s)"


def test_the_report_has_a_row_for_each_well_and_a_note_is_said_once(recipe, tmp_path):
    wells = [well(seed, count=60 if seed else 20) for seed in range(5)]
    wells[0].attrs["source"] = "<i>$^$.las"
    fitted = recipe(ROCK.replace(', unit = "km/s"', "")).fit(wells, starts=1, correction=False, top=1005)
    assert fitted.wells["rows"].tolist() == [15, 55, 55, 55, 55]
    assert sum("vp states no unit" in note for note in fitted.notes) == 1
    fitted.report(tmp_path / "fit.html")
    page = (tmp_path / "fit.html").read_text(encoding="utf-8")
    assert all(f"<td>{name}</td>" in page for name in ("&lt;i&gt;$^$.las", "well4.las"))
