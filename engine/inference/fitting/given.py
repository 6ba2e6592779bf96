"""From the arguments of `fit` and `rank` to observations, with a clear refusal of whatever cannot be meant."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from engine.inference.fitting.data import EVERYWHERE, Data, FitError
from engine.numerics.arrays import Array, Mask


def _numbers(name: str, given: Any) -> Array:
    if isinstance(given, str | bytes | Mapping | set):
        raise TypeError(f"{name} must be a list or an array of numbers, not {type(given).__name__}")
    if np.ma.is_masked(given):
        raise FitError(f"{name} has masked entries: leave them out first")
    try:
        array = np.asarray(list(given) if hasattr(given, "__next__") else given)
        if array.dtype.kind not in "biufO" or (array.dtype.kind == "O" and any(isinstance(x, str) for x in array.flat)):
            raise TypeError
        numbers = array.astype(float)
    except (TypeError, ValueError, OverflowError):
        raise FitError(f"{name} must hold real numbers only, with none missing") from None
    if np.isnan(numbers).any():
        raise FitError(f"{name} has {np.isnan(numbers).sum():,} missing (nan): leave them out first")
    return numbers


def _column(name: str, given: Any, size: int | None = None) -> Array:
    numbers = _numbers(name, given)
    if numbers.ndim != 1:
        raise FitError(f"{name} must be one column of numbers, but its shape is {numbers.shape}")
    if size is not None and numbers.size != size:
        raise FitError(f"{name} must have one entry for each of the {size:,} rows, but it has {numbers.size:,}")
    if np.isinf(numbers).any():
        raise FitError(f"{name} must be finite, but one is {numbers[np.isinf(numbers)][0]}")
    return numbers


def _classes(given: Any) -> tuple[Array, Array, Mask, Mask]:
    """Pairs, which include their ends, or intervals that say whether they do, as those of pandas."""
    rows = list(given) if np.ndim(given) == 1 else []
    if rows and all(hasattr(each, "closed_left") for each in rows):
        low, high = _numbers("classes", [(each.left, each.right) for each in rows]).T
        return low, high, np.array([each.closed_left for each in rows]), np.array([each.closed_right for each in rows])
    ends = _numbers("classes", given)
    if ends.ndim != 2 or ends.shape[1] != 2:
        raise FitError(f"classes must be pairs of a lower and an upper end, but their shape is {ends.shape}")
    return ends[:, 0], ends[:, 1], np.isfinite(ends[:, 0]), np.isfinite(ends[:, 1])


def observations(values: Any, counts: Any, censored: Any, classes: Any) -> Data:
    if isinstance(values, Data) and counts is censored is classes is None:
        return values
    if (values is None) == (classes is None):
        raise TypeError("give either values or classes")
    if classes is not None:
        if censored is not None:
            raise TypeError("censored goes with values: among classes, give a censored value as (value, inf)")
        low, high, has_low, has_high = _classes(classes)
        times = None if counts is None else _column("counts", counts, low.size)
        return Data.of_intervals(low, high, times, low_included=has_low, high_included=has_high)
    x = _column("values", values)
    times = None if counts is None else _column("counts", counts, x.size)
    if censored is None:
        return Data.of(x, times)
    marks = _column("censored", censored, x.size)
    if (bad := (marks != 0) & (marks != 1)).any():
        raise FitError(f"censored must be True or False for each value, but one is {marks[bad][0]:g}")
    return Data.of_intervals(x, np.where(marks, np.inf, x), times, low_included=marks == 0, high_included=marks == 0)


def window(given: Any) -> tuple[float, float]:
    if given is None:
        return EVERYWHERE
    ends = _numbers("range", given)
    if ends.shape != (2,) or not ends[0] < ends[1]:
        raise FitError(f"range must be a lower end and a greater upper one, such as (1, inf), not {given!r}")
    return float(ends[0]), float(ends[1])
