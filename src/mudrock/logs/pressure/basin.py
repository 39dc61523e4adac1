"""What is assumed of a basin and its shales."""

from dataclasses import dataclass, field, fields
from typing import Any

from mudrock import checks
from mudrock.logs.pressure.stresses import STRESS_RATIO
from mudrock.logs.site import GRADIENT, SEA_WATER, SURFACE_TEMPERATURE


def _within(default: float | None, low: float, high: float) -> Any:
    return field(default=default, metadata={"range": (low, high)})


@dataclass(frozen=True, kw_only=True)
class Basin:
    """The constants of `well_pressure`.

    Attributes
    ----------
    water_density
        Of the water in the rock, in g/cm³.
    gradient, surface_temperature, burial_rate
        In °C/km, °C and m per million years, as for `clay.burial_progress`.
    mudline_vp, decay
        The normal trend of smectite: its Vp at the sea floor, and the metres in which its slowness, less that of
        solid shale, falls by e. Either is fitted if None.
    illite_gain
        The share by which illite is faster than smectite at one stress. If None, it is fitted from 0 to 0.2.
    eaton_exponent, resistivity_exponent, bowers_exponent, unloading
        As for `eaton_stress` and `bowers_stress`.
    stress_ratio
        As for `fracture_pressure`.
    tectonic_strain, cross_strain, static_ratio
        For `mr.pressure`, in rows with Thomsen logs: the two strains of `least_horizontal_stress`, and static over
        dynamic stiffness. If that is None, it is the default of `static_moduli`.
    """

    water_density: float = _within(SEA_WATER, 0.9, 1.4)
    gradient: float = _within(GRADIENT, 5, 100)
    surface_temperature: float = _within(SURFACE_TEMPERATURE, -20, 50)
    burial_rate: float = _within(30, 1, 10_000)
    mudline_vp: float | None = _within(None, 1.46, 5)
    decay: float | None = _within(None, 200, 20_000)
    illite_gain: float | None = _within(None, 0, 1)
    eaton_exponent: float = _within(3, 0.5, 10)
    resistivity_exponent: float = _within(1.2, 0.2, 5)
    bowers_exponent: float = _within(0.8, 0.3, 2)
    unloading: float = _within(3, 1, 20)
    stress_ratio: float = _within(STRESS_RATIO, 0, 1.5)
    tectonic_strain: float = _within(0, -0.02, 0.02)
    cross_strain: float = _within(0, -0.02, 0.02)
    static_ratio: float | None = _within(None, 0.01, 1)

    def __post_init__(self) -> None:
        for each in fields(self):
            if (value := getattr(self, each.name)) is not None:
                checks.reject(value != value, each.name, checks.numbers(each.name, value), "it must be a number")
                checks.within(each.name, value, *each.metadata["range"])
