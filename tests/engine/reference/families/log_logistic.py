"""The oracle of `LogLogistic`."""

import math

from gmpy2 import gamma
from scipy import stats

EIGHT_MOMENTS = {"shape": 14, "scale": 2}


def evaluate(x, shape, scale):
    lower, upper = 1 / (1 + (scale / x) ** shape), 1 / (1 + (x / scale) ** shape)
    return shape / x * lower * upper, lower, upper


def raw_moment(k, shape, scale):
    return scale**k * gamma(1 + k / shape) * gamma(1 - k / shape) if shape > k else None


def support(shape, scale):
    return 0, math.inf


def draw(some):
    return {"shape": some.pick((0.5, 20), (0.01, 0.5), (20, 1e6)), "scale": some.scale()}


def peer(shape, scale):
    return stats.fisk(shape, scale=scale)
