import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mudrock import InputError, ModelWarning, read_well
from mudrock.io.wells.intervals import reaching, select_rows
from mudrock.io.wells.names import own_wells
from mudrock.io.wells.tops import zones_of


def with_tops(table, tops):
    return read_well(table, tops=tops).table


def well(unit="m", name="15/9-19 A"):
    table = pd.DataFrame({f"DEPT ({unit})": np.arange(1000.0, 1100, 10)})
    table.attrs = {"source": "a.las", "las_header": f"~Well\nWELL. {name} : WELL\n"}
    return table


def depths(table, **interval):
    return table.iloc[:, 0][select_rows(table, **interval)[0]].tolist()


FILES = {
    "headed": "Formation,MD\nDraupne,1000\nHugin,1030\nSleipner,1060\n",
    "out of order": "top;name\n1060,0;Sleipner\n1000,0;Draupne\n1030,0;Hugin\n",
    "names under top": "Top,Depth\nDraupne,1000\nHugin,1030\nSleipner,1060\n",
    "bare": "Draupne,1000\nHugin,1030\nSleipner,1060\n",
    "bare, spaces": "# picks\nDraupne Fm   1000\nHugin Fm 1030.0\nSleipner 2 1060\n",
    "bare, depth first": "1000 Draupne Fm\n1030 Hugin Fm\n1060 Sleipner Fm\n",
    "bare, decimal comma": "Draupne;1000,5\nHugin;1029,5\nSleipner;1059,5\n",
    "bare, wells": "15/9-19 A,Hugin,1030\n15/9-19 A,Sleipner,1060\n15/9-19 B,Hugin,1000\n",
    "spaces": "Formation MD\nDraupne Fm 1000\nHugin Fm 1030\nSleipner Fm 1060\n",
    "bases": "zone\ttop\tbase\nHugin\t1030\t1060\nSleipner\t1080\t1090\n",
    "feet": "Formation,MD (ft),TVD (ft)\nHugin,3379,3000\nSleipner,3477,3100\n",
    "wells": "WELL,PICK,MD\nNO 15/9-19 A,Hugin Fm. Top,1030\nNO 15/9-19 A,Hugin Fm. Base,1060\nNO 15/9-19 B,Hugin,1\n",
    "agency": "wlbName,lsuTopDepth,lsuBottomDepth,lsuName\n15/9-19 A,1000,1090,VESTLAND GP\n"
    "15/9-19 A,1030,1060,HUGIN FM\n",
    "wide": "well,Draupne,Hugin,Sleipner\n15_9-19A,1000,1030,1060\nother,1,2,3\n",
    "petrel": "# Petrel well tops\nVERSION 2\nBEGIN HEADER\nZ\nMD\nSurface\nWell\nEND HEADER\n"
    '-9 1030 "Top Hugin" "15/9-19 A"\n-9 1060 "Top Sleipner" "15/9-19 A"\n',
    "las": "~Version\nVERS. 3.0 :\n~Tops_Definition\nTOPN. :\n~Tops_Data | Tops_Definition\nHugin, 1030, 1060\n",
}


@pytest.mark.parametrize("kind", FILES)
def test_tops_as_people_have_them(tmp_path, kind):
    (tmp_path / "tops.txt").write_text(FILES[kind])
    table = with_tops(well(), tmp_path / "tops.txt")
    assert depths(table, zone="hugin") == [1030, 1040, 1050]
    assert table["zone"].str.contains("hugin", case=False)[3:6].all()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,TVDSS\nHugin,1030\n", "--air-gap"),
        ("name,top,base\nHugin,1030,1000\n", "above its top"),
        ("name,MD\n", "tops.csv"),
    ],
)
def test_tops_that_cannot_be_used_are_refused(tmp_path, text, message):
    (tmp_path / "tops.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        with_tops(well(), tmp_path / "tops.csv")


def test_the_tops_of_another_well_are_not_used():
    table = with_tops(well(name="5/9-19 A"), pd.DataFrame({"well": ["15/9-19 A"], "name": ["Hugin"], "MD": [1030]}))
    assert table.attrs["tops"] == []
    assert "None is used" in table.attrs["notes"][-1]


def test_a_well_is_known_with_its_field_after_it_but_not_by_its_sidetrack():
    assert own_wells(["16/2-16 A", "16/2-16", "16/2-1"], well(name="16/2-16 Johan Sverdrup")) == ["16/2-16"]


def test_a_group_reaches_the_next_group():
    table = with_tops(well(), {"Viking Gp": 1000, "Draupne": 1000, "Heather": 1020, "Brent Gp": 1040})
    assert depths(table, zone="Viking") == [1000, 1010, 1020, 1030]
    assert depths(table, zone=["Draupne", "Brent"], base=1040) == [1000, 1010, 1040]


def test_bare_depths_are_in_the_unit_of_the_log():
    assert depths(well("ft"), top=1010, base=1020) == depths(well("ft"), top="307 m", base="1020ft") == [1010, 1020]
    table = with_tops(well("ft"), {"Hugin": (1030, 1050)})
    assert depths(table, zone="Hugin") == [1030, 1040]
    assert zones_of(table, "DEPT (ft)") == [("Hugin", pytest.approx(1030), pytest.approx(1050))]


def test_a_table_may_label_its_own_zones():
    table = well().assign(ZONE=[1.0] * 3 + [2.0] * 2 + [np.nan] * 5)
    assert depths(table, zone=2) == [1030, 1040]
    assert zones_of(table, "DEPT (m)") == [("1", 1000, 1030), ("2", 1030, 1050)]


@pytest.mark.parametrize(
    ("interval", "message"),
    [
        ({"top": 2000}, "depths run from 1000 to 1090 m"),
        ({"top": 1050, "base": 1010}, "lies below"),
        ({"top": "Hugin"}, "use --zone"),
        ({"zone": ["Hugin", "Draupen"]}, "Did you mean 'Draupne'"),
    ],
)
def test_an_interval_that_cannot_be_meant_is_refused(interval, message):
    with pytest.raises(InputError, match=message):
        select_rows(with_tops(well(), {"Draupne": 1000, "Hugin": 1030}), **interval)


def test_a_well_without_the_zone_is_left_out_of_several():
    tables = [with_tops(well(), {"Hugin": 1030}), with_tops(well(), {"Draupne": 1000})]
    with pytest.warns(ModelWarning, match="no zone Hugin"):
        assert [table.attrs["tops"][0].name for table in reaching(tables, zone="Hugin")] == ["Hugin"]


@given(st.lists(st.integers(990, 1110), min_size=1, max_size=6, unique=True))
def test_zones_share_out_the_rows_below_the_first_top(tops):
    table = with_tops(well(), {f"unit{top}": top for top in tops})
    expected = [
        max((f"unit{top}" for top in tops if top <= depth), key=lambda n: int(n[4:]), default="")
        for depth in table.iloc[:, 0]
    ]
    assert table["zone"].fillna("").tolist() == expected
