"""The log-normal distribution (Walck 24)."""

import math
from functools import cached_property

import numpy as np

from engine.continuous import Continuous
from engine.facts import OnMap, ShapeCurve, Start, Summary, Values
from engine.families import groups, methods
from engine.families.continuous.normal import normal_log_hazard, normal_quantile, normal_tails
from engine.moments import Big, Context, context
from engine.numerics.arrays import Array, Mask
from engine.numerics.logspace import LOG_2PI, Outlying, Tails, log_close_ratio, log_ratio
from engine.parameters import SMALLEST_SHAPE, Domain, Parameter

NARROW = 1e-3
"""Below this sigma, rounding the median or a quotient by it would show in the standardised value."""


class Lognormal(Continuous):
    """The exponential of a normal variable. mu and sigma are those of ln X, not of X."""

    id = "lognormal"
    title = "Log-normal"
    group = groups.POSITIVE
    aliases = ("Galton",)
    formula = r"f(x)=\frac{1}{x\sigma\sqrt{2\pi}}\,e^{-(\ln x-\mu)^2/2\sigma^2}"

    # The median, e^mu, has to be a float.
    mu: Parameter = Parameter("μ", "mean of ln X", Domain(-700, 700), 0, (-3, 3))
    sigma: Parameter = Parameter(
        "σ", "standard deviation of ln X", Domain(SMALLEST_SHAPE, 1e3), 0.5, (0.05, 3), logarithmic=True
    )

    _rank = 40
    _method = methods.NORMAL
    _on_map = OnMap((0, 4), shape=ShapeCurve("log-normal", "sigma", np.linspace(0.01, 0.7, 40), label_at=0.56))

    @property
    def support(self) -> tuple[float, float]:
        return 0.0, math.inf

    @cached_property
    def _log_rounding(self) -> float:
        """By how much the logarithm of the rounded median exceeds mu."""
        return float(context().log(math.exp(self.mu)) - self.mu) if abs(self.mu) > 1e-50 else -self.mu

    def _standardised(self, x: Array) -> Array:
        # Dividing first keeps the digits that log(x) - mu would cancel.
        if self.sigma < NARROW:
            return (log_close_ratio(x, math.exp(self.mu)) + self._log_rounding) / self.sigma
        return log_ratio(x, math.exp(self.mu)) / self.sigma

    def _logpdf(self, x: Array) -> Array:
        return np.asarray(-(self._standardised(x) ** 2 + LOG_2PI) / 2 - np.log(x) - math.log(self.sigma))

    def _logpdf_at_end(self, upper: bool) -> float:
        return -math.inf

    def _tails(self, x: Array) -> Tails:
        return normal_tails(self._standardised(x))

    def _log_far_hazard(self, x: Array) -> Array:
        return normal_log_hazard(self._standardised(x)) - np.log(x) - math.log(self.sigma)

    def _outlying(self, log_size: Array, sign: int) -> Outlying:
        z = (log_size - self.mu) / self.sigma
        return Outlying(normal_tails(z), -(z * z + LOG_2PI) / 2 - math.log(self.sigma))

    @cached_property
    def _unscaled(self) -> tuple[Continuous, float]:
        return self.replace(mu=0), math.exp(self.mu)

    def _from_standard(self, z: Array) -> Array:
        spread = self.sigma * z
        return np.where(np.abs(spread) < 1, math.exp(self.mu) * np.exp(spread), np.exp(self.mu + spread))

    def _quantile(self, p: Array, upper: Mask) -> Array:
        return self._from_standard(normal_quantile(p, upper))

    def _mode(self) -> float:
        return math.exp(self.mu - self.sigma**2)

    def _raw_moments(self, mp: Context, order: int) -> list[Big]:
        return [mp.exp(k * mp.mpf(self.mu) + (k * mp.mpf(self.sigma)) ** 2 / 2) for k in range(1, order + 1)]

    def _sample(self, rng: np.random.Generator, size: int) -> Array:
        return self._from_standard(rng.standard_normal(size))

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        return data.log_mean, data.log_sd
