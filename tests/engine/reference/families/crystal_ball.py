"""The oracle of `CrystalBall`."""

import math

import gmpy2
from gmpy2 import exp, sqrt
from scipy import stats

from tests.engine.reference.shared_moments import shifted
from tests.engine.reference.sums import normal_tails

EIGHT_MOMENTS = {"loc": 1, "scale": 2, "alpha": 1.2, "n": 18}
MOMENT_BITS = 9000


def core_above(z):
    return sqrt(2 * gmpy2.const_pi()) * normal_tails(z)[1]


def tail_below(z, alpha, n):
    return exp(-alpha * alpha / 2) * n / (alpha * (n - 1)) * (1 - alpha * (alpha + z) / n) ** (1 - n)


def evaluate(x, loc, scale, alpha, n):
    z, tail = (x - loc) / scale, tail_below(-alpha, alpha, n)
    total = tail + core_above(-alpha)
    if z > -alpha:
        lower = tail + core_above(-z) - core_above(alpha)
        return exp(-z * z / 2) / (total * scale), lower / total, core_above(z) / total
    lower = tail_below(z, alpha, n) / total
    return lower * (n - 1) / (n / alpha - alpha - z) / scale, lower, 1 - lower


def raw_moment(k, loc, scale, alpha, n):
    """In the tail, n/α - α - z is a Pareto variable that starts at n/α."""
    if k >= n - 1:
        return None
    edge, core, tail = exp(-alpha * alpha / 2), core_above(-alpha), tail_below(-alpha, alpha, n)
    above = [core, edge, core - alpha * edge, (alpha**2 + 2) * edge, 3 * core - (alpha**3 + 3 * alpha) * edge]

    def standard(i):
        below = shifted(i, n / alpha - alpha, lambda j: (-n / alpha) ** j * (n - 1) / (n - 1 - j))
        return (above[i] + tail * below) / (core + tail)

    return shifted(k, loc, lambda i: scale**i * standard(i))


def support(loc, scale, alpha, n):
    return -math.inf, math.inf


def draw(some):
    alpha, n = some.pick((0.3, 4), (1e-3, 0.3), (4, 30)), some.pick((1.5, 30), (1.01, 2), (30, 1e6))
    return {"loc": some.loc(), "scale": some.scale(), "alpha": alpha, "n": n}


def peer(loc, scale, alpha, n):
    return stats.crystalball(alpha, n, loc, scale)
