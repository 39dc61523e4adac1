import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mudrock as mr
from mudrock.recipe.language.attributes import PROPERTIES, VELOCITIES

C11, C33, C44, C66, C13 = 40.0, 26.0, 7.0, 12.0, 11.0
SHALE = mr.Material.vti(C11, C33, C44, C66, C13, 2.4)
ANGLES = st.floats(0, 180)


def test_stiffnesses_by_name_are_those_of_the_matrix():
    rock = mr.rotated(mr.crystal("albite"), ([10, 20], 30, 40))
    for i, j in zip(*np.triu_indices(6), strict=True):
        assert getattr(rock, f"c{i + 1}{j + 1}") == pytest.approx(rock.stiffness[:, i, j])
    assert mr.Material.isotropic(10, 3, [2, 2.5]).c12.tolist() == pytest.approx([8, 8])


def test_seismic_quantities():
    rock = mr.Material.from_thomsen(vp=3, vs=1.5, epsilon=0.22, gamma=0.3, delta=0.1, density=2.4)
    assert (rock.epsilon, rock.gamma, rock.delta, rock.eta) == pytest.approx((0.22, 0.3, 0.1, 0.1))
    assert (rock.p_impedance, rock.s_impedance, rock.vp_vs) == pytest.approx((7.2, 3.6, 2))
    assert mr.mineral("water").vp_vs == np.inf


def test_the_moveout_velocity_is_that_of_a_ray_near_the_vertical():
    across, _, down = SHALE.group_velocities([1e-3, 0, 1]).reshape(3, 3)[0]
    assert SHALE.nmo_velocity**2 == pytest.approx((across / down) ** 2 / (1 / down**2 - 1 / SHALE.vp**2), rel=1e-4)


def test_engineering_constants_of_a_shale():
    c12 = C11 - 2 * C66
    determinant = C33 * (C11 + c12) - 2 * C13**2
    plane = C11 * C33 - C13**2
    assert SHALE.young_at([0, 90]) == pytest.approx([determinant / (C11 + c12), (C11 - c12) * determinant / plane])
    ratios = SHALE.poisson_at([0, 90, 90], lateral=[0, 0, 90])
    assert ratios == pytest.approx([C13 / (C11 + c12), C13 * (C11 - c12) / plane, (c12 * C33 - C13**2) / plane])


@given(ANGLES, ANGLES, ANGLES)
def test_an_isotropic_material_has_the_same_constants_in_every_direction(inclination, azimuth, lateral):
    rock = mr.Material.isotropic(40, 30, 2.65)
    assert (rock.young_at(inclination, azimuth), rock.poisson_at(inclination, azimuth, lateral)) == pytest.approx(
        (72, 0.2)
    )


@given(ANGLES, ANGLES)
def test_youngs_modulus_turns_with_the_material(inclination, azimuth):
    assert mr.rotated(SHALE, [azimuth + 90, inclination, 0]).young_at(inclination, azimuth) == pytest.approx(
        SHALE.young_at(0)
    )


def test_a_fluid_carries_no_uniaxial_load_and_a_gap_stays_a_gap():
    rocks = mr.Material.isotropic([2.25, np.nan], [0, 3], 1)
    np.testing.assert_equal([rocks.young_at(30), rocks.poisson_at(30)], [[0, np.nan], [np.nan, np.nan]])


def test_a_recipe_and_python_ask_the_same_of_a_rock(tmp_path):
    asked = [*PROPERTIES, *(f"{name}(30)" for name in VELOCITIES)]
    assert {"eta", "c13", "vsv_at(30)", "young_at(30)", "p_impedance"} <= set(asked)
    (tmp_path / "all.toml").write_text(
        f"format = 1\n[materials]\nrock = {{ c11 = {C11}, c33 = {C33}, c44 = {C44}, c66 = {C66}, c13 = {C13}, "
        "density = 2.4 }\n[outputs]\n" + "".join(f'q{index} = "rock.{each}"\n' for index, each in enumerate(asked))
    )
    row = mr.Recipe.load(tmp_path / "all.toml").run(pd.DataFrame({"plug": ["a"]})).loc[0]
    for index, each in enumerate(asked):
        expected = np.nan if each in ("qp", "qs") else eval(f"SHALE.{each}")  # A table holds no infinity.
        assert row[f"q{index}"] == pytest.approx(expected, nan_ok=True), each
