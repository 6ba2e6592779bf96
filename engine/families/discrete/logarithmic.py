"""Fisher's logarithmic series distribution (Walck 22, whose p is 1 - p here)."""

import math

import numpy as np

from engine.discrete import Argument, Discrete, log_near_one
from engine.facts import OnMap, Start, Summary, Values
from engine.families import groups, methods
from engine.families.trials import ENDLESS
from engine.moments import Big, Context, running_products
from engine.numerics.arrays import Array, Complex, Integers, Mask
from engine.numerics.beta import log_beta_lower
from engine.numerics.draws import poisson_draws
from engine.numerics.fractions import beta_fraction
from engine.numerics.logspace import Tails, log1mexp
from engine.numerics.unit import UnitPoint
from engine.parameters import Domain, Parameter

VANISHING = 2.0**-80
"""The series' remainder is the incomplete beta integral B(p; k + 1, b) at b = 0. This b is zero to rounding error."""

NUMPY_UP_TO = 1 - 1e-6
"""NumPy's generator rounds numbers as close to 1 as p is, and past this its large draws show it."""


class Logarithmic(Discrete):
    """Fisher's series for the abundance of species, with masses in proportion to pᵏ/k. Walck's p is 1 − p."""

    id = "logarithmic"
    title = "Logarithmic"
    group = groups.DISCRETE
    aliases = ("log-series",)
    formula = r"P(X=x)=\frac{-1}{\ln(1-p)}\,\frac{p^x}{x},\quad x=1,2,\dots"

    p: Parameter = Parameter("p", "ratio of the series", Domain(0, 1, open=True), 0.8, (0.01, 0.99))

    _rank = 90
    _method = methods.BETA
    _on_map = OnMap((0, 8))

    @property
    def support(self) -> tuple[float, float]:
        return 1, math.inf

    @property
    def _log_total(self) -> float:
        return math.log(-math.log1p(-self.p))

    def _logpdf(self, x: Array) -> Array:
        return x * math.log(self.p) - np.log(x) - self._log_total

    def _tails(self, x: Array) -> Tails:
        # The lower tail is never below 1/37, so it loses little by coming from the upper.
        upper = log_beta_lower(x + 1, VANISHING, UnitPoint.of(self.p)) - math.log(VANISHING) - self._log_total
        return Tails(log1mexp(upper), upper)

    def _log_far_hazard(self, x: Array) -> Array:
        chance, k = UnitPoint.of(self.p), np.minimum(x, ENDLESS)
        return np.log(beta_fraction(k, np.zeros(1), chance.x, chance.y) / k)

    def _mode(self) -> float:
        return 1

    def _factorial_moments(self, mp: Context, order: int) -> list[Big]:
        p = mp.mpf(self.p)
        total = -mp.log1p(-p)
        return [each / total for each in running_products(lambda i: max(i, 1) * p / (1 - p), order)]

    def _converges(self, z: Complex) -> Mask:
        return np.asarray((self.p * (np.abs(z) - 1) < 1 - self.p) | ((self.p * np.abs(z) == 1) & (self.p * z != 1)))

    def _pgf(self, at: Argument) -> Complex:
        # log(1 - w) / -w is 1 for a small w, which may have underflowed.
        w = self.p * at.z
        ratio = np.where(np.abs(w) < 1e-17, 1, log_near_one(1 - self.p - self.p * at.less_one, -w) / -w)
        return np.asarray(at.z * ratio * (self.p / -math.log1p(-self.p)))

    def _sample(self, rng: np.random.Generator, size: int) -> Integers:
        if self.p <= NUMPY_UP_TO:
            return rng.logseries(self.p, size)
        # A geometric wait whose chance of success is (1 - p)^U, for a uniform U.
        odds = np.expm1(-math.log1p(-self.p) * rng.random(size))
        return 1 + poisson_draws(rng, odds * rng.standard_exponential(size))

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        return (1 - 1 / (1 + data.positive_mean),)
