"""Stored fits rest on the tuned numbers, and record their version. All data are synthetic."""

import dataclasses
import hashlib
import tomllib

import numpy as np
import pandas as pd
import pytest

import mudrock as mr
from mudrock.logs.petrophysics import constants, responses
from mudrock.recipe import calibration

# Never edit a version's hashes: other values are another version.
PINNED = {
    1: {
        "READINGS": "89be338e",
        "BAD_LOGS": "74bc5663",
        "COAL_AND_EVAPORITES": "fc553f3b",
        "CLAY": "df3cda2f",
        "CARBONATE": "c129a384",
        "BURIAL": "5b389896",
        "POROSITY": "bfae9fec",
        "FLUID": "f84cb07c",
        "ORGANIC_CARBON": "1b01856b",
        "SHEAR_ERROR": "1fef4b8a",
    }
}
RECIPE = """
format = 1
[inputs]
rhob = "rhob"
[measured]
bulk = { column = "bulk", unit = "GPa" }
[parameters]
stiff = { value = 30, range = [10, 60] }
[materials.rock]
model = "voigt"
parts = [
    { material = "water", fraction = 0.5 },
    { material = { bulk = "stiff", shear = SHEAR, density = 2.6 }, fraction = 0.5 },
]
"""
CALL = '{ model = "porosity_from_density", density = "rhob" }'
TABLE = pd.DataFrame({"rhob": np.linspace(2.1, 2.4, 12), "bulk": np.linspace(18, 20, 12)})


def test_each_set_has_the_values_pinned_against_regression_for_its_version():
    sets = {name: value for name, value in vars(constants).items() if name.isupper() and name != "VERSION"}
    values = {name: str(np.hstack(dataclasses.astuple(value)).astype(float).tolist()) for name, value in sets.items()}
    hashes = {name: hashlib.sha256(text.encode()).hexdigest()[:8] for name, text in values.items()}
    assert hashes == PINNED[constants.VERSION]


@pytest.fixture
def load(tmp_path):
    def from_text(text):
        (tmp_path / "recipe.toml").write_text(text)
        return mr.Recipe.load(tmp_path / "recipe.toml")

    return from_text


@pytest.fixture
def fitted(load):
    return load(RECIPE.replace("SHEAR", CALL)).fit(TABLE, starts=1, folds=0).text


def test_a_fit_records_the_sets_that_its_recipe_uses_and_no_others(fitted, load):
    assert tomllib.loads(fitted)["calibration"]["constants"] == {"petrophysics": 1}
    assert tomllib.loads(fitted)["format"] > 1
    plain = load(RECIPE.replace("SHEAR", "7")).fit(TABLE, starts=1, folds=0)
    assert "constants" not in tomllib.loads(plain.text)["calibration"]


@pytest.mark.parametrize(
    ("stored", "present", "lacking"),
    [
        ("constants = { petrophysics = 1 }", 1, None),
        ("", 1, None),
        ("", 2, "version 1 of the petrophysics constants"),
        ("constants = { petrophysics = 2 }", 1, "version 2 of the petrophysics constants"),
        ("constants = { fluids = 1 }", 1, "version 1 of the fluids constants"),
    ],
)
def test_bands_need_the_version_that_was_fitted(fitted, load, monkeypatch, stored, present, lacking):
    monkeypatch.setitem(calibration._CONSTANTS, "petrophysics", (present, ["porosity_from_density"]))
    result = load(fitted.replace("constants = { petrophysics = 1 }", stored)).run(TABLE)
    assert ("bulk_model_p10" in result) == (lacking is None)
    assert lacking is None or any(lacking in note for note in result.attrs["notes"])


def test_the_mineral_models_numbers_are_those_of_their_version():
    """Pinned against regression. Other values are another version."""
    values = [value for name, value in vars(responses).items() if name.isupper() and name != "FITTED_PATH"]
    assert hashlib.sha256(repr(values).encode()).hexdigest()[:8] == {1: "653130ca"}[responses.VERSION]
