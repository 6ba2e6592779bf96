"""The Cauchy distribution (Walck 7)."""

import math

import numpy as np

from engine.continuous import Continuous
from engine.distribution import Distribution
from engine.facts import OnMap, Start, Summary, Values
from engine.families import groups, methods
from engine.moments import Big, Context, HeavyTail
from engine.numerics.arrays import Array, Complex, Mask
from engine.numerics.logspace import Tails, log_ratio, tails_from
from engine.parameters import LOCATION, SCALE, Parameter


class Cauchy(Continuous):
    """The ratio of two independent centred normal variables, and the shape of a resonance. It has no mean."""

    id = "cauchy"
    title = "Cauchy"
    group = groups.REAL_LINE
    aliases = ("Breit–Wigner", "Lorentz", "Lorentzian")
    formula = r"f(x)=\frac{1}{\pi}\,\frac{\gamma}{\gamma^2+(x-x_0)^2}"
    _location = "loc"

    loc: Parameter = Parameter("x₀", "location", LOCATION, 0, (-10, 10))
    scale: Parameter = Parameter("γ", "half width at half maximum", SCALE, 1, (0.1, 10), logarithmic=True)

    _rank = 20
    _method = methods.CLOSED
    _on_map = OnMap((1, 2))
    _averages_to_itself = True

    def _log_distance(self, x: Array) -> Array:
        """log |z|, which is finite also where z overflows. The power-law tails are still far from zero there."""
        return log_ratio(np.abs(x / 2 - self.loc / 2), self.scale / 2)

    def _logpdf(self, x: Array) -> Array:
        return -np.logaddexp(0, 2 * self._log_distance(x)) - (math.log(math.pi) + math.log(self.scale))

    def _tails(self, x: Array) -> Tails:
        log_distance = self._log_distance(x)
        near = np.log(np.arctan2(self.scale, np.abs(x - self.loc)) / np.pi)
        return tails_from(np.where(log_distance > 40, -log_distance - math.log(math.pi), near), x > self.loc)

    def _quantile(self, p: Array, upper: Mask) -> Array:
        distance = np.where(p < 0.25, self.scale / np.tan(np.pi * p), self.scale * np.tan(np.pi * (0.5 - p)))
        return self.loc + np.where(upper, distance, -distance)

    def _mode(self) -> float:
        return self.loc

    @property
    def _heavy_tail(self) -> HeavyTail:
        return HeavyTail(1, "", two_sided=True)

    def _raw_moments(self, mp: Context, order: int) -> list[Big]:
        return []

    def _cf(self, t: Array) -> Complex:
        return np.exp(1j * self.loc * t - self.scale * np.abs(t))

    def _sample(self, rng: np.random.Generator, size: int) -> Array:
        return self.loc + self.scale * rng.standard_cauchy(size)

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        return data.median, data.half_iqr

    def _sum_of(self, n: int) -> Distribution:
        return Cauchy(n * self.loc, n * self.scale)
