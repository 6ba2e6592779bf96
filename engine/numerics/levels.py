"""Averages over a continuous distribution, as integrals over the level u of its quantile.

The rule is Gauss-Legendre's on panels of t = ln(u / (1 - u)), in which both tails fall exponentially. Whatever is
computed with it is computed twice, by two `RULES` that share no choice, and is kept only if the two agree.
"""

import math
from dataclasses import dataclass
from functools import cache, cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.polynomial import legendre
from scipy import special

from engine.numerics.arrays import Array

if TYPE_CHECKING:
    from engine.distribution import Distribution

AGREEMENT = 2e-6
"""Between the two rules, relatively. That leaves a wide margin for the `SURE_DIGITS`."""
SURE_DIGITS = 4


class Rule(NamedTuple):
    order: int
    """The points in a panel."""
    reach: float
    """Of the farthest tail that is looked at, the share of its logarithm that this rule goes to."""
    step: float
    """Of a parameter, as a multiple of the usual one."""


RULES = (Rule(10, 0.8, 1.0), Rule(13, 1.0, 0.6))


def agreed(rough: float, fine: float) -> float | None:
    return float(fine) if math.isfinite(fine) and abs(rough - fine) <= AGREEMENT * abs(fine) else None


@cache
def _gauss(order: int) -> tuple[Array, Array, Array]:
    """Points and weights on [-1, 1], and the matrix that integrates from each point up to 1."""
    points, weights = legendre.leggauss(order)
    cardinal = np.linalg.inv(legendre.legvander(points, order - 1))
    return points, weights, -np.asarray(legendre.legval(points, legendre.legint(cardinal, lbnd=1)), dtype=float)


@dataclass(frozen=True, eq=False)
class Levels:
    """Its arrays have a row for each panel."""

    edges: Array
    order: int

    @classmethod
    def of(cls, d: "Distribution", cuts: Array, order: int) -> "Levels":
        """With edges at t = 0, at ± the cuts, and at the density's corners, from which the others keep clear."""
        lower, upper = d.log_tails(np.array(d._corners, dtype=float))
        corners = (lower - upper)[np.abs(lower - upper) < cuts[-1]]
        edges = np.concatenate([-cuts[::-1], [0], cuts])
        gaps = np.abs(edges[:, None] - corners).min(axis=1, initial=math.inf)
        return cls(np.union1d(edges[gaps > np.gradient(edges) / 5], corners), order)

    @cached_property
    def _halves(self) -> Array:
        return np.diff(self.edges)[:, None] / 2

    @cached_property
    def logits(self) -> Array:
        return np.asarray(self.edges[:-1, None] + self._halves * (1 + _gauss(self.order)[0]))

    @cached_property
    def below(self) -> Array:
        return np.asarray(special.expit(self.logits))

    @cached_property
    def above(self) -> Array:
        return np.asarray(special.expit(-self.logits))

    @cached_property
    def weights(self) -> Array:
        """For an integral over u. They add up to 1."""
        return np.asarray(self._halves * _gauss(self.order)[1] * self.below * self.above)

    def quantiles(self, d: "Distribution") -> Array:
        is_upper, result = self.logits > 0, np.empty(self.logits.shape)
        result[is_upper], result[~is_upper] = d.isf(self.above[is_upper]), d.ppf(self.below[~is_upper])
        return result

    def onwards(self, values: Array) -> Array:
        """The integral of a function from each point up to u = 1."""
        totals = (values * self.weights).sum(axis=1)
        later = np.append(totals[:0:-1].cumsum()[::-1], 0)
        return np.asarray(later[:, None] + self._halves * ((values * self.below * self.above) @ _gauss(self.order)[2]))
