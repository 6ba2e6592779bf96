"""The normal distribution (Walck 34)."""

import math
from typing import TYPE_CHECKING, overload

import numpy as np
from scipy import special

import engine
from engine.cases import SpecialCase
from engine.distribution import Distribution
from engine.facts import OnMap, ShapePoint, Start, Summary, Values
from engine.families import methods
from engine.families.location_scale import LocationScale
from engine.forms import Form
from engine.moments import Big, Context, context
from engine.numerics.arrays import Array, Mask
from engine.numerics.logspace import LOG_2PI, Tails, log_ratio, tails_from
from engine.parameters import LOCATION, SCALE, Parameter


class Normal(LocationScale):
    """The bell curve, to which sums of many small, independent effects tend."""

    id = "normal"
    title = "Normal"
    aliases = ("Gaussian", "Gauss", "bell curve")
    special_cases = dict.fromkeys(("standard normal", "z"), SpecialCase({"mu": 0, "sigma": 1}))
    formula = r"f(x)=\frac{1}{\sigma\sqrt{2\pi}}\,e^{-(x-\mu)^2/2\sigma^2}"
    _location = "mu"

    mu: Parameter = Parameter("μ", "mean", LOCATION, 0, (-10, 10))
    sigma: Parameter = Parameter("σ", "standard deviation", SCALE, 1, (0.1, 10), logarithmic=True)

    _other_forms = (
        Form(
            "mean and variance",
            r"f(x)=\frac{1}{\sqrt{2\pi\sigma^2}}\,e^{-(x-\mu)^2/2\sigma^2}",
            lambda mu, variance: (mu, math.sqrt(variance)),
            lambda d: (d.mu, d.sigma * d.sigma),
            mu=mu,
            variance=Parameter("σ²", "variance", SCALE, 1, (0.01, 100), logarithmic=True),
        ),
    )

    if TYPE_CHECKING:

        @overload
        def __init__(self, mu: float = ..., sigma: float = ...) -> None: ...
        @overload
        def __init__(self, mu: float = ..., *, variance: float = ...) -> None: ...
        def __init__(self, *positional: float, **named: float) -> None: ...

    _rank = 10
    _method = methods.NORMAL
    _on_map = OnMap((3, 4), opens_on="binomial-normal-limit", shape=ShapePoint("normal", "right", -1.1))

    def _standard_logpdf(self, z: Array) -> Array:
        return -z / 2 * z - LOG_2PI / 2

    def _standard_tails(self, z: Array) -> Tails:
        return normal_tails(z)

    def _standard_log_far_hazard(self, z: Array) -> Array:
        return normal_log_hazard(z)

    def _log_far_hazard(self, x: Array) -> Array:
        """Past 1e17 the standard hazard is z, whose logarithm outlasts it."""
        log_z = log_ratio(x / 2 - self.mu / 2, self.sigma / 2)
        return np.where(log_z > 40, log_z - math.log(self.sigma), super()._log_far_hazard(x))

    def _standard_quantile(self, p: Array, upper: Mask) -> Array:
        return normal_quantile(p, upper)

    def _entropy(self) -> float:
        mp = context()
        return float(mp.log(self.sigma * mp.sqrt(2 * mp.pi * mp.e)))

    def _raw_moments(self, mp: Context, order: int) -> list[Big]:
        return [mp.mpf(0 if k % 2 else math.prod(range(1, k, 2))) for k in range(1, order + 1)]

    def _standard_cf(self, t: Array) -> Array:
        return np.exp(-t * t / 2)

    def _standard_sample(self, rng: np.random.Generator, size: int) -> Array:
        return rng.standard_normal(size)

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        return data.mean, data.sd

    def _sum_of(self, n: int) -> Distribution:
        return Normal(n * self.mu, math.sqrt(n) * self.sigma)

    def _sample_variance(self, n: int) -> tuple[str, Distribution]:
        return "a rescaled χ²", engine.Gamma((n - 1) / 2, 2 * self.var() / (n - 1))


def normal_tails(z: Array) -> Tails:
    return tails_from(special.log_ndtr(-np.abs(z)), z > 0)


def normal_log_hazard(z: Array) -> Array:
    """For positive z, from the scaled complementary error function."""
    return np.asarray(math.log(2 / math.pi) / 2 - np.log(special.erfcx(z / math.sqrt(2))))


def normal_quantile(p: Array, upper: Mask) -> Array:
    return np.asarray(np.where(upper, -1, 1) * special.ndtri(p))
