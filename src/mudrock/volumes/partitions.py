"""The job for a table partitioned into a folder of Parquet files."""

from __future__ import annotations

import shutil
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import unquote

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from mudrock.checks import Array
from mudrock.errors import InputError
from mudrock.io import cells
from mudrock.io.output import written_whole
from mudrock.io.tables.parquet import check_text, frame_of, opened
from mudrock.recipe.running.rows import Rows
from mudrock.recipe.running.samples import Options
from mudrock.volumes.formats import files_under
from mudrock.volumes.plan import Work, make_plan, spread_order

ROWS_A_PIECE = 2**21
_ROWS_A_BATCH = 2**17
_SUFFIXES = (".parquet", ".parq", ".pq")
_RECIPE = "_mudrock_recipe.toml"


class Piece(NamedTuple):
    """Some row groups of one file, the values of the `key=value` folders above it, and the name of its output."""

    file: Path
    groups: list[int]
    keys: dict[str, str | None]
    output: Path


def _files(folder: Path) -> list[Path]:
    """As in Arrow, Spark and Dask, a name that starts with a dot or an underscore is not data."""
    found = (path.relative_to(folder) for path in files_under(folder))
    return sorted(path for path in found if not any(part.startswith((".", "_")) for part in path.parts))


def _keys(file: Path) -> dict[str, str | None]:
    """The values of the `key=value` folders above a file, spelt as Hive does."""
    pairs = (map(unquote, part.split("=", 1)) for part in file.parent.parts if "=" in part)
    return {key: None if value == "__HIVE_DEFAULT_PARTITION__" else value for key, value in pairs}


class PartitionJob:
    """The output has the input's folders and files. A file of many row groups is shared among several tasks."""

    items = "rows"

    def __init__(self, model: Work, path: Path, output: Path, options: Options) -> None:
        self._folder = path.resolve()
        if not any(file.suffix.lower() in _SUFFIXES for file in _files(path)):
            raise InputError(f"{path} is a folder, but neither a Zarr store nor Parquet files. List wells as {path}/*.")
        if (path / "_delta_log").is_dir():
            raise InputError(f"{path} is a Delta table, whose files include deleted rows. Export it as plain Parquet.")
        if output.suffix.lower() not in ("", *_SUFFIXES) or output.is_file():
            raise InputError(f"{output}: the result for a folder of Parquet files is a folder, such as out.parquet.")
        if output.is_dir() and not _holds_only_results(output):
            raise InputError(f"{output} is a folder that holds other things, and is never replaced.")
        pieces = self.pieces()
        header = self._header(pieces[0], str(path))

        def sampler(name: str) -> Iterator[Array]:
            for piece in map(pieces.__getitem__, spread_order(len(pieces))):
                yield from (self._numbers(piece, table, name) for table in self._batches(piece, first_only=True))

        self.plan = make_plan(model, header, sampler, options)
        if others := [str(file) for file in _files(path) if file.suffix.lower() not in _SUFFIXES]:
            left = f"{others[0]}{f' and {len(others) - 1} more' if others[1:] else ''}"
            self.plan = self.plan.noting(f"Left out, as not named .parquet: {left}.")
        self._units = {name: header.attrs["units"].get(name) for name in self.plan.variables}

    def pieces(self) -> list[Piece]:
        """The row groups of each task."""
        pieces = []
        for file in (file for file in _files(self._folder) if file.suffix.lower() in _SUFFIXES):
            with opened(self._folder / file, str(self._folder / file)) as parquet:
                lengths = [parquet.metadata.row_group(group).num_rows for group in range(parquet.num_row_groups)]
            runs: list[list[int]] = [[]]
            rows = 0
            for group, length in enumerate(lengths):
                if runs[-1] and rows + length > ROWS_A_PIECE:
                    runs.append([])
                    rows = 0
                runs[-1].append(group)
                rows += length
            names = [file.with_stem(f"{file.stem}-{n:05}") for n in range(len(runs))] if runs[1:] else [file]
            pieces += [Piece(file, groups, _keys(file), name) for groups, name in zip(runs, names, strict=True)]
        if twice := [name for name, count in Counter(piece.output for piece in pieces).items() if count > 1]:
            raise InputError(f"Rename {self._folder / twice[0]}: a part of a larger file is written under its name.")
        return pieces

    def _header(self, piece: Piece, source: str) -> pd.DataFrame:
        """The columns and units of a piece's file, as the reader of single files finds them."""
        header = frame_of(pq.read_schema(self._folder / piece.file).empty_table(), source, cells.Style())
        for key in piece.keys.keys() - set(header.columns):
            header[key] = np.empty(0)
        return header

    def _batches(self, piece: Piece, *, first_only: bool = False) -> Iterator[pa.Table]:
        path = self._folder / piece.file
        check_text(path, str(path), piece.groups, _ROWS_A_BATCH)
        with opened(path, str(path)) as file:
            if not sum(file.metadata.row_group(group).num_rows for group in piece.groups):
                yield file.schema_arrow.empty_table()
                return
            for batch in file.iter_batches(_ROWS_A_BATCH, piece.groups, use_threads=False):
                yield pa.Table.from_batches([batch])
                if first_only:
                    return

    def _column(self, piece: Piece, table: pa.Table, name: str) -> Any:
        if name not in table.column_names and name not in piece.keys:
            raise InputError(f"{self._folder / piece.file} has no column {name}, unlike the first file.")
        return table[name] if name in table.column_names else pa.repeat(piece.keys[name], len(table))

    def _numbers(self, piece: Piece, table: pa.Table, name: str) -> Array:
        column = self._column(piece, table, name)
        try:
            values = np.array(column.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False))
        except pa.ArrowException:
            raise InputError(f"{self._folder / piece.file}, column {name} holds {column.type}, not numbers.") from None
        cells.blank_nulls(values, cells.null_values(()))
        return values

    def prepare(self, draft: Path, note: Callable[[str], None]) -> None:
        """Make the folder."""
        draft.mkdir()

    def do(self, piece: Piece, draft: Path) -> dict[str, int]:
        """Model one piece batch by batch, and count its rows by status."""
        header = self._header(piece, "")
        for name, unit in self._units.items():
            if name in header and (stated := header.attrs["units"].get(name)) != unit:
                place = self._folder / piece.file
                raise InputError(f"{place} has {name} in {stated or 'no unit'}, the first file in {unit or 'none'}.")
        counts: Counter[str] = Counter()
        (draft / piece.output).parent.mkdir(parents=True, exist_ok=True)
        with written_whole(draft / piece.output) as temporary:
            writer = None
            try:
                for table in self._batches(piece):
                    zones = {name: self._column(piece, table, name).to_pandas() for name in self.plan.groups.values()}
                    numbers = {read.variable: self._numbers(piece, table, read.variable) for read in self.plan.reads}
                    rows = self.plan.rows(zones | numbers)
                    counts.update(rows.counts())
                    table = self._with_outputs(table, rows)
                    writer = writer or pq.ParquetWriter(temporary, table.schema)
                    writer.write_table(table)
            finally:
                if writer is not None:
                    writer.close()
        return dict(counts)

    def _with_outputs(self, table: pa.Table, rows: Rows) -> pa.Table:
        metadata = None if self.plan.renamed else table.schema.metadata  # pandas lists the columns' names in it.
        table = table.rename_columns([self.plan.renamed.get(name, name) for name in table.column_names])
        for name, unit in self.plan.outputs.items():
            field = pa.field(name, pa.float64(), metadata={"unit": unit} if unit else None)
            table = table.append_column(field, pa.array(rows.columns[name], from_pandas=True))
        table = table.append_column("status", pa.array(rows.causes).take(pa.array(rows.codes)))
        return table.replace_schema_metadata(metadata)

    def finish(self, draft: Path) -> Path:
        """Clear away what killed tasks left half written, and mark the folder as whole, as Spark does."""
        for scrap in list(draft.rglob(".mudrock-*")):
            shutil.rmtree(scrap, ignore_errors=True)
        (draft / "_SUCCESS").touch()
        (draft / _RECIPE).write_text(self.plan.model.source.text, encoding="utf-8")
        return draft


def _holds_only_results(folder: Path) -> bool:
    """Whether the folder is empty, or an earlier output to which nothing has been added but Parquet files."""
    if not any(folder.iterdir()):
        return True
    return (folder / _RECIPE).is_file() and all(file.suffix.lower() in _SUFFIXES for file in _files(folder))
