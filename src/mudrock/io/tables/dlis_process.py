"""The program that calls dlisio, in a process of its own, since a damaged file can crash it or make it hang.

It is run by its path, with a DLIS file and a number of seconds, and imports nothing of mudrock so that it starts
quickly. It prints a pickle of plain values: the passes, or as text the reason why they cannot be read.
"""

import faulthandler
import os
import pickle
import sys
from typing import Any

import numpy as np

# The parameters that say where the depths are measured from.
_SITE = ("PDAT", "LMF", "DMF", "EPD", "APD", "EKB", "EDF", "EGL", "ELZ", "EREF", "KB", "DF", "GL", "WD", "WDEP", "WDMS")


def _passes(path: str) -> list[dict[str, Any]]:
    """The logical files, each of which is one pass of the tools."""
    from dlisio import common, dlis

    common.set_encodings(["latin-1"])
    with dlis.load(path) as passes:
        return [
            {"frames": [_frame(each) for each in one.frames if _curves(each)], "site": _site(one)} for one in passes
        ]


def _curves(frame: Any) -> list[Any]:
    """The channels that have one value at each depth, unlike waveforms and images."""
    return [channel for channel in frame.channels if channel is not None and np.prod(channel.dimension) == 1]


def _frame(frame: Any) -> dict[str, Any]:
    try:
        channels, stored = _curves(frame), frame.curves(strict=False)
        # The first field is the number of the row.
        fields = dict(zip(map(id, frame.channels), stored.dtype.names[1:], strict=True))
        values = [stored[fields[id(channel)]].reshape(-1) for channel in channels]
        has_span = None not in (frame.index_min, frame.index_max)
        in_index_unit = has_span and frame.attic["INDEX-MAX"].units in ("", channels[0].units)
        return {
            "name": str(frame.name),
            "indexed": bool(frame.index_type),
            "span": float(abs(frame.index_max - frame.index_min)) if in_index_unit else 0,
            "names": [str(channel.name) for channel in channels],
            "units": [str(channel.units or "") for channel in channels],
            "descriptions": [_long_name(channel) for channel in channels],
            "values": [each.astype(str) if each.dtype.hasobject else each.copy() for each in values],
            "arrays": [str(channel.name) for channel in frame.channels if np.prod(channel.dimension) != 1],
        }
    except Exception as error:  # The other frames may be whole.
        return {"name": str(frame.name), "fault": _reason(error)}


def _long_name(channel: Any) -> str:
    """A long name is text, or an object that gives it in parts."""
    name = channel.long_name
    return name if isinstance(name, str) else str(getattr(name, "quantity", None) or "")


def _site(one: Any) -> dict[str, tuple[str, str]]:
    """The value and the unit of each of those parameters that has one value."""
    try:
        found = [each for each in one.parameters if each.name in _SITE and np.size(each.values) == 1]
        return {each.name: (str(np.ravel(each.values)[0]), str(each.attic["VALUES"].units)) for each in found}
    except (RuntimeError, ValueError, LookupError, TypeError):  # The logs are of use without them.
        return {}


def _reason(error: Exception) -> str:
    text = repr(error) if isinstance(error, KeyError | MemoryError) else str(error)
    return " ".join(text.split()).removeprefix("Problem: ").partition(" Where:")[0][:150]


def _main(path: str, seconds: str) -> None:
    # The process ends itself, even if the one that waits for it has been killed.
    faulthandler.dump_traceback_later(float(seconds), exit=True)
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with os.fdopen(os.dup(1), "wb") as answer:
        os.dup2(2, 1)  # Nothing that a library prints may get into the answer.
        try:
            found: object = _passes(path)
        except Exception as error:
            found = _reason(error)
        pickle.dump(found, answer)


if __name__ == "__main__":
    _main(*sys.argv[1:])
