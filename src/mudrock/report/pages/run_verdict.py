"""How far to trust a run: the error to expect, and whether its rows are like those of the calibration."""

from collections.abc import Iterator, Mapping

import numpy as np

from mudrock.checks import Array, Mask
from mudrock.errors import listed
from mudrock.inversion.fit.yardstick import comparison, yardstick
from mudrock.inversion.rows.correction import distance, feature_values
from mudrock.recipe.calibration import stale_calibration
from mudrock.recipe.running.results import Run
from mudrock.report.figures.run import sound_rows

_MOST_NAMED = 4
_FEW = 0.05  # A band that fewer of the rows have does not describe the run.
_FAR = 1.0  # The distance from the calibration at which a run marks a row as unlike it.
_LIKE, _UNLIKE = 0.1, 0.5  # The shares of far rows below which a table is like the calibration, and above which unlike.


def run_verdict(run: Run, values: Mapping[str, Array]) -> list[str]:
    """A sentence or two on each. `values` are the run's inputs, with the parameters that it solved for."""
    counts, sound = run.rows.counts(), sound_rows(run)
    tally = f"{counts['ok']:,} of {run.samples.size:,} rows are ok."
    if not sound.any():
        return [f"No row has a result. {tally}"]
    return [*_expected(run, sound), f"{_likeness(run, values, sound)} {tally}", " ".join(_against_measurements(run))]


def _expected(run: Run, sound: Mask) -> list[str]:
    """The median band of the first few outputs that have one."""
    columns, schema, calibration = run.rows.columns, run.model.schema, run.model.schema.calibration
    scatter = calibration.scatter if calibration else {}
    names = [*scatter, *schema.parameters, *schema.outputs, "vp_model", "vs_model", "density_model"]
    bands = []
    for name in dict.fromkeys(names):
        if f"{name}_p10" not in columns or name in schema.fitting.follows or name.endswith("_untied"):
            continue
        middle, low, high = (columns[name + end][sound] for end in ("", "_p10", "_p90"))
        if (rows := (high > low) & np.isfinite(middle)).mean() < _FEW:
            continue
        unit, label = run.rows.units.get(name, ""), name.removesuffix("_model")
        label += ", where it is predicted," if rows.mean() < 0.5 else ""
        ends = np.array([low[rows], high[rows]]) - middle[rows]
        if run.model.quantity(name) in ("velocity", "modulus", "density") and (middle[rows] > 0).all():
            below, above = np.median(ends / middle[rows], axis=1)
            bands.append(f"{label} within {below:+.1%} to {above:+.1%}")
        else:
            below, above = np.median(ends, axis=1)
            bands.append(f"{label} within {below:+.2g} to {above:+.2g} {unit}".rstrip())
    if not bands and any(name.endswith("_p10") for name in columns):
        return ["Nearly every row keeps its own logs, and so has no band. The few that are predicted have one."]
    if not bands:
        return ["This run has no bands, so it cannot say what error to expect. A recipe gets them from mudrock fit."]
    if not scatter:
        return [
            f"The median p10 to p90 bands put {listed(bands[:_MOST_NAMED])}.",
            "They carry only the errors of the inputs and parameters, so the true error may be larger.",
        ]
    wells = max((each.wells for each in scatter.values()), default=0)
    source = f" They come from {wells} wells or data sets, each left out of the fit in turn." if wells > 1 else ""
    return [
        f"In 8 rows of 10, expect {listed(bands[:_MOST_NAMED])}.",
        f"These are the median p10 to p90 bands.{source}",
    ]


def _against_measurements(run: Run) -> Iterator[str]:
    """The error where it can be measured, how many measurements the bands hold, and how Greenberg-Castagna does."""
    columns, said = run.rows.columns, []
    for line in run.misfits()[:_MOST_NAMED]:
        error = line.relative or f"{line.rms:.2g} {line.unit}".rstrip() + " (rms)"
        untied = ", before the tie," * run.model.scored(line.name).endswith("_untied")
        said.append(f"the measured {line.name}{untied} by {error}")
    if said:
        yield f"On average, the model misses {listed(said)}."
    anchor = run.model.schema.fitting.anchor
    for name, measured in run.samples.measured.items():
        kept = anchor and anchor.keep and anchor.measured == name  # Only its bad readings then have a band.
        if f"{(column := run.model.counterparts[name])}_p10" in columns and not kept:
            low, high = columns[f"{column}_p10"], columns[f"{column}_p90"]
            if (rows := np.isfinite(measured + low + high) & (high > low)).any():
                share = ((low <= measured) & (measured <= high))[rows].mean()
                yield f"The p10 to p90 band holds {share:.0%} of the measurements of {name}; it should hold about 80%."
    other = yardstick(run.model, run.samples) if "vs" in run.samples.measured else None
    if other is not None and (text := comparison(*run.compared("vs"), other)):
        yield text


def _likeness(run: Run, values: Mapping[str, Array], sound: Mask) -> str:
    model, samples = run.model, run.samples
    given = {name: each for name, each in samples.values.items() if name not in samples.groups}
    if model.schema.calibration is None or stale_calibration(model, given):
        return "No calibration applies to this run, so nothing shows that the recipe suits this rock."
    if not (features := model.schema.calibration.features):
        return "The recipe does not record the rocks of its calibration, so these rows cannot be compared with them."
    found = {name: each[sound] for name, each in feature_values(model.graph.fixing(values), samples, features).items()}
    far = distance(features, found, int(sound.sum())) > _FAR
    if (share := float(far.mean())) < _LIKE:
        return f"These rocks are like those of the calibration: {share:.0%} of the sound rows lie far outside them."
    apart = {name: distance({name: seen}, found, far.size)[far].mean() for name, seen in features.items()}
    chief = max(apart, key=apart.__getitem__).rpartition(".")[2].replace("_", " ")
    return (
        f"These rocks are {'unlike' if share > _UNLIKE else 'partly unlike'} those of the calibration: {share:.0%} of "
        f"the sound rows lie far outside them, chiefly in {chief}. Their bands are wider, but are not tested there."
    )
