"""A sample's result is its own, whichever symmetry its neighbours make the array take."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import mudrock as mr
from mudrock import Material, Part

QUARTZ, WATER = Material.isotropic(37, 44, 2.65), Material.isotropic(2.25, 0, 1)
SHEET, CALCITE = mr.crystal("illite"), mr.crystal("calcite")


@pytest.mark.parametrize("other_dip", [0, 30])
def test_vp_is_the_p_wave_even_where_open_fractures_make_it_the_slowest(other_dip):
    rock = mr.linear_slip(QUARTZ, 0.1, 0.001, dip=[0, other_dip])
    moduli = 1 / (1 / (37 + 4 / 3 * 44) + 0.1), 1 / (1 / 44 + 0.001)
    assert (rock.vp[0], rock.vs[0]) == pytest.approx(np.sqrt(np.divide(moduli, 2.65)))


@pytest.mark.parametrize("host", [WATER, mr.VOID, SHEET])
@pytest.mark.parametrize("filling", [QUARTZ, SHEET, WATER, mr.VOID])
def test_mori_tanaka_with_no_host_left_is_the_part(host, filling):
    rock = mr.mori_tanaka(host, [Part(filling, [0.2, 1], 0.3, orientation="aligned")])[1]
    np.testing.assert_allclose(rock.stiffness, filling.stiffness, atol=1e-9)
    assert rock.vp == pytest.approx(filling.vp)


def test_a_missing_pore_shape_is_missing_at_any_porosity():
    pores = Part(WATER, [0.2, 0.6, 1], np.nan)
    assert np.isnan(mr.dem(QUARTZ, [pores]).vp).all()
    assert np.isnan(mr.dem(QUARTZ, [pores], critical_porosity=0.4).vp).all()


def test_a_missing_rotation_is_no_failure_to_converge():
    turns = Rotation.from_euler("ZXZ", [[0, np.nan, 0], [0, 1, 0]])
    assert np.isnan(mr.dem(QUARTZ, [Part(WATER, 0.1, 0.1, orientation=turns)]).vp).tolist() == [True, False]


def test_an_anisotropic_critical_phase_is_continuous_at_critical_porosity():
    slurry = Material.vti(5, 4, 0.5, 0.8, 3, 2)
    rock = mr.dem(QUARTZ, [Part(WATER, [0.4, 0.4 + 1e-9, 0.7], 0.3)], 0.4, slurry)
    assert rock.bulk[1] == pytest.approx(rock.bulk[0])
    assert rock.bulk[2] == pytest.approx(1 / (0.5 / rock.bulk[0] + 0.5 / 2.25))


@pytest.mark.parametrize("model", [mr.dem, mr.mori_tanaka])
def test_a_host_that_slips_is_flagged_by_the_general_kernel_too(model):
    stack = mr.backus([Part(QUARTZ, 0.9), Part(WATER, 0.1)])
    with pytest.warns(mr.ConvergenceWarning, match="1 of 2"):
        rock = model(stack, [Part(CALCITE, [0, 0.2], 0.3, orientation="aligned")])
    np.testing.assert_allclose(rock[0].stiffness, stack.stiffness, atol=1e-9)


def test_samples_count_even_in_a_property_that_plays_no_part():
    assert mr.wood([Part(Material.isotropic(37, [40, 44], 2.65), 0.5), Part(WATER, 0.5)]).shape == (2,)
    grains = Material.isotropic(37, 44, [2.6, 2.7])
    assert mr.gassmann(Material.isotropic(10, 10, 2), grains, WATER, 0.2).shape == (2,)
    assert mr.hill_tensor(grains, (1, 1, 0.1)).shape == (2, 6, 6)


@pytest.mark.parametrize("count", [17, 100])
def test_samples_that_wait_for_more_steps_return_to_their_own_rows(count):
    random = np.random.default_rng(count)
    shear, ratio = random.uniform(5, 44, count), 10 ** random.uniform(-3, 0, count)
    porosity = np.where(random.random(count) < 0.1, np.nan, random.uniform(0, 0.3, count))

    def shear_of(rows):
        return mr.dem(Material.isotropic(37, shear[rows], 2.65), [Part(WATER, porosity[rows], ratio[rows])]).shear

    np.testing.assert_array_equal(shear_of(slice(None)), [shear_of(row) for row in range(count)])


@pytest.mark.parametrize("model", [mr.dem, mr.mori_tanaka, mr.self_consistent])
def test_the_short_formulas_for_spheres_and_fluids_agree_with_the_full_one(model):
    def moduli(shear, ratio):
        pores = [Part(Material.isotropic(2.25, shear, 1), 0.2, ratio)]
        rock = model([Part(QUARTZ, 0.8), *pores]) if model is mr.self_consistent else model(QUARTZ, pores)
        return rock.bulk[0], rock.shear[0]

    assert moduli([5], [1]) == pytest.approx(moduli([5, 5], [1, 0.1]), rel=1e-9)
    assert moduli([0], [0.1]) == pytest.approx(moduli([0, 5], [0.1, 0.1]), rel=1e-9)
