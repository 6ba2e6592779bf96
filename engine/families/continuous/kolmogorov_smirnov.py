"""The distribution of the two-sided Kolmogorov-Smirnov statistic, exact for each n."""

import math
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from scipy import special

import engine
from engine.continuous import Continuous
from engine.facts import Fitting, OnMap, Start, Summary, Values
from engine.families import groups
from engine.moments import Big, Context
from engine.numerics import kolmogorov
from engine.numerics.arrays import Array, Mask, row_blocks
from engine.numerics.fourier import Panels, cut_into_panels
from engine.numerics.logspace import Tails, log1mexp
from engine.numerics.quantiles import Coordinate
from engine.numerics.weighted_moments import raw_moments_of_rule
from engine.parameters import Domain, Parameter
from engine.queries.approximations import Approximation

if TYPE_CHECKING:
    from engine.relations.kinds import Relation

NODES, WEIGHTS = np.polynomial.legendre.leggauss(16)

FARTHEST = 30
"""Beyond this n d², the tail adds nothing to the eighth moment."""


class KolmogorovSmirnov(Continuous):
    """The two-sided D: the largest gap between a continuous cdf and the empirical cdf of n independent draws."""

    id = "kolmogorov_smirnov"
    title = "Kolmogorov–Smirnov"
    group = groups.SAMPLING
    aliases = ("KS", "KS test", "Kolmogorov’s D", "kstwo")
    formula = r"f(x)=\frac{d}{dx}\,P\left(\max_t|F_n(t)-F(t)|\le x\right)"

    n: Parameter = Parameter("n", "sample size", Domain(1, 1000, integer=True), 10, (1, 100))

    _rank = 70
    _on_map = OnMap((2, 3))
    _method = (
        "Durbin's matrix for the lower tail and the density, the density's integral for the upper, and twice "
        "Smirnov's sum far out"
    )
    _support_text = "real numbers from 1/(2n) up to 1"
    _fitting = Fitting(ranked=False, takes=(0, 1))

    @property
    def support(self) -> tuple[float, float]:
        return 0.5 / self.n, 1.0

    @property
    def _corners(self) -> tuple[float, ...]:
        return tuple(kolmogorov.panel_edges(1, min(self.n, kolmogorov.SMOOTH)) / self.n)

    def _regions(self, x: Array) -> tuple[Mask, Mask, Mask]:
        near = x <= 1 / self.n
        far = ~near & (x >= kolmogorov.one_sided_from(int(self.n)) / self.n)
        return near, ~near & ~far, far

    def _near_start(self, x: Array) -> tuple[Array, Array]:
        """Up to 1/n the cdf is n! (2x - 1/n)^n. Its logarithm, and that of x less the exact 1/(2n)."""
        n, low = int(self.n), self.support[0]
        gap = x - low + float(Fraction(low) - Fraction(1, 2 * n))
        return math.lgamma(n + 1) + n * np.log(2 * gap), np.log(gap)

    def _logpdf(self, x: Array) -> Array:
        (near, between, far), result = self._regions(x), np.empty(x.size)
        if near.any():
            log_lower, log_gap = self._near_start(x[near])
            result[near] = log_lower - log_gap + math.log(self.n)
        if between.any():
            result[between] = kolmogorov.middle(self.n).log_density(self.n * x[between])
        if far.any():
            result[far] = np.add(*kolmogorov.smirnov(int(self.n), x[far]))
        return result

    def _logpdf_at_end(self, upper: bool) -> float:
        return math.log(2) if self.n == 1 else -math.inf

    def _tails(self, x: Array) -> Tails:
        (near, between, far), lower, upper = self._regions(x), np.empty(x.size), np.empty(x.size)
        if near.any():
            lower[near] = self._near_start(x[near])[0]
            upper[near] = log1mexp(lower[near])
        if between.any():
            lower[between], upper[between] = kolmogorov.middle(self.n).tails(self.n * x[between])
        if far.any():
            upper[far] = kolmogorov.smirnov(int(self.n), x[far])[0]
            lower[far] = log1mexp(upper[far])
        return Tails(lower, upper)

    def _log_far_hazard(self, x: Array) -> Array:
        return kolmogorov.smirnov(int(self.n), x)[1]

    def _guess(self, p: Array, upper: Mask) -> Array:
        """Kolmogorov's limit with its first correction, kept within the closed forms that hold next to the two ends."""
        n = self.n
        limit = special.kolmogi(np.where(upper, p, 1 - np.maximum(p, 1e-15))) / math.sqrt(n) - 1 / (6 * n)
        at_start = (1 / n + np.exp((np.log(p) - math.lgamma(n + 1)) / n)) / 2
        at_end = 1 - (p / 2) ** (1 / n)
        return np.where(upper, np.minimum(limit, at_end), np.where(at_start < 1 / n, at_start, limit))

    def _mode(self) -> float:
        """The density drops at 1/n, and for n = 2 and 3 it is highest just before."""
        if self.n <= 3:
            return 0.75 if self.n == 1 else 1 / self.n
        return kolmogorov.middle(self.n).highest() / self.n

    @property
    def _smooth_pieces(self) -> Array:
        """Their edges, as far as the tail matters to a moment or the transform."""
        return kolmogorov.panel_edges(0.5, min(self.n, math.ceil(math.sqrt(FARTHEST * self.n)))) / self.n

    @cached_property
    def _panels(self) -> Panels:
        return cut_into_panels(self.pdf, self._tails_anywhere, Coordinate(*self.support), self._smooth_pieces)

    def _raw_moments(self, mp: Context, order: int) -> list[Big]:
        """A Gauss-Legendre rule on each smooth piece."""
        if self.n == 1:
            return engine.Uniform(0.5, 1)._raw_moments(mp, order)
        edges = self._smooth_pieces
        radii = np.diff(edges)[:, None] / 2
        x = edges[:-1, None] + radii * (1 + NODES)
        return raw_moments_of_rule(mp, x.ravel(), (self.pdf(x) * radii * WEIGHTS).ravel(), order)

    def _sample(self, rng: np.random.Generator, size: int) -> Array:
        """The statistic itself, of n uniform values."""
        n, draws = int(self.n), np.empty(size)
        middles = (np.arange(n) + 0.5) / n
        for rows in row_blocks(size, n):
            ordered = np.sort(rng.random((draws[rows].size, n)), axis=1)
            draws[rows] = np.abs(ordered - middles).max(axis=1) + 0.5 / n
        return draws

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        """The mean is near 0.87/√n - 1/(6n), and no value lies below 1/(2n)."""
        root = 0.87 / data.positive_mean - 0.2
        return (max(root * root, math.floor(0.5 / max(data.least, 1e-9)) + 1),)

    def _approximations(self) -> list[Approximation]:
        root, formula = math.sqrt(self.n), "P(D > x) = 2 exp(−2nx²) − 2 exp(−8nx²) + 2 exp(−18nx²) − …"

        def as_exponential(x: Array) -> Array:
            """The point at which a unit exponential has the limit's tails."""
            u = root * np.maximum(x, 0)
            lower = math.sqrt(2 * math.pi) / np.maximum(u, 1e-3) * np.exp(-((math.pi / u) ** 2) / 8)
            return np.select(
                [u < 0.5, u > 3], [-np.log1p(-lower), 2 * u * u - math.log(2)], -np.log(special.kolmogorov(u))
            )

        return [Approximation("Limit", "Kolmogorov", formula, as_exponential, engine.Exponential())]

    @classmethod
    def _relations(cls) -> "list[Relation]":
        from engine.relations.drawn import UNIT, change
        from engine.relations.kinds import Draws, Knob
        from engine.relations.limits import special as special_case

        def largest_gap(x: Draws, n: float) -> Array:
            above = np.arange(1, n + 1)[:, None] / n - np.sort(x.many(n), axis=0)
            return np.asarray(np.maximum(above, 1 / n - above).max(axis=0))

        return [
            change(
                "D is the largest gap between the empirical cdf of n independent uniform draws and the true one. Any "
                "other continuous distribution gives the same law.",
                "",
                Knob("n", 5, 20, True),
                UNIT,
                cls,
                largest_gap,
            ),
            special_case(
                "With n = 1, D is uniform from 1/2 to 1.", "", Knob("n", 5, 1, True), cls, engine.Uniform(0.5, 1)
            ),
        ]
