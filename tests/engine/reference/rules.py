"""Two fixed quadrature rules for the oracles, good to about 35 digits. A function returns a tuple of integrands."""

import functools

import gmpy2
import numpy as np
from gmpy2 import exp, mpfr

ORDER = 80


@functools.cache
def legendre_rule():
    """Nodes on (0, 1) and weights, by Newton's method from their floats."""
    rule = []
    with gmpy2.context(precision=320):
        for x in map(mpfr, np.polynomial.legendre.leggauss(ORDER)[0][ORDER // 2 :].tolist()):
            for _ in range(4):
                before, value = 1, x
                for n in range(1, ORDER):
                    before, value = value, ((2 * n + 1) * x * value - n * before) / (n + 1)
                slope = ORDER * (x * value - before) / (x * x - 1)
                x -= value / slope
            rule += [((1 + side * x) / 2, 1 / ((1 - x * x) * slope**2)) for side in (-1, 1)]
    return rule


def over(function, a, b):
    """For smooth integrands that fall by no more than about e^90."""
    rows = [[weight * each for each in function(a + (b - a) * node)] for node, weight in legendre_rule()]
    return [(b - a) * sum(column) for column in zip(*rows, strict=True)]


def over_half_line(function, unit, per_unit):
    """The trapezoid rule in v, where t = unit exp(v - exp(-v)). The integrands must not vary much below t = unit."""
    rows, largest = [], 0
    for i in range(-9 * per_unit // 2, 200 * per_unit):
        v = mpfr(i) / per_unit
        t = unit * exp(v - exp(-v))
        rows.append([t * (1 + exp(-v)) * each for each in function(t)])
        largest = max(largest, abs(rows[-1][0]))
        if i > 0 and max(abs(row[0]) for row in rows[-2:]) <= 1e-42 * largest:
            return [sum(column) / per_unit for column in zip(*rows, strict=True)]
    raise ArithmeticError("the integrand does not die away")
