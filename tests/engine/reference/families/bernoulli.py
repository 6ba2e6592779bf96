"""The oracle of `Bernoulli`."""

from scipy import stats

from tests.engine.reference.shared_tails import binomial
from tests.engine.reference.sums import ONE

DISCRETE = True


def evaluate(k, p):
    return binomial(k, ONE, p)


def raw_moment(k, p):
    return p


def generating(z, p):
    return 1 - p + p * z


def support(p):
    return 0, 1


def draw(some):
    return {"p": some.p()}


peer = stats.bernoulli
