"""Searches and sums over the values of a discrete distribution, which need be neither whole nor evenly spaced."""

from collections.abc import Callable

import numpy as np

from engine.discrete import Discrete
from engine.numerics.arrays import LARGEST, Array, Mask, Rows
from engine.numerics.quantiles import _middle_float

MOST_VALUES = 2**21
"""The most terms of a sum over values."""

FEW_VALUES = 256
"""A bracket with no more values than this is searched all at once."""


def least_value(d: Discrete, reached: Callable[[Array, Rows], Mask], guess: Array) -> Array:
    """The least value at which `reached(x, rows)` holds, for each row. It must hold from some x onwards.

    The first round tries the guess and the values beside it. Later rounds cut the floats of the bracket in eight.
    """
    first, last = d.support
    low, high = np.full(guess.size, float(first)), np.full(guess.size, float(last))
    rows = np.arange(guess.size)
    start = d._at_or_above(np.fmin(np.fmax(guess, max(first, -LARGEST)), min(last, LARGEST)))
    before = d._at_or_below(np.nextafter(start, -np.inf))
    probes = np.stack([np.nextafter(before, -np.inf), before, start, d._at_or_above(np.nextafter(start, np.inf))], 1)
    while rows.size:
        points = np.clip(probes.ravel(), -LARGEST, LARGEST)
        hits = reached(points, rows.repeat(probes.shape[1]))
        at_most = np.where(hits, d._at_or_below(points), np.inf).reshape(probes.shape).min(axis=1)
        at_least = np.where(hits, -np.inf, d._at_or_above(np.nextafter(points, np.inf))).reshape(probes.shape)
        high[rows], low[rows] = np.minimum(high[rows], at_most), np.maximum(low[rows], at_least.max(axis=1))
        rows = rows[(low[rows] < high[rows]) & (high[rows] > -LARGEST)]
        cuts = [low[rows], high[rows]]
        for _ in range(3):
            cuts = [*(x for a, b in zip(cuts, cuts[1:], strict=False) for x in (a, _middle_float(a, b))), cuts[-1]]
        probes = np.stack(cuts[:-1], 1)
    return high
