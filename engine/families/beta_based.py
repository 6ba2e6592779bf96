"""The beta and F families, central or not: two ways to look at the ratio of two independent gamma variables."""

import math
from abc import abstractmethod
from functools import cached_property

import numpy as np
from scipy import special

from engine import entropy, moments
from engine.continuous import Continuous, logpdf_at_power_law
from engine.families.gamma_variable import GammaVariable
from engine.moments import Big, Context, HeavyTail, context
from engine.numerics.arrays import Array, Mask
from engine.numerics.beta_mixture import BetaMixture
from engine.numerics.logspace import Tails, log_ratio
from engine.numerics.peak import NEAR_START, peak_near_zero
from engine.numerics.surprise import Chart
from engine.numerics.unit import UnitPoint

INVERTIBLE_SHAPES = (0.02, 1e4)
INVERTIBLE_TAIL = 1e-30
"""Within these, betaincinv is quick and sure. It gives only the starting value of a search."""

SERIES_UP_TO = 2000
"""Up to this Poisson mean, the noncentral beta's moments come from their hypergeometric series."""


def rough_log_ratio(first: GammaVariable, second: GammaVariable, p: Array, upper: Mask) -> Array:
    """A starting value for the quantile of log(G1 / G2)."""
    a, b = first.matching_shape, second.matching_shape
    shift = math.log(first.mean / a) - math.log(second.mean / b)
    sign, level = np.where(upper, -1, 1), np.maximum(p, INVERTIBLE_TAIL)
    if INVERTIBLE_SHAPES[0] <= min(a, b) and max(a, b) <= INVERTIBLE_SHAPES[1]:
        near_end = special.betaincinv(np.where(upper, b, a), np.where(upper, a, b), level)
        return np.asarray(shift + sign * special.logit(near_end))
    # One of the two varies far more than the other, or both are nearly normal.
    ups = (np.log(first.rough_quantile(p, upper) / first.mean), np.log(second.rough_quantile(p, ~upper) / second.mean))
    spread = np.hypot(*ups) if min(a, b) > 1 else -sign * (ups[0] if a < b else -ups[1])
    return np.asarray(math.log(first.mean / second.mean) - sign * spread)


class GammaRatio(Continuous):
    @abstractmethod
    def _gammas(self) -> tuple[GammaVariable, GammaVariable]: ...

    @abstractmethod
    def _point(self, x: Array) -> UnitPoint:
        """G1 / (G1 + G2) at this value of the variable."""

    @abstractmethod
    def _from_log_ratio(self, log_ratio: Array) -> Array: ...

    @cached_property
    def _mixture(self) -> BetaMixture:
        first, second = self._gammas()
        return BetaMixture(first.mixture, second.mixture)

    def _tails(self, x: Array) -> Tails:
        return self._mixture.tails(self._point(x))

    def _exact_median(self) -> float | None:
        first, second = self._gammas()
        return float(self._from_log_ratio(np.zeros(1))[0]) if first == second else None

    def _noncentral_mode(self, power_of_y: int) -> float:
        """The density is that of the log odds times y^power_of_y / x, apart from a constant."""
        first, second = self._gammas()

        def slope(odds: Array) -> Array:
            at = UnitPoint.from_odds(odds, np.log(odds))
            rise = first.shape - 1 + self._mixture.mean_count(at)
            fall = second.shape + power_of_y + self._mixture.mirrored().mean_count(at.mirrored())
            return rise / odds - fall

        odds = peak_near_zero(slope, NEAR_START / (second.mean + 1)) if 0 <= first.shape - 1 < NEAR_START else None
        return super()._mode() if odds is None else float(self._from_log_ratio(np.log([odds]))[0])

    def _guess(self, p: Array, upper: Mask) -> Array:
        return self._from_log_ratio(rough_log_ratio(*self._gammas(), p, upper))

    def _sample(self, rng: np.random.Generator, size: int) -> Array:
        first, second = self._gammas()
        return self._from_log_ratio(first.log_sample(rng, size) - second.log_sample(rng, size))


class BetaBased(GammaRatio):
    """X = G1 / (G1 + G2), with a central G2."""

    @property
    def support(self) -> tuple[float, float]:
        return 0.0, 1.0

    def _point(self, x: Array) -> UnitPoint:
        return UnitPoint.of(x)

    def _from_log_ratio(self, log_ratio: Array) -> Array:
        return np.asarray(np.exp(special.log_expit(log_ratio)))

    def _logpdf(self, x: Array) -> Array:
        at = self._point(x)
        return self._mixture.log_density(at) - at.log_x - at.log_y

    def _log_far_hazard(self, x: Array) -> Array:
        at = self._point(x)
        return self._mixture.log_far_hazard(at) - at.log_x - at.log_y

    def _logpdf_at_end(self, upper: bool) -> float:
        first, second = self._gammas()
        if upper:
            return logpdf_at_power_law(second.shape, math.log(first.mean))
        return logpdf_at_power_law(first.shape, math.log(second.mean) - first.mixing)

    def _mode(self) -> float:
        first, second = self._gammas()
        a, b = first.shape, second.shape
        if min(a, b) < 1:
            return float(b < a)
        if first.mixing:
            return 1.0 if b == 1 else self._noncentral_mode(-1)
        return 0.5 if a == b else (a - 1) / ((a - 1) + (b - 1))

    def _entropy(self) -> float:
        """The noncentral one is integrated along the log odds, which reach where x has rounded to 0 or 1."""
        (first, second), mp = self._gammas(), context()
        if not first.mixing:
            a, b = mp.mpf(first.shape), mp.mpf(second.shape)
            terms = [mp.loggamma(each) - (each - 1) * mp.digamma(each) for each in (a, b)]
            return float(sum(terms) - mp.loggamma(a + b) + (a + b - 2) * mp.digamma(a + b))

        def at(u: Array) -> UnitPoint:
            return UnitPoint.from_odds(np.exp(u), u)

        chart = Chart(
            lambda u: self._mixture.log_density(at(u)),
            lambda u: self._mixture.tails(at(u)),
            np.zeros(1),
            lambda u: special.log_expit(u) + special.log_expit(-u),
        )
        rough = rough_log_ratio(first, second, np.full(2, 1e-9), np.array([False, True]))
        reach = (-1000 / min(first.shape, 1), 1000 / min(second.shape, 1))
        edges = np.unique([*reach, -1, 0, 1, *np.clip(rough[np.isfinite(rough)], *reach)])
        return entropy.trusted(self, [chart.surprise(edges[:-1], edges[1:])])

    def _raw_moments(self, mp: Context, order: int) -> list[Big]:
        first, second = self._gammas()
        a, b, mixing = mp.mpf(first.shape), second.shape, mp.mpf(first.mixing)

        def central(shape: Big) -> list[Big]:
            return moments.running_products(lambda i: (shape + i) / (shape + b + i), order)

        if not mixing:
            return central(a)
        if mixing <= max(SERIES_UP_TO, 2 * mp.prec):
            series = (mp.hyp2f2(a + k, a + b, a, a + b + k, mixing, maxterms=10**6) for k in range(1, order + 1))
            return [moment * total * mp.exp(-mixing) for moment, total in zip(central(a), series, strict=True)]
        # The trapezoid rule in sqrt(j), with a step and a reach that both leave an error below the working precision.
        depth = math.sqrt(mp.prec * math.log(2))
        step = mp.mpf(1.5 / depth)
        roots = [mp.sqrt(mixing) + step * i for i in range(-int(depth / step), int(depth / step) + 1)]
        weights = [root * mp.exp(root**2 * mp.log(mixing) - mixing - mp.loggamma(root**2 + 1)) for root in roots]
        columns = zip(*(central(a + root**2) for root in roots), strict=True)
        return [mp.fdot(weights, column) / mp.fsum(weights) for column in columns]


class FBased(GammaRatio):
    """X = (G1 / a) / (G2 / b), where a and b are the shapes: half the degrees of freedom."""

    @property
    def support(self) -> tuple[float, float]:
        return 0.0, math.inf

    @property
    def _unit(self) -> float:
        """The value of X at which G1 = G2."""
        return self._mixture.second.a / self._mixture.first.a

    def _point(self, x: Array) -> UnitPoint:
        return UnitPoint.from_odds(x / self._unit, log_ratio(x, self._unit))

    def _from_log_ratio(self, log_ratio: Array) -> Array:
        return np.exp(log_ratio + math.log(self._unit))

    def _logpdf(self, x: Array) -> Array:
        return self._mixture.log_density(self._point(x)) - np.log(x)

    def _log_far_hazard(self, x: Array) -> Array:
        return self._mixture.log_far_hazard(self._point(x)) - np.log(x)

    def _logpdf_at_end(self, upper: bool) -> float:
        first, second = self._gammas()
        return logpdf_at_power_law(first.shape, math.log(second.mean / second.shape) - first.mixing)

    def _mode(self) -> float:
        first, second = self._gammas()
        if first.mixing or second.mixing:
            return self._noncentral_mode(1)
        return max(0, first.shape - 1) / (second.shape + 1) * self._unit

    def _mode_hints(self) -> list[float]:
        first, second = self._gammas()
        return [first.mean / (second.mean + 1) * self._unit * 2.0**power for power in range(-8, 9)]

    @property
    def _heavy_tail(self) -> HeavyTail:
        return HeavyTail(self._mixture.second.a, "ν₂ > {twice_k}")

    def _raw_moments(self, mp: Context, order: int) -> list[Big]:
        first, second = self._gammas()
        unit = mp.mpf(second.shape) / first.shape
        pairs = zip(first.raw_moments(mp, order), second.power_moments(mp, -1, order), strict=True)
        return [above * below * unit**k for k, (above, below) in enumerate(pairs, 1)]
