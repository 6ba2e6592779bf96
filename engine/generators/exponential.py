"""Generators of the standard exponential distribution (Walck 14.5). Three of them do without the logarithm."""

import math

import numpy as np
from scipy import special

from engine.generators.tools import Uniforms, falls_evenly, least_of
from engine.numerics.arrays import Array

_ORDERS = np.arange(1, 21)
"""Twenty terms of the exponential series reach the precision of a float."""


def logarithm(u: Uniforms, size: int) -> Array:
    """The inverse of the cdf."""
    return -np.log(u(size))


def von_neumann(u: Uniforms, size: int) -> Array:
    """A uniform x is kept with probability exp(-x). Each failure adds one to the result."""
    x, waiting, failures = np.empty(size), np.arange(size), 0
    while waiting.size:
        fraction = u(waiting.size)
        kept = falls_evenly(fraction, u)
        x[waiting[kept]] = failures + fraction[kept]
        waiting, failures = waiting[~kept], failures + 1
    return x


def marsaglia(u: Uniforms, size: int) -> Array:
    """The whole part is geometric. The fraction is the least of k uniforms, with P(k) in proportion to 1/k!."""
    whole = np.searchsorted(-np.expm1(-np.arange(1.0, 40)), u(size))
    k = 1 + np.searchsorted(np.cumsum(1 / special.factorial(_ORDERS)) / (math.e - 1), u(size))
    return np.asarray(whole + least_of(u, k))


def ahrens(u: Uniforms, size: int) -> Array:
    """The same in units of log 2. One uniform's leading zero bits give the whole part, and its other bits choose k."""
    mantissa, exponent = np.frexp(u(size))
    rest = 2 * mantissa - 1
    k = 1 + np.searchsorted(np.cumsum(math.log(2) ** _ORDERS / special.factorial(_ORDERS)), rest)
    # For k = 1 the rest is itself uniform up to log 2.
    rest[k > 1] = math.log(2) * least_of(u, k[k > 1])
    return np.asarray(rest - exponent * math.log(2))
