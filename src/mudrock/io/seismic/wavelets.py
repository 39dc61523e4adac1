"""A wavelet, from its name or its table."""

import re
from pathlib import Path

import numpy as np

from mudrock.checks import Array
from mudrock.errors import InputError
from mudrock.io.columns.finding import find_column
from mudrock.io.columns.numbers import read_numbers
from mudrock.io.tables.files import read_table
from mudrock.io.wells.checkshots import milliseconds
from mudrock.seismic.wavelets import Wavelet, checked_wavelet, ormsby, ricker


def read_wavelet(given: str, notes: list[str]) -> Wavelet:
    """`ricker:25`, `ormsby:5,10,40,50`, or a table of time and amplitude."""
    if found := re.fullmatch(r"(ricker|ormsby)\W*([\d.,\- ]*)", given.strip(), re.IGNORECASE):
        make, count = (ricker, 1) if found[1].lower() == "ricker" else (ormsby, 4)
        if len(corners := re.findall(r"\d+\.?\d*", found[2])) != count or re.match(
            r"\w+\W\s*-|.*[,-]\s*-", given.strip()
        ):
            raise InputError(f"--wavelet {given}: give frequencies in Hz, as in ricker:25 or ormsby:5,10,40,50.")
        return make(*map(float, corners))
    if not Path(given).exists():
        raise InputError(f"--wavelet {given}: give ricker:25, ormsby:5,10,40,50, or a file of time and amplitude.")
    table = read_table(given)
    if table.shape[1] != 2:
        raise InputError(f"{given}: a wavelet has two columns, time and amplitude. This has {table.shape[1]}.")
    timed = (
        find_column(table, ["time", "t", "TWT", "TWTT", "two way time", "two-way time", "twt_ms", "twt_s"])
        or table.columns[0]
    )
    time, amplitude = milliseconds(table, timed, 2.5, notes), read_numbers(table, table.columns.drop(timed)[0]).values
    if len(time) and time[0] >= 0:
        time = time - (zero := _time_zero(time, amplitude))
        notes.append(f"{given} has no negative times. The reflection is taken to lie at its {zero:g} ms.")
    return checked_wavelet((time, amplitude))


def _time_zero(time: Array, amplitude: Array) -> float:
    """The start of a wavelet whose energy comes early, as a minimum-phase one's does, and else its middle sample."""
    energy = np.nan_to_num(amplitude) ** 2
    if energy[: len(time) // 3].sum() > 0.75 * energy.sum():
        return float(time[0])
    return float(time[max((len(time) - 1) // 2, len(time) // 2, key=lambda row: energy[row])])
