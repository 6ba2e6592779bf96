"""Formulas in which something cancels or is flat, and the short cuts that are taken for speed."""

import math

import mpmath
import numpy as np
import pytest
from scipy import special

import engine
from engine import parse
from engine.operations.base import NotOffered

TWO_BELLS = "mixture(1, normal(10, 1), 1, normal(40, 2))"
"""Its median is 20, which is ten standard deviations from either."""


def near(expected, tolerance=1e-9):
    return pytest.approx(expected, rel=tolerance, abs=0)


@pytest.mark.parametrize(
    ("text", "p", "quantile"),
    [
        ("{}", 0.5, 20),
        ("truncate({}, -100, 200)", 0.5, 20),
        ("exp({})", 0.5, math.exp(20)),
        ("abs(mixture(1, normal(-20, 1), 1, normal(50, 2)))", 0.5, 30),
        ("(100 - {})^2", 0.5, 6400),
        ("max({}, 3)", 0.125, 20),
        ("min(-{}, 2)", 0.75, -20),
        ("order({}, 2, 3)", 0.5, 20),
        ("mixture(1, exp({}), 1, uniform(1e40, 2e40))", 0.25, math.exp(20)),
        ("{} + normal(0, 1)", 0.5, 10 + 30 / (1 + math.sqrt(2.5))),
        ("{} + table([0, 1000], [1, 1])", 0.75, 1020),
        ("table([0, 30], [1, 1]) + normal(0, 1)", 0.5, 15),
        # exp(-x) = exp(-exp(100 - x)), so x exp(x) = exp(100).
        ("table([0, 100], [1, 1]) + gumbel(0, 1)", 0.5, special.lambertw(math.exp(100)).real),
    ],
)
def test_a_quantile_in_a_valley(text, p, quantile):
    d = parse(text.format(TWO_BELLS))
    assert [d.ppf(p), d.isf(1 - p)] == near([quantile, quantile])


@pytest.mark.parametrize(
    ("expression", "function"),
    [
        ("x - sin(x)", lambda x: x - mpmath.sin(x)),
        ("tan(x) - x", lambda x: mpmath.tan(x) - x),
        ("x - atan(x)", lambda x: x - mpmath.atan(x)),
        ("x - log(1 + x)", lambda x: x - mpmath.log1p(x)),
        ("1 - sin(x)/x", lambda x: 1 - mpmath.sin(x) / x),
        ("x - tanh(x)", lambda x: x - mpmath.tanh(x)),
        ("exp(x)/x^2 - 1/x^2 - 1/x", lambda x: (mpmath.expm1(x) - x) / x**2),
        ("x + x^3*abs(1e9*x - 1) - sin(x)", lambda x: x - mpmath.sin(x) + x**3 * abs(1e9 * x - 1)),
        ("sinh(x) - x", lambda x: mpmath.sinh(x) - x),
        ("1 + x/2 - sqrt(1 + x)", lambda x: 1 + x / 2 - mpmath.sqrt(1 + x)),
        ("exp(1 + x) - e*(1 + x)", lambda x: mpmath.exp(1 + x) - mpmath.e * (1 + x)),
        ("(sin(x) - x*cos(x))^2/x^6", lambda x: (mpmath.sin(x) - x * mpmath.cos(x)) ** 2 / x**6),
        # The last term is in none of the first coefficients, but decides near 1e-10.
        ("x + 1e-35*atan(1e10*x)^20 - sin(x)", lambda x: x + 1e-35 * mpmath.atan(1e10 * x) ** 20 - mpmath.sin(x)),
    ],
)
def test_a_density_that_cancels_at_an_end(expression, function):
    d, x = engine.density(expression, 0, 1), np.geomspace(1e-30, 0.9, 90)
    with mpmath.workdps(150):
        expected = [float(function(mpmath.mpf(each))) for each in x]
    assert d.pdf(x) / d.constant == near(expected, 1e-10)


def test_a_normal_plus_a_cauchy_is_a_voigt():
    assert parse("cauchy(1, 0.5) - 2*normal(3, 1)").closed_form == engine.Voigt(-5, 2, 0.5)


def test_an_even_sum_on_both_sides():
    d, x = parse("1 + voigt(0, 1, 2) + normal(0, 1) - cauchy(0, 3)"), np.array([-1e9, -30, -1, 1, 2.5, 400])
    assert d.pdf(x) == near(special.voigt_profile(x - 1, math.sqrt(2), 5))
    assert d.median() == 1


def test_a_law_that_is_even_only_in_its_bulk_keeps_its_sign():
    d = parse("normal(0, 1) - crystal_ball(0, 1, 12, 5)")
    assert d.logsf(1000) > -200 > d.logcdf(-1000)


@pytest.mark.parametrize(("first", "second"), [(1e-20, 1e-20), (5e-10, 2e-10)])
def test_waits_whose_chances_agree_only_when_rounded(first, second):
    d = parse(f"negative_binomial(k=5, mean={first}) + negative_binomial(k=2, mean={second})")
    log_none = -5 * math.log1p(first / 5) - 2 * math.log1p(second / 2)
    assert [d.mean(), d.sf(0)] == near([first + second, -math.expm1(log_none)])


def test_endless_values_are_declined_without_a_warning():
    assert parse("poisson(3) - poisson(2)")._values_within(-math.inf, math.inf, 100) is None


def test_an_entropy_out_of_reach_is_refused():
    with pytest.raises(NotOffered, match="too coarse"):
        parse("max(beta(0.5, 0.1), 3)").entropy()


def test_a_pole_at_the_edge_of_the_floats_has_no_mass():
    assert parse("gamma(0.1, 1) + poisson(1)").pdf(8e307) == 0


def test_a_mirrored_hazard_is_right_or_nan():
    d, mu, k = parse("-poisson(1e7)"), 10**7, 8 * 10**6
    assert d.hazard(-k) == near(1 / (1 + np.cumprod((k - np.arange(400)) / mu).sum()))
    assert math.isnan(d.hazard(-1e6))


def test_no_digit_is_claimed_where_a_logarithm_may_underflow():
    d = parse("poisson(2) + geometric(0.5) + binomial(5, 0.3)")
    assert (d.logsf(1e7), d.digits(0), d.digits(1e-300)) == (-math.inf, 0, 9)
    assert parse("poisson(3) - poisson(2)").digits(0) == parse("sum(discrete_uniform(1, 6), 500)").digits(0) == 9
