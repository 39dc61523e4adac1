"""The one route by which surveys, tops, checkshots and points come in: this well's rows, and their depths in metres."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from mudrock.checks import Array, Mask
from mudrock.errors import InputError, listed
from mudrock.io.columns import units
from mudrock.io.columns.finding import source_of
from mudrock.io.columns.headings import distinct, split_heading
from mudrock.io.columns.numbers import Numbers, read_numbers
from mudrock.io.input import InputFile
from mudrock.io.tables.files import table_in
from mudrock.io.wells.layouts import is_word, las_layout, text_layout
from mudrock.io.wells.names import own_wells, well_columns, well_names
from mudrock.io.wells.statements import BASE, DepthHeading, Prose, depth_heading, length_unit, well_named, words_in
from mudrock.notes import Notes

if TYPE_CHECKING:
    from pandas import DataFrame

Datum = Literal["measured", "vertical", "subsea"]
Kind = Literal["stations", "tops", "checkshots", "points"]
_LAS_SECTIONS = {
    "stations": "inclinometry|survey|dev|dir",
    "tops": "top",
    "checkshots": "checkshot|vsp",
    "points": "test",
}
_DEEPEST = 45_000  # in any unit of depth
_MOST_NAMED = 6


class Host(NamedTuple):
    """What a table needs of the well that it comes with. Depths are in m, and None is for what would be a guess.

    `air_gap` is the datum's height above sea level, and `floor` the depth of the sea floor or the ground below it.
    """

    table: DataFrame
    unit: str
    air_gap: float | None
    floor: float | None
    base: float


class DepthTable:
    """One well's rows of a table of depths. What is assumed or left out goes to `notes`.

    `air_gap` is the datum's height as the table's own header states it, if it does.
    """

    def __init__(self, source: str | Path | DataFrame, kind: Kind, host: Host, notes: Notes) -> None:
        self.kind, self.host, self.notes = kind, host, notes
        if isinstance(source, str | Path):
            self.source, (frame, self.prose, wells) = str(source), _opened(source, kind, notes)
        else:
            self.source = str(source.attrs.get("source", f"The table of {kind}"))
            frame, self.prose, wells = _given(source)
        self.frame = _stacked(frame.assign(well=wells) if len(set(wells)) > 1 and not well_columns(frame) else frame)
        self.headed = not all(re.fullmatch(r"column_\d+|\d+", column) for column in self.frame)
        self._named = wells[0] if len(set(wells)) == 1 else ""
        self.air_gap = None if len(set(wells)) > 1 else self.prose.air_gap(self._stated_unit() or host.unit)

    # Columns

    def name_columns(self, numbers: Sequence[str], texts: Sequence[str] = ("well",)) -> None:
        """Give a table without headings these, to its columns of numbers and of text in their order."""
        if self.headed:
            return
        numeric = [column for column in self.frame if self.is_numeric(column)]
        worded = [column for column in self.frame if column not in numeric and self.texts(column).any()]
        names = dict(zip(numeric, numbers, strict=False)) | dict(zip(worded, texts[-len(worded) :], strict=False))
        self.frame = self.frame.rename(columns=names)
        if names:
            read = [column for column in self.frame if column in names.values()]
            self.notes.add(f"{self.source} has no headings: its columns are read as {listed(read)}.")

    def columns(self, pattern: str, unless: str = "$^") -> list[str]:
        """The columns whose headings' words match one pattern and not the other."""
        said = {column: " ".join(words_in(column)) for column in self.frame}
        return [column for column, words in said.items() if re.search(pattern, words) and not re.search(unless, words)]

    def texts(self, column: str) -> np.ndarray:
        """A column's cells as text, with gaps empty."""
        cells = self.frame[column].astype(object).fillna("")
        return np.array([str(cell).strip().removesuffix(".0") for cell in cells], dtype=object)

    def is_numeric(self, column: str) -> bool:
        """Whether a column is of numbers, perhaps with a few words."""
        try:
            return bool(np.isfinite(self.numbers(column)).any())
        except InputError:
            return False

    def numbers(self, column: str, most: float = np.inf, least: float = 0) -> Array:
        """A column in its own unit, with words as gaps.

        In 1,200 the comma marks thousands, unless that puts a value above `most`. So does the point in 1.200, if all
        would otherwise lie below `least`.
        """
        decimal = self.frame.attrs.get("decimal") or "."
        values = self._read(column, decimal).values
        if self.frame[column].dtype.kind in "fiu":
            return np.where(np.isinf(values), np.nan, values)
        largest = np.nanmax(np.abs(values), initial=0)
        if largest > most or 0 < largest < least:
            other = self._read(column, "," if decimal == "." else ".").values
            values = other if least <= np.nanmax(np.abs(other), initial=0) <= most else values
        grouped = [
            t
            for t, v in zip(self.texts(column), values, strict=True)
            if re.fullmatch(r"\d+[.,]\d{3}", t) and v >= 1000 > int(t[:-4])
        ]
        if grouped and most < np.inf:
            self.notes.add(f"{self.source}: {grouped[0]} in {column} is read as {re.sub('[.,]', '', grouped[0])}.")
        return np.where(np.isinf(values), np.nan, values)

    def _read(self, column: str, decimal: str) -> Numbers:
        """Under a heading of depth, or one with a unit, most cells may be words such as "absent" or "tight"."""
        frame = self.frame[[column]]
        frame.attrs = {"source": self.source, "decimal": decimal}
        try:
            return read_numbers(frame, column)
        except InputError:
            if not units.is_unit(split_heading(column)[1]) and not {"md", "tvd", "depth"} & set(words_in(column)):
                raise
        frame[column] = ["" if is_word(text) else text for text in self.texts(column)]
        return read_numbers(frame, column)

    def refusal(self, needs: str) -> InputError:
        """The error for a table that lacks something."""
        has = f"It has {listed(list(self.frame)[:30])}." if len(self.frame) else "It has no rows of numbers."
        return InputError(f"{self.source}: {needs} {has}")

    # Rows

    def keep(self, rows: Mask, why: str = "", names: Sequence[str] | np.ndarray = ()) -> None:
        """Drop the other rows, and say why if there is a reason. They are named by their lines, or by `names`."""
        if why and not rows.all():
            labels = [
                f"{names[i]} ({label})" if len(names) and names[i] else label
                for i, label in enumerate(self.frame.index)
                if not rows[i]
            ]
            self.notes.add(f"{self.source}: {some(labels)} {'is' if len(labels) == 1 else 'are'} left out, {why}.")
        self.frame = self.frame[rows]

    def keep_own_well(self) -> list[str]:
        """Keep this well's rows. If the table names wells and this is not one of them, keep all and return those."""
        strangers: list[str] = []
        for column in well_columns(self.frame):
            names = self.texts(column)
            # A name that is left blank is the one above, as in a sheet with merged cells.
            names = names[np.maximum.accumulate(np.where(names != "", np.arange(len(names)), 0))]
            wells = [name for name in dict.fromkeys(names) if name]
            if len(own := own_wells(wells, self.host.table)) and len({*map(str.casefold, own)}) == 1:
                if len(wells) > 1:
                    self.notes.add(f"{self.source} has {len(wells)} wells. The {self.kind} of {own[0]} are used.")
                    self.keep(names != "", "since no well is named there")
                    self.keep(np.isin(names[names != ""], own))
                    self.air_gap = None
                return []
            strangers = max(strangers, wells, key=len)
        if self._named and well_names(self.host.table) and not own_wells([self._named], self.host.table):
            self.notes.add(
                f"{self.source} is headed {self._named}, which is not the name of {source_of(self.host.table)}."
            )
        return strangers

    def require_own_well(self) -> None:
        """The same for a table that is given for this well alone, which may well spell its name another way."""
        if len(strangers := self.keep_own_well()) > 1:
            raise InputError(
                f"{self.source} has the {self.kind} of {len(strangers)} wells ({some(strangers)}), and "
                f"{source_of(self.host.table)} is named as none of them. Keep the rows of this one."
            )
        if strangers and well_names(self.host.table):
            self.notes.add(
                f"{self.source} is of {strangers[0]}, which is not the name of {source_of(self.host.table)}."
            )

    # Depths

    def depths(self, *, base: bool = False, guide: Array | None = None) -> dict[Datum, Array]:
        """The rows' depths in m, positive downwards, in each way that the table gives them.

        With `base`, they are those of the intervals' bases. `guide` is something that grows with depth, such as time.
        """
        found = {
            column: heading for column in self.frame if (heading := depth_heading(column)) and self.is_numeric(column)
        }
        found = {
            column: each
            for column, each in found.items()
            if bool(BASE & set(words_in(column)) and "hole" not in words_in(column)) == base
        }
        depths: dict[Datum, Array] = {}
        unplaced = None
        # A heading that says MD comes before a bare Depth, and both before the vertical depths that they orient.
        for column in sorted(found, key=lambda column: (False, None, True).index(found[column].vertical)):
            vertical, origin, upwards = self._completed(found[column])
            datum: Datum = "measured" if not vertical else "subsea" if origin == "sea" else "vertical"
            if datum in depths:
                continue
            below = {"sea": 0 if vertical else self._height, "floor": self.host.floor}.get(origin or "", 0)
            if below is None:
                unplaced = f"{column} runs from {'sea level' if origin == 'sea' else 'the sea floor or the ground'}"
                continue
            values = self.metres(column)
            if datum == "subsea":
                depths[datum] = self._downwards(values, depths.get("measured", depths.get("vertical", guide)), upwards)
            else:
                depths[datum] = (-values if np.nansum(values) < 0 else values) + below
        if unplaced and not depths:
            raise InputError(
                f"{self.source}: {unplaced}, and the well's datum is not known. Add --air-gap M and --water-depth M."
            )
        return depths

    @property
    def _height(self) -> float | None:
        return self.air_gap if self.host.air_gap is None else self.host.air_gap

    def below_datum(self, depths: dict[Datum, Array]) -> Array | None:
        """Vertical depths below the well's datum, if the table has them or the datum's height is known."""
        if "vertical" in depths or "subsea" not in depths or self._height is None:
            return depths.get("vertical")
        return depths["subsea"] + self._height

    def _completed(self, heading: DepthHeading) -> DepthHeading:
        """A heading, with what the prose says of whatever it leaves open. A stated datum is the TVD's, not the MD's."""
        if heading.vertical is False or (heading.origin and heading.vertical):
            return heading
        said = self.prose.depth()
        for column in self.columns(r"^(depth )?(datum|reference|type|mode|domain)$"):
            stated = {Prose([f"Depth type: {text}"]).depth() for text in set(self.texts(column))} - {
                (None, None, False)
            }
            if len(stated) > 1:
                raise InputError(
                    f"{self.source} mixes kinds of depth, by its {column}. Give each a column, such as MD and TVDSS."
                )
            said = next(iter(stated), said)
        origin = heading.origin or said.origin
        vertical = heading.vertical or (origin == "sea" if said.vertical is None else said.vertical)
        return DepthHeading(vertical, origin, False)

    def _stated_unit(self) -> str:
        others = (length_unit(column) for column in self.frame if depth_heading(column))
        return self.prose.unit(r"depth|\b(md|tvd\w*|tops)\b", "depth") or next(filter(None, others), "")

    def unit(self, column: str) -> str:
        """The unit of a column of depth: in its heading or its cells, in the prose, beside it, or else the log's."""
        typed = {each for each in self._read(column, ".").typed if units.find(each, "depth")}
        if len({units.find(each, "depth") for each in typed}) > 1:
            raise InputError(f"{self.source}, column {column} mixes {listed(sorted(typed))}. Give all in one unit.")
        agency = "m" if "lsu" in words_in(column) else ""  # The Norwegian Offshore Directorate's tables state none.
        if unit := next(iter(typed), "") or length_unit(column) or self._stated_unit() or agency:
            return unit
        if not self._row_units():
            self.notes.add(f"{self.source}: {column} states no unit, and is read in the log's, {self.host.unit}.")
        return self.host.unit

    def _row_units(self) -> list[str]:
        """Each row's unit of depth, from a column such as `Depth unit`."""
        for column in self.columns(r"\b(units?|uom)\b"):
            if all(units.find(text, "depth") for text in self.texts(column)):
                return list(self.texts(column))
        return []

    def metres(self, column: str) -> Array:
        """A column of depth in m, with the sign and the datum that it has."""
        unit = self.unit(column)
        values = self.numbers(column, _DEEPEST, 0 if unit == "km" else 20)
        if not length_unit(column) and (each := self._row_units()):
            return values * np.array([units.parse(unit, "depth").scale for unit in each])
        return units.to_own(values, unit, "depth")

    def _downwards(self, values: Array, guide: Array | None, upwards: bool) -> Array:
        """Depths below sea level, from those or from elevations. On land they may have either sign."""
        rows = np.isfinite(values if guide is None else values + guide)
        if guide is not None and rows.sum() > 1 and np.ptp(values[rows]) > 0.2 * np.ptp(guide[rows]) > 0:
            return values * np.sign(np.cov(values[rows], guide[rows])[0, 1])
        height = self._height or 0

        def misfit(sign: int) -> tuple[int, int]:
            below = sign * values + height
            return int(np.sum(below < -1)), int(np.sum(below > self.host.base))

        return values * min((-1, 1) if upwards else (1, -1), key=misfit)


Placer = Callable[[Array, Datum], Array]
"""Gives the depths along the hole at which a well reaches these."""


def some(names: Sequence[str]) -> str:
    """The first few names, as a phrase."""
    more = len(names) - _MOST_NAMED
    return f"{', '.join(names[:_MOST_NAMED])} and {more:,} more" if more > 0 else listed(names)


def _opened(path: str | Path, kind: Kind, notes: Notes) -> tuple[DataFrame, Prose, list[str]]:
    """A file's table, the prose above it, and the well that the prose gives each row. The index names the rows."""
    import pandas as pd

    from mudrock.io.cells import decimal_mark

    file, found = InputFile(path), None
    reader = known.reader if (known := file.format("table")) else "delimited"
    if ".las." in reader:
        found = las_layout(file.text(), _LAS_SECTIONS[kind])
    elif re.search("delimited|petrel", reader):
        text = file.text()
        found = las_layout(text, _LAS_SECTIONS[kind]) if re.search(r"(?m)^~", text) else None
        found = found or text_layout(text, file.name, of_tops=kind == "tops")
    if found is None:
        return _given(table_in(file))
    if len(found.skipped) > len(found.rows):
        raise InputError(
            f"{path}, line {found.skipped[0]}: the values do not match the {len(found.headings)} headings. Save the "
            "table with tabs or semicolons between its columns."
        )
    if found.skipped:
        lines = some([f"line {line}" for line in found.skipped])
        notes.add(
            f"{path}: {lines} cannot be matched with the headings, and {'are' if found.skipped[1:] else 'is'} left out."
        )
    width = len(found.headings) or max(map(len, found.rows), default=0)
    rows = [(row + [""] * width)[:width] for row in found.rows]
    frame = pd.DataFrame(
        rows, [f"line {n}" for n in found.lines], distinct(found.headings or [""] * width), dtype=object
    )
    frame.attrs["decimal"] = decimal_mark(cell for row in rows[:500] for cell in row)
    return frame, Prose(found.prose), found.wells


def _given(table: DataFrame) -> tuple[DataFrame, Prose, list[str]]:
    """The same of a DataFrame. Each unit goes into its heading."""
    attrs, frame = table.attrs, table.reset_index(drop=not any(table.index.names), allow_duplicates=True)
    described = {} if "las_header" in attrs else attrs.get("descriptions", {})
    headings = []
    for column in frame.columns:
        heading, unit = f"{column} {described.get(column, '')}".strip(), attrs.get("units", {}).get(column)
        headings.append(f"{heading} ({unit})" if unit and unit not in re.split(r"[\s_()\[\]]", heading) else heading)
    frame = frame.set_axis(distinct(headings), axis=1).set_axis([f"row {n + 1}" for n in range(len(frame))])
    frame.attrs = {"decimal": attrs.get("decimal")}
    title = attrs.get("title", [])
    return frame, Prose(title), [next(filter(None, map(well_named, title)), "")] * len(frame)


def _stacked(frame: DataFrame) -> DataFrame:
    """Blocks that stand side by side under the same headings, one below the other."""
    import pandas as pd

    filled = frame.astype(object).fillna("") != ""
    columns = [column for column in frame if filled[column].any() or not re.match(r"column_\d|Unnamed", column)]
    stems = [re.sub(r"[:.]\d+(?= \(|$)", "", column).casefold() for column in columns]
    width = len(set(stems))
    if not 1 < width < len(stems) or stems != stems[:width] * (len(stems) // width):
        return frame[columns]
    blocks = [columns[start : start + width] for start in range(0, len(columns), width)]
    stacked = pd.concat([frame.loc[filled[block].any(axis=1), block].set_axis(blocks[0], axis=1) for block in blocks])
    stacked.attrs = frame.attrs
    return stacked
