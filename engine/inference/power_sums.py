"""Critical values and tails of many test statistics at once, for a power curve.

A family takes one set of parameters and many points. A curve has other parameters at every point, and building a
family for each costs a hundred times the arithmetic. Tails here keep their relative accuracy down to 1e-12.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from engine.numerics.arrays import Array, Mask
from engine.numerics.beta import log_beta_lower
from engine.numerics.gamma import log_gamma_lower, log_gamma_upper
from engine.numerics.logspace import TINY
from engine.numerics.terms import log_beta_term, log_poisson_term
from engine.numerics.unit import UnitPoint

MOST_SUMMED = 150.0
"""Past this Poisson mean the terms are so smooth that their sum equals their integral."""

NODES = np.linspace(-10, 12, 45)
"""For that integral, in standard deviations. At this spacing the trapezoid rule is exact to rounding error."""


class Statistics(NamedTuple):
    """Gamma variables of the shapes `a`, each divided by one of shape `b` if there is a `b`: χ² and F, rescaled."""

    a: Array
    b: Array | None

    def log_tail(self, x: Array, upper: bool) -> Array:
        a, b, x = np.broadcast_arrays(self.a, 0 if self.b is None else self.b, x)
        if self.b is None:
            return (log_gamma_upper if upper else log_gamma_lower)(a, x, np.log(x))
        at = UnitPoint.from_odds(x, np.log(x))
        return log_beta_lower(b, a, at.mirrored()) if upper else log_beta_lower(a, b, at)

    def log_step(self, x: Array) -> Array:
        """What the upper tail gains when `a` grows by 1. Times `a`, it is the density of log x."""
        if self.b is None:
            return log_poisson_term(self.a, x, np.log(x))
        return np.asarray(log_beta_term(self.a, self.b, UnitPoint.from_odds(x, np.log(x))) - np.log(self.a))

    def critical(self, tail: float, upper: bool) -> Array:
        """SciPy's inverse, and a step of Newton's method for the digits that it lacks at large shapes."""
        if self.b is None:
            x = (special.gammainccinv if upper else special.gammaincinv)(self.a, tail)
        else:
            first, second = (self.b, self.a) if upper else (self.a, self.b)
            x = (special.betaincinv(first, second, tail) / special.betainccinv(second, first, tail)) ** (1 - 2 * upper)
        x = np.maximum(x, TINY)
        log_tail = self.log_tail(x, upper)
        step = (np.log(tail) - log_tail) * np.exp(log_tail - self.log_step(x)) / self.a
        return np.asarray(x * np.exp(-step if upper else step))

    def noncentral_tail(self, x: Array, mean: Array, odd: bool = False) -> Array:
        """The upper tail when `a` gains a Poisson count with this mean.

        With `odd` the counts are 1/2, 3/2 and so on, which gives the odd part of the noncentral t (Walck 33.4).
        """
        a, b, x, mean = np.broadcast_arrays(self.a, 0 if self.b is None else self.b, x, mean)

        def rows(chosen: Mask) -> tuple[Statistics, Array, Array]:
            return (
                Statistics(a[chosen, None], None if self.b is None else b[chosen, None]),
                x[chosen, None],
                mean[chosen, None],
            )

        result, few = np.empty(mean.shape), mean <= MOST_SUMMED
        if few.any():
            result[few] = _summed(*rows(few), odd / 2)
        if not few.all():
            result[~few] = _integrated(*rows(~few))
        return result


def _summed(central: Statistics, x: Array, mean: Array, first: float) -> Array:
    counts = first + np.arange(mean.max() + 11 * np.sqrt(mean.max()) + 25)
    a = central.a + counts
    lowest = central._replace(a=a[:, :1])
    # Each step is a simple multiple of the one before.
    ratios = x / (a + 1) if central.b is None else (a + central.b) / (a + 1) * (x / (1 + x))
    steps = np.hstack([lowest.log_step(x), np.log(ratios[:, :-2])]).cumsum(axis=1)
    tails = np.exp(np.hstack([lowest.log_tail(x, True), steps])).cumsum(axis=1)
    weights = np.exp(counts * np.log(np.maximum(mean, TINY)) - mean - special.gammaln(counts + 1))
    return np.asarray((weights * tails).sum(axis=1))


def _integrated(central: Statistics, x: Array, mean: Array) -> Array:
    counts = mean + np.sqrt(mean) * NODES
    weights = np.exp(log_poisson_term(counts, mean, np.log(mean)))
    tails = np.exp(central._replace(a=central.a + counts).log_tail(x, True))
    return np.asarray((weights * tails).sum(axis=1) / weights.sum(axis=1))
