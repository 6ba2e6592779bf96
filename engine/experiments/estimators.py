"""Estimators of a distribution's mean, median and variance: bias, variance and mean squared error (PDG 2.1, 2.2).

A figure is None where it is not known to `SURE_DIGITS`, or lies beyond the floats. It is inf where it diverges, and nan
where it is undefined.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from engine.distribution import Distribution
from engine.experiments import medians
from engine.experiments.samples import Estimate
from engine.inference.information import Information, centred, information
from engine.moments import cumulants_from_central
from engine.numerics.arrays import Array
from engine.numerics.levels import RULES, Rule, agreed
from engine.operations.base import NotOffered
from engine.queries.precision import ALL_DIGITS, digits_at

ESTIMATORS = {"mean": ("mean", "median"), "median": ("mean", "median"), "variance": ("variance", "variance_over_n")}
"""For each quantity that can be estimated, its target. All but the last are among `statistics.STATISTICS`."""

MOMENT_DIGITS = 6
"""Those that a formula's moments must have, to be used."""


class Errors(NamedTuple):
    bias: float | None = None
    variance: float | None = None
    mse: float | None = None


def shrinkage(name: str, n: int) -> float:
    """The estimator as a multiple of its statistic."""
    return (n - 1) / n if name == "variance_over_n" else 1.0


def statistic_of(name: str) -> str:
    return name.removesuffix("_over_n")


def estimates(target: str, n: int, statistics: Mapping[str, Array]) -> tuple[Array, ...]:
    """The values of the target's estimators, from those of the statistics."""
    return tuple(statistics[statistic_of(name)] * shrinkage(name, n) for name in ESTIMATORS[target])


def tail_index(d: Distribution, name: str, n: int) -> float:
    """The order from which the estimator's moments cease to exist."""
    return {"mean": d.tail_index, "median": medians.tail_index(d, n), "variance": d.tail_index / 2}[statistic_of(name)]


def exists(d: Distribution, target: str) -> bool:
    return target == "median" or d.has_moment(1 if target == "mean" else 2)


def true_value(d: Distribution, target: str) -> float | None:
    """None also where it does not exist."""
    try:
        value = {"mean": d.mean, "median": d.median, "variance": d.var}[target]()
    except NotOffered:
        return None
    is_lost = target == "variance" and value < 1e-300 and d.support[0] < d.support[1]
    return value if math.isfinite(value) and not is_lost and digits_at(d, math.log(0.5)) >= MOMENT_DIGITS else None


def has_cumulant(d: Distribution, k: int) -> bool:
    """Whether a family's cumulant of order k, from 2 on, is other than 0. It may be too small for a float."""
    return bool(cumulants_from_central(d._table(k).central)[k])


@lru_cache(maxsize=8)
def is_symmetric(d: Distribution) -> bool:
    """As far as some quantiles and the skewness can tell."""
    levels = np.array([1.234e-4, 0.01234, 0.1234, 0.3456])
    with np.errstate(all="ignore"):
        low, high = d.ppf(levels), d.isf(levels)
        middles = low / 2 + high / 2
        is_even = (np.abs(middles - middles[-1]) <= 1e-11 * (high - low) + 4 * np.spacing(np.abs(middles))).all()
    try:
        if not (is_even and d.has_moment(3)):
            return bool(is_even)
        return not (has_cumulant(d, 3) if d.parameters else abs(d.skewness()) > 1e-12)
    except NotOffered:
        return False


def _scaled(value: float | None, *units: float) -> float | None:
    """A figure that is finite and not zero, times these units."""
    if value is None:
        return None
    result = math.prod((value, *units))
    return result if 1e-300 < abs(result) < math.inf else None


def _difference(d: Distribution, value: float, noise: float) -> float | None:
    """A bias that comes of a subtraction. One that is lost in the noise is 0 only if a symmetry says so."""
    if abs(value) > 1e5 * noise:
        return value
    return 0.0 if abs(value) <= 10 * noise and is_symmetric(d) else None


def _noise(d: Distribution) -> float:
    """In a quantile or a mean."""
    return 1e-12 * medians.spread(d) + 4 * math.ulp(d.median())


def _of_mean(d: Distribution, target: str, n: int, truth: float) -> Errors:
    if not d.has_moment(1):
        return Errors(d.mean(), d.var(), math.inf)
    gap = d.mean() - truth
    bias = 0.0 if target == "mean" or (d.discrete and not gap) else _difference(d, gap, _noise(d))
    if not math.isfinite(gap):
        bias = None
    if not d.has_moment(2):
        return Errors(bias, math.inf, math.inf)
    root = d.std() / math.sqrt(n)
    is_resolved = target == "mean" or root > 1e5 * _noise(d)
    return Errors(bias, _scaled(root, root), _scaled(root * root + gap * gap) if is_resolved else None)


def _of_variance(d: Distribution, name: str, n: int, truth: float) -> Errors:
    """s² has the mean σ² and the variance σ⁴ (γ₂ / n + 2 / (n - 1)), for the excess kurtosis γ₂."""
    share = shrinkage(name, n)
    bias = 0.0 if share == 1 else _scaled(-1 / n, truth)
    if not d.has_moment(4):
        return Errors(bias, math.inf, math.inf)
    relative = share * share * (d.kurtosis() / n + 2 / (n - 1))
    return Errors(bias, _scaled(relative, truth, truth), _scaled(relative + (1 - share) ** 2, truth, truth))


def _of_median(d: Distribution, n: int, truth: float) -> Errors:
    index, unit = medians.tail_index(d, n), medians.spread(d)
    if index <= 1:
        return Errors(d.mean(), d.var(), math.inf)
    bias = variance = mse = None
    if digits_at(d, math.log(1e-10)) >= ALL_DIGITS and unit > 1e7 * _noise(d):
        gap = (d.median() - truth) / unit
        both = [medians.moments(d, n, rule) for rule in RULES]
        rough, fine = (first + gap for first, _ in both)
        # A count's sums have relative accuracy, however small they are.
        noise = 0 if d.discrete and not gap and not is_symmetric(d) else _noise(d)
        bias = _difference(d, fine * unit, noise)
        if bias and agreed(rough, fine) is None:
            bias = None
        variance = _scaled(agreed(*(second - first * first for first, second in both)), unit, unit)
        mse = _scaled(agreed(*(second + gap * (2 * first + gap) for first, second in both)), unit, unit)
    return Errors(bias, math.inf, math.inf) if index <= 2 else Errors(bias, variance, mse)


def exact_errors(d: Distribution, target: str, name: str, n: int) -> Errors:
    if d.support[0] == d.support[1]:
        return Errors(0.0, 0.0, 0.0)
    d = centred(d)
    if (truth := true_value(d, target)) is None:
        return Errors()
    try:
        if target == "variance":
            return _of_variance(d, name, n, truth)
        # The median of one or two draws is their mean.
        return _of_mean(d, target, n, truth) if name == "mean" or n <= 2 else _of_median(d, n, truth)
    except NotOffered:
        return Errors()


def simulated_errors(values: Array, truth: float, index: float) -> tuple[Estimate, Estimate, Estimate]:
    """Bias, variance and mean squared error, for an estimator of this tail index.

    Each is an average, whose standard error is that of its terms. It is nan where they have no finite variance.
    """
    with np.errstate(all="ignore"):
        unit = float(np.abs(values - truth).max()) or 1.0
        misses = (values - truth) / unit
        deviations = (misses - misses.mean()) ** 2 * (values.size / (values.size - 1))

        def average(terms: Array, power: int) -> Estimate:
            mean, error = float(terms.mean()), float(terms.std(ddof=1)) / math.sqrt(terms.size)
            if mean and (mean := _scaled(mean, *[unit] * power) or math.nan):
                error = _scaled(error, *[unit] * power) or math.nan
            return Estimate(mean, error if index > 2 * power else math.nan)

        return average(misses, 1), average(deviations, 2), average(misses * misses, 2)


def is_astray(exact: float | None, simulated: Estimate) -> bool:
    """Whether chance does not explain the gap. A run that misses rare, weighty values understates its own error."""
    return exact is not None and math.isfinite(exact) and abs(simulated.value - exact) > 4 * simulated.error > 0


def _expectation(d: Distribution, statistic: str, n: int | None, member: Distribution, rule: Rule) -> float:
    """Of the statistic in a member near d, in units of d's spread or variance. With no n, the member's own value."""
    if statistic == "variance":
        return (member.std() / d.std()) ** 2
    if statistic == "mean" or (n and n <= 2):
        return member.mean() / medians.spread(d)
    return (member.median() + (medians.offset(member, n, rule) if n else 0)) / medians.spread(d)


@lru_cache(maxsize=16)
def _bound_for_one(known: Information, statistic: str, n: int | None) -> float | None:
    unit = known.d.var() if statistic == "variance" else medians.spread(known.d)
    return _scaled(known.bound(partial(_expectation, known.d, statistic, n)), unit, unit)


@dataclass(frozen=True)
class Bounds:
    """The Cramér-Rao bounds on the variance, with all of `information.unknown` unknown."""

    information: Information
    obstacle: str | None
    """Why there is no `unbiased` bound: the information's own, or
    "missing" if the target does not exist, "fixed" if no unknown parameter moves it, and "jumps" for a count's median.
    """
    unbiased: float | None = None
    """For any estimator that is unbiased for the target, whatever the unknown parameters are."""
    own: tuple[float | None, ...] = (None, None)
    """For each of the target's `ESTIMATORS`: the bound for any that has the same bias as it, in every member."""


def bounds(d: Distribution, target: str, n: int) -> Bounds:
    known = information(d)
    if not exists(d, target) or known.obstacle:
        return Bounds(known, known.obstacle if exists(d, target) else "missing")
    d = known.d
    is_centre = target != "variance" and not d.discrete and is_symmetric(d)
    if is_centre and known.bound(partial(_expectation, d, target, None)) == 0:
        return Bounds(known, "fixed")
    own = []
    for name in ESTIMATORS[target]:
        has_variance = tail_index(d, name, n) > 2
        bound = _bound_for_one(known, statistic_of(name), n if name == "median" else None) if has_variance else None
        own.append(_scaled(bound, shrinkage(name, n) ** 2 / n))
    if target == "median" and d.discrete:
        return Bounds(known, "jumps", None, tuple(own))
    unbiased = _scaled(_bound_for_one(known, target, None), 1 / n)
    return Bounds(known, None if unbiased else "out_of_reach", unbiased, tuple(own))


def efficiency(bound: float | None, errors: Errors) -> float | None:
    """PDG's: an estimator's own bound over its variance."""
    return bound / errors.variance if bound and errors.variance else None
