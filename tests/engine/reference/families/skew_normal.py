"""The oracle of `SkewNormal`."""

import math

from gmpy2 import const_pi, erf, exp, mpfr, sqrt
from scipy import stats

from tests.engine.reference.rules import over_half_line
from tests.engine.reference.shared_moments import shifted
from tests.engine.reference.sums import normal_tails, phi

MOMENT_BITS = 9000


def short_tail(h, a):
    """Twice what Owen's T(h, a) lacks of T(h, ∞)."""
    unit = 1 / (1 / (1 + a) + h + h * h * a)
    [integral] = over_half_line(lambda u: [exp(-h * h * u * (a + u / 2)) / (1 + (a + u) ** 2)], unit, 20)
    return exp(-h * h * (1 + a * a) / 2) * integral / const_pi()


def evaluate(x, loc, scale, skew):
    z = (x - loc) / scale
    density, h = 2 * phi(z) * normal_tails(skew * z)[0] / scale, abs(z)
    short = short_tail(h, abs(skew))
    if z * skew > 0:
        outer, inner = 2 * normal_tails(h)[1] - short, erf(h / sqrt(mpfr(2))) + short
    else:
        outer, inner = short, 1 - short
    return (density, inner, outer) if z > 0 or (z == 0 and skew < 0) else (density, outer, inner)


def raw_moment(k, loc, scale, skew):
    delta = skew / sqrt(1 + skew * skew)
    mean = delta * sqrt(2 / const_pi())
    return shifted(k, loc, lambda i: scale**i * [mean, 1, mean * (3 - delta**2), 3][i - 1])


def support(loc, scale, skew):
    return -math.inf, math.inf


def draw(some):
    skew = some.signed(some.pick((0.2, 10), (1e-6, 0.2), (10, 1e3), (1e3, 1e6)))
    return {"loc": 0.0 if abs(skew) > 1e3 else some.loc(), "scale": some.scale(), "skew": skew}


def peer(loc, scale, skew):
    return stats.skewnorm(skew, loc, scale)
