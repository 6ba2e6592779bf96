"""The k-th smallest of n independent draws. Its cdf is the beta's, I_F(k, n - k + 1), at the part's cdf F."""

import math
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import special

from engine.continuous import Continuous
from engine.discrete import Discrete
from engine.distribution import Distribution
from engine.numerics.arrays import Array, Mask
from engine.numerics.beta import beta_tails
from engine.numerics.intervals import LOG_CANCELLATION, LOG_WEIGHTS, NODES
from engine.numerics.logspace import LOG_TINY, Outlying, Tails, log1mexp, log_difference, log_row_sums, reconciled
from engine.numerics.terms import log_beta_term
from engine.numerics.unit import UnitPoint
from engine.operations import closed_forms
from engine.operations.base import Reweighted, Summed, checked, crowding, is_whole
from engine.operations.decay import scaled_power, tail_power, tail_rate
from engine.operations.known import plain
from engine.operations.marks import corners
from engine.operations.points import at_log_size, beside, limit_at_end
from engine.operations.text import call
from engine.operations.valleys import simplest_near
from engine.operations.wording import Worded, Wording
from engine.parameters import Domain

DRAWS = Domain(1, 10**6, integer=True)
"""For any rank. The tails of the middle ones magnify the part's rounding error by about 40 sqrt(n)."""

EXTREME_DRAWS = Domain(1, 10**12, integer=True)

FEW_DRAWS = 12
"""So few are drawn and sorted. The rank among more is drawn by inversion."""

MOST_SORTED = 10_000
"""Of a formula's draws. Ranks of ranks would multiply their number."""


def order(d: Distribution, k: int, n: int) -> Distribution:
    """The k-th smallest of n independent draws."""
    n = int(DRAWS.check("n", n))
    k = int(Domain(1, n, integer=True).check("k", k))
    latex = r"g(x)=\frac{n!}{(k-1)!\,(n-k)!}\,F(x)^{k-1}\,[1-F(x)]^{n-k}\,f(x)"
    if checked("d", d).discrete:
        latex = r"P(Y\le x)=\sum_{j=k}^{n}\binom{n}{j}\,F(x)^j\,[1-F(x)]^{n-j}"
    return _ranked(d, k, n, Wording(call("order", d, k, n), (d,), title=f"Rank {k} of {n}", formula=latex))


def minimum(d: Distribution, n: int) -> Distribution:
    """The least of n independent draws."""
    n = int(EXTREME_DRAWS.check("n", n))
    latex = r"P(Y>x)=[1-F(x)]^n" if checked("d", d).discrete else r"g(x)=n\,[1-F(x)]^{n-1}\,f(x)"
    return _ranked(d, 1, n, Wording(call("min", d, n), (d,), title=f"Minimum of {n}", formula=latex))


def maximum(d: Distribution, n: int) -> Distribution:
    """The greatest of n independent draws."""
    n = int(EXTREME_DRAWS.check("n", n))
    latex = r"P(Y\le x)=F(x)^n" if checked("d", d).discrete else r"g(x)=n\,F(x)^{n-1}\,f(x)"
    return _ranked(d, n, n, Wording(call("max", d, n), (d,), title=f"Maximum of {n}", formula=latex))


def _ranked(d: Distribution, k: int, n: int, wording: Wording) -> Distribution:
    source = plain(d)
    if member := (source if n == 1 else closed_forms.of_order(source, k, n)):
        return wording.of(member)
    kind: Callable[..., Distribution] = DiscreteOrder if d.discrete else ContinuousOrder
    result = kind(source, k, n, wording)
    if isinstance(result, Summed):
        result._check_breadth()
    return result


class Order(Worded):
    source: Any
    shapes: tuple[int, int]
    """The rank from below and from above."""

    def __init__(self, source: Distribution, k: int, n: int, wording: Wording) -> None:
        super().__init__(wording, source=source, shapes=(k, n - k + 1))

    @property
    def support(self) -> tuple[float, float]:
        support: tuple[float, float] = self.source.support
        return support

    def digits(self, tail: float = 0.5) -> int:
        """The significant digits that are right, at a point whose smaller tail has this size. At most nine."""
        if not tail:
            return self.parts[0].digits(0)
        with np.errstate(all="ignore"):
            levels = [self._levels(np.array([tail]), upper)[0][0] for upper in (False, True)]
        return self.parts[0].digits(float(min(levels)))

    def _tails_from(self, at: Tails) -> Tails:
        a, b = self.shapes
        if a > 1 and b > 1:
            return beta_tails(a, b, UnitPoint(np.exp(at.lower), np.exp(at.upper), *at))
        all_within, one_beyond = at if b == 1 else at.swapped()
        inner = a * b * all_within
        tails = Tails(inner, np.where(one_beyond < LOG_TINY, one_beyond + math.log(a * b), log1mexp(inner)))
        return tails if b == 1 else tails.swapped()

    def _log_stretch(self, at: Tails) -> Array:
        """The beta's log-density at the part's cdf."""
        a, b = self.shapes
        if a == 1 or b == 1:
            return math.log(a * b) + (a * b - 1) * at[a == 1]
        term = log_beta_term(a, b, UnitPoint(np.exp(at.lower), np.exp(at.upper), *at))
        return np.where(term > -np.inf, term - at.lower - at.upper, -np.inf)

    def _tails(self, x: Array) -> Tails:
        return self._tails_from(self.source._tails(x))

    def _tail_power(self, upper: bool) -> float:
        return scaled_power(tail_power(self.source, upper), self.shapes[upper])

    def _tail_rate(self, upper: bool) -> float:
        return self.shapes[upper] * tail_rate(self.source, upper)

    def _levels(self, p: Array, upper: Mask | bool) -> tuple[Array, Mask]:
        """The part's smaller tail at these quantiles, and whether that is its upper one."""
        a, b = self.shapes
        if a == 1 or b == 1:
            log_within = np.where(np.equal(upper, a == 1), np.log(p), np.log1p(-p)) / (a * b)
            within, beyond = np.exp(log_within), -np.expm1(log_within)
            return np.minimum(within, beyond), (within < beyond) == (a == 1)
        near, far = np.where(upper, b, a), np.where(upper, a, b)
        level = special.betaincinv(near, far, p)
        return np.fmax(np.minimum(level, 1 - level), 1e-300), (level > 0.5) ^ upper

    def _sample(self, rng: np.random.Generator, size: int) -> NDArray[Any]:
        a, b = self.shapes
        if a + b - 1 <= FEW_DRAWS and (size <= MOST_SORTED or not self.source.parts):
            draws = self.source._sample(rng, size * (a + b - 1)).reshape(size, a + b - 1)
            return np.sort(draws, axis=1)[:, a - 1]
        below, above = rng.standard_gamma(a, size), rng.standard_gamma(b, size)
        levels, result = np.minimum(below, above) / (below + above), np.empty(size)
        for rows, quantile in ((below <= above, self.source.ppf), (below > above, self.source.isf)):
            result[rows] = quantile(levels[rows])
        return result


class ContinuousOrder(Order, Reweighted):
    source: Continuous

    @cached_property
    def _corners(self) -> tuple[float, ...]:
        return corners(self.source)

    def _logpdf(self, x: Array) -> Array:
        return self.source._logpdf(x) + self._log_stretch(self.source._tails(x))

    def _logpdf_at_end(self, upper: bool) -> float:
        log_density = float(self.source.logpdf(self.support[upper]))
        if self.shapes[upper] == 1:
            return log_density + math.log(self.shapes[not upper])
        return limit_at_end(self, upper) if log_density == math.inf else -math.inf

    def _outlying(self, log_size: Array, sign: int) -> Outlying:
        return self._ranked(at_log_size(self.source, log_size, sign))

    def _beside(self, anchor: float, sign: int, log_distance: Array) -> Outlying:
        """Between two floats the part is nearly a power law, which the extreme of many draws need not be."""
        return self._ranked(beside(self.source, anchor, sign, log_distance))

    def _ranked(self, at: Outlying) -> Outlying:
        return Outlying(self._tails_from(at.tails), at.log_density + self._log_stretch(at.tails))

    def _log_far_hazard(self, x: Array) -> Array:
        """b times the part's for a minimum, and for any rank once the part's own tail is negligible."""
        a, b = self.shapes
        result = self.source._log_hazard(x) + math.log(b)
        if a > 1 and (early := self.source._tails(x).upper > -50).any():
            result[early] = super()._log_far_hazard(x[early])
        return result

    def _guess(self, p: Array, upper: Mask) -> Array:
        return self.source._quantile(*self._levels(p, upper))

    def _in_valley(self, p: float, upper: bool) -> float:
        """The part's level there is a sum of its weights, but for rounding."""
        (level,), is_upper = self._levels(np.array([p]), upper)
        return float(self.source._quantile(np.array([float(simplest_near(level))]), is_upper)[0])


class DiscreteOrder(Order, Summed):
    source: Discrete
    _repeats = 2

    @property
    def _is_counting(self) -> bool:
        return self.source._is_counting

    @property
    def _is_whole(self) -> bool:
        return is_whole(self.source)

    def _crowding(self, upper: bool) -> float:
        return self.shapes[upper] * crowding(self.source, upper)

    def _at_or_below(self, x: Array) -> Array:
        return self.source._at_or_below(x)

    def _at_or_above(self, x: Array) -> Array:
        return self.source._at_or_above(x)

    def _values_within(self, low: float, high: float, most: int) -> Array | None:
        return self.source._values_within(low, high, most)

    def _logpdf(self, x: Array) -> Array:
        """A difference of tails. Where that cancels, the beta's density is integrated across the part's step."""
        both = self.source._tails_anywhere(np.concatenate([np.nextafter(x, -np.inf), x]))
        lower, upper = (tail.reshape(2, -1) for tail in self._tails_from(both))
        from_below = lower[1] < upper[0]
        whole = np.where(from_below, lower[1], upper[0])
        result = log_difference(whole, np.where(from_below, lower[0], upper[1]))
        if (narrow := result - whole < LOG_CANCELLATION).any():
            log_mass = self.source._logpdf_anywhere(x[narrow])[:, None]
            below = np.logaddexp(both.lower[: x.size][narrow, None], log_mass + np.log(NODES))
            above = np.logaddexp(both.upper[x.size :][narrow, None], log_mass + np.log1p(-NODES))
            stretch = self._log_stretch(reconciled(below.ravel(), above.ravel())).reshape(below.shape)
            result[narrow] = log_row_sums(stretch + LOG_WEIGHTS) + log_mass[:, 0]
        return result

    def _log_far_hazard(self, x: Array) -> Array:
        """1 - (1 - h)^b with the part's hazard h, where the continuous one is b h."""
        a, b = self.shapes
        log_hazard = self.source._log_hazard(x)
        exact = log1mexp(b * log1mexp(log_hazard))
        is_late = self.source._tails_anywhere(np.nextafter(x, -np.inf)).upper < -50
        return np.where(is_late | (a == 1), exact, super()._log_far_hazard(x))

    def _guess(self, p: Array, upper: bool) -> Array:
        (levels, is_upper), x = self._levels(p, upper), np.empty(p.size)
        for side in (False, True):
            if (rows := is_upper == side).any():
                x[rows] = self.source._guess(levels[rows], side)
        return x
