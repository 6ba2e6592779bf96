"""Lists of values with the logarithms of their masses, and the list of a sum of two.

Every mass of a sum is added up from positive terms, so it keeps its relative accuracy however small it is. A Fourier
transform would leave only an absolute one.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import pairwise

import numpy as np

from engine.numerics.arrays import LARGEST, Array
from engine.numerics.logspace import Tails, reconciled

EXACT = 2**53
BAND = 340.0
"""Masses within this of each other in logarithm share a scale. The product of two such ratios cannot underflow."""
PAIR_COST = 1000
"""Sorting one pair of values costs about as much as this many products on a lattice."""
SAME_VALUE = 1e-15
"""Off a lattice, sums this close beside the size of their terms are one value, as ln 2 + ln 3 and ln 1 + ln 6 are."""


class TooLong(Exception):
    """A sum would take more work than it was allowed."""


def common_step(steps: Iterable[Fraction]) -> Fraction:
    """The greatest number of which all are whole multiples."""
    result = Fraction(0)
    for step in steps:
        top = math.gcd(result.numerator * step.denominator, step.numerator * result.denominator)
        result = Fraction(top, result.denominator * step.denominator)
    return result


@dataclass(frozen=True)
class Lattice:
    """The numbers origin + k step, for whole k. The step is zero if there is only one."""

    origin: Fraction
    step: Fraction

    def values(self, k: Array) -> Array:
        """The nearest floats."""
        unit = math.lcm(self.origin.denominator, self.step.denominator)
        start, stride = int(self.origin * unit), int(self.step * unit)
        result, is_hard = k.copy(), np.isfinite(k)
        if max(unit, abs(start), stride) < EXACT:
            result = (start + stride * k) / unit
            is_hard &= abs(start) + stride * np.abs(k) >= EXACT
        result[is_hard] = [_quotient(start + stride * int(each), unit) for each in k[is_hard]]
        return result

    def beside(self, x: Array, above: bool) -> Array:
        """The nearest value from x on, upwards or downwards."""
        k, way = np.round((x - float(self.origin)) / float(self.step)), 1 if above else -1
        nearest = self.values(k)
        result = np.where(way * (nearest - x) < 0, self.values(k + way), nearest)
        return np.where((np.abs(k) >= EXACT) | (way * (result - x) < 0), x, result)


def _quotient(top: int, bottom: int) -> float:
    return top / bottom if abs(top) <= int(LARGEST) * bottom else math.inf if top > 0 else -math.inf


@dataclass(frozen=True)
class Masses:
    places: Array
    """In rising order: the k of a lattice, or else the values themselves."""
    logs: Array
    lattice: Lattice | None = None
    lost: float = -math.inf
    """The log of a bound on the mass that has been left out."""
    sizes: Array | None = None
    """Off a lattice, the sum of the sizes of each value's terms."""

    @cached_property
    def values(self) -> Array:
        return self.lattice.values(self.places) if self.lattice else self.places

    @cached_property
    def tails(self) -> Tails:
        """Entry i is for an x that has i of the values at or below it."""
        lower = np.logaddexp.accumulate(np.append(-np.inf, self.logs))
        upper = np.logaddexp.accumulate(np.append(-np.inf, self.logs[::-1]))[::-1]
        return reconciled(lower, upper)

    def tails_at(self, x: Array) -> Tails:
        count = self.values.searchsorted(x, side="right")
        return Tails(self.tails.lower[count], self.tails.upper[count])

    def logs_at(self, x: Array) -> Array:
        index = np.minimum(self.values.searchsorted(x), self.values.size - 1)
        return np.where(self.values[index] == x, self.logs[index], -np.inf)

    def beside(self, x: Array, above: bool) -> Array:
        """The nearest value from x on, upwards or downwards. It is infinite if there is none."""
        index = self.values.searchsorted(x, side="left" if above else "right")
        return np.where(np.isnan(x), x, np.concatenate([[-np.inf], self.values, [np.inf]])[index + above])

    def within(self, low: float, high: float) -> Array:
        return self.values[self.values.searchsorted(low) : self.values.searchsorted(high, side="right")]

    def quantile(self, p: Array, upper: bool) -> Array:
        """Without regard to ties."""
        log_p = np.log(p)
        index = (-self.tails.upper).searchsorted(-log_p) if upper else self.tails.lower.searchsorted(log_p)
        return self.values[np.clip(index - 1, 0, self.values.size - 1)]

    @property
    def mode(self) -> float:
        """The greatest of those that are equally likely."""
        return float(self.values[self.logs > self.logs.max() - 1e-13][-1])

    def changed(self, factor: Fraction, offset: Fraction = Fraction(0)) -> "Masses":
        """Of offset + factor X."""
        way = 1 if factor > 0 else -1
        if self.lattice:
            lattice = Lattice(offset + factor * self.lattice.origin, abs(factor) * self.lattice.step)
            return Masses(way * self.places[::way], self.logs[::way], lattice, self.lost)
        values = float(offset) + float(factor) * self.places[::way]
        return Masses(values, self.logs[::way], None, self.lost, abs(float(factor)) * self._sizes[::way])

    def distinct(self) -> "Masses":
        """With one mass for values that round to the same float."""
        if (np.diff(self.values) > 0).all():
            return self
        return replace(_gathered(self.values, self.logs, np.zeros(self.logs.size)), lost=self.lost)

    def trimmed(self, depth: float) -> "Masses":
        """Without the values at either end whose masses are all below exp(-depth)."""
        first, last = (self.logs >= -depth).nonzero()[0][[0, -1]]
        kept = slice(first, last + 1)
        lost = np.logaddexp.reduce(np.concatenate([[self.lost], self.logs[:first], self.logs[last + 1 :]]))
        sizes = None if self.sizes is None else self.sizes[kept]
        return Masses(self.places[kept], self.logs[kept], self.lattice, float(lost), sizes)

    @property
    def _sizes(self) -> Array:
        return np.abs(self.values) if self.sizes is None else self.sizes

    def plus(self, other: "Masses", most_work: float) -> "Masses":
        """Of the sum. The work is counted in products."""
        lattice, ours, theirs = _on_one_lattice(self, other)
        sparse_work = PAIR_COST * ours.size * theirs.size
        dense_work = (ours[-1] + 1) * (theirs[-1] + 1) + PAIR_COST * (ours[-1] + theirs[-1]) if lattice else math.inf
        if min(sparse_work, dense_work) > most_work:
            raise TooLong
        if dense_work < sparse_work:
            logs = _log_convolution(_spread_out(ours, self.logs), _spread_out(theirs, other.logs))
            places = (logs > -np.inf).nonzero()[0]
            result = Masses(places.astype(float), logs[places])
        else:
            sizes = np.add.outer(self._sizes, other._sizes).ravel() * (lattice is None)
            result = _gathered(np.add.outer(ours, theirs).ravel(), np.add.outer(self.logs, other.logs).ravel(), sizes)
        # Rounding errors in the total would double with each doubling of the number of terms.
        logs = result.logs - math.log(np.exp(result.logs).sum())
        lost = float(np.logaddexp(self.lost, other.lost))
        return Masses(result.places, logs, lattice, lost, None if lattice else result.sizes)


def _on_one_lattice(first: Masses, second: Masses) -> tuple[Lattice | None, Array, Array]:
    """That of the sum, with the places of either list counted from its least. Or None, with their values."""
    if first.lattice and second.lattice:
        step = common_step([first.lattice.step, second.lattice.step])
        origin, places = Fraction(0), []
        for each, lattice in ((first, first.lattice), (second, second.lattice)):
            stride = int(lattice.step / step) if step else 0
            if stride * max(1, int(each.places[-1] - each.places[0])) < EXACT // 2:
                origin += lattice.origin + int(each.places[0]) * lattice.step
                places.append((each.places - each.places[0]) * stride)
        if len(places) == 2:
            return Lattice(origin, step), places[0], places[1]
    return None, first.values, second.values


def _spread_out(places: Array, logs: Array) -> Array:
    result = np.full(int(places[-1]) + 1, -np.inf)
    result[places.astype(np.intp)] = logs
    return result


def _gathered(places: Array, logs: Array, sizes: Array) -> Masses:
    """Sorted, with one mass for each place. Of places that rounding has parted, that of the smallest terms stands."""
    order = places.argsort()
    places, logs, sizes = places[order], logs[order], sizes[order]
    is_new = np.append(True, np.diff(places) > SAME_VALUE * np.minimum(sizes[1:], sizes[:-1]))
    starts, group = is_new.nonzero()[0], is_new.cumsum() - 1
    top, least = np.maximum.reduceat(logs, starts), np.minimum.reduceat(sizes, starts)
    sums = top + np.log(np.add.reduceat(np.exp(logs - top[group]), starts))
    return Masses(np.maximum.reduceat(np.where(sizes == least[group], places, -np.inf), starts), sums, sizes=least)


def _log_convolution(first: Array, second: Array) -> Array:
    result = np.full(first.size + second.size - 1, -np.inf)
    others = _bands(second)
    for start, scale, terms in _bands(first):
        for other_start, other_scale, other_terms in others:
            logs = np.log(np.convolve(terms, other_terms)) + (scale + other_scale)
            part = result[start + other_start :][: logs.size]
            np.logaddexp(part, logs, out=part)
    return result


def _bands(logs: Array) -> list[tuple[int, float, Array]]:
    """The masses as a sum of runs, each with its start, the log of its scale, and its ratios to that."""
    places = (logs > -np.inf).nonzero()[0]
    level = np.floor((logs.max() - logs[places]) / BAND)
    # The first band is one run, and each of the others has one on either side of the peak.
    level *= np.sign(places - logs.argmax())
    order = level.argsort(kind="stable")
    bands = []
    for first, last in pairwise([0, *(np.diff(level[order]).nonzero()[0] + 1), order.size]):
        members = places[order[first:last]]
        scale, terms = float(logs[members].max()), np.zeros(members[-1] - members[0] + 1)
        terms[members - members[0]] = np.exp(logs[members] - scale)
        bands.append((int(members[0]), scale, terms))
    return bands
