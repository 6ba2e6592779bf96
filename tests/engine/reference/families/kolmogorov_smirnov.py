"""The oracle of `KolmogorovSmirnov`: Durbin's generating function (1968), and far out Smirnov's sum."""

import functools
import itertools
import math

import gmpy2
import numpy as np
from gmpy2 import mpfr
from scipy import stats

PEER_NEVER_ENDS = "mean", "var", "skewness", "kurtosis"
"""They take seconds each."""
EIGHT_MOMENTS = {"n": 40}
"""A quadrature that ignores the density's corners needs an n at which they are slight."""
ONE_SIDED = 9
"""Beyond this n d², twice the one-sided tail is right to 23 digits."""


def alternating(x):
    """The coefficients of W(x), the sum of (-z)^j (x - j)^j / j! over the j below x."""
    return [(j - x) ** j / math.factorial(j) for j in range(math.ceil(x))]


def lower_tail(d, n):
    """n!/n^n times the coefficient of z^n in W(n d)² / W(2 n d)."""
    single, double = alternating(n * d), alternating(2 * n * d)[1:]
    square = list(np.convolve(single, single)) + [0] * n
    series = []
    for j in range(n + 1):
        series.append(square[j] - sum(map(gmpy2.mul, double, reversed(series))))
    return series[n] * math.factorial(n) / n**n


def upper_tail(d, n):
    js = range(math.ceil(n * (1 - d)))
    return 2 * d * sum(math.comb(n, j) * (n - n * d - j) ** (n - j) * (n * d + j) ** (j - 1) for j in js) / n ** (n - 1)


def evaluate(x, n):
    """The density is a difference over a tiny step to the left."""
    n, step = int(n), mpfr(2) ** -200
    far = x > 0.5 or n * x * x > ONE_SIDED
    # The alternating sums cancel a few bits for each of their terms.
    with gmpy2.context(precision=gmpy2.get_context().precision + 200 + (0 if far else int(8 * n * x))):
        tail, before = ((upper_tail if far else lower_tail)(d, n) for d in (x, x - step))
        return (abs(tail - before) / step, 1 - tail, tail) if far else ((tail - before) / step, tail, 1 - tail)


@functools.cache
def moments(n):
    """A Gauss-Legendre rule between the corners, and on wider pieces where those have faded."""
    last = min(n, math.ceil(math.sqrt(25 * n)))
    edges = [*(j / 2 for j in range(1, 2 * min(last, 10))), *range(min(last, 10), last + 1)]
    sums = [0] * 5
    for left, right in itertools.pairwise(edges):
        for node, weight in zip(*np.polynomial.legendre.leggauss(8), strict=True):
            x = (left + (right - left) * (1 + mpfr(node)) / 2) / n
            mass = evaluate(x, n)[0] * (right - left) * float(weight)
            sums = [total + mass * x**k for k, total in enumerate(sums)]
    return [total / sums[0] for total in sums]


def raw_moment(k, n):
    return moments(int(n))[k]


def support(n):
    return 0.5 / n, 1


def draw(some):
    return {"n": round(some.pick((2, 60), (100, 200)))}


def peer(n):
    return stats.kstwo(n)


def is_quick(n):
    return n <= 40
