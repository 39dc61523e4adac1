"""What the writers of text tables share: rows in batches, so that a long table is never all text at once."""

import io
from collections.abc import Iterator

import numpy as np
import pandas as pd
import pyarrow as pa

from mudrock.checks import Array

DIGITS = 9
"""The significant digits of the columns in `attrs["computed"]`. The models are solved to about six."""
_BATCH = 10_000
_POWERS = 10.0 ** np.arange(23)  # These are exact, so a whole number over one of them has a short spelling.


def rounded(values: Array) -> Array:
    """To `DIGITS` significant digits. Whole numbers keep all of theirs, and so do those below 1e-14."""
    with np.errstate(all="ignore"):
        places = np.fmax(DIGITS - 1 - np.floor(np.log10(np.abs(values))), 0)
    scale = _POWERS[np.minimum(places, len(_POWERS) - 1).astype(np.intp)]
    return np.where(places < len(_POWERS), np.rint(values * scale) / scale, values)


class Column:
    """A table's column, of which any rows can be had as they are to be written."""

    def __init__(self, frame: pd.DataFrame, series: pd.Series) -> None:
        self._is_computed = series.dtype == np.float64 and series.name in frame.attrs.get("computed", ())
        # Without the table's `attrs`, which pandas would copy for every batch.
        self._series = pd.Series(series.array, copy=False)

    def __getitem__(self, rows: slice) -> pd.Series:
        part = self._series.iloc[rows]
        return pd.Series(rounded(part.to_numpy()), copy=False) if self._is_computed else part


def batches(frame: pd.DataFrame) -> Iterator[slice]:
    """The rows that are written at one time."""
    return (slice(start, start + _BATCH) for start in range(0, len(frame), _BATCH))


def write_lines(stream: io.TextIOBase, lines: pa.Array) -> None:
    """Write each on a line of its own."""
    stream.write("\n".join([*lines.to_pylist(), ""]))
