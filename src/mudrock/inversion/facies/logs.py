"""What an inversion takes from a calibration well: its rock, and the attributes that seismic data would show there."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from mudrock import checks
from mudrock.checks import Array, Mask
from mudrock.elastic.material import Material
from mudrock.errors import InputError, listed
from mudrock.inversion.facies.prior import PROPERTIES
from mudrock.logs.petrophysics.curves import first_known
from mudrock.models.averages.layers import backus_window
from mudrock.notes import Notes
from mudrock.wells.well import Well

ELASTIC = ("vp", "vs", "density")
WELL_NAMES = (*PROPERTIES, "gamma_ray", "neutron", "resistivity")
"""The curves that only a calibration well has, whose columns the user may choose."""
FEWEST_ROWS = 30
_VP_VS = (1.3, 6.0)  # Outside these, a shear pick has failed.
_DEVIATED = 0.01  # the share by which vertical depth falls short of measured depth in a hole that is not vertical


class Logs(NamedTuple):
    """The complete rows of a well, downhole. `along` is their measured depth and `depth` that below sea level, in m."""

    name: str
    well: Well
    along: Array
    depth: Array
    properties: Array
    elastic: Array

    def take(self, rows: Any) -> Logs:
        """Some of the rows."""
        return Logs(self.name, self.well, *(array[rows] for array in self[2:]))

    def thinned(self, most: int) -> Any:
        """The places of at most so many evenly spread rows."""
        return np.unique(np.linspace(0, len(self.depth) - 1, most).round().astype(np.intp))

    @property
    def deviated(self) -> bool:
        """Whether its measured depth is known to be no guide to its vertical depth."""
        return bool(np.any(np.abs(self.well.depth - self.well.vertical_depth) > _DEVIATED * self.well.depth + 1))

    def attributes(self, resolution: float, elastic: Array | None = None) -> Array:
        """The attributes of its own or of other elastic logs, after Backus' average over `resolution` m."""
        elastic = self.elastic if elastic is None else elastic
        if resolution:
            with checks.collect_faults():
                rock = backus_window(Material.from_velocities(*elastic.T), self.depth, resolution)
            elastic = np.column_stack([rock.vp, rock.vs, rock.density])
        return attributes_of(elastic)


class Holes(NamedTuple):
    """What the calibration wells suggest of a table's depths: whether holes are deviated, and their usual air gap."""

    deviated: bool = False
    air_gap: float = 0.0

    @classmethod
    def of(cls, wells: Sequence[Logs]) -> Holes:
        """Those of these wells."""
        gaps = [logs.well.assumed.air_gap for logs in wells]
        return cls(any(logs.deviated for logs in wells), float(np.median(gaps or 0)))


def attributes_of(elastic: Array) -> Array:
    """The logarithms of P impedance and of Vp/Vs, for rows of `ELASTIC`."""
    vp, vs, density = elastic.T
    with np.errstate(all="ignore"):
        return np.log(np.column_stack([vp * density, vp / vs]))


def read_logs(well: Well, kept: Mask, interpret: Callable[[Well], Well], notes: Notes) -> Logs:
    """The `kept` rows of a well's own curves. Those that it lacks come from its raw curves, by `interpret`."""
    curves = {name: well.rock(name).values for name in (*PROPERTIES, *ELASTIC)}
    lacking = [name for name, values in curves.items() if np.isnan(values).all()]
    if "vp" in lacking:
        raise InputError(f"{well.name} has no P sonic, so it cannot calibrate an inversion. {well.reader.hint('vp')}")
    said = [text for name in curves for text in well.rock(name).notes]
    dry = np.isnan(curves["water_saturation"]) & ~np.isnan(curves["vp"])
    dry &= "porosity" in lacking or ~np.isnan(curves["porosity"])
    wanted = [name for name in lacking if name != "water_saturation"]
    wanted += ["water_saturation"] * bool(np.isfinite(well.curve("resistivity")[dry]).any())
    if wanted:
        interpreted = interpret(well)
        curves |= {name: first_known(curves[name], interpreted.rock(name).values) for name in wanted}
        said.append(f"shear-log supplies {listed(wanted)}, wherever the well has no value of its own.")
        if predicted := [name for name in wanted if name in ELASTIC]:
            notes.warn(f"{well.name} has no log of {listed(predicted)}. It is predicted, so the bands are too narrow.")
    if gaps := np.count_nonzero(dry & np.isnan(curves["water_saturation"])):
        said.append(f"{gaps:,} rows have no water saturation, and are taken to hold brine.")
    curves["water_saturation"] = first_known(curves["water_saturation"], 1)
    properties = np.clip(np.column_stack([curves[name] for name in PROPERTIES]), 0, 1)
    elastic, ratio = np.column_stack([curves[name] for name in ELASTIC]), curves["vp"] / curves["vs"]
    usable = np.isfinite(properties.sum(axis=1) + elastic.sum(axis=1)) & (ratio > _VP_VS[0]) & (ratio < _VP_VS[1])
    flagged = usable & np.logical_or.reduce([np.zeros(len(well), dtype=bool), *well.flags.values()])
    if flagged.any():
        said.append(f"{flagged.sum():,} rows that an earlier step flagged are left out.")
    rows = np.flatnonzero(kept & usable & ~flagged)
    if rows.size < FEWEST_ROWS:
        raise InputError(
            f"{well.name} has {rows.size} rows with Vp, Vs, density, porosity and clay, but a calibration well needs "
            f"{FEWEST_ROWS}."
        )
    notes.add(
        *(text if well.name in text else f"{well.name}: {text}" for text in (*well.notes, *well.reader.notes, *said))
    )
    rows = rows[np.argsort(well.depth[rows], kind="stable")]
    return Logs(well.name, well, well.depth[rows], well.subsea_depth[rows], properties[rows], elastic[rows])
