"""The laboratory commands, on the synthetic sheets of examples/synthetic_lab.py, whose truth is known."""

import runpy
import shlex
from contextlib import chdir
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import mudrock as mr

EXAMPLES = Path(__file__).parents[2] / "examples"
MIX = "--clay smectite=0.6 --clay kaolinite=0.4"


@pytest.fixture(scope="module")
def sheets(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sheets")
    with chdir(folder):
        truth = runpy.run_path(str(EXAMPLES / "synthetic_lab.py"), run_name="__main__")
    return folder, truth["compacted"]


@pytest.fixture
def lab(cli, sheets, tmp_path):
    """Run a tool on a sheet, by name or as a DataFrame, and return its table and all that it printed."""

    def run(tool, sheet, options="", *, plot=False, code=0):
        if isinstance(sheet, pd.DataFrame):
            sheet.to_csv(tmp_path / "sheet.csv", index=False)
            sheet = tmp_path / "sheet.csv"
        elif isinstance(sheet, str):
            sheet = sheets[0] / f"synthetic_{sheet}.csv"
        outputs = ["-o", tmp_path / "out.csv", *(["--plot", tmp_path / "plot.svg"] if plot else [])]
        found, out, err = cli("lab", tool, *([sheet] if sheet else []), *shlex.split(options), *outputs)
        assert found == code, err
        assert not plot or "<svg" in (tmp_path / "plot.svg").read_text(encoding="utf-8")
        return (pd.read_csv(tmp_path / "out.csv") if code == 0 else None), out + err

    return run


@pytest.fixture
def oedometer():
    return pd.read_csv(EXAMPLES / "synthetic_oedometer.csv")


def test_the_shipped_sheet_is_what_its_script_makes(sheets, oedometer):
    pd.testing.assert_frame_equal(pd.read_csv(sheets[0] / "synthetic_oedometer.csv"), oedometer, atol=0.011)


def test_one_command_leads_from_raw_readings_to_the_mixture(lab, sheets):
    table, _ = lab("mix", EXAMPLES / "synthetic_oedometer.csv", f"{MIX} --scheme reuss", plot=True)
    pores, clays = zip(
        *(sheets[1](name, table["pressure (MPa)"].to_numpy()) for name in ("smectite", "kaolinite")), strict=True
    )
    volumes = np.array([[0.6], [0.4]]) / (1 - np.array(pores))
    assert len(table) == 11
    assert table["porosity"].to_numpy() == pytest.approx(1 - 1 / volumes.sum(0), abs=3e-4)
    for name in ("bulk", "shear"):
        expected = volumes.sum(0) / (volumes / [getattr(clay, name) for clay in clays]).sum(0)
        assert table[f"{name} (GPa)"].to_numpy() == pytest.approx(expected, rel=0.02)


def test_other_units_headings_and_sheets_give_the_same_mixture(lab, oedometer, tmp_path):
    expected, _ = lab("mix", "oedometer", MIX)
    other = oedometer.rename(columns={"pressure (MPa)": "Load [kPa]", "height (mm)": "Length (cm)"})
    other = other.drop(columns="fluid_density (g/cm3)")
    other["Load [kPa]"] *= 1000
    other["Length (cm)"] /= 10
    with pd.ExcelWriter(tmp_path / "book.xlsx") as book:
        for name, rows in other.groupby("sample"):
            rows.drop(columns="sample").to_excel(book, sheet_name=name.title(), index=False)
    options = f"{MIX} --sheet Smectite --sheet Kaolinite --column pressure=load --set fluid_density=1.025"
    pd.testing.assert_frame_equal(lab("mix", tmp_path / "book.xlsx", options)[0], expected)
    oedometer.loc[oedometer["sample"].duplicated(), "sample"] = None
    pd.testing.assert_frame_equal(lab("mix", oedometer, MIX)[0], expected)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_soil_laboratorys_headings_give_the_same_mixture(lab, oedometer, sign):
    other = oedometer.rename(
        columns={
            "sample": "Sample ID",
            "pressure (MPa)": "Vertical effective stress (MPa)",
            "grain_density (g/cm3)": "Gs",
        }
    )
    other.loc[3:8, "Sample ID"] = "Smectite"
    other["Settlement (mm)"], other["Initial height (mm)"] = sign * (30 - other.pop("height (mm)")), 30
    other["e0"] = 1 / (1 / other.pop("initial_porosity (v/v)") - 1)
    other[["k (m/s)", "G", "E"]] = 1e-10, 2.6, 3
    pd.testing.assert_frame_equal(lab("mix", other, MIX)[0], lab("mix", "oedometer", MIX)[0])


@pytest.mark.parametrize(
    ("row", "column", "value", "message", "code"),
    [
        (1, "p_time (us)", 11.08, "smectite, the bulk modulus of 23.7 GPa", 0),
        (4, "height (mm)", 32.1, "at 20 MPa is far off the trend", 0),
        (4, "pressure (MPa)", 200, "off first loading to 200 MPa", 0),
        (10, "s_time (us)", 18, "negative Poisson's ratio", 0),
        (5, "p_delay (us)", 4.3, "several values of p_delay", 0),
        (slice(None), "density (g/cm3)", 1.75, "one density while its porosity changes", 0),
        (14, "p_delay (us)", np.nan, "kaolinite has no p_delay", 2),
    ],
)
def test_a_slip_in_the_sheet_does_not_pass_in_silence(lab, oedometer, row, column, value, message, code):
    oedometer.loc[row, column] = value
    assert message in lab("mix", oedometer, MIX, code=code)[1]


def test_a_pressure_beyond_the_tests_has_no_result_unless_asked(lab):
    table, said = lab("mix", "oedometer", f"{MIX} --pressures 20,70")
    assert table["bulk (GPa)"].isna().tolist() == [False, True]
    assert "tested from 1 to 50 MPa" in table["status"][1]
    assert "1 of 2" in said
    assert "3 of the 14 readings of smectite are off first loading" in said
    assert "extrapolate" in lab("mix", "oedometer", f"{MIX} --pressures 70", code=2)[1]
    assert lab("mix", "oedometer", f"{MIX} --pressures 20,70 --extrapolate")[0]["bulk (GPa)"].diff()[1] > 0


def test_reduce_keeps_every_row_and_column_and_names_bad_rows(lab, oedometer):
    oedometer["status"] = "checked"
    oedometer.loc[2, "p_time (us)"], oedometer.loc[3, "s_time (us)"], oedometer.loc[4, "p_time (us)"] = 3, np.nan, 20
    table, said = lab("reduce", oedometer, "--mineral 17,4,2.6", plot=True)
    pd.testing.assert_frame_equal(table[oedometer.columns], oedometer)
    assert table["branch"].tolist() == (["loading"] * 11 + ["unloading"] * 3) * 2
    assert table["status_lab"][1:4].tolist() == ["ok", "travel_time: it must exceed the delay", "missing input"]
    assert table["suspect"].dropna().to_dict() == {4: "below the Reuss bound"}
    assert "1 of 28 samples are suspect" in said
    assert table["vp (km/s)"][3] == pytest.approx(oedometer["height (mm)"][3] / (oedometer["p_time (us)"][3] - 4.2))


@pytest.mark.parametrize(
    "columns",
    [
        {"porosity (%)": [50, 37.5]},
        {"void ratio": [1, 0.6]},
        {"expelled (ml)": [0, 20], "initial_volume (cm3)": [100, None], "initial_porosity": [0.5, None]},
        {"length (mm)": [20, 16], "initial_porosity": [0.5, None]},
        {"length (mm)": [20, 16], "diameter (mm)": 50, "dry_mass (g)": [2.6 * 0.5 * np.pi * 2.5**2 * 2, None]},
        {"density (kg/m3)": [1800, 2000]},
    ],
)
def test_every_route_to_porosity_gives_the_same_moduli(lab, columns):
    sheet = pd.DataFrame({"stress (MPa)": [1, 10], "vp (m/s)": 2000, "vs (m/s)": 500} | columns)
    table, _ = lab("reduce", sheet, "--set grain_density=2.6 --set fluid_density=1")
    assert table["shear (GPa)"].to_numpy() == pytest.approx([1.8 / 4, 2 / 4])


def test_a_test_without_s_waves_still_gives_porosity_and_vp(lab, oedometer):
    table, _ = lab("reduce", oedometer.assign(**{"s_time (us)": np.nan}))
    assert table[["porosity", "vp (km/s)", "bulk (GPa)"]].notna().sum().tolist() == [28, 28, 0]


def test_pycnometer(lab):
    table, _ = lab("pycnometer", "pycnometer", plot=True)
    assert table["grain_density (g/cm3)"].to_numpy() == pytest.approx(2.615, abs=0.015)
    sheet = pd.DataFrame({"dry_mass (g)": [10, np.nan], "with_fluid (g)": 80, "with_sample (g)": [86, 85]})
    assert lab("pycnometer", sheet)[0]["grain_density (g/cm3)"].tolist() == pytest.approx([2.4955, np.nan], nan_ok=True)


def test_waveforms(lab):
    table, _ = lab("waveforms", "waveforms", "--reference aluminium --length 25.4 --delay 2", plot=True)
    assert table["velocity (km/s)"].to_numpy() == pytest.approx([6.35, 2], rel=0.015)
    assert table["q"][1] == pytest.approx(30, rel=0.05)


def test_extrapolate(lab):
    table, said = lab("extrapolate", "oedometer", "--degree 2", plot=True)
    assert table.query("sample == 'kaolinite'")["value (GPa)"].to_numpy() == pytest.approx([20, 5, 20, 5], rel=0.05)
    assert "disagree beyond their intervals for smectite" in said


def test_gassmann(lab):
    pairs = pd.DataFrame({"porosity": 0.2, "dry_bulk (GPa)": 10, "bulk (GPa)": [10 + 0.5625 / 0.11375, 9]})
    table, _ = lab("gassmann", pairs, "--fluid 2,0,1", plot=True)
    assert table["mineral_bulk (GPa)"].to_numpy() == pytest.approx([40, np.nan], nan_ok=True)
    assert "no physical mineral" in table["status"][1]
    assert "20 of 20 pairs" in lab("gassmann", "sandstones")[1]


def test_suspension(lab):
    table, said = lab("suspension", "suspension", plot=True)
    assert "critical porosity of 0.60" in said
    assert table["mineral_bulk (GPa)"].median() == pytest.approx(12, rel=0.1)
    assert table["mineral_bulk (GPa)"][-4:].isna().all()


def test_a_concentration_by_mass_is_not_taken_for_one_by_volume(lab):
    volume = np.array([0.1, 0.2, 0.3])
    density, bulk = 1 + 1.6 * volume, 1 / (volume / 12 + (1 - volume) / 2.25)
    sheet = pd.DataFrame({"clay (wt%)": 260 * volume / density, "vp (km/s)": np.sqrt(bulk / density)})
    table, _ = lab("suspension", sheet, "--set grain_density=2.6")
    assert table["mineral_bulk (GPa)"].to_numpy() == pytest.approx(12)


@pytest.mark.parametrize("test", ["sandstones", "suspension"])
def test_rank(lab, test):
    assert lab("rank", test, f"--test {test}", plot=True)[0]["candidate"][0] == "Vanorio 12/6"
    table, _ = lab("rank", test, f"--test {test} --candidate a=kaolinite:wang2001 --candidate b=13,6,2.6")
    assert table["candidate"].tolist() == ["b", "a"]


def test_curves(lab):
    table, _ = lab("curves", "oedometer", "--pressures 2,20", plot=True)
    expected = [initial - loss * np.log(p) for initial, loss in ((0.56, 0.054), (0.4, 0.075)) for p in (2, 20)]
    assert table["porosity"].to_numpy() == pytest.approx(expected, abs=1e-3)


def test_compare_and_mixing(lab, sheets):
    table, _ = lab("compare", "mixtures", "--clay smectite --clay kaolinite", plot=True)
    assert (len(table), *table.loc[0, ["strategy", "correction"]]) == (40, "isopressure", "yes")
    porosities = pd.read_csv(sheets[0] / "synthetic_mixtures.csv").iloc[:, :4]
    porosities["smectite (wt%)"] = 100 * porosities.pop("smectite (v/v)")
    _, said = lab("mixing", porosities, "--fine smectite --coarse kaolinite --pressure 5", plot=True)
    assert "nearer to clustered" in said
    assert "smectite (wt%) is by mass" in said


def test_liquid_limit(lab):
    sheet = pd.DataFrame({"clay": ["S", "K"], "LL (%)": [110, 49], "grain_density": [2.613, 2.616]})
    table, said = lab("liquid-limit", sheet.assign(mass_fraction=[0.4, 0.6]), "--set fluid_density=1.025", plot=True)
    assert table["critical_porosity"].to_numpy() == pytest.approx([0.74, 0.56], abs=0.005)
    assert "critical porosity is 0.65" in said
    unitless = sheet.rename(columns={"LL (%)": "LL"})
    assert "--unit liquid_limit=%" in lab("liquid-limit", unitless, "--set fluid_density=1", code=2)[1]


def test_stiffening_brackets_the_true_mineral(lab):
    table, _ = lab("stiffening", "oedometer", "--sample kaolinite", plot=True)
    assert 17 < table["bulk (GPa)"].min() < 20 < table["bulk (GPa)"].max() < 23
    assert 4 < table["shear (GPa)"].min() < 5 < table["shear (GPa)"].max() < 6
    assert "span at most" in lab("stiffening", "oedometer", "--sample kaolinite --bulk 3 6", plot=True)[1]


def test_shapes(lab):
    porosity, mineral = np.array([0.1, 0.2, 0.3]), mr.Material.isotropic(22, 5, 2.6)
    rock = mr.dem(mineral, [mr.Part(mr.Material.isotropic(2.25, 0, 1), porosity, 0.2)], critical_porosity=0.56)
    sheet = pd.DataFrame({"porosity": porosity, "bulk (GPa)": rock.bulk, "shear (GPa)": rock.shear, "density": 2.2})
    table, _ = lab("shapes", sheet, "--mineral 22,5,2.6 --critical-porosity 0.56", plot=True)
    assert table[["aspect_ratio_from_bulk", "aspect_ratio_from_shear"]].to_numpy() == pytest.approx(0.2, rel=1e-3)


def test_paths(lab):
    table, said = lab("paths", None, "--stiff 40,30,2.65 --soft 0,0,0 --aspect-ratios 1", plot=True)
    assert table["direct_shear (GPa)"].to_numpy() == pytest.approx(30 * (1 - table["soft_fraction"]) ** 2, abs=1e-4)
    assert "porosity of 0.900" in said


@pytest.mark.parametrize(
    ("tool", "sheet", "options", "message"),
    [
        ("mix", "oedometer", "--clay smectit=0.6 --clay kaolinite=0.4", "Did you mean 'smectite'"),
        ("mix", "oedometer", "--clay smectite=60 --clay kaolinite=40", "per cent"),
        ("mix", "oedometer", "--clay smectite=0.6", "must be 1"),
        ("mix", "oedometer", "--clay smectite=nan", "needs a number"),
        ("mix", "oedometer", f"{MIX} --set grain_densty=2.6", "Did you mean 'grain_density'"),
        ("mix", "oedometer", f"{MIX} --set grain_density=2600", "0 and 25 g/cm³"),
        ("mix", "oedometer", f"{MIX} --strategy isoporosity --pressures 20,50", "no result at any"),
        ("mix", "sandstones", MIX, "column called sample"),
        ("reduce", "waveforms", "", "no column for pressure"),
        ("reduce", "oedometer", "--mineral 17,4", "BULK,SHEAR,DENSITY"),
        ("reduce", "oedometer", "--set initial_porosity=56", "per cent"),
        ("reduce", "oedometer", "--set p_delay=4200", "No row has a result"),
        ("extrapolate", "oedometer", "--branch reloading", "at least 3"),
        ("waveforms", "waveforms", "--reference steel", "no trace 'steel'"),
        ("waveforms", "waveforms", "--length 25.4 --delay 8", "skip it with --after"),
        ("compare", "oedometer", "--clay smectite --clay kaolinite", "needs a column called"),
        ("shapes", "oedometer", "--mineral kaolinite", "Choose with --sample"),
    ],
)
def test_a_mistake_gives_its_cause_and_no_output(lab, tmp_path, tool, sheet, options, message):
    assert message in lab(tool, sheet, options, code=2)[1]
    assert not (tmp_path / "out.csv").exists()


def test_an_input_is_never_overwritten(cli, oedometer, tmp_path):
    oedometer.to_csv(sheet := tmp_path / "sheet.csv", index=False)
    before = sheet.read_bytes()
    code, _, err = cli("lab", "reduce", sheet, "-o", sheet)
    assert (code, "is an input" in err, sheet.read_bytes()) == (2, True, before)


def test_a_blank_first_height_does_not_shift_the_porosities(lab, oedometer):
    whole, _ = lab("reduce", oedometer)
    oedometer.loc[0, "height (mm)"] = np.nan
    table, said = lab("reduce", oedometer)
    smectite = table["sample"] == "smectite"
    assert table["porosity"][smectite].isna().all()
    assert table["porosity"][~smectite].equals(whole["porosity"][~smectite])
    assert "smectite has no length at its first reading" in said


def test_a_sample_is_the_same_however_its_accents_are_encoded(lab, oedometer):
    whole, _ = lab("reduce", oedometer)
    oedometer["sample"] = oedometer["sample"].replace("smectite", "b\u00e9ntonite")
    oedometer.loc[0, "sample"] = "be\u0301ntonite"
    assert lab("reduce", oedometer)[0]["porosity"].equals(whole["porosity"])
