"""What the tests of the public members share: the record of which are covered, and cases for the oracle."""

import inspect
import math
import re

import gmpy2
import numpy as np
from gmpy2 import mpfr

from tests.engine.cases import classroom, drawn, wild_value
from tests.engine.reference.families import having
from tests.engine.reference.tails import evaluate

COVERED = set()


def covers(*members):
    """Record that a test holds these members to independent values. It has to name them in its body."""

    def record(test):
        body = inspect.getsource(test).partition("\ndef ")[2]
        COVERED.update(name for name in members if re.search(rf"\.{name}\b", body))
        return test

    return record


def precision(bits=320):
    return gmpy2.context(precision=bits)


def is_quick(d):
    """The oracle adds every term of its sums, so their lengths are kept short."""
    values = d.values
    pulls = [abs(values[each.name]) for each in d.parameters if each.noncentrality]
    if own := having("is_quick").get(d.id):
        return own(**values)
    if pulls:
        return max(pulls) <= (8 if d.id.endswith("_t") else 300) / len(pulls) ** 2 and max(values.values()) < 1e4
    return True


def for_the_oracle(family, count=8):
    """The default, one from the sliders, and `count` from the whole domain. The slow double sums get fewer."""
    double = family.id.startswith("doubly")
    count = max(1, count // 6) if double else count
    cases = classroom(family, 1 - double) + [d for d in drawn(family, 40 * count, wild_value) if is_quick(d)]
    return [d for d in cases if d.support[0] < d.support[1]][: 2 - double + count]


def exact(d, x):
    """Density or mass, P(X <= x) and P(X > x), anywhere."""
    low, high = d.support
    if x < low or (x == low and not d.discrete):
        return mpfr(0), mpfr(0), mpfr(1)
    if x > high or (x == high and not d.discrete) or x == math.inf:
        return mpfr(0), mpfr(1), mpfr(0)
    return evaluate(d.id, d.values, x)


def inner_points(d, levels):
    """Quantiles of both tails that lie inside the support, and that rounding has not moved out of the distribution."""
    x = np.unique([*d.ppf(levels), *d.isf(levels)])
    x = x[np.isfinite(x) & (d.discrete | ((x > d.support[0]) & (x < d.support[1])))]
    return [float(each) for each in x[d.logpdf(x) > -1e4]]


def assert_log_close(found, expected, context):
    """Nine digits of the number down to 1e-300, and of its logarithm below that and where it is near zero."""
    expected = float(expected)
    allowed = 1e-9 * (min(1, abs(expected)) if expected > -700 else -expected) + 1e-320
    assert found == expected or abs(found - expected) <= allowed, (context, found, expected)
