"""Read an image or a volume: from one file, a folder of slices, a zip archive of either, or raw voxels."""

from __future__ import annotations

import math
import re
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Sequence
from itertools import pairwise
from pathlib import Path, PurePosixPath

import numpy as np

from mudrock.errors import InputError
from mudrock.fabric.imaging.segmentation import is_colour
from mudrock.io.images.pictures import Image, check_size, read_picture
from mudrock.io.text import PathLike

MAX_ARCHIVE_BYTES = 2**31 + 2**26  # the largest volume at 16 bits, and its headers
MAX_SLICES = 20_000
_SUFFIXES = (".tif", ".tiff", ".png", ".jpg", ".jpeg", ".bmp", ".npy")
RAW_SUFFIXES = (".raw", ".bin", ".vol", ".dat")


def read_image(path: PathLike, *, shape: Sequence[int] | None = None, dtype: str | None = None) -> Image:
    """Read a TIFF, PNG, JPEG, BMP or .npy file, a folder of slices, or a zip archive of either.

    Slices are stacked in the order of the numbers in their names. The result has the pixels as `values`; their
    `pixel_size` in µm along x, y (and z), or None if the file states none; and `notes` of what was assumed.

    Parameters
    ----------
    shape, dtype
        For raw voxels with no header: the counts along x (which varies fastest), y and z, and a NumPy type such as
        `"uint16"`, or `">u2"` if big-endian. The type is `"uint8"` by default.

    Notes
    -----
    An image is read as a viewer shows it: WhiteIsZero and orientation tags are obeyed. A TIFF's pages are slices. In a
    folder, a gap in the numbers is refused, and previews are left out.

    The pixel size comes from FEI, Zeiss, OME or ImageJ tags, or from plain resolution tags of 10 µm or finer. A dpi of
    up to 25,400 is not taken as a scale, nor is a usual one in another unit. An image stored at another width than its
    header's counts as resized if it keeps its proportions, and otherwise as cropped; a note says which.
    """
    file, source = Path(path), str(path)
    if not file.exists():
        raise InputError(f"{source}: there is no such file or folder.")
    if dtype is not None and shape is None:
        raise InputError("--dtype describes raw voxels, which also need --shape X,Y,Z.")
    suffixes = _SUFFIXES if shape is None else RAW_SUFFIXES

    def read(found: Path, name: str) -> Image:
        return read_picture(found, name) if shape is None else _raw(found, name, shape, dtype or "uint8")

    if file.is_dir():
        names = [entry.name for entry in file.iterdir() if entry.is_file()]
        image = _stack(source, names, suffixes, lambda name: read(file / name, str(file / name)))
    elif file.suffix.lower() == ".zip":
        image = _archive(file, source, suffixes, read)
    else:
        image = read(file, source)
    return _tidied(image, source)


def _tidied(image: Image, source: str) -> Image:
    values, size, notes = image
    values = np.squeeze(values) if values.ndim > 2 else values
    if values.dtype.kind not in "buif" or values.ndim - is_colour(values) not in (2, 3) or not values.size:
        raise InputError(f"{source} holds {values.dtype} of shape {values.shape}, which is no image or volume.")
    dimensions = values.ndim - is_colour(values)
    if size and len(size) < dimensions:
        notes += (f"{source} states no slice spacing, so it was taken as the pixel's side. See --pixel-size.",)
        size = (*size, size[0])
    native = values.dtype.newbyteorder("=") if values.dtype != np.float16 else np.float32
    return Image(values.astype(native, copy=False), size and size[:dimensions], notes)


def _raw(file: Path, source: str, shape: Sequence[int], dtype: str) -> Image:
    try:
        kind = np.dtype(dtype)
    except (TypeError, ValueError, SyntaxError):
        kind = np.dtype(object)
    if kind.kind not in "uif":
        raise InputError(f"{dtype!r} is not a type of voxel. Use uint8, uint16, int16 or float32; >u2 is big-endian.")
    if len(shape) not in (2, 3) or any(count < 1 or count != int(count) for count in shape):
        raise InputError(f"The shape of raw voxels is two or three whole numbers, X,Y,Z, not {list(shape)}.")
    extent = tuple(int(count) for count in shape[::-1])
    check_size(source, (*extent, 3))
    expected, actual = math.prod(extent) * kind.itemsize, file.stat().st_size
    if actual != expected:
        raise InputError(
            f"{source} has {actual:,} bytes, but {' × '.join(map(str, extent[::-1]))} voxels of {dtype} take "
            f"{expected:,}. Check --shape and --dtype, and that the file is whole and has no header."
        )
    return Image(np.fromfile(file, kind).reshape(extent))


def _archive(file: Path, source: str, suffixes: Sequence[str], read: Callable[[Path, str], Image]) -> Image:
    try:
        with zipfile.ZipFile(file) as archive, tempfile.TemporaryDirectory() as folder:
            if (size := sum(member.file_size for member in archive.infolist())) > MAX_ARCHIVE_BYTES:
                raise InputError(
                    f"{source} unpacks to {size / 1e9:.1f} GB; the limit is {MAX_ARCHIVE_BYTES / 1e9:.1f}."
                )
            if any(member.flag_bits & 1 for member in archive.infolist()):
                raise InputError(f"{source} has a password. Unpack it first.")

            def read_member(name: str) -> Image:
                # The decoders jump about in a file, which a compressed stream does slowly.
                unpacked = Path(folder, "member")
                with archive.open(name) as packed, unpacked.open("wb") as stream:
                    shutil.copyfileobj(packed, stream)
                return read(unpacked, f"{source}/{name}")

            return _stack(source, archive.namelist(), suffixes, read_member)
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError) as error:
        raise InputError(f"{source} is damaged or cut short ({error}).") from None


def _series(source: str, names: Sequence[str], suffixes: Sequence[str]) -> tuple[list[str], list[str]]:
    """The slices in order, and notes. Scanners leave previews beside the slices, so only like names are taken."""
    groups: dict[str, list[tuple[tuple[int, ...], str]]] = {}
    for name in names:
        path = PurePosixPath(name)
        if path.suffix.lower() in suffixes and not path.name.startswith("."):
            numbers = tuple(map(int, re.findall("[0-9]{1,18}", name)))
            groups.setdefault(re.sub("[0-9]{1,18}", "#", name.lower()), []).append((numbers, name))
    if not groups:
        raise InputError(f"{source} holds no {', '.join(suffixes)} file. For raw voxels, give --shape and --dtype.")
    largest, *others = (sorted(group) for group in sorted(groups.values(), key=len, reverse=True))
    if others and 2 * len(others[0]) > len(largest):
        raise InputError(
            f"{source} holds images that are not one numbered series, such as {largest[0][1]} and {others[0][0][1]}. "
            "Name one image, or give the slices a folder of their own."
        )
    if len(largest) > MAX_SLICES:
        raise InputError(f"{source} holds {len(largest):,} slices, and the limit is {MAX_SLICES:,}.")
    steps = [tuple(b - a for a, b in zip(one[0], other[0], strict=True)) for one, other in pairwise(largest)]
    for index, step in enumerate(steps):
        if step != min(steps):
            raise InputError(
                f"{source}: the slices are not evenly numbered from {largest[index][1]} to {largest[index + 1][1]}. "
                "Restore the missing ones, or remove those that do not belong."
            )
    notes = (
        [f"{source}: images that are not in the series, such as {others[0][0][1]}, were left out."] if others else []
    )
    return [name for _, name in largest], notes


def _stack(source: str, names: Sequence[str], suffixes: Sequence[str], read: Callable[[str], Image]) -> Image:
    slices, notes = _series(source, names, suffixes)
    first = read(slices[0])
    if len(slices) == 1:
        return first
    if first.values.ndim - is_colour(first.values) != 2:
        raise InputError(f"{source} holds several volumes, such as {slices[0]}. Name one of them.")
    check_size(source, (len(slices), *first.values.shape[:2], 3))
    volume = np.empty((len(slices), *first.values.shape), first.values.dtype)
    for index, name in enumerate(slices):
        values = read(name).values if index else first.values
        if (values.shape, values.dtype) != (volume.shape[1:], volume.dtype):
            raise InputError(
                f"{source}: {name} is {values.dtype} of shape {values.shape}, but {slices[0]} is {volume.dtype} of "
                f"shape {volume.shape[1:]}. The slices of a volume must be alike."
            )
        volume[index] = values
    return Image(volume, first.pixel_size, (*first.notes, *notes))


def cropped(image: Image, margins: Sequence[float]) -> Image:
    """The image less margins: at the bottom; or top, bottom, left and right; and the first and last slices."""
    dimensions = image.values.ndim - is_colour(image.values)
    if len(margins) not in (1, 4, 2 * dimensions) or any(margin < 0 or margin != int(margin) for margin in margins):
        raise InputError(
            "--crop takes whole numbers of pixels: BOTTOM, or TOP,BOTTOM,LEFT,RIGHT, and for a volume ,FIRST,LAST."
        )
    top, bottom, left, right, first, last = map(int, [*[0] * (len(margins) == 1), *margins, 0, 0, 0, 0][:6])
    pairs = [(first, last), (top, bottom), (left, right)][-dimensions:]
    values = image.values[tuple(slice(start, -end or None) for start, end in pairs)]
    if not values.size:
        extent = " × ".join(map(str, image.values.shape[:dimensions][::-1]))
        raise InputError(f"--crop leaves nothing of the image's {extent} pixels. It takes the margins to cut off.")
    return image._replace(values=values)
