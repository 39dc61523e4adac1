"""Units as they are spelt in files, and conversion to and from mudrock's own."""

import math
import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mudrock.checks import Array, choice
from mudrock.errors import InputError

# Millimetres over microseconds are km/s and grams over cm³ are g/cm³, so laboratory sums need no factors.
OWN = {
    "fraction": "v/v",
    "velocity": "km/s",
    "density": "g/cm3",
    "impedance": "km/s*g/cm3",
    "modulus": "GPa",
    "pressure": "MPa",
    "temperature": "degC",
    "depth": "m",
    "angle": "deg",
    "length": "mm",
    "time": "us",
    "frequency": "Hz",
    "mass": "g",
    "volume": "cm3",
    "resistivity": "ohm.m",
    "radioactivity": "API",
    "cross_section": "b/e",
    "number": "",
}


class Unit(NamedTuple):
    """A value x in this unit is `scale * x + offset` in mudrock's, or `scale / x` for a slowness or a conductivity."""

    name: str
    scale: float
    offset: float = 0.0
    reciprocal: bool = False


_FOOT, _POUND = 0.3048, 453.59237
_PSI = _POUND * 9.80665e-3 / 0.0254**2

# The first spelling names the unit. Others are given as `_key` leaves them.
_PASCALS = {
    "GPa gigapascal": 1e9,
    "MPa megapascal n/mm2 mpaa": 1e6,
    "kPa kilopascal kn/m2 kpaa": 1e3,
    "Pa pascal n/m2": 1.0,
    "psi psia psig lbf/in2 lb/in2": _PSI,
    "bar bars bara barg": 1e5,
    "kbar kb": 1e8,
    "Mbar": 1e11,
    "ksi kpsi": 1e3 * _PSI,
    "Mpsi mmpsi": 1e6 * _PSI,
    "atm": 101325.0,
    "kgf/cm2 kg/cm2": 98066.5,
    "dyn/cm2 dyne/cm2": 0.1,
}
_METRES = {
    "m meter meters metre metres mtr mtrs mmd mtvd mrkb mkb mbsf": 1.0,
    "ft f feet foot ftkb": _FOOT,
    "km": 1e3,
    "cm": 1e-2,
    "mm": 1e-3,
    "um micron microns": 1e-6,
    "nm": 1e-9,
    "in inch inches ins": 0.0254,
    "0.1in .1in 0.1inch .1inch": 0.00254,
    "usft ftus": 1200 / 3937,
}
_SCALES: dict[str, dict[str, float]] = {
    "fraction": {
        "v/v v/vdecimal frac fract fraction fractional dec decp decimal cfcf m3/m3 ft3/ft3 cm3/cm3 cc/cc vol/vol "
        "w/w g/g kg/kg wt/wt lbf/lbf ratio wtfrac": 1.0,
        "% pu p.u percent percnt perc pct prcnt percentage v/vpercent "
        "vol% %vol wt% %wt wt.% vol.% wtpct wtpercent weight% mass% su lpu spu dpu": 1e-2,
        "ppk kppm g/kg ‰": 1e-3,
        "ppm mg/kg": 1e-6,
    },
    "velocity": {
        "km/s kmps mm/us m/ms": 1.0,
        "m/s mps": 1e-3,
        "ft/s f/s fps": _FOOT * 1e-3,
        "kft/s kf/s ft/ms": _FOOT,
        "cm/s": 1e-5,
        "ft/us": _FOOT * 1e3,
    },
    "density": {
        "g/cm3 g/c3 g/cc gm/cc gm/cm3 gr/cc gr/cm3 gcc g/ml kg/l kg/dm3 t/m3 sg s.g g/cm gm/c3 gram/cc": 1.0,
        "kg/m3 k/m3 kgm3 g/l": 1e-3,
        "lb/ft3 lbm/ft3 lb/f3 pcf": _POUND / 30.48**3,
        "lb/gal lbm/gal lbs/gal lb/g ppg": _POUND / 3785.411784,
        # The gradient of pressure in a column of that density, as drillers give mud weights.
        "psi/ft psi/f": _PSI / _FOOT / 9806.65,
        "kPa/m mpa/km": 1 / 9.80665,
    },
    "pressure": {names: pascals / 1e6 for names, pascals in _PASCALS.items() if names != "Mbar"},
    "modulus": {names: pascals / 1e9 for names, pascals in _PASCALS.items()},
    "depth": _METRES,
    "length": {names: metres * 1e3 for names, metres in _METRES.items()},
    "temperature": {"degC c celsius degree_Celsius degrees_Celsius dgc oc": 1.0},
    "angle": {"deg dega": 1.0, "rad radian radians": 180 / math.pi},
    "frequency": {"Hz hertz": 1.0, "kHz": 1e3, "MHz": 1e6},
    "time": {"us": 1.0, "ns": 1e-3, "ms": 1e3, "s": 1e6, "min": 6e7, "h hr hour hours": 3.6e9},
    "mass": {"g gm gr gram grams": 1.0, "kg": 1e3, "mg": 1e-3, "lb lbm lbs": _POUND},
    "volume": {"cm3 cc ml": 1.0, "mm3 ul": 1e-3, "l dm3": 1e3, "m3": 1e6, "in3": 2.54**3},
    "resistivity": {
        "ohm.m ohmm ohm-m ohm*m ohm·m ohm/m ohm ohms ohm.m2/m ohmm2/m ω.m ωm ω·m ω-m": 1.0,
        "ohm.ft": _FOOT,
    },
    "radioactivity": {"API gapi apiu api-gr apiunits aapi": 1.0},
    "cross_section": {"b/e barn/e barns/e b/el b/elec barn/electron barns/electron barn barns": 1.0},
}
_SCALES["impedance"] = {
    # Each is a velocity times a density, in either order.
    " ".join(
        f"{first}{times}{second}"
        for velocity in velocities.split()
        for density in densities.split()
        for first, second in ((velocity, density), (density, velocity))
        for times in ("*", ".", "·", "x", "×", "-", "")
    ): speed * mass
    for velocities, speed in (("km/s", 1.0), ("m/s", 1e-3), ("ft/s f/s", _FOOT * 1e-3), ("kft/s", _FOOT))
    for densities, mass in (("g/cm3 g/cc g/c3 gm/cc", 1.0), ("kg/m3", 1e-3))
} | {
    "MRayl mpa.s/m mpa*s/m mpas/m": 1.0,
    "kPa.s/m kpa*s/m kpas/m krayl": 1e-3,
    "kg/m2/s kg/m2s kg/m2.s kg/m2*s kg/s/m2 kg/sm2 kgm-2/s pa.s/m pa*s/m pas/m rayl": 1e-6,
}
_SLOWNESSES = {"us/ft us/f uspf usft": _FOOT * 1e3, "us/m uspm": 1e3, "s/km ms/m": 1.0, "s/m": 1e-3, "ms/ft": _FOOT}
_CONDUCTIVITIES = {"mS/m mmho/m mmho mmhos/m": 1e3}
_TEMPERATURES = {"degF f fahrenheit dgf of": (5 / 9, -160 / 9), "K degk kelvin": (1.0, -273.15)}

_BLANKS = {"", "-", "--", "—", "–", "1", "?", "_", "na", "n/a", "none", "null", "unitless", "dimensionless"}
_BLANKS |= {"unknown", "undefined", "unit", "units", "nounit", "euc"}
# Units of curves that no model reads. They help to tell a row of units from a row of names.
_OTHERS = {"md", "mv", "lbf", "cps", "px", "cp", "um2", "px2"}

_REWRITES = (
    (r"\((\w+/\w+|m2[ .*·]?s)\)", r"\1"),
    (r"^[(\[{](.*)[)\]}]$", r"\1"),
    (r"\bper\b(?! ?cent)", "/"),
    (r"[μµ]|micro(?=s)", "u"),
    (r"°|degrees?", "deg"),
    (r"sec(ond)?s?", "s"),
    (r"feet|foot", "ft"),
    (r"met(er|re)s?", "m"),
    (r"\^|\*\*|[{}]", ""),
    (r"[ .·*_]?(cm|ft|m|s)[-−]([13])$", r"/\1\2"),
    (r"(?<=[a-z])1$|[\s_]|\.$", ""),
)


@lru_cache(maxsize=1024)
def _key(spelling: str) -> str:
    key = unicodedata.normalize("NFKC", spelling[:60].replace("Â", "").replace("º", "°")).strip().lower()
    for pattern, replacement in _REWRITES:
        key = re.sub(pattern, replacement, key)
    return key


def _table() -> dict[str, dict[str, Unit]]:
    entries = [(kind, names, (scale, 0.0, False)) for kind in _SCALES for names, scale in _SCALES[kind].items()]
    entries += [("velocity", names, (scale, 0.0, True)) for names, scale in _SLOWNESSES.items()]
    entries += [("resistivity", names, (scale, 0.0, True)) for names, scale in _CONDUCTIVITIES.items()]
    entries += [("temperature", names, (*line, False)) for names, line in _TEMPERATURES.items()]
    table: dict[str, dict[str, Unit]] = {kind: {} for kind in _SCALES}
    for kind, names, rule in entries:
        table[kind].update(dict.fromkeys(names.lower().split(), Unit(names.split()[0], *rule)))
    return table


_UNITS = _table()


def is_blank(spelling: str | None) -> bool:
    """Whether the spelling, such as `unitless` or `-`, says nothing about the unit."""
    return spelling is None or _key(spelling) in _BLANKS


def is_unit(spelling: str) -> bool:
    """Whether the word is a unit of any quantity."""
    return quantity_of(spelling) is not None or _key(spelling) in _OTHERS


def is_percent(spelling: str) -> bool:
    """Whether the word is a spelling of per cent."""
    return find(spelling, "fraction") == find("%", "fraction")


def is_own(spelling: str) -> bool:
    """Whether values in this unit are what a reader of mudrock's output takes them for with no unit stated."""
    return is_blank(spelling) or any((unit := find(spelling, kind)) and unit.name == OWN[kind] for kind in _UNITS)


def quantity_of(spelling: str) -> str | None:
    """What a unit measures. GPa counts as a modulus and MPa as a pressure, m and ft as depth and mm as length."""
    key = _key(spelling)
    if key in ("gpa", "mpsi"):
        return "modulus"
    if key in _UNITS["length"] and _UNITS["depth"][key].scale < 0.1 and "1in" not in key:
        return "length"
    return next((kind for kind, known in _UNITS.items() if key in known), None)


def find(spelling: str, quantity: str) -> Unit | None:
    """The unit of `quantity` that is spelt so, if there is one."""
    return _UNITS.get(quantity, {}).get(_key(spelling))


def names(quantity: str) -> list[str]:
    """One spelling of each unit of `quantity`."""
    return list(dict.fromkeys(unit.name for unit in _UNITS[quantity].values()))


def parse(spelling: str, quantity: str) -> Unit:
    """The unit of `quantity` that is spelt so. A "number" is taken as it stands, whatever its unit."""
    if choice("quantity", quantity, OWN) == "number":
        return Unit(spelling, 1.0)
    if unit := find(spelling, quantity):
        return unit
    raise InputError(f"{spelling!r} is not a unit of {quantity}. Choose from: {', '.join(names(quantity))}.")


def to_own(values: ArrayLike, unit: str, quantity: str) -> Array:
    """Convert from `unit` to mudrock's unit of `quantity`. A slowness becomes a velocity; one of zero, NaN."""
    found, array = parse(unit, quantity), np.asarray(values, dtype=float)
    with np.errstate(over="ignore"):
        if found.reciprocal:
            return found.scale / np.where(array == 0, np.nan, array)
        # 35 / 100 is the float 0.35, and 35 * 0.01 is not.
        divisor = round(1 / found.scale)
        return (array / divisor if math.isclose(divisor * found.scale, 1) else array * found.scale) + found.offset


def from_own(values: ArrayLike, unit: str, quantity: str) -> Array:
    """Convert from mudrock's unit of `quantity` to `unit`. A velocity of zero has no slowness, and gives NaN."""
    found = parse(unit, quantity)
    if found.reciprocal:
        return to_own(values, unit, quantity)
    return (np.asarray(values, dtype=float) - found.offset) / found.scale
