"""The folded normal distribution: the absolute value of a normal variable.

In units of sigma, a = |mu| is the distance of the peak from the fold, t that of x, and z = t - a.
"""

import math
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from scipy import special

import engine
from engine.continuous import Continuous
from engine.facts import Fitting, OnMap, Start, Summary, Values
from engine.families import groups
from engine.families.continuous.normal import Normal, normal_quantile
from engine.moments import Big, Context, context
from engine.numerics.arrays import Array, Complex, Mask
from engine.numerics.intervals import LOG_WEIGHTS, NODES
from engine.numerics.logspace import LOG_2, LOG_2PI, Outlying, Tails, log1mexp, log_difference, log_ratio, reconciled
from engine.numerics.quantiles import Coordinate, solve_continuous
from engine.parameters import LOCATION, SCALE, Parameter

if TYPE_CHECKING:
    from engine.relations.kinds import Relation

ROOT_2 = math.sqrt(2)

NEAR_FOLD = 0.5
"""While t (a + t) is below this, the lower tail is integrated. Beyond it, a difference loses under two bits."""

UNFOLDED = 40.0
"""From this a on, less than 1e-348 is folded over, and quantiles and mode are the normal's to rounding error."""

PLAIN_TAIL = 1e-9
"""Above this, a plain difference of two normal tails has seven digits."""

FLOAT_BITS = 1200
"""A term this many bits below 1 is lost to a float, whatever power of a it is multiplied by."""


class FoldedNormal(Continuous):
    """The absolute value of a normal variable. mu and sigma are the normal's, and the sign of mu changes nothing."""

    id = "folded_normal"
    title = "Folded normal"
    group = groups.POSITIVE
    formula = r"f(x)=\frac{e^{-(x-\mu)^2/2\sigma^2}+e^{-(x+\mu)^2/2\sigma^2}}{\sigma\sqrt{2\pi}},\quad x\ge0"

    mu: Parameter = Parameter("μ", "mean before folding", LOCATION, 1.5, (-10, 10))
    sigma: Parameter = Parameter("σ", "standard deviation before folding", SCALE, 1, (0.1, 10), logarithmic=True)

    _rank = 65
    _method = "Two normal tails, added or as a ratio; next to zero, a 12-point Gauss–Legendre rule"
    _fitting = Fitting(unsigned="mu")
    _on_map = OnMap((6, 6))

    @property
    def support(self) -> tuple[float, float]:
        return 0.0, math.inf

    @property
    def _a(self) -> float:
        """It may have overflowed."""
        return abs(self.mu) / self.sigma

    @cached_property
    def _log_a(self) -> float:
        return float(log_ratio(np.array(abs(self.mu)), self.sigma))

    def _standardised(self, x: Array) -> tuple[Array, Array]:
        """z and log t."""
        return (x - abs(self.mu)) / self.sigma, log_ratio(x, self.sigma)

    def _pull(self, log_t: Array) -> Array:
        """a t, also where a factor has left the floats. The folded part's density is exp(-2 a t) times the other's."""
        return np.exp(log_t + self._log_a)

    def _standard_logpdf(self, z: Array, log_t: Array) -> Array:
        return -z / 2 * z - LOG_2PI / 2 + np.log1p(np.exp(-2 * self._pull(log_t)))

    def _logpdf(self, x: Array) -> Array:
        return self._standard_logpdf(*self._standardised(x)) - math.log(self.sigma)

    def _standard_tails(self, z: Array, log_t: Array) -> Tails:
        """The upper is Φ(-z) + Φ(-t - a), and the lower Φ(z) - Φ(-t - a).

        The ratio of the last two comes from erfcx, since their logarithms can be too large to be subtracted. Next to
        the fold, the lower tail is the integral of 2 φ(a) exp(-u²/2) cosh(a u) from 0 to t.
        """
        a, t, pull = self._a, np.exp(log_t), self._pull(log_t)
        upper = np.logaddexp(special.log_ndtr(-z), special.log_ndtr(-t - a))
        log_share = np.log(special.erfcx((t + a) / ROOT_2) / special.erfcx(-z / ROOT_2)) - 2 * pull
        lower = np.where(z == -np.inf, -np.inf, special.log_ndtr(z) + log1mexp(log_share))
        near = pull + t * t < NEAR_FOLD
        if near.any():
            heights = np.exp(LOG_WEIGHTS - (t[near, None] * NODES) ** 2 / 2) * np.cosh(pull[near, None] * NODES)
            lower[near] = log_t[near] + np.log(heights.sum(axis=1)) + (LOG_2 - LOG_2PI / 2 - a / 2 * a)
        return reconciled(lower, upper)

    def _tails(self, x: Array) -> Tails:
        return self._standard_tails(*self._standardised(x))

    def _log_far_hazard(self, x: Array) -> Array:
        """The harmonic mean of the two parts' hazards, weighted by their densities."""
        own, folded = (Normal(mu, self.sigma)._log_far_hazard(x) for mu in (abs(self.mu), -abs(self.mu)))
        weight = np.exp(-2 * self._pull(log_ratio(x, self.sigma)))
        return np.asarray(own + np.log1p(weight) - np.log1p(weight * np.exp(own - folded)))

    def _outlying(self, log_size: Array, sign: int) -> Outlying:
        log_t, log_a = log_size - math.log(self.sigma), self._log_a
        z = np.sign(log_t - log_a) * np.exp(log_difference(np.maximum(log_t, log_a), np.minimum(log_t, log_a)))
        return Outlying(self._standard_tails(z, log_t), self._standard_logpdf(z, log_t) + log_t)

    def _quantile(self, p: Array, upper: Mask) -> Array:
        if self._a >= UNFOLDED:
            return abs(self.mu) + self.sigma * normal_quantile(p, upper)
        guess = self._improved(self._guess(p, upper), p, upper)
        return solve_continuous(self._tails, self._logpdf, Coordinate(*self.support), np.log(p), upper, guess)

    def _improved(self, guess: Array, p: Array, upper: Mask) -> Array:
        """Newton's steps on the plain sum or difference of two normal tails, which cost a tenth of the exact ones."""
        a, t, sign = self._a, guess / self.sigma, np.where(upper, -1.0, 1.0)
        for _ in range(3):
            z, folded = t - a, -t - a
            tail = special.ndtr(sign * z) - sign * special.ndtr(folded)
            t = t + sign * (p - tail) * math.sqrt(2 * math.pi) / (np.exp(z * z / -2) + np.exp(folded * folded / -2))
        return np.where((p > PLAIN_TAIL) & (t > 0), self.sigma * t, guess)

    def _guess(self, p: Array, upper: Mask) -> Array:
        """The normal's quantile, or next to the fold the t at which a level density would reach p."""
        a = self._a
        unfolded = a + normal_quantile(p / (1 + math.exp(-2 * a)), upper)
        level = np.exp(np.log(p) + (a * a + LOG_2PI) / 2 - LOG_2)
        return self.sigma * np.where(upper, unfolded, np.maximum(unfolded, np.minimum(level, 1 / max(a, 1))))

    def _mode(self) -> float:
        """Zero up to a = 1. Beyond, y = a t solves y coth y = a², which is convex: Newton's method comes from above."""
        if abs(self.mu) <= self.sigma or self._a >= UNFOLDED:
            return 0.0 if abs(self.mu) <= self.sigma else abs(self.mu)
        mp = context()
        a = mp.mpf(abs(self.mu)) / self.sigma
        y = min(a * a, mp.sqrt(1.5 * (a**4 - 1)))
        for _ in range(6):
            y -= (y * mp.coth(y) - a * a) / (mp.coth(y) - y * mp.csch(y) ** 2)
        return float(self.sigma * y / a)

    def _entropy(self) -> float:
        standard = FoldedNormal(min(self._a, UNFOLDED), 1)
        return super()._entropy() if self == standard else standard.entropy() + math.log(self.sigma)

    def _raw_moments(self, mp: Context, order: int) -> list[Big]:
        """Of Y = a + a standard normal, E[Y^k] and E[sign(Y) Y^k] both obey m(k) = a m(k - 1) + (k - 1) m(k - 2).

        Skewness and higher cumulants are of the size of exp(-a²/2), so the precision is raised until that shows.
        """
        depth = self._a / 2 * self._a / LOG_2
        fold_shows = depth < FLOAT_BITS + order * max(0, math.log2(self.sigma))
        if fold_shows:
            mp.prec += 64 * math.ceil(depth / 64)
        a = mp.mpf(abs(self.mu)) / self.sigma
        plain, signed = [mp.one, a], [mp.one, a]
        if fold_shows:
            inside = mp.erf(a / mp.sqrt(2))
            signed = [inside, a * inside + 2 * mp.npdf(a)]
        for k in range(2, order + 1):
            for moments in (plain, signed):
                moments.append(a * moments[k - 1] + (k - 1) * moments[k - 2])
        return [(signed if k % 2 else plain)[k] * mp.mpf(self.sigma) ** k for k in range(1, order + 1)]

    def _cf(self, t: Array) -> Complex:
        """The real part is the normal's. The imaginary part gains exp(-a²/2) Im w((σt + ia)/√2), with Faddeeva's w."""
        s, a = self.sigma * t, min(self._a, UNFOLDED)
        folded = math.exp(-a * a / 2) * special.wofz((s + 1j * a) / ROOT_2).imag
        return np.asarray(np.exp(1j * abs(self.mu) * t - s * s / 2) + 1j * folded)

    def _sample(self, rng: np.random.Generator, size: int) -> Array:
        return np.abs(rng.normal(abs(self.mu), self.sigma, size))

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        return data.mean, data.sd

    @classmethod
    def _relations(cls) -> "list[Relation]":
        # The relations can be loaded only once all the families are.
        from engine.relations.drawn import change
        from engine.relations.kinds import Knob
        from engine.relations.limits import special as special_case

        return [
            change(
                "The absolute value of a normal is a folded normal: what lay below zero is added to what lies above.",
                "",
                Knob("μ", 1.5, 4),
                Normal,
                cls,
                lambda x, _: np.abs(x()),
            ),
            special_case(
                "With μ = 0 the fold is at the peak, which leaves the half-normal.",
                "",
                Knob("μ", 1.5, 0),
                cls,
                engine.HalfNormal(),
            ),
            change(
                "(X/σ)² is a noncentral χ² with one degree of freedom and λ = (μ/σ)².",
                "",
                Knob("μ", 2, 4),
                cls,
                lambda mu: engine.NoncentralChiSquare(1, mu * mu),
                lambda x, _: x() ** 2,
            ),
        ]
