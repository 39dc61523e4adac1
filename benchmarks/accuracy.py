"""The worst error of each kernel over seeded, synthetic and extreme cases, against `tests/reference/plain.py`."""

from functools import partial
from unittest import mock

import numpy as np
from reference import plain
from scipy.spatial.transform import Rotation
from timing import matrix_error

import mudrock as mr
from mudrock.models.inclusions import spread

RANDOM = np.random.default_rng(0)
WATER = mr.Material.isotropic(2.25, 0, 1)
CRYSTALS = [mr.crystal(name) for name in ("muscovite", "calcite", "quartz")]


def logarithmic(low, high, size=None):
    return np.exp(RANDOM.uniform(np.log(low), np.log(high), size))


def solid():
    bulk = logarithmic(1, 150)
    return mr.Material.isotropic(bulk, bulk * logarithmic(0.02, 1.5), 2.6)


def filling():
    return (mr.VOID, WATER, solid())[RANDOM.integers(3)]


def moduli(material):
    return np.array([material.bulk, material.shear])


def modulus_error(rock, exact, host):
    """Relative, for each modulus that is above a millionth of the host's. None if the plain solution failed."""
    exact = np.array(exact)
    counted = exact > 1e-6 * moduli(host)
    return np.abs(moduli(rock)[counted] / exact[counted] - 1).max() if counted.any() else None


def isotropic_dem():
    host, own, ratio = solid(), filling(), logarithmic(1e-4, 1e3)
    fraction = min(0.95, RANDOM.uniform(0, 12) * min(ratio, 0.1))
    exact = plain.isotropic_dem(moduli(host), [(fraction, *moduli(own), ratio)])
    return modulus_error(mr.dem(host, [mr.Part(own, fraction, ratio)]), exact, host)


def shared_path():
    """One of 5,000 porosities with the same host and pores."""
    host, own, ratio = solid(), filling(), logarithmic(1e-4, 1e3)
    fractions = min(0.95, RANDOM.uniform(0, 12) * min(ratio, 0.1)) * RANDOM.random(5000)
    exact = plain.isotropic_dem(moduli(host), [(fractions[0], *moduli(own), ratio)])
    return modulus_error(mr.dem(host, [mr.Part(own, fractions, ratio)])[0], exact, host)


def isotropic_self_consistent():
    host, own, ratio = solid(), filling(), logarithmic(1e-4, 1e3)
    fraction = RANDOM.uniform(0, 6) * min(ratio, 0.1)
    exact = plain.isotropic_self_consistent([(1 - fraction, *moduli(host), 1), (fraction, *moduli(own), ratio)])
    return modulus_error(mr.self_consistent([mr.Part(host, 1 - fraction), mr.Part(own, fraction, ratio)]), exact, host)


def shale():
    return mr.textured(CRYSTALS[0], mr.Texture.compaction(logarithmic(1, 30)))


def vti_dem(others=0):
    host, own, ratio = shale(), filling(), logarithmic(1e-4, 1e3)
    fraction = RANDOM.uniform(0, 8) * min(ratio, 0.1)
    exact = plain.dem(host.stiffness, [(fraction, own.stiffness, plain.sphere_rule((1, 1, ratio), around=5))], 1e-11)
    fractions = fraction * np.r_[1, np.linspace(0, 1.2, others)]
    return matrix_error(mr.dem(host, [mr.Part(own, fractions, ratio, orientation="aligned")])[0].stiffness, exact)


def vti_self_consistent():
    ratio = logarithmic(1e-3, 1e2)
    fraction = RANDOM.uniform(0, 2.5) * min(ratio, 0.1)
    phases = [(shale(), 1 - fraction, logarithmic(0.1, 1)), (filling(), fraction, ratio)]
    exact = plain.self_consistent([(x, m.stiffness, plain.sphere_rule((1, 1, a), around=5)) for m, x, a in phases])
    return matrix_error(mr.self_consistent([mr.Part(*each, orientation="aligned") for each in phases]).stiffness, exact)


def textured(model):
    """Against the general kernel, which the last two rows check: the plain solution would take minutes a case."""
    host, own, ratio = shale(), filling(), logarithmic(1e-4, 1e3)
    axes = (1, 1, ratio) if RANDOM.random() < 0.8 else (1, RANDOM.uniform(0.3, 1), ratio := logarithmic(0.01, 0.3))
    fraction = RANDOM.uniform(0, 8 if model is mr.dem else 2.5) * min(ratio, 0.1)
    pores = mr.Part(own, fraction, axes=axes, orientation=mr.Texture.compaction(logarithmic(1, 10)))
    grains = mr.Part(host, 1 - fraction, orientation="aligned")
    arguments = ([grains, pores],) if model is mr.self_consistent else (host, [pores])
    with mock.patch.object(spread, "_LEVELS", ()):
        exact = model(*arguments).stiffness
    return matrix_error(model(*arguments).stiffness, exact) if exact.any() else None


def hill_tensor():
    host, axes, turn = CRYSTALS[RANDOM.integers(3)], logarithmic(1e-4, 1, 3), Rotation.random(rng=RANDOM)
    exact = plain.hill_tensor(host.stiffness * plain.MANDEL, plain.sphere_rule(axes, turn.as_matrix()))
    return matrix_error(mr.hill_tensor(host, axes, turn), exact * plain.MANDEL)


def general_dem():
    host, own, turn = CRYSTALS[RANDOM.integers(3)], filling(), Rotation.random(rng=RANDOM)
    axes = (1, RANDOM.uniform(0.3, 1), logarithmic(1e-3, 0.3))
    fraction = RANDOM.uniform(0, 5) * min(axes[2], 0.1)
    exact = plain.dem(host.stiffness, [(fraction, own.stiffness, plain.sphere_rule(axes, turn.as_matrix()))])
    return matrix_error(mr.dem(host, [mr.Part(own, fraction, axes=axes, orientation=turn)]).stiffness, exact)


CASES = (
    ("Isotropic DEM, aspect ratios 1e-4 to 1e3", isotropic_dem, 1000),
    ("Isotropic self-consistent, the same", isotropic_self_consistent, 300),
    ("VTI DEM, the same", vti_dem, 100),
    ("VTI self-consistent, aspect ratios 1e-3 to 1e2", vti_self_consistent, 100),
    ("DEM with textured inclusions in a shale, aspect ratios 1e-4 to 1e3", partial(textured, mr.dem), 200),
    ("Self-consistent, the same", partial(textured, mr.self_consistent), 100),
    ("Mori-Tanaka, the same", partial(textured, mr.mori_tanaka), 100),
    ("Hill's tensor in a turned crystal, axis ratios to 1e4", hill_tensor, 50),
    ("Triclinic DEM, axis ratios to 1e3", general_dem, 15),
    ("Isotropic DEM, read from a path that 5,000 porosities share", shared_path, 300),
    ("VTI DEM, the same", partial(vti_dem, 5000), 50),
)

if __name__ == "__main__":
    print("| Model | Cases | Worst error |\n|---|---|---|")
    for name, case, count in CASES:
        errors = [error for error in (case() for _ in range(count)) if error is not None]
        print(f"| {name} | {len(errors)} | {np.max(errors):.0e} |", flush=True)
