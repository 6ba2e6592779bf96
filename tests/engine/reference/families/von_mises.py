"""The oracle of `VonMises`."""

import functools
import math

from gmpy2 import acos, const_pi, cos, exp, mpfr
from scipy import stats

from tests.engine.reference.rules import over
from tests.engine.reference.shared_moments import shifted

MOMENT_BITS = 4000
LENGTHS = set()


def reach(angle, kappa):
    """Where the density has fallen by e^90, or else π."""
    return acos(max(cos(angle) - 90 / kappa, -1)) if kappa else const_pi()


@functools.cache
def half_integrals(kappa):
    """Of the powers 0, 2 and 4 of the angle, times exp(kappa (cos - 1))."""

    def integrands(angle):
        height = exp(kappa * (cos(angle) - 1))
        return height, height * angle**2, height * angle**4

    return over(integrands, 0, reach(mpfr(0), kappa))


def evaluate(x, mu, kappa):
    angle, total = abs(x - mu), 2 * half_integrals(kappa)[0]
    outer = max(over(lambda each: [exp(kappa * (cos(each) - 1))], angle, reach(angle, kappa))[0] / total, mpfr(0))
    density = exp(kappa * (cos(angle) - 1)) / total
    return (density, 1 - outer, outer) if x > mu else (density, outer, 1 - outer)


def raw_moment(k, mu, kappa):
    integrals = half_integrals(kappa)
    return shifted(k, mu, lambda i: 0 if i % 2 else integrals[i // 2] / integrals[0])


def support(mu, kappa):
    return mu - math.pi, mu + math.pi


def draw(some):
    return {"mu": some.signed(some.pick((0.1, 3), (1e-3, 100))), "kappa": some.pick((0.1, 30), (1e-6, 1), (30, 1e5))}


def peer(mu, kappa):
    return stats.vonmises_line(kappa, mu)
