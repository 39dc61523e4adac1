"""Logs packed for `templates/logs.js`, which draws them at any zoom."""

import base64
import zlib
from collections.abc import Sequence
from typing import Any

import numpy as np

from mudrock.checks import Array
from mudrock.report.figures.charts import Logs, Series, Track, Zone, keys

_LEVELS = 2**20
"""Depths are rounded to this many steps over their range, and values to a sixteenth as many."""
_BYTES_A_VALUE = 2.2  # What a noisy curve takes, packed and in base 64.
_SHORT = 2000  # A series of no more rows is never thinned.


def zones_in_view(logs: Logs, zones: Sequence[Zone]) -> list[Zone]:
    """The zones that the logs reach, cut to them."""
    low, high = logs.span()
    cut = [(str(name), float(np.clip(top, low, high)), float(np.clip(base, low, high))) for name, top, base in zones]
    return [(name, top, base) for name, top, base in cut if abs(base - top) > 0]


def panel_data(logs: Logs, zones: Sequence[Zone], most_bytes: int) -> dict[str, Any]:
    """What the script needs. Long curves are thinned so that their numbers fit in about `most_bytes`."""
    curves = [each for track in logs.tracks for each in track.series if each.kind != "flag"]
    values = sum(np.count_nonzero(np.isfinite(side)) for each in curves for side in each.x)
    stride = int(values * _BYTES_A_VALUE / most_bytes) + 1
    arrays: dict[str, int] = {}
    heads, shared = keys(logs)

    def named(series: Sequence[Series]) -> list[dict[str, Any]]:
        return [{"label": s.label, "color": s.color, "kind": s.kind, "dashed": s.dashed} for s in series]

    tracks = [
        {
            "label": track.label,
            "log": track.log,
            "width": track.width,
            "range": track.span(),
            "keys": named(head),
            "series": [
                {**key, **_thinned(track, each, stride, arrays)}
                for key, each in zip(named(track.series), track.series, strict=True)
            ],
        }
        for track, head in zip(logs.tracks, heads, strict=True)
    ]
    view = {"label": logs.label, "range": logs.span(), "zones": list(zones), "stride": stride}
    return {**view, "keys": named(shared), "tracks": tracks, "arrays": list(arrays)}


def _thinned(track: Track, series: Series, stride: int, arrays: dict[str, int]) -> dict[str, Any]:
    # A gap must outlive thinning, or a line would be drawn across it. So must a flag on one row.
    gaps = np.isnan(series.y + series.x[0])
    kept = (gaps != np.roll(gaps, 1)) | (gaps != np.roll(gaps, -1))
    kept[:: stride if gaps.size > _SHORT else 1] = True
    return {
        "depth": _packed(series.y[kept], _LEVELS, arrays),
        "values": [_packed(track.scaled(side[kept]), _LEVELS // 16, arrays) for side in series.x],
    }


def _packed(values: Array, levels: int, arrays: dict[str, int]) -> dict[str, float]:
    """Values as `least + step × (code - 1)`, with code 0 for a gap. Equal arrays of codes are stored once.

    The differences between codes are stored byte plane by byte plane, which deflates far better than the codes.
    """
    known = np.isfinite(values)
    least, most = (float(values[known].min()), float(values[known].max())) if known.any() else (0.0, 0.0)
    step = (most - least) / levels or 1.0
    codes = np.where(known, np.rint((np.where(known, values, least) - least) / step) + 1, 0).astype(np.int32)
    changes = np.diff(codes, prepend=0)
    planes = (2 * np.abs(changes) - (changes < 0)).astype("<u4").view(np.uint8).reshape(-1, 4).T[:3]
    # Noise has no long repeats to search for.
    packer = zlib.compressobj(strategy=zlib.Z_RLE)
    text = base64.b64encode(packer.compress(planes.tobytes()) + packer.flush()).decode("ascii")
    return {"least": least, "step": step, "array": arrays.setdefault(text, len(arrays))}
