"""The beta distribution with Poisson mixing over neither, one or both of its shapes.

With both mixed (Walck 11, 12), the density is a polynomial in x and y with positive coefficients, and each tail is a
singly mixed tail plus another such polynomial, because raising b by one raises I_x(a, b) by a single positive term.
A matrix product evaluates these polynomials, so no incomplete function stands inside a double sum.
"""

import math
from dataclasses import dataclass

import numpy as np

from engine.numerics.arrays import Array, Rows
from engine.numerics.ladders import BetaLadder
from engine.numerics.logspace import LOG_NEGLIGIBLE, Tails, log_row_means, smaller_first
from engine.numerics.mixture import Mixture, reach, weight_table
from engine.numerics.terms import log_beta_term
from engine.numerics.unit import UnitPoint

SPREAD = 240.0
"""Points share a coefficient matrix while their terms differ by less than e^SPREAD: well above LOG_NEGLIGIBLE."""

ROWS_AT_A_TIME = 256


@dataclass(frozen=True)
class BetaMixture:
    """G1 / (G1 + G2) for two independent gamma variables with Poisson-mixed shapes."""

    first: Mixture
    second: Mixture

    def mirrored(self) -> "BetaMixture":
        return BetaMixture(self.second, self.first)

    def log_density(self, at: UnitPoint) -> Array:
        """The density of the log odds."""
        if self.second.weights.mean == 0:
            return self.first.log_density(BetaLadder(self.second.a, at))
        if self.first.weights.mean == 0:
            return self.mirrored().log_density(at.mirrored())
        return self._log_double_sum(at, density=True)

    def log_tail(self, at: UnitPoint, upper: bool) -> Array:
        if self.second.weights.mean == 0:
            return self.first.log_tail(BetaLadder(self.second.a, at), upper)
        if self.first.weights.mean == 0 or upper:
            return self.mirrored().log_tail(at.mirrored(), not upper)
        singly = self.first.log_tail(BetaLadder(self.second.a, at), False)
        return np.logaddexp(singly, self._log_double_sum(at, density=False))

    def tails(self, at: UnitPoint) -> Tails:
        def log_tail(rows: Rows, upper: bool) -> Array:
            return self.log_tail(at.take(rows), upper)

        a, b = (side.a + side.weights.mean for side in (self.first, self.second))
        return smaller_first(log_tail, b * at.x > a * at.y)

    def mean_count(self, at: UnitPoint) -> Array:
        """The mean of the first Poisson count given the point, as in `Mixture.mean_count`."""
        raised = BetaMixture(Mixture(self.first.a + 1, self.first.weights), self.second)
        return self.first.weights.mean * np.exp(raised.log_density(at) - self.log_density(at))

    def log_far_hazard(self, at: UnitPoint) -> Array:
        """Of the log odds. `Mixture.log_far_hazard` takes its mean over the first count, and this over the second."""
        b, weights = self.second.a, self.second.weights
        if weights.mean == 0:
            return self.first.log_far_hazard(BetaLadder(b, at))
        count = reach(self.mirrored().mean_count(at.mirrored()).max())
        ladders = [BetaLadder(b + k, at) for k in range(count)]
        log_terms = np.transpose([self.first.log_density(each) for each in ladders]) + weight_table(weights, count).each
        return -log_row_means(-np.transpose([self.first.log_far_hazard(each) for each in ladders]), log_terms)

    def _lengths(self, at: UnitPoint) -> tuple[int, int]:
        """How many powers of x and of y matter at these points.

        The largest term has j (a + j) = mean1 x n and k (b + k) = mean2 y n, with n = a + b + j + k. The iteration
        approaches that n from above.
        """
        a, b = self.first.a, self.second.a
        pull_x, pull_y = self.first.weights.mean * at.x.max(), self.second.weights.mean * at.y.max()
        n = 2 * (a + b + pull_x + pull_y)
        for _ in range(5):
            j, k = math.sqrt(a * a / 4 + pull_x * n) - a / 2, math.sqrt(b * b / 4 + pull_y * n) - b / 2
            n = a + b + j + k
        return reach(j), reach(max(k, self.second.weights.mean))

    def _log_coefficients(self, rows: int, columns: int, density: bool) -> Array:
        """The coefficient of x^j y^k, relative to the central term x^a y^b / B(a, b)."""
        a, b = self.first.a, self.second.a
        table = weight_table(self.second.weights, columns)
        across = table.each if density else table.after - np.log(b + np.arange(columns))
        down = weight_table(self.first.weights, rows).each - _log_rising(a, rows)
        diagonal = _log_rising(a + b, rows + columns - 1)
        matrix: Array = np.lib.stride_tricks.sliding_window_view(diagonal, columns) + down[:, None]
        matrix += across - _log_rising(b, columns)
        return matrix

    def _log_double_sum(self, at: UnitPoint, density: bool) -> Array:
        result = log_beta_term(self.first.a, self.second.a, at)
        if not result.size:
            return result
        rows, columns = self._lengths(at)
        matrix = self._log_coefficients(rows, columns, density)
        if matrix.max() - matrix[0, 0] < SPREAD:
            return result + _log_bivariate_polynomial(matrix, at.log_x, at.log_y)
        # The coefficients span more than floats do, so each group of nearby points rescales them to itself.
        labels = np.floor((rows * at.log_x - columns * at.log_y) / SPREAD)
        for label in np.unique(labels):
            members = labels == label
            group = at.take(members)
            height, width = map(min, self._lengths(group), (rows, columns))
            log_x, log_y = group.log_x.max(), group.log_y.max()
            scaled = matrix[:height, :width] + log_x * np.arange(height)[:, None] + log_y * np.arange(width)
            result[members] += _log_bivariate_polynomial(scaled, group.log_x - log_x, group.log_y - log_y)
        return result


def _log_rising(a: float, count: int) -> Array:
    """log(a (a + 1) ... (a + i - 1)) for i = 0 to count - 1. Extended precision keeps the long sum from drifting."""
    result = np.zeros(count)
    result[1:] = np.log(a + np.arange(count - 1.0)).cumsum(dtype=np.longdouble)
    return result


def _log_bivariate_polynomial(log_coefficients: Array, log_x: Array, log_y: Array) -> Array:
    """log of the sum of c[j, k] x^j y^k for x, y <= 1, where that is within e^SPREAD of the largest coefficient."""

    def floored_exp(values: Array) -> Array:
        return np.exp(np.maximum(values, LOG_NEGLIGIBLE, out=values), out=values)

    top = log_coefficients.max()
    matrix = floored_exp(log_coefficients - top)
    j, k = (np.arange(length, dtype=float) for length in matrix.shape)
    total = np.empty(log_x.size)
    for start in range(0, log_x.size, ROWS_AT_A_TIME):
        rows = slice(start, start + ROWS_AT_A_TIME)
        partial = floored_exp(log_x[rows, None] * j) @ matrix
        total[rows] = np.einsum("ij,ij->i", partial, floored_exp(log_y[rows, None] * k))
    return np.asarray(top + np.log(total))
