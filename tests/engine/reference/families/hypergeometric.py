"""The oracle of `Hypergeometric`."""

import math

import mpmath
from gmpy2 import exp, mpfr
from scipy import stats

from tests.engine.reference.shared_moments import falling, from_factorial
from tests.engine.reference.shared_tails import log_choose
from tests.engine.reference.sums import eps

DISCRETE = True
SETS = 4, 10


def evaluate(k, population, successes, draws):
    rest = population - successes
    mass = exp(log_choose(successes, k) + log_choose(rest, draws - k) - log_choose(population, draws))
    up = lambda i: (successes - i) * (draws - i) / ((i + 1) * (rest - draws + i + 1))  # noqa: E731
    term, total, tol = mass, mpfr(0), eps()
    if k >= draws * successes / population:
        while k < min(successes, draws) and term > total * tol:
            term *= up(k)
            total, k = total + term, k + 1
        return mass, 1 - total, total
    while k > max(0, draws - rest) and term > total * tol:
        k -= 1
        term /= up(k)
        total += term
    return mass, total + mass, 1 - total - mass


def raw_moment(k, population, successes, draws):
    return from_factorial(k, lambda i: falling(successes, i) * falling(draws, i) / (falling(population, i) or 1))


def generating(z, population, successes, draws):
    ks = range(int(max(0, draws + successes - population)), int(min(successes, draws)) + 1)
    ways = (math.comb(int(successes), k) * math.comb(int(population - successes), int(draws) - k) * z**k for k in ks)
    return mpmath.fsum(ways) / math.comb(int(population), int(draws))


def support(population, successes, draws):
    return max(0, draws + successes - population), min(successes, draws)


def draw(some):
    population = some.count() + 8
    parts = [min(population - 1, max(1, round(population * some.log_uniform(0.02, 0.98)))) for _ in range(2)]
    return {"population": population, "successes": parts[0], "draws": parts[1]}


def peer(population, successes, draws):
    return stats.hypergeom(population, successes, draws)
