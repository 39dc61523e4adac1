"""`mudrock run`: model every row of a table, or every cell of a cube."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from mudrock.cli.console import compile_notice, note, print_table, progress, say, say_written
from mudrock.cli.mistakes import mistake
from mudrock.cli.options import tables
from mudrock.cli.options.recipes import RecipeName, Settings, keywords
from mudrock.errors import InputError
from mudrock.notes import Notes
from mudrock.report.pages.page import check_page_name
from mudrock.volumes.formats import is_segy, is_volume, is_zarr

if TYPE_CHECKING:
    from mudrock.recipe.model import Model

Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run a cube on this dask.distributed cluster.")]
LineBytes = Annotated[
    str | None, typer.Option(metavar="189,193", help="The bytes of inline and crossline in SEG-Y's trace headers.")
]


@tables.with_reading(join=True, interval=True, well=True)
def command(
    recipe: RecipeName,
    inputs: Annotated[
        list[Path],
        typer.Argument(
            metavar="TABLE...", help="A table, a log or a cube; many wells; or the SEG-Y files of one cube."
        ),
    ],
    output: Annotated[
        Path, typer.Option("--output", "-o", help="The result, in the format of its suffix. For many wells, a folder.")
    ],
    report: Annotated[Path | None, typer.Option(help="An HTML report. For many wells, a folder.")] = None,
    values: Settings = None,
    scheduler: Scheduler = None,
    line_bytes: LineBytes = None,
    code_text: Annotated[
        bool, typer.Option("--code-text", help="In a LAS output, write text curves as codes with a legend.")
    ] = False,
    *,
    reading: tables.Reading,
) -> None:
    """Model every row of a table, or every cell of a cube, with a recipe."""
    from mudrock.recipe.language.source import read_source
    from mudrock.recipe.model import Model

    model, options = Model(read_source(recipe)), keywords(values, reading)
    protected = [*inputs, *reading.files, model.source.path, *model.files]
    run_one = partial(_run_table, model, reading, options, protected, code_text)
    segy = is_segy(inputs[0])
    if line_bytes is not None and not segy:
        raise InputError("--line-bytes is for SEG-Y files.")
    with compile_notice():
        if segy or (len(inputs) == 1 and is_volume(inputs[0])):
            join = None if segy else reading.join
            flags = {"report": report, "join": join, "tops": reading.tops, **reading.style, **reading.interval}
            flags |= {name.replace("_", "-"): getattr(reading, name) is not None for name in tables.WELL_FLAGS}
            for name, given in flags.items():
                if given:
                    raise InputError(f"--{name} is for a table or a log, not for a cube or a folder of Parquet files.")
            _run_volume(model, [*inputs, *(reading.join or ())], output, options, scheduler, two_bytes(line_bytes))
        elif scheduler is not None:
            raise InputError("--scheduler is for one cube or folder of Parquet files. Tables run on this machine.")
        elif len(inputs) == 1 and not output.is_dir():
            run_one(inputs[0], output, report, tables.print_notes)
        elif reading.join and len(inputs) > 1:
            raise InputError("--join adds the columns of one well, so it cannot be used with many.")
        elif (reading.survey or reading.checkshots) and len(inputs) > 1:
            raise InputError("A survey or checkshots belong to one well, so they cannot be used with many.")
        else:
            _run_wells(run_one, inputs, output, report)


def print_counts(counts: Mapping[str, int], what: str) -> None:
    """Say how many rows or cells have each status."""
    total = sum(counts.values())
    say(f"{counts['ok']:,} of {total:,} {what} are ok.")
    if total > counts["ok"]:
        print_table([what, "status"], [(f"{count:,}", cause) for cause, count in counts.items() if cause != "ok"])


def _run_table(
    model: Model,
    reading: tables.Reading,
    options: Mapping[str, Any],
    protected: Sequence[Path],
    code_text: bool,
    path: Path,
    output: Path,
    report: Path | None,
    tell: tables.Tell,
) -> None:
    from mudrock.io.output import refuse_overwrite
    from mudrock.io.tables.files import check_format
    from mudrock.recipe.running.results import MISFIT_HEADER
    from mudrock.workflow import run_table
    from mudrock.workflow.results import RunReport

    refuse_overwrite([output, report], protected)
    check_format(output)
    check_page_name(report)
    well = reading.well(path, tell)
    with Notes().collecting() as warned, progress(path.name) as update:
        run = run_table(model, well, **options, progress=update)
    notes, well = run.notes(), run.result(RunReport(run, tuple(warned)))
    tell(notes.routine)
    for text in (*warned, *notes.warnings):
        note(f"Warning: {text}")
    well.save(output, history=True, code_text=code_text)
    for text in run.alarms():
        say(f"Warning: {text}")
    print_counts(run.rows.counts(), "rows")
    for text in run.matches():
        say(text)
    if misfits := run.misfits():
        say("\nResiduals, model less measured:")
        print_table(MISFIT_HEADER, misfits)
        say()
    if report is not None:
        well.report(report)
    say_written(output, report)


def two_bytes(text: str | None) -> tuple[int, int] | None:
    """The value of --line-bytes."""
    if text is None:
        return None
    try:
        inline, crossline = map(int, text.split(","))
    except ValueError:
        raise InputError(
            f"--line-bytes takes the inline's byte and the crossline's, as in 9,21, not {text!r}."
        ) from None
    return inline, crossline


def _run_volume(
    model: Model,
    paths: Sequence[Path],
    output: Path,
    options: Mapping[str, Any],
    scheduler: str | None,
    line_bytes: tuple[int, int] | None,
) -> None:
    from mudrock.recipe.running.binding import Options
    from mudrock.volumes.files import run_files
    from mudrock.volumes.formats import segy_result

    with progress(paths[0].name) as update:
        try:
            counts, items = run_files(
                model,
                paths[0],
                output,
                Options(**options),
                joined=paths[1:],
                line_bytes=line_bytes,
                scheduler=scheduler,
                note=lambda text: note(f"Note: {text}"),
                progress=update,
            )
        except KeyboardInterrupt:
            note("Interrupted. The same command takes up the run from the chunks that are finished.")
            raise
    print_counts(counts, items)
    say(f"Wrote {(is_segy(paths[0]) and segy_result(output, '*')) or output}.")


def _run_wells(
    run_one: Callable[[Path, Path, Path | None, tables.Tell], None],
    wells: Sequence[Path],
    folder: Path,
    reports: Path | None,
) -> None:
    """Write each well under its own name into the folder. A bad file is reported, and stops no other.

    The notes come last, each once.
    """
    from mudrock.io.tables.files import check_format
    from mudrock.recipe.running.remarks import said_once

    for place in filter(None, (folder, reports)):
        if is_zarr(place):
            raise InputError(f"{place} is a Zarr store. The result for a table is a table, such as out.parquet.")
        if not place.is_dir() and (place.exists() or place.suffix[1:].isalpha()):
            raise InputError(f"{place} names a file, but with many wells each gets its own: name a folder.")
    names: dict[str, Path] = {}
    for well in dict.fromkeys(wells):
        try:
            check_format(well)
            name = well.name
        except InputError:
            name = f"{well.name}.csv"
        if (other := next((names[used] for used in names if used.casefold() == name.casefold()), None)) is not None:
            raise InputError(f"{other} and {well} would both be written to {folder / name}. Run them separately.")
        names[name] = well
    for place in filter(None, (folder, reports)):
        place.mkdir(exist_ok=True)
    failed = []
    notes: dict[str, list[str]] = {str(well): [] for well in wells}
    for name, well in names.items():
        say(f"\n== {well}")
        try:
            if is_volume(well):
                raise InputError(f"{well} is a cube or a folder, which takes a command of its own.")
            run_one(well, folder / name, reports / f"{name}.html" if reports else None, notes[str(well)].extend)
        except Exception as error:
            note(f"Error: {mistake(error) or f'{well} met a fault in mudrock: {error!r}'}")
            failed.append(str(well))
    tables.print_notes(said_once(notes))
    say(f"\n{len(names) - len(failed)} of {len(names)} files were modelled.")
    if failed:
        raise InputError(f"No result for {', '.join(failed)}.")
