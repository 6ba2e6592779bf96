"""Formulas where a plain method, or a reference that lists its masses, gives out."""

import math

import mpmath
import pytest

import engine
from engine import parse
from tests.engine.cases import close, every_family
from tests.engine.members import covers


@covers("digits", "parts")
@every_family
def test_a_family_has_all_its_digits_and_no_parts(family):
    d = family()
    assert (d.digits(), d.digits(1e-300), d.parts, (2 * d).parts) == (9, 9, (), (d,))


@pytest.mark.parametrize(
    ("text", "p", "expected"),
    [
        ("mixture(1, normal(0, 1), 1, normal(100, 1))", 0.5, 50),
        # Where the two are equally many of their own σ away.
        ("mixture(1, normal(0, 1), 1, normal(100, 3))", 0.5, 25),
        ("mixture(1, normal(0, 1), 1, normal(14, 1))", 0.5, 7),
        ("mixture(1, normal(-50, 1), 1, normal(50, 1))", 0.5, 0),
        ("3 + mixture(1, normal(0, 1), 1, normal(100, 1))", 0.5, 53),
        ("mixture(2, mixture(1, normal(0, 1), 1, normal(60, 1)), 2, normal(900, 1))", 0.25, 30),
        # 0.1 exp(-x)/2 = 0.9 exp(x - 200)/2
        ("mixture(0.1, laplace(0, 1), 0.9, laplace(200, 1))", 0.1, 100 - math.log(3)),
        ("mixture(0.9, laplace(0, 1), 0.1, laplace(200, 1))", 0.9, 100 + math.log(3)),
        ("mixture(1, uniform(0, 1), 1, uniform(5, 6))", 0.5, 1),
        ("mixture(1, uniform(-6, -5), 1, uniform(5, 6))", 0.5, -5),
    ],
)
def test_a_quantile_in_a_mixtures_valley(text, p, expected):
    assert parse(text).ppf(p) == close(expected)


def test_a_moment_on_the_border_goes_on_existing():
    """With the density c / (x³ ln² x) from 2 on, E[X²] is c / ln 2."""
    d = parse("density(x^-3/log(x)^2, 2, inf)")
    assert (d**2).has_moment(1)
    assert engine.maximum(d, 3).has_moment(2)
    assert not (d**2.001).has_moment(1)
    assert not (parse("density(x^-3/log(x), 2, inf)") ** 2).has_moment(1)


def test_tails_go_on_below_where_masses_can_be_listed():
    assert (engine.Geometric(0.59087) - 1).logsf(1082) == close(1083 * math.log(0.40913))
    a, b = mpmath.mpf("1.2153"), mpmath.mpf("16.811")
    skellam = [
        mpmath.exp(-a - b) * (a / b) ** (k / 2) * mpmath.besseli(k, 2 * mpmath.sqrt(a * b)) for k in range(228, 260)
    ]
    d = parse("poisson(1.2153) - poisson(16.811)")
    assert d.logpdf(228) == close(float(mpmath.log(skellam[0])))
    assert d.logsf(228) == close(float(mpmath.log(mpmath.fsum(skellam[1:]))))
