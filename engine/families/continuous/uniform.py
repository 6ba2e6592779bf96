"""The uniform distribution (Walck 40)."""

import math

import numpy as np

from engine.continuous import Continuous
from engine.facts import Fitting, OnMap, ShapePoint, Start, Summary, Values
from engine.families import groups, methods
from engine.moments import Big, Context, context
from engine.numerics.arrays import Array, Complex, Mask
from engine.numerics.logspace import Tails, log_ratio, reconciled
from engine.parameters import LOCATION, Parameter, ParameterError, number_text


class Uniform(Continuous):
    """The same density everywhere between two ends."""

    id = "uniform"
    title = "Uniform"
    group = groups.BOUNDED
    aliases = ("continuous uniform", "rectangular", "flat")
    formula = r"f(x)=\frac{1}{b-a},\quad a\le x\le b"

    low: Parameter = Parameter("a", "lower end", LOCATION, 0, (-10, 10))
    high: Parameter = Parameter("b", "upper end", LOCATION, 1, (-10, 10))

    _rank = 10
    _method = methods.CLOSED
    _fitting = Fitting(least="low", greatest="high")
    _on_map = OnMap((1, 3), shape=ShapePoint("uniform"))

    def _check(self) -> None:
        check_interval(self.low, self.high)

    @property
    def support(self) -> tuple[float, float]:
        return self.low, self.high

    def _logpdf(self, x: Array) -> Array:
        return np.full(x.size, -math.log(self.high - self.low))

    def _tails(self, x: Array) -> Tails:
        width = self.high - self.low
        return reconciled(log_ratio(x - self.low, width), log_ratio(self.high - x, width))

    def _quantile(self, p: Array, upper: Mask) -> Array:
        inward = p * (self.high - self.low)
        return np.where(upper, self.high - inward, self.low + inward)

    def _exact_median(self) -> float:
        return self._mode()

    def _mode(self) -> float:
        return (self.low + self.high) / 2

    def _entropy(self) -> float:
        mp = context()
        return float(mp.log(mp.fsub(self.high, self.low, exact=True)))

    def _raw_moments(self, mp: Context, order: int) -> list[Big]:
        a, b = mp.mpf(self.low), mp.mpf(self.high)
        return [(b ** (k + 1) - a ** (k + 1)) / ((k + 1) * (b - a)) for k in range(1, order + 1)]

    def _cf(self, t: Array) -> Complex:
        return np.asarray(np.exp(1j * t * self._mode()) * np.sinc(t * (self.high - self.low) / (2 * np.pi)))

    def _sample(self, rng: np.random.Generator, size: int) -> Array:
        return rng.uniform(self.low, self.high, size)

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        return data.least, data.greatest


def check_interval(low: float, high: float) -> None:
    if not low < high:
        raise ParameterError("high", high, f"above low, which is {number_text(low)}")
