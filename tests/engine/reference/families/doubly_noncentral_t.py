"""The oracle of `DoublyNoncentralT`."""

import math

from scipy import stats

from tests.engine.reference.shared_moments import t_moment
from tests.engine.reference.sums import t_family

evaluate = t_family


raw_moment = t_moment


def support(df, nc1, nc2):
    return -math.inf, math.inf


def draw(some):
    return {"df": some.few(), "nc1": some.signed(some.pick((0.1, 6), (6, 15))), "nc2": some.nc2()}


def nearest_peer(df, nc1, nc2):
    return stats.nct(df, nc1)
