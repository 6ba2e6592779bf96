"""Families that count independent trials: successes in a fixed number, or the wait for a fixed number of successes."""

import math
from abc import abstractmethod
from functools import cached_property

import numpy as np
from scipy import special

from engine.discrete import Argument, Discrete, log_near_one
from engine.families import groups
from engine.moments import Big, Context, running_products
from engine.numerics.arrays import Array, Complex, Integers, Mask
from engine.numerics.beta import beta_tails
from engine.numerics.draws import poisson_draws
from engine.numerics.fractions import beta_fraction
from engine.numerics.logspace import Tails, log1mexp
from engine.numerics.terms import log_beta_term, log_binomial_term
from engine.numerics.unit import UnitPoint
from engine.parameters import Domain

# With a smaller chance, the wait for 2^26 successes would overflow a 64-bit integer.
SUCCESS = Domain(1e-10, 1)

ENDLESS = 1e100
"""After so many trials, a hazard has reached its limit."""


class BinomialBased(Discrete):
    group = groups.DISCRETE

    @abstractmethod
    def _trials(self) -> tuple[int, float]:
        """The number of trials, and the chance of success."""

    @property
    def support(self) -> tuple[float, float]:
        n, p = self._trials()
        return (n if p == 1 else 0), (0 if p == 0 else n)

    def _logpdf(self, x: Array) -> Array:
        n, p = self._trials()
        chance = UnitPoint.of(p)
        inside = log_binomial_term(x, n - x, chance)
        return np.where(x == 0, n * chance.log_y, np.where(x == n, n * chance.log_x, inside))

    def _tails(self, x: Array) -> Tails:
        n, p = self._trials()
        return beta_tails(x + 1, n - x, UnitPoint.of(p)).swapped()

    def _log_far_hazard(self, x: Array) -> Array:
        n, p = self._trials()
        chance = UnitPoint.of(p)
        return np.log(beta_fraction(x, n - x + 1, chance.x, chance.y) / (x * chance.y))

    def _mode(self) -> float:
        n, p = self._trials()
        return min(n, math.floor((n + 1) * p))

    def _factorial_moments(self, mp: Context, order: int) -> list[Big]:
        n, p = self._trials()
        return running_products(lambda i: (n - i) * mp.mpf(p), order)

    def _pgf(self, at: Argument) -> Complex:
        n, p = self._trials()
        base = 1 - p + p * at.z
        log_base = log_near_one(base, p * at.less_one)
        if p > 0.5:
            # Near the unit circle, counting the failures keeps the digits that the n-th power would otherwise lose.
            by_failures = at.log + log_near_one(base / at.z, (p - 1) * at.less_one / at.z)
            log_base = np.where(np.abs(at.log.real) < 1, by_failures, log_base)
        return np.where(base == 0, 0, np.exp(n * log_base))

    def _sample(self, rng: np.random.Generator, size: int) -> Integers:
        return rng.binomial(*self._trials(), size)


class WaitingTime(Discrete):
    """The number of failures before the k-th success, plus a start."""

    group = groups.DISCRETE

    @abstractmethod
    def _wait(self) -> tuple[float, float, int]:
        """k, the chance of success, and the start."""

    @cached_property
    def _chance(self) -> UnitPoint:
        """Of success, with that of failure as its complement."""
        with np.errstate(divide="ignore"):
            return UnitPoint.of(self._wait()[1])

    @cached_property
    def _failure(self) -> float:
        return float(self._chance.y)

    def _odds_of_failure(self, mp: Context) -> Big:
        p = self._wait()[1]
        return (1 - mp.mpf(p)) / p

    @property
    def support(self) -> tuple[float, float]:
        start = self._wait()[2]
        return start, (start if self._chance.log_y == -math.inf else math.inf)

    def _logpdf(self, x: Array) -> Array:
        k, _, start = self._wait()
        chance, failures = self._chance, x - start
        if k == 1:
            return chance.log_x + failures * chance.log_y
        return np.asarray(log_beta_term(k, failures + 1, chance) - np.log(k + failures) - chance.log_y)

    def _tails(self, x: Array) -> Tails:
        k, _, start = self._wait()
        if k == 1:
            upper = (x - start + 1) * self._chance.log_y
            return Tails(log1mexp(upper), upper)
        return beta_tails(k, x - start + 1, self._chance)

    def _log_far_hazard(self, x: Array) -> Array:
        k, _, start = self._wait()
        chance, failures = self._chance, np.minimum(x - start, ENDLESS)
        return np.log(beta_fraction(failures, np.array(k), chance.y, chance.x) / failures)

    def _guess(self, p: Array, upper: bool) -> Array:
        """The gamma distribution with the same three moments."""
        k, chance, start = self._wait()
        scale = (1 - chance / 2) / chance
        shape = k * self._failure / (1 - chance / 2) ** 2
        quantile = (special.gammainccinv if upper else special.gammaincinv)(shape, p)
        return np.asarray(start + k * self._failure / chance + scale * (quantile - shape))

    def _mode(self) -> float:
        k, p, start = self._wait()
        return start + max(0, math.floor((k - 1) * self._failure / p))

    def _factorial_moments(self, mp: Context, order: int) -> list[Big]:
        k, _, start = self._wait()
        odds = self._odds_of_failure(mp)
        failures = [mp.one, *running_products(lambda i: (mp.mpf(k) + i) * odds, order)]
        if not start:
            return failures[1:]
        # Vandermonde's identity adds the start.
        return [
            mp.fsum(math.comb(n, i) * math.perm(start, n - i) * failures[i] for i in range(n + 1))
            for n in range(1, order + 1)
        ]

    def _converges(self, z: Complex) -> Mask:
        p = self._wait()[1]
        return np.asarray(self._failure * (np.abs(z) - 1) < p)

    def _pgf(self, at: Argument) -> Complex:
        k, p, start = self._wait()
        growth = -at.less_one * self._failure / p
        return np.exp(start * at.log - k * log_near_one(1 + growth, growth))

    def _sample(self, rng: np.random.Generator, size: int) -> Integers:
        k, p, start = self._wait()
        return start + poisson_draws(rng, rng.standard_gamma(k, size) * (self._failure / p))
