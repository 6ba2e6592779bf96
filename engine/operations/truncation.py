"""A distribution, given that its value lies between two ends."""

import math
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.continuous import Continuous
from engine.discrete import Discrete
from engine.distribution import Distribution
from engine.numerics.arrays import Array, Mask, clipped, elementwise
from engine.numerics.intervals import LOG_CANCELLATION
from engine.numerics.logspace import LOG_2, Outlying, Tails, log1mexp, log_difference, reconciled, tails_from
from engine.operations.atoms import MOST_VALUES
from engine.operations.base import NotOffered, Reweighted, Summed, checked, crowding, is_whole
from engine.operations.decay import tail_power, tail_rate
from engine.operations.known import plain
from engine.operations.marks import corners
from engine.operations.points import at_log_size
from engine.operations.refusals import LARGEST_SIZE
from engine.operations.text import call, in_title
from engine.operations.valleys import cdf_shares, least_without_deficit, level_as_written
from engine.operations.within import log_within
from engine.operations.wording import Worded, Wording
from engine.parameters import Domain, ParameterError, number_text

END = Domain(-math.inf, math.inf)

LOG_LEAST_MASS = {False: -1e6, True: -1e5}
"""For a continuous and a discrete part. Beyond, a difference of two logarithms no longer has nine digits."""

NARROWEST = 1e-12
"""The least width of a continuous result, as a share of its ends."""

LOG_SMALL_SHARE = math.log(2e-4)
"""A tail that is this share of the part's magnifies the rounding of a level to less than 1e-9."""

LOG_LIKELY = math.log(0.2)
"""With this much of the part kept, draws are made by rejection. With less, by inversion."""


@np.errstate(all="ignore")
def truncate(d: Distribution, low: float, high: float) -> Distribution:
    """X, given that low <= X <= high. An end may be infinite."""
    d, low, high = checked("d", d), END.check("low", low), END.check("high", high)
    if not (low < high or (low == high and d.discrete)):
        raise ParameterError("high", high, f"{'at least' if d.discrete else 'above'} low, which is {number_text(low)}")
    if d.discrete:
        latex = r"P(Y=x)=\frac{P(X=x)}{P(a\le X\le b)},\quad a\le x\le b"
    else:
        latex = r"g(x)=\frac{f(x)}{F(b)-F(a)},\quad a\le x\le b"
    result = restricted(
        plain(d),
        low,
        high,
        Wording(call("truncate", d, low, high), (d,), title=f"Truncated {in_title(d)}", formula=latex),
    )
    first, last = result.support
    if not result.log_mass >= LOG_LEAST_MASS[d.discrete]:
        name, end = ("low", low) if d.sf(low) < 0.5 else ("high", high)
        amount = f"a probability of at least exp({LOG_LEAST_MASS[d.discrete]:,.0f})"
        amount = amount if result.log_mass > -math.inf else "some probability"
        raise ParameterError(name, end, f"such that {amount} lies between the two ends")
    if not d.discrete and last - first < NARROWEST * min(abs(first), abs(last)):
        raise NotOffered("The two ends are too close together: they must differ within their first 12 digits.")
    if not d.discrete and (last - first < 1 / LARGEST_SIZE or max(first, -last) > LARGEST_SIZE):
        raise NotOffered("A truncation must keep values below 1e250 in size, over a width of at least 1e-250.")
    if isinstance(result, DiscreteTruncated):
        result._check_breadth()
    return result


@np.errstate(all="ignore")
def restricted(d: Distribution, low: float, high: float, wording: Wording) -> "ContinuousTruncated | DiscreteTruncated":
    """Without the checks. The result is of use only if its `log_mass` is finite."""
    if isinstance(d, Discrete):
        first, last = d._at_or_above(np.array([low]))[0], d._at_or_below(np.array([high]))[0]
        return DiscreteTruncated(d, float(max(first, d.support[0])), float(min(last, d.support[1])), wording)
    return ContinuousTruncated(d, *_without_gaps(d, max(low, d.support[0]), min(high, d.support[1])), wording)


def _without_gaps(d: Distribution, low: float, high: float) -> tuple[float, float]:
    """The ends, moved inwards over any stretch without density."""
    inside = sorted(x for x in d._corners if low < x < high)
    while (
        inside
        and d.logpdf(low / 2 + inside[0] / 2) == -math.inf
        and low > -math.inf
        and d.log_between(low, inside[0]) == -math.inf
    ):
        low = inside.pop(0)
    while (
        inside
        and d.logpdf(high / 2 + inside[-1] / 2) == -math.inf
        and high < math.inf
        and d.log_between(inside[-1], high) == -math.inf
    ):
        high = inside.pop()
    return float(low), float(high)


class Truncated(Worded):
    source: Any
    log_mass: float
    """Of the part, between the ends."""
    _ends: Tails
    """The part's tails outside either end."""

    def __init__(self, source: Distribution, low: float, high: float, wording: Wording) -> None:
        ends = np.array([math.nextafter(low, -math.inf) if source.discrete else low, high])
        super().__init__(wording, source=source, _support=(low, high), _ends=source._tails_anywhere(ends))

    @property
    def support(self) -> tuple[float, float]:
        support: tuple[float, float] = self.__dict__["_support"]
        return support

    def digits(self, tail: float = 0.5) -> int:
        """The significant digits that are right, at a point whose smaller tail has this size. At most nine."""
        return self.parts[0].digits(tail * math.exp(self.log_mass))

    def _end(self, upper: bool) -> Tails:
        rows = slice(1, 2) if upper else slice(0, 1)
        return Tails(self._ends.lower[rows], self._ends.upper[rows])

    def _is_cut(self, upper: bool) -> bool:
        return bool(self.support[upper] != self.source.support[upper])

    def _logpdf(self, x: Array) -> Array:
        result: Array = self.source._logpdf_anywhere(x) - self.log_mass
        return result

    def _log_far_hazard(self, x: Array) -> Array:
        """The part's, over the share of its tail that lies within the end."""
        log_hazard: Array = self.source._log_hazard(x)
        if not self._is_cut(True):
            return log_hazard
        log_left = self.source._tails_anywhere(np.nextafter(x, -np.inf) if self.discrete else x).upper
        return log_hazard - log1mexp(self._ends.upper[1] - log_left)

    def _tail_power(self, upper: bool) -> float:
        return tail_power(self.source, upper)

    def _tail_rate(self, upper: bool) -> float:
        return tail_rate(self.source, upper)

    def _levels(self, p: Array, upper: Mask | bool) -> tuple[Array, Mask]:
        """The logarithm of the part's smaller tail at these quantiles, and whether that is its upper one."""
        near, far = np.log(p) + self.log_mass, np.log1p(-p) + self.log_mass
        below = np.logaddexp(self._ends.lower[0], np.where(upper, far, near))
        above = np.logaddexp(self._ends.upper[1], np.where(upper, near, far))
        return np.minimum(np.minimum(below, above), -LOG_2), above < below

    def _sample(self, rng: np.random.Generator, size: int) -> NDArray[Any]:
        if self.log_mass < LOG_LIKELY:
            levels = (rng.integers(0, 2**52, size) + 0.5) / 2**52
            return np.asarray(elementwise(lambda p: self._quantile_anywhere(p, False), levels))
        low, high = self.support
        kept = np.empty(0)
        while kept.size < size:
            draws = self.source._sample(rng, int(1.1 * (size - kept.size) / math.exp(self.log_mass)) + 16)
            kept = np.concatenate([kept, draws[(draws >= low) & (draws <= high)]])
        return kept[:size]


class ContinuousTruncated(Truncated, Reweighted):
    source: Continuous

    @np.errstate(all="ignore")
    def __init__(self, source: Distribution, low: float, high: float, wording: Wording) -> None:
        super().__init__(source, low, high, wording)
        log_mass = log_within(source, low, high, self._end(False), self._end(True))[0] if low < high else -math.inf
        self.__dict__["log_mass"] = float(log_mass) if log_mass > -math.inf else -math.inf

    @cached_property
    def _corners(self) -> tuple[float, ...]:
        low, high = self.support
        return tuple(x for x in corners(self.source) if low < x < high)

    def _logpdf(self, x: Array) -> Array:
        return self.source._logpdf(x) - self.log_mass

    def _logpdf_at_end(self, upper: bool) -> float:
        end = self.support[upper]
        log_density = self.source.logpdf(end)
        if end in self.source._corners:
            # The part may jump here, or have a pole on the other side.
            inside = self.source.logpdf(
                math.nextafter(end, self.support[not upper]) if end else (-1e-300 if upper else 1e-300)
            )
            log_density = log_density if math.isinf(log_density) and abs(inside) > 20 else inside
        return float(log_density - self.log_mass)

    def _tails(self, x: Array) -> Tails:
        """Only the tail on the side of the nearer end, in probability, is computed."""
        at, (low, high) = self.source._tails(x), self.support
        log_level, is_upper = self._halfway
        above = at.upper < log_level if is_upper else at.lower > log_level
        if self._is_narrow:
            above = x > self._guess(np.array([0.5]), np.array([False]))
        (lower_a, lower_b), (upper_a, upper_b) = self._ends
        at_a = Tails(np.where(above, at.lower, lower_a), np.where(above, at.upper, upper_a))
        at_b = Tails(np.where(above, lower_b, at.lower), np.where(above, upper_b, at.upper))
        log_part = log_within(self.source, np.where(above, x, low), np.where(above, high, x), at_a, at_b)
        return tails_from(np.minimum(log_part - self.log_mass, 0), above)

    @cached_property
    def _halfway(self) -> tuple[float, bool]:
        """As `_levels` at the median."""
        below, above = np.logaddexp([self._ends.lower[0], self._ends.upper[1]], self.log_mass - LOG_2).tolist()
        return min(below, above), above < below

    @cached_property
    def _is_narrow(self) -> bool:
        """Whether the part's tails can hardly tell the two ends apart."""
        log_level = self._halfway[0]
        return self.log_mass - log_level < math.log(1e-11 * (1 - log_level))

    def _outlying(self, log_size: Array, sign: int) -> Outlying:
        side = (sign > 0) == bool(log_size[0] > 0)
        if self._is_cut(side):
            return super()._outlying(log_size, sign)
        tails, log_density = at_log_size(self.source, log_size, sign)
        outer = np.minimum(tails[side] - self.log_mass, 0)
        return Outlying(tails_from(outer, np.full(outer.size, side)), log_density - self.log_mass)

    def _quantile(self, p: Array, upper: Mask) -> Array:
        """A family's quantile in closed form needs no check, unless p is lost beside the tail that is cut off."""
        low, high = self.support
        if self.source.parameters and type(self.source)._guess is Continuous._guess:
            log_level, is_upper = self._levels(p, upper)
            if log_level.min() > -700 and (np.log(p) - log_level).min() + self.log_mass > LOG_SMALL_SHARE:
                x = self.source._quantile(np.exp(log_level), is_upper)
                # A median at zero has to be exact.
                if np.abs(x).min() > 1e-6 * min(-low, high):
                    return clipped(x, low, high)
        return super()._quantile(p, upper)

    def _in_valley(self, p: float, upper: bool) -> float:
        """The part's cdf there is a weighted mean of that at the two ends."""
        level, (low, high) = level_as_written(p, upper), self.support
        ends = cdf_shares(self.source, low, level - 1) + cdf_shares(self.source, high, -level)
        return least_without_deficit(lambda x: cdf_shares(self.source, x) + ends)

    def _guess(self, p: Array, upper: Mask) -> Array:
        """The part's quantile. Where that cannot be asked for or tells too little, a step from the nearer end."""
        low, high = self.support
        if self._is_narrow:
            return np.where(upper, high - p * (high - low), low + p * (high - low))
        log_level, is_upper = self._levels(p, upper)
        x = self.source._quantile(np.exp(np.maximum(log_level, -700)), is_upper)
        if log_level.min() < -700:
            outside = np.where(is_upper, self._ends.upper[0], self._ends.lower[1])
            end = np.where(is_upper, low, high)
            step = (outside - log_level) * np.exp(outside - self.source._logpdf_anywhere(end))
            x = np.where((log_level < -700) & (outside < -600), end + np.where(is_upper, step, -step), x)
        if (close := np.log(p) + self.log_mass - log_level < -18).any():
            end = np.where(upper, high, low)
            step = p * np.exp(-self._logpdf_anywhere(end))
            x = np.where(close & np.isfinite(step), end + np.where(upper, -step, step), x)
        return clipped(x, low, high)

    def _mode(self) -> float:
        low, high = self.support
        peak = self.source.mode()
        is_flat = self.source.logpdf(low) == self.source.logpdf(peak) == self.source.logpdf(high) < math.inf
        return peak if low <= peak <= high and not is_flat else super()._mode()


class DiscreteTruncated(Truncated, Summed):
    source: Discrete

    @np.errstate(all="ignore")
    def __init__(self, source: Discrete, low: float, high: float, wording: Wording) -> None:
        before = math.nextafter(low, -math.inf)
        super().__init__(source, low, high, wording)
        outside = np.logaddexp(self._ends.lower[:1], self._ends.upper[1:])
        if not low <= high:
            log_mass = -math.inf
        else:
            log_mass = float(log1mexp(outside)[0]) if outside[0] < -0.1 else source.log_between(before, high)
        self.__dict__["log_mass"] = log_mass

    @property
    def _is_counting(self) -> bool:
        return self.source._is_counting

    @property
    def _is_whole(self) -> bool:
        return is_whole(self.source)

    def _crowding(self, upper: bool) -> float:
        return super()._crowding(upper) if self._is_cut(upper) else crowding(self.source, upper)

    def _at_or_below(self, x: Array) -> Array:
        low, high = self.support
        return np.where(x < low, -np.inf, self.source._at_or_below(np.minimum(x, high)))

    def _at_or_above(self, x: Array) -> Array:
        low, high = self.support
        return np.where(x > high, np.inf, self.source._at_or_above(np.maximum(x, low)))

    def _values_within(self, low: float, high: float, most: int) -> Array | None:
        return self.source._values_within(max(low, self.support[0]), min(high, self.support[1]), most)

    def _logpdf_anywhere(self, x: Array) -> Array:
        low, high = self.support
        return np.minimum(self._logpdf_where(x, (x >= low) & (x <= high)), 0)

    def _tails_anywhere(self, x: Array) -> Tails:
        low, high = self.support
        return self._tails_where(x, (x >= low) & (x < high))

    def _tails(self, x: Array) -> Tails:
        at = self.source._tails_anywhere(x)
        below, above = (
            self._log_from_end(x, self._end(False), at, False),
            self._log_from_end(x, at, self._end(True), True),
        )
        return reconciled(np.minimum(below - self.log_mass, 0), np.minimum(above - self.log_mass, 0))

    def _log_from_end(self, x: Array, first: Tails, last: Tails, upper: bool) -> Array:
        """The part's probability up to x, or above it: a difference of tails, or a running sum where that cancels."""
        from_below = last.lower < first.upper
        whole = np.where(from_below, last.lower, first.upper)
        result = log_difference(whole, np.where(from_below, first.lower, last.upper))
        narrow = result - whole < LOG_CANCELLATION
        if not narrow.any():
            return result
        low, high = self.support
        low, high = (math.nextafter(x[narrow].min(), math.inf), high) if upper else (low, x[narrow].max())
        if (values := self.source._values_within(low, high, MOST_VALUES)) is not None:
            log_masses, counts = self.source.logpdf(values), np.searchsorted(values, x[narrow], "right")
            sums = np.logaddexp.accumulate(np.append(-np.inf, log_masses[::-1] if upper else log_masses))
            result[narrow] = sums[values.size - counts if upper else counts]
        return result

    def _log_between(self, a: float, b: float) -> float:
        low, high = self.support
        if a < low and b >= high:
            return 0.0
        log_share = self.source.log_between(max(a, math.nextafter(low, -math.inf)), min(b, high)) - self.log_mass
        return log_share if log_share < -LOG_2 else super()._log_between(a, b)

    def _guess(self, p: Array, upper: bool) -> Array:
        log_level, is_upper = self._levels(p, upper)
        levels, x = np.exp(np.maximum(log_level, -700)), np.empty(p.size)
        for side in (False, True):
            if (rows := is_upper == side).any():
                x[rows] = self.source._guess(levels[rows], side)
        return clipped(x, *self.support)
