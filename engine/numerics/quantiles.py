"""Quantile searches, written once for all families. Both work on the logarithm of the smaller tail."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from engine.numerics.arrays import Array, Mask, Rows
from engine.numerics.logspace import Tails

NEWTON_STEPS = 30
"""After this many steps only bisection is used, which ends within 64 more."""

LAST_STEP = 1e-6
"""A Newton step this small, in both the log-tail and the coordinate, leaves an error of about its square."""

EXACT = 1e-15
"""A miss of this size in the log-tail is rounding error: stepping would only spoil an exact starting value."""

FAR_OUT = 3.0
"""With a log-tail this many times the target, Newton works on log(-log tail), which is straighter out there."""

PROBES = np.array([1.0, 2.0, 3.0, 4.0])


@dataclass(frozen=True)
class Coordinate:
    """A map of the support onto the real line (logit, log or asinh), along which log-tails are nearly straight."""

    low: float
    high: float

    def of(self, x: Array) -> Array:
        if self.low == -np.inf:
            return np.arcsinh(x)
        return np.log(x - self.low) - (np.log(self.high - x) if self.high < np.inf else 0)

    def point(self, u: Array) -> Array:
        if self.low == -np.inf:
            return np.sinh(u)
        if self.high == np.inf:
            return self.low + np.exp(u)
        inward = (self.high - self.low) * np.exp(special.log_expit(-np.abs(u)))
        return np.asarray(np.where(u < 0, self.low + inward, self.high - inward))

    def slope(self, x: Array) -> Array:
        """dx / du."""
        if self.low == -np.inf:
            return np.hypot(1, x)
        return (x - self.low) * ((self.high - x) / (self.high - self.low) if self.high < np.inf else 1)


def _ranks(bits: np.ndarray) -> np.ndarray:
    """Between the bit patterns of floats and integers that sort as the floats do. It is its own inverse."""
    return np.where(bits < 0, np.iinfo(np.int64).min - bits, bits)


def middle_float(low: Array, high: Array) -> Array:
    """The float with as many floats between it and `low` as between it and `high`."""
    a, b = _ranks(low.view(np.int64)), _ranks(high.view(np.int64))
    return _ranks((a >> 1) + (b >> 1) + (a & b & 1)).view(np.float64)


def solve_continuous(
    tails: Callable[[Array], Tails],
    log_density: Callable[[Array], Array],
    coordinate: Coordinate,
    log_p: Array,
    upper: Mask,
    guess: Array,
) -> Array:
    """The x whose lower tail (upper, where `upper`) is exp(log_p), by Newton's method inside a shrinking bracket.

    A quantile that lies past the last float inside the support comes back as that end of the support.
    """
    first, last = np.nextafter(coordinate.low, np.inf), np.nextafter(coordinate.high, -np.inf)
    x = np.fmin(np.fmax(guess, first), last)
    low, high = np.full(x.size, float(coordinate.low)), np.full(x.size, float(coordinate.high))
    sign = np.where(upper, -1.0, 1.0)
    result, rows = np.empty(x.size), np.arange(x.size)
    for count in range(NEWTON_STEPS + 66):
        both = tails(x)
        log_tail = np.where(sign < 0, both.upper, both.lower)
        miss = log_p - log_tail
        rightwards = sign * miss > 0
        low, high = np.where(rightwards, x, low), np.where(rightwards, high, x)

        slope, depth, size = coordinate.slope(x), log_tail / log_p, np.abs(miss)
        aim = np.where(depth > FAR_OUT, -log_tail * np.log(depth), miss)
        step = sign * aim * np.exp(log_tail - log_density(x) - np.log(slope))
        small = np.abs(step) < LAST_STEP
        proposal = np.where(small, x + slope * step, coordinate.point(coordinate.of(x) + step))
        proposal = np.where(size <= EXACT, x, np.minimum(np.maximum(proposal, first), last))
        done = (size <= EXACT) | (small & (size < LAST_STEP))

        rejected = ~(done | ((low < proposal) & (proposal < high) & (count < NEWTON_STEPS)))
        if rejected.any():
            # A step too short to reach another float tries the neighbour, which closes the bracket.
            neighbour = np.nextafter(x, np.where(rightwards, high, low))
            stuck = (proposal == x) & (count < NEWTON_STEPS)
            proposal = np.where(rejected, np.where(stuck, neighbour, middle_float(low, high)), proposal)
            closed = rejected & (np.nextafter(low, high) == high)
            end = np.where(low == coordinate.low, low, np.where((high == coordinate.high) | ~stuck, high, x))
            proposal = np.where(closed, end, proposal)
            done |= closed
        result[rows] = x = proposal
        if done.all():
            break
        if done.any():
            rows, x, low, high, sign, log_p = (part[~done] for part in (rows, x, low, high, sign, log_p))
    return result


def solve_discrete(reached: Callable[[Array, Rows], Mask], support: tuple[float, float], guess: Array) -> Array:
    """The least integer k at which `reached(k, rows)` holds, for each row. It must hold from some k onwards.

    The first round tries four neighbours of the guess, which usually settles it. Later rounds stride outwards
    until the answer is bracketed, and then cut the bracket in five.
    """
    first, last = support
    below, above = np.full(guess.size, first - 1.0), np.full(guess.size, float(last))
    rows = np.arange(guess.size)
    probes = np.floor(np.fmin(np.fmax(guess, first), min(last, 1e18)))[:, None] + (PROBES - 2)
    stride = 1.0
    while rows.size:
        probes = np.minimum(np.maximum(probes, first), last)
        hits = reached(probes.ravel(), rows.repeat(PROBES.size)).reshape(probes.shape)
        high = above[rows] = np.minimum(above[rows], np.where(hits, probes, np.inf).min(axis=1))
        low = below[rows] = np.maximum(below[rows], np.where(hits, -np.inf, probes).max(axis=1))
        # Past 2^53 neighbouring floats are more than one apart.
        unsettled = high > np.maximum(low + 1, np.nextafter(low, np.inf))
        rows, low, high = rows[unsettled], low[unsettled, None], high[unsettled, None]
        gap = np.minimum((high - low) / (PROBES.size + 1), stride)
        probes = np.where(low < first, np.floor(high - gap * PROBES), np.ceil(low + gap * PROBES))
        stride *= PROBES.size + 1
    return above
