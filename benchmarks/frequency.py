"""Dispersion and attenuation against laboratory data, and their speed against other packages.

    python benchmarks/frequency.py          # needs MUDROCK_TEST_DATA, the folder of real files
    python benchmarks/frequency.py speed    # needs the extra `bench`

The first also refits the one tuned number, `squirt.WIDENING`, to the sandstones whose Q was measured.
"""

import os
import sys
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd
from timing import Row, in_turns, print_rows, relative_error

import mudrock as mr
from mudrock.models.dispersion import squirt
from mudrock.models.dispersion.flow import MILLIDARCY

ULTRASONIC = 1e6  # Hz
N = 100_000


def carried(table, frequency=ULTRASONIC, **values):
    return mr.Recipe.load("plug-frequency").run(table, values={"frequency": frequency, **values})


def mean_errors(pairs, groups):
    """Mean absolute errors in per cent, of each (estimate, truth), in each group."""
    errors = pd.DataFrame({name: 100 * (estimate / truth - 1).abs() for name, (estimate, truth) in pairs.items()})
    return errors.groupby(groups).mean().round(2).T.to_string()


def sandstones(data):
    table = mr.read_table(data / "lab" / "shaly_sandstones.csv")
    from_dry, from_wet = carried(table), carried(table.drop(columns=table.filter(like="dry").columns))
    forward, back = {}, {}
    for wave in ("vp", "vs"):
        measured, relaxed = table[f"{wave} (km/s)"], from_dry[f"{wave}_gassmann"]
        forward |= {wave: (from_dry[f"{wave}_model"], measured), f"{wave} by Gassmann": (relaxed, measured)}
        back |= {wave: (from_wet[f"{wave}_gassmann"], relaxed), f"{wave} as measured": (measured, relaxed)}
    print("54 sandstones, wet ultrasonic velocities from the dry curves. Mean error in %:")
    print(mean_errors(forward, table["pressure (MPa)"]))
    print("\nThe way back: their velocities at low frequency from the wet curves, against Gassmann's of the dry rock:")
    print(mean_errors(back, table["pressure (MPa)"]))


def quality_factors(data):
    table = mr.read_table(data / "lab" / "sandstones_with_q.csv")
    solid = 100 - table["porosity (%)"]  # Its percentages are of the whole rock.
    minerals = {"clay": table["clay (%)"] / solid, "carbonate": table["calcite (%)"] / solid}
    table = table.filter(regex="pressure|^v[ps]|^q[ps]|porosity|permeability").assign(**minerals)

    def run():
        return carried(table, salinity=0.035).dropna(subset="qp_model")

    print("\nSandstones with Q. The factor by which Q is missed, on average, for each widening of Walsh's cracks:")
    for widening in (1, 10, 14, 20, 28, 40, 56, 80):
        with patch.object(squirt, "WIDENING", widening):
            result = run()
        miss = np.abs(np.log(result[["qp_model", "qs_model"]].to_numpy() / result[["qp", "qs"]].to_numpy())).mean()
        print(f"{widening}: {np.exp(miss):.2f}", end="   ")
    result = run()
    print(f"\nMedians of the {len(result)} of {len(table)} rows that have a frame, at {squirt.WIDENING:g}:")
    medians = result.groupby("effective_pressure (MPa)")[["qp", "qp_model", "qs", "qs_model"]].median()
    print(medians.round().T.to_string())


def shales(data):
    """No composition is known: each is given half clay and 10% porosity, and is tied to its fastest reading."""
    table = pd.read_csv(data / "lab" / "horne_mudrocks.csv", comment="#")
    table = table.rename(columns={"frequency (Hz)": "frequency", "vp0 (km/s)": "vp", "vs0 (km/s)": "vs"})
    table["frequency"] = pd.to_numeric(table["frequency"], errors="coerce")  # Some are words.
    print("\nShales. The change from the mean under 100 Hz to the highest frequency, measured and modelled:")
    for source, rows in table.dropna(subset="frequency").groupby("source"):
        slow, fast = rows[rows["frequency"] < 100], rows.loc[[rows["frequency"].idxmax()]]
        if slow.empty or fast["frequency"].iloc[0] < 1000:
            continue
        tie = fast[["vp", "vs"]].iloc[0].dropna().to_dict()
        both = pd.concat([slow, fast])
        model = mr.Recipe.load("shale").run(both[["frequency"]].assign(porosity=0.1, clay=0.5, **tie))
        print(f"{source}, to {fast['frequency'].iloc[0]:,.0f} Hz:", end="")
        for name in ("vp", "epsilon", "gamma", "delta"):
            changes = [each.iloc[-1] - each.iloc[:-1].mean() for each in (both[name], model[f"{name}_model"])]
            print(f"  {name} {changes[0]:+.2f} and {changes[1]:+.2f}", end="")
        print()


def speed():
    from rock_physics_open.t_matrix_models import t_matrix_porosity_c_alpha_v
    from rockphypy import Fluid

    random, one = np.random.default_rng(0), np.ones(N)
    bulk, shear, shape, porosity = (random.uniform(*span, N) for span in ((20, 70), (7, 40), (0.05, 0.5), (0.02, 0.3)))
    water, gas, quartz = mr.fluid(2.25, 1, 1), mr.fluid(0.05, 0.15, 0.02), mr.Material.isotropic(37, 44, 2.65)

    def dem():
        host = mr.Material.isotropic(bulk * (1 + 0.02j), shear * (1 + 0.05j), 2.65)
        return mr.dem(host, [mr.Part(water, porosity, shape, orientation="aligned")])

    def t_matrix(connected):
        logs = (bulk * 1e9, shear * 1e9, 2650 * one, 2.25e9 * one, 1000 * one, porosity, 100 * one, one)
        return t_matrix_porosity_c_alpha_v(*logs, shape[:, None], one[:, None], 1e-7, 1000, 90, connected * one, one)

    (ours, _), *theirs = in_turns(dem, lambda: t_matrix(1), lambda: t_matrix(0.5), rounds=3)
    for (seconds, _), pores in zip(theirs, ("all", "half"), strict=True):
        against = f"rock-physics-open's viscoelastic T-matrix, {pores} of the pores connected"
        yield Row("Lossy VTI DEM", against, ours / N, seconds / N, None, None, "1×")

    # rockphypy takes many frequencies for one rock. Its White overflows above about 100 kHz.
    dry, area = mr.Material.isotropic(8, 7, 2.65 * 0.75), 100 * MILLIDARCY
    high, low = np.geomspace(1e2, 1e7, N), np.geomspace(1, 3e4, N)

    def biot():
        rock = mr.biot(dry, quartz, water, 0.25, high, permeability=100, tortuosity=2, pore_radius=1e-5)
        return rock.vp, rock.vs, rock.qp, rock.qs

    def white():
        rock = mr.white(dry, quartz, water, gas, 0.25, 0.1, low, permeability=100, patch_radius=0.05)
        return rock.vp, rock.qp

    def their_biot():
        return Fluid.Biot(8e9, 7e9, 37e9, 2.25e9, 2650, 1000, 1e-3, 0.25, area, 1e-5, 2, high)

    def their_white():
        return Fluid.White_Dutta_Ode(
            8e9, 7e9, 37e9, 0.25, 2650, 150, 1000, 5e7, 2.25e9, 2e-5, 1e-3, area, 0.05, 0.1, low
        )

    for name, functions in (("Biot", (biot, their_biot)), ("White", (white, their_white))):
        (ours, found), (seconds, expected) = in_turns(*functions, rounds=3)
        yield Row(name, "rockphypy", ours / N, seconds / N, relative_error(1e3 * found[0], expected[0]), None, "1×")


if __name__ == "__main__":
    if sys.argv[1:] == ["speed"]:
        print_rows(speed())
    elif "MUDROCK_TEST_DATA" not in os.environ:
        raise SystemExit("Set MUDROCK_TEST_DATA to the folder of real files.")
    else:
        for part in (sandstones, quality_factors, shales):
            part(Path(os.environ["MUDROCK_TEST_DATA"]))
