"""The report of `mudrock ams`: a stereonet, a Jelínek plot and the equivalent pores."""

import numpy as np
from matplotlib.figure import Figure
from pandas import DataFrame

from mudrock.io.pores.magnetic import main_results
from mudrock.report.figures.stereonet import draw_stereonet
from mudrock.report.figures.style import COLORS, MUTED, new_figure
from mudrock.report.pages.page import Page

_MOST_ROWS = 1000
_EQUIVALENT = (
    "An equivalent pore is the one ellipsoid that has the anisotropy of all the pores together. Unless they are "
    "aligned, the pores themselves are flatter or longer."
)


def fabric_figure(table: DataFrame, frame: str) -> Figure:
    """The principal directions if there are any, T against Pj, and the shapes of the equivalent pores if known."""
    directed, pores = bool(table["k1_declination"].notna().any()), "b_over_c" in main_results(table)
    count = 1 + directed + pores
    figure = new_figure(min(4.6 * count, 10.5), 3.8 if count == 3 else 4.4)
    panels = iter(np.atleast_1d(figure.subplots(1, count)))
    size = 6 if len(table) < 60 else 3
    if directed:
        groups = {
            k: (table[f"{k}_declination"].to_numpy(), table[f"{k}_inclination"].to_numpy()) for k in ("k1", "k2", "k3")
        }
        top, right = ("x", "y") if frame == "specimen" else ("N", "E")
        axes = next(panels)
        draw_stereonet(axes, groups, top=top, right=right)
        axes.set_title("Lower hemisphere, equal area")
    axes = next(panels)
    axes.axhline(0, color=MUTED, linewidth=0.7)
    axes.plot(table["Pj"], table["T"], "o", markersize=size, alpha=0.75, color=COLORS[0])
    axes.set(xlabel="Pj", ylabel="T  (−1 prolate, +1 oblate)", ylim=(-1.05, 1.05), title="Jelínek plot")
    axes.set_xlim(left=1)
    if pores:
        axes = next(panels)
        reach = 1 + 1.1 * max(table["a_over_b"].max() - 1, table["b_over_c"].max() - 1, 0.01)
        axes.plot([1, reach], [1, reach], color=MUTED, linewidth=0.7)
        axes.plot(
            table["b_over_c"], table["a_over_b"], "o", markersize=size, alpha=0.75, color=COLORS[1], clip_on=False
        )
        axes.set(xlabel="b / c", ylabel="a / b", xlim=(1, reach), ylim=(1, reach), title="Equivalent pores")
    return figure


def ams_page(source: str, table: DataFrame, frame: str, outcome: str) -> Page:
    """The whole report."""
    page = Page(f"Magnetic fabric of {source}")
    page.verdict(outcome, _EQUIVALENT if "b_over_c" in main_results(table) else None)
    page.notes(table.attrs["notes"])
    page.figure(fabric_figure(table, frame), f"{len(table)} specimens. Directions are in the {frame} frame.")
    page.heading("Specimens" if len(table) <= _MOST_ROWS else f"The first {_MOST_ROWS} specimens")
    columns = ["specimen", *main_results(table), "status"]
    page.table(columns, table[columns].head(_MOST_ROWS).to_numpy().tolist())
    return page
