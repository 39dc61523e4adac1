"""The one way in which a mineral or a fluid is written on the command line."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from mudrock.cli.options.images import numbers
from mudrock.errors import InputError

if TYPE_CHECKING:
    from mudrock.elastic.material import Material

ISOTROPIC_FORMS = "a library NAME or NAME:SOURCE, brine, void, or BULK,SHEAR,DENSITY"
FORMS = f"{ISOTROPIC_FORMS}; or, if anisotropic, crystal:NAME or C11,C33,C44,C66,C13,DENSITY"
_ROOM_BRINE = 20, 0.1, 0.035  # °C, MPa, and the salinity of the sea


class LibraryName(NamedTuple):
    """An entry of the library, as `[crystal:]NAME[:SOURCE]` names it."""

    name: str
    source: str | None
    crystal: bool


def library_name(text: str) -> LibraryName | None:
    """None for a material that is not in the library: brine, void, or one given by its numbers."""
    word = text.strip().lower()
    if not word[:1].isalpha() or word in ("brine", "void"):
        return None
    name, _, source = word.removeprefix("crystal:").partition(":")
    return LibraryName(name, source or None, word.startswith("crystal:"))


def material(option: str, text: str, *, anisotropic: bool = False) -> Material:
    """The material that `text` describes. An error begins with `option`, and lists the forms that it takes."""
    try:
        found = _parsed(text)
        if found.symmetry != "isotropic" and not anisotropic:
            raise InputError("It is anisotropic, and this command needs an isotropic material.")
    except InputError as error:
        raise InputError(
            f"{option} cannot be {text!r}. {error} Give {FORMS if anisotropic else ISOTROPIC_FORMS}."
        ) from None
    return found


def _parsed(text: str) -> Material:
    from mudrock import library
    from mudrock.elastic.material import VOID, Material

    if entry := library_name(text):
        return (library.crystal if entry.crystal else library.mineral)(entry.name, entry.source)
    if text.strip().isalpha():
        return VOID if text.strip().lower() == "void" else library.brine(*_ROOM_BRINE)
    values = numbers("A material", text)
    if len(values) not in (3, 6):
        raise InputError(f"It has {len(values)} number{'s' * (len(values) > 1)}.")
    return Material.isotropic(*values) if len(values) == 3 else Material.vti(*values)
