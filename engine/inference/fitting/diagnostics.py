"""The numbers behind the pictures of a fit: the Q–Q plot, the parabola that an error implies, and error ellipses."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.discrete import Discrete
from engine.distribution import Distribution
from engine.experiments.samples import Estimate
from engine.inference.fitting.data import Data
from engine.inference.fitting.estimate import LikelihoodFit
from engine.inference.fitting.survival import steps
from engine.numerics.arrays import Array


class QuantilePairs(NamedTuple):
    levels: Array
    fitted: Array
    observed: Array


def quantile_pairs(data: Data, d: Distribution, most: int) -> QuantilePairs:
    """The i-th least of n values against the quantile at (i − ½)/n. Of many, those near the ends are kept first."""
    if data.spans:
        return _pairs_with_spans(data, d, most)
    ranks = np.unique(((data.size - 1) * np.sin(np.linspace(0, np.pi / 2, most)) ** 2).round())
    levels = (ranks + 0.5) / data.size
    return QuantilePairs(levels, np.asarray(d.ppf(levels)), data.quantile(levels))


def _pairs_with_spans(data: Data, d: Distribution, most: int) -> QuantilePairs:
    """An exact value is at the middle of its step in the estimated cdf, and a class's upper end at the top of its."""
    low, high, shares = steps(data)
    levels = shares.cumsum() - np.where(low == high, shares / 2, 0)
    known = (np.isfinite(high) & (levels < 1 - 1e-9)).nonzero()[0]
    if known.size > most:
        known = known[np.unique(((known.size - 1) * np.sin(np.linspace(0, np.pi / 2, most)) ** 2).round().astype(int))]
    # For counts, an end that is excluded lies a hair below the count itself.
    observed = d._at_or_below(high[known]) if isinstance(d, Discrete) else high[known]
    return QuantilePairs(levels[known], np.asarray(d.ppf(levels[known])), observed)


def parabola(found: LikelihoodFit, name: str, values: Array) -> Array:
    """ln L less its maximum, if the likelihood were normal in this parameter."""
    return -0.5 * ((values - found.values[name]) / found.errors[name]) ** 2


@dataclass(frozen=True)
class Ellipse:
    """Of two estimates, from their covariance."""

    first: Estimate
    second: Estimate
    correlation: float

    @classmethod
    def of(cls, found: LikelihoodFit, first: str, second: str) -> "Ellipse":
        """For two parameters that have errors."""
        a, b = (Estimate(found.values[name], found.errors[name]) for name in (first, second))
        return cls(a, b, found.correlation(first, second))

    def outline(self, z: float, points: int = 120) -> tuple[Array, Array]:
        """The points at a Mahalanobis distance of z."""
        angle = np.linspace(0, 2 * np.pi, points)
        x = self.first.value + z * self.first.error * np.cos(angle)
        y = self.second.value + z * self.second.error * np.cos(angle - math.acos(self.correlation))
        return x, y

    @staticmethod
    def content(z: float) -> float:
        """How often that outline holds both true values, for normal estimates: P(χ² on 2 df ≤ z²)."""
        return -math.expm1(-z * z / 2)
