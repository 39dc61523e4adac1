"""Tell pore from solid in an image or a volume."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mudrock import checks
from mudrock.checks import Mask
from mudrock.errors import InputError, ModelWarning
from mudrock.fabric.imaging import pitfalls
from mudrock.fabric.imaging.denoising import denoised, noise_level
from mudrock.fabric.imaging.outside import burnt_in, inside, rock_pixels, surround
from mudrock.fabric.imaging.thresholds import automatic_threshold, matching_threshold, pores_at

Grey = NDArray[Any]
Colour = Literal["auto", "blue", "grey"]

_BLUE = 0.25  # the blueness that parts dyed epoxy from the faint tint of clear grains
_MOST_PHASES = 4
_LUMA = np.array([0.299, 0.587, 0.114], np.float32)


class Segmentation(NamedTuple):
    """Which pixels are pore, and how that was decided.

    `grey` is what the threshold was applied to: the denoised grey values, or the blueness if `blue`. Pores lie
    above the threshold if `bright`, and otherwise at or below it. `method` is `"segmented"`, `"given"`, `"porosity"`,
    `"otsu"` or `"blue"`; `denoise` is the strength of denoising that was used.
    `warnings` repeats those that were given. `mask` is True in the rock, or None if all is rock.
    """

    pores: Mask
    porosity: float
    threshold: float
    method: str
    denoise: float
    grey: Grey
    bright: bool
    blue: bool
    warnings: tuple[str, ...] = ()
    mask: Mask | None = None


def segment(
    image: ArrayLike,
    *,
    porosity: float | None = None,
    threshold: float | None = None,
    bright: bool = False,
    denoise: float | None = None,
    colour: Colour = "auto",
    pore: float | Sequence[float] | None = None,
    outside: float | None = None,
    mask: ArrayLike | None = None,
) -> Segmentation:
    """Find the pores of an image `(rows, columns)`, a colour image `(rows, columns, 3)` or a volume.

    An image of up to four values is taken as segmented, with the darkest as pore. Otherwise the threshold is the one
    given, the one that matches a measured porosity (as Moyano et al. 2012 choose it), or Otsu's.
    NaN is not rock, and nor is a bar burnt into a grey image: neither counts in the threshold or the porosity.

    Parameters
    ----------
    bright
        The pores are brighter than the solid.
    denoise
        The strength, in grey levels, of total-variation denoising, which unlike a blur does not fatten thin pores.
        By default the standard deviation of the image's own noise; 0 for none.
    colour
        `"blue"` thresholds the blueness `(B - R) / max(B, R)` of dyed epoxy, at 0.25 by default; `"grey"` thresholds
        the brightness; `"auto"` takes blue if the image holds some.
    pore
        The label of the pores in a segmented image, or several.
    outside
        The value around the rock. In a grey image it counts only where it reaches the border.
    mask
        True or not zero in the rock. One picture serves for every slice of a volume.

    Notes
    -----
    Hot and dead pixels do not count for Otsu's threshold. Nor, with a warning, does a phase beyond the solid that holds
    under a quarter of the image. A constant fill around a grey core is left out, with a note.

    An image with three labels and no `pore` is refused if one label surrounds the rest, or if the darkest covers over
    half of it. The porosity counts all pore pixels, whether or not they are measured, over those of the rock.
    """
    if porosity is not None and threshold is not None:
        raise InputError("Give either a porosity to match or a threshold, not both.")
    if pore is not None and (porosity is not None or threshold is not None):
        raise InputError("Give either the label of the pores, or a porosity or a threshold, not both.")
    if porosity is not None and not 0 < checks.fraction("porosity", porosity) < 1:
        raise InputError(f"porosity is {porosity}, but it must lie above 0 and below 1.")
    if denoise is not None and not 0 <= denoise < np.inf:
        raise InputError(f"denoise is {denoise}, but it is a number of grey levels, 0 or more.")
    seen, blue = grey_values(image, colour)
    bright = bright or blue
    labelled = not blue and (pore is not None or bool(few_values(seen, _MOST_PHASES + 1)))
    rock = rock_pixels(np.asarray(image), seen.shape, mask, outside, labelled)
    doubts: list[str] = []
    if not labelled and not blue:
        rock, doubts = burnt_in(seen, rock, bright)
    phases = few_values(inside(seen, rock), _MOST_PHASES) if not blue else []
    if len(phases) == 1:
        raise InputError(f"Every pixel of the image is {phases[0]:g}, so it shows no pores.")
    if rock is not None:
        # Denoising would carry what lies outside into the rim of the rock.
        seen = np.where(rock, seen, np.quantile(pitfalls.sample(seen[rock]), 0.5, method="lower"))
    if denoise is None:
        denoise = 0.0 if phases or pore is not None else noise_level(seen, rock)
    grey = denoised(seen, denoise)
    values = inside(grey, rock)

    if pore is not None:
        method, threshold = "segmented", np.nan
    elif threshold is not None:
        method = "given"
    elif phases and (porosity is None or (len(phases) == 2 and not denoise)):
        method, threshold = "segmented", _between_phases(inside(seen, rock), phases, bright)
    elif porosity is not None:
        method, threshold = "porosity", matching_threshold(values, porosity, bright)
    elif blue:
        method, threshold = "blue", _BLUE
    else:
        method, (threshold, doubt) = "otsu", automatic_threshold(values, bright)
        doubts.append(doubt)
    pores = pores_at(grey, threshold, bright) if pore is None else _labelled(seen, pore, phases)
    if rock is not None:
        pores &= rock
    share = np.count_nonzero(pores) / values.size
    result = Segmentation(pores, share, threshold, method, denoise, grey, bright, blue, mask=rock)
    if not 0 < share < 1:
        raise InputError(
            f"{'That label' if pore is not None else f'A threshold of {threshold:g}'} leaves no "
            f"{'solid' if share else 'pores'}: the image's {'blueness runs' if blue else 'values run'} "
            f"from {values.min():g} to {values.max():g}."
        )
    doubts += [
        pitfalls.blue_lettering(np.asarray(image), pores) if blue and colour == "auto" else "",
        pitfalls.air_around_core(pores),
        *(_label_doubts(result, phases, pore is not None) if method == "segmented" else ()),
        *(_threshold_doubts(result, porosity, phases) if pore is None else ()),
    ]
    for text in filter(None, doubts):
        checks.warn(text, ModelWarning)
    return result._replace(warnings=tuple(filter(None, doubts)))


def is_colour(image: NDArray[Any]) -> bool:
    """Whether the last index runs over red, green and blue."""
    return image.ndim > 2 and image.shape[-1] == 3


def grey_values(image: ArrayLike, colour: Colour) -> tuple[Grey, bool]:
    """One value for each pixel, and whether that is its blueness."""
    checks.choice("colour", colour, ("auto", "blue", "grey"))
    if hasattr(image, "pixel_size"):
        raise InputError("image must be an array: pass the .values of what read_image returns.")
    array = np.asarray(image)
    coloured = is_colour(array)
    if array.dtype.kind not in "buif" or array.ndim - coloured not in (2, 3) or array.size == 0:
        raise InputError(f"An image is a 2D or 3D array of real numbers, not {array.dtype} of shape {array.shape}.")
    if not coloured:
        if colour == "blue":
            raise InputError("The image is grey, so it shows no blue epoxy.")
        return array.view(np.uint8) if array.dtype.kind == "b" else array, False
    array = np.nan_to_num(array, posinf=0, neginf=0) if array.dtype.kind == "f" else array
    red, green, blue = np.moveaxis(array, -1, 0)
    if colour != "grey":
        # In nearly black pixels the ratio is only noise.
        scale = np.maximum(np.maximum(blue, red), np.float32(max(0.25 * float(array.max()), 1e-30)))
        blueness = np.maximum((blue.astype(np.float32) - red) / scale, 0)
        if colour == "blue" or 0.002 < np.count_nonzero(blueness > 2 * _BLUE) / blueness.size < 0.9:
            return blueness, True
    if np.array_equal(red, green) and np.array_equal(red, blue):
        return red.astype(np.uint8) if red.dtype.kind == "b" else red, False
    return (_LUMA[0] * red + _LUMA[1] * green + _LUMA[2] * blue).astype(np.float32, copy=False), False


def few_values(grey: Grey, most: int) -> list[float]:
    """The values of an image that has so few that it must be segmented already, darkest first. Otherwise none."""
    values = np.unique(pitfalls.sample(grey))
    if np.isfinite(values).sum() <= most:
        rest = np.isfinite(grey)
        for value in values:
            rest &= grey != value
        values = np.union1d(values, grey[rest])
    values = values[np.isfinite(values)]
    return values.tolist() if len(values) <= most else []


def _between_phases(grey: Grey, phases: list[float], bright: bool) -> float:
    """The threshold that parts the darkest or brightest phase from the next. A few hot or dead pixels are no phase."""
    common = [value for value in phases if np.count_nonzero(grey == value) > 1e-4 * grey.size + 3]
    phases = common if len(common) > 1 else phases
    return sum(phases[-2:] if bright else phases[:2]) / 2


def _listed(values: Sequence[float]) -> str:
    return ", ".join(f"{value:g}" for value in values)


def has_label(grey: Grey, label: float) -> Mask:
    """The pixels of this value. A float need only match to the six digits that messages show."""
    return grey == label if grey.dtype.kind != "f" else abs(grey - label) <= 1e-5 * abs(label)


def _labelled(grey: Grey, pore: float | Sequence[float], phases: list[float]) -> Mask:
    pores = np.zeros(grey.shape, bool)
    for label in checks.numbers("pore", pore).ravel().tolist():
        if not (found := has_label(grey, label)).any():
            held = f"only the values {_listed(phases)}" if phases else f"values from {grey.min():g} to {grey.max():g}"
            raise InputError(f"No pixel of the rock has the label {label:g}. It holds {held}.")
        pores |= found
    return pores


def _label_doubts(result: Segmentation, phases: list[float], named: bool) -> Iterator[str]:
    """Of three labels or more, the extreme one is a fair guess only if it is the minority and none is a surround."""
    if len(phases) == 2:
        return
    around = surround(result.grey) if result.mask is None else None
    cure = (
        ""
        if around is None
        else f" The label {around:g} fills the corners: if it is not rock, give --outside {around:g}."
    )
    if named:
        yield cure.strip()
        return
    counts = [np.count_nonzero(inside(result.grey, result.mask) == value) for value in phases]
    shares = ", ".join(f"{count / sum(counts):.1%}" for count in counts)
    question = f"The image holds only the values {_listed(phases)} ({shares}). Which is pore? Name it with --pore."
    if cure or result.porosity > 0.5:
        raise InputError(question + cure)
    yield f"{question} The {'bright' if result.bright else 'dark'}est was taken."


def _threshold_doubts(result: Segmentation, wanted: float | None, phases: list[float]) -> Iterator[str]:
    phase, other = ("bright", "dark") if result.bright else ("dark", "bright")
    if wanted is not None and abs(result.porosity - wanted) > 0.05 * wanted:
        cause = "is already segmented" if phases else "has too few grey levels"
        yield f"The image {cause}: its porosity is {result.porosity:.4f}, not {wanted:g}."
    if result.method in ("otsu", "segmented") and result.porosity > 0.5:
        yield f"Taking the {phase} phase as pore gives a porosity of {result.porosity:.0%}. Are the pores {other}?"
