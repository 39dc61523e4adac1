"""Materials that absorb waves: their stiffness is complex, and a positive imaginary part is a loss.

They keep their numbers apart from an elastic material's. So a model that was not written for them fails as soon as it
asks for a stiffness, and cannot drop the imaginary part unnoticed.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from mudrock import checks
from mudrock.checks import Array
from mudrock.elastic import stability
from mudrock.elastic.algebra import tensor, waves
from mudrock.elastic.algebra.parameters import Thomsen, Tsvankin
from mudrock.elastic.material import VTI_NAMES, Material, assemble, checked, refusal_of_loss, stored_constants
from mudrock.errors import InputError, ModelWarning

if TYPE_CHECKING:
    from pandas import DataFrame


class Lossy(Material):
    """An isotropic or VTI material with complex moduli. Its velocities are phase velocities, and are real."""

    __slots__ = ("_moduli",)
    _moduli: tuple[Array, ...]

    @property
    def _constants(self) -> tuple[Array, ...]:  # type: ignore[override]
        raise refusal_of_loss("The material")

    def _stored(self) -> tuple[Array, ...]:
        return self._moduli

    def _hill_moduli(self) -> tuple[Array, Array]:
        if self._symmetry == "isotropic":
            return self._moduli[0], self._moduli[1]
        voigt, reuss = tensor.vti_moduli(*self._moduli)
        return (voigt[0] + reuss[0]) / 2, (voigt[1] + reuss[1]) / 2

    def _entry(self, name: str) -> Array:
        if name in VTI_NAMES:
            return self._per_sample(stored_constants(self, "vti")[VTI_NAMES.index(name)])
        return self.stiffness[..., int(name[1]) - 1, int(name[2]) - 1][()]

    def _vertical(self, wave: int) -> Array:
        return waves.velocity(self._entry("c44" if wave else "c33"), self.density)[()]

    @property
    def stiffness(self) -> Array:
        """Complex Voigt matrices in GPa, of shape `(samples…, 6, 6)`."""
        constants = [self._per_sample(values) for values in stored_constants(self, "vti")]
        real = tensor.vti_kelvin(*(each.real for each in constants))
        imaginary = tensor.vti_kelvin(*(each.imag for each in constants))
        return np.asarray((real + 1j * imaginary) / tensor.KELVIN)

    @property
    def thomsen(self) -> Thomsen:
        """`epsilon`, `gamma` and `delta` of the phase velocities: those of `without_loss`."""
        return without_loss(self).thomsen

    @property
    def tsvankin(self) -> Tsvankin:
        """Those of `without_loss`."""
        return without_loss(self).tsvankin

    def phase_velocities(self, directions: ArrayLike) -> Array:
        """As an elastic material's."""
        squared = waves.unit_normals(directions)[..., 2] ** 2
        axes = (..., *[None] * squared.ndim)
        constants = [np.asarray(self._per_sample(values))[axes] for values in stored_constants(self, "vti")]
        return _fastest_first(_wave_moduli(constants, squared), np.asarray(self.density)[axes])

    def velocities_along(self, inclination: ArrayLike, azimuth: ArrayLike = 0) -> Array:
        """As an elastic material's."""
        tilt, bearing = self._angles(inclination, azimuth)
        moduli = _wave_moduli(stored_constants(self, "vti"), np.cos(tilt) ** 2 + 0 * bearing)
        return _fastest_first(moduli, self.density)

    def to_frame(self) -> DataFrame:
        """The table of `without_loss`, with `qp` and `qs`."""
        return without_loss(self).to_frame().assign(qp=np.ravel(self.qp), qs=np.ravel(self.qs))

    def _repr_html_(self) -> str:
        return self.to_frame().to_html(max_rows=6)


def without_loss(material: Material) -> Material:
    """The elastic material that has a lossy one's phase velocities, for the models and files that cannot take a loss.

    In a VTI material those of P and SH are matched along and across x3, and that of P at 45°.
    """
    if not isinstance(checked("material", material, lossy=True), Lossy):
        return material
    constants = stored_constants(material, "vti")
    c11, c33, c44, c66 = map(waves.phase_modulus, constants[:4])
    if material.symmetry == "isotropic":
        return assemble("isotropic", (np.maximum(c33 - 4 / 3 * c44, 0), c44), material.density)
    twice = 2 * waves.phase_modulus(_wave_moduli(constants, np.array(0.5))[0])
    coupling = np.sqrt(np.maximum((twice - c11 - c44) * (twice - c33 - c44), 0))
    c13 = np.copysign(coupling, (constants[4] + constants[2]).real) - c44
    most = np.sqrt(np.maximum(c33 * (c11 - c66), 0))
    return assemble("vti", (c11, c33, c44, c66, np.clip(c13, -most, most)), material.density)


def _wave_moduli(constants: Any, vertical: Array) -> tuple[Array, Array, Array]:
    """Christoffel's eigenvalues for P, SV and SH, where `vertical` is the squared cosine of the angle to x3."""
    c11, c33, c44, c66, c13 = constants
    level = 1 - vertical
    first, last = c11 * level + c44 * vertical, c44 * level + c33 * vertical
    coupling = (c13 + c44) ** 2 * level * vertical
    fast = (first + last + np.sqrt((first - last) ** 2 + 4 * coupling)) / 2
    return fast, first + last - fast, c66 * level + c44 * vertical


def _fastest_first(moduli: tuple[Array, ...], density: Array) -> Array:
    speeds = np.stack(np.broadcast_arrays(*(waves.velocity(each, density) for each in moduli)), axis=-1)
    return np.sort(speeds)[..., ::-1]


def from_complex(build: Callable[..., Material], moduli: dict[str, Any], density: ArrayLike) -> Material:
    """What a constructor of `Material` gives for complex `moduli`. It checks their real parts as an elastic one's."""
    real, losses = [], []
    for name, values in moduli.items():
        is_complex = np.iscomplexobj(values)
        real.append(np.real(values) if is_complex else values)
        losses.append(checks.finite(f"the imaginary part of {name}", np.imag(values) if is_complex else 0.0))
    elastic = build(*real, density)
    if all((loss == 0)[~np.isnan(checks.numbers("a modulus", part))].all() for loss, part in _paired(losses, real)):
        return elastic
    if "stiffness" in moduli:
        return _from_matrices(elastic, losses[0])
    hint = "A loss is a positive imaginary part: for the other sign convention, take the complex conjugate."
    losses[:4] = [
        checks.non_negative(f"the imaginary part of {name}", loss, hint)
        for name, loss in zip(moduli, losses[:4], strict=False)
    ]
    if elastic.symmetry == "vti" and stability.gains_energy(*losses).any():
        message = "The imaginary parts do not have c66 ≤ c11 and c13² ≤ c33 (c11 - c66), so some strain gains energy."
        checks.warn(message, ModelWarning)
    parts = zip(stored_constants(elastic, elastic.symmetry), losses, strict=True)
    return assemble(elastic.symmetry, tuple(part + 1j * loss for part, loss in parts), elastic.density)


def _paired(losses: list[Array], real: list[Any]) -> list[Any]:
    return [np.broadcast_arrays(loss, np.asarray(part)) for loss, part in zip(losses, real, strict=True)]


def _from_matrices(elastic: Material, loss: Array) -> Material:
    kelvin = loss * tensor.KELVIN
    symmetry = tensor.lowest(elastic.symmetry, tensor.symmetry_of(kelvin))
    if symmetry == "general":
        raise InputError("A lossy material must be isotropic or VTI, but this complex stiffness has a lower symmetry.")
    losses = (tensor.isotropic_part if symmetry == "isotropic" else tensor.vti_part)(kelvin)
    rounding = 1e-12 * np.abs(kelvin).max(axis=(-1, -2))
    parts = zip(stored_constants(elastic, symmetry), losses, strict=True)
    constants = [part + 1j * np.where(np.abs(each) < rounding, 0, each) for part, each in parts]
    build: Any = Material.isotropic if symmetry == "isotropic" else Material.vti
    return build(*constants, elastic.density)
