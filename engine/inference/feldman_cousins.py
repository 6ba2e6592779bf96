"""Feldman and Cousins's interval for a Poisson signal on a known background (Phys. Rev. D 57, 3873).

Counts are ranked by their likelihood ratio to the best physical mean. As the total mean t moves away from the observed
count n, the other counts m overtake it one by one, each at a t that has a closed form. Between two such crossings, the
counts that outrank n are a fixed run, and t is in the interval while that run's probability is below the level.
"""

import math

import numpy as np
from scipy import special

from engine.inference.limits import Interval
from engine.numerics.arrays import Array

LARGEST = 200
"""For the count and the background."""

SAWTOOTH = 2.5
"""The raw upper limit falls and jumps as the background grows. Its next peak is always nearer than this."""


def _log_best(k: Array | int, background: Array) -> Array:
    mean = np.maximum(k, background)
    return np.asarray(special.xlogy(k, mean) - mean)


def _end(n: int, backgrounds: Array, level: float, side: int) -> Array:
    """The furthest total mean in the interval, below (-1) or above (1), for each of these backgrounds."""
    b = backgrounds[:, None]
    most = max(n, backgrounds.max())
    m = np.arange(n + 1, most + 15 * math.sqrt(most) + 70) if side > 0 else np.arange(n - 1.0, -1, -1)
    crossings = np.maximum(np.exp((_log_best(m, b) - _log_best(n, b)) / (m - n)), b)
    # Below the last crossing, every lower count outranks n, down to the background alone.
    near, far = crossings, np.hstack([crossings[:, 1:], crossings[:, -1:] if side > 0 else b])
    low, high = np.broadcast_arrays(*((n, m) if side > 0 else (m - 1, n - 1)), near)[:2]

    def accepted(t: Array, low: Array, high: Array) -> Array:
        return np.asarray(special.gammaincc(high + 1, t) - np.where(low < 0, 0, special.gammaincc(low + 1, t)) < level)

    far_is_in = accepted(far, low, high) & (far != near)
    reached = far_is_in | (accepted(near, low, high) & (far != near))
    rows, last = np.arange(len(b)), m.size - 1 - reached[:, ::-1].argmax(axis=1)
    inside, outside = np.where(far_is_in, far, near)[rows, last], far[rows, last]
    # Mostly the interval ends at a crossing, and there is nothing to search for.
    if (cut := inside != outside).any():
        a, z, first, final = inside[cut], outside[cut], low[rows, last][cut], high[rows, last][cut]
        for _ in range(45):
            middle = (a + z) / 2
            is_in = accepted(middle, first, final)
            a, z = np.where(is_in, middle, a), np.where(is_in, z, middle)
        inside[cut] = a
    return np.asarray(np.where(reached.any(axis=1), inside, crossings[:, 0]))


def interval(observed: int, background: float, level: float) -> Interval:
    """As in their tables, the upper limit is raised where a larger background would give a larger one."""
    with np.errstate(all="ignore"):
        low = float(_end(observed, np.array([background]), level, -1)[0]) - background if observed else 0.0
        start, end, high = background, background + SAWTOOTH, 0.0
        for _ in range(4):
            grid = np.linspace(start, end, 41)
            limits = _end(observed, grid, level, 1) - grid
            # A peak lies just before the point at which the limit is seen to have jumped.
            best = int((limits + 2 * (grid[1] - grid[0]) * (np.diff(limits, prepend=np.inf) > 0)).argmax())
            high = max(high, float(limits.max()))
            if not best:
                break
            start, end = grid[best - 1], grid[best]
    return Interval(low, high)
