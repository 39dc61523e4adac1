"""What follows from a material's stiffness and density. Python and recipes both take it from here."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from mudrock import checks
from mudrock.checks import Array
from mudrock.elastic.algebra import sphere, tensor, waves
from mudrock.errors import InputError

if TYPE_CHECKING:
    from mudrock.elastic.algebra.parameters import Thomsen
    from mudrock.elastic.algebra.tensor import Symmetry


def _stiffness(name: str) -> Any:
    return property(lambda material: material._entry(name), doc=f"The Voigt stiffness {name}, in GPa.")


class Derived:
    """The part of `Material` that is written in terms of the rest. Angles are in degrees, from x3 and from x1."""

    __slots__ = ()

    if TYPE_CHECKING:

        @property
        def symmetry(self) -> Symmetry: ...
        @property
        def density(self) -> Array: ...
        @property
        def vp(self) -> Array: ...
        @property
        def vs(self) -> Array: ...
        @property
        def thomsen(self) -> Thomsen: ...
        def velocities_along(self, inclination: ArrayLike, azimuth: ArrayLike = 0) -> Array: ...
        def _for_waves(self) -> tuple[Array, Array]: ...

    c11, c12, c13, c14, c15, c16 = (_stiffness(f"c1{j}") for j in range(1, 7))
    c22, c23, c24, c25, c26 = (_stiffness(f"c2{j}") for j in range(2, 7))
    c33, c34, c35, c36 = (_stiffness(f"c3{j}") for j in range(3, 7))
    c44, c45, c46 = (_stiffness(f"c4{j}") for j in range(4, 7))
    c55, c56, c66 = (_stiffness(name) for name in ("c55", "c56", "c66"))

    @property
    def epsilon(self) -> Array:
        """Thomsen's ε, (c11 - c33) / (2 c33)."""
        return self.thomsen.epsilon

    @property
    def gamma(self) -> Array:
        """Thomsen's γ, (c66 - c44) / (2 c44)."""
        return self.thomsen.gamma

    @property
    def delta(self) -> Array:
        """Thomsen's δ, in its exact form."""
        return self.thomsen.delta

    @property
    def eta(self) -> Array:
        """The anellipticity η, (ε - δ) / (1 + 2δ)."""
        epsilon, _, delta = self.thomsen
        return (epsilon - delta) / (1 + 2 * delta)

    @property
    def nmo_velocity(self) -> Array:
        """The P wave's moveout velocity over a flat reflector, vp √(1 + 2δ), in km/s."""
        return self.vp * np.sqrt(1 + 2 * self.delta)

    @property
    def p_impedance(self) -> Array:
        """Density times `vp`, in g/cm³ km/s."""
        return self.density * self.vp

    @property
    def s_impedance(self) -> Array:
        """Density times `vs`, in g/cm³ km/s."""
        return self.density * self.vs

    @property
    def vp_vs(self) -> Array:
        """Vp/Vs along x3. It is infinite in a fluid."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return self.vp / self.vs

    @property
    def qp(self) -> Array:
        """The P wave's quality factor along x3: the real over the imaginary part of c33. Infinite without loss."""
        return _quality(self.c33)

    @property
    def qs(self) -> Array:
        """The S wave's quality factor along x3, from c44."""
        return _quality(self.c44)

    @property
    def viscosity(self) -> Array:
        """In cP (mPa s). It is NaN unless the material is from `brine`, `oil`, `gas`, `co2` or `fluid`."""
        return np.nan * self.density

    def vp_at(self, inclination: ArrayLike, azimuth: ArrayLike = 0) -> Array:
        """The P phase velocity in this direction, in km/s."""
        return self.velocities_along(inclination, azimuth)[..., 0][()]

    def vs_at(self, inclination: ArrayLike, azimuth: ArrayLike = 0) -> Array:
        """The faster S phase velocity in this direction, in km/s."""
        return self.velocities_along(inclination, azimuth)[..., 1][()]

    def vs_slow_at(self, inclination: ArrayLike, azimuth: ArrayLike = 0) -> Array:
        """The slower S phase velocity in this direction, in km/s."""
        return self.velocities_along(inclination, azimuth)[..., 2][()]

    def vsh_at(self, inclination: ArrayLike, azimuth: ArrayLike = 0) -> Array:
        """The phase velocity of the S wave that is polarised along bedding, in km/s. Not below VTI symmetry."""
        if self.symmetry == "general":
            raise InputError("SH and SV waves exist only in a material symmetric about x3: use vs_at and vs_slow_at.")
        tilt, _ = self._angles(inclination, azimuth)
        return waves.velocity(self.c44 + (self.c66 - self.c44) * np.sin(tilt) ** 2, self.density)

    def vsv_at(self, inclination: ArrayLike, azimuth: ArrayLike = 0) -> Array:
        """The phase velocity of the S wave that is polarised in the vertical plane, in km/s. Not below VTI symmetry."""
        # The two S waves are sorted by speed, and SH may be either.
        return self.velocities_along(inclination, azimuth)[..., 1:].sum(axis=-1) - self.vsh_at(inclination, azimuth)

    def young_at(self, inclination: ArrayLike, azimuth: ArrayLike = 0) -> Array:
        """Young's modulus under a load in this direction, in GPa: 0 where the material cannot carry that load."""
        load = _uniaxial(sphere.direction(*self._angles(inclination, azimuth)))
        with np.errstate(divide="ignore"):
            return 1 / self._strain(load, load, unsupported=np.inf)

    def poisson_at(self, inclination: ArrayLike, azimuth: ArrayLike = 0, lateral: ArrayLike = 0) -> Array:
        """Poisson's ratio under a load in this direction. NaN where the material cannot carry that load.

        `lateral` turns the direction of the lateral strain about the load: 0 is in the vertical plane, and 90 is
        horizontal. So a shale has ν31 at `(0)`, ν13 at `(90)` and ν12 at `(90, lateral=90)`.
        """
        tilt, bearing, turn = self._angles(inclination, azimuth, lateral)
        down, level = sphere.direction(tilt + np.pi / 2, bearing), sphere.direction(np.radians(90), bearing + np.pi / 2)
        across = np.cos(turn)[..., None] * down + np.sin(turn)[..., None] * level
        load = _uniaxial(sphere.direction(tilt, bearing))
        return -self._strain(load, _uniaxial(across), np.nan) / self._strain(load, load, np.nan)

    def _angles(self, *angles: ArrayLike) -> tuple[Array, ...]:
        """In radians, and broadcast against each other."""
        given = [checks.angle(*each) for each in zip(("inclination", "azimuth", "lateral"), angles, strict=False)]
        checks.common_shape("The material and the angles", np.shape(self.density), *(each.shape for each in given))
        return tuple(np.radians(np.broadcast_arrays(*given)))

    def _strain(self, load: Array, gauge: Array, unsupported: float) -> Array:
        """The stretch along one direction under a unit stress along another."""
        compliance, null = tensor.split_inverse(self._for_waves()[0])
        stretch = np.einsum("...i,...ij,...j", gauge, compliance, load)
        flows = np.einsum("...i,...ij,...j", load, null, load) > 1e-12
        return np.where(flows, unsupported, stretch) + np.zeros(np.shape(self.density))


def _quality(modulus: Array) -> Array:
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return np.where(modulus.imag == 0, np.inf + modulus.real, modulus.real / modulus.imag)[()]


def _uniaxial(direction: Array) -> Array:
    """The Kelvin vector of n ⊗ n."""
    first, second = np.transpose(tensor.PAIRS)
    return direction[..., first] * direction[..., second] * tensor.WEIGHTS
