"""The oracle of `F`."""

import math

from scipy import stats

from tests.engine.reference.shared_moments import f_moment
from tests.engine.reference.sums import f_family

SETS = 4, 10


evaluate = f_family


raw_moment = f_moment


def support(df1, df2):
    return 0, math.inf


def draw(some):
    return {"df1": some.df(), "df2": some.df()}


def peer(df1, df2):
    return stats.f(df1, df2)
