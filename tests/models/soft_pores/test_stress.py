"""Soft pores under stress, against closed forms and plain sums."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad

import mudrock as mr
from mudrock.models.soft_pores.closure import Closure, fit_closure
from mudrock.models.soft_pores.pressure import CLOSURE_PRESSURE, SOFT_COMPLIANCE

QUARTZ, BRINE = mr.Material.isotropic(37, 44, 2.65), mr.Material.isotropic(2.5, 0, 1.03)
CLOSED = mr.Material.isotropic(18, 16, 2.2)
LAW = 0.08, 0.06, 12.0
WET = [mr.Part(BRINE, 1)]
SHALY = mr.Material.from_thomsen(3.4, 1.9, 0.12, 0.1, 0.05, 2.3)


def test_the_fit_gives_back_a_law():
    pressure = np.array([5, 10, 20, 30, 40.0])
    left = np.exp(-pressure / 12)
    law = fit_closure(pressure, mr.Material.isotropic(1 / (1 / 18 + 0.08 * left), 1 / (1 / 16 + 0.06 * left), 2.2))
    assert (law.closed.bulk, law.closed.shear, *law[1:]) == pytest.approx((18, 16, *LAW), rel=1e-5)


def test_soft_porosity_is_the_strain_by_which_the_cracks_will_close():
    law = Closure(CLOSED, *LAW)
    strain = quad(lambda pressure: 1e-3 * (1 / law.frame(pressure).bulk - 1 / 18), 7, 600)[0]
    assert law.soft_porosity(7) == pytest.approx(strain, rel=1e-6)


def test_a_dry_rocks_excess_compliance_follows_the_law():
    result = mr.change_pressure(CLOSED, QUARTZ, 0.17, [mr.Part(mr.VOID, 1)], 30, 10, sensitivity=2).rock
    before, after = 1 + 2 * SOFT_COMPLIANCE * np.exp(-np.array([30, 10]) / CLOSURE_PRESSURE)
    flawless = 1 / (0.83 * np.array([37, 44]))
    expected = 1 / (flawless + (1 / np.array([18, 16]) - flawless) * after / before)
    assert [result.bulk, result.shear] == pytest.approx(expected)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.floats(0.05, 0.95), st.floats(0.02, 0.38), st.lists(st.floats(0, 90), min_size=3, max_size=3))
def test_changes_add_up_and_keep_the_rock_within_its_bounds(stiffness, porosity, pressures):
    dry = mr.Material.isotropic(*(stiffness * (1 - porosity) * np.array([37, 44])), 2.65 * (1 - porosity))
    rock, (first, second, third) = mr.gassmann(dry, QUARTZ, BRINE, porosity), pressures
    halfway = mr.change_pressure(rock, QUARTZ, porosity, WET, first, second).rock
    stepped = mr.change_pressure(halfway, QUARTZ, porosity, WET, second, third).rock
    direct = mr.change_pressure(rock, QUARTZ, porosity, WET, first, third).rock
    assert (stepped.vp, stepped.vs) == pytest.approx((direct.vp, direct.vs), rel=1e-8)
    assert (direct.vp - rock.vp) * (third - first) >= -1e-9
    assert direct.shear <= 44 * (1 - porosity)


def test_a_vti_rock_without_anisotropy_changes_as_an_isotropic_one():
    rocks = mr.Material.from_velocities(3.4, 1.9, 2.3), mr.Material.from_thomsen(3.4, 1.9, 0, 0, 0, 2.3), SHALY
    plain, flat, shaly = (mr.change_pressure(rock, QUARTZ, 0.2, WET, 25, 10).rock for rock in rocks)
    assert flat.stiffness == pytest.approx(plain.stiffness)
    assert shaly.vp < SHALY.vp
    assert shaly.thomsen.gamma == pytest.approx(0.1, abs=0.01)


def test_without_a_possible_frame_only_shear_changes():
    rock = mr.Material.isotropic([3, 45, 15], 8, 2.3)
    result = mr.change_pressure(rock, QUARTZ, 0.2, WET, 25, 10)
    assert result.no_frame.tolist() == [1, 1, 0]
    assert result.rock.bulk[:2].tolist() == [3, 45]
    assert (result.rock.shear == result.rock.shear[2]).all()


def test_equal_stresses_give_the_isotropic_law():
    result = mr.stress_anisotropy(CLOSED, [0, 15], [0, 15], [0, 15], *LAW)
    assert result.symmetry == "isotropic"
    assert result.stiffness == pytest.approx(mr.stressed_frame(CLOSED, [0, 15], *LAW).stiffness)


def test_unequal_stresses_match_a_sum_of_sets_of_fractures():
    stress, sliding, rock = np.array([4, 12, 30.0]), 2.5 * (0.06 - 4 / 15 * 0.08), SHALY
    for cosine, weight in zip(*np.polynomial.legendre.leggauss(10), strict=True):
        for azimuth in np.arange(7.5, 180, 15):
            turn = np.radians(azimuth)
            squares = np.r_[(1 - cosine**2) * np.array([np.cos(turn), np.sin(turn)]) ** 2, cosine**2]
            share = weight / 24 * np.exp(-stress @ squares / 12)
            dip = np.degrees(np.arccos(cosine))
            rock = mr.linear_slip(rock, 0.08 * share, sliding * share, dip=dip, azimuth=azimuth)
    assert mr.stress_anisotropy(SHALY, *stress, *LAW).stiffness == pytest.approx(rock.stiffness, abs=1e-4)


def test_a_rock_is_fastest_along_the_greatest_stress():
    rock = mr.stress_anisotropy(CLOSED, 10, 10, 30, *LAW)
    assert rock.symmetry == "vti"
    assert rock.thomsen.epsilon < 0
    with pytest.raises(mr.InputError, match="Compression is positive"):
        mr.stress_anisotropy(CLOSED, -10, 10, 30, *LAW)
