"""Raw moments and the four usual summaries at 320 bits, with None where one does not exist."""

import math

import gmpy2
from gmpy2 import atan, exp, lngamma, log, log1p, mpfr, sqrt

from tests.engine.reference.sums import (
    HALF,
    ONE,
    PI,
    poisson_weights,
    window,
)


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


def moyal_moment(k, loc, scale):
    higher = (math.factorial(n - 1) * (2**n - 1) * gmpy2.zeta(n) * scale**n for n in (2, 3, 4))
    return from_cumulants(k, loc + scale * (gmpy2.const_euler() + log(2 * ONE)), *higher)


def triangular_moment(k, low, peak, high):
    terms = (low**i * peak**j * high ** (k - i - j) for i in range(k + 1) for j in range(k + 1 - i))
    return 2 * sum(terms) / ((k + 1) * (k + 2))


def truncated_cauchy_moment(k, loc, scale, low, high):
    a, b = (low - loc) / scale, (high - loc) / scale
    integrals = [atan(b) - atan(a), log((1 + b * b) / (1 + a * a)) / 2]
    for i in (2, 3, 4):
        integrals.append((b ** (i - 1) - a ** (i - 1)) / (i - 1) - integrals[i - 2])
    return shifted(k, loc, lambda i: scale**i * integrals[i] / integrals[0])


def poisson_moment(k, mu):
    return from_factorial(k, lambda i: mu**i)


def failures_moment(order, k, p):
    return from_factorial(order, lambda i: rising(k, i) * ((1 - p) / p) ** i)


ROOT2 = sqrt(2 * ONE)
RAW_MOMENT = {
    "normal": lambda k, mu, sigma: from_cumulants(k, mu, sigma**2, 0, 0),
    "half_normal": lambda k, mu, sigma: shifted(k, mu, lambda i: power_gamma(i, HALF, 2, sigma * ROOT2)),
    "lognormal": lambda k, mu, sigma: exp(k * mu + (k * sigma) ** 2 / 2),
    "uniform": lambda k, low, high: (high ** (k + 1) - low ** (k + 1)) / ((k + 1) * (high - low)),
    "triangular": triangular_moment,
    "exponential": lambda k, scale: math.factorial(k) * scale**k,
    "laplace": lambda k, loc, scale: from_cumulants(k, loc, 2 * scale**2, 0, 12 * scale**4),
    "hyperexponential": lambda k, weight, rate1, rate2: math.factorial(k)
    * (weight / rate1**k + (1 - weight) / rate2**k),
    "gamma": lambda k, shape, scale: power_gamma(k, shape, 1, scale),
    "generalized_gamma": power_gamma,
    "chi_square": lambda k, df: power_gamma(k, df / 2, 1, 2),
    "chi": lambda k, df: power_gamma(k, df / 2, 2, ROOT2),
    "maxwell": lambda k, scale: power_gamma(k, 3 * HALF, 2, scale * ROOT2),
    "rayleigh": lambda k, scale: power_gamma(k, ONE, 2, scale * ROOT2),
    "weibull": lambda k, shape, scale: power_gamma(k, ONE, shape, scale),
    "beta": beta_moment,
    "f": f_moment,
    "student_t": t_moment,
    "cauchy": lambda k, loc, scale: None,
    "truncated_cauchy": truncated_cauchy_moment,
    "logistic": lambda k, loc, scale: from_cumulants(k, loc, (PI * scale) ** 2 / 3, 0, 2 * (PI * scale) ** 4 / 15),
    "gumbel_max": gumbel_moment,
    "gumbel_min": lambda k, loc, scale: gumbel_moment(k, loc, -scale),
    "moyal": moyal_moment,
    "pareto": lambda k, shape, scale: shape * scale**k / (shape - k) if shape > k else None,
    "noncentral_chi_square": lambda k, df, nc: 2**k * gamma_moment(df / 2, nc / 2, k),
    "noncentral_gamma": lambda k, shape, nc, scale: scale**k * gamma_moment(shape, nc, k),
    "noncentral_beta": beta_moment,
    "noncentral_f": lambda k, df1, df2, nc: f_moment(k, df1, df2, nc),
    "noncentral_t": lambda k, df, nc: t_moment(k, df, nc),
    "doubly_noncentral_f": f_moment,
    "doubly_noncentral_t": t_moment,
    "bernoulli": lambda k, p: p,
    "binomial": lambda k, n, p: from_factorial(k, lambda i: falling(n, i) * p**i),
    "geometric": lambda k, p: shifted(k, ONE, lambda i: failures_moment(i, ONE, p)),
    "negative_binomial": failures_moment,
    "pascal": lambda order, k, p: shifted(order, k, lambda i: failures_moment(i, k, p)),
    "poisson": poisson_moment,
    "compound_poisson": lambda k, clusters, per_cluster: from_cumulants(
        k, *(clusters * poisson_moment(i, per_cluster) for i in (1, 2, 3, 4))
    ),
    "hypergeometric": lambda k, population, successes, draws: from_factorial(
        k, lambda i: falling(successes, i) * falling(draws, i) / (falling(population, i) or 1)
    ),
    "logarithmic": lambda k, p: from_factorial(k, lambda i: math.factorial(i - 1) * (p / (1 - p)) ** i / -log1p(-p)),
}  # fmt: skip


def moments(family, params):
    exact = {name: mpfr(value) for name, value in params.items()}
    m1, m2, m3, m4 = (RAW_MOMENT[family](k, **exact) for k in (1, 2, 3, 4))
    var = None if m2 is None else m2 - m1**2
    skewness = None if m3 is None else (m3 - 3 * m1 * m2 + 2 * m1**3) / var**1.5
    kurtosis = None if m4 is None else (m4 - 4 * m1 * m3 + 6 * m1**2 * m2 - 3 * m1**4) / var**2 - 3
    return m1, var, skewness, kurtosis
