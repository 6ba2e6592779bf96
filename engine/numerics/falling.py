"""Tails as integrals of a density that falls from the point outwards, by one Gauss-Legendre rule for each point.

The density's value at the point is taken out first, so that what is integrated starts near 1 however far out the point
lies. The rule ends where the integrand has fallen by e^DEPTH.
"""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from engine.numerics.arrays import Array, Real, row_blocks

DEPTH = 33.0
"""What lies beyond is below 1e-13 of the integral."""

BELL_NODES = 20
"""They integrate anything from exp(-DEPTH t) to exp(-DEPTH t²) over 0 < t < 1 to 1e-13."""


@cache
def unit_rule(count: int) -> tuple[Array, Array]:
    """Gauss-Legendre nodes on (0, 1), and weights that add up to one."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return (1 + nodes) / 2, weights / 2


def row_means(integrand: Callable[[slice, Array], Array], lengths: Array, count: int) -> Array:
    """For each length, the mean of `integrand(rows, u)` over u from 0 to it. u has a row of nodes for each point."""
    nodes, weights = unit_rule(count)
    means = np.empty(lengths.size)
    for rows in row_blocks(lengths.size, count):
        means[rows] = integrand(rows, lengths[rows, None] * nodes) @ weights
    return means


def log_bell_integral(slope: Array, factor: Callable[[slice, Array], Array], most: Real = math.inf) -> Array:
    """log of the integral of exp(-slope u - u²/2) factor(rows, u), over u from 0 to `most`.

    The factor has to be smooth and of slow growth, and the slope no less than about -1.
    """

    def integrand(rows: slice, u: Array) -> Array:
        return np.exp(u * (-0.5 * u - slope[rows, None])) * factor(rows, u)

    lengths = np.minimum(2 * DEPTH / (slope + np.hypot(slope, math.sqrt(2 * DEPTH))), most)
    return np.log(row_means(integrand, lengths, BELL_NODES)) + np.log(lengths)
