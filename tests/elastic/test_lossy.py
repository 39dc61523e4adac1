"""Materials with complex moduli: their waves, the averages of them, and every model's answer or refusal."""

import inspect
import pickle

import numpy as np
import pandas as pd
import pytest

import mudrock as mr
from mudrock import Material, Part
from mudrock.recipe.compiling.functions import describe

ROCK = Material.isotropic(30 + 3j, 20 + 1j, 2.4)
SHALE = Material.vti(45 + 4j, 30 + 4j, 9 + 2j, 15 + 1j, 12 + 1j, 2.5)
QUARTZ, WATER = Material.isotropic(37, 44, 2.65), Material.isotropic(2.25, 0, 1)
TAR = Material.isotropic(2.5 + 0.2j, 0.3j, 1)


def test_q_and_phase_velocity():
    p_modulus = 30 + 3j + 4 / 3 * (20 + 1j)
    assert (ROCK.qp, ROCK.qs, SHALE.qp, SHALE.qs) == pytest.approx((p_modulus.real / p_modulus.imag, 20, 7.5, 4.5))
    assert (ROCK.vp, TAR.vs) == pytest.approx((1 / np.sqrt(2.4 / p_modulus).real, np.sqrt(0.6)))
    assert QUARTZ.qp == WATER.qs == Material.isotropic(30 + 0j, 20, 2.4).qp == np.inf
    assert np.isnan(Material.isotropic([30 + 3j, np.nan], 20, 2.4).qp).tolist() == [False, True]


def test_oblique_waves_solve_christoffels_equation():
    sine, cosine = np.sin(np.radians(35)), np.cos(np.radians(35))
    normal = np.array([[sine, 0, 0, 0, cosine, 0], [0, 0, 0, cosine, 0, sine], [0, 0, cosine, 0, sine, 0]])
    expected = np.sort(1 / np.sqrt(2.5 / np.linalg.eigvals(normal @ SHALE.stiffness @ normal.T)).real)[::-1]
    np.testing.assert_allclose(SHALE.velocities_along(35), expected)
    np.testing.assert_allclose(SHALE.phase_velocities([[sine, 0, cosine]]), [expected])
    assert sorted([SHALE.vsv_at(35), SHALE.vsh_at(35)]) == pytest.approx(sorted(expected[1:]))


def test_without_loss_keeps_the_velocities():
    for rock in (ROCK, SHALE):
        elastic = mr.without_loss(rock)
        assert elastic.qp == np.inf
        np.testing.assert_allclose(elastic.vp_at([0, 45, 90]), rock.vp_at([0, 45, 90]))
        np.testing.assert_allclose(elastic.vsh_at([0, 90]), rock.vsh_at([0, 90]))


def test_the_loss_survives_indexing_pickling_matrices_and_tables():
    rocks = Material.isotropic([30 + 3j, 10 + 2j], 20 + 1j, 2.4)
    assert pickle.loads(pickle.dumps(rocks))[1].bulk == 10 + 2j
    np.testing.assert_allclose(rocks.to_frame()["qs"], 20)
    assert "30+3j" in repr(ROCK)
    for rock in (ROCK, SHALE):
        again = Material.from_stiffness(rock.stiffness, 2.4)
        assert again.symmetry == rock.symmetry
        np.testing.assert_allclose(again.stiffness, rock.stiffness)


def test_a_gain_of_energy_and_a_low_symmetry_are_refused():
    with pytest.raises(mr.InputError, match="conjugate"):
        Material.isotropic(30 - 3j, 20, 2.4)
    with pytest.warns(mr.ModelWarning, match="gains energy"):
        Material.vti(45 + 1j, 30 + 1j, 9, 15, 12 + 4j, 2.5)
    tilted = mr.rotated(mr.without_loss(SHALE), (0, 30, 0))
    with pytest.raises(mr.InputError, match="isotropic or VTI"):
        Material.from_stiffness(tilted.stiffness * (1 + 0.1j), 2.5)
    for average in (mr.voigt, mr.backus):
        with pytest.raises(mr.InputError, match="lossy"):
            average([Part(tilted, 0.5), Part(ROCK, 0.5)])


@pytest.mark.parametrize(("first", "second"), [(ROCK, QUARTZ), (ROCK, TAR), (SHALE, TAR), (SHALE, ROCK)])
def test_averages_and_layers_follow_their_matrix_formulas(first, second):
    def mean(function):
        return 0.7 * function(first.stiffness) + 0.3 * function(second.stiffness)

    parts, inverse = [Part(first, 0.7), Part(second, 0.3)], np.linalg.inv
    upper, lower = mean(np.asarray), inverse(mean(inverse))
    for average, expected in ((mr.voigt, upper), (mr.reuss, lower), (mr.hill, (upper + lower) / 2)):
        np.testing.assert_allclose(average(parts).stiffness, expected, atol=1e-12)
    c33, coupling = 1 / mean(lambda c: 1 / c[2, 2]), mean(lambda c: c[0, 2] / c[2, 2])
    c11 = mean(lambda c: c[0, 0] - c[0, 2] ** 2 / c[2, 2]) + coupling**2 * c33
    stack = mr.backus(parts)
    expected = c11, c33, 1 / mean(lambda c: 1 / c[3, 3]), upper[5, 5], coupling * c33
    assert (stack.c11, stack.c33, stack.c44, stack.c66, stack.c13) == pytest.approx(expected)
    log = mr.voigt([Part(first, [1] * 7 + [0] * 3), Part(second, [0] * 7 + [1] * 3)])
    np.testing.assert_allclose(mr.backus_window(log, np.arange(10), 100)[4].stiffness, stack.stiffness, atol=1e-12)


@pytest.mark.parametrize(
    "model",
    [mr.reuss, mr.hill, mr.backus, mr.wood, mr.hashin_shtrikman, lambda parts: mr.hashin_shtrikman(parts, "lower")],
)
@pytest.mark.parametrize("filling", [2.25, 0])
def test_fluids_voids_and_gaps_mix_as_they_do_without_loss(model, filling):
    share = np.array([0, 0.3, 1, np.nan])

    def mixed(factor):
        solid, fluid = Material.isotropic(37 * factor, 44 * factor, 2.65), Material.isotropic(filling * factor, 0, 1)
        return model([Part(solid, 1 - share), Part(fluid, share)]).stiffness

    np.testing.assert_allclose(mixed(1 + 2j), mixed(1) * (1 + 2j), atol=1e-11)


@pytest.mark.parametrize("dry", [Material.isotropic(10 + 1j, 8 + 1j, 2), SHALE])
def test_gassmann_is_brown_and_korringas_with_complex_compliances(dry):
    mineral, fluid = Material.isotropic(60 + 1j, 44, 2.65), Material.isotropic(2 + 0.1j, 0, 1)
    frame, grain = np.linalg.inv(dry.stiffness), np.linalg.inv(mineral.stiffness)
    excess = (frame - grain)[:3].sum(axis=0)
    expected = frame - np.outer(excess, excess) / (excess[:3].sum() + 0.2 * (1 / fluid.bulk - 1 / mineral.bulk))
    wet = mr.gassmann(dry, mineral, fluid, 0.2)
    np.testing.assert_allclose(wet.stiffness, np.linalg.inv(expected), atol=1e-10)
    np.testing.assert_allclose(mr.gassmann_dry(wet, mineral, fluid, 0.2).stiffness, dry.stiffness, atol=1e-10)


TAKE_LOSS = {"gassmann", "gassmann_dry", "replace_fluid", "modified_voigt", "dem", "self_consistent", "without_loss"}
TAKE_LOSS |= {"voigt", "reuss", "hill", "hashin_shtrikman", "wood", "backus", "backus_window", "biot", "dem_paths"}
TAKE_LOSS |= {"pore_distribution"}


def other_models():
    for home in (mr, mr.clay, mr.lab, mr.logs, mr.seismic):
        for name in set(home.__all__) - TAKE_LOSS:
            if inspect.isfunction(call := getattr(home, name)):
                parameters = inspect.signature(call).parameters.values()
                if any("Material" in str(each.annotation) or "[Part]" in str(each.annotation) for each in parameters):
                    yield call


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    "call", sorted(set(other_models()), key=lambda call: call.__name__), ids=lambda call: call.__name__
)
def test_no_other_function_returns_a_result_for_a_lossy_material(call):
    values = {"material": ROCK, "parts": [Part(ROCK, 1)], "texture": mr.Texture.random(), "numbers": [0.2]}
    special = {"spacing": [10, 12, 14], "candidates": {"soft": ROCK}, "tensors": ROCK}
    special |= {"materials": [ROCK], "euler": (0, 30, 0)}
    arguments = {
        name: special.get(name, values.get(each.kind, 0.2))
        for name, each in describe(call).arguments.items()
        if each.required or each.kind == "material"
    }
    with pytest.raises(mr.InputError, match="lossy"):
        call(**arguments)


@pytest.mark.parametrize(
    "ask", [lambda m: m.young_at(0), lambda m: m.polarizations([0, 0, 1]), lambda m: m.p_anisotropy]
)
def test_what_is_defined_only_without_loss_is_refused(ask):
    with pytest.raises(mr.InputError, match="without_loss"):
        ask(SHALE)


def test_a_table_of_complex_numbers_is_not_written(tmp_path):
    with pytest.raises(mr.InputError, match="bulk is complex"):
        mr.write_table(pd.DataFrame({"bulk": [ROCK.bulk]}), tmp_path / "rock.las")


def test_a_recipe_does_not_write_a_complex_modulus(tmp_path):
    (tmp_path / "lossy.toml").write_text(
        'format = 3\n[materials.rock]\nmodel = "biot"\ndry = { bulk = 8, shear = 7, density = 2 }\nmineral = "quartz"\n'
        'fluid = { model = "brine", temperature = 20, pressure = 1 }\n'
        "porosity = 0.2\nfrequency = 1e4\npermeability = 100\n"
    )
    with pytest.raises(mr.InputError, match="without_loss"):
        mr.Recipe.load(tmp_path / "lossy.toml").run(pd.DataFrame({"plug": ["a"]}))
