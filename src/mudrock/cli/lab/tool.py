"""What the laboratory commands share: reading a sheet, bad rows, and writing a table and a plot."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

import typer

from mudrock.cli.console import compile_notice, note, print_table, say
from mudrock.cli.options import tables
from mudrock.cli.options.materials import ISOTROPIC_FORMS
from mudrock.errors import InputError
from mudrock.notes import Notes

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from mudrock.checks import Fault
    from mudrock.io.lab.sheet import LabSheet

WATER = "2.25,0,1"
Fluid = Annotated[str, typer.Option(metavar="MATERIAL", help="The pore fluid: water, brine, or BULK,0,DENSITY.")]
Isotropic = Annotated[
    bool, typer.Option("--isotropic", help="Length changes are under hydrostatic load, not in an oedometer.")
]


class Outcome(NamedTuple):
    """What a tool gives: columns by their headings, its plot, and remarks for the terminal.

    `rows` says what the table's rows are: `"readings"` are the sheet's own, whose columns are kept; `"grid"` are new
    ones that can fail one by one; a `"summary"` has no status. `unprinted` are headings that only a file has room for.
    """

    columns: Mapping[str, Any]
    figure: Callable[[], "Figure"]
    rows: str = "summary"
    remarks: Sequence[str] = ()
    unprinted: Sequence[str] = ()


def plots(subject: str) -> Any:
    """The module of `"lab"` or `"clay"` figures. Matplotlib is imported only if a plot is asked for."""
    return import_module(f"mudrock.report.figures.{subject}")


def by_column(headings: Sequence[str], rows: Sequence[Sequence[object]]) -> dict[str, Any]:
    """Rows as the columns of an `Outcome`."""
    return dict(zip(headings, zip(*rows, strict=True), strict=True))


def number(option: str, text: str) -> float:
    """An option's value, which must be a finite number."""
    try:
        if abs(value := float(text)) < float("inf"):
            return value
    except ValueError:
        pass
    raise InputError(f"{option} needs a number, not {text!r}.")


def _option(name: str, annotation: Any) -> inspect.Parameter:
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)


_TABLE = inspect.Parameter(
    "table",
    inspect.Parameter.KEYWORD_ONLY,
    annotation=Annotated[Path, typer.Argument(help="The readings: CSV, .xlsx or Parquet.", show_default=False)],
)
_WRITING = {
    "output": Annotated[Path | None, typer.Option("--output", "-o", help="Write the table here, instead of printing.")],
    "plot": Annotated[Path | None, typer.Option("--plot", help="Draw the result: a .png, .svg or .pdf file.")],
}
_READING = {
    "values": Annotated[
        list[str] | None,
        typer.Option("--set", metavar="NAME=VALUE", help="One value for a reading, in mudrock's units. Repeatable."),
    ],
    "column": tables.Column,
    "unit": tables.Unit,
    "sheet": Annotated[
        list[str] | None,
        typer.Option("--sheet", metavar="NAME", help="The sheet of a workbook. Repeat it if each sample has its own."),
    ],
    "null": tables.Null,
    "decimal": tables.Decimal,
    "encoding": tables.Encoding,
}


def _open(table: Path, notes: Notes, values: Any, sheet: Sequence[str] | None, **flags: Any) -> "LabSheet":
    from mudrock.io.lab.sheet import LabSheet, stacked

    reading = tables.Reading(**flags)
    frames = {name: tables.Reading(sheet=name, **flags).load(table) for name in sheet or ()}
    return LabSheet(
        stacked(frames) if frames else reading.load(table),
        columns=reading.columns,
        units=reading.units,
        values={name: number(f"--set {name}", text) for name, text in tables.pairs("--set", values).items()},
        notes=notes,
    )


def tool(function: Callable[..., Outcome]) -> Callable[..., None]:
    """Make a command of a function. An argument called `readings` becomes a TABLE and the options that read it."""
    own = dict(inspect.signature(function).parameters)
    reads = own.pop("readings", None) is not None
    shared = _WRITING | (_READING if reads else {})

    def run(output: Path | None, plot: Path | None, table: Path | None = None, **options: Any) -> None:
        from mudrock.checks import collect_faults
        from mudrock.io.output import refuse_overwrite
        from mudrock.io.tables.files import check_format

        refuse_overwrite([output, plot], [table])
        if output is not None:
            check_format(output)
        for name, value in options.items():
            if isinstance(value, float):
                number(f"--{name.replace('_', '-')}", str(value))
        notes = Notes()
        if table is not None:
            options["readings"] = _open(table, notes, **{name: options.pop(name) for name in _READING})
        with compile_notice(), collect_faults() as faults:
            try:
                outcome = function(**options)
            finally:
                # They explain an error too, such as that too few readings are left.
                tables.print_notes(notes)
                _count(faults)
            columns = _with_status(outcome, faults)
            if plot is not None:
                from mudrock.report.figures.style import save_figure

                save_figure(outcome.figure(), plot)
        if output is None:
            columns = {heading: values for heading, values in columns.items() if heading not in outcome.unprinted}
        _deliver(columns, options["readings"] if outcome.rows == "readings" else None, output)
        for remark in outcome.remarks:
            say(remark)

    parameters = [
        *([_TABLE] if reads else []),
        *(parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY) for parameter in own.values()),
        *(_option(name, annotation) for name, annotation in shared.items()),
    ]
    run.__name__, run.__doc__ = function.__name__, inspect.getdoc(function)
    if own.keys() & {"fluid", "stiff"}:
        run.__doc__ = f"{run.__doc__}\n\nA MATERIAL is {ISOTROPIC_FORMS} in GPa and g/cm3."
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


def _count(faults: Sequence["Fault"]) -> None:
    for cause, count, size in dict.fromkeys(
        (each.cause, int(each.samples.sum()), each.samples.size) for each in faults
    ):
        note(f"No result for {count} of {size}: {cause}.")


def _with_status(outcome: Outcome, faults: Sequence["Fault"]) -> dict[str, Any]:
    import numpy as np

    columns = {heading: np.atleast_1d(values) for heading, values in outcome.columns.items()}
    if outcome.rows == "summary":
        return columns
    numbers = np.array([values for values in columns.values() if values.dtype.kind == "f"])
    gaps = np.isnan(numbers).any(axis=0)
    status = np.where(gaps, "missing input", "ok").astype(object)
    for fault in reversed(faults):
        if fault.samples.shape == status.shape:
            status[fault.samples & gaps] = fault.cause
    if np.isnan(numbers[1:]).all() if outcome.rows == "grid" else gaps.all() and faults and not outcome.remarks:
        raise InputError(f"No row has a result. The first: {status[0]}.")
    return columns | {"status": status}


def _deliver(columns: Mapping[str, Any], readings: "LabSheet | None", output: Path | None) -> None:
    if output is None:
        named = {"sample": readings.samples} if readings is not None and len(readings.names()) > 1 else {}
        shown = named | dict(columns)
        print_table(list(shown), zip(*(values.tolist() for values in shown.values()), strict=True))
        return
    import pandas as pd

    from mudrock.io.columns.finding import find_column
    from mudrock.io.tables.files import write_table

    frame = pd.DataFrame() if readings is None else readings.frame.copy()
    for heading, values in columns.items():
        name, _, unit = heading.removesuffix(")").partition(" (")
        if readings is not None and readings.was_read(name):
            continue
        while find_column(frame, name) is not None:
            name += "_lab"
        frame[f"{name} ({unit})" if unit else name] = values
    write_table(frame, output)
    say(f"Wrote {len(frame)} rows to {output}.")
