"""Write synthetic_well.las: made-up logs of sands and shales, with an oil sand, and a shear log in the upper part only.

The rocks come from grain-pack models, not from a built-in recipe. DTS_TRUE is the shear log that was "not run".
"""

import numpy as np
import pandas as pd
from scipy.ndimage import gaussian_filter1d

import mudrock as mr

random = np.random.default_rng(3)
depth = np.arange(2000, 2400, 0.5)


def beds(thickness):
    """Noise of unit size that is alike over about this many metres."""
    series = gaussian_filter1d(random.normal(size=depth.size), thickness)
    return series / series.std()


clay = 0.02 + 0.85 / (1 + np.exp(0.6 - 1.8 * beds(8)))
porosity = np.clip(0.28 - 0.16 * clay - 5e-5 * (depth - 2000) + 0.02 * beds(3), 0.02, 0.35)
water = np.where((abs(depth - 2120) < 40) | (abs(depth - 2330) < 30), np.clip(0.15 + 1.6 * clay, 0, 1), 1)
cemented = np.clip(0.4 + 0.12 * beds(6), 0, 1)

grains = mr.hill([mr.Part(mr.mineral("quartz"), 1 - clay), mr.Part(mr.mineral("clay"), clay)])
soft, stiff = (pack(grains, porosity, 0.011 * depth, slip=0.5) for pack in (mr.soft_sand, mr.stiff_sand))
dry = mr.voigt([mr.Part(soft, 1 - cemented), mr.Part(stiff, cemented)])
fluid = mr.wood([mr.Part(mr.brine(75, 23, 0.05), water), mr.Part(mr.oil(75, 23, 35, gas_oil_ratio=90), 1 - water)])
rock = mr.gassmann(dry, grains, fluid, porosity)

shear_slowness = 304.8 / rock.vs * (1 + 0.015 * beds(2))
logs = {
    "DEPTH": ("m", depth),
    "DT": ("us/ft", 304.8 / rock.vp * (1 + 0.01 * beds(1))),
    "DTS": ("us/ft", np.where(depth < 2250, shear_slowness, np.nan)),
    "RHOB": ("g/cm3", rock.density + 0.01 * beds(1)),
    "PHIT": ("v/v", porosity + 0.008 * beds(1)),
    "VSH": ("v/v", np.clip(clay + 0.03 * beds(2), 0, 1)),
    "SW": ("v/v", water),
    "DTS_TRUE": ("us/ft", shear_slowness),
}
well = pd.DataFrame({name: values for name, (_, values) in logs.items()}).round(4)
well.attrs["units"] = {name: unit for name, (unit, _) in logs.items()}
mr.write_table(well, "synthetic_well.las")
