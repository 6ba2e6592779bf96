"""The oracle of `NoncentralT`."""

import math

from scipy import stats

from tests.engine.reference.shared_moments import t_moment
from tests.engine.reference.sums import t_family

SETS = 4, 10


def evaluate(x, df, nc):
    return t_family(x, df, nc)


def raw_moment(k, df, nc):
    return t_moment(k, df, nc)


def support(df, nc):
    return -math.inf, math.inf


def draw(some):
    return {"df": some.df(), "nc": some.signed(some.pick((0.1, 10), (0.001, 1), (10, 40), (40, 11585)))}


peer = stats.nct
