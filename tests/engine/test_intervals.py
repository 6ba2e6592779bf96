"""`log_between` against differences of the oracle's tails, for ends of every type and size."""

import math
import random
from decimal import Decimal
from fractions import Fraction

import gmpy2
import numpy as np
import pytest

import engine
from tests.engine.cases import close, every_family, whole_range
from tests.engine.members import assert_log_close, covers, exact, for_the_oracle, inner_points, precision


def exact_log_between(d, a, b, bits=480):
    with precision(bits):
        (_, below, after_a), (_, before_b, above) = exact(d, a), exact(d, b)
        if below + above < 0.5:
            return gmpy2.log1p(-below - above)
        return gmpy2.log(before_b - below if before_b < after_a else after_a - above)


@every_family
@covers("log_between")
def test_intervals_meet_the_oracle(family):
    rng = random.Random(family.id)
    for d in for_the_oracle(family, 6):
        points = inner_points(d, [1e-40, 1e-4, 0.2, 0.48])
        for _ in range(2 if family.id.startswith("doubly") else 5) if points else ():
            a, other = rng.choice(points), rng.choice(points)
            b = a + (other - a) * rng.choice([1, 0.3, 0.03, 1e-3, 1e-9])
            a, b = sorted([a, b if math.isfinite(b) else other])
            a, b = (int(a) - 1, int(b)) if d.discrete else (a, math.nextafter(b, math.inf))
            assert_log_close(d.log_between(a, b), exact_log_between(d, a, b), (d, a, b))


@pytest.mark.parametrize(
    ("d", "a", "b"),
    [
        (engine.Binomial(2**26, 0.3), 20148671, 20148672),
        (engine.Binomial(2**26, 0.3), 20148671, 20148790),
        (engine.Poisson(2**26), 2**26 + 30000, 2**26 + 30003),
        (engine.Poisson(3), 10**15, 10**15 + 1),
        (engine.Geometric(1e-16), 2**60, 2**60 + 1),
        (engine.Geometric(1e-16), 2**53 - 3, 2**53 + 3),
        (engine.Geometric(1e-16), 5, 10**9),
        (engine.NegativeBinomial(1e-3, 1e-10), 0, 200_000),
        (engine.Gamma(2**26), 2**26 + 16000, 2**26 + 16010),
        (engine.Gamma(1e-7), 5e-324, 1e-320),
        (engine.Beta(1e-7, 1e-7), 0.5, 1 - 2**-53),
        (engine.Beta(1e-7, 1e-7), 1 - 2**-50, 1 - 2**-53),
        (engine.StudentT(1e-7), -1e308, 1e308),
        (engine.StudentT(1e-30), -1e-10, 1e200),
        (engine.NoncentralT(1e-5, 2), -1e20, 1e308),
        (engine.Triangular(0, 0.4, 1), 0.395, 0.403),
        (engine.Laplace(3, 2), 2.99, 3.02),
        (engine.Normal(1e10, 1e-3), 1e10 + 1e-3, 1e10 + 1.01e-3),
        (engine.Normal(1e20, 1), 10**20, 10**20 + 1),
        (engine.Normal(0, 1e30), 10**20, 10**20 + 1),
        (engine.Normal(), -5e-324, 5e-324),
        (engine.Normal(), Fraction(1, 10**400), Fraction(2, 10**400)),
        (engine.Uniform(0, 1e20), 10**20 - 5, 10**30),
        (engine.Normal(0, 1e300), 10**309, 10**400),
        (engine.Exponential(1e300), 10**309, 10**309 + 1),
        (engine.Hyperexponential(0.5, 1e-300, 1), 10**309, 10**310),
        (engine.Geometric(1e-16), 10**309, 10**310),
        (engine.Cauchy(), 10**400, 10**401),
        (engine.Cauchy(), -(10**400) - 1, -(10**400)),
        (engine.Cauchy(0, 1e300), -math.inf, 10**400),
        (engine.StudentT(1e-7), -(10**400), 10**400),
        (engine.F(3, 1e-9), 1, 10**1000),
        (engine.Pareto(1e-3, 5), 10**400, math.inf),
        (engine.Lognormal(0, 1e3), 10**300, 10**400),
        (engine.Weibull(1e-3), 10**400, 10**402),
    ],
    ids=lambda each: str(each)[:40],
)
def test_hard_intervals(d, a, b):
    expected = exact_log_between(d, a, b, 1700 if d.id in ("normal", "cauchy", "exponential") else 480)
    assert_log_close(d.log_between(a, b), expected, d)


@every_family
def test_the_type_of_an_end_does_not_matter(family):
    d = family()
    for kind in (np.float16, np.float32, np.longdouble, np.uint8, np.uint64, np.int8, Fraction, Decimal, np.array):
        assert d.log_between(kind(0), kind(3)) == d.log_between(0.0, 3.0), kind
        assert d.log_between(kind(3), kind(0)) == -math.inf, kind
    a, b = np.float32(0.7), np.float32(2.0001)
    assert d.log_between(a, b) == d.log_between(float(a), float(b))
    assert d.log_between(1, 10**4000) == close(d.log_between(1, math.inf))
    assert d.log_between(-math.inf, math.inf) == 0
    assert math.isnan(d.log_between(math.nan, 10**400))
    with pytest.raises(TypeError, match="single real number, not str"):
        d.log_between("1", 2)


@every_family
def test_adjacent_intervals_add_up_over_the_whole_range(family):
    for d in whole_range(family, 5)[4:]:
        a, b, c = np.clip(d.ppf([0.3, 0.301, 0.6]), -1e308, 1e308)
        parts = d.log_between(a, b), d.log_between(b, c)
        assert math.exp(np.logaddexp(*parts)) == close(math.exp(d.log_between(a, c))), d
        assert d.log_between(-(10**400), 10**400) <= 0, d
