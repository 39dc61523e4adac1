"""Made-up data on which to try the package. None of it was measured."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from mudrock import checks
from mudrock.checks import Array, Mask
from mudrock.elastic import VOID, Part
from mudrock.library import brine, mineral, oil
from mudrock.models import dem, gassmann, hill, wood

if TYPE_CHECKING:
    import pandas as pd

_TOPS = (2400, 2550, 2700, 2600)
_UNITS = {"DEPT": "m", "GR": "gAPI", "RHOB": "g/cm3", "NPHI": "v/v", "RDEP": "ohm.m", "DTC": "us/ft", "DTS": "us/ft"}


def example(name: str, seed: int = 0) -> Any:
    """Synthetic data. Each `seed` gives another of the kind.

    Parameters
    ----------
    name
        "well" is a DataFrame of 300 m of raw logs, with a shear log: limestone, then shale and sand, with an oil leg
        from 120 to 180 m below its top. Its rocks come from pore-shape models, not from a built-in recipe. Its header
        puts the depth datum 25 m above a sea that is 100 m deep.
        "scan" is a noisy grey volume `(slices, rows, columns)`. Its 27 dark pores are ellipsoids with semi-axes of
        10, 8 and 4 voxels, the shortest across the slices.
    """
    makers = {"well": _well, "scan": _scan}
    return makers[checks.choice("name", name, makers)](checks.whole_number("seed", seed, 0))


def _well(seed: int) -> pd.DataFrame:
    import pandas as pd
    from scipy.ndimage import gaussian_filter1d

    random, top = np.random.default_rng(seed), _TOPS[seed % len(_TOPS)]
    depth = np.arange(top, top + 300, 0.5)

    def beds(thickness: float) -> Array:
        """Noise of unit size that is alike over about this many samples."""
        series = gaussian_filter1d(random.normal(size=depth.size), thickness)
        return series / series.std()

    lime = depth < top + 50
    clay = np.where(lime, 0.02, 0.02 + 0.8 / (1 + np.exp(0.3 - 2.5 * beds(10))))
    porosity = np.clip(0.25 - 0.1 * clay - 0.1 * lime - 4e-5 * (depth - 2500) + 0.02 * beds(3), 0.02, 0.35)
    water = np.where(abs(depth - top - 150) < 30, np.clip(0.2 + 2 * clay, 0, 1), 1)

    shares = {"quartz": ~lime * (1 - clay), "calcite": lime * (1 - clay), "clay": clay}
    grains = hill([Part(mineral(name), share) for name, share in shares.items()])
    dry = dem(grains, [Part(VOID, porosity, aspect_ratio=0.13 - 0.06 * clay)])
    fluid = wood([Part(brine(85, 26, 0.05), water), Part(oil(85, 26, 35, gas_oil_ratio=90), 1 - water)])
    rock = gassmann(dry, grains, fluid, porosity)
    logs = {
        "DEPT": depth,
        "GR": (np.where(lime, 12, 30) + 130 * clay + 3 * beds(1)) * random.uniform(0.85, 1.15),
        "RHOB": rock.density + 0.01 * beds(1),
        "NPHI": porosity + 0.3 * clay - 0.04 * shares["quartz"] + 0.008 * beds(1),
        "RDEP": 0.04 / (porosity * water) ** 2 * np.exp(0.05 * beds(1)),
        "DTC": 304.8 / rock.vp * (1 + 0.01 * beds(1)),
        "DTS": 304.8 / rock.vs * (1 + 0.02 * beds(2) + 0.015 * random.normal()),
    }
    table = pd.DataFrame(logs).round(4)
    header = f"~Well\nWELL. SYNTHETIC-{seed} : Made up by mudrock, not measured\n"
    header += "~Parameter\nEKB.m 25 : Kelly bushing above sea level\nWDEP.m 100 : Water depth\n"
    table.attrs = {"units": dict(_UNITS), "source": f"synthetic well {seed}", "las_header": header}
    return table


def _scan(seed: int) -> NDArray[np.uint8]:
    random = np.random.default_rng(seed)

    def ellipsoid() -> Mask:
        z, y, x = np.mgrid[-8:8, -13:13, -15:15] + random.uniform(-1, 1, (3, 1, 1, 1))
        return (x / 10) ** 2 + (y / 8) ** 2 + (z / 4) ** 2 <= 1

    pores = np.block([[[ellipsoid() for _ in range(3)] for _ in range(3)] for _ in range(3)])
    return random.normal(np.where(pores, 70, 170), 15).round().clip(0, 255).astype(np.uint8)
