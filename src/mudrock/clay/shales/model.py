"""A shale, from mud to gas shale, from its composition, porosity and effective pressure."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from mudrock import checks
from mudrock.checks import Array
from mudrock.clay.shales.composition import composition, measured_density
from mudrock.clay.shales.contacts import HERTZ, closure_pressure, openness, with_contacts
from mudrock.clay.shales.solid import fabric, solid, usual_sheet, usual_silt
from mudrock.elastic.lossy import without_loss
from mudrock.elastic.material import VOID, Material, assemble, checked, density_of, vti_constants
from mudrock.elastic.part import Part, checked_parts, revised, whole_fractions
from mudrock.elastic.texture import Texture
from mudrock.elastic.viscous import viscous
from mudrock.library.minerals import mineral
from mudrock.models.averages.fluid_mixing import brie
from mudrock.models.dispersion.squirt import trapped_share
from mudrock.models.inclusions.differential import dem
from mudrock.models.inclusions.families import replaced
from mudrock.models.substitution import gassmann

_CRACKED = 0.1  # the most porosity that cracks along bedding are ascribed to
_FASTEST = 1e15  # Hz


def shale(
    porosity: ArrayLike,
    clay: ArrayLike,
    *,
    carbonate: ArrayLike = 0,
    kerogen: ArrayLike = 0,
    effective_pressure: ArrayLike = np.nan,
    water_saturation: ArrayLike = 1,
    density: ArrayLike = np.nan,
    water: Material | None = None,
    hydrocarbon: Material = VOID,
    sheet: Material | None = None,
    silt_mineral: Material | None = None,
    texture: Texture | None = None,
    pores: Sequence[Part] | None = None,
    bound_share: ArrayLike = 0.1,
    stress_exponent: ArrayLike = HERTZ,
    lens_shape: ArrayLike = 0.24,
    kerogen_bulk: ArrayLike = 5.5,
    kerogen_shear: ArrayLike = 1.74,
    leaf_compliance: ArrayLike = 0.133,
    mud_compliance: ArrayLike = 3.9,
    crack_compliance: ArrayLike = 0.62,
    grain_compliance: ArrayLike = 0.33,
    normal_ratio: ArrayLike = 0.24,
    crack_ratio: ArrayLike = 0.45,
    dry_ratio: ArrayLike = 0.36,
    frequency: ArrayLike = np.nan,
    contact_shape: ArrayLike = 1e-4,
) -> Material:
    """A VTI shale, from soft mud to gas shale. It stiffens with effective pressure, and softens with porosity.

    1. Sheets of clay, their bound water (Qin, Han & Yan 2016) and kerogen are stacked into leaves. Compaction has
       turned the leaves towards bedding, and they are averaged by compliance.
    2. Lenses of leaves, and round grains of silt and carbonate, are mixed by `self_consistent`.
    3. `dem` adds the free pores, empty.
    4. Soft contacts add compliance, as planes of linear slip. They close under effective pressure.
    5. `gassmann` fills the pores and contacts.

    Water also binds to clay and lets it slide, so a wet shale is weaker in shear than a dry one. With `bound_share=0`
    and `dry_ratio=1` the two differ by `gassmann` alone.

    The defaults from `lens_shape` on were fitted together to plugs, compacted clays and well logs: the manual's guide
    to a shale's anisotropy says to which, and how well they predict others. Where Vp or Vs is known, give the result
    to `tied_shale`.

    Parameters
    ----------
    porosity
        Total porosity, bound water included.
    clay, carbonate
        Shares of the minerals. The rest is silt.
    kerogen
        Its share of the whole solid: see `kerogen_from_toc`.
    effective_pressure
        In MPa. Where it is NaN, that of normal compaction is taken: `40 (1 - porosity / 0.7)²`.
    water_saturation
        0 is a dry plug. `water` and `hydrocarbon`, by default sea water and nothing, are mixed by `brie`.
    density
        A measured one, which takes the place of the constituents' wherever it is not NaN.
    sheet, silt_mineral
        By default Qin's illite-smectite at 2.7 g/cm³, and quartz with a quarter of feldspar.
    texture
        A measured texture of the clay's sheet normals, in place of the one from compaction. It is averaged about x3.
    pores
        Measured pores in place of round ones, as from `fabric.pore_parts`, with fractions that sum to 1. Their
        material is ignored, and their effect is averaged about x3.
    bound_share
        The share of a pure clay's water that is bound between its sheets: up to 0.4 in smectite.
    stress_exponent
        Each contact's compliance goes as `effective_pressure + 1 MPa` to minus this power. 1/3 is Hertz's.
    lens_shape
        The aspect ratio of the lenses.
    kerogen_bulk, kerogen_shear
        In GPa.
    leaf_compliance, mud_compliance, crack_compliance, grain_compliance
        Shear compliances in 1/GPa at 30 MPa. For the void ratio `e`, the solid's share of clay `c`, and that of clay
        and kerogen `p`, they are multiplied by `p²` (leaf on leaf), `c^1.5 e²` (loose clay),
        `p φ/(1 + 10 φ)` (cracks along bedding) and `(1 - p) e` (grain on grain). These forms are empirical. The first
        two follow the texture, and the last is random.
    normal_ratio, crack_ratio
        The normal over the shear compliance of the wet contacts, and of the cracks, when drained.
    dry_ratio
        The part of `mud_compliance` that is left without water. The normal compliance does not change.
    frequency
        In Hz. The defaults describe logs and ultrasonic plugs, whose contacts trap their water, and so does NaN.
        A slower wave lets it squirt out, which softens the rock across bedding. The result has the phase velocities.
    contact_shape
        The contacts' aspect ratio, which sets the frequency of that change. The default puts it near 1 kHz, where
        published measurements on two shales have it, and is not fitted otherwise.
    """
    made_of = composition(porosity, clay, carbonate, kerogen, water_saturation)
    porosity, wet, platy = made_of.porosity, made_of.water_saturation, made_of.platy
    named = {"leaf": leaf_compliance, "mud": mud_compliance, "crack": crack_compliance, "grain": grain_compliance}
    leaf, mud, crack, grain = (checks.non_negative(f"{name}_compliance", each) for name, each in named.items())
    normal_ratio = checks.non_negative("normal_ratio", normal_ratio)
    crack_ratio, dry_ratio = checks.non_negative("crack_ratio", crack_ratio), checks.fraction("dry_ratio", dry_ratio)
    bound_share, lens_shape = checks.fraction("bound_share", bound_share), checks.positive("lens_shape", lens_shape)
    opened = openness(effective_pressure, porosity, checks.within("stress_exponent", stress_exponent, 0, 2))
    given = checks.numbers("density", density)
    numbers = (leaf, mud, crack, grain, normal_ratio, crack_ratio, dry_ratio, bound_share, lens_shape, opened, given)
    checks.common_shape("The arguments", *map(np.shape, (*made_of, *numbers)))
    moduli = checks.positive("kerogen_bulk", kerogen_bulk), checks.positive("kerogen_shear", kerogen_shear)
    organic = Material.isotropic(*moduli, mineral("kerogen").density)
    sheet = usual_sheet() if sheet is None else checked("sheet", sheet)
    silt = usual_silt() if silt_mineral is None else checked("silt_mineral", silt_mineral)
    water = mineral("water") if water is None else checked("water", water)

    held = bound_share * made_of.clay * wet  # bound water's share of the pores
    bound = held * porosity
    free, voids, leaves = porosity - bound, porosity / (1 - porosity), fabric(made_of, texture)
    matrix = solid(made_of, bound / (1 - porosity), leaves, lens_shape, sheet, organic, silt)
    leaf, grain = leaf * opened * platy**2, grain * opened * (1 - platy) * voids
    mud = mud * opened * made_of.clay**1.5 * voids**2
    crack = crack * opened * platy * porosity / (1 + porosity / _CRACKED)
    aligned, random = np.ones(()), np.zeros(())
    families = (
        (normal_ratio * (leaf + mud), leaf + mud * (dry_ratio + (1 - dry_ratio) * wet), leaves.p2, leaves.p4),
        (crack_ratio * crack, crack, aligned, aligned),
        (normal_ratio * grain, grain, random, random),
    )
    closed = dem(matrix, _empty(pores, free))
    frame = with_contacts(closed, families)
    fluid = brie(water, hydrocarbon, 1 - (1 - wet) / np.where(held < 1, 1 - held, 1))
    rock = gassmann(frame, matrix, fluid, free)
    if (timed := ~np.isnan(checks.numbers("frequency", frequency))).any():
        # The fitted normal compliances are those of contacts that trap their water. Drained ones close as they slide.
        liquid = viscous(water, np.asarray, np.nan_to_num(water.viscosity, nan=1))
        closure = closure_pressure(effective_pressure, porosity)
        now, most = (trapped_share(closed, matrix, liquid, f, closure, contact_shape) for f in (frequency, _FASTEST))
        drained = wet * (1 - now / most)
        opening = [
            (normal + drained * np.maximum(shear - normal, 0), shear, *rest) for normal, shear, *rest in families
        ]
        frame = with_contacts(closed, opening)  # type: ignore[arg-type]
        rock = replaced(rock, timed, without_loss(gassmann(frame, matrix, fluid, free)))
    return assemble("vti", vti_constants(rock), np.where(np.isnan(given), density_of(rock), measured_density(given)))


def _empty(pores: Sequence[Part] | None, porosity: Array) -> list[Part]:
    if pores is None:
        return [Part(VOID, porosity)]
    parts = checked_parts(pores)
    shares = whole_fractions(parts)
    return [revised(part, material=VOID, fraction=share * porosity) for part, share in zip(parts, shares, strict=True)]
