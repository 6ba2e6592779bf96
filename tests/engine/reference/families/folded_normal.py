"""The oracle of `FoldedNormal`."""

import math
from functools import lru_cache

import gmpy2
from gmpy2 import mpfr
from scipy import stats

from tests.engine.reference.sums import normal_tails

MOMENT_BITS = 9000


def phi(z):
    return gmpy2.exp(-z * z / 2) / gmpy2.sqrt(2 * gmpy2.const_pi())


def evaluate(x, mu, sigma):
    # Next to zero the lower tail is a difference, which cancels as many bits as x is below sigma.
    lost = max(0, -gmpy2.get_exp(x / sigma))
    with gmpy2.context(precision=gmpy2.get_context().precision + lost):
        near, far = (x - abs(mu)) / sigma, (x + abs(mu)) / sigma
        (below, above), folded = normal_tails(near), normal_tails(far)[1]
        return (phi(near) + phi(far)) / sigma, below - folded, above + folded


@lru_cache(maxsize=4)
def beyond_fold(c, bits):
    """Kept, since each order needs the same and they are dear at so many bits."""
    return normal_tails(c)[1], phi(c)


def raw_moment(k, mu, sigma):
    """The binomial theorem on each side of the fold, with the moments of a standard normal's tail."""
    total = mpfr(0)
    for centre in (mu, -mu):
        c = -centre / sigma
        tail, edge = beyond_fold(c, gmpy2.get_context().precision)
        beyond = [tail, edge, tail + c * edge, (c * c + 2) * edge, 3 * tail + (c**3 + 3 * c) * edge]
        total += sum(math.comb(k, i) * centre ** (k - i) * sigma**i * beyond[i] for i in range(k + 1))
    return total


def support(mu, sigma):
    return 0, math.inf


def draw(some):
    sigma = some.scale()
    return {
        "mu": float(f"{sigma * some.signed(some.pick((0.1, 5), (1e-6, 1), (5, 40), (40, 1e4))):.5g}"),
        "sigma": sigma,
    }


def peer(mu, sigma):
    return stats.foldnorm(abs(mu) / sigma, scale=sigma)
