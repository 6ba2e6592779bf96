"""The log-logistic distribution: the exponential of a logistic variable."""

import math
from typing import TYPE_CHECKING

import numpy as np

import engine
from engine.continuous import Continuous, logpdf_at_power_law
from engine.facts import OnMap, ShapeCurve, Start, Summary, Values
from engine.families import groups, methods
from engine.families.continuous.logistic import Logistic
from engine.moments import Big, Context, HeavyTail
from engine.numerics.arrays import Array, Mask
from engine.numerics.logspace import Outlying, Tails, log_close_ratio
from engine.parameters import SCALE, SHAPE, Parameter

if TYPE_CHECKING:
    from engine.relations.kinds import Relation

LOG_ODDS = Logistic()
"""The law of shape * ln(X / scale)."""


class LogLogistic(Continuous):
    """The exponential of a logistic variable: the odds of lying below x are (x/scale)^shape."""

    id = "log_logistic"
    title = "Log-logistic"
    group = groups.POSITIVE
    aliases = ("Fisk",)
    formula = r"f(x)=\frac{k}{\theta}\,\frac{(x/\theta)^{k-1}}{\left(1+(x/\theta)^k\right)^2}"

    shape: Parameter = Parameter("k", "shape", SHAPE, 5, (0.3, 20), logarithmic=True)
    scale: Parameter = Parameter("θ", "scale (the median)", SCALE, 1, (0.1, 10), logarithmic=True)

    _rank = 45
    _on_map = OnMap((3, 0), shape=ShapeCurve("log-logistic", "shape", 5 + np.geomspace(0.5, 1e3, 50), label_at=7))
    _method = methods.CLOSED

    @property
    def support(self) -> tuple[float, float]:
        return 0.0, math.inf

    def _logpdf(self, x: Array) -> Array:
        return np.asarray(np.add(*self._tails(x)) + math.log(self.shape) - np.log(x))

    def _logpdf_at_end(self, upper: bool) -> float:
        return logpdf_at_power_law(self.shape, -math.log(self.scale))

    def _tails(self, x: Array) -> Tails:
        return LOG_ODDS._standard_tails(self.shape * log_close_ratio(x, self.scale))

    def _log_far_hazard(self, x: Array) -> Array:
        return math.log(self.shape) - np.log(x)

    def _outlying(self, log_size: Array, sign: int) -> Outlying:
        tails = LOG_ODDS._standard_tails(self.shape * (log_size - math.log(self.scale)))
        return Outlying(tails, tails.lower + tails.upper + math.log(self.shape))

    def _from_log_odds(self, log_odds: Array) -> Array:
        growth = log_odds / self.shape
        return np.where(np.abs(growth) < 1, self.scale * np.exp(growth), np.exp(math.log(self.scale) + growth))

    def _quantile(self, p: Array, upper: Mask) -> Array:
        return self._from_log_odds(LOG_ODDS._standard_quantile(p, upper))

    def _mode(self) -> float:
        if self.shape <= 1:
            return 0.0
        return float(self._from_log_odds(np.log(np.array((self.shape - 1) / (self.shape + 1)))))

    @property
    def _heavy_tail(self) -> HeavyTail:
        return HeavyTail(self.shape, "k > {k}")

    @property
    def _affine(self) -> tuple[float, float]:
        return 0.0, self.scale

    def _raw_moments(self, mp: Context, order: int) -> list[Big]:
        angles = (k * mp.pi / self.shape for k in range(1, order + 1))
        return [angle / mp.sin(angle) for angle in angles]

    def _sample(self, rng: np.random.Generator, size: int) -> Array:
        return self._from_log_odds(rng.logistic(size=size))

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        return 1.8 / data.log_sd, math.exp(data.log_mean)

    @classmethod
    def _relations(cls) -> "list[Relation]":
        # The relations can be loaded only once all the families are.
        from engine.relations.drawn import SHAPE, change
        from engine.relations.kinds import Knob
        from engine.relations.limits import special

        return [
            change(
                "The exponential of a logistic is log-logistic, with k = 1/s and θ = exp(μ).",
                "",
                Knob("s", 0.2, 1),
                lambda s: Logistic(0, s),
                lambda s: cls(1 / s),
                lambda x, _: np.exp(x()),
            ),
            change(
                "The ratio of two independent draws from one Weibull is log-logistic, with the same k and θ = 1.",
                "",
                SHAPE,
                engine.Weibull,
                cls,
                lambda x, _: x() / x(),
            ),
            special(
                "With k = 1 it is the generalized Pareto with μ = 0, σ = θ and ξ = 1.",
                "",
                Knob("k", 4, 1),
                cls,
                engine.GeneralizedPareto(0, 1, 1),
            ),
        ]
