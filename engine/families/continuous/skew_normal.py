"""The skew normal distribution (Azzalini 1985).

With a = |skew|, r = √(1 + a²) and Mills's ratio M = Φ(-x) / φ(x), the short tail beyond a distance h from loc is

    W(h) = 1 / (π r) ∫ exp(-y²/2) M(a y / r) dy,  from y = r h.

Since |Z| is half-normal, the long tail is 2 Φ(-h) - W(h), of which W is at most half.
"""

import math
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from scipy import special

import engine
from engine.continuous import Continuous
from engine.facts import OnMap, Start, Summary, Values
from engine.families.continuous.normal import Normal
from engine.families.location_scale import LocationScale
from engine.moments import Big, Context, MomentTable
from engine.numerics.arrays import Array, Complex, Mask, clipped
from engine.numerics.falling import log_bell_integral
from engine.numerics.logspace import LOG_2, LOG_2PI, Tails, log_ratio, tails_from
from engine.numerics.quantiles import Coordinate, solve_continuous
from engine.parameters import LOCATION, SCALE, Domain, Parameter

if TYPE_CHECKING:
    from engine.relations.kinds import Relation

ROOT_2 = math.sqrt(2)
HALF_NORMAL_MEAN = math.sqrt(2 / math.pi)

LEAST_SHARE, LEAST_BY_OWEN = 1e-3, 1e-6
"""Owen's T gives the tails that are at least this share of the normal's, so that little cancels, and this large."""

FARTHEST = 1e20
"""Beyond this distance the hazard is in proportion to it, and only the exponent shows in the logarithm of a tail."""

SLIGHT = 1e-3
"""Below this skew, two terms of the Cornish-Fisher series give the median to 1e-12."""


class SkewNormal(LocationScale):
    """A normal density tilted to one side, 2 φ(z) Φ(skew · z). loc and scale are not its mean and its spread."""

    id = "skew_normal"
    title = "Skew normal"
    aliases = ("skewnorm", "Azzalini", "skewed Gaussian")
    formula = r"f(x)=\frac{2}{\omega}\,\varphi(z)\,\Phi(\alpha z),\quad z=\frac{x-\xi}{\omega}"

    loc: Parameter = Parameter("ξ", "location", LOCATION, 0, (-10, 10))
    scale: Parameter = Parameter("ω", "scale", SCALE, 1, (0.1, 10), logarithmic=True)
    skew: Parameter = Parameter("α", "slant", Domain(-1e6, 1e6), 4, (-10, 10))

    _rank = 45
    _on_map = OnMap((5, 5))
    _method = "Owen's T in the bulk; where that cancels and far out, a 20-point Gauss–Legendre rule over Mills's ratio"

    @cached_property
    def _affine(self) -> tuple[float, float]:
        return self.loc, self.scale

    @property
    def _r(self) -> float:
        return math.hypot(1, self.skew)

    def _standard_logpdf(self, z: Array) -> Array:
        return np.asarray(special.log_ndtr(self.skew * z) - z / 2 * z + (LOG_2 - LOG_2PI / 2))

    def _log_scaled_short_tail(self, h: Array) -> Array:
        """log(W(h) / φ(r h))."""
        start, pace = self._r * np.minimum(h, FARTHEST), abs(self.skew) / self._r / ROOT_2
        integral = log_bell_integral(start, lambda rows, u: special.erfcx(pace * (start[rows, None] + u)))
        return integral - math.log(self._r)

    def _standard_tails(self, z: Array) -> Tails:
        """In the bulk they are Φ(z) - 2 T(z, skew) and Φ(-z) + 2 T(z, skew), with Owen's T."""
        below, above, tilt = special.ndtr(z), special.ndtr(-z), 2 * special.owens_t(z, self.skew)
        lower, upper = below - tilt, above + tilt
        smaller = np.minimum(lower, upper)
        tails = tails_from(np.log(smaller), upper < lower)
        hard = smaller < np.maximum(LEAST_SHARE * np.minimum(below, above), LEAST_BY_OWEN)
        if hard.any():
            tails.lower[hard], tails.upper[hard] = self._tails_by_integral(z[hard])
        return tails

    def _tails_by_integral(self, z: Array) -> Tails:
        """On the long side, the tail towards loc is P(|Z| < h) + W(h). It is the smaller where the skew is large."""
        h = np.abs(z)
        is_long = z < 0 if self.skew < 0 else z > 0
        log_short = self._log_scaled_short_tail(h) - self._r * h / 2 * (self._r * h) - LOG_2PI / 2
        inner = special.erf(h / ROOT_2) + np.exp(log_short)
        log_both = special.log_ndtr(-h) + LOG_2
        log_long = log_both + np.log1p(-np.fmin(np.exp(log_short - log_both), 0.5))
        is_outer = is_long & (inner > 0.5)
        smaller = np.where(is_outer, log_long, np.where(is_long, np.log(inner), log_short))
        return tails_from(smaller, is_outer ^ (self.skew < 0))

    def _standard_log_far_hazard(self, z: Array) -> Array:
        """The normal densities cancel between density and tail."""
        z = np.minimum(z, FARTHEST)
        k, log_short = abs(self.skew) * z, self._log_scaled_short_tail(z)
        if self.skew < 0:
            return np.asarray(np.log(special.erfcx(k / ROOT_2)) - log_short)
        tail = special.erfcx(z / ROOT_2) / HALF_NORMAL_MEAN - np.exp(log_short - k * k / 2) / 2
        return np.asarray(special.log_ndtr(k) - np.log(tail))

    def _log_far_hazard(self, x: Array) -> Array:
        beyond = log_ratio(x / 2 - self.loc / 2, self.scale / 2) - math.log(FARTHEST)
        return super()._log_far_hazard(x) + np.maximum(beyond, 0)

    def _standard_quantile(self, p: Array, upper: Mask) -> Array:
        """On the long side the search starts between the normal and the half-normal.

        On the short side it starts from a normal tail of spread 1 / r that has the right weight at loc, or else, if p
        is more than that weight, from the half-normal.
        """
        a, r = abs(self.skew), self._r
        at_loc = math.atan2(1, a) / math.pi
        long = -special.ndtri(p / (2 - 2 * at_loc / (1 - special.ndtri(p / 2) * a) ** 2))
        deep = special.ndtri(p / (2 * at_loc)) / (r * (1 + 0.12 * a / r))
        short = np.where(p < at_loc, deep, special.ndtri((1 + p - 2 * at_loc) / (2 - 2 * at_loc)))
        guess = np.where(upper ^ (self.skew < 0), long, short) * (-1 if self.skew < 0 else 1)
        line = Coordinate(-math.inf, math.inf)
        return solve_continuous(self._standard_tails, self._standard_logpdf, line, np.log(p), upper, guess)

    def _exact_median(self) -> float | None:
        if abs(self.skew) >= SLIGHT:
            return None
        mean = HALF_NORMAL_MEAN * self.skew / self._r
        return self.loc + self.scale * mean * (1 - (4 - math.pi) / 12 * mean * mean)

    def _mode(self) -> float:
        """z = a φ(a z) / Φ(a z). In log z that equation is convex, and Newton's method comes from above."""
        a = abs(self.skew)
        share = min(HALF_NORMAL_MEAN, 8 / max(a * a, 1))  # z / a
        for _ in range(12):
            k = a * a * share
            pull = math.exp(-k * k / 2 - LOG_2PI / 2) / special.ndtr(k)
            share *= (pull / share) ** (1 / (1 + k * (k + pull)))
        return self.loc + self.scale * self.skew * share

    def _table_to(self, order: int) -> MomentTable:
        return Continuous._table_to(self, order)

    def _raw_moments(self, mp: Context, order: int) -> list[Big]:
        """By parts, m(k + 1) = k m(k - 1) + m(1) E[N^k] / r^k for a standard normal N.

        At a slight skew the cumulant of order k is of the size of skew^k, so the precision is raised until that shows.
        """
        mp.prec += 64 * (order * max(0, -math.frexp(self.skew)[1]) // 64)
        r_squared = 1 + mp.mpf(self.skew) ** 2
        gain = self.skew * mp.sqrt(2 / (mp.pi * r_squared))
        moments = [mp.one, gain]
        for k in range(1, order):
            if k % 2:
                moments.append(k * moments[k - 1])
            else:
                gain *= (k - 1) / r_squared
                moments.append(k * moments[k - 1] + gain)
        return moments[1:]

    def _standard_cf(self, t: Array) -> Complex:
        """exp(-t²/2) (1 + i erfi(skew t / (r √2))), through Dawson's integral, which does not overflow."""
        s = t / (self._r * ROOT_2)
        return np.asarray(np.exp(-t * t / 2) + 2j / math.sqrt(math.pi) * special.dawsn(self.skew * s) * np.exp(-s * s))

    def _standard_sample(self, rng: np.random.Generator, size: int) -> Array:
        return (self.skew * np.abs(rng.standard_normal(size)) + rng.standard_normal(size)) / self._r

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        """The skewness is judged from the median and the extremes. At a skew of 0 the likelihood is always level."""
        lean = (data.mean - data.median) / data.sd + (data.greatest + data.least - 2 * data.mean) / (12 * data.sd)
        if "loc" in known:
            lean = (data.mean - known["loc"]) / data.sd / 5
        skew = known.get("skew", math.copysign(float(clipped(1 + 10 * abs(lean), 1, 5)), lean))
        mean = HALF_NORMAL_MEAN * skew / math.hypot(1, skew)
        scale = data.sd / math.sqrt(1 - mean * mean)
        return data.mean - scale * mean, scale, skew

    @classmethod
    def _relations(cls) -> "list[Relation]":
        from engine.relations.drawn import change, total
        from engine.relations.kinds import Knob
        from engine.relations.limits import limit
        from engine.relations.limits import special as special_case

        def slanted(skew: float) -> SkewNormal:
            return cls(0, 1, skew)

        return [
            special_case("With α = 0 it is the normal with μ = ξ and σ = ω.", "", Knob("α", 4, 0), slanted, Normal()),
            limit(
                "As α → ∞, it tends to the half-normal with μ = ξ and σ = ω.",
                "",
                Knob("α", 1, 200),
                slanted,
                engine.HalfNormal(),
            ),
            total(
                "For independent standard normals U and V, (α|U| + V) / √(1 + α²) is skew normal with ξ = 0 and ω = 1.",
                "",
                Knob("α", 3, 10),
                Normal(),
                slanted,
                lambda x, skew: (skew * np.abs(x()) + x()) / math.hypot(1, skew),
            ),
            change(
                "With ξ = 0 and ω = 1, X² is χ² with one degree of freedom, whatever α is.",
                "",
                Knob("α", 3, 10),
                slanted,
                engine.ChiSquare(1),
                lambda x, _: x() ** 2,
            ),
        ]
