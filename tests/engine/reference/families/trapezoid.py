"""The oracle of `Trapezoid`."""

import gmpy2
from scipy import stats

LENGTHS = {"low", "left", "right", "high"}
MOMENT_BITS = 9000


def evaluate(x, low, left, right, high):
    # Enough bits for any difference of floats, and for a tail that is taken from one.
    with gmpy2.context(precision=6400):
        height = 2 / (high + right - left - low)
        if x < left:
            density = height * (x - low) / (left - low)
            lower = density * (x - low) / 2
        elif x > right:
            density = height * (high - x) / (high - right)
            lower = 1 - density * (high - x) / 2
        else:
            density, lower = height, height * (x - (low + left) / 2)
        return density, lower, 1 - lower


def raw_moment(k, low, left, right, high):
    def slope(a, b):
        return sum(a**i * b ** (k + 1 - i) for i in range(k + 2))

    return 2 * (slope(right, high) - slope(low, left)) / ((k + 1) * (k + 2) * (high + right - left - low))


def support(low, left, right, high):
    return low, high


def draw(some):
    low, high = some.interval()
    left, right = sorted(float(f"{some.rng.uniform(low, high):.6g}") for _ in range(2))
    return {"low": low, "left": left, "right": right, "high": high}


def peer(low, left, right, high):
    return stats.trapezoid((left - low) / (high - low), (right - low) / (high - low), low, high - low)
