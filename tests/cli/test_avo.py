from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import segyio

import mudrock as mr
from mudrock.io.seismic.wavelets import read_wavelet

CAP, SAND = mr.Material.from_thomsen(3, 1.4, 0.2, 0.25, 0.1, 2.45), mr.Material.from_velocities(3.3, 2, 2.2)
PLAIN_CAP = mr.Material.from_velocities(3, 1.4, 2.45)
DEPTH = np.arange(2000.25, 2400, 0.5)


@pytest.fixture
def well(tmp_path, monkeypatch):
    """A synthetic cap rock over a sand at 2,200 m, which a checkshot puts at 1,800 ms."""
    monkeypatch.chdir(tmp_path)
    names = {"vp": "vp (km/s)", "vs": "vs (km/s)", "density": "RHOB (g/cm3)", "epsilon": "epsilon", "delta": "delta"}
    logs = {column: np.where(DEPTH < 2200, getattr(CAP, name), getattr(SAND, name)) for name, column in names.items()}
    table = pd.DataFrame({"DEPTH (m)": DEPTH, **logs})
    table.to_csv("well.csv", index=False)
    Path("shots.csv").write_text("MD (m),OWT (s)\n0,0\n2050,0.85\n2200,0.9\n2365,0.95\n")
    return table


def at_the_top(path="out.sgy", time=1800):
    with segyio.open(path, ignore_geometry=True) as file:
        return file.attributes(segyio.TraceField.offset)[:], file.trace.raw[:][:, list(file.samples).index(time)]


def test_the_gather_holds_the_exact_reflection_at_the_checkshots_time(well, cli):
    code, out, _ = cli("avo", "well.csv", "-o", "out.sgy", "--checkshots", "shots.csv", "--report", "out.html")
    angles, amplitudes = at_the_top()
    assert (code, angles.tolist()) == (0, list(range(41)))
    assert amplitudes == pytest.approx(mr.reflectivity(CAP, SAND, angles).pp.real, abs=1e-5)
    assert f"{mr.reflectivity(PLAIN_CAP, SAND, 40).pp.real:.3f}" in out
    assert Path("out.html").read_text(encoding="utf-8").count("<img") == 3
    cli("avo", "well.csv", "-o", "out.sgy", "--checkshots", "shots.csv", "--isotropic", "--angles", "5,30")
    assert at_the_top()[1] == pytest.approx(mr.reflectivity(PLAIN_CAP, SAND, [5, 30]).pp.real, abs=1e-5)


def test_a_casing_makes_no_reflection_and_filler_is_named(well, cli):
    cased = DEPTH < 2040
    well.loc[cased, ["vp (km/s)", "RHOB (g/cm3)"]] = 304.8 / 57, 1.5
    well.to_csv("well.csv", index=False)
    _, out, errors = cli("avo", "well.csv", "-o", "out.sgy", "--checkshots", "shots.csv", "--angles", "0")
    assert "reads a casing, and is left out, in 80 rows between 2,000 and 2,040 m" in errors
    assert "Depths 2,040.2 to" in out
    assert "straight" not in errors  # A blocked log is meant.
    well.loc[DEPTH > 2300, "RHOB (g/cm3)"] += np.random.default_rng(0).normal(0, 0.02, 200)
    well.to_csv("well.csv", index=False)
    assert "in 200 rows between 2,300 and 2,400 m" in cli("avo", "well.csv", "-o", "out.sgy")[2]


def test_a_models_columns_serve_when_asked_or_where_a_log_is_missing(well, cli):
    table = well.rename(columns={"vs (km/s)": "vs_model", "epsilon": "epsilon_model", "delta": "delta_model"})
    table.assign(GAMMA=80, density_model=2.3).to_csv("well.csv", index=False)
    assert cli("avo", "well.csv", "-o", "out.sgy", "--checkshots", "shots.csv", "--angles", "0:30:30")[0] == 0
    assert at_the_top()[1] == pytest.approx(mr.reflectivity(CAP, SAND, [0, 30]).pp.real, abs=1e-5)
    cli("avo", "well.csv", "-o", "out.sgy", "--checkshots", "shots.csv", "--angles", "0", "--model")
    assert at_the_top()[1] == pytest.approx([0.3 / 6.3], abs=1e-5)


@pytest.mark.parametrize(
    ("shots", "more"),
    [
        ("TVD,TWT\n0,0\n1050,1765\n1100,1800\n1182.5,1850\n", []),
        ("TVDSS,TWT\n-1020,1.765\n-1070,1.8\n", ["--air-gap", 30]),
    ],
)
def test_a_deviated_well_is_taken_to_vertical_depth(well, cli, shots, more):
    Path("path.txt").write_text("0 60 10\n3000 60 10\n")
    Path("shots.csv").write_text(shots)
    well.loc[DEPTH < 2200, ["vp (km/s)", "vs (km/s)"]] = CAP.vp_at(60), CAP.vs  # As the sonic reads them.
    well[::-1].to_csv("well.csv", index=False)
    assert cli("avo", "well.csv", "-o", "out.sgy", "--checkshots", "shots.csv", "--survey", "path.txt", *more)[0] == 0
    assert at_the_top()[1][0] == pytest.approx(mr.reflectivity(CAP, SAND, 0).pp.real, abs=1e-5)


@pytest.mark.parametrize("more", [["--checkshots", "shots.csv"], []])
def test_a_new_fluid_delays_what_lies_below_it_and_nothing_above(well, cli, more):
    well["RHOB (g/cm3)"] += 0.3 * (DEPTH > 2365)
    slower = well["vp (km/s)"] * np.where(abs(DEPTH - 2270) < 40, 0.8, 1)
    well.assign(vp_model=slower).to_csv("well.csv", index=False)
    Path("tops.txt").write_text("Sand 2200\nBase 2365\n")

    def times(*flags):
        _, out, errors = cli("avo", "well.csv", "-o", "out.sgy", "--tops", "tops.txt", *more, *flags)
        assert ("add --model" in errors) != ("--model" in flags)
        return np.array([int(line.split()[1]) for line in out.splitlines() if line.startswith(("Sand", "Base"))])

    logged = times()
    assert times("--model") - logged == pytest.approx([0, 2 * 80 * (1 / 0.8 - 1) / 3.3], abs=1)
    assert times("--top", 2300) == logged[1]


def test_checkshots_along_the_hole_follow_the_survey_above_the_log(well, cli):
    Path("path.txt").write_text("0 0\n1000 0\n1000.1 60\n3000 60\n")
    Path("shots.csv").write_text("MD,TWT\n0,0\n3000,1333.3\n")  # 3 km/s down to 2,000 m
    out = cli("avo", "well.csv", "-o", "out.sgy", "--checkshots", "shots.csv", "--survey", "path.txt")[1]
    assert "Times 1,000 to 1,133 ms" in out


@pytest.mark.parametrize(("count", "zero"), [(128, 64), (128, 63), (129, 64), (128, 0)])
def test_a_wavelet_without_negative_times_is_centred_unless_it_is_causal(tmp_path, count, zero):
    time = 2.0 * (np.arange(count) - zero)
    amplitude = np.cos(time / 6) * np.exp(-((time / 20) ** 2))
    np.savetxt(tmp_path / "pulse.txt", np.column_stack([time - time[0], amplitude]))
    assert read_wavelet(str(tmp_path / "pulse.txt"), []).time == pytest.approx(time)


def test_doubtful_logs_are_pointed_out(well, cli):
    well.loc[300, "DEPTH (m)"] = 215.25
    well.rename(columns={"epsilon": "epsilon_log"}).to_csv("well.csv", index=False)
    errors = cli("avo", "well.csv", "-o", "out.sgy")[2]
    assert "Depth reverses between rows 300 and 301" in errors
    assert "--column epsilon=epsilon_log" in errors
    well.rename(columns={"RHOB (g/cm3)": "RHOZ_EDIT"}).to_csv("well.csv", index=False)
    assert "RHOZ_EDIT is read as density" in cli("avo", "well.csv", "-o", "out.sgy")[2]


def test_the_checkshots_of_several_wells_are_refused(well, cli):
    Path("shots.csv").write_text("Well,MD,TWT\nA,2000,1700\nA,2400,1950\nB,2200,1790\n")
    assert "checkshots of 2 wells" in cli("avo", "well.csv", "-o", "out.sgy", "--checkshots", "shots.csv")[2]


def test_a_gather_ties_to_itself_with_a_supplied_wavelet(well, cli):
    noise = np.repeat(np.random.default_rng(0).normal(1, 0.04, 40), 20)
    well.assign(**{"vp (km/s)": well["vp (km/s)"] * noise}).to_csv("well.csv", index=False)
    time, amplitude = mr.seismic.ricker(30)
    np.savetxt("pulse.txt", np.column_stack([time / 1000, amplitude])[5::4])
    cli("avo", "well.csv", "-o", "real.sgy", "--checkshots", "shots.csv", "--wavelet", "ricker:30", "--interval", 4)
    Path("shots.csv").write_text("MD (m),TWT (ms)\n2050,1688\n2200,1788\n2365,1888\n")
    arguments = ["--checkshots", "shots.csv", "--wavelet", "pulse.txt", "--seismic", "real.sgy", "--report", "tie.html"]
    code, out, _ = cli("avo", "well.csv", "-o", "out.sgy", *arguments)
    given = next(line for line in out.splitlines() if line.startswith("anisotropic  given"))
    assert (code, given.split()[-3:]) == (0, ["+12.0", "0", "1.00"])
    assert at_the_top()[1] == pytest.approx(at_the_top("real.sgy")[1], abs=1e-3)


def test_a_files_name_stays_text_in_the_header(well, cli):
    name = "ø\nC40 " + "x" * 90 + ".csv"
    well.to_csv(name, index=False)
    assert cli("avo", name, "-o", "out.sgy")[0] == 0
    text = Path("out.sgy").read_bytes()[:3200].decode("cp500")
    assert [text[80 * card : 80 * card + 3] for card in range(40)] == [f"C{card:2}" for card in range(1, 41)]
    assert text.isprintable()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--angles", "0:95"], "from 0 to 89"),
        (["--angles", "2.5"], "whole degrees"),
        (["--wavelet", "ormsby:5,10"], "as in ricker:25"),
        (["--wavelet", "klauder"], "or a file"),
        (["--model"], "no vp_model"),
        (["--column", "vs="], "shear-log"),
        (["--checkshots", "well.csv"], "TWT or OWT"),
        (["--seismic", "shots.csv"], "cannot be read as SEG-Y"),
        (["--interval", "0"], "sample interval"),
    ],
)
def test_mistakes_are_named(well, cli, arguments, message):
    code, _, errors = cli("avo", "well.csv", "-o", "out.sgy", *arguments)
    assert (code, message in errors, Path("out.sgy").exists()) == (2, True, False), errors


def test_the_volve_well_meets_its_gather(data, cli, tmp_path):
    folder = data / "seismic"
    files = {
        "--checkshots": "checkshot_15_9_19A.txt",
        "--survey": "path_15_9-19_A.txt",
        "--seismic": "15_9_19A_gather.sgy",
    }
    options = [word for flag, name in files.items() for word in (flag, folder / f"volve_{name}")]
    code, out, _ = cli("avo", data / "wells" / "15_9-19.csv", "-o", tmp_path / "out.sgy", *options)
    shift, _, correlation = next(line for line in out.splitlines() if " given  " in line).split()[-3:]
    assert (code, abs(float(shift)) < 20, float(correlation) > 0.5) == (0, True, True)
