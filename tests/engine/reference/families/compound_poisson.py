"""The oracle of `CompoundPoisson`."""

import math

from tests.engine.reference.shared_moments import from_cumulants, poisson_moment
from tests.engine.reference.shared_tails import capped_exp, poisson
from tests.engine.reference.sums import mix_denominator

DISCRETE = True


def evaluate(k, clusters, per_cluster):
    return mix_denominator(clusters, lambda j: poisson(k, j * per_cluster))


def raw_moment(k, clusters, per_cluster):
    return from_cumulants(k, *(clusters * poisson_moment(i, per_cluster) for i in (1, 2, 3, 4)))


def generating(z, clusters, per_cluster):
    return capped_exp(clusters * (capped_exp(per_cluster * (z - 1)) - 1))


def support(clusters, per_cluster):
    return 0, math.inf


def draw(some):
    return {"clusters": some.pick((0.3, 15), (0.01, 300)), "per_cluster": some.pick((0.3, 15), (0.01, 300))}


def is_quick(clusters, per_cluster):
    return clusters < 10 and per_cluster < 30
