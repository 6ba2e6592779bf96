"""The absolute value of a continuous distribution that has values on both sides of zero."""

import math
from fractions import Fraction
from functools import cached_property

import numpy as np

from engine.continuous import Continuous
from engine.numerics.arrays import Array, Mask
from engine.numerics.logspace import LOG_2, Outlying, Tails, log1mexp, tails_from
from engine.operations.base import Integrated
from engine.operations.decay import tail_power, tail_rate
from engine.operations.marks import corners, landmarks, rough_quantile
from engine.operations.points import at_log_size
from engine.operations.valleys import Share, cdf_shares
from engine.operations.within import log_within
from engine.operations.wording import Worded, Wording


class Folded(Worded, Integrated):
    """P(Y > y) is the sum of two tails of X, and P(Y <= y) the probability of an interval round zero."""

    source: Continuous
    _repeats = 2

    def __init__(self, source: Continuous, wording: Wording) -> None:
        super().__init__(wording, source=source)

    @cached_property
    def support(self) -> tuple[float, float]:
        low, high = self.source.support
        start = min((abs(x) for x in self.source._corners), default=0.0)
        is_gap = (
            start > 0 and self.source.logpdf(0) == -math.inf and self.source.log_between(-start, start) == -math.inf
        )
        return start if is_gap else 0.0, float(max(-low, high))

    @cached_property
    def _corners(self) -> tuple[float, ...]:
        low, high = self.support
        return tuple({abs(x) for x in (*corners(self.source), *self.source.support) if low < abs(x) < high})

    @property
    def _landmarks(self) -> tuple[float, ...]:
        return tuple(map(abs, landmarks(self.source)))

    def _logpdf(self, x: Array) -> Array:
        both = self.source._logpdf_anywhere(np.concatenate([-x, x]))
        return np.logaddexp(both[: x.size], both[x.size :])

    def _logpdf_at_end(self, upper: bool) -> float:
        end = self.support[upper]
        is_jump = end == 0 and 0 in self.source._corners and math.isfinite(self.source.logpdf(0))
        return float(self._logpdf(np.array([1e-300 if is_jump else end]))[0])

    def _tails(self, x: Array) -> Tails:
        lower, upper = (tail.reshape(2, -1) for tail in self.source._tails_anywhere(np.concatenate([-x, x])))
        smaller = np.logaddexp(lower[0], upper[1])
        if (inner := smaller > -LOG_2).any():
            at_a, at_b = (Tails(lower[i, inner], upper[i, inner]) for i in (0, 1))
            smaller[inner] = log_within(self.source, -x[inner], x[inner], at_a, at_b)
        return tails_from(smaller, ~inner)

    def _cdf_shares(self, x: float) -> list[Share]:
        size = max(x, 0.0)
        return cdf_shares(self.source, size) + cdf_shares(self.source, -size, Fraction(-1))

    def _outlying(self, log_size: Array, sign: int) -> Outlying:
        if log_size[0] < 0:
            return super()._outlying(log_size, sign)
        left, right = at_log_size(self.source, log_size, -1), at_log_size(self.source, log_size, 1)
        outer = np.logaddexp(left.tails.lower, right.tails.upper)
        return Outlying(Tails(log1mexp(outer), outer), np.logaddexp(left.log_density, right.log_density))

    def _tail_power(self, upper: bool) -> float:
        return min(tail_power(self.source, False), tail_power(self.source, True))

    def _tail_rate(self, upper: bool) -> float:
        return min(tail_rate(self.source, False), tail_rate(self.source, True))

    @cached_property
    def _negative_share(self) -> float:
        return float(self.source.cdf(0))

    def _guess(self, p: Array, upper: Mask) -> Array:
        """The quantile of the likelier side of zero, as if the other were its mirror image. Near zero, a step."""
        is_positive = self._negative_share <= 0.5
        other = min(self._negative_share, 1 - self._negative_share)
        beyond = np.where(upper, p, 1 - p) * (1 - other)
        short = other + np.where(upper, 1 - p, p) * (1 - other)
        x = np.abs(rough_quantile(self.source, np.minimum(beyond, short), (beyond < short) == is_positive))
        if (close := ~upper & (p < 1e-4 * other)).any():
            step = p * math.exp(-min(700, max(-700, self._logpdf_at_end(False))))
            x = np.where(close, self.support[0] + step, x)
        return x

    def _sample(self, rng: np.random.Generator, size: int) -> Array:
        return np.asarray(np.abs(self.source._sample(rng, size)))
