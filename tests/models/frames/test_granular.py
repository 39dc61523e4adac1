"""Values marked "peer" were computed with rockphypy 0.0.2."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mudrock as mr
from mudrock import Material, Part

QUARTZ, CALCITE = Material.isotropic(37, 44, 2.65), Material.isotropic(76.8, 32, 2.71)


def moduli(material):
    return np.array([material.bulk, material.shear])


@pytest.mark.parametrize(
    ("rock", "peer"),
    [
        (mr.hertz_mindlin(QUARTZ, 20), (1.9500095, 2.8574009)),
        (mr.hertz_mindlin(QUARTZ, 20, slip=0.7), (1.9500095, 1.6762243)),
        (mr.soft_sand(QUARTZ, 0.25, 20), (4.6864382, 5.5220097)),
        (mr.stiff_sand(QUARTZ, 0.25, 20), (11.6046633, 12.5159490)),
        (mr.contact_cement(QUARTZ, CALCITE, 0.35), (6.1520815, 8.1504596)),
        (mr.contact_cement(QUARTZ, CALCITE, 0.35, scheme="contact"), (11.8717274, 15.4203193)),
        (mr.constant_cement(QUARTZ, CALCITE, 0.2, 0.03), (11.2317713, 12.8710473)),
    ],
)
def test_agrees_with_an_independent_implementation(rock, peer):
    assert moduli(rock) == pytest.approx(peer, rel=1e-7)


def test_a_frictionless_pack_has_poisson_ratio_one_quarter_and_stiffens_as_the_cube_root():
    pack = mr.hertz_mindlin(QUARTZ, [5, 40], slip=1)
    assert pack.poisson == pytest.approx(0.25)
    assert pack.bulk[1] == pytest.approx(2 * pack.bulk[0])


@pytest.mark.parametrize("model", [mr.soft_sand, mr.stiff_sand])
@pytest.mark.parametrize("pressure", [0, 20])
def test_sand_runs_from_the_mineral_through_the_pack_to_nothing(model, pressure):
    sand, pack = model(QUARTZ, [0, 0.4, 0.7, 1], pressure), mr.hertz_mindlin(QUARTZ, pressure)
    loose = mr.hashin_shtrikman([Part(pack, 0.5), Part(mr.VOID, 0.5)])
    expected = np.transpose([(37, 44), moduli(pack), moduli(loose), (0, 0)])
    assert moduli(sand) == pytest.approx(expected, abs=1e-12)
    assert sand.density == pytest.approx([2.65, 1.59, 0.795, 0])


@given(st.floats(0, 1), st.floats(0, 100), st.floats(0, 1))
def test_soft_sand_is_below_stiff_sand_and_that_below_the_upper_bound(porosity, pressure, slip):
    sands = [model(QUARTZ, porosity, pressure, slip=slip) for model in (mr.soft_sand, mr.stiff_sand)]
    bound = mr.hashin_shtrikman([Part(QUARTZ, 1 - porosity), Part(mr.VOID, porosity)])
    assert (np.diff([moduli(rock) for rock in (*sands, bound)], axis=0) > -1e-10).all()


def test_constant_cement_joins_the_mineral_to_the_contact_cement_line():
    rock, line = (
        mr.constant_cement(QUARTZ, CALCITE, [0, 0.37, 0.39], 0.03),
        mr.contact_cement(QUARTZ, CALCITE, [0.37, 0.39]),
    )
    assert rock.shear == pytest.approx([44, *line.shear])
    assert rock.density == pytest.approx([2.65, 1.59 + 0.03 * 2.71, 1.59 + 0.01 * 2.71])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mr.hertz_mindlin(QUARTZ, [10, -2]), "pressure is -2 at index 1.*confining less pore"),
        (lambda: mr.soft_sand(QUARTZ, 0.2, -1), "cannot be negative"),
        (lambda: mr.stiff_sand(QUARTZ, 0.2, 2e7), "in Pa"),
        (lambda: mr.soft_sand(QUARTZ, 0.2, 10, critical_porosity=0), "above 0"),
        (lambda: mr.soft_sand(mr.mineral("water"), 0.2, 10), "must be a solid"),
        (lambda: mr.soft_sand(mr.crystal("quartz"), 0.2, 10), "anisotropic"),
        (lambda: mr.contact_cement(QUARTZ, CALCITE, 0.45), "more porous than critical"),
        (lambda: mr.constant_cement(QUARTZ, CALCITE, 0.2, 0.5), "less than critical"),
        (lambda: mr.greenberg_castagna(3000, 0.2), "m/s"),
    ],
)
def test_impossible_arguments_are_refused(call, message):
    with pytest.raises(mr.InputError, match=message):
        call()


def test_contact_theories_give_no_result_beyond_the_voigt_bound():
    jelly = Material.isotropic(0.05, 0.01, 1)
    with pytest.warns(mr.ConvergenceWarning, match="pressure is too high"):
        assert np.isnan(mr.hertz_mindlin(jelly, 100).bulk)
    with pytest.warns(mr.ConvergenceWarning, match="outside the bounds"):
        assert np.isnan(mr.contact_cement(QUARTZ, jelly, 0.1).bulk)


def test_greenberg_castagna_averages_its_lines():
    sand, shale = 0.80416 * 3 - 0.85588, 0.76969 * 3 - 0.86735
    mixed = ((sand + shale) / 2 + 2 / (1 / sand + 1 / shale)) / 2
    assert mr.greenberg_castagna(3, [0, 0.5, 1]) == pytest.approx([sand, mixed, shale])
    assert mr.greenberg_castagna(5, 0, calcite=1) == pytest.approx(2.67636)
    with pytest.warns(mr.ConvergenceWarning, match="1 of 2"):
        assert np.isnan(mr.greenberg_castagna([1, 3], 0.5)).tolist() == [True, False]


@pytest.mark.parametrize(
    ("connected", "expected"), [(True, (5.386475381641, 5.580239288764)), (False, (4.437777606203, 4.372106727459))]
)
def test_patchy_cement_matches_rockphypy_and_ends_at_soft_sand(connected, expected):
    quartz = mr.Material.isotropic(37, 44, 2.65)
    rock = mr.patchy_cement(quartz, quartz, 0.3, 15, [0.3, 0], connected=connected, slip=0.5)
    assert (rock.bulk[0], rock.shear[0]) == pytest.approx(expected, rel=1e-6)  # rockphypy 0.0.2, GM.pcm
    assert rock[1].stiffness == pytest.approx(mr.soft_sand(quartz, 0.3, 15, slip=0.5).stiffness)
