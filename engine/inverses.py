"""Quantiles at levels that a float cannot hold: those given by a logarithm, and those next to the median."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from engine.numerics.arrays import LARGEST, Array, Complex, Mask, paired
from engine.numerics.logspace import LOG_2, log1mexp
from engine.numerics.quantiles import middle_float

if TYPE_CHECKING:
    from engine.distribution import Distribution

LOG_LEAST = math.log(1e-300)
"""Down to here the ordinary quantiles serve."""

NARROW = 1e-4
"""For a smaller level, 1/2 ± level/2 has lost digits that an interval about zero needs."""


def log_quantile(d: "Distribution", log_p: Array, upper: bool) -> Array:
    """The least x whose lower tail has reached exp(log_p) or, if `upper`, whose upper tail has fallen to it."""
    result = np.full(log_p.size, np.nan)
    flipped = log_p > -LOG_2
    tails = np.where(flipped, -np.expm1(log_p), np.exp(log_p))
    log_tails = np.where(flipped, log1mexp(log_p), log_p)
    deep = (log_tails < LOG_LEAST) & (log_tails > -np.inf)
    for side in (False, True):
        on_side = (log_p <= 0) & (flipped == (side != upper))
        if (rows := on_side & ~deep).any():
            result[rows] = d._quantile_anywhere(tails[rows], side)
        if (rows := on_side & deep).any():
            result[rows] = _deep_quantile(d, log_tails[rows], side)
    return result


def _deep_quantile(d: "Distribution", log_p: Array, upper: bool) -> Array:
    """By bisection, since so far out the difference of log f and the log-tail can be too coarse for Newton's method."""
    low, high = d.support
    # As for the ordinary quantiles, rounding must not break a tie.
    slack = 2e-13 + 1e-15 * np.abs(log_p) if d.discrete else 0

    def reached(x: Array) -> Mask:
        tails = d._tails_anywhere(x)
        return tails.upper <= log_p + slack if upper else tails.lower >= log_p - slack

    x = _least_float(reached, np.full(log_p.size, math.nextafter(low, -math.inf)), np.full(log_p.size, float(high)))
    if d.discrete:
        return np.where(x == -LARGEST, -np.inf, x)
    return np.where(x == math.nextafter(low, math.inf), low, x)


def _least_float(reached: Callable[[Array], Mask], low: Array, high: Array) -> Array:
    """Above `low` and up to `high`."""
    while (unsettled := np.nextafter(low, np.inf) < high).any():
        middle = np.where(unsettled, middle_float(low, high), high)
        hits = reached(middle) | ~unsettled
        low, high = np.where(hits, low, middle), np.where(hits, middle, high)
    return high + 0.0


def central_interval(d: "Distribution", levels: Array) -> Complex:
    """Its two ends, as the parts of one array."""
    tails = np.where(levels >= 0, (1 - levels) / 2, np.nan)
    low, high = d._quantile_anywhere(tails, False), d._quantile_anywhere(tails, True)
    if d.discrete:
        return paired(low, high)
    for row in np.flatnonzero((levels > 0) & (levels < NARROW)):
        if abs(d.median()) * d.pdf(d.median()) < NARROW:
            low[row], high[row] = (_beside_median(d, math.log(levels[row]) - LOG_2, sign) for sign in (-1, 1))
    return paired(low, high)


def _beside_median(d: "Distribution", log_mass: float, sign: int) -> float:
    """The x on this side of the median that has this mass between it and the median."""
    median = d.median()

    def reached(distance: Array) -> Mask:
        return np.array([d.log_between(*sorted([median, median + sign * distance.item()])) >= log_mass])

    quartile = np.abs(d._quantile_anywhere(np.array([0.25]), sign > 0) - median)
    return median + sign * float(_least_float(reached, np.zeros(1), quartile)[0])
