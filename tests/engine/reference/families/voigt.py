"""The oracle of `Voigt`."""

import math

import gmpy2
from gmpy2 import const_pi, mpc, mpfr, sqrt
from scipy import stats

from tests.engine.reference.sums import normal_tails, phi

LENGTHS = {"loc", "sigma", "gamma"}


def by_taylor(z, g):
    """Faddeeva's w(ζ / √2) is the sum of (iζ / √2)^n / Γ(n/2 + 1), which is integrated term by term from zero."""
    with gmpy2.context(precision=640):
        zeta, root = mpc(z, g), sqrt(2 * const_pi())
        square, value, integral, n = -zeta * zeta, 0, 0, 0
        term, following = mpc(1), 2j * zeta / root
        while n < 2 or gmpy2.norm(term) > 1e-200:
            value += term
            integral += term / (n + 1)
            n += 1
            term, following = following, term * square / (n + 1)
        return value.real / root, 0.5 - (zeta * integral).real / root


def by_asymptotic_series(z, g):
    """The Cauchy's density and tail, expanded in the normal's moments. The normal itself shows only at a tiny g."""
    inverse = 1 / mpc(z, g)
    term, value, integral, k = mpc(1), mpc(1), mpc(0), 0
    while gmpy2.norm(term) > 1e-120:
        k += 1
        term *= (2 * k - 1) * inverse * inverse
        value += term
        integral += term / (2 * k)
    density, tail = -(inverse * value).imag / const_pi(), (gmpy2.atan2(g, z) - integral.imag) / const_pi()
    return (density + phi(z), tail + normal_tails(z)[1]) if g < 1 else (density, tail)


def evaluate(x, loc, sigma, gamma):
    z, g = abs(x - loc) / sigma, mpfr(gamma) / sigma
    density, outer = (by_taylor if z * z + g * g < 18**2 else by_asymptotic_series)(z, g)
    return (density / sigma, 1 - outer, outer) if x > loc else (density / sigma, outer, 1 - outer)


def raw_moment(k, loc, sigma, gamma):
    return None


def support(loc, sigma, gamma):
    return -math.inf, math.inf


def draw(some):
    sigma = some.scale()
    gamma = float(f"{sigma * some.pick((0.1, 10), (1e-30, 1e-8), (1e-8, 0.1), (10, 1e6)):.5g}")
    return {"loc": some.loc(), "sigma": sigma, "gamma": gamma}


def nearest_peer(loc, sigma, gamma):
    return stats.cauchy(loc, gamma)
