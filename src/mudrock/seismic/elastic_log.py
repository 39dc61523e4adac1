"""An unbroken elastic log in depth and in time, from which gathers are made."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from mudrock import checks
from mudrock.checks import Array, Mask
from mudrock.elastic.material import Material, assemble, vti_constants

_LEAST_CONTRAST = 0.01
"""A smaller change in the logarithm of impedance is not worth listing."""


@dataclass(frozen=True)
class ElasticLog:
    """A material at increasing depths in m, along the hole and vertical, and at two-way times in ms."""

    material: Material
    measured_depth: Array
    depth: Array
    time: Array

    def strongest_contrasts(self, reach: float, most: int) -> dict[str, float]:
        """The vertical depths at which impedance, averaged over `reach` on each side, changes most."""
        total = np.cumsum(np.log(self.material.p_impedance) * np.gradient(self.depth))
        above, here, below = (np.interp(self.depth + step * reach, self.depth, total) for step in (-1, 0, 1))
        room = np.minimum(self.depth - self.depth[0], self.depth[-1] - self.depth) > reach
        contrast = np.where(room, np.abs(above + below - 2 * here) / reach, 0)
        rows: list[int] = []
        while len(rows) < most and contrast.max() > _LEAST_CONTRAST:
            rows.append(row := int(contrast.argmax()))
            contrast[np.abs(self.depth - self.depth[row]) < 2 * reach] = 0
        return {f"{self.measured_depth[row]:.0f} m": float(self.depth[row : row + 2].mean()) for row in sorted(rows)}


def with_thomsen(rock: Material, epsilon: Array, gamma: Array, delta: Array) -> tuple[Material, Mask]:
    """An isotropic log made VTI, and the rows that stay isotropic: those with missing or impossible parameters."""
    with checks.collect_faults():
        layered = Material.from_thomsen(rock.vp, rock.vs, epsilon, gamma, delta, rock.density)
    plain = np.isnan(sum(vti_constants(layered)))
    constants = (np.where(plain, *pair) for pair in zip(vti_constants(rock), vti_constants(layered), strict=True))
    return assemble("vti", tuple(constants), rock.density), plain
