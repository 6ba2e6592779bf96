"""Raw moments that several families' oracles share, with None where one does not exist."""

import math

import gmpy2
from gmpy2 import exp, lngamma, mpfr, sqrt

from tests.engine.reference.sums import HALF, ONE, poisson_weights, window

ROOT2 = sqrt(2 * ONE)


def rising(a, k):
    return exp(lngamma(a + k) - lngamma(a))


def gamma_moment(a, mu, k):
    """E[G^k] for a noncentral gamma G with shape a + Poisson(mu); None if it diverges."""
    if a + k <= 0:
        return None
    js = window(mu) if mu else range(1)
    total, factor = mpfr(0), rising(a + js[0], k)
    for j, weight in zip(js, poisson_weights(mpfr(mu), js), strict=False):
        total += weight * factor
        factor *= (a + j + k) / (a + j)
    return total


def beta_moment(k, a, b, nc=0):
    js = window(nc / 2) if nc else range(1)
    # The window leaves out 1e-33 of the weight, which a kurtosis can cancel its way down to. So it is made up to one.
    weights = list(poisson_weights(mpfr(nc) / 2, js))
    total = sum(weights)
    weights = [weight / total for weight in weights]
    return sum(
        w * math.prod((a + j + i) / (a + b + j + i) for i in range(k)) for j, w in zip(js, weights, strict=False)
    )


def times(a, b):
    return None if a is None or b is None else a * b


def f_moment(k, df1, df2, nc1=0, nc2=0):
    return times((df2 / df1) ** k * gamma_moment(df1 / 2, nc1 / 2, k), gamma_moment(df2 / 2, nc2 / 2, -k))


def t_moment(k, df, nc1=0, nc2=0):
    numerator = [nc1, nc1**2 + 1, nc1**3 + 3 * nc1, nc1**4 + 6 * nc1**2 + 3][k - 1]
    return times(numerator * (df / 2) ** (k * HALF), gamma_moment(df / 2, nc2 / 2, -k * HALF))


def power_gamma(k, shape, power, scale):
    return times(scale**k, gamma_moment(shape, 0, k / (power * ONE)))


def shifted(k, loc, standard):
    return loc**k + sum(math.comb(k, i) * loc ** (k - i) * standard(i) for i in range(1, k + 1))


def from_cumulants(k, *kappa):
    if k == 0:
        return ONE
    return sum(math.comb(k - 1, i) * kappa[i] * from_cumulants(k - 1 - i, *kappa) for i in range(k))


def from_factorial(k, factorial_moment):
    stirling = [[1], [1, 1], [1, 3, 1], [1, 7, 6, 1]][k - 1]
    return sum(s * factorial_moment(i + 1) for i, s in enumerate(stirling))


def falling(a, k):
    return math.prod(a - i for i in range(k))


def gumbel_moment(k, loc, scale):
    higher = (math.factorial(n - 1) * gmpy2.zeta(n) * scale**n for n in (2, 3, 4))
    return from_cumulants(k, loc + scale * gmpy2.const_euler(), *higher)


def poisson_moment(k, mu):
    return from_factorial(k, lambda i: mu**i)


def failures_moment(order, k, p):
    return from_factorial(order, lambda i: rising(k, i) * ((1 - p) / p) ** i)
