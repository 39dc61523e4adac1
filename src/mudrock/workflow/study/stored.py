"""Write a study's file, with comments that say what can be changed."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from mudrock.version import __version__
from mudrock.wells.site import DEFAULTS
from mudrock.workflow.study.plan import FORMAT, Plan

_SITE = {
    "air_gap": "m of the depth datum above sea level",
    "water_depth": "m; on land, minus the ground's height above sea level",
    "surface_temperature": "°C at the sea floor or the ground",
    "gradient": "°C/km",
    "salinity": "by mass",
    "oil_api": "",
    "gas_oil_ratio": "L/L",
    "gas_gravity": "",
}
_SEISMIC = {
    "repeatability": "the NRMS of two surveys where nothing has changed, as a fraction",
    "angles": "first:last:step, in degrees",
    "wavelet": "or ormsby:5,10,40,50, or a table of time and amplitude",
}
_WELLS = """\
# A well may also have tops, survey, checkshots, points (measured pressures), seismic (a real gather), join, and its
# own site, columns and units. Its zone, or its top and base in m along the hole, serve the scenarios that have none."""
_SCENARIOS = """\
# A scenario may have a zone, or a top and a base; new_co2, new_gas and new_oil, as shares of the pores, of which the
# rest is brine; pressure_change, the rise in pore pressure in MPa; patchy, from 0 (finely mixed) to 1 (in patches);
# and wells, if it is not for all. With a pressure_change and no new fluid, the fluid in place stays.
# A list, such as new_co2 = [0.1, 0.3, 0.5], gives a result for each value."""


def study_text(plan: Plan, checksums: Mapping[Path, str], folder: Path) -> str:
    """The TOML that gives the same results again, when it is kept in this folder."""

    def spelt(value: Any) -> str:
        value = _relative(value, folder) if isinstance(value, Path) else "" if value is None else value
        if isinstance(value, Mapping):
            return f"{{ {', '.join(line(key, each) for key, each in value.items())} }}"
        if isinstance(value, list | tuple):
            return f"[{', '.join(map(spelt, value))}]"
        # JSON's numbers, booleans and strings are TOML's too, but for one character.
        text = json.dumps(value.item() if isinstance(value, np.generic) else value, ensure_ascii=False)
        return text.replace("\x7f", "\\u007f")

    def name(key: str) -> str:
        return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else spelt(key)

    def line(key: str, value: Any, comment: str = "") -> str:
        return f"{name(key)} = {spelt(value)}" + (f"  # {comment}" if comment else "")

    def table(given: Mapping[str, Any], comments: Mapping[str, str], examples: Mapping[str, Any]) -> list[str]:
        unused = [f"# {line(key, examples[key], text)}" for key, text in comments.items() if key not in given]
        return [*(line(key, value, comments.get(key, "")) for key, value in given.items()), *unused]

    lines = [
        "# A time-lapse study. Edit it, and run it with: mudrock study study.toml -o FOLDER",
        "# Paths count from this file.",
        line("format", FORMAT),
        line("version", __version__, "of the mudrock that wrote it"),
        line("draws", plan.draws, "of the uncertain inputs, for the bands and p_detect"),
        line("seed", plan.seed),
        line("calibrate", plan.calibrate, "with several wells, fit the shear log on those that have one"),
        line("skip", plan.skip, 'steps to leave out: "logs", "pressure" or "anisotropy"'),
        "\n[site]  # What is left out comes from each well's header, or else from a default.",
        *table(plan.site, _SITE, {"air_gap": 25, "water_depth": 100, **DEFAULTS}),
        "\n[seismic]",
        *table(plan.seismic, _SEISMIC, {"wavelet": "ricker:25"}),
        "\n[recipes]  # Your own, such as those that `mudrock fit` wrote, in place of the built-in ones.",
        *table(plan.recipes, {"logs": "", "anisotropy": ""}, {"logs": "field.toml", "anisotropy": "my_shale.toml"}),
        f"\n{_WELLS}",
    ]
    for well in plan.wells:
        lines += ["[[wells]]", *table({"name": well["name"], **well}, {}, {}), ""]
    lines.append(_SCENARIOS)
    for key, scenario in plan.scenarios.items():
        lines += [f"[scenarios.{name(key)}]", *table(scenario, {}, {}), ""]
    lines += ["[checksums]  # SHA-256. A run warns of a file that has changed."]
    lines += [line(_relative(path, folder), digest) for path, digest in checksums.items()]
    return "\n".join(lines) + "\n"


def _relative(path: Path, folder: Path) -> str:
    """From the folder, if the two share more than the root, so that they can be moved together."""
    path, folder = path.resolve(), folder.resolve()
    return Path(os.path.relpath(path, folder) if path.parts[:2] == folder.parts[:2] else path).as_posix()
