"""The four kinds of clay: their shares where nobody has measured them, and what their mixture is like."""

from __future__ import annotations

from functools import cache, reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mudrock import checks
from mudrock.checks import Array
from mudrock.clay.bound_water import constituents
from mudrock.clay.kinetics import burial_progress
from mudrock.clay.shales.composition import Composition
from mudrock.clay.shales.contacts import usual_pressure
from mudrock.elastic.algebra import tensor
from mudrock.elastic.material import Material, assemble, density_of, kelvin_of, vti_constants
from mudrock.elastic.part import Part
from mudrock.library.minerals import crystal, mineral
from mudrock.models.averages.bounds import arithmetic
from mudrock.models.averages.layers import backus

# Critical porosities. Smectite's is from Moyano et al. 2012, Table 1, and illite has that of the clay in `shale`.
_SMECTITE_CRITICAL, _ILLITE_CRITICAL = 0.74, 0.78
# The void ratios of wet smectite, and of wet kaolinite, at 1 and at 50 MPa (Jensen et al. 2011, Table 2).
_TESTED_VOIDS, _MOST_TESTED = ((1.261, 0.537), (0.663, 0.114)), 50
_CHLORITE_DENSITY = 2.8  # g/cm³, assumed: a mudrock's chlorite holds iron, and the library's crystal holds none.
# An assumed, ordinary marine mud. Its smectite turns to illite as it is buried.
_DEPOSITED = {"smectite": 0.4, "kaolinite": 0.15, "illite": 0.4, "chlorite": 0.05}
_SURFACE, _GRADIENT, _BURIAL_RATE = 5, 30, 50  # °C, °C/km and m per million years
_MUD_POROSITY, _DECAY = 0.55, 1.8  # A normally compacted mud has the porosity 0.55 exp(-burial / 1.8 km).
_HOTTEST = 300  # °C, by which no smectite is left
_ANALYSIS_ERROR = 0.05  # by which the shares that are given may exceed 1


class ClayKinds(NamedTuple):
    """Each kind's share of the clay, and the share that was `assumed` because it was not given."""

    smectite: Array
    kaolinite: Array
    illite: Array
    chlorite: Array
    assumed: Array


def clay_kinds(
    porosity: ArrayLike,
    *,
    smectite: ArrayLike = np.nan,
    kaolinite: ArrayLike = np.nan,
    illite: ArrayLike = np.nan,
    chlorite: ArrayLike = np.nan,
    temperature: ArrayLike = np.nan,
) -> ClayKinds:
    """The shares of the four kinds of clay, from those that are known. NaN is a share that is not known.

    What the known shares leave is divided among the other kinds as in an ordinary mud: 0.4 smectite, 0.15 kaolinite,
    0.4 illite and 0.05 chlorite. That smectite has turned to illite as far as `burial_progress` says for steady burial,
    at 50 m per million years and 30 °C/km, to `temperature` in °C. A rock that is too tight for its temperature has
    been deeper, so the temperature is at least that at which a mud has commonly compacted to this `porosity`.

    An analysis that lists all four kinds, or all but smectite, is taken as complete and is scaled to add up to 1. Such
    shares may therefore be those of the whole rock.
    """
    named = {"smectite": smectite, "kaolinite": kaolinite, "illite": illite, "chlorite": chlorite}
    given = [checks.fraction(name, share) for name, share in named.items()]
    porosity = checks.porosity("porosity", porosity)
    temperature = checks.within("temperature", temperature, -30, 500, hint="It is in °C.")
    checks.common_shape("The arguments", porosity.shape, temperature.shape, *map(np.shape, given))
    known = sum((np.nan_to_num(share) for share in given), np.zeros(()))
    rule = "as shares of the clay they cannot exceed 1"
    known = checks.reject(known > 1 + _ANALYSIS_ERROR, "smectite + kaolinite + illite + chlorite", known, rule)

    burial = -_DECAY * np.log(np.maximum(porosity, 1e-3) / _MUD_POROSITY)
    turned = _DEPOSITED["smectite"] * np.interp(np.fmax(temperature, _SURFACE + _GRADIENT * burial), *_progress())
    usual = _DEPOSITED | {"smectite": _DEPOSITED["smectite"] - turned, "illite": _DEPOSITED["illite"] + turned}
    listed = ~np.isnan(given[1] + given[2] + given[3])
    # A rock without clay has an analysis of zeros, which says nothing of the kinds.
    empty = listed & (known == 0)
    open_to = [usual[name] * (np.isnan(share) | empty) for name, share in zip(named, given, strict=True)]
    rest = np.where(listed & (known > 0), 0, np.maximum(1 - known, 0))
    portion = rest / np.maximum(sum(open_to), 1e-300)
    shares = [(np.nan_to_num(own) + portion * each) / (known + rest) for own, each in zip(given, open_to, strict=True)]
    return ClayKinds(*(each[()] for each in np.broadcast_arrays(*shares, rest)))


@cache
def _progress() -> tuple[Array, Array]:
    """Temperatures, and the share of the smectite that has become illite by each."""
    temperature = np.arange(_SURFACE, _HOTTEST, 0.5)
    burial = 1000 * (temperature - _SURFACE) / _GRADIENT
    return temperature, burial_progress(burial, _GRADIENT, _BURIAL_RATE, surface_temperature=_SURFACE)


def mixed_sheet(kinds: ClayKinds, kaolinite_bulk: Array, water_saturation: Array) -> Material:
    """The kinds' sheets, stacked. Wet smectite and kaolinite are Moyano's isotropic aggregates.

    Those were fitted in brine, and are too soft for a dry clay: Jensen's densest dry kaolinite is as stiff in shear as
    they would be with round pores and no contacts. So without water both have the stiffness of Qin's dry sheet.
    """
    smectite, kaolinite, illite, chlorite = _sheets()
    kaolinite = Material.isotropic(kaolinite_bulk, kaolinite.shear, kaolinite.density)
    parts = [Part(illite, kinds.illite), Part(chlorite, kinds.chlorite)]
    for wet, share in ((smectite, kinds.smectite), (kaolinite, kinds.kaolinite)):
        dry = assemble("vti", vti_constants(illite), density_of(wet))
        parts += [Part(wet, share * water_saturation), Part(dry, share * (1 - water_saturation))]
    return backus(parts)


@cache
def _sheets() -> tuple[Material, Material, Material, Material]:
    chlorite = assemble("vti", tensor.vti_part(kelvin_of(crystal("chlorite"))), np.array(_CHLORITE_DENSITY))
    return mineral("smectite", "moyano2012"), mineral("kaolinite", "moyano2012"), constituents(None, None)[0], chlorite


def critical_void_ratios(kaolinite_critical_porosity: Array) -> list[Array]:
    """Those of the four kinds. Chlorite, which does not swell either, is assumed to settle as kaolinite does."""
    porosities = (_SMECTITE_CRITICAL, kaolinite_critical_porosity, _ILLITE_CRITICAL, kaolinite_critical_porosity)
    return [np.asarray(each / (1 - each)) for each in porosities]


def compacting_pressure(kinds: ClayKinds, made_of: Composition) -> Array:
    """The effective pressure in MPa that has compacted a mud to its porosity. Smectite needs far more than kaolinite.

    The share of the solid that is known to be one of those two follows their compaction tests, and the rest an ordinary
    mud. The two pressures are averaged as logarithms.
    """
    tested = kinds.smectite + kinds.kaolinite
    smectite = kinds.smectite / np.maximum(tested, 1e-12)
    loosest, densest = (smectite * one + (1 - smectite) * other for one, other in zip(*_TESTED_VOIDS, strict=True))
    voids = made_of.porosity / (1 - made_of.porosity)
    own = _MOST_TESTED ** np.minimum((loosest - voids) / (loosest - densest), 1)
    weight = made_of.clay * tested * (1 - kinds.assumed)
    return np.expm1(weight * np.log1p(own) + (1 - weight) * np.log1p(usual_pressure(made_of.porosity)))


def clusters(kinds: ClayKinds, critical: list[Array], void_ratio: Array) -> tuple[Array, Array, Array]:
    """Smectite's and illite's shares of the clay's water, and the loose contacts' compliance over that in illite.

    The kinds form clusters at one pressure, at which each has the same fraction of its critical void ratio. The loose
    contacts of a pure clay have a compliance in proportion to `void ratio² / critical void ratio`. As Jensen et al.
    (2011) found best, the clusters count by their volumes with their pores, and are mixed by the upper Hashin-Shtrikman
    bound: here that of a shear modulus far below the bulk modulus.
    """
    mean = arithmetic(critical, kinds[:4])
    looser = [each / mean for each in critical]
    volumes = [
        share * (1 + void_ratio * each) / (1 + void_ratio) for share, each in zip(kinds[:4], looser, strict=True)
    ]
    stiffness = [mean**2 / (each * critical[2]) for each in critical]
    shell = 1.5 * reduce(np.maximum, stiffness)
    mixed = 1 / arithmetic((1 / (each + shell) for each in stiffness), volumes) - shell
    return kinds.smectite * looser[0], kinds.illite * looser[2], 1 / mixed
