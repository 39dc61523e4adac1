"""What the models of wave-induced flow share."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyval
from numpy.typing import ArrayLike

from mudrock import checks
from mudrock.checks import Array
from mudrock.elastic.material import Material, isotropic_moduli

MILLIDARCY = 9.869233e-16  # m²
GIGAPASCAL = 1e9
_TANH_SERIES = (1 / 3, -2 / 15, 17 / 315, -62 / 2835, 1382 / 155925, -21844 / 6081075)  # (x - tanh x) / x³, in x²


def angular(frequency: ArrayLike) -> Array:
    """Radians a second, from a frequency in Hz."""
    return 2 * np.pi * checks.within("frequency", frequency, 0, 1e15, "it must lie between 0 and 1e15 Hz")


def square_metres(permeability: ArrayLike) -> Array:
    """From a permeability in mD."""
    return MILLIDARCY * checks.positive("permeability", permeability)


class Frame(NamedTuple):
    """An isotropic, porous frame, and the bulk modulus of its mineral."""

    bulk: Array
    shear: Array
    mineral: Array
    porosity: Array

    @property
    def biot(self) -> Array:
        """Biot's coefficient α."""
        return 1 - self.bulk / self.mineral

    def storage_modulus(self, fluid: Array) -> Array:
        """Biot's modulus M with a fluid of this bulk modulus. Gassmann's bulk modulus is `K_dry + α² M`."""
        return fluid / (self.porosity + (self.biot - self.porosity) * fluid / self.mineral)


def checked_frame(dry: Material, mineral: Material, porosity: ArrayLike, *, lossy: bool = False) -> Frame:
    """The frame of these arguments. `dry` may be `lossy` if the caller says so."""
    bulk, shear = isotropic_moduli("dry", dry, lossy=lossy)
    grain = checks.positive("the bulk modulus of mineral", isotropic_moduli("mineral", mineral)[0])
    pores = checks.porosity("porosity", porosity)
    checks.common_shape("The arguments", dry.shape, mineral.shape, pores.shape)
    rule, hint = "a frame cannot be stiffer than its mineral", "Are the arguments in the right order?"
    bulk = bulk + 0 * checks.reject(bulk.real > grain * (1 + 1e-9), "the bulk modulus of dry", bulk.real, rule, hint)
    # Without pores the formulas are 0/0, and a trace of porosity gives their limit.
    return Frame(np.where(bulk.real > grain, grain, bulk), shear, grain, np.maximum(pores, 1e-30))


def tanh_remainder(phase: Array) -> tuple[Array, Array]:
    """`tanh(x) / x` and `(x - tanh x) / x³` for a wave of diffusion, `x = (1 + i) phase`. Nothing cancels near 0."""
    squared = phase * phase
    small = phase < 0.1
    safe = np.where(small, 1.0, phase)
    decay, tangent = np.exp(-2 * safe), np.tan(np.minimum(safe, 40))
    # tanh(u + iu) = (tanh u + i tan u) / (1 + i tanh u tan u), which needs no complex function.
    hyperbolic = (1 - decay) / (1 + decay)
    real, imaginary = hyperbolic * (1 + tangent**2), tangent * (1 - hyperbolic**2)
    scale = 0.5 / (safe * (1 + (hyperbolic * tangent) ** 2))
    ratio = np.array((real + imaginary) * scale + 1j * ((imaginary - real) * scale))
    rest = np.array((ratio - 1) * (0.5j / (safe * safe)))
    if small.any():
        z = 2j * squared[small]
        rest[small] = polyval(z, _TANH_SERIES)
        ratio[small] = 1 - z * rest[small]
    return ratio, rest


def _asymptotic_series(count: int) -> list[float]:
    """Of r = x I₁(x) / I₂(x) in x, 1, 1/x…, from Riccati's equation x r′ = x² - r² + 4 r."""
    series = [1.0]
    for n in range(1, count):
        series.append(((n + 2) * series[-1] - sum(series[k] * series[n - k] for k in range(1, n))) / 2)
    return series


_ASYMPTOTIC, _FAR = _asymptotic_series(13), 400


def viscous_factor(reynolds: Array) -> Array:
    """Biot's (1956) F = z J₁(z) / 4 J₂(z) for z² = -i × `reynolds`: how much oscillation adds to the drag in a tube.

    A continued fraction and an asymptotic series give it to 1e-11, many times faster than the Bessel functions do.
    """
    reynolds = np.asarray(reynolds)
    factor, far = np.empty(reynolds.shape, complex), reynolds > _FAR
    near = reynolds[~far]
    real, imaginary = np.full(near.shape, 56.0), np.zeros(near.shape)
    for term in range(54, 2, -2):
        scale = near / (real * real + imaginary * imaginary)
        real, imaginary = term + scale * imaginary, scale * real
    factor[~far] = real + 1j * imaginary
    root = np.sqrt(reynolds[far] / 2)
    factor[far] = (1 + 1j) * root * polyval((0.5 - 0.5j) / root, _ASYMPTOTIC)
    return factor / 4
