"""The wells are synthetic, and their rock comes from a granular model, which is not the default recipe's."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import segyio
import xarray as xr
from scipy.stats import mannwhitneyu

import mudrock as mr

STORED = Path(__file__).with_name("calibration_format_1.json")
OUTPUTS = [f"{name}_model{end}" for name in ("porosity", "clay", "water_saturation") for end in ("", "_p10", "_p90")]
OUTPUTS += ["p_pay", "p_shale", "p_brine_sand"]

HELD = {"sand_pore_shape": 0.09, "clay_pore_shape": 0.1, "clay_bulk": 21, "clay_shear": 5}  # This saves a fit.


def well(seed, rows=200, pay=0.4):
    random = np.random.default_rng(seed)
    clay = np.where(random.random(rows) < 0.3, random.uniform(0.55, 0.9, rows), random.uniform(0, 0.25, rows))
    porosity = 0.27 - 0.18 * clay + random.normal(0, 0.03, rows)
    water = np.where((clay < 0.5) & (random.random(rows) < pay), random.uniform(0.1, 0.35, rows), 1)
    grains = mr.hill([mr.Part(mr.mineral("quartz"), 1 - clay), mr.Part(mr.mineral("clay"), clay)])
    fluid = mr.wood([mr.Part(mr.brine(65, 21, 0.05), water), mr.Part(mr.oil(65, 21, 35, gas_oil_ratio=100), 1 - water)])
    rock = mr.gassmann(mr.soft_sand(grains, porosity, 25, contacts=14), grains, fluid, porosity)
    logs = {name: getattr(rock, name) * random.normal(1, 0.01, rows) for name in ("vp", "vs", "density")}
    table = pd.DataFrame({"depth": 2000 + 0.5 * np.arange(rows), **logs, "PHIT": porosity, "VSH": clay, "SW": water})
    table.attrs["source"] = f"synthetic {seed}"
    return table


def attributes(table):
    return pd.DataFrame({"p_impedance": table.vp * table.density, "vp_vs": table.vp / table.vs})


def area_under_roc(chance, truth):
    return mannwhitneyu(chance[truth], chance[~truth]).statistic / truth.sum() / (~truth).sum()


@pytest.fixture(scope="module")
def result():
    return mr.invert(attributes(well(2)), [well(0), well(1)])


@pytest.fixture(scope="module")
def saved(result, tmp_path_factory):
    result.save_calibration(path := tmp_path_factory.mktemp("invert") / "calibration.json")
    return path


def test_another_well_is_recovered(result):
    found, truth = result.to_frame(), well(2)
    assert list(found) == ["p_impedance", "vp_vs", *OUTPUTS, "status"]
    assert (found.porosity_model - truth.PHIT).abs().mean() < 0.5 * (truth.PHIT - truth.PHIT.mean()).abs().mean()
    assert truth.PHIT.between(found.porosity_model_p10, found.porosity_model_p90).mean() > 0.75
    assert area_under_roc(found.p_pay, truth.SW < 0.5) > 0.9 < area_under_roc(found.p_shale, truth.VSH > 0.5)
    assert list(result.scores.index) == ["synthetic 0", "synthetic 1"]
    assert not result.notes.warnings


def test_the_model_supplies_pay_that_no_well_drilled():
    found = mr.invert(attributes(well(2)), [well(0, pay=0), well(1, pay=0)], values=HELD)
    assert area_under_roc(found.to_frame().p_pay, well(2).SW < 0.5) > 0.9
    assert "next to no pay" in found.notes.warnings[0]


def test_a_well_left_out_takes_no_part_in_its_own_score():
    odd = well(1, 100)
    odd["PHIT"] += 0.1
    found = mr.invert(attributes(odd), [well(0, 100), odd], values=HELD)
    assert found.scores.porosity_error.to_numpy() == pytest.approx(0.1, abs=0.02)
    assert any("may not carry" in text for text in found.notes.warnings)


def test_noise_and_resolution_widen_the_bands(result):
    def width(found):
        return found.to_frame().eval("porosity_model_p90 - porosity_model_p10").mean()

    for how in ({"noise": 0.08}, {"resolution": 5}):
        assert width(mr.invert(attributes(well(2)), [well(0), well(1)], values=HELD, **how)) > 1.2 * width(result)


def test_every_form_of_the_attributes_and_a_saved_calibration_give_the_same(result, saved):
    logs = well(2)
    impedances = pd.DataFrame({"AI": logs.vp * logs.density * 1e6, "SI": logs.vs * logs.density * 1e3 / 0.3048})
    for table in (attributes(logs), impedances, logs[["vp", "vs", "density"]]):
        found = mr.invert(table, calibration=saved).to_frame()
        assert found[OUTPUTS].to_numpy() == pytest.approx(result.to_frame()[OUTPUTS].to_numpy(), abs=2e-5)


def test_bad_rows_are_marked_and_not_forced_into_a_facies(saved):
    table = pd.DataFrame({"p_impedance": [6.5, np.nan, 17, 6.5], "vp_vs": [1.8, 1.8, 1.8, 1.8]})
    found = mr.invert(table.assign(TVD=[2100, 2100, 2100, 5000]), calibration=saved).to_frame()
    assert [status[:12] for status in found.status] == ["ok", "p_impedance ", "no facies ex", "more than 2,"]
    assert found[OUTPUTS][1:].isna().all().all()


def test_measured_depth_is_not_trusted_beside_a_deviated_well():
    slanted, table = well(0, 100).eval("TVD = 0.8 * depth"), attributes(well(2, 100))
    found = mr.invert(table.assign(depth=9000.0), [slanted, well(1, 100)], values=HELD)
    assert found.statuses == {"ok": 100}
    assert any("--column tvd=depth" in text for text in found.notes)


def test_a_depth_with_no_datum_takes_that_of_the_wells(tmp_path):
    (high := tmp_path / "high.json").write_text(json.dumps(json.loads(STORED.read_text()) | {"air_gap": 1500}))
    table = attributes(well(2, 20))
    on_land = mr.invert(table.assign(TVD=3600.0), calibration=high).to_frame()
    assert on_land[OUTPUTS].equals(mr.invert(table.assign(TVD=2100.0), calibration=STORED).to_frame()[OUTPUTS])


def test_a_written_prior_and_any_recipe_need_no_well():
    prior = {
        "sand": {"porosity": [0.15, 0.3], "clay": [0, 0.1]},
        "gas_sand": {"porosity": [0.15, 0.3], "clay": [0, 0.1], "water_saturation": 0.2},
    }
    values = {"hydrocarbon_bulk": 0.05, "hydrocarbon_density": 0.2, "softness": 3}
    rocks = pd.DataFrame({"porosity": 0.22, "clay": 0.05, "water_saturation": [1, 0.2]})
    made = mr.Recipe.load("shaly-sand").run(rocks, values=values).filter(regex="^(v.|density)_model$")
    made = made.rename(columns=lambda name: name.removesuffix("_model"))
    found = mr.invert(made, prior=prior, recipe="shaly-sand", values=values).to_frame()
    assert found.p_gas_sand[0] < 0.1
    assert found.p_gas_sand[1] > 0.9
    assert found.porosity_model.to_numpy() == pytest.approx(0.22, abs=0.015)


def test_a_calibration_of_format_1_keeps_its_numbers():
    """Pinned against regression."""
    table = pd.DataFrame({"p_impedance": [6.0, 7.0], "vp_vs": [1.65, 1.9], "TVD": [np.nan, 2400]})
    found = mr.invert(table, calibration=STORED).to_frame()[["porosity_model", "clay_model_p90", "p_pay"]]
    assert found.to_numpy() == pytest.approx(
        np.array([[0.24361, 0.2251, 0.99768], [0.14945, 0.80959, 0.00011]]), abs=1e-4
    )


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"format": 2}, "Upgrade"),
        ({"rocks": [[1, 2]]}, "damaged"),
        ({"error": [0, 1]}, "damaged"),
        ({"kind": 1}, "not a"),
    ],
)
def test_a_newer_or_damaged_calibration_is_refused(tmp_path, change, words):
    (path := tmp_path / "bad.json").write_text(json.dumps(json.loads(STORED.read_text()) | change))
    with pytest.raises(mr.InputError, match=words):
        mr.invert(attributes(well(2, 5)), calibration=path)


@pytest.mark.parametrize(
    ("how", "words"),
    [
        ({}, "needs a calibration"),
        ({"wells": [well(0), well(0)]}, "given twice"),
        ({"wells": well(0, 20)}, "needs 30"),
        ({"wells": well(0), "noise": 5}, "such as 0.05"),
        ({"wells": well(0), "recipe": "shear-log"}, "whole log"),
        ({"calibration": STORED, "noise": 0.1}, "already holds"),
        ({"calibration": STORED, "columns": {"vp_vs": ""}}, "needs p_impedance with"),
    ],
)
def test_mistakes_are_named(how, words):
    with pytest.raises(mr.InputError, match=words):
        mr.invert(attributes(well(2, 5)), **how)


def test_the_command_calibrates_on_raw_curves_and_reports(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    mr.read_well(mr.example("well")[::2]).save("raw.las")
    mr.read_table("raw.las")[["DTC", "DTS", "RHOB"]].to_csv("attributes.csv", index=False)
    code, out, errors = cli("invert", "attributes.csv", "--well", "raw.las", "-o", "out.csv", "--report", "out.html")
    assert code == 0
    assert "each fifth of raw.las" in out
    assert "shear-log supplies" in errors
    page = Path("out.html").read_text()
    assert page.index("Expect a mean error") < page.index("One well cannot") < page.index("shear-log supplies")
    pay, logs = mr.read_table("out.csv").p_pay, mr.read_table("raw.las")
    assert pay[(logs.RDEP > 8) & (abs(logs.DEPT - 2550) < 30)].mean() > 2 * pay[logs.RDEP < 2].mean()


def cube():
    table = attributes(well(2, 120)).astype("f4")
    return table, {name: values.to_numpy().reshape(3, 4, 10) for name, values in table.items()}


def test_a_lazy_cube_with_depth_agrees_with_a_table():
    (table, arrays), depth = cube(), np.linspace(1900, 2400, 10)
    dataset = xr.Dataset({name: (("x", "y", "TVDSS"), v) for name, v in arrays.items()}, {"TVDSS": depth})
    found = mr.invert(dataset.chunk(x=1), calibration=STORED).dataset
    assert found.p_pay.chunks is not None
    expected = mr.invert(table.assign(TVDSS=np.tile(depth, 12)), calibration=STORED).to_frame()
    for name in ("porosity_model", "p_pay"):
        assert found[name].values.ravel() == pytest.approx(expected[name].to_numpy(), abs=2e-5, nan_ok=True)


@pytest.mark.parametrize(("output", "written"), [("out.sgy", "out_{}.sgy"), ("out", "out/{}.sgy")])
def test_segy_in_gives_segy_out_with_its_headers(cli, saved, tmp_path, monkeypatch, output, written):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("mudrock.volumes.cubes.VALUES_A_CHUNK", 15 * 40)
    table, arrays = cube()
    spec = segyio.spec()
    spec.ilines, spec.xlines, spec.samples, spec.format, spec.sorting = [7, 8, 9], [1, 2, 3, 4], range(10), 1, 1
    for name, values in arrays.items():
        with segyio.create(f"{name}.sgy", spec) as file:
            for trace, (j, i) in enumerate(np.ndindex(4, 3)):  # Sorted by crossline, in IBM floats.
                file.header[trace], file.trace[trace] = {189: 7 + i, 193: 1 + j, 181: 500 + trace}, values[i, j].copy()
    code, out, errors = cli("invert", "p_impedance.sgy", "vp_vs.sgy", "--calibration", saved, "-o", output)
    assert code == 0
    assert "120 of 120 cells" in out
    assert "as sharp as a log" in errors
    assert {path.as_posix() for path in Path().glob("out*/*" if output == "out" else "out*")} == {
        written.format(name) for name in (*OUTPUTS, "status")
    }
    expected = mr.invert(table, calibration=saved).to_frame().p_pay.to_numpy().reshape(3, 4, 10)
    with segyio.open(written.format("p_pay")) as found, segyio.open("p_impedance.sgy") as source:
        assert found.text[0] == source.text[0]
        assert [*map(dict, found.header)] == [*map(dict, source.header)]
        assert np.array([found.iline[number].copy() for number in (7, 8, 9)]) == pytest.approx(expected, abs=1e-4)


def test_one_norne_well_inverts_the_other(data):
    """The baselines are the nearest 100 rows and two Gaussian classes."""
    logs = mr.read_table(data / "wells/660810-E-3H.las").dropna(subset=["DT", "DTS", "RHOB", "PHIF", "VSH", "SW"])
    found = mr.invert(logs[["DT", "DTS", "RHOB"]], data / "wells/660810-C-3H.las").to_frame()
    assert (found.porosity_model - logs.PHIF).abs().mean() < 0.032
    assert ((found.p_pay - (logs.SW < 0.5)) ** 2).mean() < 0.138
    assert 0.7 < logs.PHIF.between(found.porosity_model_p10, found.porosity_model_p90).mean() < 0.9
