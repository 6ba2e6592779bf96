"""The oracle of `SignedRank`."""

import functools
import itertools
import math
import operator

from gmpy2 import mpfr

DISCRETE = True


@functools.cache
def counts(n):
    """For each sum, the subsets of 1 to n that have it."""
    found = [1]
    for i in range(1, n + 1):
        found = list(map(operator.add, found + [0] * i, [0] * i + found))
    return found


def evaluate(k, n):
    ways, k, total = counts(int(n)), int(k), mpfr(2) ** n
    return ways[k] / total, sum(ways[: k + 1]) / total, sum(ways[k + 1 :]) / total


def raw_moment(k, n):
    return sum(ways * w**k for w, ways in enumerate(counts(int(n)))) / mpfr(2) ** n


def generating(z, n):
    return math.prod((1 + power) / 2 for power in itertools.accumulate([z] * int(n), operator.mul))


def support(n):
    return 0, n * (n + 1) // 2


def draw(some):
    return {"n": round(some.pick((3, 100), (100, 500)))}


def is_quick(n):
    return n <= 250
