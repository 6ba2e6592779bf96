"""The log-normal distribution (Walck 24)."""

import math
from functools import cached_property
from typing import TYPE_CHECKING, overload

import numpy as np

from engine.continuous import Continuous
from engine.facts import OnMap, ShapeCurve, Start, Summary, Values
from engine.families import groups, methods
from engine.families.continuous.normal import normal_log_hazard, normal_quantile, normal_tails
from engine.forms import HARMLESS, Form
from engine.moments import Big, Context, context
from engine.numerics.arrays import Array, Mask
from engine.numerics.logspace import LOG_2PI, Outlying, Tails, log_close_ratio, log_ratio
from engine.parameters import SCALE, SMALLEST_SHAPE, Domain, Parameter

NARROW = 1e-3
"""Below this sigma, rounding the median or a quotient by it would show in the standardised value."""


def _of_logarithm(mean: float, sd: float) -> tuple[float, float]:
    """σ² = log(1 + (sd / mean)²) and μ = log(mean) - σ² / 2."""
    ratio = sd / mean
    variance = math.log1p(ratio * ratio) if ratio < 1e100 else 2 * (math.log(sd) - math.log(mean))
    return math.log(mean) - variance / 2, math.sqrt(variance) if ratio > 1e-100 else ratio


def _is_delicate(mean: float, sd: float) -> bool:
    """An error e in μ changes a tail at z standard deviations by z e / σ, and z reaches 40."""
    mu, sigma = _of_logarithm(mean, sd)
    return sigma < 1 and 40 * math.ulp(mu) / sigma > HARMLESS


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

    _given_by = "mean and standard deviation of ln X"
    _other_forms = (
        Form(
            "mean and standard deviation of X",
            rf"\begin{{gathered}}{formula}\\\sigma^2=\ln(1+s^2/m^2),\quad\mu=\ln m-\sigma^2/2\end{{gathered}}",
            _of_logarithm,
            lambda d: (d.mean(), d.std()),
            _is_delicate,
            mean=Parameter("m", "mean", SCALE, 1, (0.1, 20), logarithmic=True),
            sd=Parameter("s", "standard deviation", SCALE, 0.5, (0.05, 20), logarithmic=True),
        ),
    )

    if TYPE_CHECKING:

        @overload
        def __init__(self, mu: float = ..., sigma: float = ...) -> None: ...
        @overload
        def __init__(self, *, mean: float = ..., sd: float = ...) -> None: ...
        def __init__(self, *positional: float, **named: float) -> None: ...

    _rank = 40
    _method = methods.NORMAL
    _on_map = OnMap((2, 4), shape=ShapeCurve("log-normal", "sigma", np.linspace(0.01, 0.7, 40), label_at=0.56))

    @property
    def support(self) -> tuple[float, float]:
        return 0.0, math.inf

    def _exact_mu(self, mp: Context) -> Big:
        return mp.log(self._given["mean"]) - mp.mpf(self.sigma) ** 2 / 2 if self._given else mp.mpf(self.mu)

    @cached_property
    def _centre(self) -> float:
        """The median, rounded."""
        return self._given["mean"] * math.exp(-(self.sigma**2) / 2) if self._given else math.exp(self.mu)

    @cached_property
    def _log_rounding(self) -> float:
        """By how much the logarithm of the rounded median exceeds mu."""
        mp = context()
        return float(mp.log(self._centre) - self._exact_mu(mp)) if abs(self.mu) > 1e-50 else -self.mu

    def _standardised(self, x: Array) -> Array:
        # Dividing first keeps the digits that log(x) - mu would cancel.
        if self.sigma < NARROW:
            return (log_close_ratio(x, self._centre) + self._log_rounding) / self.sigma
        return log_ratio(x, self._centre) / self.sigma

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
        return self.replace(mu=0), self._centre

    def _from_standard(self, z: Array) -> Array:
        spread = self.sigma * z
        return np.where(np.abs(spread) < 1, self._centre * np.exp(spread), np.exp(self.mu + spread))

    def _quantile(self, p: Array, upper: Mask) -> Array:
        return self._from_standard(normal_quantile(p, upper))

    def _mode(self) -> float:
        return float(self._from_standard(np.array(-self.sigma)))

    def _entropy(self) -> float:
        mp = context()
        return float(self._exact_mu(mp) + mp.log(self.sigma * mp.sqrt(2 * mp.pi * mp.e)))

    def _raw_moments(self, mp: Context, order: int) -> list[Big]:
        mu = self._exact_mu(mp)
        return [mp.exp(k * mu + (k * mp.mpf(self.sigma)) ** 2 / 2) for k in range(1, order + 1)]

    def _sample(self, rng: np.random.Generator, size: int) -> Array:
        return self._from_standard(rng.standard_normal(size))

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        return data.log_mean, data.log_sd
