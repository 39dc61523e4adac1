"""Commands for critical porosity and pore shapes."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from mudrock.cli.lab.tool import WATER, Fluid, Outcome, number, plots, tool
from mudrock.cli.options.materials import material
from mudrock.errors import InputError

if TYPE_CHECKING:
    from mudrock.checks import Array
    from mudrock.elastic import Material
    from mudrock.io.lab.sheet import LabSheet

Sample = Annotated[str | None, typer.Option(metavar="NAME", help="The sample, if the table holds several.")]
Span = Annotated[tuple[float, float], typer.Option(metavar="LOW HIGH", help="The mineral moduli tried, in GPa.")]
_STEPS = 30


@tool
def liquid_limit(readings: "LabSheet") -> Outcome:
    """Critical porosity from the liquid limit, of clays and of their mixture.

    Reads one row a clay: liquid_limit (a ratio, or with the unit %), grain_density and fluid_density. With
    mass_fraction, it gives the volume fractions and the mixture's critical porosity too.
    """
    from mudrock import clay

    limit, grain, fluid = readings.liquid_limit(), readings["grain_density"], readings["fluid_density"]
    critical = clay.critical_porosity(limit, grain, fluid)
    columns, remarks = {"critical_porosity": critical}, []
    if readings.has("mass_fraction"):
        if (fluid != fluid[0]).any():
            raise InputError(f"{readings.source}: the clays of a mixture must have the same fluid_density.")
        columns["volume_fraction"] = clay.volume_fractions(list(readings["mass_fraction"]), list(grain))
        whole = clay.mixture_critical_porosity(list(readings["mass_fraction"]), list(limit), list(grain), fluid[0])
        remarks.append(f"The mixture's critical porosity is {whole:.3f}.")
    return Outcome(columns, lambda: plots("clay").liquid_limits(readings.samples, limit, critical), "readings", remarks)


def _first_loading(readings: "LabSheet", sample: str | None) -> "tuple[Array, Material]":
    if sample is None and len(readings.names()) > 1:
        raise InputError(
            f"{readings.source} holds several samples. Choose with --sample: {', '.join(readings.names())}."
        )
    rows = readings.rows(sample or readings.names()[0]) & (readings.branches() == "loading")
    porosity = readings.porosity()
    return porosity[rows], readings.material(porosity)[rows]


@tool
def stiffening(
    readings: "LabSheet",
    sample: Sample = None,
    bulk: Span = (6, 64),
    shear: Span = (1, 30),
    spanned: Annotated[
        float, typer.Option(metavar="FRACTION", help="The share of readings that the distributions must span.")
    ] = 0.75,
    fluid: Fluid = WATER,
) -> Outcome:
    """The range of mineral moduli for which compaction stiffens the pore space.

    Reads a saturated test as `reduce` does, and lists the admissible minerals on a grid, refined once around them.
    """
    import numpy as np

    import mudrock as mr

    if not (0 < bulk[0] < bulk[1] < np.inf and 0 < shear[0] < shear[1] < np.inf):
        raise InputError("--bulk and --shear each take two positive moduli, the lower first.")
    (porosity, measured), liquid = _first_loading(readings, sample), material("--fluid", fluid)
    for _ in ("coarse", "fine"):
        axes = np.geomspace(*bulk, _STEPS), np.geomspace(*shear, _STEPS)
        minerals = mr.Material.isotropic(axes[0][:, None], axes[1], 2.6)
        found = mr.clay.stiffening(minerals, liquid, porosity, measured, spanned=spanned)
        if not found.admissible.any():
            break
        bulk, shear = (
            (axis[max(int(hits.min()) - 2, 0)], axis[min(int(hits.max()) + 2, _STEPS - 1)])
            for axis, hits in zip(axes, np.nonzero(found.admissible), strict=True)
        )
    kept, trend = minerals[found.admissible], found.trend[found.admissible]
    best = found.spanned.min(axis=-1).max()
    remarks = [
        "No mineral on the grid lets compaction stiffen the pore space."
        if best >= spanned
        else f"The distributions span at most {best:.0%} of the readings. Check the softest, or lower --spanned."
    ]
    if found.admissible.any():
        spans = (f"{values.min():.3g} to {values.max():.3g} GPa" for values in (kept.bulk, kept.shear))
        remarks = ["The pore space stiffens for a bulk modulus of {} and a shear modulus of {}.".format(*spans)]
        if found.admissible[[0, -1]].any() or found.admissible[:, [0, -1]].any():
            remarks.append("The range reaches the edge of the grid: widen --bulk or --shear.")
    columns = {
        "bulk (GPa)": kept.bulk,
        "shear (GPa)": kept.shear,
        "bulk_trend": trend[:, 0],
        "shear_trend": trend[:, 1],
    }
    return Outcome(
        columns, lambda: plots("clay").stiffening(minerals, found, liquid, porosity, measured), remarks=remarks
    )


@tool
def shapes(
    readings: "LabSheet",
    mineral: Annotated[str, typer.Option(metavar="MATERIAL", help="The clay mineral.")],
    sample: Sample = None,
    critical_porosity: Annotated[float | None, typer.Option(help="Fill the pores with the critical phase.")] = None,
    critical_bulk: Annotated[
        float | None, typer.Option(metavar="GPA", help="The critical phase's bulk modulus. By default, Reuss's.")
    ] = None,
    fluid: Fluid = WATER,
) -> Outcome:
    """The single pore shape that each measured modulus needs.

    Reads a saturated test as `reduce` does.
    """
    import mudrock as mr

    if critical_bulk is not None and critical_porosity is None:
        raise InputError("--critical-bulk needs --critical-porosity.")
    porosity, measured = _first_loading(readings, sample)
    found = mr.clay.single_pore_shapes(
        material("--mineral", mineral),
        material("--fluid", fluid),
        porosity,
        measured,
        critical_porosity=critical_porosity,
        # DEM takes its density from the mineral and the fluid.
        critical_phase=None if critical_bulk is None else mr.Material.isotropic(critical_bulk, 0, 1),
    )
    columns = {"porosity": porosity, "aspect_ratio_from_bulk": found.bulk, "aspect_ratio_from_shear": found.shear}
    return Outcome(columns, lambda: plots("clay").pore_shapes(porosity, {sample or "sample": found}), "grid")


@tool
def paths(
    stiff: Annotated[str, typer.Option(metavar="MATERIAL", help="The mineral.")],
    soft: Annotated[str, typer.Option(metavar="MATERIAL", help="The fluid, or a softer mineral.")] = WATER,
    aspect_ratios: Annotated[str, typer.Option(metavar="A,B,...", help="The inclusions' shapes.")] = "1,0.1,0.02,0.01",
    threshold: Annotated[
        float, typer.Option(metavar="FRACTION", help="The share of the shear modulus left at percolation.")
    ] = 0.01,
) -> Outcome:
    """Direct and reverse DEM paths, and the percolation porosity of each pore shape."""
    import numpy as np

    from mudrock import checks, clay

    ends = material("--stiff", stiff), material("--soft", soft)
    ratios = [float(checks.positive("An aspect ratio", number("--aspect-ratios", a))) for a in aspect_ratios.split(",")]
    ratio, share = (each.ravel() for each in np.meshgrid(ratios, np.arange(21) / 20, indexing="ij"))
    columns: dict[str, Any] = {"aspect_ratio": ratio, "soft_fraction": share}
    for path, rock in clay.dem_paths(*ends, share, ratio)._asdict().items():
        columns |= {f"{path}_bulk (GPa)": rock.bulk, f"{path}_shear (GPa)": rock.shear}
    remarks = []
    if ends[1].shear == 0:
        found = zip(ratios, clay.percolation_porosity(*ends, ratios, threshold=threshold), strict=True)
        remarks = [f"Aspect ratio {each:g} percolates at a porosity of {porosity:.3f}." for each, porosity in found]
    return Outcome(columns, lambda: plots("clay").dem_paths(*ends, ratios), remarks=remarks)
