"""Poisson mixtures over the shape of a gamma or beta distribution, at a cost that does not grow with the mean.

Every sum has positive terms only, and is placed round its largest term, which in a far tail is far from the
Poisson mode. Where that term's index is small, the sum runs over all rungs of the ladder from zero and needs a single
incomplete function. Where it is large, the terms are a smooth bell in sqrt(j), and a trapezoid rule with 41 nodes
gives their sum to rounding error.

A `Mixture` has one shape and one mean for all its points. `log_upper_tails` runs the same sums with others at each.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy import special

from engine.numerics.arrays import Array, Real, Rows, row_blocks
from engine.numerics.ladders import Ladder
from engine.numerics.logspace import TINY, Tails, log_polynomial, log_row_means, log_row_sums, smaller_first
from engine.numerics.terms import log_poisson_term

EVERY_RUNG_UP_TO = 200.0
"""Up to this peak, summing every rung is faster than 41 incomplete functions. The trapezoid rule needs 40 or more."""

ROOT_STEP = 0.25
ROOT_NODES = np.arange(-20, 21) * ROOT_STEP
"""In sqrt(j) the terms have a standard deviation of 0.35 to 0.5, so step and reach both leave under 1e-16."""

RUNGS_ROUNDED_TO = 8
"""Lengths are rounded up so that the calls of one quantile search share their weights."""

MANY_MEANS_UP_TO = 100.0
"""The same bound as EVERY_RUNG_UP_TO, where each point needs weights of its own and every rung costs more."""

Chosen: TypeAlias = Rows | slice
"""Some of a ladder's points."""


def reach(peak: float) -> int:
    """A number of terms that holds all but 1e-17 of a Poisson-like sequence with this peak."""
    return RUNGS_ROUNDED_TO * math.ceil((peak + 9 * math.sqrt(peak) + 14) / RUNGS_ROUNDED_TO)


class WeightTable(NamedTuple):
    """Logs of the first weights, of their sums up to each, and of their sums after each."""

    each: Array
    through: Array
    after: Array


@dataclass(frozen=True)
class Weights:
    """Poisson weights. The odd half of the noncentral t has them at j + 1/2, scaled here to sum to one."""

    mean: float
    odd: bool = False

    def log_at(self, j: Real) -> Array:
        if not self.odd:
            return log_poisson_term(j, self.mean, math.log(self.mean))
        return log_poisson_term(j + 0.5, self.mean, math.log(self.mean)) - math.log(math.erf(math.sqrt(self.mean)))


@lru_cache(maxsize=128)
def weight_table(weights: Weights, count: int) -> WeightTable:
    each = weights.log_at(np.arange(count + 1.0))
    after = np.logaddexp.accumulate(each[:0:-1])[::-1]
    return WeightTable(each[:-1], np.logaddexp.accumulate(each[:-1]), after)


@dataclass(frozen=True)
class Mixture:
    """The mixture of a ladder's rungs a, a + 1, ... with these weights."""

    a: float
    weights: Weights

    def log_density(self, ladder: Ladder) -> Array:
        """The density of log x on a gamma ladder, and of the log odds on a beta ladder."""
        if self.weights.mean == 0:
            return ladder.log_step(self.a) + math.log(self.a)

        def every_rung(points: Ladder, count: int) -> Array:
            log_factors = weight_table(self.weights, count).each + np.log(self.a + np.arange(count))
            return _log_steps(points, self.a, log_factors)

        peak = ladder.peak(self.a, self.weights.mean)
        return self._sum(ladder, peak, every_rung, lambda points, s: points.log_step(s) + np.log(s))

    def log_tail(self, ladder: Ladder, upper: bool) -> Array:
        """One tail, with relative accuracy."""
        mean = self.weights.mean
        if mean == 0:
            return ladder.log_tail(self.a, upper)

        def every_rung(points: Ladder, count: int) -> Array:
            # Each rung's tail is a sum of steps and one end rung's tail; exchange the two sums.
            table = weight_table(self.weights, count)
            if upper:
                return _log_upper_by_rungs(points, self.a, table.after)
            rest = points.log_tail(self.a + count, False) + table.through[-1]
            return np.asarray(np.logaddexp(rest, _log_steps(points, self.a, table.through)))

        peak = (np.maximum if upper else np.minimum)(ladder.peak(self.a, mean), mean)
        return self._sum(ladder, peak, every_rung, lambda points, s: points.log_tail(s, upper))

    def tails(self, ladder: Ladder, likely_upper: np.ndarray) -> Tails:
        def log_tail(rows: Rows, upper: bool) -> Array:
            return self.log_tail(ladder.take(rows), upper)

        return smaller_first(log_tail, likely_upper)

    def mean_count(self, ladder: Ladder) -> Array:
        """The mean of the Poisson count given the point. Since j w(j) = mean w(j - 1), it is a ratio of densities."""
        raised = Mixture(self.a + 1, self.weights)
        return self.weights.mean * np.exp(raised.log_density(ladder) - self.log_density(ladder))

    def log_far_hazard(self, ladder: Ladder) -> Array:
        """The density over the upper tail, where that is below LOG_DEEP.

        It is the harmonic mean of the rungs' hazards, weighted by their terms of the density. They differ so little
        that the rounding of those terms does not matter.
        """
        if self.weights.mean == 0:
            return np.log(ladder.far_hazard(np.array(self.a)))
        peak = ladder.peak(self.a, self.weights.mean)
        result = np.empty(peak.size)

        def fill(rows: Rows, j: Array, log_widths: Real) -> None:
            points, s = ladder.take((rows, None)), self.a + j
            log_terms = self.weights.log_at(j) + points.log_step(s) + np.log(s) + log_widths
            result[rows] = -log_row_means(-np.log(points.far_hazard(s)), log_terms)

        near, far = (peak <= EVERY_RUNG_UP_TO).nonzero()[0], (peak > EVERY_RUNG_UP_TO).nonzero()[0]
        rungs = np.arange(float(reach(peak[near].max(initial=0))))
        for block in row_blocks(near.size, rungs.size):
            fill(near[block], rungs, 0.0)
        for block in row_blocks(far.size, ROOT_NODES.size):
            root = np.sqrt(peak[far[block], None]) + ROOT_NODES
            fill(far[block], root * root, np.log(root))
        return result

    def _sum(
        self,
        ladder: Ladder,
        peak: Array,
        every_rung: Callable[[Ladder, int], Array],
        log_rung: Callable[[Ladder, Array], Array],
    ) -> Array:
        return _log_sum_round(
            peak,
            lambda rows, count: every_rung(ladder.take(rows), count),
            lambda rows, j: self.weights.log_at(j) + log_rung(ladder.take((rows, None)), self.a + j),
            EVERY_RUNG_UP_TO,
        )


def log_upper_tails(ladder: Ladder, a: Array, mean: Array, first: float = 0) -> Array:
    """The sum of Poisson(j; mean) times the upper tail of rung a + j - first, over j = first, first + 1 and so on.

    Each point has its own a and mean. The weights are added as plain numbers, so a tail must lie above 1e-280.
    """
    mean = np.maximum(mean, TINY)
    log_mean = np.log(mean)

    def every_rung(rows: Chosen, count: int) -> Array:
        j = first + np.arange(count, -1.0, -1)
        weights = np.exp(j * log_mean[rows, None] - mean[rows, None] - special.gammaln(j + 1))
        from_each = weights.cumsum(axis=1)[:, ::-1]
        after = np.log(from_each[:, 1:] / from_each[:, :1])
        return np.asarray(_log_upper_by_rungs(ladder.take(rows), a[rows], after) + np.log(from_each[:, 0]))

    def log_term(rows: Rows, j: Array) -> Array:
        log_weights = log_poisson_term(j, mean[rows, None], log_mean[rows, None])
        return log_weights + ladder.take((rows, None)).log_tail(a[rows, None] + j - first, True)

    return _log_sum_round(np.maximum(ladder.peak(a, mean), mean), every_rung, log_term, MANY_MEANS_UP_TO)


def _log_steps(ladder: Ladder, a: Real, log_factors: Array) -> Array:
    """log of the sum of factor[j] * step(a + j). The factors are one row for all the points, or one for each."""
    j = np.arange(float(log_factors.shape[-1]))
    log_coefficients = log_factors.copy()
    if log_factors.ndim == 1:
        log_coefficients[1:] += np.log(ladder.ratio(a + j[:-1])).cumsum()
        return ladder.log_step(a) + log_polynomial(log_coefficients, ladder.log_x)
    column = ladder.take((slice(None), None))
    log_coefficients[:, 1:] += (np.log(column.ratio(np.add.outer(a, j[:-1]))) + column.log_x).cumsum(axis=1)
    return ladder.log_step(a) + log_row_sums(log_coefficients)


def _log_upper_by_rungs(ladder: Ladder, a: Real, log_after: Array) -> Array:
    """The lowest rung's upper tail, plus each step times the weight of the rungs after it."""
    return np.logaddexp(ladder.log_tail(a, True), _log_steps(ladder, a, log_after))


def _log_sum_round(
    peak: Array,
    every_rung: Callable[[Chosen, int], Array],
    log_term: Callable[[Rows, Array], Array],
    every_rung_up_to: float,
) -> Array:
    """For each point, by `every_rung` with a length that covers its peak, or by the trapezoid rule round the peak."""
    highest = peak.max(initial=0)
    if highest <= every_rung_up_to:
        return every_rung(slice(None), reach(highest))
    result = np.empty(peak.size)
    is_near = peak <= every_rung_up_to
    near, far = is_near.nonzero()[0], (~is_near).nonzero()[0]
    if near.size:
        result[near] = every_rung(near, reach(peak[near].max()))
    for block in row_blocks(far.size, ROOT_NODES.size):
        rows = far[block]
        root = np.sqrt(peak[rows, None]) + ROOT_NODES
        result[rows] = log_row_sums(log_term(rows, root * root) + np.log(2 * ROOT_STEP * root))
    return result
