"""Which paths hold data to be run chunk by chunk. Importing this needs none of the libraries that read them."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path

from mudrock.errors import InputError

NETCDF_SUFFIXES = (".nc", ".nc4", ".cdf", ".netcdf")


def is_zarr(path: Path) -> bool:
    """Whether the folder is a Zarr store, of format 3 or 2."""
    return any((path / name).is_file() for name in ("zarr.json", ".zgroup", ".zarray"))


def files_under(folder: Path) -> list[Path]:
    """Every file in or below the folder, in order. Links to folders are followed, as `Path.rglob` would not."""
    found = (Path(parent, name) for parent, _, names in os.walk(folder, followlinks=True) for name in names)
    return sorted(path for path in found if path.is_file())


def is_segy(path: Path) -> bool:
    """Whether the path is named as a SEG-Y file."""
    return path.suffix.lower() in (".sgy", ".segy") and not path.is_dir()


def segy_variables(paths: Sequence[Path], columns: Mapping[str, str]) -> tuple[dict[str, Path], dict[str, str]]:
    """The SEG-Y files of a run by the names of their variables, and `columns` with those names in place of files.

    A file that --column gives to an input is named after that input, and any other after its stem.
    """
    chosen = {name: Path(column) for name, column in columns.items() if is_segy(Path(column))}
    files, taken = dict(chosen), {path.resolve() for path in chosen.values()}
    for path in paths:
        if not is_segy(path):
            raise InputError(f"{path} is not SEG-Y, and only SEG-Y files are joined into one cube.")
        if path.resolve() not in taken and (other := files.setdefault(path.stem, path)).resolve() != path.resolve():
            raise InputError(f"{other} and {path} would both be {path.stem}. Say what each is: --column NAME={path}")
    return files, {**columns, **{name: name for name in chosen}}


def segy_result(output: Path, name: str) -> Path | None:
    """The file for one result of a SEG-Y cube: out_NAME.sgy for out.sgy, and NAME.sgy in a folder. Otherwise None."""
    if is_segy(output):
        return output.with_stem(f"{output.stem}_{name}")
    return None if output.suffix else output / f"{name}.sgy"


def is_volume(path: Path) -> bool:
    """Whether the path is a NetCDF or SEG-Y file, or a folder: a Zarr store or a partitioned table."""
    return path.is_dir() or is_segy(path) or path.suffix.lower() in (".zarr", *NETCDF_SUFFIXES)
