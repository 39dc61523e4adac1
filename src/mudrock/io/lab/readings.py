"""The readings in a laboratory spreadsheet: which column holds each, and its values by sample."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from mudrock import checks
from mudrock.checks import Array
from mudrock.clay.proportions import HIGHEST_LIMIT
from mudrock.errors import InputError, suggestion
from mudrock.io.columns.catalogue import QUANTITIES, quantity_called
from mudrock.io.columns.finding import find_column, unit_of
from mudrock.io.columns.headings import split_heading
from mudrock.io.columns.reader import Columns
from mudrock.io.columns.units import find, to_own
from mudrock.notes import Notes

if TYPE_CHECKING:
    from pandas import DataFrame

SAMPLE_HEADINGS = ("sample", "specimen", "sample_id", "sample_name", "specimen_id", "name", "material", "test")
# Each reading's quantity, and the other headings it goes by.
_READINGS: dict[str, tuple[str, ...]] = {
    "sample": ("text", *SAMPLE_HEADINGS[1:]),
    "pressure": (
        *("pressure", "effective_pressure", "effective_stress", "vertical_effective_stress"),
        *("effective_vertical_stress", "vertical_stress", "axial_stress", "stress", "peff"),
    ),
    "confining_pressure": ("pressure", "confining_stress", "confining", "pc", "pconf"),
    "pore_pressure": ("pressure", "pp"),
    "porosity": ("fraction", "phi", "por", "phit"),
    "void_ratio": ("number", "e"),
    "length": ("length", "height", "thickness", "sample_length", "sample_height"),
    "settlement": ("length", "length_change", "height_change", "shortening", "displacement"),
    "expelled": ("volume", "expelled_volume", "expelled_fluid"),
    "density": ("density", "bulk_density", "rho", "rhob"),
    "vp": ("velocity", "p_velocity", "p-wave_velocity"),
    "vs": ("velocity", "s_velocity", "s-wave_velocity"),
    "vsh": ("velocity", "sh_velocity"),
    "angle": ("angle", "orientation", "direction", "inclination"),
    "vp0": ("velocity", "vp_0", "vp_0deg", "vp0°", "vp(0)", "vp(0°)", "vpv", "vp_vertical", "vp33"),
    "vs0": ("velocity", "vs_0", "vs_0deg", "vs0°", "vs(0)", "vs(0°)", "vs_vertical", "vsh0", "vsh_0", "vsv0", "vsv_0"),
    **{name: ("velocity", *QUANTITIES[name].mnemonics) for name in ("vp45", "vp90", "vsh90")},
    "p_time": ("time", "tp", "p_travel_time", "p-wave_time", "p-wave_travel_time"),
    "s_time": ("time", "ts", "s_travel_time", "s-wave_time", "s-wave_travel_time"),
    "bulk": ("modulus", "bulk_modulus", "k"),
    "shear": ("modulus", "shear_modulus", "mu", "g"),
    "dry_density": ("density",),
    "dry_vp": ("velocity", "vp_dry"),
    "dry_vs": ("velocity", "vs_dry"),
    "dry_bulk": ("modulus", "k_dry"),
    "dry_shear": ("modulus", "mu_dry"),
    "clay": ("fraction", "clay_content", "concentration", "vclay", "vsh"),
    "time": ("time", "t"),
    "dry_mass": ("mass",),
    "with_fluid": ("mass",),
    "with_sample": ("mass",),
    "liquid_limit": ("number", "ll"),
    "mass_fraction": ("fraction",),
}
# These hold for a whole sample, so it is enough to write them on one of its rows.
_CONSTANTS: dict[str, tuple[str, ...]] = {
    "grain_density": ("density", "particle_density", "solid_density", "specific_gravity", "gs"),
    "fluid_density": ("density",),
    "initial_porosity": ("fraction",),
    "initial_void_ratio": ("number", "e0"),
    "initial_length": ("length", "initial_height"),
    "initial_volume": ("volume",),
    "diameter": ("length",),
    "p_delay": ("time",),
    "s_delay": ("time",),
}
_KNOWN = _READINGS | _CONSTANTS
# A letter means many things: k is also permeability, G specific gravity and E Young's modulus.
_MODULUS_SYMBOLS, _VOID_SYMBOLS = ("k", "g", "mu"), ("e", "e0")
_CHECKS: dict[str, Callable[[str, float], Array]] = {"fraction": checks.fraction, "density": checks.density}


class LabReadings:
    """A table of laboratory readings, read in mudrock's units.

    Parameters
    ----------
    columns, units
        By the name of a reading: its column, which is empty for none, and that column's unit.
    values
        By the name of a reading: one value, in mudrock's units, that stands for its column.
    notes
        Gathers what had to be assumed.
    """

    def __init__(
        self,
        frame: DataFrame,
        *,
        columns: Mapping[str, str] | None = None,
        units: Mapping[str, str] | None = None,
        values: Mapping[str, float] | None = None,
        notes: Notes | None = None,
    ) -> None:
        # The choices are kept from the reader, which would judge a heading as a log's: vsh as clay, not an SH wave.
        self._choices, self._reader = Columns(frame, columns), Columns(frame, None, units, notes)
        self._values = dict(values or {})
        self.frame, self.source, self.notes = frame, self._reader.source, self._reader.notes
        self._read: dict[str, Array] = {}
        if frame.empty:
            raise InputError(f"{self.source} has no rows of readings.")
        self.samples = self._samples()
        """The name of each row's sample."""
        for name in [*self._choices.chosen, *self._reader.units, *self._values]:
            if name not in _KNOWN and name not in self.names():
                raise InputError(f"No reading is called {name!r}. {suggestion(name, _KNOWN)}")
        for name, value in self._values.items():
            # Checked here, as one number: spread over the rows, a mistake would pass for so many bad readings.
            _CHECKS.get(_KNOWN.get(name, ("fraction",))[0], checks.non_negative)(name, value)

    def column(self, name: str) -> str | None:
        """The column that holds a reading."""
        if name in self._choices.chosen:
            return self._choices.find(name)
        return next(filter(None, map(self._headed, [name, *_KNOWN.get(name, ())[1:]])), None)

    def _headed(self, heading: str) -> str | None:
        if (column := find_column(self.frame, heading)) is None:
            return None
        if heading in _MODULUS_SYMBOLS and find(unit_of(self.frame, column), "modulus") is None:
            return None
        return None if heading in _VOID_SYMBOLS and split_heading(column)[0] != heading else column

    def _samples(self) -> NDArray[np.str_]:
        column = self.column("sample")
        if column is None and (clay := find_column(self.frame, "clay")) and self.frame[clay].dtype.kind not in "fi":
            column = clay
        if column is None:
            return np.full(len(self.frame), "sample")
        # A name is often written once, at the head of its rows.
        names = self.frame[column].ffill().astype(object).fillna("unnamed")
        spellings: dict[str, str] = {}
        texts = (f"{name:g}" if isinstance(name, float) else str(name) for name in names)
        return np.array([spellings.setdefault(_folded(text), text) for text in texts])

    def names(self) -> list[str]:
        """The samples, in the order of the table."""
        return list(dict.fromkeys(self.samples.tolist()))

    def rows(self, sample: str) -> checks.Mask:
        """The rows of a sample, named in any case."""
        names = [name for name in self.names() if _folded(name) == _folded(sample)]
        if not names:
            hint = suggestion(sample, self.names())
            if self.names() == ["sample"]:
                hint = (
                    'Name the samples in a column called sample, or in another with --column sample="COLUMN". '
                    "If each has its own sheet of a workbook, add --sheet NAME for each."
                )
            raise InputError(f"{self.source} has no sample {sample!r}. {hint}")
        return self.samples == names[0]

    def has(self, *names: str) -> bool:
        """Whether all these readings are given."""
        return all(name in self._values or self.column(name) is not None for name in names)

    def __getitem__(self, name: str) -> Array:
        """A reading, for each row. Any other name is that of a clay, whose column holds its fraction."""
        if name in self._values:
            return np.full(len(self.frame), self._values[name])
        if name not in self._read:
            # The bench has its own headings and wider ranges than a log, so only the dimension is the catalogue's.
            quantity, column = quantity_called(_KNOWN.get(name, ("fraction",))[0]), self.column(name)
            if column is None or (found := self._reader.take(name, quantity, [column])) is None:
                raise InputError(
                    f'{self.source} has no column for {name}. Name one with --column {name}="COLUMN", '
                    f"or give one value with --set {name}=VALUE."
                )
            values = found.values
            self._read[name] = self._filled(values) if name in _CONSTANTS or name not in _KNOWN else values
            if name in _CONSTANTS:
                self._note_gaps(name)
        return self._read[name]

    def filled(self, name: str) -> Array:
        """A reading that a sample may have on each of its rows, or once for all of them."""
        return self._filled(self[name])

    def _note_gaps(self, name: str) -> None:
        for sample in self.names():
            gaps = np.isnan(self._read[name][self.samples == sample])
            if gaps.all():
                self.notes.add(f"{sample} has no {name}. Write it on one of its rows, or add --set {name}=VALUE.")
            elif gaps.any():
                self.notes.add(f"{sample} has several values of {name}, so its {gaps.sum()} blanks were not filled.")

    def was_read(self, name: str) -> bool:
        """Whether a reading was taken from a column."""
        return name in self._read

    def _unit(self, name: str) -> str:
        column = None if name in self._values else self.column(name)
        return self._reader.units.get(name) or (unit_of(self.frame, column) if column else "")

    def by_mass(self, name: str) -> bool:
        """Whether a fraction's unit, such as wt%, says that it is a share of the mass."""
        return re.search(r"wt|w/w|g/k?g", self._unit(name), re.IGNORECASE) is not None

    def volume_share(self, name: str) -> Array:
        """A mineral's share of the solid volume."""
        if self.by_mass(name):
            self.notes.add(f"{self.column(name)} is by mass, so all grains were taken to be equally dense.")
        return self[name]

    def liquid_limit(self) -> Array:
        """The liquid limit as a ratio. It can exceed 1, so only a stated unit makes it a percentage."""
        limit, unit = self["liquid_limit"], self._unit("liquid_limit")
        if not unit and (limit > HIGHEST_LIMIT).any():
            raise InputError(f"{self.source}: liquid_limit is too high for a ratio. Add --unit liquid_limit=%")
        return to_own(limit, unit or "v/v", "fraction")

    def _filled(self, values: Array) -> Array:
        """The values, with a sample's one value in its gaps."""
        filled = values.copy()
        for name in self.names():
            rows = self.samples == name
            known = values[rows & ~np.isnan(values)]
            if known.size and np.all(known == known[0]):
                filled[rows] = known[0]
        return filled


def _folded(name: str) -> str:
    """A name without regard to case, or to how its accents are encoded."""
    return unicodedata.normalize("NFKC", name).casefold()
