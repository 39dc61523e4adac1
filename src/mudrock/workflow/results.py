"""What running, sampling and sweeping a recipe return."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from mudrock.inversion.sampling.closest import Closest
    from mudrock.inversion.sampling.posterior import Posterior
    from mudrock.inversion.templates import Sweep
    from mudrock.recipe.running.results import Run

_MOST_SHOWN = 20


def shown(title: str, *frames: pd.DataFrame) -> str:
    """The first lines of some tables, for a notebook's cell."""
    from mudrock.report.pages.page import fragment

    title += f" (the first {_MOST_SHOWN} lines)" if any(len(frame) > _MOST_SHOWN for frame in frames) else ""
    heads = [frame.head(_MOST_SHOWN) for frame in frames if len(frame)]
    return fragment(title, [(list(head.columns), head.itertuples(index=False)) for head in heads])


class RunReport(NamedTuple):
    """What a well keeps of its last run, with the warnings that were raised, in order to write the report."""

    run: Run
    warnings: tuple[str, ...]

    def report(self, path: str | Path) -> None:
        """Write the run's HTML report."""
        from mudrock.report.pages.run import run_page

        run_page(self.run, self.warnings).write(path)


class Sample:
    """What `Recipe.sample` returns: DataFrames of the `draws` and their `summary`, and `findings` and `notes`."""

    def __init__(self, sample: Posterior | Closest, notes: Sequence[str]) -> None:
        self._sample, self.notes = sample, list(notes)
        self.draws, self.summary, self.findings = sample.draws(), sample.summary(), sample.findings()

    def to_frame(self) -> pd.DataFrame:
        """The draws, one a row."""
        return self.draws.copy()

    def plot(self, ax: Axes | None = None) -> Figure:
        """The report's corner plot or marginals. In `ax`, each parameter's interval within its range."""
        from mudrock.report.figures.sample import sample_figure

        return sample_figure(self._sample, ax)

    def _repr_html_(self) -> str:
        return shown(" ".join([f"{len(self.draws):,} draws.", *self.findings[-1:]]), self.summary)

    def report(self, path: str | Path) -> None:
        """Write an HTML report: a corner plot and traces, or the marginals of the closest draws."""
        from mudrock.report.pages.sample import sample_page

        sample_page(self._sample, self.notes).write(path)


class Template:
    """What `Recipe.template` returns: `grid`, a DataFrame with a row for each node, and `notes`."""

    def __init__(self, sweep: Sweep) -> None:
        self._sweep, self.grid, self.notes = sweep, sweep.frame(), sweep.notes

    def figure(self) -> Figure:
        """The template as a Matplotlib figure."""
        from mudrock.report.figures.template import template_figure

        return template_figure(self._sweep)

    def save(self, path: str | Path) -> None:
        """Write the figure as PNG, SVG or PDF."""
        from mudrock.report.figures.style import save_figure

        save_figure(self.figure(), path)
