import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mudrock as mr
from mudrock import Material
from mudrock.clay.illitization import illitized_shale, remaining_interlayer
from mudrock.clay.pressure import confined_water_pressure, overpressure

WATER = Material.isotropic(2.5, 0, 0.985)
share = st.floats(0, 1)


@pytest.mark.parametrize(
    ("porosity", "start", "end", "drained", "vertical", "horizontal", "ratio", "density", "rounding"),
    [
        (0.2, 2, 1, 1, (5.8, 6.0), (4.3, 3.9), (-2.9, -3.8), 4.7, (0.05, 0.05)),
        (0.1, 3, 2, 0, (-14.2, -14.7), (-11.0, -10.1), (10, 15), -0.3, (0.05, 0.5)),
        (0.1, 3, 1, 0, (-23, -24), (-18, -17), (12, 18), -0.6, (0.5, 0.5)),
    ],
)
def test_changes_in_per_cent_meet_a_separate_computation_to_its_last_digit(
    porosity, start, end, drained, vertical, horizontal, ratio, density, rounding
):
    options = {"water": WATER, "compaction": [3, 5], "sharpening": 0, "conserve_mass": False}
    rock = illitized_shale(porosity, start, [[start], [end]], drained, **options).material

    def change(values):
        return 100 * (values[1] / values[0] - 1)

    assert change(rock.vp) == pytest.approx(vertical, abs=rounding[0])
    assert change(rock.velocities_along(90)[..., 0]) == pytest.approx(horizontal, abs=rounding[0])
    assert change(rock.vp / rock.vs) == pytest.approx(ratio, abs=rounding[1])
    assert change(rock.density) == pytest.approx(density, abs=0.05)


@given(st.floats(0, 0.6), st.floats(0, 9), share, share, st.floats(0, 0.8), st.booleans())
def test_solid_and_water_mass_are_conserved(porosity, start, progress, drained, silt, conserve):
    interlayer = remaining_interlayer(start, progress, drained)
    shale = illitized_shale(porosity, start, interlayer, drained, water=WATER, silt=silt, conserve_mass=conserve)
    bound = (1 - porosity) * (1 - silt) * start / (10 + start)
    solid = 1 - porosity - bound
    solid_mass = 2.8 * solid + (2.65 - 2.8) * silt * (1 - porosity)
    water_mass = 0.985 * porosity + 1.1 * bound
    assert (1 - shale.free_porosity - shale.crack_porosity - shale.bound_porosity) * shale.volume == pytest.approx(
        solid
    )
    assert shale.material.density * shale.volume + shale.expelled == pytest.approx(solid_mass + water_mass)
    held = (
        0.985 * shale.free_porosity + 1.1 * shale.bound_porosity + (1.1 if conserve else 0.985) * shale.crack_porosity
    )
    assert held * shale.volume + shale.expelled == pytest.approx(water_mass)
    assert shale.bound_porosity * shale.volume == pytest.approx((1 - progress) * bound, abs=1e-12)
    assert shale.crack_porosity * shale.volume == pytest.approx(progress * (1 - drained) * bound, abs=1e-12)
    assert np.isfinite(shale.material.vs)


def test_a_sealed_shale_keeps_its_volume_and_density():
    shale = illitized_shale(0.1, 3, [3, 2, 0], 0)
    assert shale.volume == pytest.approx(1)
    assert shale.expelled == pytest.approx(0)
    assert np.ptp(shale.material.density) < 1e-12
    assert shale.progress[[0, 2]] == pytest.approx([0, 1])


def test_a_drained_shale_is_one_that_began_with_less_water_and_a_sharper_texture():
    drained = illitized_shale(0.2, 2, 1, 1, compaction=4)
    young = illitized_shale(0.2, 1, 1, 0, compaction=4 * 12 / 11)
    assert drained.material.stiffness == pytest.approx(young.material.stiffness)
    assert (drained.volume, drained.bound_porosity) == pytest.approx((11 / 12, 0.8 / 11))


def test_drainage_stiffens_and_silt_makes_the_shale_less_anisotropic():
    assert (np.diff(illitized_shale(0.1, 3, 2, np.linspace(0, 1, 6)).material.vp) > 0).all()
    assert (np.diff(illitized_shale(0.1, 3, 2, 1, silt=[0, 0.3, 0.6]).material.thomsen.gamma) < 0).all()


@pytest.mark.parametrize("argument", range(4))
def test_a_missing_value_spoils_only_its_sample(argument):
    values = [0.1, 3, 2, 0.5]
    alone = illitized_shale(*values).material.vp
    values[argument] = [np.nan, values[argument]]
    assert illitized_shale(*values).material.vp == pytest.approx([np.nan, alone], nan_ok=True)
    values[argument] = []
    assert illitized_shale(*values).progress.shape == (0,)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((10, 3, 2, 0), "per cent"),
        ((0.1, 2, 3, 0), "interlayer is 3, but it cannot exceed initial_interlayer"),
        ((0.1, 3, -1, 0), "negative"),
        ((0.1, 3, 2, 50), "drained is 50"),
        ((1, 3, 2, 0), "some clay"),
    ],
)
def test_impossible_shales_are_refused(arguments, message):
    with pytest.raises(mr.InputError, match=message):
        illitized_shale(*arguments)


def test_a_basal_spacing_given_as_the_interlayer_is_doubted():
    with pytest.warns(mr.ModelWarning, match="basal spacing"):
        illitized_shale(0.1, 15, 12, 0)


def test_equation_5_as_printed():
    assert confined_water_pressure(WATER) == pytest.approx(-2500 * (0.985 / 1.1 - 1))


def test_overpressure_squeezes_the_excess_volume_into_water_and_pores():
    pressure = overpressure(WATER, 0.1, 0.01, pore_compressibility=0.7) / 1000
    assert 0.11 * pressure / 2.5 + 0.11 * 0.7 * pressure == pytest.approx(0.01 * 1.1 / 0.985 - 0.01)


def test_overpressure_starts_at_zero_and_stops_at_the_fracture_limit():
    pressures = overpressure(WATER, [0, 0.1, 0.1, np.nan], [0, 0, 0.2, 0.2], fracture_limit=12)
    assert pressures == pytest.approx([0, 0, 12, np.nan], nan_ok=True)


@given(st.floats(0.02, 0.5), share, share, st.floats(0, 0.8), st.floats(0, 60))
def test_a_rock_at_the_fracture_limit_leaks_just_enough_to_stay_there(porosity, progress, drained, silt, limit):
    arguments = porosity, 3, remaining_interlayer(3, progress, drained), drained
    sealed = illitized_shale(*arguments, water=WATER, silt=silt)
    leaky = illitized_shale(*arguments, water=WATER, silt=silt, fracture_limit=limit)
    before, after = (
        overpressure(WATER, s.free_porosity, s.crack_porosity, fracture_limit=1e4) for s in (sealed, leaky)
    )
    assert after == pytest.approx(min(before, limit), abs=1e-6)
    assert leaky.progress == pytest.approx(sealed.progress)
    if before > limit + 0.01:
        assert leaky.expelled > sealed.expelled
        assert leaky.material.vp > sealed.material.vp


def test_a_texture_takes_the_place_of_the_compaction_factor():
    held = illitized_shale(0.1, 3, 2, 1, compaction=7, sharpening=0).material
    given = illitized_shale(0.1, 3, 2, 1, texture=mr.Texture.compaction(7)).material
    assert given.stiffness == pytest.approx(held.stiffness)
    assert illitized_shale(0.1, 3, 2, 1, texture=mr.Texture.random()).material.thomsen.gamma == pytest.approx(
        0, abs=1e-9
    )


def test_illitization_can_start_from_the_shale_model():
    first = mr.clay.shale(0.1 + 0.9 * 0.7 * 3 / 13, 0.7, effective_pressure=20)
    shale = illitized_shale(0.1, 3, [3, 2, 2, np.nan], [0, 0, 1, 1], silt=0.3, initial_rock=first)
    same, sealed, drained, missing = (shale.material[index] for index in range(4))
    assert same.stiffness == pytest.approx(first.stiffness)
    assert sealed.vp < first.vp < drained.vp
    assert (shale.material.density * shale.volume + shale.expelled)[:3] == pytest.approx(first.density)
    assert np.isnan(missing.vp)


@given(share, share)
def test_starting_from_its_own_rock_changes_nothing(progress, drained):
    arguments = 0.15, 3, remaining_interlayer(3, progress, drained), drained
    own, first = illitized_shale(*arguments).material, illitized_shale(0.15, 3, 3, 0).material
    rock = illitized_shale(*arguments, initial_rock=first).material
    assert rock.stiffness == pytest.approx(own.stiffness, abs=1e-8)
    assert rock.density == pytest.approx(own.density)


def test_the_mudstone_matrix_is_the_shale_recipes_rock_before_and_after_a_drained_reaction():
    water = mr.brine(80, 30)
    rock = mr.clay.illitized_shale(0.1, 3, [3, 0], 1, matrix="mudstone", pore_aspect_ratio=1).material
    kinds = {"smectite": [0.6, 0], "illite": [0.4, 1]}
    expected = mr.clay.mudstone([0.1 + 0.9 * 3 / 13, 0.1], 1, **kinds, effective_pressure=30, water=water)
    assert rock.stiffness == pytest.approx(expected.stiffness, rel=1e-5, abs=1e-6)
