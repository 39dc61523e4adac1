import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mudrock as mr


def test_eaton_meets_a_worked_example():
    """Datalog, Abnormal Formation Pressure Analysis (version 2.1, 2001): in psi/ft, with the exponent 1.2."""
    assert 1.04 - mr.logs.eaton_stress(1.75, 1.85, 1.04 - 0.452, 1.2) == pytest.approx(0.490, abs=5e-4)


def test_eaton_and_bowers_meet_pygeopressure():
    """From `eaton`, `invert_virgin` and `invert_unloading` of pyGeoPressure 0.1.10."""
    pore = np.array([52, 71]) - mr.logs.eaton_stress([2.5, 3.1], [3, 3.2], [52 - 25, 71 - 33])
    assert pore == pytest.approx([36.375, 36.45233154])
    assert mr.logs.bowers_stress([2, 2.6, 3.3], 0.098, 0.87) == pytest.approx([6.15096898, 15.70637951, 27.9399938])
    unloaded = mr.logs.bowers_stress([2.6, 3], 0.098, 0.87, peak_vp=3.3, unloading=3.13)
    assert unloaded == pytest.approx([4.60528086, 14.35910129])


def test_bowers_constants_convert_from_field_units_as_documented():
    vp = 0.0003048 * (5000 + 10 * 2000**0.75)
    assert mr.logs.bowers_stress(vp, 0.0003048 * 10 * 145.04**0.75, 0.75) == pytest.approx(2000 / 145.04)


@given(st.floats(1, 5), st.floats(1, 5), st.floats(1, 10))
def test_an_unloaded_rock_bears_no_more_than_one_of_its_velocity_on_the_loading_curve(vp, peak, unloading):
    loading = mr.logs.bowers_stress(vp, 0.1, 0.8)
    assert 0 <= mr.logs.bowers_stress(vp, 0.1, 0.8, peak_vp=peak, unloading=unloading) <= loading + 1e-9
    assert mr.logs.bowers_stress(vp, 0.1, 0.8, peak_vp=peak, unloading=1) == pytest.approx(loading)


def test_equivalent_depth_on_a_straight_trend():
    burial = np.arange(0.0, 3000, 100)
    found = mr.logs.equivalent_depth_stress([1.4, 2.125, np.nan], 1.5 + burial / 2000, 0.011 * burial)
    assert found == pytest.approx([0, 0.011 * 1250, np.nan], nan_ok=True)
    with pytest.raises(mr.InputError, match="For slowness"):
        mr.logs.equivalent_depth_stress(100, 200 - burial / 30, 0.011 * burial)


@pytest.mark.parametrize("rock", ["shale", "mudstone"])
def test_shale_stress_undoes_the_shale_model(rock):
    stress = np.array([2, 15, 60, np.nan])
    for porosity, given_porosity in (0.2, 0.2), (0.55 * np.exp(-stress / 22), np.nan):
        vp = getattr(mr.clay, rock)(porosity, 0.7, effective_pressure=stress).vp + 0 * stress
        assert mr.logs.shale_stress(vp, 0.7, given_porosity, rock=rock) == pytest.approx(stress, rel=0.01, nan_ok=True)
