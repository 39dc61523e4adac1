"""Biot's (1956) theory: a fast wave leaves the pore fluid behind, so less mass moves with the frame."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from mudrock import checks
from mudrock.checks import Array
from mudrock.elastic.material import Material, assemble, density_of
from mudrock.elastic.viscous import viscosity_of
from mudrock.models.averages.fluid_mixing import fluid_bulk
from mudrock.models.batches import blockwise
from mudrock.models.dispersion.flow import Frame, angular, checked_frame, square_metres, viscous_factor


def biot(
    dry: Material,
    mineral: Material,
    fluid: Material,
    porosity: ArrayLike,
    frequency: ArrayLike,
    *,
    permeability: ArrayLike,
    tortuosity: ArrayLike | None = None,
    pore_radius: ArrayLike | None = None,
) -> Material:
    """An isotropic frame full of fluid, as the lossy material that carries Biot's fast P wave and his S wave.

    At low frequency it is Gassmann's. The density is the true one, so the moduli stand for the fluid's lag too. `dry`
    may be lossy, as `squirt_frame` makes it. The slow P wave is not given.

    Parameters
    ----------
    frequency, permeability
        In Hz and mD.
    tortuosity
        1 or more. By default it is Berryman's `(1 + 1/φ) / 2` for spherical grains.
    pore_radius
        In m. By default it is that of tubes with this permeability, `√(8 × tortuosity × permeability / φ)`.
    """
    frame = checked_frame(dry, mineral, porosity, lossy=True)
    omega, area = angular(frequency), square_metres(permeability)
    stiffness = checks.positive("the bulk modulus of fluid", fluid_bulk("fluid", fluid))
    winding = (
        (1 + 1 / frame.porosity) / 2
        if tortuosity is None
        else checks.within("tortuosity", tortuosity, 1, np.inf, "it must be 1 or more")
    )
    radius = np.zeros(()) if pore_radius is None else checks.positive("pore_radius", pore_radius)
    checks.common_shape("The arguments", dry.shape, fluid.shape, frame.porosity.shape)
    density = density_of(dry) + frame.porosity * density_of(fluid)
    columns = (stiffness, density_of(fluid), viscosity_of("fluid", fluid), density, omega, area, winding, radius)
    with np.errstate(invalid="ignore"):
        return assemble("isotropic", blockwise(_moduli, *frame, *columns), density)


def _moduli(*columns: Array) -> tuple[Array, Array]:
    frame = Frame(*columns[:4])
    stiffness, fluid_density, viscosity, density, omega, permeability, tortuosity, radius = columns[4:]
    pace = omega * (1000 * fluid_density / viscosity)
    inertia = pace * (permeability * tortuosity / frame.porosity)  # The frequency over Biot's critical one.
    drag = viscous_factor(np.where(radius == 0, 8 * inertia, pace * radius**2))
    lag = pace * permeability / (inertia - 1j * drag)  # The fluid's density over that with which it resists flow.
    ratio, storage, drained = (
        fluid_density / density,
        frame.storage_modulus(stiffness),
        frame.bulk + 4 / 3 * frame.shear,
    )
    # The P-wave modulus solves: moving M² - middle M + product = 0.
    moving, coupled = 1 - ratio * lag, lag * (storage / ratio)
    middle = drained + frame.biot**2 * storage + coupled * (1 - 2 * frame.biot * ratio)
    fast = middle * (0.5 + np.sqrt(0.25 - moving * coupled * drained / (middle * middle)))
    return (fast - 4 / 3 * frame.shear) / moving, frame.shear / moving
