"""Commands that reduce bench readings."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from mudrock.cli.lab.tool import WATER, Fluid, Isotropic, Outcome, plots, tool
from mudrock.cli.options.materials import material
from mudrock.errors import InputError, suggestion

if TYPE_CHECKING:
    from mudrock.io.lab.sheet import LabSheet

RelativeError = Annotated[float, typer.Option(metavar="FRACTION", help="The reading's relative standard error.")]


@tool
def pycnometer(readings: "LabSheet") -> Outcome:
    """Grain density from pycnometer masses.

    Reads dry_mass, with_fluid, with_sample and fluid_density (water if absent). With the density of a dry plug, it
    gives porosity too.
    """
    from mudrock import lab

    masses = (readings[name] for name in ("dry_mass", "with_fluid", "with_sample"))
    grain = lab.grain_density(*masses, *([readings["fluid_density"]] if readings.has("fluid_density") else []))
    columns = {"grain_density (g/cm3)": grain}
    if readings.has("density"):
        columns["porosity"] = lab.porosity_from_density(readings["density"], grain)
    return Outcome(columns, lambda: plots("lab").grain_densities(readings.samples, grain), "readings")


@tool
def reduce(
    readings: "LabSheet",
    isotropic: Isotropic = False,
    vp_relative_error: RelativeError = 0.01,
    vs_relative_error: RelativeError = 0.01,
    density_relative_error: RelativeError = 0.01,
    mineral: Annotated[
        str | None, typer.Option(metavar="MATERIAL", help="Flag saturated readings below this mineral's Reuss bound.")
    ] = None,
    fluid: Fluid = WATER,
) -> Outcome:
    """Porosity, velocities and moduli along a compaction test.

    Reads pressure; porosity, or what gives it (length, settlement or expelled with initial_porosity, among others);
    vp and vs, or p_time and s_time with their delays; and density, or grain_density and fluid_density.
    """
    from mudrock import lab

    pressure, porosity, branches = readings["pressure"], readings.porosity(isotropic=isotropic), readings.branches()
    measured = readings.material(porosity)
    errors = lab.moduli_errors(
        measured,
        vp_relative_error=vp_relative_error,
        vs_relative_error=vs_relative_error,
        density_relative_error=density_relative_error,
    )
    bound = {"mineral": material("--mineral", mineral), "fluid": material("--fluid", fluid)} if mineral else {}
    columns: dict[str, Any] = {"pressure (MPa)": pressure, "branch": branches, "porosity": porosity}
    # A row whose S wave was lost still has its P velocity.
    vp, vs = (measured.vp, measured.vs) if readings.gives_moduli() else map(readings.velocity, "ps")
    columns |= {"density (g/cm3)": measured.density, "vp (km/s)": vp, "vs (km/s)": vs}
    for name, unit in (("bulk", " (GPa)"), ("shear", " (GPa)"), ("poisson", "")):
        columns |= {name + unit: getattr(measured, name), f"{name}_error{unit}": getattr(errors, name)}
    columns["suspect"] = lab.suspects(measured, porosity, **bound)
    test = readings.samples, branches, pressure, porosity, measured, errors
    return Outcome(columns, lambda: plots("lab").compaction_test(*test), "readings")


@tool
def waveforms(
    readings: "LabSheet",
    reference: Annotated[
        str | None, typer.Option(metavar="COLUMN", help="The trace of a standard that does not attenuate. Gives Q.")
    ] = None,
    length: Annotated[float | None, typer.Option(metavar="MM", help="The sample's length. Gives velocity.")] = None,
    delay: Annotated[float | None, typer.Option(metavar="US", help="The system's head-to-head time.")] = None,
    after: Annotated[float | None, typer.Option(metavar="US", help="Ignore the record before this time.")] = None,
    band: Annotated[tuple[float, float] | None, typer.Option(metavar="LOW HIGH", help="Of the fit, in MHz.")] = None,
    window: Annotated[float | None, typer.Option(metavar="US", help="The length cut around each pulse.")] = None,
) -> Outcome:
    """First arrivals, velocities and Q from recorded waveforms.

    Reads time, counted from the trigger; every other column is a trace.
    """
    import numpy as np

    from mudrock import lab
    from mudrock.io.columns.finding import find_column
    from mudrock.io.columns.reading import read_quantity

    time, frame = readings["time"], readings.frame
    traces = {name: read_quantity(frame, name, "number")[0] for name in frame if name != readings.column("time")}
    if not traces:
        raise InputError(f"{readings.source} has no column of amplitudes beside its times.")
    if delay is None and (length is not None or reference is not None):
        readings.notes.add("There is no --delay, so all of each arrival time was taken to be spent in the sample.")
    delay = delay or 0.0
    arrivals = lab.first_arrival(time, list(traces.values()), after=after)
    if (length is not None or reference is not None) and (arrivals <= delay).any():
        raise InputError(
            f"{readings.source}: the first arrival of {list(traces)[np.nanargmin(arrivals)]}, at "
            f"{np.nanmin(arrivals):.3g} µs, is within the delay. If it is the pulser's crosstalk, skip it with --after."
        )
    columns: dict[str, Any] = {"trace": list(traces), "arrival (us)": arrivals}
    if length is not None:
        columns["velocity (km/s)"] = lab.velocity(length, arrivals, delay)
    ratios = {}
    if reference is not None:
        if (standard := find_column(frame, reference)) not in traces:
            raise InputError(f"{readings.source} has no trace {reference!r}. {suggestion(reference, traces)}")
        for (name, trace), arrival in zip(traces.items(), arrivals, strict=True):
            if name != standard and np.isfinite(arrival):
                options: dict[str, Any] = {"band": band, "window": window, "after": after}
                try:
                    ratios[name] = lab.quality_factor(time, trace, traces[standard], arrival - delay, **options)
                except InputError as error:
                    raise InputError(f"{readings.source}, trace {name}: {error}") from None
        for field in ("q", "q_error"):
            columns[field] = [getattr(ratios.get(name), field, np.nan) for name in traces]
    return Outcome(columns, lambda: plots("lab").waveforms(time, traces, arrivals, ratios))
