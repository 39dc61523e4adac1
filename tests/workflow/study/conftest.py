import numpy as np
import pandas as pd
import pytest


@pytest.fixture
def blocks():
    """A synthetic well: 100 m of clean brine sand from 2,000 m, in uniform shale."""
    depth = np.arange(1800.5, 2300)
    sand = (depth > 2000) & (depth < 2100)
    rock = {"VP": (2.7, 3.2), "VS": (1.3, 1.8), "RHOB": (2.35, 2.24), "PHIT": (0.18, 0.25), "VCL": (0.7, 0.0)}
    table = pd.DataFrame(
        {"DEPT": depth, **{name: np.where(sand, *pair[::-1]) for name, pair in rock.items()}, "SW": 1.0}
    )
    table.attrs["units"] = {"DEPT": "m", "VP": "km/s", "VS": "km/s", "RHOB": "g/cm3"}
    return table
