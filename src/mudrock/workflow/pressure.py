"""A well's overburden, pore pressure and fracture pressure, calibrated on measured points if there are any."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mudrock.checks import Mask
from mudrock.errors import InputError, suggestion
from mudrock.inversion.pressure.calibration import POINT_HEADER, Tie, calibrated
from mudrock.inversion.pressure.fracture import with_stiffness
from mudrock.inversion.pressure.profile import CAUSE_HEADER, Profile, read_profile
from mudrock.io.columns.finding import source_of
from mudrock.io.wells.intervals import select_rows
from mudrock.io.wells.pressure_points import PRESSURE
from mudrock.logs.pressure.basin import Basin
from mudrock.logs.pressure.causes import CAUSES
from mudrock.logs.pressure.constants import VERSION
from mudrock.notes import Notes
from mudrock.wells.reading import points_of, read_well
from mudrock.wells.site import Site
from mudrock.wells.well import Well
from mudrock.workflow.results import shown

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

_OF_THE_SITE = ("gradient", "surface_temperature", "water_density")
_UNCALIBRATED = "This result is uncalibrated, for no measured pressure was given. It is no basis for planning a well."
_DESCRIPTIONS = {
    "overburden": "Vertical stress",
    "hydrostatic": "Hydrostatic pressure",
    "pore_pressure": "Pore pressure",
    "pore_pressure_p10": "Pore pressure, 10th percentile",
    "pore_pressure_p90": "Pore pressure, 90th percentile",
    "effective_pressure": "Overburden less pore pressure",
    "fracture_pressure": "Fracture pressure",
    "fracture_pressure_p10": "Fracture pressure, 10th percentile",
    "fracture_pressure_p90": "Fracture pressure, 90th percentile",
    "normal_vp": "Normal trend of P velocity",
    "normal_resistivity": "Normal trend of resistivity",
    "is_shale": "1 where the pressure was read from the logs",
    "cause": "Cause of overpressure",
}


class Pressure:
    """What `pressure` returns.

    Attributes
    ----------
    well
        The `Well` with the pressures added, ready for the next step.
    trend
        A sentence that gives the method and the normal trend.
    causes
        A DataFrame with a line for each cause of overpressure: where it is, and how large.
    tie
        A DataFrame with a line for each point: its pressure, and the model's before and after the fit. None if no
        points were given.
    notes
        What was assumed. `notes.warnings` lists those notes that put the result in doubt.
    """

    well: Well

    def __init__(self, profile: Profile, tie: Tie | None, notes: Notes) -> None:
        import pandas as pd

        self._profile, self._tie = profile, tie
        self.notes, self.trend = notes, profile.trend_text()
        self.causes = pd.DataFrame(profile.cause_rows(), columns=list(CAUSE_HEADER))
        self.tie = None if tie is None else pd.DataFrame(tie.rows(), columns=list(POINT_HEADER))

    @property
    def statuses(self) -> dict[str, int]:
        """The number of rows that have each status."""
        return {str(status): count for status, count in self.well.table["status"].value_counts(sort=False).items()}

    def to_frame(self) -> pd.DataFrame:
        """The well's table, with the pressures in MPa."""
        return self.well.to_frame()

    def save(self, path: str | Path) -> None:
        """Write the well, in the format of the path's suffix."""
        self.well.save(path)

    def plot(self) -> Figure:
        """The shales against their normal trend, and the pressures and the points against vertical depth."""
        from mudrock.report.figures.drawing import logs_figure
        from mudrock.report.figures.pressure import pressure_logs

        return logs_figure(pressure_logs(self._profile, self._tie))

    def report(self, path: str | Path) -> None:
        """Write an HTML report: that plot, the causes, the points, and what was assumed."""
        from mudrock.report.pages.pressure import pressure_page

        pressure_page(self._profile, self._tie, self.statuses, self.notes).write(path)

    def _repr_html_(self) -> str:
        tables = [self.causes] if self.tie is None else [self.causes, self.tie]
        return shown(" ".join([*self.notes.warnings, self.trend]), *tables)


def pressure(
    well: Well | pd.DataFrame | str | Path,
    *,
    points: pd.DataFrame | str | Path | None = None,
    method: str | None = None,
    normal: str | tuple[float | str | None, float | str | None] | None = None,
    min_clay: float | None = None,
    values: Mapping[str, float] | None = None,
    top: float | str | None = None,
    base: float | str | None = None,
    zone: str | Sequence[str] | None = None,
) -> Pressure:
    """Overburden, pore pressure with its band and cause, effective pressure and fracture pressure along a well.

    Without a measured pressure among the points the result is uncalibrated, and no basis for planning a well.

    Parameters
    ----------
    well
        A `Well`, or what `read_well` reads. Its site must have an air gap and a water depth.
    points
        Measured pressures, leak-off tests and mud weights: a file, or a DataFrame with the same columns.
    method
        As for `logs.well_pressure`.
    normal
        Shale that is known to be normally pressured: `(top, base)` or "TOP:BASE" along the hole, or a zone's name.
    min_clay
        Shale has at least this much clay, or this gamma-ray index. By default it is judged against the rock nearby.
    values
        Constants of `logs.Basin`. The gradient, the surface temperature and the water density default to the well's,
        and if they are given here they enter the site of the well that is returned.
    top, base, zone
        The rows to keep. The whole well is always read.

    Notes
    -----
    Organic shale, coal, evaporites and bad sonic readings are not read as pressure.

    A least-squares fit scales the overpressure, and adds a step and a ramp below its top, to meet the measured
    pressures to 1% and stay under the mud, which also caps p90. Its assumed priors are a scale of 1 ± 0.5, a step of 0
    ± 5 MPa and a ramp of 0 ± 4 MPa/km, widened if the logs miss a point by over 5 MPa. It then fits `stress_ratio` (0.8
    ± 0.2) to leak-off tests, shifting every row alike. Integrity tests are a floor.

    Rows with Thomsen logs take their fracture pressure from `least_horizontal_stress`, with the logged stiffness and a
    Biot coefficient of 1. Rows with a bad sonic or no Thomsen logs are interpolated within 25 m of a good row, and have
    the general `stress_ratio` elsewhere. `static_ratio` matters only with a tectonic strain.
    """
    import pandas as pd

    values, notes = dict(values or {}), Notes()
    well, basin = _with_constants(read_well(well), values)
    kept, selected = select_rows(well.table, top, base, zone, columns=well.columns, units=well.units)
    with notes.collecting():
        rows_at_normal = None if normal is None else _normal_rows(well, normal)
        profile = read_profile(
            well.before("pressure"), basin, notes, method=method, min_clay=min_clay, normal=rows_at_normal
        )
        profile, tie = with_stiffness(profile, notes, hold_ratio="stress_ratio" in values), None
        if points is not None:
            measured = points_of(well, points)
            profile, tie = calibrated(profile, measured, notes, hold_ratio="stress_ratio" in values)
    if tie is None or PRESSURE not in tie.kind:
        notes.warn(_UNCALIBRATED)
    if tie is not None and (missed := tie.misses().sum()):
        notes.warn(f"The fit misses {missed} of the {len(tie.kind)} points by more than 5%.")
    notes.warn(*profile.warnings())
    notes.add(*selected)

    rows, found = profile.rows(), profile.pressure
    settings: dict[str, Any] = {
        "method": found.method,
        "normal": normal,
        "min_clay": min_clay,
        "values": values or None,
    }
    settings |= {"top": top, "base": base, "zone": zone, "constants": {"pressure": VERSION}}
    if points is not None:
        settings["points"] = Path(source_of(points) if isinstance(points, pd.DataFrame) else points).name
    result = Pressure(profile, tie, notes)
    result.well = well.with_step(
        "pressure",
        rows.columns | {"cause": pd.Categorical(pd.Series(found.cause).where(found.shale), CAUSES)},
        status=pd.Categorical.from_codes(rows.codes.astype(int), rows.causes),
        units=rows.units,
        descriptions=_DESCRIPTIONS,
        stage="pressure",
        settings={name: given for name, given in settings.items() if given is not None},
        notes=notes,
        rows=kept,
        result=result,
    )
    # What earlier steps said stays with the well. This result lists what is new, and how the file was read.
    notes.add(*(text for text in result.well.notes if not well.steps or text not in well.notes))
    return result


def _with_constants(well: Well, values: Mapping[str, float]) -> tuple[Well, Basin]:
    """The well with those of the values that are facts of its site, and all the constants of the method."""
    known = [each.name for each in fields(Basin)]
    if unknown := [name for name in values if name not in known]:
        raise InputError(f"--set {unknown[0]}: there is no such constant. {suggestion(unknown[0], known)}")
    basin = Basin(**{name: getattr(well.assumed, name) for name in _OF_THE_SITE} | dict(values))
    if of_the_site := {name: values[name] for name in _OF_THE_SITE if name in values}:
        well = read_well(well, site=Site(**of_the_site))
    return well, basin


def _normal_rows(well: Well, normal: str | tuple[float | str | None, float | str | None]) -> Mask:
    if not isinstance(normal, str):
        where: dict[str, Any] = dict(zip(("top", "base"), normal, strict=True))
    elif ":" in normal:
        top, _, base = normal.partition(":")
        where = {"top": top or None, "base": base or None}
    else:
        where = {"zone": normal}
    try:
        return select_rows(well.table, **where, columns=well.columns, units=well.units)[0]
    except InputError as error:
        raise InputError(f"--normal {normal}: give TOP:BASE, as in 800:1500, or a zone. {error}") from None
