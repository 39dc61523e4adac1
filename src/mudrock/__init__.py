"""Stiffness, velocities and anisotropy of clays, shales and other porous rocks.

Units are GPa, g/cm³, km/s, MPa, °C and degrees; fractions run from 0 to 1; x3 is normal to bedding.
The public names are those of this module and of its namespaces `clay`, `lab`, `fabric`, `logs` and `seismic`.
"""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from mudrock.errors import ConvergenceWarning as ConvergenceWarning
from mudrock.errors import InputError as InputError
from mudrock.errors import ModelWarning as ModelWarning
from mudrock.errors import suggestion as _suggestion
from mudrock.version import __version__ as __version__

if TYPE_CHECKING:
    from mudrock import clay as clay
    from mudrock import fabric as fabric
    from mudrock import lab as lab
    from mudrock import logs as logs
    from mudrock import seismic as seismic
    from mudrock.elastic import *  # noqa: F403
    from mudrock.io import *  # noqa: F403
    from mudrock.library import *  # noqa: F403
    from mudrock.models import *  # noqa: F403
    from mudrock.seismic import reflectivity as reflectivity
    from mudrock.synthetic import example as example
    from mudrock.wells.reading import read_well as read_well
    from mudrock.wells.site import Site as Site
    from mudrock.wells.well import Well as Well
    from mudrock.workflow import Recipe as Recipe
    from mudrock.workflow.avo import avo as avo
    from mudrock.workflow.illitization import illitization as illitization
    from mudrock.workflow.invert import invert as invert
    from mudrock.workflow.pressure import pressure as pressure
    from mudrock.workflow.study import study as study
else:
    # Names are imported on first use, so that the command line starts without NumPy, Numba or pandas.
    _PACKAGES = ("elastic", "models", "library", "io")  # Each lists in `__all__` what it adds to this module.
    _SINGLES = {
        "Site": "wells.site",
        "Well": "wells.well",
        "read_well": "wells.reading",
        "Recipe": "workflow",
        "avo": "workflow.avo",
        "illitization": "workflow.illitization",
        "invert": "workflow.invert",
        "pressure": "workflow.pressure",
        "study": "workflow.study",
        "reflectivity": "seismic",
        "example": "synthetic",
    }
    _NAMESPACES = ("clay", "fabric", "lab", "logs", "seismic")

    def _public() -> list[str]:
        gathered = [name for package in _PACKAGES for name in import_module(f"mudrock.{package}").__all__]
        return sorted([*gathered, *_NAMESPACES, *_SINGLES, "ConvergenceWarning", "InputError", "ModelWarning"])

    def _find(name: str) -> Any:
        if name == "__all__":
            return _public()
        if name in _SINGLES:
            return getattr(import_module(f"mudrock.{_SINGLES[name]}"), name)
        if name in _NAMESPACES:
            return import_module(f"mudrock.{name}")
        # `from mudrock import checks` asks here before it imports the module, perhaps from a half-imported package.
        if name.startswith("_") or find_spec(f"mudrock.{name}"):
            raise AttributeError(f"module 'mudrock' has no attribute {name!r}")
        for package in _PACKAGES:
            if name in (module := import_module(f"mudrock.{package}")).__all__:
                return getattr(module, name)
        raise AttributeError(f"module 'mudrock' has no attribute {name!r}. {_suggestion(name, _public())}")

    def __getattr__(name: str) -> Any:
        globals()[name] = found = _find(name)
        return found

    def __dir__() -> list[str]:
        return [*_public(), "__version__"]
