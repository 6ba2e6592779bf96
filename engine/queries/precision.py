"""How many digits of a distribution's answers may be shown. `digits` can take a search, so it is seldom asked."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from engine.distribution import Distribution
from engine.numerics.arrays import Array

ALL_DIGITS = 9

RUNGS = np.array([1e-3, 1e-6, 1e-9, 1e-12, 1e-15, 1e-20, 1e-30, 1e-50, 1e-100, 1e-200, 1e-300, 0])
"""Digits only get fewer further out, so those at the next of these tails hold for a tail between them."""
USUAL = 1e-12
"""Asked about first, since it settles most questions."""


def is_exact(d: Distribution) -> bool:
    """Whether it has all nine digits everywhere by its very kind, as a family does."""
    return type(d).digits is Distribution.digits


@lru_cache(maxsize=512)
def _digits(d: Distribution, tail: float) -> int:
    with np.errstate(all="ignore"):
        return max(d.digits(tail), 0)


def digits_at(d: Distribution, log_tail: float, wanted: int = ALL_DIGITS) -> int:
    """The wanted digits or fewer, where the smaller tail has this logarithm."""
    if is_exact(d):
        return wanted
    if math.isnan(log_tail):
        return 0
    tail = min(math.exp(log_tail), 0.5)
    return wanted if tail >= USUAL and _digits(d, USUAL) >= wanted else min(wanted, _digits(d, tail))


def digits_along(d: Distribution, log_tails: Array) -> NDArray[np.int64]:
    """For many tails at once. It may give a digit less than `digits_at`."""
    tails = np.nan_to_num(np.exp(log_tails))
    rungs = RUNGS[(-RUNGS).searchsorted(-tails)]
    result = np.full(tails.size, ALL_DIGITS)
    for rung in np.unique(rungs).tolist():
        if rung < USUAL or _digits(d, USUAL) < ALL_DIGITS:
            result[rungs == rung] = _digits(d, rung)
    return result


def ceiling(d: Distribution, log_tail: float) -> float | None:
    """A round number that is surely above a tail that has no right digit, if the tail is known nearer the middle."""
    for rung in map(float, RUNGS[-2::-1]):
        if log_tail < math.log(rung) and (digits := _digits(d, rung)):
            return rung if digits == ALL_DIGITS and log_tail == -math.inf else 10 * rung
    return None
