"""A laboratory spreadsheet: the porosity, velocities and compaction curves that follow from its readings."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from mudrock import checks, lab
from mudrock.checks import Array
from mudrock.clay.curves import CompactionCurve, Fit
from mudrock.elastic import Material
from mudrock.errors import InputError
from mudrock.io.columns.finding import find_column
from mudrock.io.lab.readings import SAMPLE_HEADINGS, LabReadings

if TYPE_CHECKING:
    from pandas import DataFrame


class LabSheet(LabReadings):
    """Laboratory readings in which what is not a column is derived where it can be."""

    def _lacks(self, what: str, needs: str) -> InputError:
        return InputError(
            f"{self.source} gives no {what}. It needs {needs}. Its columns are: {', '.join(map(str, self.frame))}. "
            'Name one with --column NAME="COLUMN", or give a value with --set NAME=VALUE.'
        )

    def _first_lengths(self, length: Array) -> Array:
        """Each sample's length at its first reading. A later one would shift every porosity of the test."""
        self.notes.add("There is no initial_length, so the initial porosity was taken to hold at the first length.")
        readings = ~np.isnan(length) | (~np.isnan(self["pressure"]) if self.column("pressure") else False)
        first = np.full_like(length, np.nan)
        for name in self.names():
            rows = self.samples == name
            if (lengths := length[rows & readings]).size:
                first[rows] = lengths[0]
                if np.isnan(lengths[0]):
                    self.notes.add(f"{name} has no length at its first reading. Write it in, or give initial_length.")
        return first

    def _length(self) -> Array:
        if self.has("length") or not self.has("settlement"):
            return self["length"]
        change = self["settlement"]
        # Some rigs count shortening as negative. A compaction test ends up shorter either way.
        if np.nanmin(change, initial=0) < -np.nanmax(change, initial=0):
            self.notes.add(f"{self.column('settlement')} is negative, which was taken for shortening.")
            change = -change
        return self["initial_length"] - change

    def _stated_porosity(self, prefix: str = "") -> Array:
        if self.has(name := f"{prefix}porosity"):
            return checks.fraction(name, self[name])
        void_ratio = checks.non_negative(name := f"{prefix}void_ratio", self[name])
        return void_ratio / (1 + void_ratio)

    def porosity(self, *, isotropic: bool = False) -> Array:
        """Porosity: as given, or from the first of the routes below for which the table has the readings."""
        if self.has("porosity") or self.has("void_ratio"):
            return self._stated_porosity()
        started = self.has("initial_porosity") or self.has("initial_void_ratio")
        gauged = self.has("length") or self.has("settlement")
        if started and self.has("expelled", "initial_volume"):
            initial = self._stated_porosity("initial_")
            return lab.porosity_from_expelled(self["expelled"], self["initial_volume"], initial)
        if started and gauged:
            length = self._length()
            start = self["initial_length"] if self.has("initial_length") else self._first_lengths(length)
            return lab.porosity_from_length(
                length, start, self._stated_porosity("initial_"), strain="isotropic" if isotropic else "uniaxial"
            )
        if gauged and self.has("diameter", "dry_mass", "grain_density"):
            size = checks.positive("diameter", self["diameter"]) ** 2 * checks.positive("length", self._length())
            mass = self.filled("dry_mass")  # One for a test, unlike a pycnometer's, which is each row's own.
            return lab.porosity_from_density(mass / (np.pi / 4000 * size), self["grain_density"])
        if self.has("density", "grain_density"):
            return lab.porosity_from_density(self["density"], self["grain_density"], self._fluid_density())
        raise self._lacks(
            "porosity",
            "porosity; or void_ratio; or expelled, initial_volume and initial_porosity; or length (or settlement and "
            "initial_length) and initial_porosity; or length, diameter, dry_mass and grain_density; or density and "
            "grain_density",
        )

    def _fluid_density(self) -> Array:
        if not self.has("fluid_density"):
            raise InputError(
                f"{self.source} does not say what fills the pores. Add --set fluid_density=1.0, or 0 if dry."
            )
        return self["fluid_density"]

    def velocity(self, wave: str) -> Array:
        """The `"p"` or `"s"` velocity: as given, or from the length and the travel time less the delay."""
        if self.has(f"v{wave}"):
            return self[f"v{wave}"]
        if not self.has(f"{wave}_time"):
            raise self._lacks(f"{wave.upper()} velocity", f"v{wave}, or {wave}_time and length")
        if not (given := self.has(f"{wave}_delay")):
            self.notes.add(f"There is no {wave}_delay, so {wave}_time was taken to be free of the system's delay.")
        return lab.velocity(self._length(), self[f"{wave}_time"], self[f"{wave}_delay"] if given else 0)

    def density(self, porosity: Array) -> Array:
        """Bulk density: as given, or from the densities of grains and fluid."""
        if self.has("density"):
            for name in self.names():
                rows = (self.samples == name) & ~np.isnan(self["density"] + porosity)
                if rows.any() and np.ptp(self["density"][rows]) == 0 and np.ptp(porosity[rows]) > 0.02:
                    self.notes.add(
                        f"{name} has one density while its porosity changes. It must be that of each reading."
                    )
            return self["density"]
        if not self.has("grain_density"):
            raise self._lacks("density", "density, or grain_density and fluid_density")
        return lab.bulk_density(porosity, self["grain_density"], self._fluid_density())

    def gives_moduli(self) -> bool:
        """Whether the sheet holds moduli in the place of velocities."""
        return self.has("bulk", "shear") and not self.has("vp", "vs")

    def material(self, porosity: Array) -> Material:
        """The saturated or dry sample on each row: from its velocities, or else from its moduli."""
        if self.gives_moduli():
            return Material.isotropic(self["bulk"], self["shear"], self.density(porosity))
        return Material.from_velocities(self.velocity("p"), self.velocity("s"), self.density(porosity))

    def branches(self) -> NDArray[np.str_]:
        """The branch of each row within its sample's test; all loading if there are no pressures."""
        labels = np.full(len(self.frame), "loading", dtype="U9")
        if self.has("pressure"):
            pressure = checks.non_negative("pressure", self["pressure"])
            for name in self.names():
                labels[self.samples == name] = lab.branches(pressure[self.samples == name])
        return labels

    def curve(
        self, sample: str, *, fit: Fit = "monotone", extrapolate: bool = False, moduli: bool = True
    ) -> CompactionCurve:
        """The compaction curve of one sample; of its porosity alone, without `moduli`."""
        rows, porosity, pressure = self.rows(sample), self.porosity(), self["pressure"]
        material = self.material(porosity)[rows] if moduli else None
        try:
            curve = CompactionCurve(
                pressure[rows], porosity[rows], material, fit=fit, extrapolate=extrapolate, name=sample
            )
        except InputError as error:
            raise InputError(f"{self.source}: {error}") from None
        if left_out := np.isin(self.branches()[rows], ("unloading", "reloading")).sum():
            loading = f"first loading to {curve.pressures[-1]:.4g} MPa"
            self.notes.add(f"{left_out} of the {rows.sum()} readings of {sample} are off {loading}, and were left out.")
        if material is not None:
            lab.suspects(material)
        return curve


def stacked(sheets: Mapping[str, DataFrame]) -> DataFrame:
    """A workbook's sheets as one table. Several sheets that name no samples are each the sample of their own name."""
    import pandas as pd

    (name, first), *others = sheets.items()
    for other, frame in others:
        if list(frame.columns) != list(first.columns) or frame.attrs["units"] != first.attrs["units"]:
            raise InputError(
                f"{first.attrs['source']}: sheets {name} and {other} must have the same headings and units."
            )
    if not others:
        return first
    named = find_column(first, SAMPLE_HEADINGS) is not None
    table = pd.concat([each if named else each.assign(sample=key) for key, each in sheets.items()], ignore_index=True)
    table.attrs = first.attrs
    return table
