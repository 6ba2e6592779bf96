"""The oracle of `NoncentralBeta`."""

from tests.engine.reference.shared_moments import beta_moment
from tests.engine.reference.shared_tails import scaled
from tests.engine.reference.sums import nc_beta

SETS = 4, 10


def evaluate(x, a, b, nc):
    return scaled(1 / (x * (1 - x)), nc_beta(a, b, nc / 2, x, 1 - x))


raw_moment = beta_moment


def support(a, b, nc):
    return 0, 1


def draw(some):
    return {"a": some.shape(), "b": some.shape(), "nc": some.nc()}
