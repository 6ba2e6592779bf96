"""The oracle of `Lognormal`."""

import math

from gmpy2 import exp, log
from scipy import stats

from tests.engine.reference.shared_tails import scaled
from tests.engine.reference.sums import normal_tails, phi


def evaluate(x, mu, sigma):
    z = (log(x) - mu) / sigma
    return scaled(1 / x, (phi(z) / sigma, *normal_tails(z)))


def raw_moment(k, mu, sigma):
    return exp(k * mu + (k * sigma) ** 2 / 2)


def support(mu, sigma):
    return 0, math.inf


def draw(some):
    return {"mu": some.signed(some.pick((0.1, 3), (0.001, 30))), "sigma": some.pick((0.1, 2), (0.0001, 6))}


def peer(mu, sigma):
    return stats.lognorm(sigma, scale=math.exp(mu))
