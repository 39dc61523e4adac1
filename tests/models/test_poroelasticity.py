"""Biot's and Skempton's tensors and horizontal stress, against closed forms and Hooke's law."""

import numpy as np
import pytest

import mudrock as mr

QUARTZ, BRINE = mr.Material.isotropic(37, 44, 2.65), mr.Material.isotropic(2.5, 0, 1.03)
SAND, SHALE = mr.Material.isotropic(12, 10, 2.1), mr.Material.vti(24, 14, 5, 8, 6, 2.2)
VOIGT = ([0, 1, 2, 1, 0, 0], [0, 1, 2, 2, 2, 1])


def test_isotropic_tensors_are_the_usual_coefficients():
    pores = 1 / 12 - 1 / 37
    assert mr.biot_tensor(SAND, QUARTZ) == pytest.approx((1 - 12 / 37) * np.eye(3))
    expected = pores / (pores + 0.2 * (1 / 2.5 - 1 / 37))
    assert mr.skempton_tensor(SAND, QUARTZ, BRINE, 0.2) == pytest.approx(expected * np.eye(3))
    assert not mr.skempton_tensor(SAND, QUARTZ, mr.VOID, 0.2).any()
    with pytest.raises(mr.InputError, match="stiffer than its mineral"):
        mr.biot_tensor(QUARTZ, SAND)


def test_the_two_tensors_give_the_strain_of_the_undrained_rock():
    dry, load = mr.linear_slip(SHALE, 0.02, 0.03, dip=50, azimuth=20), np.array([5, 9, 20, 1, -2, 3.0])
    pore = mr.skempton_tensor(dry, QUARTZ, BRINE, 0.15)[VOIGT] @ (load * [1, 1, 1, 2, 2, 2]) / 3
    strain = np.linalg.solve(dry.stiffness, load - mr.biot_tensor(dry, QUARTZ)[VOIGT] * pore)
    assert mr.gassmann(dry, QUARTZ, BRINE, 0.15).stiffness @ strain == pytest.approx(load)


def test_an_isotropic_layer_has_eatons_stress():
    found = mr.least_horizontal_stress(SAND, 60, 25)
    assert found.stress == pytest.approx(25 + SAND.poisson / (1 - SAND.poisson) * 35)
    assert (found.p90 - found.stress, found.stress - found.p10) == pytest.approx([1.2816 * 0.2 * 35] * 2, rel=1e-4)


@pytest.mark.parametrize("strains", [(2e-4, 7e-4), (7e-4, 2e-4), (-3e-4, 0)])
def test_a_vti_layer_obeys_hookes_law(strains):
    stiffness, pore = 1e3 * SHALE.stiffness[:3, :3], 25 * np.diag(mr.biot_tensor(SHALE, QUARTZ))
    vertical = (60 - pore[2] - stiffness[2, :2] @ strains) / stiffness[2, 2]
    stresses = stiffness @ [*strains, vertical] + pore
    found = mr.least_horizontal_stress(SHALE, 60, 25, mineral=QUARTZ, strain=strains[0], cross_strain=strains[1])
    assert found.stress == pytest.approx(stresses[:2].min())


def test_static_moduli_follow_lacys_relation_in_its_own_units_and_never_exceed_the_dynamic():
    dynamic = SHALE.young_at(0) / 6.895
    static = mr.static_moduli(SHALE)
    assert static.young_at(0) / 6.895 == pytest.approx(0.0428 * dynamic**2 + 0.2334 * dynamic, rel=1e-4)
    assert static.thomsen == pytest.approx(SHALE.thomsen)
    assert mr.static_moduli(QUARTZ, 0.5, 0.1).stiffness == pytest.approx(QUARTZ.stiffness)
