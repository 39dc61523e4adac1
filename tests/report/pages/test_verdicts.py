"""What each report says first, and how a run's logs are drawn. All wells are synthetic, unless `data` is asked for."""

import base64
import html
import re
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

import mudrock as mr
from mudrock.notes import Notes
from mudrock.recipe.language.source import read_source
from mudrock.recipe.model import Model
from mudrock.report.figures.charts import MODEL, Chart, Downhole, Logs, Series, Track
from mudrock.report.figures.run import run_logs, track_sets
from mudrock.report.pages.avo import _on_the_tie
from mudrock.report.pages.page import Page
from mudrock.report.pages.run import run_page
from mudrock.workflow import run_table

RATIO = """
format = 3
[inputs]
depth = { quantity = "measured_depth" }
vp = { quantity = "vp" }
[measured]
vs = { quantity = "vs", error = "3%" }
[parameters]
ratio = { value = 0.5, range = [0.3, 0.7] }
[expressions]
cased = "vp > 5"
washed_out = "vp < 1"
[materials.rock]
vp = "vp"
vs = "ratio * vp"
density = 2.3
[outputs]
dts_model = { value = "304.8 / rock.vs", unit = "us/ft" }
[fitting]
follows = { dts_model = "vs" }
flags = { cased = "the sonic reads a casing", washed_out = "the hole is washed out" }
"""
CALIBRATED = """
[calibration.scatter]
vs_model = { p10 = -0.1, p50 = 0, p90 = 0.1, relative = true }
[calibration.features]
vp = { low = 2, median = 2.5, high = 3, known = 1 }
"""


def well(vp, ratio=0.5):
    vp = np.asarray(vp, dtype=float)
    curves = {"DEPTH (m)": 1000 + np.arange(vp.size), "GR (gAPI)": 30 * vp, "vp (km/s)": vp, "vs (km/s)": ratio * vp}
    return pd.DataFrame(curves)


@pytest.fixture
def recipe(tmp_path):
    def written(text=RATIO):
        (tmp_path / "ratio.toml").write_text(text)
        return tmp_path / "ratio.toml"

    return written


def run(path, table):
    return run_table(Model(read_source(path)), table)


def section(page, name):
    return html.unescape(re.search(f'<section class="{name}".*?</section>', page, re.DOTALL)[0])


def test_the_verdict_and_the_warnings_come_first_and_routine_notes_last():
    notes, page = Notes(["Taken from shear-log: clay.", "DT states no unit, and was read as us/ft."]), Page("Title")
    notes.warn("The survey is wrong.")
    page.text("The body.")
    page.notes(notes)
    page.verdict("Expect 5%.")
    order = ["Expect 5%.", "Warning: The survey is wrong.", "DT states no unit", "The body.", "Taken from shear-log"]
    assert re.findall("|".join(order), page.html()) == order


@pytest.mark.parametrize(
    ("far", "words"), [(0, "are like those"), (30, "partly unlike those"), (80, "are unlike those")]
)
def test_a_run_states_its_band_and_the_share_of_rows_unlike_the_calibration(recipe, far, words):
    table = well([2.5] * (100 - far) + [4.5] * far)
    verdict = section(run_page(run(recipe(RATIO + CALIBRATED), table)).html(), "verdict")
    assert f"{words} of the calibration: {far}% of the sound rows" in verdict
    assert far > 50 or f"expect vs within {np.expm1(-0.1):+.1%} to {np.expm1(0.1):+.1%}" in verdict


def test_a_run_without_a_calibration_says_so_and_gives_its_misfit(recipe):
    verdict = section(run_page(run(recipe(), well(np.linspace(2, 3, 20), 0.4))).html(), "verdict")
    assert all(words in verdict for words in ("has no bands", "No calibration applies", "measured vs by 25.0%"))


def test_flagged_rows_do_not_set_the_scale_and_a_casing_is_not_drawn_as_rock(recipe):
    vp = np.r_[[5.4] * 10, np.linspace(2, 3, 83), [0.6] * 7]
    result = run(recipe(), well(vp, 0.4))
    [names] = track_sets(result)
    tracks = {track.label: track for track in run_logs(result, names).tracks}
    slowness = {series.label: series.x[0] for series in tracks["dts (us/ft)"].series}
    fastest, slowest = 304.8 / (0.5 * 3), 304.8 / (0.4 * 2)
    assert tracks["dts (us/ft)"].span() == pytest.approx((fastest, slowest), abs=0.06 * (slowest - fastest))
    assert slowness["measured"][10:] == pytest.approx(304.8 / (0.4 * vp[10:]))
    assert np.isnan(slowness["model"]).tolist() == np.isfinite(slowness["not rock"]).tolist() == (vp > 5).tolist()
    assert tracks["gamma ray (API)"].series[0].x[0] == pytest.approx(30 * vp)
    flags = {series.label: np.isfinite(series.x[0]).sum() for series in tracks["flags"].series}
    assert flags == {"the sonic reads a casing": 10, "the hole is washed out": 7}


def test_a_real_well_with_a_casing_has_one_panel_on_a_rocks_scale(data):
    result = run("shear-log", mr.read_well(data / "pressure" / "34_7-20.las"))
    [names] = track_sets(result)
    [slowness] = [track for track in run_logs(result, names).tracks if track.label == "dts (us/ft)"]
    assert slowness.span()[1] < 2000


def test_a_fit_gives_each_well_its_baseline_and_names_the_worst(recipe, tmp_path, cli):
    for name, ratio in {"a": 0.5, "b": 0.5, "odd": 0.4}.items():
        well(np.full(12, 3.0), ratio).to_csv(tmp_path / f"{name}.csv", index=False)
    tables, report = sorted(tmp_path.glob("*.csv")), tmp_path / "fit.html"
    quick = "--starts", 1, "--no-correction"
    assert cli("fit", recipe(), *tables, "-o", tmp_path / "fit.toml", "--report", report, *quick)[0] == 0
    page = report.read_text(encoding="utf-8")
    assert "The worst table in vs is odd.csv: 25.00%, against 25.00% by the mean." in section(page, "verdict")
    # Without a, the mean of the others is 0.45 of Vp, which is 10% below a's 0.5.
    assert re.search(r"<td>a\.csv</td>.*>10\.00%</td></tr>", page)


def test_avo_lists_a_change_of_anisotropy_that_has_no_contrast_of_impedance(tmp_path):
    depth = np.arange(2000.25, 2600, 0.5)
    table = pd.DataFrame({"DEPTH (m)": depth, "vp (km/s)": 3.0, "vs (km/s)": 1.5, "delta": 0.0})
    table["RHOB (g/cm3)"] = np.where(depth < 2200, 2.2, 2.5) + 0.001 * np.sin(depth)
    table["epsilon"] = np.where(depth < 2400, 0, 0.2)
    result = mr.avo(table, angles="0:40:4")
    result.report(tmp_path / "avo.html")
    page = (tmp_path / "avo.html").read_text(encoding="utf-8")
    assert float(re.search(r"<td>(\d+) m \(anisotropy\)", page)[1]) == pytest.approx(2400, abs=2)
    time = re.search(r"matters most at ([\d,]+) ms", section(page, "verdict"))[1].replace(",", "")
    assert float(time) == pytest.approx(np.interp(2400, result.log.depth, result.log.time), abs=2)
    assert "not tied to a real gather" in page

    # Noise of the gather's own power leaves a correlation of 1 / √2.
    time, angles, traces = result.gather
    window = (time > result.log.time[0]) & (time < result.log.time[-1])
    noise = np.random.default_rng(0).normal(0, traces[:, window].std(), traces.shape)
    tied = mr.avo(table, seismic=(time, angles, traces + noise), wavelet="ricker:25")
    believed = re.search(r"correlation to believe is ([\d.]+):", _on_the_tie(tied._made)[0])
    assert float(believed[1]) == pytest.approx(0.5**0.5, abs=0.03)


def test_routine_notes_take_one_line_and_guesses_are_always_printed(recipe, tmp_path, cli):
    path = recipe(RATIO.replace("[measured]", 'shift = { quantity = "number", default = 1 }\n[measured]'))
    table = well(np.linspace(2, 3, 20)).rename(columns={"vp (km/s)": "vp"}).assign(dts_model=1.0)
    table.to_csv(tmp_path / "well.csv", index=False)
    command = "run", path, tmp_path / "well.csv", "-o", tmp_path / "out.csv", "--report", tmp_path / "out.html"
    short, full = cli(*command)[2], cli(*command, "--notes")[2]
    routine = "has no column for shift: taken as 1.", "already has columns"
    assert ("vp states no unit" in short, "2 routine notes" in short, "routine notes" in full) == (True, True, False)
    page = (tmp_path / "out.html").read_text(encoding="utf-8")
    assert [(text in short, text in full, text in page) for text in routine] == [(False, True, True)] * 2


def test_the_report_of_a_run_needs_no_matplotlib(recipe, tmp_path):
    well(np.linspace(2, 3, 20)).to_csv(tmp_path / "well.csv", index=False)
    code = "import sys; from mudrock.cli.main import main; sys.exit(main(sys.argv[1:]) or 'matplotlib' in sys.modules)"
    arguments = ["run", recipe(), "well.csv", "-o", "out.csv", "--report", "out.html"]
    subprocess.run([sys.executable, "-c", code, *arguments], cwd=tmp_path, check=True, capture_output=True)
    assert Path(tmp_path, "out.html").read_text(encoding="utf-8").count("<img") == 2


def test_users_text_stays_text_in_the_pictures():
    text, depth, page = '"><script>&\x00', np.arange(5000.0), Page("")
    line = Downhole(depth).line(np.sin(depth), MODEL, text)
    page.logs(Logs(text, [Track(text, [line])]), "", [(text, 0, 3000)])
    page.charts([Chart(text, text, [Series("dots", text, MODEL, depth * np.nan, (depth,))])], "")
    pictures = re.findall(r"svg\+xml;base64,([^\"]+)", page.html())
    for picture, count in zip(pictures, (4, 3), strict=True):
        assert list(ElementTree.fromstring(base64.b64decode(picture)).itertext()).count('"><script>&?') == count
