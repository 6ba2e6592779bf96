"""The von Mises distribution of an angle, laid out on the line from mu - π to mu + π."""

import math
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from scipy import special

import engine
from engine.continuous import Continuous
from engine.facts import Fitting, OnMap, Start, Summary, Values
from engine.families import groups
from engine.moments import Big, Context
from engine.numerics.arrays import Array, Complex, Mask, clipped, row_blocks
from engine.numerics.falling import DEPTH, row_means
from engine.numerics.logspace import Tails, tails_from
from engine.parameters import Domain, Parameter

if TYPE_CHECKING:
    from engine.relations.kinds import Relation

REST_OF_PI = math.sin(math.pi)
"""π less the float that stands for it."""

NODES = 32
"""The hardest integral, over half a turn with kappa near DEPTH / 2, needs them for 1e-13."""

BITS = 256
SERIES_DEPTH = 150
"""The Fourier series of the moments end at exp(-150). The eighth cumulant cancels up to exp(-90) of them."""

ALMOST_LEVEL = 1e-4
"""NumPy's sampler gives way to approximations at a smaller kappa."""


class VonMises(Continuous):
    """An angle in radians, scattered round the direction mu. Its moments are the ordinary ones, on mu ± π."""

    id = "von_mises"
    title = "Von Mises"
    group = groups.BOUNDED
    aliases = ("circular normal", "Tikhonov", "vonmises")
    formula = r"f(x)=\frac{e^{\kappa\cos(x-\mu)}}{2\pi I_0(\kappa)},\quad|x-\mu|\le\pi"
    _location = "mu"

    mu: Parameter = Parameter("μ", "mean direction", Domain(-1e6, 1e6), 0, (-3.2, 3.2))
    kappa: Parameter = Parameter("κ", "concentration", Domain(0, 1e5), 2, (0, 30))

    _rank = 50
    _on_map = OnMap((0, 2))
    _method = "The density over its value at x, integrated outwards by a 32-point Gauss–Legendre rule"
    _support_text = "real numbers from mu − π up to mu + π"
    _fitting = Fitting(takes=(-math.inf, math.inf))

    @cached_property
    def support(self) -> tuple[float, float]:
        """The floats nearest to mu ± π."""
        return math.fsum([self.mu, -math.pi, -REST_OF_PI]), math.fsum([self.mu, math.pi, REST_OF_PI])

    @property
    def _affine(self) -> tuple[float, float]:
        return self.mu, 1.0

    def _logpdf(self, x: Array) -> Array:
        fall: Array = 2 * self.kappa * np.sin((x - self.mu) / 2) ** 2
        return -fall - math.log(2 * math.pi * special.i0e(self.kappa))

    def _to_end(self, x: Array, upper: Mask | bool) -> Array:
        """The distance to mu ± π itself, of which a tail near there is a multiple."""
        low, high = self.support
        below = math.fsum([low, -self.mu, math.pi, REST_OF_PI])
        above = math.fsum([-high, self.mu, math.pi, REST_OF_PI])
        return np.where(upper, (high - x) + above, (x - low) + below)

    def _log_tail_over_density(self, d: Array) -> Array:
        """At a distance d from the end, the integral of exp(-2 kappa sin(d - u/2) sin(u/2)) over u from 0 to d."""

        def integrand(rows: slice, u: Array) -> Array:
            return np.exp(-2 * self.kappa * np.sin(d[rows, None] - u / 2) * np.sin(u / 2))

        lengths = d
        if 2 * self.kappa > DEPTH:
            lengths = d - 2 * np.arcsin(np.sqrt(np.maximum(np.sin(d / 2) ** 2 - DEPTH / (2 * self.kappa), 0)))
        return np.log(row_means(integrand, lengths, NODES) * lengths)

    def _tails(self, x: Array) -> Tails:
        upper = x > self.mu
        return tails_from(self._logpdf(x) + self._log_tail_over_density(self._to_end(x, upper)), upper)

    def _log_far_hazard(self, x: Array) -> Array:
        return -self._log_tail_over_density(self._to_end(x, True))

    def _guess(self, p: Array, upper: Mask) -> Array:
        """2 √kappa sin((x - mu) / 2) is nearly normal. Near an end, the density is level."""
        sine = -special.ndtri(p) / (2 * math.sqrt(max(self.kappa, 1e-9)))
        level = np.exp(np.log(2 * math.pi * special.i0e(self.kappa) * p) + 2 * self.kappa)
        angle = np.where(sine < 0.9, 2 * np.arcsin(sine), np.pi - np.minimum(level, 1 / math.sqrt(self.kappa + 0.1)))
        return np.asarray(self.mu + np.where(upper, angle, -angle))

    def _exact_median(self) -> float:
        return self.mu

    def _mode(self) -> float:
        return self.mu

    def _harmonics(self, depth: float) -> int:
        """The n beyond which E[cos n(X - mu)] = Iₙ(kappa) / I₀(kappa) is below exp(-depth)."""
        return math.ceil(depth / 4 + math.sqrt(2 * depth * self.kappa))

    def _alternating_sums(self, count: int) -> list[int]:
        """The sums over n ≥ 1 of (-1)^n Iₙ / (I₀ n^2j), for j = 1 to `count`, in units of 2^-BITS.

        The ratios Iₙ / Iₙ₋₁ come from their continued fraction, downwards, and the sums are nested in the same order.
        Whole numbers are ten times as fast here as mpmath's.
        """
        one, kappa = 1 << BITS, int(math.ldexp(self.kappa, BITS))
        ratio, sums = 0, [0] * count
        for n in range(self._harmonics(SERIES_DEPTH), 0, -1):
            ratio = (kappa << BITS) // (2 * n * one + (kappa * ratio >> BITS))
            sums = [-(ratio * (one // n ** (2 * j) + rest) >> BITS) for j, rest in enumerate(sums, 1)]
        return sums

    def _raw_moments(self, mp: Context, order: int) -> list[Big]:
        """The density's Fourier series, integrated against an even power term by term."""
        sums = [mp.ldexp(each, -BITS) for each in self._alternating_sums(order // 2)]
        moments = [mp.zero] * order
        for k in range(2, order + 1, 2):
            factors = ((-1) ** j * math.perm(k, 2 * j + 1) * mp.pi ** (k - 2 * j - 2) for j in range(k // 2))
            moments[k - 1] = mp.pi**k / (k + 1) + 2 * mp.fdot(zip(factors, sums, strict=False))
        return moments

    def _cf(self, t: Array) -> Complex:
        """At whole t it is a ratio of Bessel functions, and between them their cardinal series."""
        last = self._harmonics(DEPTH)
        n = np.arange(-last, last + 1.0)
        at_whole, centred = special.ive(np.abs(n), self.kappa) / special.i0e(self.kappa), np.empty(t.size)
        for rows in row_blocks(t.size, n.size):
            centred[rows] = np.sinc(t[rows, None] - n) @ at_whole
        return np.asarray(np.exp(1j * self.mu * t) * centred)

    def _sample(self, rng: np.random.Generator, size: int) -> Array:
        """Best and Fisher's rejection method (1979), or for an almost level density rejection from the uniform."""
        if self.kappa > ALMOST_LEVEL:
            return clipped(self.mu + rng.vonmises(0, self.kappa, size), *self.support)
        angles = np.empty(0)
        while missing := size - angles.size:
            tries = rng.uniform(-np.pi, np.pi, missing)
            angles = np.append(angles, tries[rng.standard_exponential(missing) >= self.kappa * (1 - np.cos(tries))])
        return clipped(self.mu + angles, *self.support)

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        """mu has to lie within π of all the data. The variance is π²/3 - 2 kappa at first, and later 1 / kappa."""
        low, high = data.greatest - math.pi, data.least + math.pi
        margin = (high - low) / 10
        return min(max(data.mean, low + margin), high - margin), max(1 / data.var + 0.3 - data.var / 6, 0.05)

    @classmethod
    def _relations(cls) -> "list[Relation]":
        from engine.relations.kinds import Knob
        from engine.relations.limits import special as special_case
        from engine.relations.limits import to_normal

        def centred(kappa: float) -> VonMises:
            return cls(0, kappa)

        return [
            to_normal("κ → ∞", "", Knob("κ", 2, 100), centred),
            special_case(
                "With κ = 0 no direction is preferred: it is uniform from μ − π to μ + π.",
                "",
                Knob("κ", 2, 0),
                centred,
                engine.Uniform(-math.pi, math.pi),
            ),
        ]
