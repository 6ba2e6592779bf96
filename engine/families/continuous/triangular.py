"""The triangular distribution (Walck 39), with its peak anywhere between the ends."""

import math

import numpy as np

from engine.cases import SpecialCase
from engine.continuous import Continuous
from engine.facts import Fitting, OnMap, Start, Summary, Values
from engine.families import groups, methods
from engine.families.continuous.uniform import check_interval
from engine.moments import Big, Context, context, shifted
from engine.numerics.arrays import Array, Complex, Mask
from engine.numerics.logspace import LOG_2, Tails, log_ratio, reconciled
from engine.parameters import LOCATION, Parameter, ParameterError, number_text


class Triangular(Continuous):
    """A density that rises in a straight line to a peak, and falls in another."""

    id = "triangular"
    title = "Triangular"
    group = groups.BOUNDED
    special_cases = {"Simpson": SpecialCase(typical={"peak": lambda given: given["low"] / 2 + given["high"] / 2})}
    formula = r"f(x)=\frac{2}{b-a}\begin{cases}(x-a)/(c-a), & a\le x\le c\\ (b-x)/(b-c), & c\le x\le b\end{cases}"

    low: Parameter = Parameter("a", "lower end", LOCATION, -1, (-10, 10))
    peak: Parameter = Parameter("c", "peak", LOCATION, 0, (-10, 10))
    high: Parameter = Parameter("b", "upper end", LOCATION, 2, (-10, 10))

    _rank = 30
    _method = methods.CLOSED
    _fitting = Fitting(kinked=True)
    _on_map = OnMap((0, 4))

    def _check(self) -> None:
        check_interval(self.low, self.high)
        if not self.low <= self.peak <= self.high:
            between = f"from low to high, which are {number_text(self.low)} and {number_text(self.high)}"
            raise ParameterError("peak", self.peak, between)

    @property
    def support(self) -> tuple[float, float]:
        return self.low, self.high

    def _sides(self, right: Mask) -> tuple[Array, Array]:
        """The widths of the slope that each point is on, and of the other slope."""
        rise, fall = self.peak - self.low, self.high - self.peak
        return np.where(right, fall, rise), np.where(right, rise, fall)

    def _logpdf(self, x: Array) -> Array:
        right = x > self.peak
        height = log_ratio(np.where(right, self.high - x, x - self.low), self._sides(right)[0])
        return np.where(x == self.peak, 0, height) + (LOG_2 - math.log(self.high - self.low))

    def _tails(self, x: Array) -> Tails:
        right, width = x > self.peak, self.high - self.low
        own, other = self._sides(right)
        from_end = np.where(right, self.high - x, x - self.low)
        outer = log_ratio(from_end, width) + log_ratio(from_end, own)
        inner = log_ratio(other + np.abs(x - self.peak) * (1 + from_end / own), width)
        return reconciled(np.where(right, inner, outer), np.where(right, outer, inner))

    def _quantile(self, p: Array, upper: Mask) -> Array:
        width = self.high - self.low
        near, far = (side / width for side in self._sides(upper))
        past_peak = near + (p - near) / (1 + np.sqrt((1 - p) / far))
        inward = width * np.where(p <= near, np.sqrt(p) * np.sqrt(near), past_peak)
        return np.where(upper, self.high - inward, self.low + inward)

    def _exact_median(self) -> float:
        middle = (self.low + self.high) / 2
        lean = self.peak - middle
        return middle + lean / (1 + math.sqrt(1 + 2 * abs(lean) / (self.high - self.low)))

    def _mode(self) -> float:
        return self.peak

    @property
    def _corners(self) -> tuple[float, ...]:
        return (self.peak,)

    def _entropy(self) -> float:
        mp = context()
        return float(0.5 + mp.log((mp.mpf(self.high) - self.low) / 2))

    def _raw_moments(self, mp: Context, order: int) -> list[Big]:
        a, b = self.low - mp.mpf(self.peak), self.high - mp.mpf(self.peak)
        about_peak = [2 * (b ** (k + 1) - a ** (k + 1)) / ((k + 1) * (k + 2) * (b - a)) for k in range(order + 1)]
        return shifted(about_peak, mp.mpf(self.peak))[1:]

    def _cf(self, t: Array) -> Complex:
        def slope(side: float) -> Complex:
            """The integral of (1 - u) exp(i t side u) over the unit interval, times the slope's share of the width."""
            s = 1j * t * side
            series = sum(s**n / math.factorial(n + 2) for n in range(16))
            share = abs(side) / (self.high - self.low)
            return np.asarray(share * np.where(np.abs(s) < 0.5, series, (np.expm1(s) - s) / s / s))

        both = slope(self.low - self.peak) + slope(self.high - self.peak)
        return np.asarray(np.exp(1j * t * self.peak) * both * 2)

    def _sample(self, rng: np.random.Generator, size: int) -> Array:
        return self._quantile_anywhere(rng.random(size), False)

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        return data.least - data.sd / 2, data.median, data.greatest + data.sd / 2
