"""The soft contacts and cracks of a shale, as planes of linear slip that close under effective pressure."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from mudrock import checks
from mudrock.checks import Array
from mudrock.elastic import fibre
from mudrock.elastic.algebra import tensor
from mudrock.elastic.material import Material, assemble, density_of, vti_constants

HERTZ = 1 / 3
_REFERENCE = 30  # MPa, at which compliances are stated
_COHESION = 1  # MPa: what holds a plug together on the bench
_DEEP, _SEA_FLOOR = 40, 0.7  # MPa at no porosity, and the porosity at no load


def usual_pressure(porosity: Array) -> Array:
    """The effective pressure in MPa at which a mud has commonly compacted to this porosity."""
    return _DEEP * np.maximum(1 - porosity / _SEA_FLOOR, 0) ** 2


def openness(effective_pressure: ArrayLike, porosity: Array, exponent: ArrayLike = HERTZ) -> Array:
    """The compliance of a contact over that at 30 MPa. It falls as a power of pressure: 1/3, after Hertz."""
    given = checks.numbers("effective_pressure", effective_pressure)
    checks.common_shape("The arguments", porosity.shape, given.shape, np.shape(exponent))
    rule, hint = "it must lie between 0 and 1000 MPa", "It is the confining less the pore pressure."
    pressure = checks.within("effective_pressure", given, 0, 1000, rule, hint)
    pressure = np.where(np.isnan(given), usual_pressure(porosity), pressure)
    return np.power((_REFERENCE + _COHESION) / (pressure + _COHESION), exponent)


def closure_pressure(effective_pressure: ArrayLike, porosity: Array) -> Array:
    """The rise in pressure, in MPa, over which Hertz's contacts would lose their compliance at the present rate."""
    return (_REFERENCE + _COHESION) / openness(effective_pressure, porosity, 1) / HERTZ


def with_contacts(host: Material, families: Iterable[tuple[Array, Array, Array, Array]]) -> Material:
    """A VTI host with the compliance of families of slip planes added, each averaged over its orientations.

    A family is its normal and shear compliances in 1/GPa, as for `linear_slip`, and the moments p2 and p4 of its
    normals about x3.
    """
    compliance = tensor.vti_inverse(*vti_constants(host))
    zero = np.zeros(())
    for normal, shear, p2, p4 in families:
        slip = fibre.average((zero, normal, shear / 4, zero, zero), p2, p4)
        compliance = tuple(own + added for own, added in zip(compliance, slip, strict=True))
    return assemble("vti", tensor.vti_inverse(*compliance), density_of(host))
