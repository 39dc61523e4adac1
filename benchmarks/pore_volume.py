"""Processor time and peak memory of `mudrock pores` on a synthetic 400³ volume.

The volume is the hard case: 16 bits, noisy, and a quarter of it one connected pore space, with a report asked for.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from scipy.ndimage import gaussian_filter

import mudrock as mr

SIDE, POROSITY = 400, 0.25


def write_volume(path: Path) -> None:
    rng = np.random.default_rng(0)
    field = rng.standard_normal((SIDE,) * 3, np.float32)
    gaussian_filter(field, (3, 5, 5), output=field)
    level = np.quantile(field[::4, ::4, ::4], POROSITY)
    np.save(path, np.array([rng.normal(np.where(plane < level, 2e4, 4e4), 3e3).astype(np.uint16) for plane in field]))


def measure(folder: str) -> tuple[float, float]:
    """Processor seconds and peak bytes of one run."""
    command = [sys.executable, "-m", "mudrock", "pores", "synthetic.npy", "-o", "pores.csv", "--report", "p.html"]
    _, status, used = os.wait4(subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL).pid, 0)
    if status:
        sys.exit("mudrock pores failed")
    return used.ru_utime + used.ru_stime, used.ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def main() -> None:
    # Compile the kernels beforehand.
    mr.fabric.measure_pores(mr.fabric.segment(np.random.default_rng(0).random((9, 9, 9)), porosity=0.3).pores)
    with tempfile.TemporaryDirectory() as folder:
        write_volume(Path(folder, "synthetic.npy"))
        seconds, peak = measure(folder)
    print(f"`mudrock pores` on a {SIDE}³ volume takes {seconds:.0f} s and {peak / 1e9:.1f} GB.")


if __name__ == "__main__":
    main()
