"""The models against their peers, through the public API. Errors are against the slow solutions of the tests.

All samples are synthetic. Pass names of the functions below to run only those.
"""

import itertools
import sys
import time
import warnings
from functools import partial

import numba
import numpy as np
from reference import plain
from scipy.spatial.transform import Rotation
from threadpoolctl import threadpool_limits
from timing import Row, best, in_turns, matrix_error, print_rows, relative_error

import mudrock as mr

N = 100_000
RANDOM = np.random.default_rng(0)
BULK, SHEAR, SHAPE, POROSITY = (RANDOM.uniform(*span, N) for span in ((20, 70), (7, 40), (0.05, 0.5), (0.02, 0.3)))
CHECKED = np.r_[:40, np.argsort(POROSITY / SHAPE)[-10:]]  # forty at random, and the ten hardest
BRINE = mr.Material.isotropic(2.25, 0, 1.025)
MICA = mr.crystal("muscovite")
SHALE = mr.Material.vti(128, 78, 29, 45, 32, 2.8)  # muscovite compacted to a third


def plain_shale(porosity, axes, density):
    """The slow solution for brine in the shale. Five azimuths are exact."""
    tilts = 6 if density is np.ones_like else 16
    cosines, weights = (each[tilts:] for each in np.polynomial.legendre.leggauss(2 * tilts))
    weights = weights * density(cosines) / (weights @ density(cosines))
    members = []
    for (cosine, weight), azimuth in itertools.product(zip(cosines, weights, strict=True), range(5)):
        turn = Rotation.from_euler("ZXZ", [0.4 * np.pi * azimuth, np.arccos(cosine), np.pi / 4])
        rule = plain.sphere_rule(axes, turn.as_matrix(), step=0.4, around=16, tail=16)
        members.append((porosity * weight / 5, BRINE.stiffness, rule))
    return plain.dem(SHALE.stiffness, members, 1e-8)


def in_shale(count, one_host=False, **shape):
    """DEM in the shale. Unless there is to be one host, each sample's is made a little stiffer than the last."""
    scale = 1 if one_host else 1 + np.arange(count) * 1e-6
    host = mr.Material.vti(*(scale * getattr(SHALE, name) for name in ("c11", "c33", "c44", "c66", "c13")), 2.8)
    return lambda: mr.dem(host, [mr.Part(BRINE, POROSITY[:count], **shape)])


def compacted(cosines):
    """The density of poles after compaction to a third."""
    return (9 - 8 * cosines**2) ** -1.5


def one_isotropic_host():
    from rock_physics_open.shale_models.dem import dem_model

    def ours():
        rock = mr.dem(mr.Material.isotropic(37, 44, 2.65), [mr.Part(BRINE, POROSITY, 0.1)])
        return rock.bulk, rock.shear

    def theirs(tolerance):
        return np.divide(dem_model(*logs, POROSITY, np.full(N, 0.1), tolerance)[:2], 1e9)

    def error(result):
        return relative_error(np.transpose(result)[CHECKED], exact)

    logs = [np.full(N, value) for value in (37e9, 44e9, 2650.0, 2.25e9, 0.0, 1025.0)]
    exact = [plain.isotropic_dem((37, 44), [(POROSITY[i], 2.25, 0, 0.1)]) for i in CHECKED]
    tolerance = next(each for each in (1e-6, 1e-7, 1e-8, 1e-9) if error(theirs(each)) <= 1e-6)
    times, results = zip(*in_turns(ours, partial(theirs, tolerance)), strict=True)
    work = "Isotropic DEM, one host and pore shape"
    yield Row(work, "rock-physics-open", times[0] / N, times[1] / N, *map(error, results), "100×")


def one_shale_host():
    count = 10_000
    axes = (1, 1, 0.1)
    aligned = [(POROSITY[0], BRINE.stiffness, plain.sphere_rule(axes, around=5))]
    for work, orientation, exact in (
        ("VTI DEM, aligned spheroids, one host", "aligned", plain.dem(SHALE.stiffness, aligned, 1e-11)),
        ("The same with textured spheroids", mr.Texture.compaction(3), plain_shale(POROSITY[0], axes, compacted)),
    ):
        sides = (in_shale(count, one_host, aspect_ratio=0.1, orientation=orientation) for one_host in (True, False))
        times, rocks = zip(*in_turns(*sides), strict=True)
        errors = (matrix_error(rock[0].stiffness, exact) for rock in rocks)
        yield Row(work, "a host for each sample", times[0] / count, times[1] / count, *errors, "10×")


def spread_spheroids():
    count, textures = 10_000, mr.Texture.compaction(np.linspace(3, 1.5, 10_000))
    for work, ratios, orientation, density in (
        ("DEM, random spheroids in a shale", 0.1, "random", np.ones_like),
        ("The same, each sample with its own shape", SHAPE[:count], "random", np.ones_like),
        ("The same, and its own texture", SHAPE[:count], textures, compacted),
    ):
        sides = (in_shale(count, aspect_ratio=ratios, orientation=each) for each in (orientation, "aligned"))
        (seconds, rock), (aligned, _) = in_turns(*sides)
        error = matrix_error(rock[0].stiffness, plain_shale(POROSITY[0], (1, 1, np.ravel(ratios)[0]), density))
        yield Row(work, "aligned spheroids", seconds / count, aligned / count, error, None, "1/30")


def our_dem():
    rock = mr.dem(mr.Material.isotropic(BULK, SHEAR, 2.65), [mr.Part(BRINE, POROSITY, SHAPE)])
    return rock.bulk, rock.shear


def against_rokpy(work, ours, method, exact, target):
    from rokpy.constants import ElasticPropertySet
    from rokpy.effective_medium.inclusion_methods import Inclusion, InclusionMethods, ShapeName

    pores = {Inclusion(ShapeName.SPHEROID, SHAPE, ElasticPropertySet(1.025, np.full(N, 2.25), np.zeros(N))): POROSITY}
    times, results = zip(*in_turns(ours, lambda: getattr(InclusionMethods, method)(BULK, SHEAR, pores)), strict=True)
    errors = [relative_error(np.transpose(result)[CHECKED], exact) for result in results]
    return Row(work, "rokpy", times[0] / N, times[1] / N, *errors, target)


def isotropic_dem():
    exact = [plain.isotropic_dem((BULK[i], SHEAR[i]), [(POROSITY[i], 2.25, 0, SHAPE[i])]) for i in CHECKED]
    yield against_rokpy("Isotropic DEM, a host for each sample", our_dem, "dem", exact, "200×")


def self_consistent():
    def ours():
        grains = mr.Part(mr.Material.isotropic(BULK, SHEAR, 2.65), 1 - POROSITY)
        rock = mr.self_consistent([grains, mr.Part(BRINE, POROSITY, SHAPE)])
        return rock.bulk, rock.shear

    phases = [[(1 - POROSITY[i], BULK[i], SHEAR[i], 1), (POROSITY[i], 2.25, 0, SHAPE[i])] for i in CHECKED]
    exact = np.array([plain.isotropic_self_consistent(each) for each in phases])
    exact[exact == 0] = np.nan  # Past percolation there is no relative error.
    yield against_rokpy("Self-consistent, the same", ours, "self_consistent", exact, "35×")


def cheapest_plain(hosts, inclusion, fractions, axes, matrices, arounds):
    """The quickest call with which SciPy and NumPy still reach 1e-6, its error, and the exact result."""

    def solve(tolerance, **rule):
        cases = zip(hosts, fractions, axes, matrices, strict=True)
        return np.array(
            [plain.dem(c, [(x, inclusion, plain.sphere_rule(a, m, **rule))], tolerance) for c, x, a, m in cases]
        )

    exact = solve(1e-10, around=2 * arounds[-1])
    found = []
    for around, step, tail in itertools.product(arounds, (0.5, 0.4, 0.3), (11, 13, 15)):
        for tolerance in (1e-5, 1e-6, 1e-7):
            settings = {"tolerance": tolerance, "around": around, "step": step, "tail": tail}
            if (error := matrix_error(solve(**settings), exact)) <= 1e-6:
                found.append((partial(solve, **settings), error))
            if error <= 1e-6 or error > 1e-4:
                break
        if len(found) == 3:
            break
    return *min(found, key=lambda each: best(each[0], 0.2)[0]), exact


def vti_dem():
    from rock_physics_open.t_matrix_models import t_matrix_porosity_c_alpha_v

    def ours():
        return mr.dem(
            mr.Material.isotropic(BULK, SHEAR, 2.65), [mr.Part(BRINE, POROSITY, SHAPE, orientation="aligned")]
        )

    def t_matrix():
        one = np.ones(N)
        logs = (BULK * 1e9, SHEAR * 1e9, 2650 * one, 2.25e9 * one, 1025 * one, POROSITY, 100 * one, one)
        return t_matrix_porosity_c_alpha_v(*logs, SHAPE[:, None], one[:, None], 1e-7, 1000, 90, 0 * one, one)

    rows = np.r_[:6, CHECKED[-2:]]
    hosts = mr.Material.isotropic(BULK[rows], SHEAR[rows], 2.65).stiffness
    axes = [(1, 1, ratio) for ratio in SHAPE[rows]]
    # Five azimuths are exact by symmetry, and the plain solution is given that advantage.
    by_scipy, slow_error, exact = cheapest_plain(hosts, BRINE.stiffness, POROSITY[rows], axes, [None] * len(rows), (5,))
    (seconds, rock), (theirs, _), (slow, _) = in_turns(ours, t_matrix, by_scipy)
    error = matrix_error(rock[rows].stiffness, exact)
    work = "VTI DEM, aligned spheroids, 100,000 samples"
    yield Row(work, "rock-physics-open's T-matrix (another model)", seconds / N, theirs / N, error, None, "1.5×")
    yield Row("The same", "SciPy and NumPy", seconds / N, slow / len(rows), error, slow_error, "1,000×")


def triclinic_dem():
    count, random = 1000, np.random.default_rng(1)
    hosts = MICA.rotated(Rotation.random(count, rng=random))
    axes = np.column_stack([np.ones(count), random.uniform(0.4, 0.9, count), SHAPE[:count] * 0.8])
    turns = Rotation.random(count, rng=random)
    rows = slice(8)
    cases = (hosts[rows].stiffness, mr.VOID.stiffness, POROSITY[rows], axes[rows], turns[rows].as_matrix())
    by_scipy, slow_error, exact = cheapest_plain(*cases, (24, 32, 48, 64))
    (seconds, rock), (slow, _) = in_turns(
        lambda: mr.dem(hosts, [mr.Part(mr.VOID, POROSITY[:count], axes=axes, orientation=turns)]), by_scipy
    )
    error = matrix_error(rock[rows].stiffness, exact)
    times = seconds / count, slow / len(exact)
    yield Row("Triclinic DEM, triaxial pores", "SciPy and NumPy", *times, error, slow_error, "900×")


def anisotropic_self_consistent():
    from elasticipy.homogenization.kroner_eshelby import kroner_eshelby
    from elasticipy.tensors.elasticity import StiffnessTensor

    axes, fractions = np.ones((2, 3)), np.array([0.9, 0.1])
    # Elasticipy does not converge with flat pores, nor if an entry is zero: it tests each entry's relative change.
    mica = mr.rotated(MICA, (20, 30, 40))
    parts = [
        mr.Part(m, x, axes=a, orientation="aligned") for m, x, a in zip((mica, BRINE), fractions, axes, strict=True)
    ]
    seconds, rock = best(lambda: mr.self_consistent(parts))
    phases = [StiffnessTensor(each.stiffness, check_positive_definite=False) for each in (mica, BRINE)]
    rule = plain.sphere_rule(axes[0])
    exact = plain.self_consistent([(0.9, mica.stiffness, rule), (0.1, BRINE.stiffness, rule)])
    for work, against, method in (
        ("Anisotropic self-consistent, mica with 10% water", "Elasticipy", "del2"),
        ("The same", "Elasticipy, without its default acceleration", "iteration"),
    ):
        theirs, result = best(lambda method=method: kroner_eshelby(phases, axes, None, fractions, method=method))
        errors = matrix_error(rock.stiffness, exact), matrix_error(result.matrix(), exact)
        yield Row(work, against, seconds, theirs, *errors, "1,000×")


def phase_velocities():
    normals = Rotation.random(N, rng=2).apply([0, 0, 1])
    christoffel = np.einsum("ijkl,nj,nl->nik", plain.full_tensor(MICA.stiffness), normals, normals) / MICA.density
    seconds, velocities = best(lambda: MICA.phase_velocities(normals))
    theirs, squares = best(lambda: np.linalg.eigvalsh(christoffel))
    error = relative_error(velocities, np.sqrt(squares[:, ::-1]))
    yield Row(
        "Phase velocities, 100,000 directions", "eigvalsh, given the matrices", seconds, theirs, error, None, "5×"
    )


def hill_average():
    from elasticipy.tensors.elasticity import StiffnessTensor

    turns = Rotation.random(N, rng=3)
    seconds, rock = best(lambda: mr.textured(MICA, mr.Texture.orientations(turns)))
    theirs, result = best(lambda: (StiffnessTensor(MICA.stiffness) * turns).Hill_average())
    error = matrix_error(rock.stiffness, result.matrix())
    yield Row("Hill average of 100,000 orientations", "Elasticipy", seconds, theirs, error, None, "300×")


def two_threads():
    bulk, shear, shape, porosity = (np.tile(values, 10) for values in (BULK, SHEAR, SHAPE, POROSITY))
    host = mr.Material.isotropic(bulk, shear, 2.65)
    for work, orientation in (("isotropic", "random"), ("VTI", "aligned")):
        parts = [mr.Part(BRINE, porosity, shape, orientation=orientation)]
        times = []
        for threads in (2, 1):
            numba.set_num_threads(threads)
            times.append(best(lambda parts=parts: mr.dem(host, parts), clock=time.perf_counter)[0] / len(bulk))
        yield Row(f"Two threads, {work} DEM, a million samples", "one thread", *times, None, None, "1.8×")


def scalar_dem():
    from rockphypy import EM

    def ours():
        rock = mr.dem(mr.Material.isotropic(37, 44, 2.65), [mr.Part(BRINE, 0.2, 0.1)])
        return rock.bulk, rock.shear

    def theirs():
        bulk, shear, porosity = EM.Berryman_DEM(37, 44, 2.25, 0, 0.1, 0.2)
        index = np.abs(porosity - 0.2).argmin()
        return bulk[index], shear[index]

    times, results = zip(best(ours), best(theirs), strict=True)
    exact = plain.isotropic_dem((37, 44), [(0.2, 2.25, 0, 0.1)])
    yield Row("One scalar DEM call", "rockphypy", *times, *(relative_error(result, exact) for result in results), "5×")


CASES = (
    one_isotropic_host,
    one_shale_host,
    isotropic_dem,
    self_consistent,
    triclinic_dem,
    vti_dem,
    spread_spheroids,
    anisotropic_self_consistent,
    phase_velocities,
    hill_average,
    two_threads,
    scalar_dem,
)

if __name__ == "__main__":
    warnings.simplefilter("ignore")  # The peers warn freely.
    numba.set_num_threads(1)
    threadpool_limits(1, "blas")
    print_rows(row for case in CASES if case.__name__ in sys.argv or len(sys.argv) == 1 for row in case())
