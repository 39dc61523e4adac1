import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mudrock as mr
from mudrock.recipe.compiling import functions
from mudrock.recipe.language.quantities import quantity_named
from mudrock.recipe.language.source import Source, built_in, built_in_names, read_source
from mudrock.recipe.model import Model

ROCK = "[materials.rock]\nbulk = 10\nshear = 6\ndensity = 2\n"
MIX = '[materials.rock]\nmodel = "voigt"\nparts = [{ material = "void", fraction = 0.5 }, { %s }]\n'


@pytest.mark.parametrize(
    ("keys", "c33", "symmetry"),
    [
        ("bulk = 10\nshear = 6\ndensity = 2", 18, "isotropic"),
        ("vp = 3\nvs = 1\ndensity = 2", 18, "isotropic"),
        ("vp = 3\nvs = 1\nepsilon = 0.2\ngamma = 0.1\ndelta = 0\ndensity = 2", 18, "vti"),
        ("c11 = 30\nc33 = 18\nc44 = 5\nc66 = 8\nc13 = 6\ndensity = 2", 18, "vti"),
        ("vp0 = 3\nvp45 = 3.2\nvp90 = 3.5\nvs0 = 1.5\nvsh90 = 2\ndensity = 2", 18, "vti"),
        (f"stiffness = {np.diag([30, 20, 7, 4, 5, 6]).tolist()}\ndensity = 2".replace("7", '"2 * 9"'), 18, "general"),
        ('mineral = "clay"\nsource = "vanorio2003"', 12 + 4 / 3 * 6, "isotropic"),
        ('crystal = "muscovite"\nsource = "aleksandrov1961"', 54.9, "vti"),
        ('crystal = "calcite"\nsource = "dandekar1968"', 85.3, "general"),
        ('material = "void"', 0, "isotropic"),
        ('model = "voigt"\nparts = [{ material = { vp = 3, vs = 1, density = 2 }, fraction = 1 }]', 18, "isotropic"),
    ],
)
def test_each_way_to_give_a_material(compiled, keys, c33, symmetry):
    rock = compiled(f"[materials.rock]\n{keys}").material({})
    assert (rock.stiffness[2, 2], rock.symmetry) == (pytest.approx(c33), symmetry)


def test_a_column_and_a_mineral_may_share_a_name(compiled):
    model = compiled("[inputs]\nquartz = 'Q'\n" + MIX % 'material = "quartz", fraction = "quartz"')
    assert model.material({"quartz": 0.5}).density == pytest.approx(2.65 / 2)


def test_a_model_may_give_a_number(compiled):
    call = 'model = "critical_porosity", liquid_limit = 0.5, grain_density = 2, fluid_density = 1'
    model = compiled(f"[expressions]\na = {{ {call} }}\n[materials]\nb = {{ {call} }}\n{ROCK}[outputs]\nc = 'a + b'")
    assert model.graph.evaluate({}, ["c"]).outputs["c"] == pytest.approx(1)


@pytest.mark.parametrize("home", ["models", "library", "clay"])
def test_every_public_model_has_a_signature_that_can_be_read(home):
    module = __import__(f"mudrock.{home}", fromlist=["__all__"])
    for name in (name for name in module.__all__ if name[0].islower() and name != "full_field"):
        function = functions.describe(getattr(module, name))
        if function.result == "material" and home != "clay":
            assert "other" not in [argument.kind for argument in function.arguments.values()], name


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (ROCK.replace("shear", "sheer"), r"materials\.rock\.sheer: .*Did you mean 'shear'"),
        (ROCK.replace("density = 2", ""), r"materials\.rock\.density: this key is missing"),
        (ROCK.replace("10", "[1, 2]"), r"materials\.rock\.bulk: it must be a number"),
        (ROCK.replace("10", "true"), r"materials\.rock\.bulk: it must be a number"),
        (ROCK.replace("rock", "shale"), r"no \[materials\.rock\]"),
        (MIX % 'material = "quarz", fraction = 0.5', r"parts\[2\]\.material: .*Did you mean 'quartz'"),
        (MIX % 'material = "quartz", fracton = 0.5', r"parts\[2\]\.fracton: .*Did you mean 'fraction'"),
        (MIX % 'material = "rock", fraction = 0.5', r"circle: materials\.rock needs materials\.rock"),
        (MIX.replace("voigt", "voight") % "", r"materials\.rock: .*Did you mean 'voigt'"),
        (MIX.replace('model = "voigt"', "") % "", "no model"),
        ("[inputs]\nporosity = 'P'\n" + ROCK.replace("10", "'porosty'"), "Did you mean 'porosity'"),
        ("[expressions]\na = 'b'\nb = 'rock.vp'\n" + ROCK.replace("10", "'a'"), "circle"),
        ("[paramters]\na = 1\n" + ROCK, "paramters: .*Did you mean 'parameters'"),
        ("[parameters]\na = { valu = 1 }\n" + ROCK, r"parameters\.a\.valu: .*Did you mean 'value'"),
        ("[parameters]\na = { value = 9, range = [1, 2] }\n" + ROCK, r"parameters\.a: .*outside the range"),
        ("[parameters]\na = { range = [0, 2], scale = 'log' }\n" + ROCK, "must be positive"),
        ("[parameters]\na = { range = [1] }\n" + ROCK, "two numbers"),
        ("[parameters]\na = nan\n" + ROCK, "finite"),
        ("[parameters]\na = { range = [1, 2], solve_from = 'vp' }\n" + ROCK, r"not listed under \[measured\]"),
        ("[parameters]\na = 1\n[inputs]\na = 'A'\n" + ROCK, "already used"),
        ("[parameters]\nclay-bulk = 1\n" + ROCK, "underscores"),
        ("[measured]\nvq = 'DT'\n" + ROCK, r"measured\.vq: nothing in the recipe models"),
        (ROCK + "[outputs]\nVP_model = 1", "already adds"),
        ("format = 4\n[new_section]\n", "format 4.*newer mudrock"),
        ("[inputs]\nclay = VSH\n", "double quotes"),
        ("[inputs]\nclay = “VSH”\n", "straight quotes"),
        ('[textures.a]\nfile = "C:\\data\\map.ctf"\n', "forward slashes"),
        (ROCK.replace("10", "10,5"), "decimal point"),
        ('[materials.rock]\nparts = [{ material = "qu', "cut short"),
        ("a = " + "[" * 5000, "too deeply|nested"),
        ("a" + ".a" * 50_000 + " = 1", "dotted parts"),
        ("[parameters]\n" + "".join(f"p{i} = 1\n" for i in range(1001)), "more than 1000"),
        (
            "[materials]\nrock = { material = 'void' }\n"
            + "".join(f"m{i} = {{ material = {{ material = {{ material = 'void' }} }} }}\n" for i in range(700)),
            "at most 2000 definitions",
        ),
        (MIX % ("}, {" * 200), "at most 200 parts"),
        ("[materials.rock]\nmaterial = " + "{ material = " * 60 + "'void'" + " }" * 60, "nested too deeply"),
    ],
    ids=lambda text: text[-25:],
)
def test_a_mistake_is_named_with_its_key_and_cure(compiled, text, message):
    with pytest.raises(mr.InputError, match=rf"(?s)my\.toml.*({message})"):
        compiled(text)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_recipe_saved_on_windows_is_the_same_recipe(tmp_path, encoding):
    text = built_in("xu-white").text
    (tmp_path / "my.toml").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert mr.Recipe.load(tmp_path / "my.toml").text == text


def test_a_huge_file_and_an_unknown_name_are_refused(tmp_path):
    (tmp_path / "big.toml").write_text("#" * 1_000_001)
    with pytest.raises(mr.InputError, match="at most 1,000,000"):
        read_source(tmp_path / "big.toml")
    with pytest.raises(mr.InputError, match="Did you mean 'xu-white'"):
        read_source("xu_white")


@given(st.sampled_from(built_in_names()), st.floats(0, 1), st.sampled_from([1, 5, 40, 10_000]))
def test_a_recipe_with_a_piece_cut_out_loads_or_gets_a_clear_error(name, where, length):
    source = built_in(name)
    cut = int(where * len(source.text))
    try:
        model = Model(Source(name, source.text[:cut] + source.text[cut + length :], source.path))
    except mr.InputError as error:
        message = str(error)
    else:
        message = model.source.name
    assert message.startswith(name)


@pytest.mark.parametrize(
    ("name", "quantity"),
    [
        ("water_saturation", "fraction"),
        ("clay_volume", "fraction"),
        ("porosity_total", "fraction"),
        ("clay_bulk", "modulus"),
        ("bulk_density", "density"),
        ("crack_density", "number"),
        ("vsh", "fraction"),
        ("vsh90", "velocity"),
        ("vp_vs", "number"),
        ("pore_pressure", "pressure"),
        ("clay_aspect_ratio", "number"),
        ("clay_age", "number"),
        ("shear_impedance", "number"),
        ("vp_squared", "number"),
    ],
)
def test_a_name_suggests_its_quantity(name, quantity):
    assert quantity_named(name) == quantity
