"""What a test gives, and how its p-value follows from its statistic."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import ClassVar, Literal, get_args

import numpy as np

from engine.distribution import Distribution
from engine.inference.limits import Interval
from engine.parameters import ParameterError
from engine.queries.regions import Chance, Region, at_most

Alternative = Literal["two_sided", "less", "greater"]
ALTERNATIVES: tuple[Alternative, ...] = get_args(Alternative)

LOG_SMALLEST = math.log(1e-300)


@dataclass(frozen=True, repr=False)
class TestResult:
    """The outcome of a test of significance. Printed, it says all of this in a few lines.

    Attributes:
        title: the test's name.
        statistic: the value of its statistic.
        null: the statistic's distribution under the null hypothesis.
        alternative: "two_sided", or the one tail of `null` that counts: "less" or "greater".
        hypothesis: the null hypothesis, in words.
        assumes: what else must hold for the p-value to be right.
        quantity: what `estimate` and `interval` are of, if the test has them.
        estimate: its value in the data, or None.
        interval: its confidence interval at `level`, or None. That of a one-sided test is open at one end.
        level: the interval's confidence level, or None.
        warning: a reason to doubt the p-value that the data themselves show, or "".
    """

    __test__: ClassVar[bool] = False  # Or pytest would take it for a class of tests.

    title: str
    statistic: float
    null: Distribution
    alternative: Alternative
    hypothesis: str
    assumes: str
    quantity: str = ""
    estimate: float | None = None
    interval: Interval | None = None
    level: float | None = None
    warning: str = ""
    _extreme: Region | None = field(default=None, kw_only=True)
    """The outcomes that make up the p-value, where they are not one tail or two equal ones."""

    def __post_init__(self) -> None:
        if not math.isfinite(self.statistic):
            allowed = "within the range of floats, but the scatter or the errors are next to nothing beside the effect"
            raise ParameterError("the statistic", ..., allowed)

    @property
    def p_value(self) -> float:
        """The chance, under the null hypothesis, of a statistic as extreme as this or more."""
        return math.exp(self.log_p_value)

    @property
    def log_p_value(self) -> float:
        """Its natural logarithm, which goes on where the p-value is too small for a float."""
        return float(chance_of(self).log)

    @cached_property
    def _chance(self) -> Chance:
        if self._extreme or self.alternative != "two_sided":
            return region_of(self).chance(self.null)
        below = at_most(self.null, self.statistic)
        log_p = min(math.log(2) + min(below.log, below.log_complement), 0)
        return Chance(log_p, math.log(-math.expm1(log_p)) if log_p < -1e-15 else -math.inf)

    def __repr__(self) -> str:
        p = f"= {self.p_value:.6g}" if self.log_p_value > LOG_SMALLEST else "< 1e-300"
        values = ", ".join(f"{name}={value:.9g}" for name, value in self.null.values.items())
        lines = [
            f"{self.title}, {sidedness(self)}: p {p}",
            f"  null hypothesis: {self.hypothesis}",
            f"  statistic: {self.statistic:.6g}, against {type(self.null).__name__}({values})",
        ]
        if self.estimate is not None:
            digits = digits_within(self.estimate, self.interval)
            lines.append(f"  {self.quantity}: {self.estimate:.{digits}g}")
            if self.interval and self.level:
                low, high = self.interval
                lines[-1] += f", with the {100 * self.level:.10g}% interval {low:.{digits}g} to {high:.{digits}g}"
        lines.append(f"  assumes {self.assumes}")
        return "\n".join([*lines, f"  warning: {self.warning}"] if self.warning else lines)


def chance_of(test: TestResult) -> Chance:
    """The p-value, with the digits of its complement."""
    return test._chance


def region_of(test: TestResult) -> Region:
    """What is as extreme as the statistic, or more."""
    if test._extreme:
        return test._extreme
    if test.alternative != "two_sided":
        return Region("upper" if test.alternative == "greater" else "lower", test.statistic)
    lower, upper = np.exp(test.null.log_tails(test.statistic))
    mirror = test.null.isf(lower) if lower < upper else test.null.ppf(upper)
    return Region("outside", min(test.statistic, mirror), max(test.statistic, mirror))


def sidedness(test: TestResult) -> str:
    return {"two_sided": "two-sided", "less": "one-sided (lower tail)", "greater": "one-sided (upper tail)"}[
        test.alternative
    ]


def digits_within(value: float, interval: Interval | None) -> int:
    """Six significant digits, or those that it takes to tell a value from the ends of its interval."""
    reach = min(abs(end - value) for end in interval) if interval else math.inf
    if not 0 < reach < abs(value) < math.inf:
        return 6
    return min(max(6, math.floor(math.log10(abs(value))) - math.floor(math.log10(reach)) + 3), 15)


def pivot_ends(null: Distribution, level: float, alternative: Alternative) -> tuple[float, float]:
    """The values of a statistic between which it lies with this probability, and is not rejected."""
    if alternative == "two_sided":
        return float(null.ppf((1 - level) / 2)), float(null.isf((1 - level) / 2))
    if alternative == "greater":
        return null.support[0], float(null.ppf(level))
    return float(null.isf(level)), null.support[1]


def interval_round(value: float, error: float, null: Distribution, level: float, alternative: Alternative) -> Interval:
    """For an estimate whose miss, over its error, has this distribution."""
    low, high = pivot_ends(null, level, alternative)
    return Interval(value - high * error, value - low * error)
