"""Files that hold several sets of logs, in DLIS and in LAS 3.0. All are synthetic."""

import numpy as np
import pytest

import mudrock as mr
from mudrock.io.tables import dlis


@pytest.mark.parametrize(
    ("name", "said"), [("short_frame", "A joined"), ("repeat_pass", "frame 2"), ("padded", "padd")]
)
def test_the_whole_sonic_is_read(samples, name, said):
    log = mr.read_table(samples / f"{name}.dlis")
    assert (log["TDEP"].tolist(), log["DTCO"].count()) == (list(range(600, 3001, 8)), 301)
    assert said in " ".join(log.attrs["notes"])


def test_a_frame_keeps_its_rows_beyond_the_sonic_and_elevations_reach_the_site(samples, tmp_path):
    log = mr.read_table(samples / "elevations.dlis")
    assert (log["TDEP"].tolist(), log["RHOZ"].count(), log["DTCO"].count()) == (list(range(1000, 1010)), 10, 4)
    mr.write_table(log, tmp_path / "out.las")
    for well in (mr.read_well(log), mr.read_well(tmp_path / "out.las")):
        assert (well.site.air_gap, well.site.water_depth) == pytest.approx((100 * 0.3048, -25))


def test_a_crash_of_the_reader_is_an_error_of_that_file(samples):
    with pytest.raises(mr.InputError, match=r"damaged\.dlis .* corrupt"):
        mr.read_table(samples / "damaged.dlis")


def test_a_reader_that_takes_too_long_is_stopped(samples, monkeypatch):
    monkeypatch.setattr(dlis, "_SECONDS", 1e-4)
    monkeypatch.setattr(dlis, "_SECONDS_A_MEGABYTE", 0)
    with pytest.raises(mr.InputError, match="hung"):
        mr.read_table(samples / "well.dlis")


def test_a_later_section_of_logs_is_chosen_as_a_sheet(samples, tmp_path):
    assert "--sheet: 1 Ascii, 2 Ascii" in mr.read_table(samples / "survey_first.las").attrs["notes"][0]
    mr.write_table(mr.read_table(samples / "survey_first.las", sheet=2), tmp_path / "out.las")
    log = mr.read_table(tmp_path / "out.las")
    assert (list(log), len(log), log["DT"][0]) == (["DEPTH", "GR", "DT"], 20, 103.22)


def test_a_section_of_logs_has_the_definitions_that_it_names(saved):
    path = saved(
        "~Version\nVERS. 3.0 :\n~Log_Definition[1]\nDEPT.M :\nGR.GAPI :\n~Log_Definition[2]\nDEPT.M :\nDT.US/F :\n"
        "~Log_Data[1] | Log_Definition[1]\n1 50\n2 60\n~Log_Data[2] | Log_Definition[2]\n3 90\n4 95\n",
        "two.las",
    )
    np.testing.assert_array_equal(mr.read_table(path)["GR"], [50, 60])
    np.testing.assert_array_equal(mr.read_table(path, sheet="Log_Data[2]")["DT"], [90, 95])
    with pytest.raises(mr.InputError, match="no section of log data 3"):
        mr.read_table(path, sheet=3)
