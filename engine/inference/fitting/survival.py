"""The distribution of censored data, estimated without any family: Kaplan and Meier's (1958), or Turnbull's (1976)."""

from typing import NamedTuple

import numpy as np

from engine.inference.fitting.data import Data
from engine.numerics.arrays import Array

MOST_ROUNDS = 3000


class Steps(NamedTuple):
    """In order, each share lies somewhere from low to high. The data do not say where."""

    low: Array
    high: Array
    shares: Array


def _kaplan_meier(x: Array, counts: Array, ends: Array, censored: Array) -> Steps:
    """At each value the survivors fall by the share of those at risk. One censored at that value is still at risk."""
    outlasting = np.append(censored[::-1].cumsum()[::-1], 0)[np.searchsorted(ends, x)]
    left = np.cumprod(1 - counts / (counts[::-1].cumsum()[::-1] + outlasting))
    shares = -np.diff(left, prepend=1)
    if left[-1] == 0:
        return Steps(x, x, shares)
    return Steps(np.append(x, ends[-1]), np.append(x, np.inf), np.append(shares, left[-1]))


def _turnbull(data: Data) -> Steps:
    """Only a stretch from a lower end to the upper end that follows it can have a share. They are found by EM."""
    low = np.concatenate([np.nextafter(data.values, -np.inf), data.spans.low])
    high, counts = np.concatenate([data.values, data.spans.high]), np.concatenate([data.counts, data.spans.counts])
    ends = np.concatenate([high, low])
    order = np.argsort(ends, kind="stable")
    opens = ((order[:-1] >= high.size) & (order[1:] < high.size)).nonzero()[0]
    left, right = ends[order[opens]], ends[order[opens + 1]]
    first, past = np.searchsorted(left, low), np.searchsorted(right, high, side="right")
    shares = np.full(left.size, 1 / left.size)
    for _ in range(MOST_ROUNDS):
        below = np.append(0, shares.cumsum())
        weights = counts / data.size / (below[past] - below[first])
        gains = (np.bincount(first, weights, left.size + 1) - np.bincount(past, weights, left.size + 1)).cumsum()[:-1]
        shares = shares * gains
        if np.abs(shares.cumsum() - below[1:]).max() < 1e-8:
            break
    kept = shares > 1e-6 / data.size
    return Steps(np.where(np.nextafter(left, np.inf) == right, right, left)[kept], right[kept], shares[kept])


def is_right_censored(data: Data) -> bool:
    return bool(data.values.size and np.isinf(data.spans.high).all())


def steps(data: Data) -> Steps:
    """For data that have been prepared."""
    if is_right_censored(data):
        return _kaplan_meier(data.values, data.counts, data.spans.low, data.spans.counts)
    return _turnbull(data.sketch)
