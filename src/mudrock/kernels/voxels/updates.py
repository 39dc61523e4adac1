"""The updates of conjugate gradients, each in one pass over memory. Arrays are flat, and of one precision."""

from typing import Any

from mudrock.kernels.compiling import kernel
from mudrock.kernels.voxels.packs import Reals


@kernel
def subtract(forces: Reals, response: Reals, step: Any) -> None:
    """`forces -= step * response`."""
    for k in range(len(forces)):
        forces[k] -= step * response[k]


@kernel
def step_and_turn(displacement: Reals, direction: Reals, response: Reals, step: Any, kept: Any) -> None:
    """Step against the direction, then make it the response plus the `kept` share of itself."""
    for k in range(len(direction)):
        displacement[k] -= step * direction[k]
        direction[k] = response[k] + kept * direction[k]
