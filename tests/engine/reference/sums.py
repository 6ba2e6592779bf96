"""Incomplete gamma and beta functions and their Poisson mixtures, at 320 bits.

Only sums of positive terms and continued fractions are used, so each tail has relative accuracy. Nothing is shared
with the engine: these sums are slow and plain on purpose.
"""

import math

import gmpy2
from gmpy2 import erfc, exp, lngamma, log, mpfr, sqrt

BITS = 320
gmpy2.get_context().precision = BITS
ONE, HALF = mpfr(1), mpfr(0.5)
PI = gmpy2.const_pi()


class TooManyTerms(ArithmeticError):
    """The point is so far out that the plain sum would take minutes."""


def eps():
    return mpfr(2) ** (40 - gmpy2.get_context().precision)


def poisson_term(k, mu):
    """mu^k e^-mu / Gamma(k+1), for real k."""
    if mu == 0:
        return ONE * (k == 0)
    return exp(k * log(mu) - mu - lngamma(ONE + k))


def beta_term(a, b, x, y):
    """x^a y^b / (a B(a, b)), with y = 1 - x."""
    return exp(a * log(x) + b * log(y) + lngamma(a + b) - lngamma(a + 1) - lngamma(b))


def continued_fraction(first, terms):
    """first + a1/(b1 + a2/(b2 + ...)) by Lentz's method."""
    value, c, d, tol = first, first, mpfr(0), eps()
    for a, b in terms:
        d = 1 / (b + a * d)
        c = b + a / c
        value *= c * d
        if abs(c * d - 1) < tol:
            return value
    raise ArithmeticError("continued fraction did not converge")


def gamma_tails(a, x):
    if x < a + 4 * sqrt(a) + 4:
        term = total = poisson_term(a, x)
        k, tol = a, eps()
        while term > total * tol:
            k += 1
            term *= x / k
            total += term
        return total, 1 - total
    steps = ((-i * (i - a), x + 2 * i + 1 - a) for i in range(1, 10**7))
    upper = a * poisson_term(a, x) / continued_fraction(x + 1 - a, steps)
    return 1 - upper, upper


def beta_tails(a, b, x, y):
    if x * (a + b + 2) > a + 1:
        return beta_tails(b, a, y, x)[::-1]

    def steps():
        for m in range(10**7):
            yield -(a + m) * (a + b + m) * x / ((a + 2 * m) * (a + 2 * m + 1)), ONE
            yield (m + 1) * (b - m - 1) * x / ((a + 2 * m + 1) * (a + 2 * m + 2)), ONE

    lower = beta_term(a, b, x, y) / continued_fraction(ONE, steps())
    return lower, 1 - lower


def window(*peaks):
    """Indices that hold all but a negligible share of Poisson-like terms with these peaks."""
    depth = math.sqrt(144 + 1.5 * (gmpy2.get_context().precision - BITS))
    low, high = float(min(peaks)), float(max(peaks))
    if high - low > 6e5:
        raise TooManyTerms
    return range(max(0, int(low - depth * math.sqrt(low))), int(high + depth * math.sqrt(high) + depth**2 / 3))


def poisson_weights(mu, js, shift=0):
    weight = poisson_term(mpfr(js[0]) + shift, mu)
    for j in js:
        yield weight
        weight *= mu / (j + 1 + shift)


def mixture(a, mu, peak, term, ratio, tails, shift=0):
    """Poisson mixture over the shape s = a + j: (sum of w s term(s), lower tail, upper tail).

    term(s) is the step lower(s) - lower(s + 1), and ratio(s) = term(s + 1) / term(s).
    """
    js = window(mu, peak) if mu else range(1)
    weights = list(poisson_weights(mu, js, shift))
    steps = [term(a + js[0])]
    for j in js[:-1]:
        steps.append(steps[-1] * ratio(a + j))
    density = lower = upper = mpfr(0)
    tail = tails(a + js[0])[1]
    for j, weight, step in zip(js, weights, steps, strict=False):
        density += weight * step * (a + j)
        upper += weight * tail
        tail += step
    tail = tails(a + js[-1] + 1)[0]
    for weight, step in zip(reversed(weights), reversed(steps), strict=False):
        tail += step
        lower += weight * tail
    return density, lower, upper


def nc_gamma(a, mu, x):
    peak = (sqrt(a * a + 4 * mu * x) - a) / 2
    density, lower, upper = mixture(
        a, mu, peak, lambda s: poisson_term(s, x), lambda s: x / (s + 1), lambda s: gamma_tails(s, x)
    )
    return density / x, lower, upper


def nc_beta(a, b, mu, x, y, shift=0):
    """The first value is x y times the density."""
    c = mu * x - a
    peak = (c + sqrt(c * c + 4 * mu * x * (a + b))) / 2
    return mixture(
        a, mu, peak, lambda s: beta_term(s, b, x, y), lambda s: x * (s + b) / (s + 1),
        lambda s: beta_tails(s, b, x, y), shift,
    )  # fmt: skip


def mix_denominator(mu, evaluate_at):
    """Sum a triple over Poisson(mu) until the terms no longer matter to any of its parts."""
    totals, j = [mpfr(0)] * 3, 0
    while True:
        terms = [poisson_term(mpfr(j), mu) * v for v in evaluate_at(j)]
        totals = [s + t for s, t in zip(totals, terms, strict=False)]
        if mu == 0 or (j > mu and all(t <= s * 1e-30 for s, t in zip(totals, terms, strict=False))):
            return tuple(totals)
        j += 1


def normal_tails(z):
    root2 = sqrt(mpfr(2))
    return erfc(-z / root2) / 2, erfc(z / root2) / 2


def phi(z):
    return exp(-z * z / 2) / sqrt(2 * PI)


def f_family(x, df1, df2, nc1=0, nc2=0):
    u, v = df1 * x / (df1 * x + df2), df2 / (df1 * x + df2)
    density, lower, upper = mix_denominator(mpfr(nc2) / 2, lambda j: nc_beta(df1 / 2, df2 / 2 + j, mpfr(nc1) / 2, u, v))
    return density / x, lower, upper


def t_family(t, df, nc1=0, nc2=0):
    if t < 0:
        density, lower, upper = t_family(-t, df, -nc1, nc2)
        return density, upper, lower
    t = t or mpfr("1e-60")
    # With t > 0 > nc1 the two series cancel, so the working precision grows with what is lost.
    extra = 0 if nc1 >= 0 else int(3 * nc1 * nc1 + 6 * abs(nc1) * min(t, sqrt(df + nc2)) + 64)
    with gmpy2.context(precision=BITS + extra):
        u, v, mu = t * t / (t * t + df), df / (t * t + df), mpfr(nc1) ** 2 / 2

        def at(j):
            even = nc_beta(HALF, df / 2 + j, mu, u, v)
            odd = nc_beta(ONE, df / 2 + j, mu, u, v, HALF) if mu else (0, 0, 0)
            density, lower, upper = ((e + gmpy2.sign(nc1) * o) / 2 for e, o in zip(even, odd, strict=False))
            return 2 * density / t, normal_tails(mpfr(nc1))[1] + lower, upper

        return mix_denominator(mpfr(nc2) / 2, at)
