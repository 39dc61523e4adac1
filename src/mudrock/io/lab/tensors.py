"""Stiffness tensors in a table, one a row."""

from __future__ import annotations

import numpy as np

from mudrock.elastic.material import Material
from mudrock.errors import InputError
from mudrock.io.columns.catalogue import quantity_called
from mudrock.io.columns.finding import find_column, unit_of
from mudrock.io.columns.reader import Columns

_VTI = ("c11", "c33", "c44", "c66", "c13")
_ORTHORHOMBIC = ("c11", "c22", "c33", "c44", "c55", "c66", "c12", "c13", "c23")


def read_tensors(columns: Columns) -> Material:
    """The stiffnesses in the columns c11 to c66, with no density. They are in GPa unless a unit is stated.

    Give the five of a VTI medium alone, or the nine of an orthorhombic one with any others; the rest are zero.
    """
    frame, source = columns.table, columns.source
    names = [f"c{i}{j}" for i in range(1, 7) for j in range(i, 7)]
    found = {name: column for name in names if (column := find_column(frame, [name, f"{name}_GPa"]))}
    needed = _VTI if found.keys() <= set(_VTI) else _ORTHORHOMBIC
    if lacking := [name for name in needed if name not in found]:
        raise InputError(
            f"{source} has no column {', '.join(lacking)}. Give {', '.join(_VTI)} alone, or all of "
            f"{', '.join(_ORTHORHOMBIC)} with any others."
        )
    values = {}
    for name, column in found.items():
        if taken := columns.take(
            "stiffness", quantity_called("modulus"), [column], unit=unit_of(frame, column) or "GPa"
        ):
            values[name] = taken.values
    try:
        if needed is _VTI:
            return Material.vti(**values, density=np.nan)
        stiffness = np.zeros((len(frame), 6, 6))
        for name, entry in values.items():
            i, j = int(name[1]) - 1, int(name[2]) - 1
            stiffness[:, i, j] = stiffness[:, j, i] = entry
        return Material.from_stiffness(stiffness, np.nan)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
