"""Central distributions seen as ladders: one rung for each shape s, s + 1, ..., at a fixed set of points.

On both ladders the lower tail falls by a *step* from each rung to the next, s times the step is the density
(of log x for the gamma, of the log odds for the beta), and a step is x * ratio(s) times the one before
(Knüsel 6.4). A Poisson mixture needs to know nothing more.
"""

from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from engine.numerics.arrays import Array, Real, taken
from engine.numerics.beta import log_beta_lower
from engine.numerics.fractions import beta_fraction, upper_gamma_fraction
from engine.numerics.gamma import log_gamma_lower, log_gamma_upper
from engine.numerics.terms import log_beta_term, log_poisson_term
from engine.numerics.unit import UnitPoint


class Ladder(Protocol):
    @property
    def log_x(self) -> Array: ...

    def take(self, index: Any) -> "Ladder": ...

    def log_step(self, s: Real) -> Array: ...

    def ratio(self, s: Array) -> Array: ...

    def log_tail(self, s: Real, upper: bool) -> Array: ...

    def far_hazard(self, s: Array) -> Array:
        """The density over the upper tail, at points well above the rung's mean."""

    def peak(self, a: Real, mean: Real) -> Array:
        """The j at which Poisson(j; mean) times the density of shape a + j is largest."""


@dataclass(frozen=True)
class GammaLadder:
    x: Array
    log_x: Array

    def take(self, index: Any) -> "GammaLadder":
        return GammaLadder(self.x[index], self.log_x[index])

    def log_step(self, s: Real) -> Array:
        return log_poisson_term(s, self.x, self.log_x)

    def ratio(self, s: Array) -> Array:
        return 1 / (s + 1)

    def log_tail(self, s: Real, upper: bool) -> Array:
        return (log_gamma_upper if upper else log_gamma_lower)(s, self.x, self.log_x)

    def far_hazard(self, s: Array) -> Array:
        return upper_gamma_fraction(s, self.x)

    def peak(self, a: Real, mean: Real) -> Array:
        return np.asarray(np.hypot(a / 2, np.sqrt(self.x) * mean**0.5) - a / 2)


@dataclass(frozen=True)
class BetaLadder:
    b: Real
    """One for all the points, or one for each."""
    at: UnitPoint

    @property
    def log_x(self) -> Array:
        return self.at.log_x

    def take(self, index: Any) -> "BetaLadder":
        return BetaLadder(taken(self.b, index), self.at.take(index))

    def log_step(self, s: Real) -> Array:
        return np.asarray(log_beta_term(s, self.b, self.at) - np.log(s))

    def ratio(self, s: Array) -> Array:
        return (s + self.b) / (s + 1)

    def log_tail(self, s: Real, upper: bool) -> Array:
        return log_beta_lower(self.b, s, self.at.mirrored()) if upper else log_beta_lower(s, self.b, self.at)

    def far_hazard(self, s: Array) -> Array:
        return beta_fraction(np.array(self.b), s, self.at.y, self.at.x)

    def peak(self, a: Real, mean: Real) -> Array:
        pull = mean * self.at.x
        half = (pull - a) / 2
        return half + np.sqrt(half * half + pull * (a + self.b))
