"""The rock that a well's logs and steps have settled, by one order of precedence.

The newest step that settles a quantity comes first, then the logged curve, and then any other recipe's prediction.
Each fills the gaps of those before it. A sound shear sonic comes before its prediction. A scenario settles nothing.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from mudrock import checks
from mudrock.checks import Array, Mask
from mudrock.elastic.material import Material
from mudrock.io.columns.catalogue import QUANTITIES
from mudrock.io.columns.reader import Columns
from mudrock.logs.petrophysics import pores
from mudrock.logs.petrophysics.constants import POROSITY
from mudrock.logs.petrophysics.curves import downhole, first_known
from mudrock.logs.petrophysics.quality import straight_line
from mudrock.wells.record import Stage, Step

EFFECTIVE = re.compile(r"^(phi_?e|epor|pig[ne]|swe|sw_e)(\b|_)|effective", re.IGNORECASE)
"""Matches the name or the description of a porosity that leaves out the water of the clay."""
TOTAL_FIRST = tuple(name for name in QUANTITIES["porosity"].mnemonics if not EFFECTIVE.search(name))
THOMSEN = ("epsilon", "gamma", "delta")
INTERPRETED = ("porosity", "clay", "carbonate", "water_saturation", "toc", "kerogen")
# For each quantity, the stages that settle it and the output in which they do.
_SETTLED_BY: dict[str, tuple[tuple[Stage, ...], str]] = {
    **{name: (("logs",), name) for name in (*INTERPRETED, "gas_share")},
    **{name: (("anisotropy",), f"{name}_model") for name in ("vp", "vs", *THOMSEN)},
    **{name: (("pressure",), name) for name in ("pore_pressure", "effective_pressure", "overburden")},
    "vp_along_hole": (("logs",), "vp_model"),
    "vs_along_hole": (("logs",), "vs_model"),
    "density": (("logs", "anisotropy"), "density_model"),
}
ROCK_NAMES = tuple(_SETTLED_BY)
_LIVE = 0.05  # the share of its other rows at which a curve must turn, for a straight stretch of it to be filler
_SHORTEST, _FEWEST = 10.0, 15  # m and rows of filler: a smooth curve can be straight for less by chance
UPRIGHT = 5.0  # degrees, below which a sonic is as good as vertical


class Settled(NamedTuple):
    """A quantity in every row, its 10th and 90th percentiles, and the column that most of it came from.

    A value that has no band, such as a measured one, is its own percentiles. `source` is empty if the well has no
    value at all. It is `as_logged` if it is one logged curve, unchanged. `notes` say what was done to it, and `step`
    names the step that settled it, if one did. It is `banded` if a step gave it a band, even one that no row needs.
    """

    values: Array
    p10: Array
    p90: Array
    source: str = ""
    as_logged: bool = True
    notes: tuple[str, ...] = ()
    step: str = ""
    banded: bool = False


class Logs(Protocol):
    """What the rock needs of a well."""

    @property
    def steps(self) -> Sequence[Step]: ...
    @property
    def depth(self) -> Array: ...
    @property
    def inclination(self) -> Array: ...
    @property
    def reader(self) -> Columns: ...
    def curve(self, name: str) -> Array: ...
    def rock(self, name: str) -> Settled: ...
    def output(self, step: Step, name: str) -> Array | None: ...


def settled(well: Logs, name: str) -> Settled:
    """One of `ROCK_NAMES`."""
    stages, output = _SETTLED_BY[name]
    steps = list(_outputs(well, output, lambda stage: stage in stages))
    others = list(_outputs(well, f"{name}_model", lambda stage: stage is None)) if output == f"{name}_model" else []
    if name in ("vp", "vs"):
        return _stacked([*steps, _vertical(well, name), *others])
    own = logged(well, name.removesuffix("_along_hole"))
    own = _without_bad_shear(well, own) if name == "vs_along_hole" else own
    if name in ("porosity", "water_saturation") and is_effective(well):
        return _stacked([_as_total(well, name, own), *steps])
    return _stacked([own, *steps] if name == "vs_along_hole" else [*steps, own, *others])


def _without_bad_shear(well: Logs, own: Settled) -> Settled:
    """A shear log less the rows that the `logs` stage found not to be the rock's."""
    flag = next(_outputs(well, "bad_shear", lambda stage: stage == "logs"), None)
    if flag is None:
        return own
    blocked = straight_line(well.depth, well.curve("vp")) > 0  # Beside a flat sonic, a flat shear log is meant.
    if not (bad := (flag.values > 0) & ~np.isnan(own.values) & ~blocked).any():
        return own
    values = np.where(bad, np.nan, own.values)
    note = (
        f"{own.source} is flagged as filler, a bad pick or the mud wave in {bad.sum():,} rows, and is not used there."
    )
    return Settled(values, values, values, own.source, False, (*own.notes, note))


def modelled(well: Logs, name: str) -> Settled:
    """The newest step's model of an elastic quantity, even a scenario's, with its gaps filled by the settled rock."""
    newest = next((step for step in reversed(well.steps) if f"{name}_model" in step.columns), None)
    first = [] if newest is None else list(_outputs(well, f"{name}_model", lambda stage: stage == newest.stage))[:1]
    return _stacked([*first, well.rock(name)])


def logged(well: Logs, name: str) -> Settled:
    """A curve as it was logged or interpreted, less any filler in an interpreted one."""
    values, notes = well.curve(name), []
    column = well.reader.found.get(name, "") if not np.isnan(values).all() else ""
    if name in INTERPRETED and column and (filler := _filler(well.depth, values, well.curve("vp"))).any():
        values, (top, base) = np.where(filler, np.nan, values), checks.extremes(well.depth[filler])
        notes = [
            f"{column} is flat or straight in {filler.sum():,} rows between {top:,.0f} and {base:,.0f} m. "
            "That is filler, and is read as a gap."
        ]
    return Settled(values, values, values, column, not notes, tuple(notes))


def _filler(depth: Array, curve: Array, vp: Array) -> Mask:
    """The straight stretches of a curve that elsewhere varies from row to row.

    A curve is meant to be flat where it is cut off: at 0, at 1, or at a least or greatest value that it reaches again
    and again. So is a blocked curve, or one beside a flat sonic.
    """
    ordered = curve[downhole(depth, curve)]
    limits = [end for end in checks.extremes(curve) if np.count_nonzero(np.diff(ordered == end)) > 4]
    inside = np.where((curve > 0.001) & (curve < 0.999) & ~np.isin(curve, limits), curve, np.nan)
    rows = downhole(depth, inside)
    rows = rows[np.unique(depth[rows], return_index=True)[1]]
    filler = np.zeros(depth.shape, dtype=bool)
    if rows.size < _FEWEST or not (straight := straight_line(depth[rows], inside[rows]) > 0).any():
        return filler
    steps = np.diff(ordered)
    steps = steps[np.abs(steps) > 0]
    if np.count_nonzero(steps[1:] * steps[:-1] < 0) < _LIVE * max(float((~straight).sum()), rows.size / 2):
        return filler
    straight &= straight_line(depth[rows], vp[rows]) == 0
    for start, stop in np.flatnonzero(np.diff(straight, prepend=False, append=False)).reshape(-1, 2):
        top, base = depth[rows[[start, stop - 1]]]
        if stop - start >= _FEWEST and base - top >= _SHORTEST:
            filler |= (depth >= top) & (depth <= base) & ~np.isnan(inside)
    return filler


def _outputs(well: Logs, output: str, wanted: Callable[[Stage | None], bool]) -> Iterator[Settled]:
    """This output of the steps whose stage is wanted, from the newest back. Of one stage's steps, the last counts."""
    seen = set()
    for step in reversed(well.steps):
        if wanted(step.stage) and step.stage not in seen and (values := well.output(step, output)) is not None:
            seen.add(step.stage)
            ends = [well.output(step, f"{output}_{end}") for end in ("p10", "p90")]
            low, high = (values if end is None else first_known(end, values) for end in ends)
            yield Settled(values, low, high, step.columns[output], False, (), step.name, ends[0] is not None)


def _stacked(layers: Sequence[Settled]) -> Settled:
    """The first layer that has a value in each row."""
    result, most = layers[0], np.count_nonzero(~np.isnan(layers[0].values))
    for layer in layers[1:]:
        if not most:
            result, most = layer, np.count_nonzero(~np.isnan(layer.values))
        elif count := np.count_nonzero(new := np.isnan(result.values) & ~np.isnan(layer.values)):
            values, low, high = (np.where(new, *pair) for pair in zip(layer[:3], result[:3], strict=True))
            notes = (*result.notes, f"{count:,} gaps in {result.source} are filled from {layer.source}.")
            source = layer.source if count > most else result.source
            result, most = Settled(values, low, high, source, False, notes, result.step), max(most, count)
    return result._replace(banded=any(layer.banded for layer in layers))


def is_effective(well: Logs) -> bool:
    """Whether the logged porosity leaves out the water of the clay, to judge by its name and description."""
    well.curve("porosity")
    column = well.reader.found.get("porosity", "")
    described = well.reader.table.attrs.get("descriptions", {}).get(column, "")
    return bool(EFFECTIVE.search(column) or (EFFECTIVE.search(described) and column.upper() != "PHIT"))


def _as_total(well: Logs, name: str, own: Settled) -> Settled:
    """An effective porosity with the water of the clay, or a saturation of that porosity as one of the total."""
    effective = logged(well, "porosity")
    density = first_known(well.curve("density"), pores.density_from_sonic(well.curve("vp")))
    with checks.collect_faults():
        by_density = pores.porosity_from_density(density, POROSITY.grain_density)
    clay = first_known(well.rock("clay").values, 0)
    total = first_known(pores.total_porosity(effective.values, by_density, clay), effective.values)
    if name == "porosity":
        how = "density log" if "density" in well.reader.found else "sonic"
        note = f"{own.source} is an effective porosity. The water of the clay is added to it, by the {how}."
        if np.isnan(by_density).all():
            note = f"{own.source} is an effective porosity, and is too low in shale: no density or sonic can mend it."
        return Settled(total, total, total, own.source, False, (*own.notes, note))
    if own.source.upper().replace("_", "") == "SWT" or not own.source:
        return own
    water = 1 - (1 - own.values) * first_known(np.clip(effective.values / np.maximum(total, 1e-9), 0, 1), 1)
    return Settled(water, water, water, own.source, False, own.notes)


def _vertical(well: Logs, name: str) -> Settled:
    """The velocity along the hole, turned upright where the well has Thomsen logs of its own."""
    along, angle = well.rock(f"{name}_along_hole"), well.inclination
    thomsen = [well.curve(each) for each in THOMSEN] if (angle > UPRIGHT).any() else []
    if not thomsen or np.isnan(thomsen).all():
        return along
    logs = np.array([well.rock("vp_along_hole").values, well.rock("vs_along_hole").values])
    logs[1] = first_known(logs[1], logs[0] / 2)  # P hardly depends on it.
    (epsilon, gamma, delta), upright = np.nan_to_num(thomsen), logs
    with checks.collect_faults():
        for _ in range(6):
            rock = Material.from_thomsen(upright[0], upright[1], epsilon, gamma, delta, 1)
            upright = first_known(upright * logs / np.array([rock.vp_at(angle), rock.vsh_at(angle)]), upright)
    factor = (upright / logs)[("vp", "vs").index(name)]
    note = f"{along.source} runs along the hole, and is turned into a vertical velocity by the Thomsen logs."
    values, low, high = (each * first_known(factor, 1) for each in along[:3])
    return along._replace(values=values, p10=low, p90=high, as_logged=False, notes=(*along.notes, note))
