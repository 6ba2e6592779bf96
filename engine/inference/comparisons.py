"""Tests that compare groups of normal data (Walck 16.7, 16.8, 38.9, 38.10)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine import Distribution, F, StudentT
from engine.numerics.arrays import Array
from engine.queries.regions import Chance, Region, at_most


@dataclass(frozen=True)
class Comparison:
    title: str
    statistic: float
    null: Distribution
    two_sided: bool = True

    @property
    def region(self) -> Region:
        """What is as extreme as the statistic, or more."""
        if not self.two_sided:
            return Region("upper", self.statistic)
        lower, upper = np.exp(self.null.log_tails(self.statistic))
        mirror = self.null.isf(lower) if lower < upper else self.null.ppf(upper)
        return Region("outside", min(self.statistic, mirror), max(self.statistic, mirror))

    @property
    def p_value(self) -> Chance:
        below = at_most(self.null, self.statistic)
        if not self.two_sided:
            return below.complement()
        log_p = min(math.log(2) + min(below.log, below.log_complement), 0)
        return Chance(log_p, math.log(-math.expm1(log_p)) if log_p < -1e-15 else -math.inf)


class Summary(NamedTuple):
    """One group. What it has too few values for is nan."""

    size: int
    mean: float
    sd: float
    """Over n − 1."""

    @classmethod
    def of(cls, values: Array) -> "Summary":
        if values.size < 2:
            return cls(values.size, float(values[0]) if values.size else math.nan, math.nan)
        # The mean of equal values can round to another, which would give them a spread.
        return cls(values.size, float(values.mean()), float(values.std(ddof=1)) if np.ptp(values) else 0.0)

    @property
    def error(self) -> float:
        """The standard error of the mean."""
        return self.sd / math.sqrt(self.size) if self.size else math.nan


def of_two(a: Array, b: Array) -> list[Comparison]:
    """Each needs two values or more, and some spread."""
    (m, n), (u, v), gap = (a.size, b.size), (float(a.var(ddof=1)), float(b.var(ddof=1))), float(a.mean() - b.mean())
    pooled, share = ((m - 1) * u + (n - 1) * v) / (m + n - 2), u / m / (u / m + v / n)
    welch_df = 1 / (share**2 / (m - 1) + (1 - share) ** 2 / (n - 1))
    return [
        Comparison("Student’s t", gap / math.sqrt(pooled * (1 / m + 1 / n)), StudentT(m + n - 2)),
        Comparison("Welch’s t", gap / math.sqrt(u / m + v / n), StudentT(welch_df)),
        Comparison("Variance ratio", u / v, F(m - 1, n - 1)),
    ]


def anova(groups: Sequence[Array]) -> Comparison:
    total, k = sum(each.size for each in groups), len(groups)
    mean = sum(each.sum() for each in groups) / total
    between = sum(each.size * (each.mean() - mean) ** 2 for each in groups) / (k - 1)
    within = sum(((each - each.mean()) ** 2).sum() for each in groups) / (total - k)
    return Comparison("Analysis of variance", float(between / within), F(k - 1, total - k), two_sided=False)
