"""Viscosities, against CoolProp's reference correlations and Beggs and Robinson's own equations."""

import pickle

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

import mudrock as mr


@pytest.mark.parametrize(
    ("build", "name", "tolerance"),
    [(mr.brine, "Water", 0.15), (lambda t, p: mr.gas(t, p, 0.554), "Methane", 0.06), (mr.co2, "CO2", 1e-5)],
)
def test_pure_fluids(build, name, tolerance):
    temperature, pressure = np.array([20.0, 50, 80, 110]), np.array([1.0, 10, 20, 40])
    expected = 1e3 * PropsSI("V", "T", temperature + 273.15, "P", 1e6 * pressure, name)
    np.testing.assert_allclose(build(temperature, pressure).viscosity, expected, rtol=tolerance)


def test_oil_follows_beggs_and_robinson_in_field_units():
    dead = 10 ** (10 ** (3.0324 - 0.02023 * 32) * 176**-1.163) - 1  # 32 API at 176 °F
    live = 10.715 * (100 + 100) ** -0.515 * dead ** (5.44 * (100 + 150) ** -0.338)  # 100 scf/bbl
    with pytest.warns(mr.ModelWarning, match="bubble point"):
        np.testing.assert_allclose(mr.oil(80, 0, 32, gas_oil_ratio=[0, 17.81]).viscosity, [dead, live], rtol=0.02)
    assert mr.oil(80, 30, 32).viscosity > dead


def test_a_viscosity_goes_with_its_fluid():
    fluids = mr.brine([20, 80], 10, 0.1)
    assert (
        pickle.loads(pickle.dumps(fluids))[1].viscosity == mr.brine(80, 10, 0.1).viscosity > mr.brine(80, 10).viscosity
    )
    assert mr.fluid(2, 1, [1, 5])[1].viscosity == 5
    assert np.isnan(mr.mineral("quartz").viscosity)
