"""Commands that find the moduli of the mineral itself."""

from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from mudrock.cli.console import note
from mudrock.cli.lab.tool import WATER, Fluid, Isotropic, Outcome, by_column, plots, tool
from mudrock.cli.options.materials import material
from mudrock.cli.options.tables import pairs
from mudrock.errors import InputError

if TYPE_CHECKING:
    from mudrock.checks import Array
    from mudrock.elastic import Material
    from mudrock.io.lab.sheet import LabSheet


@tool
def extrapolate(
    readings: "LabSheet",
    degree: Annotated[int, typer.Option(min=1, max=6, help="Of the polynomial in porosity.")] = 1,
    confidence: Annotated[float, typer.Option(metavar="FRACTION", help="Of the intervals.")] = 0.95,
    branch: Annotated[
        Literal["loading", "unloading", "reloading"], typer.Option(help="The readings used.")
    ] = "loading",
    isotropic: Isotropic = False,
) -> Outcome:
    """Mineral moduli by extrapolation to zero porosity.

    Reads a test as `reduce` does; pressure may be absent. Each sample is extrapolated through its velocities and
    through its moduli.
    """
    import numpy as np

    from mudrock import lab

    porosity = readings.porosity(isotropic=isotropic)
    measured, tests, rows, failures = readings.material(porosity), {}, [], []
    for name in readings.names():
        used = readings.rows(name) & (readings.branches() == branch)
        grid = np.linspace(0, np.nanmax(porosity[used], initial=0), 60)
        try:
            fits = lab.extrapolate_moduli(porosity[used], measured[used], degree=degree, confidence=confidence, to=grid)
        except InputError as error:
            failures.append(f"{readings.source}, {branch} of {name}: {error}")
            continue
        lab.suspects(measured[used])
        tests[name] = porosity[used], measured[used], grid, fits
        nearest = np.nanmin(porosity[used] + 0 * measured.bulk[used])
        for field, fit in fits._asdict().items():
            rows.append([name, *field.split("_from_"), *(values[0] for values in fit), nearest])
    if not tests:
        raise InputError(failures[0])
    for failure in failures:
        note(f"Left out: {failure}")
    headings = ["sample", "modulus", "through", "value (GPa)", "low (GPa)", "high (GPa)", "least_porosity"]
    remarks = [
        f"The two routes disagree beyond their intervals for {name}: trust neither more closely than their gap."
        for name, (*_, fits) in tests.items()
        if any(a.low[0] > b.high[0] or b.low[0] > a.high[0] for a, b in zip(fits[:2], fits[2:], strict=True))
    ]
    return Outcome(by_column(headings, rows), lambda: plots("lab").extrapolations(tests), remarks=remarks)


@tool
def gassmann(readings: "LabSheet", fluid: Fluid = WATER) -> Outcome:
    """Mineral bulk modulus from dry and saturated pairs.

    Reads porosity; vp, vs and density, and dry_vp, dry_vs and dry_density; or else bulk and dry_bulk.
    """
    import numpy as np

    import mudrock as mr

    porosity = readings.porosity()
    if readings.has("bulk", "dry_bulk"):
        dry, wet = (mr.Material.isotropic(readings[name], 0, 1) for name in ("dry_bulk", "bulk"))
    else:
        dry = mr.Material.from_velocities(readings["dry_vp"], readings["dry_vs"], readings["dry_density"])
        wet = readings.material(porosity)
    mineral = mr.lab.mineral_from_gassmann(dry, wet, material("--fluid", fluid), porosity)
    found = mineral[~np.isnan(mineral)]
    remark = f"{found.size} of {mineral.size} pairs give a physical mineral"
    return Outcome(
        {"porosity": porosity, "dry_bulk (GPa)": dry.bulk, "bulk (GPa)": wet.bulk, "mineral_bulk (GPa)": mineral},
        lambda: plots("lab").gassmann_minerals(porosity, dry, wet, mineral),
        "readings",
        [f"{remark}; the median is {np.median(found):.3g} GPa." if found.size else f"{remark}."],
    )


def _slurry_porosity(readings: "LabSheet", fluid: "Material") -> "Array":
    from mudrock.clay import volume_fractions

    if readings.has("porosity") or not readings.has("clay"):
        return readings.porosity()
    clay = readings["clay"]
    if readings.by_mass("clay"):
        return volume_fractions([1 - clay, clay], [fluid.density, readings["grain_density"]])[0]
    return 1 - clay


@tool
def suspension(readings: "LabSheet", fluid: Fluid = WATER) -> Outcome:
    """Bulk modulus, mineral modulus and critical porosity of a suspension.

    Reads porosity, or clay (its share of the volume, or of the mass if in wt%); vp, or length and p_time; and
    grain_density.
    """
    import numpy as np

    from mudrock import checks, lab

    liquid = material("--fluid", fluid)
    porosity = _slurry_porosity(readings, liquid)
    if len(readings.names()) > 1:
        readings.notes.add(f"All {len(readings.names())} samples were taken as concentrations of one clay.")
    found = lab.suspension(porosity, readings.velocity("p"), readings["grain_density"], liquid)
    packed = porosity < found.critical_porosity
    checks.no_result(packed, "below the critical porosity the Reuss average implies no mineral")
    implied = lab.mineral_from_reuss(np.where(packed, np.nan, found.bulk), liquid, porosity)
    remarks = [
        "No mineral gives these bulk moduli by the Reuss average."
        if np.isnan(found.mineral_bulk)
        else f"The Reuss average implies a mineral of {found.mineral_bulk:.3g} ± {found.mineral_bulk_error:.2g} GPa.",
        "The slope does not change clearly, so there is no critical porosity in this range."
        if np.isnan(found.critical_porosity)
        else f"The slope changes at a critical porosity of {found.critical_porosity:.3f}.",
    ]
    columns = {"porosity": porosity, "bulk (GPa)": found.bulk, "fitted (GPa)": found.fitted}
    columns["mineral_bulk (GPa)"] = implied
    return Outcome(columns, lambda: plots("lab").suspension(porosity, found), "readings", remarks)


@tool
def rank(
    readings: "LabSheet",
    test: Annotated[Literal["sandstones", "suspension"], typer.Option(help="What the table holds.")] = "sandstones",
    candidate: Annotated[
        list[str] | None,
        typer.Option(metavar="LABEL=MATERIAL", help="A clay to rank. Repeatable. By default, Vanorio's three."),
    ] = None,
    critical_porosity: Annotated[
        float | None, typer.Option(help="By default 0.4 for sandstones and 0.6 for a suspension.")
    ] = None,
    contacts: Annotated[float, typer.Option(help="A sand grain's contacts.")] = 9,
    frame: Annotated[Literal["stiff", "soft"], typer.Option(help="The sand model.")] = "stiff",
    fluid: Fluid = "2.2,0,1",
) -> Outcome:
    """Rank candidate clay moduli against measurements.

    Sandstones: reads porosity, clay (its share of the solid), pressure and vp. A suspension or saturated clay: reads
    porosity, and vp with density or grain_density, and vs if there is one; or else bulk.
    """
    import mudrock as mr
    from mudrock.lab.ranking import CANDIDATES

    named = {label: material("--candidate", text) for label, text in pairs("--candidate", candidate).items()}
    clays, liquid = named or CANDIDATES, material("--fluid", fluid)
    if test == "sandstones":
        measured, quantity, unit = readings.velocity("p"), "Vp", "km/s"
        options: dict[str, Any] = {"fluid": liquid, "contacts": contacts, "frame": frame}
        if critical_porosity is not None:
            options["critical_porosity"] = critical_porosity
        ranked = mr.lab.rank_on_sandstones(
            clays, readings.porosity(), readings.volume_share("clay"), measured, readings["pressure"], **options
        )
    else:
        porosity, quantity, unit = _slurry_porosity(readings, liquid), "bulk modulus", "GPa"
        if readings.has("bulk") and not readings.has("vp"):
            measured = readings["bulk"]
        else:
            given = readings.has("density")
            density = (
                readings["density"]
                if given
                else mr.lab.bulk_density(porosity, readings["grain_density"], liquid.density)
            )
            vs = readings["vs"] if readings.has("vs") else 0
            measured = mr.Material.from_velocities(readings.velocity("p"), vs, density).bulk
        critical = 0.6 if critical_porosity is None else critical_porosity
        ranked = mr.lab.rank_on_suspension(clays, porosity, measured, critical, fluid=liquid)
    columns = by_column(["candidate", f"rms ({unit})", f"bias ({unit})"], [each[:3] for each in ranked])
    return Outcome(columns, lambda: plots("lab").ranking(measured, ranked, f"{quantity} ({unit})"))
