"""The oracle of `Geometric`."""

import math

from scipy import stats

from tests.engine.reference.shared_moments import failures_moment, shifted
from tests.engine.reference.shared_tails import negative_binomial, waiting
from tests.engine.reference.sums import ONE

DISCRETE = True


def evaluate(k, p):
    return negative_binomial(k - 1, ONE, p)


def raw_moment(k, p):
    return shifted(k, ONE, lambda i: failures_moment(i, ONE, p))


def generating(z, p):
    return waiting(z, 1, p, 1)


def support(p):
    return 1, math.inf


def draw(some):
    return {"p": some.p()}


peer = stats.geom
