"""One material in numbers, for the terminal and for a report."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from mudrock.elastic.material import Material
from mudrock.elastic.nearest import nearest_ti
from mudrock.report.figures.charts import COLORS, Chart, Series
from mudrock.report.pages.page import Page


class Table(NamedTuple):
    """A header and its rows."""

    header: Sequence[str]
    rows: Sequence[Sequence[Any]]


def material_tables(material: Material) -> list[Table]:
    """The main properties, the Voigt stiffness, and the velocities along the axes."""
    anisotropic = material.symmetry != "isotropic"
    average = " (Hill average)" if anisotropic else ""
    properties = [
        ("density", material.density, "g/cm³"),
        (f"bulk modulus{average}", material.bulk, "GPa"),
        (f"shear modulus{average}", material.shear, "GPa"),
        ("Poisson's ratio", material.poisson, ""),
    ]
    if anisotropic:
        about = "" if material.symmetry == "vti" else " (averaged over azimuth)"
        properties += [(f"Thomsen's {name}{about}", value, "") for name, value in material.thomsen._asdict().items()]
        properties.append(("P anisotropy (AVp)", 100 * material.p_anisotropy, "%"))
    if material.symmetry == "general":
        nearest = nearest_ti(material)
        axis = ", ".join(f"{round(float(part), 3) + 0:g}" for part in nearest.axis)
        properties.append((f"distance from the nearest TI medium, of axis ({axis})", 100 * nearest.distance, "%"))
    indices = ("11", "22", "33", "23", "13", "12")
    stiffness = [
        [name, *(f"{round(c, 2) + 0:.2f}" for c in row)] for name, row in zip(indices, material.stiffness, strict=True)
    ]
    directions = {"x1": (1, 0, 0), "x2": (0, 1, 0), "45° from x3 to x1": (1, 0, 1), "x3": (0, 0, 1)}
    directions = directions if anisotropic else {"any direction": (0, 0, 1)}
    speeds = material.phase_velocities(np.array(list(directions.values())))
    velocities = [[name, *(f"{speed:.3f}" for speed in row)] for name, row in zip(directions, speeds, strict=True)]
    return [
        Table(["property", "value", "unit"], [(name, float(value), unit) for name, value, unit in properties]),
        Table(["stiffness (GPa)", *indices], stiffness),
        Table(["velocity (km/s) along", "P", "fast S", "slow S"], velocities),
    ]


def _against_angle(material: Material) -> list[Chart]:
    angle = np.linspace(0, 90, 31)
    waves = {"P": material.vp_at, "SH": material.vsh_at, "SV": material.vsv_at}
    p, *s = (
        Series("line", name, color, velocity(angle), (angle,))
        for (name, velocity), color in zip(waves.items(), COLORS, strict=False)
    )
    return [Chart("angle from x3 (°)", "phase velocity (km/s)", series) for series in ([p], s)]


def add_material(page: Page, material: Material, *, poles: bool = True) -> None:
    """Put one sample's pictures and tables on a page. A VTI material loses nothing without its `poles`."""
    if poles:
        from mudrock.report.figures.poles import POLE_CAPTION, velocity_figure

        page.figure(velocity_figure(material), POLE_CAPTION)
    else:
        page.charts(_against_angle(material), "The P wave and the two S waves, from across bedding to along it.")
    for table in material_tables(material):
        page.table(*table)
