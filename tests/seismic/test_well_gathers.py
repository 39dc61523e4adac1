"""`mr.avo`, on synthetic wells."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import segyio

import mudrock as mr
from mudrock.io.seismic.gathers import write_gather

CAP, SAND = mr.Material.from_thomsen(3, 1.4, 0.2, 0.25, 0.1, 2.45), mr.Material.from_velocities(3.3, 2, 2.2)
DEPTH = np.arange(2000.25, 2400, 0.5)
SHOTS = pd.DataFrame({"MD (m)": [2050, 2200, 2365], "TWT (ms)": [1700, 1800, 1900]})


def logs():
    """A cap rock over a sand at 2,200 m."""
    names = {"vp": "vp (km/s)", "vs": "vs (km/s)", "density": "RHOB (g/cm3)", "epsilon": "epsilon", "delta": "delta"}
    curves = {column: np.where(DEPTH < 2200, getattr(CAP, name), getattr(SAND, name)) for name, column in names.items()}
    return pd.DataFrame({"DEPTH (m)": DEPTH, **curves})


def header(path):
    with segyio.open(path, ignore_geometry=True) as file:
        text = bytes(file.text[0]).decode()
    assert [text[80 * card : 80 * card + 3] for card in range(40)] == [f"C{card:2}" for card in range(1, 41)]
    return " ".join(" ".join(text[start + 4 : start + 80] for start in range(0, 3200, 80)).split())


def test_the_result_holds_the_exact_reflection():
    result = mr.avo(logs(), checkshots=SHOTS, angles=[0, 30], wavelet=mr.seismic.ricker(30))
    assert result.to_frame().loc[1800].tolist() == pytest.approx(mr.reflectivity(CAP, SAND, [0, 30]).pp.real, abs=1e-5)
    (top,) = result.tops.itertuples()
    assert (top.time, top.intercept) == pytest.approx((1800, (3.3 * 2.2 - 3 * 2.45) / (3.3 * 2.2 + 3 * 2.45)), abs=1e-3)
    assert (result.tie, len(result.plot().axes)) == (None, 6)


def test_python_and_the_command_agree_and_the_header_says_how(tmp_path, cli):
    logs().to_csv(path := tmp_path / "well.csv", index=False)
    assert (
        cli("avo", path, "-o", tmp_path / "command.sgy", "--angles", "0:30:10", "--air-gap", 31, "--top", 2100)[0] == 0
    )
    mr.avo(mr.read_well(path, site=mr.Site(air_gap=31)), angles="0:30:10", top=2100).save(tmp_path / "python.sgy")
    assert (tmp_path / "command.sgy").read_bytes()[3200:] == (tmp_path / "python.sgy").read_bytes()[3200:]
    for words in (f"mudrock {mr.__version__}", "air_gap=31", "Step 1, avo:", "wavelet=ricker:25", "top=2100"):
        assert words in header(tmp_path / "command.sgy")


@pytest.mark.parametrize("count", [5, 60])
def test_a_long_history_is_cut_to_fit_the_header(tmp_path, count):
    steps = [{"name": f"step{number}", "settings": {"zone": "ø\nC40 " * 300}} for number in range(count)]
    gather = mr.seismic.gathers.Gather(np.arange(4.0), np.zeros(1), np.zeros((1, 4)))
    write_gather(gather, tmp_path / "out.sgy", ["A gather."], {"steps": steps})
    text = header(tmp_path / "out.sgy")
    assert ("Step 1, step0" in text, f"step{count - 1}" in text, "more steps" in text) == (True, True, count > 38)


@pytest.mark.parametrize(
    "changed",
    [
        lambda table: table[::-1],
        lambda table: table.loc[table.index.repeat(2)],
        lambda table: table.assign(**{"DEPTH (m)": DEPTH / 0.3048}).rename(columns={"DEPTH (m)": "DEPTH (ft)"}),
    ],
    ids=["reversed", "repeated", "feet"],
)
def test_the_form_of_the_table_changes_nothing(changed):
    table = logs()
    table[["vp (km/s)", "RHOB (g/cm3)"]] *= np.random.default_rng(0).normal(1, 0.02, (len(table), 2))
    first, second = (mr.avo(each, checkshots=SHOTS, angles=[0, 30]) for each in (table, changed(table)))
    assert second.gather.traces == pytest.approx(first.gather.traces, abs=1e-9)
    assert second.notes.warnings == []


def test_a_gather_in_memory_is_tied():
    table = logs()
    table["vp (km/s)"] *= np.repeat(np.random.default_rng(0).normal(1, 0.04, 40), 20)
    time, angles, traces = mr.avo(table, checkshots=SHOTS, angles=[0, 20]).gather
    tie = mr.avo(table, checkshots=SHOTS, seismic=(time + 12, angles, traces), wavelet="ricker:25").tie
    assert (tie.plain.shift, tie.plain.correlation) == pytest.approx((12, 1))


def test_a_models_delay_does_not_depend_on_the_rows_chosen():
    table = logs().assign(vp_model=lambda table: table["vp (km/s)"] * np.where(abs(DEPTH - 2100) < 30, 0.8, 1))
    in_place, slower = (mr.avo(table, checkshots=SHOTS, angles=[0], top=2150, model=model) for model in (False, True))
    assert slower.log.time - in_place.log.time == pytest.approx(2 * 60 * (1 / 0.8 - 1) / 3)


def test_a_short_gap_in_a_model_makes_no_bed_and_a_long_one_is_named():
    slower = 0.9 * logs()["vp (km/s)"]
    table = logs().assign(vp_model=slower.mask((abs(DEPTH - 2300) < 4) | (abs(DEPTH - 2100) < 20)))
    with pytest.warns(mr.ModelWarning, match="no result in 80 rows between 2,080 and 2,120 m"):
        vp = mr.avo(table, model=True, angles=[0]).log.material.vp
    assert vp == pytest.approx(np.where(abs(DEPTH - 2100) < 20, 3, slower))


def test_a_deviated_hole_says_what_its_velocities_are_taken_for():
    table = logs().assign(**{"INC (deg)": 60.0})
    assert "turned into a vertical velocity" in " ".join(mr.avo(table, angles=[0]).notes)
    with pytest.warns(mr.ModelWarning, match=f"wrong by up to {CAP.vp_at(60) / CAP.vp - 1:.0%}"):
        mr.avo(table.rename(columns={"epsilon": "epsilon_model", "delta": "delta_model"}), angles=[0])
    assert "holds in isotropic rock" in " ".join(mr.avo(table.drop(columns=["epsilon", "delta"]), angles=[0]).notes)


def test_a_spike_that_an_earlier_step_flagged_makes_no_reflection():
    table = logs()
    table.loc[200, "vp (km/s)"] = 5.0
    status = pd.Categorical(np.where(table.index == 200, "a spike in the sonic", "ok"))
    well = mr.read_well(table, checkshots=SHOTS).with_step("check", {}, status=status, stage="logs")
    with pytest.warns(mr.ModelWarning, match="has a spike, and is left out, in 1 row"):
        found = mr.avo(well, angles=[0])
    assert found.gather.traces == pytest.approx(mr.avo(logs(), checkshots=SHOTS, angles=[0]).gather.traces, abs=1e-9)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"interval": np.nan}, "finite number"),
        ({"thickness": 1e9}, "no reflection"),
        ({"angles": "-99999999999:40"}, "from 0 to 89"),
        ({"angles": [2.5]}, "whole degrees"),
        ({"wavelet": "ricker:-25"}, "ricker:25"),
        ({"seismic": ([0, 2], [0], [1, 2])}, "three arrays"),
    ],
)
def test_mistakes_are_named(given, message):
    with pytest.raises(mr.InputError, match=message):
        mr.avo(logs(), **given)


def test_after_shale_a_slanted_hole_has_one_gather_on_the_checkshots_times():
    shots = pd.DataFrame({"MD (m)": [2600, 2900], "TWT (ms)": [1800, 1894]})
    logged = mr.read_well(Path(__file__).with_name("synthetic_slanted.las"), checkshots=shots)
    well = mr.Recipe.load("shale").run(logged)
    in_place, modelled = (mr.avo(well, angles=[0, 30], model=model) for model in (False, True))
    assert modelled.gather.traces == pytest.approx(in_place.gather.traces)
    assert np.interp([2600, 2900], modelled.log.measured_depth, modelled.log.time) == pytest.approx([1800, 1894])
    # Along the hole the shale is faster than the sand below it, and vertically it is slower.
    assert in_place.tops.intercept[0] > 0 > mr.avo(logged, angles=[0]).tops.intercept[0]
