"""`evaluate(family, params, x)` gives the density or mass, P(X <= x) and P(X > x), at 320 bits."""

import gmpy2
from gmpy2 import atan, erf, erfc, exp, expm1, lngamma, log, log1p, mpfr, sqrt

from tests.engine.reference.sums import (
    HALF,
    ONE,
    PI,
    beta_tails,
    eps,
    f_family,
    gamma_tails,
    mix_denominator,
    nc_beta,
    nc_gamma,
    normal_tails,
    phi,
    poisson_term,
    t_family,
)


def generalized_gamma(x, shape, power, scale):
    z = (x / scale) ** power
    lower, upper = gamma_tails(shape, z)
    density = abs(power) * shape * poisson_term(shape, z) / x
    return (density, lower, upper) if power > 0 else (density, upper, lower)


def triangular(x, low, peak, high):
    if x < peak:
        lower = (x - low) ** 2 / ((high - low) * (peak - low))
        return 2 * lower / (x - low), lower, 1 - lower
    upper = (high - x) ** 2 / ((high - low) * (high - peak))
    return 2 * upper / (high - x), 1 - upper, upper


def truncated_cauchy(x, loc, scale, low, high):
    z, a, b = ((v - loc) / scale for v in (x, low, high))
    mass = atan(b) - atan(a)
    return 1 / (scale * mass * (1 + z * z)), (atan(z) - atan(a)) / mass, (atan(b) - atan(z)) / mass


def hyperexponential(x, weight, rate1, rate2):
    parts = [(weight, rate1), (1 - weight, rate2)]
    return (
        sum(w * r * exp(-r * x) for w, r in parts),
        sum(-w * expm1(-r * x) for w, r in parts),
        sum(w * exp(-r * x) for w, r in parts),
    )


def located(standard):
    def evaluate_at(x, loc, scale):
        density, lower, upper = standard((x - loc) / scale)
        return density / scale, lower, upper

    return evaluate_at


def scaled(factor, values):
    return values[0] * factor, values[1], values[2]


def laplace(z):
    tail = exp(-abs(z)) / 2
    return (tail, tail, 1 - tail) if z < 0 else (tail, 1 - tail, tail)


def log_choose(n, k):
    return lngamma(n + 1) - lngamma(k + 1) - lngamma(n - k + 1)


def binomial(k, n, p):
    mass = exp(log_choose(n, k) + k * log(p) + (n - k) * log1p(-p))
    return (mass, *beta_tails(n - k, k + 1, 1 - p, p)) if k < n else (mass, ONE, mpfr(0))


def negative_binomial(failures, k, p):
    mass = exp(log_choose(failures + k - 1, failures) + k * log(p) + failures * log1p(-p))
    return mass, *beta_tails(k, failures + 1, p, 1 - p)


def poisson(k, mu):
    return (poisson_term(k, mu), *gamma_tails(k + 1, mu)[::-1]) if mu else (ONE * (k == 0), ONE, mpfr(0))


def hypergeometric(k, population, successes, draws):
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


def logarithmic(k, p):
    power, upper, i = p**k / -log1p(-p), mpfr(0), k
    mass = power / k
    while power > upper * i * 1e-40:
        i, power = i + 1, power * p
        upper += power / i
    return mass, 1 - upper, upper


EVALUATE = {
    "normal": lambda x, mu, sigma: (phi((x - mu) / sigma) / sigma, *normal_tails((x - mu) / sigma)),
    "half_normal": lambda x, mu, sigma: located(
        lambda z: (2 * phi(z), erf(z / sqrt(2 * ONE)), erfc(z / sqrt(2 * ONE)))
    )(x, mu, sigma),
    "lognormal": lambda x, mu, sigma: scaled(1 / x, EVALUATE["normal"](log(x), mu, sigma)),
    "uniform": lambda x, low, high: (1 / (high - low), (x - low) / (high - low), (high - x) / (high - low)),
    "triangular": triangular,
    "exponential": lambda x, scale: (exp(-x / scale) / scale, -expm1(-x / scale), exp(-x / scale)),
    "laplace": located(laplace),
    "hyperexponential": hyperexponential,
    "gamma": lambda x, shape, scale: generalized_gamma(x, shape, ONE, scale),
    "generalized_gamma": generalized_gamma,
    "chi_square": lambda x, df: generalized_gamma(x, df / 2, ONE, 2),
    "chi": lambda x, df: generalized_gamma(x, df / 2, 2 * ONE, sqrt(2 * ONE)),
    "maxwell": lambda x, scale: generalized_gamma(x, 3 * HALF, 2 * ONE, scale * sqrt(2 * ONE)),
    "rayleigh": lambda x, scale: generalized_gamma(x, ONE, 2 * ONE, scale * sqrt(2 * ONE)),
    "weibull": lambda x, shape, scale: generalized_gamma(x, ONE, shape, scale),
    "beta": lambda x, a, b: scaled(1 / (x * (1 - x)), nc_beta(a, b, mpfr(0), x, 1 - x)),
    "f": f_family,
    "student_t": t_family,
    "cauchy": located(lambda z: (1 / (PI * (1 + z * z)), gmpy2.atan2(1, -z) / PI, gmpy2.atan2(1, z) / PI)),
    "truncated_cauchy": truncated_cauchy,
    "logistic": located(lambda z: (1 / (2 + exp(z) + exp(-z)), 1 / (1 + exp(-z)), 1 / (1 + exp(z)))),
    "gumbel_max": located(lambda z: (exp(-z - exp(-z)), exp(-exp(-z)), -expm1(-exp(-z)))),
    "gumbel_min": located(lambda z: (exp(z - exp(z)), -expm1(-exp(z)), exp(-exp(z)))),
    "moyal": located(
        lambda z: (exp(-(z + exp(-z)) / 2) / sqrt(2 * PI), erfc(sqrt(exp(-z) / 2)), erf(sqrt(exp(-z) / 2)))
    ),
    "pareto": lambda x, shape, scale: (
        shape / x * (scale / x) ** shape, -expm1(shape * log(scale / x)), (scale / x) ** shape
    ),
    "noncentral_chi_square": lambda x, df, nc: scaled(HALF, nc_gamma(df / 2, nc / 2, x / 2)),
    "noncentral_gamma": lambda x, shape, nc, scale: scaled(1 / scale, nc_gamma(shape, nc, x / scale)),
    "noncentral_beta": lambda x, a, b, nc: scaled(1 / (x * (1 - x)), nc_beta(a, b, nc / 2, x, 1 - x)),
    "noncentral_f": lambda x, df1, df2, nc: f_family(x, df1, df2, nc),
    "noncentral_t": lambda x, df, nc: t_family(x, df, nc),
    "doubly_noncentral_f": f_family,
    "doubly_noncentral_t": t_family,
    "bernoulli": lambda k, p: binomial(k, ONE, p),
    "binomial": binomial,
    "geometric": lambda k, p: negative_binomial(k - 1, ONE, p),
    "negative_binomial": negative_binomial,
    "pascal": lambda trials, k, p: negative_binomial(trials - k, k, p),
    "poisson": poisson,
    "compound_poisson": lambda k, clusters, per_cluster: mix_denominator(
        clusters, lambda j: poisson(k, j * per_cluster)
    ),
    "hypergeometric": hypergeometric,
    "logarithmic": logarithmic,
}  # fmt: skip


def evaluate(family, params, x):
    """x must lie inside the support (strictly, for a continuous family)."""
    return EVALUATE[family](mpfr(x), **{name: mpfr(value) for name, value in params.items()})
