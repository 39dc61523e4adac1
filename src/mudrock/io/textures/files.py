"""Read a measured texture: leave out bad points, and sort the rest into phases."""

from __future__ import annotations

import numpy as np

from mudrock import checks
from mudrock.checks import Array
from mudrock.errors import InputError, ModelWarning
from mudrock.io import formats
from mudrock.io.input import InputFile
from mudrock.io.text import PathLike
from mudrock.io.textures.crystal_frames import RECTANGULAR, vendor_frame
from mudrock.io.textures.phases import Phase, Textures
from mudrock.io.textures.points import Points
from mudrock.io.textures.tally import Tally


def read_textures(
    path: PathLike,
    *,
    frame: str | None = None,
    angle_unit: str | None = None,
    max_mad: float = 1.3,
    min_confidence: float = 0.1,
    max_points: int = 1_000_000,
) -> Textures:
    """Read the orientations in an Oxford .ctf, EDAX .ang or VPSC file, or in a list of Bunge Euler angles.

    The sample's axes are those of the Euler angles. Unindexed and poor points are left out, and counted.

    Parameters
    ----------
    frame
        The crystal frame of the angles: "oxford", "edax", "vpsc", or two axes such as "X||a Z||c*". By default it is
        that of the format. A list of angles has none.
    angle_unit
        "deg" or "rad", where the values leave it open.
    max_mad, min_confidence
        A point is poor if its mean angular deviation, in degrees, is higher, or its confidence index is lower.
    max_points
        A phase with more good points keeps a random sample of so many, which bounds the memory. All are counted.

    Notes
    -----
    Some programs count the phases of an .ang file from 1 in the header but from 0 in the points. That is assumed, with
    a note, if well-indexed points have phase 0 and none has the last phase. A .ctf point that has a phase is kept
    whatever its error code. A file that ends in mid-line is refused, and one with fewer points than it promises gives a
    warning.
    """
    from scipy.spatial.transform import Rotation

    if frame is not None:
        vendor_frame(frame, RECTANGULAR)
    if max_points < 1:
        raise InputError(f"max_points must be 1 or more, not {max_points}.")
    file, most = InputFile(path), int(min(max_points, 2**62))
    points, source, notes = _points(file), file.name, file.notes
    tally = Tally(source, max_mad, min_confidence, most)
    for block in points.blocks:
        tally.add(block)
    if tally.total < points.expected:
        message = f"{source} has {tally.total} of the {points.expected} points in its header. It may be cut short."
        checks.warn(message, ModelWarning)
    numbering = points.numbering({label: tally.good[label].count if label in tally.good else 0 for label in tally.poor})
    samples = {number: tally.good[label] for label, number in sorted(numbering.items()) if label in tally.good}
    poor = sum(tally.poor[label] for label in numbering)
    unindexed = tally.total - poor - sum(sample.count for sample in samples.values())
    if not samples:
        cure = " Relax max_mad or min_confidence." if poor else ""
        raise InputError(f"{source} has no usable point: {unindexed} are unindexed and {poor} are poor.{cure}")
    if unindexed or poor:
        notes.append(f"{source}: left out {unindexed} unindexed and {poor} poor points, of {tally.total}.")
    if not (samples := {number: sample for number, sample in samples.items() if sample.weight}):
        raise InputError(f"{source}: some weights must be positive.")
    if points.phases and (strangers := samples.keys() - points.phases.keys()):
        raise InputError(f"{source} has points of phase {min(strangers)}, which its header does not describe.")
    if any(sample.count > most for sample in samples.values()):
        notes.append(f"{source}: each phase's orientations are a random {most:,} at most. Its share counts all points.")

    kept = {number: sample.kept(most) for number, sample in samples.items()}
    degrees = _in_degrees(np.concatenate([angles for angles, _ in kept.values()]), points, angle_unit, source, notes)
    phases, total = [], sum(sample.weight for sample in samples.values())
    for number, sample in samples.items():
        (angles, weights), (name, lattice) = kept[number], points.phases.get(number, ("", None))
        rotations, share = Rotation.from_euler("ZXZ", angles, degrees=degrees), sample.weight / total
        stated = frame or points.vendor
        phases.append(Phase(number, name, share, sample.count, lattice, stated, rotations, weights.copy(), bool(frame)))
    return Textures(source, tuple(phases), unindexed, poor, tuple(notes))


def _points(file: InputFile) -> Points:
    if (format := file.format("texture", "table")) and format.holds == "texture":
        return formats.function(format.reader)(file)
    from mudrock.io.textures.euler_list import read_euler_list

    with file.unless_of("ams", wanted="texture"):
        return read_euler_list(file)


def _in_degrees(angles: Array, points: Points, given: str | None, source: str, notes: list[str]) -> bool:
    """Whether the angles are in degrees. A format's own unit holds unless the values are plainly in the other."""
    largest = np.abs(angles).max(axis=1)
    large = np.mean(largest > 2 * np.pi + 0.01) > 0.01
    if given is not None:
        if checks.choice("angle_unit", given, ("deg", "rad")) == "rad" and large:
            raise InputError(f"{source}: angles reach {largest.max():g}, so they are not in radians.")
        return given == "deg"
    if largest.max() > 720:
        raise InputError(
            f"{source}: {largest.max():g} is too large for an Euler angle. Check the order of the columns."
        )
    small = not large and np.abs(angles[:, 1]).max() <= np.pi + 0.01 and len(np.unique(largest)) >= 10
    if points.unit is None and not large and not small and largest.any():
        raise InputError(f'{source}: the angles could be in degrees or radians. Give angle_unit="deg" or "rad".')
    unit = "deg" if large else "rad" if small else points.unit or "deg"
    if unit != (points.unit or "deg"):
        notes.append(f"{source}: the angles reach {largest.max():.4g}, and were read in {unit}. See angle_unit.")
    return unit == "deg"
