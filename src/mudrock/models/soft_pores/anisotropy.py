"""Unequal stresses close soft pores by their direction, and so make a frame anisotropic."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from mudrock import checks
from mudrock.elastic.algebra import sphere, tensor
from mudrock.elastic.material import Material, checked, density_of, from_kelvin, kelvin_of
from mudrock.models.soft_pores.closure import still_open

_NODES = 24  # in each angle of one octant of the cracks' normals
_WIDEST = 50  # closure pressures between the stresses, up to which those nodes resolve the cracks that stay open


def stress_anisotropy(
    closed: Material,
    stress1: ArrayLike,
    stress2: ArrayLike,
    stress3: ArrayLike,
    bulk_compliance: ArrayLike,
    shear_compliance: ArrayLike,
    closure_pressure: ArrayLike,
) -> Material:
    """A dry frame under three principal stresses, whose cracks each feel the stress normal to them.

    The cracks lie at random and do not interact. Each keeps the share `exp(-σn / closure_pressure)` of its compliance.
    Under equal stresses this is `stressed_frame`, whose other arguments these are. So a law that was fitted to a
    hydrostatic test predicts the anisotropy, with no further constant. No new cracks open, so it fails near yield.

    Parameters
    ----------
    closed
        The frame with all its soft pores closed. It may have any symmetry.
    stress1, stress2, stress3
        The effective stresses along x1, x2 and x3 (vertical), in MPa. Compression is positive.
    """
    named = {"stress1": stress1, "stress2": stress2, "stress3": stress3}
    stresses = [checks.non_negative(name, each, "Compression is positive.") for name, each in named.items()]
    normal = checks.non_negative("bulk_compliance", bulk_compliance)
    shear = checks.non_negative("shear_compliance", shear_compliance)
    closure = checks.positive("closure_pressure", closure_pressure)
    shapes = (each.shape for each in (*stresses, normal, shear, closure))
    checks.common_shape("The arguments", checked("closed", closed).shape, *shapes)
    rule = "cracks that add bulk_compliance add at least 4/15 of it in shear"
    shear = checks.reject(shear < 4 / 15 * normal, "shear_compliance", shear, rule)
    stress = np.stack(np.broadcast_arrays(*stresses), axis=-1)
    rule = f"the stresses must differ by less than {_WIDEST} times it"
    closure = checks.reject(np.ptp(stress, axis=-1) > _WIDEST * closure, "closure_pressure", closure, rule)

    # The mean over all normals n of the open share times ni² nj².
    cosines, weights = np.polynomial.legendre.leggauss(2 * _NODES)
    azimuths, moments = (np.arange(_NODES) + 0.5) * np.pi / (2 * _NODES), np.zeros(())
    for cosine, weight in zip(cosines[_NODES:], weights[_NODES:], strict=True):
        squares = sphere.direction(np.full(_NODES, np.arccos(cosine)), azimuths) ** 2
        left = still_open(stress @ squares.T, closure[..., None])
        moments = moments + weight / _NODES * np.tensordot(left, squares[:, :, None] * squares[:, None, :], 1)

    sliding = 5 / 2 * (shear - 4 / 15 * normal)
    second = sliding[..., None] * moments.sum(axis=-1)
    fourth = (normal - sliding)[..., None, None] * moments
    added = np.zeros((*fourth.shape[:-2], 6, 6))
    added[..., :3, :3] = fourth + second[..., None] * np.eye(3)
    for place, (i, j) in enumerate(tensor.PAIRS[3:], 3):
        added[..., place, place] = (second[..., i] + second[..., j]) / 2 + 2 * fourth[..., i, j]
    stiffness = kelvin_of(closed)
    return from_kelvin(tensor.solve(np.eye(6) + stiffness @ added, stiffness + 0 * added), density_of(closed))
