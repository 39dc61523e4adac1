"""Aligned fractures and cracks.

`dip` is the angle of their plane from the horizontal, which is that of their normal from x3. `azimuth` is that of
their normal, from x1 towards x2. Both are in degrees.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from mudrock import checks
from mudrock.checks import Array
from mudrock.elastic.algebra import sphere, tensor
from mudrock.elastic.material import (
    VOID,
    Material,
    assemble,
    checked,
    density_of,
    from_kelvin,
    isotropic_moduli,
    kelvin_of,
    vti_constants,
)
from mudrock.elastic.part import mean_density
from mudrock.errors import InputError, ModelWarning
from mudrock.models.averages.bounds import Constants
from mudrock.models.batches import blockwise
from mudrock.models.frames.granular import solid_moduli


def linear_slip(
    host: Material,
    normal_compliance: ArrayLike,
    shear_compliance: ArrayLike,
    *,
    dip: ArrayLike = 0,
    azimuth: ArrayLike = 0,
) -> Material:
    """A host of any symmetry with one set of parallel fractures, whose compliance adds to its own (Schoenberg 1980).

    For several sets, give the result of one call to the next; their order is of no account. Density is unchanged.

    Parameters
    ----------
    normal_compliance, shear_compliance
        The set's extra strain per unit of traction on its plane, in 1/GPa. A weakness `Δ` in an isotropic host is the
        compliance `Δ / ((1 - Δ) M)`, where `M` is the P-wave modulus or the shear modulus.
    dip, azimuth
        In degrees: the angle of the fractures' normal from x3, and from x1 towards x2. The default is parallel to
        bedding; `dip=90` gives vertical fractures normal to x1.
    """
    normal = checks.non_negative("normal_compliance", normal_compliance)
    shear = checks.non_negative("shear_compliance", shear_compliance)
    if 0 < np.fmax(checks.extremes(normal)[1], checks.extremes(shear)[1]) < 1e-9:
        checks.warn("These compliances are too small to matter. They are in 1/GPa: multiply 1/Pa by 1e9.", ModelWarning)
    return _fractured(checked("host", host), normal, shear, dip, azimuth, density_of(host))


def hudson(
    host: Material,
    crack_density: ArrayLike,
    aspect_ratio: ArrayLike = 0.01,
    fill: Material = VOID,
    *,
    dip: ArrayLike = 0,
    azimuth: ArrayLike = 0,
    order: int = 1,
) -> Material:
    """An isotropic host with few, thin, parallel, isolated cracks (Hudson 1980, 1981).

    A crack density above 0.1 gives a warning. Where the expansion turns a stiffness negative, or makes it rise with
    more cracks, the sample is NaN. `dem` has no such limit.

    Parameters
    ----------
    crack_density
        Cracks per volume times their radius cubed. Their porosity is `4π/3 × aspect_ratio × crack_density`.
    fill
        A void, a fluid or a weak solid.
    dip, azimuth
        As for `linear_slip`.
    order
        1 or 2: the power of crack density at which the expansion stops.

    Notes
    -----
    For a solid fill, Hudson's M has λ + 2μ here, with which the fill acts as a spring beside that of the dry crack.
    rockphypy 0.0.2 has λ + μ.
    """
    if np.ndim(order) or order not in (1, 2):
        raise InputError(f"order must be 1 or 2, not {order!r:.60}.")
    rigidity, poisson = solid_moduli("host", host)
    filling = isotropic_moduli("fill", fill)
    amount = checks.non_negative("crack_density", crack_density)
    ratio = checks.positive("aspect_ratio", aspect_ratio)
    ratio = checks.within("aspect_ratio", ratio, 0, 1, "that of a crack is below 1", "It is thickness over diameter.")
    checks.common_shape("The arguments", host.shape, fill.shape, amount.shape, ratio.shape)
    porosity = checks.fraction("the porosity of the cracks", 4 / 3 * np.pi * ratio * amount)

    def compliances(mu: Array, nu: Array, fill_bulk: Array, fill_shear: Array, e: Array, ratio: Array) -> Constants:
        lame = 2 * nu / (1 - 2 * nu)  # λ/μ
        opening, sliding = (lame + 2) / (lame + 1), (lame + 2) / (3 * lame + 4)
        width = np.pi * ratio * mu
        u3 = 4 / 3 * opening / (1 + (fill_bulk + 4 / 3 * fill_shear) * opening / width)
        u1 = 16 / 3 * sliding / (1 + 4 * fill_shear * sliding / width)
        first = (lame + 2) * e * u3, e * u1
        second = (
            (15 * lame**2 + 28 * lame + 28) / 15 * (e * u3) ** 2,
            2 / 15 * (3 * lame + 8) / (lame + 2) * (e * u1) ** 2,
        )
        normal, shear = (a - (order - 1) * b for a, b in zip(first, second, strict=True))
        failed = (normal >= 1) | (shear >= 1)
        if order == 2:
            failed = failed | (2 * second[0] > first[0]) | (2 * second[1] > first[1])
        normal, shear = np.where(failed, np.nan, normal), np.where(failed, np.nan, shear)
        return failed, normal / ((1 - normal) * (lame + 2) * mu), shear / ((1 - shear) * mu)

    failed, normal, shear = blockwise(compliances, rigidity, poisson, *filling, amount, ratio)
    checks.no_result(failed, "the crack density is too high for Hudson's expansion")
    if ((amount > 0.1) & np.logical_not(failed)).any():
        checks.warn("Hudson's expansion is unreliable above a crack density of 0.1. Use dem there.", ModelWarning)
    return _fractured(host, normal, shear, dip, azimuth, mean_density([host, fill], [1 - porosity, porosity]))


def _fractured(
    host: Material, normal: Array, shear: Array, dip: ArrayLike, azimuth: ArrayLike, density: Array
) -> Material:
    dip, azimuth = checks.angle("dip", dip), checks.angle("azimuth", azimuth)
    checks.common_shape("The arguments", host.shape, normal.shape, shear.shape, dip.shape, azimuth.shape)
    if host.symmetry != "general" and not (dip % 180 > 0).any():
        constants = blockwise(_along_bedding, normal + 0 * (dip + azimuth), shear, *vti_constants(host))
        return assemble("vti", constants, density)
    pole = sphere.direction(np.radians(dip), np.radians(azimuth))
    # `traction` takes a Kelvin stress to the traction on the fractures; `slip` takes that to their displacement.
    traction = np.zeros((*pole.shape, 6))
    for column, (i, j) in enumerate(tensor.PAIRS):
        traction[..., i, column] = pole[..., j] / tensor.WEIGHTS[column]
        traction[..., j, column] = pole[..., i] / tensor.WEIGHTS[column]
    along = pole[..., :, None] * pole[..., None, :]
    slip = normal[..., None, None] * along + shear[..., None, None] * (np.eye(3) - along)
    stiffness = kelvin_of(host)
    loaded = traction @ stiffness
    relief = loaded.mT @ slip @ tensor.solve(np.eye(3) + loaded @ traction.mT @ slip, loaded)
    return from_kelvin(stiffness - relief, density)


def _along_bedding(normal: Array, shear: Array, *constants: Array) -> Constants:
    c11, c33, c44, c66, c13 = constants
    blank = 0 * (normal + shear + c33)
    kept = 1 / (1 + normal * c33) + blank
    return c11 - normal * c13**2 * kept, c33 * kept, c44 / (1 + shear * c44) + blank, c66 + blank, c13 * kept
