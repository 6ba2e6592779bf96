"""The oracle of `GumbelMax`."""

import math

from gmpy2 import exp, expm1
from scipy import stats

from tests.engine.reference.shared_moments import gumbel_moment
from tests.engine.reference.shared_tails import located

evaluate = located(lambda z: (exp(-z - exp(-z)), exp(-exp(-z)), -expm1(-exp(-z))))


raw_moment = gumbel_moment


def support(loc, scale):
    return -math.inf, math.inf


def draw(some):
    return {"loc": some.loc(), "scale": some.scale()}


peer = stats.gumbel_r
