"""Tables of pores: written from a measurement, and read as a population. Their columns are a stored format."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any

import numpy as np

from mudrock import checks
from mudrock.checks import Array
from mudrock.errors import InputError, ModelWarning, suggestion
from mudrock.fabric.ellipsoids import azimuth_and_plunge, directions_from, unit_vectors
from mudrock.fabric.population import PorePopulation
from mudrock.io.ams.columns import measured_directions, optional_numbers, specimen_names
from mudrock.io.columns.finding import find_column
from mudrock.io.tables.files import read_table
from mudrock.io.text import PathLike

if TYPE_CHECKING:
    from pandas import DataFrame

    from mudrock.fabric.imaging.measurement import Pores

BIASED = "low saturation: biased to round pores"


def pore_table(pores: Pores, length_unit: str, *, stereology: bool = False) -> DataFrame:
    """One row for each pore."""
    import pandas as pd

    columns: dict[str, Any] = {"pore": np.arange(1, len(pores.content) + 1), "aspect_ratio": pores.aspect_ratio}
    if stereology:
        columns["aspect_ratio_3d"] = pores.aspect_ratio_3d
    section = pores.labels.ndim == 2
    columns |= {"angle": pores.angle, "size": pores.size, "area" if section else "volume": pores.content}
    columns |= zip("abc", pores.axes.T, strict=False)
    for name, axis in () if section else (("a", 0), ("c", 2)):
        columns[f"{name}_azimuth"], columns[f"{name}_plunge"] = azimuth_and_plunge(pores.directions[:, :, axis])
    columns |= zip(("column", "row", "slice"), pores.centres.T, strict=False)
    return pd.DataFrame(rounded(columns) | {"on_edge": pores.on_edge.astype(int), "length_unit": length_unit})


def rounded(columns: dict[str, Any]) -> dict[str, Any]:
    """The columns, with floats to seven digits: more than is measured, and few enough to read."""
    return {
        name: np.char.mod("%.7g", values).astype(float) if np.asarray(values).dtype.kind == "f" else values
        for name, values in columns.items()
    }


def read_pore_population(table: PathLike | DataFrame, specimen: str | None = None) -> PorePopulation:
    """The pores in a table from `mudrock pores` or `mudrock ams`, or in any table with an `aspect_ratio` column.

    Parameters
    ----------
    table
        A file, or a DataFrame such as `read_ams` returns.
    specimen
        Take only the rows of this specimen. Otherwise all rows count, and those of magnetic fabric count equally.

    Notes
    -----
    `aspect_ratio_3d` is used if the table has it, and a volume's pores are triaxial. Rows are weighted by `area`,
    `volume`, `fraction`, `concentration` or `weight`, or else by the square of `size`, or else equally.

    With the orientation "measured", a volume's pores keep their own directions, so a model's time grows with their
    number. A section's pores become the compaction texture that has the same `angle`s: about x3 if their mean is
    horizontal within its error, and tilted otherwise.
    """
    frame = read_table(table) if isinstance(table, str | os.PathLike) else table
    if not hasattr(frame, "columns"):
        raise InputError(f"table must be a path or a DataFrame, not a {type(table).__name__}.")
    path = frame.attrs.get("source", "The table")
    if specimen is not None:
        names = specimen_names(frame)
        if names is None:
            raise InputError(f"{path} has no column of specimens, so it holds no {specimen!r}.")
        if str(specimen) not in names:
            raise InputError(f"{path} has no specimen {specimen!r}. {suggestion(str(specimen), names)[:300]}")
        frame = frame[np.equal(names, str(specimen))]
    try:
        population = _population(frame)
    except InputError as error:
        raise InputError(str(error) if str(error).startswith(str(path)) else f"{path}: {error}") from None
    if lost := len(frame) - len(population.axes):
        checks.warn(f"{path}: {lost} of {len(frame)} rows have no pore shape or size, and are left out.", ModelWarning)
    if "status" in frame and (biased := int((frame["status"] == BIASED).sum())):
        checks.warn(f"{path}: {biased} of {len(frame)} rows are marked {BIASED!r}.", ModelWarning)
    return population


def _population(frame: DataFrame) -> PorePopulation:
    def column(*names: str) -> Array | None:
        return optional_numbers(frame, names)

    a_over_b, b_over_c = column("a_over_b"), column("b_over_c")
    if a_over_b is not None and b_over_c is not None:
        if np.isnan(a_over_b + b_over_c).all():
            causes = frame["status"].dropna().unique() if "status" in frame else []
            raise InputError(f"no row has a pore shape ({'; '.join(map(str, causes)) or 'all are blank'}).")
        rule = "it is long over short, so 1 or more"
        a_over_b = checks.within("a_over_b", a_over_b, 1, np.inf, rule)
        b_over_c = checks.within("b_over_c", b_over_c, 1, np.inf, rule)
        axes = np.stack([a_over_b, np.ones(len(frame)), 1 / b_over_c], axis=-1)
        return PorePopulation(axes, None, measured_directions(frame), orientation="measured")

    content, size = column("volume", "area", "fraction", "concentration", "weight"), column("size")
    semi_axes = [values for name in "abc" if (values := column(name)) is not None]
    if len(semi_axes) == 3:
        axes = np.stack(semi_axes, axis=-1)
        return PorePopulation(axes, axes.prod(axis=1) if content is None else content, _directions(frame))
    if (ratio := column("aspect_ratio_3d", "aspect_ratio")) is not None:
        area = size**2 if content is None and size is not None else content
        return PorePopulation.from_section(ratio, area, optional_numbers(frame, ["angle"], "angle"))
    if find_column(frame, "Pj"):
        raise InputError("it holds magnetic fabric but no pore shapes. Run mudrock ams with --ferrofluid.")
    raise InputError("it is no table of pores: it needs aspect_ratio; or a, b and c; or a_over_b and b_over_c.")


def _directions(frame: DataFrame) -> Array | None:
    angles = [optional_numbers(frame, [f"{axis}_{name}"], "angle") for axis in "ac" for name in ("azimuth", "plunge")]
    found = [values for values in angles if values is not None]
    return directions_from(unit_vectors(*found[:2]), unit_vectors(*found[2:])) if len(found) == 4 else None
