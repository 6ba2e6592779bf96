"""Quantiles that lie in a valley between the parts of a mixture, where the cdf is too flat to tell them.

There the cdf is written as a sum of exact multiples of the parts' cdfs. Each of those is either a small lower tail, or
1 less a small upper one. The ones cancel exactly against the level, and what is left is compared in logarithms.
"""

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from engine.distribution import Distribution
from engine.numerics.quantiles import middle_float
from engine.operations.text import LARGEST_DENOMINATOR, as_written

FLAT = 1e-4
"""The cdf is too flat where the density times |x| is below this share of the tail. Near zero, a small part
of the narrowest peak's width stands for |x|."""


class Share(NamedTuple):
    """A multiple of a probability, which is given with its complement, as logarithms. By default it is 1."""

    factor: Fraction
    lower: float = 0.0
    upper: float = -math.inf


def cdf_shares(d: Distribution, x: float, factor: Fraction = Fraction(1)) -> list[Share]:
    """Their sum is the factor times the cdf."""
    law: Any = getattr(d, "member", d)
    if getattr(law, "_has_valleys", False) and (shares := law._cdf_shares(x)):
        return [each._replace(factor=factor * each.factor) for each in shares]
    (lower,), (upper,) = law._tails_anywhere(np.array([x]))
    return [Share(factor, lower, upper)]


def level_as_written(tail: float, upper: bool) -> Fraction:
    """The cdf's level. A tail may have come as 1 − p, which for p = 0.9 is not the float 0.1."""
    exact = as_written(tail)
    if 1 - (1 - tail) == tail:
        exact = min(exact, 1 - as_written(1 - tail), key=lambda each: each.denominator)
    return 1 - exact if upper else exact


def simplest_near(chance: float) -> Fraction:
    """The simple fraction of which a computed probability is the rounded value, if there is one."""
    simple = Fraction(chance).limit_denominator(LARGEST_DENOMINATOR)
    return simple if math.isclose(simple, chance, rel_tol=4e-15) else Fraction(chance)


def least_without_deficit(excess: Callable[[float], list[Share]]) -> float:
    """The least x at which a rising sum of shares is not negative, by bisection."""

    def sides(x: float) -> tuple[float, float]:
        shares = excess(x)
        whole = sum((factor for factor, lower, upper in shares if lower > upper), Fraction(0))
        small = [(-factor, upper) if lower > upper else (factor, lower) for factor, lower, upper in shares]
        small.append((whole, 0.0))
        gains, losses = ([_log(sign * factor) + log for factor, log in small] for sign in (1, -1))
        return np.logaddexp.reduce(gains), np.logaddexp.reduce(losses)

    # The floats near zero are too close together for any tail to tell a symmetric mixture's median from them.
    if operator.eq(*(at_zero := sides(0.0))) and at_zero[0] > -math.inf:
        return 0.0
    low, high = np.array([-math.inf]), np.array([math.inf])
    while np.nextafter(low, high) < high:
        middle = middle_float(low, high)
        low, high = (low, middle) if operator.ge(*sides(float(middle[0]))) else (middle, high)
    return float(high[0])


def _log(value: Fraction) -> float:
    return math.log(value.numerator) - math.log(value.denominator) if value > 0 else -math.inf
