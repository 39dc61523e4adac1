"""The crossplot's points, and the template under them."""

import math
import warnings
from collections.abc import Callable, Mapping
from operator import itemgetter
from typing import NamedTuple

import numpy as np
from matplotlib.ticker import MaxNLocator

from mudrock.checks import Array
from mudrock.errors import ModelWarning
from mudrock.explore.knobs import INFERRED
from mudrock.explore.numbers.tracks import Tracks
from mudrock.explore.session import Session
from mudrock.inversion.templates import IMPEDANCE, SMOOTHNESS, VP_OVER_VS, sweep
from mudrock.recipe.running.binding import Options
from mudrock.recipe.running.results import Run

_LINES = 5
_CURVES = ("vp", "vs", "density", "epsilon", "gamma", "delta")
_STATE = ("fraction", "pressure", "temperature")


class Axis(NamedTuple):
    """A title, the expression that a template takes, and the same from the curves of `_CURVES`."""

    title: str
    expression: str
    of: Callable[[Mapping[str, Array]], Array]


def _curve(title: str, name: str) -> Axis:
    return Axis(title, name, itemgetter(name))


_VP, _VS = _curve("Vp (km/s)", "vp"), _curve("Vs (km/s)", "vs")
_EPSILON, _GAMMA = _curve("Thomsen's ε", "epsilon"), _curve("Thomsen's γ", "gamma")
PLANES = {
    "Vp/Vs against impedance": (
        Axis("P impedance (km/s × g/cm³)", IMPEDANCE, lambda curves: curves["vp"] * curves["density"]),
        Axis("Vp/Vs", VP_OVER_VS, lambda curves: curves["vp"] / curves["vs"]),
    ),
    "Vs against Vp": (_VP, _VS),
    "Vp against density": (_curve("density (g/cm³)", "density"), _VP),
    "ε against Vp": (_VP, _EPSILON),
    "γ against Vs": (_VS, _GAMMA),
    "γ against ε": (_EPSILON, _GAMMA),
    "δ against ε": (_EPSILON, _curve("Thomsen's δ", "delta")),
}


class Line(NamedTuple):
    """A line of a template, along which the first (0) or the second (1) swept name has one value."""

    family: int
    label: str
    x: Array
    y: Array


def _measured(tracks: Tracks, name: str) -> Array:
    samples = tracks.run.samples
    return samples.measured.get(name, tracks.measured.get(f"{name}_model", np.full(samples.size, np.nan)))


def elastic_logs(tracks: Tracks) -> tuple[Array, ...]:
    """The measured vp, vs and density of each row, NaN where there is none."""
    return tuple(_measured(tracks, name) for name in _CURVES[:3])


def points(tracks: Tracks, plane: str) -> dict[str, Array]:
    """`x_model`, `y_model`, `x_measured` and `y_measured`, by point."""
    columns = tracks.run.rows.columns
    # The run of an isotropic rock has no Thomsen parameters, which are zero.
    modelled = {name: columns.get(f"{name}_model", 0 * columns["vp_model"]) for name in _CURVES}
    found: dict[str, Array] = {}
    for kind, curves in (("model", modelled), ("measured", {name: _measured(tracks, name) for name in _CURVES})):
        with np.errstate(all="ignore"):
            x, y = (tracks.drawn(axis.of(curves)) for axis in PLANES[plane])
            both = np.isfinite(x + y)
        found |= {f"x_{kind}": np.where(both, x, np.nan), f"y_{kind}": np.where(both, y, np.nan)}
    return found


def best_plane(tracks: Tracks) -> str:
    """The first on which there are measurements."""
    measured = (plane for plane in PLANES if np.isfinite(points(tracks, plane)["x_measured"]).any())
    return next(measured, next(iter(PLANES)))


def _columns(session: Session, run: Run) -> Mapping[str, Array]:
    """What varies from row to row of a table: inputs that were read or inferred, and parameters that were solved."""
    solved = {name: run.rows.columns[name] for name in session.model.schema.parameters if name in run.rows.columns}
    inferred = [name for name, knob in session.knobs.items() if knob.instead == INFERRED]
    solved |= {name: run.rows.columns[f"{name}_used"] for name in inferred if f"{name}_used" in run.rows.columns}
    found = {} if session.table is None else {**run.samples.values, **solved}
    return {name: v[np.isfinite(v)] for name, v in found.items() if name in session.knobs and v.ndim}


def _levels(session: Session, name: str, values: Array | None) -> Array:
    """Round values across those of the table, or else across the common ones."""
    knob = session.knobs[name]
    low, high = np.percentile(values, [2, 98]) if values is not None and values.size else (0, 0)
    if not high - low > 1e-3 * abs(high):
        low, high = session.span(name)
    if knob.log and low > 0:
        return np.unique([float(f"{level:.2g}") for level in np.geomspace(low, high, _LINES)])
    ticks = MaxNLocator(_LINES, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high)
    return np.unique(np.clip(ticks, min(knob.low, low), max(knob.high, high)).round(9))


def template(session: Session, run: Run, plane: str) -> list[Line]:
    """The recipe over its two swept names, with the sliders' values, and the median of its other inputs."""
    model, columns = session.model, _columns(session, run)
    # A log that the recipe can do without, such as a sonic that ties the rock, would pin every node to one value.
    optional = {name for name, entry in model.schema.inputs.items() if math.isnan(entry.default or 0)}
    optional = {name for name in optional if model.quantity(name) not in _STATE}
    held = {name: float(np.median(values)) for name, values in columns.items() if values.size and name not in optional}
    held = {name: value for name, value in (held | dict(session.options.values)).items() if name not in session.swept}
    levels = {name: _levels(session, name, columns.get(name)) for name in session.swept}
    across, up = PLANES[plane]
    with warnings.catch_warnings(action="ignore", category=ModelWarning):  # Its corners are seldom real rocks.
        found = sweep(model, levels, None, Options(held, {}, {}), across.expression, up.expression)
    return [
        Line(
            family,
            f"{value:g}",
            *(np.moveaxis(axis.grid, family, 0)[index * SMOOTHNESS] for axis in (found.x, found.y)),
        )
        for family, values in enumerate(found.sweeps.values())
        for index, value in enumerate(values)
    ]
