"""The Poisson distribution (Walck 36)."""

import math

import numpy as np

from engine.discrete import Argument, Discrete
from engine.distribution import Distribution
from engine.facts import OnMap, Recurrence, ShapeCurve, Start, Summary, Values
from engine.families import groups, methods
from engine.moments import Big, Context, running_products
from engine.numerics.arrays import Array, Complex, Integers
from engine.numerics.gamma import gamma_tails, log_poisson_hazard
from engine.numerics.logspace import Tails
from engine.numerics.terms import log_poisson_term
from engine.parameters import POISSON_MEAN, Parameter
from engine.queries.approximations import Approximation, same_moments


class Poisson(Discrete):
    """The count of independent events that come at a steady rate."""

    id = "poisson"
    title = "Poisson"
    group = groups.DISCRETE
    aliases = ("counting", "rare events")
    formula = r"P(X=x)=\frac{\mu^x\,e^{-\mu}}{x!}"

    mu: Parameter = Parameter("μ", "mean", POISSON_MEAN, 4, (0.1, 100), logarithmic=True)

    _rank = 20
    _method = methods.GAMMA
    _on_map = OnMap((3, 7), shape=ShapeCurve("Poisson", "mu", np.geomspace(0.08, 1e4, 50), label_at=0.115))

    @property
    def support(self) -> tuple[float, float]:
        return 0, (math.inf if self.mu else 0)

    def _logpdf(self, x: Array) -> Array:
        return log_poisson_term(x, self.mu, math.log(self.mu))

    def _tails(self, x: Array) -> Tails:
        return gamma_tails(x + 1, self.mu).swapped()

    def _log_far_hazard(self, x: Array) -> Array:
        return log_poisson_hazard(x, np.array(self.mu))

    def _mode(self) -> float:
        return math.floor(self.mu)

    def _factorial_moments(self, mp: Context, order: int) -> list[Big]:
        return running_products(lambda _: mp.mpf(self.mu), order)

    def _pgf(self, at: Argument) -> Complex:
        return np.exp(self.mu * at.less_one)

    def _sample(self, rng: np.random.Generator, size: int) -> Integers:
        return rng.poisson(self.mu, size)

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        return (data.mean,)

    def _sum_of(self, n: int) -> Distribution:
        return self.replace(mu=n * self.mu)

    def _approximations(self) -> list[Approximation]:
        return same_moments(self, "Knüsel 6.3")

    def _recurrence(self) -> Recurrence:
        return Recurrence("P(0) = exp(−μ) and P(x) = P(x − 1) μ/x", math.exp(-self.mu), lambda x: self.mu / x)
