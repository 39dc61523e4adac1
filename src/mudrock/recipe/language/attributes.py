"""What an expression may ask of a material: each is the member of `Material` of that name. No other can be reached."""

from collections.abc import Callable
from operator import attrgetter

import numpy as np

from mudrock.checks import Array
from mudrock.elastic.algebra.parameters import Thomsen, Tsvankin
from mudrock.elastic.derived import Derived
from mudrock.elastic.material import Material
from mudrock.errors import InputError

_PLAIN = ("vp", "vs", "density", "bulk", "shear", "poisson", "p_anisotropy")
_DERIVED = tuple(name for name, member in vars(Derived).items() if isinstance(member, property))
_NESTED = (*(f"thomsen.{name}" for name in Thomsen._fields), *(f"tsvankin.{name}" for name in Tsvankin._fields))


def _real(name: str) -> Callable[[Material], Array]:
    def read(material: Material) -> Array:
        values: Array = attrgetter(name)(material)
        if np.iscomplexobj(values):
            raise InputError(
                f"The material is lossy, so its {name} is complex, but a recipe's numbers are real. Pass it through "
                'model = "without_loss", which keeps its velocities, and add its qp and qs to [outputs].'
            )
        return values

    return read


PROPERTIES: dict[str, Callable[[Material], Array]] = {name: _real(name) for name in (*_PLAIN, *_DERIVED, *_NESTED)}

VELOCITIES: dict[str, Callable[..., Array]] = {
    name: call for name, call in vars(Derived).items() if name.endswith("_at")
}
"""What depends on a direction: an inclination from x3 and an optional azimuth from x1, in degrees."""
