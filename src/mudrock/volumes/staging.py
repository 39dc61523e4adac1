"""Where an output grows until it is whole, and the record of finished chunks from which a run resumes.

    out.zarr.partial/
        mudrock.lock    held by the run under way; it also marks the folder as ours
        job.txt         a digest of everything that the result depends on, and the name of the attempt
        ATTEMPT/draft   the output so far
        ATTEMPT/done/N  the status counts of piece N, written after the piece itself

Nothing appears under the output's own name until every piece is done. Each fresh start has a folder of its own, since
a cluster's workers go on with the tasks they have begun, and must not write into the draft of a later job.
"""

import hashlib
import json
import shutil
import uuid
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from mudrock.errors import InputError
from mudrock.io.output import try_lock
from mudrock.volumes.formats import files_under


def digest(settings: object, paths: Iterable[Path]) -> str:
    """A digest of the settings, and of the name, size and time of change of each file in or under the paths."""
    summary = hashlib.sha256(repr(settings).encode(errors="replace"))
    for path in map(Path.resolve, paths):
        for file in files_under(path) if path.is_dir() else [path]:
            status = file.stat()
            summary.update(repr((str(file), status.st_size, status.st_mtime_ns)).encode())
    return summary.hexdigest()


class Stage:
    """The folder of an unfinished output."""

    def __init__(self, output: Path) -> None:
        self._output = output.resolve()
        self.folder = self._output.with_name(f"{self._output.name}.partial")
        self._lock, self._job = self.folder / "mudrock.lock", self.folder / "job.txt"
        self._use(uuid.uuid4().hex)

    def _use(self, attempt: str) -> None:
        self.draft, self._done = self.folder / attempt / "draft", self.folder / attempt / "done"

    @contextmanager
    def held(self) -> Iterator[None]:
        """Keep other runs out. At the end the folder is removed, unless it holds a job to resume."""
        if self.folder.exists() and not self._lock.exists() and (self.folder.is_file() or any(self.folder.iterdir())):
            raise InputError(f"{self.folder} is in the way, and mudrock did not make it. Move it or rename the output.")
        self.folder.mkdir(exist_ok=True)
        lock = self._lock.open("a")
        if try_lock(lock) is False:
            lock.close()
            raise InputError(f"Another run is writing {self._output}. Wait for it, or choose another name.")
        try:
            yield
        finally:
            with lock, suppress(OSError):
                if not self._job.exists():
                    self._clear()
                    lock.close()
                    self._lock.unlink()
                    self.folder.rmdir()

    def open(self, job: str, prepare: Callable[[Path], None], note: Callable[[str], None]) -> None:
        """Take up the earlier run if it was of the same job, or else start anew."""
        earlier, _, attempt = self._job.read_text().partition(" ") if self._job.is_file() else ("", "", "")
        if earlier == job and attempt.isalnum() and (self.folder / attempt / "draft").exists():
            self._use(attempt)
            return
        if earlier and earlier != job:
            note("The recipe, an option or the input has changed since the interrupted run, so it starts again.")
        self._clear()
        self._done.mkdir(parents=True)
        prepare(self.draft)
        self._job.write_text(f"{job} {self.draft.parent.name}")

    def _clear(self) -> None:
        """The job goes first: what an interruption leaves of the rest is then never resumed."""
        self._job.unlink(missing_ok=True)
        for entry in self.folder.iterdir():
            if entry.is_dir():
                shutil.rmtree(entry, ignore_errors=True)

    def record(self, number: int, counts: dict[str, int]) -> None:
        """Mark a piece as finished."""
        temporary = self._done / f".{uuid.uuid4().hex}"
        temporary.write_text(json.dumps(counts))
        temporary.replace(self._done / str(number))

    def finished(self) -> dict[int, dict[str, int]]:
        """The status counts of each finished piece."""
        marks = [mark for mark in self._done.glob("*") if mark.name.isdigit() and mark.stat().st_size]
        return {int(mark.name): json.loads(mark.read_text()) for mark in marks}

    def publish(self, result: Path) -> None:
        """Give the result the output's name. An earlier output stays whole until then."""
        earlier = self.draft.with_name("earlier")
        # A rename replaces a file, but not a folder.
        if self._output.is_dir() or (self._output.exists() and result.is_dir()):
            self._output.rename(earlier)
        try:
            result.replace(self._output)
        finally:
            if earlier.exists() and not self._output.exists():
                earlier.rename(self._output)
        self._job.unlink()
