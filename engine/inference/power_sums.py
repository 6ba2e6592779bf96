"""Critical values and tails of many test statistics at once, for a power curve.

A `Mixture` takes one shape and one mean, and many points. A curve has another shape or mean at every point, so the sums
here run over rows instead. Their ladders, lengths and nodes are the mixture's. Tails keep their relative accuracy down
to 1e-12.
"""

from typing import NamedTuple, cast

import numpy as np
from scipy import special

from engine.numerics.arrays import Array, Mask
from engine.numerics.ladders import BetaLadder, GammaLadder, Ladder
from engine.numerics.logspace import TINY
from engine.numerics.mixture import ROOT_NODES, reach
from engine.numerics.terms import log_poisson_term
from engine.numerics.unit import UnitPoint

MOST_SUMMED = 100.0
"""Past this Poisson mean the trapezoid rule is as exact as the sum, and faster."""

FAR_TAIL_RUNGS = 16
"""In a tail as small as 1e-12 the terms peak beyond the Poisson mean, so the sum runs this much further."""


class Statistics(NamedTuple):
    """Gamma variables of the shapes `a`, each divided by one of shape `b` if there is a `b`: χ² and F, rescaled."""

    a: Array
    b: Array | None

    def ladder(self, x: Array) -> Ladder:
        if self.b is None:
            return GammaLadder(x, np.log(x))
        # Its steps and tails broadcast over b as they do over the other shape.
        return BetaLadder(cast(float, self.b), UnitPoint.from_odds(x, np.log(x)))

    def log_tail(self, x: Array, upper: bool) -> Array:
        a, b, x = np.broadcast_arrays(self.a, 0 if self.b is None else self.b, x)
        return Statistics(a, None if self.b is None else b).ladder(x).log_tail(a, upper)

    def critical(self, tail: float, upper: bool) -> Array:
        """SciPy's inverse, and a step of Newton's method for the digits that it lacks at large shapes."""
        if self.b is None:
            x = (special.gammainccinv if upper else special.gammaincinv)(self.a, tail)
        else:
            first, second = (self.b, self.a) if upper else (self.a, self.b)
            x = (special.betaincinv(first, second, tail) / special.betainccinv(second, first, tail)) ** (1 - 2 * upper)
        x = np.maximum(x, TINY)
        log_tail = self.log_tail(x, upper)
        step = (np.log(tail) - log_tail) * np.exp(log_tail - self.ladder(x).log_step(self.a)) / self.a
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
    """Every rung from the lowest: each upper tail is the one before plus a step."""
    counts = first + np.arange(reach(mean.max()) + FAR_TAIL_RUNGS)
    ladder, a = central.ladder(x), central.a + counts
    log_ratios = np.log(ladder.ratio(a[:, :-2])) + ladder.log_x
    log_steps = np.hstack([ladder.log_step(a[:, :1]), log_ratios]).cumsum(axis=1)
    tails = np.exp(np.hstack([ladder.log_tail(a[:, :1], True), log_steps])).cumsum(axis=1)
    weights = np.exp(counts * np.log(np.maximum(mean, TINY)) - mean - special.gammaln(counts + 1))
    return np.asarray((weights * tails).sum(axis=1))


def _integrated(central: Statistics, x: Array, mean: Array) -> Array:
    """For a large mean the terms are so smooth that the trapezoid rule in the count's root gives their sum."""
    root = np.sqrt(mean) + ROOT_NODES
    weights = root * np.exp(log_poisson_term(root**2, mean, np.log(mean)))
    tails = np.exp(central._replace(a=central.a + root**2).log_tail(x, True))
    return np.asarray((weights * tails).sum(axis=1) / weights.sum(axis=1))
