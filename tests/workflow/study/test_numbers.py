import runpy
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mudrock as mr
from mudrock.seismic.layering import layered
from mudrock.seismic.repeats import Stacker, nrms
from mudrock.workflow.study import draws

BENCHMARK = runpy.run_path(str(Path(__file__).parents[3] / "benchmarks" / "study.py"))


def zoeppritz(upper, lower, degrees):
    """The P reflection between isotropic media, from the four equations of continuity."""
    (a1, b1, r1), (a2, b2, r2), p = upper, lower, np.sin(np.radians(degrees)) / upper[0]
    i1, j1, i2, j2 = np.arcsin(p * np.array([a1, b1, a2, b2]))
    sin, cos = np.sin, np.cos
    matrix = [
        [-sin(i1), -cos(j1), sin(i2), cos(j2)],
        [cos(i1), -sin(j1), cos(i2), -sin(j2)],
        [
            sin(2 * i1),
            a1 / b1 * cos(2 * j1),
            r2 * b2**2 * a1 / (r1 * b1**2 * a2) * sin(2 * i2),
            r2 * b2 * a1 / (r1 * b1**2) * cos(2 * j2),
        ],
        [-cos(2 * j1), b1 / a1 * sin(2 * j1), r2 * a2 / (r1 * a1) * cos(2 * j2), -r2 * b2 / (r1 * a1) * sin(2 * j2)],
    ]
    return np.linalg.solve(matrix, [sin(i1), cos(i1), sin(2 * i1), cos(2 * j1)])[0]


@pytest.mark.parametrize(("skip", "widest", "tolerance"), [(["anisotropy"], 30, 0.005), ([], 15, 0.02)])
def test_a_gas_sand_matches_gassmann_and_zoeppritz(blocks, skip, widest, tolerance):
    study = {
        "wells": [{"logs": blocks.assign(carbonate=0.0)}],
        "site": {"air_gap": 0, "water_depth": 0},
        "skip": ["pressure", *skip],
    }
    result = mr.study(study, scenarios={"gas": {"top": 2000, "base": 2100, "new_gas": 0.4}}, draws=0)

    def with_gas(depth):
        conditions, grain = (5 + 0.03 * depth, 0.1 + 1.03 * 9.81e-3 * depth), mr.mineral("quartz").bulk
        brine, gas = mr.brine(*conditions, 0.05), mr.gas(*conditions, 0.65)
        shear, mixed = 2.24 * 1.8**2, 1 / (0.6 / brine.bulk + 0.4 / gas.bulk)
        bulk = 2.24 * 3.2**2 - 4 / 3 * shear
        ratio = bulk / (grain - bulk) + (mixed / (grain - mixed) - brine.bulk / (grain - brine.bulk)) / 0.25
        density = 2.24 + 0.25 * 0.4 * (gas.density - brine.density)
        return np.sqrt((grain * ratio / (1 + ratio) + 4 / 3 * shear) / density), np.sqrt(shear / density), density

    delay = 2 * np.sum(1 / with_gas(np.arange(2000.5, 2100))[0] - 1 / 3.2)
    assert result.scenarios["time_shift"][0] == pytest.approx(delay, rel=tolerance)
    time, angles, traces = result.gathers["well", "gas"]["difference"]
    top = 2 * 199.5 / 2.7 + mr.avo(blocks).log.time[0]
    nearest = np.abs(time - top).argmin()
    square = (np.pi * 25 * (time[nearest] - top) / 1000) ** 2
    shale, sand = (2.7, 1.3, 2.35), (3.2, 1.8, 2.24)
    expected = [zoeppritz(shale, with_gas(2004), angle) - zoeppritz(shale, sand, angle) for angle in angles]
    found = traces[:, nearest] / ((1 - 2 * square) * np.exp(-square))
    assert found[: widest + 1] == pytest.approx(expected[: widest + 1], rel=tolerance)


def test_the_central_result_is_that_of_the_separate_steps():
    table, values = mr.example("well").drop(columns="DTS"), {"new_gas": 0.3, "pressure_change": 5}
    result = mr.study(table, scenarios={"gas": {"top": 2520, "base": 2580, **values}}, angles="0:30:5", draws=20)
    well = mr.pressure(mr.Recipe.load("shear-log").run(mr.read_well(table))).well
    well = mr.Recipe.load("shale").run(well)
    row = result.scenarios.iloc[0]
    assert (row.time_shift, row.nrms) == pytest.approx(BENCHMARK["by_separate_steps"](well, values, 2520, 2580), 1e-5)
    assert row.nrms_p10 < row.nrms < row.nrms_p90
    assert {*result.sensitivity["input"]} >= {"shear log", "anisotropy", "patchiness", "stress sensitivity"}

    # The draws reuse the recipe's graph on a part of the log, and must agree with a run on the whole.
    swing = result.sensitivity.set_index("input").loc["patchiness"]
    patchy = BENCHMARK["by_separate_steps"](well, {**values, "patchy": 0.8}, 2520, 2580)
    assert (swing.time_shift_at_p90, swing.nrms_at_p90) == pytest.approx(patchy, rel=0.02)

    time, _, difference = result.gathers[row.well, "gas"]["difference"]
    log = mr.avo(well).log
    assert np.abs(difference[:, time < np.interp(2520, log.measured_depth, log.time) - 64]).max() < 1e-4


def test_the_bands_hold_most_synthetic_truths():
    scenarios = {"gas": {"new_gas": 0.3, "pressure_change": 6}}
    # With 12 truths, a band that holds 80% holds at least 7 in all but 2% of trials.
    assert BENCHMARK["held"](0, 12, scenarios, draws=40).sum(axis=0).min() >= 7


def test_depletion_keeps_the_oil_and_stiffens_the_rock():
    scenarios = {"same": {"pressure_change": 0}, "drawn": {"pressure_change": -5}}
    result = mr.study({"wells": [{"logs": mr.example("well")}], "skip": ["anisotropy"]}, scenarios=scenarios, draws=20)
    same, drawn = result.scenarios.itertuples()
    assert (same.time_shift, same.nrms_p90, same.p_detect) == pytest.approx((0, 0, 0), abs=1e-6)
    assert drawn.time_shift_p10 < drawn.time_shift < drawn.time_shift_p90 < 0
    assert any("same changes nothing" in text for text in result.notes.warnings)


def test_errors_correlate_along_the_well_as_stated():
    random = np.random.default_rng(0)
    errors = draws.scores("vs", np.array([0, 1, 10, 500.0]), random.normal(size=20_000), random)
    expected = [1, *(draws.WHOLE_WELL + draws.NEARBY * np.exp(-np.array([1, 10, 500]) / draws.LENGTH))]
    assert (errors[:, :1] * errors).mean(axis=0) == pytest.approx(expected, abs=0.03)


@given(st.floats(0.01, 100))
def test_the_nrms_of_a_scaled_trace(factor):
    trace = np.sin(np.arange(50.0))
    assert nrms(trace, factor * trace) == pytest.approx(2 * abs(factor - 1) / (factor + 1))
    assert nrms(trace, -factor * trace) == pytest.approx(2)


def test_many_stacks_at_once_are_those_of_the_gathers():
    random, depth, angles = np.random.default_rng(0), np.arange(1000.0, 1100), np.array([0, 20, 55.0])
    vp = np.repeat([[2.5, 3.6, 2.8, 3.0]], 25, axis=1) * random.uniform(0.95, 1.05, (3, 1))
    logs, wavelet = mr.Material.from_velocities(vp, vp / 2, 2.3), mr.seismic.ricker(30)
    gathers = [mr.seismic.angle_gather(logs[row], depth, angles, wavelet, thickness=25) for row in range(3)]
    times = np.array([mr.seismic.two_way_time(depth, row) for row in vp])
    for row, gather in enumerate(gathers):
        near = (gather.time > times[row, 30]) & (gather.time < times[row, 70])
        stacker = Stacker(depth, layered(logs[row], depth, 25).edges, angles, wavelet, gather.time[near])
        found = stacker(logs, times, anisotropic=False)[row]
        assert found == pytest.approx(gather.traces.mean(axis=0)[near], abs=5e-4)
