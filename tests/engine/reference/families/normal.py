"""The oracle of `Normal`."""

import math

from scipy import stats

from tests.engine.reference.shared_moments import from_cumulants
from tests.engine.reference.sums import normal_tails, phi

MOMENT_BITS = 9000


def evaluate(x, mu, sigma):
    return (phi((x - mu) / sigma) / sigma, *normal_tails((x - mu) / sigma))


def raw_moment(k, mu, sigma):
    return from_cumulants(k, mu, sigma**2, 0, 0)


def support(mu, sigma):
    return -math.inf, math.inf


def draw(some):
    return {"mu": some.loc(), "sigma": some.scale()}


def peer(mu, sigma):
    return stats.norm(mu, sigma)
