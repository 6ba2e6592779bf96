"""Densities and tails that several families' oracles share."""

import mpmath
from gmpy2 import exp, lngamma, log, log1p, mpfr

from tests.engine.reference.sums import ONE, beta_tails, gamma_tails, poisson_term


def generalized_gamma(x, shape, power, scale):
    z = (x / scale) ** power
    lower, upper = gamma_tails(shape, z)
    density = abs(power) * shape * poisson_term(shape, z) / x
    return (density, lower, upper) if power > 0 else (density, upper, lower)


def located(standard):
    def evaluate_at(x, loc, scale):
        density, lower, upper = standard((x - loc) / scale)
        return density / scale, lower, upper

    return evaluate_at


def scaled(factor, values):
    return values[0] * factor, values[1], values[2]


def log_choose(n, k):
    return lngamma(n + 1) - lngamma(k + 1) - lngamma(n - k + 1)


def binomial(k, n, p):
    mass = exp(log_choose(n, k) + k * log(p) + (n - k) * log1p(-p))
    return (mass, *beta_tails(n - k, k + 1, 1 - p, p)) if k < n else (mass, ONE, mpfr(0))


def negative_binomial(failures, k, p):
    mass = exp(log_choose(failures + k - 1, failures) + k * log(p) + failures * log1p(-p))
    return mass, *beta_tails(k, failures + 1, p, 1 - p)


def poisson(k, mu):
    return (poisson_term(k, mu), *gamma_tails(k + 1, mu)[::-1]) if mu else (ONE * (k == 0), ONE, mpfr(0))


def waiting(z, k, p, start):
    """The generating function of a wait, or None where it diverges."""
    return z**start * (p / (1 - (1 - p) * z)) ** k if abs((1 - p) * z) < 1 else None


def capped_exp(w):
    """mpmath would work out every digit of a huge exponent."""
    return mpmath.exp(w) if abs(mpmath.re(w)) < 1e6 else mpmath.exp(1e6 * mpmath.sign(mpmath.re(w)))
