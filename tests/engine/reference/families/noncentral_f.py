"""The oracle of `NoncentralF`."""

import math

from scipy import stats

from tests.engine.reference.shared_moments import f_moment
from tests.engine.reference.sums import f_family

SETS = 4, 10


def evaluate(x, df1, df2, nc):
    return f_family(x, df1, df2, nc)


def raw_moment(k, df1, df2, nc):
    return f_moment(k, df1, df2, nc)


def support(df1, df2, nc):
    return 0, math.inf


def draw(some):
    return {"df1": some.df(), "df2": some.df(), "nc": some.nc()}


def peer(df1, df2, nc):
    return stats.ncf(df1, df2, nc)
