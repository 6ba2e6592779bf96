"""Landau's standard density and tails, from piecewise polynomials that are fitted to two integrals at first use.

Below zero, with s = exp(-1 - z) and B = (θ / sin θ) exp(1 - θ cot θ), Zolotarev's integrals over 0 < θ < π are

    cdf = 1/π ∫ exp(-s B) dθ,    density = 1/π ∫ s B exp(-s B) dθ.

Above zero, Landau's own (1944) over t > 0 are

    sf = 1/π ∫ t^-t exp(-z t) sin(π t) / t dt,    density = 1/π ∫ t^-t exp(-z t) sin(π t) dt.

Points are given by their *place* w, which is z below zero and log(1 + z) above it, and so outlasts z. What is fitted is
each logarithm less its leading terms, which tends to a constant at either end.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev, polynomial
from scipy import special

from engine.numerics.arrays import Array, clipped
from engine.numerics.logspace import Tails, tails_from

FIRST, LAST = -30.0, 36.0
"""Beyond these places, what is fitted is constant to 1e-13."""

WIDTH, DEGREE = 0.5, 11
"""Of a piece. They leave an error below 1e-13."""

ANGLES = 80
STEP = 1 / 16
"""The number of nodes in θ, and their spacing in v, where t is in proportion to exp(v - exp(-v))."""


class _Table(NamedTuple):
    density: Array
    tail: Array
    """A row of coefficients for each piece, in powers of the position within it, from -1 to 1."""
    levels: Array
    offsets: Array
    """At rising places w: the level -log(-log cdf), which is close to w, and w less that."""


def _log_b(angle: Array) -> Array:
    """Near zero, where the formula cancels, it is the sum of ζ(2n) (2 + 1/n) (θ/π)^2n."""
    n, square = np.arange(1, 10), (angle / np.pi) ** 2
    series = square * polynomial.polyval(square, special.zeta(2 * n) * (2 + 1 / n))
    return np.asarray(np.where(angle < 0.4, series, np.log(angle / np.sin(angle)) + 1 - angle / np.tan(angle)))


def _below_zero(w: Array) -> tuple[Array, Array]:
    """By the midpoint rule, which suits an even integrand that dies away. B - 1 is at least θ²/2."""
    s = np.exp(-1 - w)[:, None]
    reach = np.minimum(np.sqrt(80 / s), 2.7)
    excess = np.expm1(_log_b(reach * (np.arange(ANGLES) + 0.5) / ANGLES))
    terms = np.exp(-s * excess) * (np.sqrt(s) * reach / (np.pi * ANGLES))
    return np.log((terms * (1 + excess)).sum(axis=1)), np.log(terms.sum(axis=1))


def _terms(z: Array) -> tuple[Array, Array]:
    """For each z a row of nodes t, and the terms of the trapezoid rule for the upper tail."""
    v = np.arange(-3.75, 4.5, STEP)
    t = np.exp(v - np.exp(-v)) / (z[:, None] + 3)
    return t, np.exp(-t * (np.log(t) + z[:, None])) * np.sin(np.pi * t) * ((1 + np.exp(-v)) * STEP / np.pi)


def _above_zero(w: Array) -> tuple[Array, Array]:
    t, terms = _terms(np.expm1(w))
    return np.log((terms * t).sum(axis=1) * np.exp(2 * w)), np.log(terms.sum(axis=1) * np.exp(w))


def _leading_tail(w: Array) -> Array:
    return np.where(w < 0, (1 + w) / 2 - np.exp(-1 - w), -w)


@cache
def _table() -> _Table:
    nodes = chebyshev.chebpts1(DEGREE + 1)
    w = (np.arange(FIRST, LAST, WIDTH)[:, None] + WIDTH * (1 + nodes) / 2).ravel()
    density, tail = np.concatenate([_below_zero(w[w < 0]), _above_zero(w[w > 0])], axis=1)
    powers = polynomial.polyvander(nodes, DEGREE)
    of_density, of_tail = (np.linalg.solve(powers, each.reshape(-1, nodes.size).T).T for each in (density, tail))
    levels = -np.log(-tails_from(tail + _leading_tail(w), w > 0).lower)
    return _Table(of_density.copy(), of_tail.copy(), levels, w - levels)


def _fitted(coefficients: Array, w: Array) -> Array:
    position = (clipped(w, FIRST, LAST - 1e-9) - FIRST) / WIDTH
    # Adding FIRST must not round a place just below zero into the piece above it.
    piece = np.where(w < 0, np.minimum(position, -FIRST / WIDTH - 0.5), position).astype(np.intp)
    powers = np.vander(2 * (position - piece) - 1, DEGREE + 1, increasing=True)
    return np.asarray(np.einsum("ij,ij->i", coefficients[piece], powers))


def landau_logpdf(w: Array) -> Array:
    w = np.maximum(w, -1e3)
    return _fitted(_table().density, w) + np.where(w < 0, -(1 + w) / 2 - np.exp(-1 - w), -2 * w)


def landau_tails(w: Array) -> Tails:
    return tails_from(_fitted(_table().tail, w) + _leading_tail(w), w >= 0)


def rough_place(log_cdf: Array) -> Array:
    """Good to about 1e-4."""
    level, table = -np.log(-log_cdf), _table()
    return level + np.interp(level, table.levels, table.offsets)


@cache
def landau_mode() -> float:
    """By Newton's method on the slope of Landau's integral."""
    z = np.array([-0.2])
    for _ in range(5):
        t, terms = _terms(z)
        z += (terms * t**2).sum() / (terms * t**3).sum()
    return float(z[0])
