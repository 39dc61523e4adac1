"""What a fresh process loads and compiles, and the names that the package offers."""

import inspect
import json
import os
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import mudrock as mr


def python(code, **environment):
    done = subprocess.run([sys.executable, "-c", code], env={**os.environ, **environment}, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout.decode()


def test_help_imports_no_numerical_library():
    code = "import sys; from mudrock.cli.main import main; main(['--help']); print(*sys.modules)"
    assert not {"numba", "pandas", "numpy", "matplotlib"} & set(python(code).split())


def test_an_install_with_nowhere_to_cache_runs_and_compiles_only_what_it_needs(tmp_path):
    # Permissions do not stop root, but a file in the place of each cache folder stops everyone.
    shutil.copytree(Path(mr.__file__).parent, tmp_path / "mudrock", ignore=shutil.ignore_patterns("__pycache__"))
    blocked = tmp_path / "mudrock" / "kernels" / "__pycache__"
    blocked.touch()
    code = """
import mudrock as mr
from mudrock.kernels.notices import on_compile
print(mr.__file__)
with on_compile(print):
    host = mr.Material.isotropic(40, 30, 2.65)
    print(round(float(mr.self_consistent([mr.Part(host, 0.75), mr.Part(mr.VOID, 0.25)]).bulk), 6))
"""
    folders = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], str(blocked))
    # With Poisson's ratio 1/5, spherical voids scale the moduli by 1 - 2φ.
    assert python(code, PYTHONPATH=str(tmp_path), **folders).splitlines() == [
        str(tmp_path / "mudrock" / "__init__.py"),
        "isotropic self consistent",
        "20.0",
    ]


def test_a_large_call_leaves_the_start_method_of_multiprocessing_open():
    code = """
import multiprocessing, numpy as np, mudrock as mr
mr.dem(mr.mineral("quartz"), [mr.Part(mr.VOID, np.full(100_000, 0.1))])
print(multiprocessing.get_start_method(allow_none=True))
"""
    assert python(code) == "None\n"


def test_a_misspelt_name_gets_the_near_spelling():
    with pytest.raises(AttributeError, match="Did you mean 'gassmann'"):
        _ = mr.gassman


@pytest.fixture(scope="module")
def api_pages():
    return runpy.run_path(str(Path(__file__).parents[1] / "docs" / "hooks.py"))["api_pages"]()


def test_every_public_name_has_a_docstring_and_an_entry_in_the_api_reference(api_pages):
    public = {f"mr.{name}": getattr(mr, name) for name in mr.__all__}
    for prefix, module in [(name, found) for name, found in public.items() if inspect.ismodule(found)]:
        del public[prefix]
        public |= {f"{prefix}.{name}": getattr(module, name) for name in module.__all__}
    assert set(re.findall(r'"heading": "(.*?)"', "".join(api_pages.values()))) == set(public)
    assert [name for name, found in public.items() if not found.__doc__] == []


def test_the_api_reference_shows_only_the_promised_members_of_a_well(api_pages):
    members = json.loads(re.search(r'"members": (\[.*?\])', api_pages["api/mudrock.md"])[1])
    assert {"burial", "rock", "save"} <= set(members)
    assert not {"with_step", "amended", "reader"} & set(members)
    well = mr.read_well(mr.example("well"))
    assert [member for member in members if member not in dir(well)] == []


def test_a_later_process_loads_every_kernel_that_an_earlier_one_compiled():
    code = """
import numpy as np
import mudrock as mr
from mudrock.kernels.notices import on_compile
mica, quartz = mr.crystal("muscovite"), mr.mineral("quartz")
with on_compile(print):
    for shape in ({}, {"aspect_ratio": 0.1, "orientation": "aligned"}, {"axes": (1, 0.5, 0.1)}):
        pores = mr.Part(mr.VOID, 0.1, **shape)
        rocks = mr.dem(quartz, [pores]), mr.mori_tanaka(quartz, [pores])
        print(*(rock.vp for rock in (*rocks, mr.self_consistent([mr.Part(quartz, 0.9), pores]))))
    print(mr.hill_tensor(mica, (1, 0.5, 0.1)).sum(), mica.phase_velocities(np.ones((30_000, 3))).sum())
"""
    first, second = python(code).splitlines(), python(code).splitlines()
    assert second == [line for line in first if line[0].isdigit()]
    assert len(second) == 4
