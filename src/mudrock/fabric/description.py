"""The statistics that describe the pores of one image or volume."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mudrock.checks import Array
from mudrock.fabric.imaging.bodies import connected_fraction
from mudrock.fabric.imaging.intercepts import fabric_ellipsoid
from mudrock.fabric.imaging.measurement import Pores
from mudrock.fabric.imaging.segmentation import Segmentation
from mudrock.fabric.statistics import AxialStatistics, ShapeDistribution, axial_statistics, fit_normal
from mudrock.fabric.stereology import spheroid_aspect_ratio


class Description(NamedTuple):
    """Fits to the aspect ratios and to their logarithms, and what only a section or only a volume can tell.

    A section has the aspect ratio of the `spheroids` that it cuts, and its `angles` by number and by area. A volume has
    the `connected` fractions, and a fabric `ellipsoid` unless it is too thin for one.
    """

    normal: ShapeDistribution
    lognormal: ShapeDistribution
    spheroids: float | None = None
    angles: dict[str, AxialStatistics] | None = None
    connected: tuple[float, float] | None = None
    ellipsoid: tuple[Array, Array] | None = None


def describe(found: Segmentation, pores: Pores, pixel_size: ArrayLike) -> Description:
    """Describe the `pores` that were measured in the segmentation `found`."""
    fits = fit_normal(pores.aspect_ratio), fit_normal(np.log(pores.aspect_ratio))
    if found.pores.ndim == 2:
        angles = {"number": axial_statistics(pores.angle), "area": axial_statistics(pores.angle, pores.content)}
        return Description(*fits, spheroid_aspect_ratio(pores.aspect_ratio, pores.content, pores.angle), angles)
    description = Description(*fits, connected=connected_fraction(found.pores))
    if min(found.pores.shape) < 3:
        return description
    values, directions = fabric_ellipsoid(found.pores, pixel_size=pixel_size, mask=found.mask)
    return description._replace(ellipsoid=(values, directions)) if np.isfinite(values).all() else description
