"""What the fit page and `ogive fit` must do alike."""

import math
from collections.abc import Sequence

import numpy as np

from engine.numerics.arrays import Array, Mask
from explorer.components import formatting

MOST_DIGITS = 15


def without_gaps(columns: Sequence[Array]) -> tuple[list[Array], Mask]:
    """The columns in the rows where all of them have a number, and which rows those are."""
    whole = np.asarray(~np.isnan(columns).any(axis=0))
    return [each[whole] for each in columns], whole


def digits_for(value: float, error: float, least: int = formatting.DIGITS) -> int:
    """Enough significant digits of an estimate to reach the second digit of its error."""
    if not 0 < error < abs(value):
        return least
    return min(max(least, math.floor(math.log10(abs(value))) - math.floor(math.log10(error)) + 2), MOST_DIGITS)


def with_error(value: float, error: float, least: int = formatting.DIGITS) -> tuple[str, str]:
    return formatting.number(value, digits_for(value, error, least)), f"± {formatting.number(error, 3)}"
