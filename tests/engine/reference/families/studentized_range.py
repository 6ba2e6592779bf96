"""The oracle of `StudentizedRange`.

The range's own law is integrated in floats, to about 13 digits, since 320 bits would take minutes. The sum over the
range is at full precision, so the result is smooth in x and its differences can be trusted.
"""

import functools
import itertools
import math

import gmpy2
import numpy as np
from gmpy2 import exp, lngamma, log, mpfr
from scipy import special, stats

EIGHT_MOMENTS = {"k": 3, "df": 30}
PEER_NEVER_ENDS = "ppf", "isf", "logcdf", "logsf", "mean", "var", "skewness", "kurtosis"
"""Each of these searches or integrates over a double integral, which is too slow for so many rows."""

NODES, WEIGHTS = np.polynomial.legendre.leggauss(12)
OFFSETS = np.arange(-9, 9, 1 / 16)


def log_phi(z):
    return -z * z / 2 - math.log(2 * math.pi) / 2


@functools.cache
def of_range(k, t):
    """At w = exp(t), the logarithms of w times the density and of both tails, as integrals over the largest value."""
    w = math.exp(t)
    top = OFFSETS + w / 2
    log_below = special.log_ndtr(top)
    log_out = special.log_ndtr(top - w) - log_below
    if w < 0.5:
        log_inside = t + np.log(np.exp(log_phi(OFFSETS[:, None] + w / 2 * NODES)) @ WEIGHTS / 2)
    else:
        log_inside = np.log(special.ndtr(w / 2 - abs(OFFSETS)) - special.ndtr(-w / 2 - abs(OFFSETS)))
    log_share = np.where(log_out < -1, np.log1p(-np.exp(np.minimum(log_out, -1))), log_inside - log_below)
    log_any_out = np.where(
        log_out < -100, math.log(k - 1) + log_out, np.log(np.maximum(-np.expm1((k - 1) * log_share), 1e-300))
    )
    rows = log_phi(top) + np.array(
        [
            math.log(k - 1) + t + log_phi(top - w) + (k - 2) * log_inside,
            (k - 1) * log_inside,
            (k - 1) * log_below + log_any_out,
        ]
    )
    peaks = rows.max(axis=1)
    height, lower, upper = (peaks + np.log(np.exp(rows - peaks[:, None]).sum(axis=1) * k / 16)).tolist()
    return height, math.log1p(-math.exp(upper)) if upper < -1 else lower, upper


def step_for(k, df):
    return 2.0 ** math.floor(math.log2(0.5 / math.sqrt(df + k + 12)))


def log_sum(k, df, y, column):
    """The terms have one peak. It is found by bisection, and they are summed on both sides until they have died out."""
    step, rough_df, rough_y = step_for(k, df), float(df), float(y)

    def rough(j):
        v = j * step - rough_y
        return of_range(k, j * step)[column] + rough_df * (v - math.exp(2 * v) / 2)

    low, high = int((min(rough_y, 0) - 2) / step), int(min(rough_y + 3, 6) / step)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if rough(middle + 1) > rough(middle) else (low, middle)
    floor, total = rough(low) - 60, 0
    for js in (itertools.count(low), itertools.count(low - 1, -1)):
        for j in itertools.takewhile(lambda j: rough(j) > floor, js):
            v = j * step - y
            total += exp(of_range(k, j * step)[column] + df * (v - exp(2 * v) / 2) - floor)
    return log(2 * step * total) + floor + df / 2 * log(df / 2) - lngamma(df / 2)


def evaluate(x, k, df):
    """At x = 3.9, where the sum changes sides, neither tail is below 0.005."""
    far = x > 3.9
    with gmpy2.context(precision=128):
        y = log(x)
        height, tail = exp(log_sum(int(k), df, y, 0)), exp(log_sum(int(k), df, y, 1 + far))
    return (height / x, 1 - tail, tail) if far else (height / x, tail, 1 - tail)


@functools.cache
def range_moments(k):
    step = step_for(k, 10)
    ts = [j * step for j in range(int(-40 / (k - 1) / step) - 30, int(3.2 / step))]
    rule = [(mpfr(math.exp(t)), mpfr(math.exp(of_range(k, t)[0]))) for t in ts]
    sums = [sum(weight * w**order for w, weight in rule) for order in range(5)]
    return [each / sums[0] for each in sums]


def raw_moment(order, /, k, df):
    if order >= df:
        return None
    return range_moments(int(k))[order] * exp(order * log(df / 2) / 2 + lngamma((df - order) / 2) - lngamma(df / 2))


def support(k, df):
    return 0, math.inf


def draw(some):
    return {"k": round(some.pick((2, 30), (2, 5), (30, 100))), "df": some.pick((3, 200), (1, 3), (200, 1e4))}


def peer(k, df):
    return stats.studentized_range(k, df)
