"""Differences that keep the digits of measurements far from zero.

The float nearest to 1000000000000.4 misses it by 2e-5, so floats subtracted from one another would keep four digits
of a spread of 0.1. But a decimal of up to 15 digits can be told from its float, and decimals subtract exactly.
"""

import sys
from decimal import Context, Decimal

import numpy as np
from numpy.typing import ArrayLike

from engine.numerics.arrays import Array

CANCELS = 1e-3
"""Differences that vary by more than this share of the values lose under three digits as floats."""

_WIDE = Context(prec=40)


def _decimals(values: Array) -> list[Decimal] | None:
    """As they were written. None if one has more digits than a float is sure to keep, as computed values do."""
    found = []
    for value in values.tolist():
        if float(text := f"{value:.{sys.float_info.dig}g}") != value:
            return None
        found.append(Decimal(text))
    return found


def difference(first: ArrayLike, second: ArrayLike) -> Array:
    """first − second, element by element. Where that cancels, of the decimals that the floats stand for."""
    a, b = np.broadcast_arrays(np.asarray(first, dtype=float), np.asarray(second, dtype=float))
    plain = np.asarray(a - b)
    if not plain.size or np.ptp(plain) > CANCELS * max(np.abs(a).max(), np.abs(b).max()):
        return plain
    distinct, places = np.unique(np.append(a, b), return_inverse=True)
    if (written := _decimals(distinct)) is None:
        return plain
    pairs = places.reshape(2, -1).T.tolist()
    return np.array([float(_WIDE.subtract(written[i], written[j])) for i, j in pairs]).reshape(plain.shape)
