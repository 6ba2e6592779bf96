"""Formulas at 1,300 bits, straight from their definitions. Nothing here is shared with the engine.

At that precision a tail of 1e-300 survives any subtraction, so a law is only its cdf and density, or its masses.
"""

from collections import defaultdict
from fractions import Fraction
from functools import cache
from itertools import count

import mpmath

mp = mpmath.MPContext()
mp.prec = 1300
inf = mp.inf


class Law:
    def __init__(self, cdf, pdf, low=-inf, high=inf):
        self.low, self.high = mp.mpf(low), mp.mpf(high)
        self.cdf = lambda x: mp.zero if x <= low else mp.one if x >= high else cdf(mp.mpf(x))
        self.pdf = lambda x: pdf(mp.mpf(x)) if low < x < high else mp.zero

    def __mul__(self, factor):
        return self._line(mp.mpf(factor), 0)

    def __add__(self, offset):
        return self._line(1, mp.mpf(offset))

    def _line(self, factor, offset):
        def cdf(y):
            below = self.cdf((y - offset) / factor)
            return below if factor > 0 else 1 - below

        return Law(cdf, lambda y: self.pdf((y - offset) / factor) / abs(factor))

    __rmul__, __radd__ = __mul__, __add__

    def __neg__(self):
        return self * -1

    def __sub__(self, offset):
        return self + -offset

    def __rsub__(self, offset):
        return -self + offset

    def __rtruediv__(self, factor):
        return factor * self**-1

    def __abs__(self):
        return Law(lambda y: self.cdf(y) - self.cdf(-y), lambda y: self.pdf(y) + self.pdf(-y), 0)

    def __pow__(self, exponent):
        if exponent % 2 == 0 and self.low < 0:
            return abs(self) ** exponent

        def root(y):
            return mp.sign(y) * abs(y) ** (1 / mp.mpf(exponent))

        def cdf(y):
            if y == 0:
                return self.cdf(0)
            return self.cdf(root(y)) if exponent > 0 else self.cdf(0) - self.cdf(root(y)) + (y > 0)

        return Law(cdf, lambda y: self.pdf(root(y)) * abs(root(y) / y / exponent), 0 if self.low >= 0 else -inf)


def truncate(d, low, high):
    mass = d.cdf(high) - d.cdf(low)
    return Law(lambda x: (d.cdf(x) - d.cdf(low)) / mass, lambda x: d.pdf(x) / mass, max(low, d.low), min(high, d.high))


def mixture(*given):
    pairs = [(mp.mpf(w) / mp.fsum(given[::2]), d) for w, d in zip(given[::2], given[1::2], strict=True)]
    return Law(lambda x: sum(w * d.cdf(x) for w, d in pairs), lambda x: sum(w * d.pdf(x) for w, d in pairs))


def rank_cdf(u, k, n):
    k, n = int(k), int(n)
    ranks = range(k, n + 1) if n - k < k else range(k)
    total = mp.fsum(mp.binomial(n, j) * u**j * (1 - u) ** (n - j) for j in ranks)
    return total if n - k < k else 1 - total


def order(d, k, n):
    def pdf(x):
        u = d.cdf(x)
        return k * mp.binomial(n, k) * u ** (k - 1) * (1 - u) ** (n - k) * d.pdf(x)

    return Law(lambda x: rank_cdf(d.cdf(x), k, n), pdf, d.low, d.high)


CONTINUOUS = {
    "inf": inf,
    "normal": lambda m, s: Law(lambda x: mp.ncdf(x, m, s), lambda x: mp.npdf(x, m, s)),
    "cauchy": lambda m, s: m + s * Law(lambda x: 0.5 + mp.atan(x) / mp.pi, lambda x: 1 / (mp.pi * (1 + x * x))),
    "logistic": lambda m, s: m + s * Law(lambda x: 1 / (1 + mp.exp(-x)), lambda x: mp.sech(x / 2) ** 2 / 4),
    "laplace": lambda m, s: m + s * mixture(1, -CONTINUOUS["exponential"](1), 1, CONTINUOUS["exponential"](1)),
    "exponential": lambda s: Law(lambda x: -mp.expm1(-x / s), lambda x: mp.exp(-x / s) / s, 0),
    "uniform": lambda a, b: Law(lambda x: (x - a) / (mp.mpf(b) - a), lambda x: 1 / (mp.mpf(b) - a), a, b),
    "pareto": lambda a, m: Law(lambda x: 1 - (m / x) ** a, lambda x: a / x * (m / x) ** a, m),
    "gamma": lambda k, s: Law(
        lambda x: mp.gammainc(k, 0, x / s, regularized=True),
        lambda x: (x / s) ** k * mp.exp(-x / s) / mp.gamma(k) / x,
        0,
    ),
    "beta": lambda a, b: Law(
        lambda x: mp.betainc(a, b, 0, x, True) if x < 0.5 else 1 - mp.betainc(b, a, 0, 1 - x, True),
        lambda x: x**a * (1 - x) ** b / (x * (1 - x) * mp.beta(a, b)),
        0,
        1,
    ),
    "truncate": truncate,
    "mixture": mixture,
    "order": order,
    "min": lambda d, n: order(d, 1, n),
    "max": lambda d, n: order(d, n, n),
    "exp": lambda d: Law(lambda y: d.cdf(mp.log(y)), lambda y: d.pdf(mp.log(y)) / y, 0),
    "log": lambda d: Law(lambda y: d.cdf(mp.exp(y)), lambda y: d.pdf(mp.exp(y)) * mp.exp(y)),
    "sqrt": lambda d: d**0.5,
}


class Masses(dict):
    """By value, which is a Fraction while it can be."""

    def changed(self, change):
        result = defaultdict(mp.mpf)
        for value, mass in self.items():
            result[change(value)] += mass
        return Masses(sorted(result.items(), key=lambda item: big(item[0])))

    def __mul__(self, factor):
        return self.changed(lambda x: x * Fraction(str(factor)))

    def __add__(self, offset):
        return self.changed(lambda x: x + Fraction(str(offset)))

    __rmul__, __radd__ = __mul__, __add__

    def __truediv__(self, divisor):
        return self.changed(lambda x: x / divisor)

    def __neg__(self):
        return self * -1

    def __sub__(self, offset):
        return self + -offset

    def __rsub__(self, offset):
        return -self + offset

    def __rtruediv__(self, factor):
        return factor * self**-1

    def __abs__(self):
        return self.changed(abs)

    def __pow__(self, exponent):
        return self.changed(lambda x: x**exponent if isinstance(exponent, int) else big(x) ** exponent)


def big(value):
    return mp.mpf(value.numerator) / value.denominator if isinstance(value, Fraction) else value


def _normalised(pairs):
    pairs = list(pairs)
    total = mp.fsum(mass for _, mass in pairs)
    return Masses((value, mass / total) for value, mass in pairs)


def _counts(first, ratio):
    """From the ratio of each mass to the one before, until they are below 1e-380."""
    masses = {Fraction(first): mp.one}
    for k in count(first + 1):
        if (mass := masses[k - 1] * ratio(k)) < mp.mpf("1e-380"):
            break
        masses[Fraction(k)] = mass
    return _normalised(masses.items())


def _mixed_masses(*given):
    result = defaultdict(mp.mpf)
    for weight, d in zip(given[::2], given[1::2], strict=True):
        for value, mass in (d if isinstance(d, Masses) else {Fraction(str(d)): 1}).items():
            result[value] += weight * mass
    return _normalised(sorted(result.items()))


def _ranked_masses(d, k, n):
    result, below, reached = Masses(), mp.zero, mp.zero
    for value, mass in d.items():
        below += mass
        result[value], reached = (cdf := rank_cdf(below, k, n)) - reached, cdf
    return result


DISCRETE = {
    "inf": float("inf"),
    "poisson": lambda mu: _counts(0, lambda k: mp.mpf(mu) / k),
    "geometric": lambda p: _counts(1, lambda k: 1 - mp.mpf(p)),
    "binomial": lambda n, p: _counts(0, lambda k: (n - k + 1) * mp.mpf(p) / (k * (1 - mp.mpf(p)))),
    "truncate": lambda d, low, high: _normalised((x, mass) for x, mass in d.items() if low <= float(x) <= high),
    "mixture": _mixed_masses,
    "order": _ranked_masses,
    "min": lambda d, n: _ranked_masses(d, 1, n),
    "max": lambda d, n: _ranked_masses(d, n, n),
    "exp": lambda d: d.changed(lambda x: mp.exp(big(x))),
    "log": lambda d: d.changed(lambda x: mp.log(big(x))),
    "sqrt": lambda d: d**0.5,
}


@cache
def law(text, discrete=False):
    """Of a formula that a test itself spells out."""
    return eval(text.replace("^", "**"), dict(DISCRETE if discrete else CONTINUOUS))
