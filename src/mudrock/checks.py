"""Checks of arguments, sample by sample.

NaN is a missing value and passes every check. An impossible value raises `InputError`, except inside
`collect_faults`, where the sample becomes NaN and its cause is recorded, so that one bad row does not stop a log.
"""

import math
import sys
import threading
import warnings
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mudrock.errors import ConvergenceWarning, InputError, ModelWarning, suggestion

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]

ROUNDING = 1e-6
"""How far a number of order 1 may overshoot its limit: logs and cubes often come in single precision."""
_NULLS = (-999, -999.25, -9999, -9999.25, -99999)  # what logs hold in place of a missing value


class Fault(NamedTuple):
    """Samples without a result, and why. `cause` holds no value or index, so faults can be counted by it."""

    samples: Mask
    cause: str


_faults: ContextVar[list[Fault] | None] = ContextVar("faults", default=None)


@contextmanager
def collect_faults() -> Iterator[list[Fault]]:
    """Record bad samples instead of raising or warning. A bad scalar still raises: no row is to blame for it."""
    faults: list[Fault] = []
    token = _faults.set(faults)
    try:
        yield faults
    finally:
        _faults.reset(token)


def numbers(name: str, values: ArrayLike) -> Array:
    """`values` as an array of floats, with masked entries and `pandas.NA` as NaN. It may share their memory."""
    if isinstance(values, float | int):
        return np.array(values, dtype=float)
    try:
        if values is None or np.iscomplexobj(values):
            raise TypeError
        if type(values) is not np.ndarray and np.ma.isMaskedArray(values):
            values = np.ma.filled(np.ma.asarray(values, dtype=float), np.nan)
        try:
            return np.asarray(values, dtype=float)
        except TypeError:
            if (pandas := sys.modules.get("pandas")) is None:
                raise
            entries = np.asarray(values, dtype=object)  # `pandas.NA` does not convert to a float
            return np.where(pandas.isna(entries), np.nan, entries).astype(float)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a real number or an array of them, not {values!r:.60}.") from None


def reject(bad: Any, name: str, values: Array, rule: str, hint: str = "") -> Array:
    """Refuse the samples marked `bad`, and return `values` with NaN in their place when faults are collected.

    The message reads "{name} is {value} at index {i}, but {rule}. {hint}".
    """
    bad = np.asarray(bad)
    if not bad.any():
        return values
    faults = _faults.get()
    if faults is not None and bad.ndim:
        faults.append(Fault(bad, f"{name}: {rule}"))
        return np.where(bad, np.nan, values)
    bad, values = np.broadcast_arrays(bad, values)
    index = tuple(int(i) for i in np.argwhere(bad)[0])
    place = f" at index {index[0] if len(index) == 1 else index}" if index else ""
    others = f" (and in {bad.sum() - 1} more of {bad.size} samples)" if bad.sum() > 1 else ""
    if values[index] in _NULLS:
        hint = "If it marks a missing value, use NaN."
    raise InputError(f"{name} is {values[index]:.8g}{place}{others}, but {rule}. {hint}".rstrip())


def no_result(failed: Any, cause: str) -> None:
    """Announce samples that a model has set to NaN because it has no solution for them."""
    failed = np.asarray(failed)
    if not failed.any():
        return
    faults = _faults.get()
    if faults is None:
        warn(f"{failed.sum()} of {failed.size} samples are NaN: {cause}.", ConvergenceWarning)
    else:
        faults.append(Fault(failed, cause))


def warn(message: str, category: type[Warning]) -> None:
    """Warn at the line of the user's code that called into the package."""
    import inspect

    package, level, frame = str(Path(__file__).parent), 1, inspect.currentframe()
    while frame is not None and frame.f_code.co_filename.startswith(package):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, category, stacklevel=level)


def quietly() -> AbstractContextManager[Any]:
    """Keep a search from warning about values that it only tries. Warning filters are not safe to set in threads."""
    if threading.current_thread() is threading.main_thread():
        return warnings.catch_warnings(action="ignore", category=ModelWarning)
    return nullcontext()


def extremes(values: Array) -> tuple[float, float]:
    """The least and greatest value, NaN aside. Far cheaper than building a mask, so checks try it first."""
    if values.ndim == 0:
        return float(values), float(values)
    if values.size == 0:
        return math.nan, math.nan
    return float(np.fmin.reduce(values, axis=None)), float(np.fmax.reduce(values, axis=None))


def within(name: str, values: ArrayLike, low: float, high: float, rule: str = "", hint: str = "") -> Array:
    """Finite values from `low` to `high`, both included."""
    array = numbers(name, values)
    least, most = extremes(array)
    if least >= low and most <= high and math.isfinite(most - least):
        return array
    array = reject(np.isinf(array), name, array, "it must be finite")
    return reject(
        (array < low) | (array > high), name, array, rule or f"it must lie between {low:g} and {high:g}", hint
    )


def finite(name: str, values: ArrayLike) -> Array:
    """Any values but infinite ones."""
    return within(name, values, -math.inf, math.inf)


def non_negative(name: str, values: ArrayLike, hint: str = "") -> Array:
    """Finite values of zero or more."""
    return within(name, values, 0, math.inf, "it cannot be negative", hint)


def positive(name: str, values: ArrayLike, hint: str = "") -> Array:
    """Finite values above zero."""
    return within(name, values, math.ulp(0), math.inf, "it must be positive", hint)


def angle(name: str, values: ArrayLike) -> Array:
    """Degrees, within two turns either way: a log's null value is not an angle."""
    return within(name, values, -720, 720, "an angle must lie between -720 and 720 degrees")


def fraction(name: str, values: ArrayLike) -> Array:
    """Values from 0 to 1. Rounding error past either end, as in `1 - 0.9 - 0.1`, is clipped."""
    array = numbers(name, values)
    least, most = extremes(array)
    if least >= 0 and most <= 1:
        return array
    hint = "If it is in per cent, divide by 100." if 1 < most <= 100 else ""
    return np.clip(within(name, array, -ROUNDING, 1 + ROUNDING, "a fraction lies between 0 and 1", hint), 0, 1)


def porosity(name: str, values: ArrayLike) -> Array:
    """A porosity that leaves some solid."""
    array = fraction(name, values)
    return reject(array == 1, name, array, "it must be below 1")


def density(name: str, values: ArrayLike) -> Array:
    """A density in g/cm³."""
    return within(name, values, 0, 25, "it must lie between 0 and 25 g/cm³", "Divide kg/m³ by 1000.")


def whole_number(name: str, value: int, least: int, most: int = 10**6) -> int:
    """An argument that counts something."""
    if isinstance(value, bool) or not isinstance(value, int | np.integer) or not least <= value <= most:
        raise InputError(f"{name} must be a whole number from {least} to {most:,}, not {value!r}.")
    return int(value)


def choice(name: str, value: str, known: Iterable[str]) -> str:
    """One of a fixed set of words."""
    known = list(known)
    if not isinstance(value, str) or value not in known:
        raise InputError(f"{name} cannot be {value!r}. {suggestion(str(value), known)}")
    return value


def common_shape(what: str, *shapes: tuple[int, ...]) -> tuple[int, ...]:
    """The shape to which sample shapes broadcast."""
    distinct = {shape for shape in shapes if shape}
    if len(distinct) < 2:
        return distinct.pop() if distinct else ()
    try:
        return np.broadcast_shapes(*distinct)
    except ValueError:
        listed = " and ".join(str(shape) for shape in sorted(distinct))
        raise InputError(f"{what} have shapes {listed}, which do not broadcast together.") from None
