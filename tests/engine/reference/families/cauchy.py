"""The oracle of `Cauchy`."""

import math

import gmpy2
from scipy import stats

from tests.engine.reference.shared_tails import located
from tests.engine.reference.sums import PI

evaluate = located(lambda z: (1 / (PI * (1 + z * z)), gmpy2.atan2(1, -z) / PI, gmpy2.atan2(1, z) / PI))


def raw_moment(k, loc, scale):
    return None


def support(loc, scale):
    return -math.inf, math.inf


def draw(some):
    return {"loc": some.loc(), "scale": some.scale()}


peer = stats.cauchy
