"""DEM and the self-consistent scheme with complex moduli, against the equations integrated and iterated plainly."""

import numpy as np
import pytest
from reference import plain
from scipy.integrate import solve_ivp

import mudrock as mr
from mudrock import Material, Part

HOST = Material.isotropic(30 + 3j, 20 + 1j, 2.4)
SHALE = Material.vti(45 + 4j, 30 + 4j, 9 + 2j, 15 + 1j, 12 + 1j, 2.5)
QUARTZ = Material.isotropic(37, 44, 2.65)
WATER = Material.isotropic(2.25, 0, 1)
TAR = Material.isotropic(2.5 + 0.2j, 0.3j, 1)  # a viscous fluid, whose shear modulus is iωη


def members(parts):
    rules = [plain.sphere_rule((1, 1, float(part.aspect_ratio)), step=0.25, around=5) for part in parts]
    return [(part.fraction, part.material.stiffness, rule) for part, rule in zip(parts, rules, strict=True)]


def integrated(rate, start, fraction):
    return solve_ivp(rate, (0, -np.log1p(-fraction)), start + 0j, "DOP853", rtol=1e-10, atol=1e-12).y[:, -1]


def isotropic_scattering(moduli, parts):
    owns = [np.array([part.material.bulk, part.material.shear]) for part in parts]
    return sum(
        part.fraction
        * (own - moduli)
        * plain.concentration(*moduli, *own, *plain.shape_factors(float(part.aspect_ratio)))
        for part, own in zip(parts, owns, strict=True)
    )


@pytest.mark.parametrize(
    ("host", "parts"),
    [
        (HOST, [Part(mr.VOID, 0.3, 0.1)]),
        (QUARTZ, [Part(TAR, 0.05, 0.01), Part(WATER, 0.2), Part(HOST, 0.1, 5)]),
        (TAR, [Part(QUARTZ, 0.5, 0.5)]),
    ],
)
def test_isotropic_dem_matches_a_plain_integration(host, parts):
    total = sum(part.fraction for part in parts)
    expected = integrated(lambda _, c: isotropic_scattering(c, parts) / total, np.array([host.bulk, host.shear]), total)
    rock = mr.dem(host, parts)
    np.testing.assert_allclose([rock.bulk, rock.shear], expected, rtol=1e-6)


@pytest.mark.parametrize(
    ("host", "pores"),
    [
        (SHALE, [(WATER, 0.2, 0.1)]),
        (QUARTZ, [(TAR, 0.03, 0.02), (mr.VOID, 0.15, 1), (SHALE, 0.1, 3)]),
        (TAR, [(SHALE, 0.4, 0.3)]),
    ],
)
def test_vti_dem_matches_a_plain_integration(host, pores):
    parts = [Part(*each, orientation="aligned") for each in pores]
    total, listed = sum(part.fraction for part in parts), members(parts)
    start = (host.stiffness * plain.MANDEL).ravel()
    expected = integrated(lambda _, c: plain.response(c.reshape(6, 6), listed)[0].ravel() / total, start, total)
    np.testing.assert_allclose(
        mr.dem(host, parts).stiffness * plain.MANDEL, expected.reshape(6, 6), rtol=1e-6, atol=1e-9
    )


@pytest.mark.parametrize("orientation", ["random", "aligned"])
@pytest.mark.parametrize("scheme", ["dem", "self_consistent"])
def test_one_q_in_every_part_is_the_q_of_the_rock(orientation, scheme):
    """The models are homogeneous in the moduli. The porosities run past the loss of rigidity, and one is missing."""
    porosity = np.array([0, 0.05, 0.2, 0.5, 0.7, 0.95, 1, np.nan])

    def rock(factor):
        solid = Material.isotropic(37 * factor, 44 * factor, 2.65)
        pores = Part(Material.isotropic(2.25 * factor, 0, 1), porosity, 0.02, orientation=orientation)
        return mr.dem(solid, [pores]) if scheme == "dem" else mr.self_consistent([Part(solid, 1 - porosity), pores])

    np.testing.assert_allclose(rock(1 + 0.4j).stiffness, rock(1).stiffness * (1 + 0.4j), rtol=1e-5, atol=1e-5)


@pytest.mark.parametrize("share", [0.1, 0.5, 0.8])
def test_nothing_scatters_in_the_self_consistent_medium(share):
    parts = [Part(HOST, 1 - share), Part(TAR, share, 0.1)]
    rock = mr.self_consistent(parts)
    moduli = np.array([rock.bulk, rock.shear])
    assert np.abs(isotropic_scattering(moduli, parts) / moduli).max() < 1e-8
    assert min(rock.qp, rock.qs) > 0

    parts = [Part(SHALE, 1 - share, 0.3, orientation="aligned"), Part(TAR, share, 0.1, orientation="aligned")]
    rock = mr.self_consistent(parts)
    assert np.abs(plain.response(rock.stiffness * plain.MANDEL, members(parts))[0]).max() < 1e-7 * abs(rock.c33)
    assert np.linalg.eigvalsh(rock.stiffness.imag).min() > 0


def test_a_dilute_suspension_has_einsteins_viscosity():
    water = Material.isotropic(2.25, 1e-9j, 1)
    for rock in (mr.dem(water, [Part(QUARTZ, 1e-3)]), mr.self_consistent([Part(water, 0.999), Part(QUARTZ, 1e-3)])):
        assert (rock.shear / 1e-9j - 1) / 1e-3 == pytest.approx(2.5, rel=0.01)


def test_dem_takes_a_critical_porosity_and_a_fluid_host():
    lossy = mr.dem(HOST, [Part(WATER, [0.2, 0.4, 0.6], 0.2)], critical_porosity=0.4)
    np.testing.assert_allclose(lossy.bulk[1:], [1 / ((1 - x) / (30 + 3j) + x / 2.25) for x in (0.4, 0.6)])
    for orientation in ("random", "aligned"):
        slurry = mr.dem(WATER, [Part(HOST, 0.3, 0.2, orientation=orientation)])
        assert (slurry.bulk, slurry.shear) == pytest.approx((1 / (0.7 / 2.25 + 0.3 / (30 + 3j)), 0))


@pytest.mark.parametrize("pores", [Part(WATER, 0.1, 0.1), Part(WATER, 0.1, axes=(1, 2, 3), orientation="aligned")])
def test_other_symmetries_are_refused(pores):
    with pytest.raises(mr.InputError, match="lossy"):
        mr.dem(SHALE, [pores])
    with pytest.raises(mr.InputError, match="lossy"):
        mr.self_consistent([Part(SHALE, 0.9, orientation="aligned"), pores])
