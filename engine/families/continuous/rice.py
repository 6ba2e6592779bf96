"""The Rice distribution: the length of a normal vector in two dimensions whose mean need not be zero (Rice 1945).

In units of sigma, a is the length of the mean, t that of the vector, and z = t - a. The density is exp(-z²/2) times
t exp(-a t) I₀(a t), which varies slowly.
"""

import math
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from scipy import special

import engine
from engine.continuous import Continuous
from engine.facts import OnMap, Parts, Start, Summary, Values
from engine.families import groups
from engine.families.continuous.normal import normal_quantile
from engine.moments import Big, Context
from engine.numerics.arrays import Array, Mask, clipped
from engine.numerics.falling import log_bell_integral
from engine.numerics.logspace import Outlying, Tails, log_ratio, tails_from
from engine.parameters import SCALE, Domain, Parameter, ParameterError, number_text

if TYPE_CHECKING:
    from engine.relations.kinds import Relation

GREATEST_RATIO = 1e6
"""Of nu to sigma."""

SHORT_SERIES, LOG_BULK = 12.0, math.log(1e-10)
"""Up to this a, SciPy's noncentral χ² is faster than the integral. It gives the tails that are above 1e-10."""

NEAREST, FARTHEST = 1e-30, 1e30
"""Outside these values of t, a tail over the density is in proportion to t, or to 1 / t."""


class Rice(Continuous):
    """The length of a vector of two independent normal variables, each with spread sigma, whose mean has length nu.

    nu may be at most 1e6 times sigma.
    """

    id = "rice"
    title = "Rice"
    group = groups.POSITIVE
    aliases = ("Rician", "Ricean", "Nakagami-n")
    formula = r"f(x)=\frac{x}{\sigma^2}\,e^{-(x^2+\nu^2)/2\sigma^2}\,I_0\left(\frac{x\nu}{\sigma^2}\right)"

    nu: Parameter = Parameter("ν", "length of the mean", Domain(0, 1e300), 2, (0, 10), noncentrality=True)
    sigma: Parameter = Parameter("σ", "spread of each component", SCALE, 1, (0.1, 10), logarithmic=True)

    _rank = 75
    _on_map = OnMap((6, 4))
    _method = "The density over its value at x, integrated outwards by a 20-point Gauss–Legendre rule"

    def _check(self) -> None:
        if self._a > GREATEST_RATIO:
            raise ParameterError("nu", self.nu, f"at most 1e6 times sigma, which is {number_text(self.sigma)}")

    @property
    def support(self) -> tuple[float, float]:
        return 0.0, math.inf

    @property
    def _a(self) -> float:
        return self.nu / self.sigma

    @property
    def _affine(self) -> tuple[float, float]:
        return 0.0, self.sigma

    def _standardised(self, x: Array) -> tuple[Array, Array]:
        """z and log t, which is finite also where t is not."""
        return (x - self.nu) / self.sigma, log_ratio(x, self.sigma)

    def _standard_logpdf(self, z: Array, log_t: Array) -> Array:
        t = np.minimum(np.exp(log_t), FARTHEST)
        return np.asarray(log_t - z / 2 * z + np.log(special.i0e(self._a * t)))

    def _logpdf(self, x: Array) -> Array:
        return self._standard_logpdf(*self._standardised(x)) - math.log(self.sigma)

    def _logpdf_at_end(self, upper: bool) -> float:
        return -math.inf

    def _log_scaled_tail(self, z: Array, log_t: Array, upper: Mask) -> Array:
        """The log of a tail over t exp(-z²/2), for t between NEAREST and FARTHEST."""
        t, sign = clipped(np.exp(log_t), NEAREST, FARTHEST), np.where(upper, 1.0, -1.0)

        def factor(rows: slice, u: Array) -> Array:
            length = t[rows, None] + sign[rows, None] * u
            return np.asarray(length * special.i0e(self._a * length))

        return log_bell_integral(sign * np.minimum(z, FARTHEST), factor, np.where(upper, np.inf, t)) - np.log(t)

    def _standard_tails(self, z: Array, log_t: Array) -> Tails:
        upper = log_t > math.log(math.hypot(self._a, 1.1))
        closer = np.minimum(log_t - math.log(NEAREST), 0)
        return tails_from(self._log_scaled_tail(z, log_t, upper) + closer + log_t - z / 2 * z, upper)

    def _tails(self, x: Array) -> Tails:
        if self._a > SHORT_SERIES:
            return self._standard_tails(*self._standardised(x))
        tails = self._tails_in_bulk(np.minimum(x / self.sigma, 2 * SHORT_SERIES))
        far = np.minimum(*tails) < LOG_BULK
        if far.any():
            tails.lower[far], tails.upper[far] = self._standard_tails(*self._standardised(x[far]))
        return tails

    def _tails_in_bulk(self, t: Array) -> Tails:
        """t² is a noncentral χ². The upper tail is the lower one with a and t exchanged, plus the density over t."""
        a = self._a
        upper = t > math.hypot(a, 1.1)
        smaller = special.chndtr(np.where(upper, a, t) ** 2, 2, np.where(upper, t, a) ** 2)
        smaller += upper * np.exp(-0.5 * (t - a) ** 2) * special.i0e(a * t)
        return tails_from(np.log(smaller), upper)

    def _log_far_hazard(self, x: Array) -> Array:
        z, log_t = self._standardised(x)
        level = np.log(special.i0e(self._a * np.minimum(np.exp(log_t), FARTHEST)))
        further = np.maximum(log_t - math.log(FARTHEST), 0)
        return np.asarray(level - self._log_scaled_tail(z, log_t, z > 0) + further - math.log(self.sigma))

    def _outlying(self, log_size: Array, sign: int) -> Outlying:
        log_t = log_size - math.log(self.sigma)
        z = np.exp(log_t) - self._a
        return Outlying(self._standard_tails(z, log_t), self._standard_logpdf(z, log_t) + log_t)

    def _guess(self, p: Array, upper: Mask) -> Array:
        """SciPy's noncentral χ², or at a large a a normal. Next to zero the lower tail is t² exp(-a²/2) / 2."""
        a = self._a
        if a <= SHORT_SERIES:
            level = np.maximum(p, 1e-15)
            t = np.sqrt(special.chndtrix(np.where(upper, 1 - level, level), 2, a * a))
        else:
            y = np.maximum(a + normal_quantile(p, upper), 0)
            t = y + 1 / (a + y)
        near = np.sqrt(2 * p) * math.exp(min(a * a / 4, 700))
        return self.sigma * np.where(~upper & (near * max(a, 1) < 0.01), near, t)

    def _mode(self) -> float:
        """The root of t² - a t I₁(a t) / I₀(a t) = 1. Solving for t² and t alone gains a bit or more a round."""
        a, t = self._a, math.hypot(self._a, 1)
        for _ in range(50):
            half = a * special.i1e(a * t) / special.i0e(a * t) / 2
            t = half + math.hypot(half, 1)
        return self.sigma * t

    def _raw_moments(self, mp: Context, order: int) -> list[Big]:
        """m(k + 2) = (2k + 2 + a²) m(k) - k² m(k - 2), as for Laguerre functions. m(±1) come from I₀ and I₁ at a²/4."""
        square = (mp.mpf(self.nu) / self.sigma) ** 2
        front = mp.sqrt(mp.pi / 2) * mp.exp(-square / 4)
        i0 = front * mp.hyp0f1(1, square**2 / 64)
        i1 = front * mp.hyp0f1(2, square**2 / 64) * square / 8
        moments = {-1: i0, 0: mp.one, 1: i0 + square / 2 * (i0 + i1), 2: 2 + square}
        for k in range(1, order - 1):
            moments[k + 2] = (2 * k + 2 + square) * moments[k] - k * k * moments[k - 2]
        return [moments[k] for k in range(1, order + 1)]

    @cached_property
    def _unscaled(self) -> tuple[Continuous, float]:
        return Rice(self._a, 1), self.sigma

    def _sample(self, rng: np.random.Generator, size: int) -> Array:
        return np.hypot(rng.normal(self.nu, self.sigma, size), rng.normal(0, self.sigma, size))

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        """E[X²] = ν² + 2σ², and σ is from 1 to 1.53 standard deviations. At ν = 0 the likelihood is always level."""
        ratio = data.sd / data.positive_mean
        sigma = known.get("sigma", data.sd * (1 + min(ratio * ratio, 0.27)))
        root_mean_square = math.hypot(data.mean, data.sd)
        share = min(sigma / root_mean_square, 0.65)
        return root_mean_square * math.sqrt(1 - 2 * share * share), sigma

    def _composition(self) -> Parts | None:
        """X² / 2σ² is a gamma variable whose shape is one more than a Poisson count."""
        scale = math.sqrt(2) * self.sigma
        if self._a**2 / 2 not in engine.Poisson.mu.domain:
            return None
        return Parts(engine.Poisson(self._a**2 / 2), lambda j: engine.GeneralizedGamma(1 + j, 2, scale))

    @classmethod
    def _relations(cls) -> "list[Relation]":
        from engine.relations.drawn import change
        from engine.relations.kinds import Knob
        from engine.relations.limits import special as special_case
        from engine.relations.limits import to_normal

        return [
            change(
                "For independent normals X and Y with the same σ and with means ν and 0, √(X² + Y²) is Rice.",
                "",
                Knob("ν", 2, 6),
                engine.Normal,
                cls,
                lambda x, _: np.hypot(x(), x(engine.Normal())),
            ),
            special_case("With ν = 0 it is the Rayleigh.", "", Knob("ν", 3, 0), cls, engine.Rayleigh()),
            change(
                "(X/σ)² is a noncentral χ² with two degrees of freedom and λ = (ν/σ)².",
                "",
                Knob("ν", 2, 6),
                cls,
                lambda nu: engine.NoncentralChiSquare(2, nu * nu),
                lambda x, _: x() ** 2,
            ),
            to_normal("ν/σ → ∞", "", Knob("ν", 1, 20), cls),
        ]
