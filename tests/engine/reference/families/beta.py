"""The oracle of `Beta`."""

from gmpy2 import mpfr
from scipy import stats

from tests.engine.reference.shared_moments import beta_moment
from tests.engine.reference.shared_tails import scaled
from tests.engine.reference.sums import nc_beta

SETS = 4, 10


def evaluate(x, a, b):
    return scaled(1 / (x * (1 - x)), nc_beta(a, b, mpfr(0), x, 1 - x))


raw_moment = beta_moment


def support(a, b):
    return 0, 1


def draw(some):
    return {"a": some.shape(), "b": some.shape()}


peer = stats.beta
