"""Random and textured inclusions in a VTI rock, and the bounds on a sample's work."""

import signal
import threading
import time

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import plain
from reference.strategies import MATERIALS, assert_same_stiffness, logarithmic
from scipy.integrate import quad
from scipy.spatial.transform import Rotation
from scipy.special import eval_legendre

import mudrock as mr
from mudrock.elastic import fibre
from mudrock.kernels import feeding, notices, threads
from mudrock.models.inclusions import convolution, members, spread

MICA, SHEET, WATER = (MATERIALS[name] for name in ("muscovite", "illite_smectite", "water"))
QUARTZ = MATERIALS["quartz_isotropic"]
SHALE = mr.Material.vti(45, 30, 10, 15, 12, 2.4)


def consistent(host, parts):
    return mr.self_consistent([mr.Part(host, 1 - sum(p.fraction for p in parts), orientation="aligned"), *parts])


def by_quadrature(model, host, parts):
    """The general kernel shares neither Hill's tensor nor the rule over orientations with the one under test."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(spread, "_LEVELS", ())
        return model(host, parts)


def by_harmonics(model, host, parts):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(members, "BUDGET", 0.0)  # A sample left to the general kernel would raise a warning.
        return model(host, parts)


MODELS = pytest.mark.parametrize("model", [mr.dem, consistent, mr.mori_tanaka])


@pytest.mark.parametrize("count", [16, 128])
def test_the_moments_of_a_spheroid_meet_adaptive_quadrature(count):
    factors = np.array([1e-4, 0.03, 0.7, 1, 20, 1e4])
    found = convolution.legendre_moments(fibre.compaction_density, [factors], count)
    for factor, moments in zip(factors, found, strict=True):
        for half_degree in (1, 5, count + 1):
            # Compaction turns a random normal at the angle u to the one whose tangent is tan u / factor.
            def integrand(log_tangent, factor=factor, degree=2 * half_degree):
                tangent = np.exp(log_tangent)
                return eval_legendre(degree, 1 / np.hypot(1, tangent / factor)) * tangent**2 / (1 + tangent**2) ** 1.5

            exact = quad(integrand, -30, 30, points=np.arange(-12, 13), limit=2000, epsabs=1e-11)[0]
            assert moments[half_degree] == pytest.approx(exact, abs=1e-8)


def test_random_cracks_meet_a_plain_sum_over_orientations():
    cosines, weights = (each[8:] for each in np.polynomial.legendre.leggauss(16))
    turns = [Rotation.from_euler("ZX", [0.4 * np.pi * k, np.arccos(c)]).as_matrix() for c in cosines for k in range(5)]
    rules = [plain.sphere_rule((1, 1, 0.01), turn, step=0.4, around=24) for turn in turns]
    cracks = [
        (0.02 * weight / 5, np.zeros((6, 6)), rule) for weight, rule in zip(weights.repeat(5), rules, strict=True)
    ]
    stress, strain = plain.response(SHALE.stiffness * plain.MANDEL, cracks)
    change = stress @ np.linalg.inv(0.98 * np.eye(6) + strain)
    rock = by_harmonics(mr.mori_tanaka, SHALE, [mr.Part(mr.VOID, 0.02, 0.01)])
    assert_same_stiffness(rock, SHALE.stiffness + (change + change.T) / 2 / plain.MANDEL)


@MODELS
@settings(max_examples=8)
@given(
    st.sampled_from([SHALE, SHEET]),
    st.sampled_from([mr.VOID, WATER, SHEET]),
    logarithmic(1e-4, 1e3),
    logarithmic(0.5, 10),
    st.floats(0.1, 1),
)
def test_harmonics_agree_with_quadrature_for_spheroids(model, host, filling, ratio, factor, amount):
    parts = [mr.Part(filling, amount * min(ratio, 0.15), ratio, orientation=mr.Texture.compaction(factor))]
    assert_same_stiffness(by_harmonics(model, host, parts), by_quadrature(model, host, parts))


@MODELS
@pytest.mark.parametrize(
    "parts",
    [
        [mr.Part(WATER, 0.2, axes=(0.1, 1, 0.5))],
        [mr.Part(mr.VOID, 0.1, axes=(0.3, 1, 0.6), orientation=mr.Texture.fisher(4))],
        [
            mr.Part(MICA, 0.2, 0.2, orientation=mr.Texture.compaction(3)),
            mr.Part(WATER, 0.1, 0.1, orientation="aligned"),
        ],
    ],
    ids=["random triaxial", "textured triaxial", "crystals and aligned pores"],
)
def test_harmonics_agree_with_quadrature_for_members_that_spin(model, parts):
    assert_same_stiffness(by_harmonics(model, SHALE, parts), by_quadrature(model, SHALE, parts))


@pytest.mark.parametrize("filling", [WATER, mr.VOID])
def test_dense_random_cracks_take_all_the_shear(filling):
    parts = [mr.Part(filling, 0.3, 0.002)]
    rock = by_harmonics(mr.dem, SHALE, parts)
    assert rock.shear == 0
    assert rock.bulk == pytest.approx(by_quadrature(mr.dem, SHALE, parts).bulk, rel=1e-6)


@MODELS
@pytest.mark.parametrize("textured", [False, True])
def test_a_sample_is_the_same_to_the_bit_in_any_company_and_on_any_threads(model, textured):
    ratios, factors = np.geomspace(0.005, 3, 2500), np.linspace(1, 8, 2500)

    def rock(rows):
        orientation = mr.Texture.compaction(factors[rows]) if textured else "aligned"
        return model(SHEET, [mr.Part(WATER, 0.005, ratios[rows], orientation=orientation)]).stiffness

    whole = rock(slice(None))
    with threads.limit(1):
        for rows in (slice(None, None, -37), slice(1234, 1235)):
            np.testing.assert_array_equal(rock(rows), whole[rows])


def test_a_kernel_that_takes_many_steps_pauses_and_resumes(monkeypatch):
    def rock(fraction):  # Flat grains and flat cracks pull against each other, which makes the equations stiff.
        parts = [mr.Part(QUARTZ, fraction, 1e-6), mr.Part(mr.VOID, fraction / 2, 1e-3)]
        return mr.dem(mr.Material.isotropic(37 + fraction, 44, 2.65), parts).stiffness  # Each has its own path.

    fractions, pauses = np.linspace(0.3, 0.4, 8000), []
    monkeypatch.setattr(feeding, "heed", lambda: pauses.append(1))
    np.testing.assert_array_equal(rock(fractions)[-1], rock(fractions[-1]))
    assert pauses


@pytest.mark.parametrize("model", [mr.dem, consistent])
def test_a_sample_past_the_budget_is_marked_and_the_rest_go_on(model, monkeypatch):
    turn = Rotation.from_euler("x", 0.5)
    pores = mr.Part(WATER, 0.05, axes=(1, [0.5, 0.01], [0.3, 0.0001]), orientation=turn)
    alone = model(MICA, [mr.Part(WATER, 0.05, axes=(1, 0.5, 0.3), orientation=turn)])
    monkeypatch.setattr(members, "BUDGET", 3e5)
    with pytest.warns(mr.ConvergenceWarning, match="1 of 2 samples are NaN: the inclusions need more work") as caught:
        rock = model(MICA, [pores])
    assert len(caught) == 1
    np.testing.assert_array_equal(rock[0].stiffness, alone.stiffness)


@pytest.fixture
def ctrl_c():
    """A job in the background inherits a SIGINT that is ignored."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield lambda *_: signal.raise_signal(signal.SIGINT)
    signal.signal(signal.SIGINT, inherited)


@pytest.mark.parametrize("count", [1, 40])
def test_long_work_reports_progress_and_stops_on_ctrl_c(count, monkeypatch, ctrl_c):
    mr.dem(MICA, [mr.Part(WATER, 0.01, 0.5)])  # Compiled first, so that the report comes from within the kernel.
    monkeypatch.setattr(threads, "_PATIENCE", 0.1)
    monkeypatch.setattr(members, "BUDGET", 1e12)
    before, started = threading.active_count(), time.process_time()
    with notices.on_progress(ctrl_c), pytest.raises(KeyboardInterrupt):
        mr.dem(MICA, [mr.Part(WATER, np.full(count, 0.1), axes=(1, 0.01, 0.0001))])
    assert threading.active_count() == before
    assert time.process_time() - started < 5  # Left alone, one sample takes minutes.
