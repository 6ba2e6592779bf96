"""The oracle of `StudentT`."""

import math

from scipy import stats

from tests.engine.reference.shared_moments import t_moment
from tests.engine.reference.sums import t_family

SETS = 4, 10


evaluate = t_family


raw_moment = t_moment


def support(df):
    return -math.inf, math.inf


def draw(some):
    return {"df": some.df()}


peer = stats.t
