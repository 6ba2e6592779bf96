"""The oracle of `Exponential`."""

import math

from gmpy2 import exp, expm1
from scipy import stats


def evaluate(x, scale):
    return (exp(-x / scale) / scale, -expm1(-x / scale), exp(-x / scale))


def raw_moment(k, scale):
    return math.factorial(k) * scale**k


def support(scale):
    return 0, math.inf


def draw(some):
    return {"scale": some.scale()}


peer = stats.expon
