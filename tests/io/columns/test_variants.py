"""Logs under variants of their mnemonics, in two runs, and in another matrix's units. All the wells are synthetic."""

import numpy as np
import pandas as pd
import pytest

from mudrock.io.columns.reader import Columns

ROWS = np.arange(60)


def reader(header="", chosen=None, descriptions=None, **curves):
    table = pd.DataFrame({"DEPT": 1000.0 + ROWS} | {name: value + 0.0 * ROWS for name, (value, _) in curves.items()})
    units = {"DEPT": "m"} | {name: unit for name, (_, unit) in curves.items()}
    table.attrs = {"units": units, "las_header": header, "descriptions": descriptions or {}}
    return Columns(table, chosen)


@pytest.mark.parametrize(
    ("name", "column", "value", "unit", "expected"),
    [
        ("vp", "DTCO_FINAL", 100, "us/ft", 3.048),
        ("vp", "dt-comp", 100, "us/ft", 3.048),
        ("vp", "DTCO_XMAC", 250, "us/m", 4),
        ("vs", "DTS1", 200, "us/ft", 1.524),
        ("vs", "DTS_1", 200, "", 1.524),
        ("gamma_ray", "HSGR_EC", 80, "gAPI", 80),
        ("density", "EDIT_RHOB", 2300, "kg/m3", 2.3),
    ],
)
def test_a_variant_is_read_with_a_note(name, column, value, unit, expected):
    columns = reader(**{column: (value, unit)})
    assert columns.read(name) == pytest.approx(expected)
    assert f"{column} is read as {name}" in columns.notes[0]


@pytest.mark.parametrize(
    "column",
    ["DTS_PRED", "DTS_GC", "DTS_SMITH", "dts_model", "vs_model_p10", "DTS_FLAG", "vs_along_hole", "VS_GAS", "DTST"],
)
def test_a_prediction_or_another_wave_is_no_shear_log(column):
    assert reader(**{column: (200, "us/ft")}).read("vs") is None


def test_a_description_outranks_a_likeness_of_names():
    assert reader(DT2=(150, "us/ft"), descriptions={"DT2": "Delta-T Shear - Upper Dipole"}).read("vp") is None


def test_variants_that_disagree_are_left_to_the_user():
    columns = reader(DTCO_1=(100, "us/ft"), DTCO_2=(70, "us/ft"))
    assert columns.read("vp") is None
    assert "--column vp=DTCO_1" in columns.hint("vp")


def test_runs_are_spliced_each_in_its_own_unit():
    runs = {"DT": (np.where(ROWS < 30, 100, np.nan), "us/ft"), "DTCO": (np.where(ROWS < 30, np.nan, 250), "us/m")}
    assert reader(**runs).read("vp") == pytest.approx(np.where(ROWS < 30, 3.048, 4))
    assert np.isnan(reader(chosen={"vp": "DT"}, **runs).read("vp")[30:]).all()


def test_neither_another_wave_nor_what_was_edited_out_is_spliced_in():
    short, edited = np.where(ROWS < 30, 100, np.nan), np.where(abs(ROWS - 30) < 8, np.nan, 100)
    assert np.isnan(reader(DTCO=(short, "us/ft"), DT2=(180, "us/ft")).read("vp")[30:]).all()
    assert np.isnan(reader(DT=(edited, "us/ft"), DT_RAW=(100, "us/ft")).read("vp")[30])


@pytest.mark.parametrize(
    ("column", "header", "expected"),
    [
        ("NPHI", "", 0.2),
        ("NPHI", "MATR . SAND : Neutron matrix", 0.16),
        ("NPHI", "MATR . 1 : Matrix (0=LIME,1=SAND,2=DOLO)", 0.16),
        ("NPHI", "MATR . 0 : Matrix (0=LIME,1=SAND,2=DOLO)", 0.2),
        ("NPHI_LIM", "MATR . SAND : Neutron matrix", 0.2),
        ("NPHI_SAN", "", 0.16),
        ("NPSS", "", 0.16),
        ("NPHI_DOL", "", 0.265),
    ],
)
def test_the_neutron_is_read_in_limestone_units(column, header, expected):
    """The usual rule is that sandstone units read four units more, and dolomite units six or seven less."""
    assert reader(header, **{column: (0.2, "v/v")}).read("neutron") == pytest.approx(expected, abs=0.005)


def test_no_log_of_the_rock_is_offered_as_the_waters_resistivity():
    assert not reader(AT60=(3, "ohm.m"), RLA2=(3, "ohm.m"), AMF=(1, "ohm.m")).hint("water_resistivity")
