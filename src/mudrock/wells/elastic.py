"""A well's rock as one unbroken elastic log, in vertical depth and in time.

`elastic_log` takes three steps, which a job that makes many gathers of one well can take apart: `elastic_curves`
of the rock in place or of a scenario, `well_times` of the rock in place, and `unbroken` to join curves and times.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from mudrock import checks
from mudrock.checks import Array, Mask
from mudrock.elastic.material import Material
from mudrock.errors import InputError, ModelWarning, listed
from mudrock.logs.petrophysics.quality import in_casing, straight_line
from mudrock.models.averages.windows import warn_of_reversals
from mudrock.notes import Notes
from mudrock.seismic.elastic_log import ElasticLog, with_thomsen
from mudrock.wells.rock import THOMSEN
from mudrock.wells.time import TimeDepth, time_depth

if TYPE_CHECKING:
    from mudrock.wells.rock import Settled
    from mudrock.wells.well import Well

Curves = Mapping[str, Array]
"""For each row of a well: vertical `vp` and `vs`, `density`, `epsilon`, `gamma` and `delta`, NaN where unknown."""

_NEEDED = ("vp", "vs", "density")
_LONG_GAP = 10.0  # m
_MOST_VS_VP = 0.86  # just under the square root of 3/4, where the bulk modulus vanishes
_DEVIATED = 15.0  # degrees, below which a shale's Vp is within about 1% of the vertical


def elastic_log(well: Well, rows: Mask, notes: Notes, *, model: bool = False) -> ElasticLog:
    """The chosen rows of the rock in place or, with `model`, of the newest scenario.

    Times come from the whole of the rock in place, whichever rows are chosen. A scenario adds its own delay.
    """
    warn_of_reversals(well.depth)
    unsound = _unsound_sonic(well, rows)
    curves = in_place = elastic_curves(well, unsound)
    scenario = elastic_curves(well, unsound, model=True)
    if model:
        if not any(f"{name}_model" in step.columns for name in _NEEDED for step in well.steps):
            raise InputError(
                f"{well.name} has no vp_model, vs_model or density_model for --model. Run a recipe on it first."
            )
        curves = _across_gaps(well, scenario, in_place, rows, notes)
    elif (np.abs(scenario["vp"] / in_place["vp"] - 1) > 1e-6).any():
        notes.add(
            "The gather is of the rock in place, and not of vp_model. For the modelled rock or fluid, add --model."
        )
    _check_found(well, curves)
    notes.absorb(well.trajectory.notes)
    for name, found in settled(well, model=model).items():
        notes.add(*found.notes, None if found.source else well.reader.hint(name))
    notes.absorb(well.reader.notes)
    times = well_times(well, np.where(np.isnan(in_place["vp"]), curves["vp"], in_place["vp"]), notes)
    if model:
        delayed = times.with_velocity(np.interp(times.depth, *_known(well, curves["vp"])))
        if abs(delay := delayed.time[-1] - times.time[-1]) >= 0.5:
            notes.add(f"Times follow the rock in place, and the model moves the log's base by {delay:+.1f} ms.")
        times = delayed
    log = unbroken(well, curves, rows, times, notes)
    _say_if_not_vertical(well, log, np.where(rows, curves["vp"], np.nan), notes)
    return log


def settled(well: Well, *, model: bool) -> dict[str, Settled]:
    """The quantities of `Curves`, with their sources."""
    return {name: well.modelled(name) if model else well.rock(name) for name in _NEEDED + THOMSEN}


def elastic_curves(well: Well, unsound: Mask, *, model: bool = False) -> dict[str, Array]:
    """The `Curves` of the rock in place or of the newest scenario, without the velocities of `unsound` rows."""
    curves = {name: found.values for name, found in settled(well, model=model).items()}
    curves["vp"] = np.where(unsound, np.nan, curves["vp"])
    curves["vs"] = np.where(unsound | (curves["vs"] >= np.sqrt(0.75) * curves["vp"]), np.nan, curves["vs"])
    return curves


def well_times(well: Well, vp: Array, notes: Notes) -> TimeDepth:
    """The times over the whole of a well's vertical P velocity."""
    return time_depth(well, *_known(well, vp), notes)


def unbroken(well: Well, curves: Curves, rows: Mask, times: TimeDepth, notes: Notes) -> ElasticLog:
    """The chosen rows from the first to the last that has all of vp, vs and density. Gaps between are bridged."""
    order = _downwards(well, rows & ~np.isnan(sum(curves[name] for name in _NEEDED)), notes)
    depth = well.vertical_depth[order]
    vp, vs, density = (_bridged(name, depth, curves[name][order], notes) for name in _NEEDED)
    rock = Material.from_velocities(vp, np.minimum(vs, _MOST_VS_VP * vp), density)
    if given := [name for name in THOMSEN if not np.isnan(curves[name][order]).all()]:
        if absent := [name for name in ("epsilon", "delta") if name not in given]:
            notes.add(f"The well has {listed(given)} but no {listed(absent)}, which is taken as 0.")
        rock, plain = with_thomsen(rock, *(curves[name][order] if name in given else 0 * depth for name in THOMSEN))
        if plain.any():
            notes.add(f"{plain.sum():,} rows have missing or impossible Thomsen parameters, and are isotropic.")
    return ElasticLog(rock, well.depth[order], depth, times.at(depth))


def _across_gaps(well: Well, scenario: Curves, in_place: Curves, rows: Mask, notes: Notes) -> dict[str, Array]:
    """The scenario with its change carried across its short gaps, where the rock in place would make a false bed."""
    curves, depth = dict(scenario), well.vertical_depth
    carried, left = np.zeros((2, len(well)), dtype=bool)
    for name in _NEEDED:
        outputs = (well.output(step, f"{name}_model") for step in reversed(well.steps))
        if (own := next((values for values in outputs if values is not None), None)) is None:
            continue
        change = own / in_place[name]
        gaps = np.isnan(own) & ~np.isnan(in_place[name] + depth)
        if not gaps.any() or np.unique(depth[~np.isnan(change + depth)]).size < 2:
            continue
        levels, change = _known(well, change)
        widths = np.concatenate([[np.inf], np.diff(levels), [np.inf]])
        short = gaps & (widths[np.searchsorted(levels, depth)] <= _LONG_GAP)
        curves[name] = np.where(short, in_place[name] * np.interp(depth, levels, change), scenario[name])
        carried, left = carried | short, left | (gaps & ~short)
    if (where := np.unique(well.depth[carried & rows])).size:
        notes.add(f"The model has short gaps {_extent(where)}, and its change is carried across them.")
    if (where := np.unique(well.depth[left & rows])).size:
        checks.warn(
            f"The model has no result {_extent(where)}. The rock in place stands in, which may make false reflections.",
            ModelWarning,
        )
    return curves


def _known(well: Well, values: Array) -> tuple[Array, Array]:
    """Rising vertical depths, and the values of a curve at them, without its gaps."""
    order = _downwards(well, ~np.isnan(values), Notes())
    order = order[~np.isnan(values[order])]
    return well.vertical_depth[order], values[order]


def _check_found(well: Well, curves: Curves) -> None:
    if absent := [name for name in _NEEDED if np.isnan(curves[name]).all()]:
        cure = " `mudrock run shear-log` predicts vs and density." if "vp" not in absent else ""
        reasons = [text for text in well.reader.notes if f"is not read as {absent[0]}" in text]
        hint = " ".join(reasons) or well.reader.hint(absent[0]) or f"Add --column {absent[0]}=COLUMN."
        raise InputError(f"{well.name} has no {listed(absent)}. {hint}{cure}")


def _downwards(well: Well, complete: Mask, notes: Notes) -> NDArray[np.intp]:
    """The rows in order, between the first and the last complete one, that lie deeper than all before them."""
    along, depth = well.depth, well.vertical_depth
    complete = complete & ~np.isnan(along + depth)
    if np.unique(depth[complete]).size < 2:
        raise InputError("Fewer than two rows have all of depth, vp, vs and density, at different vertical depths.")
    rows = well.distinct[0]
    rows = rows[
        (along[rows] >= along[complete].min()) & (along[rows] <= along[complete].max()) & ~np.isnan(depth[rows])
    ]
    order = rows[np.lexsort((~complete[rows], along[rows]))]
    deeper = np.append(True, np.diff(np.maximum.accumulate(depth[order])) > 0)
    if not deeper.all():
        notes.add(f"{np.count_nonzero(~deeper):,} rows are left out: they lie no deeper than one before them.")
    return order[deeper]


def _unsound_sonic(well: Well, rows: Mask) -> Mask:
    """The rows in casing, and those that an earlier step flagged as spikes. A warning names them, and filler."""
    first, inverse = well.distinct
    along, vp, density = well.depth[first], well.curve("vp")[first], well.curve("density")[first]

    def flagged(word: str) -> Mask:
        masks = [mask[first] for cause, mask in well.flags.items() if word in cause]
        return np.any([np.zeros(len(first), dtype=bool), *masks], axis=0)

    cased, spiked = in_casing(along, vp, density) | flagged("casing"), flagged("spike")
    # A blocked log, which is flat in density too, is meant.
    filler = ((straight_line(along, vp) > straight_line(along, density)) & ~np.isnan(density)) | flagged("filler")
    faults = {
        "The sonic reads a casing, and is left out,": cased,
        "The sonic has a spike, and is left out,": spiked & ~cased,
        "A log is flat or straight, which may make false reflections,": filler & ~cased & ~spiked,
    }
    for fault, marked in faults.items():
        if (where := along[marked & rows[first]]).size:
            checks.warn(f"{fault} {_extent(where)}.", ModelWarning)
    return (cased | spiked)[inverse]


def _extent(depths: Array) -> str:
    if depths.size == 1:
        return f"in 1 row at {depths[0]:,.0f} m"
    return f"in {depths.size:,} rows between {depths.min():,.0f} and {depths.max():,.0f} m"


def _bridged(name: str, depth: Array, values: Array, notes: Notes) -> Array:
    known = ~np.isnan(values)
    if not known.all():
        notes.add(f"Gaps in {name} are bridged by straight lines, in {np.count_nonzero(~known):,} of its rows.")
    if (steps := np.diff(depth[known])).size and steps.max() > _LONG_GAP:
        top = depth[known][steps.argmax()]
        checks.warn(
            f"{name} is missing for {steps.max():,.0f} m below a vertical depth of {top:,.0f} m: the gather is not "
            "real there.",
            ModelWarning,
        )
    return np.interp(depth, depth[known], values[known])


def _say_if_not_vertical(well: Well, log: ElasticLog, vp: Array, notes: Notes) -> None:
    """In a deviated hole, say where the sonic stands in for the vertical velocity, and what that may cost."""
    along, first = well.rock("vp_along_hole").values, well.distinct[0]
    raw = ~np.isnan(vp) & (well.inclination > _DEVIATED) & ((vp == along) | (well.rock("vp").values == along))
    if not (used := first[raw[first]]).size:
        return
    inclination = well.inclination[used]
    rock = log.material[np.minimum(np.searchsorted(log.measured_depth, well.depth[used]), len(log.depth) - 1)]
    said = (
        f"In {used.size:,} rows the hole leans by up to {inclination.max():.0f}°, and its sonic is taken as vertical."
    )
    cure = "" if any(step.stage == "anisotropy" for step in well.steps) else " `mudrock run shale` turns it upright."
    if (excess := np.abs(rock.vp_at(inclination) / rock.vp - 1).max()) > 0.005:
        checks.warn(f"{said} By the Thomsen logs, Vp is then wrong by up to {excess:.0%}.{cure}", ModelWarning)
    else:
        notes.add(f"{said} That holds in isotropic rock, but a shale is faster along such a hole.{cure}")
