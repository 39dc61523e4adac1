"""The numbers of `interpret_minerals`: what each tool reads in each mineral, and which rocks are likely.

There are two kinds. The responses and the priors are round values from general practice, checked on the 20 public wells
of the `shear-log` recipe. The tables in `FITTED` are regressions on those wells, and
`benchmarks/shear_logs.py --calibrate` rewrites their file. Units are those of `constants`, whose tests of bad logs and
of hydrocarbon apply here too.

Stored fits rest on these values and record their `VERSION`, so better values belong in a new function.
"""

import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from mudrock.logs.petrophysics.constants import Ramp, Range

VERSION = 1


class Response(NamedTuple):
    """What the tools read in a constituent. The neutron is in limestone units."""

    density: float
    neutron: float
    vp: float
    gamma_ray: float
    photoelectric: float


SOLIDS = {
    "quartz": Response(2.65, -0.035, 5.8, 42, 1.9),  # with the feldspar and mica of a usual sand
    "clay": Response(2.74, 0.32, 3.9, 150, 3.4),
    "calcite": Response(2.71, 0.0, 6.3, 16, 5.08),
    "dolomite": Response(2.86, 0.035, 6.9, 20, 3.14),
    "anhydrite": Response(2.97, -0.015, 6.1, 10, 5.05),
    "salt": Response(2.05, -0.02, 4.55, 10, 4.65),
    "kerogen": Response(1.25, 0.65, 2.2, 600, 0.2),
}
PORES = Response(1.03, 1.0, 0.62, 0, 0)
"""The logarithm of Vp is mixed by volume, so the pores' value is an effective one."""


@dataclass(frozen=True)
class Errors:
    """The standard error of each response: the tool's own, and what pure clay or quartz adds in quadrature."""

    density: float = 0.03
    clay_density: float = 0.08
    neutron: float = 0.02
    clay_neutron: float = 0.07
    log_vp: float = 0.11
    log_gamma_ray: float = 0.3
    clean_log_gamma_ray: float = 0.4
    photoelectric: float = 0.5
    barite: float = 1.5  # Barite mud raises the factor, so a reading counts as at most this many errors too high.
    kerogen: float = 0.05  # by Passey's overlay
    given: float = 0.1  # of someone's clay or carbonate


class Family(NamedTuple):
    """Rocks that occur together: their share of all rock, their usual porosity and its spread, and their solids.

    Each entry of `clean` is a weight and a clay-free solid. It is mixed with every step of clay up to `most_clay`, and
    each step is `clay_odds` times as likely as the last.
    """

    share: float
    porosity: float
    porosity_spread: float
    most_clay: float
    clay_odds: float
    clean: tuple[tuple[float, dict[str, float]], ...]


FAMILIES = {
    "sand and shale": Family(
        0.7,
        0.18,
        0.14,
        0.9,
        1,
        (
            (0.88, {"quartz": 1}),
            (0.08, {"quartz": 0.7, "calcite": 0.3}),
            (0.03, {"quartz": 0.8, "kerogen": 0.2}),
            (0.01, {"quartz": 0.5, "kerogen": 0.5}),
        ),
    ),
    "limestone and marl": Family(
        0.2,
        0.13,
        0.1,
        0.75,
        0.8,
        ((0.65, {"calcite": 1}), (0.2, {"calcite": 0.65, "quartz": 0.35}), (0.15, {"calcite": 0.65, "dolomite": 0.35})),
    ),
    "dolomite": Family(
        0.07,
        0.06,
        0.06,
        0.3,
        0.5,
        (
            (0.55, {"dolomite": 1}),
            (0.2, {"dolomite": 0.65, "calcite": 0.35}),
            (0.2, {"dolomite": 0.6, "quartz": 0.4}),
            (0.05, {"dolomite": 0.6, "anhydrite": 0.4}),
        ),
    ),
    "anhydrite": Family(0.015, 0, 0.01, 0, 1, ((0.7, {"anhydrite": 1}), (0.3, {"anhydrite": 0.7, "dolomite": 0.3}))),
    "salt": Family(0.015, 0, 0.01, 0.15, 0.5, ((0.8, {"salt": 1}), (0.2, {"salt": 0.75, "anhydrite": 0.25}))),
}


@dataclass(frozen=True)
class Priors:
    """How the rocks are laid out, and how a bed follows those around it."""

    clay_step: float = 0.15
    rare_clay: float = 0.8  # More than this is half as likely.
    organic_clay: Range = 0.25, 0.7  # of the rocks that may have kerogen
    porosity: Range = 0, 0.75
    sequence_length: float = 100
    sequence_weight: float = 0.9  # The rest of a row's prior is the families' share of all rock.
    passes: int = 3
    shale_percentile: float = 90  # of a well's gamma ray
    shale_gamma_ray: float = 120  # what that usually is
    has_shale: Ramp = 40, 70  # A well whose percentile is lower has no shale to scale its gamma ray by.
    scaling: float = 0.6  # The gamma ray goes this share of the way to the usual shale line.


@dataclass(frozen=True)
class Reading:
    """How the logs are made ready. A length of smoothing is the deviation of a Gaussian."""

    nuclear_smoothing: float = 0.5
    gas_density: float = 0.1  # What a full crossover takes off the density,
    gas_neutron: float = 0.08  # and off the neutron. Both are given back before the minerals are solved.
    gas_greatest_vp: float = 4.2
    gas_least_neutron: float = 0.01
    kerogen_per_carbon: float = 2  # the volume of kerogen over the mass of organic carbon
    most_kerogen: float = 0.35
    formation_length: float = 30  # over which the shales' Vp tells how cemented a formation is
    misfit_length: float = 3
    resistivity: Range = 0.5, 200  # beyond which it tells no more of the frame
    burial: Range = 0, 5000  # likewise
    usual_burial: float = 2000
    young_resistivity: Ramp = 8, 2  # Burial tells the Vp of rock that conducts. Resistive rock may have been deeper.
    sea_floor_vp: float = 1.65  # That Vp is this at no burial,
    vp_gradient: float = 0.0006  # and gains this for each metre.
    trend_length: float = 150  # over which a well's own sonic is held against that trend
    shallow: float = 1000  # The calibration has no young rock with less burial.
    pay_thickness: float = 1  # A thinner resistive bed is a tight streak.
    pay_saturation: Ramp = 0.85, 0.6  # Above the first, Archie's saturation is the scatter of wet rock.
    predicted_vp: Range = 1.55, 7
    frameless_vp: float = 1.1  # Vs is about in proportion to the excess of Vp over this.


@dataclass(frozen=True)
class BadShear:
    """The signs that a shear log is not the rock's. `excess` is its logarithm over that of Greenberg and Castagna's."""

    least_vp_vs: float = 1.4
    greatest_excess: float = 0.22  # either way, times the sensitivity of Vs to Vp
    resolution: float = 2  # A shear log need not follow a bed that is thinner than this.
    wet: float = 0.9  # Below this saturation, or above this kerogen, a fast shear log is believed.
    lean: float = 0.05
    shaly: float = 0.3  # So it is with less clay than this, if no log tells the fluid.
    mud_velocity: Range = 1.2, 1.75
    slow_rock: float = 1.45  # the Vs above which a shear head wave arrives before the mud wave
    mud_excess: float = 0.15
    mud_length: float = 5  # over which that excess is averaged
    mud_steadiness: float = 0.6  # The mud wave varies by less than this share of what Vs would.


ERRORS = Errors()
READING = Reading()
BAD_SHEAR = BadShear()
PRIORS = Priors()
FITTED_PATH = Path(__file__).with_name("fitted.toml")
FITTED: dict[str, dict[str, float]] = tomllib.loads(FITTED_PATH.read_text(encoding="utf-8"))
