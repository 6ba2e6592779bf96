"""The oracle of `InverseGamma`."""

import math

from scipy import stats

from tests.engine.reference.shared_moments import power_gamma
from tests.engine.reference.shared_tails import generalized_gamma
from tests.engine.reference.sums import ONE

EIGHT_MOMENTS = {"shape": 20, "scale": 7}


def evaluate(x, shape, scale):
    return generalized_gamma(x, shape, -ONE, scale)


def raw_moment(k, shape, scale):
    return power_gamma(k, shape, -1, scale)


def support(shape, scale):
    return 0, math.inf


def draw(some):
    return {"shape": some.shape(), "scale": some.scale()}


def peer(shape, scale):
    return stats.invgamma(shape, scale=scale)
