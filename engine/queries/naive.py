"""The obvious ways to compute a probability, carried out in doubles to show where they fail (Knüsel 6.2)."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np

from engine.distribution import Distribution
from engine.numerics.arrays import Array
from engine.queries.approximate_regions import RelativeError, relative_error
from engine.queries.regions import Chance, Region

MOST_TERMS = 2**18


@dataclass(frozen=True)
class NaiveMethod:
    """A cdf in doubles, from which every other probability is got by subtraction."""

    title: str
    formula: str
    cdf: Callable[[Array], Array]
    """NaN where it would take more than MOST_TERMS terms."""
    source: str = "Knüsel 6.2"

    def values(self, d: Distribution, region: Region) -> tuple[float, float]:
        """For the region and for its complement. Rounding can take them below 0 or above 1."""
        cdfs = self.cdf(np.array(region.cuts(d), dtype=float)).tolist()
        if len(cdfs) == 1:
            first, second = cdfs[0], 1 - cdfs[0]
        else:
            first, second = cdfs[1] - cdfs[0], cdfs[0] + (1 - cdfs[1])
        return (first, second) if region.kind in ("lower", "between") else (second, first)

    def relative_errors(self, d: Distribution, x: Array) -> tuple[Array, Array]:
        """(computed - exact) / exact, for the lower and for the upper tail, where that is not empty."""
        cdf, (lower, upper) = self.cdf(x), d.log_tails(x)
        with np.errstate(all="ignore"):
            return np.where(cdf == 0, -1, cdf / np.exp(lower) - 1), np.where(
                cdf == 1, -1, (1 - cdf) / np.exp(upper) - 1
            )


def error_of(value: float, exact: Chance) -> RelativeError:
    return relative_error(math.log(abs(value)) if value else -math.inf, exact.log, negative=value < 0)


def naive_methods(d: Distribution) -> list[NaiveMethod]:
    """For a family's member. All have the first, and those that declare a recurrence the second."""
    methods = [
        NaiveMethod(
            "1 − cdf", "the exact cdf is rounded to a 16-digit double, then subtracted", partial(_rounded_cdf, d)
        )
    ]
    if d.support[0] < d.support[1] and (recurrence := d._recurrence()):
        formula = f"in doubles, from {recurrence.formula}"
        methods.append(NaiveMethod("Textbook sum", formula, partial(_summed_cdf, d)))
    return methods


def _rounded_cdf(d: Distribution, x: Array) -> Array:
    """From the smaller tail, so that near 1 it is the nearest double: no library's cdf can do better."""
    lower, upper = d.log_tails(x)
    return np.asarray(np.where(lower < upper, np.exp(lower), 1 - np.exp(upper)))


def _summed_cdf(d: Distribution, x: Array) -> Array:
    sums, is_final = _running_sums(d)
    terms = np.maximum(np.floor(x) - d.support[0] + 1, 0)
    found = sums[np.minimum(terms, sums.size - 1).astype(int)]
    return np.asarray(np.where(is_final | (terms < sums.size), found, np.nan))


@lru_cache(maxsize=4)
def _running_sums(d: Distribution) -> tuple[Array, bool]:
    """Of no term, one, two and so on, and whether further terms would leave the last sum as it is.

    NumPy's `accumulate` rounds after each step in order, just as a loop would.
    """
    recurrence, (low, high) = d._recurrence(), d.support
    assert recurrence
    count = 1024
    while True:
        k = low + np.arange(1, min(count, high - low + 1), dtype=float)
        with np.errstate(all="ignore"):
            factors = np.append(recurrence.first, recurrence.ratio(k))
            terms = np.multiply.accumulate(factors)
        sums = np.add.accumulate(np.append(0, terms))
        has_died_away = terms[-1] == 0 or (factors[-1] < 1 and sums[-1] + terms[-1] == sums[-1])
        is_final = bool(k[-1] == high or has_died_away)
        if is_final or count >= MOST_TERMS:
            return sums, is_final
        count *= 4
