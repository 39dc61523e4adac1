"""The report of a run."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from mudrock.checks import Array
from mudrock.io.wells.tops import zones_of
from mudrock.recipe.running.constituents import rock_bounds
from mudrock.recipe.running.results import MISFIT_HEADER, Run
from mudrock.report.figures import run as run_figures
from mudrock.report.pages.material import add_material
from mudrock.report.pages.page import Page
from mudrock.report.pages.run_verdict import run_verdict


def run_page(run: Run, warnings: Sequence[str] = ()) -> Page:
    """How far to trust the run, its logs, how well it matches, what was left out, and the recipe that did it."""
    source = Path(str(run.table.attrs.get("source", "a table"))).name
    page = Page(f"{Path(run.model.source.name).name} on {source}")
    page.verdict(*run_verdict(run, _values(run, slice(None))))
    page.warnings([*run.alarms(), *run.model.warnings, *warnings])
    for notes in run.well.notes, run.notes():
        page.notes(notes)
    modelled, depth = np.isfinite(run.rows.columns["vp_model"]), run.samples.depth
    if depth is not None and np.isfinite(depth[modelled]).sum() > 1:
        page.heading("Logs")
        add_logs(page, run, "Model and measurement over the depths that have a result.")
    page.heading("Rows")
    total = max(run.samples.size, 1)
    page.table(["status", "rows", "share"], [(c, n, f"{n / total:.1%}") for c, n in run.rows.counts().items()])
    _misfit(page, run)
    if modelled.any():
        _bounds(page, run)
        _anisotropy(page, run)
    _outputs(page, run)
    _provenance(page, run)
    return page


def _misfit(page: Page, run: Run) -> None:
    if not (shared := run.shared()):
        return
    page.heading("Misfit")
    for text in run.matches():
        page.text(text)
    if misfits := run.misfits():
        page.text("A residual is the model less the measurement. The mean error is that of |residual| / measurement.")
        page.table(MISFIT_HEADER, misfits)
    page.charts(run_figures.cross_plots(run, shared), "The model against each measurement. Flagged rows are grey.")


def _values(run: Run, rows: slice) -> dict[str, Array]:
    """The inputs and parameters of these rows, with those that the run solved for."""
    parameters = run.model.schema.parameters
    solved = {
        name: run.rows.columns[name]
        for name in parameters
        if name in run.rows.columns and name not in run.model.schema.outputs
    }
    return {name: array[rows] if array.ndim else array for name, array in {**run.samples.values, **solved}.items()}


def _outputs(page: Page, run: Run) -> None:
    lines = []
    for name, values in run.rows.columns.items():
        finite = values[np.isfinite(values)]
        spread = np.percentile(finite, [0, 50, 100]).tolist() if finite.size else [np.nan] * 3
        lines.append((name, run.rows.units.get(name, ""), finite.size, *spread))
    page.heading("Outputs")
    page.table(["column", "unit", "rows", "least", "median", "greatest"], lines)


def add_logs(page: Page, run: Run, caption: str) -> None:
    """Add a run's tracks, with the well's zones."""
    zones = zones_of(run.table, run.samples.columns["depth"])
    caption += " Each scale suits the sound rows, so a flagged one may run off it."
    for number, names in enumerate(run_figures.track_sets(run)):
        page.logs(
            run_figures.run_logs(run, names, with_rock=not number), "Further outputs." if number else caption, zones
        )


def _bounds(page: Page, run: Run) -> None:
    if not run.model.couples_rows and (bounds := rock_bounds(run.model, _values(run, run_figures.drawn_rows(run)))):
        page.heading("Bounds")
        page.charts(
            run_figures.between_bounds(run, bounds),
            f"The {bounds.name} bounds of each row's constituents. No arrangement of them reaches a measurement "
            "outside: there, the composition or the constituents' properties are wrong.",
        )


def _anisotropy(page: Page, run: Run) -> None:
    """The row of median anisotropy stands for them all."""
    if run.rows.symmetry == "isotropic":
        return
    columns = run.rows.columns
    strength = np.abs(columns["epsilon_model"]) + np.abs(columns["gamma_model"]) + 0 * columns["c13_model"]
    if not (modelled := np.flatnonzero(np.isfinite(strength + columns["vp_model"]))).size:
        return
    row = int(modelled[np.argsort(strength[modelled])[len(modelled) // 2]])
    rock = run.model.material(_values(run, slice(None) if run.model.couples_rows else slice(row, row + 1)))
    rock = rock[row if run.model.couples_rows else 0] if rock.shape else rock
    if np.isfinite(rock.stiffness).all():
        page.heading("Anisotropy")
        page.text(f"Row {row + 1}, whose |ε| + |γ| is the median of the {len(modelled):,} rows modelled.")
        add_material(page, rock, poles=rock.symmetry == "general")


def _provenance(page: Page, run: Run) -> None:
    page.heading("Recipe")
    if run.model.schema.description:
        page.text(run.model.schema.description)
    given = [(name, f"column {column}") for name, column in run.samples.columns.items()]
    given += [(name, f"set to {float(value):g}") for name, value in run.samples.values.items() if not value.ndim]
    if given:
        page.table(["name", "taken from"], given)
    page.code(run.model.source.text)
