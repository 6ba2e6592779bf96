"""The beta-binomial distribution."""

import math
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

import engine
from engine.facts import Fitting, OnMap, Start, Summary, Values
from engine.families import groups
from engine.families.tabulated import Tabulated
from engine.moments import Big, Context, running_products
from engine.numerics.arrays import Array, Integers
from engine.numerics.logspace import log_row_sums
from engine.numerics.terms import log_beta_term, log_binomial_term
from engine.numerics.unit import UnitPoint
from engine.parameters import SHAPE, Domain, Parameter
from engine.queries.approximations import Approximation, same_moments

if TYPE_CHECKING:
    from engine.relations.kinds import Relation

NEGLIGIBLE = 1e-18


class BetaBinomial(Tabulated):
    """The successes in n trials that share one chance of success, which is itself a beta variable."""

    id = "beta_binomial"
    title = "Beta-binomial"
    group = groups.DISCRETE
    aliases = ("overdispersed binomial", "Pólya urn")
    formula = r"P(X=x)=\binom{n}{x}\frac{B(x+\alpha,\,n-x+\beta)}{B(\alpha,\beta)}"

    n: Parameter = Parameter("n", "trials", Domain(0, 10**5, integer=True), 20, (1, 200))
    a: Parameter = Parameter("α", "first shape of the chance", SHAPE, 2, (0.1, 50), logarithmic=True)
    b: Parameter = Parameter("β", "second shape of the chance", SHAPE, 3, (0.1, 50), logarithmic=True)

    _rank = 75
    _on_map = OnMap((1, 6))
    _method = "All the masses, from their ratios, summed from either end"
    _fitting = Fitting(slow=True, takes=(0, math.inf))

    @property
    def support(self) -> tuple[float, float]:
        return 0, self.n

    def _logpdf(self, x: Array) -> Array:
        """Likelihood times prior over posterior. Any chance would do; the posterior mean keeps the terms small."""
        a, b = self.a + x, self.b + (self.n - x)
        at = UnitPoint.from_odds(a / b, np.log(a / b))
        return log_binomial_term(x, self.n - x, at) + log_beta_term(self.a, self.b, at) - log_beta_term(a, b, at)

    def _rise(self, k: Array) -> Array:
        """P(k + 1) / P(k), for k below n."""
        return (self.n - k) * (k + self.a) / ((k + 1) * (self.n - k - 1 + self.b))

    @cached_property
    def _log_masses(self) -> Array:
        """Outwards from the mode, so that the masses that matter most gather the least rounding error."""
        rises, mode = np.log(self._rise(np.arange(self.n, dtype=float))), int(self._mode())
        relative = np.concatenate([-rises[:mode][::-1].cumsum()[::-1], [0], rises[mode:].cumsum()])
        return np.asarray(relative - log_row_sums(relative[None].copy()))

    def _log_far_hazard(self, x: Array) -> Array:
        """The masses from x on, each as a multiple of the first."""
        total, term, k = np.ones(x.size), np.ones(x.size), x
        while term.max() > NEGLIGIBLE:
            term = np.where(k < self.n, term * self._rise(k), 0)
            total, k = total + term, k + 1
        return -np.log(total)

    def _mode(self) -> float:
        """The masses rise from k to k + 1 while (n - k)(a - 1) >= (k + 1)(b - 1)."""
        if self.a > 1 and self.b > 1:
            return min(self.n, math.floor((self.n + 1) * (self.a - 1) / ((self.a - 1) + (self.b - 1))))
        if self.a == self.b == 1:
            return math.ceil(self.n / 2)
        return self.n if self.a >= self.b else 0

    def _factorial_moments(self, mp: Context, order: int) -> list[Big]:
        a = mp.mpf(self.a)
        return running_products(lambda i: (self.n - i) * (a + i) / (a + self.b + i), order)

    def _sample(self, rng: np.random.Generator, size: int) -> Integers:
        return rng.binomial(int(self.n), engine.Beta(self.a, self.b)._sample(rng, size))

    @staticmethod
    def _start(data: Summary, known: Values) -> Start:
        """The variance is the binomial's times 1 + (n - 1) / (a + b + 1)."""
        n = known.get("n", max(data.greatest, 1))
        share = min(max(data.mean / max(n, 1), 1e-3), 1 - 1e-3)
        excess = data.var / (max(n, 1) * share * (1 - share)) - 1
        both = max((n - 1) / max(excess, 0.01) - 1, 0.1)
        return n, share * both, (1 - share) * both

    def _approximations(self) -> list[Approximation]:
        binomial = engine.Binomial(self.n, self.a / (self.a + self.b))
        fixed = Approximation("Binomial", "same mean", "the chance fixed at α / (α + β)", lambda x: x, binomial)
        return [*same_moments(self, "same moments"), fixed]

    @classmethod
    def _relations(cls) -> "list[Relation]":
        from engine.queries.laws import Law
        from engine.relations.drawn import mixture
        from engine.relations.kinds import Knob
        from engine.relations.limits import limit, special

        return [
            mixture(
                "Draw one chance from a beta. The successes in n trials, independent given that chance, are "
                "beta-binomial.",
                "",
                Knob("α", 2, 8),
                lambda a: engine.Beta(a, 3),
                lambda a: cls(20, a, 3),
                lambda x, _: x.rng.binomial(20, x()),
            ),
            limit(
                "As α + β grows with α / (α + β) = p held, the chance stops varying, which leaves the binomial.",
                "",
                Knob("α + β", 5, 2000),
                lambda both: cls(20, 0.3 * both, 0.7 * both),
                engine.Binomial(20, 0.3),
            ),
            limit(
                "As n grows, X/n tends to the beta with the same α and β.",
                "",
                Knob("n", 5, 1000, True),
                lambda n: cls(n, 2, 3),
                engine.Beta(2, 3),
                lambda d, n: Law.of(d, 0, n),
            ),
            special(
                "With α = β = 1 every count from 0 to n is equally likely.",
                "",
                Knob("α = β", 5, 1),
                lambda shape: cls(10, shape, shape),
                engine.DiscreteUniform(0, 10),
            ),
        ]
