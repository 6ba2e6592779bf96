"""The regularised incomplete gamma functions P(a, x) and Q(a, x), as logarithms.

SciPy's are used where they are right. Continued fractions take over near underflow, and an asymptotic expansion in
the tails at large shape, where SciPy's lower series stops short and its upper fraction is slow.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import special

from engine.numerics.arrays import Array, Real, Rows, largest, pick
from engine.numerics.fractions import lower_gamma_fraction, upper_gamma_fraction
from engine.numerics.logspace import LOG_TINY, TINY, Tails, log1mexp, smaller_first
from engine.numerics.terms import deviance, log_poisson_term

FAR_TAIL = 1e-100
"""Below this a tail comes from its continued fraction, which needs only a few steps there."""

LARGE_SHAPE = 1e4
TRUSTED_SIGMAS = 4.0
"""Past LARGE_SHAPE, gammainc is right only this far below the mean (at shape 6e7 and 5 sigma it is 25% off)."""


def log_gamma_lower(a: Real, x: Array, log_x: Array) -> Array:
    """log P(a, x)."""
    return _by_region(_log_lower, -1, a, x, log_x)


def log_gamma_upper(a: Real, x: Array, log_x: Array) -> Array:
    """log Q(a, x)."""
    return _by_region(_log_upper, 1, a, x, log_x)


def _by_region(usual: Callable[[Real, Array, Array], Array], side: int, a: Real, x: Array, log_x: Array) -> Array:
    if largest(a) <= LARGE_SHAPE:
        return usual(a, x, log_x)
    # Above twice the mean the expansion's own terms begin to cancel.
    outside = (a > LARGE_SHAPE) & (np.abs(x - a) > TRUSTED_SIGMAS * np.sqrt(a)) & (x / 2 < a)
    result = np.empty(outside.shape)
    for where, method in ((outside, partial(_log_tail_at_large_shape, side)), (~outside, usual)):
        if where.any():
            result[where] = method(pick(a, where), pick(x, where), pick(log_x, where))
    return result


def _log_lower(a: Real, x: Array, log_x: Array) -> Array:
    tail = special.gammainc(a, x)
    result: Array = np.log(tail)
    far = (tail < FAR_TAIL) | (x < TINY)
    if far.any():
        a, x = pick(a, far), pick(x, far)
        result[far] = log_poisson_term(a, x, pick(log_x, far)) + np.log(a / lower_gamma_fraction(a, x))
    return result


def _log_upper(a: Real, x: Array, log_x: Array) -> Array:
    tail = special.gammaincc(a, np.maximum(x, TINY))
    result: Array = np.log(tail)
    far = ~(tail >= FAR_TAIL) & (x < np.inf)
    if far.any():
        shape, point = pick(a, far), pick(x, far)
        log_term = log_poisson_term(shape, point, pick(log_x, far)) + np.log(shape)
        result[far] = log_term - np.log(upper_gamma_fraction(shape, point))
    return extended_to_zero(result, a, log_x)


def _log_tail_at_large_shape(wanted: int, a: Real, x: Array, log_x: Array) -> Array:
    """The lower (-1) or upper (1) tail by three terms of Temme's expansion, which leave 1e-15 from LARGE_SHAPE on.

    The coefficients' closed forms cancel near the mean, but not from TRUSTED_SIGMAS outwards.
    """
    depth, side = deviance(a, x - a, log_x - np.log(a)), np.sign(x - a)
    r, s = a / (x - a), side * np.sqrt(a / 2 / depth)
    s2 = s * s
    c0 = r - s
    c1 = s * s2 - r * (1 / 12 + r * (1 + r))
    c2 = r * (1 / 288 + r * (1 / 12 + r * (25 / 12 + r * (5 + 3 * r)))) - 3 * s * s2 * s2
    correction = side * (c0 + (c1 + c2 / a) / a) / (np.sqrt(2 * np.pi) * np.sqrt(a))
    beyond = np.log(special.erfcx(np.sqrt(depth)) / 2 + correction) - depth
    return np.asarray(np.where(side == wanted, beyond, np.log1p(-np.exp(beyond))))


def extended_to_zero(log_upper: Array, a: Real, log_x: Array) -> Array:
    """Carry an upper tail that was evaluated at max(x, TINY) on to x: down there the lower tail grows as x^a."""
    if log_x.min(initial=0) >= LOG_TINY:
        return log_upper
    log_lower = log1mexp(log_upper) + a * (log_x - LOG_TINY)
    return np.where(log_x < LOG_TINY, log1mexp(log_lower), log_upper)


def log_poisson_hazard(k: Array, mean: Array) -> Array:
    """log of P(X = k) / P(X >= k), for k >= 1. The tail is P(k, mean), so far out this is its continued fraction."""
    k, mean = np.broadcast_arrays(k, mean)
    log_tail = log_gamma_lower(k, mean, np.log(mean))
    result = log_poisson_term(k, mean, np.log(mean)) - log_tail
    far = log_tail < np.log(FAR_TAIL)
    result[far] = np.log(lower_gamma_fraction(k[far], mean[far]) / k[far])
    return result


def gamma_tails(a: Array, x: float) -> Tails:
    """log P(a, x) and log Q(a, x) for many shapes at one point."""
    point = np.array(x)

    def log_tail(rows: Rows, upper: bool) -> Array:
        return (log_gamma_upper if upper else log_gamma_lower)(a[rows], point, np.log(point))

    return smaller_first(log_tail, x > a - 1 / 3)
