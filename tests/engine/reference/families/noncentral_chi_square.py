"""The oracle of `NoncentralChiSquare`."""

import math

from scipy import stats

from tests.engine.reference.shared_moments import gamma_moment
from tests.engine.reference.shared_tails import scaled
from tests.engine.reference.sums import HALF, nc_gamma

SETS = 4, 10


def evaluate(x, df, nc):
    return scaled(HALF, nc_gamma(df / 2, nc / 2, x / 2))


def raw_moment(k, df, nc):
    return 2**k * gamma_moment(df / 2, nc / 2, k)


def support(df, nc):
    return 0, math.inf


def draw(some):
    return {"df": some.df(), "nc": some.nc()}


peer = stats.ncx2
