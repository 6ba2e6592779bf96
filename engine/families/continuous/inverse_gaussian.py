"""The inverse Gaussian distribution, or Wald's.

With r = √(λ/x), a = r (x/μ - 1) and b = r (x/μ + 1), the cdf is Φ(a) + exp(2λ/μ) Φ(-b). Since b² - a² = 4λ/μ, the
tails are φ(a) (M(-a) + M(b)) and φ(a) (M(a) - M(b)) in Mills's ratio M, where nothing overflows.
"""

import math
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

import engine
from engine.continuous import Continuous
from engine.distribution import Distribution
from engine.facts import OnMap, Start, Summary, Values
from engine.families import groups
from engine.families.continuous.normal import normal_quantile
from engine.moments import Big, Context, context
from engine.numerics.arrays import Array, Complex, Mask
from engine.numerics.logspace import LOG_2, LOG_2PI, Outlying, Tails, log_difference, reconciled
from engine.numerics.mills import log_mills_difference, mills
from engine.parameters import SCALE, Parameter

if TYPE_CHECKING:
    from engine.relations.kinds import Relation


class InverseGaussian(Continuous):
    """The time at which a Brownian motion with a drift first reaches a level. mu is the mean, and shape is λ."""

    id = "inverse_gaussian"
    title = "Inverse Gaussian"
    group = groups.POSITIVE
    aliases = ("Wald", "first passage time")
    formula = r"f(x)=\sqrt{\frac{\lambda}{2\pi x^3}}\;e^{-\lambda(x-\mu)^2/2\mu^2x}"

    mu: Parameter = Parameter("μ", "mean", SCALE, 1, (0.1, 10), logarithmic=True)
    shape: Parameter = Parameter("λ", "shape", SCALE, 3, (0.1, 100), logarithmic=True)

    _rank = 48
    _on_map = OnMap((3, 3))
    _method = "A sum or difference of two Mills ratios; where that would cancel, a 4-point Gauss–Legendre rule"

    @property
    def support(self) -> tuple[float, float]:
        return 0.0, math.inf

    @cached_property
    def _least_b(self) -> float:
        """2 √(λ/μ), at x = μ."""
        return 2 * math.sqrt(self.shape) / math.sqrt(self.mu)

    def _standardised(self, x: Array) -> tuple[Array, Array]:
        """a and log r. The order of the factors keeps each within the floats as long as a is."""
        root, root_shape = np.sqrt(x), math.sqrt(self.shape)
        size = np.maximum(root_shape / root, root_shape * root / self.mu)
        return (x - self.mu) / np.maximum(x, self.mu) * size, (math.log(self.shape) - np.log(x)) / 2

    def _logpdf(self, x: Array) -> Array:
        a, log_r = self._standardised(x)
        return log_r - np.log(x) - a / 2 * a - LOG_2PI / 2

    def _logpdf_at_end(self, upper: bool) -> float:
        return -math.inf

    def _standard_tails(self, a: Array, log_r: Array) -> Tails:
        """Each formula is left out where its tail is surely the larger."""
        b, log_front = np.hypot(a, self._least_b), -a / 2 * a - LOG_2PI / 2
        lower = np.where(a < 0, log_front + np.log(mills(-a) + mills(b)), 0)
        upper = np.where(a > -1, log_front + log_mills_difference(a, b, log_r + LOG_2), 0)
        return reconciled(lower, upper)

    def _tails(self, x: Array) -> Tails:
        return self._standard_tails(*self._standardised(x))

    def _log_far_hazard(self, x: Array) -> Array:
        """r / x over M(a) - M(b), with M(u) = 1/u - 1/u³ + 3/u⁵. Out here a is above 190, which leaves 3e-12."""
        a, _ = self._standardised(x)
        p, q = 1 / a, 1 / np.hypot(a, self._least_b)
        second = p * p + p * q + q * q
        series = 1 - second + 3 * (p * p * second + q**3 * (p + q))
        log_limit = math.log(self.shape / 2) - 2 * math.log(self.mu)
        return np.asarray(log_limit + np.log((x - self.mu) / x * (1 + self.mu / x) / series))

    def _outlying(self, log_size: Array, sign: int) -> Outlying:
        log_r, growth = (math.log(self.shape) - log_size) / 2, log_size - math.log(self.mu)
        a = np.sign(growth) * np.exp(log_r + log_difference(np.maximum(growth, 0), np.minimum(growth, 0)))
        return Outlying(self._standard_tails(a, log_r), log_r - a / 2 * a - LOG_2PI / 2)

    def _at(self, a: Array) -> Array:
        """The x that has this a."""
        root = np.exp(np.arcsinh(a / self._least_b))
        return np.asarray(self.mu * root * root)

    def _guess(self, p: Array, upper: Mask) -> Array:
        """Newton's method in a, whose density is φ(a) (1 - a/b), on rough tails. Lévy's law bounds the upper."""
        sign, target = np.where(upper, -1.0, 1.0), np.log(p) + LOG_2PI / 2
        a = normal_quantile(p, upper) - 1 / (2 + self._least_b)
        for _ in range(3):
            b = np.hypot(a, self._least_b)
            ratio = mills(-sign * a) + sign * mills(b)
            a = a + sign * (target + a * a / 2 - np.log(ratio)) * ratio / (1 - a / b)
        x = self._at(a)
        return np.where(upper, np.fmin(x, 2 / np.pi * self.shape / p / p), x)

    def _mode(self) -> float:
        mp = context()
        lean = 1.5 * mp.mpf(self.mu) / self.shape
        return float(self.mu / (mp.hypot(1, lean) + lean))

    def _entropy(self) -> float:
        mp = context()
        mu, shape = mp.mpf(self.mu), mp.mpf(self.shape)
        z = 2 * shape / mu
        # exp(z) E₁(z) is 1/z to within 1/z².
        scaled = mp.exp(z) * mp.e1(z) if z < 1e20 else 1 / z
        return float(mp.log(2 * mp.pi * mp.e * mu**3 / shape) / 2 - 1.5 * scaled)

    def _raw_moments(self, mp: Context, order: int) -> list[Big]:
        """m(k + 1) = μ² ((2k - 1) m(k) / λ + m(k - 1)), as for the Bessel functions of which they are multiples."""
        moments = [mp.one, mp.mpf(self.mu)]
        square = moments[1] * moments[1]
        for k in range(1, order):
            moments.append(square * ((2 * k - 1) * moments[k] / self.shape + moments[k - 1]))
        return moments[1:]

    def _cf(self, t: Array) -> Complex:
        """exp(2iμt / (1 + √(1 - ig²))) with g² = 2μ²t/λ. Where g is huge, it is Lévy's exp(-√(-2iλt))."""
        root, sign = math.sqrt(2) * np.sqrt(np.abs(t)), np.sign(t)
        g = root * (self.mu / math.sqrt(self.shape))
        usual = 2j * (self.mu * t) / (1 + np.sqrt(1 - 1j * sign * g * g))
        return np.asarray(np.exp(np.where(g < 1e100, usual, (1j * sign - 1) * root * math.sqrt(self.shape / 2))))

    def _sample(self, rng: np.random.Generator, size: int) -> Array:
        """a² is χ² with one degree of freedom, and one of its two x is chosen (Michael, Schucany and Haas 1976)."""
        a = np.abs(rng.standard_normal(size))
        is_lower = rng.random(size) * (1 + self._at(-a) / self.mu) < 1
        return self._at(np.where(is_lower, -a, a))

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        """The estimates themselves: 1/λ is the mean of 1/X − 1/μ."""
        return data.mean, data.mean / data.harmonic_excess

    def _sum_of(self, n: int) -> Distribution:
        return InverseGaussian(n * self.mu, n * n * self.shape)

    @classmethod
    def _relations(cls) -> "list[Relation]":
        # The relations can be loaded only once all the families are.
        from engine.relations.drawn import COUNT, LAMBDA, change, total
        from engine.relations.kinds import Knob
        from engine.relations.limits import limit, to_normal

        return [
            to_normal("λ/μ grows", "", Knob("λ", 1, 5000), lambda shape: cls(1, shape)),
            limit(
                "As μ grows with λ held, the drift vanishes. That leaves Lévy’s law: the inverse gamma with "
                "k = 1/2 and θ = λ/2.",
                "",
                Knob("μ", 1, 2000),
                lambda mu: cls(mu, 2),
                engine.InverseGamma(0.5, 1),
            ),
            change(
                "λ(X − μ)²/(μ²X) is χ² with one degree of freedom.",
                "",
                LAMBDA,
                lambda shape: cls(1, shape),
                engine.ChiSquare(1),
                lambda x, shape: shape * ((values := x()) - 1) ** 2 / values,
            ),
            total(
                "The sum of n independent draws with the same μ and λ is inverse Gaussian, with nμ and n²λ.",
                "",
                COUNT,
                cls(1, 1),
                lambda n: cls(n, n * n),
                lambda x, n: x.many(n).sum(axis=0),
            ),
        ]
