"""Refusal of stiffnesses that no stable material has."""

from itertools import combinations

import numpy as np

from mudrock import checks
from mudrock.checks import Array
from mudrock.elastic.algebra import tensor
from mudrock.errors import InputError

_SLACK = 1e-9  # of the largest stiffness: a fluid lies on the edge of stability, give or take rounding
_ASYMMETRY = 1e-6


def checked_vti(*constants: Array) -> tuple[Array, ...]:
    """c11, c33, c44, c66 and c13, if they are stable together."""
    checks.common_shape("The stiffnesses", *(values.shape for values in constants))
    c11, c33, c44, c66, c13 = constants
    c66 = checks.reject(c66 > c11 * (1 + _SLACK), "c66", c66, "a stable material has c66 ≤ c11")
    unstable = c13**2 > c33 * (c11 - c66) + _SLACK * c11 * c33
    return c11, c33, c44, c66, checks.reject(unstable, "c13", c13, "a stable material has c13² ≤ c33 (c11 - c66)")


def gains_energy(c11: Array, c33: Array, _c44: Array, c66: Array, c13: Array) -> checks.Mask:
    """Whether these imaginary parts of a VTI stiffness, whose diagonal is not negative, fail to absorb some strain."""
    return (c66 > c11 * (1 + _SLACK)) | (c13**2 > c33 * (c11 - c66) + _SLACK * c11 * c33)


def checked_kelvin(stiffness: Array) -> Array:
    """The Kelvin form of Voigt matrices, if they are symmetric and positive semi-definite."""
    if stiffness.shape[-2:] != (6, 6):
        raise InputError(f"stiffness must have shape (samples…, 6, 6), not {stiffness.shape}.")
    kelvin = stiffness * tensor.KELVIN

    def refuse(bad: checks.Mask, row: int, column: int, rule: str, hint: str = "") -> None:
        checks.reject(bad, f"stiffness c{row + 1}{column + 1}", stiffness[..., row, column], rule, hint)
        kelvin[bad] = np.nan

    for row, column in np.argwhere(np.isinf(stiffness).reshape(-1, 6, 6).any(axis=0)).tolist():
        refuse(np.isinf(stiffness[..., row, column]), row, column, "it must be finite")
    kelvin[np.isnan(kelvin).any(axis=(-1, -2))] = np.nan
    scale = np.abs(kelvin).max(axis=(-1, -2))
    for row, column in combinations(range(6), 2):
        differs = np.abs(kelvin[..., row, column] - kelvin[..., column, row]) > _ASYMMETRY * scale
        refuse(
            differs,
            row,
            column,
            f"a symmetric stiffness has it equal to c{column + 1}{row + 1}",
            "Fill both triangles.",
        )
    for row in range(6):
        refuse(kelvin[..., row, row] < -_SLACK * scale, row, row, "a stable material has no negative diagonal entry")

    values, vectors = tensor.eigen(kelvin)
    unstable = values[..., 0] < -_SLACK * scale
    if unstable.any():
        # The entry to blame is the one that takes most energy from the strain of least energy.
        energy = kelvin * vectors[..., :, None, 0] * vectors[..., None, :, 0]
        culprit = np.triu(np.nan_to_num(energy)).reshape(*scale.shape, 36).argmin(axis=-1)
        for index in np.unique(culprit[unstable]):
            rule = "that makes the stiffness unstable (it has a negative eigenvalue)"
            refuse(unstable & (culprit == index), index // 6, index % 6, rule)
    return kelvin
