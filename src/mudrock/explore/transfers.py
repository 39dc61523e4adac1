"""Files from a page and to it. They travel as bytes: a page names no path."""

from __future__ import annotations

import base64
import binascii
import re
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from mudrock.errors import InputError
from mudrock.explore.session import Session, file_name
from mudrock.io.input import InputFile
from mudrock.io.tables.files import table_in

if TYPE_CHECKING:
    import pandas as pd

MAX_UPLOAD = 50_000_000
MAX_ENCODED = 4 * -(-MAX_UPLOAD // 3)
"""The length of so many bytes in base 64."""
TABLE_SUFFIXES = (".csv", ".las", ".xlsx", ".parquet")


class Download(NamedTuple):
    """A file for the browser to save."""

    name: str
    content: bytes


def uploaded(name: str, encoded: str | None, style: Mapping[str, Any]) -> pd.DataFrame:
    """The table in a file that came in base 64, or as None if the page found it too large to send."""
    name = file_name(name)
    if encoded is None or len(encoded) > MAX_ENCODED:
        raise InputError(
            f"{name} is larger than {MAX_UPLOAD / 1e6:g} MB, the most that the page opens. "
            "Name it on the command line: mudrock explore RECIPE TABLE"
        )
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "upload" + "".join(re.findall(r"\.[A-Za-z0-9]{1,10}\Z", name)))
        try:
            path.write_bytes(base64.b64decode(encoded, validate=True))
        except binascii.Error:
            raise InputError(f"{name} did not arrive whole. Open it again.") from None
        file = InputFile(path, **style)
        file.name = name
        return table_in(file)


def recipe_file(session: Session) -> Download:
    """The recipe as the page has it."""
    stem = Path(file_name(session.model.source.name)).stem
    return Download(f"{stem}-{'fitted' if session.fitted else 'explored'}.toml", session.recipe_text().encode())


def table_file(session: Session, suffix: str) -> Download:
    """What `mudrock run` would write."""
    if session.table is None:
        raise InputError("There is no table to model: open one first.")
    if suffix not in TABLE_SUFFIXES:
        raise InputError(f"A table is saved as one of {', '.join(TABLE_SUFFIXES)}.")
    session.refuse_guesses(session.guessed, "saved as a result")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"modelled{suffix}")
        session.run().run.result().save(path, history=True)
        return Download(f"{Path(session.table_name).stem}-{path.name}", path.read_bytes())
