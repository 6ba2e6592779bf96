"""The distribution of Pearson's correlation coefficient."""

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
from engine.numerics.arrays import Array, Mask
from engine.numerics.logspace import Tails
from engine.numerics.pearson_r import FisherZ, raw_moments_of_r
from engine.parameters import Domain, Parameter
from engine.queries.approximations import Approximation

if TYPE_CHECKING:
    from engine.relations.kinds import Draws, Relation

SLIGHT = 1e-5
"""Below this |ρ| the median is in proportion to ρ, to ten digits. A rounded tail could not place it so well."""


class Correlation(Continuous):
    """Pearson's r in n independent pairs from a binormal distribution whose own correlation is rho."""

    id = "correlation"
    title = "Correlation coefficient"
    group = groups.SAMPLING
    aliases = ("Pearson’s r", "sample correlation", "Pearson correlation")
    formula = (
        r"\begin{gathered}f(x)=\frac{n-2}{\pi}\,(1-\rho^2)^{(n-1)/2}\,(1-x^2)^{(n-4)/2}\\"
        r"\cdot\int_0^\infty(\cosh w-\rho x)^{1-n}\,dw\end{gathered}"
    )

    n: Parameter = Parameter("n", "pairs", Domain(3, 10**4, integer=True), 10, (3, 200))
    rho: Parameter = Parameter(
        "ρ", "true correlation", Domain(-0.99999, 0.99999), 0.5, (-0.95, 0.95), noncentrality=True
    )

    _rank = 60
    _on_map = OnMap((2, 5))
    _method = "Fisher's integral for the density of atanh r, integrated outwards by a double-exponential rule"
    _fitting = Fitting(ranked=False)

    @property
    def support(self) -> tuple[float, float]:
        return -1.0, 1.0

    @cached_property
    def _z(self) -> FisherZ:
        return FisherZ(self.n, self.rho)

    def _logpdf(self, x: Array) -> Array:
        return self._z.log_density(np.arctanh(x)) - np.log((1 - x) * (1 + x))

    def _logpdf_at_end(self, upper: bool) -> float:
        if self.n != 4:
            return math.inf if self.n == 3 else -math.inf
        # So far out, r is at its end to rounding error, and dz/dr is exp(2|z|) / 4.
        far = 30.0
        return float(self._z.log_density(np.array([far if upper else -far]))[0]) + 2 * far - math.log(4)

    def _tails(self, x: Array) -> Tails:
        return self._z.tails(np.arctanh(x))

    def _log_far_hazard(self, x: Array) -> Array:
        return self._z.log_far_hazard(np.arctanh(x)) - np.log((1 - x) * (1 + x))

    def _guess(self, p: Array, upper: Mask) -> Array:
        """The quantile of z for ρ = 0, which is a t's, moved by atanh ρ and its bias."""
        df = self.n - 2
        distance = np.arcsinh(np.abs(special.stdtrit(df, np.maximum(p, 1e-100))) / math.sqrt(df))
        centre = math.atanh(self.rho) + self.rho / (2 * (self.n - 1))
        return np.asarray(np.tanh(centre + np.where(upper, distance, -distance)))

    def _exact_median(self) -> float | None:
        """P(r <= 0) is a t's tail, which gives the slope."""
        if abs(self.rho) >= SLIGHT:
            return None
        return self.rho * float(special.poch((self.n - 1) / 2, 0.5) / special.poch((self.n - 2) / 2, 0.5))

    def _mode(self) -> float:
        if self.n > 4:
            return self._z.mode_of_r()
        return 0.0 if self.n == 4 and self.rho == 0 else math.copysign(1, self.rho)

    def _raw_moments(self, mp: Context, order: int) -> list[Big]:
        return raw_moments_of_r(mp, self.n, self.rho, order)

    def _sample(self, rng: np.random.Generator, size: int) -> Array:
        """Regress one variable on the other: r is the explained part's share of the whole length."""
        slope = self.rho / math.sqrt((1 - self.rho) * (1 + self.rho))
        explained = slope * np.sqrt(rng.chisquare(self.n - 1, size)) + rng.standard_normal(size)
        return np.asarray(explained / np.hypot(explained, np.sqrt(rng.chisquare(self.n - 2, size))))

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        return 1 + (1 - data.mean**2) ** 2 / data.var, data.mean

    def _approximations(self) -> list[Approximation]:
        if self.n == 3:
            return []
        centre, root = math.atanh(self.rho), math.sqrt(self.n - 3)
        formula = "z = (atanh r − atanh ρ) √(n − 3)"
        return [
            Approximation("Fisher’s z", "Fisher", formula, lambda x: (np.arctanh(np.clip(x, -1, 1)) - centre) * root)
        ]

    @classmethod
    def _relations(cls) -> "list[Relation]":
        from engine.queries.laws import Law
        from engine.relations.drawn import Z, change
        from engine.relations.kinds import Knob
        from engine.relations.limits import limit, special

        pairs = Knob("n", 5, 15, True)
        return [
            change(
                "With ρ = 0, r √(n − 2) / √(1 − r²) is Student’s t with n − 2 degrees of freedom.",
                "",
                pairs,
                lambda n: cls(n, 0),
                lambda n: engine.StudentT(n - 2),
                lambda x, n: math.sqrt(n - 2) * np.sinh(np.arctanh(x())),
            ),
            change(
                "With ρ = 0, r² is a beta with shapes 1/2 and (n − 2)/2.",
                "",
                pairs,
                lambda n: cls(n, 0),
                lambda n: engine.Beta(0.5, n / 2 - 1),
                lambda x, _: x() ** 2,
            ),
            change(
                "It is the law of r in n independent pairs (X, ρX + √(1 − ρ²) Y), for independent standard normals X "
                "and Y.",
                "",
                Knob("ρ", 0.3, 0.7),
                Z,
                lambda rho: cls(6, rho),
                _in_six_pairs,
            ),
            limit(
                "As n grows, (atanh r − atanh ρ) √(n − 3) tends to the standard normal: Fisher’s z.",
                "",
                Knob("n", 5, 1000, True),
                lambda n: cls(n, 0.6),
                Z,
                lambda d, n: Law(lambda z: d.cdf(np.tanh(math.atanh(0.6) + z / math.sqrt(n - 3)))),
            ),
            special(
                "With n = 4 and ρ = 0, r is uniform from −1 to 1.",
                "",
                Knob("n", 12, 4, True),
                lambda n: cls(n, 0),
                engine.Uniform(-1, 1),
            ),
        ]


def _in_six_pairs(x: "Draws", rho: float) -> Array:
    first = x.many(6)
    second = rho * first + math.sqrt(1 - rho * rho) * x.many(6)
    products = (first - first.mean(axis=0)) * (second - second.mean(axis=0))
    return np.asarray(products.mean(axis=0) / (first.std(axis=0) * second.std(axis=0)))
