"""Poisson and beta terms without the cancellation of k log(mu) - mu - log(k!).

The saddle-point form is from C. Loader, Fast and accurate computation of binomial probabilities (2000).
"""

import numpy as np
from scipy import special

from engine.numerics.arrays import Array, Real, largest
from engine.numerics.logspace import LOG_2PI, log_ratio
from engine.numerics.unit import UnitPoint

PLAIN_UP_TO = 100.0
"""Up to this shape the plain formula loses at most 1e-13, and is several times faster."""

STIRLING_FROM = 15.0
"""From here five terms of Stirling's series reach 2e-16."""

SERIES_RADIUS = 0.1
"""Inside this radius u - log(1 + u) cancels, and six terms of its series reach 1e-16."""


def stirling_error(n: Real) -> Array:
    """log(n!) less Stirling's approximation, for real n > 0."""
    n = np.asarray(n, dtype=float)
    r = 1 / (n * n)
    error: Array = (1 / 12 - r * (1 / 360 - r * (1 / 1260 - r * (1 / 1680 - r / 1188)))) / n
    small = n < STIRLING_FROM
    if small.any():
        return np.where(small, special.gammaln(n + 1) - (n + 0.5) * np.log(n) + n - LOG_2PI / 2, error)
    return error


def deviance(k: Real, excess: Real, log_quotient: Real) -> Array:
    """k log(k/m) + m - k, given excess = m - k and log(m/k). The latter is used only where m is far from k."""
    u = np.divide(excess, k)
    v = u / (2 + u)
    w = v * v
    series = excess * v - k * v * w * 2 * (1 / 3 + w * (1 / 5 + w * (1 / 7 + w * (1 / 9 + w * (1 / 11 + w / 13)))))
    size = np.abs(u)
    return np.where(size < SERIES_RADIUS, series, excess - k * np.where(size < 0.5, np.log1p(u), log_quotient))


def log_poisson_term(k: Real, mean: Real, log_mean: Real) -> Array:
    """log(mean^k e^-mean / k!) for real k >= 0 and mean > 0. `log_mean` stands in where the mean has underflowed."""
    if largest(k) <= PLAIN_UP_TO:
        return np.asarray(k * log_mean - mean - special.gammaln(k + 1))
    log_k = np.log(k)
    saddle = -deviance(k, mean - k, log_mean - log_k) - (stirling_error(k) + (LOG_2PI + log_k) / 2)
    return np.where(k == 0, np.negative(mean), saddle)


def log_beta_term(a: Real, b: Real, at: UnitPoint) -> Array:
    """log(x^a y^b / B(a, b)), for a, b > 0."""
    n = a + b
    if largest(n) <= PLAIN_UP_TO:
        return np.asarray(a * at.log_x + b * at.log_y - special.betaln(a, b))
    excess = b * at.x - a * at.y
    log_a, log_b = log_ratio(a, n), log_ratio(b, n)
    front = (log_a + np.log(b) - LOG_2PI) / 2 + stirling_error(n) - stirling_error(a) - stirling_error(b)
    return np.asarray(front - deviance(a, excess, at.log_x - log_a) - deviance(b, -excess, at.log_y - log_b))


def log_binomial_term(successes: Real, failures: Real, chance: UnitPoint) -> Array:
    """log of the binomial probability of these counts, which may be real. The chance is neither 0 nor 1."""
    beta = log_beta_term(successes + 1, failures + 1, chance)
    return np.asarray(beta - np.log(successes + failures + 1) - chance.log_x - chance.log_y)
