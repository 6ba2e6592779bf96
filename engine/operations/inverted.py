"""1/X, or another negative odd power, of a continuous distribution that has values on both sides of zero."""

import math
from functools import cached_property

import numpy as np

from engine.continuous import Continuous
from engine.numerics.arrays import Array, Mask
from engine.numerics.logspace import LOG_2, Tails, tails_from
from engine.operations.base import Integrated
from engine.operations.decay import rounded, tail_power
from engine.operations.maps import Power
from engine.operations.marks import corners, landmarks
from engine.operations.points import end_power
from engine.operations.truncation import restricted
from engine.operations.within import log_within
from engine.operations.wording import Worded, Wording

LOG_FLAT = math.log(1e-8)
"""A tail that is this small a share of the part's at zero comes from so near zero that the density is constant."""


class Inverted(Worded, Integrated):
    """The tail beyond y is the probability that X lies between 0 and the inverse of y."""

    source: Continuous
    change: Power

    def __init__(self, source: Continuous, exponent: float, wording: Wording) -> None:
        super().__init__(wording, source=source, change=Power(exponent))

    @cached_property
    def _at_zero(self) -> tuple[Tails, float]:
        """The part's tails and log-density."""
        with np.errstate(all="ignore"):
            return self.source._tails(np.zeros(1)), float(self.source._logpdf(np.zeros(1))[0])

    @property
    def _is_smooth_at_zero(self) -> bool:
        return math.isfinite(self._at_zero[1]) and 0 not in self.source._corners

    def _side(self, upper: bool) -> Continuous:
        low, high = (0.0, math.inf) if upper else (-math.inf, 0.0)
        side = restricted(self.source, low, high, self.wording)
        assert isinstance(side, Continuous)
        return side

    @cached_property
    def support(self) -> tuple[float, float]:
        if self._is_smooth_at_zero:
            return -math.inf, math.inf
        low, high = self._mapped(-abs(self._side(False).support[1]), abs(self._side(True).support[0]))
        return low, high

    def _mapped(self, *points: float) -> list[float]:
        with np.errstate(all="ignore"):
            images: list[float] = self.change.forward(np.array(points)).tolist()
        return images

    @cached_property
    def _corners(self) -> tuple[float, ...]:
        low, high = self.support
        return tuple({y + 0.0 for y in self._mapped(*self.source.support, *corners(self.source)) if low < y < high})

    @cached_property
    def _landmarks(self) -> tuple[float, ...]:
        """Either side of zero has a peak of its own."""
        left, right = self.source._quantile(np.array([0.02, 0.02]), np.array([False, True]))
        return tuple(self._mapped(*landmarks(self.source), left, right, -left, -right))

    def _logpdf(self, y: Array) -> Array:
        log_density = self.source._logpdf_anywhere(self.change.inverse(y))
        result = log_density + self.change.log_slope(y)
        if (central := np.abs(y) < 1e-300).any():
            # Next to zero it is a power law, whose exponent follows from the part's tails.
            power = min(tail_power(self.source, False), tail_power(self.source, True)) / -self.change.exponent
            edge = self._logpdf(np.array([-1e-300, 1e-300])).max()
            rise = (power - 1) * (np.log(np.abs(y[central])) - math.log(1e-300)) if power != 1 else 0
            result[central] = edge + rise if power < math.inf else -math.inf
        return result

    def _tails(self, y: Array) -> Tails:
        x, positive = self.change.inverse(y), ~np.signbit(y)
        at, zero = self.source._tails_anywhere(x), self._at_zero[0]
        rest = np.logaddexp(np.where(positive, zero.lower, at.lower), np.where(positive, at.upper, zero.upper))
        at_a = Tails(np.where(positive, zero.lower, at.lower), np.where(positive, zero.upper, at.upper))
        at_b = Tails(np.where(positive, at.lower, zero.lower), np.where(positive, at.upper, zero.upper))
        beyond = log_within(self.source, np.minimum(x, 0), np.maximum(x, 0), at_a, at_b)
        is_outer = rest > -LOG_2
        return tails_from(np.where(is_outer, beyond, rest), is_outer == positive)

    def _tail_power(self, upper: bool) -> float:
        at_zero = 1 if self._is_smooth_at_zero else end_power(self._side(upper), not upper)
        return rounded(at_zero / -self.change.exponent)

    def _guess(self, p: Array, upper: Mask) -> Array:
        """From zero, p is counted outwards, and what is left of it comes in again from the part's other end."""
        zero, log_density = self._at_zero
        own, other = np.exp(np.where(upper, zero.upper, zero.lower)), np.exp(np.where(upper, zero.lower, zero.upper))
        wraps = p > own
        level, is_upper = np.abs(own - p), upper ^ wraps
        flipped = ~wraps & (other + p < level)
        x = self.source._quantile(np.clip(np.where(flipped, other + p, level), 1e-300, 0.5), is_upper ^ flipped)
        step = np.where(upper, p, -p) * math.exp(-min(700, max(-700, log_density)))
        return self.change.forward(np.where(np.log(p / np.minimum(own, other)) < LOG_FLAT, step, x))

    def _sample(self, rng: np.random.Generator, size: int) -> Array:
        return self.change.forward(self.source._sample(rng, size))
