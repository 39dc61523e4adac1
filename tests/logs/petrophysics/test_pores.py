import numpy as np
import pytest

from mudrock import logs
from mudrock.errors import InputError
from mudrock.logs.petrophysics.pores import total_porosity
from mudrock.models.empirical import gardner


def test_density_porosity_inverts_a_mass_balance():
    assert logs.porosity_from_density([0.8 * 2.71 + 0.2 * 1.1, 2.9], 2.71, 1.1) == pytest.approx([0.2, 0])


def test_gardners_rule_is_the_one_in_feet():
    assert gardner(3.048) == pytest.approx(0.23 * 10_000**0.25, rel=1e-3)


def test_sonic_porosity_falls_from_that_of_seabed_mud_to_that_of_tight_rock():
    porosity = logs.porosity_from_sonic(np.linspace(1.5, 5.2, 50))
    assert (np.diff(porosity) < 0).all()
    assert 0.6 < porosity[0] < 0.8
    assert porosity[-1] < 0.03


def test_archies_law_with_a_known_water():
    saturation = logs.saturation_from_resistivity(2000, [20, 1, np.nan], 0.2, water_resistivity=0.05)
    assert saturation == pytest.approx([0.25, 1, np.nan], nan_ok=True)


@pytest.mark.parametrize("water", [0.02, 0.5])
def test_a_well_gives_its_own_water_whatever_the_salinity_and_temperature(water):
    depth = np.arange(500.0, 3500)
    porosity, pay = 0.35 - depth / 20_000, abs(depth - 3000) < 50
    resistivity = water * 100 / (26.5 + 0.033 * depth) / porosity**2 / np.where(pay, 0.2, 1) ** 2
    saturation = logs.saturation_from_resistivity(depth, resistivity, porosity)
    assert saturation == pytest.approx(np.where(pay, 0.2 * np.sqrt(1.5), 1))


def test_a_given_temperature_replaces_the_assumed_geotherm():
    depth = np.arange(500.0, 3500)
    temperature, pay = 25 + 0.012 * depth, abs(depth - 3000) < 50
    resistivity = 10 / (temperature + 21.5) / 0.2**2 / np.where(pay, 0.2, 1) ** 2
    saturation = logs.saturation_from_resistivity(depth, resistivity, 0.2, temperature=temperature)
    assert saturation == pytest.approx(np.where(pay, 0.2 * np.sqrt(1.5), 1))


def test_a_temperature_that_no_well_has_is_refused():
    with pytest.raises(InputError, match="°C"):
        logs.saturation_from_resistivity(2000, 20, 0.2, temperature=450)


def test_total_porosity_adds_the_water_of_clay_and_never_takes_any_away():
    total = total_porosity([0.2, 0.1, 0.05, 0.3], 0.25, clay=[0.05, 0.3, 0.8, 0.8])
    assert total == pytest.approx([0.2, 0.175, 0.25, 0.3])


def test_crossover_shows_gas_but_not_a_wet_sand():
    assert logs.gas_from_crossover([0.16, 0.05], [2.33, 2.05]) == pytest.approx([0, 1])


def test_a_decade_of_resistivity_or_fifty_microseconds_is_one_unit_of_passeys_overlay():
    toc = logs.toc_passey([20, 2, 1], 304.8 / np.array([100, 150, 100]), 2, 3.048, maturity=7)
    assert toc == pytest.approx([0.1304, 0.1304, 0], abs=1e-4)
