"""Quantiles of a mixture that lie in a valley between its parts, where its cdf is too flat to tell them."""

import math
import operator
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from engine.distribution import Distribution
from engine.numerics.arrays import Array
from engine.numerics.quantiles import middle_float
from engine.operations.text import as_written

FLAT = 1e-4
"""The cdf is too flat where the density times |x| is below this share of the tail. Near zero, a small part
of the mixture's width stands for |x|."""


def level_as_written(tail: float, upper: bool) -> Fraction:
    """The cdf's level. A tail may have come as 1 − p, which for p = 0.9 is not the float 0.1."""
    exact = as_written(tail)
    if 1 - (1 - tail) == tail:
        exact = min(exact, 1 - as_written(1 - tail), key=lambda each: each.denominator)
    return 1 - exact if upper else exact


def quantile_in_valley(parts: Sequence[Distribution], shares: Sequence[Fraction], level: Fraction) -> float:
    """The least x with cdf(x) ≥ level, by bisection.

    cdf(x) − level is the exact sum of the shares of the parts that lie mostly below x, less the level, plus the lower
    tails of the others, less the upper tails of those. Its positive and its negative terms are compared as logarithms.
    """
    log_shares = np.array([_log(each) for each in shares])

    def sides(x: Array) -> tuple[float, float]:
        lower, upper = np.array([part._tails_anywhere(x) for part in parts])[:, :, 0].T
        is_below = lower > upper
        surplus = sum((share for share, below in zip(shares, is_below, strict=True) if below), -level)
        gains, losses = (log_shares + lower)[~is_below], (log_shares + upper)[is_below]
        return np.logaddexp.reduce([_log(surplus), *gains]), np.logaddexp.reduce([_log(-surplus), *losses])

    # The floats near zero are too close together for any tail to tell a symmetric mixture's median from them.
    if operator.eq(*(at_zero := sides(np.zeros(1)))) and at_zero[0] > -math.inf:
        return 0.0
    low, high = np.array([-math.inf]), np.array([math.inf])
    while np.nextafter(low, high) < high:
        middle = middle_float(low, high)
        low, high = (low, middle) if operator.ge(*sides(middle)) else (middle, high)
    return float(high[0])


def _log(value: Fraction) -> float:
    return math.log(value.numerator) - math.log(value.denominator) if value > 0 else -math.inf
