"""The oracle of `Laplace`."""

import math

from gmpy2 import exp
from scipy import stats

from tests.engine.reference.shared_moments import from_cumulants
from tests.engine.reference.shared_tails import located

MOMENT_BITS = 9000


def standard(z):
    tail = exp(-abs(z)) / 2
    return (tail, tail, 1 - tail) if z < 0 else (tail, 1 - tail, tail)


evaluate = located(standard)


def raw_moment(k, loc, scale):
    return from_cumulants(k, loc, 2 * scale**2, 0, 12 * scale**4)


def support(loc, scale):
    return -math.inf, math.inf


def draw(some):
    return {"loc": some.loc(), "scale": some.scale()}


peer = stats.laplace
