"""Well logs as arrays: petrophysics and pressure."""

from mudrock.logs import petrophysics, pressure
from mudrock.logs.petrophysics import *  # noqa: F403
from mudrock.logs.pressure import *  # noqa: F403
from mudrock.logs.site import geotherm
from mudrock.logs.stoneley import stoneley_gamma

__all__ = ["geotherm", "stoneley_gamma"]
__all__ += petrophysics.__all__
__all__ += pressure.__all__
