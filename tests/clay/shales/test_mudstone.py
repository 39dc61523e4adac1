"""The shale that knows its kinds of clay. Its errors on data that were left out are in benchmarks/shales.py."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mudrock as mr
from mudrock.elastic.algebra.tensor import vti_kelvin, vti_root
from mudrock.elastic.material import vti_constants
from mudrock.papers.jensen_tables import ISOPRESSURE, end_member

KINDS = ("smectite", "kaolinite", "illite", "chlorite")
share = st.floats(0, 1)


@pytest.mark.parametrize("name", KINDS[:2])
def test_it_meets_the_wet_clays_that_it_was_fitted_to(name):
    porosity, measured = end_member(ISOPRESSURE, "wet", name)
    rock = mr.clay.mudstone(porosity, 1, **{name: 1})
    rows = slice(-1 if name == "kaolinite" else None)
    assert rock.vp[rows] == pytest.approx(measured.vp[rows], rel=0.08)
    assert rock.vs == pytest.approx(measured.vs, rel=0.15)
    assert mr.clay.tied_shale(rock, porosity, 1, vp=measured.vp, vs=measured.vs).epsilon.max() < 0.15


@pytest.mark.xfail(strict=True, reason="A known miss: its measured bulk modulus lies below the Reuss bound.")
def test_it_meets_the_vp_of_the_loosest_wet_kaolinite():
    porosity, measured = end_member(ISOPRESSURE, "wet", "kaolinite")
    assert mr.clay.mudstone(porosity[-1], 1, kaolinite=1).vp == pytest.approx(measured.vp[-1], rel=0.08)


def test_a_dry_clay_without_pores_is_as_stiff_as_illite_whatever_its_kind():
    same = {"water_saturation": 0, "effective_pressure": 30, "texture": mr.Texture.compaction(3)}
    rock = mr.clay.mudstone(0, 1, smectite=[1, 0, 0], kaolinite=[0, 1, 0], illite=[0, 0, 1], **same)
    assert rock.stiffness == pytest.approx(np.array([rock.stiffness[2]] * 3))


@pytest.mark.parametrize("smectite", [0.2, 0.5, 0.8])
def test_its_mixtures_agree_with_jensens_clusters_and_with_moyanos_model(smectite):
    (loose, first), (dense, second) = (end_member(ISOPRESSURE, "wet", name) for name in KINDS[:2])
    clusters = mr.clay.mix_pair(first, loose, second, dense, smectite)
    rock = mr.clay.mudstone(clusters.porosity, 1, smectite=smectite, kaolinite=1 - smectite)
    assert rock.vp == pytest.approx(clusters.material.vp, rel=0.1)
    assert rock.vs == pytest.approx(clusters.material.vs, rel=0.1)
    moyano = mr.Recipe.load("clay-water").run(pd.DataFrame({"porosity": clusters.porosity, "smectite": smectite}))
    assert rock.vp == pytest.approx(moyano["vp_model"].to_numpy(), rel=0.1)


@given(st.floats(0.01, 0.6), share)
def test_the_closed_square_root_of_its_stiffness_squares_to_it(porosity, clay):
    constants = vti_constants(mr.clay.mudstone(porosity, clay))
    root = vti_kelvin(*vti_root(*constants))
    assert root @ root == pytest.approx(vti_kelvin(*constants))
    assert np.linalg.eigvalsh(root).min() > 0


def test_pure_wet_illite_is_the_plain_shale():
    shared = {"lens_shape": 0.2, "leaf_compliance": 0.1, "mud_compliance": 3, "crack_compliance": 0.5}
    shared |= {"grain_compliance": 0.3, "normal_ratio": 0.3, "crack_ratio": 0.5}
    rock = mr.clay.mudstone([0.05, 0.3], 0.6, illite=1, ellipticity=0, **shared)
    assert rock.stiffness == pytest.approx(mr.clay.shale([0.05, 0.3], 0.6, **shared).stiffness, rel=1e-6)


@given(st.floats(0, 0.75), share, st.floats(0, 0.5), share, st.lists(share, min_size=4, max_size=4))
def test_it_is_stable_and_no_stiffer_than_its_stiffest_mineral(porosity, clay, kerogen, wet, shares):
    kinds = dict(zip(KINDS, np.array(shares) / max(sum(shares), 1), strict=True))
    rock = mr.clay.mudstone(porosity, clay, kerogen=kerogen, water_saturation=wet, **kinds)
    assert np.linalg.eigvalsh(rock.stiffness).min() > 0
    assert rock.c33 < mr.crystal("chlorite").c33


@given(st.floats(0, 0.9), st.lists(st.floats(0, 0.25) | st.just(np.nan), min_size=4, max_size=4), st.floats(0, 400))
def test_the_kinds_add_up_to_one(porosity, shares, temperature):
    kinds = mr.clay.clay_kinds(porosity, **dict(zip(KINDS, shares, strict=True)), temperature=temperature)
    assert sum(kinds[:4]) == pytest.approx(1)
    assert min(kinds) >= 0


def test_given_shares_are_kept_and_a_whole_analysis_is_scaled():
    assert mr.clay.clay_kinds(0.3, kaolinite=0.7)[1::3] == pytest.approx((0.7, 0.3))
    assert mr.clay.clay_kinds(0.3, kaolinite=0.1, illite=0.3, chlorite=0.1) == pytest.approx((0, 0.2, 0.6, 0.2, 0))
    # Where there is no clay to analyse, the zeros do not make it smectite.
    assert mr.clay.clay_kinds(0.3, kaolinite=0, illite=0, chlorite=0) == pytest.approx(mr.clay.clay_kinds(0.3))
    with pytest.raises(mr.InputError, match="cannot exceed 1"):
        mr.clay.clay_kinds(0.3, smectite=0.8, illite=0.5)


def test_smectite_is_lost_to_heat_and_a_tight_rock_has_been_hot():
    progress = mr.clay.burial_progress(3000, 30, 50, surface_temperature=5)
    assert mr.clay.clay_kinds(0.4, temperature=95).smectite == pytest.approx(0.4 * (1 - progress), rel=1e-3)
    assert mr.clay.clay_kinds(0.03, temperature=20).smectite < 0.01


def test_the_inferred_composition_lies_within_its_errors_on_synthetic_rocks():
    random = np.random.default_rng(0)
    porosity, clay = random.uniform(0.03, 0.35, 300), random.uniform(0.25, 0.75, 300)
    rock = mr.clay.mudstone(porosity, clay)
    found = mr.clay.inferred_composition(density=rock.density, vp=rock.vp, vs=rock.vs)
    assert np.mean(np.abs(found.porosity - porosity) < 1.3 * found.porosity_error) > 0.8
    assert np.abs(found.clay - clay).mean() < 0.7 * np.abs(0.5 - clay).mean()


def test_what_is_given_is_not_inferred_and_nothing_gives_no_result():
    found = mr.clay.inferred_composition(porosity=0.2, clay=[0.9, np.nan, np.nan], vp=[3, 3, np.nan])
    assert (found.porosity.tolist(), found.clay[0], found.clay_error[0]) == ([0.2] * 3, 0.9, 0)
    assert np.isnan(found.clay).tolist() == [False, False, True]


@pytest.mark.parametrize("inclination", [0, 25])
def test_an_exact_stoneley_wave_gives_the_tie_its_gamma(inclination):
    true = mr.Material.from_thomsen(3, 1.5, 0.3, 0.45, 0.1, 2.4)
    sine2 = np.sin(np.radians(inclination)) ** 2
    stoneley = (1.5**-2 + 1.1 / (true.c66 * (1 - sine2) + true.c44 * sine2)) ** -0.5
    along = {"vp": true.vp_at(inclination), "vs": true.vsh_at(inclination), "inclination": inclination}
    measured = mr.logs.stoneley_gamma(stoneley, along["vs"], 2.4, 1.5, inclination=inclination)
    slower = mr.logs.stoneley_gamma(stoneley / 1.0001, along["vs"], 2.4, 1.5, inclination=inclination)
    assert measured.error == pytest.approx(100 * (measured.gamma - slower.gamma), rel=0.01)
    tied = mr.clay.tied_shale(mr.clay.mudstone(0.1, 0.6, density=2.4), 0.1, 0.6, **along, gamma=measured.gamma)
    assert (tied.gamma, tied.vs) == pytest.approx((0.45, 1.5))
