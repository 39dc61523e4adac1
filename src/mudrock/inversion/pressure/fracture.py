"""Fracture pressure from the rock's own stiffness, in a well that has Thomsen logs."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from mudrock import checks
from mudrock.checks import Array
from mudrock.errors import InputError
from mudrock.inversion.pressure.profile import Profile
from mudrock.logs.petrophysics.curves import downhole, first_known
from mudrock.models.empirical import gardner
from mudrock.models.poroelasticity import least_horizontal_stress, static_moduli
from mudrock.models.saturation import rock_from_logs
from mudrock.notes import Notes
from mudrock.wells.rock import THOMSEN

_BRIDGED = 25  # m along the hole, over which a row's stiffness stands for that of rows without one


def with_stiffness(profile: Profile, notes: Notes, *, hold_ratio: bool) -> Profile:
    """The profile with the stress ratio and the tectonic stress of each row that has Thomsen logs and both sonics.

    `hold_ratio` keeps the one stress ratio that the user gave.
    """
    well, found, basin = profile.well, profile.pressure, profile.basin
    thomsen = np.array([well.rock(name).values for name in THOMSEN])
    unusable = np.isnan(thomsen).all(axis=0) | np.isnan(
        profile.curves["vp"] + well.depth
    )  # That curve has no bad sonic.
    vp = np.where(unusable, np.nan, well.rock("vp").values)
    strained = bool(basin.tectonic_strain or basin.cross_strain)
    known = np.zeros(len(well), dtype=bool)
    if not np.isnan(vp).all():
        with checks.collect_faults():  # A row whose logs are impossible keeps the general ratio.
            density = first_known(well.rock("density").values, gardner(vp))
            rock = rock_from_logs(vp, well.rock("vs").values, density, *thomsen)
            static = static_moduli(rock) if basin.static_ratio is None else static_moduli(rock, basin.static_ratio, 0)
            held = least_horizontal_stress(static, 0, 0, strain=basin.tectonic_strain, cross_strain=basin.cross_strain)
        known = ~np.isnan(held.stress)
    if not known.any():
        if strained:
            raise InputError(
                f"A tectonic strain needs the rock's stiffness, and {well.name} has no row with Vp, Vs and Thomsen "
                "logs. Run the shale recipe first."
            )
        return profile
    used = ["its stress ratio, c13/c33"] * (not hold_ratio) + ["its tectonic stress"] * strained
    if used:
        notes.add(
            f"For the fracture pressure, each of the {known.sum():,} rows with Thomsen logs has {' and '.join(used)}, "
            f"from its own stiffness. Rows over {_BRIDGED} m from those have the general stress ratio."
        )
    departure = 0.0 if hold_ratio else _bridged(well.depth, held.ratio - found.stress_ratio)
    tectonic = _bridged(well.depth, held.tectonic)
    return replace(profile, pressure=found._replace(ratio_departure=departure, tectonic=tectonic))


def _bridged(depth: Array, values: Array) -> Array:
    """A curve with its short gaps interpolated, so that a bad reading makes no spike, and with 0 in its long ones."""
    rows = downhole(depth, values)
    near = np.searchsorted(depth[rows], depth + _BRIDGED, "right") > np.searchsorted(depth[rows], depth - _BRIDGED)
    return first_known(values, np.where(near, np.interp(depth, depth[rows], values[rows]), 0))
