"""The oracle of `Pascal`."""

import math

from scipy import stats

from tests.engine.reference.shared_moments import failures_moment, shifted
from tests.engine.reference.shared_tails import negative_binomial, waiting

DISCRETE = True


def evaluate(trials, k, p):
    return negative_binomial(trials - k, k, p)


def raw_moment(order, k, p):
    return shifted(order, k, lambda i: failures_moment(i, k, p))


def generating(z, k, p):
    return waiting(z, k, p, int(k))


def support(k, p):
    return k, math.inf


def draw(some):
    return {"k": round(some.pick((1, 50), (1, 1000000.0))), "p": some.p()}


def peer(k, p):
    return stats.nbinom(k, p, loc=k)
