"""What a sample costs in each inclusion model, by the kernel that it calls for. Synthetic samples, one thread.

Each sample has its own host, so that none shares a path of DEM.
"""

import numba
import numpy as np
from timing import best, duration

import mudrock as mr

BRINE, QUARTZ = mr.brine(60, 20), mr.mineral("quartz")
SHALE = mr.textured(mr.crystal("muscovite"), mr.Texture.compaction(3))
CASES = (
    ("Isotropic host, random spheroids", QUARTZ, {"aspect_ratio": 0.1}, 100_000),
    ("VTI host, aligned spheroids", SHALE, {"aspect_ratio": 0.1, "orientation": "aligned"}, 10_000),
    ("VTI host, aligned triaxial ellipsoids", SHALE, {"axes": (1, 0.5, 0.1), "orientation": "aligned"}, 200),
    ("VTI host, random or textured spheroids", SHALE, {"aspect_ratio": 0.1}, 2000),
    ("VTI host, random or textured triaxial ellipsoids", SHALE, {"axes": (1, 0.5, 0.1)}, 200),
)


def costs(host, shape, count):
    porosity, scale = np.linspace(0.02, 0.3, count), np.linspace(1, 1.01, count)
    host = mr.Material.from_stiffness(scale[:, None, None] * host.stiffness, host.density)
    pores, grains = mr.Part(BRINE, porosity, **shape), mr.Part(host, 1 - porosity, orientation="aligned")
    calls = (
        lambda: mr.dem(host, [pores]),
        lambda: mr.self_consistent([grains, pores]),
        lambda: mr.mori_tanaka(host, [pores]),
    )
    return [duration(best(call, 0.3)[0] / count) for call in calls]


if __name__ == "__main__":
    numba.set_num_threads(1)
    print("| Rock | `dem` | `self_consistent` | `mori_tanaka` |\n|---|---|---|---|")
    for name, *case in CASES:
        print("|", " | ".join([name, *costs(*case)]), "|", flush=True)
