"""Published elastic constants of minerals, each with its source."""

from __future__ import annotations

import tomllib
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

import numpy as np

from mudrock.elastic.material import Material
from mudrock.elastic.sheets import upright
from mudrock.errors import InputError, suggestion

_SHEET_SILICATES = ("biotite", "chlorite", "dickite", "illite", "illite_smectite", "kaolinite", "muscovite")
# α and β of the unit cell: Suitch & Young 1983, Clays Clay Miner. 31, 357; muscovite from Almqvist et al. 2011.
_CELL_ANGLES = {"dickite": (90, 96.761), "kaolinite": (91.692, 104.86), "muscovite": (90, 95.5)}


class Frame(NamedTuple):
    """The crystal direction (`"a"`, `"b"`, `"c"`, `"a*"`, `"b*"` or `"c*"`) along each axis of a stiffness.

    An axis that is None completes a right-handed set. A transversely isotropic sheet gives `z` alone.
    """

    x: str | None = None
    y: str | None = None
    z: str | None = None


class Entry(NamedTuple):
    """One published value. `system` and `frame` are None for an isotropic one."""

    name: str
    source: str
    material: Material
    """As published: a single crystal if `system` is given, otherwise isotropic."""
    citation: str
    seen_in: str | None
    """Where the value was read, if that was not the cited work itself."""
    note: str
    system: str | None
    """The crystal system that the stiffness has, such as `"trigonal"`."""
    frame: Frame | None
    """None if the source does not state it."""


def mineral(name: str, source: str | None = None) -> Material:
    """An isotropic mineral. If the source gives a single crystal, this is its random aggregate (Hill average).

    `catalog()` lists the names and sources. Published clay moduli differ almost tenfold: choose the source with care.
    """
    entry = find(name, source)
    if entry.system is None:
        return entry.material
    return Material.isotropic(entry.material.bulk, entry.material.shear, entry.material.density)


def crystal(name: str, source: str | None = None) -> Material:
    """A single crystal, in the frame of its source. `catalog()` gives that frame, where the source states it.

    A sheet silicate is turned so that x3 is the normal to its sheets, which is what textures and alignment refer to.
    The angles of a measured map still turn its lattice.

    Notes
    -----
    Several sheet silicates are published with x3 along `c`, up to 16° off the normal `c*`. The normal comes from the
    unit cell or, where the frame or the cell is unknown, from the softest axis, the least eigenvector of C_ikjk. The
    two agree within 2°. `catalog()` has the published stiffness.
    """
    return crystal_of(find(name, source, single_crystal=True))


@cache
def crystal_of(entry: Entry) -> Material:
    """What `crystal` gives for an entry."""
    if entry.name not in _SHEET_SILICATES:
        return entry.material
    return upright(entry.material, _CELL_ANGLES.get(entry.name) if entry.frame == Frame(y="b*", z="c") else None)


def citation(name: str, source: str | None = None) -> str:
    """Where `mineral(name, source)` comes from, and whether it was seen only second-hand.

    For a crystal whose default is not the mineral's, such as quartz, name the source.
    """
    entry = find(name, source)
    return entry.citation + (f" (second-hand, from {entry.seen_in})" if entry.seen_in else "")


@cache
def catalog() -> tuple[Entry, ...]:
    """Every entry of the library.

    The first entry of a name is the default of `mineral`, and the first that has a `system` is that of `crystal`.
    """
    aggregates, crystals = (
        tomllib.loads(files("mudrock.library").joinpath(file).read_text(encoding="utf-8"))
        for file in ("aggregates.toml", "crystals.toml")
    )
    papers = aggregates.pop("papers")
    entries = [
        _entry(name, source, fields, papers)
        for table in (aggregates, crystals)
        for name, sources in table.items()
        for source, fields in sources.items()
    ]
    return tuple(sorted(entries, key=lambda entry: entry.name))


def find(name: str, source: str | None = None, *, single_crystal: bool = False) -> Entry:
    """The entry behind `mineral` or `crystal`. Case does not matter, and a space or hyphen stands for `_`."""
    key = _key("name", name)
    entries = [entry for entry in catalog() if entry.name == key]
    if not entries:
        known = [entry.name for entry in catalog() if entry.system or not single_crystal]
        raise InputError(f"The library has no {name!r}. {suggestion(key, known)}")
    if single_crystal and not (entries := [entry for entry in entries if entry.system]):
        raise InputError(f"The library has no single crystal of {key}, only the isotropic mineral({key!r}).")
    for entry in entries:
        if source is None or entry.source == _key("source", source):
            return entry
    what = f"single crystal of {key}" if single_crystal else key
    raise InputError(f"The library has no {what} from {source!r}. Choose from: {', '.join(e.source for e in entries)}.")


def _key(argument: str, word: object) -> str:
    if not isinstance(word, str):
        raise InputError(f"A mineral's {argument} must be text, not {word!r:.60}.")
    return word.strip().lower().replace("-", "_").replace(" ", "_")


def _entry(name: str, source: str, fields: dict[str, Any], papers: dict[str, str]) -> Entry:
    if "stiffness" in fields:
        upper = np.zeros((6, 6))
        upper[np.triu_indices(6)] = np.concatenate(fields["stiffness"])
        material = Material.from_stiffness(upper + np.triu(upper, 1).T, fields["density"])
    else:
        material = Material.isotropic(fields["bulk"], fields["shear"], fields["density"])
    cited, seen = fields["citation"], fields.get("seen_in", "")
    return Entry(
        name,
        source,
        material,
        papers.get(cited, cited),
        papers.get(seen, seen) or None,
        fields.get("note", ""),
        fields.get("system"),
        Frame(**fields["frame"]) if "frame" in fields else None,
    )
