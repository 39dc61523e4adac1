"""The inverse as a step on a well. The logs are synthetic."""

import numpy as np
import pandas as pd
import pytest

import mudrock as mr

START = {"porosity": 0.1, "initial_interlayer": 3}
SITE = mr.Site(air_gap=25, water_depth=300, gradient=40)
DEPTH = 3325.0 + np.arange(12)
PROGRESS = np.linspace(0.2, 0.7, 12)
BURIAL = DEPTH - 325
WATER = mr.brine(5 + 40 * BURIAL / 1000, 9.80665e-3 * 1.03 * (300 + BURIAL))
INTERLAYER = mr.clay.remaining_interlayer(3, PROGRESS, 0.9)
SHALE = mr.clay.illitized_shale(0.1, 3, INTERLAYER, 0.9, water=WATER, matrix="mudstone", pore_aspect_ratio=1)


def logs(vp=SHALE.material.vp):
    return pd.DataFrame({"depth (m)": DEPTH, "DT (us/ft)": 304.8 / vp, "RHOB": SHALE.material.density})


def test_the_water_is_at_the_wells_temperature_and_python_agrees_with_the_command(cli, tmp_path):
    logs().to_csv(source := tmp_path / "well.csv", index=False)
    result = mr.illitization(mr.read_well(source, site=SITE), values=START)
    found = result.to_frame()
    assert found["progress"].to_numpy() == pytest.approx(PROGRESS, abs=1e-3)
    pressure = mr.clay.overpressure(WATER, SHALE.free_porosity, SHALE.crack_porosity)
    assert found["overpressure"].to_numpy() == pytest.approx(pressure, rel=0.01)

    flags = ["--air-gap=25", "--water-depth=300", "--site=gradient=40"]
    flags += [f"--set={name}={value}" for name, value in START.items()]
    assert cli("illitization", "inverse", source, "-o", tmp_path / "command.csv", *flags)[0] == 0
    result.save(tmp_path / "python.csv")
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "python.csv"), pd.read_csv(tmp_path / "command.csv"))
    assert any("overpressure" in axes.get_xlabel() for axes in result.plot().axes)


def test_it_starts_from_the_settled_rock_and_keeps_its_flags():
    def status(*causes):
        return pd.Categorical([*causes, *["ok"] * (12 - len(causes))], ["ok", *causes])

    interpreted = {"clay": np.where(np.arange(12) == 11, 0.1, 1.0), "porosity": np.full(12, 0.3)}
    interpreted["density_model"] = SHALE.material.density
    table = logs(1.2 * SHALE.material.vp)
    table.loc[1, "RHOB"] = np.nan
    well = mr.read_well(table, site=SITE)
    well = well.with_step("shear-log", interpreted, status=status("casing"), stage="logs")
    well = well.with_step("shale", {"vp_model": SHALE.material.vp}, status=status(), stage="anisotropy")
    found = mr.illitization(well, values=START).to_frame()
    assert found["progress"][:11].to_numpy() == pytest.approx(PROGRESS[:11], abs=1e-3)
    starts = [text.partition(",")[0] for text in found["status"]]
    assert starts == ["casing", "density is predicted", *["ok"] * 9, "not shale"]
    with pytest.raises(mr.InputError, match="--set porosity=VALUE"):  # Today's total porosity is not the starting one.
        mr.illitization(well, values={"initial_interlayer": 3})


def test_the_fracture_limit_is_the_wells_once_pressure_has_run():
    well = mr.read_well(logs(), site=SITE)
    ok = pd.Categorical(["ok"] * 12)
    well = well.with_step("pressure", {"fracture_pressure": well.hydrostatic + 2}, status=ok, stage="pressure")
    assert mr.illitization(well, values=START).to_frame()["overpressure"].to_numpy() == pytest.approx(2)
    assert mr.illitization(well, values=START | {"fracture_limit": 3}).to_frame()["overpressure"].max() == 3
    sealed = START | {"interlayer": 2, "drained": 0}
    assert mr.Recipe.load("illitization").run(well, values=sealed).table["overpressure"].tolist() == pytest.approx(
        [2] * 12
    )


def test_the_silt_is_what_the_wells_clay_leaves():
    rock = mr.clay.illitized_shale(
        0.1, 3, INTERLAYER, 0.9, water=WATER, silt=0.3, matrix="mudstone", pore_aspect_ratio=1
    )
    table = logs(rock.material.vp).assign(RHOB=rock.material.density, VSH=0.7)
    found = mr.illitization(mr.read_well(table, site=SITE), values=START).to_frame()
    assert found["progress"].to_numpy() == pytest.approx(PROGRESS, abs=1e-3)
