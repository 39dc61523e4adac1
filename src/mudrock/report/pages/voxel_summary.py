"""What `mudrock voxels` says of a volume, in the terminal, in its table and in its report alike."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from mudrock.elastic.material import Material
from mudrock.fabric.voxel_study import VoxelStudy
from mudrock.io.pores.files import rounded
from mudrock.report.pages.material import Table

if TYPE_CHECKING:
    from pandas import DataFrame

    from mudrock.report.pages.pore_summary import Rows

CONTACTS = (
    "A scan is stiffer than its rock. Grain contacts and cracks thinner than a voxel are not resolved, and count as "
    "welded mineral, so expect lower moduli in the laboratory, most of all at low pressure."
)


def summary(study: VoxelStudy, threshold: str) -> Rows:
    """Named results."""
    solution, match = study.solution, study.match
    rock, (iterations, errors, residuals) = solution.material, zip(*solution.cases, strict=True)
    extent = " × ".join(map(str, study.labels.shape)) + " voxels"
    if study.labels.size < study.scan.size:
        extent += f", coarsened from {' × '.join(map(str, study.scan.shape[::-1]))}"
    rows = [
        ("Volume", extent + (", mirrored" if study.mirror else ", taken as periodic")),
        ("Axes", "x1 to the right, x2 up the picture, x3 with the slices"),
        ("Threshold", threshold),
        *(
            (f"Phase {name.partition('=')[0]}", f"{name.partition('=')[2]}, {share:.4f} of the volume")
            for name, share in zip(study.phases, solution.fractions, strict=True)
        ),
        ("Converged", f"{'yes' if solution.converged else 'NO'}, in {min(iterations)} to {max(iterations)} iterations"),
        ("Residual", f"{max(residuals):.1e} of the first forces; error of the stiffness about {max(errors):.1e}"),
        ("Solid connects", "NO" if solution.warning else "yes"),
        ("Density", f"{rock.density:.4g} g/cm³"),
    ]
    if match:
        text = f"{match.aspect_ratio:.3g}: bulk modulus {match.bulk:+.1%}, shear modulus {match.shear:+.1%}"
        if max(match.bulk, match.shear) < 0 and match.aspect_ratio == 1:
            text += "; even spheres are too soft"
        rows.append(("DEM aspect ratio", text))
    return rows


def model_table(study: VoxelStudy, others: Mapping[str, Material] | None = None) -> Table:
    """The voxels beside the bounds and other models."""
    rocks = {"Voxels": study.solution.material}
    if study.match:
        rocks[f"DEM, random spheroids of {study.match.aspect_ratio:.3g}"] = study.match.material
    rocks |= {**(others or {}), **study.bounds}
    rows = [
        [name, *(f"{value:.2f}" for value in (rock.bulk, rock.shear, *rock.stiffness.diagonal()[:3]))]
        for name, rock in rocks.items()
    ]
    return Table(["moduli (GPa)", "bulk", "shear", "c11", "c22", "c33"], rows)


def result_table(study: VoxelStudy) -> DataFrame:
    """One row."""
    import pandas as pd

    solution, rock = study.solution, study.solution.material
    moduli = {"bulk": rock.bulk, "shear": rock.shear}
    moduli |= {f"c{i + 1}{j + 1}": rock.stiffness[i, j] for i in range(6) for j in range(i, 6)}
    row = {
        "porosity": solution.fractions @ [material.shear == 0 for material in study.phases.values()],
        "density": rock.density,
        "vp": rock.vp,
        "vs": rock.vs,
        **moduli,
        "dem_aspect_ratio": study.match.aspect_ratio if study.match else math.nan,
        "iterations": max(case.iterations for case in solution.cases),
        "residual": max(case.residual for case in solution.cases),
        "error": max(case.error for case in solution.cases),
        "status": "solid does not connect" if solution.warning else "ok" if solution.converged else "not converged",
    }
    frame = pd.DataFrame(rounded({name: np.array([value]) for name, value in row.items()}))
    frame.attrs["units"] = {"porosity": "v/v", "density": "g/cm3", "vp": "km/s", "vs": "km/s"} | dict.fromkeys(
        moduli, "GPa"
    )
    return frame
