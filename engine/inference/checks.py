"""The checks on what a user passes to an interval or a test. Each refusal names its argument."""

import numbers
from collections.abc import Sequence
from decimal import Decimal
from typing import Any, TypeVar

import numpy as np

from engine.numerics.arrays import Array
from engine.parameters import Domain, ParameterError, number_text

T = TypeVar("T")

VALUE = Domain(-1e100, 1e100)
"""Squares and sums of larger ones overflow."""
SPREAD = Domain(1e-100, 1e100)
SHARE = Domain(0, 1, open=True)


def refusal(name: str, allowed: str) -> ParameterError:
    """For an argument that is too long to be shown."""
    return ParameterError(name, ..., allowed)


def one_of(name: str, value: T, options: Sequence[str]) -> T:
    if not isinstance(value, str) or value not in options:
        raise ParameterError(name, value, f"one of {', '.join(map(repr, options))}")
    return value


def flag(name: str, value: Any) -> bool:
    if not isinstance(value, int | np.bool_ | np.integer) or value not in (0, 1):
        raise ParameterError(name, value, "True or False")
    return bool(value)


def level(value: Any, domain: Domain = SHARE) -> float:
    try:
        return domain.check("level", value)
    except ParameterError as error:
        raise ParameterError("level", value, f"{error.allowed}, such as 0.95") from None


def array(name: str, given: Any) -> Array:
    """Numbers of any shape, from lists, arrays or pandas. A gap is refused, since dropping it would part pairs."""
    if isinstance(given, np.ma.MaskedArray):
        given = np.where(np.ma.getmaskarray(given), np.nan, given.data)
    try:
        found = np.asarray(given)
    except ValueError:
        raise refusal(name, "numbers, in rows of equal length if it has rows") from None
    if found.dtype.kind not in "biuf":
        # As objects, the numbers in a list are not turned into text by a word among them.
        for each in np.asarray(given, dtype=object).flat if found.dtype.kind in "OUS" else found.flat:
            if not isinstance(each, numbers.Real | Decimal) or found.dtype.kind == "m":
                raise refusal(name, f"a list or an array of numbers, but it holds {repr(each)[:40]}")
    try:
        values = found.astype(float)
    except OverflowError:
        raise refusal(name, "numbers of at most 1e100 in size") from None
    if (bad := ~(np.abs(values) <= VALUE.high)).any():
        where = f" at index {', '.join(map(str, np.argwhere(bad)[0]))}" if values.ndim else ""
        if np.isnan(first := values[bad][0]):
            raise refusal(name, f"without gaps, but it has nan{where}: leave such rows out")
        raise refusal(name, f"numbers of at most 1e100 in size, but it has {number_text(first)}{where}")
    return values


def column(name: str, given: Any, least: int = 1) -> Array:
    values = array(name, given)
    if values.ndim != 1:
        found = f"has the shape {values.shape}" if values.ndim else "is a single number"
        raise refusal(name, f"one list or column of numbers, but it {found}")
    if values.size < least:
        raise refusal(name, f"{least} or more values, but it has {values.size}")
    return values


def as_long(name: str, values: Array, other_name: str, other: Array) -> None:
    if values.size != other.size:
        raise refusal(name, f"as long as {other_name}, which has {other.size} values, but it has {values.size}")
