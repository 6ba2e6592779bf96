"""Arithmetic on probabilities that are held as logarithms."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from engine.numerics.arrays import Array, Mask, Real, Rows, row_blocks

LOG_2 = math.log(2)
LOG_2PI = math.log(2 * math.pi)

TINY = 1e-280
"""Arguments below this are handled through their logarithm, well before they lose bits to underflow."""
LOG_TINY = math.log(TINY)

LOG_CLEARLY_LARGER = math.log(0.75)
"""A tail up to 3/4 gives the other by subtraction with a loss of under two bits."""

LOG_NEGLIGIBLE = -300.0
"""Relative terms are raised to this floor: it changes no sum, and subnormal numbers are slow."""

LOG_DEEP = -2e4
"""Below this, the difference of two logarithms has fewer than eleven digits."""


class Tails(NamedTuple):
    """log P(X <= x) and log P(X > x)."""

    lower: Array
    upper: Array

    def swapped(self) -> "Tails":
        return Tails(self.upper, self.lower)


class Outlying(NamedTuple):
    """A distribution at points that are given by log |x|, and need not be floats."""

    tails: Tails
    log_density: Array
    """Of log |X|."""


def log1mexp(log_p: Array) -> Array:
    """log(1 - p), with relative accuracy whether p is near 0 or near 1 (Mächler 2012)."""
    return np.where(log_p > -LOG_2, np.log(-np.expm1(log_p)), np.log1p(-np.exp(log_p)))


def log_difference(log_a: Array, log_b: Array) -> Array:
    """log(a - b); -inf where b is not below a."""
    return np.where(log_b < log_a, log_a + log1mexp(log_b - log_a), -np.inf)


def tails_from(log_smaller: Array, is_upper: Mask) -> Tails:
    """Both tails from the smaller one."""
    log_larger = np.log1p(-np.exp(log_smaller))
    return Tails(np.where(is_upper, log_larger, log_smaller), np.where(is_upper, log_smaller, log_larger))


def reconciled(lower: Array, upper: Array) -> Tails:
    """Keep the smaller of two tails and derive the larger, whose logarithm needs the smaller's digits."""
    return tails_from(np.minimum(lower, upper), upper < lower)


def smaller_first(log_tail: Callable[[Rows, bool], Array], likely_upper: Mask) -> Tails:
    """Both tails from `log_tail(rows, upper)`, which is asked for the other side only where the guess was bad."""
    smaller = np.empty(likely_upper.size)

    def fill(rows: Rows, upper: bool) -> None:
        if rows.size:
            smaller[rows] = log_tail(rows, upper)

    fill((~likely_upper).nonzero()[0], False)
    fill(likely_upper.nonzero()[0], True)
    wrong = smaller > LOG_CLEARLY_LARGER
    if wrong.any():
        fill((wrong & likely_upper).nonzero()[0], False)
        fill((wrong & ~likely_upper).nonzero()[0], True)
    return tails_from(smaller, likely_upper ^ wrong)


def log_row_sums(log_terms: Array) -> Array:
    """The log of each row's sum. Overwrites its argument; scipy.special.logsumexp costs 20 times as much a call."""
    top = log_terms.max(axis=1)
    log_terms -= top[:, None]
    np.fmax(log_terms, LOG_NEGLIGIBLE, out=log_terms)
    total: Array = top + np.log(np.exp(log_terms, out=log_terms).sum(axis=1))
    return total


def log_row_means(log_values: Array, log_weights: Array) -> Array:
    """The log of each row's weighted mean. The weights may share a factor of any size."""
    relative = log_weights - log_weights.max(axis=1, keepdims=True)
    return log_row_sums(relative + log_values) - log_row_sums(relative)


def log_polynomial(log_coefficients: Array, log_x: Array) -> Array:
    """log of the sum of c[i] x^i, for positive coefficients."""
    powers = np.arange(log_coefficients.size, dtype=float)
    result = np.empty(log_x.size)
    for rows in row_blocks(log_x.size, powers.size):
        terms = log_x[rows, None] * powers
        terms += log_coefficients
        result[rows] = log_row_sums(terms)
    return result


def log_close_ratio(numerator: Array, denominator: float) -> Array:
    """`log_ratio` with relative accuracy also near 1, where rounding the quotient would cost digits."""
    excess = (numerator - denominator) / denominator
    return np.where(np.abs(excess) < 0.5, np.log1p(excess), log_ratio(numerator, denominator))


def log_ratio(numerator: Real, denominator: Real) -> Array:
    """log(numerator / denominator) of positive numbers, also where the quotient leaves the range of floats."""
    result: Array = np.log(numerator / denominator)
    extreme = np.abs(result) > -LOG_TINY
    return np.where(extreme, np.log(numerator) - np.log(denominator), result) if extreme.any() else result
