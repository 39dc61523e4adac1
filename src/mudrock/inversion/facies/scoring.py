"""The inversion of calibration rock that was left out of the calibration, against its logs."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mudrock.checks import Array
from mudrock.inversion.facies.calibrating import Settings, calibrate
from mudrock.inversion.facies.forward import Forward
from mudrock.inversion.facies.logs import Logs
from mudrock.inversion.facies.posterior import BANDED
from mudrock.inversion.facies.prior import PROPERTIES, USUAL, classify

_BLOCKS = 5
_FEWEST_IN_A_BIN = 10


class Score(NamedTuple):
    """For one well: each property's mean absolute error and the share of rows in its band, and how the facies fare.

    `brier` is the mean squared error of the first facies' probability, which is that of pay unless the user wrote the
    prior. `right_facies` is the share of rows whose likeliest facies is the logged one.
    """

    well: str
    rows: int
    unexplained: int
    porosity_error: float
    porosity_in_band: float
    clay_error: float
    clay_in_band: float
    water_saturation_error: float
    water_saturation_in_band: float
    right_facies: float
    brier: float


class LeftOut(NamedTuple):
    """A well's logs, the number of each row's facies, and the outputs of an inversion that did not see the row."""

    logs: Logs
    facies: NDArray[np.intp]
    outputs: NDArray[Any]

    def band(self, number: int) -> NDArray[Any]:
        """The median and the 10th and 90th percentiles of one of `PROPERTIES`, as three rows."""
        return self.outputs[:, 3 * number : 3 * number + 3].T

    @property
    def probabilities(self) -> NDArray[Any]:
        """A column for each facies."""
        return self.outputs[:, len(BANDED) :]

    def _scored(self) -> tuple[NDArray[np.intp], NDArray[Any]]:
        rows = (self.facies >= 0) & ~np.isnan(self.outputs[:, 0])
        return self.facies[rows], self.probabilities[rows]

    def confusion(self) -> NDArray[np.intp]:
        """The number of rows of each logged facies (down) that have each likeliest facies (across)."""
        facies, probabilities = self._scored()
        count = probabilities.shape[1]
        return np.bincount(facies * count + probabilities.argmax(axis=1), minlength=count**2).reshape(count, count)

    def reliability(self, number: int) -> tuple[Array, Array]:
        """In each fifth of the range of a facies' probability: its mean, and the share of rows that are that facies."""
        facies, probabilities = self._scored()
        bins = np.minimum(probabilities[:, number] * 5, 4).astype(np.intp)
        sizes = np.bincount(bins)
        full = sizes >= _FEWEST_IN_A_BIN
        said, found = (np.bincount(bins, each)[full] for each in (probabilities[:, number], facies == number))
        return said / sizes[full], found / sizes[full]

    def score(self) -> Score:
        """Over the rows that some facies explains."""
        explained, figures = ~np.isnan(self.outputs[:, 0]), []
        for number in range(len(PROPERTIES)):
            truth, (middle, low, high) = self.logs.properties[explained, number], self.band(number)[:, explained]
            figures += [_mean(np.abs(middle - truth)), _mean((truth >= low) & (truth <= high))]
        facies, probabilities = self._scored()
        figures += [_mean(probabilities.argmax(axis=1) == facies), _mean((probabilities[:, 0] - (facies == 0)) ** 2)]
        return Score(self.logs.name, len(explained), int(np.count_nonzero(~explained)), *figures)


def _mean(values: NDArray[Any]) -> float:
    return round(float(values.mean()), 3) if values.size else np.nan


def leave_out(wells: Sequence[Logs], forward: Forward, settings: Settings, *, by_depth: bool) -> list[LeftOut]:
    """Each well, inverted by a calibration on the others. A single well is left out a fifth at a time.

    The recipe is fitted anew without each whole well, but not without each fifth: there `forward` comes fitted. The
    attributes are given the noise and the resolution of the settings.
    """
    random, results = np.random.default_rng(0), []
    for logs in wells:
        seen = logs.attributes(settings.resolution) + settings.noise * random.normal(size=(len(logs.depth), 2))
        outputs = []
        for rows, others in _folds(logs, wells):
            posterior = calibrate(others, forward.fitted(others) if len(wells) > 1 else forward, settings)
            outputs.append(posterior.at(seen[rows], logs.depth[rows] if by_depth else None))
        results.append(LeftOut(logs, classify(settings.prior or USUAL, logs.properties), np.concatenate(outputs)))
    return results


def _folds(logs: Logs, wells: Sequence[Logs]) -> Iterator[tuple[NDArray[np.intp], list[Logs]]]:
    everything = np.arange(len(logs.depth))
    if len(wells) > 1:
        yield everything, [other for other in wells if other is not logs]
    else:
        yield from ((rows, [logs.take(np.delete(everything, rows))]) for rows in np.array_split(everything, _BLOCKS))
