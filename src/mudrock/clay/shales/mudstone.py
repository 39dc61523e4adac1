"""The shale that mudrock's recipes use: `shale`, with the properties of its kinds of clay."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from mudrock import checks
from mudrock.clay.shales.composition import composition
from mudrock.clay.shales.contacts import HERTZ
from mudrock.clay.shales.kinds import clay_kinds, clusters, compacting_pressure, critical_void_ratios, mixed_sheet
from mudrock.clay.shales.model import shale
from mudrock.clay.shales.solid import fabric
from mudrock.elastic.algebra.parameters import c13_from_delta
from mudrock.elastic.material import VOID, Material, assemble, density_of, vti_constants
from mudrock.elastic.part import Part
from mudrock.elastic.texture import Texture
from mudrock.models.averages.bounds import arithmetic


def mudstone(
    porosity: ArrayLike,
    clay: ArrayLike,
    *,
    smectite: ArrayLike = np.nan,
    kaolinite: ArrayLike = np.nan,
    illite: ArrayLike = np.nan,
    chlorite: ArrayLike = np.nan,
    temperature: ArrayLike = np.nan,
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
    lens_shape: ArrayLike = 0.235,
    kerogen_bulk: ArrayLike = 5.26,
    kerogen_shear: ArrayLike = 1.55,
    leaf_compliance: ArrayLike = 0.105,
    mud_compliance: ArrayLike = 2.88,
    crack_compliance: ArrayLike = 0.659,
    grain_compliance: ArrayLike = 0.336,
    normal_ratio: ArrayLike = 0.225,
    crack_ratio: ArrayLike = 0.456,
    dry_ratio: ArrayLike = 0.309,
    smectite_bound_share: ArrayLike = 0.16,
    kaolinite_bulk: ArrayLike = 17.0,
    kaolinite_critical_porosity: ArrayLike = 0.63,
    ellipticity: ArrayLike = 0.3,
    frequency: ArrayLike = np.nan,
    contact_shape: ArrayLike = 1e-4,
) -> Material:
    """A VTI shale that knows its kinds of clay, from soft mud to gas shale. The recipe `shale` runs this model.

    It is `shale`, whose arguments it shares, with sheets, bound water, texture and contacts that follow from the kinds:

    | Kind | Sheet | Critical porosity |
    |---|---|---|
    | Smectite | Isotropic, 36 and 14 GPa (Moyano et al. 2012) | 0.74 |
    | Kaolinite | Isotropic, `kaolinite_bulk` and 4.9 GPa (the same) | `kaolinite_critical_porosity`; Moyano's is 0.56 |
    | Illite | Qin's VTI illite-smectite | 0.78 |
    | Chlorite | The library's crystal, averaged about x3 | Kaolinite's |

    Moyano's sheets are those of wet clays, and in a dry rock illite's takes their place.
    A clay that settles loosely has compacted further to reach a given porosity, and so is better aligned. The kinds
    share the pore space as clusters at one pressure (Jensen et al. 2011). `benchmarks/shales.py` fits the defaults from
    `lens_shape` on. Where Vp or Vs is known, give the result to `tied_shale`.

    Parameters
    ----------
    smectite, kaolinite, illite, chlorite, temperature
        Shares of the clay, and the temperature in °C. `clay_kinds` fills in those that are NaN.
    effective_pressure
        In MPa. Where it is NaN, it is that of normal compaction, as in `shale`. Smectite and kaolinite that are given
        move it towards that of their own compaction tests.
    sheet
        One dry sheet for all the clay, in place of those above.
    bound_share, smectite_bound_share
        The share of a pure clay's water that is bound to its sheets: in illite, and in smectite. Kaolinite and chlorite
        bind none.
    mud_compliance
        That of illite. The other kinds' follow from their critical porosities.
    ellipticity
        The share of the way from δ to ε by which δ is raised. It is empirical: without it, δ is too low in most plugs.
        Horne's rocks are met best with 0.4 and the Bakken with less, so the default is a compromise.
    """
    made_of = composition(porosity, clay, carbonate, kerogen, water_saturation)
    given = {"smectite": smectite, "kaolinite": kaolinite, "illite": illite, "chlorite": chlorite}
    kinds = clay_kinds(porosity, **given, temperature=temperature)
    bound = checks.fraction("bound_share", bound_share), checks.fraction("smectite_bound_share", smectite_bound_share)
    mud = checks.non_negative("mud_compliance", mud_compliance)
    bulk, pressure = (
        checks.positive("kaolinite_bulk", kaolinite_bulk),
        checks.numbers("effective_pressure", effective_pressure),
    )
    ellipticity = checks.fraction("ellipticity", ellipticity)
    critical = critical_void_ratios(checks.within("kaolinite_critical_porosity", kaolinite_critical_porosity, 0.3, 0.9))
    checks.common_shape(
        "The arguments", *map(np.shape, (*made_of, *kinds, *bound, mud, bulk, pressure, ellipticity, *critical))
    )

    smectite_water, illite_water, looseness = clusters(kinds, critical, made_of.porosity / (1 - made_of.porosity))
    rock = shale(
        porosity,
        clay,
        carbonate=carbonate,
        kerogen=kerogen,
        effective_pressure=np.where(np.isnan(pressure), compacting_pressure(kinds, made_of), pressure),
        water_saturation=water_saturation,
        density=density,
        water=water,
        hydrocarbon=hydrocarbon,
        sheet=mixed_sheet(kinds, bulk, made_of.water_saturation) if sheet is None else sheet,
        silt_mineral=silt_mineral,
        texture=fabric(made_of, texture, 1 + arithmetic(critical, kinds[:4])),
        pores=pores,
        bound_share=bound[0] * illite_water + bound[1] * smectite_water,
        stress_exponent=stress_exponent,
        lens_shape=lens_shape,
        kerogen_bulk=kerogen_bulk,
        kerogen_shear=kerogen_shear,
        leaf_compliance=leaf_compliance,
        mud_compliance=mud * looseness,
        crack_compliance=crack_compliance,
        grain_compliance=grain_compliance,
        normal_ratio=normal_ratio,
        crack_ratio=crack_ratio,
        dry_ratio=dry_ratio,
        frequency=frequency,
        contact_shape=contact_shape,
    )
    (c11, c33, c44, c66, _), (epsilon, _, delta) = vti_constants(rock), rock.thomsen
    c13 = c13_from_delta(c33, c44, delta + ellipticity * (epsilon - delta))
    return assemble("vti", (c11, c33, c44, c66, c13), density_of(rock))
