"""Write the synthetic files that docs/guides/illitization.md uses. None of them is a measurement."""

import numpy as np
import pandas as pd

import mudrock as mr

random = np.random.default_rng(0)

# A shale that reacts as it is buried, and drains less the deeper it lies. The logs carry noise.
depth = np.arange(2500.0, 4000, 10)
progress = mr.clay.burial_progress(depth, gradient=30, burial_rate=100)
drained = np.linspace(0.95, 0.3, len(depth))
remaining = mr.clay.remaining_interlayer(3, progress, drained)
rock = mr.clay.illitized_shale(0.1, 3, remaining, drained, matrix="mudstone", pore_aspect_ratio=1).material
well = {
    "depth (m)": depth,
    "DT (us/ft)": 304.8 / random.normal(rock.vp, 0.05),
    "DTS (us/ft)": 304.8 / random.normal(rock.vs, 0.03),
    "RHOB (g/cm3)": random.normal(rock.density, 0.015),
    "true_progress": progress,
    "true_drained": drained,
}
pd.DataFrame(well).round(4).to_csv("synthetic_shale_well.csv", index=False)

# A dry sheet with bound water of 9.7 and 2 GPa, every stiffness disturbed by 2%.
interlayer = np.array([0, 1, 2.5, 4, 5.5, 8])
stiffness = mr.clay.hydrated_smectite(interlayer).stiffness
names = ("c11", "c33", "c44", "c66", "c13")
tensors = {name: stiffness[:, int(name[1]) - 1, int(name[2]) - 1] * random.normal(1, 0.02, 6) for name in names}
pd.DataFrame({"spacing": 10 + interlayer, **tensors}).round(3).to_csv("synthetic_tensors.csv", index=False)
