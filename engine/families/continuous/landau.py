"""The Landau distribution, in Landau's own form (1944): E[exp(-u Z)] = u^u."""

import math
from typing import TYPE_CHECKING

import numpy as np

import engine
from engine.continuous import Continuous
from engine.distribution import Distribution
from engine.facts import OnMap, Start, Summary, Values
from engine.families import groups
from engine.moments import Big, Context, HeavyTail
from engine.numerics.arrays import Array, Complex, Mask
from engine.numerics.landau import landau_logpdf, landau_mode, landau_tails, rough_place
from engine.numerics.logspace import Outlying, Tails, log_ratio
from engine.numerics.quantiles import Coordinate, solve_continuous
from engine.parameters import LOCATION, SCALE, Parameter

if TYPE_CHECKING:
    from engine.relations.kinds import Relation


class Landau(Continuous):
    """The energy that a fast charged particle loses in a thin layer. It has no mean.

    The form is Landau's own and ROOT's, with the mode at loc − 0.2228 scale. SciPy's has another location and scale.
    """

    id = "landau"
    title = "Landau"
    group = groups.REAL_LINE
    aliases = ("straggling",)
    formula = r"f(x)=\frac{1}{\pi c}\int_0^\infty t^{-t}\,e^{-zt}\sin(\pi t)\,dt,\quad z=\frac{x-\mu}{c}"
    _location = "loc"

    loc: Parameter = Parameter("μ", "location", LOCATION, 0, (-10, 10))
    scale: Parameter = Parameter("c", "scale", SCALE, 1, (0.1, 10), logarithmic=True)

    _rank = 65
    _on_map = OnMap((1, 1))
    _method = "Piecewise polynomials, fitted at first use to Zolotarev's integral below `loc` and to Landau's above it"

    def _place(self, x: Array) -> Array:
        """z below zero, and log(1 + z) above it, which is finite also where z overflows."""
        distance, unit = x / 2 - self.loc / 2, self.scale / 2
        z = distance / unit
        place = np.where(z < 0, z, np.log1p(z))
        return np.where(z == np.inf, log_ratio(distance, unit), place) if place.max() == np.inf else place

    def _logpdf(self, x: Array) -> Array:
        return landau_logpdf(self._place(x)) - math.log(self.scale)

    def _tails(self, x: Array) -> Tails:
        return landau_tails(self._place(x))

    def _outlying(self, log_size: Array, sign: int) -> Outlying:
        log_z = log_size - math.log(self.scale)
        place = np.logaddexp(0, log_z) if sign > 0 else -np.exp(log_z)
        return Outlying(landau_tails(place), landau_logpdf(place) + log_z)

    def _quantile(self, p: Array, upper: Mask) -> Array:
        """The search is for the place."""

        def log_density(place: Array) -> Array:
            return landau_logpdf(place) + np.maximum(place, 0)

        log_p = np.log(p)
        guess = rough_place(np.where(upper, np.log1p(-p), log_p))
        place = solve_continuous(landau_tails, log_density, Coordinate(-math.inf, math.inf), log_p, upper, guess)
        # Far out z is 1 / p, which may overflow though x does not.
        above = np.where(place < 45, self.scale * np.expm1(place), self.scale / p)
        return self.loc + np.where(place < 0, self.scale * place, above)

    def _mode(self) -> float:
        return self.loc + self.scale * landau_mode()

    @property
    def _heavy_tail(self) -> HeavyTail:
        return HeavyTail(1, "")

    def _raw_moments(self, mp: Context, order: int) -> list[Big]:
        return []

    def _cf(self, t: Array) -> Complex:
        s = self.scale * t
        return np.exp(1j * (self.loc * t - s * (np.log(np.abs(t)) + math.log(self.scale))) - np.pi / 2 * np.abs(s))

    def _sample(self, rng: np.random.Generator, size: int) -> Array:
        """Zolotarev's integral, read as a mean over a uniform angle (Chambers, Mallows and Stuck 1976)."""
        angle = np.pi * (1 - rng.random(size))
        z = np.log(angle / np.sin(angle) / rng.standard_exponential(size)) - angle / np.tan(angle)
        return self.loc + self.scale * z

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        """The median of Z is 1.36, and its quartiles lie 4.66 apart. No value should start far into the short tail."""
        scale = known.get("scale", max(data.half_iqr / 2.33, (data.median - data.least) / 5))
        if "loc" in known:
            return known["loc"], max(scale, (known["loc"] - data.least) / 4)
        return min(data.median - 1.36 * scale, data.least + 4 * scale), scale

    def _sum_of(self, n: int) -> Distribution:
        return Landau(n * (self.loc + self.scale * math.log(n)), n * self.scale)

    @classmethod
    def _relations(cls) -> "list[Relation]":
        from engine.relations.drawn import change, total
        from engine.relations.kinds import Knob

        return [
            total(
                "The mean of n independent Landau draws is Landau with the same c, and with μ greater by c ln n.",
                "",
                Knob("n", 3, 12, True),
                cls(),
                lambda n: cls(math.log(n), 1),
                lambda x, n: x.many(n).mean(axis=0),
            ),
            change(
                "The difference of two independent draws from one Landau is Cauchy, with x₀ = 0 and γ = πc.",
                "",
                Knob("c", 1, 3),
                lambda scale: cls(0, scale),
                lambda scale: engine.Cauchy(0, math.pi * scale),
                lambda x, _: x() - x(),
            ),
        ]
