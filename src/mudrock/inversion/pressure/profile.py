"""From a well to its uncalibrated pressures: which logs are read, and what makes the result weak."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from mudrock import checks, logs
from mudrock.checks import Array, Mask
from mudrock.errors import InputError
from mudrock.logs.petrophysics.curves import downhole
from mudrock.logs.pressure.basin import Basin
from mudrock.logs.pressure.constants import TUNING
from mudrock.logs.pressure.trend import normal_velocity
from mudrock.logs.pressure.well import WellPressure
from mudrock.logs.site import GRAVITY
from mudrock.models.averages.windows import warn_of_reversals
from mudrock.notes import Notes
from mudrock.recipe.running.rows import Rows
from mudrock.wells.flags import UNSTEADY
from mudrock.wells.rock import UPRIGHT, logged

if TYPE_CHECKING:
    from mudrock.wells.well import Well

CAUSE_HEADER = ("cause", "shale rows", "from (m)", "to (m)", "median overpressure (MPa)", "greatest mud weight (g/cm³)")
_CHECKED = ("density", "neutron", "resistivity", "caliper", "bit_size", "density_correction")
_BAD_SONIC = ("casing", "spike")  # words in the flags of earlier steps
_STEADY = 0.03  # the most that a third of the rows may move a pressure that is called ok
# These decide only which notes and warnings are given.
_DEVIATED = 35  # degrees, past which a shale's anisotropy adds several per cent to its sonic
_MISPLACED, _WATER_VP = 30, 1.6  # m above the sea floor, and the km/s that no water there exceeds
_FAST = 1.15  # times the usual trend
_BLIND = 0.25  # of the shale: so much without density is warned of
_UNREAD = 500  # m of log below the last shale, which are warned of
_APART = 200  # m between rows that a warning names as two stretches


@dataclass(frozen=True)
class Profile:
    """A well's pressures, and the vertical Vp, the density and the resistivity that they were read from."""

    well: Well
    curves: dict[str, Array]
    pressure: WellPressure
    basin: Basin
    trend_given: bool
    unsteady: Mask
    """The rows whose pressure depends on which rows of the logs happen to have been sampled."""

    @property
    def floor(self) -> float:
        """The vertical depth of the sea floor or the ground."""
        return self.well.assumed.floor

    @property
    def at_limit(self) -> Mask:
        """The rows whose pressure was cut at what the rock can hold."""
        return self.pressure.pore_pressure >= self.pressure.limit - 1e-9

    def rows(self) -> Rows:
        """The columns of numbers that the step adds. Only a shale that was read, and is below the limit, is ok."""
        found = self.pressure
        columns = {
            "overburden": found.overburden,
            "hydrostatic": found.hydrostatic,
            "pore_pressure": found.pore_pressure,
            "pore_pressure_p10": found.p10,
            "pore_pressure_p90": found.p90,
            "effective_pressure": found.effective_pressure,
            "fracture_pressure": found.fracture_pressure,
            **dict(zip(("fracture_pressure_p10", "fracture_pressure_p90"), found.fracture_band, strict=True)),
        }
        trend, unit = ("normal_resistivity", "ohm.m") if found.method == "resistivity" else ("normal_vp", "km/s")
        units = dict.fromkeys(columns, "MPa") | {trend: unit}
        columns |= {trend: found.normal, "is_shale": found.shale.astype(float)}
        rows = Rows(columns, units, "isotropic", np.zeros(len(found.shale), np.uint16))
        rows.flag(np.isnan(self.well.vertical_depth), "depth is missing")
        rows.flag(self.well.vertical_depth <= self.floor, "above the sea floor or the ground")
        rows.flag(self.at_limit, "at the fracture limit")
        rows.flag(~found.shale, "not read as shale, so carried from the shales around")
        rows.flag(self.unsteady, UNSTEADY)
        return rows

    def cause_rows(self) -> list[tuple[object, ...]]:
        """A line for each cause that a shale has, from the top down, under `CAUSE_HEADER`."""
        found, lines = self.pressure, []
        for cause in np.unique(found.cause[found.shale]):
            rows = found.cause == cause
            excess = float(np.median((found.pore_pressure - found.hydrostatic)[rows]))
            weight = float((found.pore_pressure[rows] / (GRAVITY * self.well.vertical_depth[rows])).max())
            top, base = checks.extremes(self.well.depth[rows])
            lines.append((str(cause), int(rows.sum()), round(top), round(base), round(excess, 1), round(weight, 2)))
        return [tuple(line) for line in sorted(lines, key=lambda line: line[2])]

    def trend_text(self) -> str:
        """The method, and the trend under the names of the constants that would set it."""
        found = self.pressure
        if found.method == "resistivity":
            trend = f"{found.trend[0]:.3g} ohm.m at the sea floor, and rises by {np.expm1(found.trend[1]):.0%} a km"
        else:
            trend = "mudline_vp={:.3f} km/s, decay={:.0f} m and illite_gain={:.2f}".format(*found.trend)
        text = f"The method is {found.method}. The normal trend has {trend}."
        if not np.isnan(found.normal_base):
            text += f" The shales follow it down to {found.normal_base:.0f} m, vertically."
        return text

    def warnings(self) -> list[str]:
        """What makes the result weaker than usual."""
        found, said = self.pressure, []
        if (cut := int((self.at_limit & found.shale).sum())) > 0.1 * found.shale.sum():
            said.append(
                f"{cut:,} of {found.shale.sum():,} shale rows are at the fracture limit. The trend, the depths or the "
                "units are likely to be wrong."
            )
        if (self.curves["vp"][self.well.vertical_depth < self.floor - _MISPLACED] > _WATER_VP).any():
            said.append(
                f"The sonic shows rock above {self.floor:g} m, where the air gap and water depth put the sea floor. "
                "On land, the water depth is minus the ground's height above sea level."
            )
        if found.gaps:
            stretches = ", ".join(f"{top:.0f}-{base:.0f}" for top, base in found.gaps)
            said.append(
                f"The {'resistivity' if found.method == 'resistivity' else 'sonic'} has a long gap at {stretches} m, "
                "vertically. The pressure there is interpolated, and the trend on either side is less certain."
            )
        if (rows := self.unsteady & found.shale).any():
            said.append(
                f"At {self._places(rows)} the shale is too scarce or too varied to fix the pressure: every third row "
                f"of the logs gives one that differs by over {_STEADY:.0%}. The band holds both readings."
            )
        return said + self._ambiguities()

    def _ambiguities(self) -> list[str]:
        """Where the logs cannot tell pressure from the kind of shale."""
        found, vertical, said = self.pressure, self.well.vertical_depth, []
        burial = self.well.burial[found.shale]
        first = burial.min()
        if not self.trend_given and (np.isnan(found.normal_base) or first > TUNING.drained):
            reason = "No logged shale seems"
            if first > TUNING.drained:
                reason = f"The first shale is buried {first:.0f} m, so no shale is sure to be"
            said.append(
                f"{reason} normally pressured, and the trend leans on the default one. If you know better, add "
                "--normal TOP:BASE, or --set mudline_vp=KM/S --set decay=M."
            )
        if found.thin.any():
            said.append(
                f"Shale is slow at {self._places(found.thin)}, but too thin to keep much overpressure. It is taken to "
                "be mostly a softer or an organic rock. If it is sealed, the pressure there is nearer p90."
            )
        if found.method != "resistivity" and found.blind.sum() > _BLIND * found.shale.sum():
            said.append(
                f"The shale at {self._places(found.blind)} has no density, which tells its kind of clay. Smectite can "
                "pass for overpressure there, and illite can hide all of it: go by the band."
            )
        if (last := vertical[found.shale].max()) < np.nanmax(vertical) - _UNREAD:
            said.append(
                f"No shale was read below {last:.0f} m, vertically. Overpressure that begins deeper is not seen."
            )
        middle = float(np.median(burial))
        if found.method == "resistivity":
            said.append(
                "Resistivity also falls with salinity, heat and smectite, which then pass for overpressure. And "
                "without --normal TOP:BASE, an overpressure that grows slowly can be taken for the trend."
            )
        elif normal_velocity(middle, *found.trend[:2]) > _FAST * normal_velocity(
            middle, TUNING.mudline_vp, TUNING.decay
        ):
            said.append("The shales are fast for their depth, as after uplift. Such rock can hide overpressure.")
        return said

    def _places(self, rows: Mask) -> str:
        """The stretches of hole in which these rows lie."""
        depths = np.sort(self.well.depth[rows])
        runs = np.split(depths, 1 + np.flatnonzero(np.diff(depths) > _APART))
        return f"{', '.join(f'{run[0]:.0f}-{run[-1]:.0f}' for run in runs)} m"


def read_profile(
    well: Well, basin: Basin, notes: Notes, *, method: str | None, min_clay: float | None, normal: Mask | None
) -> Profile:
    """The pressures of a whole well. `normal` marks the rows that are known to be normally pressured."""
    air_gap, water_depth = _datum(well)
    if np.isnan(well.vertical_depth).all():
        raise InputError(f"{well.name} has no column of depth, such as DEPT, MD or TVD. Add --column depth=COLUMN.")
    rows, inverse = well.distinct
    warn_of_reversals(well.depth[rows])
    interval = None if normal is None else checks.extremes(well.vertical_depth[normal])

    def read(rows: NDArray[np.intp], notes: Notes, unused: str = "") -> tuple[dict[str, Array], WellPressure]:
        curves, shale = _evidence(well, rows, min_clay, notes)
        curves.pop(unused, None)
        how: dict[str, Any] = {"method": method, "normal_interval": interval, "basin": basin, **curves}
        return curves, logs.well_pressure(well.vertical_depth[rows], air_gap, water_depth, shale, **how)

    curves, found = read(rows, notes)
    unused = "" if found.method == "resistivity" else "resistivity"  # It only widens the band, and takes time.
    found, unsteady = _with_thirds(found, well.depth[rows], lambda third: read(rows[third], Notes(), unused)[1])
    trend_given = normal is not None or None not in (basin.mudline_vp, basin.decay)
    curves = {name: curve[inverse] for name, curve in curves.items()}
    profile = Profile(well, curves, _repeated(found, inverse), basin, trend_given, unsteady[inverse])
    notes.absorb(well.reader.notes)
    notes.add(f"Read {', '.join(f'{name} from {column}' for name, column in well.reader.found.items())}.")
    notes.absorb(well.site_notes)
    notes.add(_overburden_note(profile))
    return profile


def _with_thirds(
    found: WellPressure, depth: Array, read: Callable[[NDArray[np.intp]], WellPressure]
) -> tuple[WellPressure, Mask]:
    """Read the well again from each third of its rows. The band is widened to hold all three readings.

    Also returns the rows where one of them differs much. A third that has too little shale to be read says nothing.
    """
    order, readings = downhole(depth, depth), [found.pore_pressure]
    for third in (order[first::3] for first in range(3)):
        with suppress(InputError), checks.quietly():
            other = read(third)
            readings.append(found.hydrostatic + np.interp(depth, depth[third], other.pore_pressure - other.hydrostatic))
    low, high = np.min(readings, axis=0), np.minimum(np.max(readings, axis=0), found.limit)
    unsteady = np.maximum(high - readings[0], readings[0] - low) > _STEADY * np.minimum(low, readings[0])
    return found._replace(p10=np.minimum(found.p10, low), p90=np.maximum(found.p90, high)), unsteady


def _repeated(found: WellPressure, inverse: NDArray[np.intp]) -> WellPressure:
    """The result of the distinct rows, in every row."""
    arrays: dict[str, Any] = {
        name: each[inverse] for name, each in found._asdict().items() if isinstance(each, np.ndarray)
    }
    return found._replace(**arrays, by_method={name: each[inverse] for name, each in found.by_method.items()})


def _datum(well: Well) -> tuple[float, float]:
    """The air gap and the water depth, without which no pressure is worth giving."""
    air_gap, water_depth = well.site.air_gap, well.site.water_depth
    if air_gap is not None and water_depth is not None:
        return air_gap, water_depth
    cures = []
    if air_gap is None:
        cures.append(
            "Add --air-gap M, the depth datum's height above sea level: at sea, an error of 30 m in it moves every "
            "pressure by 0.3 MPa or more."
        )
    if water_depth is None:
        cures.append(
            "Add --water-depth M, which on land is minus the ground's height above sea level: each 100 m of water "
            "that is taken for rock adds about 1 MPa to the overburden, and moves the normal trend."
        )
    raise InputError(
        f"Pressure is reckoned from the sea or the ground, and {well.name} does not say where they are. "
        f"{' '.join(cures)} In Python, give read_well a Site."
    )


def _evidence(
    well: Well, rows: NDArray[np.intp], min_clay: float | None, notes: Notes
) -> tuple[dict[str, Array], Mask]:
    """The curves that are read and the shales, in these rows of the well.

    Only what was logged counts. A sonic or a density that an earlier step predicted repeats that step's assumptions,
    and says nothing of the pressure or of the kind of clay. What earlier steps do give is their flags, and the ratio
    of the vertical velocity to that along the hole.
    """
    depth, sonic = well.depth[rows], well.curve("vp")[rows]
    checked = {name: well.curve(name)[rows] for name in _CHECKED}
    quality = logs.quality_flags(depth, sonic, **checked)
    bad_sonic = quality.spike + quality.casing + logs.straight_line(depth, sonic)
    for cause, flagged in well.flags.items():
        if any(word in cause for word in _BAD_SONIC):
            bad_sonic = bad_sonic + flagged[rows]
    ratio = np.nan_to_num(well.rock("vp").values / well.rock("vp_along_hole").values, nan=1)
    to_vertical = np.where(well.inclination > UPRIGHT, ratio, 1)[rows]
    curves = {
        "vp": np.where(bad_sonic, np.nan, sonic * to_vertical),
        "density": np.where(quality.washout, np.nan, checked["density"]),
        "resistivity": checked["resistivity"],
    }
    shale = _shales(well, rows, curves["density"], min_clay) & (quality.coal + quality.salt + quality.anhydrite == 0)
    if not shale.any():
        raise InputError(
            f"No row of {well.name} was picked as shale: its gamma ray or clay is too low, or shows no "
            "contrast. Add --column clay=COLUMN or a lower --min-clay, which is 0 if it is all shale."
        )
    if (to_vertical != 1).any():
        notes.add("The sonic runs along a leaning hole, and is corrected to the vertical by the rock's anisotropy.")
    elif np.median(well.inclination[rows][shale]) > _DEVIATED:
        notes.add(
            f"The hole leans over {_DEVIATED}°. Shale is faster along it, so the pressure may be too low. To correct "
            "the sonic to the vertical, run the shale recipe first."
        )
    return curves, shale


def _shales(well: Well, rows: NDArray[np.intp], density: Array, min_clay: float | None) -> Mask:
    """By the clay that came with the well, else by gamma ray, else by neutron and density.

    A clay that a recipe inferred is not used. It picks other shales, so the pressure would depend on what ran first.
    """
    if min_clay == 0:
        return np.ones(len(rows), dtype=bool)
    clay, gamma_ray = np.clip(logged(well, "clay").values[rows], 0, 1), well.curve("gamma_ray")[rows]
    for other in (
        logs.clay_from_gamma_ray(gamma_ray),
        logs.clay_from_neutron_density(well.curve("neutron")[rows], density),
    ):
        clay = np.where(np.isnan(clay), other, clay)
    if np.isnan(clay).all():
        raise InputError(
            f"{well.name} has no gamma ray, clay, or neutron and density, by which to pick the shales. "
            "Add --column gamma_ray=COLUMN, or --min-clay 0 if it is all shale."
        )
    if min_clay is None:
        return logs.pick_shales(well.depth[rows], clay, gamma_ray)
    return clay >= checks.fraction("--min-clay", min_clay)


def _overburden_note(profile: Profile) -> str:
    burial = np.maximum(profile.well.burial, 0)
    order = np.argsort(burial)
    steps = np.diff(burial[order], prepend=np.nan)
    dense, sonic = (~np.isnan(profile.curves[name][order]) for name in ("density", "vp"))
    by_log, by_sonic = (np.nansum(steps[rows]) / np.nanmax(burial) for rows in (dense, sonic & ~dense))
    return (
        f"The overburden rests on the density log for {by_log:.0%} of the rock, on the sonic for {by_sonic:.0%}, and "
        "on a compaction curve for the rest."
    )
