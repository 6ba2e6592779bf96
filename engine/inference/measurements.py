"""What normal measurements say, in their own units: one near a bound, a sample's summary, or several with errors."""

import math
from dataclasses import dataclass

import numpy as np

from engine import ChiSquare, Normal, StudentT
from engine.experiments.samples import ChiSquareTest, Estimate
from engine.inference import intervals, limits
from engine.inference.limits import Interval
from engine.inference.samples import Summary
from engine.numerics.arrays import Array
from engine.queries.regions import Chance, Region, at_most

FAR_ABOVE = 40
"""From this many σ on, a bound changes no digit."""


def tail_beyond(z: float, sides: int) -> Chance:
    """That a standard normal variable is above z, or with two sides, further than z from 0."""
    return (Region("upper", z) if sides == 1 else Region("outside", -abs(z), abs(z))).chance(Normal())


def log_tails_beyond(z: Array, sides: int) -> Array:
    """The logarithm of the same, for many z. With two sides, none may be negative."""
    return np.asarray(Normal().logsf(z) + math.log(sides))


def classical_upper(distance: Array | float, level: float) -> Array:
    """The one-sided limit x + z σ, which knows of no bound. Like `limits.bounded_upper`, in standard deviations."""
    return np.asarray(distance + Normal().ppf(level))


@dataclass(frozen=True)
class NearBound:
    """A measurement of a quantity that cannot lie below a bound (PDG 2.4.2)."""

    measured: float
    error: float
    bound: float
    level: float

    @property
    def distance(self) -> float:
        """Of the measurement above the bound, in σ."""
        return (self.measured - self.bound) / self.error

    @property
    def is_far_above(self) -> bool:
        return self.distance > FAR_ABOVE

    @property
    def classical_limit(self) -> float:
        return self.measured + float(classical_upper(0, self.level)) * self.error

    @property
    def limit_in_sigmas(self) -> float:
        """Above the bound. It is Bayesian, with a prior that is flat from the bound upwards."""
        return float((classical_upper if self.is_far_above else limits.bounded_upper)(self.distance, self.level))

    @property
    def limit(self) -> float:
        """Counted from a distant bound, it would lose the measurement's digits."""
        return self.classical_limit if self.is_far_above else self.bound + self.limit_in_sigmas * self.error

    @property
    def as_low(self) -> Chance:
        """Of this measurement or a lower one, if the true value is at the bound."""
        return at_most(Normal(), self.distance)

    @property
    def is_doubtful(self) -> bool:
        return self.as_low.log <= math.log(limits.DOUBTFUL)


@dataclass(frozen=True)
class NormalSample:
    """Central intervals from a sample's size, mean and standard deviation over n − 1 (Walck 8.8, 34.9, 38.7)."""

    n: int
    mean: float
    sd: float
    level: float

    @property
    def df(self) -> int:
        return self.n - 1

    @property
    def error(self) -> float:
        """The standard error of the mean."""
        return self.sd / math.sqrt(self.n)

    def critical(self, known: bool) -> float:
        """z if σ is known to equal the sample's, and otherwise t."""
        return limits.mean_reach(self.n, self.level, known) * math.sqrt(self.n)

    def reach(self, known: bool) -> float:
        """Half the width of the interval for the mean."""
        return limits.mean_reach(self.n, self.level, known) * self.sd

    def mean_interval(self, known: bool) -> Interval:
        summary = Summary(self.n, self.mean, self.sd)
        return intervals.mean_interval(summary, sigma=self.sd if known else None, level=self.level)

    @property
    def mean_pivot(self) -> StudentT:
        """The distribution of (x̄ − μ) √n / s."""
        return StudentT(self.df)

    @property
    def variance_pivot(self) -> ChiSquare:
        """The distribution of (n − 1) s² / σ²."""
        return ChiSquare(self.df)

    @property
    def variance_critical(self) -> Interval:
        """The ends of that distribution's middle part."""
        low, high = limits.variance_factors(self.n, self.level)
        return Interval(self.df / high, self.df / low)

    @property
    def variance_interval(self) -> Interval:
        return intervals.variance_interval(Summary(self.n, self.mean, self.sd), level=self.level)

    @property
    def sd_interval(self) -> Interval:
        return Interval(*map(math.sqrt, self.variance_interval))


def normal_interval(found: Estimate, level: float) -> Interval:
    """The central interval round a normal estimate whose error is known."""
    reach = limits.central_z(level) * found.error
    return Interval(found.value - reach, found.value + reach)


def scaled_error(mean: Estimate, fit: ChiSquareTest) -> tuple[float, float]:
    """The factor √(χ²/df) that would make the errors explain the scatter, and the mean's error times it."""
    factor = math.sqrt(fit.chi_square / fit.df)
    return factor, factor * mean.error
