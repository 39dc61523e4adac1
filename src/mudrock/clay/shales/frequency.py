"""A shale that is tied to logs or plugs, carried to a lower frequency."""

from __future__ import annotations

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from mudrock import checks
from mudrock.checks import Array
from mudrock.clay.shales.mudstone import mudstone
from mudrock.elastic.material import Material, assemble, checked, density_of, vti_constants
from mudrock.models.inclusions.families import replaced


def shale_at_frequency(
    rock: Material,
    porosity: ArrayLike,
    clay: ArrayLike,
    frequency: ArrayLike,
    *,
    kerogen: ArrayLike = 0,
    effective_pressure: ArrayLike = np.nan,
    water_saturation: ArrayLike = 1,
    contact_shape: ArrayLike = 1e-4,
) -> Material:
    """A VTI shale measured by a sonic log or on plugs, as a wave of `frequency` Hz sees it. NaN leaves it as it is.

    Its stiffnesses fall in the same ratios as those of `mudstone`, whose arguments these are.
    """
    timed = ~np.isnan(checks.numbers("frequency", frequency))
    if not timed.any():
        return checked("rock", rock)
    model = partial(
        mudstone,
        porosity,
        clay,
        kerogen=kerogen,
        effective_pressure=effective_pressure,
        water_saturation=water_saturation,
    )
    slow, fast = _apart(model(frequency=frequency, contact_shape=contact_shape)), _apart(model())
    own = _apart(checked("rock", rock))
    plane, c33, c44, c66 = (each * new / old for each, new, old in zip(own[:4], slow, fast, strict=False))
    coupling = 1 - (1 - own[4]) * (1 - slow[4]) / (1 - fast[4])
    constants = plane + c66, c33, c44, c66, np.maximum(coupling, -1) * np.sqrt(plane * c33)
    return replaced(rock, timed, assemble("vti", constants, density_of(rock)))


def _apart(rock: Material) -> tuple[Array, ...]:
    """Four stiffnesses that are positive in any stable rock, and c13 as a share of the most that it can be."""
    c11, c33, c44, c66, c13 = vti_constants(rock)
    return c11 - c66, c33, c44, c66, c13 / np.sqrt((c11 - c66) * c33)
