"""A calibration, and its file: JSON of plain numbers, which needs neither the wells nor the recipe again."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from mudrock.errors import InputError
from mudrock.inversion.facies.logs import Holes
from mudrock.inversion.facies.posterior import Posterior, Rocks
from mudrock.inversion.facies.prior import PROPERTIES, read_prior
from mudrock.inversion.facies.scoring import Score
from mudrock.io.input import InputFile
from mudrock.notes import Notes
from mudrock.version import __version__

FORMAT = 1
_KIND = "mudrock invert calibration"
_COLUMNS = (
    "weight", "facies", *PROPERTIES, "log_p_impedance", "log_vp_vs", "depth",
    "log_porosity_per_km", "log_p_impedance_per_km", "log_vp_vs_per_km",
)  # fmt: skip
_MOST_BYTES = 20_000_000


class Calibration(NamedTuple):
    """All that an inversion needs, with its scores on rock left out and what was assumed in making it.

    `recipe` and `values` say where it came from.
    """

    posterior: Posterior
    recipe: str
    values: dict[str, float]
    resolution: float
    holes: Holes
    scores: list[Score]
    notes: Notes

    def text(self) -> str:
        """The file's content. A number that is not known is null."""
        posterior = self.posterior
        head = {
            "kind": _KIND,
            "format": FORMAT,
            "mudrock": __version__,
            **{name: getattr(self, name) for name in ("recipe", "values", "resolution")},
            **self.holes._asdict(),
            "facies": {each.name: dict(zip(PROPERTIES, each.ranges, strict=True)) for each in posterior.facies},
            "error": posterior.error.tolist(),
            "blur": posterior.blur.tolist(),
            "scores": [dict(zip(Score._fields, _plain(score), strict=True)) for score in self.scores],
            "notes": self.notes.routine,
            "warnings": self.notes.warnings,
            "columns": _COLUMNS,
        }
        lines = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in head.items()]
        rocks = ",\n".join(json.dumps(_plain(row)) for row in np.column_stack(posterior.rocks).tolist())
        return "{\n" + ",\n".join([*lines, f'"rocks": [\n{rocks}\n]']) + "\n}\n"


def _plain(values: Any) -> list[Any]:
    return [None if value != value else value for value in values]


def read_calibration(path: str | Path) -> Calibration:
    """The calibration that `Calibration.text` wrote."""
    try:
        stored = json.loads(InputFile(path, limit=_MOST_BYTES).text())
    except (json.JSONDecodeError, RecursionError):
        stored = None
    if not isinstance(stored, dict) or stored.get("kind") != _KIND:
        raise InputError(f"{path} is not a calibration that --save-calibration wrote, or it is cut short.")
    if stored.get("format") != FORMAT:
        raise InputError(
            f"{path} has format {stored.get('format')!r}, but this mudrock reads format {FORMAT}. Upgrade mudrock."
        )
    try:
        return _calibration(stored)
    except (KeyError, TypeError, ValueError, AttributeError) as error:
        raise InputError(f"{path} is a calibration that is damaged ({error}). Make it again from the wells.") from None


def _calibration(stored: dict[str, Any]) -> Calibration:
    facies, table = read_prior(dict(stored["facies"])), np.array(stored["rocks"], dtype=float)
    error, blur = (np.array(stored[key], dtype=float).reshape(size) for key, size in (("error", 2), ("blur", 3)))
    if table.shape[1:] != (len(_COLUMNS),) or not np.isfinite(np.delete(table, _COLUMNS.index("depth"), 1)).all():
        raise ValueError("its rocks lack numbers")
    rocks = Rocks(table[:, 0], table[:, 1].astype(np.intp), table[:, 2:5], table[:, 5:7], table[:, 7], table[:, 8:])
    sizes = np.concatenate([rocks.weight, error, blur])
    within = np.isin(rocks.facies, range(len(facies))).all() and (np.abs(rocks.properties - 0.5) <= 0.5).all()
    if not within or not (np.isfinite(sizes) & (sizes > 0)).all() or (np.abs(rocks.depth) > 1e5).any():
        raise ValueError("some of its numbers are impossible")
    figures = [[np.nan if each[key] is None else each[key] for key in Score._fields] for each in stored["scores"]]
    scores = [Score(str(row[0]), int(row[1]), int(row[2]), *map(float, row[3:])) for row in figures]
    notes = Notes(map(str, stored["notes"]))
    notes.warn(*map(str, stored["warnings"]))
    origin = str(stored["recipe"]), dict(stored["values"]), float(stored["resolution"])
    holes = Holes(bool(stored["deviated"]), float(stored["air_gap"]))
    return Calibration(Posterior(facies, rocks, error, blur), *origin, holes, scores, notes)
