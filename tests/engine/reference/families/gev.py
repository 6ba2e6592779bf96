"""The oracle of `Gev`."""

import math

import gmpy2
from gmpy2 import exp, expm1, gamma, log1p
from scipy import stats

from tests.engine.reference.shared_moments import gumbel_moment, shifted

SETS = 4, 6
EIGHT_MOMENTS = {"loc": 1, "scale": 2, "shape": 0.06}
MOMENT_BITS = 2000


def evaluate(x, loc, scale, shape):
    z = (x - loc) / scale
    t = exp(-log1p(shape * z) / shape if shape else -z)
    return t ** (1 + shape) * exp(-t) / scale, exp(-t), -expm1(-t)


def raw_moment(k, loc, scale, shape):
    if not shape:
        return gumbel_moment(k, loc, scale)
    if k * shape >= 1:
        return None
    with gmpy2.context(precision=gmpy2.get_context().precision + k * max(0, -gmpy2.get_exp(shape))):
        return shifted(k, loc - scale / shape, lambda i: (scale / shape) ** i * gamma(1 - i * shape))


def is_quick(loc, scale, shape):
    """The gamma function is slow at the precision that a smaller shape or a larger location would need."""
    return (shape == 0 or abs(shape) > 1e-100) and abs(loc) < 1e60 * scale


def support(loc, scale, shape):
    return (loc - scale / shape if shape > 0 else -math.inf), (loc - scale / shape if shape < 0 else math.inf)


def draw(some):
    shape = some.signed(some.pick((0.03, 0.9), (1e-14, 1e-2), (0.5, 5)))
    return {"loc": some.loc(), "scale": some.scale(), "shape": shape}


def peer(loc, scale, shape):
    return stats.genextreme(-shape, loc, scale)
