"""Squirt flow: a wave squeezes fluid out of thin cracks into the stiff pores, if it leaves the fluid time to go.

Fluid in a crack of aspect ratio α acts as one of modulus `K_fluid [1 - 2 J₁(z) / z J₀(z)]`, with
`z² = -3iωη / α² K_fluid`: nothing for a slow wave, and its own for a fast one (Gurevich, Makarynska, de Paula &
Pervukhina 2010, cited second-hand). It stiffens a crack against closing, but not against sliding.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from mudrock import checks
from mudrock.checks import Array
from mudrock.elastic.algebra import tensor
from mudrock.elastic.material import (
    VOID,
    Material,
    assemble,
    checked,
    constants_of,
    density_of,
    hill_moduli,
    reuss_bulk,
    stored_constants,
)
from mudrock.elastic.part import Part, checked_parts, revised
from mudrock.elastic.viscous import viscosity_of
from mudrock.errors import InputError
from mudrock.models.averages.bounds import Constants
from mudrock.models.averages.fluid_mixing import fluid_bulk
from mudrock.models.batches import blockwise
from mudrock.models.dispersion.flow import GIGAPASCAL, angular, viscous_factor
from mudrock.models.inclusions.differential import dem
from mudrock.models.soft_pores.closure import still_open
from mudrock.models.substitution import gassmann

# The cracks' closing pressures, in units of the law's, and the share of the compliance that closes at each.
_CLOSING = np.exp(np.arange(-5.5, 2.3, 0.5))
_SHARES = _CLOSING * still_open(_CLOSING, 1) / (_CLOSING @ still_open(_CLOSING, 1))
WIDENING = 20.0
"""How many times wider the soft pores are for flow than Walsh's cracks that close at the same pressure. It is fitted to
the ultrasonic Q of 20 sandstones by benchmarks/frequency.py."""
_MOST_NORMAL = 0.4
"""The share of random cracks' compliance in shear that is due to closing, if they close as easily as they slide. No
open crack closes more easily, so a larger share is put down to error in the measured bulk modulus."""


def squirt_frame(
    dry: Material,
    closed: Material,
    mineral: Material,
    fluid: Material,
    frequency: ArrayLike,
    *,
    closure_pressure: ArrayLike,
    aspect_ratio: ArrayLike = np.nan,
) -> Material:
    """The lossy frame whose soft pores hold fluid while its stiff pores are empty. Give it to `gassmann` or `biot`.

    It is `dry` at low frequency, and Mavko and Jizba's unrelaxed frame at high. The soft pores are what makes `dry`
    more compliant than `closed`, and their volume is that of the law of closure: see `fit_closure`. In a VTI frame they
    are taken to be random cracks, and a set along or across bedding. A sample without a frequency is left dry.

    Parameters
    ----------
    dry, closed
        The frame at the present effective pressure, and with its soft pores closed. Both are isotropic or VTI.
    frequency, closure_pressure
        In Hz and MPa.
    aspect_ratio
        That of all the soft pores, which sets the frequency at which they trap fluid. Where it is NaN, they have the
        spread of shapes that the law implies, since a crack closes at the pressure `π E α / 4 (1 - ν²)` (Walsh 1965),
        all widened by one factor that was fitted to the ultrasonic Q of 20 sandstones.
    """
    symmetry = _symmetry(checked("dry", dry), checked("closed", closed))
    trapped = trapped_share(closed, mineral, fluid, frequency, closure_pressure, aspect_ratio)
    with np.errstate(divide="ignore", invalid="ignore"):
        open_, shut = (_inverse(constants_of(each, symmetry)) for each in (dry, closed))
        checks.common_shape("The arguments", dry.shape, closed.shape, trapped.shape)
        normal = _normal_compliance([first - last for first, last in zip(open_, shut, strict=True)])
        constants = _inverse([whole - trapped * part for whole, part in zip(open_, normal, strict=True)])
    impossible = np.asarray(np.logical_or.reduce([each.real < 0 for each in np.broadcast_arrays(*constants[:4])]))
    checks.no_result(impossible, "the frame is too stiff in shear to hold cracks that are so soft under pressure")
    return assemble(symmetry, tuple(np.where(impossible, np.nan, each) for each in constants), density_of(dry))


def trapped_share(
    closed: Material,
    mineral: Material,
    fluid: Material,
    frequency: ArrayLike,
    closure_pressure: ArrayLike,
    aspect_ratio: ArrayLike,
) -> Array:
    """The complex share of the soft pores' compliance in closing that their fluid takes away: 0 to nearly 1."""
    closure = 1e-3 * checks.positive("closure_pressure", closure_pressure)
    shape = checks.within("aspect_ratio", aspect_ratio, 1e-8, 1, "a crack's lies between 1e-8 and 1")
    omega, liquid = angular(frequency), fluid_bulk("fluid", fluid)
    checks.common_shape("The fluid and the frequency", fluid.shape, omega.shape)
    drag, grain = omega * viscosity_of("fluid", fluid) / GIGAPASCAL, reuss_bulk(checked("mineral", mineral))
    with np.errstate(divide="ignore", invalid="ignore"):
        (trapped,) = blockwise(_trapped_by_law, drag, liquid, grain, closure, _crack_modulus(closed) / WIDENING, shape)
    return np.where(np.isnan(omega), 0, trapped)


def squirt_from_pores(mineral: Material, pores: Sequence[Part], frequency: ArrayLike) -> Material:
    """A rock with pores of measured shapes, full of one fluid, at a frequency in Hz. The result is lossy.

    At low frequency it is `gassmann` of the dry `dem`, and at high frequency `dem` with the fluid isolated in each
    pore. In between, the thinnest pores trap their fluid first. The rock must come out isotropic or VTI.

    Parameters
    ----------
    pores
        Parts of any shape and orientation, as from `fabric.pore_parts`, whose material is the fluid. Each costs two
        runs of `dem`. A pore's thinness is its shortest axis over its middle one.
    """
    parts = sorted(checked_parts(pores), key=lambda part: float(np.nanmedian(_thinness(part))))
    if not parts:
        raise InputError("pores is empty: give at least one Part(fluid, fraction, aspect_ratio).")
    fluid, empty = parts[0].material, [revised(part, material=VOID) for part in parts]
    drag, liquid = angular(frequency) * viscosity_of("The pores' fluid", fluid) / GIGAPASCAL, fluid_bulk("fluid", fluid)
    if not all(np.array_equal(part.material.bulk, fluid.bulk, equal_nan=True) for part in parts):
        raise InputError("The pores must all hold the same fluid. For two fluids in patches, use white.")
    dry = dem(mineral, empty)
    states = [gassmann(dry, mineral, fluid, sum(part.fraction for part in parts))]
    for count in range(1, len(parts)):
        # The pores that have trapped their fluid are part of the solid, and Gassmann's equation fills the others.
        connected = sum(part.fraction for part in parts[count:])
        solid = dem(mineral, [revised(part, fraction=part.fraction / (1 - connected)) for part in parts[:count]])
        states.append(gassmann(dem(mineral, [*parts[:count], *empty[count:]]), solid, fluid, connected))
    states.append(dem(mineral, parts))

    symmetry = _symmetry(*states)
    with np.errstate(divide="ignore", invalid="ignore"):
        compliances = [_inverse(stored_constants(state, symmetry)) for state in states]
        result, modulus = compliances[0], _crack_modulus(dry)
        for part, before, after in zip(parts, compliances, compliances[1:], strict=False):
            thinness = _thinness(part)
            closing = modulus * thinness
            share = _trapped(drag, liquid, np.inf, closing, thinness) * (1 + closing / liquid)
            result = tuple(each + share * (new - old) for each, old, new in zip(result, before, after, strict=True))
        return assemble(symmetry, _inverse(result), density_of(states[0]))


def _symmetry(*materials: Material) -> tensor.Symmetry:
    symmetry = tensor.lowest(*(material.symmetry for material in materials))
    if symmetry == "general":
        raise InputError("Squirt flow needs a rock that is isotropic, or VTI about x3, but this has a lower symmetry.")
    return symmetry


def _thinness(part: Part) -> Array:
    if part.axes is None:
        return np.minimum(part.aspect_ratio, 1)
    axes = np.sort(part.axes)
    return axes[..., 0] / axes[..., 1]


def _crack_modulus(host: Material) -> Array:
    """The pressure in GPa that closes a crack, over its aspect ratio: π E / 4 (1 - ν²)."""
    bulk, shear = hill_moduli(host)
    return np.asarray(np.pi * shear * (3 * bulk + shear) / (3 * bulk + 4 * shear))


def _trapped(drag: Array, fluid: Array, mineral: Array | float, closing: Array, aspect_ratio: Array) -> Array:
    """The share of a crack's normal compliance that its fluid takes away. `closing` is its volume over that."""
    reynolds = 3 * drag / (fluid * aspect_ratio**2 + (fluid == 0))
    felt = fluid * reynolds / (reynolds - 8j * viscous_factor(reynolds))
    return felt / (felt + closing * (1 - felt / mineral))


def _trapped_by_law(*columns: Array) -> tuple[Array]:
    drag, fluid, mineral, closure, modulus, given = columns
    if not np.isnan(given).any():
        return (_trapped(drag, fluid, mineral, closure, given + 0 * modulus),)
    spread = sum(
        share * _trapped(drag, fluid, mineral, closure * each, closure * each / modulus)
        for each, share in zip(_CLOSING, _SHARES, strict=True)
    )
    return (np.where(np.isnan(given), spread, _trapped(drag, fluid, mineral, closure, given)),)


def _inverse(constants: Sequence[Array]) -> Constants:
    """From stiffness to compliance and back: 1/K and 1/G, or the tensor's 1111, 3333, 2323, 1212 and 1133."""
    return tuple(1 / each for each in constants) if len(constants) == 2 else tensor.vti_inverse(*constants)


def _normal_compliance(excess: Sequence[Array]) -> Constants:
    """Σ Z n⊗n⊗n⊗n of the cracks whose whole compliance is `excess`. A pressure sees only this part of it."""
    if len(excess) == 2:
        closing = np.maximum(excess[0], 0)
        return closing, np.minimum(4 / 15 * closing, _MOST_NORMAL * np.maximum(excess[1], 0))
    s11, s33, s44, s66, s13 = excess
    level, upright = np.maximum(2 * (s11 - s66) + s13, 0), np.maximum(s33 + 2 * s13, 0)
    random = np.minimum(level, upright) / 5
    across, along = (level - 5 * random) / 4, upright - 5 * random
    normal = 3 * (random + across), 3 * random + along, random, random + across, random
    # The part that gives the strain under a pressure is kept whole, and the limit is put on the trace of the rest.
    closing = 2 * level + upright
    by_pressure = [each / (closing + (closing == 0)) for each in (level**2, upright**2, 0, 0, level * upright)]
    kept, whole = 2 * by_pressure[0] + by_pressure[1], 2 * s11 + s33 + 4 * s44 + 2 * s66
    share = np.fmin(_MOST_NORMAL * np.maximum(whole - kept, 0) / np.abs(closing - kept), 1)
    return tuple(first + share * (last - first) for first, last in zip(by_pressure, normal, strict=True))
