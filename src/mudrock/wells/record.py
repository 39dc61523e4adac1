"""How a well's table was made: the site, the choices and the steps, which are kept with it in `attrs["record"]`."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Collection, Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from mudrock.io.wells.checkshots import Checkshots
from mudrock.io.wells.surveys import Survey
from mudrock.version import __version__
from mudrock.wells.site import Site, site_of, stated

if TYPE_CHECKING:
    from pandas import DataFrame

    from mudrock.notes import Notes

FORMAT = 1
Stage = Literal["logs", "pressure", "anisotropy", "scenario"]
"""What a step settles: the rock and its logs along the hole, the pressures, or the vertical velocities and Thomsen's
parameters. A scenario models another state of the rock, and settles nothing. Any other step only fills gaps."""
SETTLING: tuple[Stage, ...] = ("logs", "pressure", "anisotropy")
DISPLACED = re.compile(r"_input\d*$")
"""The ending of a column whose name a later step has taken."""
# The outputs by which a step is known where nothing records it: in a CSV file, or from a recipe of format 2.
_SIGNS: dict[Stage, tuple[str, set[str]]] = {
    "scenario": ("fluid-substitution", {"substituted", "vp_model"}),
    "anisotropy": ("shale", {"vp_untied", "vp_model"}),
    "logs": ("shear-log", {"dts_model", "gas_share"}),
    "pressure": ("pressure", {"overburden", "fracture_pressure", "is_shale"}),
}


@dataclass(frozen=True)
class Step:
    """One step that added columns to a well.

    Attributes
    ----------
    name, stage, version
        The recipe or the command, what it settles, and the version of mudrock that ran it.
    settings
        What it was given, and for a recipe its checksum and parameters.
    columns
        For each of its outputs, the name that the column has now.
    flags
        The statuses that it gave to rows itself, or None if that was not recorded.
    """

    name: str
    stage: Stage | None = None
    version: str = ""
    settings: Mapping[str, Any] = field(default_factory=dict)
    columns: Mapping[str, str] = field(default_factory=dict)
    flags: list[str] | None = None

    def renamed(self, names: Mapping[str, str | None]) -> Step:
        """The same step once columns have these new names. None removes one."""
        now = {output: names.get(column, column) for output, column in self.columns.items()}
        return replace(self, columns={output: column for output, column in now.items() if column is not None})


@dataclass(frozen=True)
class Record:
    """`columns` and `units` are the user's choices. `displaced` gives the first name of each log that a step renamed.

    `tie` is a measured depth with its vertical depth, kept when the rows that gave the path above it are cut off.
    """

    site: Site = field(default_factory=Site)
    steps: tuple[Step, ...] = ()
    columns: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    displaced: Mapping[str, str] = field(default_factory=dict)
    survey: Survey | None = None
    checkshots: Checkshots | None = None
    tops: list[tuple[str, float, float]] | None = None
    tie: tuple[float, float] | None = None

    def text(self) -> str:
        """As JSON."""
        content = {
            "format": FORMAT,
            "version": __version__,
            "site": stated(self.site),
            "steps": [asdict(step) for step in self.steps],
            **{name: getattr(self, name) for name in ("columns", "units", "displaced", "tops", "tie")},
            "survey": self.survey and self.survey._asdict(),
            "checkshots": self.checkshots and self.checkshots._asdict(),
        }
        return json.dumps(_plain({key: value for key, value in content.items() if value or key in ("site", "steps")}))

    def renamed(self, names: Mapping[str, str | None]) -> Record:
        """The same record once columns have these new names. None removes one."""
        outputs = {column for step in self.steps for column in step.columns.values()}
        first = {column: self.displaced.get(column, column) for column in (*self.displaced, *names)}
        moved = {names.get(column, column): name for column, name in first.items() if column not in outputs}
        displaced = {column: name for column, name in moved.items() if column and column != name}
        return replace(self, steps=tuple(step.renamed(names) for step in self.steps), displaced=displaced)


def _plain(value: Any) -> Any:
    """What JSON can hold. A gap, or an endless zone's base, is null."""
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if value is None or isinstance(value, int | str) else str(value)


def record_of(table: DataFrame, notes: Notes) -> Record:
    """The record that a table carries, less the columns that it has lost. Without one, its columns tell its steps."""
    record, names = Record(), [column for column in table.columns if isinstance(column, str)]
    if text := table.attrs.get("record"):
        try:
            record = _parsed(json.loads(text))
        except (AttributeError, KeyError, TypeError, ValueError) as error:
            notes.warn(f"The file's record of how it was made cannot be read, and is not used ({error}).")
    if not record.steps:
        return _reconstructed(record, names)
    present = {name.casefold(): name for name in names} | {name: name for name in names}
    recorded = [*record.displaced, *(column for step in record.steps for column in step.columns.values())]
    now = {column: present.get(column) or present.get(column.casefold()) for column in recorded}
    return record.renamed({column: name for column, name in now.items() if name != column})


def _parsed(content: dict[str, Any]) -> Record:
    if content.get("format", FORMAT) > FORMAT:
        raise ValueError(f"mudrock {content.get('version')} wrote it, so install a newer mudrock")

    def arrays(entries: dict[str, Any]) -> dict[str, Any]:
        return {key: arrays(v) if isinstance(v, dict) else np.array(v, dtype=float) for key, v in entries.items()}

    def texts(entries: dict[str, Any]) -> dict[str, str]:
        return {key: str(text) for key, text in entries.items()}

    survey, shots, tops, tie = (content.get(key) for key in ("survey", "checkshots", "tops", "tie"))
    return Record(
        site=site_of(content.get("site", {})),
        steps=tuple(Step(**{**step, "columns": texts(step.get("columns", {}))}) for step in content.get("steps", ())),
        columns=texts(content.get("columns", {})),
        units=texts(content.get("units", {})),
        displaced=texts(content.get("displaced", {})),
        survey=survey and Survey(**arrays(survey)),
        checkshots=shots and Checkshots(**arrays(shots)),
        tops=tops and [(str(name), float(top), math.inf if base is None else float(base)) for name, top, base in tops],
        tie=tie and (float(tie[0]), float(tie[1])),
    )


def stage_of(outputs: Collection[str]) -> Stage | None:
    """The stage of a step that does not state one."""
    return next((stage for stage, (_, signs) in _SIGNS.items() if signs <= set(outputs)), None)


def _name(stage: Stage | None, outputs: Collection[str]) -> str:
    if stage == "logs" and "vp_model_p10" in outputs:
        return "elastic-logs"
    return _SIGNS[stage][0] if stage else "a recipe"


def _reconstructed(record: Record, names: list[str]) -> Record:
    """A step's columns follow one another, from `vp_model` or `overburden` to `status`."""
    runs: list[dict[str, str]] = []
    running = False
    for column in names:
        output = DISPLACED.sub("", column)
        if not running and (output.endswith("_model") or (output == "overburden" and "is_shale" in names)):
            running, runs = True, [*runs, {}]
        if running:
            runs[-1].setdefault(output, column)
            running = output != "status"
    if running:  # Without its status, nothing tells where the step ends and the user's own columns resume.
        runs[-1] = {output: column for output, column in runs[-1].items() if re.search(r"_model(_p[19]0)?$", output)}
    stages = [stage_of(columns) for columns in runs]
    steps = tuple(
        Step(_name(stage, columns), stage, columns=columns) for stage, columns in zip(stages, runs, strict=True)
    )
    written = {column for columns in runs for column in columns.values()}
    outputs = {output.casefold() for columns in runs for output in columns}
    own = {column: DISPLACED.sub("", column) for column in names if column not in written and DISPLACED.search(column)}
    return replace(record, steps=steps, displaced={c: first for c, first in own.items() if first.casefold() in outputs})
