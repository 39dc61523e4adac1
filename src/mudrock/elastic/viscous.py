"""Fluids that know their viscosity."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mudrock import checks
from mudrock.checks import Array
from mudrock.elastic.material import Material, checked
from mudrock.errors import InputError


class Fluid(Material):
    """An elastic fluid with a law for its viscosity, which is evaluated only if a model of flow asks for it."""

    __slots__ = ("_conditions", "_law")
    _conditions: tuple[Array, ...]
    _law: Callable[..., Array]

    @property
    def viscosity(self) -> Array:
        """In cP, which is mPa s."""
        return self._per_sample(self._law(*self._conditions) + 0 * self._density)

    def __getitem__(self, index: Any) -> Material:
        conditions = (np.broadcast_to(values, self._shape)[index] for values in self._conditions)
        return viscous(super().__getitem__(index), self._law, *conditions)

    def __reduce__(self) -> tuple[Any, ...]:
        return viscous, (super().__getitem__(...), self._law, *self._conditions)


def viscous(material: Material, law: Callable[..., Array], *conditions: Array) -> Material:
    """The fluid `material`, with the viscosity `law(*conditions)`."""
    result = object.__new__(Fluid)
    for name in Material.__slots__:
        object.__setattr__(result, name, getattr(material, name))
    kept = tuple(np.array(values) for values in conditions)
    shape = checks.common_shape("The fluid and its viscosity", material.shape, *(values.shape for values in kept))
    for name, value in (("_law", law), ("_conditions", kept), ("_shape", shape)):
        object.__setattr__(result, name, value)
    return result


def fluid(bulk: ArrayLike, density: ArrayLike, viscosity: ArrayLike) -> Material:
    """A pore fluid of your own, with its `viscosity` in cP (mPa s): that of water at 20 °C is 1."""
    given = checks.positive("viscosity", viscosity)
    return viscous(checked("The fluid", Material.isotropic(bulk, 0, density)), np.asarray, given)


def viscosity_of(name: str, material: Material) -> Array:
    """The viscosity in Pa s of an argument that must have one."""
    if not isinstance(checked(name, material), Fluid):
        raise InputError(f"{name} has no viscosity. Use brine, oil, gas or co2, or fluid(bulk, density, viscosity).")
    return 1e-3 * material.viscosity
