"""The oracle of `Logistic`."""

import math

from gmpy2 import exp
from scipy import stats

from tests.engine.reference.shared_moments import from_cumulants
from tests.engine.reference.shared_tails import located
from tests.engine.reference.sums import PI

MOMENT_BITS = 9000


evaluate = located(lambda z: (1 / (2 + exp(z) + exp(-z)), 1 / (1 + exp(-z)), 1 / (1 + exp(z))))


def raw_moment(k, loc, scale):
    return from_cumulants(k, loc, (PI * scale) ** 2 / 3, 0, 2 * (PI * scale) ** 4 / 15)


def support(loc, scale):
    return -math.inf, math.inf


def draw(some):
    return {"loc": some.loc(), "scale": some.scale()}


peer = stats.logistic
