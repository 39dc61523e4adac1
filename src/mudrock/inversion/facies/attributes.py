"""A calibration at work on the rows of a table or the cells of a cube."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from mudrock.checks import Array
from mudrock.errors import InputError, listed
from mudrock.inversion.facies.logs import Holes
from mudrock.inversion.facies.posterior import BANDED, REACH
from mudrock.inversion.facies.stored import Calibration
from mudrock.io.columns.catalogue import QUANTITIES
from mudrock.io.columns.reader import SHORT_NAMES, Columns
from mudrock.notes import Notes
from mudrock.recipe.language.source import Source
from mudrock.recipe.running.binding import Bound, Options, Sampler
from mudrock.recipe.running.readings import Reading
from mudrock.recipe.running.rows import MISSING, Rows
from mudrock.recipe.running.samples import Samples
from mudrock.wells.well import Well

if TYPE_CHECKING:
    import pandas as pd

UNEXPLAINED = "no facies explains these attributes"
OUT_OF_REACH = f"more than {REACH:,.0f} m above or below the calibration's rocks"
# The columns that give the two attributes, best first.
_WAYS = (
    ("p_impedance", "vp_vs"),
    ("p_impedance", "s_impedance"),
    ("p_impedance", "vp", "vs"),
    ("vp", "density", "vp_vs"),
    ("vp", "vs", "density"),
    ("s_impedance", "vp_vs"),
)
NAMES = (*dict.fromkeys(name for way in _WAYS for name in way), "depth", "tvd")
_DEPTH_UNUSED = (
    "{} is not used, because a calibration well is deviated, so a depth along the hole may not be vertical. If it is "
    "vertical, add --column tvd={}."
)


class Inverter:
    """Finds the attributes and inverts them. It is a job that the cube runner takes in place of a recipe.

    `files` are those that the calibration came from, which no output may overwrite.
    """

    def __init__(self, calibration: Calibration, files: Sequence[Path] = ()) -> None:
        self.posterior, self.files = calibration.posterior, list(files)
        digest = hashlib.sha256(calibration.text().encode()).hexdigest()
        self.source = Source("invert", f"# mudrock invert, with the calibration of SHA-256 {digest}\n", Path(__file__))

    def bind(self, table: pd.DataFrame, options: Options, sampler: Sampler) -> tuple[dict[str, Bound], Notes]:
        """A cube's variables. It has no well to work out its depths, so they count from sea level."""
        columns = Columns(table, options.columns, options.units)
        columns.allow(*NAMES)
        bound = find_attributes(columns, sampler)
        depth = _take(columns, "tvd", sampler)
        if depth is None and (depth := _take(columns, "depth", sampler)) is not None:
            columns.notes.add(f"{depth.column} is taken to be vertical.")
        if depth is not None:
            bound["tvd"] = depth
            columns.notes.add(f"{depth.column} is taken to run from sea level.")
            self.posterior.tabulate_depths()
        self.posterior.grid(None)
        return bound, columns.notes

    def rows(self, samples: Samples) -> Rows:
        """The outputs for values that are named as `bind` names them. `tvd` is the depth below sea level."""
        attributes, depth = attributes_from(samples), samples.values.get("tvd")
        if depth is not None and "tvd" in samples.columns and not self.posterior.depths[0] < 0:
            depth = np.abs(depth)  # Many cubes count it upwards.
        outputs = dict(zip(self.posterior.outputs, self.posterior.at(attributes, depth).T, strict=True))
        units = {name: "v/v" if name in BANDED else "" for name in outputs}
        rows = Rows(outputs, units, "isotropic", np.zeros(samples.size, np.uint16))
        if (lost := np.isnan(outputs[BANDED[0]])).any():
            for name in (name for name in samples.values if name != "tvd"):
                rows.flag(np.isnan(samples.values[name]), f"{samples.columns[name]}{MISSING}")
            if depth is not None:
                rows.flag(lost & (self.posterior.beyond(depth) > REACH), OUT_OF_REACH)
            rows.flag(lost, UNEXPLAINED)
        return rows


def read_attributes(well: Well, holes: Holes, notes: Notes) -> Samples:
    """A table's attributes, with its depth below sea level if that can be trusted."""
    bound = find_attributes(well.reader)
    values, columns = {name: b.values for name, b in bound.items()}, {name: b.column for name, b in bound.items()}
    if not np.isnan(well.depth).all():
        from_sea_level = well.trajectory.origin == "subsea"
        if well.trajectory.origin == "vertical" and holes.deviated:
            notes.add(_DEPTH_UNUSED.format(*[well.reader.found.get("depth", "depth")] * 2))
        else:
            values["tvd"] = well.subsea_depth
            if well.trajectory.origin == "vertical":
                notes.add("The attributes' depth is taken to be vertical. If it is not, give them a column TVD.")
            else:
                notes.absorb(well.trajectory.notes)
            if holes.air_gap and not well.assumed.air_gap and well.site.air_gap is None and not from_sea_level:
                values["tvd"] = well.vertical_depth - holes.air_gap
                notes.add(f"The attributes' depth datum is taken to be the wells', {holes.air_gap:g} m above the sea.")
    notes.absorb(well.reader.notes)
    return Samples(len(well), values, columns=columns)


def find_attributes(columns: Columns, sampler: Sampler | None = None) -> dict[str, Bound]:
    """The first set of columns that gives both attributes. Those that the user chose come before any others."""
    chosen = {name for name, column in columns.chosen.items() if column}
    ways = sorted(_WAYS, key=lambda way: -len(chosen.intersection(way)))
    for way in (way for way in ways if all(columns.find(name) for name in way)):
        bound: dict[str, Bound] = {}
        for name in way:
            vp = bound["vp"].values if name == "vs" and sampler is None else None
            if (found := _take(columns, name, sampler, vp)) is not None:
                bound[name] = found
        if len(bound) == len(way):
            columns.notes.add(f"The attributes are read from {listed([each.column for each in bound.values()])}.")
            return bound
    raise InputError(
        f"{columns.source} needs p_impedance with vp_vs or s_impedance, or else vp, vs and density. Its columns are: "
        f"{', '.join(map(str, columns.table.columns[:60]))}. Name one as in --column p_impedance=COLUMN."
    )


def _take(columns: Columns, name: str, sampler: Sampler | None, vp: Array | None = None) -> Bound | None:
    quantity = QUANTITIES[SHORT_NAMES.get(name, name)]
    how = Reading(quantity, columns.units.get(name))
    sample = None if sampler is None else partial(lambda how, column: sampler(column, how), how)
    found = columns.take(name, quantity, quantity.mnemonics, vp=vp, sample=sample)
    return None if found is None else Bound(found.column, how._replace(unit=found.unit), found.values)


def attributes_from(samples: Samples) -> Array:
    """The logarithms of P impedance and of Vp/Vs, as two columns."""
    given = samples.values
    if "vp_vs" in given:
        ratio = given["vp_vs"]
    else:
        ratio = given["vp"] / given["vs"] if "vs" in given else given["p_impedance"] / given["s_impedance"]
    if "p_impedance" in given:
        impedance = given["p_impedance"]
    else:
        impedance = given["vp"] * given["density"] if "density" in given else given["s_impedance"] * ratio
    return np.log(np.column_stack([impedance, ratio]))
