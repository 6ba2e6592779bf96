"""The regularised incomplete beta function I_x(a, b), as a logarithm."""

import numpy as np
from scipy import special

from engine.numerics.arrays import Array, Real, Rows, largest, pick
from engine.numerics.fractions import beta_fraction
from engine.numerics.gamma import FAR_TAIL, extended_to_zero
from engine.numerics.logspace import TINY, Tails, smaller_first
from engine.numerics.terms import log_beta_term
from engine.numerics.unit import UnitPoint

STEEP = 1e3
"""Rounding 1 - y to x moves the tail by up to 1e-16 max(a, 1/y). Past this factor that is corrected for."""

LOST = 1e-8
"""Below this y a first-order correction is not enough, and betaincc, which is ten times slower, takes y itself."""


def log_beta_lower(a: Real, b: Real, at: UnitPoint) -> Array:
    """log I_x(a, b). The upper tail is `log_beta_lower(b, a, at.mirrored())`."""
    result: Array = np.log(special.betainc(a, b, at.x))
    if largest(a) > STEEP or at.y.min(initial=1) < 1 / STEEP:
        _restore_y(result, a, b, at)
    far = ~(result >= np.log(FAR_TAIL)) | (at.x < TINY)
    if far.any():
        a, b, at = pick(a, far), pick(b, far), at.pick(far)
        result[far] = log_beta_term(a, b, at) - np.log(beta_fraction(a, b, at.x, at.y))
    return result


def _restore_y(log_tail: Array, a: Real, b: Real, at: UnitPoint) -> None:
    """Correct, in place, a tail that was evaluated at x for the digits of y that x cannot hold."""
    y = np.broadcast_to(at.y, log_tail.shape)
    shifted = (y >= LOST) & (y < 0.5) & (log_tail > np.log(FAR_TAIL))
    if shifted.any():
        point = at.pick(shifted)
        slope = np.exp(log_beta_term(pick(a, shifted), pick(b, shifted), point) - log_tail[shifted])
        log_tail[shifted] += slope * ((1 - point.x) - point.y) / (point.x * point.y)
    lost = y < LOST
    if lost.any():
        shape = pick(b, lost)
        log_upper = np.log(special.betaincc(shape, pick(a, lost), np.maximum(y[lost], TINY)))
        log_tail[lost] = extended_to_zero(log_upper, shape, pick(at.log_y, lost))


def beta_tails(a: Real, b: Real, at: UnitPoint) -> Tails:
    """Both tails of the beta distribution. Each argument is a scalar or a flat array."""

    def log_tail(rows: Rows, upper: bool) -> Array:
        first, second = (shape[rows] if isinstance(shape, np.ndarray) else shape for shape in (a, b))
        point = at.take(rows) if at.x.ndim else at
        if upper:
            return log_beta_lower(second, first, point.mirrored())
        return log_beta_lower(first, second, point)

    return smaller_first(log_tail, b * at.x > a * at.y)
