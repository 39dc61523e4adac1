"""Surveys, tops, checkshots and points as programs, agencies and contractors write them. All are synthetic."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mudrock import InputError, Site, read_well
from mudrock.wells.reading import points_of

SITE = Site(air_gap=25, water_depth=100)


def read(path, kind, text, site=SITE):
    """A vertical well with the table, or its points."""
    logs = pd.DataFrame({"DEPT (m)": np.arange(500.0, 3001, 100)})
    logs.attrs = {"source": "a.las", "las_header": "~Well\nWELL. 1/2-3 A : WELL\n"}
    if text is not None:
        path.write_text(text)
    if kind == "points":
        return points_of(read_well(logs, site=site), path)
    return read_well(logs, site=site, **{kind: path})


# The hole runs straight at 60° from 1,000 m, where it is 900 m deep, so it is 1,900 m deep at 3,000 m.
SURVEYS = {
    "units row": "MD     Inc    Azim   TVD     X_Offset\nm RKB  deg    deg    m RKB   m\n1000.0 60.0 10.0 900.0 0\n"
    "3000.0 60.0 10.0 1900.0 5\n",
    "report": "Company: Synthetic\nTVD Reference: Rotary @ 25.0m\nSystem Datum: Mean Sea Level\n\n"
    "  Measured                           Vertical   Vertical\n"
    "     Depth   Inclination   Azimuth      Depth    Section\n"
    "      (ft)           (°)       (°)       (ft)       (ft)\n"
    "  ------------------------------------------------------\n"
    "  3,280.84         60.00     10.00   2,952.76       0.00   Tie-in\n"
    "  Casing shoe\n"
    "  9,842.52         60.00     10.00   6,233.60   5,682.58\n",
    "tie-in in prose": "Tie-on: MD 1000 m, TVD 900 m\nMD,INC,AZI\n1100,60,10\n3000,60,10\n",
    "below sea level": "MD;Inclination;TVDSS\n1000;60;-875\n3000;60;-1875\n",
    "no angles": "X Y Z MD\n0 0 -875 1000\n0 866 -1375 2000\n0 1732 -1875 3000\n",
    "upwards": "MD,INC,TVD\n3000,60,1900\n2000,60,1400\n1000,60,900\n",
    "radians": "md_m,incl_rad,tvd_m\n1000,1.0471976,900\n3000,1.0471976,1900\n",
    "sections": "WELL NAME: 1/2-3\nMD INC TVD\n0 0 0\n3000 0 3000\n\nWELL NAME: 1/2-3 A\nMD INC TVD\n"
    "1000 60 900\n3000 60 1900\n",
    "las 3": "~Version\nVERS. 3.0 :\nDLM. COMMA :\n~Well\nWELL. 1/2-3 A :\n~Inclinometry_Definition\nMD.M :\nTVD.M :\n"
    "AZIM.DEG :\nDEVI.DEG :\n~Inclinometry_Data | Inclinometry_Definition\n1000,900,10,60\n3000,1900,10,60\n",
    "las 2": "~Version\nVERS. 2.0 :\nWRAP. NO :\n~Well\nNULL. -999.25 :\n~Curve\nDEPT.M :\nDEVI.DEG :\nTVD.M :\n~A\n"
    "1000 60 900\n3000 60 1900\n",
}
# Hugin Fm is at 1,030 m and Sleipner Fm at 1,060 m.
TOPS = {
    "fixed width": "Well NO 1/2-3\n  Well name     Surface name    Obs#  Qlf        MD     TVDSS\n"
    "  ------------  --------------  ----  ---  --------  --------\n"
    "  NO 1/2-3      Hugin Fm           1          900.00   -875.00\n\nWell NO 1/2-3 A\n"
    "  Well name     Surface name    Obs#  Qlf        MD     TVDSS\n"
    "  ------------  --------------  ----  ---  --------  --------\n"
    "  NO 1/2-3 A    Hugin Fm           1        1030.00  -1005.00\n"
    "  NO 1/2-3 A    Sleipner Fm        1  FO    1060.00  -1035.00\n",
    "agency": "Wellbore name,Top depth [m],Bottom depth [m],Lithostrat. unit,Level,NPDID wellbore\n"
    "1/2-3 A,1030,1060,Hugin Fm,FORMATION,7\n1/2-3 A,1060,1090,Sleipner Fm,FORMATION,7\n"
    "1/2-3,5,9,Hugin Fm,FORMATION,8\n",
    "uwi and name": "UWI\tWell Name\tFormation Top Name\tSource\tDepth\tDepth Unit\n"
    "77\t1/2-3 A\tHugin Fm\tAB\t3379.27\tft\n"
    "77\t1/2-3 A\tSleipner Fm\tAB\t1060\tm\n",
    "datum in prose": "Depths are in feet TVDSS\n\nFormation,Depth\nHugin Fm,3297.24\nSleipner Fm,3395.67\n",
    "elevations": "Surface,Z\nHugin Fm,-1005\nSleipner Fm,-1035\n",
    "below the sea floor": "Unit,Depth (mbsf)\nHugin Fm,905\nSleipner Fm,935\n",
    "a blank depth": "Formation,MD,TVD\nHugin Fm,,1030\nSleipner Fm,1060,1060\n",
    "thousands": "Formation;MD\nHugin Fm;1.030\nSleipner Fm;1.060\n",
    "units in cells": "Formation,Top\nHugin Fm,1030 m\nSleipner Fm,1060 m\n",
    "units in cells, spaces": "Hugin Fm 1030 m\nSleipner Fm 1060 m\n",
    "top heads the names": "Top Depth\nHugin Fm 1030\nSleipner Fm 1060\n",
    "marks for feet": "Formation,MD\nHugin Fm,3379.27'\nSleipner Fm,3477.69'\n",
    "fixed spaces": "Formation;MD\nHugin Fm;1\u00a0030,0\nSleipner Fm;1\u00a0060,0\n",
    "mostly absent": "Formation,MD\nA,absent\nB,eroded\nC,faulted\nHugin Fm,1030\nSleipner Fm,1060\n",
    "two lines in a cell": 'Formation,MD,Remark\nHugin Fm,1030,"sand;\n12"\nSleipner Fm,1060,\n',
    "footnote": "Formation,MD\nHugin Fm,3379.27\nSleipner Fm,3477.69\n\nDepths are in feet\n",
    "column of datums": "WELLREGNO,Formation,Depth,Datum\n1/2-3 A,Hugin Fm,1005,TVDSS\n1/2-3 A,Sleipner Fm,1035,TVDSS\n"
    "1/2-4,Hugin Fm,5,MD\n",
    "a row a well": "Well,KB,Hugin Fm (TVDSS),Sleipner Fm (TVDSS)\n1/2-3 A,25,1005,1035\n1/2-4,25,1,2\n",
    "bare sections": "Well 1/2-3\nHugin Fm 100\nWell 1/2-3 A\nHugin Fm 1030\nSleipner Fm 1060\n",
    "las 2": "~Version\nVERS. 2.0 :\n~Tops\nHugin Fm .M 1030 : top\nSleipner Fm .M 1060 : top\n",
    "petrel": "VERSION 2\nBEGIN HEADER\nTWT picked\nMD\nType\nSurface\nEND HEADER\n"
    '-999 1030 Horizon "Hugin Fm"\n-999 1060 Horizon "Sleipner Fm"\n',
    "colons": "Hugin Fm: 1030\nSleipner Fm: 1060\n",
    "side by side": "Name,MD,,Name,MD\nHugin Fm,1030,,Sleipner Fm,1060\n",
    "other words": "Formasjon;Dybde\nHugin Fm;1030\nSleipner Fm;1060\n",
    "title, no headings": "Tops picked in 1999\n\nHugin Fm,1030\nSleipner Fm,1060\n",
    "commented headings": "# Formation, MD (ft)\nHugin Fm, 3379.27\nSleipner Fm, 3477.69\n",
}
# The levels are 1,000 and 2,000 m below the datum, at 900 and 1,600 ms.
SHOTS = {
    "three lines": "Wellname\t\t: 1/2-3 A\nDepth datum\t: MSL\nElevation of depth datum\t: 0m\n"
    "1. Straight rays - upper part\n\n"
    "    Depth         Depth          Time\n    MD RKB      TVD - MSL        TWT\n"
    "      m             m             ms\n\n"
    "   1000.00        975.00       900.000\n   2000.00       1975.00      1600.000\n",
    "md from sea level": "Measured Depth  Vertical Depth  Two-way Time\nMDMSL(m)        TVDMSL(m)       TWT(ms)\n"
    "  975.0  975.0  900.0\n  1975.0  1975.0  1600.0\n",
    "datum in prose": "Depth datum : MSL\nTime unit : s\nTVD One Way Time\n975 0.45\n1975 0.8\n",
    "curve name": "Curve Name     TVDBTDD    TVD      TVDSS     Two Way Time\n"
    "TIME-CKS       975.00     1000.00  -975.00   900.0\n"
    "TIME-CKS       1975.00    2000.00  -1975.00  1600.0\n",
    "petrel": "# Petrel checkshots format\n# Unit in X and Y direction: m\n# Unit in depth: ft\nVERSION 1\n"
    "BEGIN HEADER\nX\nZ\n"
    'TWT picked\nWell\nEND HEADER\n5 -3198.82 -900 "1/2-3 A"\n5 -6479.66 -1600 "1/2-3 A"\n5 -10 -20 "1/2-3"\n',
    "vsp": "Level,MD (m),Observed time (ms),Vertical one-way time (ms),Interval time (ms),Average velocity (m/s)\n"
    "1,1000,470,450,0,2000\n2,2000,812,800,350,2400\n3,2100,,,,\n",
    "uneven blocks": "Depth TWT Depth TWT\n1000 900 2000 1600\n",
    "thousands": 'MD,TWT (ms)\n"1,000",900\n"2,000","1,600"\n',
    "bare": "1000 900\n2000 1600\n",
}
# 30 MPa at 2,500 m.
POINTS = {
    "tester": "Test No,MD (m),TVDSS (m),Hydrostatic before (psia),Formation pressure (psia),Mobility (mD/cP),Remarks\n"
    '1,2500,2475,5000,"4,351.1",20,good\n2,2510,2485,5010,6000,0.1,Supercharged\n',
    "prose": "Pressure unit: bar\nDepth unit: ft\nDepth\tPressure\n8202.1\t300\n",
    "two gauges": "Depth (m),Pressure (psi),Formation pressure (bar),Mud pressure (bar)\n2500,4300,300,350\n",
    "kinds": "depth (m),kind,value,unit\n2500,drawdown pressure,250,bar\n2500,MDT,300,bar\n2600,LOT,0,sg\n",
    "blank well": "well,depth (m),pressure (MPa)\n,2500,30\n1/2-3 A,,31\n",
    "units row": "Depth;Pressure;Type\nm TVDSS;bar;\n2475;300,0;Pretest\n",
    "agency": "Wellbore;From depth MD [m];To depth MD [m];Final flow pressure [MPa];Final shut-in pressure [MPa]\n"
    "1/2-3 A;2500;2520;21;30\n",
}


@pytest.mark.parametrize("layout", SURVEYS)
def test_surveys(tmp_path, layout):
    well = read(tmp_path / "a.txt", "survey", SURVEYS[layout])
    assert well.vertical_depth[[5, 15, 25]] == pytest.approx([900, 1400, 1900], abs=0.05)
    assert well.inclination[15] == pytest.approx(60, abs=0.01)


@pytest.mark.parametrize("layout", TOPS)
def test_tops(tmp_path, layout):
    zones = read(tmp_path / "a.txt", "tops", TOPS[layout]).table.attrs["tops"]
    assert {zone.name: zone.top for zone in zones} == pytest.approx({"Hugin Fm": 1030, "Sleipner Fm": 1060}, abs=0.01)


@pytest.mark.parametrize("layout", SHOTS)
def test_checkshots(tmp_path, layout):
    well = read(tmp_path / "a.txt", "checkshots", SHOTS[layout])
    assert well.checkshots.time == pytest.approx([900, 1600])
    for datum, depths in well.checkshots.depths.items():
        assert well.to_vertical(depths, datum) == pytest.approx([1000, 2000], abs=0.01)


@pytest.mark.parametrize("layout", POINTS)
def test_points(tmp_path, layout):
    points = read(tmp_path / "a.txt", "points", POINTS[layout])
    assert points.depth == pytest.approx([2500], abs=0.01)
    assert points.value == pytest.approx([30], abs=0.01)


def test_a_sheets_title_gives_the_unit(tmp_path):
    rows = [["Depth unit: ft", None], [None, None], ["Formation", "MD"], ["Hugin", 5000], ["Sleipner", 6000]]
    pd.DataFrame(rows).to_excel(tmp_path / "a.xlsx", header=False, index=False)
    assert read(tmp_path / "a.xlsx", "tops", None).table.attrs["tops"][0].top == pytest.approx(1524)


def test_a_header_gives_the_datum_that_the_well_lacks(tmp_path):
    well = read(tmp_path / "a.txt", "tops", "KB elevation: 100 ft\nName,TVDSS (m)\nHugin,1000\n", site=None)
    assert (well.site.air_gap, well.table.attrs["tops"][0].top) == pytest.approx((30.48, 1030.48))


def test_depths_above_sea_level_keep_their_sign(tmp_path):
    for heading, sign in (("TVDSS", 1), ("Elevation", -1)):
        text = f"Name,{heading}\nHugin,{-1000 * sign}\nSleipner,{-400 * sign}\n"
        well = read(tmp_path / "a.txt", "tops", text, Site(air_gap=2105, water_depth=-2100))
        assert [zone[:2] for zone in well.table.attrs["tops"]] == [("Hugin", 1105), ("Sleipner", 1705)]


def test_a_surveys_vertical_depth_from_another_datum_or_in_another_unit_is_not_believed(tmp_path):
    for text in ("MD,INC,TVD\n100,0,75\n3000,0,2975\n", "MD,INC,TVD\n0,0,0\n3000,0,9842\n"):
        well = read(tmp_path / "a.txt", "survey", text)
        assert well.vertical_depth[-1] == pytest.approx(3000)
        assert any("survey's vertical depths" in note for note in well.trajectory.notes)


@pytest.mark.parametrize(
    ("kind", "text", "message"),
    [
        ("survey", "Well,MD,INC\nB,0,0\nB,900,5\nC,0,0\nC,900,9\n", "2 wells .B and C."),
        (
            "survey",
            "MD,INC\n"
            + "".join(f"{d},0\n" for d in range(0, 900, 100))
            + "".join(f"{d},40\n" for d in range(50, 900, 100)),
            "twice",
        ),
        ("survey", "MD,AZI\n0,0\n", "MD and INC"),
        ("checkshots", "MD,TWT\n1000,5,900,5\n2000,5,1600,5\n", "do not match"),
        ("checkshots", "", "no rows"),
        ("tops", "Name,TWT\nHugin,900\n", "one of depths"),
    ],
)
def test_what_cannot_be_read_is_refused(tmp_path, kind, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path / "a.txt", kind, text)


HEADINGS = {
    "survey": ["Measured Depth (m)", "INC", "Azimuth"],
    "tops": ["Formation", "Top MD (m)"],
    "checkshots": ["TVDSS (m)", "TwoWayTime (ms)"],
    "points": ["Well", "Depth (m)", "Formation pressure (bar)"],
}
TITLES = [
    "",
    "Synthetic table",
    "Time depth pairs, run 2",
    "Well: 1/2-3 A\nDate: 2020-01-02\n",
    "# Made in 1999; by hand",
]


@pytest.mark.parametrize("kind", HEADINGS)
@settings(max_examples=15, derandomize=True, deadline=None)
@given(
    depths=st.lists(st.integers(50_000, 300_000), min_size=2, max_size=6, unique=True).map(sorted),
    separator=st.sampled_from([",", ";", "\t", "|", " ", "   "]),
    comma=st.booleans(),
    digits=st.sampled_from([2, 3]),
    case=st.sampled_from([str, str.upper, str.lower]),
    title=st.sampled_from(TITLES),
)
def test_a_table_saved_another_way_gives_the_same(
    tmp_path_factory, kind, depths, separator, comma, digits, case, title
):
    depth = np.array(depths) / 100
    other = np.round(depth / (100 if kind == "survey" else 8), 2)
    names = [f"Upper {'ABCDEF'[row]}" for row in range(len(depth))]
    columns = {"survey": [depth, other, other], "tops": [names, depth], "checkshots": [depth, other]}
    columns["points"] = [["1/2-3 A"] * len(depth), depth, other]

    def spelt(cell):
        text = cell if isinstance(cell, str) else f"{cell:.{digits}f}".replace(".", "," if comma else ".")
        return f'"{text}"' if separator == "," and "," in text else text

    rows = [map(case, HEADINGS[kind]), *(map(spelt, row) for row in zip(*columns[kind], strict=True))]
    found = read(tmp_path_factory.getbasetemp() / "saved.txt", kind, "\n".join([title, *map(separator.join, rows)]))
    if kind == "tops":
        assert [zone[:2] for zone in found.table.attrs["tops"]] == list(zip(names, depth, strict=True))
    else:
        pair = {
            "survey": lambda: found.survey[:2],
            "checkshots": lambda: (found.checkshots.depths["subsea"], found.checkshots.time),
            "points": lambda: (found.depth, 10 * found.value),
        }[kind]()
        assert np.array(pair) == pytest.approx(np.array([depth, other]))
