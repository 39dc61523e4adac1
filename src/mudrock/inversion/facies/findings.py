"""What to tell the user of an inversion: the error to expect, and the reasons for doubt."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from mudrock.checks import Array
from mudrock.inversion.facies.attributes import OUT_OF_REACH, UNEXPLAINED
from mudrock.inversion.facies.calibrating import Settings
from mudrock.inversion.facies.logs import Logs
from mudrock.inversion.facies.prior import PAY_SATURATION
from mudrock.inversion.facies.scoring import Score
from mudrock.inversion.facies.stored import Calibration

_LEAST_IN_BAND, _MOST_UNEXPLAINED, _LEAST_PAY = 0.65, 0.05, 0.01
_FAR = 300.0  # m


def verdict(calibration: Calibration) -> str:
    """The scores on rock that was left out, as a mean over the wells."""
    scores = [score for score in calibration.scores if score.unexplained < score.rows]
    if not scores:
        return "No well has tested this inversion, so its error is not known."
    mean = dict(zip(Score._fields[1:], np.mean([score[1:] for score in scores], axis=0), strict=True))
    several = len(calibration.scores) > 1
    how = f"each of {len(calibration.scores)} wells" if several else f"each fifth of {scores[0].well}"
    facies = f" The likeliest facies was the logged one in {mean['right_facies']:.0%} of the rows."
    return (
        f"Expect a mean error of {mean['porosity_error']:.3f} in porosity, {mean['clay_error']:.2f} in clay and "
        f"{mean['water_saturation_error']:.2f} in water saturation, as found with {how} left out in turn. The 80% "
        f"bands held {mean['porosity_in_band']:.0%}, {mean['clay_in_band']:.0%} and "
        f"{mean['water_saturation_in_band']:.0%} of those logs.{'' if np.isnan(mean['right_facies']) else facies}"
    )


def of_the_calibration(
    wells: Sequence[Logs], scores: Sequence[Score], settings: Settings, was_fitted: bool
) -> Iterator[str]:
    """Warnings on the wells and their scores."""
    if not wells:
        yield "There is no calibration well, so the recipe's error is assumed, and the bands are untested."
    elif len(wells) == 1:
        yield "One well cannot show how wells differ. The bands allow for a usual difference, which is not tested here."
    if wells and was_fitted:
        yield "The recipe was fitted beforehand. If that was on these wells, they were not wholly left out."
    pay = [np.mean(logs.properties[:, 2] < PAY_SATURATION) for logs in wells]
    if pay and settings.prior is None and max(pay) < _LEAST_PAY:
        yield (
            "The wells have next to no pay, so pay is modelled from their brine sands, with oil unless the recipe or "
            "--set gives another fluid. p_pay ranks the samples, but its level rests on an assumed share of pay."
        )
    for score in scores:
        if score.unexplained > _MOST_UNEXPLAINED * score.rows:
            yield f"When left out, {score.unexplained / score.rows:.0%} of {score.well} was like no facies."
        if score.porosity_in_band < _LEAST_IN_BAND:
            yield (
                f"When left out, only {score.porosity_in_band:.0%} of the porosity of {score.well} lay in its 80% "
                "band. The calibration may not carry to other rock."
            )


def of_a_cube(calibration: Calibration) -> Iterator[str]:
    """A warning if seismic data are taken for logs."""
    if not calibration.resolution:
        yield (
            "The cube is taken to be as sharp as a log. If it comes from seismic data, the bands are too narrow: "
            "give its --resolution and its --noise."
        )


def of_statuses(counts: Mapping[str, int]) -> Iterator[str]:
    """Warnings on the samples that got no result."""
    tried = counts["ok"] + counts.get(UNEXPLAINED, 0) + counts.get(OUT_OF_REACH, 0)
    if counts.get(UNEXPLAINED, 0) > _MOST_UNEXPLAINED * tried:
        yield (
            f"No facies explains {counts[UNEXPLAINED] / tried:.0%} of the samples. Check the attributes' units, and "
            "that they are absolute and not relative. Otherwise the wells did not meet this rock."
        )
    if counts.get(OUT_OF_REACH, 0):
        yield (
            f"{counts[OUT_OF_REACH]:,} samples lie {OUT_OF_REACH}. Check the unit of their depth. To invert without "
            "it, add --column depth= --column tvd="
        )


def of_depths(calibration: Calibration, depth: Array | None) -> Iterator[str]:
    """A warning if much rests on the trend with depth."""
    if depth is not None and (far := np.count_nonzero(calibration.posterior.beyond(depth) > _FAR)):
        yield (
            f"{far:,} rows lie more than {_FAR:.0f} m above or below the calibration's rocks. Their results rest on a "
            "trend with depth, and their bands are wider."
        )
