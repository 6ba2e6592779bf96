"""The oracle of `Maxwell`."""

import math

from gmpy2 import sqrt
from scipy import stats

from tests.engine.reference.shared_moments import ROOT2, power_gamma
from tests.engine.reference.shared_tails import generalized_gamma
from tests.engine.reference.sums import HALF, ONE


def evaluate(x, scale):
    return generalized_gamma(x, 3 * HALF, 2 * ONE, scale * sqrt(2 * ONE))


def raw_moment(k, scale):
    return power_gamma(k, 3 * HALF, 2, scale * ROOT2)


def support(scale):
    return 0, math.inf


def draw(some):
    return {"scale": some.scale()}


peer = stats.maxwell
