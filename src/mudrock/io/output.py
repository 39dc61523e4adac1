"""Outputs are written whole or not at all, and never over an input."""

import os
import platform
import shutil
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO

from mudrock.errors import InputError
from mudrock.io.text import PathLike

_PREFIX, _LOCK, _DAY = ".mudrock-", ".mudrock.lock", 86_400


@contextmanager
def written_whole(path: PathLike) -> Iterator[Path]:
    """Yield a temporary path of the same name, and move the file made there to `path` if the block succeeds.

    After an error, a full disk or Ctrl-C, an earlier file at `path` is as it was. What a killed run left in
    the same folder is removed first.
    """
    _check_writable(path)
    if _is_stream(Path(path)):
        yield Path(path)
        return
    target = Path(path).resolve()
    _clear_drafts(target.parent)
    cleanup = ExitStack()
    try:
        # Beside the target, since a rename is atomic only within one file system.
        folder = Path(tempfile.mkdtemp(prefix=_PREFIX, dir=target.parent))
        cleanup.callback(shutil.rmtree, folder, ignore_errors=True)
        lock = cleanup.enter_context((folder / _LOCK).open("wb", buffering=0))
        if try_lock(lock):
            lock.write(_machine())
        draft = folder / Path(path).name
        yield draft
        with draft.open("rb+") as stream:
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        if error.errno is None or (error.filename and _PREFIX not in str(error.filename)):
            raise
        raise OSError(error.errno, os.strerror(error.errno), str(path)) from error
    finally:
        cleanup.close()


def try_lock(file: IO[bytes] | IO[str]) -> bool | None:
    """Lock an open file until it is closed or the process ends. False if another has it, None if there are no locks."""
    if sys.platform != "win32":
        import fcntl

        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:  # Some network disks have no locks.
            return False if isinstance(error, BlockingIOError) else None
        return True
    return None


def _machine() -> bytes:
    return f"{platform.node()}\n".encode(errors="replace")


def _clear_drafts(parent: Path) -> None:
    """Remove the drafts of runs that have died.

    A run writes its machine's name into its lock once it holds it, so a free lock with this machine's name is a dead
    run's. Locks may not reach another machine, so any other draft must also have lain untouched for a day.
    """
    for folder in parent.glob(_PREFIX + "[a-z0-9_]" * 8):
        with suppress(OSError), ExitStack() as held:
            entries, is_dead = list(folder.iterdir()), False
            if folder / _LOCK in entries:
                lock = held.enter_context((folder / _LOCK).open("rb+"))
                # A lock with no name in it is left alone, since its run may be about to take it.
                if (name := lock.read()) and (is_free := try_lock(lock)) is not None:
                    if not is_free:
                        continue
                    is_dead = name == _machine()
            is_old = time.time() - max(entry.stat().st_mtime for entry in (folder, *entries)) > _DAY
            is_draft = len(set(entries) - {folder / _LOCK}) <= 1 and all(entry.is_file() for entry in entries)
            if is_dead or (is_old and is_draft):
                held.close()
                shutil.rmtree(folder, ignore_errors=True)


def refuse_overwrite(outputs: Iterable[PathLike | None], inputs: Iterable[PathLike | None]) -> None:
    """Stop before any work if an output is an input, is named twice, or cannot be written. None is skipped."""
    sources = [Path(path) for path in inputs if path is not None]
    earlier: list[Path] = []
    for output in (Path(path) for path in outputs if path is not None):
        if any(_same_file(output, source) for source in sources):
            raise InputError(f"{output} is an input, and is never overwritten. Choose another name for the output.")
        if any(_same_file(output, other) for other in earlier) and not _is_stream(output):
            raise InputError(f"{output} is named for two outputs. Give each its own name.")
        _check_writable(output)
        earlier.append(output)


def _same_file(first: Path, second: Path) -> bool:
    if first.exists() and second.exists():
        return first.samefile(second)
    return first.resolve() == second.resolve()


def _is_stream(path: Path) -> bool:
    """A device or a pipe, which must be written to and not replaced."""
    return path.is_char_device() or path.is_fifo()


def _check_writable(path: PathLike) -> None:
    file = Path(path)
    if file.is_dir():
        raise InputError(f"{path} is a folder. Name a file for the output.")
    if not file.parent.is_dir():
        raise InputError(f"{path} cannot be written: there is no folder {file.parent}.")
    if file.exists() and not os.access(file, os.W_OK):
        raise InputError(f"{path} is read-only. Choose another name for the output.")
