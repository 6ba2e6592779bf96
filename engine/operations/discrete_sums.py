"""A sum of discrete laws that has no closed form.

Its masses are listed by convolution, leaving out tails below exp(-depth). What has been left out bounds the error of
every mass and tail, and a point that it could affect goes on to a deeper list.
"""

import contextlib
import math
from collections.abc import Callable
from fractions import Fraction
from functools import cached_property
from itertools import takewhile
from typing import Any

import numpy as np
from scipy import special

from engine.discrete import Argument, Discrete
from engine.numerics.arrays import Array, Complex, Mask
from engine.numerics.logspace import Tails, tails_from
from engine.numerics.masses import EXACT, PAIR_COST, Lattice, Masses, TooLong
from engine.operations.base import DiscreteFormula, NotOffered, is_whole
from engine.operations.totals import Terms, Total
from engine.operations.value_sums import MOST_VALUES, WHOLE_LIST, listed, log_far_sum
from engine.operations.wording import Wording

BULK, PROMISED = 80.0, 800.0
"""The depths of the list for everyday questions, and of that which holds every probability that is a float."""
FURTHER = (2400.0, 7200.0, 21600.0, 64800.0, 194400.0)
"""Those that are tried for logarithms beyond. Past the last list that fits, a logarithm underflows to -inf."""
LOG_MARGIN = 28.0
"""A probability is taken from a list if it is this far above what has been left out."""
MOST_WORK = 4e9
"""Products in one convolution: about a second."""
TOO_LONG = (
    "This sum of discrete laws has too many values. Each half of it may have about 60,000 with a chance above 1e-350 "
    "if they are evenly spaced, and about 2,000 otherwise."
)


class DiscreteSum(Total, DiscreteFormula):
    _lists: dict[float, Masses | None]

    def __init__(self, terms: Terms, wording: Wording) -> None:
        super().__init__(terms, wording)
        self.__dict__["_lists"] = {}
        with np.errstate(all="ignore"):
            if not self._fits():
                raise NotOffered(TOO_LONG)

    @cached_property
    def _laws(self) -> list[Any]:
        return [term.law for term in self.terms.each]

    @cached_property
    def _part_lists(self) -> list[Masses]:
        """To the promised depth. A sum of two can do with less, since `_far` serves beyond its lists."""
        for depth in (PROMISED, BULK) if self.terms.draws == 2 else (PROMISED,):
            with contextlib.suppress(TooLong):
                return [listed(law, depth) for law in self._laws]
        raise NotOffered(TOO_LONG)

    def _fits(self) -> bool:
        """Evenly spaced values can be counted beforehand. Of others, only the list tells how many coincide."""
        if self._even:
            step, pairs = self._even.step, zip(self._part_lists, self.terms.each, strict=True)
            if self.terms.draws == 2:
                lengths = [(each.trimmed(BULK).logs.size * abs(term.factor) / step) for each, term in pairs]
                if lengths[0] * lengths[-1] + PAIR_COST * 2 * max(lengths) < MOST_WORK / 2:
                    return True
                return self._list(BULK) is not None
            half = sum(each.logs.size * term.draws * abs(term.factor) / step for each, term in pairs) / 2
            if half * (half + 2 * PAIR_COST) < MOST_WORK / 2:
                return True
            bell = 2 * math.sqrt(PROMISED) * self.std() / step
            if self.terms.draws > len(self.terms.each) and min(half, bell) ** 2 > 2 * MOST_WORK:
                return False
        return self._list(PROMISED) is not None and max(each.lost for each in self._part_lists) < -PROMISED + 1

    def _list(self, depth: float) -> Masses | None:
        """None if it would be too long."""
        if depth not in self._lists:
            try:
                with np.errstate(all="ignore"):
                    self._lists[depth] = self._convolved(depth)
            except TooLong:
                self._lists[depth] = None
        return self._lists[depth]

    def _convolved(self, depth: float) -> Masses:
        def added(first: Masses, second: Masses) -> Masses:
            total = first.plus(second, MOST_WORK if depth <= PROMISED else MOST_WORK / 4)
            return total.trimmed(depth) if total.logs.size > WHOLE_LIST else total

        parts = self._part_lists if depth <= PROMISED else [listed(law, depth) for law in self._laws]
        sums = []
        for part, (_, factor, draws) in zip(parts, self.terms.each, strict=True):
            total = one = part.trimmed(depth) if part.lost > -math.inf or part.logs.size > WHOLE_LIST else part
            for place in reversed(range(draws.bit_length() - 1)):
                total = added(total, total)
                total = added(total, one) if draws >> place & 1 else total
            sums.append(total.changed(factor))
        while len(sums) > 1:
            sums = [*sums[2:], added(sums[0], sums[1])]
        if sums[0].logs.size > 4 * MOST_VALUES:
            raise TooLong
        return sums[0].changed(Fraction(1), self.terms.offset).distinct()

    @cached_property
    def _promised(self) -> Masses:
        """Only an evenly spaced sum of two can lack it."""
        masses = self._list(PROMISED) or self._list(BULK)
        assert masses is not None
        return masses

    @cached_property
    def _bulk(self) -> Masses:
        """Off a lattice two lists may round a value differently, so there is only one."""
        return (self._even and self._list(BULK)) or self._promised

    def digits(self, tail: float = 0.5) -> int:
        """The significant digits that are right, at a point whose smaller tail has this size. At most nine.

        A tail of 0 stands for all below the floats. Of those, a sum of more than two draws may have lost some.
        """
        return super().digits(tail) if tail or self._reaches_every_tail else 0

    @cached_property
    def _reaches_every_tail(self) -> bool:
        if self.terms.draws == 2 or self._promised.lost == -math.inf:
            return True
        low, high = self.support
        if not math.isfinite(high - low) or not (self._even or self._promised.lattice):
            return False
        lists = takewhile(bool, map(self._list, FURTHER))
        return any(each and each.lost == -math.inf for each in lists)

    # The values

    @cached_property
    def _even(self) -> Lattice | None:
        """The lattice, if it is plain from the terms that every point of it within the support is a value."""
        if not all(law._is_counting for law in self._laws):
            return None
        terms = sorted(self.terms.each, key=lambda term: abs(term.factor))
        step, span = abs(terms[0].factor), 0.0
        for law, factor, draws in terms:
            if factor % step or abs(factor) / step > span + 1:
                return None
            span += draws * float(abs(factor) / step) * (law.support[1] - law.support[0])
        return Lattice(self.terms.offset % step, step) if self._fits_floats(step) else None

    def _fits_floats(self, step: Fraction) -> bool:
        ends = [(term, each.values[[0, -1]]) for term, each in zip(self.terms.each, self._part_lists, strict=True)]
        size = sum(term.draws * float(abs(term.factor)) * float(np.abs(values).max()) for term, values in ends)
        return size + abs(self.terms.offset) < float(step) * EXACT / 8

    @cached_property
    def _is_whole(self) -> bool:
        if lattice := self._even or self._promised.lattice:
            return lattice.origin.denominator == lattice.step.denominator == 1
        return bool((self._promised.values % 1 == 0).all())

    @cached_property
    def _is_counting(self) -> bool:
        return self._even is not None and self._even.step == 1 and self._is_whole

    @cached_property
    def support(self) -> tuple[float, float]:
        """Off a lattice, the ends are rounded as the list has them."""
        low, high = super().support
        if self._even is None and self._promised.lattice is None:
            first, last = self._promised.values[[0, -1]].tolist()
            near = 1e-13 * max(abs(first), abs(last))
            low, high = first if first - low <= near else low, last if high - last <= near else high
        return low, high

    def _beside(self, x: Array, above: bool) -> Array:
        """Past the list of the promised depth, every point of its lattice counts as a value."""
        low, high = self.support
        within = np.clip(x, low, high)
        if self._even:
            values = self._even.beside(within, above)
        else:
            masses = self._promised
            values, past = masses.beside(within, above), (within < masses.values[0]) | (within > masses.values[-1])
            if masses.lattice and masses.lattice.step:
                values[past] = masses.lattice.beside(within[past], above)
            values = np.clip(values, low, high)
        return np.where(x > high, np.inf, values) if above else np.where(x < low, -np.inf, values)

    def _at_or_below(self, x: Array) -> Array:
        return self._beside(x, above=False)

    def _at_or_above(self, x: Array) -> Array:
        return self._beside(x, above=True)

    @np.errstate(all="ignore")
    def _values_within(self, low: float, high: float, most: int) -> Array | None:
        first, last = self._at_or_above(np.array([low]))[0], self._at_or_below(np.array([high]))[0]
        if first > last:
            return np.empty(0)
        if self._even:
            return _points(self._even, first, last, most)
        masses = self._promised
        pieces = [masses.within(first, last), np.array([first, last])]
        if masses.lattice and masses.lattice.step:
            for start, stop in ((first, min(last, masses.values[0])), (max(first, masses.values[-1]), last)):
                if (points := _points(masses.lattice, start, stop, most)) is None:
                    return None
                pieces.append(points)
        values = np.unique(np.concatenate(pieces))
        return values if values.size <= most and last - first < math.inf else None

    # Masses and tails

    def _from_lists(self, x: Array, look_up: Callable[[Masses, Array], Array]) -> tuple[Array, Mask]:
        """The log-probabilities, and which of them no list reaches."""
        logs, pending = np.full(x.size, -np.inf), np.ones(x.size, bool)
        further = () if self.terms.draws == 2 or not (self._even or self._promised.lattice) else FURTHER
        for depth in (BULK, PROMISED, *further):
            masses = self._bulk if depth == BULK else self._list(depth) if pending.any() else None
            if masses is None:
                break
            found = look_up(masses, x[pending])
            is_right = found >= masses.lost + LOG_MARGIN
            logs[pending], pending[pending] = np.where(is_right, found, -np.inf), ~is_right
        return logs, pending

    def _logpdf(self, x: Array) -> Array:
        logs, pending = self._from_lists(x, Masses.logs_at)
        if self.terms.draws == 2:
            logs[pending] = [self._far(each, None) for each in x[pending].tolist()]
        return logs

    def _tails_anywhere(self, x: Array) -> Tails:
        """Off a lattice, the values past the list are not known, and x has to stand for them."""
        low, high = self.support
        inside, values = (x >= low) & (x < high), self._at_or_below(x)
        if self._even is None and self._promised.lattice is None:
            values = np.where((x < self._promised.values[0]) | (x > self._promised.values[-1]), x, values)
        return self._tails_where(np.where(inside, values, x), inside)

    def _tails(self, x: Array) -> Tails:
        def smaller(masses: Masses, points: Array) -> Array:
            tails = masses.tails_at(points)
            return np.where(points >= self._middle, tails.upper, tails.lower)

        logs, pending = self._from_lists(x, smaller)
        if self.terms.draws == 2:
            logs[pending] = [self._far(each, each >= self._middle) for each in x[pending].tolist()]
        return tails_from(logs, x >= self._middle)

    @cached_property
    def _middle(self) -> float:
        """The upper tail is the smaller from this value on."""
        tails = self._bulk.tails
        return float(self._bulk.values[(tails.upper[1:] < tails.lower[1:]).argmax()])

    def _far(self, x: float, upper: bool | None) -> float:
        """The log of the mass (None) or a tail of a sum of two, as a sum over the values of the shorter."""
        lists = self._part_lists
        shorter = min(range(len(lists)), key=lambda index: (lists[index].lost > -math.inf, lists[index].logs.size))
        d, factor = self._laws[shorter], float(self.terms.each[shorter].factor)
        other, other_factor = self._laws[shorter - 1], float(self.terms.each[shorter - 1].factor)
        offset = float(self.terms.offset)

        def rest(v: Array) -> Array:
            noise = 1e-15 * (abs(x) + abs(offset) + np.abs(factor * v)) / abs(other_factor)
            return _snapped(other, (x - offset - factor * v) / other_factor, noise)

        def log_term(v: Array) -> Array:
            if upper is None:
                return np.asarray(other.logpdf(rest(v)))
            if other_factor > 0:
                return np.asarray(other.log_tails(rest(v))[upper])
            return np.asarray(other.log_tails(np.nextafter(rest(v), -np.inf))[not upper])

        def log_outline(v: Array) -> Array:
            return log_term(v) if upper is not None else np.asarray(other.logpdf(other._at_or_below(rest(v))))

        own = lists[shorter].values[[0, -1]]
        marks = np.append(own, (x - offset - other_factor * lists[shorter - 1].values[[0, -1]]) / factor)
        low, high = marks.min() - (own[1] - own[0]), marks.max() + (own[1] - own[0])
        if upper is None:
            ends = sorted((x - offset - other_factor * end) / factor for end in other.support)
            low, high = max(low, ends[0] - 1e-15 * abs(ends[0])), min(high, ends[1] + 1e-15 * abs(ends[1]))
        return log_far_sum(d, low, high, log_term, log_outline)

    def _guess(self, p: Array, upper: bool) -> Array:
        return (self._bulk if p.min(initial=1) > 1e-20 else self._promised).quantile(p, upper)

    def _mode(self) -> float:
        return self._bulk.mode

    def _arguments_of_terms(self, log_z: Complex) -> list[Argument]:
        logs = [float(term.factor) * log_z for term in self.terms.each]
        return [Argument(np.exp(log), special.expm1(log), log) for log in logs]

    def _pgf(self, at: Argument) -> Complex:
        if not all(map(is_whole, self._laws)) and self._promised.lost == -math.inf:
            return np.array([np.exp(log * self._promised.values + self._promised.logs).sum() for log in at.log])
        log_result = float(self.terms.offset) * at.log
        for law, term, own in zip(self._laws, self.terms.each, self._arguments_of_terms(at.log), strict=True):
            value = law._generating(at if term.factor == 1 else own)
            log_result += term.draws * np.log(np.abs(value)) + 1j * (term.draws * np.angle(value))
        return np.asarray(np.exp(log_result))

    def _sample(self, rng: np.random.Generator, size: int) -> Array:
        return _snapped(self, super()._sample(rng, size), np.inf)


def _points(lattice: Lattice, first: float, last: float, most: int) -> Array | None:
    start, stop = np.round((np.array([first, last]) - float(lattice.origin)) / float(lattice.step))
    return lattice.values(np.arange(start, stop + 1)) if stop - start < most else None


def _snapped(d: Discrete, x: Array, noise: Array | float) -> Array:
    """With the nearest value in place of each x that is within this of it."""
    below, above = d._at_or_below(x), d._at_or_above(x)
    nearest = np.where(x - below <= above - x, below, above)
    return np.where(np.abs(nearest - x) <= noise, nearest, x)
