"""Dry packs of cemented grains. Fill their pores with `gassmann`."""

from __future__ import annotations

from typing import Literal

import numpy as np
from numpy.polynomial.polynomial import polyval
from numpy.typing import ArrayLike

from mudrock import checks
from mudrock.checks import Array
from mudrock.elastic.material import Material, assemble, density_of, isotropic_moduli
from mudrock.models.averages.bounds import coated_moduli
from mudrock.models.batches import blockwise
from mudrock.models.frames.granular import hertz_mindlin, pack_porosity, solid_moduli


def contact_cement(
    mineral: Material,
    cement: Material,
    porosity: ArrayLike,
    critical_porosity: ArrayLike = 0.4,
    contacts: ArrayLike = 9,
    *,
    scheme: Literal["coating", "contact"] = "coating",
) -> Material:
    """A pack whose porosity falls below the critical one by cement alone (Dvorkin & Nur 1996).

    `K = n (1 - φc) M Sn / 6` and `G = 3 K / 5 + 3 n (1 - φc) Gc St / 20`, where `M` and `Gc` are the cement's P-wave
    and shear modulus, and `Sn` and `St` are fitted stiffnesses of two cemented spheres. It holds for a few per cent
    of cement, and does not tend to the mineral at porosity 0: for that, use `constant_cement`.

    Parameters
    ----------
    contacts
        The mean number of contacts of a grain, `n`.
    scheme
        Whether the cement coats the grains evenly, or lies only at their contacts, which is stiffer.
    """
    porosity, critical = _porosities(porosity, critical_porosity)
    return _cemented(mineral, cement, porosity, critical, contacts, scheme)


def constant_cement(
    mineral: Material,
    cement: Material,
    porosity: ArrayLike,
    cement_fraction: ArrayLike,
    critical_porosity: ArrayLike = 0.4,
    contacts: ArrayLike = 9,
    *,
    scheme: Literal["coating", "contact"] = "coating",
) -> Material:
    """Sands that are equally cemented but differently sorted (Avseth et al. 2000).

    The lower Hashin-Shtrikman curve joins the mineral to the `contact_cement` pack of porosity
    `critical_porosity - cement_fraction`. A more porous rock has less cement, and is given by `contact_cement`.

    Parameters
    ----------
    cement_fraction
        The cement's share of the well-sorted pack's whole volume, such as 0.02.
    """
    porosity, critical = _porosities(porosity, critical_porosity)
    amount = checks.fraction("cement_fraction", cement_fraction)
    checks.common_shape("The arguments", porosity.shape, critical.shape, amount.shape)
    amount = checks.reject(amount >= critical, "cement_fraction", amount, "it must be less than critical_porosity")
    end = np.maximum(critical - amount, porosity)
    pack = _cemented(mineral, cement, end, critical, contacts, scheme)
    return _sorted(mineral, pack, porosity / end)


def patchy_cement(
    mineral: Material,
    cement: Material,
    porosity: ArrayLike,
    pressure: ArrayLike,
    cemented: ArrayLike,
    cement_fraction: ArrayLike = 0.1,
    critical_porosity: ArrayLike = 0.4,
    contacts: ArrayLike = 9,
    *,
    connected: bool = True,
    slip: ArrayLike = 0,
    scheme: Literal["coating", "contact"] = "coating",
) -> Material:
    """Weakly cemented sand, in which the loose patches still feel pressure (Avseth et al. 2016, as in rockphypy).

    A Hashin-Shtrikman bound mixes the `contact_cement` pack with the `hertz_mindlin` pack, whose other arguments these
    are. The lower curve joins that mixture, at critical porosity, to the mineral. Without cement it is `soft_sand`.
    The density is the mineral's, less the pores.

    Parameters
    ----------
    cemented
        The share of the pack that is cemented, from 0 to 1.
    cement_fraction
        The cement's share of the volume of a cemented patch.
    connected
        Whether the cemented patches enclose the loose ones, which is stiffer, or lie within them.
    """
    porosity, critical = _porosities(porosity, critical_porosity)
    share, amount = checks.fraction("cemented", cemented), checks.fraction("cement_fraction", cement_fraction)
    loose = hertz_mindlin(mineral, pressure, critical, contacts, slip=slip)
    checks.common_shape("The arguments", loose.shape, cement.shape, porosity.shape, share.shape, amount.shape)
    amount = checks.reject(amount >= critical, "cement_fraction", amount, "it must be less than critical_porosity")
    bound = _cemented(mineral, cement, critical - amount, critical, contacts, scheme)
    packs = isotropic_moduli("pack", bound), isotropic_moduli("pack", loose)
    moduli = coated_moduli(packs, [share, 1 - share], packs[0 if connected else 1])
    return _sorted(mineral, assemble("isotropic", moduli, density_of(loose)), porosity / critical)


def _sorted(mineral: Material, pack: Material, share: Array) -> Material:
    """The lower Hashin-Shtrikman curve from the mineral to a pack, at this share of the pack."""

    def formula(share: Array, *moduli: Array) -> tuple[Array, Array]:
        grain, pack = (moduli[0], moduli[1]), (moduli[2], moduli[3])
        return coated_moduli([grain, pack], [1 - share, share], pack)

    moduli = blockwise(formula, share, *isotropic_moduli("mineral", mineral), *isotropic_moduli("pack", pack))
    return assemble("isotropic", moduli, (1 - share) * density_of(mineral) + share * density_of(pack))


def _porosities(porosity: ArrayLike, critical_porosity: ArrayLike) -> tuple[Array, Array]:
    porosity, critical = checks.fraction("porosity", porosity), pack_porosity(critical_porosity)
    checks.common_shape("porosity and critical_porosity", porosity.shape, critical.shape)
    rule = "a cemented pack cannot be more porous than critical_porosity"
    return np.minimum(
        checks.reject(porosity > critical + checks.ROUNDING, "porosity", porosity, rule), critical
    ), critical


def _cemented(
    mineral: Material, cement: Material, porosity: Array, critical: Array, contacts: ArrayLike, scheme: str
) -> Material:
    checks.choice("scheme", scheme, ("coating", "contact"))
    contacts = checks.positive("contacts", contacts)
    solids = (*solid_moduli("mineral", mineral), *solid_moduli("cement", cement))
    checks.common_shape("The arguments", mineral.shape, cement.shape, porosity.shape, critical.shape, contacts.shape)
    filled = (critical - porosity) / (3 * (1 - critical))
    radius = np.sqrt(2 * filled) if scheme == "coating" else 2 * (filled / contacts) ** 0.25
    bulk, shear = blockwise(_dvorkin_nur, radius, contacts * (1 - critical), *solids)
    grains, binder = 1 - critical, critical - porosity
    failed = (bulk < 0) | (shear < 0) | (bulk > grains * mineral.bulk + binder * cement.bulk)
    failed |= shear > grains * mineral.shear + binder * cement.shear
    checks.no_result(failed, "the contact-cement fit is outside the bounds for this cement and mineral")
    moduli = np.where(failed, np.nan, bulk), np.where(failed, np.nan, shear)
    return assemble("isotropic", moduli, grains * density_of(mineral) + binder * density_of(cement))


def _dvorkin_nur(
    radius: Array, packing: Array, shear: Array, nu: Array, cement_shear: Array, cement_nu: Array
) -> tuple[Array, Array]:
    """`radius` is that of the cement at a contact over that of a grain; `packing` is n (1 - φc)."""
    p_modulus = 2 * cement_shear * (1 - cement_nu) / (1 - 2 * cement_nu)
    normal_ratio, tangential_ratio = p_modulus * (1 - nu) / (np.pi * shear), cement_shear / (np.pi * shear)
    normal = (
        -0.024153 * normal_ratio**-1.3646 * radius**2
        + 0.20405 * normal_ratio**-0.89008 * radius
        + 0.00024649 * normal_ratio**-1.9864
    )
    tangential = (
        -1e-2 * polyval(nu, [2.3, 2.07, 2.26]) * tangential_ratio ** polyval(nu, [-1.342, 0.1754, 0.079]) * radius**2
        + polyval(nu, [0.202, 0.0937, 0.0573]) * tangential_ratio ** polyval(nu, [-0.8765, 0.0529, 0.0274]) * radius
        + 1e-4 * polyval(nu, [3.1, 4.945, 9.654]) * tangential_ratio ** polyval(nu, [-1.8186, 0.4011, 0.01867])
    )
    bulk = packing * p_modulus * normal / 6
    return bulk, 0.6 * bulk + 0.15 * packing * cement_shear * tangential
