"""The Pareto distribution (Walck 35)."""

import math

import numpy as np

from engine.continuous import Continuous
from engine.facts import Fitting, OnMap, ShapeCurve, Start, Summary, Values
from engine.families import groups, methods
from engine.moments import Big, Context, HeavyTail, context
from engine.numerics.arrays import Array, Mask
from engine.numerics.logspace import Tails, log1mexp, log_ratio
from engine.parameters import SCALE, SHAPE, Parameter


class Pareto(Continuous):
    """A power law, for values from scale upwards."""

    id = "pareto"
    title = "Pareto"
    group = groups.POSITIVE
    aliases = ("power law",)
    formula = r"f(x)=\frac{\alpha\,m^\alpha}{x^{\alpha+1}},\quad x\ge m"

    shape: Parameter = Parameter("α", "tail index", SHAPE, 3, (0.3, 10), logarithmic=True)
    scale: Parameter = Parameter("m", "lower end", SCALE, 1, (0.1, 10), logarithmic=True)

    _rank = 50
    _method = methods.CLOSED
    _fitting = Fitting(least="scale")
    _on_map = OnMap((3, 2), shape=ShapeCurve("Pareto", "shape", np.geomspace(9, 1e3, 20), label_at=16))

    @property
    def support(self) -> tuple[float, float]:
        return self.scale, math.inf

    def _log_survival(self, x: Array) -> Array:
        near = np.log1p((x - self.scale) / self.scale)
        return -self.shape * np.where(near < 1, near, log_ratio(x, self.scale))

    def _logpdf(self, x: Array) -> Array:
        return self._log_survival(x) + math.log(self.shape) - np.log(x)

    def _tails(self, x: Array) -> Tails:
        upper = self._log_survival(x)
        return Tails(log1mexp(upper), upper)

    def _log_far_hazard(self, x: Array) -> Array:
        return math.log(self.shape) - np.log(x)

    def _from_exponential(self, e: Array) -> Array:
        growth = e / self.shape
        return np.where(growth < 1, self.scale * np.exp(growth), np.exp(math.log(self.scale) + growth))

    def _quantile(self, p: Array, upper: Mask) -> Array:
        return self._from_exponential(-np.where(upper, np.log(p), np.log1p(-p)))

    def _mode(self) -> float:
        return self.scale

    @property
    def _heavy_tail(self) -> HeavyTail:
        return HeavyTail(self.shape, "α > {k}")

    def _entropy(self) -> float:
        mp = context()
        return float(mp.log(mp.mpf(self.scale) / self.shape) + 1 + 1 / mp.mpf(self.shape))

    def _raw_moments(self, mp: Context, order: int) -> list[Big]:
        shape = mp.mpf(self.shape)
        return [mp.mpf(self.scale) ** k * shape / (shape - k) for k in range(1, order + 1)]

    def _sample(self, rng: np.random.Generator, size: int) -> Array:
        return self._from_exponential(rng.standard_exponential(size))

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        return 1 / max(data.log_mean - data.log_least, 1e-9), data.least
