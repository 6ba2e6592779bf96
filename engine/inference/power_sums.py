"""Critical values and tails of many test statistics at once, for a power curve."""

from typing import NamedTuple

import numpy as np
from scipy import special

from engine.numerics.arrays import Array
from engine.numerics.ladders import BetaLadder, GammaLadder, Ladder
from engine.numerics.logspace import TINY
from engine.numerics.mixture import log_upper_tails
from engine.numerics.unit import UnitPoint


class Statistics(NamedTuple):
    """Gamma variables of the shapes `a`, each divided by one of shape `b` if there is a `b`: χ² and F, rescaled."""

    a: Array
    b: Array | None

    def ladder(self, x: Array) -> Ladder:
        if self.b is None:
            return GammaLadder(x, np.log(x))
        return BetaLadder(self.b, UnitPoint.from_odds(x, np.log(x)))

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
        ladder = Statistics(a, None if self.b is None else b).ladder(x)
        return np.exp(log_upper_tails(ladder, a + odd / 2, mean, first=odd / 2))
