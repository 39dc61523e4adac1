"""Logs and charts as SVG pictures, drawn to the pixel so that a long table gives a small file."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from html import escape

import numpy as np

from mudrock.checks import Array
from mudrock.report.figures.charts import FEW_DOTS, MEASURED, MUTED, Chart, Logs, Series, Zone, keys

WIDTH = 1050
_FAINT, _LINE, _LETTER = "#e4e7eb", 13, 6  # The colour of a grid, and the height and width in pixels of text.
_NOT_XML = re.compile("[^\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")

Scale = Callable[[Array], Array]


def ticks(span: tuple[float, float], count: float) -> list[float]:
    """About so many round numbers within a span."""
    rough = (span[1] - span[0]) / max(count, 1)
    unit = 10.0 ** math.floor(math.log10(rough))
    step = unit * next(each for each in (1, 2, 5, 10, 20) if each * unit >= rough)
    return [step * number for number in range(math.ceil(span[0] / step), math.floor(span[1] / step) + 1)]


def _scale(span: tuple[float, float], start: float, end: float) -> Scale:
    """From values to whole pixels. What lies beyond the span is put just outside."""
    return lambda values: np.rint(start + np.clip((values - span[0]) / (span[1] - span[0]), -0.1, 1.1) * (end - start))


def _text(x: float, y: float, text: str, anchor: str = "middle", color: str = MEASURED, more: str = "") -> str:
    words = escape(_NOT_XML.sub("?", text))
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}" fill="{color}" {more}>{words}</text>'


def _path(outline: str, color: str, width: float = 1, more: str = "") -> str:
    return f'<path d="{outline}" fill="none" stroke="{color}" stroke-width="{width}" {more}/>'


def _numbers(pattern: str, x: Array, y: Array) -> str:
    return pattern * len(x) % tuple(np.column_stack([x, y]).astype(int).ravel().tolist())


def _runs(*arrays: Array) -> Iterator[Array]:
    """The stretches in which all of these are known, each of shape (arrays, rows)."""
    stacked = np.array(arrays)
    edges = np.flatnonzero(np.diff(np.isfinite(stacked).all(axis=0), prepend=False, append=False))
    return (stacked[:, start:end] for start, end in edges.reshape(-1, 2))


def _envelope(y: Array, left: Array, right: Array) -> tuple[Array, Array, Array]:
    """A log's least and greatest place in every two rows of pixels."""
    bins = np.fmax.accumulate(y) // 2
    starts = np.flatnonzero(np.diff(bins, prepend=np.nan) != 0)
    ends = np.fmin.reduceat(left, starts), np.fmax.reduceat(right, starts)
    # The row that stands for missing depths breaks the line.
    return np.minimum.reduceat(y, starts), *ends


def _marks(series: Series, x: Scale, y: Scale, *, downhole: bool = False) -> str:
    down, left, right = y(series.y), x(series.x[0]), x(series.x[-1])
    known = np.isfinite(down + left)
    if not known.any():
        return ""
    if series.kind == "flag":
        rows, (start, end) = np.unique(down[known]), x(np.array([0.0, 1.0]))
        return _path(_numbers(f"M%d %dH{end:.0f}", np.full_like(rows, start), rows), series.color, 1.5)
    if series.kind == "dots":
        places, few = np.unique(left[known] + 1j * down[known]), known.sum() < FEW_DOTS
        style = f'stroke-linecap="round" opacity="{0.85 if few else 0.6}"'
        return _path(_numbers("M%d %dh0", places.real, places.imag), series.color, 6 if few else 2, style)
    if dense := downhole and len(down) > 1000:
        down, left, right = _envelope(down, left, right)
    if series.kind == "band":
        sides = (_numbers(" %d %d", np.r_[a, b[::-1]], np.r_[at, at[::-1]]) for at, a, b in _runs(down, left, right))
        return f'<path d="{"".join(f"M{each}z" for each in sides)}" fill="{series.color}" opacity="0.2"/>'
    if dense:
        down, left = np.repeat(down, 2), np.column_stack([left, right]).ravel()
    outline = "".join(f"M{_numbers(' %d %d', *run)}h0" for run in _runs(left, down))
    style = 'stroke-linecap="round" stroke-linejoin="round"' + ' stroke-dasharray="5 4"' * series.dashed
    return _path(outline, series.color, 0.8 if dense else 1.5, style)


def _panel(box: tuple[float, float, float, float], across: Array, down: Array, marks: Sequence[str]) -> str:
    """A frame and its grid, with marks that are cut off at the frame."""
    left, top, width, height = map(round, box)
    grid = "".join([*(f"M{at:.0f} {top}v{height}" for at in across), *(f"M{left} {at:.0f}h{width}" for at in down)])
    place = f'x="{left}" y="{top}" width="{width}" height="{height}"'
    inside = f'<svg {place} viewBox="{left} {top} {width} {height}">{_path(grid, _FAINT)}{"".join(marks)}</svg>'
    return f'{inside}<rect {place} fill="none" stroke="{MUTED}"/>'


def _legend(series: Sequence[Series], width: float) -> tuple[list[str], int]:
    """Each series' name beside its colour, and the height that they take."""
    parts, x, y = [], 0, _LINE
    for each in series:
        room = _LETTER * len(each.label) + 30
        if x and x + room > width:
            x, y = 0, y + _LINE
        style = 'opacity="0.3"' if each.kind == "band" else ""
        parts += [_path(f"M{x} {y - 4}h10", each.color, 2 if each.kind == "line" else 8, style)]
        parts += [_text(x + 14, y, each.label, "start")]
        x += room
    return parts, y + 6 if series else 0


def _picture(parts: Sequence[str], width: float, height: float) -> str:
    size = f'width="{width:.0f}" height="{height:.0f}" viewBox="0 0 {width:.0f} {height:.0f}"'
    font = 'font-family="system-ui, Helvetica, Arial, sans-serif" font-size="11"'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size} {font}>{"".join(parts)}</svg>'


def logs_svg(logs: Logs, zones: Sequence[Zone]) -> str:
    """The whole length of the logs, for print and for a viewer that runs no script."""
    heads, shared = keys(logs)
    parts, head = _legend(shared, WIDTH)
    top, height, left, gap = head + _LINE * (2 + max(map(len, heads))) + 6, 760, 56.0, 10
    y, depths = _scale(logs.span(), top, top + height), np.array(ticks(logs.span(), 10))
    parts += [_text(left - 5, at + 4, f"{depth:.8g}", "end") for depth, at in zip(depths, y(depths), strict=True)]
    parts.append(_text(-top - height / 2, 10, logs.label, more='transform="rotate(-90)"'))
    unit = (WIDTH - left - gap * len(heads)) / sum(track.width for track in logs.tracks)
    for track, named in zip(logs.tracks, heads, strict=True):
        width, span = unit * track.width, track.span()
        place, middle = _scale(span, left, left + width), left + width / 2
        values = np.array([] if track.series[0].kind == "flag" else ticks(span, width / 35))
        for value, at in zip(values, place(values), strict=True):
            parts.append(_text(at, top - 4, f"{10**value:.2g}" if track.log else f"{value:.6g}"))
        for line, (label, color) in enumerate([(track.label, MEASURED), *((s.label, s.color) for s in named)], 1):
            squeezed = f'textLength="{width + 6:.0f}" lengthAdjust="spacingAndGlyphs"'
            parts.append(
                _text(middle, head + _LINE * line, label, "middle", color, squeezed * (5.5 * len(label) > width))
            )
        scaled = [each._replace(x=tuple(map(track.scaled, each.x))) for each in track.series]
        marks = [_marks(each, place, y, downhole=True) for each in scaled]
        parts.append(_panel((left, top, width, height), place(values), y(depths), marks))
        left += width + gap
    for name, *ends in zones:
        upper, lower = y(np.array(ends))
        parts.append(_path(f"M56 {upper:.0f}H{WIDTH - gap}", "#52606d", 0.7))
        parts += [_text(60, upper + 11, name[:30], "start")] if lower - upper > _LINE else []
    return _picture(parts, WIDTH, top + height + 6)


def charts_svg(charts: Sequence[Chart]) -> str:
    """Charts in rows: three squares of model against measurement, or two of any other kind."""
    columns = 3 if charts[0].agreement else 2
    cell, side = WIDTH / columns, 280
    parts, head = _legend(list({s.label: s for chart in charts for s in chart.series if s.label}.values()), WIDTH)
    for number, chart in enumerate(charts):
        left, top, width = cell * (number % columns) + 60, head + 8 + (side + 50) * (number // columns), cell - 70
        across, up = chart.spans()
        x, y = _scale(across, left, left + width), _scale(up, top + side, top)
        xs, ys = np.array(ticks(across, 6)), np.array(ticks(up, 6))
        parts += [_text(at, top + side + 14, f"{value:.6g}") for value, at in zip(xs, x(xs), strict=True)]
        parts += [_text(left - 5, at + 4, f"{value:.6g}", "end") for value, at in zip(ys, y(ys), strict=True)]
        parts.append(_text(left + width / 2, top + side + 32, chart.x_label))
        parts.append(_text(-top - side / 2, left - 44, chart.y_label, more='transform="rotate(-90)"'))
        marks = [_marks(each, x, y) for each in chart.series]
        marks += [_path(f"M{left} {top + side}l{width} {-side}", MUTED)] if chart.agreement else []
        parts.append(_panel((left, top, width, side), x(xs), y(ys), marks))
    return _picture(parts, cell * min(len(charts), columns), head + (side + 50) * math.ceil(len(charts) / columns))
