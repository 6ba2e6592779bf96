"""Observations, as their different values and how often each occurs."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine import Distribution
from engine.experiments.samples import Histogram
from engine.facts import Summary
from engine.numerics.arrays import Array

SKETCH_POINTS = 1500
MOST_CELLS = 2000
WIDEST = 1e120
"""Variances and their ratios must stay within the range of floats."""


class FitError(ValueError):
    """The data cannot be fitted as asked. The message says why."""


@dataclass(frozen=True, eq=False)
class Data:
    values: Array
    """Sorted, each once."""
    counts: Array

    @classmethod
    def of(cls, values: Array, counts: Array | None = None) -> "Data":
        if counts is not None and (bad := (counts < 0) | (counts != np.floor(counts)) | (counts > 1e12)).any():
            raise FitError(f"a count must be a whole number from 0 to 1e12, but one is {counts[bad][0]:g}")
        different, back = np.unique(values, return_inverse=True)
        totals = np.bincount(back, counts, different.size).astype(float)
        if totals.sum() < 2:
            raise FitError("a fit needs at least two observations")
        if different[-1] - different[0] > WIDEST or 0 < different[-1] - different[0] < 1 / WIDEST:
            raise FitError("the values must span between 1e-120 and 1e120: give them in other units")
        return cls(different[totals > 0], totals[totals > 0])

    @cached_property
    def cumulative(self) -> Array:
        return self.counts.cumsum()

    @property
    def size(self) -> int:
        return int(self.cumulative[-1])

    def average(self, of: Array) -> float:
        return float(self.counts @ of / self.size)

    @cached_property
    def mean(self) -> float:
        return self.average(self.values)

    @cached_property
    def sd(self) -> float:
        return math.sqrt(self.average((self.values - self.mean) ** 2))

    @cached_property
    def summary(self) -> Summary:
        sd = self.sd or 1e-3 * abs(self.mean) or 1.0
        logs = np.log(np.maximum(self.values, 1e-300))
        log_mean = self.average(logs)
        return Summary(
            mean=self.mean,
            sd=sd,
            median=float(self.quantile(0.5)),
            half_iqr=float(self.quantile(0.75) - self.quantile(0.25)) / 2 or sd,
            least=self.values[0],
            greatest=self.values[-1],
            log_mean=log_mean,
            log_sd=math.sqrt(self.average((logs - log_mean) ** 2)) or 1e-3,
            log_least=logs[0],
            log_greatest=logs[-1],
        )

    @property
    def looks_counted(self) -> bool:
        """Small whole numbers, or ones that scatter about as a Poisson's do."""
        if self.values[0] < 0 or (self.values != np.floor(self.values)).any():
            return False
        return self.mean < 10 or (self.mean < 100 and 0.4 < self.sd**2 / self.mean < 2.5)

    def quantile(self, p: Array | float) -> Array:
        return np.asarray(self.values[np.searchsorted(self.cumulative[:-1], np.multiply(p, self.size))])

    @cached_property
    def sketch(self) -> "Data":
        """Few enough points to search on: runs of values at their means, ever shorter towards the ends."""
        if self.values.size <= SKETCH_POINTS:
            return self
        starts = np.unique(((self.values.size - 1) * np.sin(np.linspace(0, np.pi / 2, SKETCH_POINTS)) ** 2).round())
        starts = np.union1d(starts, [1]).astype(int)
        counts = np.add.reduceat(self.counts, starts)
        means = np.clip(np.add.reduceat(self.counts * self.values, starts) / counts, self.values[0], self.values[-1])
        whole = (self.values == np.floor(self.values)).all()
        return Data(np.round(means) if whole else means, counts)

    @cached_property
    def grain(self) -> float | None:
        """The step to which the values have been rounded, if some are tied and all lie on a grid."""
        if not 1 < self.values.size < self.size:
            return None
        gaps = np.diff(self.values)
        steps = gaps / gaps.min()
        return float(gaps.min()) if np.abs(steps - steps.round()).max() < 1e-3 else None

    def log_likelihood(self, d: Distribution) -> float:
        return float(self.counts @ d.logpdf(self.values))

    def up_to(self, x: Array) -> Array:
        """How many observations are at most each x."""
        return np.asarray(np.append(0, self.cumulative)[np.searchsorted(self.values, x, side="right")])

    def share_up_to(self, x: Array) -> Array:
        """The empirical cdf."""
        return self.up_to(x) / self.size

    def histogram(self, d: Distribution, edges: Array) -> Histogram:
        return Histogram.of(d, edges, self.up_to(edges), self.size)

    def test_histogram(self, d: Distribution) -> Histogram:
        """For a goodness of fit: a cell for each count, or else 2 n^0.4 cells that the fit makes equally likely."""
        if d.discrete and np.ptp(self.values) < MOST_CELLS:
            return self.histogram(d, np.arange(self.values[0], self.values[-1] + 1) + 0.5)
        cells = max(2, min(round(2 * self.size**0.4), self.size // 6, 100))
        edges = d.ppf(np.arange(1, cells) / cells) + 0.5 * d.discrete
        if self.grain and not d.discrete:
            # An edge anywhere but midway between two readings would give one cell a share of its neighbour's.
            edges = self.values[0] + self.grain * (np.floor((edges - self.values[0]) / self.grain) + 0.5)
        return self.histogram(d, np.unique(edges))
