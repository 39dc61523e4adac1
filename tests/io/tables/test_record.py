"""A file says how it was made."""

import json

import lascheck
import lasio
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mudrock.errors import InputError
from mudrock.io import join_on_depth, read_table, write_table
from mudrock.io.tables.record import record_lines, restore_lines

RECORD = {
    "version": "1.0",
    "site": {"air_gap": 25.0, "water_depth": None},
    "steps": [{"name": "shale", "settings": {"zone": "\n~A Å  =1+1 \\", "long": "x" * 200 + " " * 90}}],
    "survey": [0.1 * number for number in range(200)],
}


def log(record=RECORD):
    frame = pd.DataFrame({"DEPT": [1000.0, 1000.5, 1001.0], "vp": [3.0, 3.1, 3.2]})
    frame.attrs = {"units": {"DEPT": "M", "vp": "km/s"}, "descriptions": {"vp": "=P velocity"}, "index": "DEPT"}
    if record:
        frame.attrs["record"] = json.dumps(record)
    return frame


@pytest.mark.parametrize("suffix", [".las", ".parquet", ".xlsx"])
def test_the_record_and_the_columns_meanings_come_back(tmp_path, suffix):
    write_table(log(), path := tmp_path / f"log{suffix}")
    back = read_table(path)
    assert json.loads(back.attrs["record"]) == RECORD
    assert (back.attrs["units"], back.attrs["index"]) == (log().attrs["units"], "DEPT")
    assert back.attrs["descriptions"]["vp"] == "=P velocity"
    assert back.attrs["notes"] == []


@pytest.mark.parametrize("version", ["1.2", "2.0", "3.0"])
def test_rewriting_las_replaces_the_record_and_keeps_the_users_remarks(tmp_path, version):
    path = tmp_path / "log.las"
    path.write_text(f"~V\nVERS. {version} :\nWRAP. NO :\n~W\nNULL. -999.25 :\n~C\nDEPT.M :\n~O\nMine\n~A\n1\n2\n")
    for record in (RECORD, {"version": "2"}):
        frame = read_table(path)
        frame.attrs["record"] = json.dumps(record)
        write_table(frame, path)
        assert json.loads(read_table(path).attrs["record"]) == record
        assert path.read_text().count("Checksum") == 1
        assert lasio.read(path).other.startswith("Mine\nmudrock>")
        assert list(lasio.read(path).index) == [1, 2]


def test_other_programs_accept_and_keep_the_record(tmp_path):
    write_table(log(), with_record := tmp_path / "with.las")
    write_table(log(None), without := tmp_path / "without.las")
    first, second = (lascheck.read(str(path)).get_non_conformities() for path in (with_record, without))
    assert first == second
    lasio.read(with_record).write(str(tmp_path / "again.las"))
    assert json.loads(read_table(tmp_path / "again.las").attrs["record"]) == RECORD


def test_a_record_that_lost_a_line_is_dropped_with_a_note(tmp_path):
    write_table(log(), path := tmp_path / "log.las")
    lines = path.read_text().splitlines()
    del lines[-10]  # Part of the survey, without which the JSON is still valid.
    path.write_text("\n".join(lines))
    back = read_table(path)
    assert "record" not in back.attrs
    assert "is damaged" in back.attrs["notes"][0]


def test_a_sheet_that_the_user_adds_has_no_record(tmp_path):
    write_table(log(), path := tmp_path / "log.xlsx")
    book = openpyxl.load_workbook(path)
    for row in (["vp"], [1.5], [2.5]):
        (book["mine"] if "mine" in book else book.create_sheet("mine")).append(row)
    book.save(path)
    assert "record" not in read_table(path, sheet="mine").attrs
    assert "mudrock record" not in " ".join(read_table(path).attrs["notes"])


def test_a_join_keeps_the_first_tables_record():
    assert json.loads(join_on_depth(log(), log({"version": "0"})).attrs["record"]) == RECORD


def test_a_record_that_is_no_json_object_is_refused(tmp_path):
    with pytest.raises(InputError, match="JSON object"):
        write_table(log([1]), tmp_path / "log.las")


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.lists(st.text(' \\~,"x\n€', max_size=150) | st.floats(allow_nan=False), max_size=6))
def test_any_record_survives_being_cut_into_lines(values):
    lines, back = record_lines(log({"steps": values})), pd.DataFrame()
    assert all(line == line.strip() and line.isascii() and len(line) <= 66 and "~" not in line for line in lines)
    restore_lines(back, lines)
    assert json.loads(back.attrs["record"]) == {"steps": values}
