"""The oracle of `GeneralizedGamma`."""

import math

from scipy import stats

from tests.engine.reference.shared_moments import power_gamma
from tests.engine.reference.shared_tails import generalized_gamma

evaluate = generalized_gamma


raw_moment = power_gamma


def support(shape, power, scale):
    return 0, math.inf


def draw(some):
    return {
        "shape": some.pick((0.3, 20), (0.05, 100000.0)),
        "power": some.signed(some.log_uniform(0.3, 8)),
        "scale": some.scale(),
    }


def peer(shape, power, scale):
    return stats.gengamma(shape, power, scale=scale)
