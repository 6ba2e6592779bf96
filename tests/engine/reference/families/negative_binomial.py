"""The oracle of `NegativeBinomial`."""

import math

from scipy import stats

from tests.engine.reference.shared_moments import failures_moment
from tests.engine.reference.shared_tails import negative_binomial, waiting

DISCRETE = True


evaluate = negative_binomial


raw_moment = failures_moment


def generating(z, k, p):
    return waiting(z, k, p, 0)


def support(k, p):
    return 0, math.inf


def draw(some):
    return {"k": some.pick((0.5, 50), (0.001, 1000000.0)), "p": some.p()}


def peer(k, p):
    return stats.nbinom(k, p)
