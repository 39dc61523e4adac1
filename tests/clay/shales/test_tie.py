import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import mudrock as mr
from mudrock.clay import shale, tied_shale

ROCK = mr.Material.from_thomsen(3.2, 1.6, 0.2, 0.3, 0.05, 2.4)


@given(
    porosity=st.floats(0, 0.7),
    clay=st.floats(0, 1),
    saturation=st.sampled_from([0, 0.6, 1]),
    vp=st.floats(0.6, 7),
    ratio=st.floats(0.05, 0.8),
    inclination=st.just(0) | st.floats(0, 90),
)
@example(porosity=1e-200, clay=0.0, saturation=0.6, vp=1.0, ratio=0.5, inclination=0)
def test_it_reaches_whatever_is_measured_and_is_stable(porosity, clay, saturation, vp, ratio, inclination):
    rock = shale(porosity, clay, water_saturation=saturation)
    measured = {"vp": [vp, vp, np.nan, np.nan], "vs": [ratio * vp, np.nan, ratio * vp, np.nan]}
    tied = tied_shale(rock, porosity, clay, water_saturation=saturation, inclination=inclination, **measured)
    assert tied.vp_at(inclination)[:2] == pytest.approx(vp, rel=1e-9)
    assert tied.vsh_at(inclination)[::2] == pytest.approx(ratio * vp, rel=1e-9)
    assert (tied[3].stiffness == rock.stiffness).all()
    assert np.linalg.eigvalsh(tied.stiffness).min() > 0
    assert (np.array(tied.thomsen[:2]) > -1e-6).all()


@pytest.mark.parametrize("inclination", [0, 35, 90])
def test_a_rock_tied_to_its_own_velocities_is_unchanged(inclination):
    vp, vs = ROCK.vp_at(inclination), ROCK.vsh_at(inclination)
    tied = tied_shale(ROCK, 0.1, 0.6, vp=[vp, vp, np.nan], vs=[vs, np.nan, vs], inclination=inclination)
    assert tied.stiffness == pytest.approx(np.tile(ROCK.stiffness, (3, 1, 1)), rel=1e-8)


@pytest.mark.parametrize(("pressure", "share"), [(30, 0.36 / (0.36 + 0.6**2)), (247, 0.36 / (0.36 + 0.8**2))])
def test_a_slow_rock_keeps_the_aligned_share_of_its_stiffness_along_bedding(pressure, share):
    tied = tied_shale(ROCK, 0.1, 0.6, vp=0.99 * 3.2, vs=0.99 * 1.6, water_saturation=0, effective_pressure=pressure)
    assert [tied.c11 / ROCK.c11, tied.c66 / ROCK.c66] == pytest.approx([0.99 ** (2 - 2 * share)] * 2, rel=1e-5)
    assert tied.delta / tied.epsilon == pytest.approx(0.25)


def test_gamma_goes_by_the_s_wave_and_epsilon_by_both():
    slower = {"vp": [0.99 * 3.2, 3.2], "vs": [1.6, 0.99 * 1.6]}
    tied = tied_shale(ROCK, 0.1, 0.6, **slower, water_saturation=0, effective_pressure=30)
    assert (1 + 2 * tied.gamma) == pytest.approx([1.6, 1.6 / 0.99], rel=1e-5)
    assert (1 + 2 * tied.epsilon) == pytest.approx(1.4 / 0.99**0.5, rel=1e-5)


def test_anisotropy_falls_with_speed_and_levels_off():
    tied = tied_shale(ROCK, 0.01, 1, vp=np.linspace(1, 7, 25))
    assert (np.diff(tied.epsilon) < 0).all()
    assert 0 < tied.epsilon[-1] < 0.01
    assert 1 < tied.epsilon[0] < (1.4 * np.e - 1) / 2


@pytest.mark.parametrize("where", [{"clay": 0}, {"clay": 0.8, "inclination": 90}])
def test_a_sand_and_a_well_along_bedding_learn_nothing_of_the_anisotropy(where):
    assert tied_shale(ROCK, 0.05, vp=2.8, vs=1.2, **where).thomsen == pytest.approx(ROCK.thomsen)


def test_a_missing_velocity_follows_the_mudrock_line_if_wet_and_keeps_its_ratio_if_dry():
    assert tied_shale(ROCK, 0.1, 0.6, vp=3.85, water_saturation=[1, 0]).vs == pytest.approx([2.1, 1.925])
    assert tied_shale(ROCK, 0.1, 0.6, vs=1.1, water_saturation=[1, 0]).vp == pytest.approx([2.55, 2.2])


@pytest.mark.parametrize(
    ("measured", "message"),
    [({"vp": 1.5, "vs": 3}, "exchanged"), ({"vp": 3200}, "m/s"), ({"vs": 0}, "positive"), ({"vp": -999.25}, "NaN")],
)
def test_impossible_velocities_are_refused(measured, message):
    with pytest.raises(mr.InputError, match=message):
        tied_shale(ROCK, 0.1, 0.6, **measured)
