import subprocess
import sys
from pathlib import Path

import lasio
import numpy as np
import pandas as pd
import pytest

import mudrock as mr

JENSEN = Path(__file__).parents[2] / "examples" / "jensen_table2_wet.csv"
WELL = "DEPTH,PHIT,VSH,DT\n1000,0.2,0.1,90\n1001,,0.2,95\n1002,0.1,0.6,85\n"


@pytest.fixture
def well(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("well.csv").write_text(WELL)
    return Path("well.csv")


def test_published_parameters_meet_jensens_table_within_half_a_gigapascal(cli, tmp_path):
    code, out, _ = cli("run", "clay-water", JENSEN, "-o", tmp_path / "out.csv", "--report", tmp_path / "r.html")
    assert code == 0
    assert "32 of 32 rows are ok" in out
    table = mr.read_table(tmp_path / "out.csv")
    for name in ("bulk", "shear"):
        largest = (table[f"{name}_model"] - table[f"{name} (GPa)"]).abs().max()
        assert largest < 0.5
        assert f"{largest:.4g}" in out
    report = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert all(part in report for part in ("Hashin-Shtrikman", "smectite_flat_share", mr.__version__, "<img"))


def test_the_summary_counts_bad_rows_and_says_what_was_assumed(cli, well):
    code, out, err = cli("run", "xu-white", well, "-o", "out.csv", "--set", "clay_bulk=25", "--report", "r.html")
    assert code == 0
    assert "2 of 3 rows are ok" in out
    assert "1  PHIT is missing" in out
    assert "DT states no unit, and was read as us/ft" in err
    assert all(part in Path("r.html").read_text(encoding="utf-8") for part in ("PHIT is missing", "set to 25"))


def test_a_report_is_written_even_if_no_row_has_a_result(cli, well):
    well.write_text("DEPTH,PHIT,VSH\n1,,0.1\n2,,0.2\n")
    code, out, _ = cli("run", "xu-white", well, "-o", "out.csv", "--report", "r.html")
    assert (code, Path("r.html").exists()) == (0, True)
    assert "0 of 2 rows are ok" in out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["-o", "well.csv"], "never overwritten"),
        (["-o", "out.csv", "--report", "well.csv"], "never overwritten"),
        (["-o", "out.doc"], "must end in"),
        (["-o", "out.csv", "--set", "clay_bulk=soft"], "plain number"),
        (["-o", "out.csv", "--unit", "porsity=%"], "Did you mean 'porosity'"),
    ],
)
def test_a_mistake_gives_one_message_and_writes_nothing(cli, well, arguments, message):
    code, _, err = cli("run", "xu-white", well, *arguments)
    assert code == 2
    assert message in err
    assert [path.name for path in Path().iterdir()] == ["well.csv"]
    assert well.read_text() == WELL


def test_a_second_file_is_joined_on_depth(cli, well):
    Path("logs.csv").write_text("DEPTH,GR\n1000,10\n1002,20\n")
    assert cli("run", "xu-white", "logs.csv", "--join", well, "-o", "joined.csv")[0] == 0
    cli("run", "xu-white", well, "-o", "whole.csv")
    assert mr.read_table("joined.csv")["vs_model"].tolist() == mr.read_table("whole.csv")["vs_model"][::2].tolist()


def test_one_bad_well_does_not_stop_the_others(cli, well):
    Path("bad.csv").write_text("DEPTH,GR\n1,2\n")
    Path("last.dat").write_text(WELL)
    code, out, err = cli("run", "xu-white", well, "bad.csv", "gone.las", "last.dat", "-o", "results")
    assert code == 2
    assert sorted(path.name for path in Path("results").iterdir()) == ["last.dat.csv", "well.csv"]
    assert "2 of 4 files were modelled" in out
    assert "No result for bad.csv, gone.las" in err


def test_wells_of_one_name_or_their_own_folder_are_not_overwritten(cli, well):
    Path("other").mkdir()
    Path("other/well.csv").write_text(WELL)
    assert "would both be written" in cli("run", "xu-white", well, "other/well.csv", "-o", "results")[2]
    assert "never overwritten" in cli("run", "xu-white", well, "-o", ".")[2]
    assert well.read_text() == WELL


def test_init_lists_the_recipes_and_prints_one_that_runs(cli, well):
    assert all(name in cli("init")[1] for name in ("clay-water", "xu-white"))
    Path("my.toml").write_text(cli("init", "xu-white")[1], encoding="utf-8")
    assert cli("run", "my.toml", well, "-o", "out.csv")[0] == 0
    assert "Did you mean 'xu-white'" in cli("init", "xuwhite")[2]


def test_the_commands_import_nothing_heavy_for_their_help():
    script = "import sys, mudrock.cli.run, mudrock.cli.init; print({'numpy', 'pandas', 'pydantic'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "set()\n"


@pytest.mark.parametrize("name", ["660810-C-3H.las", "Eos_31_5_7_Combined.csv"])
def test_real_wells_run_as_they_are_and_keep_their_curves(cli, data, tmp_path, name):
    assert cli("run", "xu-white", data / "wells" / name, "-o", tmp_path / "out.las")[0] == 0
    written = lasio.read(tmp_path / "out.las")
    if name.endswith(".las"):
        for curve in lasio.read(data / "wells" / name).curves:
            np.testing.assert_array_equal(written[curve.mnemonic], curve.data)
            assert written.curves[curve.mnemonic].unit == curve.unit
    else:
        for column, values in pd.read_csv(data / "wells" / name).select_dtypes("number").items():
            np.testing.assert_allclose(written[column], values, rtol=1e-14, err_msg=column)
    assert np.nanmedian(np.abs(written["VP_MODEL"] * written["DT"] / 304.8 - 1)) < 0.15


def test_not_even_an_unforeseen_fault_in_one_well_stops_the_others(cli, well, monkeypatch):
    from mudrock.cli.options import tables

    def read(reading, path, tell, read=tables.Reading.well):
        return 1 / 0 if path.name == "odd.csv" else read(reading, path, tell)

    monkeypatch.setattr(tables.Reading, "well", read)
    code, out, err = cli("run", "xu-white", "odd.csv", well, "-o", "results")
    assert (code, "1 of 2 files were modelled" in out, "ZeroDivisionError" in err) == (2, True, True)


def test_among_many_wells_a_missing_extra_gives_its_install_line(cli, well, monkeypatch):
    monkeypatch.setitem(sys.modules, "dlisio", None)
    Path("other.dlis").write_bytes(b"   1V1.00RECORD 8192" + bytes(80))
    code, out, err = cli("run", "xu-white", "other.dlis", well, "-o", "results")
    assert code == 2
    assert 'pip install "mudrock[dlis]"' in err
    assert "fault in mudrock" not in err
    assert "1 of 2 files" in out
