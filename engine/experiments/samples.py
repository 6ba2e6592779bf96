"""A Monte Carlo sample set against the distribution that it came from: histogram, goodness of fit and moments."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from engine.distribution import Distribution
from engine.families.continuous.chi_square import ChiSquare
from engine.families.location_scale import LocationScale
from engine.numerics.arrays import Array, differences
from engine.queries.regions import Chance, at_most, height, median
from engine.queries.relief import is_regular_at

LEAST_EXPECTED = 5.0
"""Bins are merged until each expects this many draws, the usual condition for Pearson's statistic to be chi-square."""

MOST_KEPT_DRAWS = 10_000


class Estimate(NamedTuple):
    """A statistic and its standard error, which is nan where it has none."""

    value: float
    error: float

    @classmethod
    def of_share(cls, hits: int, trials: int) -> "Estimate":
        return cls(hits / trials, math.sqrt(hits * (trials - hits) / trials**3))


class ChiSquareTest(NamedTuple):
    chi_square: float
    df: int
    p_value: float

    @property
    def chance(self) -> Chance:
        """The p-value, also where it is too near 0 or 1 for a float."""
        return at_most(ChiSquare(self.df), self.chi_square).complement()


@dataclass(frozen=True)
class Histogram:
    """Observed and expected counts. The first and last of each are those below and above the edges."""

    edges: Array
    counts: Array
    expected: Array
    held: Array | None = None
    """How many of a discrete distribution's values lie in each bin between the edges, where that is not its width."""

    @classmethod
    def of(cls, d: Distribution, edges: Array, up_to: ArrayLike, size: float, held: Array | None = None) -> "Histogram":
        """From the number of values up to each edge."""
        lower, upper = map(np.exp, d.log_tails(edges))
        # A draw that has rounded to the lower end of a continuous support came from above it.
        up_to = np.where(not d.discrete and edges <= d.support[0], 0, up_to)
        chances = np.where(lower[1:] < upper[:-1], differences(lower), upper[:-1] - upper[1:])
        expected = size * np.concatenate([lower[:1], np.maximum(chances, 0), upper[-1:]])
        return cls(edges, differences(np.concatenate([[0.0], up_to, [size]])), expected, held)

    @cached_property
    def total(self) -> float:
        return float(self.counts.sum())

    @cached_property
    def widths(self) -> Array:
        """What a bin's share is divided by. It is 1 for a bin that holds no value."""
        return differences(self.edges) if self.held is None else np.maximum(self.held, 1)

    @property
    def pulls(self) -> Array:
        """Those of the bins between the edges."""
        return self.all_pulls[1:-1]

    @property
    def all_pulls(self) -> Array:
        """(observed - expected) over its binomial standard deviation."""
        variance = self.expected * (1 - self.expected / self.total)
        return (self.counts - self.expected) / np.sqrt(np.where(variance > 0, variance, np.nan))

    @property
    def at_risk(self) -> Array:
        """For each bin between the edges, how many values lie in it or above it."""
        return self.counts[::-1].cumsum()[::-1][1:-1]

    def density(self, counts: Array) -> Array:
        """Counts in the bins between the edges, as a density. Values outside the edges count towards the total."""
        return np.asarray(counts / self.total / self.widths)

    def hazard(self, widths: Array, discrete: bool) -> Array:
        """The constant hazard within each bin that explains how many draws outlast it. NaN where none does."""
        left = self.counts[::-1].cumsum()[::-1]
        rate = np.log(np.where(left[2:] > 0, left[1:-1], np.nan) / np.maximum(left[2:], 1)) / widths
        return np.asarray(-np.expm1(-rate) if discrete else rate)

    def _merged(self) -> tuple[Array, Array]:
        """Observed and expected, with sparse bins merged from left to right."""
        starts, gathered = [0], 0.0
        for index, expected in enumerate(self.expected.tolist()):
            if gathered >= LEAST_EXPECTED:
                starts.append(index)
                gathered = 0.0
            gathered += expected
        if gathered < LEAST_EXPECTED and len(starts) > 1:
            starts.pop()
        return np.add.reduceat(self.counts, starts), np.add.reduceat(self.expected, starts)

    def fit(self, fitted: int = 0, likelihood: bool = False) -> ChiSquareTest | None:
        """Pearson's test or the Poisson likelihood's (PDG 2.21), less a degree of freedom for each fitted parameter.

        None if no degree of freedom is left.
        """
        observed, expected = self._merged()
        if (df := observed.size - 1 - fitted) < 1:
            return None
        terms = 2 * special.kl_div(observed, expected) if likelihood else (observed - expected) ** 2 / expected
        total = float(terms.sum())
        return ChiSquareTest(total, df, float(special.chdtrc(df, max(total, 0))))


@lru_cache(maxsize=8)
def _standard_draws(family: type[LocationScale], size: int, seed: int) -> Array:
    """With one seed, all members have the same draws, but for location and scale."""
    return np.sort(family(0, 1).sample(size, seed))


class Sample:
    """Values that are meant to follow `source`. They are sorted, so that counting does not slow as the sample grows."""

    def __init__(self, source: Distribution, values: Array) -> None:
        self.source, self.size = source, values.size
        self.sorted: Array = np.sort(values).astype(float, copy=False)

    @classmethod
    def drawn(cls, source: Distribution, size: int, seed: int) -> "Sample":
        if isinstance(source, LocationScale) and size <= MOST_KEPT_DRAWS:
            loc, scale = source._affine
            with np.errstate(over="ignore"):
                return cls(source, loc + scale * _standard_draws(type(source), size, seed))
        return cls(source, source.sample(size, seed))

    def share_up_to(self, x: Array) -> Array:
        """The empirical cdf."""
        return self.sorted.searchsorted(x, side="right") / self.size

    def histogram(self, edges: Array, held: Array | None = None) -> Histogram:
        """Counts in the bins (edge, next edge], and outside them."""
        return Histogram.of(self.source, edges, self.sorted.searchsorted(edges, side="right"), self.size, held)

    @cached_property
    def estimates(self) -> dict[str, Estimate]:
        """The sample's counterparts of the distribution's methods of these names. Moments divide by n."""
        with np.errstate(all="ignore"):
            mean = self.sorted.sum() / self.size
            # Scaling first keeps the fourth powers of a heavy tail finite.
            spread = max(mean - self.sorted[0], self.sorted[-1] - mean)
            z = (self.sorted - mean) / (spread or 1)
            square = z * z
            m2, m3, m4 = (power.sum() / self.size for power in (square, square * z, square * square))
            values = {
                "mean": mean,
                "var": m2 * spread * spread,
                "std": np.sqrt(m2) * spread,
                "median": (self.sorted[(self.size - 1) // 2] + self.sorted[self.size // 2]) / 2,
                "skewness": m3 / m2**1.5,
                "kurtosis": m4 / m2**2 - 3,
            }
        errors = standard_errors(self.source, self.size)
        return {name: Estimate(float(value), errors[name]) for name, value in values.items()}


@lru_cache(maxsize=16)
def _unit_errors(mu: tuple[float, ...]) -> tuple[float, ...]:
    """Of variance, skewness and kurtosis, times sqrt(n), where the variance is 1. mu[k] is the moment of order k."""

    def covariance(q: int, r: int) -> float:
        """Of the central sample moments of orders q and r, times n."""
        cross = r * mu[r - 1] * mu[q + 1] + q * mu[r + 1] * mu[q - 1]
        return mu[q + r] - mu[q] * mu[r] + r * q * mu[r - 1] * mu[q - 1] - cross

    def of_ratio(k: int) -> float:
        """The variance of m_k / m_2^(k/2)."""
        slope = k / 2 * mu[k]
        return covariance(k, k) - 2 * slope * covariance(k, 2) + slope * slope * covariance(2, 2)

    return tuple(math.sqrt(each) if each >= 0 else math.nan for each in (covariance(2, 2), of_ratio(3), of_ratio(4)))


def standard_errors(d: Distribution, size: int) -> dict[str, float]:
    """To first order in 1/n, from the covariances of sample moments (Walck 2.2.1) and the exact moments.

    The error of a moment of order k needs the moment of order 2k, and is nan without it.
    """
    of_variance, of_skewness, of_kurtosis = _unit_errors((1, 0, *map(d.standardized_moment, range(2, 9))))
    sd, at_median = d.std(), height(d, median(d)) if not d.discrete and is_regular_at(d, 0.5) else 0
    scaled = {
        "mean": sd,
        "var": sd * sd * of_variance,
        "std": sd * of_variance / 2,
        "median": 0.5 / at_median if at_median else math.nan,
        "skewness": of_skewness,
        "kurtosis": of_kurtosis,
    }
    return {name: each / math.sqrt(size) if math.isfinite(each) else math.nan for name, each in scaled.items()}
