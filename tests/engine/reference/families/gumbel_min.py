"""The oracle of `GumbelMin`."""

import math

from gmpy2 import exp, expm1
from scipy import stats

from tests.engine.reference.shared_moments import gumbel_moment
from tests.engine.reference.shared_tails import located

evaluate = located(lambda z: (exp(z - exp(z)), -expm1(-exp(z)), exp(-exp(z))))


def raw_moment(k, loc, scale):
    return gumbel_moment(k, loc, -scale)


def support(loc, scale):
    return -math.inf, math.inf


def draw(some):
    return {"loc": some.loc(), "scale": some.scale()}


peer = stats.gumbel_l
