"""The pictures of a run: depth tracks, model against measurement, and the rock between its bounds."""

import math
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import cycle

import numpy as np

from mudrock.checks import Array, Mask
from mudrock.errors import InputError
from mudrock.inversion.fit import yardstick
from mudrock.io.columns.finding import unit_of
from mudrock.io.columns.reading import read_quantity
from mudrock.io.columns.units import find, from_own
from mudrock.recipe.running.constituents import Bounds
from mudrock.recipe.running.results import Run
from mudrock.recipe.running.rows import MISSING, OK
from mudrock.report.figures.charts import COLORS, MEASURED, MODEL, MUTED, Chart, Downhole, Logs, Series, Track, span_of
from mudrock.report.figures.charts import depth_order as depth_order

MOST_POINTS = 20_000
_MOST_TRACKS = 10
_TAIL = 0.001  # The share of the sound rows that may lie off a track's scale, on each side.
_MOSTLY = 0.75  # With a smaller share of sound rows, a scale that suited only them would hide much of the well.
_TRACE = 0.02  # A fraction that never reaches this is not drawn.
_NOT_ROCK = re.compile(r"reads a casing|spike in the sonic|^a log is flat")
_OF_THE_PORES = re.compile(r"porosity|neutron|saturation|gas|substituted")
_OTHERS = (COLORS[0], *COLORS[2:], "#8c6d31", "#6a3d9a")


def drawn_rows(run: Run, most: int = MOST_POINTS) -> slice:
    """Every row, or of a very long table every so many."""
    return slice(None, None, max(1, math.ceil(run.samples.size / most)))


def label_of(run: Run, column: str) -> str:
    """An output's name and unit."""
    unit = run.rows.units.get(column, "")
    return column.removesuffix("_model") + (f" ({unit})" if unit else "")


def logged(run: Run) -> dict[str, Array]:
    """What the table holds for each output to be drawn over: its measurement, or the input of the same name."""
    inputs = {f"{name}_model": run.samples.values.get(name) for name in ("vp", "vs", "density")}
    read = {name: values for name, values in inputs.items() if values is not None and values.ndim}
    return read | {run.model.counterparts[name]: values for name, values in run.samples.measured.items()}


def flagged_rows(run: Run) -> dict[str, Mask]:
    """The rows of each status, other than those that are ok or merely lack a reading."""
    causes = enumerate(run.rows.causes)
    return {cause: run.rows.codes == code for code, cause in causes if cause != OK and not cause.endswith(MISSING)}


def sound_rows(run: Run) -> Mask:
    """The rows with a result and no flag on their logs. If flags hold too many, all the rows that read rock.

    A status that only says how the model fared, such as a measurement out of its reach, is no such flag.
    """
    of_logs = {*run.model.schema.fitting.flags.values(), *run.samples.flags}
    modelled = np.isfinite(run.rows.columns["vp_model"])
    sound = modelled & ~np.isin(
        run.rows.codes, [code for code, cause in enumerate(run.rows.causes) if cause in of_logs]
    )
    rock = modelled & _reading_rock(run)
    if not rock.any():
        return modelled
    return sound if sound.sum() >= _MOSTLY * rock.sum() else rock


def _reading_rock(run: Run) -> Mask:
    unreal = [code for code, cause in enumerate(run.rows.causes) if _NOT_ROCK.search(cause)]
    return ~np.isin(run.rows.codes, unreal)


def _fractions(run: Run) -> dict[str, Array]:
    """The inputs that are fractions, and the outputs that are fractions and need no track of their own."""
    samples, columns, measured = run.samples, run.rows.columns, logged(run)
    found = {n: v for n, v in samples.values.items() if n in samples.columns and run.model.quantity(n) == "fraction"}
    for name in run.model.schema.outputs:
        if run.rows.units.get(name) in ("v/v", "w/w") and f"{name}_p10" not in columns and name not in measured:
            found[name.removesuffix("_used")] = columns[name]
    return found


def track_sets(run: Run) -> list[list[str]]:
    """The outputs that have a track of their own: in one set, unless a recipe has too many for a screen."""
    schema, columns, fractions = run.model.schema, run.rows.columns, _fractions(run)
    wanted = ["vp_model", "vs_model", "dts_model", "density_model", *logged(run), *schema.parameters]
    for name in schema.outputs:
        is_flag = name.endswith("_flag") or name.startswith("bad_")
        if not is_flag and name.removesuffix("_used") not in fractions:
            wanted.append(name)
    wanted += ["epsilon_model", "gamma_model", "delta_model"]
    tracks = [name for name in dict.fromkeys(wanted) if name in columns and np.isfinite(columns[name]).any()]
    tracks = [name for name in tracks if not name.endswith("_untied")]
    return [names.tolist() for names in np.array_split(tracks, max(math.ceil(len(tracks) / _MOST_TRACKS), 1))]


def run_logs(run: Run, names: Sequence[str], *, with_rock: bool = True) -> Logs:
    """These outputs over their measurements, each on a scale that suits the sound rows.

    `with_rock` puts the flags, the gamma ray and the fractions before them. Where the logs do not read rock, as in a
    casing, the model is left blank and the measurements are grey.
    """
    heading, flags, sound = run.samples.columns["depth"], flagged_rows(run), sound_rows(run)
    depth, unit = read_quantity(run.table, heading, "number")[0], unit_of(run.table, heading)
    hole = Downhole(depth, np.isfinite(run.rows.columns["vp_model"]))
    rock = _reading_rock(run)
    tracks = [*hole.flags(flags), *_rock_tracks(run, hole, sound, rock)] if with_rock else []
    tracks += [_output_track(run, name, hole, sound, rock) for name in names]
    return Logs(heading if unit in heading else f"{heading} ({unit})", tracks)


def _rock_tracks(run: Run, hole: Downhole, sound: Mask, rock: Mask) -> list[Track]:
    tracks = []
    with suppress(InputError):  # A gamma ray that cannot be read is no reason to refuse a report.
        gamma_ray = run.well.curve("gamma_ray")[slice(None) if run.samples.selected is None else run.samples.selected]
        if np.isfinite(gamma_ray).any():
            limits = span_of([gamma_ray[sound]], tail=0.005) if np.isfinite(gamma_ray[sound]).any() else None
            tracks.append(Track("gamma ray (API)", [hole.line(gamma_ray, COLORS[2])], limits=limits, width=0.8))
    fractions = {name: v for name, v in _fractions(run).items() if (v > _TRACE).any() and not name.endswith("_sd")}
    if {"calcite", "dolomite"} & fractions.keys():
        fractions.pop("carbonate", None)
    for label, of_the_pores in ("solid (v/v)", False), ("pores (v/v)", True):
        names = [name for name in fractions if bool(_OF_THE_PORES.search(name)) == of_the_pores]
        names.sort(key=lambda name: name not in ("clay", "porosity"))  # These two keep their colour in every report.
        series = [
            hole.line(np.where(rock, fractions[name], np.nan), color, name.removesuffix("_model").replace("_", " "))
            for name, color in zip(names, cycle(_OTHERS))
        ]
        tracks += [Track(label, series[::-1], limits=(0, 1.02))] if series else []
    return tracks


def _measured(run: Run, name: str) -> Array | None:
    """The log beside an output. A slowness is given the log of its velocity."""
    unit, velocity = run.rows.units.get(name, ""), run.model.schema.fitting.follows.get(name, "")
    if velocity in run.samples.measured and find(unit, "velocity"):
        return from_own(run.samples.measured[velocity], unit, "velocity")
    return logged(run).get(name)


def _output_track(run: Run, name: str, hole: Downhole, sound: Mask, rock: Mask) -> Track:
    columns, parameter = run.rows.columns, run.model.schema.parameters.get(name)
    read = name.removesuffix("_model")
    is_prediction = read not in run.samples.measured and run.samples.columns.get(read, "").endswith("_model")
    curves: list[tuple[Array | None, str, str]] = [
        (yardstick.yardstick(run.model, run.samples) if name == "vs_model" else None, COLORS[5], yardstick.NAME),
        (columns.get(name.removesuffix("_model") + "_untied"), COLORS[5], "before the tie"),
        (columns[name], MODEL, "model"),
        (measured := _measured(run, name), MEASURED, "from an earlier step" if is_prediction else "measured"),
    ]
    known = [(v, color, label) for v, color, label in curves if v is not None and np.isfinite(v).any()]
    series = [hole.line(np.where(rock, values, np.nan), color, label) for values, color, label in known]
    scaled = [values[sound] for values, color, _ in known if color != COLORS[5]]
    if measured is not None and np.isfinite(measured[~rock]).any():
        series.append(hole.line(np.where(rock, np.nan, measured), MUTED, "not rock"))
    if f"{name}_p10" in columns:
        low, high = (np.where(rock, columns[f"{name}_{end}"], np.nan) for end in ("p10", "p90"))
        series.insert(0, hole.band(low, high, label="p10 to p90"))
        scaled.append(np.array(span_of([low[sound], high[sound], *scaled], margin=0, tail=0.02)))
    if parameter and parameter.scale == "log" and np.fmax.reduce(columns[name]) > 20 * np.fmin.reduce(columns[name]):
        return Track(label_of(run, name), series, log=True)
    return Track(label_of(run, name), series, limits=span_of(scaled, tail=_TAIL))


def cross_plots(run: Run, names: Sequence[str]) -> list[Chart]:
    """The model against each of these measurements. Flagged rows are grey, and those that are not rock left out."""
    charts, rows, sound = [], drawn_rows(run), sound_rows(run)
    kinds = [(_reading_rock(run) & ~sound, MUTED), (sound, COLORS[0])]
    for name in names:
        label, (measured, modelled) = label_of(run, run.model.scored(name)), run.compared(name)
        dots = [
            Series("dots", "", color, modelled[rows], (np.where(own, measured, np.nan)[rows],)) for own, color in kinds
        ]
        charts.append(
            Chart(f"measured {label.replace(label.split()[0], name, 1)}", f"model {label}", dots, agreement=True)
        )
    return charts


def between_bounds(run: Run, bounds: Bounds) -> list[Chart]:
    """Model, measurement and each drawn row's bounds against porosity: as velocities, if those were measured."""
    measured: Mapping[str, Array] = run.samples.measured
    as_velocities, rows = run.rows.symmetry == "isotropic" and measured.keys() & {"vp", "vs"}, drawn_rows(run)
    charts, porous = [], bool(np.any(bounds.porosity > 0))
    for name in ("vp", "vs") if as_velocities else ("bulk", "shear"):
        modelled = run.rows.columns[f"{name}_model"][rows]
        across = np.where(np.isnan(modelled), np.nan, bounds.porosity if porous else np.arange(run.samples.size)[rows])
        dots = {"upper bound": (getattr(bounds.upper, name), MUTED)}
        dots |= {"lower bound": (getattr(bounds.lower, name), COLORS[5])}
        dots |= {"measured": (measured[name][rows], MEASURED)} if name in measured else {}
        dots |= {"model": (modelled, MODEL)}
        series = [
            Series("dots", label, color, np.broadcast_to(values, across.shape), (across,))
            for label, (values, color) in dots.items()
        ]
        charts.append(Chart("porosity" if porous else "row", label_of(run, f"{name}_model"), series))
    return charts
