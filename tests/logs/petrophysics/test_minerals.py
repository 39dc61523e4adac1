import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mudrock.logs import check_shear, interpret_minerals

SOLIDS = "quartz", "clay", "calcite", "dolomite", "anhydrite", "salt", "kerogen", "coal"
CURVES = "vp", "gamma_ray", "density", "neutron", "photoelectric"
# Synthetic beds, with the usual chart-book readings of each rock, and their porosity.
BEDS = {
    "quartz": ((4.0, 25, 2.40, 0.11, 1.9), 0.15),
    "clay": ((2.8, 140, 2.42, 0.42, 3.3), 0.18),
    "calcite": ((5.2, 15, 2.54, 0.10, 5.0), 0.10),
    "dolomite": ((6.2, 18, 2.77, 0.08, 3.1), 0.05),
    "anhydrite": ((6.0, 8, 2.96, -0.01, 5.1), 0),
    "salt": ((4.55, 8, 2.05, -0.02, 4.7), 0),
}


@pytest.mark.parametrize("mineral", BEDS)
def test_each_rock_is_known_by_its_logs(mineral):
    readings, porosity = BEDS[mineral]
    rock = interpret_minerals(2000, **dict(zip(CURVES, readings, strict=True)))
    assert getattr(rock, mineral) > 0.7
    assert rock.porosity == pytest.approx(porosity, abs=0.025)


def test_a_small_chance_of_sandstone_puts_no_quartz_in_a_limestone():
    assert (interpret_minerals(2000 + np.arange(50.0), 4.2, gamma_ray=12).quartz < 0.01).all()


def test_fewer_logs_leave_the_minerals_less_certain():
    logs = dict(zip(CURVES, BEDS["quartz"][0], strict=True))
    whole, few = interpret_minerals(2000, **logs), interpret_minerals(2000, logs["vp"], gamma_ray=logs["gamma_ray"])
    assert few.carbonate_deviation > 2 * whole.carbonate_deviation


def maybe(low, high):
    return st.lists(st.one_of(st.just(np.nan), st.floats(low, high)), min_size=4, max_size=4)


@settings(max_examples=40, deadline=None, derandomize=True)
@given(
    st.fixed_dictionaries(
        {"vp": maybe(0.5, 9), "density": maybe(1, 3.5), "neutron": maybe(-0.1, 1), "photoelectric": maybe(0, 12)}
        | {"resistivity": maybe(0.1, 1e4)}
        | {name: maybe(0, 1) for name in ("clay", "carbonate", "toc", "kerogen", "porosity")}
    )
)
def test_any_logs_give_a_whole_rock(logs):
    rock = interpret_minerals(1500 + np.arange(4.0), gamma_ray=[0, 40, 90, 900], **logs)
    shares = np.array([getattr(rock, name) for name in SOLIDS])
    assert (shares >= 0).all()
    assert shares.sum(axis=0) == pytest.approx(1)
    assert np.isfinite([rock.vp, rock.density, rock.porosity, rock.brine, rock.vs_error, rock.formation_vp]).all()


def test_a_tight_streak_is_wet_and_a_thick_resistive_sand_is_pay():
    depth = np.arange(2000, 2100, 0.15)
    streak, pay = np.abs(depth - 2020) < 0.3, np.abs(depth - 2060) < 5
    logs = {"gamma_ray": 30, "density": 2.25, "neutron": 0.2, "resistivity": np.where(streak | pay, 30, 0.6)}
    water = interpret_minerals(depth, 3.2, **logs).water_saturation
    assert (water[~pay] == 1).all()
    assert water[pay] == pytest.approx(np.sqrt(1.5 * 0.6 / 30), rel=0.05)  # Archie's, with the margin on Rw


def test_the_mud_wave_is_flagged_but_a_gas_sand_as_fast_is_not():
    depth = np.arange(1500, 1600, 0.5)
    vp = 2.55 + 0.15 * np.sin(depth / 2)
    lower = depth > 1550
    vs = np.where(lower, 0.77 * vp - 0.867, 1.5 + 0.005 * np.cos(3 * depth))
    wet = check_shear(depth, vp, vs, clay=0.6, water_saturation=1)
    assert wet.mud_wave[depth < 1540].all()
    assert not (wet.mud_wave + wet.bad_pick)[lower].any()
    gas = check_shear(depth, vp, vs, clay=0.1, water_saturation=0.3)
    assert not (gas.mud_wave + gas.bad_pick).any()
