"""The oracle of `Rice`."""

import math

import gmpy2
import mpmath
from gmpy2 import mpfr
from scipy import stats

from tests.engine.reference.sums import ONE, nc_gamma

LENGTHS = {"nu", "sigma"}


def evaluate(x, nu, sigma):
    """Half the square is a noncentral gamma variable."""
    density, lower, upper = nc_gamma(ONE, (nu / sigma) ** 2 / 2, (x / sigma) ** 2 / 2)
    return density * x / sigma**2, lower, upper


def raw_moment(k, nu, sigma):
    with mpmath.workprec(gmpy2.get_context().precision):
        half, a = mpmath.mpf(k) / 2, mpmath.mpf(float(nu)) / float(sigma)
        standard = 2**half * mpmath.gamma(1 + half) * mpmath.hyp1f1(-half, 1, -a * a / 2)
        return sigma**k * mpfr(str(standard))


def support(nu, sigma):
    return 0, math.inf


def is_quick(nu, sigma):
    return nu <= 20 * sigma


def draw(some):
    sigma = some.scale()
    return {"nu": float(f"{sigma * some.pick((0.2, 10), (1e-6, 1), (10, 100), (100, 1e3)):.5g}"), "sigma": sigma}


def peer(nu, sigma):
    return stats.rice(nu / sigma, scale=sigma)
