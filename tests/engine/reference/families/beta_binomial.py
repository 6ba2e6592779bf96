"""The oracle of `BetaBinomial`."""

import functools
import itertools
import math

import gmpy2
import mpmath
import numpy as np
from gmpy2 import exp, lngamma, mpfr
from scipy import stats

from tests.engine.reference.shared_moments import falling, from_factorial

DISCRETE = True
MOMENT_BITS = 1400


@functools.lru_cache(maxsize=4)
def table(n, a, b, bits):
    """The masses, and their sums from below and from above."""
    masses = [exp(lngamma(b + n) + lngamma(a + b) - lngamma(b) - lngamma(a + b + n))]
    for k in range(n):
        masses.append(masses[-1] * (n - k) * (a + k) / ((k + 1) * (b + (n - k - 1))))
    above = list(itertools.accumulate(reversed(masses), initial=mpfr(0)))[-2::-1]
    return masses, list(itertools.accumulate(masses)), above


def evaluate(k, n, a, b):
    return tuple(column[int(k)] for column in table(int(n), a, b, gmpy2.get_context().precision))


def raw_moment(k, n, a, b):
    return from_factorial(k, lambda i: falling(n, i) * math.prod((a + j) / (a + b + j) for j in range(i)))


@functools.lru_cache(maxsize=1)
def masses_and_logs(n, a, b):
    masses = table(n, mpfr(a), mpfr(b), 320)[0]
    return masses, np.array([gmpy2.get_exp(mass) for mass in masses]) * math.log(2)


def generating(z, n, a, b):
    """Horner's rule, over the terms that are within e^-60 of the largest."""
    masses, logs = masses_and_logs(int(n), float(a), float(b))
    sizes = logs + float(mpmath.log(abs(z))) * np.arange(logs.size)
    first, last = (sizes > sizes.max() - 60).nonzero()[0][[0, -1]].tolist()
    point, total = gmpy2.mpc(*(mpfr(mpmath.nstr(part, 60)) for part in (z.real, z.imag))), 0
    for mass in reversed(masses[first : last + 1]):
        total = total * point + mass
    value = mpmath.mpc(str(total.real), str(total.imag)) * z**first
    return value if z.imag else value.real


def support(n, a, b):
    return 0, n


def draw(some):
    shapes = {name: some.pick((0.2, 50), (1e-3, 0.2), (50, 1e4), (1e4, 6e7)) for name in ("a", "b")}
    return {"n": round(some.pick((2, 200), (200, 1e5))), **shapes}


def peer(n, a, b):
    return stats.betabinom(n, a, b)


def is_quick(n, a, b):
    return n <= 20_000
