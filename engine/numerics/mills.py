"""Mills's ratio M(u) = Φ(-u) / φ(u), and differences of it that do not cancel."""

import math

import numpy as np
from scipy import special

from engine.numerics.arrays import Array

CLOSE = 0.02
"""Points closer than this share of max(1, b) are integrated between. Further apart, a difference loses seven bits."""

ASYMPTOTIC = 20.0
"""Up to here 1 - u M(u) loses nine bits. From here ten terms of its asymptotic series reach 1e-16."""

SERIES = [(-1) ** n * float(math.prod(range(1, 2 * n + 2, 2))) for n in reversed(range(10))]
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(4)
NODES, WEIGHTS = (1 + _NODES) / 2, _WEIGHTS / 2


def mills(u: Array) -> Array:
    """It overflows below -37."""
    return np.asarray(math.sqrt(math.pi / 2) * special.erfcx(u / math.sqrt(2)))


def log_mills_difference(a: Array, b: Array, log_width: Array) -> Array:
    """log(M(a) - M(b)) for -1 <= a < b, given log(b - a) with the digits that a subtraction would lose.

    Between close points it is a 4-point Gauss-Legendre rule for the integral of -M'(u) = 1 - u M(u).
    """
    result: Array = np.log(mills(a) - mills(b))
    width = np.exp(log_width)
    close = width < CLOSE * np.maximum(1, b)
    if close.any():
        u = a[close, None] + width[close, None] * NODES
        slopes = 1 - u * mills(u)
        if (far := u > ASYMPTOTIC).any():
            slopes[far] = np.polyval(SERIES, u[far] ** -2) * u[far] ** -2
        result[close] = np.log(slopes @ WEIGHTS) + log_width[close]
    return result
