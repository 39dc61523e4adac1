"""A stiffness and a density, for one sample or an array of them."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from mudrock import checks
from mudrock.checks import Array
from mudrock.elastic import plausibility, stability
from mudrock.elastic.algebra import tensor, waves
from mudrock.elastic.algebra.parameters import Thomsen, Tsvankin, c13_from_delta, c13_from_oblique, thomsen, tsvankin
from mudrock.elastic.algebra.tensor import Symmetry
from mudrock.elastic.derived import Derived
from mudrock.elastic.display import Displayed
from mudrock.errors import InputError

if TYPE_CHECKING:
    from scipy.spatial.transform import Rotation

VTI_NAMES = ("c11", "c33", "c44", "c66", "c13")


class Material(Derived, Displayed):
    """A stiffness in GPa and a density in g/cm³, for one sample or an array of them. Immutable.

    Build one with `isotropic`, `from_velocities`, `vti`, `from_thomsen`, `from_vti_velocities` or
    `from_stiffness`. x3 is vertical, normal to bedding. Indexing selects samples. The stiffnesses are also
    attributes, `c11` to `c66`.

    `isotropic`, `vti` and `from_stiffness` take complex moduli, whose positive imaginary part is a loss: see `qp`.
    """

    __slots__ = ("_constants", "_density", "_shape", "_symmetry")
    _constants: tuple[Array, ...]
    _density: Array
    _shape: tuple[int, ...]
    _symmetry: Symmetry

    def __init__(self, *_: object, **__: object) -> None:
        raise TypeError("Use Material.isotropic, .from_velocities, .vti, .from_thomsen or .from_stiffness.")

    @staticmethod
    def isotropic(bulk: ArrayLike, shear: ArrayLike, density: ArrayLike) -> Material:
        """From bulk and shear modulus. A fluid has shear 0."""
        if _any_complex(bulk, shear):
            return _from_complex(Material.isotropic, density, bulk=bulk, shear=shear)
        moduli = plausibility.modulus("bulk", bulk), plausibility.modulus("shear", shear)
        return _copied("isotropic", moduli, plausibility.density(density, *moduli))

    @staticmethod
    def from_velocities(vp: ArrayLike, vs: ArrayLike, density: ArrayLike) -> Material:
        """An isotropic material from its velocities in km/s."""
        vp, vs = plausibility.velocity("vp", vp), plausibility.velocity("vs", vs)
        density = plausibility.density(density, vp)
        checks.common_shape("vp, vs and density", vp.shape, vs.shape, density.shape)
        vs = checks.reject(4 * vs**2 > 3 * vp**2, "vs", vs, "it cannot exceed 0.866 vp", "Are vp and vs exchanged?")
        return _copied("isotropic", (np.maximum(density * (vp**2 - 4 / 3 * vs**2), 0), density * vs**2), density)

    @staticmethod
    def vti(
        c11: ArrayLike, c33: ArrayLike, c44: ArrayLike, c66: ArrayLike, c13: ArrayLike, density: ArrayLike
    ) -> Material:
        """Transversely isotropic about x3, from its five Voigt stiffnesses."""
        if _any_complex(c11, c33, c44, c66, c13):
            return _from_complex(Material.vti, density, c11=c11, c33=c33, c44=c44, c66=c66, c13=c13)
        diagonal = [
            plausibility.modulus(name, each) for name, each in zip(VTI_NAMES, (c11, c33, c44, c66), strict=False)
        ]
        constants = stability.checked_vti(*diagonal, checks.finite("c13", c13))
        return _copied("vti", constants, plausibility.density(density, *diagonal))

    @staticmethod
    def from_thomsen(
        vp: ArrayLike, vs: ArrayLike, epsilon: ArrayLike, gamma: ArrayLike, delta: ArrayLike, density: ArrayLike
    ) -> Material:
        """Transversely isotropic about x3, from its velocities along x3 and Thomsen's (1986) parameters."""
        vp, vs = plausibility.velocity("vp", vp), plausibility.velocity("vs", vs)
        epsilon, gamma = plausibility.anisotropy("epsilon", epsilon, 2), plausibility.anisotropy("gamma", gamma, 7)
        delta, density = checks.finite("delta", delta), plausibility.density(density, vp)
        checks.common_shape("The arguments", *(each.shape for each in (vp, vs, epsilon, gamma, delta, density)))
        vs = checks.reject(vs > vp, "vs", vs, "it cannot exceed vp", "Are vp and vs exchanged?")
        c33, c44 = density * vp**2, density * vs**2
        c11, c66 = c33 * (1 + 2 * epsilon), c44 * (1 + 2 * gamma)
        return Material.vti(c11, c33, c44, c66, c13_from_delta(c33, c44, delta), density)

    @staticmethod
    def from_vti_velocities(
        vp0: ArrayLike, vp45: ArrayLike, vp90: ArrayLike, vs0: ArrayLike, vsh90: ArrayLike, density: ArrayLike
    ) -> Material:
        """Transversely isotropic about x3, from phase velocities at 0°, 45° and 90° to x3.

        `vsh90` travels and is polarised in the bedding plane. Where `vp45` is missing, only c13 is NaN.
        """
        named = {"vp90": vp90, "vp0": vp0, "vs0": vs0, "vsh90": vsh90, "vp45": vp45}
        speeds = [plausibility.velocity(name, values) for name, values in named.items()]
        density = plausibility.density(density, *speeds)
        checks.common_shape("The arguments", density.shape, *(each.shape for each in speeds))
        speeds[2] = checks.reject(speeds[2] > speeds[1], "vs0", speeds[2], "it cannot exceed vp0", "Check their order.")
        c11, c33, c44, c66 = (density * each**2 for each in speeds[:4])
        return Material.vti(c11, c33, c44, c66, c13_from_oblique(c11, c33, c44, speeds[4], density), density)

    @staticmethod
    def from_stiffness(stiffness: ArrayLike, density: ArrayLike) -> Material:
        """From 6×6 Voigt matrices (11, 22, 33, 23, 13, 12). Isotropy and VTI symmetry are recognised."""
        if _any_complex(stiffness):
            return _from_complex(Material.from_stiffness, density, stiffness=stiffness)
        kelvin = stability.checked_kelvin(checks.numbers("stiffness", stiffness))
        largest = plausibility.modulus("the largest stiffness", np.abs(kelvin / tensor.KELVIN).max(axis=(-1, -2)))
        return from_kelvin(kelvin + 0 * largest[..., None, None], np.array(plausibility.density(density, largest)))

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of the array of samples; `()` for one."""
        return self._shape

    @property
    def symmetry(self) -> Symmetry:
        """`"isotropic"`, `"vti"` or `"general"`: what all samples share, and how they are stored."""
        return self._symmetry

    def _per_sample(self, values: Array) -> Array:
        values = np.asarray(values)
        return (values if values.shape == self._shape else np.broadcast_to(values, self._shape))[()]

    def _stored(self) -> tuple[Array, ...]:
        return self._constants

    def _hill_moduli(self) -> tuple[Array, Array]:
        return hill_moduli(self)

    @property
    def density(self) -> Array:
        """In g/cm³."""
        return self._per_sample(self._density)

    @property
    def bulk(self) -> Array:
        """Bulk modulus in GPa; the Hill average if the material is anisotropic."""
        return self._per_sample(self._hill_moduli()[0])

    @property
    def shear(self) -> Array:
        """Shear modulus in GPa; the Hill average if the material is anisotropic."""
        return self._per_sample(self._hill_moduli()[1])

    @property
    def poisson(self) -> Array:
        """Poisson's ratio from `bulk` and `shear`. NaN for a void."""
        with np.errstate(invalid="ignore"):
            return self._per_sample(tensor.poisson_ratio(*self._hill_moduli()))

    @property
    def stiffness(self) -> Array:
        """Voigt matrices in GPa, of shape `(samples…, 6, 6)`."""
        return np.broadcast_to(kelvin_of(self) / tensor.KELVIN, (*self._shape, 6, 6)).copy()

    def _entry(self, name: str) -> Array:
        return self._per_sample(entry(self, name))

    @property
    def vp(self) -> Array:
        """The P velocity along x3, in km/s."""
        return self._vertical(0)

    @property
    def vs(self) -> Array:
        """The faster S velocity along x3, in km/s."""
        return self._vertical(1)

    def _vertical(self, wave: int) -> Array:
        if self._symmetry == "general":
            return self._per_sample(waves.velocity(waves.vertical_moduli(self._constants[0])[wave], self._density))
        return self._per_sample(waves.velocity(entry(self, "c44" if wave else "c33"), self._density))

    @property
    def thomsen(self) -> Thomsen:
        """`epsilon`, `gamma` and `delta` about x3. Below VTI symmetry, those of the average over azimuth."""
        return thomsen(*(self._per_sample(values) for values in vti_constants(self)))

    @property
    def tsvankin(self) -> Tsvankin:
        """Tsvankin's (1997) seven parameters, taking x1, x2 and x3 as the axes of orthorhombic symmetry."""
        return tsvankin(self.stiffness)

    def phase_velocities(self, directions: ArrayLike) -> Array:
        """Phase velocities in km/s, of shape `(samples…, directions, 3)`, fastest first.

        `directions` are wave normals of any length, of shape `(directions, 3)`, or `(3,)` for one.
        """
        return waves.phase_velocities(*self._for_waves(), directions)

    def polarizations(self, directions: ArrayLike) -> Array:
        """Unit polarisations, of shape `(samples…, directions, 3 waves, 3)`, fastest wave first."""
        return waves.polarizations(*self._for_waves(), directions)

    def group_velocities(self, directions: ArrayLike) -> Array:
        """Group velocity vectors in km/s for these wave normals, shaped as `polarizations`."""
        return waves.group_velocities(*self._for_waves(), directions)

    def shear_splitting(self, directions: ArrayLike) -> Array:
        """The fast less the slow S velocity in km/s, of shape `(samples…, directions)`."""
        velocities = self.phase_velocities(directions)
        return velocities[..., 1] - velocities[..., 2]

    def velocities_along(self, inclination: ArrayLike, azimuth: ArrayLike = 0) -> Array:
        """Phase velocities along a well or a plug, of shape `(samples…, 3)`, fastest first.

        Each sample has its own direction: `inclination` in degrees from x3, `azimuth` from x1 towards x2.
        """
        return waves.velocities_along(*self._for_waves(), inclination, azimuth)

    @property
    def p_anisotropy(self) -> Array:
        """AVp as a fraction: the range of the P velocity over all directions, over the mean of its extremes."""
        if self._symmetry == "isotropic":
            return self._per_sample(0 * (self.bulk + self.shear))
        if self._symmetry == "vti":
            return self._per_sample(waves.vti_p_anisotropy(*self._constants))
        return self._per_sample(waves.p_anisotropy(self._constants[0]))

    def _for_waves(self) -> tuple[Array, Array]:
        return kelvin_of(self), np.broadcast_to(self._density, self._shape)

    def rotated(self, rotation: Rotation) -> Material:
        """The material turned by a SciPy `Rotation`, or by one for each sample."""
        if not hasattr(rotation, "as_matrix"):
            raise InputError(f"rotation must be a SciPy Rotation, not {rotation!r:.60}.")
        matrix = rotation.as_matrix()
        shape = checks.common_shape("The material and the rotations", self._shape, matrix.shape[:-2])
        if self._symmetry == "isotropic":
            return assemble("isotropic", self._stored(), np.broadcast_to(self._density, shape))
        return from_kelvin(tensor.rotate(kelvin_of(self), matrix), self._density)

    def __getitem__(self, index: Any) -> Material:
        index = index if isinstance(index, tuple) else (index,)
        tail = (6, 6) if self._symmetry == "general" else ()
        picked = (*index, *[slice(None)] * len(tail))
        constants = [np.broadcast_to(values, self._shape + tail)[picked] for values in self._stored()]
        return assemble(self._symmetry, tuple(constants), np.broadcast_to(self._density, self._shape)[index])

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("A Material cannot be changed: build a new one.")

    def __reduce__(self) -> tuple[Any, ...]:
        return assemble, (self._symmetry, self._stored(), self._density)

    def __repr__(self) -> str:
        if self._shape:
            return f"<Material: {self._symmetry}, shape {self._shape}>"
        names = VTI_NAMES if self._symmetry == "vti" else ("bulk", "shear")
        values = self._stored() if self._symmetry == "vti" else self._hill_moduli()
        listed = ", ".join(f"{name}={value.item():.5g}" for name, value in zip(names, values, strict=True))
        return f"<Material: {self._symmetry}, {listed}, density={float(self._density):.5g}>"


def assemble(symmetry: Symmetry, constants: tuple[Array, ...], density: Array) -> Material:
    """A material from a model's own results, neither checked nor copied. The arrays become read-only.

    `constants` are (bulk, shear), (c11, c33, c44, c66, c13), or (Kelvin matrix,). If any is complex, it is lossy.
    """
    arrays = [np.asarray(values) for values in (*constants, density)]
    shapes = [values.shape for values in arrays]
    if symmetry == "general":
        shapes[0] = shapes[0][:-2]
    kind, slot = Material, "_constants"
    for values in arrays:
        values.setflags(write=False)
        if values.dtype.kind == "c":
            slot = "_moduli"
    if slot == "_moduli":
        from mudrock.elastic.lossy import Lossy

        kind, arrays[:-1] = Lossy, [values.astype(complex, copy=False) for values in arrays[:-1]]
        for values in arrays:
            values.setflags(write=False)
    material = object.__new__(kind)
    store = object.__setattr__
    store(material, "_shape", checks.common_shape("The stiffness and the density", *shapes))
    store(material, "_symmetry", symmetry)
    store(material, slot, tuple(arrays[:-1]))
    store(material, "_density", arrays[-1])
    return material


def _any_complex(*arguments: Any) -> bool:
    for values in arguments:
        with suppress(TypeError, ValueError):  # What is no array at all is refused later, by its name.
            if not isinstance(values, float | int) and np.iscomplexobj(values):
                return True
    return False


def _from_complex(build: Callable[..., Material], density: ArrayLike, **moduli: ArrayLike) -> Material:
    from mudrock.elastic.lossy import from_complex

    return from_complex(build, moduli, density)


def _copied(symmetry: Symmetry, constants: tuple[Array, ...], density: Array) -> Material:
    return assemble(symmetry, tuple(np.array(values) for values in constants), np.array(density))


def from_kelvin(kelvin: Array, density: Array, symmetry: Symmetry | None = None) -> Material:
    """A material from a model's Kelvin matrices, projected on `symmetry`; by default, on the one they have."""
    kelvin = (kelvin + kelvin.mT) / 2
    symmetry = symmetry or tensor.symmetry_of(kelvin)
    if symmetry == "isotropic":
        bulk, shear = tensor.isotropic_part(kelvin)
        # Rounding leaves a fluid with a trace of shear, of either sign.
        return assemble(symmetry, (np.maximum(bulk, 0), np.where(shear < 1e-14 * bulk, 0.0, shear)), density)
    if symmetry == "vti":
        *diagonal, c13 = tensor.vti_part(kelvin)
        return assemble(symmetry, (*(np.maximum(values, 0) for values in diagonal), c13), density)
    return assemble(symmetry, (kelvin,), density)


def checked(name: str, material: object, *, lossy: bool = False) -> Material:
    """The argument, if it is a material: an elastic one, unless the caller can take one that is `lossy`."""
    if not isinstance(material, Material):
        hint = f" For a library mineral, use mineral({material!r})." if isinstance(material, str) else ""
        raise InputError(f"{name} must be a Material, not {material!r:.60}.{hint}")
    if not lossy and type(material) is not Material and is_lossy(material):
        raise refusal_of_loss(name)
    return material


def is_lossy(*materials: Material) -> bool:
    """Whether any of them has complex moduli."""
    return any(material._stored()[0].dtype.kind == "c" for material in materials)


def refusal_of_loss(name: str) -> InputError:
    """The error for a lossy material where only an elastic one will do."""
    return InputError(
        f"{name} is lossy (its stiffness is complex), but this calculation needs an elastic material. "
        "without_loss(material) gives the elastic one that has the same velocities."
    )


# The accessors below return arrays as stored: they broadcast to the material's shape, but need not have it.
# All that give a stiffness refuse a lossy material, except `stored_constants`.


def density_of(material: Material) -> Array:
    """The density."""
    return material._density


def isotropic_moduli(name: str, material: Material, *, lossy: bool = False) -> tuple[Array, Array]:
    """Bulk and shear modulus of an argument that must be isotropic."""
    if checked(name, material, lossy=lossy)._symmetry != "isotropic":
        raise InputError(
            f"{name} is anisotropic, but this model needs an isotropic material. "
            "For its randomly oriented aggregate, use textured(material, Texture.random())."
        )
    bulk, shear = material._stored()
    return bulk, shear


def kelvin_of(material: Material) -> Array:
    """The Kelvin matrices."""
    if material._symmetry == "general":
        return material._constants[0]
    build = tensor.isotropic_kelvin if material._symmetry == "isotropic" else tensor.vti_kelvin
    return build(*material._constants)


def vti_constants(material: Material) -> tuple[Array, ...]:
    """c11, c33, c44, c66 and c13; below VTI symmetry, those of the average over azimuth."""
    if material._symmetry == "isotropic":
        return _as_vti(*material._constants)
    return material._constants if material._symmetry == "vti" else tensor.vti_part(material._constants[0])


def _as_vti(bulk: Array, shear: Array) -> tuple[Array, ...]:
    p_modulus = bulk + 4 / 3 * shear
    return p_modulus, p_modulus, shear, shear, bulk - 2 / 3 * shear


def stored_constants(material: Material, symmetry: Symmetry) -> tuple[Array, ...]:
    """As `constants_of`, for a model that can take complex ones."""
    if symmetry == material._symmetry:
        return material._stored()
    if symmetry == "vti" and material._symmetry == "isotropic":
        return _as_vti(*material._stored())
    if is_lossy(material):
        raise InputError("A lossy material can be combined only with isotropic and VTI ones, whose axis is x3.")
    return constants_of(material, symmetry)


def constants_of(material: Material, symmetry: Symmetry) -> tuple[Array, ...]:
    """The constants in which a material of the given symmetry, its own or a lower one, is stored."""
    if symmetry == material._symmetry:
        return material._constants
    return vti_constants(material) if symmetry == "vti" else (kelvin_of(material),)


def reuss_bulk(material: Material) -> Array:
    """The bulk modulus under a uniform pressure."""
    if material._symmetry == "general":
        return tensor.reuss_moduli(material._constants[0])[0]
    return (
        material._constants[0] if material._symmetry == "isotropic" else tensor.vti_moduli(*material._constants)[1][0]
    )


def entry(material: Material, name: str) -> Array:
    """One Voigt stiffness, named as in `"c13"`, without building the matrix where that can be avoided."""
    if material._symmetry != "general" and name in VTI_NAMES:
        return vti_constants(material)[VTI_NAMES.index(name)]
    row, column = int(name[1]) - 1, int(name[2]) - 1
    return kelvin_of(material)[..., row, column] / tensor.KELVIN[row, column]


def hill_moduli(material: Material) -> tuple[Array, Array]:
    """Bulk and shear modulus: the mean of the Voigt and Reuss averages over all orientations."""
    if material._symmetry == "isotropic":
        return material._constants[0], material._constants[1]
    if material._symmetry == "vti":
        voigt, reuss = tensor.vti_moduli(*material._constants)
    else:
        voigt, reuss = tensor.isotropic_part(material._constants[0]), tensor.reuss_moduli(material._constants[0])
    return (voigt[0] + reuss[0]) / 2, (voigt[1] + reuss[1]) / 2


VOID = Material.isotropic(bulk=0, shear=0, density=0)
"""Empty pore space."""
