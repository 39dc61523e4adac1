"""The datum, the path and the conditions of a well, against closed forms."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mudrock as mr
from mudrock.wells.site import DEFAULTS

FOOT = 0.3048


def well_with(header="", **keywords):
    table = pd.DataFrame({"DEPT": np.arange(2000.0, 2100), **keywords.pop("curves", {})})
    lines = "".join(f"{item} :\n" for item in header.split("; "))
    table.attrs = {"units": {"DEPT": "m"}, "las_header": f"~Parameter\n{lines}"} if header else {}
    return mr.read_well(table, **keywords)


@pytest.mark.parametrize(
    ("header", "air_gap", "water_depth"),
    [
        ("EKB.M 1400; EGL.M 1395", 1400, -1395),
        ("EKB.F 684; EDF.F 683; EGL.F 669; LMF. Drill Floor", 683 * FOOT, -669 * FOOT),
        ("PDAT. GROUND LEVEL; EPD.F 2111; APD.F 18", 2129 * FOOT, -2111 * FOOT),
        ("PDAT. MSL; EPD.M 0; APD.M 47", 47, None),
        ("KB. 26.3; DF. 26; GL. -468; LGMEA. RT", 26, 468),
        ("PDAT. Mean sea level; EKB.M 25; EGL.M 110", 25, 110),
        ("PDAT. GL; EKB.M 5; EGL.M 600", 605, -600),
        ("EKB.M 25; WD.M 300", 25, 300),
        ("EKB.M -999.25; EGL.M 0", None, None),
        ("EKB.M 25; EGL.M 110", None, None),
    ],
)
def test_the_header_gives_the_datum(header, air_gap, water_depth):
    site = well_with(header).site
    assert (site.air_gap, site.water_depth) == pytest.approx((air_gap, water_depth))


def test_the_user_comes_before_the_header():
    assert well_with("EKB.M 25; WD.M 300", site=mr.Site(water_depth=90)).burial[0] == 2000 - 25 - 90


def test_conditions_follow_burial_and_the_water_column():
    well = well_with(site=mr.Site(air_gap=25, water_depth=475, gradient=40, water_density=1.1))
    assert (well.subsea_depth[0], well.burial[0], well.temperature[0]) == (1975, 1500, 65)
    assert well.hydrostatic[0] == pytest.approx(9.80665e-3 * (1.03 * 475 + 1.1 * 1500))


def test_an_unknown_water_depth_is_said_with_its_size():
    notes = mr.Recipe.load("shear-log").run(well_with(curves={"DT": 100.0})).notes
    assert any("each 100 m of water makes the rock 3 °C too warm" in text for text in notes)


@given(radius=st.floats(1500, 9000), kick=st.floats(100, 1900))
def test_a_circular_arc_has_one_path_from_its_survey_and_from_its_vertical_depth(radius, kick):
    along, stations = np.arange(2000.0, 2100), np.r_[0, np.arange(kick, 2200, 30)]
    vertical, slant = kick + radius * np.sin((along - kick) / radius), np.degrees((along - kick) / radius)
    survey = pd.DataFrame({"MD": stations, "INC": np.degrees(np.maximum(stations - kick, 0) / radius)})
    for well in (well_with(survey=survey), well_with(curves={"TVDSS": 30 - vertical}, site=mr.Site(air_gap=30))):
        assert well.vertical_depth == pytest.approx(vertical, abs=0.01)
        assert well.inclination[15:-15] == pytest.approx(slant[15:-15], abs=0.1)
        assert well.to_measured(vertical[5:9] - well.assumed.air_gap, "subsea") == pytest.approx(along[5:9], abs=0.05)


def test_cutting_off_the_top_of_a_log_keeps_the_depths_of_the_rest():
    table = pd.DataFrame({"DEPT": np.arange(0.0, 3000, 5), "DT": 100.0})
    well = mr.read_well(table.assign(INC=np.clip((table["DEPT"] - 500) / 10, 0, 60)))
    cut = mr.read_well(mr.Recipe.load("shear-log").run(well, top=2500).to_frame())
    assert cut.vertical_depth == pytest.approx(well.vertical_depth[-100:], abs=0.01)


def test_thomsen_logs_turn_a_slanted_sonic_upright():
    rock = mr.Material.from_thomsen(3.0, 1.5, 0.25, 0.3, 0.1, 2.4)
    logged = {"vp": rock.vp_at(60), "vs": rock.vsh_at(60), "epsilon": 0.25, "gamma": 0.3, "delta": 0.1, "INC": 60}
    well = well_with(curves=logged)
    assert (well.rock("vp").values[0], well.rock("vs").values[0]) == pytest.approx((3.0, 1.5), rel=1e-4)


def test_the_recipes_take_the_defaults_of_a_site_where_there_is_no_well():
    inputs = mr.Recipe.load("fluid-substitution")._model.schema.inputs
    defaults = {entry.well: entry.default for entry in inputs.values() if entry.well in DEFAULTS}
    assert defaults == {name: value for name, value in DEFAULTS.items() if name != "water_density"}


@pytest.mark.parametrize(
    ("facts", "message"),
    [
        ({"salinity": 35000}, "divide ppm"),
        ({"air_gap": 5, "water_depth": -600}, "below the ground"),
        ({"gradient": np.nan}, "number"),
    ],
)
def test_an_impossible_site_is_refused(facts, message):
    with pytest.raises(mr.InputError, match=message):
        mr.Site(**facts)


def test_a_damaged_record_is_set_aside_with_a_warning():
    table = pd.DataFrame({"DEPT": [1.0]})
    table.attrs["record"] = '{"steps": [3]}'
    assert "cannot be read" in mr.read_well(table).notes.warnings[0]
