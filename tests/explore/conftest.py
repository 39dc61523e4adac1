import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import mudrock as mr
from mudrock.explore.session import Session
from mudrock.recipe.running.binding import Options

RECIPE = """
[inputs]
porosity = { quantity = "porosity" }

[measured]
vp = { quantity = "vp" }

[parameters]
slope = { value = 4, range = [1, 9] }
ratio = 1.8

[materials.rock]
vp = "5 - slope * porosity"
vs = "(5 - slope * porosity) / ratio"
density = "2.65 - 1.6 * porosity"
"""


@pytest.fixture
def files(tmp_path):
    """A recipe in closed form, and a synthetic well that it matches with a slope of 6."""
    porosity = 0.2 + 0.1 * np.sin(np.arange(60) / 3)
    vp = 5 - 6 * porosity + np.random.default_rng(0).normal(0, 0.01, 60)
    well = pd.DataFrame({"DEPT": 2000 + 0.5 * np.arange(60), "PHIT": porosity, "VP": vp})
    well.attrs["units"] = {"DEPT": "m", "PHIT": "v/v", "VP": "km/s"}
    mr.write_table(well, tmp_path / "well.las")
    (tmp_path / "line.toml").write_text(RECIPE)
    return tmp_path / "line.toml", tmp_path / "well.las"


@pytest.fixture
def session_of():
    def make(recipe, table=None, **values):
        table = table if table is None or isinstance(table, pd.DataFrame) else mr.read_table(table)
        return Session(mr.Recipe.load(recipe)._model, table, Options(values, {}, {}))

    return make


@pytest.fixture(scope="session")
def address(tmp_path_factory):
    """That of `mudrock explore` on the recipe, without a table."""
    (recipe := tmp_path_factory.mktemp("served") / "line.toml").write_text(RECIPE)
    command = [sys.executable, "-m", "mudrock", "explore", str(recipe), "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield server.stdout.readline().split()[-1]
        finally:
            server.terminate()


@pytest.fixture(scope="session")
def chained(tmp_path_factory):
    """The file that shear-log writes for part of the synthetic well."""
    well = mr.read_well(mr.example("well").iloc[:80], site=mr.Site(air_gap=25, water_depth=110))
    mr.Recipe.load("shear-log").run(well).save(path := tmp_path_factory.mktemp("chain") / "chained.las", history=True)
    return path
