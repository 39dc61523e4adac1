"""Draw the guides' pictures, from synthetic data and the published tables in examples/.

    python docs/pictures/draw.py [GUIDE ...]

Most are mudrock's own figures, so draw them again after a figure has changed.
"""

import base64
import contextlib
import io
import re
import runpy
import shlex
import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np
import xarray as xr
from matplotlib.figure import Figure
from PIL import Image, ImageDraw, ImageFont

import mudrock as mr
from mudrock.cli.main import main

HERE = Path(__file__).resolve().parent
WIDTH = 1000  # pixels
LABELS = {"calibration": "Measured clays: Table 2 of Jensen, Andersen & Johansen (2011)"}


def in_report(file, index):
    embedded = re.findall(r"data:image/png;base64,([^\"]+)", Path(file).read_text(encoding="utf-8"))
    return Image.open(io.BytesIO(base64.b64decode(embedded[index])))


def written(command, file="picture.png", index=0):
    """The picture that a command writes, or one of the figures in its report."""
    if main([*shlex.split(command), file]):
        sys.exit(f"mudrock {command} failed.")
    return Image.open(file) if file.endswith(".png") else in_report(file, index)


def script(name):
    runpy.run_path(f"examples/synthetic_{name}.py", run_name="__main__")


def well_after(*recipes, seed=0):
    well = mr.read_well(mr.example("well", seed))
    for name in recipes:
        well = mr.Recipe.load(name).run(well)
    return well


def tracks(depth, panels):
    """Logs side by side. Each panel maps labels to a curve, or to the `values`, `p10` and `p90` of one."""
    figure = Figure(figsize=(10, 4.6), layout="constrained")
    plots = figure.subplots(1, len(panels), sharey=True)
    for plot, (title, curves) in zip(plots, panels.items(), strict=True):
        for (label, curve), color in zip(curves.items(), ("#D55E00", "#1f2933"), strict=False):
            if isinstance(curve, np.ndarray):
                plot.plot(curve, depth, color=color, linewidth=0.8, label=label)
            else:
                plot.plot(curve.values, depth, color=color, linewidth=0.8, label=label)
                plot.fill_betweenx(depth, curve.p10, curve.p90, color=color, alpha=0.25, linewidth=0, label="80% band")
        plot.set_xlabel(title)
        plot.grid(color="#e4e7eb")
        if any(curves):
            plot.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, frameon=False, fontsize=8)
    plots[0].set(ylabel="depth (m)", ylim=(depth.max(), depth.min()))
    return figure


def shear_log():
    logs = mr.example("well", 3)
    well = mr.Recipe.load("shear-log").run(mr.read_well(logs.drop(columns="DTS")))
    shear = {"predicted": well.modelled("vs"), "withheld log": 304.8 / logs["DTS"].to_numpy()}
    rock = {name: {"": well.rock(name).values} for name in ("clay", "porosity")}
    return tracks(well.depth, {**rock, "Vs (km/s)": shear})


def anisotropy():
    well = well_after("shear-log", "shale")
    thomsen = {
        symbol: {"predicted": well.rock(name)} for symbol, name in {"ε": "epsilon", "γ": "gamma", "δ": "delta"}.items()
    }
    return tracks(well.depth, {"clay": {"": well.rock("clay").values}, **thomsen})


def fluid_substitution():
    well = mr.Recipe.load("fluid-substitution").run(well_after("shear-log"), values={"new_gas": 0.4})
    titles = {"vp": "Vp (km/s)", "vs": "Vs (km/s)", "density": "density (g/cm³)"}
    pairs = {
        titles[name]: {"40% gas": well.modelled(name).values, "in place": well.rock(name).values} for name in titles
    }
    return tracks(well.depth, {"clay": {"": well.rock("clay").values}, **pairs})


def frequency():
    quartz, water, hertz = mr.mineral("quartz"), mr.brine(20, 5), np.geomspace(1, 1e7, 200)
    dry, closed = mr.Material.isotropic(12, 11, 2.15), mr.Material.isotropic(15, 14, 2.15)
    frame = mr.squirt_frame(dry, closed, quartz, water, hertz, closure_pressure=12)
    rock = mr.biot(frame, quartz, water, 0.19, hertz, permeability=100)
    figure = Figure(figsize=(10, 3.2), layout="constrained")
    for plot, (label, values) in zip(
        figure.subplots(1, 2), {"Vp (km/s)": rock.vp, "1 / Qp": 1 / rock.qp}.items(), strict=True
    ):
        plot.plot(hertz, values, color="#D55E00")
        plot.set(xscale="log", xlabel="frequency (Hz)", ylabel=label)
    return figure


def cubes():
    x, z = np.meshgrid(np.linspace(0, 1, 80), np.linspace(0, 1, 50))
    clay = 0.45 + 0.35 * np.sin(14 * z + 2 * np.sin(4 * x))
    cube = xr.Dataset({"clay": (("z", "x"), clay), "porosity": (("z", "x"), 0.28 - 0.1 * z - 0.1 * clay)})
    result = mr.Recipe.load("shale").run(cube)
    figure = Figure(figsize=(10, 2.6), layout="constrained")
    for plot, name in zip(figure.subplots(1, 3), ["clay", "vp_model", "epsilon_model"], strict=True):
        figure.colorbar(plot.imshow(result[name], aspect="auto"))
        plot.set(title=f"{name} (km/s)" if name == "vp_model" else name, xlabel="x", ylabel="z")
    return figure


def study():
    well_after().save("well.las")
    mr.study("well.las").report("report.html")
    return in_report("report.html", 0)


def pressure():
    script("pressure")
    return mr.pressure(mr.read_well("synthetic_undercompaction.csv", site=mr.Site(air_gap=25, water_depth=150))).plot()


def seismic():
    return mr.avo(well_after("shear-log", "shale")).plot()


def invert():
    return mr.invert(well_after(seed=1), [well_after(seed=0), well_after(seed=2)]).plot()


def calibration():
    return mr.Recipe.load("clay-water").fit(mr.read_table("examples/jensen_table2_wet.csv")).plot()


def illitization():
    script("illitization")
    return written("illitization template synthetic_shale_well.csv -o")


def laboratory():
    return written("lab reduce examples/synthetic_oedometer.csv --plot")


def textures():
    guide = (HERE.parent / "guides" / "textures.md").read_text(encoding="utf-8")
    for name, text in re.findall(r"<!-- file: (\S+) -->\n```\w+\n(.*?)```", guide, re.DOTALL):
        Path(name).write_text(text, encoding="utf-8")
    return written("show mapped.toml -o")


def pores():
    script("pores")
    whole = written("pores synthetic_sem.png --pixel-size 50nm -o pores.csv --report", "report.html")
    return whole.crop(
        (whole.width // 16, whole.height // 32, whole.width * 3 // 5, whole.height * 11 // 32)
    )  # The whole image's noise is too large a file.


def voxels():
    script("pores")
    return written("voxels synthetic_ct.npy --phase 0=void --phase 1=quartz -o voxels.csv --report", "report.html")


def ams():
    return written("ams examples/synthetic_ferrofluid.k15 --ferrofluid EMG905 -o ams.csv --report", "report.html")


def save(picture, name):
    """Write a small PNG, with a line beneath it that says where its data come from."""
    if isinstance(picture, Figure):
        picture.savefig("picture.png", dpi=150)
        picture = Image.open("picture.png")
    picture.thumbnail((WIDTH, 700), Image.Resampling.LANCZOS)
    page = Image.new("RGB", (picture.width, picture.height + 22), "white")
    page.paste(picture.convert("RGB"))
    label = LABELS.get(name, "Synthetic data")
    ImageDraw.Draw(page).text((6, picture.height + 3), label, fill="#52606d", font=ImageFont.load_default(14))
    page.quantize(128, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE).save(HERE / f"{name}.png", optimize=True)


if __name__ == "__main__":
    guides = sorted(path.stem for path in (HERE.parent / "guides").glob("*.md") if path.stem != "explore")
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        shutil.copytree(HERE.parents[1] / "examples", "examples")
        for guide in sys.argv[1:] or guides:
            save(globals()[guide.replace("-", "_")](), guide)
