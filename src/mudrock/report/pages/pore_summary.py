"""What `mudrock pores` says of an image or a volume, in the terminal and in its report alike."""

from typing import NamedTuple

import numpy as np

from mudrock.fabric.description import Description
from mudrock.fabric.ellipsoids import azimuth_and_plunge, shape_factors
from mudrock.fabric.imaging.measurement import Pores
from mudrock.fabric.imaging.segmentation import Segmentation
from mudrock.fabric.imaging.sensitivity import Trial
from mudrock.fabric.statistics import ScanComparison
from mudrock.io.images.pictures import Image

Rows = list[tuple[str, str]]
_METHODS = {
    "given": "as given",
    "porosity": "chosen to match the porosity",
    "otsu": "by Otsu's method",
    "blue": "in blueness, for dyed epoxy",
}
_THIN = 5  # pixels
ROUNDNESS = (
    "A section makes pores look rounder than they are. The 3D estimate takes them for oblate spheroids; "
    "--stereology puts it in the table, and so into the models."
)


class Study(NamedTuple):
    """Everything that was measured on one image or volume."""

    source: str
    image: Image
    segmentation: Segmentation
    pores: Pores
    description: Description
    trials: list[Trial]
    comparison: ScanComparison | None

    @property
    def is_section(self) -> bool:
        """Whether it is an image, not a volume."""
        return self.pores.labels.ndim == 2

    @property
    def unit(self) -> str:
        """The unit of length."""
        return "um" if self.image.pixel_size else "px"

    @property
    def shortfall(self) -> str:
        """A warning if most of the pore space went unmeasured."""
        if (share := self.pores.share) >= 0.5:
            return ""
        return (
            f"The measured pores hold only {share:.0%} of the pore space. The rest are too small or cut by the edge: "
            "see --min-pixels and --keep-edge."
        )


def threshold_text(found: Segmentation) -> str:
    """The threshold, and how it was chosen."""
    if found.method == "segmented":
        return "none: already segmented"
    return f"{found.threshold:.5g}, {_METHODS[found.method]}, after denoising by {found.denoise:.4g}"


def summary(study: Study) -> Rows:
    """Named results."""
    found, pores, stats = study.segmentation, study.pores, study.description
    content, ratio = "area" if study.is_section else "volume", pores.aspect_ratio
    extent = " × ".join(map(str, pores.labels.shape[::-1])) + (" pixels" if study.is_section else " voxels")
    if sides := study.image.pixel_size:
        extent += f" of {' × '.join(f'{side:.4g}' for side in (sides if len(set(sides)) > 1 else sides[:1]))} µm"
    if found.mask is not None:
        extent += f"; {found.mask.mean():.1%} of them are rock"

    def means(values: np.ndarray) -> str:
        return f"{values.mean():.3g} by number, {np.average(values, weights=pores.content):.3g} by {content}"

    small = max(1 - pores.share - pores.edge_share, 0)
    rows = [
        ("Image", extent),
        ("Threshold", threshold_text(found)),
        ("Porosity", f"{found.porosity:.4f}"),
        ("Pores measured", f"{len(ratio)}, holding {pores.share:.0%} of the pore {content}"),
        ("Left out", f"{pores.edge_share:.0%} in pores that touch the edge, {small:.0%} in others that are too small"),
        (f"Mean size ({study.unit.replace('u', 'µ')})", means(pores.size)),
        ("Mean aspect ratio", means(ratio)),
        ("Harmonic mean", f"{1 / np.average(1 / ratio, weights=pores.content):.3g} by {content}"),
        ("Normal fit", "mean {:.3f}, deviation {:.3f}, KS distance {:.3f}".format(*stats.normal)),
        ("Lognormal fit", "mean of ln {:.3f}, deviation of ln {:.3f}, KS distance {:.3f}".format(*stats.lognormal)),
    ]
    if (thin := 2 * pores.axes[:, -1] < _THIN * max(sides or [1])).any():
        share = np.average(thin, weights=pores.content)
        text = f"{thin.sum()} under {_THIN} pixels thick, with {share:.0%} of the measured {content}, may be too round"
        rows.append(("Thin pores", text))
    rows += _fabric_rows(stats)
    if (scans := study.comparison) is not None:
        change = f"mean grey value {scans.mean_shift:+.4g}; at least {scans.brightened:.1%} of the voxels are brighter"
        rows.append(("Impregnated scan", change))
    return rows


def _fabric_rows(stats: Description) -> Rows:
    rows = []
    if stats.spheroids is not None:
        rows.append(("3D estimate", f"{stats.spheroids:.3g}, the harmonic mean of the spheroids"))
    for name, (mean, deviation, alignment, chance) in (stats.angles or {}).items():
        text = f"{round(mean, 1) % 180:.1f}°, deviation {min(deviation, 90):.1f}°, alignment {alignment:.2f}"
        text += f", Rayleigh p {chance:.2g}"
        rows.append((f"Angle by {name}", text + (" (no preferred direction shown)" if chance > 0.05 else "")))
    if stats.connected:
        largest, spanning = stats.connected
        rows.append(("Connected fraction", f"{largest:.4f} in the largest cluster, {spanning:.4f} from face to face"))
    if stats.ellipsoid:
        values, directions = stats.ellipsoid
        degree, shape, lineation, foliation = shape_factors(values)
        azimuth, plunge = azimuth_and_plunge(directions.T)
        axes = "; ".join(
            f"{name} {round(a) % 360}°, {p:.0f}°" for name, a, p in zip("abc", azimuth, plunge, strict=True)
        )
        rows += [
            ("Fabric ellipsoid", f"Pj {degree:.3f}, T {shape:.3f}, a/b {lineation:.3f}, b/c {foliation:.3f}"),
            ("Azimuth, plunge", axes),
        ]
    return rows


def sensitivity_table(study: Study) -> tuple[list[str], list[list[object]]]:
    """The header and rows of the trials with other thresholds."""
    rows: list[list[object]] = []
    for trial in study.trials:
        ratio = trial.aspect_ratio
        means = [f"{ratio.mean():.3f}", f"{round(trial.mean_angle, 1) % 180:.1f}"] if len(ratio) else ["", ""]
        rows.append([f"{trial.factor:g}×", trial.threshold, f"{trial.porosity:.4f}", len(ratio), *means])
    return ["Trial", "Threshold", "Porosity", "Pores", "Mean aspect ratio", "Mean angle"], rows
