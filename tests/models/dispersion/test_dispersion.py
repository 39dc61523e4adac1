"""Squirt flow, Biot's theory and White's patches: their limits, their causality, and an independent implementation."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import jve

import mudrock as mr
from mudrock import Material, Part
from mudrock.models.dispersion.flow import viscous_factor

QUARTZ, POROSITY = Material.isotropic(37, 44, 2.65), 0.25
DRY, CLOSED = Material.isotropic(8, 7, 2.65 * 0.75), Material.isotropic(11, 10, 2.65 * 0.75)
WATER, GAS = mr.fluid(2.25, 1, 1), mr.fluid(0.05, 0.15, 0.02)
WET = mr.gassmann(DRY, QUARTZ, WATER, POROSITY)
CRACKED = mr.linear_slip(DRY, 0.02, 0.03)


def pores(fluid, orientation="random"):
    return [Part(fluid, *each, orientation=orientation) for each in ((0.15, 0.5), (0.001, 0.002), (0.004, 0.02))]


def squirt(frequency, dry=DRY, **options):
    frame = mr.squirt_frame(dry, CLOSED, QUARTZ, WATER, frequency, closure_pressure=15, **options)
    return mr.gassmann(frame, QUARTZ, WATER, POROSITY)


def white(frequency, share=0.1):
    return mr.white(DRY, QUARTZ, WATER, GAS, POROSITY, share, frequency, permeability=100, patch_radius=0.05)


def biot(frequency):
    return mr.biot(DRY, QUARTZ, WATER, POROSITY, frequency, permeability=1000, tortuosity=2, pore_radius=1e-5)


def from_pores(orientation):
    relaxed = mr.gassmann(mr.dem(QUARTZ, pores(mr.VOID, orientation)), QUARTZ, WATER, 0.155)
    return lambda frequency: mr.squirt_from_pores(QUARTZ, pores(WATER, orientation), frequency), relaxed


MODELS = {
    "squirt": lambda: (squirt, WET),
    "squirt, one shape": lambda: (lambda frequency: squirt(frequency, aspect_ratio=1e-3), WET),
    "squirt, VTI": lambda: (lambda f: squirt(f, CRACKED), mr.gassmann(CRACKED, QUARTZ, WATER, POROSITY)),
    "pores": lambda: from_pores("random"),
    "pores, VTI": lambda: from_pores("aligned"),
    "Biot": lambda: (biot, WET),
    "White": lambda: (white, mr.gassmann(DRY, QUARTZ, mr.wood([Part(WATER, 0.9), Part(GAS, 0.1)]), POROSITY)),
}


@pytest.mark.parametrize("name", MODELS)
def test_a_slow_wave_sees_gassmanns_rock(name):
    model, relaxed = MODELS[name]()
    rock = model(np.array([0, 1e-9]))
    np.testing.assert_allclose(rock.stiffness, [relaxed.stiffness] * 2, rtol=1e-7, atol=1e-9)
    np.testing.assert_allclose(rock.density, relaxed.density)


@pytest.mark.parametrize("name", MODELS)
def test_q_is_positive_and_accounts_for_the_dispersion(name):
    """Kramers and Kronig: Re M(ω) - M(0) = (2ω²/π) P∫ Im M(x) / x (ω² - x²) dx."""
    step = 0.1
    nodes = np.exp(np.arange(np.log(1e-7), np.log(1e15), step))
    asked = nodes[160:310:10] * np.exp(step / 2)  # From 1 Hz to 1 MHz. Midway between nodes, the pole cancels.
    model, relaxed = MODELS[name]()
    everywhere, rock = model(nodes), model(asked)
    assert (everywhere.qp > 0).all()
    assert (everywhere.qs > 0).all()
    for entry in ("c33", "c44", "c11", "c13"):
        loss = getattr(everywhere, entry).imag
        rise = 2 / np.pi * step * (loss / (1 - (nodes / asked[:, None]) ** 2)).sum(axis=1)
        found = getattr(rock, entry).real - getattr(relaxed, entry)
        np.testing.assert_allclose(found, rise, atol=1e-4 * np.abs(rise).max() + 1e-9)
    assert rock.vp[-1] > 1.001 * rock.vp[0]


def test_fast_squirt_gives_the_unrelaxed_frame():
    """Gurevich, Makarynska & Pervukhina's (2009) form of Mavko and Jizba's, with the law's soft porosity."""
    excess = 1 / 8 - 1 / 11
    over_bulk = 1 / 11 + 1 / (1 / excess + 1 / (0.015 * excess * (1 / 2.25 - 1 / 37)))
    expected = 1 / over_bulk, 1 / (1 / 7 - 4 / 15 * (1 / 8 - over_bulk))
    for shape, tolerance in ((1e-4, 1e-6), (np.nan, 1e-4)):
        frame = mr.squirt_frame(DRY, CLOSED, QUARTZ, WATER, 1e15, closure_pressure=15, aspect_ratio=shape)
        assert (frame.bulk, frame.shear) == pytest.approx(expected, rel=tolerance)


def test_fluid_stops_aligned_cracks_from_closing_but_not_from_sliding():
    stiff = mr.fluid(30, 1, 1e6)
    frame = mr.squirt_frame(mr.linear_slip(CLOSED, 0.02, 0.03), CLOSED, QUARTZ, stiff, 1e15, closure_pressure=0.01)
    np.testing.assert_allclose(frame.stiffness, mr.linear_slip(CLOSED, 0, 0.03).stiffness, atol=1e-5)


@pytest.mark.parametrize("shear", [7, 9.5, 10.5])
def test_vti_squirt_of_an_isotropic_frame_is_the_isotropic_one(shear):
    dry = Material.isotropic(8, shear, 2)
    as_vti = Material.vti(dry.c11, dry.c33, dry.c44, dry.c66, dry.c13, 2)
    np.testing.assert_allclose(squirt(1e5, as_vti).stiffness, squirt(1e5, dry).stiffness, atol=1e-12)


@pytest.mark.parametrize("orientation", ["random", "aligned"])
def test_a_fast_wave_isolates_measured_pores(orientation):
    rock = mr.squirt_from_pores(QUARTZ, pores(mr.fluid(2.25, 1, 1e6), orientation), 1e15)
    np.testing.assert_allclose(rock.stiffness, mr.dem(QUARTZ, pores(WATER, orientation)).stiffness, rtol=1e-5)


def test_fast_waves_reach_hills_and_biots_limits():
    patches = [mr.gassmann(DRY, QUARTZ, each, POROSITY).c33 for each in (WATER, GAS)]
    assert white(1e15).c33 == pytest.approx(1 / (0.9 / patches[0] + 0.1 / patches[1]), rel=1e-6)
    np.testing.assert_allclose(white(30, [0, 1]).c33, patches)
    # Biot's P, Q and R, and his three densities, for a tortuosity of 2.
    alpha = 1 - 8 / 37
    storage = 1 / (POROSITY / 2.25 + (alpha - POROSITY) / 37)
    weights = np.array([alpha - POROSITY, POROSITY])
    stiffness = storage * np.outer(weights, weights) + np.diag([8 + 4 / 3 * 7, 0])
    mass = np.array([[2.65 * 0.75 + POROSITY, -POROSITY], [-POROSITY, 2 * POROSITY]])
    assert biot(1e15).vp ** 2 == pytest.approx(np.linalg.eigvals(np.linalg.solve(mass, stiffness)).max(), rel=1e-6)
    assert biot(1e15).vs ** 2 == pytest.approx(7 / (WET.density - POROSITY / 2), rel=1e-5)


def test_biot_and_white_match_rockphypy():
    """Recorded from rockphypy 0.0.2's Fluid.Biot and Fluid.White_Dutta_Ode, given the same numbers in SI units."""
    rock = biot([1e3, 1e4, 1e5, 1e6, 1e7])
    recorded = [
        [3.151830654343, 3.154484047671, 3.161447161252, 3.164349267623, 3.165323424225],
        [1.768937157321, 1.780082568105, 1.805703629966, 1.815552176630, 1.818812880269],
        [0.000380522648, 0.002568564593, 0.001961191063, 0.000804861983, 0.000276435742],
        [0.002755224029, 0.017779178889, 0.012168947718, 0.004783395355, 0.001619620506],
    ]
    np.testing.assert_allclose([rock.vp, rock.vs, 1 / rock.qp, 1 / rock.qs], recorded, rtol=1e-8)
    rock = white([1, 30, 1e3, 3e4])
    np.testing.assert_allclose(
        rock.bulk.real, [9.000918077757, 9.73334298339, 12.050670058207, 12.256930889116], rtol=1e-9
    )
    np.testing.assert_allclose(
        rock.bulk.imag, [0.056379674255, 1.260912782886, 0.292088013756, 0.046768955691], rtol=1e-9
    )
    np.testing.assert_allclose(rock.vp, [2.876230961138, 2.937911408884, 3.106458208238, 3.121191162394], rtol=1e-9)


def test_the_viscous_factor_is_a_ratio_of_bessel_functions():
    reynolds = np.geomspace(1e-6, 1e8, 300)
    z = np.sqrt(-1j * reynolds)
    np.testing.assert_allclose(viscous_factor(reynolds), z * jve(1, z) / jve(2, z) / 4, rtol=1e-10)


def test_patchiness_makes_substitute_fluids_follow_white():
    frequency = np.array([0, 3, 30, 300, 1e5])
    change = WET, QUARTZ, POROSITY, WATER, [Part(GAS, 0)], [0.1]
    flow = mr.patchiness(*change, frequency, patch_radius=0.05)
    np.testing.assert_allclose(mr.substitute_fluids(*change, patchy=flow.patchy).rock.vp, white(frequency).vp)
    np.testing.assert_allclose(flow.loss, 1 / white(frequency).qp)
    assert mr.patchiness(*change, [np.nan, 30]).patchy[0] == mr.patchiness(*change[:5], [0], 30).patchy == 0


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.floats(0.01, 0.4), st.floats(0.02, 0.9), st.floats(0.3, 1.3), st.floats(-4, 4), st.floats(0, 1))
def test_any_rock_absorbs_and_never_slows_with_frequency(porosity, stiffness, ratio, log_permeability, share):
    bulk, frequency = 37 * (1 - porosity) * stiffness, np.geomspace(1, 1e6, 13)
    dry, closed = (Material.isotropic(bulk * each, ratio * bulk * each, 2) for each in (0.1 + 0.9 * share, 1))
    flow = {"permeability": 10**log_permeability}
    frame = mr.squirt_frame(dry, closed, QUARTZ, WATER, frequency, closure_pressure=15)
    patchy = mr.white(dry, QUARTZ, WATER, GAS, porosity, share, frequency, patch_radius=0.1, **flow)
    for rock in (
        mr.gassmann(frame, QUARTZ, WATER, porosity),
        mr.biot(dry, QUARTZ, WATER, porosity, frequency, **flow),
        patchy,
    ):
        assert min(rock.c33.imag.min(), rock.c44.imag.min()) >= -1e-12
        assert np.diff(rock.vp).min() >= -1e-12


def test_a_missing_value_stays_in_its_sample():
    for model in (white, biot):
        assert np.isnan(model([30, np.nan]).vp).tolist() == [False, True]
    assert squirt([1e5, np.nan]).vp[1] == pytest.approx(WET.vp)


def test_bad_input_is_named():
    with pytest.raises(mr.InputError, match="no viscosity"):
        mr.biot(DRY, QUARTZ, mr.mineral("water"), 0.2, 100, permeability=1)
    with pytest.raises(mr.InputError, match="frequency is -1"):
        white(-1)
    with pytest.raises(mr.InputError, match="stiffer than its mineral"):
        mr.biot(QUARTZ, DRY, WATER, 0.2, 100, permeability=1)
    with pytest.raises(mr.InputError, match="lower symmetry"):
        squirt(1, mr.rotated(CRACKED, (0, 30, 0)))
    with pytest.raises(mr.InputError, match="same fluid"):
        mr.squirt_from_pores(QUARTZ, [Part(WATER, 0.1), Part(GAS, 0.1)], 1)


@pytest.fixture(scope="module")
def sheet():
    """Two synthetic plugs that obey the law of closure, with cracks that close as easily as they slide."""
    pressure, porosity = np.repeat([5.0, 10, 20, 30, 40], 2), np.tile([0.2, 0.15], 5)
    closed = Material.isotropic(37 * (1 - porosity / 0.35), 44 * (1 - porosity / 0.35), 2.65 * (1 - porosity))
    dry = mr.stressed_frame(closed, pressure, 0.03, 0.02, np.tile([12, 9], 5))
    return pd.DataFrame({"effective_pressure": pressure, "porosity": porosity, "dry_vp": dry.vp, "dry_vs": dry.vs})


def carried(table, frequency):
    return mr.Recipe.load("plug-frequency").run(table, values={"frequency": frequency})


def test_a_dry_sheet_is_carried_to_any_frequency(sheet):
    seismic, sonic, ultrasonic = (carried(sheet, frequency) for frequency in (0.001, 1e4, 1e6))
    np.testing.assert_allclose(sonic["closure_pressure"], [12, 9] * 5, rtol=1e-4)
    np.testing.assert_allclose(seismic["vp_model"], seismic["vp_gassmann"], rtol=1e-4)
    assert ((seismic["vp_model"] < sonic["vp_model"]) & (sonic["vp_model"] < ultrasonic["vp_model"])).all()
    assert (np.diff(ultrasonic["qp_model"][::2]) > 0).all()


def test_a_saturated_sheet_gives_back_its_dry_frames(sheet):
    ultrasonic = carried(sheet, 1e6)
    wet = sheet[["effective_pressure", "porosity"]].assign(vp=ultrasonic["vp_model"], vs=ultrasonic["vs_model"])
    result = carried(wet, 30)
    assert (result["from_wet"] == 1).all()
    np.testing.assert_allclose(
        result[["vp_model", "vs_model"]], carried(sheet, 30)[["vp_model", "vs_model"]], rtol=3e-3
    )


def test_plugs_are_told_apart_by_number_or_by_order_and_a_short_one_is_flagged(sheet):
    shrinking = sheet.assign(porosity=sheet["porosity"] - 1e-5 * sheet["effective_pressure"])
    in_order = carried(shrinking.iloc[np.r_[0:10:2, 1:10:2]], 1e4)
    np.testing.assert_allclose(in_order["closure_pressure"], [12] * 5 + [9] * 5, rtol=0.02)
    numbered = carried(shrinking.assign(plug_number=[1, 2] * 4 + [1, 3]), 1e4)
    np.testing.assert_allclose(numbered["closure_pressure"][:9], [12, 9] * 4 + [12], rtol=0.02)
    assert "too few pressures" in numbered["status"].iloc[9]


def test_wet_sandstones_follow_from_their_dry_curves(data):
    result = carried(mr.read_table(data / "lab" / "shaly_sandstones.csv"), 1e6)

    def error(column, wave):
        return (result[column] / result[f"{wave} (km/s)"] - 1).abs().groupby(result["pressure (MPa)"]).mean()

    assert error("vp_model", "vp").max() < 0.03
    assert (error("vs_model", "vs") - error("vs_gassmann", "vs")).max() < 0.005


def test_a_wet_shale_is_slower_and_more_anisotropic_at_seismic_frequency():
    logs = pd.DataFrame({"porosity": 0.1, "clay": 0.6, "vp": 3.4, "vs": 1.8, "water_saturation": [1, 1, 1, 0]})
    plain, result = (mr.Recipe.load("shale").run(each) for each in (logs, logs.assign(frequency=[10, 1e6, np.nan, 10])))
    names = ["vp_model", "vs_model", "epsilon_model", "delta_model"]
    assert np.sign(result[names] - plain[names]).iloc[0].tolist() == [-1, -1, 1, 1]
    np.testing.assert_allclose(result[names].iloc[1], plain[names].iloc[1], atol=3e-3)
    np.testing.assert_allclose(result[names].iloc[2:], plain[names].iloc[2:], rtol=1e-12)
