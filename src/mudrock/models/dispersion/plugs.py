"""The dry frame and the soft pores of each plug in a laboratory's sheet of velocity against pressure."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mudrock import checks
from mudrock.checks import Array
from mudrock.elastic.lossy import without_loss
from mudrock.elastic.material import Material, assemble, checked, density_of, isotropic_moduli
from mudrock.errors import InputError
from mudrock.models.dispersion.inertia import biot
from mudrock.models.dispersion.squirt import trapped_share
from mudrock.models.soft_pores.closure import fit_stress_law
from mudrock.models.substitution import gassmann, gassmann_dry


class PlugFrames(NamedTuple):
    """The arguments of `squirt_frame` for each row. `from_wet` is 1 where `dry` was inferred and not measured."""

    dry: Material
    closed: Material
    closure_pressure: Array
    from_wet: Array


def plug_frames(
    effective_pressure: ArrayLike,
    dry: Material,
    saturated: Material,
    mineral: Material,
    fluid: Material,
    porosity: ArrayLike,
    *,
    permeability: ArrayLike,
    lab_frequency: ArrayLike = 1e6,
    plug: ArrayLike = np.nan,
    normal_ratio: ArrayLike = 1,
    aspect_ratio: ArrayLike = np.nan,
) -> PlugFrames:
    """Fit the law of closure to each plug of a sheet, which has a row for each plug and effective pressure.

    A plug's dry rows are used if there are three or more. Otherwise its saturated ones are, as measured with `fluid`
    trapped in the cracks at `lab_frequency`. Those show the cracks only by how they slide, so their compliance in
    closing is taken to be `normal_ratio` times that in sliding: 1 for open cracks, and less for filled ones.

    Parameters
    ----------
    dry, saturated
        Isotropic, and NaN where they were not measured.
    permeability
        In mD, for Biot's part in the saturated velocities.
    aspect_ratio
        As in `squirt_frame`.
    plug
        A number for each plug. Without it, rows of equal porosity and mineral are one plug; or, if porosity changes
        with pressure, a new plug starts wherever the pressure starts again.
    """
    pressure, porosity = (
        checks.non_negative("effective_pressure", effective_pressure),
        checks.porosity("porosity", porosity),
    )
    ratio, labels = checks.fraction("normal_ratio", normal_ratio), checks.numbers("plug", plug)
    wet = _unrelaxed_frame(checked("saturated", saturated), mineral, fluid, porosity, lab_frequency, permeability)
    shape = checks.common_shape(
        "The arguments", pressure.shape, checked("dry", dry).shape, wet.shape, labels.shape, ratio.shape
    )
    if len(shape) > 1:
        raise InputError(f"The arguments must hold one value for each row of the sheet, but their shape is {shape}.")

    def rows(*columns: Array) -> Array:
        return np.array([np.broadcast_to(each, shape).ravel() for each in columns])

    measured, inferred = (rows(*isotropic_moduli("A plug", each), density_of(each)) for each in (dry, wet))
    pressure, porosity, grain, labels = rows(pressure, porosity, mineral.bulk, labels)
    frames, shut = np.full((3, len(pressure)), np.nan), np.full((3, len(pressure)), np.nan)
    from_wet, plugs = np.zeros(len(pressure)), _plugs(labels, pressure, porosity, grain)
    for number in np.unique(plugs):
        own = plugs == number
        for is_wet, table in enumerate((measured, inferred)):
            used = own & (table > 0).all(axis=0) & ~np.isnan(pressure)
            if len(np.unique(pressure[used])) >= 3:
                frames[:, own], from_wet[own] = table[:, own], is_wet
                shut[:, own] = _closed(pressure[used], table[:2, used], np.nanmin(grain[used], initial=np.inf))[:, None]
                break
    checks.no_result(
        np.isnan(shut[2]).reshape(shape),
        "its plug has too few pressures (it needs three), or is stiffer than its mineral",
    )

    frames, shut, from_wet = frames.reshape(3, *shape), shut.reshape(3, *shape), from_wet.reshape(shape)
    if from_wet.any():
        closed = assemble("isotropic", (shut[0].copy(), shut[1].copy()), frames[2].copy())
        trapped = trapped_share(closed, mineral, fluid, lab_frequency, shut[2], aspect_ratio).real
        # Random cracks add Z_N to 1/K, and 4 Z_N / 15 + 2 Z_T / 5 to 1/G. The fluid hid the trapped share of Z_N.
        with np.errstate(divide="ignore", invalid="ignore"):
            sliding = np.maximum(1 / frames[1] - 1 / shut[1], 0) / (2 / 5 + 4 / 15 * ratio * (1 - trapped))
            hidden = np.where(from_wet > 0, ratio * sliding * trapped, 0)
            frames[:2] = 1 / (1 / frames[:2] + np.array([hidden, 4 / 15 * hidden]))
            shut[0] = np.where(from_wet > 0, 1 / np.maximum(1 / frames[0] - ratio * sliding, 1 / mineral.bulk), shut[0])
    open_, closed = (assemble("isotropic", (each[0], each[1]), frames[2]) for each in (frames, shut))
    return PlugFrames(open_, closed, shut[2], from_wet[()])


def _unrelaxed_frame(
    saturated: Material,
    mineral: Material,
    fluid: Material,
    porosity: Array,
    frequency: ArrayLike,
    permeability: ArrayLike,
) -> Material:
    """The frame from which `biot` gives the saturated rock. Biot's part is small, so a few rounds remove it."""
    target, rock = isotropic_moduli("saturated", saturated), saturated
    with checks.collect_faults():  # A row without a frame is announced by its plug, unless its dry one serves.
        for _ in range(3):
            frame = gassmann_dry(rock, mineral, fluid, porosity)
            slow = gassmann(frame, mineral, fluid, porosity)
            fast = without_loss(biot(frame, mineral, fluid, porosity, frequency, permeability=permeability))
            moduli = target[0] - fast.bulk + slow.bulk, target[1] * slow.shear / np.maximum(fast.shear, 1e-30)
            rock = assemble("isotropic", moduli, density_of(saturated))
        return gassmann_dry(rock, mineral, fluid, porosity)


def _plugs(labels: Array, pressure: Array, porosity: Array, grain: Array) -> Array:
    """A number for each row, which the rows of one plug share."""
    if not np.isnan(labels).all():
        return np.where(np.isnan(labels), np.nanmax(labels) + 1 + np.arange(len(labels)), labels)
    _, alike, counts = np.unique(np.column_stack([porosity, grain]), axis=0, return_inverse=True, return_counts=True)
    if np.mean(counts[alike] >= 3) > 0.5:
        return np.asarray(alike, dtype=float).ravel()
    steps = np.sign(np.nan_to_num(np.diff(pressure)))
    return np.concatenate([[0.0], np.cumsum(steps == (-1 if steps.sum() >= 0 else 1))])


def _closed(pressure: Array, moduli: Array, grain: float) -> Array:
    """The closed frame's bulk and shear modulus, and the closure pressure."""
    law = fit_stress_law(pressure, moduli)
    # A curve that has not begun to level off says nothing about the cracks that are still open at its end.
    closed = law.closed if law.resolved else law.stiffness(pressure.max())
    closed = np.where(np.isnan(closed), moduli[:, pressure.argmax()], closed)
    return np.array([min(closed[0], grain), closed[1], law.closure_pressure])
