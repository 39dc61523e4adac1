"""Synthetic files that come with a well, through the commands. The wells were made with the values expected here."""

from pathlib import Path

import numpy as np
import pytest

import mudrock as mr
from mudrock.cli.main import main

HERE = Path(__file__).with_name("companions")
SITE = mr.Site(air_gap=25, water_depth=100)


@pytest.mark.parametrize("survey", ["survey_tie_in.csv", "survey_two_wells.csv", "survey_feet.dev"])
def test_a_survey_gives_the_true_base_and_the_record_keeps_it(survey, tmp_path):
    well = mr.read_well(HERE / "deviated.las", survey=HERE / survey, site=SITE)
    well.save(tmp_path / "saved.las")
    for each in (well, mr.read_well(tmp_path / "saved.las")):
        assert each.vertical_depth[-1] == pytest.approx(2599.30, abs=0.05)
        assert each.hydrostatic[-1] == pytest.approx(26.00, abs=0.01)
        assert (each.vertical_depth <= each.depth + 0.01).all()
    assert not well.site_notes.warnings


@pytest.mark.parametrize(
    "tops", ["tops_petrel_metres.txt", "tops_thousands.txt", "tops_las3.las", "tops_stray_word.csv", "tops_tvdss.csv"]
)
def test_tops_lie_where_they_were_picked(tops):
    log, survey = ("vertical_ft.las", None) if "petrel" in tops else ("deviated.las", HERE / "survey_two_wells.csv")
    well = mr.read_well(HERE / log, tops=HERE / tops, survey=survey, site=SITE)
    expected = {"Birch": 1850, "Cedar": 2400} | ({} if "stray" in tops else {"Alder": 1200})
    assert {zone.name: zone.top for zone in well.table.attrs["tops"]} == pytest.approx(expected, abs=0.05)
    assert any("Alder (line 2) is left out" in note for note in well.notes) == ("stray" in tops)


def test_tops_below_sea_level_ask_for_the_datum_and_the_cure_works(tmp_path, capsys):
    command = ["run", "shear-log", HERE / "deviated.las", "--tops", HERE / "tops_tvdss.csv", "--zone", "Cedar"]
    command += ["-o", tmp_path / "out.csv"]
    assert main(list(map(str, command))) != 0
    assert "--air-gap M, and --survey FILE" in " ".join(capsys.readouterr().err.split())
    assert main(list(map(str, [*command, "--air-gap", 25, "--survey", HERE / "survey_tie_in.csv"]))) == 0
    assert mr.read_table(tmp_path / "out.csv")["DEPT"].min() == pytest.approx(2404, abs=4)


def test_a_blank_well_is_the_only_one_named():
    well = mr.read_well(HERE / "vertical.las", tops=HERE / "tops_blank_well.csv")
    assert [zone.name for zone in well.table.attrs["tops"]] == ["Alder", "Birch"]


def test_the_tops_of_eos_are_those_along_the_hole(data):
    well = mr.read_well(data / "wells" / "Eos_31_5_7_Combined.csv", tops=data / "wells" / "Eos_tops.csv")
    tops = {zone.name: zone.top for zone in well.table.attrs["tops"]}
    assert (tops["Seabed"], tops['Hordaland "Green Clay"']) == (338, 1144)


@pytest.mark.parametrize("shots", ["camel.txt", "preamble.txt", "two_blocks.txt", "datum_in_unit.csv"])
def test_checkshots_are_those_of_the_plain_table(shots):
    plain = np.loadtxt(HERE / "shots.csv", delimiter=",", skiprows=1)
    well = mr.read_well(HERE / "vertical.las", checkshots=HERE / f"shots_{shots}", site=SITE)
    assert well.checkshots.time == pytest.approx(plain[:, 1])
    for datum, depths in well.checkshots.depths.items():
        assert well.to_vertical(depths, datum) == pytest.approx(plain[:, 0])


def test_drawdown_is_no_formation_pressure_and_a_kind_of_mud_is_no_weight():
    well = mr.read_well(HERE / "vertical.las", site=SITE)
    found = mr.pressure(well, points=HERE / "points_drawdown.csv")
    assert len(found.tie) == 2
    assert found.well.pore_pressure[np.searchsorted(well.depth, 2740)] == pytest.approx(37.2, rel=0.02)
    assert len(mr.pressure(well, points=HERE / "points_mud_type.csv").tie) == 2


def test_a_well_that_ends_above_sea_level_is_the_right_way_up():
    well = mr.read_well(HERE / "highland_tvdss.las", site=mr.Site(air_gap=2105, water_depth=-2100))
    assert well.hydrostatic[[0, -1]] == pytest.approx([1.97, 18.13], abs=0.01)


def test_a_sonic_under_two_names_has_all_its_rows():
    assert np.isfinite(mr.read_well(HERE / "two_runs_two_names.las").curve("vp")).sum() == 301
