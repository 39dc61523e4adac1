"""Run a recipe on a Zarr store, a NetCDF file, SEG-Y files or a folder of Parquet files, resumably."""

from __future__ import annotations

import errno
import itertools
import os
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, Protocol

from mudrock.errors import InputError
from mudrock.recipe.running.rows import OK
from mudrock.recipe.running.samples import Options
from mudrock.version import __version__
from mudrock.volumes import scheduling
from mudrock.volumes.formats import is_segy, is_zarr, segy_result, segy_variables
from mudrock.volumes.plan import Plan, Work
from mudrock.volumes.staging import Stage, digest


class Job(Protocol):
    """Work in pieces that may be done in any order, anywhere, and more than once."""

    plan: Plan
    items: str

    def pieces(self) -> Sequence[Any]:
        """What each task is given."""

    def prepare(self, draft: Path, note: Callable[[str], None]) -> None:
        """Start the draft."""

    def do(self, piece: Any, draft: Path, /) -> dict[str, int]:
        """Write one piece into the draft, and count its cells by status."""

    def finish(self, draft: Path) -> Path:
        """Complete the draft, and return what is to be given the output's name."""


def _check_paths(model: Work, paths: Sequence[Path], output: Path) -> None:
    for path in paths:
        if not path.exists():
            raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), str(path))
    source, target = paths[0].resolve(), output.resolve()
    held = [model.source.path, *(file.resolve() for file in (*paths, *model.files))]
    if target.is_relative_to(source) or any(p.is_relative_to(t) for p in held for t in (target, Stage(output).folder)):
        raise InputError(f"{output} is, holds or lies in an input, which is never overwritten. Choose another name.")
    if not target.parent.is_dir():
        raise InputError(f"{output} cannot be written: there is no folder {output.parent}.")


def _job(model: Work, path: Path, output: Path, options: Options) -> Job:
    if path.is_dir() and not is_zarr(path) and path.suffix.lower() != ".zarr":
        from mudrock.volumes.partitions import PartitionJob

        return PartitionJob(model, path, output, options)
    from mudrock.volumes.cubes import CubeJob

    return CubeJob(model, path, output, options)


def _segy_job(
    model: Work,
    path: Path,
    output: Path,
    options: Options,
    files: Mapping[str, Path],
    line_bytes: tuple[int, int] | None,
) -> Job:
    from mudrock.volumes.cubes import CubeJob
    from mudrock.volumes.segy import Survey

    # No recipe reads a time in ms, so a z that is given to an input is a depth.
    survey = Survey(files, line_bytes, in_depth="z" in options.columns.values())
    job = CubeJob(model, path, output, options, survey)
    for text in survey.notes:
        job.plan = job.plan.noting(text)
    for name, file in files.items():
        if name not in job.plan.variables:
            job.plan = job.plan.noting(f"{file} is copied, but not used. If it is an input, add --column NAME={file}")
    return job


def written_files(path: Path, output: Path, names: Sequence[str]) -> list[Path]:
    """What `run_files` wrote for a cube at `path` with these outputs."""
    return list(filter(None, (segy_result(output, name) for name in names if is_segy(path)))) or [output]


def _do(job: Job, stage: Stage, version: str, number: int, piece: Any) -> None:
    if version != __version__:
        raise InputError(f"A worker has mudrock {__version__}, and this machine {version}. Install the same on all.")
    if not stage.draft.exists():
        raise InputError(f"A worker cannot see {stage.draft}. Input and output must be on a disk that all share.")
    stage.record(number, job.do(piece, stage.draft))


def run_files(
    model: Work,
    path: Path,
    output: Path,
    options: Options,
    *,
    joined: Sequence[Path] = (),
    line_bytes: tuple[int, int] | None = None,
    scheduler: str | None = None,
    note: Callable[[str], None] = lambda text: None,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> tuple[dict[str, int], str]:
    """Model everything, taking up an interrupted run of the same job. Returns the count of each status, and of what.

    A SEG-Y file may have others `joined` to it, or named as columns; `line_bytes` hold their inline and crossline.
    """
    files: dict[str, Path] = {}
    if is_segy(path):
        files, columns = segy_variables([path, *joined], {name: text or "" for name, text in options.columns.items()})
        options = options._replace(columns=columns)
    paths = [path, *files.values()]
    # SEG-Y results are many files. The status is written last, and stands for them all.
    last = segy_result(output, "status") if files else None
    if last is not None and last.parent == output and output.parent.is_dir() and not output.exists():
        output.mkdir()
    _check_paths(model, paths, last or output)
    job = _segy_job(model, path, output, options, files, line_bytes) if files else _job(model, path, output, options)
    for name in job.plan.outputs if last else ():
        _check_paths(model, paths, segy_result(output, name) or output)
    stage = Stage(last or output)
    for text in job.plan.notes:
        note(text)
    pieces = job.pieces()
    settings = __version__, model.source.text, [sorted(option.items()) for option in options], pieces, line_bytes
    fingerprint = digest(settings, [*paths, *model.files])
    with scheduling.runner(scheduler, note) as run, stage.held():
        stage.open(fingerprint, lambda draft: job.prepare(draft, note), note)
        if finished := stage.finished():
            note(f"Resuming: {len(finished)} of {len(pieces)} chunks were already done.")
        tasks = {
            f"chunk-{number}": partial(_do, job, stage, __version__, number, piece)
            for number, piece in enumerate(pieces)
            if number not in finished
        }
        done = itertools.count(len(finished) + 1)
        run(tasks, lambda: progress(next(done), len(pieces)))
        if missing := len(pieces) - len(finished := stage.finished()):
            raise InputError(f"{missing} chunks did not reach {stage.folder}. Run the command again.")
        result = job.finish(stage.draft)
        if digest(settings, [*paths, *model.files]) != fingerprint:
            raise InputError(f"{path} changed while it was being read. Run the command again.")
        stage.publish(result)
    counts = Counter({OK: 0})
    for number in sorted(finished):
        counts.update(finished[number])
    return dict(counts), job.items
