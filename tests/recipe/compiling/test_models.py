"""A recipe is the same calls as in Python, so the Python call is the expected value."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.transform import Rotation

import mudrock as mr
from mudrock import library, models
from mudrock.recipe.compiling.functions import model_named
from mudrock.workflow import run_table

X = np.array([0.1, np.nan, 0.2, 0.3])
TABLE = pd.DataFrame({"x": X})
QUARTZ, WATER, MICA = mr.mineral("quartz"), mr.mineral("water"), mr.crystal("muscovite")
MATERIALS = {"quartz": QUARTZ, "water": WATER, "air": mr.mineral("air"), "clay": mr.mineral("clay")}
NAMES = {"fluid": "water", "liquid": "water", "new_fluid": "air", "gas": "air", "dry": "clay", "saturated": "clay"}
NUMBERS = {"pressure": 100, "temperature": 300, "api": 100, "vp": 20, "normal_compliance": 0.1, "crack_density": 0.2}
FIXED = {"critical_porosity": 0.4, "cement_fraction": 0.02, "window": 0.5, "name": "calcite", "euler": [10, 20, 30]}


def arguments(name):
    """Each required argument of a model, in TOML and in Python."""
    for key, argument in model_named(name).arguments.items():
        if not argument.required:
            continue
        if key in FIXED:
            yield key, json.dumps(FIXED[key]), FIXED[key]
        elif argument.kind == "material":
            yield key, f'"{NAMES.get(key, "quartz")}"', MATERIALS[NAMES.get(key, "quartz")]
        elif argument.kind == "texture":
            yield key, '"random"', mr.Texture.random()
        elif argument.kind == "parts":
            first, second = ("water", "air") if name == "wood" else ("clay", "quartz")
            shares = [(first, "x", X), (second, "1 - x", 1 - X)][: 1 if "host" in model_named(name).arguments else 2]
            tables = ", ".join(f'{{ material = "{made}", fraction = "{text}" }}' for made, text, _ in shares)
            yield key, f"[{tables}]", [mr.Part(MATERIALS[made], share) for made, _, share in shares]
        else:
            yield key, f'"{NUMBERS.get(key, 1)} * x"', NUMBERS.get(key, 1) * X


def run(compiled, text, table=TABLE, **options):
    return mr.Recipe(compiled(f"[inputs]\nx = 'x'\n{text}")).run(table, **options)


def assert_same(result, rock):
    np.testing.assert_allclose(result["vp_model"], np.broadcast_to(rock.vp, len(result)), rtol=1e-9)
    np.testing.assert_allclose(result["shear_model"], np.broadcast_to(rock.shear, len(result)), rtol=1e-9)
    assert result["vp_model"].notna().sum() >= 3


NOT_A_MATERIAL_A_ROW = {
    "hill_tensor", "greenberg_castagna", "gardner", "catalog", "citation", "full_field", "substitute_fluids",
    "biot_tensor", "skempton_tensor", "change_pressure", "least_horizontal_stress", "patchiness", "plug_frames",
}  # fmt: skip
BRINE = "{ model = 'brine', temperature = 60, pressure = 20 }", mr.brine(60, 20)
FRAME = {"dry": ("'clay'", MATERIALS["clay"]), "mineral": ("'quartz'", QUARTZ), "frequency": ("'1e5 * x'", 1e5 * X)}
FLOW = {**FRAME, "fluid": BRINE, "porosity": ("0.2", 0.2), "permeability": ("100", 100)}
# These need fluids that have a viscosity.
DISPERSIVE = {
    "biot": FLOW,
    "white": {
        **FLOW,
        "patch_fluid": ("{ model = 'gas', temperature = 60, pressure = 20 }", mr.gas(60, 20)),
        "patch_saturation": ("0.1", 0.1),
        "patch_radius": ("0.01", 0.01),
    },
    "squirt_frame": {
        **FRAME,
        "closed": ("{ bulk = 26, shear = 12, density = 2.6 }", mr.Material.isotropic(26, 12, 2.6)),
        "fluid": BRINE,
        "closure_pressure": ("15", 15),
    },
    "squirt_from_pores": {
        "mineral": FRAME["mineral"],
        "frequency": FRAME["frequency"],
        "pores": (
            f"[{{ material = {BRINE[0]}, fraction = 0.01, aspect_ratio = 0.01 }}]",
            [mr.Part(BRINE[1], 0.01, 0.01)],
        ),
    },
}


@pytest.mark.parametrize("name", sorted({*models.__all__, *library.__all__} - NOT_A_MATERIAL_A_ROW))
def test_every_model_of_a_material(compiled, name):
    given = [(key, *both) for key, both in DISPERSIVE[name].items()] if name in DISPERSIVE else list(arguments(name))
    keys = "\n".join(f"{key} = {text}" for key, text, _ in given)
    rock, text = getattr(mr, name)(**{key: value for key, _, value in given}), f"model = '{name}'\n{keys}"
    if name in DISPERSIVE:  # A recipe's results are real.
        rock, text = mr.without_loss(rock), f"model = 'without_loss'\nmaterial = 'lossy'\n[materials.lossy]\n{text}"
    assert_same(run(compiled, f"[materials.rock]\n{text}"), rock)


@pytest.mark.parametrize(
    ("keys", "texture"),
    [
        ("model = 'random'", mr.Texture.random()),
        ("model = 'compaction', factor = '1 / x'", mr.Texture.compaction(1 / X)),
        ("model = 'from_porosity_loss', initial_porosity = 0.7, porosity = 'x'", mr.Texture.from_porosity_loss(0.7, X)),
        ("model = 'fisher', concentration = '10 * x'", mr.Texture.fisher(10 * X)),
        ("model = 'legendre', p2 = 'x', p4 = 0.05", mr.Texture.legendre(X, 0.05)),
        (
            "model = 'from_euler', angles = [[0, 30, 0], [90, 10, 5]], weights = [1, 3]",
            mr.Texture.from_euler([[0, 30, 0], [90, 10, 5]], [1, 3]),
        ),
        (
            f"model = 'orientations', rotations = {[[i, 2 * i, 0] for i in range(9)]}",
            mr.Texture.from_euler([[i, 2 * i, 0] for i in range(9)]),
        ),
    ],
    ids=lambda value: value[9:20] if isinstance(value, str) else "",
)
def test_every_kind_of_texture(compiled, keys, texture):
    rock = "[materials.rock]\nmodel = 'textured'\nmaterial = { crystal = 'muscovite' }\ntexture = 'sheets'"
    assert_same(run(compiled, f"[textures]\nsheets = {{ {keys} }}\n{rock}"), mr.textured(MICA, texture))


def test_a_compaction_factor_may_be_a_parameter_or_a_column():
    recipe = mr.Recipe.load("vti-shale")
    table = pd.DataFrame({"PHIT": [0.1, 0.1], "VSH": [1.0, 1.0], "a": [1, 3]})
    by_column = recipe.run(table, columns={"compaction": "a"})["epsilon_model"]
    assert by_column[0] == pytest.approx(0, abs=1e-12)
    assert by_column[1] > 0.1
    assert recipe.run(table, values={"compaction": 3})["epsilon_model"][0] == pytest.approx(by_column[1])
    assert recipe.run(table)["epsilon_model"][0] == pytest.approx(by_column[1])  # (1 - 0.1) / (1 - 0.7) is 3.


def test_each_row_may_have_its_own_orientation_and_axes(compiled):
    part = "material = 'void', fraction = 0.05, axes = [1, 0.5, 'x'], orientation = [20, '100 * x', 0]"
    result = run(compiled, f"[materials.rock]\nmodel = 'mori_tanaka'\nhost = 'quartz'\nparts = [{{ {part} }}]")
    assert result["status"].tolist() == ["ok", "x is missing", "ok", "ok"]
    turn = Rotation.from_euler("ZXZ", [20, 30, 0], degrees=True)
    last = mr.mori_tanaka(QUARTZ, [mr.Part(mr.VOID, 0.05, axes=(1, 0.5, 0.3), orientation=turn)])
    assert result[["c11_model", "c34_model"]].iloc[3].tolist() == pytest.approx(last.stiffness[[0, 2], [0, 3]])


def test_a_deviated_well_sees_the_velocity_at_its_own_angle(compiled):
    # With epsilon equal to delta the P wave's modulus is c33 (1 + 2 epsilon sin²θ).
    model = compiled(
        "[inputs]\ninclination = 'INC'\n"
        "[measured]\nsonic = { column = 'DT', model = 'rock.vp_at(inclination)' }\n"
        "[materials.rock]\nvp = 3\nvs = 1.5\nepsilon = 0.2\ndelta = 0.2\ngamma = 0.1\ndensity = 2.4\n"
        "[outputs]\nalong = 'rock.vp_at(inclination, 30)'"
    )
    expected = 3 * np.sqrt(1 + 0.4 * np.array([0, 0.25, 1]))
    table = pd.DataFrame({"INC (deg)": [0, 30, 90], "DT": 304.8 / expected})
    run = run_table(model, table)
    assert run.frame()["along"].tolist() == pytest.approx(expected)
    assert run.misfits()[0].rms == pytest.approx(0, abs=1e-12)
    assert run.rows.units["along"] == run.rows.units["sonic_model"] == "km/s"


def test_the_nearest_ti_medium_of_a_tilted_shale_is_the_shale(compiled):
    result = run(
        compiled,
        "[materials]\ntilted = { model = 'rotated', material = { crystal = 'illite' }, euler = [40, '100 * x', 0] }\n"
        "ti = { model = 'nearest_ti', material = 'tilted' }\nrock = { material = 'ti.material' }\n"
        "[outputs]\nleft = 'ti.distance'",
    ).dropna()
    assert result["c33_model"].tolist() == pytest.approx([mr.crystal("illite").stiffness[2, 2]] * 3)
    assert result["left"].tolist() == pytest.approx([0] * 3, abs=1e-6)


def test_a_list_may_hold_a_number_for_each_mineral(compiled):
    call = "mass_fractions = ['x', '1 - x'], liquid_limits = [1, 1], grain_densities = [2, 2], fluid_density = 1"
    result = run(
        compiled,
        f"[materials.rock]\nmaterial = 'quartz'\n[outputs]\nc = {{ model = 'mixture_critical_porosity', {call} }}",
    )
    assert result["c"].dropna().tolist() == pytest.approx([2 / 3] * 3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[expressions]\np = { model = 'hill_tensor', host = 'quartz', axes = [1, 1, 1] }", "from Python"),
        ("[expressions]\np = { model = 'volume_fractions' }", "from Python"),
        ("[textures]\nt = { model = 'from_euler', angles = [[0, 'x', 0]] }", "same in every row"),
        ("[materials]\nm = { model = 'rotated', material = 'clay', euler = 'x' }", "a list of numbers"),
        ("[materials]\nm = { model = 'rotated', material = 'clay', euler = [[1, 2, 3]] }", "a list of numbers"),
        ("[textures]\nt = { model = 'compacton', factor = 2 }", "Did you mean 'compaction'"),
    ],
)
def test_what_has_no_value_a_row_is_refused(compiled, text, message):
    with pytest.raises(mr.InputError, match=message):
        run(compiled, f"{text}\n[materials.rock]\nmaterial = 'quartz'")


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("model = 'textured'\nmaterial = 'muscovite'\ntexture = 'random'", 'write { crystal = "muscovite" }'),
        ("material = 'kaolinite'\n[materials.kaolinte]\nmaterial = 'clay'", "materials.kaolinte, but never uses it"),
    ],
)
def test_a_likely_slip_that_still_gives_numbers_is_noted(compiled, text, note):
    assert note in " ".join(run(compiled, f"[materials.rock]\n{text}").attrs["notes"])
