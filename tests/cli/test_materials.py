import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mudrock as mr
from mudrock.cli.options.materials import material


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Quartz", lambda: mr.mineral("quartz")),
        ("quartz:", lambda: mr.mineral("quartz")),
        ("kaolinite:wang2001", lambda: mr.mineral("kaolinite", "wang2001")),
        ("bound-water", lambda: mr.mineral("bound_water")),
        ("crystal:quartz:heyliger2003", lambda: mr.crystal("quartz", "heyliger2003")),
        ("BRINE", lambda: mr.brine(20, 0.1, 0.035)),
        ("void", lambda: mr.VOID),
        ("+22, 4.9, 2.6", lambda: mr.Material.isotropic(22, 4.9, 2.6)),
        ("22x.5x2.6", lambda: mr.Material.isotropic(22, 0.5, 2.6)),
        ("40,30,8,12,10,2.5", lambda: mr.Material.vti(c11=40, c33=30, c44=8, c66=12, c13=10, density=2.5)),
    ],
)
def test_each_form_is_the_material_that_python_gives(text, expected):
    found = material("--phase", text, anisotropic=True)
    assert np.array_equal(found.stiffness, expected().stiffness)
    assert found.density == expected().density


@settings(derandomize=True, max_examples=100, deadline=None)
@given(st.lists(st.sampled_from(["crystal:", "quartz", "void", ":", ",", "x", "2", ".", "-", " ", "nan"])).map("".join))
def test_any_text_is_a_material_or_an_error_that_names_the_option(text):
    try:
        outcome = np.isfinite(material("--fluid", text).bulk)
    except mr.InputError as error:
        outcome = str(error).startswith("--fluid cannot be")
    assert outcome


def test_commands_take_each_others_forms(cli, tmp_path):
    assert cli("show", "crystal:quartz:heyliger2003") == cli("show", "quartz", "--crystal", "--source", "heyliger2003")
    assert f"{(30 / 2.5) ** 0.5:.3f}" in cli("show", "40,30,2.5")[1]
    paths = "lab", "paths", "--aspect-ratios", "1", "--stiff"
    assert cli(*paths, "40,30,2.5", "--soft", "void")[1] == cli(*paths, "40,30,2.5", "--soft", "0,0,0")[1] != ""
    assert "needs an isotropic material" in cli(*paths, "crystal:quartz")[2]
    (grains := tmp_path / "grains.csv").write_text("phi1,Phi,phi2\n0,0,0\n")
    texture = "show", grains, "--frame", "oxford", "--phase"
    assert cli(*texture, "1=crystal:pyrite")[0] == 0
    assert "no single crystal of pyrite from" in cli(*texture, "1=pyrite:nobody")[2]
