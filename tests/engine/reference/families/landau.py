"""The oracle of `Landau`."""

import math

from gmpy2 import const_pi, exp, log, mpfr, sin, sqrt, tan
from scipy import stats

from tests.engine.reference.rules import over, over_half_line
from tests.engine.reference.shared_tails import located


def short_side(z):
    """Zolotarev's integrals, up to where they have fallen by e^90."""
    s = exp(-1 - z)

    def integrands(angle):
        size = s * angle / sin(angle) * exp(1 - angle / tan(angle))
        return size * exp(-size), exp(-size)

    density, lower = (each / const_pi() for each in over(integrands, 0, min(sqrt(180 / s), 1.6)))
    return density, lower, 1 - lower


def long_side(z):
    """Landau's integrals. Below zero they oscillate, and need closer nodes."""
    pi = const_pi()

    def integrands(t):
        height = exp(-t * (log(t) + z)) * sin(pi * t) / pi
        return height, height / t

    density, upper = over_half_line(integrands, 1 / (max(z, 0) + 3), 16 if z > 20 else 32 if z > 0 else 128)
    return density, 1 - upper, upper


def standard(z):
    if z < -40:
        return mpfr(0), mpfr(0), mpfr(1)
    return short_side(z) if z < -4 else long_side(z)


evaluate = located(standard)


def raw_moment(k, loc, scale):
    return None


def support(loc, scale):
    return -math.inf, math.inf


def draw(some):
    return {"loc": some.loc(), "scale": some.scale()}


def peer(loc, scale):
    return stats.landau(loc + scale * math.log(math.pi / 2), scale * math.pi / 2)
