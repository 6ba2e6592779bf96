"""The power of the classical tests, which is what the noncentral families are for."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

import engine as e
from engine import Distribution, Domain, ParameterError
from engine.experiments.samples import LEAST_EXPECTED
from engine.inference import checks
from engine.inference.power_sums import Statistics
from engine.numerics.arrays import Array
from engine.queries.regions import Chance, Kind, Region

SIZE = Domain(2, 10**6, integer=True)
T_TESTS = ("one_sample_t", "paired_t", "two_sample_t")
VARIANCE_TESTS = ("variance", "variance_ratio")
TESTS = (*T_TESTS, "anova", "chi_square", *VARIANCE_TESTS)
LARGEST_EFFECT = 100.0
PROBES = 24
"""Designs tried at once in the search for n."""
DOUBT = 1e-8
"""A curve's power is nearer than this to the families'."""

LARGEST_DESIGN = 10**12
"""Of n and of the groups. Most tests reach the limits of their distributions before that."""

_holding = lru_cache(maxsize=256)(Region.holding)


class Power(Chance):
    """A chance that `float` turns into a plain number, and that prints as one."""

    def complement(self) -> "Power":
        return Power(self.log_complement, self.log, source=self.source, is_lost=self.is_lost)

    def __float__(self) -> float:
        return math.exp(self.log)

    def __repr__(self) -> str:
        beta = math.exp(self.log_complement)
        return f"Chance(1 - {beta:.6g})" if 0 < beta < 1e-4 else f"Chance({float(self):.6g})"


@dataclass(frozen=True)
class Design:
    """A planned test, and its power.

    Parameters:
        test: "one_sample_t", "paired_t", "two_sample_t", "anova", "chi_square", "variance" or "variance_ratio".
        effect: Cohen's d for a t test, f for "anova" and w for "chi_square"; otherwise a ratio of variances.
        n: the size of the sample, or of each group where there are groups.
        alpha: the chance of rejecting a true null hypothesis.
        groups: those of the analysis of variance, or the categories of the χ² test.
        two_sided: for the t and variance tests. A one-sided test looks the way that the effect points.

    Example:
        >>> import ogive
        >>> ogive.Design("two_sample_t", effect=0.5, n=20, alpha=0.05).with_size_for(0.8).n
        64
    """

    test: str
    effect: float
    n: int
    alpha: float
    groups: int = 2
    """Of the analysis of variance, or the categories of the χ² test."""
    two_sided: bool = True

    def __post_init__(self) -> None:
        checks.one_of("test", self.test, TESTS)
        has_groups = self.test in ("anova", "chi_square")
        checked = {
            "effect": self._effects.check("effect", self.effect),
            "n": Domain(self._least_size, LARGEST_DESIGN, integer=True).check("n", self.n),
            "alpha": checks.SHARE.check("alpha", self.alpha),
            "groups": Domain(2 if has_groups else 1, LARGEST_DESIGN, integer=True).check("groups", self.groups),
            "two_sided": checks.flag("two_sided", self.two_sided),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    @property
    def _effects(self) -> Domain:
        return checks.VALUE if self.test in T_TESTS else Domain(0, checks.VALUE.high)

    @property
    def _least_size(self) -> int:
        return 1 if self.test == "chi_square" else 2

    def _check_ratio(self, effect: float) -> None:
        """Not when the design is made, since 0 may hold the place of an effect that is to be solved for."""
        if self.test in VARIANCE_TESTS and effect == 0:
            raise ParameterError("effect", effect, "above 0: it is a ratio of variances, and 1 means no effect")

    @property
    def no_effect(self) -> float:
        """The effect under the null hypothesis: 1 for a ratio of variances, and otherwise 0."""
        return float(self.test in VARIANCE_TESTS)

    @property
    def least_expected(self) -> float | None:
        """For the χ² test, the most that its rarest category can expect under the null: n/k, with equal shares."""
        return self.n / self.groups if self.test == "chi_square" else None

    @property
    def is_sparse(self) -> bool:
        """Whether, whatever the null shares are, some category expects too few for the large-sample law."""
        return self.least_expected is not None and self.least_expected < LEAST_EXPECTED

    @cached_property
    def null(self) -> Distribution:
        """The distribution of the test's statistic if there is no effect."""
        try:
            return self._null()
        except ParameterError:
            name = "groups" if self.test == "chi_square" else "n"
            raise ParameterError(name, getattr(self, name), "smaller: the degrees of freedom pass 2^27") from None

    def _null(self) -> Distribution:
        n, k = self.n, self.groups
        if self.test in T_TESTS:
            return e.StudentT((n - 1) * (2 if self.test == "two_sample_t" else 1))
        if self.test in ("chi_square", "variance"):
            return e.ChiSquare((k if self.test == "chi_square" else n) - 1)
        return e.F(k - 1, k * (n - 1)) if self.test == "anova" else e.F(n - 1, n - 1)

    @cached_property
    def alternative(self) -> tuple[Distribution, float]:
        """The statistic is this variable times this factor."""
        self._check_ratio(self.effect)
        df = self.null.values
        try:
            return self._alternative(df)
        except ParameterError:
            allowed = "smaller: the noncentrality would pass its limit, and the power is 1 long before that"
            raise ParameterError("effect", self.effect, allowed) from None

    def _alternative(self, df: Mapping[str, float]) -> tuple[Distribution, float]:
        n, effect = self.n, self.effect
        if self.test in T_TESTS:
            return e.NoncentralT(**df, nc=effect * math.sqrt(n / 2 if self.test == "two_sample_t" else n)), 1
        if self.test == "anova":
            return e.NoncentralF(**df, nc=effect**2 * n * self.groups), 1
        return (e.NoncentralChiSquare(**df, nc=effect**2 * n), 1) if self.test == "chi_square" else (self.null, effect)

    @cached_property
    def rejection(self) -> Region:
        """A one-sided test looks the way that the effect points."""
        kind: Kind = "upper"
        if self.test in T_TESTS + VARIANCE_TESTS:
            kind = "outside" if self.two_sided else "lower" if self.effect < self.no_effect else "upper"
        return _holding(self.null, kind, Fraction(self.alpha))

    @property
    def scaled_rejection(self) -> Region:
        """The same region for the alternative's own variable."""
        region, factor = self.rejection, self.alternative[1]
        return replace(region, x=region.x / factor, x2=region.x2 / factor)

    @cached_property
    def power(self) -> Power:
        """The chance of rejecting the null hypothesis: `float` gives it, `log` its logarithm, and `complement()` β."""
        d, region = self.alternative[0], self.scaled_rejection
        if isinstance(d, e.NoncentralT) and self.two_sided:
            return Power(d.abs_logsf(region.x2), d.abs_logcdf(region.x2))
        found = region.chance(d)
        return Power(found.log, found.log_complement, source=found.source, is_lost=found.is_lost)

    def powers(self, effects: ArrayLike | None = None, sizes: ArrayLike | None = None) -> Array:
        """The power with each of these effects, or sizes, in place of the design's own. Far quicker than one by one."""
        effect = np.atleast_1d(checks.array("effects", self.effect if effects is None else effects))
        n = np.atleast_1d(checks.array("sizes", self.n if sizes is None else sizes))
        if effect.size != n.size and 1 not in (effect.size, n.size):
            raise checks.refusal("sizes", f"one number, or one for each of the {effect.size} effects")
        if not (effect.size and n.size):
            return np.empty(0)
        self._check_ratio(self._effects.check("effects", effect.min()))
        for end in (n.min(), n.max()):
            Domain(self._least_size, LARGEST_DESIGN).check("sizes", end)
        with np.errstate(all="ignore"):
            if self.test in VARIANCE_TESTS:
                return np.minimum(self._variance_powers(effect, n), 1)
            return np.minimum(self._noncentral_powers(effect, n), 1)

    def _variance_powers(self, ratio: Array, n: Array) -> Array:
        null = Statistics((n - 1) / 2, None if self.test == "variance" else (n - 1) / 2)
        tail = self.alpha / 2 if self.two_sided else self.alpha
        lower, upper = (np.exp(null.log_tail(null.critical(tail, side) / ratio, side)) for side in (False, True))
        return np.asarray(lower + upper if self.two_sided else np.where(ratio < 1, lower, upper))

    def _noncentral_powers(self, effect: Array, n: Array) -> Array:
        """The square of t is an F."""
        k = self.groups
        if self.test == "chi_square":
            null, weight = Statistics(np.array([(k - 1) / 2]), None), n
        elif self.test == "anova":
            null, weight = Statistics(np.array([(k - 1) / 2]), k * (n - 1) / 2), k * n
        elif self.test == "two_sample_t":
            null, weight = Statistics(np.array([0.5]), n - 1), n / 2
        else:
            null, weight = Statistics(np.array([0.5]), (n - 1) / 2), n
        mean = weight * effect**2 / 2
        if self.two_sided or self.test not in T_TESTS:
            return null.noncentral_tail(null.critical(self.alpha, True), mean)
        if self.alpha > 0.5:
            # The critical value is then on the far side of zero, where the two parts are subtracted.
            x = null.critical(2 * (1 - self.alpha), True)
            return 1 - (null.noncentral_tail(x, mean) - null.noncentral_tail(x, mean, odd=True)) / 2
        x = null.critical(2 * self.alpha, True)
        return (null.noncentral_tail(x, mean) + null.noncentral_tail(x, mean, odd=True)) / 2

    def _reaches(self, power: float) -> float:
        """Positive if it does. A design past the engine's limits has all the power there is."""
        try:
            return math.exp(self.power.log) - power
        except ParameterError:
            return 1 - power

    def _likely_size(self, power: float) -> int:
        too_few, enough = SIZE.low - 1, SIZE.high
        while enough - too_few > 1:
            sizes = np.unique(np.geomspace(too_few + 1, enough - 1, PROBES).round())
            reached = self.powers(sizes=sizes) >= power
            enough = sizes[reached].min(initial=enough)
            too_few = sizes[sizes < enough].max(initial=too_few)
        return int(enough)

    def with_size_for(self, power: float) -> "Design | None":
        """With the least n that reaches this power. None if a million do not."""
        power = checks.SHARE.check("power", power)
        self._check_ratio(self.effect)
        too_few, enough = int(SIZE.low) - 1, int(SIZE.high)
        # The curve proposes, and the families decide. They differ only where the power is the target to rounding error.
        likely = replace(self, n=self._likely_size(power))
        if likely._reaches(power) >= 0 and (likely.n == SIZE.low or replace(self, n=likely.n - 1)._reaches(power) < 0):
            return likely
        if replace(self, n=enough)._reaches(power) < 0:
            return None
        while enough - too_few > 1:
            middle = max(math.isqrt(too_few * enough), too_few + 1) if enough > 4 * too_few else (too_few + enough) // 2
            too_few, enough = (too_few, middle) if replace(self, n=middle)._reaches(power) >= 0 else (middle, enough)
        return replace(self, n=enough)

    def with_effect_for(self, power: float) -> "Design | None":
        """With the effect, above none, that has just this power. None if there is no such effect up to 100."""
        power = checks.SHARE.check("power", power)
        _ = self.null
        if power <= self.alpha * (1 + 1e-9):
            return None
        # An effect is noticed at a few times 1/√n. The curve gives a narrow bracket, and the families the digits.
        effects = np.unique(np.minimum(self.no_effect + 1.5 ** np.arange(30) / math.sqrt(self.n), LARGEST_EFFECT))
        powers = self.powers(effects[:8])
        if powers[-1] <= power + DOUBT:
            powers = self.powers(effects)
        effects = effects[: powers.size]
        low = effects[powers < power - DOUBT].max(initial=self.no_effect)
        high = effects[powers > power + DOUBT].min(initial=LARGEST_EFFECT)

        @cache
        def excess(effect: float) -> float:
            return replace(self, effect=effect)._reaches(power)

        if excess(float(high)) < 0:
            return None
        return replace(self, effect=optimize.brentq(excess, low, high, xtol=1e-18, rtol=1e-14))
