"""The layers of a horizontal well, in which one layer holds most of the samples."""

import tracemalloc

import numpy as np
import pytest

import mudrock as mr
from mudrock.seismic.layering import layered


def test_a_lateral_takes_the_memory_of_a_vertical_well_and_keeps_its_backus_average():
    vp = np.random.default_rng(0).uniform(2.5, 4, 6001)
    rock, peaks = mr.Material.from_velocities(vp, vp / 2, 2.3), []
    lateral = np.concatenate([np.linspace(0, 2000, 1000, endpoint=False), np.linspace(2000, 2001, 5001)])
    for depth in (np.linspace(0, 2001, vp.size), lateral):
        tracemalloc.start()
        layers = layered(rock, depth, 8)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 2 * peaks[0]
    inside = lateral > layers.edges[-2]
    thickness = np.diff([0, *(lateral[1:] + lateral[:-1]) / 2, 2001])[inside]
    assert layers.material.c33[-1] == pytest.approx(1 / np.average(1 / rock.c33[inside], weights=thickness))
