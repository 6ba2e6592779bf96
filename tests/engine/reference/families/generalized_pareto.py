"""The oracle of `GeneralizedPareto`."""

import math

from gmpy2 import exp, expm1, log1p
from scipy import stats

from tests.engine.reference.shared_moments import shifted

SETS = 4, 6
EIGHT_MOMENTS = {"loc": 1, "scale": 2, "shape": 0.06}
MOMENT_BITS = 9000


def evaluate(x, loc, scale, shape):
    z = (x - loc) / scale
    log_upper = -log1p(shape * z) / shape if shape else -z
    return exp(log_upper) / (scale + shape * (x - loc)), -expm1(log_upper), exp(log_upper)


def raw_moment(k, loc, scale, shape):
    if k * shape >= 1:
        return None
    return shifted(k, loc, lambda i: math.prod(j * scale / (1 - j * shape) for j in range(1, i + 1)))


def support(loc, scale, shape):
    return loc, loc - scale / shape if shape < 0 else math.inf


def draw(some):
    shape = some.signed(some.pick((0.03, 0.9), (1e-14, 1e-2), (0.5, 5)))
    return {"loc": some.loc(), "scale": some.scale(), "shape": shape}


def peer(loc, scale, shape):
    return stats.genpareto(shape, loc, scale)
