"""The oracle of `Poisson`."""

import math

from scipy import stats

from tests.engine.reference.draws import BIG
from tests.engine.reference.shared_moments import poisson_moment
from tests.engine.reference.shared_tails import capped_exp, poisson

DISCRETE = True
SETS = 4, 10


evaluate = poisson


raw_moment = poisson_moment


def generating(z, mu):
    return capped_exp(mu * (z - 1))


def support(mu):
    return 0, math.inf


def draw(some):
    return {"mu": some.pick((0.1, 100), (1e-06, 0.1), (100, 100000.0), (100000.0, BIG), (100000.0, BIG))}


peer = stats.poisson
