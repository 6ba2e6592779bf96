"""The oracle of `HalfNormal`."""

import math

from gmpy2 import erf, erfc, sqrt
from scipy import stats

from tests.engine.reference.shared_moments import ROOT2, power_gamma, shifted
from tests.engine.reference.shared_tails import located
from tests.engine.reference.sums import HALF, ONE, phi


def evaluate(x, mu, sigma):
    return located(lambda z: (2 * phi(z), erf(z / sqrt(2 * ONE)), erfc(z / sqrt(2 * ONE))))(x, mu, sigma)


def raw_moment(k, mu, sigma):
    return shifted(k, mu, lambda i: power_gamma(i, HALF, 2, sigma * ROOT2))


def support(mu, sigma):
    return mu, math.inf


def draw(some):
    return {"mu": some.rng.choice([0, some.loc()]), "sigma": some.scale()}


def peer(mu, sigma):
    return stats.halfnorm(mu, sigma)
