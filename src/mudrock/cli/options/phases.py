"""`--phase LABEL=MATERIAL`: what each voxel of a volume is made of."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from mudrock.cli.console import note
from mudrock.cli.options.materials import material
from mudrock.errors import InputError, ModelWarning, listed

if TYPE_CHECKING:
    from mudrock.elastic.material import Material
    from mudrock.io.images.pictures import Pixels

_CLASSES = {"pore": 0.0, "solid": 1.0}  # the labels that segmenting gives
_MOST_LABELS = 32


class Phase(NamedTuple):
    """A label, and its material as it was written and as it was understood."""

    label: float
    name: str
    material: Material


def read_phases(given: list[str] | None) -> list[Phase]:
    """The phases, by rising label."""
    phases: dict[float, Phase] = {}
    for text in given or ():
        key, _, name = (word.strip() for word in text.partition("="))
        try:
            label = _CLASSES[key] if key in _CLASSES else float(key)
        except ValueError:
            name = ""
        if not name:
            raise InputError(f"--phase takes LABEL=MATERIAL, as in 0=void or 1=quartz, not {text!r}.")
        if label in phases:
            raise InputError(f"--phase names the label {key} twice.")
        phases[label] = Phase(label, name, material(f"--phase {key}", name, anisotropic=True))
    return [phases[label] for label in sorted(phases)]


def labelled(values: Pixels, phases: list[Phase], options: Mapping[str, Any]) -> tuple[Pixels, str]:
    """For each voxel an index into `phases`, and how it was found. `options` are those of `segment` that were given.

    A volume is taken as it is if every value has a phase. Otherwise it is segmented, into 0 for pore and 1 for solid.
    """
    import numpy as np

    from mudrock import checks
    from mudrock.fabric.imaging import pitfalls
    from mudrock.fabric.imaging.segmentation import few_values, grey_values, has_label, segment
    from mudrock.report.pages.pore_summary import threshold_text

    grey = grey_values(values, "grey")[0]
    if grey.ndim != 3:
        raise InputError("This is one image, but a stiffness needs a volume. For its pores, use mudrock pores.")
    not_a_box = "Part of the volume lies outside the rock. Cut it down to a box inside the rock with --crop."
    if not np.isfinite([grey.min(), grey.max()]).all():
        raise InputError(f"It holds NaN. {not_a_box}")
    held = np.array(few_values(grey, max(_MOST_LABELS, len(phases))))
    matches = np.array([has_label(held, phase.label) for phase in phases], bool).reshape(len(phases), len(held))
    unnamed = held[~matches.any(axis=0)]
    if held.size and not unnamed.size and not options:
        labels, how = np.zeros(grey.shape, np.uint16), "none: already segmented"
        for index, phase in enumerate(phases):
            labels[has_label(grey, phase.label)] = index
        if text := pitfalls.air_around_core(np.array([phase.material.shear == 0 for phase in phases])[labels]):
            checks.warn(text, ModelWarning)
        return labels, how
    # Two values, such as 0 and 255, are pore and solid whatever their numbers, unless 1 would then change its meaning.
    segmentable = options or not held.size or (held.size == 2 and held[0] != 1)
    if not segmentable or [phase.label for phase in phases] != list(_CLASSES.values()):
        if unnamed.size and not options:
            missing = " ".join(f"--phase {value:g}=MATERIAL" for value in unnamed)
            raise InputError(f"The volume holds the labels {listed([f'{value:g}' for value in held])}. Add {missing}")
        raise InputError("The volume is to be segmented into pore and solid. Give --phase 0=void --phase 1=MATERIAL")
    found = segment(values, **options)
    if found.mask is not None:
        raise InputError(not_a_box)
    note(f"Note: the {'bright' if found.bright else 'dark'} voxels are phase 0, and the others phase 1.")
    return (~found.pores).view(np.uint8), threshold_text(found)
