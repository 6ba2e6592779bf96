"""Generators of the gamma, Cauchy, χ², Moyal and Poisson distributions, in their standard forms."""

import math

import numpy as np

from engine.generators.normal import polar
from engine.generators.tools import Uniforms, accepted, extreme, under
from engine.numerics.arrays import Array


def erlang(u: Uniforms, size: int, shape: float) -> Array:
    """A sum of exponentials, with one logarithm. The product would underflow at a shape of some hundreds."""
    product = np.ones(size)
    for _ in range(int(shape)):
        product *= u(size)
    return -np.log(product)


def johnk(u: Uniforms, size: int, shape: float) -> Array:
    """Erlang's for the whole part of the shape. For the fraction f, an exponential times a beta(f, 1 - f)."""
    f = shape % 1

    def beta(n: int) -> Array:
        log_a, log_b = np.log(u(n)) / f, np.log(u(n)) / (1 - f)
        log_sum = np.logaddexp(log_a, log_b)
        return np.asarray(np.exp(log_a - log_sum)[log_sum <= 0])

    return erlang(u, size, shape) - (np.log(u(size)) * accepted(size, beta) if f else 0)


def wilson_hilferty(u: Uniforms, size: int, shape: float) -> Array:
    """The cube root of a gamma variable is nearly normal, the more so the larger the shape."""

    def attempt(n: int) -> Array:
        root = 1 - 1 / (9 * shape) + polar(u, n) / (3 * math.sqrt(shape))
        return np.asarray(shape * root[root > 0] ** 3)

    return accepted(size, attempt)


def cauchy_tangent(u: Uniforms, size: int) -> Array:
    """The inverse of the cdf."""
    return np.tan(np.pi * (u(size) - 0.5))


def cauchy_ratio(u: Uniforms, size: int) -> Array:
    """The ratio of the coordinates of a point in a half disc is the tangent of a uniform angle."""

    def attempt(n: int) -> Array:
        x, y = 2 * u(n) - 1, u(n)
        return np.asarray((x / y)[x * x + y * y <= 1])

    return accepted(size, attempt)


def chi_square_product(u: Uniforms, size: int, df: float) -> Array:
    """Each pair of squared normals is an exponential. An odd one out comes from Box and Muller."""
    pairs = 2 * erlang(u, size, df // 2)
    return pairs - (2 * np.log(u(size)) * np.cos(2 * np.pi * u(size)) ** 2 if df % 2 else 0)


def _moyal_of_angle(y: Array) -> Array:
    z = np.maximum(np.tan(y), -100)
    return np.asarray(np.exp(-(z + np.exp(-z)) / 2) * (1 + z * z))


def moyal_rejection(u: Uniforms, size: int) -> Array:
    """Hit or miss on the arctangent of x, whose range is finite."""
    top = extreme(_moyal_of_angle, -1.5, 1.5)[1]
    return np.tan(under(u, size, _moyal_of_angle, -np.pi / 2, np.pi / 2, top))


def poisson_product(u: Uniforms, size: int, mu: float) -> Array:
    """Count the uniforms whose product stays above exp(-mu): the exponential waits that fit into the time mu."""
    count, going, product = np.zeros(size), np.arange(size), np.ones(size)
    while going.size:
        product = product * u(going.size)
        above = product > math.exp(-mu)
        going, product = going[above], product[above]
        count[going] += 1
    return count


def poisson_search(u: Uniforms, size: int, mu: float) -> Array:
    """Look one uniform up in the cumulative sums of the masses, each of which is the last times mu / k."""
    masses = math.exp(-mu) * np.cumprod([1, *(mu / np.arange(1, mu + 10 * math.sqrt(mu) + 20))])
    return np.searchsorted(masses.cumsum(), u(size)).astype(float)
