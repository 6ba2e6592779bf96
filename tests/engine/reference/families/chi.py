"""The oracle of `Chi`."""

import math

from gmpy2 import sqrt
from scipy import stats

from tests.engine.reference.shared_moments import ROOT2, power_gamma
from tests.engine.reference.shared_tails import generalized_gamma
from tests.engine.reference.sums import ONE


def evaluate(x, df):
    return generalized_gamma(x, df / 2, 2 * ONE, sqrt(2 * ONE))


def raw_moment(k, df):
    return power_gamma(k, df / 2, 2, ROOT2)


def support(df):
    return 0, math.inf


def draw(some):
    return {"df": some.df()}


peer = stats.chi
