"""The phases of a measured texture, and the crystals that go with them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from mudrock import checks
from mudrock.checks import Array
from mudrock.elastic.material import Material
from mudrock.elastic.part import Part
from mudrock.elastic.texture import Texture, lattice_texture
from mudrock.errors import InputError, ModelWarning
from mudrock.io.textures.crystal_frames import HEXAGONAL, RECTANGULAR, Lattice, turn, usual_setting, vendor_frame
from mudrock.library.minerals import Entry, Frame, crystal_of, find

if TYPE_CHECKING:
    from scipy.spatial.transform import Rotation


# The cell of each crystal system in the library. Its "hexagonal" entries are sheets, whose true cell is oblique.
_CELLS = {"cubic": RECTANGULAR, "tetragonal": RECTANGULAR, "orthorhombic": RECTANGULAR, "trigonal": HEXAGONAL}


@dataclass(frozen=True, eq=False)
class Phase:
    """One mineral of a map. `fraction` is its share, by number or by weight, of the points that were kept."""

    number: int
    name: str
    fraction: float
    count: int
    lattice: Lattice | None
    frame: str | None
    """The crystal frame of the file's angles: a vendor's name or two axes, or None if it is not known."""
    _rotations: Rotation = field(repr=False)
    _weights: Array = field(repr=False)
    _frame_given: bool = field(repr=False)

    @cached_property
    def texture(self) -> Texture:
        """The orientations as the file gives them, in `frame`. To pair them with a crystal, use `part`."""
        return lattice_texture(self._rotations, self._weights)

    def part(
        self,
        crystal: str | Material | None = None,
        source: str | None = None,
        *,
        fraction: ArrayLike | None = None,
        aspect_ratio: ArrayLike = 1,
        lattice: Sequence[float] | None = None,
        crystal_frame: str | None = None,
    ) -> Part:
        """A crystal with this phase's fraction and orientations, turned from the crystal's frame to the file's.

        Parameters
        ----------
        crystal, source
            A crystal of the library, by default the one that the phase is named after, or your own Material.
        lattice
            a, b, c, α, β, γ. Needed for a monoclinic or triclinic phase whose file gives no unit cell.
        crystal_frame
            The frame in which the stiffness was published, such as `"X||a Z||c*"`, where the library does not know it.
        """
        from scipy.spatial.transform import Rotation

        entry = None if isinstance(crystal, Material) else find(crystal or self._mineral, source, single_crystal=True)
        if lattice is not None and len(lattice) != 6:
            raise InputError(f"lattice is a, b, c, α, β and γ: six numbers, not {len(lattice)}.")
        cell = Lattice(*checks.positive("lattice", lattice).tolist()) if lattice is not None else self.lattice
        matrix = self._turn(entry, cell, crystal_frame)
        texture = lattice_texture(self._rotations * Rotation.from_matrix(matrix), self._weights)
        material = crystal_of(entry) if entry else crystal
        assert isinstance(material, Material)
        return Part(material, self.fraction if fraction is None else fraction, aspect_ratio, orientation=texture)

    @property
    def _label(self) -> str:
        return f"phase {self.number} ({self.name})" if self.name else f"phase {self.number}"

    @property
    def _mineral(self) -> str:
        """The name's first word: databases add a variety or a formula, as in Quartz-new."""
        words = "".join(letter if letter.isalpha() else " " for letter in self.name).split()
        if not words:
            raise InputError(f"The file does not name the mineral of {self._label}. Say which crystal it is.")
        return words[0]

    def _turn(self, entry: Entry | None, cell: Lattice | None, crystal_frame: str | None) -> Array:
        """From the crystal's components to the file's. No turn, with a warning, where either frame is unknown."""
        what = f"{entry.name} ({entry.source})" if entry else "the crystal"
        if entry and cell:
            self._compare_cells(entry, cell)
        setting = self._setting(entry, cell) if cell and not crystal_frame else None
        if cell and setting:
            return turn(setting, vendor_frame(self.frame or "oxford", cell), cell)
        cell = cell or _CELLS.get(entry.system or "" if entry else "")
        own = vendor_frame(crystal_frame, cell or RECTANGULAR) if crystal_frame else entry.frame if entry else None
        if own is None or self.frame is None:
            # Every convention lays x, y and z along a, b and c when those are at right angles.
            if cell is None or cell.family != "rectangular":
                unknown = f"The frame of {what}" if own is None else "The crystal frame of the file"
                cure = (
                    "Give crystal_frame, or choose another source" if own is None else 'Give frame="oxford" or "edax"'
                )
                checks.warn(
                    f"{unknown} is not stated, so the angles of {self._label} are taken to be in the frame of the "
                    f"stiffness. If they are not, each grain is turned wrongly, by 30° for calcite or quartz. {cure}.",
                    ModelWarning,
                )
            return np.eye(3)
        if cell is None:
            if self.frame.lower() != "edax" and vendor_frame(self.frame, RECTANGULAR) == own:
                return np.eye(3)
            raise InputError(
                f"Turning {what} into the frame of {self._label} needs the unit cell, which the file does not give. "
                "Add lattice=[a, b, c, α, β, γ], as it was set when the points were indexed."
            )
        disputed = {"edax": ("monoclinic",), "vpsc": ("monoclinic", "triclinic")}.get(self.frame, ())
        if cell.family in disputed and not self._frame_given:
            checks.warn(
                f"Programs differ on the frame of a {cell.family} crystal in such a file. Z||c was taken for "
                f'{self._label}. Confirm it with frame="{self.frame}", or give frame="X||a Z||c*".',
                ModelWarning,
            )
        return turn(own, vendor_frame(self.frame, cell), cell)

    def _setting(self, entry: Entry | None, cell: Lattice) -> Frame | None:
        """Which of the file's axes the x and z of an orthorhombic stiffness lie along, if not along a and c."""
        if cell.family != "rectangular" or (entry and entry.system != "orthorhombic"):
            return None
        edges = f"{cell.a:g}, {cell.b:g} and {cell.c:g} Å"
        setting = usual_setting(entry.name if entry else self._mineral if self.name[:1].isalpha() else "", cell)
        if entry and not setting:
            checks.warn(
                f"The cell of {self._label}, with edges of {edges}, does not show which axes are those of "
                f"{entry.name} ({entry.source}). Its x, y and z were laid along a, b and c. Confirm or change that "
                'with crystal_frame, as in "X||a Z||c".',
                ModelWarning,
            )
        if setting == Frame(x="a", z="c"):
            return None
        if setting and not entry:
            checks.warn(
                f"The cell of {self._label}, with edges of {edges}, is not in the mineral's usual setting. The "
                f'stiffness was taken to be, which is crystal_frame="X||{setting.x} Z||{setting.z}" in this cell.',
                ModelWarning,
            )
        return setting

    def _compare_cells(self, entry: Entry, cell: Lattice) -> None:
        expected = _CELLS[entry.system].family if entry.system in _CELLS else entry.system
        if entry.system == "hexagonal" or (expected, cell.family) == ("triclinic", "monoclinic"):
            return
        if expected != cell.family or (expected == "monoclinic" and abs(cell.beta - 90) < 0.01):
            checks.warn(
                f"The unit cell of {self._label}, with angles {cell.alpha:g}, {cell.beta:g} and {cell.gamma:g}, is not "
                f"that of {entry.system} {entry.name} in its usual setting. Check that it is the same mineral.",
                ModelWarning,
            )


@dataclass(frozen=True, eq=False)
class Textures:
    """The phases of a file, which can be iterated, or indexed by name or by their number in the file."""

    source: str
    phases: tuple[Phase, ...]
    unindexed: int
    poor: int
    notes: tuple[str, ...]

    def __iter__(self) -> Iterator[Phase]:
        return iter(self.phases)

    def __len__(self) -> int:
        return len(self.phases)

    def __getitem__(self, key: str | int) -> Phase:
        word = str(key).strip().casefold()
        found = (
            [phase for phase in self.phases if str(phase.number) == word]
            or [phase for phase in self.phases if phase.name.casefold() == word]
            or [phase for phase in self.phases if word and phase.name.casefold().startswith(word)]
        )
        if len(found) > 1:
            raise InputError(f"{self.source}: {key!r} could be {' or '.join(p._label for p in found)}. Use its number.")
        if not found:
            known = [f"{phase.number} {phase.name}".strip() for phase in self.phases]
            raise InputError(f"{self.source} has no points of a phase {key!r}. It has: {', '.join(known)}.")
        return found[0]

    def parts(self, crystals: Mapping[str | int, str | tuple[str, str | None] | Material] | None = None) -> list[Part]:
        """Parts for `polycrystal`, from a crystal for each phase. By default each is the one it is named after.

        A pair is a name and its source.
        Phases that `crystals` omits are left out, with a warning, and the other fractions are scaled to sum to 1.
        """
        chosen = [(self[key], crystal) for key, crystal in crystals.items()] if crystals else [(p, None) for p in self]
        if len({phase.number for phase, _ in chosen}) < len(chosen):
            raise InputError(f"{self.source}: one phase is given two crystals.")
        total = sum(phase.fraction for phase, _ in chosen)
        if omitted := [phase._label for phase in self.phases if all(phase is not other for other, _ in chosen)]:
            checks.warn(f"{1 - total:.1%} of {self.source} is left out: {', '.join(omitted)}.", ModelWarning)
        return [
            phase.part(*(c if isinstance(c, tuple) else (c, None)), fraction=phase.fraction / total)
            for phase, c in chosen
        ]
