import re
import tomllib
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.transform import Rotation

import mudrock as mr

START = ("--set", "porosity=0.1", "--set", "initial_interlayer=3")
SEALED = {"fracture_limit": 1000}
illitized = partial(mr.clay.illitized_shale, matrix="mudstone", pore_aspect_ratio=1)


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def synthetic_well(size, noise=1):
    """Writes well.csv, and returns the truth."""
    random = np.random.default_rng(1)
    progress, drained = random.uniform(0, 1, (2, size))
    shale = illitized(0.1, 3, mr.clay.remaining_interlayer(3, progress, drained), drained)
    vp, density = random.normal(shale.material.vp, 0.05 * noise), random.normal(shale.material.density, 0.015 * noise)
    pd.DataFrame({"DT (us/ft)": 304.8 / vp, "RHOB": density}).to_csv("well.csv", index=False)
    pressure = mr.clay.overpressure(mr.brine(80, 30), shale.free_porosity, shale.crack_porosity)
    return {"progress": progress, "drained": drained, "overpressure": pressure}


def test_the_recipe_tells_fluid_expansion_from_fluid_loss():
    table = pd.DataFrame(
        {"porosity": 0.1, "initial_interlayer": 3, "interlayer": [3, 2.8, 2.8, 4], "drained": [0, 0, 1, 0]}
    )
    start, sealed, drained, impossible = mr.Recipe.load("illitization").run(table).itertuples()
    assert sealed.vp_model < start.vp_model < drained.vp_model
    assert sealed.density_model == pytest.approx(start.density_model)
    released, water = 0.9 * (3 / 13 - 2.8 / 12.8), mr.brine(80, 30)
    expected = 1e3 * released * (1.1 / water.density - 1) / ((0.1 + released) * (1 / water.bulk + 1))
    assert (start.overpressure, sealed.overpressure, drained.overpressure) == pytest.approx((0, expected, 0))
    assert "cannot exceed initial_interlayer" in impossible.status


def test_the_recipe_leaks_at_its_limit_and_no_row_there_is_ok():
    table = pd.DataFrame({"porosity": 0.1, "initial_interlayer": 3, "interlayer": [2.9, 1], "drained": 0})
    sealed, usual, weak = (
        mr.Recipe.load("illitization").run(table, values=v) for v in (SEALED, {}, {"fracture_limit": 10})
    )
    assert list(usual["status"]) == list(weak["status"]) == ["ok", "at the fracture limit"]
    assert (usual["overpressure"][1], weak["overpressure"][1]) == pytest.approx((25, 10))
    assert weak["density_model"][0] == sealed["density_model"][0]
    assert weak["density_model"][1] > usual["density_model"][1] > sealed["density_model"][1] + 0.1


def test_a_shale_with_flatter_pores_than_assumed_is_not_passed_off_as_overpressured(cli):
    rock = illitized(0.1, 3, [1.3, 1.4, 1.5], 1, pore_aspect_ratio=0.03).material
    pd.DataFrame({"vp (km/s)": rock.vp, "RHOB": rock.density}).to_csv("well.csv", index=False)
    _, out, _ = cli("illitization", "inverse", "well.csv", "-o", "out.csv", *START, "--set", "fracture_limit=10")
    assert float(re.search(r"pore_shape=([\d.]+),", out)[1]) == pytest.approx(0.03, rel=0.25)
    assert pd.read_csv("out.csv")["overpressure_p10"].tolist() == [0, 0, 0]


@pytest.mark.parametrize("limit", [[], ["--set", "fracture_limit=15"]])
def test_a_log_mostly_at_the_limit_says_so_first(cli, limit):
    drained = np.array([0, 0.2, 0.3, 0.99])
    rock = illitized(0.1, 3, mr.clay.remaining_interlayer(3, 0.8, drained), drained).material
    pd.DataFrame({"vp (km/s)": rock.vp, "RHOB": rock.density}).to_csv("well.csv", index=False)
    _, out, _ = cli("illitization", "inverse", "well.csv", "-o", "out.csv", *START, *limit)
    assert out.startswith("Warning:")
    assert "(3 of 4). The commonest status: at the fracture limit" in out
    result = pd.read_csv("out.csv")
    assert (result["status"] == "ok").tolist() == [False, False, False, True]
    assert result["drained"][3] == pytest.approx(0.99, abs=1e-3)


def test_solve_from_works_on_the_recipe():
    text = mr.Recipe.load("illitization").text.replace('\ninterlayer = "interlayer" # Å', "")
    Path("r.toml").write_text(
        text.replace("\npore_shape =", '\ninterlayer = { range = [0, 3], solve_from = "vp" }\npore_shape ='), "utf-8"
    )
    vp = illitized(0.1, 3, [2.5, 1], 0).material.vp
    table = pd.DataFrame({"porosity": 0.1, "initial_interlayer": 3, "drained": 0, "vp": vp})
    assert mr.Recipe.load("r.toml").run(table, values=SEALED)["interlayer"].to_numpy() == pytest.approx(
        [2.5, 1], abs=1e-3
    )


def test_fit_works_on_the_recipe():
    interlayer = np.linspace(3, 1, 12)
    rock = illitized(0.1, 3, interlayer, 0.5, compaction=7, crack_aspect_ratio=0.03).material
    table = pd.DataFrame({"interlayer": interlayer, "vp (km/s)": rock.vp, "vs (km/s)": rock.vs})
    start = {"porosity": 0.1, "initial_interlayer": 3, "drained": 0.5} | SEALED
    found = tomllib.loads(mr.Recipe.load("illitization").fit(table, values=start, starts=1, folds=0).text)["parameters"]
    assert (found["compaction"]["value"], found["crack_shape"]["value"]) == pytest.approx((7, 0.03), rel=1e-3)


def test_noisy_logs_give_back_progress_and_drainage_with_honest_bands(cli):
    truth = synthetic_well(300)
    code, out, _ = cli("illitization", "inverse", "well.csv", "-o", "out.csv", "--report", "out.html", *START)
    assert code == 0
    assert "not been checked against measured pressures" in out
    assert "not been checked against measured pressures" in Path("out.html").read_text("utf-8")
    result = pd.read_csv("out.csv")
    for name, typical in {"progress": 0.08, "drained": 0.08, "overpressure": 4}.items():
        # At the fracture limit a band has no width, and holds the truth nearly always.
        scored = truth["overpressure"] < 25 if name == "overpressure" else slice(None)
        inside = (result[f"{name}_p10"] <= truth[name]) & (truth[name] <= result[f"{name}_p90"])
        assert np.median(np.abs(result[name] - truth[name])[scored]) < typical
        assert 0.7 < inside[scored].mean() < 0.9


def test_exact_logs_are_solved_exactly_and_other_rows_say_why_not(cli):
    truth = synthetic_well(6, noise=0)
    well = pd.read_csv("well.csv").assign(VSH=[1, 1, 1, 0.2, 1, 1])
    well.loc[4:5, "RHOB"] = np.nan, 1.9
    well.to_csv("well.csv", index=False)
    assert cli("illitization", "inverse", "well.csv", "-o", "out.csv", *START)[0] == 0
    result = pd.read_csv("out.csv")
    for name in "progress", "drained":
        assert result[name][:3].to_numpy() == pytest.approx(truth[name][:3], abs=1e-3)
    assert result["overpressure_p90"].isna().tolist() == [False, False, False, True, True, False]
    for status, expected in zip(result["status"][2:], ["ok", "not shale", "RHOB is missing", "nearest"], strict=True):
        assert status.startswith(expected)


def test_the_template_starts_from_one_shale_and_ends_at_the_two_limits(cli):
    from mudrock.inversion.illitization import reacting, views
    from mudrock.recipe.language.source import built_in
    from mudrock.recipe.model import Model
    from mudrock.recipe.running.samples import Options

    start = Options({"porosity": 0.1, "initial_interlayer": 3}, {}, {})
    view, _ = views(reacting(Model(built_in("illitization"))), None, start)
    grid = SimpleNamespace(vp=304.8 / view.y.grid, density=view.x.grid, overpressure=view.shade.grid)
    assert np.ptp(grid.vp[0]) < 1e-9
    assert grid.density[-1, -1] == pytest.approx(0.9 * 2.8 + 0.1 * mr.brine(80, 30).density)
    assert grid.overpressure[-1, [0, -1]] == pytest.approx([25, 0])
    synthetic_well(20)
    assert cli("illitization", "template", "well.csv", "-o", "t.svg")[0] == 0
    assert "measured" in Path("t.svg").read_text("utf-8")


def test_the_eos_shales_are_drawn(cli, data):
    start = ["--set=porosity=0.05", "--set=initial_interlayer=3", "--set=silt=0.2", "--set=compaction=8"]
    well = str(data / "wells" / "Eos_31_5_7_Combined.csv")
    code, _, err = cli("illitization", "template", well, "-o", "eos.png", *start)
    assert code == 0
    assert "1,064 of 6,452 rows" in err
    assert Path("eos.png").read_bytes().startswith(b"\x89PNG")


def test_most_of_the_drake_shale_lies_inside_the_papers_template(data):
    well = mr.read_well(data / "wells" / "Eos_31_5_7_Combined.csv", site=mr.Site(air_gap=31, water_depth=307))
    drake = well.table[(well.depth > 2587) & (well.depth < 2638)].query("VSH >= 0.6")[::4]
    found = mr.illitization(drake, values={"porosity": 0.1, "initial_interlayer": 3}).to_frame()
    assert (found["status"] == "ok").mean() > 0.5


def test_ages_and_steady_burial_give_the_same_progress(cli):
    Path("history.csv").write_text("age (Ma),temperature (degF)\n0,212\n30,50\n")
    Path("depths.csv").write_text("depth (m)\n100\n3300\n")
    burial = ("--gradient", 30, "--burial-rate", 100, "--surface-depth", 300, "--surface-temperature", 10)
    assert cli("illitization", "progress", "history.csv", "-o", "a.csv")[0] == 0
    assert cli("illitization", "progress", "depths.csv", "-o", "b.csv", *burial)[0] == 0
    expected = mr.clay.thermal_progress([0, 30], [10, 100])[1]
    assert pd.read_csv("a.csv")["progress"].to_numpy() == pytest.approx([expected, 0])
    assert pd.read_csv("b.csv")["progress"].to_numpy() == pytest.approx([np.nan, expected], nan_ok=True)


def test_steady_burial_takes_the_sites_ground_and_geotherm(cli):
    pd.DataFrame({"depth (m)": [3005], "TVDSS (m)": [2000]}).to_csv("land.csv", index=False)
    land = "illitization", "progress", "land.csv", "-o", "a.csv", "--air-gap", 1005, "--water-depth", -1000
    for site, warmest in ((), 95), (("--site", "gradient=25"), 80):
        assert cli(*land, "--burial-rate", 100, *site)[0] == 0
        assert pd.read_csv("a.csv")["progress"][0] == pytest.approx(mr.clay.thermal_progress([0, 30], [5, warmest])[1])


def test_a_blank_age_is_named(cli):
    Path("history.csv").write_text("age (Ma),temperature (degC)\n80,10\n,150\n0,70\n")
    code, _, error = cli("illitization", "progress", "history.csv", "-o", "a.csv")
    assert code == 0
    assert "blank in 1 of 3 rows (data row 2)" in error


def test_a_time_that_may_be_an_age_is_read_as_the_user_says(cli):
    Path("history.csv").write_text("time (Ma),temperature (degC)\n0,100\n30,100\n")
    reacted = 30 * 8.08e4 * np.exp(-117150 / (8.314462618 * 373.15)) * 0.005 * 3.15576e13
    for name, expected in ("age", [reacted / (1 + reacted), 0]), ("time", [0, reacted / (1 + reacted)]):
        assert cli("illitization", "progress", "history.csv", "-o", "a.csv", "--column", f"{name}=time (Ma)")[0] == 0
        assert pd.read_csv("a.csv")["progress"].to_numpy() == pytest.approx(expected)


@pytest.mark.parametrize("tilt", [0, 20])
def test_bound_water_comes_back_from_a_table_of_synthetic_tensors(cli, tilt):
    clay = mr.clay.hydrated_smectite([0, 2, 5], bound_water=mr.Material.isotropic(7, 3, 1))
    stiffness = clay.rotated(Rotation.from_euler("x", tilt, degrees=True)).stiffness
    pairs = [(i, j) for i in range(6) for j in range(i, 6)] if tilt else [(0, 0), (2, 2), (3, 3), (5, 5), (0, 2)]
    table = {"spacing (Å)": [10, 12, 15]} | {f"C{i + 1}{j + 1}": stiffness[:, i, j] for i, j in pairs}
    pd.DataFrame(table).to_csv("tensors.csv", index=False)
    code, out, _ = cli("illitization", "bound-water", "tensors.csv", "-o", "fit.csv", "--report", "fit.html")
    assert code == 0
    assert "bulk 7 GPa, shear 3 GPa" in out
    assert pd.read_csv("fit.csv")["shear (GPa)"].to_numpy() == pytest.approx([3, 3], rel=1e-4)


@pytest.mark.parametrize(
    ("table", "arguments", "message"),
    [
        ("vp,density\n3,2.4\n", ["inverse"], "--set porosity=VALUE"),
        ("vp\n3\n", ["inverse", *START], "no column density"),
        ("vp,density\n3,2.4\n", ["inverse", *START, "--set", "drained=1"], "what this command varies"),
        ("vp,density\n3,2.4\n", ["inverse", *START, "--vp-error", "0"], "must be positive"),
        ("vp,density\n3,2.4\n", ["inverse", "--recipe", "xu-white"], "mudrock init illitization"),
        ("vp,density,VSH\n3,2.4,0.1\n", ["template"], "no row of shale"),
        ("depth (m)\n3000\n", ["progress"], "add --gradient"),
        ("depth (m)\n3000\n", ["progress", "--gradient", "30"], "Give both"),
        ("time (yr),temperature\n0,20\n50,90\n", ["progress"], "must be in Myr"),
        ("time (Ma),temperature\n0,90\n50,20\n", ["progress"], "may be ages"),
        ("time,temperature\n50,20\n0,90\n", ["progress"], "may be ages"),
        ("age,temperature\n50,20\n0,90\n50,20\n0,60\n", ["progress"], "one history"),
        ("time,temperature,Progress\n0,20,1\n50,90,1\n", ["progress"], "already has a column progress"),
        ("spacing,c11,c33\n10,80,50\n", ["bound-water"], "no column c44, c66, c13"),
    ],
)
def test_a_mistake_gives_one_message_and_no_output(cli, table, arguments, message):
    Path("in.csv").write_text(table)
    code, _, error = cli("illitization", *arguments, "in.csv", "-o", "out.csv")
    assert code == 2
    assert message in error
    assert not Path("out.csv").exists()
