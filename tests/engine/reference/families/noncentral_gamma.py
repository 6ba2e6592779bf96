"""The oracle of `NoncentralGamma`."""

import math

from scipy import stats

from tests.engine.reference.shared_moments import gamma_moment
from tests.engine.reference.shared_tails import scaled
from tests.engine.reference.sums import nc_gamma

SETS = 4, 10


def evaluate(x, shape, nc, scale):
    return scaled(1 / scale, nc_gamma(shape, nc, x / scale))


def raw_moment(k, shape, nc, scale):
    return scale**k * gamma_moment(shape, nc, k)


def support(shape, nc, scale):
    return 0, math.inf


def draw(some):
    return {"shape": some.shape(), "nc": some.nc(), "scale": some.scale()}


def peer(shape, nc, scale):
    return stats.ncx2(2 * shape, 2 * nc, scale=scale / 2)
