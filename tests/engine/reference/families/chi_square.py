"""The oracle of `ChiSquare`."""

import math

from scipy import stats

from tests.engine.reference.shared_moments import power_gamma
from tests.engine.reference.shared_tails import generalized_gamma
from tests.engine.reference.sums import ONE

SETS = 4, 10


def evaluate(x, df):
    return generalized_gamma(x, df / 2, ONE, 2)


def raw_moment(k, df):
    return power_gamma(k, df / 2, 1, 2)


def support(df):
    return 0, math.inf


def draw(some):
    return {"df": some.df()}


peer = stats.chi2
