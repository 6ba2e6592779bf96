"""The hyperexponential distribution: a mixture of two exponentials (Walck 20)."""

import math
from collections.abc import Callable

import numpy as np
from scipy import special

import engine
from engine.continuous import Continuous
from engine.facts import OnMap, Parts, Start, Summary, Values
from engine.families import groups, methods
from engine.moments import Big, Context
from engine.numerics.arrays import Array, Complex, Mask
from engine.numerics.logspace import TINY, Outlying, Tails, log1mexp, reconciled
from engine.parameters import PROBABILITY, SCALE, Parameter


class Hyperexponential(Continuous):
    """A mixture of two exponential waits, each with a rate of its own."""

    id = "hyperexponential"
    title = "Hyperexponential"
    group = groups.POSITIVE
    aliases = ("mixed exponential", "two lifetimes")
    formula = r"f(x)=w\,\lambda_1e^{-\lambda_1x}+(1-w)\,\lambda_2e^{-\lambda_2x}"

    weight: Parameter = Parameter("w", "weight of the first part", PROBABILITY, 0.7, (0, 1))
    rate1: Parameter = Parameter("λ₁", "first rate", SCALE, 3, (0.1, 10), logarithmic=True)
    rate2: Parameter = Parameter("λ₂", "second rate", SCALE, 0.5, (0.1, 10), logarithmic=True)

    _rank = 100
    _method = methods.CLOSED
    _on_map = OnMap((5, 2), label="Hyper\u00adexponential")

    @property
    def support(self) -> tuple[float, float]:
        return 0.0, math.inf

    def _mixed(self, log_part: Callable[[float], Array]) -> Array:
        return np.asarray(
            np.logaddexp(np.log(self.weight) + log_part(self.rate1), np.log1p(-self.weight) + log_part(self.rate2))
        )

    def _logpdf(self, x: Array) -> Array:
        return self._mixed(lambda rate: math.log(rate) - rate * x)

    def _tails(self, x: Array) -> Tails:
        lower = self._mixed(lambda rate: np.where(rate * x < TINY, math.log(rate) + np.log(x), log1mexp(-rate * x)))
        return reconciled(lower, self._mixed(lambda rate: -rate * x))

    def _log_far_hazard(self, x: Array) -> Array:
        """The slower part's decay is taken out of both density and tail."""
        if self.weight in (0, 1):
            return np.full(x.size, math.log(self.rate1 if self.weight else self.rate2))
        slower = min(self.rate1, self.rate2)
        log_density = self._mixed(lambda rate: math.log(rate) - (rate - slower) * x)
        return log_density - self._mixed(lambda rate: -(rate - slower) * x)

    def _outlying(self, log_size: Array, sign: int) -> Outlying:
        upper = self._mixed(lambda rate: -np.exp(math.log(rate) + log_size))
        log_density = self._mixed(lambda rate: math.log(rate) + log_size - np.exp(math.log(rate) + log_size))
        return Outlying(Tails(log1mexp(upper), upper), log_density)

    def _guess(self, p: Array, upper: Mask) -> Array:
        mean_rate = self.weight * self.rate1 + (1 - self.weight) * self.rate2
        return np.where(upper, -np.log(p) / min(self.rate1, self.rate2), -np.log1p(-p) / mean_rate)

    def _exact_median(self) -> float | None:
        """Between equal parts with rates far apart, the cdf is flat at 1/2.

        With u = faster x and r = slower / faster, exp(-u) = 1 - exp(-ru), so u + log u = -log r + ru / 2 + O(ru)^2.
        """
        slower, faster = sorted((self.rate1, self.rate2))
        if self.weight != 0.5 or slower > 1e-6 * faster:
            return None
        log_gap = math.log(faster) - math.log(slower)
        return float(special.wrightomega(log_gap + special.wrightomega(log_gap) * (slower / faster) / 2)) / faster

    def _mode(self) -> float:
        return 0.0

    def _raw_moments(self, mp: Context, order: int) -> list[Big]:
        weight, first, second = map(mp.mpf, (self.weight, self.rate1, self.rate2))
        return [math.factorial(k) * (weight / first**k + (1 - weight) / second**k) for k in range(1, order + 1)]

    def _cf(self, t: Array) -> Complex:
        first, second = (rate / (rate - 1j * t) for rate in (self.rate1, self.rate2))
        return np.asarray(self.weight * first + (1 - self.weight) * second)

    def _sample(self, rng: np.random.Generator, size: int) -> Array:
        return rng.standard_exponential(size) / np.where(rng.random(size) < self.weight, self.rate1, self.rate2)

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        return 0.5, 3 / data.positive_mean, 0.6 / data.positive_mean

    def _composition(self) -> Parts:
        rates = self.rate1, self.rate2
        return Parts([self.weight, 1 - self.weight], lambda j: engine.Exponential(1 / rates[j - 1]))
