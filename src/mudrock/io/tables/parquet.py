"""Parquet files. A column's unit is the `unit` entry of its field's metadata."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from mudrock.errors import InputError
from mudrock.io import cells
from mudrock.io.columns.headings import distinct, split_heading
from mudrock.io.input import MAX_BYTES, InputFile
from mudrock.io.tables.frames import MAX_VALUES, blank_stored_nulls, check_size, null_notes
from mudrock.io.tables.record import record_text, restore

MAX_TEXT = MAX_BYTES
_LAS_HEADER, _INDEX, _RECORD = b"las_header", b"log_index", b"mudrock_record"


def read_parquet(file: InputFile) -> pd.DataFrame:
    """The table in a Parquet file, with a named index as its first columns."""
    with opened(file.content, file.name) as parquet:
        metadata = parquet.metadata
        check_size(file.name, metadata.num_columns, metadata.num_rows)
        if sum(chunk.num_values for _, chunk in _chunks(metadata, range(metadata.num_row_groups))) > MAX_VALUES:
            raise InputError(f"{file.name} has lists of over {MAX_VALUES:,} values in all, the limit for a table.")
        check_text(file.content, file.name, range(metadata.num_row_groups))
        return frame_of(parquet.read(), file.name, file.style)


@contextmanager
def opened(source: bytes | Path, name: str, **options: Any) -> Iterator[pq.ParquetFile]:
    """A Parquet file, from its content or its path. Whatever fails in reading it is put in the user's words."""
    try:
        # With no buffer, Arrow reads a row group's columns whole, however small the batches.
        stream = pa.BufferReader(source) if isinstance(source, bytes) else source
        with pq.ParquetFile(stream, buffer_size=2**20, pre_buffer=False, **options) as file:
            yield file
    except MemoryError:
        raise InputError(f"{name} does not fit in memory. Put it in a folder, which is run in pieces.") from None
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"{name} is damaged or cut short ({error}).") from None


def check_text(source: bytes | Path, name: str, groups: Sequence[int], rows: int | None = None) -> None:
    """Refuse row groups whose text, or that of so many `rows` of them, would pass the limit. It is not laid out."""
    totals: Counter[int] = Counter()
    for first, size in _text_sizes(source, name, groups):
        window = first // rows if rows else 0
        totals[window] += size
        if totals[window] > MAX_TEXT:
            raise InputError(
                f"{name} unpacks to over {MAX_TEXT / 1e6:,.0f} MB of text{f' in {rows:,} rows' if rows else ''}, "
                "the limit for Parquet. Save it without its columns of long text."
            )


def _chunks(metadata: Any, groups: Sequence[int]) -> Iterator[tuple[int, Any]]:
    return ((g, metadata.row_group(g).column(place)) for g in groups for place in range(metadata.num_columns))


def _text_sizes(source: bytes | Path, name: str, groups: Sequence[int]) -> Iterator[tuple[int, int]]:
    """For each run of each column of text, its first row and its bytes once unpacked.

    The metadata does not bound these: a string is stored once however often it recurs, and so is a shared prefix.
    """
    with opened(source, name) as file:
        metadata, columns = file.metadata, {column.path: column for column in file.schema}
    chunks = [(group, chunk) for group, chunk in _chunks(metadata, groups) if chunk.physical_type.endswith("ARRAY")]
    # Arrow keeps these encodings as a dictionary and its codes, if asked. It must spell out the others.
    spelt = {
        chunk.path_in_schema
        for _, chunk in chunks
        if chunk.physical_type != "BYTE_ARRAY" or any(encoding.startswith("DELTA") for encoding in chunk.encodings)
    }
    firsts: Counter[str] = Counter()
    with opened(source, name, read_dictionary=[*{chunk.path_in_schema for _, chunk in chunks} - spelt]) as file:
        for group, chunk in chunks:
            path, stored = chunk.path_in_schema, chunk.total_uncompressed_size
            longest = columns[path].length or stored
            # A batch fits in 100 MB if its values are as long as they can be or, when not spelt out, as their mean.
            each = longest if path in spelt else stored // max(chunk.num_values, 1)
            for batch in file.iter_batches(min(max(10**8 // max(each, 1), 4), 2**14), [group], [path], False):
                yield firsts[path], _bytes(batch.column(0))
                firsts[path] += len(batch)


def _bytes(array: pa.Array) -> int:
    if pa.types.is_dictionary(array.type):
        return pc.sum(pc.binary_length(array.dictionary).take(array.indices)).as_py() or 0
    if pa.types.is_struct(array.type):
        return sum(map(_bytes, array.flatten()))
    return _bytes(array.values) if pa.types.is_nested(array.type) else array.nbytes


def frame_of(table: pa.Table, source: str, style: cells.Style) -> pd.DataFrame:
    """An Arrow table as a DataFrame with its `attrs`."""
    frame, metadata = table.to_pandas(), table.schema.metadata or {}
    saved = frame.attrs.get("units")
    stated = dict(saved) if isinstance(saved, dict) else _pandas_units(table.schema)
    described = {}
    for field in table.schema:
        entries = {key: value.decode(errors="replace") for key, value in (field.metadata or {}).items()}
        if unit := entries.get(b"unit") or entries.get(b"units"):
            stated[field.name] = unit
        if text := entries.get(b"description"):
            described[field.name] = text
    frame = frame.reset_index(drop=not any(frame.index.names), allow_duplicates=True)
    frame.columns = distinct([str(name) for name in frame.columns])

    header, index = (metadata.get(key, b"").decode(errors="replace") for key in (_LAS_HEADER, _INDEX))
    # Earlier files carry the header of a log, but do not name its index.
    index = index or (frame.columns[0] if header and len(frame.columns) else "")
    customary = blank_stored_nulls(frame, style, index)
    found = {name: str(unit) for name in frame.columns if (unit := stated.get(name) or split_heading(name)[1])}
    frame.attrs = {"units": found, "source": source, "notes": null_notes(source, customary)}
    extras = {"decimal": style.decimal, "las_header": header, "index": index, "descriptions": described}
    frame.attrs.update({key: value for key, value in extras.items() if value})
    if _RECORD in metadata:
        restore(frame, metadata[_RECORD].decode(errors="replace"))
    return frame


def _pandas_units(schema: pa.Schema) -> dict[str, str]:
    """The `attrs["units"]` of a DataFrame that pandas wrote, which older releases of Arrow do not restore."""
    try:
        return dict(json.loads(schema.metadata[b"PANDAS_ATTRS"])["units"])
    except (KeyError, TypeError, ValueError):
        return {}


def write_parquet(frame: pd.DataFrame, path: Path) -> None:
    """Write each column with its type, its unit and its description."""
    fields, arrays = [], []
    for name, (column, series) in zip(distinct(list(map(str, frame.columns))), frame.items(), strict=True):
        try:
            array = pa.array(series, from_pandas=True)
        except pa.ArrowException:
            array = cells.spelt_out(series)
        entries = {key: frame.attrs.get(f"{key}s", {}).get(column) for key in ("unit", "description")}
        fields.append(pa.field(name, array.type, metadata={key: text for key, text in entries.items() if text} or None))
        arrays.append(array)
    carried = {
        _LAS_HEADER: frame.attrs.get("las_header"),
        _INDEX: frame.attrs.get("index"),
        _RECORD: record_text(frame),
    }
    schema = pa.schema(fields, metadata={key: text for key, text in carried.items() if text} or None)
    with path.open("wb") as stream:
        pq.write_table(pa.Table.from_arrays(arrays, schema=schema), stream)
