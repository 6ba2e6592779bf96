"""The oracle of `Logarithmic`."""

import math

import mpmath
from gmpy2 import log1p, mpfr
from scipy import stats

from tests.engine.reference.shared_moments import from_factorial

DISCRETE = True
PEER_NEVER_ENDS = "ppf", "isf", "cdf", "logcdf"


def evaluate(k, p):
    power, upper, i = p**k / -log1p(-p), mpfr(0), k
    mass = power / k
    while power > upper * i * 1e-40:
        i, power = i + 1, power * p
        upper += power / i
    return mass, 1 - upper, upper


def raw_moment(k, p):
    return from_factorial(k, lambda i: math.factorial(i - 1) * (p / (1 - p)) ** i / -log1p(-p))


def generating(z, p):
    return mpmath.log1p(-p * z) / mpmath.log1p(-p) if abs(p * z) < 1 else None


def support(p):
    return 1, math.inf


def draw(some):
    return {"p": round(1 - some.pick((0.05, 0.9), (0.001, 0.999)), 7)}


peer = stats.logser


def is_quick(p):
    return p < 0.99
