"""How far the shapes of pores depend on the threshold (Moyano et al. 2012, Figure 10)."""

from collections.abc import Callable
from typing import NamedTuple

from mudrock.checks import Array
from mudrock.fabric.imaging.denoising import middle
from mudrock.fabric.imaging.measurement import Pores
from mudrock.fabric.imaging.outside import inside
from mudrock.fabric.imaging.segmentation import Segmentation
from mudrock.fabric.imaging.thresholds import matching_threshold, pores_at
from mudrock.fabric.statistics import axial_statistics

_MOST_PIXELS = {2: 4096**2, 3: 128**3}


class Trial(NamedTuple):
    """The pores at the threshold that gives about `factor` times the chosen porosity."""

    factor: float
    threshold: float
    porosity: float
    aspect_ratio: Array
    angle: Array

    @property
    def mean_angle(self) -> float:
        """The mean direction of the pores, in degrees."""
        return axial_statistics(self.angle).mean


def threshold_trials(segmentation: Segmentation, measure: Callable[..., Pores]) -> list[Trial]:
    """Measure again at half, once and twice the porosity, unless it came segmented. A large image: its middle."""
    if segmentation.method == "segmented":
        return []
    most, bright = _MOST_PIXELS[segmentation.grey.ndim], segmentation.bright
    grey = middle(segmentation.grey, most)
    rock = None if segmentation.mask is None else middle(segmentation.mask, most)
    values = inside(grey, rock)
    chosen = float(pores_at(values, segmentation.threshold, bright).mean()) if values.size else 0
    trials = []
    for factor in (factor for factor in (0.5, 1, 2) if 0 < factor * chosen < 1):
        threshold = segmentation.threshold if factor == 1 else matching_threshold(values, factor * chosen, bright)
        pores = measure(pores_at(grey, threshold, bright), mask=rock)
        porosity = float(pores_at(values, threshold, bright).mean())
        trials.append(Trial(factor, threshold, porosity, pores.aspect_ratio, pores.angle))
    return trials
