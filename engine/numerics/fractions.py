"""Continued fractions for the far tails of the incomplete gamma and beta functions.

Each returns the ratio of a leading term to the tail, a number of modest size however small the tail is.
From four standard deviations out they converge in about 40 steps whatever the shapes.
"""

from collections.abc import Callable

import numpy as np

from engine.numerics.arrays import Array

CONVERGED = 1e-15
MOST_STEPS = 300


def _evaluate(first: Array, step: Callable[[int], tuple[Array, Array]]) -> Array:
    """first + a1 / (b1 + a2 / (b2 + ...)) by Lentz's method, where step(m) gives (a_m, b_m)."""
    value, c, d = first, first, np.zeros_like(first)
    for m in range(1, MOST_STEPS):
        a, b = step(m)
        d = 1 / (b + a * d)
        c = b + a / c
        change = c * d
        value = value * change
        if not (np.abs(change - 1) > CONVERGED).any():
            break
    return value


def upper_gamma_fraction(a: Array, x: Array) -> Array:
    """x^a e^-x / Gamma(a), divided by Q(a, x), for x well above a (Legendre's fraction)."""
    excess = x - a
    return _evaluate(excess + 1, lambda m: (m * (a - m), excess + (2 * m + 1)))


def lower_gamma_fraction(a: Array, x: Array) -> Array:
    """x^a e^-x / Gamma(a), divided by P(a, x), for x well below a: the limit of `beta_fraction` as b grows."""
    shortfall = a - x

    def step(m: int) -> tuple[Array, Array]:
        ratio = x / (a + (2 * m - 1))
        last = (a + m) / (a + (2 * m + 1)) * (shortfall + (2 * m + 1))
        return (a + (m - 1)) * ratio * ratio * m, m + m * ratio + last

    return _evaluate(a / (a + 1) * (shortfall + 1), step)


def beta_fraction(a: Array, b: Array, x: Array, y: Array) -> Array:
    """x^a y^b / B(a, b), divided by I_x(a, b), for x well below the mean.

    This is the contracted form of DiDonato and Morris (1992), which does not cancel when x is near one.
    """
    shortfall = a * y - b * x

    def step(m: int) -> tuple[Array, Array]:
        ratio = x / (a + (2 * m - 1))
        middle = m * ((b - m) * ratio)
        last = (a + m) / (a + (2 * m + 1)) * (shortfall + 1 + m * (1 + y))
        return (a + (m - 1)) * ratio * middle * (a + b + (m - 1)), m + middle + last

    return _evaluate(a / (a + 1) * (shortfall + 1), step)
