"""Confidence limits and intervals (PDG 2.4; Walck 5.6, 8.8, 34.9, 38.7)."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from engine import Binomial, ChiSquare, Distribution, Gamma, Normal, Poisson, StudentT
from engine.experiments.samples import ChiSquareTest, Estimate
from engine.numerics.arrays import Array
from engine.numerics.gamma import log_gamma_upper
from engine.numerics.logspace import TINY
from engine.numerics.terms import log_poisson_term
from engine.queries import tables
from engine.queries.regions import Chance, at_most

DOUBTFUL = 0.01
"""A background is in doubt if it alone would give as few events less often than this (PDG figure 8)."""


class Interval(NamedTuple):
    """The ends of a confidence interval, `low` and `high`."""

    low: float
    high: float


def poisson_upper(observed: int, background: float, level: float) -> float:
    return float(poisson_uppers(observed, background, level)[0])


def poisson_uppers(observed: ArrayLike, background: ArrayLike, level: float) -> Array:
    """PDG 2.30. Its two sums are compared as logarithms, so a background far above the count does not give 0/0."""
    n, b = np.broadcast_arrays(np.atleast_1d(np.asarray(observed, dtype=float)), np.maximum(background, TINY))
    with np.errstate(all="ignore"):
        target = log_gamma_upper(n + 1, b, np.log(b)) + math.log1p(-level)
        # Where the tail underflows, the limit is near that for no events, which is the least.
        start = special.gammainccinv(n + 1, np.exp(target)) - b
        signal = np.where(target > -700, np.maximum(start, 0), -math.log1p(-level))
        # Background only lowers the limit.
        most = 1.001 * special.gammaincinv(n + 1, level)
        # The log-tail is concave, so Newton's method closes in from above after its first step.
        for _ in range(50):
            total = b + signal
            log_tail = log_gamma_upper(n + 1, total, np.log(total))
            step = (log_tail - target) * np.exp(log_tail - log_poisson_term(n, total, np.log(total)))
            signal = np.minimum(signal + step, most)
            if (np.abs(step) <= 1e-7 * signal).all():
                break
    return signal


def poisson_tails(observed: int, mean: float) -> tuple[Chance, Chance]:
    """The chances of this count or fewer, and of this count or more."""
    d = Poisson(mean)
    return at_most(d, observed), at_most(d, observed, strict=True).complement()


def background_is_doubtful(observed: int, background: float) -> bool:
    return bool(Poisson(background).cdf(observed) <= DOUBTFUL)


def doubtful_background(observed: int) -> float:
    """The least background that this count puts in doubt."""
    return float(Gamma(observed + 1).isf(DOUBTFUL))


def bounded_upper(distance: Array | float, level: float) -> Array:
    """PDG 2.4.2, for a measurement this far above its bound, and in the same units: standard deviations."""
    return np.asarray(distance - special.ndtri_exp(special.log_ndtr(distance) + math.log1p(-level)))


def equal_tail(level: float) -> float:
    """What a central interval leaves out on each side."""
    return (1 - level) / 2


def binomial_interval(successes: int, trials: int, level: float) -> Interval:
    """Clopper and Pearson's, with equal tails."""
    [low], [high] = tables.binomial_limits(successes, trials, [(1 + Fraction(level)) / 2])
    return Interval(low, high)


def wald_interval(successes: int, trials: int, level: float) -> Interval:
    """The estimate, give or take so many standard errors."""
    share, error = Estimate.of_share(successes, trials)
    return Interval(share - central_z(level) * error, share + central_z(level) * error)


def binomial_intervals(successes: Array, trials: int, level: float) -> Array:
    """Clopper and Pearson's for many counts at once, a row for each."""
    failures, tail = trials - successes, equal_tail(level)
    low = np.where(successes > 0, special.betaincinv(np.maximum(successes, 1), failures + 1, tail), 0)
    high = np.where(failures > 0, special.betainccinv(successes + 1, np.maximum(failures, 1), tail), 1)
    return np.column_stack([low, high])


def wald_intervals(successes: Array, trials: int, level: float) -> Array:
    """Wald's for many counts at once, a row for each."""
    share, reach = successes / trials, central_z(level) * np.sqrt(successes * (trials - successes) / float(trials) ** 3)
    return np.column_stack([share - reach, share + reach])


def central_z(level: float) -> float:
    return float(Normal().isf(equal_tail(level)))


def mean_reach(n: int, level: float, known: bool) -> float:
    """The half-width of the interval for a mean, in standard deviations: known ones, or the sample's."""
    return float((Normal() if known else StudentT(n - 1)).isf(equal_tail(level))) / math.sqrt(n)


def variance_factors(n: int, level: float) -> Interval:
    """The interval for a normal variance, as multiples of the sample's."""
    pivot, tail = ChiSquare(n - 1), equal_tail(level)
    return Interval((n - 1) / pivot.isf(tail), (n - 1) / pivot.ppf(tail))


def weighted_mean(values: Sequence[float], errors: Sequence[float]) -> tuple[Estimate, ChiSquareTest]:
    """PDG 2.2, with the χ² that says whether the values agree."""
    x, sigma = np.array(values), np.array(errors)
    weights = (sigma.min() / sigma) ** 2
    mean = float(weights @ x / weights.sum())
    chi_square = float((((x - mean) / sigma) ** 2).sum())
    return Estimate(mean, float(sigma.min() / np.sqrt(weights.sum()))), ChiSquareTest(
        chi_square, x.size - 1, ChiSquare(x.size - 1).sf(chi_square)
    )


def likely_counts(low: Distribution, high: Distribution) -> range:
    """The counts that matter to a coverage anywhere between these two distributions."""
    return range(int(low.ppf(1e-10)), int(high.isf(1e-10)) + 1)


def coverage(
    counts: range, intervals: Sequence[Interval], truths: Array, models: Sequence[Poisson | Binomial]
) -> Array:
    """For each true value and its model, the exact probability of a count whose interval holds it."""
    low, high = np.array(intervals).T
    k = np.array(counts, dtype=float)
    return np.array(
        [model.pmf(k)[(low <= truth) & (truth <= high)].sum() for truth, model in zip(truths, models, strict=True)]
    )
