"""What `mudrock study` says: the answer first, then the scenarios, the field, and how it was made."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from mudrock.errors import listed
from mudrock.notes import Notes
from mudrock.report.pages.page import Page
from mudrock.seismic.repeats import TimeLapse

if TYPE_CHECKING:
    import pandas as pd

_LIKELY, _UNLIKELY = 0.9, 0.1
_VERDICTS = ("should be seen", "may or may not be seen", "is unlikely to be seen")
_MOST_TOLD, _MOST_DRAWN, _MOST_SUMMED = 4, 8, 60


def _verdict(lapse: TimeLapse, repeatability: float) -> str:
    share = lapse.p_detect(repeatability) if len(lapse.draws) else float(lapse.nrms > repeatability)
    return _VERDICTS[0 if share >= _LIKELY else 2 if share <= _UNLIKELY else 1]


def _numbers(lapse: TimeLapse) -> tuple[str, str]:
    """The time shift and the NRMS, each with its band."""
    shift, change = (np.round(values, digits) + 0.0 for values, digits in zip(lapse.with_bands(), (2, 3), strict=True))
    digits = 1 if np.nanmax(np.abs(shift)) >= 1 else 2
    texts = [f"{value:+.{digits}f}" for value in shift], [f"{value:.0%}" for value in change]
    one, other = (
        f"{central}{unit}" + (f" ({low} to {high})" if len(lapse.draws) and low != high else "")
        for (central, low, high), unit in zip(texts, (" ms", ""), strict=True)
    )
    return one, other


def answer(lapses: Sequence[TimeLapse], repeatability: float) -> list[str]:
    """Whether a repeat survey would see each scenario, in a few sentences."""
    if not lapses:
        return ["No scenario could be modelled. The steps that did not run say why."]
    one_place = len({(each.well, each.where) for each in lapses}) == 1
    several_wells = len({each.well for each in lapses}) > 1
    verdicts = [_verdict(each, repeatability) for each in lapses]
    seen, open_ = verdicts.count(_VERDICTS[0]), verdicts.count(_VERDICTS[1])
    share = (
        ("both" if seen == 2 else f"all {seen}") if seen == len(lapses) else f"{seen or 'none'} of the {len(lapses)}"
    )
    first = f"A repeat survey should see {share} {'cases' if several_wells else 'scenarios'}"
    first += f" in the zone from {lapses[0].where}" if one_place else ""
    first += f", and may see {open_}{' more' if seen else ''}." if open_ else "."
    told = lapses
    if len(lapses) > _MOST_TOLD:
        told = [max(lapses, key=lambda each: each.nrms), min(lapses, key=lambda each: each.nrms)]
        first += " These are the strongest change and the weakest."
    said = [first] if len(lapses) > 1 else []
    for each in told:
        (shift, change), verdict = _numbers(each), _verdict(each, repeatability)
        where = "" if one_place and len(lapses) > 1 else f"from {each.where}, "
        subject = f"{f'in {each.well}, ' if several_wells else ''}{where}{each.change}"
        text = f"{subject[0].upper()}{subject[1:]} {verdict}: the NRMS is {change}, and the time shift is {shift}."
        if each.swings and (verdict == _VERDICTS[1] or len(lapses) == 1):
            text += f" That depends most on the {each.ranked()[0]}."
        said.append(text)
    return said


def wavelet_text(wavelet: str) -> str:
    """A wavelet in words."""
    kind, _, frequencies = wavelet.partition(":")
    if kind.lower() in ("ricker", "ormsby"):
        return f"a {frequencies.replace(',', '-')} Hz {kind.capitalize()} wavelet"
    return f"the wavelet of {Path(wavelet).name}"


def result_table(lapses: Sequence[TimeLapse], repeatability: float) -> tuple[list[str], list[Any]]:
    """A line for each well and scenario. One well needs no name, and with several the last column has no room."""
    header = ["well", "scenario", "zone", "time shift", "NRMS", "chance of detection", "depends most on"]
    chances = [f"{each.p_detect(repeatability):.0%}" if len(each.draws) else "" for each in lapses]
    rows = [
        [x.well, x.name, x.where, *_numbers(x), chance, next(iter(x.ranked()), "")]
        for x, chance in zip(lapses, chances, strict=True)
    ]
    kept = slice(1, None) if len({each.well for each in lapses}) == 1 else slice(-1)
    return header[kept], [row[kept] for row in rows]


def opening(wells: Sequence[str], said: Sequence[str], assumptions: Sequence[str]) -> Page:
    """A page that holds the answer and the main assumptions."""
    page = Page(f"Time-lapse study of {listed(wells) if len(wells) <= 3 else f'{len(wells)} wells'}")
    page.verdict(*said, " ".join(assumptions))
    return page


def add_scenarios(page: Page, lapses: Sequence[TimeLapse], repeatability: float) -> None:
    """The results of all, and the gathers of the first few."""
    from mudrock.report.figures import study as figures

    if not lapses:
        return
    page.table(*result_table(lapses, repeatability))
    caption = (
        "NRMS is the size of the difference between two surveys, over the size of the traces. Within the grey area it "
        "is lost in their noise. A positive time shift is a later arrival."
    )
    if count := len(lapses[0].draws):
        caption += (
            f" The bars, and the ranges in brackets, hold 80% of {count:,} draws of the uncertain inputs. The chance "
            "of detection is the share of them beyond the grey area."
        )
    page.figure(figures.summary_figure(lapses[:_MOST_SUMMED], repeatability), caption)
    several_wells = len({each.well for each in lapses}) > 1
    drawn = np.unique(np.linspace(0, len(lapses) - 1, _MOST_DRAWN).round().astype(int))
    for each in (lapses[index] for index in drawn):
        page.heading(f"{each.well + ', ' if several_wells else ''}{each.name}: {each.where}")
        page.text(f"{each.change[0].upper()}{each.change[1:]}.")
        caption = "The dashed lines bound the zone. The gathers share one scale, and blue is a rise in impedance."
        page.figure(figures.lapse_figure(each), caption, sharpness=1.2)
        caption = "The NRMS of each trace."
        if each.swings:
            caption += " Beside it, the results as one input alone goes from its 10th to its 90th percentile."
        page.figure(figures.swing_figure(each, repeatability), caption, sharpness=1.2)
    if len(drawn) < len(lapses):
        page.text(
            f"{len(drawn)} of the {len(lapses)} cases are drawn. The gathers of all are saved beside this report."
        )


def add_field(
    page: Page, zones: pd.DataFrame, rock: pd.DataFrame, template: pd.DataFrame, scores: pd.DataFrame
) -> None:
    """The wells on one template, the rock of each zone, and the calibration."""
    from mudrock.report.figures.study import field_figure

    page.heading("The rock in place")
    if (rock["vp_vs"] + rock["p_impedance"]).notna().any():
        caption = (
            "The lines are Xu and White's model with its usual constants, not fitted to these wells, in steps of 5% in "
            "porosity. Where the shear log is predicted, Vp/Vs is a prediction too."
        )
        page.figure(field_figure(rock, template), caption, sharpness=1.2)
    page.text("Thickness is vertical, and the other figures are medians. Velocities are vertical.")
    headings = {"top": "top (m)", "base": "base (m)", "thickness": "thickness (m)", "net_to_gross": "net to gross"}
    headings |= {"porosity": "porosity", "clay": "clay", "water_saturation": "Sw", "vp": "Vp (km/s)"}
    headings |= {"vp_vs": "Vp/Vs", "density": "density (g/cm³)", "epsilon": "ε"}
    labels = ["well", "zone"][zones["well"].nunique() < 2 :]
    rows = [
        [row[key] for key in labels]
        + ["" if np.isnan(row[key]) else f"{row[key]:,.{0 if '(m)' in text else 2}f}" for key, text in headings.items()]
        for _, row in zones.iterrows()
    ]
    page.table([*labels, *headings.values()], rows)
    if len(scores):
        page.heading("The shear log's mean error")
        rows = [[well, f"{built_in:.1%}", f"{left_out:.1%}"] for well, built_in, left_out in scores.to_numpy()]
        page.table(["well", "built-in recipe", "calibrated, and left out"], rows)


def add_steps(page: Page, steps: pd.DataFrame, notes: Notes) -> None:
    """What ran, what did not and why, and every warning and note."""
    page.heading("How it was made")
    first = int(steps["well"].nunique() < 2)
    rows = [[well, step, "yes" if ran else "no", remark][first:] for well, step, ran, remark in steps.to_numpy()]
    page.table(["well", "step", "ran", "remark"][first:], rows)
    page.notes(notes)
