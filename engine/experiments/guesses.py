"""A class's guesses at one number: their bulk, their median, the nearest, and their stacks in a dot plot."""

from bisect import bisect_left
from typing import NamedTuple

import numpy as np

from engine.numerics.arrays import Array

DECADES = 2
"""Guesses that lie so many powers of ten apart are compared by their ratios."""


def median(guesses: Array) -> float:
    return float(np.median(guesses))


def bulk(guesses: Array) -> Array:
    """All but the wild ones.

    A guess is wild if it is further from the median than 8 times the median distance, and than twice the distance
    that holds four fifths of the guesses. Where most guesses are equal, the median's own size stands in for the first.
    """
    middle = median(guesses)
    distances = np.abs(guesses - middle)
    if not distances.any():
        return guesses
    usual = median(distances) or min(median(distances[distances > 0]), abs(middle) or 1)
    return guesses[distances <= max(8 * usual, 2 * float(np.quantile(distances, 0.8, method="lower")))]


def spans_decades(guesses: Array, truth: float | None = None) -> bool:
    """Whether nearly all are positive, and their middle four fifths, or their median and the truth, lie far apart."""
    logs = np.log10(guesses[guesses > 0])
    if not logs.size or logs.size < 0.75 * guesses.size or (truth is not None and truth <= 0):
        return False
    low, high = np.quantile(bulk(logs), [0.1, 0.9], method="nearest")
    return bool(high - low >= DECADES or (truth is not None and abs(np.log10(truth) - median(logs)) >= DECADES))


def nearest(guesses: Array, truth: float, by_ratio: bool = False) -> float:
    """The first of several that are as near. By ratio, the truth and at least one guess must be positive."""
    if by_ratio:
        guesses = guesses[guesses > 0]
        return float(guesses[np.abs(np.log(guesses) - np.log(truth)).argmin()])
    # Beside a far greater truth, all the differences would round to one number.
    return float(guesses[np.abs(guesses - np.clip(truth, guesses.min(), guesses.max())).argmin()])


class Stacks(NamedTuple):
    places: Array
    counts: list[int]


def stacks(values: Array, width: float) -> Stacks:
    """From the least value up, each stack takes all within one dot's width of its first, and stands at their midrange.

    So a value on its own is drawn exactly where it is.
    """
    ordered: list[float] = np.sort(values).tolist()
    places, counts, start = [], [], 0
    while start < len(ordered):
        end = bisect_left(ordered, ordered[start] + width, start + 1)
        places.append((ordered[start] + ordered[end - 1]) / 2)
        counts.append(end - start)
        start = end
    return Stacks(np.array(places), counts)
