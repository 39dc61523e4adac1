"""Samples that differ only in porosity share one path of DEM, and must not be able to tell."""

from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import plain
from scipy.spatial.transform import Rotation

import mudrock as mr
from mudrock import Material, Part, checks
from mudrock.models.inclusions import differential, paths

QUARTZ, WATER = Material.isotropic(37, 44, 2.65), Material.isotropic(2.25, 0, 1)
SHALE = Material.vti(128, 78, 29, 45, 32, 2.8)
POROSITY = np.random.default_rng(0).uniform(0, 0.35, 5000)


def alone(*arguments, **options):
    with mock.patch.object(paths, "_FEWEST_IN_PIECE", 10**9):
        return mr.dem(*arguments, **options)


def counted(*arguments):
    """The rock, and the number of samples that were integrated for it."""
    with mock.patch.object(differential, "_one_by_one", wraps=differential._one_by_one) as solver:
        rock = mr.dem(*arguments)
    return rock, sum(call.args[1].size for call in solver.call_args_list)


def assert_same(rock, expected):
    """To 1e-6 of each diagonal stiffness, or of the two that an entry couples."""
    diagonal = np.diagonal(expected.stiffness, axis1=-2, axis2=-1)
    scale = np.sqrt(diagonal[..., None] * diagonal[..., None, :]) + 1e-300
    np.testing.assert_allclose(rock.stiffness / scale, expected.stiffness / scale, rtol=0, atol=1e-6)
    np.testing.assert_array_equal(rock.density, expected.density)


def test_dry_spheres_follow_their_closed_form_almost_to_the_end():
    porosity = np.linspace(0, 1, 5001)
    rock, solved = counted(Material.isotropic(40, 30, 2.65), [Part(mr.VOID, porosity)])
    np.testing.assert_allclose([rock.bulk, rock.shear], np.outer([40, 30], (1 - porosity) ** 2), rtol=1e-6)
    assert (rock.bulk[0], rock.shear[0]) == (40, 30)
    assert solved < 1000


def test_two_kinds_of_pore_in_a_fixed_proportion_share_a_path():
    rock, solved = counted(QUARTZ, [Part(WATER, 0.9 * POROSITY, 0.2), Part(mr.VOID, 0.1 * POROSITY, 0.02)])
    for row in range(3):
        parts = [(0.9 * POROSITY[row], 2.25, 0, 0.2), (0.1 * POROSITY[row], 0, 0, 0.02)]
        assert (rock.bulk[row], rock.shear[row]) == pytest.approx(plain.isotropic_dem((37, 44), parts), rel=1e-6)
    assert solved < 100


@pytest.mark.parametrize(
    ("count", "shape"),
    [
        (600, {"aspect_ratio": 0.1, "orientation": "aligned"}),
        (120, {"aspect_ratio": 0.1, "orientation": mr.Texture.compaction(3)}),
        (120, {"axes": (1, 0.5, 0.2), "orientation": Rotation.from_euler("ZXZ", [0.3, 0.7, 1.1])}),
    ],
)
def test_every_anisotropic_kernel_shares_paths(count, shape):
    parts = [Part(WATER, 0.4 * POROSITY[:count], **shape)]
    rock, solved = counted(SHALE, parts)
    assert_same(rock, alone(SHALE, parts))
    assert solved == 16


@pytest.mark.parametrize("layout", [np.asarray, np.ravel, lambda grid: grid.T.ravel()])
def test_a_template_has_a_path_for_each_host(layout):
    shear, porosity = map(layout, np.meshgrid(np.linspace(10, 44, 50), POROSITY[:100]))
    arguments = Material.isotropic(37, shear, 2.6), [Part(WATER, porosity, 0.15)]
    rock, solved = counted(*arguments)
    assert_same(rock, alone(*arguments))
    assert solved == 50 * 16


def test_each_texture_and_rotation_keeps_its_own_path():
    turns = Rotation.from_euler("X", np.repeat([[0.2], [0.9]], 60, axis=0))
    for orientation in (mr.Texture.compaction(np.repeat([1.5, 4], 60)), turns):
        parts = [Part(WATER, 0.4 * POROSITY[:120], 0.2, orientation=orientation)]
        rock, solved = counted(SHALE, parts)
        assert_same(rock, alone(SHALE, parts))
        assert solved == 2 * 16


def test_missing_and_failed_rows_are_marked_as_they_would_be_alone():
    rows = np.arange(160)
    stack = mr.backus([Part(QUARTZ, 1 - 0.1 * (rows % 2)), Part(WATER, 0.1 * (rows % 2))])  # Every other one slips.
    porosity, ratio = np.where(rows % 7, POROSITY[:160], np.nan), np.where(rows % 11, 0.3, np.nan)
    parts = [Part(mr.crystal("calcite"), porosity, ratio, orientation="aligned")]
    with checks.collect_faults() as faults:
        rock = mr.dem(stack, parts)
    given = (rows % 7 > 0) & (rows % 11 > 0)
    assert len(faults) == 1
    np.testing.assert_array_equal(faults[0].samples, given & (rows % 2 == 1))
    np.testing.assert_array_equal(np.isfinite(rock.c33), given & (rows % 2 == 0))


@settings(max_examples=20, deadline=None, derandomize=True)
@given(
    st.sampled_from([QUARTZ, WATER, Material.isotropic(20, 0.01, 2), SHALE]),
    st.sampled_from([mr.VOID, WATER, QUARTZ]),
    st.floats(-4, 2),
    st.floats(0.001, 1),
)
def test_a_row_does_not_depend_on_the_others(host, filling, exponent, most):
    porosity = np.linspace(0, min(most, 100 * 10**exponent), 600 if host is SHALE else 4000)
    parts = [Part(filling, porosity, 10**exponent, orientation="aligned" if host is SHALE else "random")]
    rock, expected = mr.dem(host, parts), alone(host, parts)
    resolved = expected.shear > 1e-5 * host.shear
    assert_same(rock[resolved], expected[resolved])
    np.testing.assert_allclose(rock.stiffness, expected.stiffness, rtol=0, atol=1e-6 * expected.stiffness.max())


def test_finite_differences_give_the_slope():
    porosity = POROSITY + 0.01

    def bulk(shift):
        return mr.dem(Material.isotropic(40, 30, 2.65), [Part(mr.VOID, porosity + shift)]).bulk

    np.testing.assert_allclose((bulk(1e-7) - bulk(-1e-7)) / 2e-7, -80 * (1 - porosity), rtol=1e-5)
