"""The oracle of `InverseGaussian`."""

import math

import gmpy2
from gmpy2 import exp, sqrt
from scipy import stats

from tests.engine.reference.shared_moments import from_cumulants
from tests.engine.reference.sums import normal_tails

LENGTHS = {"mu", "shape"}
MOMENT_BITS = 9000


def evaluate(x, mu, shape):
    """The textbook's formula. Its upper tail is a difference, which cancels as many bits as x is above λ or μ."""
    lost = max(0, gmpy2.get_exp(x / shape), gmpy2.get_exp(x / mu))
    with gmpy2.context(precision=gmpy2.get_context().precision + lost):
        a, b = (sqrt(shape / x) * (x / mu + side) for side in (-1, 1))
        (below, above), mirrored = normal_tails(a), exp(2 * shape / mu) * normal_tails(b)[1]
        return sqrt(shape / (2 * gmpy2.const_pi() * x**3)) * exp(-a * a / 2), below + mirrored, above - mirrored


def raw_moment(k, mu, shape):
    return from_cumulants(k, mu, mu**3 / shape, 3 * mu**5 / shape**2, 15 * mu**7 / shape**3)


def is_quick(mu, shape):
    """Beyond this, exp(2λ/μ) leaves the range of MPFR's exponents."""
    return shape / mu <= 2e8


def support(mu, shape):
    return 0, math.inf


def draw(some):
    mu = some.scale()
    return {"mu": mu, "shape": float(f"{mu * some.pick((0.2, 30), (1e-8, 0.2), (30, 1e8)):.4g}")}


def peer(mu, shape):
    return stats.invgauss(mu / shape, scale=shape)
