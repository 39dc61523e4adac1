"""The pore pressure along one well: its shales against their normal trend, and the rock between them."""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mudrock import checks
from mudrock.checks import Array, Mask
from mudrock.errors import InputError
from mudrock.logs.petrophysics.curves import curves, plausible, ramp
from mudrock.logs.pressure.basin import Basin
from mudrock.logs.pressure.constants import TUNING
from mudrock.logs.pressure.readings import SONIC_METHODS, Reading, resistivity_reading, sonic_reading
from mudrock.logs.pressure.shales import carried
from mudrock.logs.pressure.stresses import fracture_pressure, overburden
from mudrock.logs.site import burial_depth, hydrostatic_pressure
from mudrock.models.poroelasticity import RATIO_SD, stress_reach

METHODS = (*SONIC_METHODS, "resistivity", "shale")


class WellPressure(NamedTuple):
    """What `well_pressure` finds. Arrays have a value for each row, and pressures are in MPa."""

    overburden: Array
    hydrostatic: Array
    pore_pressure: Array
    p10: Array
    p90: Array
    stress_ratio: float
    method: str
    by_method: dict[str, Array]
    """The pore pressure by each method that the logs allow."""
    shale: Mask
    """The rows that were read. The others' pressure is carried from them."""
    cause: NDArray[np.str_]
    """Of each shale row: normal, undercompaction, fluid expansion, fluid loss or undetermined."""
    normal: Array
    """The normal trend, of Vp or of resistivity, from the first shale to the last."""
    trend: tuple[float, ...]
    """Its `mudline_vp`, `decay` and `illite_gain`; for resistivity, its value at the sea floor and ln R per km."""
    normal_base: float
    """The depth of the deepest shale that is taken as normally pressured: NaN if there is none."""
    thin: Mask
    """The shale rows that are slow, but in too thin a run for much of that to be read as pressure."""
    blind: Mask
    """The shale rows that are far from any density, so that their kind of clay is unknown."""
    gaps: tuple[tuple[float, float], ...] = ()
    """The top and base, in `depth`, of each stretch of over 200 m that is missing within the log that was read."""
    ratio_departure: Array | float = 0.0
    """What each row's own stiffness adds to `stress_ratio`."""
    tectonic: Array | float = 0.0
    """What tectonic strain adds to the fracture pressure."""
    ratio_sd: float = RATIO_SD
    """The standard deviation of a row's stress ratio."""

    @property
    def effective_pressure(self) -> Array:
        """Overburden less pore pressure."""
        return np.maximum(self.overburden - self.pore_pressure, 0)

    @property
    def fracture_pressure(self) -> Array:
        """See the function of this name. With the tectonic stress, it is still no less than the pore pressure."""
        ratio = np.clip(self.stress_ratio + self.ratio_departure, 0, 1.5)
        stress = fracture_pressure(self.overburden, self.pore_pressure, ratio) + self.tectonic
        return np.maximum(stress, np.minimum(self.pore_pressure, stress - self.tectonic))

    @property
    def fracture_band(self) -> tuple[Array, Array]:
        """Its 10th and 90th percentiles, from the errors of the stress ratio and of the pore pressure in quadrature."""
        middle, own = self.fracture_pressure, stress_reach(self.effective_pressure, self.ratio_sd)
        moves = [
            self._replace(pore_pressure=np.maximum(end, 0)).fracture_pressure - middle for end in (self.p10, self.p90)
        ]
        low = middle - np.hypot(own, np.min(moves, axis=0))
        return np.maximum(low, np.minimum(self.p10, middle)), middle + np.hypot(own, np.max(moves, axis=0))

    @property
    def limit(self) -> Array:
        """The most pore pressure that the rock holds."""
        return self.hydrostatic + TUNING.fracture_limit * np.maximum(self.overburden - self.hydrostatic, 0)

    def around(self, estimate: Array, below: Array, above: Array) -> WellPressure:
        """A copy with this pore pressure, and a band that far below and above it. All are clipped to the limits."""
        pore = np.clip(estimate, self.hydrostatic, self.limit)
        low, high = np.maximum(pore - below, self.hydrostatic), np.minimum(pore + above, self.limit)
        error = TUNING.salinity * self.hydrostatic
        high = np.maximum(high, np.minimum(pore + error, self.limit))
        return self._replace(pore_pressure=pore, p10=np.minimum(low, pore - error), p90=high)


def well_pressure(
    depth: ArrayLike,
    air_gap: float,
    water_depth: float,
    shale: ArrayLike,
    *,
    vp: ArrayLike = np.nan,
    density: ArrayLike = np.nan,
    resistivity: ArrayLike = np.nan,
    method: str | None = None,
    normal_interval: tuple[float, float] | None = None,
    basin: Basin | None = None,
) -> WellPressure:
    """The pore pressure along one well, uncalibrated. A shale that is faster than its trend is taken as hydrostatic.

    The band adds in quadrature the error of the trend, the farthest other method, and the distance to a shale.

    Parameters
    ----------
    depth, air_gap, water_depth
        As for `hydrostatic_pressure`.
    shale
        Which rows are shale, as from `pick_shales`.
    method
        `eaton`, `bowers`, `equivalent-depth`, `resistivity` or `shale`. By default `eaton-bowers`, the mean of those
        two loading curves with Bowers's unloading; or `resistivity`, in a well without a sonic.
    normal_interval
        The top and base, in `depth`, of shale that is known to be normally pressured. By default it is found.

    Notes
    -----
    The shales' logs are smoothed over 400 to 1,200 m, keeping steps. A gap of over 200 m gets a warning.

    The normal trend is a slowness that falls exponentially from `1 / mudline_vp`. A shale that is 0.15 g/cm³ denser
    than Gardner's curve counts as illite, and is faster by `illite_gain`; a lighter one is slower. Without density, the
    temperature gives the illite. The trend and the base of normal pressure are fitted together. If little shale is
    normally pressured, the default trend is used, with a warning: Vp 1.55 km/s at the sea floor, a decay length of
    2,300 m, and an illite gain of 0.2.

    The methods are `eaton_stress` (for velocity or resistivity), `bowers_stress`, `equivalent_depth_stress` and
    `shale_stress`. The pore pressure is at most 95% of the way from hydrostatic to the overburden, and a row at that
    limit is not `ok`.

    Slow shale thinner than an assumed 300 m would drain, so it keeps only `(thickness / 300 m)²` of its overpressure;
    p90 keeps all. The last shale is exempt if the logs end within about 100 m of it, or it is buried over about 3 km.

    In other rock, the overpressure runs straight between the shales around it, stays constant below the last, and fades
    at constant effective stress above the first.

    The well is also read from each third of its rows. The band holds those readings, and a row that one of them moves
    by over 3% is not `ok`. For the causes, a shale is hot once a tenth of its smectite can have reacted.
    """
    basin, method = basin or Basin(), method and checks.choice("method", method, METHODS)
    vp = checks.within("vp", vp, 0, 30, hint="It is in km/s.")
    depth, shale, vp, density, resistivity = curves(
        depth=depth, shale=shale, vp=vp, density=density, resistivity=resistivity
    )
    burial, floor = burial_depth(depth, air_gap, water_depth), air_gap + water_depth
    if not floor >= 0:
        raise InputError(f"air_gap + water_depth is {floor:g} m, but the depth datum cannot lie below the ground.")
    if not (burial > 0).any():
        raise InputError(f"No row lies below the sea floor, at {floor:g} m. Are the air gap and water depth in m?")
    water = hydrostatic_pressure(depth, air_gap, water_depth, basin.water_density)
    weight = overburden(depth, air_gap, water_depth, density, vp)
    load, picked = np.maximum(weight - water, 0), (shale > 0) & (weight > water)
    vp, density = plausible(vp, *TUNING.vp_limits), plausible(density, *TUNING.density_limits)
    resistivity = plausible(resistivity, *TUNING.resistivity_limits)
    interval = normal_interval and (normal_interval[0] - floor, normal_interval[1] - floor)

    sonic = sonic_reading(burial, load, picked, vp, density, basin, interval, method or "")
    electric = resistivity_reading(burial, load, picked, resistivity, basin, interval)
    method = method or (METHODS[0] if sonic or not electric else "resistivity")
    main, name, log = (electric, "resistivity", resistivity) if method == "resistivity" else (sonic, "sonic", vp)
    if main is None:
        raise InputError(
            f"Too little shale has a {name} log to read a pressure from: it takes {TUNING.least_shale:g} m."
        )
    if interval and not ((main.burial >= interval[0]) & (main.burial <= interval[1])).any():
        first, last = main.burial[[0, -1]] + floor
        raise InputError(
            f"The normal interval holds no shale with a {name} log. That runs from {first:.0f} to {last:.0f} m."
        )

    by_method = {
        each: water + _excess(burial, load, reading, stress, reading.trend.counted * reading.kept)
        for reading in filter(None, (sonic, electric))
        for each, stress in reading.stresses.items()
    }
    nearest = np.searchsorted((main.burial[1:] + main.burial[:-1]) / 2, burial)
    distance, counted = np.abs(burial - main.burial[nearest]), main.trend.counted
    estimate, read = by_method[method], picked & ~np.isnan(log)
    # A bed counts as overpressured at the 10th percentile if that is all but certain, and at the 90th if it may be.
    # Where the kind of clay is unknown it always may be, and only a given normal interval makes it certain.
    unsure = main.blind * (interval is None)
    surely = ramp(main.trend.normal, *TUNING.surely_overpressured) * counted * main.kept * (1 - unsure)
    shares = surely, np.max([counted, ramp(main.trend.normal, *TUNING.maybe_overpressured), unsure], axis=0)
    low, high = (water + _excess(burial, load, main, *each) for each in zip(main.ends, shares, strict=True))
    others = np.array(list(by_method.values()))
    drift = TUNING.drift * load * ramp(distance - TUNING.bed, 0, TUNING.drift_length)
    below = np.hypot(np.hypot(estimate - low, estimate - others.min(axis=0)), drift)
    above = np.hypot(np.hypot(high - estimate, others.max(axis=0) - estimate), drift)
    return WellPressure(
        overburden=weight,
        hydrostatic=water,
        pore_pressure=estimate,
        p10=low,
        p90=high,
        stress_ratio=basin.stress_ratio,
        method=method,
        by_method=by_method,
        shale=read,
        cause=np.where(read, main.cause[nearest], ""),
        normal=np.interp(burial, main.burial, main.trend.values, left=np.nan, right=np.nan),
        trend=main.trend.parameters,
        normal_base=floor + main.burial[counted < 0.5][-1] if counted[0] < 0.5 else np.nan,
        thin=read & (_lost(main, method) > TUNING.overpressured)[nearest],
        blind=read & (main.blind > 0.5)[nearest],
        gaps=_gaps(depth[(burial > 0) & ~np.isnan(log)]),
    ).around(estimate, below, above)


def _gaps(logged: Array) -> tuple[tuple[float, float], ...]:
    """The long stretches between these depths."""
    return tuple((top, base) for top, base in pairwise(np.unique(logged).tolist()) if base - top > TUNING.long_gap)


def _lost(reading: Reading, method: str) -> Array:
    """Each bed's stress deficit that is discounted because its run is thin, as a fraction of the normal stress."""
    return reading.trend.counted * (1 - reading.kept) * (1 - reading.stresses[method] / reading.normal_stress)


def _excess(burial: Array, load: Array, reading: Reading, stress: Array, share: Array) -> Array:
    """The overpressure in every row, if this `share` of what each bed lacks in stress is counted."""
    lacking = np.maximum(reading.normal_stress - stress, 0)
    return np.minimum(carried(burial, load, reading.burial, share * lacking), TUNING.fracture_limit * load)
