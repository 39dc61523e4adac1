"""`mudrock lab plugs` and `stress-law`, on synthetic plugs without noise."""

import numpy as np
import pandas as pd
import pytest

import mudrock as mr

PRESSURE = np.array([3.0, 8, 15, 30, 60, 15])  # The last is on unloading, with the cracks still shut.
CRACKS = np.exp(-np.maximum.accumulate(PRESSURE) / 15)
ROCK = mr.linear_slip(mr.Material.vti(44, 28, 10, 15, 10, 2.3), 0.01 * CRACKS, 0.03 * CRACKS)
SPEEDS = {"Vp0": ROCK.vp, "Vp45": ROCK.vp_at(45), "Vp90": ROCK.vp_at(90), "Vs0": ROCK.vs, "Vsh90": ROCK.vsh_at(90)}
WIDE = pd.DataFrame({"pressure (MPa)": PRESSURE} | {f"{name} (m/s)": 1000 * each for name, each in SPEEDS.items()})
WIDE.loc[0, "density (g/cm3)"] = 2.3
LONG = pd.concat(
    pd.DataFrame(
        {"angle (deg)": angle, "confining pressure (MPa)": PRESSURE + 5, "pore pressure (MPa)": 5}
        | {"vp (km/s)": ROCK.vp_at(angle), "vsh (km/s)": ROCK.vsh_at(angle), "density (g/cm3)": 2.3}
    )
    for angle in (0, 30, 45, 90)
)


@pytest.fixture
def lab(cli, tmp_path):
    def run(tool, sheet, *options, code=0):
        sheet.to_csv(tmp_path / "plugs.csv", index=False)
        found, out, err = cli("lab", tool, tmp_path / "plugs.csv", "-o", tmp_path / "out.csv", *options)
        assert found == code, err
        return (pd.read_csv(tmp_path / "out.csv") if code == 0 else None), out + err

    return run


@pytest.mark.parametrize("sheet", [WIDE, LONG], ids=["a column a direction", "a row a plug"])
def test_either_layout_gives_the_rock_and_the_law_of_its_first_loading(lab, sheet):
    table, printed = lab("plugs", sheet)
    assert table["pressure (MPa)"].tolist() == PRESSURE.tolist()
    assert table["c13 (GPa)"].to_numpy() == pytest.approx(ROCK.c13)
    assert table["young90 (GPa)"].to_numpy() == pytest.approx(ROCK.young_at(90))
    assert "in delta" in printed
    law = lab("stress-law", sheet)[0].set_index("stiffness")
    assert law.loc[["c33", "c44"], "compliance (1/GPa)"].tolist() == pytest.approx([0.01, 0.03], rel=0.01)
    assert law.loc["c44", "closure_pressure (MPa)"] == pytest.approx(15, rel=0.01)


def test_an_unstable_row_is_flagged_and_drawn(lab, tmp_path):
    sheet = WIDE.copy()
    sheet.loc[2, "Vp45 (m/s)"] *= 1.25
    table, _ = lab("plugs", sheet, "--plot", tmp_path / "plugs.svg")
    assert table["status"].str.startswith("unstable").tolist() == [False, False, True, False, False, False]
    assert "unstable" in (tmp_path / "plugs.svg").read_text(encoding="utf-8")


def test_without_an_oblique_plug_epsilon_and_gamma_remain(lab):
    table, printed = lab("plugs", WIDE, "--column", "vp45=")
    assert table["gamma"].to_numpy() == pytest.approx(ROCK.gamma)
    assert table["delta"].isna().all()
    assert "no vp45" in printed


def test_angles_from_bedding_are_pointed_out(lab):
    assert "from the normal" in lab("plugs", LONG.assign(**{"angle (deg)": 90 - LONG["angle (deg)"]}))[1]


def test_sheets_that_will_not_do_say_what_is_needed(lab):
    assert "vp0, vp45" in lab("plugs", LONG.drop(columns="angle (deg)"), code=2)[1]
    assert "3 pressures" in lab("stress-law", WIDE[:2], code=2)[1]


def test_a_chosen_column_called_vsh_is_a_shear_wave_and_not_clay(cli, tmp_path):
    (sheet := tmp_path / "sheet.csv").write_text("pressure (MPa),porosity,vp,vsh,density\n1,0.3,3,0.9,2\n")
    assert cli("lab", "reduce", sheet, "--column", "vs=vsh", "-o", tmp_path / "out.csv")[0] == 0
    assert mr.read_table(tmp_path / "out.csv")["shear (GPa)"][0] == pytest.approx(2 * 0.9**2)
