"""The oracle of `RankSum`."""

import functools
import itertools
import math
import operator

import mpmath
from gmpy2 import mpfr

DISCRETE = True


@functools.cache
def counts(m, n):
    """The coefficients of Gauss's binomial, all of them, in whole numbers."""
    found = [1]
    for i in range(1, m + 1):
        found = list(map(operator.sub, found + [0] * n, [0] * (n + i) + found))
        for start in range(i):
            found[start::i] = itertools.accumulate(found[start::i])
    return found


def evaluate(k, m, n):
    ways, k, total = counts(int(m), int(n)), int(k), mpfr(math.comb(int(m + n), int(m)))
    return ways[k] / total, sum(ways[: k + 1]) / total, sum(ways[k + 1 :]) / total


def raw_moment(k, m, n):
    return sum(ways * u**k for u, ways in enumerate(counts(int(m), int(n)))) / mpfr(math.comb(int(m + n), int(m)))


def generating(z, m, n):
    # Factors vanish in pairs at the roots of unity, so z is moved off them.
    z *= 1 + mpmath.mpf(2) ** -400
    shift, power, product = z ** int(n), 1, 1
    for _ in range(int(m)):
        power *= z
        product *= (1 - shift * power) / (1 - power)
    return product / math.comb(int(m + n), int(m))


def support(m, n):
    return 0, m * n


def draw(some):
    return {name: round(some.pick((2, 50), (50, 200))) for name in ("m", "n")}
