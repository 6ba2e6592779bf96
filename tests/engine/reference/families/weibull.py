"""The oracle of `Weibull`."""

import math

from scipy import stats

from tests.engine.reference.shared_moments import power_gamma
from tests.engine.reference.shared_tails import generalized_gamma
from tests.engine.reference.sums import ONE


def evaluate(x, shape, scale):
    return generalized_gamma(x, ONE, shape, scale)


def raw_moment(k, shape, scale):
    return power_gamma(k, ONE, shape, scale)


def support(shape, scale):
    return 0, math.inf


def draw(some):
    return {"shape": some.pick((0.4, 10), (0.1, 10000.0)), "scale": some.scale()}


def peer(shape, scale):
    return stats.weibull_min(shape, scale=scale)
