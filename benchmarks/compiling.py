"""The wait for each model's first call, with and without compiled code on disk, and how much of that code is vector.

Each figure is the least processor time of three fresh processes, each with a cache folder of its own.
"""

import re
import sys
import tempfile
import time

from timing import in_new_process

CASES = {
    "Isotropic DEM": ("dem", {}),
    "Isotropic self-consistent": ("self_consistent", {}),
    "VTI DEM": ("dem", {"orientation": "aligned"}),
    "Textured DEM": ("dem", {}),
    "General DEM": ("dem", {"axes": (1, 0.5, 0.1), "aspect_ratio": 1, "orientation": "aligned"}),
}
_ARITHMETIC = re.compile(r"^\s*v?(?:add|sub|mul|div|sqrt|fn?m(?:add|sub)\d+)([ps])d\s", re.MULTILINE)


def first_call(case):
    """Print the seconds of one call, the kernels that it compiled, and their share of packed x86 arithmetic."""
    import numba  # noqa: F401  Its import is no part of the wait.

    import mudrock as mr
    from mudrock.kernels.compiling import _kernels

    model, options = CASES[case]
    pores = mr.Part(mr.VOID, 0.1, **{"aspect_ratio": 0.1, **options})
    host = mr.Material.vti(128, 78, 29, 45, 32, 2.8) if case == "Textured DEM" else mr.mineral("quartz")
    arguments = (host, [pores]) if model == "dem" else ([mr.Part(host, 0.9), pores],)
    start = time.process_time()
    getattr(mr, model)(*arguments)
    seconds = time.process_time() - start
    compiled = [each for each in _kernels if each.stats.cache_misses]
    kinds = [kind for each in compiled for kind in _ARITHMETIC.findall(each.inspect_asm(each.signatures[0]))]
    print(seconds, len(compiled), f"{kinds.count('p')} of {len(kinds)}", sep="|")


def figures(case):
    """What `first_call` prints when cold, and when warm."""
    with tempfile.TemporaryDirectory() as cache:
        runs = [in_new_process(__file__, case, NUMBA_CACHE_DIR=cache) for _ in range(2)]
    return [run.decode().strip().split("|") for run in runs]


if __name__ == "__main__" and len(sys.argv) > 1:
    first_call(sys.argv[1])
elif __name__ == "__main__":
    print("| Model | First call ever | In a later process | Kernels | Vector instructions |")
    print("|---|---|---|---|---|")
    for name in CASES:
        rounds = [figures(name) for _ in range(3)]
        times = [f"{min(float(run[0]) for run in runs):.1f} s" for runs in zip(*rounds, strict=True)]
        print("|", " | ".join([name, *times, *rounds[0][0][1:]]), "|", flush=True)
