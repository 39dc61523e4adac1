"""From a file of magnetic fabric to the table of `mudrock ams`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from mudrock import checks
from mudrock.io.ams.files import read_specimens
from mudrock.io.ams.specimens import Frame
from mudrock.io.pores.magnetic import ams_table, fabric_columns, read_weighings
from mudrock.io.text import PathLike

if TYPE_CHECKING:
    from pandas import DataFrame


def read_ams(
    path: PathLike,
    *,
    ferrofluid: float | None = None,
    ferrofluid_density: float | None = None,
    specimens: DataFrame | None = None,
    frame: Frame = "specimen",
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    **options: Any,
) -> DataFrame:
    """The table of `mudrock ams`, from an AGICO printout, a MagIC, .s or .k15 file, or a table.

    A bad specimen gets NaN and its cause in `status`, and stops nothing. `attrs["notes"]` lists what was assumed.

    Parameters
    ----------
    ferrofluid
        The fluid's intrinsic susceptibility in SI, 3.707 for EMG 905. It gives the pore shapes.
    ferrofluid_density
        In g/cm³. It gives the saturation, from masses.
    specimens, columns, units
        A table of porosities, masses and volumes by specimen; and their columns and units, by name.
    frame
        For the directions: the `"specimen"`'s own, `"geographic"`, or `"bedding"`, in which the beds are level.
    options
        As for `read_table`.

    Notes
    -----
    A table may have `specimen`; `mean_susceptibility` (or `Km`, `k`); and the directions of k1 and k3, as
    `k1_declination`, `k1dec` or `D1`, and so on. `kmax`, `kint` and `kmin` stand for `k1` to `k3`, and `P'` for `Pj`.
    Under the heading `Pj (%)`, 5 means 1.05. Other columns are carried through, and one that is named like a result but
    differs from it gets the suffix `_input`. A susceptibility's unit goes in its heading, as in `Km (1e-6 SI)`. With
    none, values are SI unless some exceed 10, and then they are 1e-6 SI.

    The saturation needs `porosity`; `ferrofluid_mass`, or `dry_mass` and `wet_mass`; and `volume`, or `dry_mass` and
    `grain_density`. They are columns of the file or of `specimens`.

    Of a printout, the normed tensor and the mean susceptibility are read. Of an IODP table, the normalised tensor or
    the principal values are read, with `Bulk susceptibility` and `Text ID`. In .s and .k15 files, a comment starts with
    `#`.

    The specimen's frame is a printout's `Specimen` and MagIC's tilt correction -1. The geographic frame (north, east,
    down) is `Geograph` and 0, and the bedding frame is `Paleo 1` and 100. Tensors in .s and .k15 files are turned by
    the azimuth and plunge of x1, and for the bedding frame also about the strike, with beds dipping to its right.
    """
    with checks.collect_faults() as faults:
        found = read_specimens(path, frame=frame, **options)
        weighings = read_weighings(found, specimens, columns or {}, units or {})
        results = fabric_columns(found, weighings, ferrofluid, ferrofluid_density)
    table = ams_table(found, results, faults)
    table.attrs |= {"source": str(path), "notes": found.notes}
    return table
