"""The oracle of `Binomial`."""

from scipy import stats

from tests.engine.reference.shared_moments import falling, from_factorial
from tests.engine.reference.shared_tails import binomial

DISCRETE = True
SETS = 4, 10


evaluate = binomial


def raw_moment(k, n, p):
    return from_factorial(k, lambda i: falling(n, i) * p**i)


def generating(z, n, p):
    return (1 - p + p * z) ** int(n)


def support(n, p):
    return 0, n


def draw(some):
    return {"n": some.count(), "p": some.p()}


peer = stats.binom
