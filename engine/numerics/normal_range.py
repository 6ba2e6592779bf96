"""The range W of k standard normal values, tabulated on an even grid in t = log W.

With the two extremes at x ± w/2, and D = Φ(x + w/2) - Φ(x - w/2) between them:

    density     k (k - 1) exp(-w²/4) / 2π  ∫ exp(-x²) D^(k-2) dx
    P(W <= w)   k ∫ φ(x + w/2) D^(k-1) dx
    P(W > w)    k ∫ φ(x + w/2) (Φ(x + w/2)^(k-1) - D^(k-1)) dx

The integrands are entire and fall like a normal density, so the trapezoid rule converges geometrically.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import special

from engine.numerics.arrays import Array, row_blocks
from engine.numerics.logspace import LOG_2PI, Tails, log1mexp, reconciled

LOG_FIRST, LOG_LAST = -40.0, 7.0
"""Below the table each logarithm is a straight line in t. Above it, the upper tail is less than exp(-300,000)."""

NARROW = 2e-3
"""Below this w, the series in w² stops at its second term with an error under 1e-12."""

WIDE = 22.0
"""From this w on, it is as good as certain that only one pair of values is so far apart: to k exp(-w²/12)."""

REACH = 7.0
"""In x. Beyond it the integrands are below 1e-16 of their peaks."""


class RangeTable(NamedTuple):
    first: int
    """The first t, in steps."""
    t: Array
    log_density: Array
    """Of log W."""
    tails: Tails


def _narrow(k: int, t: Array) -> tuple[Array, Array, Array]:
    bend = (1 / 4 + (k - 1) * (k - 2) / (24 * k)) * np.exp(2 * t)
    power = math.log(k) / 2 + (k - 1) * (t - LOG_2PI / 2)
    lower = power - bend * (k - 1) / (k + 1)
    return power + math.log(k - 1) - bend, lower, log1mexp(lower)


def _integrated(k: int, t: Array) -> tuple[Array, Array, Array]:
    """The grid in x is symmetric, so one row of normal tails, read in both directions, serves both extremes."""
    step = 0.7 / math.sqrt(k + 6)
    x = step * np.arange(-math.ceil(REACH / step), math.ceil(REACH / step) + 1)
    sums = np.empty((3, t.size))
    for rows in row_blocks(t.size, x.size):
        top = x + np.exp(t[rows, None]) / 2
        small = special.ndtr(-np.abs(top))
        below_top, above_top = np.where(top < 0, small, 1 - small), np.where(top < 0, 1 - small, small)
        below_bottom = above_top[:, ::-1]
        inside = np.where(x < 0, below_top - below_bottom, below_top[:, ::-1] - above_top)
        others, height = inside ** (k - 2), np.exp(-top * top / 2 - LOG_2PI / 2)
        some_outside = -np.expm1((k - 1) * np.log1p(-below_bottom / below_top))
        sums[0, rows] = others @ np.exp(-x * x)
        sums[1, rows] = (height * others * inside).sum(axis=1)
        sums[2, rows] = (height * below_top ** (k - 1) * some_outside).sum(axis=1)
    central, lower, upper = np.log(k * step * sums)
    return central + t - np.exp(2 * t) / 4 + math.log(k - 1) - LOG_2PI, *reconciled(lower, upper)


def _wide(k: int, t: Array) -> tuple[Array, Array, Array]:
    w, log_pairs = np.exp(t), math.log(k * (k - 1))
    upper = log_pairs + special.log_ndtr(-w / math.sqrt(2))
    return log_pairs + t - w * w / 4 - math.log(4 * math.pi) / 2, log1mexp(upper), upper


@lru_cache(maxsize=32)
def range_table(k: int, step: float) -> RangeTable:
    first = math.floor(LOG_FIRST / step)
    t: Array = step * np.arange(first, math.ceil(LOG_LAST / step), dtype=float)
    narrow, middle, wide = np.split(t, np.searchsorted(t, np.log([NARROW, WIDE])))
    with np.errstate(all="ignore"):
        log_density, lower, upper = np.hstack([_narrow(k, narrow), _integrated(k, middle), _wide(k, wide)])
    return RangeTable(first, t, log_density, Tails(lower, upper))
