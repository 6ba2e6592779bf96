"""The oracle of `DoublyNoncentralF`."""

import math

from scipy import stats

from tests.engine.reference.shared_moments import f_moment
from tests.engine.reference.sums import f_family

evaluate = f_family


raw_moment = f_moment


def support(df1, df2, nc1, nc2):
    return 0, math.inf


def draw(some):
    return {"df1": some.few(), "df2": some.few(), "nc1": some.nc2(), "nc2": some.nc2()}


def nearest_peer(df1, df2, nc1, nc2):
    return stats.ncf(df1, df2, nc1)
