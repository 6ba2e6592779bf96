"""The oracle of `Pareto`."""

import math

from gmpy2 import expm1, log
from scipy import stats

EIGHT_MOMENTS = {"shape": 14, "scale": 2}


def evaluate(x, shape, scale):
    return (shape / x * (scale / x) ** shape, -expm1(shape * log(scale / x)), (scale / x) ** shape)


def raw_moment(k, shape, scale):
    return shape * scale**k / (shape - k) if shape > k else None


def support(shape, scale):
    return scale, math.inf


def draw(some):
    return {"shape": some.pick((0.5, 10), (0.1, 10000.0)), "scale": some.scale()}


def peer(shape, scale):
    return stats.pareto(shape, scale=scale)
