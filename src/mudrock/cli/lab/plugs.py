"""Commands on plugs cut at 0°, 45° and 90° to the normal to bedding."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from mudrock.cli.lab.bench import RelativeError
from mudrock.cli.lab.tool import Outcome, by_column, plots, tool
from mudrock.errors import InputError

if TYPE_CHECKING:
    from mudrock.io.lab.plugs import PlugSheet
    from mudrock.io.lab.sheet import LabSheet
    from mudrock.lab.plugs import Plugs
    from mudrock.models.soft_pores.closure import StressLaw

_DIAGONAL = ("c11", "c33", "c44", "c66")
_PRINTED = (*_DIAGONAL, "c13", "epsilon", "gamma", "delta", "delta_error", "young0", "young90")


def _read(readings: "LabSheet", **errors: float) -> tuple["PlugSheet", "Plugs"]:
    from mudrock import lab
    from mudrock.io.lab.plugs import read_plugs

    sheet = read_plugs(readings)
    return sheet, lab.reduce_plugs(**sheet.readings, **errors)


def _laws(sheet: "PlugSheet", reduced: "Plugs") -> tuple[dict[str, "StressLaw"], list[str]]:
    """The law of each sample's first loading, and why the other samples have none."""
    import numpy as np

    from mudrock import lab

    laws, reasons = {}, []
    for name in dict.fromkeys(sheet.samples.tolist()):
        rows = np.flatnonzero(sheet.samples == name)
        rows = rows[lab.branches(sheet.pressure[rows]) == "loading"]
        try:
            laws[name] = lab.fit_stress_law(sheet.pressure[rows], np.array(reduced.values[:4])[:, rows])
        except InputError as error:
            reasons.append(f"{name}, on first loading: {error}")
    return laws, reasons


@tool
def plugs(
    readings: "LabSheet",
    vp_relative_error: RelativeError = 0.01,
    vs_relative_error: RelativeError = 0.01,
    density_relative_error: RelativeError = 0.01,
    angle_error: Annotated[float, typer.Option(metavar="DEGREES", help="The standard error of the 45° cut.")] = 2,
) -> Outcome:
    """Stiffnesses, Thomsen parameters and Young's moduli of oriented plugs, with errors.

    Reads density, pressure if there is one, and vp0, vp45, vp90, vs0 and vsh90; or angle, vp and vsh with a row for
    each plug. Angles are from the normal to bedding. The file of -o has every error, and Poisson's ratios.
    """
    import numpy as np

    from mudrock import checks

    sheet, reduced = _read(
        readings,
        vp_relative_error=vp_relative_error,
        vs_relative_error=vs_relative_error,
        density_relative_error=density_relative_error,
        angle_error=angle_error,
    )
    checks.no_result(reduced.unstable, "unstable: no solid has this c13, so check vp45")
    columns: dict[str, Any] = {"sample": sheet.samples} if sheet.gathered else {}
    if np.isfinite(sheet.pressure).any():
        columns["pressure (MPa)"] = sheet.pressure
    found = {"c13_limit (GPa)": reduced.c13_limit}
    for name, value, error in zip(reduced.values._fields, reduced.values, reduced.errors, strict=True):
        unit = " (GPa)" if name.startswith(("c", "young")) else ""
        columns |= {name + unit: value, f"{name}_error{unit}": error} | (found if name == "c13" else {})
    errors = {name: getattr(reduced.errors, name) for name in ("epsilon", "gamma", "delta")}
    usual = [f"{np.nanmedian(each):.3f} in {name}" for name, each in errors.items() if np.isfinite(each).any()]
    return Outcome(
        columns,
        lambda: plots("lab").plugs(sheet.samples, sheet.pressure, reduced, _laws(sheet, reduced)[0]),
        "grid" if sheet.gathered else "readings",
        [f"The median standard error is {', '.join(usual)}."] if usual else [],
        [heading for heading in columns if heading.split()[0] not in ("sample", "pressure", *_PRINTED)],
    )


@tool
def stress_law(readings: "LabSheet") -> Outcome:
    """How the stiffnesses of oriented plugs rise with pressure.

    Reads what plugs does, and fits 1/c = 1/closed + compliance exp(-P / closure_pressure) to c11, c33, c44 and c66
    on first loading, with one closure pressure for each sample.
    """
    sheet, reduced = _read(readings)
    laws, reasons = _laws(sheet, reduced)
    if not laws:
        raise InputError(f"{readings.source} has no sample with a stress law. {reasons[0]}")
    rows = []
    for sample, law in laws.items():
        each = zip(_DIAGONAL, law.closed, law.closed_error, law.compliance, law.compliance_error, law.rms, strict=True)
        rows += [(sample, *row, law.closure_pressure, law.closure_pressure_error) for row in each]
        if not law.resolved:
            reasons.append(f"{sample}: the readings do not fix the closure pressure. Use the law only within them.")
    headings = ["sample", "stiffness", "closed (GPa)", "closed_error (GPa)", "compliance (1/GPa)"]
    headings += ["compliance_error (1/GPa)", "relative_rms", "closure_pressure (MPa)", "closure_pressure_error (MPa)"]
    return Outcome(
        by_column(headings, rows),
        lambda: plots("lab").plugs(sheet.samples, sheet.pressure, reduced, laws),
        remarks=reasons,
    )
