"""The oracle of `Moyal`."""

import math

import gmpy2
from gmpy2 import erf, erfc, exp, log, sqrt
from scipy import stats

from tests.engine.reference.shared_moments import from_cumulants
from tests.engine.reference.shared_tails import located
from tests.engine.reference.sums import ONE, PI

evaluate = located(lambda z: (exp(-(z + exp(-z)) / 2) / sqrt(2 * PI), erfc(sqrt(exp(-z) / 2)), erf(sqrt(exp(-z) / 2))))


def raw_moment(k, loc, scale):
    higher = (math.factorial(n - 1) * (2**n - 1) * gmpy2.zeta(n) * scale**n for n in (2, 3, 4))
    return from_cumulants(k, loc + scale * (gmpy2.const_euler() + log(2 * ONE)), *higher)


def support(loc, scale):
    return -math.inf, math.inf


def draw(some):
    return {"loc": some.loc(), "scale": some.scale()}


peer = stats.moyal
