"""Patchy saturation at any frequency: White's (1975) spheres, as Dutta & Odé (1979) corrected them.

Each sphere of one fluid lies in a shell of the other. A slow wave gives the two time to share their pressure, and a
fast one does not. The equations are those of The Rock Physics Handbook (second-hand), rearranged so that nothing
overflows or cancels at any frequency.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mudrock import checks
from mudrock.checks import Array
from mudrock.elastic.algebra.waves import phase_modulus
from mudrock.elastic.material import Material, assemble, checked, density_of, hill_moduli, reuss_bulk
from mudrock.elastic.part import Part
from mudrock.elastic.viscous import viscosity_of
from mudrock.models.averages.bounds import arithmetic, harmonic
from mudrock.models.averages.fluid_mixing import fluid_bulk, wood
from mudrock.models.batches import blockwise
from mudrock.models.dispersion.flow import GIGAPASCAL, Frame, angular, checked_frame, square_metres, tanh_remainder
from mudrock.models.saturation import checked_change, kept_and_added
from mudrock.models.substitution import gassmann_dry


def white(
    dry: Material,
    mineral: Material,
    fluid: Material,
    patch_fluid: Material,
    porosity: ArrayLike,
    patch_saturation: ArrayLike,
    frequency: ArrayLike,
    *,
    permeability: ArrayLike,
    patch_radius: ArrayLike,
) -> Material:
    """An isotropic frame that holds `fluid`, with spherical patches of `patch_fluid`. The result is lossy.

    At low frequency it is Gassmann's with Wood's mixture of the fluids. At high frequency the P-wave modulus is the
    harmonic mean of the patches' (Hill's). Shear is unchanged. The patches must be much smaller than a wavelength.

    Parameters
    ----------
    patch_saturation
        The share of the pores that `patch_fluid` fills, which is usually the gas.
    frequency, permeability, patch_radius
        In Hz, mD and m.
    """
    frame, share = checked_frame(dry, mineral, porosity), checks.fraction("patch_saturation", patch_saturation)
    fluids = [
        (checks.positive(f"the bulk modulus of {name}", fluid_bulk(name, each)), viscosity_of(name, each))
        for name, each in (("patch_fluid", patch_fluid), ("fluid", fluid))
    ]
    pace = _pace(frequency, permeability, patch_radius)
    with np.errstate(invalid="ignore"):  # A complex division warns of a missing sample.
        (bulk,) = blockwise(_bulk, *frame, share, pace, *fluids[0], *fluids[1])
    filling = share * density_of(patch_fluid) + (1 - share) * density_of(fluid)
    return assemble("isotropic", (bulk, frame.shear), density_of(dry) + frame.porosity * filling)


def _pace(frequency: ArrayLike, permeability: ArrayLike, patch_radius: ArrayLike) -> Array:
    """ω a² / 2κ: times a viscosity over a modulus, it is the squared phase of the diffusion across a patch's radius."""
    terms = angular(frequency), checks.positive("patch_radius", patch_radius), square_metres(permeability)
    checks.common_shape("The arguments", *(each.shape for each in terms))
    return terms[0] * terms[1] ** 2 / (2 * GIGAPASCAL * terms[2])


def _bulk(*columns: Array) -> tuple[Array]:
    frame = Frame(*columns[:4])
    share, pace, inner_fluid, inner_viscosity, outer_fluid, outer_viscosity = columns[4:]
    share, dry, stiffening = np.maximum(share, 1e-60), np.maximum(frame.bulk, 1e-30), 4 / 3 * frame.shear
    squared = frame.biot**2
    m1, m2 = frame.storage_modulus(inner_fluid), frame.storage_modulus(outer_fluid)
    k1, k2 = dry + squared * m1, dry + squared * m2
    mean = k2 + share * (k1 - k2)
    spread = k1 + k2 - mean + stiffening
    unrelaxed = (k1 * k2 + stiffening * mean) / spread
    shell = 1 / np.cbrt(share) - 1  # its thickness, in radii of the sphere
    inner_phase = np.sqrt(pace * inner_viscosity * k1 / (m1 * dry))
    outer_phase = shell * np.sqrt(pace * outer_viscosity * k2 / (m2 * dry))
    (t1, g1), (t2, g2) = tanh_remainder(inner_phase), tanh_remainder(outer_phase)
    # The fluid that the sphere and the shell each take in, for a unit of pressure on the surface between them.
    sphere_intake = g1 / t1
    shell_intake = shell * (shell * shell * g2 + (1 + shell) * t2) / (1 + shell * (1 - t2))
    coupling = 3 * share * squared * (m1 - m2) ** 2 * (dry + stiffening) / (k1 * k2 + stiffening * mean)
    flow = coupling * sphere_intake * shell_intake / (m1 * k2 * shell_intake + m2 * k1 * sphere_intake)
    return (unrelaxed / (1 + unrelaxed * flow),)


class Patchiness(NamedTuple):
    """`patchy` for `substitute_fluids`, and the P wave's loss 1/Q. Both are 0 where no fluid flows between patches."""

    patchy: Array
    loss: Array


def patchiness(
    rock: Material,
    mineral: Material,
    porosity: ArrayLike,
    brine: Material,
    fluids: Sequence[Part],
    new_saturations: Sequence[ArrayLike],
    frequency: ArrayLike,
    *,
    permeability: ArrayLike = 100,
    patch_radius: ArrayLike = 0.1,
) -> Patchiness:
    """How far `white` puts a rock from finely mixed fluids (0) towards patches that share no pressure (1).

    The first six arguments are those of `substitute_fluids`. The fluid that stays and the fluid that comes are the two
    kinds of patch, and the more compressible one is in the spheres. An anisotropic rock counts with its Hill averages.
    A sample that has no dry frame, or no frequency, gets 0.

    Parameters
    ----------
    frequency, permeability, patch_radius
        In Hz, mD and m. The result depends on them only through `frequency × patch_radius² / permeability`.
    """
    porosity, pure, old, new = checked_change(rock, mineral, porosity, brine, fluids, new_saturations)
    pace = _pace(frequency, permeability, patch_radius)
    if np.isnan(pace).all():
        return Patchiness(np.zeros(pace.shape)[()], np.zeros(pace.shape)[()])
    with checks.collect_faults():  # `substitute_fluids` flags the samples that have no frame.
        dry = gassmann_dry(rock, mineral, wood(list(map(Part, pure, old))), porosity)
    named = [("brine", brine), *((f"fluids[{i}]", part.material) for i, part in enumerate(fluids))]
    viscosities = [
        np.where(before + after > 0, viscosity_of(name, each), 0) if np.any(before + after > 0) else np.zeros(())
        for (name, each), before, after in zip(named, old, new, strict=True)
    ]
    kept, added = kept_and_added(old, new)
    frame = Frame(*hill_moduli(dry), reuss_bulk(checked("mineral", mineral)), porosity)
    with np.errstate(divide="ignore", invalid="ignore"):
        staying, coming = (
            (harmonic([each.bulk for each in pure], shares), arithmetic(viscosities, shares))
            for shares in (old, [each / (1 - kept) for each in added])
        )
        softer = coming[0] < staying[0]
        inner = [np.where(softer, one, other) for one, other in zip(coming, staying, strict=True)]
        outer = [np.where(softer, other, one) for one, other in zip(coming, staying, strict=True)]
        share = np.where(softer, 1 - kept, kept)
        slow, modulus, fast = (
            blockwise(_bulk, *frame, share, np.asarray(each), *inner, *outer)[0] + 4 / 3 * frame.shear
            for each in (0.0, pace, 1e40)
        )
        flows = (fast.real - slow.real > 1e-9 * slow.real) & ~np.isnan(modulus)
        patchy = np.clip((phase_modulus(modulus) - slow.real) / (fast.real - slow.real), 0, 1)
        return Patchiness(np.where(flows, patchy, 0)[()], np.where(flows, modulus.imag / modulus.real, 0)[()])
