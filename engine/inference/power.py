"""The power of the classical tests, which is what the noncentral families are for."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from scipy import optimize

import engine as e
from engine import Distribution, Domain, ParameterError
from engine.inference.regions import Chance, Kind, Region

SIZE = Domain(2, 10**6, integer=True)
T_TESTS = ("one_sample_t", "paired_t", "two_sample_t")
VARIANCE_TESTS = ("variance", "variance_ratio")
TESTS = (*T_TESTS, "anova", "chi_square", *VARIANCE_TESTS)
LARGEST_EFFECT = 100.0


@dataclass(frozen=True)
class Design:
    """The effect is Cohen's d, f or w, or a ratio of variances. Where there are groups, `n` is each one's size."""

    test: str
    effect: float
    n: int
    alpha: float
    groups: int = 2
    """Of the analysis of variance, or the categories of the χ² test."""
    two_sided: bool = True

    @property
    def no_effect(self) -> float:
        return float(self.test in VARIANCE_TESTS)

    @cached_property
    def null(self) -> Distribution:
        n, k = self.n, self.groups
        if self.test in T_TESTS:
            return e.StudentT((n - 1) * (2 if self.test == "two_sample_t" else 1))
        if self.test in ("chi_square", "variance"):
            return e.ChiSquare((k if self.test == "chi_square" else n) - 1)
        return e.F(k - 1, k * (n - 1)) if self.test == "anova" else e.F(n - 1, n - 1)

    @cached_property
    def alternative(self) -> tuple[Distribution, float]:
        """The statistic is this variable times this factor."""
        df, n, effect = self.null.values.values(), self.n, self.effect
        if self.test in T_TESTS:
            return e.NoncentralT(*df, effect * math.sqrt(n / 2 if self.test == "two_sample_t" else n)), 1
        if self.test == "anova":
            return e.NoncentralF(*df, effect**2 * n * self.groups), 1
        return (e.NoncentralChiSquare(*df, effect**2 * n), 1) if self.test == "chi_square" else (self.null, effect)

    @cached_property
    def rejection(self) -> Region:
        """A one-sided test looks the way that the effect points."""
        kind: Kind = "upper"
        if self.test in T_TESTS + VARIANCE_TESTS:
            kind = "outside" if self.two_sided else "lower" if self.effect < self.no_effect else "upper"
        return Region.holding(self.null, kind, Fraction(self.alpha))

    @property
    def scaled_rejection(self) -> Region:
        """The same region for the alternative's own variable."""
        region, factor = self.rejection, self.alternative[1]
        return replace(region, x=region.x / factor, x2=region.x2 / factor)

    @cached_property
    def power(self) -> Chance:
        return self.scaled_rejection.chance(self.alternative[0])

    def _reaches(self, power: float) -> float:
        """Positive if it does. A design past the engine's limits has all the power there is."""
        try:
            return math.exp(self.power.log) - power
        except ParameterError:
            return 1 - power

    def with_size_for(self, power: float) -> "Design | None":
        """With the least n that reaches this power. None if a million do not."""
        too_few, enough = int(SIZE.low) - 1, int(SIZE.high)
        if replace(self, n=enough)._reaches(power) < 0:
            return None
        while enough - too_few > 1:
            middle = max(math.isqrt(too_few * enough), too_few + 1) if enough > 4 * too_few else (too_few + enough) // 2
            too_few, enough = (too_few, middle) if replace(self, n=middle)._reaches(power) >= 0 else (middle, enough)
        return replace(self, n=enough)

    def with_effect_for(self, power: float) -> "Design | None":
        """With the effect, above none, that has just this power. None if there is no such effect up to 100."""

        def excess(effect: float) -> float:
            return replace(self, effect=effect)._reaches(power)

        if power <= self.alpha * (1 + 1e-9) or excess(LARGEST_EFFECT) < 0:
            return None
        return replace(self, effect=optimize.brentq(excess, self.no_effect, LARGEST_EFFECT, rtol=1e-12))
