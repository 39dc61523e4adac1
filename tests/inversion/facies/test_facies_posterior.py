import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import norm, qmc

from mudrock.errors import InputError
from mudrock.inversion.facies.posterior import Posterior, Rocks
from mudrock.inversion.facies.prior import USUAL, classify, read_prior
from mudrock.io.columns import units

MEAN, SD = np.array([0.25, 0.4, 0.5]), np.array([0.04, 0.08, 0.1])
SLOPES, INTERCEPT = np.array([[-2.0, -0.2, 0.1], [0.1, 0.3, 0.2]]), np.array([2.6, 0.3])
ERROR, TRENDS = np.array([0.04, 0.025]), np.array([0.0, 0.2, -0.05])


@pytest.fixture(scope="module")
def linear():
    """Gaussian properties whose attributes are linear in them, and in depth."""
    properties = MEAN + SD * norm.ppf(qmc.Sobol(3, seed=1).random(2**14))
    ones, facies = np.ones(len(properties)), classify(USUAL, properties)
    rocks = Rocks(ones, facies, properties, INTERCEPT + properties @ SLOPES.T, 2000 * ones, TRENDS * ones[:, None])
    return Posterior(USUAL, rocks, ERROR, np.full(3, 1e-4))


def closed_form(seen, error=ERROR):
    prior = np.diag(SD**2)
    gain = prior @ SLOPES.T @ np.linalg.inv(SLOPES @ prior @ SLOPES.T + np.diag(error**2))
    return MEAN + gain @ (seen - INTERCEPT - SLOPES @ MEAN), np.sqrt(np.diag(prior - gain @ SLOPES @ prior))


@given(st.floats(-0.15, 0.15), st.floats(-0.06, 0.06))
def test_a_linear_gaussian_problem_has_the_closed_form(linear, across, up):
    seen = INTERCEPT + SLOPES @ MEAN + [across, up]
    (mean, sd), found = closed_form(seen), linear.at(seen[None])[0]
    assert found[:9].reshape(3, 3) == pytest.approx(mean[:, None] + sd[:, None] * norm.ppf([0.5, 0.1, 0.9]), abs=0.004)
    assert found[9] == pytest.approx(norm.cdf(0.5, mean[2], sd[2]), abs=0.01)
    assert found[9:].sum() == pytest.approx(1, abs=1e-4)


def test_deeper_rock_follows_its_trend_with_a_wider_error(linear):
    seen = INTERCEPT + SLOPES @ MEAN + [0.05, 0.01]
    mean, sd = closed_form(seen, np.hypot(ERROR, np.array([0.08, 0.04]) * 0.6))
    found = linear.at(seen[None] + 0.6 * TRENDS[1:], np.array([2600.0]))[0]
    assert found[:3] == pytest.approx(mean[0] + sd[0] * norm.ppf([0.5, 0.1, 0.9]), abs=0.002)


def test_what_is_missing_unlike_any_rock_or_out_of_reach_has_no_result(linear):
    usual = INTERCEPT + SLOPES @ MEAN
    seen = np.array([usual, [np.nan, usual[1]], usual + 0.8, usual - 50, usual])
    found = linear.at(seen, np.array([np.nan, np.nan, np.nan, np.nan, 4600]))
    assert np.isfinite(found[0]).all()
    assert np.isnan(found[1:]).all()


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ({"porosity": [10, 30], "clay": 0}, "between 0 and 1"),
        ({"porosity": [0.3, 0.1], "clay": 0}, "least, greatest"),
        ({"porosity": 0.2}, "clay is missing"),
        ({"porosity": 0.2, "clay": 0, "shares": 1}, "share"),
        ({"porosity": 0.2, "clay": 0, "porosity_trend": -0.2}, "needs the depth"),
    ],
)
def test_a_bad_prior_is_refused(table, words):
    with pytest.raises(InputError, match=words):
        read_prior({"sand": table})


@pytest.mark.parametrize(
    ("value", "unit"),
    [
        (7.62, "km/s*g/cm3"),
        (7620, "(m/s)*(g/cc)"),
        (7620, "g/cm³ x m/s"),
        (25000, "ft/s*g/cc"),
        (7.62e6, "kg/(m2*s)"),
        (7.62e6, "m/s*kg/m3"),
        (7620, "kPa.s/m"),
    ],
)
def test_impedance_is_read_in_its_usual_units(value, unit):
    assert units.to_own(value, unit, "impedance") == pytest.approx(7.62)
