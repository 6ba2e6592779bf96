"""The oracle of `TruncatedCauchy`."""

from gmpy2 import atan, log

from tests.engine.reference.shared_moments import shifted

MOMENT_BITS = 9000


def evaluate(x, loc, scale, low, high):
    z, a, b = ((v - loc) / scale for v in (x, low, high))
    mass = atan(b) - atan(a)
    return 1 / (scale * mass * (1 + z * z)), (atan(z) - atan(a)) / mass, (atan(b) - atan(z)) / mass


def raw_moment(k, loc, scale, low, high):
    a, b = (low - loc) / scale, (high - loc) / scale
    integrals = [atan(b) - atan(a), log((1 + b * b) / (1 + a * a)) / 2]
    for i in (2, 3, 4):
        integrals.append((b ** (i - 1) - a ** (i - 1)) / (i - 1) - integrals[i - 2])
    return shifted(k, loc, lambda i: scale**i * integrals[i] / integrals[0])


def support(loc, scale, low, high):
    return low, high


def draw(some):
    return {"loc": 0, "scale": some.log_uniform(0.2, 5), "low": -some.few(), "high": some.few()}
