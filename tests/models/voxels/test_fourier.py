import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import fft

import mudrock as mr
from mudrock.kernels.voxels.fourier import plan, spectrum_width, transform_columns, transform_rows
from mudrock.kernels.voxels.packs import PACK
from mudrock.models.voxels import field, grid

SIZES = [*range(1, 34), 45, 49, 96, 121, 250, 251, 256]
PRECISIONS = [np.dtype("f4"), np.dtype("f8")]


def as_complex(spectrum):
    parts = spectrum.reshape(*spectrum.shape[:-1], -1, 2, PACK)
    return (parts[..., 0, :] + 1j * parts[..., 1, :]).reshape(*spectrum.shape[:-1], -1)


def agree(found, expected):
    return abs(found - expected).max() <= 20 * np.finfo(found.dtype).eps * abs(expected).max()


@pytest.mark.parametrize("precision", PRECISIONS)
def test_columns_are_transformed_as_scipy_does(precision):
    for size in SIZES:
        start = np.random.default_rng(size).normal(size=(2, size, 6 * PACK))
        waves = as_complex(start)
        for inverse, expected in ((False, fft.fft(waves, axis=1)), (True, size * fft.ifft(waves, axis=1))):
            values = start.astype(precision)
            transform_columns(values, *plan(size, precision), inverse)
            assert agree(as_complex(values), expected), size


@pytest.mark.parametrize("precision", PRECISIONS)
@pytest.mark.parametrize("rows", [1, 16, 43])
def test_real_rows_are_transformed_as_scipy_does_and_come_back(precision, rows):
    for size in SIZES:
        start, tables = np.random.default_rng(size).normal(size=(rows, size)), plan(size, precision)
        spectrum, back = (np.full((rows, width), np.nan, precision) for width in (spectrum_width(size), size))
        transform_rows(start.astype(precision), spectrum, *tables, False)
        waves, padding = np.split(as_complex(spectrum), [size // 2 + 1], axis=1)
        assert agree(waves, fft.rfft(start)), size
        assert not padding.any()
        transform_rows(back, spectrum, *tables, True)
        assert agree(back, size * start), size


@settings(max_examples=40, deadline=None)
@given(st.tuples(*[st.integers(1, 20)] * 3))
def test_the_preconditioner_undoes_the_forces_of_a_uniform_volume(shape):
    phase = field._phase(mr.Material.vti(c11=60, c33=35, c44=12, c66=22, c13=14, density=2.5))
    volume = grid.Grid(np.zeros(shape, np.uint8), phase[None], phase, np.array([1, 0.8, 1.25]))
    moved, forces, found, unused = (volume.field() for _ in range(4))
    moved[:] = np.random.default_rng(0).normal(size=moved.shape)
    work = volume.forces(moved, forces)
    assert work == pytest.approx(np.vdot(moved, forces) / np.prod(shape), abs=1e-9)
    assert volume.precondition(forces, unused, 0) == pytest.approx(work, abs=1e-9)
    volume.step_and_turn(unused, found, 0, 0)
    assert found == pytest.approx(moved - moved.mean(axis=(1, 2, 3), keepdims=True), abs=1e-9)
