"""Rows whose logs are not to be believed, or whose rock is no mixture of sand, clay and carbonate."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mudrock import checks
from mudrock.checks import Array, Mask
from mudrock.logs.petrophysics.constants import BAD_LOGS, COAL_AND_EVAPORITES, READINGS
from mudrock.logs.petrophysics.curves import curves, downhole, filtered, plausible, rows_within


class Quality(NamedTuple):
    """For each flag, 1 in the rows that have it and 0 in the others."""

    washout: Array
    spike: Array
    filler: Array
    coal: Array
    salt: Array
    anhydrite: Array
    casing: Array


def quality_flags(
    depth: ArrayLike,
    vp: ArrayLike = np.nan,
    *,
    gamma_ray: ArrayLike = np.nan,
    density: ArrayLike = np.nan,
    neutron: ArrayLike = np.nan,
    resistivity: ArrayLike = np.nan,
    caliper: ArrayLike = np.nan,
    bit_size: ArrayLike = np.nan,
    density_correction: ArrayLike = np.nan,
) -> Quality:
    """Flag bad hole, bad logs, coal and evaporites in one well. A curve that is missing raises no flag.

    - `washout`: the caliper is a fifth over the bit size, or the density correction exceeds 0.15 g/cm³. Without a
      bit size, the gauge is what the caliper keeps to for 150 m. The two may be in any one unit.
    - `spike`: Vp is outside 1.3 to 8 km/s, or 30% off its median over 2 m while the density shows no such bed.
    - `filler`: the sonic, gamma ray, density or neutron is flat or a straight line for 5 m.
    - `coal`, `salt`, `anhydrite`: density and Vp are theirs, and neither neutron nor resistivity says otherwise.
    - `casing`: the sonic reads steel, 54 to 60 µs/ft, for 5 m where the density is under 2.25 g/cm³. Without a density,
      it does so from the top of the log down to rock slower than 4 km/s.
    """
    from scipy.ndimage import grey_opening, median_filter

    logged = [curve for curve in (vp, gamma_ray, density, neutron) if np.size(curve) > 1]
    depth, vp, density, neutron, resistivity, caliper, bit_size, correction = curves(
        depth=depth,
        vp=vp,
        density=density,
        neutron=neutron,
        resistivity=resistivity,
        caliper=caliper,
        bit_size=bit_size,
        density_correction=density_correction,
    )
    caliper = np.where(caliper > 0, caliper, np.nan)
    gauge = np.where(bit_size > 0, bit_size, filtered(depth, caliper, BAD_LOGS.section_length, grey_opening))
    washout = (caliper > BAD_LOGS.washed_out * gauge) | (np.abs(correction) > BAD_LOGS.pad_lifted)

    possible, density = plausible(vp, *READINGS.vp), plausible(density, *READINGS.density_for_flags)
    jump = np.log(possible / filtered(depth, possible, BAD_LOGS.spike_length, median_filter))
    step = density - filtered(depth, density, BAD_LOGS.spike_length, median_filter)
    bed = np.sign(jump) * step > BAD_LOGS.bed_density_step
    spike = ((np.abs(jump) > np.log(BAD_LOGS.spike_ratio)) & ~bed) | (np.isnan(possible) & ~np.isnan(vp))

    filler = sum((straight_line(depth, curve) for curve in logged), np.zeros(depth.shape)) > 0

    if filler.any():
        density, neutron = without_filler(depth, vp, density), without_filler(depth, vp, neutron)
    rocks = _coal_and_evaporites(vp, density, neutron, resistivity)
    flags = washout, spike, filler, *rocks, in_casing(depth, vp, density)
    return Quality(*(flag.astype(float) for flag in flags))


def _coal_and_evaporites(vp: Array, density: Array, neutron: Array, resistivity: Array) -> tuple[Mask, Mask, Mask]:
    """The rows of coal, of salt and of anhydrite. A missing neutron or resistivity does not speak against them."""
    signs = COAL_AND_EVAPORITES
    conductive = resistivity < signs.least_resistivity
    # Shallow mud and ooze are as light as coal, but slower. So is a washout, which conducts.
    coal = (density < signs.coal_greatest_density) & (vp > signs.coal_vp[0]) & (vp < signs.coal_vp[1])
    salt = (density < signs.salt_greatest_density) & (vp > signs.salt_vp[0]) & (vp < signs.salt_vp[1])
    anhydrite = (density > signs.anhydrite_least_density) & (vp > signs.anhydrite_least_vp)
    return (
        coal & ~(neutron < signs.coal_least_neutron) & ~conductive,
        salt & ~(neutron > signs.salt_greatest_neutron) & ~conductive,
        anhydrite & ~(neutron > signs.anhydrite_greatest_neutron),
    )


def in_casing(depth: Array, vp: Array, density: Array) -> Mask:
    """The rows whose sonic came through a casing: see `quality_flags`."""
    from scipy.ndimage import median_filter

    flag, (slowest, fastest) = np.zeros(depth.shape, dtype=bool), BAD_LOGS.steel_vp
    if not (vp > slowest).any():
        return flag
    rows = downhole(depth, vp)
    smooth = filtered(depth, vp, BAD_LOGS.spike_length, median_filter)[rows]
    steel = (smooth >= slowest) & (smooth <= fastest)
    for start, stop in np.flatnonzero(np.diff(steel, prepend=False, append=False)).reshape(-1, 2):
        run, below = rows[start:stop], rows[stop:]
        if depth[run[-1]] - depth[run[0]] < BAD_LOGS.casing_length:
            continue
        if not np.isnan(density[run]).all():
            flag[run] = np.nanmedian(density[run]) < BAD_LOGS.casing_density
        elif start == 0 and below.size:
            next_rows = below[depth[below] <= depth[below[0]] + BAD_LOGS.casing_length]
            flag[run] = np.median(vp[next_rows]) < BAD_LOGS.below_casing_vp
    return flag


def straight_line(depth: ArrayLike, curve: ArrayLike) -> Array:
    """1 where a curve, or its reciprocal, is flat or straight for 5 m and seven rows: a gap that someone filled."""
    depth, curve = curves(depth=depth, curve=curve)
    rows, flag = downhole(depth, curve), np.zeros(curve.shape)
    depth, curve = depth[rows], curve[rows]
    reach = max(rows_within(depth, BAD_LOGS.filler_length / 2), 3)
    if len(rows) > 2 * reach:
        from scipy.ndimage import maximum_filter1d, minimum_filter1d

        with np.errstate(divide="ignore", invalid="ignore"):
            for values in (curve, 1 / curve):
                # A long chord alone would pass at any inflection, and a short one on any gentle curve.
                middle = _on_chord(depth, values, reach)
                for span in (1, reach // 2):
                    middle &= minimum_filter1d(_on_chord(depth, values, span), 2 * (reach - span) + 1)
                flag[rows[maximum_filter1d(middle, 2 * reach + 1)]] = 1
    return flag


def without_filler(depth: Array, vp: Array, curve: Array) -> Array:
    """A curve with gaps in place of its filler.

    Two kinds of flat curve are meant, and are kept: one in a blocked log, whose sonic is flat too, and one number other
    than 0 for the whole well.
    """
    low, high = checks.extremes(curve)
    if low == high != 0 or not (straight := straight_line(depth, curve)).any():
        return curve
    return np.where(straight > straight_line(depth, vp), np.nan, curve)


def _on_chord(depth: Array, values: Array, reach: int) -> Mask:
    """Whether each value lies on the line between those `reach` rows above and below."""
    above, here, below = slice(None, -2 * reach), slice(reach, -reach), slice(2 * reach, None)
    share = (depth[here] - depth[above]) / (depth[below] - depth[above])
    chord = values[above] + share * (values[below] - values[above])
    return np.pad(np.abs(values[here] - chord) <= BAD_LOGS.filler_departure * np.abs(values[here]), reach)
