"""The oracle of `Correlation`: the recurrence in n, with as many more bits as it cancels."""

import functools
import math

import gmpy2
from gmpy2 import acos, mpfr, sqrt

MOMENT_BITS = 1600


def recurrence(r, n, rho):
    """The density and the cdf. I(m), the integral of (cosh w - ρ r)^-m over w > 0, starts from an arc cosine."""
    c, own, true, pi = rho * r, 1 - r * r, 1 - rho * rho, gmpy2.const_pi()
    integrals = [None, acos(-c) / sqrt(1 - c * c)]
    integrals.append((1 + c * integrals[1]) / (1 - c * c))
    for m in range(2, n - 1):
        integrals.append(((2 * m - 1) * c * integrals[m] + (m - 1) * integrals[m - 1]) / (m * (1 - c * c)))
    if n % 2:
        cdf, factor = acos(-r) - rho * sqrt(own) * integrals[1], true * sqrt(own)
    else:
        cdf, factor = acos(rho), sqrt(true)
    for m in range(2 + n % 2, n, 2):
        cdf += factor * (r * integrals[m - 1] - rho * own * integrals[m])
        factor *= true * own
    return (n - 2) * factor / own * integrals[n - 1] / pi, cdf / pi


def evaluate(x, n, rho):
    c = rho * x
    depth = -gmpy2.log2((1 - x * x) * (1 - rho * rho) / (1 - c) ** 2) / 2 + max(0, gmpy2.log2((1 - c) / (1 + c)))
    with gmpy2.context(precision=gmpy2.get_context().precision + int(n * depth) + 64):
        density, cdf = recurrence(x, int(n), rho)
        return density, cdf, 1 - cdf


@functools.cache
def moments(n, rho, bits):
    """The trapezoid rule in atanh r, with each node paired with its mirror image."""
    step, centre, reach = 0.4 / math.sqrt(n + 6), math.atanh(abs(rho)), math.acosh(math.exp(50 / (n - 2)))
    sums = [0] * 5
    for j in range(max(0, int((centre - reach) / step)), int((centre + reach) / step) + 1):
        r = gmpy2.tanh(mpfr(step) * (j + 0.5))
        ahead = evaluate(r, n, abs(rho))[0]
        behind = evaluate(r, n, -abs(rho))[0] if j * step + centre < reach else 0
        for k in range(5):
            sums[k] += (1 - r * r) * r**k * (ahead + (-1) ** k * behind)
    return [(-1 if rho < 0 else 1) ** k * sums[k] / sums[0] for k in range(5)]


def raw_moment(k, n, rho):
    return moments(int(n), rho, gmpy2.get_context().precision)[k]


def support(n, rho):
    return -1, 1


def draw(some):
    rho = some.pick((0.05, 0.95), (1e-6, 0.05), (0.95, 0.9999))
    return {"n": round(some.pick((3, 100), (3, 6), (100, 600))), "rho": some.signed(rho)}


def is_quick(n, rho):
    return n <= 200
