"""The record of how a table was made: the JSON object in `attrs["record"]`, as lines that a person can read."""

import json
import re
import zlib
from collections.abc import Sequence

import pandas as pd

from mudrock.errors import InputError

_WIDTH = 66
_TITLE = "How this file was made, in JSON. Checksum "


def record_text(frame: pd.DataFrame) -> str:
    """The table's record as ASCII on one line, or nothing if it has none."""
    if not (text := frame.attrs.get("record")):
        return ""
    if (value := _parsed(text)) is None:
        raise InputError('attrs["record"] must be the text of a JSON object. Mend it or delete it.')
    # Some LAS readers start a section at a tilde anywhere in a line.
    return json.dumps(value).replace("~", r"\u007e").replace("\x7f", r"\u007f")


def record_lines(frame: pd.DataFrame) -> list[str]:
    """A title, and then the record in pieces, none of which begins or ends with a space.

    A piece ends at a space where it can. A piece that runs on into the next ends in a backslash.
    """
    if not (text := record_text(frame)):
        return []
    # A run of spaces lies inside a string, where JSON has another spelling for it.
    text = re.sub("(?<= ) ", r"\\u0020", text)
    lines, start = [f"{_TITLE}{_checksum(text)}"], 0
    while len(text) - start > _WIDTH:
        window = text[start : start + _WIDTH]
        step = window.find(' {"name"')
        cut = step if step > 0 else window.rfind(", ") + 1 or window.rfind(" ")
        if cut > 0 and window[cut - 1] != "\\":
            lines.append(window[:cut])
            start += cut + 1
        else:
            # The next piece must not begin with a space either.
            piece = window[:-2] if window[-1] == " " else window[:-1]
            lines.append(f"{piece}\\")
            start += len(piece)
    return [*lines, text[start:]]


def restore_lines(frame: pd.DataFrame, lines: Sequence[str]) -> None:
    """Give a table that was just read the record in these lines, if there are any."""
    if lines:
        text = "".join(line[:-1] if line.endswith("\\") else f"{line} " for line in lines[1:]).rstrip()
        restore(frame, text if lines[0] == f"{_TITLE}{_checksum(text)}" else "")


def restore(frame: pd.DataFrame, text: str) -> None:
    """Give a table that was just read its record, or a note if that is damaged."""
    if (value := _parsed(text)) is not None:
        frame.attrs["record"] = json.dumps(value)
    else:
        frame.attrs["notes"].append(
            f"{frame.attrs['source']}: the record of how it was made is damaged or was edited, and is left out. "
            "Give the site, the survey and the checkshots again."
        )


def _parsed(text: str) -> dict[str, object] | None:
    try:
        value = json.loads(text)
    except (ValueError, TypeError, RecursionError):
        return None
    return value if isinstance(value, dict) else None


def _checksum(text: str) -> str:
    return f"{zlib.crc32(text.encode(errors='replace')):08x}"
