"""How often an interval holds the truth: exactly, and in simulated experiments."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from engine import Binomial, Normal, Poisson
from engine.inference import feldman_cousins, limits
from engine.numerics.arrays import Array, Mask
from engine.numerics.beta import log_beta_lower
from engine.numerics.unit import UnitPoint

POISSON, BINOMIAL = ("poisson", "feldman_cousins"), ("binomial", "wald")
TIE = 1e-13
"""A limit this near the truth, relatively, is equal to it, and an interval includes its ends."""


def holds(intervals: Array, truth: Array | float) -> Mask:
    """For intervals given as rows."""
    low, high = intervals.T
    slack = TIE * np.abs(truth)
    return np.asarray((low <= truth + slack) & (truth - slack <= high))


def falls_short(coverage: float, level: float) -> bool:
    """By more than the 1e-10 that a belt's sum leaves out."""
    return coverage < level - 1e-9


class Experiments(NamedTuple):
    truth: float
    intervals: Array
    """A row for each experiment."""

    @property
    def missed(self) -> Mask:
        return ~holds(self.intervals, self.truth)

    @property
    def misses(self) -> int:
        return int(self.missed.sum())

    def expected_misses(self, coverage: float) -> tuple[float, float]:
        """The mean and the standard deviation of their number."""
        mean = len(self.intervals) * (1 - coverage)
        return mean, float(np.sqrt(mean * coverage))


class Counting(NamedTuple):
    """A method for counts, with its background or its number of trials."""

    method: str
    given: float
    level: float
    most: float
    """The largest true signal or chance that is to be studied."""

    def model(self, truth: float) -> Poisson | Binomial:
        return Poisson(self.given + truth) if self.method in POISSON else Binomial(int(self.given), truth)


class Belt(NamedTuple):
    """A method's interval for each count from 0. The counts that it leaves out have a probability below 1e-10."""

    counting: Counting
    intervals: Array

    def coverage(self, truths: ArrayLike) -> Array:
        """For each true value, the probability of a count whose interval holds it."""
        truth, k, given = np.reshape(truths, (-1, 1)), np.arange(float(len(self.intervals))), self.counting.given
        if self.counting.method in POISSON:
            logs = special.xlogy(k, given + truth) - (given + truth) - special.gammaln(k + 1)
        else:
            log_ways = -np.log1p(given) - special.betaln(k + 1, given - k + 1)
            logs = log_ways + special.xlogy(k, truth) + special.xlog1py(given - k, -truth)
        return np.asarray(np.minimum((np.exp(logs) * holds(self.intervals, truth)).sum(axis=1), 1))

    def simulate(self, truth: float, experiments: int, seed: int) -> Experiments:
        counts = self.counting.model(truth).sample(experiments, seed)
        if counts.max() >= len(self.intervals):
            return Experiments(truth, _intervals(self.counting, counts))
        return Experiments(truth, self.intervals[counts])


def _intervals(counting: Counting, counts: Array) -> Array:
    method, given, level, _ = counting
    if method == "poisson":
        return np.column_stack([0 * counts, limits.poisson_uppers(counts, given, level)])
    if method == "feldman_cousins":
        return np.array([feldman_cousins.interval(int(k), given, level) for k in counts])
    return (limits.wald_intervals if method == "wald" else limits.binomial_intervals)(counts, int(given), level)


@lru_cache(maxsize=64)
def belt(counting: Counting) -> Belt:
    """Feldman and Cousins's takes some tenths of a second."""
    counts = limits.likely_counts(counting.model(0), counting.model(counting.most))
    return Belt(counting, _intervals(counting, np.arange(float(counts.stop))))


def normal_coverage(method: str, sizes: ArrayLike, level: float) -> Array:
    """For normal samples of these sizes. Only `z_with_s` is not exact by construction."""
    df = np.atleast_1d(sizes) - 1.0
    if method != "z_with_s":
        return np.full(df.shape, level)
    # P(|t| < z), as a beta tail.
    odds = limits.central_z(level) ** 2 / df
    return np.exp(log_beta_lower(0.5, df / 2, UnitPoint.from_odds(odds, np.log(odds))))


def simulate_normal(method: str, n: int, level: float, experiments: int, seed: int) -> Experiments:
    """Standard normal samples, with the interval for the `variance`, or for the mean by `t`, `z` or `z_with_s`."""
    samples = Normal().sample((experiments, n), seed)
    s = samples.std(axis=1, ddof=1, keepdims=True)
    if method == "variance":
        return Experiments(1, s**2 * limits.variance_factors(n, level))
    reach = limits.mean_reach(n, level, known=method != "t") * (1 if method == "z" else s)
    return Experiments(0, samples.mean(axis=1, keepdims=True) + reach * np.array([-1, 1]))
