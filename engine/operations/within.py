"""The probabilities of many intervals of a continuous distribution at once, each with relative accuracy."""

import numpy as np
from numpy.polynomial import legendre

from engine.distribution import Distribution
from engine.numerics.arrays import Array, Real, pick
from engine.numerics.intervals import LOG_CANCELLATION
from engine.numerics.logspace import Tails
from engine.numerics.quantiles import middle_float
from engine.operations.marks import corners, landmarks

_NODES, _WEIGHTS = legendre.leggauss(10)
NODES = (1 + _NODES) / 2
RULES = (legendre.legvander(_NODES, 9) * _WEIGHTS[:, None] / 2)[:, [0, 8, 9]]
"""From the values at the nodes to their mean, and to the last two Legendre coefficients."""

ROUGH = 1e-10
"""A panel is halved while those coefficients exceed this share of the whole. Its error is then far smaller."""

MOST_ROUNDS = 40
MOST_PANELS = 100_000


def log_within(d: Distribution, a: Real, b: Real, at_a: Tails, at_b: Tails) -> Array:
    """log P(a < X <= b) for a < b, given the tails at both ends. One end may be a single number.

    It is a difference of tails where that keeps its digits, and otherwise the integral of the density.
    """
    from_below = at_b.lower < at_a.upper
    whole = np.where(from_below, at_b.lower, at_a.upper)
    log_share = np.log(-np.expm1(np.fmin(np.where(from_below, at_a.lower, at_b.upper) - whole, 0)))
    result: Array = whole + log_share
    narrow = (log_share < LOG_CANCELLATION) & (whole > -np.inf)
    if narrow.any():
        integral = _log_integral(d, pick(a, narrow), pick(b, narrow))
        # Where the two disagree by more than the difference can be out, the integral has missed a pole or a peak.
        scale = whole[narrow]
        gap = np.abs(np.exp(integral - scale) - np.exp(log_share[narrow]))
        result[narrow] = np.where(gap < 1e-9 - 1e-14 * scale, integral, result[narrow])
    return result


def _log_integral(d: Distribution, a: Array, b: Array) -> Array:
    """A Gauss-Legendre rule on each interval. Where that is not enough, on panels that are halved."""
    log_mass, log_error = _panels(d, a, b)
    marks = (*corners(d), *landmarks(d))
    rough = log_error > log_mass + np.log(ROUGH)
    for mark in marks:
        rough |= (a < mark) & (mark < b)
    if rough.any():
        log_mass[rough] = _log_refined(d, a[rough], b[rough], np.sort(marks))
    return log_mass


def _log_refined(d: Distribution, a: Array, b: Array, marks: Array) -> Array:
    edges = np.column_stack([a, np.clip(marks, a[:, None], b[:, None]), b])
    rows, columns = (edges[:, :-1] < edges[:, 1:]).nonzero()
    left, right = edges[rows, columns], edges[rows, columns + 1]
    finished = np.full(a.size, -np.inf)
    for count in range(MOST_ROUNDS):
        log_mass, log_error = _panels(d, left, right)
        total = finished.copy()
        np.logaddexp.at(total, rows, log_mass)
        rough = (log_error > total[rows] + np.log(ROUGH)) & (right - left > 1e-13 * np.abs(left))
        if not rough.any() or rows.size > MOST_PANELS:
            break
        np.logaddexp.at(finished, rows[~rough], log_mass[~rough])
        rows, left, right = rows[rough], left[rough], right[rough]
        # Every other cut halves the number of floats instead, which closes in on a pole at zero.
        middle = middle_float(left, right) if count % 2 else left / 2 + right / 2
        rows, left, right = np.tile(rows, 2), np.concatenate([left, middle]), np.concatenate([middle, right])
    return total


def _panels(d: Distribution, left: Array, right: Array) -> tuple[Array, Array]:
    """The logarithms of each panel's mass, and of its roughness beyond what rounding explains."""
    width = right - left
    logs = d._logpdf_anywhere((left[:, None] + width[:, None] * NODES).ravel()).reshape(-1, NODES.size)
    top = np.fmax(logs.max(axis=1), -1e308)
    sums = np.abs(np.exp(logs - top[:, None]) @ RULES)
    log_unit = top + np.log(width)
    roughness = sums[:, 1] + sums[:, 2] - 1e-15 * np.abs(top)
    return log_unit + np.log(sums[:, 0]), log_unit + np.log(np.maximum(roughness, 0))
