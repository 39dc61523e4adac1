"""A well's angle gather, and its tie to a real one."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeGuard

import numpy as np
from numpy.typing import ArrayLike

from mudrock import checks
from mudrock.checks import Array, Mask
from mudrock.errors import InputError
from mudrock.io.seismic.gathers import check_gather_name, read_gather, write_gather
from mudrock.io.seismic.wavelets import read_wavelet
from mudrock.io.wells.intervals import select_rows
from mudrock.io.wells.tops import zones_in_metres
from mudrock.notes import Notes
from mudrock.report.pages.avo import angle_table, avo_page, tie_table, top_table
from mudrock.report.pages.page import fragment
from mudrock.seismic.elastic_log import ElasticLog
from mudrock.seismic.gathers import DEFAULT_FREQUENCY, INTERVALS, Gather, checked_gather, layer_thickness, trace_times
from mudrock.seismic.layering import shared_cuts
from mudrock.seismic.synthetics import Sampling, Synthetic, TopResponse, synthetic, top_response
from mudrock.seismic.ties import ricker_frequency
from mudrock.seismic.wavelets import Wavelet, checked_wavelet
from mudrock.version import __version__
from mudrock.wells.elastic import elastic_log, settled
from mudrock.wells.reading import read_well
from mudrock.wells.well import Well

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

_ANGLES, _INTERVAL = "0:40:1", 2.0
_MOST_SHIFT, _MOST_SHIFT_UNTIMED = 40.0, 400.0


class Avo:
    """What `avo` returns.

    Attributes
    ----------
    gather, gathers
        The `time` in ms, `angles` and `traces` of the chosen gather, and both the "isotropic" and "anisotropic" ones.
    tie, ties
        The same for the tie to a real gather: None, and empty, without one. `tie.plain` has the `shift` in ms and
        the `correlation` with the given wavelet, `tie.estimated` with an estimated one.
    log
        The `material`, `measured_depth`, vertical `depth` and `time` from which the gathers were made.
    well, notes
        The well, and what was assumed.
    """

    def __init__(self, well: Well, made: Synthetic, settings: Mapping[str, Any], said: list[str], notes: Notes) -> None:
        self.well, self.notes, self.log = well, notes, made.log
        self.gathers, self.ties = dict(made.gathers), dict(made.ties)
        self.gather, self.tie = next(iter(self.gathers.values())), next(iter(self.ties.values()), None)
        self._made, self._settings, self._said, self._zones = made, settings, said, zones_in_metres(well.table)
        self._tops = top_response(made, {zone.name: zone.top for zone in self._zones})

    @cached_property
    def _listed(self) -> TopResponse | None:
        """The tops, and the place where anisotropy matters most."""
        return top_response(self._made, {zone.name: zone.top for zone in self._zones}, anisotropy=True)

    @property
    def tops(self) -> pd.DataFrame:
        """The time in ms, AVO class, intercept and gradient at each top, or else at the strongest contrasts."""
        import pandas as pd

        fields = {"top": "names", **{name: name for name in ("time", "avo_class", "intercept", "gradient")}}
        return pd.DataFrame({name: getattr(self._tops, field, []) for name, field in fields.items()})

    def to_frame(self) -> pd.DataFrame:
        """The gather, with a row for each time in ms and a column for each angle in degrees."""
        import pandas as pd

        time, angles, traces = self.gather
        return pd.DataFrame(traces.T, pd.Index(time, name="time"), pd.Index(angles, name="angle"), copy=True)

    def plot(self) -> Figure:
        """The logs against time, beside the gathers."""
        from mudrock.report.figures.gathers import gather_figure

        return gather_figure(self._made, self._tops)

    def report(self, path: str | Path) -> None:
        """Write an HTML report: the gathers, the AVO at each top, the tie and the logs."""
        avo_page(f"AVO of {self.well.name}", self._made, self._listed, self._zones, self._said, self.notes).write(path)

    def save(self, path: str | Path) -> None:
        """Write the gather as SEG-Y, with the angle in bytes 37-40 and how it was made in the textual header."""
        check_gather_name(Path(path))
        record = json.loads(self.well.record)
        record["steps"] = [*record.get("steps", ()), {"name": "avo", "settings": self._settings}]
        remarks = [*self._said, "Angle in degrees: bytes 37-40. Positive is a rise in impedance."]
        write_gather(self.gather, Path(path), remarks, record)

    def _tables(self) -> list[tuple[list[str], list[Any]]]:
        tables = [top_table(self._made, self._listed)] if self._listed else []
        return tables + ([tie_table(self._made), angle_table(self._made, 9)] if self.ties else [])

    def __repr__(self) -> str:
        return "\n".join(self._said)

    def _repr_html_(self) -> str:
        return fragment(" ".join(self._said), self._tables())


def avo(
    well: Any,
    *,
    model: bool = False,
    isotropic: bool = False,
    angles: str | ArrayLike | None = None,
    wavelet: Any = None,
    interval: float | None = None,
    thickness: float | None = None,
    checkshots: Any = None,
    seismic: str | Path | Gather | None = None,
    most_shift: float | None = None,
    top: float | str | None = None,
    base: float | str | None = None,
    zone: str | Sequence[str] | None = None,
) -> Avo:
    """Make the angle gather of a well's rock, from its vertical velocities: anisotropic where it has Thomsen logs.

    Parameters
    ----------
    well
        A `Well`, or a path or a DataFrame for `read_well`.
    model
        Use the newest scenario, such as a new fluid, in the layers of the rock in place, and add its delay.
    isotropic
        Choose the gather without anisotropy.
    angles
        Whole degrees, as numbers or as "first:last:step". By default, 0 to 40.
    wavelet
        "ricker:25", "ormsby:5,10,40,50", a table's path, or a pair of times in ms and amplitudes. By default, a
        Ricker at 25 Hz, or at the mean frequency of `seismic`.
    interval
        Between a trace's samples, in ms. By default, 2.
    thickness
        The thickest Backus layer, in m. By default, a sixteenth of a wavelength.
    checkshots
        A path or a DataFrame, in place of the well's own.
    seismic
        A real gather to tie to, as a SEG-Y path or as times, angles and traces. It sets the angles and the sampling.
    most_shift
        The most that a tie may shift the synthetic, in ms. By default 40, or 400 without checkshots.
    top, base, zone
        The rows to use, as in `Recipe.run`. Times still come from the whole well.

    Notes
    -----
    The logs are the rock in place, as earlier steps settled it or else as logged. A sonic that reads a casing, or that
    an earlier step flagged as a spike, is left out, and filler gets a warning. Gaps are bridged, with a warning beyond
    10 m. A scenario's change is carried across gaps of up to 10 m; in longer ones the rock in place stands in, with a
    warning. A sonic that has not been turned upright gets a note where the hole leans over 15°.

    Times go through the checkshots, and follow the vertical Vp between them. The log is cut at its sharpest changes
    into Backus averages, a 32nd to a 16th of a wavelength thick, so a sharp boundary stays sharp and a thin streak is
    averaged.

    A wavelet's table without negative times is centred, unless three quarters of its energy lie in its first third. In
    a real gather, each trace keeps its own delay, and dead traces are left out.
    """
    if seismic is not None and (angles is not None or interval is not None):
        raise InputError("With --seismic, the angles and the sample interval are the real gather's.")
    _check_sizes(interval, thickness, most_shift)
    degrees = whole_angles(_ANGLES if angles is None else angles)
    notes = Notes()
    with notes.collecting(show=True):
        pulse = None if wavelet is None else _pulse(wavelet, notes)
        well = read_well(well, checkshots=checkshots)
        real = None if seismic is None else _real(seismic, notes)
        rows, said = select_rows(well.table, top, base, zone, columns=well.columns, units=well.units)
        notes.add(*said)
        log = elastic_log(well, rows, notes, model=model)
        if pulse is None:
            wavelet = f"ricker:{ricker_frequency(real, *log.time[[0, -1]]) if real else DEFAULT_FREQUENCY}"
            pulse = _pulse(wavelet, notes)
        in_place = _in_place(well, rows, log) if model else None
        sampling = _sampling(log, in_place, real, degrees, pulse, interval, thickness)
        if most_shift is None:
            most_shift = _MOST_SHIFT_UNTIMED if well.checkshots is None else _MOST_SHIFT
        most_shift = float(most_shift)
        anisotropic = not isotropic and log.material.symmetry != "isotropic"
        made = synthetic(log, sampling, anisotropic=anisotropic, real=real, most_shift=most_shift)
    notes.absorb(well.notes)
    given = {"top": top, "base": base, "zone": zone}
    settings = {
        "model": bool(model),
        "isotropic": not anisotropic,
        "wavelet": Path(wavelet).name if _is_text(wavelet) else "given",
        "checkshots": well.checkshots is not None,
        **({"seismic": Path(seismic).name if _is_text(seismic) else "given", "most_shift": most_shift} if real else {}),
        **{name: str(value) for name, value in given.items() if value is not None},
    }
    return Avo(well, made, settings, _summary(well, made, settings), notes)


def _is_text(given: object) -> TypeGuard[str | Path]:
    return isinstance(given, str | Path)


def _in_place(well: Well, rows: Mask, log: ElasticLog) -> ElasticLog | None:
    """The rock in place at the depths of a scenario's log, if the newest step is a scenario."""
    with Notes().collecting() as unsaid, suppress(InputError):
        if well.steps[-1].stage == "scenario":
            found = elastic_log(well, rows, unsaid)
            return found if np.array_equal(found.depth, log.depth) else None
    return None


def _check_sizes(interval: float | None, thickness: float | None, most_shift: float | None) -> None:
    """Before the well is read, so that a slip is told at once."""
    for flag, value, (least, most), rule in (
        ("--interval", interval, INTERVALS, "the sample interval must lie between {:g} and {:g} ms"),
        (
            "--thickness",
            thickness,
            (0.001, 1000),
            "layers of {:g} to {:,} m serve, and too thick a one has no reflection",
        ),
        ("--most-shift", most_shift, (0, 1000), "it must lie between {:g} and {:,} ms"),
    ):
        if value is not None and ((number := checks.numbers(flag, value)).ndim or not least <= number <= most):
            raise InputError(f"{flag} {value}: give a finite number; {rule.format(least, most)}.")


def _real(given: str | Path | Gather, notes: Notes) -> Gather:
    return read_gather(Path(given), notes) if _is_text(given) else checked_gather(given)


def _pulse(given: Any, notes: Notes) -> Wavelet:
    return read_wavelet(str(given), notes) if _is_text(given) else checked_wavelet(given)


def _sampling(
    log: ElasticLog,
    in_place: ElasticLog | None,
    real: Gather | None,
    angles: Array,
    pulse: Wavelet,
    interval: float | None,
    thickness: float | None,
) -> Sampling:
    thickness = layer_thickness((in_place or log).material, pulse) if thickness is None else thickness
    cuts = shared_cuts(in_place.material, log.material, log.depth, thickness) if in_place else None
    if real:
        return Sampling(real.time, real.angles, pulse, thickness, cuts)
    time = trace_times(log.time[-1], _INTERVAL if interval is None else interval, pulse)
    return Sampling(time, angles, pulse, thickness, cuts)


def whole_angles(given: str | ArrayLike) -> Array:
    """Rising angles in whole degrees, which is all that SEG-Y holds, from "0:40:2", "5,15,25" or numbers."""
    try:
        if isinstance(given, str) and ":" in given:
            first, last, step = map(int, f"{given}:1".split(":") if given.count(":") == 1 else given.split(":"))
            angles = np.arange(first, last + 1.0, step) if step > 0 and 0 <= first <= last < 180 else np.empty(0)
        else:
            angles = np.unique(np.array(given.split(",") if isinstance(given, str) else given, dtype=float))
    except (ValueError, TypeError, OverflowError):
        angles = np.empty(0)
    if not angles.size or not np.isin(angles, np.arange(90)).all():
        raise InputError(f"--angles {given!s}: give whole degrees from 0 to 89, as in 0:40:2 or 5,15,25.")
    return angles


def _summary(well: Well, made: Synthetic, settings: Mapping[str, Any]) -> list[str]:
    log, shifted = made.log, f", then shifted by {made.shift:+g} ms" if made.ties else ""
    sources = [each.source for each in settled(well, model=settings["model"]).values()]
    return [
        f"{next(iter(made.gathers)).capitalize()} gather of {well.name}, by mudrock {__version__}.",
        f"From the {'modelled rock' if settings['model'] else 'rock in place'}: {', '.join(filter(None, sources))}.",
        f"Depths {log.measured_depth[0]:,.1f} to {log.measured_depth[-1]:,.1f} m.",
        f"Times {log.time[0]:,.0f} to {log.time[-1]:,.0f} ms{shifted}.",
        f"Wavelet {settings['wavelet']}; Backus layers of up to {made.sampling.thickness:.1f} m.",
    ]
