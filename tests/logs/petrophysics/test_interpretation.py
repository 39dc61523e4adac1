import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mudrock.logs import interpret

CURVES = "vp", "gamma_ray", "density", "neutron", "resistivity"
# Synthetic beds of 60 m, from 2,000 m down.
BEDS = {
    "shale": (2.8, 120, 2.4, 0.38, 1.5),
    "wet sand": (3.2, 35, 2.245, 0.21, 0.6),
    "oil sand": (3.1, 35, 2.22, 0.21, 30),
    "gas sand": (2.8, 35, 2.05, 0.1, 80),
    "lower shale": (2.9, 120, 2.4, 0.38, 1.5),
    "source rock": (2.5, 190, 2.25, 0.45, 9),
    "chalk": (4, 14, 2.4, 0.185, 1.2),
    "salt": (4.55, 8, 2.05, -0.01, 2000),
}


def well(step=0.5):
    depth = np.arange(2000, 2000 + 60 * len(BEDS), step)
    readings = np.array(list(BEDS.values()))[((depth - 2000) // 60).astype(int)]
    return {"depth": depth} | dict(zip(CURVES, readings.T * (1 + 0.004 * np.sin(2 * depth)), strict=True))


def by_bed(logs, values):
    return {name: values[abs(logs["depth"] - 2030 - 60 * index) < 20].mean() for index, name in enumerate(BEDS)}


def test_each_bed_is_recognised():
    logs = well()
    found = interpret(**logs)
    clay, carbonate, porosity, water, gas, toc, salt = (
        by_bed(logs, getattr(found, name))
        for name in ("clay", "carbonate", "porosity", "water_saturation", "gas_share", "toc", "salt")
    )
    assert clay["shale"] > 0.7 > 0.15 > max(clay["wet sand"], clay["chalk"])
    assert carbonate["chalk"] > 0.85 > 0.15 > max(carbonate["wet sand"], carbonate["salt"])
    assert (porosity["wet sand"], porosity["chalk"], porosity["salt"]) == pytest.approx((0.25, 0.185, 0), abs=0.015)
    assert porosity["gas sand"] == pytest.approx(np.sqrt((0.37**2 + 0.14**2) / 2), abs=0.02)  # the usual rule for gas
    assert min(water["wet sand"], water["shale"], water["source rock"], water["salt"]) > 0.95
    assert max(water["oil sand"], water["gas sand"]) < 0.3
    assert gas["gas sand"] > 0.9 > 0.1 > gas["oil sand"]
    assert toc["source rock"] > 0.01 > max(toc["shale"], toc["oil sand"])
    assert salt["salt"] == 1


@pytest.mark.parametrize("name", ["vp", "clay", "carbonate", "porosity", "water_saturation", "toc", "doubt"])
def test_neither_the_sampling_nor_the_order_of_rows_matters(name):
    fine, coarse = well(0.1), {key: values[::-1] for key, values in well(1).items()}
    expected, found = (by_bed(logs, getattr(interpret(**logs), name)) for logs in (fine, coarse))
    assert found == pytest.approx(expected, abs=0.01)


@given(st.sets(st.sampled_from(["depth", *CURVES[1:]]), min_size=1), st.sampled_from([slice(None), slice(100, 300)]))
def test_a_missing_curve_or_a_gap_loses_no_row_and_adds_doubt(absent, rows):
    logs = well()
    whole = interpret(**logs)
    for name in absent:
        logs[name][rows] = np.nan
    found = interpret(**logs)
    assert all(np.isfinite(values).all() for name, values in found._asdict().items() if name != "vp_vs")
    assert (found.clay + found.carbonate <= 1 + 1e-12).all()
    assert (found.doubt[140:220] > whole.doubt[140:220]).all()


def test_an_interpretation_is_kept_and_its_gaps_are_filled():
    logs = well()
    upper = logs["depth"] < 2200
    theirs = {"clay": 0.6, "carbonate": 0.1, "porosity": 0.01, "water_saturation": 0.5, "toc": 0.03}
    found = interpret(**logs, **{name: np.where(upper, value, np.nan) for name, value in theirs.items()})
    for name, value in theirs.items():
        assert getattr(found, name)[upper] == pytest.approx(value)
        assert np.isfinite(getattr(found, name)).all()
    assert found.total_porosity[upper].min() > 0.1


def test_the_density_of_a_washout_is_not_believed():
    logs = well()
    cave = abs(logs["depth"] - 2030) < 10
    logs["density"][cave] = np.linspace(1.5, 1.9, cave.sum()) ** 1.1
    assert interpret(**logs, caliper=8.5 + 6 * cave).density[cave].min() > 2.2


def test_fresh_water_in_shallow_mud_is_no_hydrocarbon():
    depth = np.arange(300.0, 2300)
    wobble = 1 + 0.01 * np.sin(depth)
    resistivity = np.where(depth < 800, 3, 0.6) * wobble
    found = interpret(depth, (1.7 + depth / 3000) * wobble, gamma_ray=55 * wobble, resistivity=resistivity)
    assert found.water_saturation == pytest.approx(1)


@pytest.mark.parametrize(("name", "value"), [("gamma_ray", 0), ("neutron", 0), ("density", 1.8), ("density", 2.2)])
def test_filler_is_read_as_a_gap(name, value):
    logs, rows = well(), slice(20, 400)
    filled, gap = (
        interpret(**logs | {name: np.r_[logs[name][:20], [v] * 380, logs[name][400:]]}) for v in (value, np.nan)
    )
    assert filled.filler[rows].all()
    for result in ("clay", "carbonate", "porosity", "water_saturation", "coal"):
        assert getattr(filled, result) == pytest.approx(getattr(gap, result))


def test_a_blocked_log_and_a_single_value_are_no_filler_to_be_dropped():
    logs = well()
    blocked = {name: np.repeat(values[::120], 120) for name, values in logs.items()} | {"depth": logs["depth"]}
    assert by_bed(logs, interpret(**blocked).porosity)["wet sand"] == pytest.approx(0.25, abs=0.015)
    shale, sand = (interpret(logs["depth"], logs["vp"], gamma_ray=0 * logs["vp"] + api).clay for api in (140, 25))
    assert (shale > sand).all()


def test_vertical_depth_serves_a_well_without_measured_depth():
    logs = well()
    found = interpret(**logs | {"depth": np.nan}, vertical_depth=logs["depth"])
    assert np.array_equal(found, interpret(**logs), equal_nan=True)


def test_rows_too_far_apart_to_show_roughness_are_not_taken_for_even_rock():
    fine, coarse = well(), well(10)
    assert by_bed(coarse, interpret(**coarse).doubt)["shale"] > by_bed(fine, interpret(**fine).doubt)["shale"]


def test_a_sand_with_a_crossover_takes_no_carbonate_from_the_chalk_around_it():
    depth = np.arange(2000, 2200, 0.5)
    sand = abs(depth - 2100) < 10
    readings = np.where(sand[:, None], (3.2, 70, 2.245, 0.21, 0.6), BEDS["chalk"])
    found = interpret(depth, **dict(zip(CURVES, readings.T, strict=True)))
    assert found.carbonate[0] > 0.85 > 0.02 > found.carbonate[200]


def test_a_given_burial_makes_the_datum_irrelevant():
    logs = well()
    burial = logs["depth"] - 1500
    at_the_ground = interpret(**logs, vertical_depth=burial, uplift=200)
    for vertical in (logs["depth"], burial - 800):  # Under deep water, and below sea level on high ground.
        found = interpret(**logs, vertical_depth=vertical, burial=burial, uplift=200)
        assert found.burial == pytest.approx(burial + 200)
        np.testing.assert_array_equal(found, at_the_ground)


def test_a_given_temperature_reaches_the_saturation():
    """By Arps's and Archie's laws, pay that is four times as warm above -21.5 °C has half the saturation."""
    logs = well()
    pay = abs(logs["depth"] - 2150) < 20
    even, hot = (interpret(**logs, temperature=np.where(pay, t, 20)).water_saturation for t in (20, 4 * 41.5 - 21.5))
    assert hot[pay] == pytest.approx(even[pay] / 2)
