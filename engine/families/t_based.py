"""Student's t and its noncentral forms: (Z + delta) / sqrt(G / a), where a = df / 2 is the shape of the gamma G.

T squared is an F variable. That gives the part of the distribution which is *even* in t; a second mixture, with its
weights at j + 1/2, gives the *odd* part (Walck 33.4). On delta's side of zero the two are added. On the other side
they are subtracted, and where that cancels an integral takes over.
"""

import math
from abc import abstractmethod
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from engine import moments
from engine.continuous import Continuous
from engine.families.gamma_variable import GammaVariable
from engine.moments import Big, Context, HeavyTail
from engine.numerics.arrays import Array, Mask, Rows, elementwise
from engine.numerics.beta_mixture import BetaMixture
from engine.numerics.logspace import (
    LOG_2,
    LOG_CLEARLY_LARGER,
    Tails,
    log_difference,
    log_ratio,
    smaller_first,
    tails_from,
)
from engine.numerics.mixture import Mixture, Weights
from engine.numerics.opposite_t import log_opposite
from engine.numerics.quantiles import Coordinate, solve_continuous
from engine.numerics.t_hazard import log_far_t_hazard
from engine.numerics.t_series import TSeries
from engine.numerics.unit import UnitPoint

NEAR_ZERO = 1e-60
"""Density and tails at a smaller |t| equal those here to rounding error, and the formulas divide by |t|."""

LEAST_LEFT = 1e-3
LOG_CANCELLATION = math.log(LEAST_LEFT)
"""The odd part may be subtracted from the even part while this share of it is left, or more where the
logarithms are large and carry more rounding error."""

ALWAYS_CANCELS = 3.5
"""Past this |delta| less than that share is left everywhere, so the series is not tried."""

SLIGHT = 0.05
"""Below this |delta|, mode and median are so near zero that heights and tails would not give them relative accuracy."""

MODE_TERMS = 12
"""Of a series in which each is about SLIGHT times the last."""


class TBased(Continuous):
    @abstractmethod
    def _describe(self) -> tuple[float, GammaVariable]:
        """delta, and the gamma variable in the denominator."""

    @cached_property
    def _form(self) -> tuple[float, GammaVariable]:
        return self._describe()

    @cached_property
    def _parts(self) -> tuple[BetaMixture, BetaMixture]:
        delta, gamma = self._form
        mean = delta * delta / 2
        even, odd = Mixture(0.5, Weights(mean)), Mixture(1, Weights(mean, odd=True))
        return BetaMixture(even, gamma.mixture), BetaMixture(odd, gamma.mixture)

    @cached_property
    def _series(self) -> TSeries | None:
        delta, gamma = self._form
        return TSeries(2 * gamma.shape, delta) if not gamma.mixing and TSeries.suits(2 * gamma.shape, delta) else None

    def _series_reaching(self, size: Array) -> TSeries | None:
        series = self._series
        return series if series and size.max(initial=0) < series.farthest else None

    @property
    def _log_odd_share(self) -> float:
        """The odd part's total mass, P(|Z| < |delta|)."""
        mean = self._parts[1].first.weights.mean
        return math.log(math.erf(math.sqrt(mean))) if mean else -math.inf

    def _point(self, size: Array) -> UnitPoint:
        df = 2 * self._form[1].shape
        return UnitPoint.from_odds(size * size / df, 2 * log_ratio(size, math.sqrt(df)))

    def _combined(self, t: Array, part: str) -> Array:
        """Twice P(T beyond t, away from zero), twice P(T between 0 and t), or the density of log |t|."""
        delta = self._form[0]
        size = np.maximum(np.abs(t), NEAR_ZERO)

        def series(mixture: BetaMixture, at: UnitPoint) -> Array:
            return mixture.log_density(at) if part == "density" else mixture.log_tail(at, part == "beyond")

        if self._log_odd_share == -math.inf:
            return series(self._parts[0], self._point(size))
        opposite = (t < 0) ^ (delta < 0)
        tried = ~opposite if abs(delta) > ALWAYS_CANCELS else np.ones(t.size, bool)
        result, cancelled = np.empty(t.size), ~tried
        if tried.any():
            at = self._point(size[tried])
            even, odd = series(self._parts[0], at), series(self._parts[1], at) + self._log_odd_share
            result[tried] = total = np.where(opposite[tried], log_difference(even, odd), np.logaddexp(even, odd))
            cancelled[tried] = opposite[tried] & (total < even + LOG_CANCELLATION + np.log1p(np.abs(even) / 20))
        if cancelled.any():
            exact = self._integral(size[cancelled], part == "density")
            result[cancelled] = exact if part == "density" else exact + LOG_2
        return result

    def _integral(self, size: Array, density: bool) -> Array:
        """On the side of zero away from delta: the outer tail, or the density of log |t|."""
        delta, gamma = self._form
        log_tau = log_ratio(size, math.sqrt(2 * gamma.shape))
        return log_opposite(2 * gamma.shape, abs(delta), gamma.mixing, log_tau, density)

    def _from_series(self, series: TSeries, size: Array, opposite: Mask, density: bool) -> Array:
        result, left = (series.log_density if density else series.log_beyond)(size, opposite)
        cancelled = opposite & ~(left >= LEAST_LEFT * (1 + np.abs(result) / 20))
        if np.count_nonzero(cancelled):
            result[cancelled] = self._integral(size[cancelled], density)
        return result

    def _logpdf(self, x: Array) -> Array:
        size = np.maximum(np.abs(x), NEAR_ZERO)
        if series := self._series_reaching(size):
            return self._from_series(series, size, (x < 0) ^ (self._form[0] < 0), True) - np.log(size)
        return self._combined(x, "density") - np.log(size)

    def _tails(self, x: Array) -> Tails:
        size, is_left = np.maximum(np.abs(x), NEAR_ZERO), x < 0
        if not (series := self._series_reaching(size)):
            return self._mixed_tails(x)
        smaller = self._from_series(series, size, is_left ^ (self._form[0] < 0), False)
        inner = smaller > LOG_CLEARLY_LARGER
        if np.count_nonzero(inner):
            smaller[inner] = series.log_within(size[inner])
        return tails_from(smaller, is_left == inner)

    def _mixed_tails(self, x: Array) -> Tails:
        delta, gamma = self._form
        t = -x if delta < 0 else x

        def log_tail(rows: Rows, inner: bool) -> Array:
            if inner:
                return np.asarray(
                    np.logaddexp(special.log_ndtr(-abs(delta)), self._combined(x[rows], "between") - LOG_2)
                )
            return self._combined(x[rows], "beyond") - LOG_2

        # The inner tail of a point holds zero. It can be the smaller only between zero and the bulk.
        inner = (t > 0) & (t < abs(delta) * math.sqrt(gamma.shape / gamma.mean))
        outer, inward = smaller_first(log_tail, inner)
        return Tails(np.where(x < 0, outer, inward), np.where(x < 0, inward, outer))

    def _log_far_hazard(self, x: Array) -> Array:
        delta, gamma = self._form
        return log_far_t_hazard(2 * gamma.shape, delta, gamma.mixing, x)

    def _abs_tails(self, size: Array) -> Tails:
        series = self._series_reaching(size) if size.min(initial=1) > NEAR_ZERO else None
        return series.abs_tails(size) if series else self._parts[0].tails(self._point(size))

    def _absolute(self, x: ArrayLike, upper: bool, log: bool) -> Any:
        def kernel(points: Array) -> Array:
            inside = (points > 0) & (points < np.inf)
            result = np.where(np.isnan(points), np.nan, np.where((points > 0) ^ upper, 0, -np.inf))
            result[inside] = self._abs_tails(points[inside])[upper]
            return result if log else np.exp(result)

        return elementwise(kernel, x)

    def abs_cdf(self, x: ArrayLike) -> Any:
        """P(|T| <= x), with relative accuracy."""
        return self._absolute(x, upper=False, log=False)

    def abs_sf(self, x: ArrayLike) -> Any:
        """P(|T| > x), with relative accuracy."""
        return self._absolute(x, upper=True, log=False)

    def abs_logcdf(self, x: ArrayLike) -> Any:
        """log P(|T| <= x)."""
        return self._absolute(x, upper=False, log=True)

    def abs_logsf(self, x: ArrayLike) -> Any:
        """log P(|T| > x)."""
        return self._absolute(x, upper=True, log=True)

    def _abs_log_tails(self, x: float) -> tuple[float, float]:
        """abs_logcdf(x) and abs_logsf(x), for the cost of one."""
        if not 0 < x < math.inf:
            return self.abs_logcdf(x), self.abs_logsf(x)
        with np.errstate(all="ignore"):
            lower, upper = self._abs_tails(np.array([x], float))
        return lower.item(), upper.item()

    def _guess(self, p: Array, upper: Mask) -> Array:
        """The numerator's and the denominator's departures from the median, added in quadrature."""
        delta, gamma = self._form
        central = special.stdtrit(2 * gamma.matching_shape, p) * math.sqrt(gamma.shape / gamma.mean)
        centre, from_denominator = 0.0, np.zeros(1)
        if delta:
            levels, sides = np.append(p, 0.5), np.append(upper ^ (delta > 0), False)
            ratios = delta * np.sqrt(gamma.shape / gamma.rough_quantile(levels, sides))
            centre, from_denominator = ratios[-1], ratios[:-1] - ratios[-1]
        return np.asarray(centre + np.where(upper, 1, -1) * np.hypot(central, from_denominator))

    def _exact_median(self) -> float | None:
        """Between zero and the median lies half of P(|Z| < |delta|)."""
        delta = self._form[0]
        if not 0 < abs(delta) < SLIGHT:
            return None if delta else 0.0
        sign, share = math.copysign(1, delta), math.erf(abs(delta) / math.sqrt(2))
        linear = share / (2 * float(self.pdf(0)))
        if linear < NEAR_ZERO:
            return sign * linear

        def between(size: Array) -> Tails:
            return Tails(self._combined(sign * size, "between"), size * np.nan)

        def log_density(size: Array) -> Array:
            return self._logpdf(sign * size) + LOG_2

        start = (np.log([share]), np.zeros(1, bool), np.array([linear]))
        return sign * float(solve_continuous(between, log_density, Coordinate(0, math.inf), *start)[0])

    def _mode(self) -> float:
        delta = self._form[0]
        if abs(delta) < SLIGHT:
            return self._mode_near_zero() if delta else 0.0
        return math.copysign(self._series.mode(), delta) if self._series else super()._mode()

    def _mode_near_zero(self) -> float:
        """With T = (Z + delta) / S, the slope of the density is the sum of He(n + 1; delta) E[S^(n + 2)] t^n / n!.

        He is Hermite's polynomial. The first two terms, delta E[S^2] - t E[S^3], all but cancel at the mode.
        """
        delta, gamma = self._form
        mp = moments.context()
        powers = gamma.power_moments(mp, mp.mpf(0.5), MODE_TERMS + 1)[1:]
        unit, n = powers[0] / powers[1], np.arange(MODE_TERMS)
        relative = np.array([float(moment / powers[0] * unit**k) for k, moment in enumerate(powers)])
        series = special.eval_hermitenorm(n + 1, delta) * relative / special.factorial(n)
        root = 0.0
        for _ in range(MODE_TERMS):
            root += series @ root**n
        return float(root * unit * mp.sqrt(gamma.shape))

    def _mode_hints(self) -> list[float]:
        delta, gamma = self._form
        return [delta * math.sqrt(gamma.shape / (gamma.mean + 1)) * 2.0**power for power in range(-8, 9)]

    @cached_property
    def _heavy_tail(self) -> HeavyTail:
        return HeavyTail(2 * self._form[1].shape, "ν > {k}", two_sided=True)

    def _raw_moments(self, mp: Context, order: int) -> list[Big]:
        delta, gamma = self._form
        mean = mp.mpf(delta)
        normal = [mp.one, mean]
        for k in range(1, order):
            normal.append(mean * normal[k] + k * normal[k - 1])
        below = _inverse_moments(gamma, order, mp, mp.prec)
        return [normal[k] * moment for k, moment in enumerate(below, 1)]

    def _sample(self, rng: np.random.Generator, size: int) -> Array:
        delta, gamma = self._form
        return rng.normal(delta, 1, size) * np.exp((math.log(gamma.shape) - gamma.log_sample(rng, size)) / 2)


@lru_cache(maxsize=64)
def _inverse_moments(gamma: GammaVariable, order: int, mp: Context, bits: int) -> list[Big]:
    """E[(G / a)^(-k/2)] for k = 1 to `order`, which do not depend on delta. `bits` is the context's precision."""
    root = mp.sqrt(gamma.shape)
    units = moments.running_products(lambda _: root, order)
    return [moment * unit for moment, unit in zip(gamma.power_moments(mp, mp.mpf(-0.5), order), units, strict=False)]
