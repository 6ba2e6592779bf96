"""What every continuous result of a formula shares."""

import math
from functools import cached_property

import numpy as np

from engine.continuous import Continuous
from engine.numerics.arrays import Array, Mask, differences, distinct
from engine.numerics.intervals import LOG_CANCELLATION
from engine.numerics.logspace import Outlying
from engine.numerics.quantiles import Coordinate, solve_continuous
from engine.operations.formula import Formula, Weighed
from engine.operations.hazards import log_hazard_by_slope
from engine.operations.marks import highest_peak, landmarks
from engine.operations.points import power_law
from engine.operations.quadrature import integrated_moments
from engine.operations.valleys import FLAT, Share, cdf_shares, least_without_deficit, level_as_written
from engine.operations.weighed import Moments
from engine.operations.within import log_within

CLOSE_ENOUGH = 1e-11
"""A guess at a quantile stands if its log-tail is this near."""
SAME_LEVEL = 5e-10
"""The same for the point that is found in a valley."""


class ContinuousFormula(Formula, Continuous):
    """A subclass gives `support`, `_logpdf`, `_tails`, `_guess`, `_raw_moments` and `_sample`."""

    def _outlying(self, log_size: Array, sign: int) -> Outlying:
        return power_law(self, log_size, sign)

    def _log_far_hazard(self, x: Array) -> Array:
        return log_hazard_by_slope(self, x)

    def _mode(self) -> float:
        return highest_peak(self)

    def _quantile(self, p: Array, upper: Mask) -> Array:
        """A guess stands if it is right. Zero is tried too, since it is the median of a symmetric distribution."""
        log_p, x = np.log(p), np.array(self._guess(p, upper))
        lower_tails, upper_tails = self._tails_anywhere(np.append(x, 0))
        missed = ~(np.abs(np.where(upper, upper_tails[:-1], lower_tails[:-1]) - log_p) < CLOSE_ENOUGH)
        if missed.any():
            x[missed] = self._solved(log_p[missed], upper[missed], x[missed])
        if abs(lower_tails[-1] - upper_tails[-1]) < 2e-15:
            x[p == 0.5] = 0
        if self._may_have_gaps:
            x = self._before_gaps(x)
        return self._within_valleys(x, p, upper) if self._has_valleys else x

    @cached_property
    def _has_valleys(self) -> bool:
        """Whether a mixture lies within it."""
        return any(getattr(getattr(each, "member", each), "_has_valleys", False) for each in self._workers)

    @cached_property
    def _finest_width(self) -> float:
        gaps = differences(distinct(np.array(landmarks(self), float)))
        return float(gaps.min()) if gaps.size else 0.0

    def _is_flat(self, x: Array, p: Array) -> Mask:
        low, high = self.support
        reach = np.maximum(np.abs(x), self._finest_width / 1000)
        return np.asarray((np.exp(self._logpdf_anywhere(x)) * reach < FLAT * p) & (low < x) & (x < high))

    def _within_valleys(self, x: Array, p: Array, upper: Mask) -> Array:
        """Where the cdf is flat, the finer search picks among the points whose tail is p."""
        for row in np.flatnonzero(self._is_flat(x, p)):
            found = self._in_valley(float(p[row]), bool(upper[row]))
            if abs(self._tails_anywhere(np.array([found]))[int(upper[row])][0] - np.log(p[row])) < SAME_LEVEL:
                x[row] = found
        return x

    def _in_valley(self, p: float, upper: bool) -> float:
        level = Share(-level_as_written(p, upper))
        return least_without_deficit(lambda x: [*cdf_shares(self, x), level])

    def _cdf_shares(self, x: float) -> list[Share]:
        """As `cdf_shares`. Empty if the cdf is no sum of exact multiples of others."""
        return []

    @property
    def _may_have_gaps(self) -> bool:
        """Stretches without density lie between corners."""
        return bool(self._corners)

    def _before_gaps(self, x: Array) -> Array:
        """Where the cdf is flat, the quantile is the least x of the stretch."""
        corners = np.sort([self.support[0], *self._corners])
        in_gap = (x > corners[0]) & (x < self.support[1]) & (self._logpdf_anywhere(np.nextafter(x, -np.inf)) == -np.inf)
        start = corners[np.searchsorted(corners, x) - 1]
        if in_gap.any():
            in_gap &= self._tails_anywhere(start).lower == self._tails_anywhere(x).lower
        return np.where(in_gap, start, x)

    def _solved(self, log_p: Array, upper: Mask, guess: Array) -> Array:
        """With an end only above, the search runs on the mirror image, whose coordinate can close in on that end."""
        low, high = self.support
        if low > -math.inf or high == math.inf:
            return solve_continuous(self._tails, self._logpdf, Coordinate(low, high), log_p, upper, guess)
        mirror = Coordinate(-high, math.inf)
        return -solve_continuous(
            lambda x: self._tails(-x).swapped(), lambda x: self._logpdf(-x), mirror, log_p, ~upper, -guess
        )


class Integrated(Weighed, ContinuousFormula):
    """One whose moments are integrated."""

    @cached_property
    def _moments(self) -> Moments:
        with np.errstate(all="ignore"):
            return integrated_moments(self, self._highest_order)

    def log_between(self, a: float, b: float) -> float:
        """log P(a < X <= b), with relative accuracy also in a far tail and on a narrow interval."""
        result = super().log_between(a, b)
        low, high = self.support
        # Across the valleys and poles of a mixture, the integral has to adapt itself.
        is_small = result < LOG_CANCELLATION and max(low, -1e300) < a < b < min(high, 1e300)
        if not (is_small and (float(a), float(b)) == (a, b) and (self._corners or landmarks(self))):
            return result
        with np.errstate(all="ignore"):
            at_a, at_b = (self._tails(np.array([float(end)])) for end in (a, b))
            return float(log_within(self, float(a), float(b), at_a, at_b)[0])


class Reweighted(Integrated):
    """One whose density is its part's times a smooth weight, so that its peaks and gaps lie where the part has them."""

    source: Continuous

    @property
    def _may_have_gaps(self) -> bool:
        return self.source.id == "formula" and super()._may_have_gaps

    @property
    def _landmarks(self) -> tuple[float, ...]:
        return landmarks(self.source)
