"""A small change of the input makes a small change of the pressure, and the band has the width that it claims."""

import hashlib
import os
import runpy
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import norm

import mudrock as mr
from mudrock.logs.pressure.constants import TUNING, VERSION

EXAMPLE = runpy.run_path(str(Path(__file__).parents[3] / "examples" / "synthetic_pressure.py"))
DEPTH = np.arange(5.0, 3000, 5)
NORMAL_VP = 1 / (1 / 5.4 + (1 / 1.55 - 1 / 5.4) * np.exp(-DEPTH / 2300))
KNOWN = {"basin": mr.logs.Basin(mudline_vp=1.55, decay=2300, illite_gain=0), "normal_interval": (0, 1500)}


def pressure(logs, air_gap, water_depth):
    depth, gamma_ray, slowness, density = logs
    shale = mr.logs.pick_shales(depth, mr.logs.clay_from_gamma_ray(gamma_ray), gamma_ray)
    return mr.logs.well_pressure(depth, air_gap, water_depth, shale, vp=304.8 / slowness, density=density)


def assert_steady(logs, air_gap, water_depth):
    whole = pressure(logs, air_gap, water_depth)
    for rows, shift in [(np.s_[:], 2), *((np.s_[phase::3], 0) for phase in range(3))]:
        found = pressure(logs[:, rows], air_gap, water_depth + shift)
        read = found.shale | whole.shale[rows]
        assert found.pore_pressure[read] == pytest.approx(whole.pore_pressure[rows][read], rel=0.03)


def test_a_synthetic_well_is_steady_under_a_shift_and_with_every_third_row():
    assert_steady(EXAMPLE["synthetic_well"]("undercompaction").to_numpy().T[:4], 25, 150)


@pytest.mark.parametrize(
    ("name", "air_gap", "water_depth"), [("34_10-19", 22, 194), ("25_11-5", 23.5, 124), ("34_7-20", 26, 295)]
)
def test_a_real_well_is_steady_too(name, air_gap, water_depth):
    path = Path(os.environ.get("MUDROCK_TEST_DATA", "missing"), "pressure", f"{name}.las")
    if not path.exists():
        pytest.skip("MUDROCK_TEST_DATA does not hold this well.")
    assert_steady(mr.read_table(path)[["DEPT", "GR", "DTC", "RHOB"]].to_numpy().T, air_gap, water_depth)


def test_the_order_and_the_repetition_of_rows_change_nothing():
    logs = EXAMPLE["synthetic_well"]("undercompaction").to_numpy().T[:4, :1200:3]
    once, twice = pressure(logs, 25, 150), pressure(np.repeat(logs, 2, axis=1)[:, ::-1], 25, 150)
    assert twice.pore_pressure[::-2] == pytest.approx(once.pore_pressure, rel=1e-3)


def test_the_band_of_a_known_trend_spans_the_percentiles_of_its_scatter():
    # A well exactly on its trend has the least scatter, 1.5% of Vp. By Eaton's rule, stress goes as the cube of Vp.
    vp = NORMAL_VP * np.where(DEPTH > 1600, 0.5 ** (1 / 3), 1)
    found = mr.logs.well_pressure(DEPTH, 0, 0, True, vp=vp, method="eaton", **KNOWN)
    deep = DEPTH > 2200
    stress, others = found.effective_pressure[deep], np.array(list(found.by_method.values()))[:, deep]
    above, other = (found.p90 - found.pore_pressure)[deep], others.max(axis=0) - found.pore_pressure[deep]
    scatter = -np.log(1 - np.sqrt(above**2 - other**2) / stress) / 3 / norm.ppf(0.9)
    # The two wider scatters keep a little weight.
    assert ((scatter > 0.015) & (scatter < 0.025)).all()


def test_the_band_widens_away_from_shale_to_a_fifth_of_the_normal_stress():
    found = mr.logs.well_pressure(DEPTH, 0, 0, DEPTH < 1400, vp=NORMAL_VP, **KNOWN)
    width = (found.p90 - found.pore_pressure) / (found.overburden - found.hydrostatic)
    assert width[DEPTH > 2000] == pytest.approx(0.2, rel=0.01)
    assert width[DEPTH < 1400].max() < 0.05


def test_a_long_gap_is_reported_whether_its_rows_are_empty_or_absent():
    logged = ((DEPTH <= 1800) | (DEPTH >= 2300)) & ((DEPTH <= 700) | (DEPTH >= 800))
    empty = mr.logs.well_pressure(DEPTH, 0, 0, True, vp=np.where(logged, NORMAL_VP, np.nan), **KNOWN)
    absent = mr.logs.well_pressure(DEPTH[logged], 0, 0, True, vp=NORMAL_VP[logged], **KNOWN)
    assert empty.gaps == absent.gaps == ((1800, 2300),)


def test_a_basin_has_the_geotherm_of_every_other_step():
    assert (mr.logs.Basin().surface_temperature, mr.logs.Basin().gradient) == (5, 30)


def test_the_tuned_numbers_are_pinned_to_their_version():
    # Pinned against regression. Other numbers need another version.
    assert hashlib.sha256(repr(asdict(TUNING)).encode()).hexdigest()[:8] == {2: "4233ba29"}[VERSION]
